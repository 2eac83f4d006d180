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
    /// Related functions are merged. What they differ by is a constant on each interval, and is kept as one.
    Merged,
    /// The same, and those constants get their values under assumptions.
    Assumed,
}

impl Reading {
    pub fn merges(self) -> bool {
        matches!(self, Reading::Merged | Reading::Assumed)
    }
}

/// The value of a function in terms of others.
#[derive(Clone, Debug, PartialEq)]
pub struct Replacement {
    pub function: Formula,
    pub value: Formula,
    /// Whether it differs from that value by what is only constant on each interval.
    pub is_up_to_steps: bool,
    /// Comparisons.
    pub assumptions: Vec<Formula>,
}

#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub reading: Reading,
    pub replacements: Vec<Replacement>,
    /// Calls that the field gets as generators, though the integrand does not need them.
    pub companions: Vec<Formula>,
    /// Comparisons without which the argument of a sign is not real.
    pub(super) conditions: Vec<Formula>,
    /// By how much the unit of an exponential, angle or root is finer than the function as it first occurs.
    pub(super) divisions: BTreeMap<Formula, i64>,
    /// The angles that were halved to remove a cosine.
    pub(super) halved: Vec<Formula>,
    /// By how much the lowest order of a function lies below the one that first occurs.
    pub(super) descents: BTreeMap<Formula, i64>,
}

impl Hints {
    pub fn assumptions(&self) -> Vec<Formula> {
        let mut all = self.conditions.clone();
        for assumption in self.replacements.iter().flat_map(|it| &it.assumptions) {
            all.extend((!all.contains(assumption)).then(|| assumption.clone()));
        }
        all
    }
}

impl From<Reading> for Hints {
    fn from(reading: Reading) -> Self {
        Hints { reading, ..Hints::default() }
    }
}
