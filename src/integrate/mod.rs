//! A Risch–Norman integrator on the reduction engine (section 2.1 of the paper).
//!
//! It finds u, v and cᵢ in f = (u/v)′ + Σ cᵢ·Fᵢ′, with no bound on the degree of u.
//!
//! | Stage | Takes → gives |
//! |---|---|
//! | `tower` | Formula → field and element |
//! | `solve` | Element → integral and remainder, by reduction. Its plan is the order of all attempts |
//! | `extend` | Poles of the element → the logarithms and special functions Fᵢ |
//! | `write` | Integral → formula, in the user's terms |
//! | `check` | Formula → yes or no |

mod check;
mod extend;
mod functions;
mod solve;
mod tower;
mod write;

pub use check::simplified;
pub use functions::{BUILT_IN, Declaration, Functions, Gives, Independence, Pattern};
pub use solve::Library;
pub use tower::{Ground, Trouble};

use crate::budget;
use crate::notation::{Formula, Operation, Relation};

/// What an attempt to integrate claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The antiderivative was found, and passed the check.
    Integrated,
    /// A complete system left a remainder, so there is no antiderivative in the stated scope.
    Impossible,
    /// A limit was reached.
    Undecided,
    /// The integrand holds a function or construct that is not known.
    Unsupported,
    /// The integrand cannot be read, or has no value.
    Error,
}

impl Status {
    /// As it appears in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Status::Integrated => "integrated",
            Status::Impossible => "impossible",
            Status::Undecided => "undecided",
            Status::Unsupported => "unsupported",
            Status::Error => "error",
        }
    }
}

pub struct Context<'a> {
    pub ground: Ground<'a>,
    pub functions: &'a Functions,
    pub library: &'a dyn Library,
    /// Whether to record the steps.
    pub explain: bool,
}

/// One ansatz, and how it was decided.
#[derive(Clone, Debug)]
pub struct Steps {
    /// Each generator with its derivative.
    pub field: Vec<(Formula, Formula)>,
    pub v: Formula,
    /// The logarithms and special functions that it allowed.
    pub added: Vec<Formula>,
    pub rules: Vec<String>,
}

/// integrand = antiderivative′ + remainder, whatever the status.
#[derive(Clone, Debug)]
pub struct Integral {
    pub status: Status,
    pub antiderivative: Formula,
    pub remainder: Formula,
    pub reason: Option<String>,
    /// Conditions on the parameters, each of the form `a != 0`.
    pub nonzero: Vec<Formula>,
    /// Other conditions, in words.
    pub provided: Vec<String>,
    pub steps: Vec<Steps>,
}

impl Integral {
    /// Nothing integrated, for the given reason.
    pub fn failed(status: Status, integrand: Formula, reason: Option<String>) -> Self {
        let antiderivative = Formula::integer(0);
        Integral {
            status,
            antiderivative,
            remainder: integrand,
            reason,
            nonzero: Vec::new(),
            provided: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// For an integrand that could not be read, so that there is not even a remainder.
    pub fn unread(status: Status, reason: String) -> Self {
        Self::failed(status, Formula::integer(0), Some(reason))
    }

    pub fn is_unread(&self) -> bool {
        self.status != Status::Integrated && self.remainder.is_zero()
    }

    /// Adds an answer for the remainder.
    fn take(&mut self, answer: solve::Answer) {
        self.antiderivative = self.antiderivative.clone() + answer.antiderivative;
        self.remainder = answer.remainder;
        self.steps.extend(answer.steps);
        self.provided.extend(answer.provided);
        if self.remainder.is_zero() {
            self.status = Status::Integrated;
        }
    }
}

/// Never unwinds: a stop of the budget makes the integral undecided.
pub fn integrate(integrand: &Formula, context: &Context<'_>) -> Integral {
    let mut integral = Integral::failed(Status::Undecided, integrand.clone(), None);
    match budget::catch(|| solve::run(context, &mut integral)) {
        Ok(Ok(())) => {}
        Ok(Err(Trouble::Undefined(reason))) => {
            (integral.status, integral.reason) =
                (Status::Error, Some(format!("the integrand is undefined: {reason}")))
        }
        Ok(Err(Trouble::Unsupported(reason))) => {
            (integral.status, integral.reason) = (Status::Unsupported, Some(reason))
        }
        Ok(Err(Trouble::Rebuild)) => integral.reason = Some("the field could not be built".into()),
        Err(stop) => integral.reason = Some(stop.to_string()),
    }
    let varies = |part: &Formula| match context.ground {
        Ground::Variable(name) => part.mentions(name),
        Ground::Field(field) => field.generator_names.iter().any(|name| part.mentions(name)),
    };
    collect_divisors(&integral.antiderivative, &varies, &mut integral.nonzero);
    integral
}

/// The divisors in a formula that hold parameters and nothing that varies.
fn collect_divisors(formula: &Formula, varies: &impl Fn(&Formula) -> bool, found: &mut Vec<Formula>) {
    match formula {
        Formula::Operation(Operation::RootSum, _) => return,
        Formula::Power(parts)
            if parts.1.as_number().is_some() && parts.1.is_negated() && !varies(&parts.0) =>
        {
            let condition = parts.0.clone().compared(Relation::Unequal, Formula::integer(0));
            if parts.0.any(&|part| matches!(part, Formula::Name(_))) && !found.contains(&condition) {
                found.push(condition);
            }
        }
        _ => {}
    }
    formula.children().for_each(|child| collect_divisors(child, varies, found));
}
