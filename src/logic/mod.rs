//! Conditions on integer variables, their simplifier, and the existence check.
//!
//! Variables range over ℤ here. Whoever means ℕ says so with [`Facts::naturals`], because a rule's
//! condition is also asked about at shifted exponents, which may be negative. `reals` stands apart:
//! it asks about formulas whose names are real.

mod condition;
mod curves;
mod existence;
mod facts;
pub mod reals;
mod solver;

#[cfg(test)]
mod tests;

pub use condition::{Atom, Condition, Existence, Point, Test};
pub use facts::Facts;
