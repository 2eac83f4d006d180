//! Exact numbers, polynomials, fractions, monomial orders and sparse elimination.
//!
//! Variables are plain indices. What they stand for (a generator, an exponent θ, a constant) is the
//! business of the layers above, so one polynomial type serves them all.

#[macro_use]
mod ring;

pub mod affine;
pub mod combinatorics;
mod compact;
mod derivation;
mod division;
mod echelon;
mod factor;
mod flint;
mod fraction;
mod monomial;
mod order;
mod packed;
mod polynomial;
mod primes;
mod rational;
mod remainder;
mod residue;
pub mod univariate;

#[cfg(test)]
pub mod tests;

pub use compact::Compact;
pub use echelon::{Combination, Echelon};
pub use factor::Factorization;
pub use fraction::Fraction;
pub use monomial::Monomial;
pub use order::{Order, OrderError, OrderKind};
pub use polynomial::Polynomial;
pub use primes::PrimeFactors;
pub use rational::Rational;
pub use remainder::Remainder;
pub use residue::Residue;
pub use ring::{Ring, Scalar};

/// The index of a variable.
pub type Var = usize;

/// A Laurent polynomial over ℚ.
pub type Poly = Polynomial<Rational>;
