//! Integrating text, with no session: the path of `rns integrate`.

use std::time::Duration;

use super::reading::{Reading, read_integrand};
use super::{Error, Outcome, StandardLibrary};
use crate::budget::Budget;
use crate::integrate::{Context, Functions, Ground, Integral, Status, integrate};
use crate::span::Span;
use crate::syntax::canonical_name;

pub struct Integrator {
    pub functions: Functions,
    /// Whether a text that could be SymPy's is read as there, with `e` as a parameter.
    pub prefers_sympy: bool,
    pub explain: bool,
    pub is_elementary: bool,
    /// For each integrand.
    pub budget: Budget,
}

impl Integrator {
    pub const DEFAULT_TIME: Duration = Duration::from_secs(30);

    /// The integral, how the text was read, and the error if it could not be. Without a variable, the text may
    /// name one. `file` is for the error's span.
    pub fn integrate(
        &self,
        text: &str,
        variable: Option<&str>,
        file: usize,
    ) -> (Integral, Vec<String>, Option<Error>) {
        let chosen = variable.map(canonical_name);
        let work = || {
            let Reading { formula, variable, notes, unknown } =
                read_integrand(text, file, chosen.as_deref(), &self.functions, self.prefers_sympy)?;
            if unknown.is_some() {
                return Ok((Integral::failed(Status::Unsupported, formula, unknown), notes));
            }
            let context = Context {
                ground: Ground::Variable(&variable),
                functions: &self.functions,
                library: &StandardLibrary::default(),
                explain: self.explain,
                is_elementary: self.is_elementary,
            };
            Ok((integrate(&formula, &context), notes))
        };
        let whole = Span { file, start: 0, end: text.len() };
        match self.budget.run(work).unwrap_or_else(|stop| Err(Error::stopped(stop, whole))) {
            Ok((integral, notes)) => (integral, notes, None),
            Err(error) => {
                let status =
                    if error.outcome == Outcome::Undecided { Status::Undecided } else { Status::Error };
                let reason = [std::slice::from_ref(&error.message), &error.hints[..]].concat().join("; ");
                (Integral::unread(status, reason), Vec::new(), Some(error))
            }
        }
    }
}
