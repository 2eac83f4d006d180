//! Formulas and results as trees, for programs that have formulas of their own.

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;

use crate::algebra::{Rational, Scalar};
use crate::budget::{self, Limit};
use crate::integrate::{Functions, Status};
use crate::interp::{Given, known_call, power};
use crate::notation::{Constant, Fold, Formula, Operation, Relation, is_standard};
use crate::render::Doc;

/// A formula, or a result that holds formulas.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// An exact number.
    Number(BigRational),
    /// A name that stands for itself, even if it is `pi`. It may not begin with `#`.
    Symbol(String),
    /// An operation, a constant or a function of the library, with the name and the arguments that it has in
    /// SymPy: `Add`, `Mul`, `Pow`, `Lt`, `pi`, `oo`, `besselj`.
    Known(String, Vec<Expression>),
    /// Any other function, such as one that a script declares.
    Function(String, Vec<Expression>),
    /// In a result, words. As a whole part of a [`Problem`](crate::Problem), what a person typed.
    Text(String),
    /// Several in order.
    List(Vec<Expression>),
    /// Members by name, as the JSON of the command has them.
    Record(Vec<(String, Expression)>),
    /// A member that has no value.
    Nothing,
}

const CONSTANTS: [(&str, Constant); 7] = [
    ("pi", Constant::Pi),
    ("I", Constant::ImaginaryUnit),
    ("oo", Constant::Infinity),
    ("true", Constant::True),
    ("false", Constant::False),
    ("EulerGamma", Constant::EulerGamma),
    ("Catalan", Constant::Catalan),
];

const CONDITIONS: [(&str, Operation); 10] = [
    ("Eq", Operation::Compare(Relation::Equal)),
    ("Ne", Operation::Compare(Relation::Unequal)),
    ("Lt", Operation::Compare(Relation::Less)),
    ("Le", Operation::Compare(Relation::AtMost)),
    ("Gt", Operation::Compare(Relation::Greater)),
    ("Ge", Operation::Compare(Relation::AtLeast)),
    ("Implies", Operation::Implies),
    ("Or", Operation::Or),
    ("And", Operation::And),
    ("Not", Operation::Not),
];

/// SymPy's name and ours, where they differ.
const RENAMED: [(&str, &str); 5] =
    [("Abs", "abs"), ("Max", "max"), ("Min", "min"), ("rf", "pochhammer"), ("elliptic_e", "elliptic_e_inc")];

/// Why an expression is no formula: `Unsupported` or `Error`, and the reason.
pub(super) type Refusal = (Status, String);

fn known(name: &str, arguments: impl IntoIterator<Item = Expression>) -> Expression {
    Expression::Known(name.to_owned(), arguments.into_iter().collect())
}

fn name_in<T: PartialEq>(table: &[(&'static str, T)], wanted: T) -> Option<&'static str> {
    table.iter().find(|(_, it)| *it == wanted).map(|(name, _)| *name)
}

fn named_in<T: Copy>(table: &[(&str, T)], wanted: &str) -> Option<T> {
    table.iter().find(|(name, _)| *name == wanted).map(|(_, it)| *it)
}

fn exported(number: &Rational) -> BigRational {
    let size = |part: Rational| {
        BigUint::from_bytes_le(&Vec::from_iter(part.numerator_words().into_iter().flat_map(u64::to_le_bytes)))
    };
    let sign = if number.is_negative() { Sign::Minus } else { Sign::Plus };
    BigRational::new_raw(
        BigInt::from_biguint(sign, size(number.numerator())),
        size(number.denominator()).into(),
    )
}

fn imported(number: &BigRational) -> Option<Rational> {
    let integer = |part: &BigInt| Rational::from_signed_bytes(&part.to_signed_bytes_le());
    integer(number.numer()).over(&integer(number.denom()))
}

impl Expression {
    pub(super) fn of_doc(doc: &Doc) -> Self {
        budget::with_stack(|| match doc {
            Doc::Nothing => Expression::Nothing,
            Doc::Formula(formula) => Self::of(formula),
            Doc::Text(text) | Doc::Verbatim(text) => Expression::Text(text.clone()),
            Doc::List(items) => Expression::List(items.iter().map(Self::of_doc).collect()),
            Doc::Record(kind, members) => {
                let members = members.iter().map(|(name, member)| (name.to_string(), Self::of_doc(member)));
                let kind = ("type".to_owned(), Expression::Text(kind.to_string()));
                Expression::Record([kind].into_iter().chain(members).collect())
            }
        })
    }

    pub(super) fn of(formula: &Formula) -> Self {
        budget::spend(1);
        let parts = Vec::from_iter(formula.children().map(|part| budget::with_stack(|| Self::of(part))));
        match formula {
            Formula::Number(number) => Expression::Number(exported(number)),
            Formula::Constant(constant) => known(name_in(&CONSTANTS, *constant).unwrap_or_default(), []),
            Formula::Name(name) => Expression::Symbol(name.to_string()),
            Formula::Text(text) => Expression::Text(text.to_string()),
            Formula::Sum(_) => known("Add", parts),
            Formula::Product(_) => known("Mul", parts),
            Formula::Power(_) => known("Pow", parts),
            Formula::Call(name, _) => Self::of_call(name, parts),
            Formula::Operation(operation, _) => Self::of_operation(*operation, parts),
        }
    }

    fn of_call(name: &str, mut arguments: Vec<Self>) -> Self {
        match (name, arguments.len()) {
            ("hyp2f1", 4) => {
                let (z, lower) = (arguments.split_off(3), arguments.split_off(2));
                known("hyper", [arguments, lower].map(Expression::List).into_iter().chain(z))
            }
            // SymPy lacks Struve's functions.
            _ if !is_standard(name) || name.starts_with("struve") => {
                Expression::Function(name.to_owned(), arguments)
            }
            _ => known(name_in(&RENAMED, name).unwrap_or(name), arguments),
        }
    }

    fn of_operation(operation: Operation, mut parts: Vec<Self>) -> Self {
        let mut next = || parts.remove(0);
        match operation {
            Operation::Defined { .. } => next(),
            Operation::If => {
                let (test, then, otherwise) = (next(), next(), next());
                known(
                    "Piecewise",
                    [vec![then, test], vec![otherwise, known("true", [])]].map(Expression::List),
                )
            }
            Operation::Fold(fold) => {
                known(if fold == Fold::Sum { "Sum" } else { "Product" }, [next(), Expression::List(parts)])
            }
            Operation::RootSum => {
                let (body, root, polynomial) = (next(), next(), next());
                known("RootSum", [polynomial, known("Lambda", [root.clone(), body]), root])
            }
            Operation::List => Expression::List(parts),
            Operation::Mod => known("Mod", parts),
            Operation::Factorial => known("factorial", parts),
            Operation::DoubleFactorial => known("factorial2", parts),
            _ => known(name_in(&CONDITIONS, operation).unwrap_or_default(), parts),
        }
    }

    pub(super) fn given(&self, functions: &Functions) -> Result<Given, Refusal> {
        match self {
            Expression::Text(text) => Ok(Given::Typed(text.clone())),
            _ => self.formula(functions, 1).map(Given::Built),
        }
    }

    fn formula(&self, functions: &Functions, depth: u64) -> Result<Formula, Refusal> {
        budget::spend(1);
        budget::require(Limit::Nesting, depth);
        let all = |parts: &mut dyn Iterator<Item = &Expression>| -> Result<Vec<_>, _> {
            parts.map(|part| budget::with_stack(|| part.formula(functions, depth + 1))).collect()
        };
        let unknown = |name: &str, count: usize| {
            let with = functions
                .arity(name)
                .filter(|&arity| arity != count)
                .map(|_| format!(" with {count} arguments"));
            (Status::Unsupported, format!("the function `{name}`{} is not known", with.unwrap_or_default()))
        };
        let invalid = |reason: &str| (Status::Error, reason.to_owned());
        match self {
            Expression::Number(number) => {
                imported(number).map(Formula::from).ok_or_else(|| invalid("division by zero"))
            }
            Expression::Symbol(name) => symbol(name).map(Formula::name),
            Expression::Known(name, parts)
                if name == "hyper"
                    && let [Expression::List(upper), Expression::List(lower), z] = &parts[..] =>
            {
                let arguments = all(&mut upper.iter().chain(lower).chain([z]))?;
                let call = (upper.len() == 2).then(|| known_call(functions, "hyp2f1", arguments)).flatten();
                call.ok_or_else(|| {
                    (Status::Unsupported, "`hyper` is known only as `hyper([a, b], [c], z)`".to_owned())
                })
            }
            Expression::Known(name, parts) if parts.iter().any(|it| matches!(it, Expression::List(_))) => {
                Err(unknown(name, parts.len()))
            }
            Expression::Known(name, parts) => {
                applied(name, all(&mut parts.iter())?, functions).ok_or_else(|| unknown(name, parts.len()))
            }
            // A function that only shares its name with one of the library is not that one.
            Expression::Function(name, _) if is_standard(name) && !name.starts_with("struve") => Err((
                Status::Unsupported,
                format!("the function `{name}` is not the library's, and is not known"),
            )),
            Expression::Function(name, parts) => {
                known_call(functions, name, all(&mut parts.iter())?).ok_or_else(|| unknown(name, parts.len()))
            }
            _ => Err(invalid("only numbers, names, arithmetic and functions can stand in a formula")),
        }
    }
}

/// The mathematics makes names of its own, which begin with `#`.
pub(super) fn symbol(name: &str) -> Result<&str, Refusal> {
    let is_free = !name.starts_with('#') && !name.contains('\0');
    is_free.then_some(name).ok_or_else(|| (Status::Error, format!("{name:?} cannot be a name")))
}

fn applied(name: &str, arguments: Vec<Formula>, functions: &Functions) -> Option<Formula> {
    match (name, &arguments[..]) {
        ("Add", _) => Some(Formula::sum(arguments)),
        ("Mul", _) => Some(Formula::product(arguments)),
        ("Pow", [base, exponent]) => Some(power(base.clone(), exponent.clone())),
        (_, []) => named_in(&CONSTANTS, name).map(Formula::Constant),
        _ if let Some(operation) = named_in(&CONDITIONS, name) => {
            let fits = match operation {
                Operation::Or | Operation::And => true,
                Operation::Not => arguments.len() == 1,
                _ => arguments.len() == 2,
            };
            fits.then(|| Formula::operation(operation, arguments))
        }
        ("elliptic_e", _) => known_call(functions, name, arguments),
        _ => known_call(functions, named_in(&RENAMED, name).unwrap_or(name), arguments),
    }
}
