//! Why a step of a definite integral cannot be taken.

use crate::integrate::Trouble;
use crate::notation::Formula;

#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    /// The constants need finer units, and the step starts again.
    Rebuild,
    /// An expansion needs more terms.
    Short,
    /// The sign of this constant depends on the parameters.
    Sign(Formula),
    /// Something has no value.
    Undefined(String),
    /// The problem itself is at fault.
    Invalid(String),
    /// What is not known, as a sentence.
    Unknown(String),
}

pub type Found<T> = Result<T, Doubt>;

pub fn unknown<T>(what: impl Into<String>) -> Found<T> {
    Err(Doubt::Unknown(what.into()))
}

impl From<Trouble> for Doubt {
    fn from(trouble: Trouble) -> Self {
        match trouble {
            Trouble::Rebuild => Doubt::Rebuild,
            Trouble::Unsupported(reason) => Doubt::Unknown(reason),
            Trouble::Undefined(reason) => Doubt::Undefined(reason),
        }
    }
}

impl std::fmt::Display for Doubt {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Doubt::Rebuild => out.write_str("the constants could not be brought together"),
            Doubt::Short => out.write_str("no leading term was found for an expansion"),
            Doubt::Sign(constant) => write!(out, "the sign of {constant} is not known"),
            Doubt::Undefined(reason) => write!(out, "a limit could not be taken: {reason}"),
            Doubt::Invalid(what) | Doubt::Unknown(what) => out.write_str(what),
        }
    }
}
