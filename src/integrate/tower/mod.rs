//! The differential field of a formula, built as the formula is read.
//!
//! Each function becomes a variable with a derivative, unless an addition theorem expresses it in those
//! that are there. When a later function needs a finer unit than an earlier one chose (`exp(x/3)` after
//! `exp(x)`), the tower notes that in its [`Hints`] and asks to be built again.
//!
//! Variables that are taken as independent though they are not can make a search fail, but never make an
//! answer wrong: an identity between formal fractions holds for the functions too.

mod angles;
mod continuity;
mod declared;
mod estimate;
mod exponentials;
mod hints;
mod independence;
mod logarithms;
mod orders;
pub mod poles;
mod powers;
mod replaced;
mod roots;
mod signs;
mod spelling;

use rustc_hash::FxHashMap;

pub use angles::Turn;
pub use continuity::Continuity;
pub use hints::{Hints, Reading, Replacement};
pub use orders::Neighbours;
pub use powers::is_high_power;
pub use replaced::Replaced;
pub use roots::reduced;
pub use spelling::Spelling;

use super::{Functions, Gives};
use crate::algebra::{Echelon, Fraction, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::notation::{Constant, Formula, Name, Names};
use crate::reduction::Field;

/// Declarations that lead to ever new functions end here.
const MOST_VARIABLES: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    /// The hints have changed.
    Rebuild,
    Unsupported(String),
    /// The formula has no value, as with a division by zero.
    Undefined(String),
}

pub type Built<T> = Result<T, Trouble>;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Symbol,
    /// √π, so that π and its root are both polynomials.
    RootOfPi,
    /// exp(exponent). With a `base` it was written as base^spelt, else as exp(spelt).
    Exp {
        exponent: Fraction,
        base: Option<Formula>,
        spelt: Formula,
        hyperbolic: bool,
    },
    Log {
        argument: Fraction,
    },
    /// tan(angle). The next variable is cos(angle).
    Tangent {
        angle: Fraction,
        spelt: Formula,
        halved: bool,
    },
    /// A solution of yⁱⁿᵈᵉˣ = radicand.
    Root {
        radicand: Fraction,
        index: i64,
        spelt: Formula,
    },
    Cosine,
    /// A constant on each interval, but not the same on all: log(x²) − 2·log(x).
    Steps,
    Call {
        name: Name,
        arguments: Vec<Fraction>,
        spelt: Vec<Formula>,
    },
}

#[derive(Clone, Debug)]
struct Variable {
    kind: Kind,
    formula: Formula,
    /// `None` for a constant.
    derivative: Option<Fraction>,
    /// Under which the hints know it.
    key: Formula,
}

/// What the derivative is taken in.
#[derive(Clone, Copy)]
pub enum Ground<'a> {
    Variable(&'a Name),
    Field(&'a Field),
}

impl Ground<'_> {
    /// The name of the variable, if that is all there is to the ground.
    pub fn variable(&self) -> Option<&Name> {
        match self {
            Ground::Variable(name) => Some(name),
            Ground::Field(field) if let [only] = &field.generator_names[..] => {
                field.derivatives[0].is_one().then_some(only)
            }
            Ground::Field(_) => None,
        }
    }

    pub fn varies(&self, formula: &Formula) -> bool {
        match self {
            Ground::Variable(name) => formula.mentions(name),
            Ground::Field(field) => field.generator_names.iter().any(|name| formula.mentions(name)),
        }
    }
}

pub struct Tower<'a> {
    functions: &'a Functions,
    hints: Hints,
    variables: Vec<Variable>,
    /// The variables of the ground.
    ground: Vec<Var>,
    /// While it is being read, a large multiple of an angle may become a unit. Later formulas get every relation.
    is_reading_integrand: bool,
    logarithms: Vec<(Var, Fraction)>,
    spelling: Spelling,
    kept_powers: Vec<powers::KeptPower>,
    replaced: Vec<Replaced>,
    /// The lowest order in use for each function, last argument and class of orders.
    families: Vec<orders::Family>,
    known: FxHashMap<Formula, Fraction>,
    last_refined: Option<Var>,
}

impl<'a> Tower<'a> {
    /// Runs `work` on a new tower, and again for as long as it asks for that.
    pub fn build<T>(
        functions: &'a Functions,
        ground: Ground<'_>,
        mut hints: Hints,
        mut work: impl FnMut(&mut Tower<'a>) -> Built<T>,
    ) -> Built<(Self, T)> {
        loop {
            budget::spend(100);
            let mut tower = Self::new(functions, ground, hints);
            match work(&mut tower) {
                Err(Trouble::Rebuild) => hints = tower.hints,
                outcome => return outcome.map(|value| (tower, value)),
            }
        }
    }

    fn new(functions: &'a Functions, ground: Ground<'_>, hints: Hints) -> Self {
        let symbol = |name: &Name, derivative| Variable {
            kind: Kind::Symbol,
            formula: Formula::Name(name.clone()),
            derivative,
            key: Formula::integer(0),
        };
        let variables: Vec<Variable> = match ground {
            Ground::Variable(name) => vec![symbol(name, Some(Fraction::one()))],
            Ground::Field(field) => {
                let without_theta = |var: Var| {
                    if var < field.generator_count() { var } else { var - field.generator_count() }
                };
                let generators = field
                    .generator_names
                    .iter()
                    .zip(&field.derivatives)
                    .map(|(name, derivative)| symbol(name, Some(derivative.renamed(without_theta))));
                generators.chain(field.constant_names.iter().map(|name| symbol(name, None))).collect()
            }
        };
        Tower {
            ground: (0..variables.len()).filter(|&var| variables[var].derivative.is_some()).collect(),
            known: variables
                .iter()
                .enumerate()
                .map(|(var, variable)| (variable.formula.clone(), Fraction::variable(var)))
                .collect(),
            functions,
            hints,
            variables,
            is_reading_integrand: false,
            logarithms: Vec::new(),
            spelling: Spelling::default(),
            kept_powers: Vec::new(),
            replaced: Vec::new(),
            families: Vec::new(),
            last_refined: None,
        }
    }

    pub fn functions(&self) -> &'a Functions {
        self.functions
    }

    pub fn hints(&self) -> &Hints {
        &self.hints
    }

    pub fn ground(&self) -> &[Var] {
        &self.ground
    }

    /// Pairs (g, exp(g)) in which g is a variable.
    pub fn logarithms(&self) -> &[(Var, Fraction)] {
        &self.logarithms
    }

    pub fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    /// The least size of an exponent that is kept, if any is.
    pub fn least_kept_exponent(&self) -> Option<i64> {
        self.kept_powers.iter().map(|power| power.exponent.abs()).min()
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.variables.len()
    }

    /// `None` for a constant.
    pub fn derivative(&self, var: Var) -> Option<&Fraction> {
        self.variables[var].derivative.as_ref()
    }

    /// `None` for a number that is no variable of the tower.
    pub fn try_kind(&self, var: Var) -> Option<&Kind> {
        self.variables.get(var).map(|variable| &variable.kind)
    }

    pub fn formula(&self, var: Var) -> &Formula {
        &self.variables[var].formula
    }

    pub fn kind(&self, var: Var) -> &Kind {
        &self.variables[var].kind
    }

    /// The elements that a variable is a function of.
    pub fn arguments(&self, var: Var) -> &[Fraction] {
        match self.kind(var) {
            Kind::Exp { exponent: only, .. }
            | Kind::Log { argument: only }
            | Kind::Tangent { angle: only, .. }
            | Kind::Root { radicand: only, .. } => std::slice::from_ref(only),
            Kind::Cosine => self.arguments(var - 1),
            Kind::Call { arguments, .. } => arguments,
            Kind::Symbol | Kind::RootOfPi | Kind::Steps => &[],
        }
    }

    /// Whether some variable of the value, or of their arguments at any depth, passes the test.
    pub fn holds(&self, value: &Fraction, test: &impl Fn(Var) -> bool) -> bool {
        budget::spend(1);
        let inner = |var: Var| self.arguments(var).iter().any(|argument| self.holds(argument, test));
        value.variables().into_iter().any(|var| test(var) || inner(var))
    }

    pub fn has_parameters(&self, value: &Fraction) -> bool {
        self.holds(value, &|var| {
            matches!(self.kind(var), Kind::Symbol | Kind::Steps) && !self.is_generator(var)
        })
    }

    pub fn is_generator(&self, var: Var) -> bool {
        self.variables[var].derivative.is_some()
    }

    pub fn is_constant(&self, value: &Fraction) -> bool {
        value.as_number().is_some() || !value.variables().into_iter().any(|var| self.is_generator(var))
    }

    pub fn generators_in(&self, poly: &Poly) -> Vec<Var> {
        poly.variables().into_iter().filter(|&var| self.is_generator(var)).collect()
    }

    pub fn derive(&self, value: &Fraction) -> Fraction {
        self.normal(value.derive(|var| self.derivative(var)))
    }

    /// Adds a variable. Its derivative, which may mention it, is `rate` times that of `inner`.
    fn adjoin(
        &mut self,
        kind: Kind,
        formula: Formula,
        key: Formula,
        inner: &Fraction,
        rate: impl FnOnce(&mut Self, &Fraction) -> Built<Fraction>,
    ) -> Built<Var> {
        let var = self.variables.len();
        if var >= MOST_VARIABLES {
            return Err(Trouble::Unsupported(format!(
                "the integrand and its derivatives hold more than {MOST_VARIABLES} different functions and names"
            )));
        }
        let is_constant = self.is_constant(inner);
        self.variables.push(Variable { kind, formula, derivative: (!is_constant).then(Fraction::zero), key });
        if !is_constant {
            let rate = rate(self, &Fraction::variable(var))?;
            self.variables[var].derivative = Some(self.normal(rate * self.derive(inner)));
        }
        Ok(var)
    }

    fn adjoin_constant(&mut self, kind: Kind, formula: &Formula) -> Built<Fraction> {
        self.adjoin(kind, formula.clone(), formula.clone(), &Fraction::zero(), |_, _| Ok(Fraction::zero()))
            .map(Fraction::variable)
    }

    fn division(&self, key: &Formula) -> i64 {
        self.hints.divisions.get(key).copied().unwrap_or(1)
    }

    /// Asks for a rebuild with the unit of a variable divided by `parts`.
    fn refine<T>(&mut self, var: Var, parts: &Rational) -> Built<T> {
        self.last_refined = Some(var);
        let key = self.variables[var].key.clone();
        let finer = parts
            .to_i64()
            .and_then(|parts| parts.checked_mul(self.division(&key)))
            .filter(|&finer| finer < 1 << 30);
        self.hints.divisions.insert(key, finer.unwrap_or_else(|| budget::stop(budget::Stop::Exponent)));
        Err(Trouble::Rebuild)
    }

    /// Forgets the variables from `first` on, so that they are made again under the new hints. That is no
    /// help, and `false`, if the hints have changed for an earlier one.
    pub fn forget_from(&mut self, first: Var) -> bool {
        self.variables.truncate(first);
        self.known.retain(|_, value| value.variables().last().is_none_or(|&last| last < first));
        self.last_refined.take().is_some_and(|refined| refined >= first)
    }

    pub fn invert(&self, value: &Fraction) -> Built<Fraction> {
        value
            .inverse()
            .map(|inverse| self.normal(inverse))
            .ok_or_else(|| Trouble::Undefined("division by zero".into()))
    }

    /// The element that a formula stands for.
    pub fn element(&mut self, formula: &Formula) -> Built<Fraction> {
        budget::spend(4);
        budget::with_stack(|| match formula {
            Formula::Number(number) => Ok(number.clone().into()),
            Formula::Sum(terms) => {
                Ok(Fraction::sum(terms.iter().map(|term| self.element(term)).collect::<Built<Vec<_>>>()?))
            }
            Formula::Product(_) => self.integer_power(formula, 1),
            Formula::Power(parts) if let Some(exponent) = parts.1.as_number().and_then(Rational::to_i64) => {
                self.integer_power(&parts.0, exponent)
            }
            _ if let Some(known) = self.known.get(formula) => Ok(known.clone()),
            _ => {
                let value = self.new_element(formula)?;
                self.known.insert(formula.clone(), value.clone());
                Ok(value)
            }
        })
    }

    /// Inverts before it multiplies out, so that only small polynomials are factored.
    fn integer_power(&mut self, base: &Formula, exponent: i64) -> Built<Fraction> {
        if let Formula::Product(factors) = base {
            // The first angle becomes the unit. That of a divisor keeps the poles simple; else take the plainest.
            // A number goes last, as it may be large.
            let mut factors: Vec<&Formula> = factors.iter().collect();
            factors.sort_by_cached_key(|factor| {
                (
                    factor.as_number().is_some(),
                    if self.is_divisor(factor) { 0 } else { innermost_size(factor) },
                )
            });
            return factors.into_iter().try_fold(Fraction::one(), |product, factor| {
                self.integer_power(factor, exponent).map(|power| self.normal(product * power))
            });
        }
        let value = self.element(base)?;
        if matches!(base, Formula::Sum(_)) {
            self.spelling.note_sum(&value);
            self.spelling.divisors.extend((exponent < 0 && self.is_reading_integrand).then(|| value.clone()));
            if let Some(kept) = self.kept_power(&value, base, exponent)? {
                return Ok(kept);
            }
            self.spelling
                .raised_sums
                .extend((exponent > 1 && value.top().len() == 2).then(|| value.top().core()));
        }
        let value = if exponent < 0 { self.invert(&value)? } else { value };
        // Only with no root below are equal numbers equal as elements.
        let is_number =
            value.poles().next().is_some() && self.is_constant(&value) && !self.has_parameters(&value);
        let value = if is_number { self.rationalized(&value) } else { value };
        Ok(if exponent.abs() == 1 { value } else { self.normal(value.power(exponent.unsigned_abs())) })
    }

    fn is_divisor(&self, factor: &Formula) -> bool {
        match factor {
            Formula::Power(parts) => parts.1.is_negated() != self.is_divisor(&parts.0),
            Formula::Call(name, _) => {
                let divides = |part: &Formula| matches!(part, Formula::Power(parts) if parts.1.is_negated());
                self.functions
                    .giving(name, Gives::Value)
                    .is_some_and(|definition| definition.body.any(&divides))
            }
            _ => false,
        }
    }

    fn new_element(&mut self, formula: &Formula) -> Built<Fraction> {
        match formula {
            Formula::Name(_) => self.adjoin_constant(Kind::Symbol, formula),
            Formula::Constant(Constant::Pi) => {
                Ok(self.adjoin_constant(Kind::RootOfPi, &formula.sqrt())?.power(2))
            }
            Formula::Constant(Constant::ImaginaryUnit) => self.root(&Fraction::integer(-1), 2),
            Formula::Power(parts) => self.power(&parts.0, &parts.1),
            Formula::Call(name, arguments) => match (&**name, &**arguments) {
                ("sqrt", [argument]) => self.element(&argument.sqrt()),
                ("exp", [argument]) => {
                    self.element(argument).and_then(|exponent| self.exp(&exponent, None, argument))
                }
                ("log", [argument]) => self.element(argument).and_then(|value| self.log(&value, argument)),
                ("sin", [argument]) => {
                    Ok(self.element(argument).and_then(|angle| self.turn(&angle, argument))?.sin)
                }
                ("cos", [argument]) => {
                    Ok(self.element(argument).and_then(|angle| self.turn(&angle, argument))?.cos)
                }
                ("sinh" | "cosh", [argument]) => self.hyperbolic(&**name == "cosh", argument),
                _ => budget::recurse(|| self.declared(name, arguments)),
            },
            _ => Err(Trouble::Unsupported(format!("`{formula}` is not a function that can be integrated"))),
        }
    }

    fn power(&mut self, base: &Formula, exponent: &Formula) -> Built<Fraction> {
        let (value, power) = (self.element(base)?, self.element(exponent)?);
        // A constant's own spelling is as good as the user's, unless it is in tangents.
        let is_worth_keeping = !self.is_constant(&value) || self.angles().any(|(var, _)| value.contains(var));
        self.spelling.bases.extend(is_worth_keeping.then(|| (value.clone(), base.clone())));
        match (base, power.as_number()) {
            (_, Some(number)) if number.is_integer() => self
                .integer_power(base, number.to_i64().unwrap_or_else(|| budget::stop(budget::Stop::Exponent))),
            // Otherwise log(exp(u)) may differ from u by multiples of 2·π·i.
            (Formula::Call(name, arguments), _)
                if &**name == "exp" && self.element(&arguments[0]).is_ok_and(|it| self.is_real(&it, &[])) =>
            {
                self.element(&Formula::call("exp", [arguments[0].clone() * exponent.clone()]))
            }
            (_, Some(number)) => self.rational_power(&value, number),
            _ => {
                let logarithm = self.log(&value, base)?;
                self.exp(&self.normal(power * logarithm), Some(base), exponent)
            }
        }
    }

    /// The element of the formula that the tower is built for.
    pub fn first_element(&mut self, formula: &Formula) -> Built<Fraction> {
        self.is_reading_integrand = true;
        let element = self.element(formula);
        self.is_reading_integrand = false;
        element
    }

    /// The element of an integrand. Angles whose cosine stays in it are halved, which makes it rational.
    pub fn integrand(&mut self, formula: &Formula) -> Built<Fraction> {
        let element = self.first_element(formula)?;
        let derivatives = self.closure(&element).into_iter().filter_map(|var| self.derivative(var));
        let occurring: Vec<Var> = derivatives.chain([&element]).flat_map(Fraction::variables).collect();
        match occurring.into_iter().find(|&var| self.is_cosine(var)) {
            Some(cosine)
                if !(self.hints.reading == Reading::KeepingCosines && self.is_linear_in_waves(&element)) =>
            {
                self.halve(cosine - 1)
            }
            _ => Ok(element),
        }
    }

    /// The generators that an element and all its derivatives need, each after those in its derivative.
    pub fn closure(&self, element: &Fraction) -> Vec<Var> {
        fn visit(tower: &Tower<'_>, var: Var, seen: &mut Vec<Var>, ordered: &mut Vec<Var>) {
            if let Some(derivative) = tower.derivative(var).filter(|_| !seen.contains(&var)) {
                seen.push(var);
                derivative.variables().into_iter().for_each(|needed| visit(tower, needed, seen, ordered));
                ordered.push(var);
            }
        }
        let (mut seen, mut ordered) = (Vec::new(), Vec::new());
        self.ground
            .iter()
            .copied()
            .chain(element.variables())
            .for_each(|var| visit(self, var, &mut seen, &mut ordered));
        ordered
    }
}

impl Names for Tower<'_> {
    fn variable(&self, var: Var) -> Formula {
        self.variables[var].formula.clone()
    }

    /// Constants, then generators.
    fn rank(&self, var: Var) -> usize {
        usize::from(self.is_generator(var)) * MOST_VARIABLES + var
    }
}

fn innermost_size(factor: &Formula) -> usize {
    match factor {
        Formula::Power(parts) => innermost_size(&parts.0),
        Formula::Call(_, arguments) => arguments.iter().map(|argument| argument.terms().len()).sum(),
        _ => 1,
    }
}

/// Rational multiples of the basis that add up to the target. Earlier members are preferred.
pub fn rational_combination(target: &Fraction, basis: &[Fraction]) -> Option<Vec<Rational>> {
    if basis.is_empty() {
        return target.is_zero().then(Vec::new);
    }
    let unit = Fraction::common_unit(basis.iter().chain([target]));
    let vector = |value: &Fraction| value.in_units_of(&unit).top().into_owned();
    let mut echelon = Echelon::default();
    basis.iter().for_each(|member| drop(echelon.insert(vector(member))));
    let (combination, rest) = echelon.express(vector(target));
    rest.is_zero().then(|| {
        (0..basis.len()).map(|index| combination.get(&index).cloned().unwrap_or(Rational::ZERO)).collect()
    })
}

/// The positive number that the value is of the other, if there is one.
fn positive_ratio(value: &Fraction, other: &Fraction) -> Option<Rational> {
    let ratio = value.top().leading_coefficient().over(&other.top().leading_coefficient())?;
    (ratio.is_positive() && other.scaled(&ratio) == *value).then_some(ratio)
}

/// Multiples of the units of variables, and a rest.
type Decomposition = (Vec<(Var, Rational)>, Fraction);

impl Tower<'_> {
    /// Rational multiples of some `units`, and what is left of the value: zero if the value is a
    /// constant, and otherwise a constant.
    fn decompose(&self, value: &Fraction, units: &[(Var, Fraction)]) -> Option<Decomposition> {
        let is_constant = self.is_constant(value);
        let units: Vec<_> = units.iter().filter(|(_, unit)| self.is_constant(unit) == is_constant).collect();
        if units.is_empty() {
            return value.is_zero().then(|| (Vec::new(), Fraction::zero()));
        }
        // Each generator counts by itself here: log(a·x) is no stand-in for log(x), though it has its derivative.
        let apart = Vec::from_iter(
            (0..self.len()).map(|var| self.is_generator(var).then(|| Fraction::variable(self.len() + var))),
        );
        let seen = |value: &Fraction| {
            if is_constant { value.clone() } else { self.normal(value.derive(|var| apart[var].as_ref())) }
        };
        let multiples = rational_combination(
            &seen(value),
            &units.iter().map(|(_, unit)| seen(unit)).collect::<Vec<_>>(),
        )?;
        let rest = units
            .iter()
            .zip(&multiples)
            .fold(value.clone(), |rest, ((_, unit), multiple)| rest - unit.scaled(multiple));
        let used = units
            .iter()
            .zip(multiples)
            .filter(|(_, multiple)| !multiple.is_zero())
            .map(|((var, _), multiple)| (*var, multiple));
        self.is_constant(&rest).then(|| (used.collect(), rest))
    }
}
