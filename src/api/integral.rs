//! Integrating text.

use crate::budget::Budget;
use crate::interp::{Finding, Integrator, Question, standard_functions};
use crate::render::{self, Format};
use crate::{Status, integrate as engine};

/// The result of [`integrate()`]. Unless the integrand could not be read, it equals the derivative of the
/// antiderivative plus the remainder.
#[derive(Clone, Debug)]
pub struct Integral(engine::Integral, Vec<String>);

impl Integral {
    /// What is claimed.
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// The part that was integrated.
    pub fn antiderivative(&self, format: Format) -> String {
        self.0.antiderivative.spelt(format.dialect())
    }

    /// The part that was not, which is 0 if the status is [`Status::Integrated`].
    pub fn remainder(&self, format: Format) -> String {
        self.0.remainder.spelt(format.dialect())
    }

    /// The scope of an impossibility, the cause of a failure, or what the antiderivative assumes.
    pub fn reason(&self) -> Option<String> {
        self.0.reason.clone().or_else(|| render::conditions(&self.0))
    }

    /// The comparisons under which the antiderivative holds, such as `n + 1 != 0`.
    pub fn assumptions(&self, format: Format) -> Vec<String> {
        self.0.caveats.assumptions.iter().map(|it| it.spelt(format.dialect())).collect()
    }

    /// Whether the antiderivative is not shown to be continuous wherever the integrand is analytic.
    pub fn may_jump(&self) -> bool {
        self.0.caveats.may_jump
    }

    /// Whether it is proved that no antiderivative is elementary.
    pub fn is_not_elementary(&self) -> bool {
        self.0.is_not_elementary
    }

    /// How the integrand was read, wherever that could be doubted.
    pub fn notes(&self) -> &[String] {
        &self.1
    }
}

/// Integrates as a line of `rns integrate --batch` does: names mean what they do in SymPy, and the time
/// limit is 30 seconds.
///
/// ```
/// use rns::{Format, Status, integrate};
///
/// assert_eq!(integrate("t*exp(t)", "t").antiderivative(Format::Sympy), "(t - 1)*exp(t)");
/// assert_eq!(integrate("x^x", "x").status(), Status::Impossible);
/// ```
pub fn integrate(integrand: &str, variable: &str) -> Integral {
    let budget = Budget { timeout: Some(Integrator::DEFAULT_TIME), ..Budget::default() };
    let integrator =
        Integrator { prefers_sympy: true, ..Integrator::new((*standard_functions()).clone(), budget) };
    let question = Question::typed(integrand, Some(variable.into()), None, None);
    match integrator.integrate(&question, 0) {
        (Finding::Indefinite(integral), notes, _) => Integral(integral, notes),
        (Finding::Definite(_), ..) => {
            let reason =
                "this is a definite integral, and this function finds antiderivatives; leave out the limits";
            Integral(engine::Integral::unread(Status::Error, reason.into()), Vec::new())
        }
    }
}
