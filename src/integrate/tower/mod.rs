//! The differential field of a formula, built as the formula is read.
//!
//! Each function becomes a variable with a derivative, unless an addition theorem expresses it in those
//! that are there. When a later function needs a finer unit than an earlier one chose (`exp(x/3)` after
//! `exp(x)`), the tower notes that in its [`Hints`] and asks to be built again.
//!
//! Variables that are taken as independent though they are not can make a search fail, but never make an
//! answer wrong: an identity between formal fractions holds for the functions too.

mod algebraic;
mod angles;
mod combinations;
mod continuity;
mod declared;
mod elements;
mod estimate;
mod exponentials;
mod flattening;
mod hints;
mod independence;
mod line;
mod logarithms;
mod orders;
pub mod poles;
mod powers;
mod replaced;
mod rises;
mod roots;
mod signs;
mod signum;
mod spelling;

use rustc_hash::FxHashMap;

pub use algebraic::reduced;
pub use angles::Turn;
pub use combinations::rational_combination;
pub use continuity::Continuity;
pub use flattening::Flattened;
pub use hints::{Hints, Reading, Replacement};
pub use line::{Line, square_root};
pub use orders::Neighbours;
pub use powers::is_high_power;
pub use replaced::Replaced;
pub use rises::Rise;
pub use signum::sign_of;
pub use spelling::Spelling;

use super::Functions;
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::notation::{Formula, Name, Names};
use crate::reduction::Field;
use combinations::{Decomposition, positive_ratio};

/// Declarations that lead to ever new functions end here.
const MOST_VARIABLES: usize = 400;
/// Room for the formulas of an ordinary integral, so that their table need not grow.
const USUALLY_KNOWN: usize = 28;

#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    /// The hints have changed.
    Rebuild,
    Unsupported(String),
    /// The formula has no value, as with a division by zero.
    Undefined(String),
}

pub type Built<T> = Result<T, Trouble>;

/// For the outcome of a division.
pub fn known<T>(value: Option<T>) -> Built<T> {
    value.ok_or_else(|| Trouble::Undefined("division by zero".into()))
}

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
    /// An element that an answer is written in as if it were a variable.
    Abbreviation {
        value: Fraction,
    },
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
    /// (k, r) such that the variable to the k is r.
    relation: Option<(i64, Fraction)>,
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

#[derive(Clone)]
pub struct Tower<'a> {
    functions: &'a Functions,
    hints: Hints,
    variables: Vec<Variable>,
    /// The variables of the ground.
    ground: Vec<Var>,
    /// While it is being read, a large multiple of an angle may become a unit. Later formulas get every relation.
    is_reading_integrand: bool,
    logarithms: Vec<(Var, Fraction)>,
    /// Pairs (sign(g), g).
    signs: Vec<(Var, Fraction)>,
    /// The generators that a radical has replaced, with their values.
    eliminated: Vec<(Var, Fraction)>,
    /// The variables of the hints' companions.
    companions: Vec<Var>,
    /// The functions whose derivatives are being read, the innermost last.
    chain: Vec<Name>,
    /// Calls whose derivative is not known yet, and is false until then.
    loose_ends: Vec<Var>,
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
        hints: Hints,
        mut work: impl FnMut(&mut Tower<'a>) -> Built<T>,
    ) -> Built<(Self, T)> {
        let mut tower = Self::new(functions, ground, hints);
        loop {
            match work(&mut tower) {
                Err(Trouble::Rebuild) => tower.start_again(ground),
                outcome => return outcome.map(|value| (tower, value)),
            }
        }
    }

    fn start_again(&mut self, ground: Ground<'_>) {
        *self = Self::new(self.functions, ground, std::mem::take(&mut self.hints));
    }

    fn new(functions: &'a Functions, ground: Ground<'_>, hints: Hints) -> Self {
        budget::spend(100);
        let symbol = |name: &Name, derivative| Variable {
            kind: Kind::Symbol,
            formula: Formula::Name(name.clone()),
            derivative,
            relation: None,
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
        let mut known = FxHashMap::with_capacity_and_hasher(USUALLY_KNOWN, Default::default());
        for (var, variable) in variables.iter().enumerate() {
            known.insert(variable.formula.clone(), Fraction::variable(var));
        }
        Tower {
            ground: (0..variables.len()).filter(|&var| variables[var].derivative.is_some()).collect(),
            known,
            functions,
            hints,
            variables,
            is_reading_integrand: false,
            logarithms: Vec::new(),
            signs: Vec::new(),
            eliminated: Vec::new(),
            companions: Vec::new(),
            chain: Vec::new(),
            loose_ends: Vec::new(),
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
            | Kind::Abbreviation { value: only }
            | Kind::Root { radicand: only, .. } => std::slice::from_ref(only),
            Kind::Cosine => self.arguments(var - 1),
            Kind::Call { arguments, .. } => arguments,
            Kind::Symbol | Kind::RootOfPi | Kind::Steps => &[],
        }
    }

    /// Whether some variable of the value, or of their arguments at any depth, passes the test.
    pub fn holds(&self, value: &Fraction, test: &dyn Fn(Var) -> bool) -> bool {
        budget::spend(1);
        let inner = |var: Var| self.arguments(var).iter().any(|argument| self.holds(argument, test));
        value.has_variable(|var| test(var) || inner(var))
    }

    pub fn has_parameters(&self, value: &Fraction) -> bool {
        self.holds(value, &|var| {
            matches!(self.kind(var), Kind::Symbol | Kind::Steps) && !self.is_generator(var)
        })
    }

    pub fn is_generator(&self, var: Var) -> bool {
        self.variables.get(var).is_some_and(|variable| variable.derivative.is_some())
    }

    pub fn is_constant(&self, value: &Fraction) -> bool {
        !value.has_variable(|var| self.is_generator(var))
    }

    pub fn has_generator(&self, poly: &Poly) -> bool {
        poly.monomials().flat_map(Monomial::powers).any(|(var, _)| self.is_generator(var))
    }

    pub fn generators_in(&self, poly: &Poly) -> Vec<Var> {
        self.generators_among(poly.variables())
    }

    pub fn generators_of(&self, value: &Fraction) -> Vec<Var> {
        self.generators_among(value.variables())
    }

    fn generators_among(&self, mut vars: Vec<Var>) -> Vec<Var> {
        vars.retain(|&var| self.is_generator(var));
        vars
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
        let relation = match &kind {
            Kind::Root { radicand, index, .. } => Some((*index, radicand.clone())),
            Kind::Cosine => Some((2, Fraction::pole(&(Poly::variable(var - 1).power(2) + Poly::one()), 1))),
            _ => None,
        };
        let derivative = (!is_constant).then(Fraction::zero);
        self.variables.push(Variable { kind, formula, derivative, relation, key });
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

    /// For the root in a sum over roots.
    pub fn free_name(&self) -> Formula {
        let is_free = |name: &String| self.variables.iter().all(|it| !it.formula.mentions(name));
        let mut names = std::iter::once("z".to_owned()).chain((1..).map(|number| format!("z{number}")));
        Formula::name(&names.find(is_free).unwrap_or_default())
    }

    /// A variable that stands for the value, and is written as the formula.
    pub fn abbreviate(&mut self, value: &Fraction, formula: Formula) -> Built<Var> {
        let kind = Kind::Abbreviation { value: value.clone() };
        self.adjoin(kind, formula.clone(), formula, value, |_, _| Ok(Fraction::one()))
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
        let is_kept = |value: &Fraction| !value.has_variable(|var| var >= first);
        self.signs.retain(|(var, _)| *var < first);
        self.logarithms.retain(|(var, value)| *var < first && is_kept(value));
        self.loose_ends.retain(|&var| var < first);
        self.families.retain(|family| family.elements().all(is_kept));
        self.spelling.retain(is_kept);
        self.replaced.retain(|it| is_kept(&it.value));
        self.kept_powers.retain(|it| is_kept(&it.value));
        self.known.retain(|_, value| is_kept(value));
        self.last_refined.take().is_some_and(|refined| refined >= first)
    }

    pub fn invert(&self, value: &Fraction) -> Built<Fraction> {
        known(value.inverse()).map(|inverse| self.normal(inverse))
    }

    /// The generators that an element and all its derivatives need, each after those in its derivative.
    pub fn closure(&self, element: &Fraction) -> Vec<Var> {
        fn visit(tower: &Tower<'_>, var: Var, seen: &mut Vec<Var>, ordered: &mut Vec<Var>) {
            if let Some(derivative) = tower.derivative(var).filter(|_| !seen.contains(&var)) {
                seen.push(var);
                for needed in
                    tower.radicand(var).into_iter().chain([derivative]).flat_map(Fraction::variables)
                {
                    visit(tower, needed, seen, ordered);
                }
                ordered.push(var);
            }
        }
        let (mut seen, mut ordered) = (Vec::new(), Vec::new());
        self.ground
            .iter()
            .copied()
            .chain(element.variables())
            .chain(self.companions.iter().copied())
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
