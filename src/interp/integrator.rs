//! Integrating text, with no session: the path of `rns integrate`.

use std::time::Duration;

use super::formulas::{Reading, read_integrand};
use super::{Error, Outcome, StandardLibrary};
use crate::budget::Budget;
use crate::integrate::{Context, Functions, Ground, Integral, Status, integrate};
use crate::span::Span;
use crate::syntax::canonical_name;

pub struct Integrator<'a> {
    pub functions: Functions,
    pub variable: &'a str,
    /// Whether `e` is always a parameter.
    pub as_sympy: bool,
    pub explain: bool,
    /// For each integrand.
    pub budget: Budget,
}

impl Integrator<'_> {
    pub const DEFAULT_TIME: Duration = Duration::from_secs(30);

    /// The integral, how the text was read, and the error if it could not be. `file` is for the error's span.
    pub fn integrate(&self, text: &str, file: usize) -> (Integral, Vec<String>, Option<Error>) {
        let variable = canonical_name(self.variable);
        let work = || {
            let Reading { formula, notes, unknown } =
                read_integrand(text, file, &variable, &self.functions, self.as_sympy)?;
            let context = Context {
                ground: Ground::Variable(&variable),
                functions: &self.functions,
                library: &StandardLibrary::default(),
                explain: self.explain,
            };
            Ok((
                if unknown.is_some() {
                    Integral::failed(Status::Unsupported, formula, unknown)
                } else {
                    integrate(&formula, &context)
                },
                notes,
            ))
        };
        match self
            .budget
            .run(work)
            .unwrap_or_else(|stop| Err(Error::stopped(stop, Span { file, start: 0, end: text.len() })))
        {
            Ok((integral, notes)) => (integral, notes, None),
            Err(error) => {
                let status =
                    if error.outcome == Outcome::Undecided { Status::Undecided } else { Status::Error };
                let reason = std::iter::once(&error.message)
                    .chain(&error.hints)
                    .cloned()
                    .collect::<Vec<_>>()
                    .join("; ");
                (Integral::unread(status, reason), Vec::new(), Some(error))
            }
        }
    }
}
