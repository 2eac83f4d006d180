//! The public interface of the library. It is small, because all of it is kept working.

mod algebra;
mod expression;
mod integral;
mod problems;
mod scripts;

pub use algebra::{Element, Field, Operator, Reduction, System};
pub use expression::Expression;
pub use integral::{Integral, integrate};
pub use problems::{Problem, Step};
pub use scripts::{Session, Shown};

use crate::budget::{Budget, Stop};
use crate::interp::Outcome;

/// Why something failed. It prints as the command would print it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    exit_code: u8,
}

impl Error {
    /// 1 for a definite no, 2 for bad input, and 3 if a limit was reached.
    pub fn exit_code(&self) -> u8 {
        self.exit_code
    }

    fn bad_input(message: &str) -> Self {
        Error { message: message.to_owned(), exit_code: Outcome::BadInput.code() }
    }

    fn stopped(stop: Stop) -> Self {
        Error { message: stop.to_string(), exit_code: Outcome::Undecided.code() }
    }
}

/// Runs within the default limits.
fn limited<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    Budget::default().run(work).map_err(Error::stopped)?
}
