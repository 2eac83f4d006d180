//! From syntax straight to formulas, for `function` declarations and for `rns integrate`.

use std::cell::RefCell;

use super::declare::require_distinct;
use super::{Error, Result, closest};
use crate::algebra::{Rational, combinatorics};
use crate::budget;
use crate::integrate::{BUILT_IN, Declaration, Functions, Gives, Pattern};
use crate::notation::{Constant, Formula, Name, standard_function};
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind, Ident, Multiplier};
use crate::syntax::{Vocabulary, canonical_name, parse_handwriting};

/// Spellings that neither SymPy nor Mathematica uses, and people do.
#[rustfmt::skip]
const ALIASES: [(&str, &str); 17] = [
    ("ln", "log"), ("tg", "tan"), ("ctg", "cot"), ("cosec", "csc"), ("arctg", "atan"), ("artanh", "atanh"),
    ("arcoth", "acoth"), ("arsinh", "asinh"), ("Ai", "airyai"), ("Ai'", "airyaiprime"), ("AiryAi'", "airyaiprime"),
    ("Bi", "airybi"), ("Bi'", "airybiprime"), ("AiryBi'", "airybiprime"), ("W", "LambertW"),
    ("log10", "log10"), ("log2", "log2"),
];

/// What names and calls stand for.
trait Meaning {
    fn name(&self, name: &Name, span: Span) -> Result<Formula>;
    fn call(&self, name: &Name, arguments: Vec<Formula>, span: Span) -> Result<Formula>;
}

fn translate(expr: &Expr, meaning: &impl Meaning) -> Result<Formula> {
    let inner = |expr: &Expr| budget::with_stack(|| translate(expr, meaning));
    let of_number = |operand: &Expr, function: fn(&Rational) -> Option<Rational>| {
        inner(operand)?
            .as_number()
            .and_then(function)
            .map(Formula::from)
            .ok_or_else(|| Error::new("a factorial here needs a natural number", expr.span))
    };
    match &expr.kind {
        ExprKind::Number(number) => Ok(number.clone().into()),
        ExprKind::Name(name) => meaning.name(name, expr.span),
        ExprKind::Sum(terms) => Ok(Formula::sum(terms.iter().map(inner).collect::<Result<Vec<_>>>()?)),
        ExprKind::Negate(operand) => Ok(-inner(operand)?),
        ExprKind::Power(parts) => Ok(match inner(&parts[0])? {
            Formula::Call(name, arguments) if &*name == "exp" && arguments[0] == Formula::integer(1) => {
                Formula::call("exp", [inner(&parts[1])?])
            }
            base => base.raised(inner(&parts[1])?),
        }),
        ExprKind::Factorial(operand) => of_number(operand, combinatorics::factorial),
        ExprKind::DoubleFactorial(operand) => of_number(operand, combinatorics::double_factorial),
        ExprKind::Product(first, rest)
            if rest.iter().all(|(multiplier, _)| *multiplier != Multiplier::Mod) =>
        {
            let factors = rest.iter().map(|(multiplier, next)| {
                Ok(inner(next)?.pow(if *multiplier == Multiplier::Over { -1 } else { 1 }))
            });
            Ok(Formula::product(std::iter::once(inner(first)).chain(factors).collect::<Result<Vec<_>>>()?))
        }
        ExprKind::Call(callee, arguments)
            if let Some(name) = callee.as_name()
                && arguments.iter().all(|argument| argument.label.is_none()) =>
        {
            meaning.call(
                name,
                arguments.iter().map(|argument| inner(&argument.value)).collect::<Result<_>>()?,
                callee.span,
            )
        }
        _ => {
            Err(Error::new("only numbers, names, arithmetic and functions can stand in a formula", expr.span))
        }
    }
}

pub fn require_arity(name: &str, arity: usize, given: usize, span: Span) -> Result<()> {
    let plural = if arity == 1 { "" } else { "s" };
    if arity == given {
        Ok(())
    } else {
        Err(Error::new(format!("`{name}` takes {arity} argument{plural}, but got {given}"), span))
    }
}

struct InDeclaration<'a> {
    functions: &'a Functions,
    declared: &'a str,
    parameters: &'a [Ident],
    constant: &'a dyn Fn(&str) -> Option<Formula>,
}

impl Meaning for InDeclaration<'_> {
    fn name(&self, name: &Name, _: Span) -> Result<Formula> {
        let is_parameter = self.parameters.iter().any(|parameter| parameter.name == *name);
        let constant = || {
            (self.constant)(name).or(matches!(&**name, "pi" | "π").then_some(Formula::Constant(Constant::Pi)))
        };
        Ok((!is_parameter).then(constant).flatten().unwrap_or_else(|| Formula::Name(name.clone())))
    }

    /// A function that is not known yet may be declared later.
    fn call(&self, name: &Name, arguments: Vec<Formula>, span: Span) -> Result<Formula> {
        let known = self.functions.arity(name).filter(|_| **name != *self.declared);
        known.into_iter().try_for_each(|arity| require_arity(name, arity, arguments.len(), span))?;
        Ok(Formula::call(name, arguments))
    }
}

fn plain_formula(expr: &Expr) -> Result<Formula> {
    translate(
        expr,
        &InDeclaration {
            functions: &Functions::default(),
            declared: "",
            parameters: &[],
            constant: &|_| None,
        },
    )
}

fn pattern(expr: &Expr) -> Result<(Pattern, Option<Ident>)> {
    let bound = |name: &Name| Some(Ident { name: name.clone(), span: expr.span });
    match plain_formula(expr)?.terms() {
        [Formula::Name(name)] => Ok((Pattern::Any(name.clone()), bound(name))),
        [Formula::Number(number)] => Ok((Pattern::Exactly(number.clone()), None)),
        [Formula::Name(name), Formula::Number(steps)] if let Some(steps @ 1..) = steps.to_i64() => {
            Ok((Pattern::Above(name.clone(), steps), bound(name)))
        }
        _ => Err(Error::new("expected a name, a number, or an order such as `n + 2`", expr.span)),
    }
}

/// Adds one `function` statement. `constant` gives the values of the names that are bound outside it.
pub fn declare(
    functions: &mut Functions,
    name: &Ident,
    arguments: &[Expr],
    derivatives: usize,
    value: &Expr,
    constant: &dyn Fn(&str) -> Option<Formula>,
) -> Result<()> {
    let (name, arguments, gives): (Name, Vec<&Expr>, _) = match (arguments, derivatives) {
        ([Expr { kind: ExprKind::Call(inner, arguments), .. }], 0)
            if &*name.name == "exp"
                && let Some(inner) = inner.as_name() =>
        {
            (inner.clone(), arguments.iter().map(|argument| &argument.value).collect(), Gives::Exponential)
        }
        _ if BUILT_IN.contains(&&*name.name) => {
            return Err(Error::new(
                format!("`{}` is built in, and cannot be declared", name.name),
                name.span,
            ));
        }
        _ => (
            name.name.clone(),
            arguments.iter().collect(),
            if derivatives == 0 { Gives::Value } else { Gives::Derivative },
        ),
    };
    let (patterns, parameters): (Vec<Pattern>, Vec<Option<Ident>>) =
        arguments.iter().map(|argument| pattern(argument)).collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let parameters: Vec<Ident> = parameters.into_iter().flatten().collect();
    require_distinct(&parameters)?;
    let is_general = |pattern: &Pattern| matches!(pattern, Pattern::Any(_));
    if !patterns.last().is_some_and(is_general) || (gives != Gives::Value && !patterns.iter().all(is_general))
    {
        let span = arguments.last().map_or(value.span, |last| arguments[0].span.to(last.span));
        return Err(Error::new("the last argument must be a name, and in a derivative all must be", span));
    }
    let meaning = InDeclaration { functions, declared: &name, parameters: &parameters, constant };
    let body = translate(value, &meaning)?;

    // An equation of order k declares k functions, as in a field.
    let primed = |order: usize| Name::from(format!("{name}{}", "'".repeat(order)));
    for order in 1..derivatives {
        let body = Formula::call(
            &primed(order),
            parameters.iter().map(|parameter| Formula::Name(parameter.name.clone())),
        );
        functions.declare(primed(order - 1), Declaration { patterns: patterns.clone(), gives, body });
    }
    functions.declare(primed(derivatives.saturating_sub(1)), Declaration { patterns, gives, body });
    Ok(())
}

/// Reads a formula in which every name stands for itself.
pub fn read_arithmetic(text: &str) -> Result<Formula> {
    let (expr, _) = parse_handwriting(text, 0, &Vocabulary { variable: "", is_function: &|_| false })?;
    plain_formula(&expr)
}

/// An integrand as it was understood.
pub struct Reading {
    pub formula: Formula,
    /// How the parts were read that could be taken in two ways.
    pub notes: Vec<String>,
    /// A function that is not known, in words.
    pub unknown: Option<String>,
}

struct InIntegrand<'a> {
    functions: &'a Functions,
    variable: &'a str,
    e_is_euler: bool,
    notes: RefCell<Vec<String>>,
    unknown: RefCell<Option<String>>,
}

fn resolve<'a>(functions: &Functions, spelling: &'a str) -> Option<&'a str> {
    let alias = || ALIASES.iter().find(|(alias, _)| *alias == spelling).map(|(_, name)| *name);
    // `Li` is not `li`, and short words in another case are more likely parameters.
    let respelt =
        || standard_function(spelling).filter(|name| spelling.len() > 2 && functions.arity(name).is_some());
    functions.arity(spelling).map(|_| spelling).or_else(alias).or_else(respelt)
}

impl InIntegrand<'_> {
    fn note(&self, note: String) {
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
}

impl Meaning for InIntegrand<'_> {
    fn name(&self, name: &Name, span: Span) -> Result<Formula> {
        let (euler, parameter) = (Formula::call("exp", [Formula::integer(1)]), Formula::Name(name.clone()));
        let (formula, reading) = match &**name {
            name if name == self.variable => return Ok(parameter),
            "pi" | "Pi" | "π" => return Ok(Formula::Constant(Constant::Pi)),
            "infinity" | "oo" | "Infinity" => return Err(Error::new("an integrand must be finite", span)),
            "E" => (euler, "Euler's number"),
            "e" if self.e_is_euler => (euler, "Euler's number"),
            "I" => (Formula::Constant(Constant::ImaginaryUnit), "the imaginary unit"),
            "e" => (parameter, "a parameter; Euler's number is `E`"),
            "i" => (parameter, "a parameter; the imaginary unit is `I`"),
            _ if let Some(stem) = name
                .strip_suffix(self.variable)
                .filter(|stem| stem.len() > 1 && resolve(self.functions, stem).is_some()) =>
            {
                return Err(Error::new(
                    format!("`{name}` may be a parameter, or a function of {}", self.variable),
                    span,
                )
                .hint(format!("write `{stem}({})`", self.variable)));
            }
            _ if name.ends_with('\'') => {
                return Err(Error::new("an integrand cannot hold the derivative of a name", span));
            }
            _ if name.starts_with(self.variable) || name.ends_with(self.variable) => {
                (parameter, "one parameter; a product needs a `*` or a space")
            }
            _ => return Ok(parameter),
        };
        self.note(format!("read `{name}` as {reading}"));
        Ok(formula)
    }

    fn call(&self, spelling: &Name, mut arguments: Vec<Formula>, span: Span) -> Result<Formula> {
        let log = |argument: Formula| Formula::call("log", [argument]);
        let Some(name) = resolve(self.functions, spelling) else {
            let suggestion = match closest(spelling, self.functions.names()) {
                Some(close) => format!("; did you mean `{close}`?"),
                None if spelling.chars().count() == 1 => format!("; for a product, write `{spelling}*(…)`"),
                None => String::new(),
            };
            self.unknown
                .borrow_mut()
                .get_or_insert(format!("the function `{spelling}` is not known{suggestion}"));
            return Ok(Formula::call(spelling, arguments));
        };
        match (name, arguments.len()) {
            ("log", 2) => {
                // Mathematica puts the base first.
                let base = arguments.remove(usize::from(&**spelling != "Log"));
                self.note(format!(
                    "read `{spelling}` with two arguments as the logarithm to the base {base}"
                ));
                Ok(log(arguments.remove(0)) / log(base))
            }
            ("log10" | "log2", 1) => {
                Ok(log(arguments.remove(0)) / log(Formula::integer(if name == "log2" { 2 } else { 10 })))
            }
            ("elliptic_e", 2) | ("LambertW" | "erf" | "atan", 2) if self.functions.arity(name) == Some(1) => {
                self.unknown
                    .borrow_mut()
                    .get_or_insert(format!("the function `{spelling}` with two arguments is not known"));
                Ok(Formula::call(name, arguments))
            }
            (_, given) => require_arity(spelling, self.functions.arity(name).unwrap_or(1), given, span)
                .map(|()| Formula::call(name, arguments)),
        }
    }
}

/// Reads an integrand as people type it. With `as_sympy`, `e` is always a parameter.
pub fn read_integrand(
    text: &str,
    file: usize,
    variable: &str,
    functions: &Functions,
    as_sympy: bool,
) -> Result<Reading> {
    let variable = canonical_name(variable);
    let is_function = |name: &str| name.len() > 1 && resolve(functions, name).is_some();
    let (expr, mut notes) =
        parse_handwriting(text, file, &Vocabulary { variable: &variable, is_function: &is_function })?;
    let parts = || {
        std::iter::successors(Some(vec![&expr]), |level| {
            Some(level.iter().flat_map(|part| part.kind.children()).collect::<Vec<_>>())
                .filter(|next| !next.is_empty())
        })
        .flatten()
    };
    let is_power_of_e = |part: &Expr| matches!(&part.kind, ExprKind::Power(power) if power[0].as_name().is_some_and(|name| &**name == "e") && !matches!(power[1].kind, ExprKind::Number(_)));
    let e_is_euler = !as_sympy && parts().any(is_power_of_e);
    if let Some(decimal) = (!as_sympy)
        .then(|| parts().find(|part| matches!(&part.kind, ExprKind::Number(number) if !number.is_integer())))
        .flatten()
    {
        notes.push(format!(
            "read {} as the exact number that it spells",
            &text[decimal.span.start..decimal.span.end]
        ));
    }
    let meaning = InIntegrand {
        functions,
        variable: &variable,
        e_is_euler,
        notes: RefCell::new(notes),
        unknown: RefCell::default(),
    };
    let formula = translate(&expr, &meaning)?;
    if !formula.mentions(&variable) && formula.any(&|part| matches!(part, Formula::Name(_))) {
        meaning
            .note(format!("the integrand does not hold `{variable}`; choose another variable with `--var`"));
    }
    Ok(Reading { formula, notes: meaning.notes.into_inner(), unknown: meaning.unknown.into_inner() })
}
