//! How a tower is to be built: what its user asks for, and what earlier builds have learnt.

use std::collections::BTreeMap;

use crate::notation::Formula;

/// Which field a formula is read into. Those before `Plain` leave out a relation, so a failure in them says nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    /// A high power of a sum becomes a variable, and is not multiplied out.
    KeepingPowers,
    /// Cosines stay in an integrand that is linear in the sine and cosine of each angle.
    KeepingCosines,
    #[default]
    Plain,
    /// Logarithms are merged by log(a·b) = log(a) + log(b), which needs positive arguments.
    Merged,
}

#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub reading: Reading,
    /// By how much the unit of an exponential, angle or root is finer than the function as it first occurs.
    pub(super) divisions: BTreeMap<Formula, i64>,
    /// The angles that were halved to remove a cosine.
    pub(super) halved: Vec<Formula>,
    /// By how much the lowest order of a function lies below the one that first occurs.
    pub(super) descents: BTreeMap<Formula, i64>,
}

impl From<Reading> for Hints {
    fn from(reading: Reading) -> Self {
        Hints { reading, ..Hints::default() }
    }
}
