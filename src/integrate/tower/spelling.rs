//! What the user wrote, for the answer to be written in.

use crate::algebra::{Fraction, Poly};
use crate::notation::Formula;

const MOST_SUMS: usize = 16;

#[derive(Default)]
pub struct Spelling {
    /// The sums that stand as factors or arguments.
    pub sums: Vec<Poly>,
    /// Those of them that are raised to a power.
    pub raised_sums: Vec<Poly>,
    /// The sums that divide the integrand, each with the sign that it was given.
    pub(super) divisors: Vec<Fraction>,
    /// What varies under a root, and how it was written.
    pub(super) radicands: Vec<(Fraction, Formula)>,
}

impl Spelling {
    pub(super) fn of_radicand(&self, value: &Fraction) -> Option<&Formula> {
        self.radicands.iter().find(|(known, _)| known == value).map(|(_, spelt)| spelt)
    }

    pub(super) fn note_sum(&mut self, value: &Fraction) {
        if self.sums.len() < MOST_SUMS && (2..=4).contains(&value.top().len()) {
            let core = value.top().core();
            self.sums.extend((!self.sums.contains(&core)).then_some(core));
        }
    }
}
