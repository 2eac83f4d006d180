//! Numbers for formulas, by Arb and Calcium. Every function has its principal branch, and SymPy's conventions.
//!
//! A parameter has one positive value, which depends only on its name.

mod ball;
mod constants;
mod derivative;
mod disc;
mod enclosure;
mod evaluate;
mod quadrature;
#[cfg(test)]
mod tests;

pub use constants::{Zero, combination, is_zero, may_be_infinite, sign};
pub use derivative::{Claim, can_hold, contradicts};

pub use ball::Ball;
pub use enclosure::{Enclosure, Precision};
pub use quadrature::{Integrand, Sampling};

use crate::algebra::Rational;
use crate::notation::Formula;
use disc::Disc;
use evaluate::Evaluator;

pub trait Meaning {
    /// False for a name to which a script has given a meaning of its own.
    fn is_usual(&self, function: &str) -> bool;
}

/// Roughly the real part, with the names replaced by what `value` gives. NaN if there is none.
pub fn estimate(formula: &Formula, value: impl Fn(&str) -> f64, meaning: &dyn Meaning) -> f64 {
    fn at<E: Enclosure>(formula: &Formula, value: &dyn Fn(&str) -> f64, meaning: &dyn Meaning) -> Option<E> {
        const BITS: i64 = 30;
        let names = formula.free_names();
        let near = |name: &str| E::dyadic((value(name) * (1 << BITS) as f64) as i64, -BITS);
        names.iter().fold(Evaluator::new(meaning, 64), |it, name| it.at(name, [near(name)])).value(formula)
    }
    let quick = at(formula, &value, meaning).and_then(Disc::estimate);
    quick.or_else(|| Some(at::<Ball>(formula, &value, meaning)?.estimate())).unwrap_or(f64::NAN)
}

/// `None` if some part has no numeric meaning.
pub fn value(formula: &Formula, precision: Precision, meaning: &dyn Meaning) -> Option<Ball> {
    Evaluator::new(meaning, precision).value(formula)
}

/// A ball that holds the values for all those of the variable. It is not finite if there is none.
pub fn value_at(
    formula: &Formula,
    (variable, x): (&str, &Ball),
    precision: Precision,
    meaning: &dyn Meaning,
) -> Ball {
    let value = Evaluator::new(meaning, precision).at(variable, [x.clone()]).value(formula);
    value.unwrap_or_else(|| Ball::zero().power(-1, precision))
}

/// Whether the gap between the values on both sides of a point fails to shrink toward it. False proves nothing.
pub fn seems_to_jump(formula: &Formula, (variable, point): (&str, &Formula), meaning: &dyn Meaning) -> bool {
    const PRECISION: Precision = 512;
    let Some(point) = value(point, PRECISION, meaning) else { return false };
    let [far, near] = [128, 256].map(|bits| {
        let [before, after] = [-1, 1].map(|side| {
            let x = point.plus(&Ball::dyadic(side, -bits), PRECISION);
            value_at(formula, (variable, &x), PRECISION, meaning)
        });
        after.minus(&before, PRECISION)
    });
    near.is_nonzero() && !near.is_within(&far, -1)
}

/// A formula for some real number no further than the radius from the middle, which is below 256.
pub fn around(middle: Rational, radius: Rational) -> Formula {
    Formula::call("#around", [middle.into(), radius.into()])
}
