//! The table of built-in functions. It feeds the interpreter, `:help` and the manual alike.

mod basic;
mod bounds;
mod calculus;
mod call;
mod discovery;
mod plot;
mod reduction;
mod solving;

pub use call::Call;
pub use plot::{Lattice, Slice};

use super::{Result, Value};

pub struct Builtin {
    pub name: &'static str,
    /// The forms of a call, one on each line.
    pub usage: &'static str,
    pub summary: &'static str,
    /// A whole script.
    pub example: &'static str,
    /// The least and the most positional arguments.
    arity: (usize, usize),
    options: &'static [&'static str],
    run: fn(&mut Call<'_>) -> Result<Value>,
}

/// By topic.
pub static BUILTINS: [(&str, &[Builtin]); 6] = [
    ("Numbers and lists", basic::BUILTINS),
    ("Elements and integrals", calculus::BUILTINS),
    ("Operators, orders and systems", reduction::BUILTINS),
    ("Reducing and solving", solving::BUILTINS),
    ("Degree bounds", bounds::BUILTINS),
    ("Pictures", plot::BUILTINS),
];

impl Builtin {
    pub fn find(name: &str) -> Option<&'static Builtin> {
        BUILTINS.iter().flat_map(|group| group.1).find(|builtin| builtin.name == name)
    }

    /// Whether a script may be older than the built-in. Its own definition then counts even before it stands.
    pub fn is_recent(name: &str) -> bool {
        name == "decompose"
    }

    /// Whether its result for a number is not that for a variable with the number put in.
    fn treats_numbers_apart(&self) -> bool {
        matches!(self.name, "gcd" | "numerator" | "denominator" | "degree")
    }

    /// Whether a second argument names the variable of the first.
    pub(super) fn binds_variable(&self) -> bool {
        matches!(self.name, "integrate" | "diff")
    }
}
