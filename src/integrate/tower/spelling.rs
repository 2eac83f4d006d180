//! What the user wrote, for the answer to be written in.

use crate::algebra::{Fraction, Poly};
use crate::notation::Formula;

const MOST_SUMS: usize = 16;

#[derive(Clone, Default)]
pub struct Spelling {
    /// The sums that stand as factors or arguments.
    pub sums: Vec<Poly>,
    /// Those of them that are raised to a power.
    pub raised_sums: Vec<Poly>,
    /// The sums that divide the integrand, each with the sign that it was given.
    pub(super) divisors: Vec<Fraction>,
    /// What varies in a power that is not multiplied out, and how it was written.
    pub bases: Vec<(Fraction, Formula)>,
}

impl Spelling {
    pub(super) fn of_base(&self, value: &Fraction) -> Option<&Formula> {
        self.bases.iter().find(|(known, _)| known == value).map(|(_, spelt)| spelt)
    }

    pub(super) fn retain(&mut self, is_kept: impl Fn(&Fraction) -> bool) {
        self.sums.retain(|sum| is_kept(&sum.clone().into()));
        self.raised_sums.retain(|sum| is_kept(&sum.clone().into()));
        self.bases.retain(|(base, _)| is_kept(base));
    }

    pub(super) fn note_sum(&mut self, value: &Fraction) {
        if self.sums.len() < MOST_SUMS && (2..=4).contains(&value.top().len()) {
            let core = value.top().core();
            self.sums.extend((!self.sums.contains(&core)).then_some(core));
        }
    }
}
