//! Running the language, and integrating text.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use super::Error;
use crate::budget::Budget;
use crate::definite::DEFAULT_DIGITS;
use crate::interp::{self, Finding, Host, Integrator, Question, Value, standard_functions};
use crate::render::{self, Format};
use crate::{Status, integrate as engine};

/// The state of a program, which later scripts go on from.
///
/// ```
/// let mut session = rns::Session::new();
/// session.run("use std.airy")?;
/// assert_eq!(session.run("solve(airy, Ai^3).status")?, ["unsolvable"]);
/// assert_eq!(session.run("assert 1 == 2").unwrap_err().exit_code(), 1);
/// # Ok::<(), rns::Error>(())
/// ```
pub struct Session {
    inner: interp::Session,
    output: Rc<RefCell<Output>>,
    budget: Budget,
}

#[derive(Default)]
struct Output {
    format: Format,
    results: Vec<String>,
    notes: Vec<String>,
}

impl Host for Rc<RefCell<Output>> {
    fn show(&mut self, value: &Value) -> Result<(), String> {
        let format = self.borrow().format;
        let written = (!render::save_picture(value)?).then(|| render::render(value, format, false));
        self.borrow_mut().results.extend(written);
        Ok(())
    }

    fn note(&mut self, text: &str) {
        self.borrow_mut().notes.push(text.to_owned());
    }
}

impl Default for Session {
    fn default() -> Self {
        let output = Rc::<RefCell<Output>>::default();
        Session { inner: interp::Session::new(Box::new(output.clone())), output, budget: Budget::default() }
    }
}

impl Session {
    /// A session that writes text, and has no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// This session, writing its results in another format.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        self.output.borrow_mut().format = format;
        self
    }

    /// This session, with a time limit for each run.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.budget.timeout = Some(timeout);
        self
    }

    /// Runs a script, and returns what it prints: one string for each value. `use` looks in the current
    /// folder. After an error, the session is as it was.
    pub fn run(&mut self, script: &str) -> Result<Vec<String>, Error> {
        self.output.borrow_mut().notes.clear();
        let outcome = self.budget.run(|| self.inner.run("<script>", script, Path::new("")));
        let results = std::mem::take(&mut self.output.borrow_mut().results);
        outcome.map_err(Error::stopped)?.map_err(|error| Error {
            message: self.inner.sources.render(&error, false),
            exit_code: error.outcome.code(),
        })?;
        Ok(results)
    }

    /// The remarks of the last run, such as that a completion was stopped or a bound is heuristic.
    pub fn notes(&self) -> Vec<String> {
        self.output.borrow().notes.clone()
    }
}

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
    let functions = (*standard_functions()).clone();
    let integrator = Integrator {
        functions,
        prefers_sympy: true,
        explain: false,
        is_elementary: false,
        digits: DEFAULT_DIGITS,
        budget,
    };
    let question =
        Question { integrand: integrand.into(), variable: Some(variable.into()), ..Question::default() };
    match integrator.integrate(&question, 0) {
        (Finding::Indefinite(integral), notes, _) => Integral(integral, notes),
        (Finding::Definite(_), ..) => {
            let reason =
                "this is a definite integral, and this function finds antiderivatives; leave out the limits";
            Integral(engine::Integral::unread(Status::Error, reason.into()), Vec::new())
        }
    }
}
