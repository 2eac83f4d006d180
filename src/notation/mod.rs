//! Formulas as people write them, and their spelling as rns source, LaTeX, SymPy or Mathematica.

mod binding;
mod formula;
mod latex;
mod linear;
mod names;
mod polynomials;

pub use formula::{Constant, Fold, Formula, Operation, Relation};
pub use names::{greek_letters, is_standard, standard_function};
pub use polynomials::Names;

/// The name of a variable, function or rule.
pub type Name = std::sync::Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The language itself.
    Text,
    Latex,
    Sympy,
    Mathematica,
}

pub use latex::escape as escape_latex;

impl Formula {
    pub fn spelt(&self, dialect: Dialect) -> String {
        let mut out = String::new();
        match dialect {
            Dialect::Latex => latex::write(&mut out, self),
            _ => linear::write(&mut out, self, dialect),
        }
        out
    }
}

impl std::fmt::Display for Formula {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.spelt(Dialect::Text))
    }
}

/// The items in the language's own spelling, separated by commas.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
