//! Numbers for formulas, by Arb and Calcium. Every function has its principal branch, and SymPy's conventions.
//!
//! A parameter has one positive value, which depends only on its name.

mod ball;
mod constants;
mod derivative;
mod disc;
mod enclosure;
mod evaluate;
#[cfg(test)]
mod tests;

pub use constants::{Zero, combination, is_zero, sign};
pub use derivative::{Claim, can_hold, contradicts};

use crate::notation::Formula;
use ball::Ball;
use enclosure::Enclosure;
use evaluate::Evaluator;

pub trait Meaning {
    /// False for a name to which a script has given a meaning of its own.
    fn is_usual(&self, function: &str) -> bool;
}

/// Roughly the real part, with the names replaced by what `value` gives. NaN if there is none.
pub fn estimate(formula: &Formula, value: impl Fn(&str) -> f64, meaning: &dyn Meaning) -> f64 {
    const BITS: i64 = 30;
    let names = formula.free_names();
    let near = |name: &str| Ball::dyadic((value(name) * (1 << BITS) as f64) as i64, -BITS);
    let mut evaluator = names.iter().fold(Evaluator::new(meaning, 64), |it, name| it.at(name, [near(name)]));
    evaluator.value(formula).map_or(f64::NAN, |ball| ball.estimate())
}
