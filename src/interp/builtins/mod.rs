//! The table of built-in functions. It feeds the interpreter, `:help` and the manual alike.

mod basic;
mod bounds;
mod calculus;
mod call;
mod definite;
mod discovery;
mod plot;
mod reduction;
mod solving;
mod substitute;
mod terms;

pub use call::Call;
pub use definite::of_telescoped;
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
pub static BUILTINS: [(&str, &[Builtin]); 7] = [
    ("Numbers and lists", basic::BUILTINS),
    ("Elements and integrals", calculus::BUILTINS),
    ("Terms and substitution", terms::BUILTINS),
    ("Operators, orders and systems", reduction::BUILTINS),
    ("Reducing and solving", solving::BUILTINS),
    ("Degree bounds", bounds::BUILTINS),
    ("Pictures", plot::BUILTINS),
];

/// No script is older than these. Every other built-in is recent, so this list never grows.
#[rustfmt::skip]
const FIRST_RELEASE: [&str; 42] = [
    "print", "len", "sum", "product", "all", "any", "min", "max", "abs", "floor", "ceil", "binomial", "pochhammer",
    "diff", "integrate", "numerator", "denominator", "factor", "gcd", "degree",
    "operator", "lex", "deglex", "degrevlex", "matrix", "rules", "complete", "prove", "source",
    "reducible", "instance", "reduce", "solve",
    "gradings", "homogeneous_parts", "bound", "attained", "compatible_weights", "convert", "ansatz", "heuristic_bounds",
    "plot",
];

impl Builtin {
    pub fn all() -> impl Iterator<Item = &'static Builtin> {
        BUILTINS.iter().flat_map(|group| group.1)
    }

    pub fn find(name: &str) -> Option<&'static Builtin> {
        Self::all().find(|builtin| builtin.name == name)
    }

    /// Whether the name is that of a built-in that comes before later bindings, and before functions.
    pub fn is_original(name: &str) -> bool {
        FIRST_RELEASE.contains(&name)
    }

    /// Whether a script may be older than the built-in. Whatever else the name can mean then comes first.
    pub fn is_recent(name: &str) -> bool {
        !Self::is_original(name) && Self::find(name).is_some()
    }

    /// Whether its result for a number is not that for a variable with the number put in.
    fn treats_numbers_apart(&self) -> bool {
        matches!(self.name, "gcd" | "numerator" | "denominator" | "degree")
    }

    /// Whether its result can change in any way when θ gets a value: a term may vanish, or a quotient be 0/0.
    fn needs_the_value_of_theta(&self) -> bool {
        matches!(self.name, "substitute" | "terms" | "leading_monomial")
    }

    /// Whether it computes with the items of a list, at any depth.
    fn works_on_items(&self) -> bool {
        matches!(self.name, "substitute" | "expand" | "factor")
    }

    /// Whether the second argument lists variables, which need not be defined.
    pub(super) fn names_variables(&self) -> bool {
        self.name == "substitute"
    }

    /// Whether a second argument names the variable of the first.
    pub(super) fn binds_variable(&self) -> bool {
        matches!(self.name, "integrate" | "diff" | "telescope")
    }
}
