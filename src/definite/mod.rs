//! Definite integrals, and the equations of integrals with a parameter.
//!
//! Where an integrand and its antiderivative are both analytic, the integral is the difference of two one-sided limits.
//!
//! | Part | Its job |
//! |---|---|
//! | `doubt` | Why a step cannot be taken |
//! | `facts` | What `stdlib/limits.rns` and the script declare of each function |
//! | `domain`, `relaxation` | Signs under the assumptions |
//! | `constants` | Exact constants in normal form |
//! | `interval` | Intervals with exact ends |
//! | `roots` | Sums over the roots of a polynomial |
//! | `limits` | Series, and the limits that they give |
//! | `cuts` | The pieces on which a formula is analytic |
//! | `quadrature` | A ball where there is no closed form, and the check of each value |
//! | `exact` | The sum over the pieces, or where it diverges |
//! | `cases` | The same for each sign that is in doubt |
//! | `telescope` | Creative telescoping, with boundary terms |

mod cases;
mod constants;
mod cuts;
mod domain;
mod doubt;
mod exact;
mod facts;
mod interval;
mod limits;
mod quadrature;
mod relaxation;
mod roots;
mod telescope;
#[cfg(test)]
mod tests;

pub use facts::{FORMS, Facts, UNKNOWN};
pub use interval::Point;
pub use telescope::{Step, Telescoped, telescope};

use crate::budget;
use crate::integrate::{Library, Status};
use crate::notation::{Formula, Name, Relation};
use cases::{Case, Open};
use domain::against_zero;
use exact::{Claim, Exact};
use quadrature::Decimal;

pub const DEFAULT_DIGITS: usize = 15;
pub const MOST_DIGITS: usize = 1000;

#[derive(Clone)]
pub struct Problem {
    pub integrand: Formula,
    pub variable: Name,
    /// From and to, in either order.
    pub ends: [Point; 2],
    /// Conditions on the parameters.
    pub assumptions: Vec<Formula>,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub facts: Facts<'a>,
    pub library: &'a dyn Library,
    pub digits: usize,
    /// Whether an antiderivative may hold no special function that the integrand lacks.
    pub is_elementary: bool,
}

#[derive(Clone, Debug)]
pub struct Definite {
    pub status: Status,
    pub value: Option<Formula>,
    /// Its digits, of which the last may be off by 1.
    pub decimal: Option<String>,
    /// A ball that holds it, as Arb writes one.
    pub numeric: Option<String>,
    /// Those that were given.
    pub assumptions: Vec<Formula>,
    /// Further ones, of the form `a != 0`.
    pub provisos: Vec<Formula>,
    pub reason: Option<String>,
    /// Whether the integrand is not real on some piece, so that its principal value has been taken.
    pub is_complex: bool,
}

impl Definite {
    pub fn failed(status: Status, reason: String) -> Self {
        let (value, decimal, numeric, assumptions, provisos, is_complex) = Default::default();
        Definite { status, reason: Some(reason), value, decimal, numeric, assumptions, provisos, is_complex }
    }

    /// All that the claim rests on.
    pub fn conditions(&self) -> impl Iterator<Item = &Formula> {
        self.assumptions.iter().chain(&self.provisos)
    }

    fn with_digits(self, digits: Option<Decimal>) -> Self {
        let is_complex = digits.as_ref().is_some_and(|it| it.is_complex);
        let (decimal, numeric) = digits.map(|it| (it.digits, it.ball)).unzip();
        Definite { decimal: decimal.flatten(), numeric, is_complex, ..self }
    }
}

impl Problem {
    fn parameters(&self) -> Vec<Name> {
        let parts = [self.integrand.clone(), self.ends[0].formula(), self.ends[1].formula()];
        let mut names = Formula::list(parts.into_iter().chain(self.assumptions.iter().cloned())).free_names();
        names.retain(|name| *name != self.variable);
        names
    }
}

/// Never unwinds: a stop of the budget makes the integral undecided.
pub fn integrate(problem: &Problem, context: Context<'_>) -> Definite {
    let definite = budget::catch(|| decide(problem, context));
    let definite = definite.unwrap_or_else(|stop| Definite::failed(Status::Undecided, stop.to_string()));
    Definite { assumptions: problem.assumptions.clone(), ..definite }
}

fn decide(problem: &Problem, context: Context<'_>) -> Definite {
    let exact = Exact::new(context);
    let (claim, provisos) =
        match cases::settle(problem, context.facts, &|problem, domain| exact.integral(problem, domain)) {
            Ok(Case { claim, provisos }) => (claim, provisos),
            Err(Open::Invalid(reason)) => return Definite::failed(Status::Error, reason),
            Err(Open::Undecided(reason)) => {
                return match quadrature::enclose(&cases::with_equations_solved(problem), context) {
                    Some(digits) => Definite::failed(Status::Numeric, reason).with_digits(Some(digits)),
                    None => Definite::failed(Status::Undecided, reason),
                };
            }
        };
    let provisos = provisos.iter().map(|it| against_zero(it, Relation::Unequal)).collect();
    match claim {
        Claim::Diverges(reason) => Definite { provisos, ..Definite::failed(Status::Divergent, reason) },
        Claim::Value { value, is_real } => {
            let digits = Decimal::of_value(&value, is_real, context);
            let found = Definite::failed(Status::Integrated, String::new()).with_digits(digits);
            Definite { value: Some(value), reason: None, provisos, ..found }
        }
    }
}
