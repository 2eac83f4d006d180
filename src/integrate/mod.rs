//! A Risch–Norman integrator on the reduction engine (section 2.1 of the paper).
//!
//! It finds u, v and cᵢ in f = (u/v)′ + Σ cᵢ·Fᵢ′, with no bound on the degree of u.
//!
//! | Stage | Takes → gives |
//! |---|---|
//! | `prepare` | Formula → formula with its constants known, and the hints that merge related functions |
//! | `tower` | Formula → field and element. It knows whether its generators are independent |
//! | `solve` | Element → integral and remainder, by reduction. Its plan is the order of all attempts |
//! | `extend` | Poles and branch points → the logarithms and declared functions Fᵢ |
//! | `write` | Integral → formula, in the user's terms |
//! | `check` | Formula → yes or no, exactly and by balls; and what must be said with it |

mod check;
mod extend;
mod functions;
mod prepare;
mod primitives;
mod solve;
mod tower;
mod write;

pub use check::{Caveats, simplified};
pub use functions::{BUILT_IN, Declaration, Fact, Functions, Gives, Independence, Pattern, Topic};
pub use prepare::with_known_constants;
pub use solve::{Dependence, Library, dependence};
pub use tower::{Ground, Kind, Tower, Trouble, reduced};
pub use write::Presenter;

use crate::budget;
use crate::notation::Formula;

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
    /// A definite integral is shown to have no value.
    Divergent,
    /// A definite integral lies in a known ball, and no closed form was found.
    Numeric,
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
            Status::Divergent => "divergent",
            Status::Numeric => "numeric",
        }
    }
}

pub struct Context<'a> {
    pub ground: Ground<'a>,
    pub functions: &'a Functions,
    pub library: &'a dyn Library,
    /// Whether to record the steps.
    pub explain: bool,
    /// Whether an answer may hold no special function that the integrand lacks.
    pub is_elementary: bool,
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
    pub caveats: Caveats,
    /// Whether it is proved that no antiderivative is elementary.
    pub is_not_elementary: bool,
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
            caveats: Caveats::default(),
            is_not_elementary: false,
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
        self.caveats.may_jump |= answer.caveats.may_jump;
        self.caveats.assume(answer.caveats.assumptions);
        if self.remainder.is_zero() {
            self.status = Status::Integrated;
        }
    }
}

/// Never unwinds: a stop of the budget makes the integral undecided.
pub fn integrate(integrand: &Formula, context: &Context<'_>) -> Integral {
    let mut integral = Integral::failed(Status::Undecided, integrand.clone(), None);
    let stages = || {
        integral.remainder = prepare::with_known_constants(integrand, context.functions);
        solve::run(context, &mut integral)?;
        let pole_in = |formula| check::call_at_a_pole(formula, context.functions);
        if let Some(call) = pole_in(&integral.antiderivative).or_else(|| pole_in(&integral.remainder)) {
            let reason = format!("`{call}` is not shown to be finite");
            integral = Integral::failed(Status::Undecided, integrand.clone(), Some(reason));
        }
        Ok(())
    };
    match budget::catch(stages) {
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
    integral
}
