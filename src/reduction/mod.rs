//! Reduction systems: sections 2, 3 and 6 of Du and Raab.
//!
//! Notation is the paper's. The generators are t = (t₁, …, tₙ), and θ stands for their exponents.
//! An operator L acts by L(t^α) = p(α, t)·t^α. A triple (P, Q, B) says that
//! B(α) ⟹ L(Q(α, t)·t^α) = P(α, t)·t^α for every α in ℕⁿ.

mod completion;
mod conversion;
mod decide;
mod decompose;
mod deferred;
mod field;
mod identity;
mod operator;
mod reduce;
mod rule;
mod search;
mod solve;
mod system;

#[cfg(test)]
mod tests;

pub use completion::{Completion, DEFAULT_STEPS, Method, SharedOffset, TraceStep, complete};
pub use decide::{Decision, decide};
pub use decompose::{Decomposition, decompose};
pub use field::Field;
pub use identity::{Flaw, Identity};
pub use operator::{Operator, OperatorError, Origin};
pub use reduce::{Instance, Reducer, Reduction, reduce};
pub use rule::{Kernel, Rule};
pub use search::{Problem, Scout, Search, Symbol};
pub use solve::{Preimage, Solution, Status, solve};
pub use system::{Standing, System};

use crate::algebra::{Compact, Fraction, Polynomial};

/// A polynomial in the generators, with constants of the field as coefficients.
pub type Element = Polynomial<Fraction>;

/// A Laurent polynomial in the generators, with coefficients that are polynomial in θ and the constants.
pub type Pattern = Polynomial<Compact>;
