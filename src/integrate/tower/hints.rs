//! How a tower is to be built: what its user asks for, and what earlier builds have learnt.

use std::collections::BTreeMap;

use crate::notation::Formula;

#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// By how much the unit of an exponential, angle or root is finer than the function as it first occurs.
    pub(super) divisions: BTreeMap<Formula, i64>,
    /// The angles that were halved to remove a cosine.
    pub(super) halved: Vec<Formula>,
    /// By how much the lowest order of a function lies below the one that first occurs.
    pub(super) descents: BTreeMap<Formula, i64>,
    /// Whether logarithms are merged by log(a·b) = log(a) + log(b), which needs positive arguments.
    pub merge_logarithms: bool,
    /// Whether a high power of a sum becomes a variable, and is not multiplied out.
    pub(super) keep_powers: bool,
    /// Whether cosines stay in an integrand that is linear in the sine and cosine of each angle.
    pub(super) keep_cosines: bool,
}

impl Hints {
    pub fn merging_logarithms() -> Self {
        Hints { merge_logarithms: true, ..Hints::default() }
    }

    pub fn keeping_cosines() -> Self {
        Hints { keep_cosines: true, ..Hints::default() }
    }

    pub fn keeping_powers() -> Self {
        Hints { keep_powers: true, ..Hints::default() }
    }
}
