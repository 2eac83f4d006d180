//! Derivations, given by their values on variables.

use std::borrow::Cow;

use super::ring::balanced_sum;
use super::{Fraction, Poly, Ring, Var};

impl Fraction {
    /// The image under the derivation with the given values on variables; `None` marks a constant.
    pub fn derive<'a>(&self, rate: impl Fn(Var) -> Option<&'a Fraction>) -> Self {
        let rates: Vec<(Var, &Fraction)> =
            self.variables().into_iter().filter_map(|var| Some((var, rate(var)?))).collect();
        let unit = Self::common_unit(rates.iter().map(|(_, rate)| *rate));
        let rates: Vec<(Var, Fraction)> =
            rates.iter().map(|(var, rate)| (*var, rate.in_units_of(&unit))).collect();
        let derive =
            |poly: &Poly| balanced_sum(rates.iter().map(|(var, rate)| poly.derivative(*var) * &*rate.top()));

        // (N / ∏ qᵏ)' = (N' − N·Σ k·q'/q) / ∏ qᵏ. Only where q does not divide q' does the order rise.
        let (mut drift, mut rising, mut poles) = (Poly::zero(), Vec::new(), self.pole_list().to_vec());
        let mut steady = Vec::new();
        for (position, (factor, order)) in poles.iter_mut().enumerate() {
            let change = derive(factor).scaled(&(-i64::from(*order)).into());
            match change.divide(factor) {
                Some(ratio) => {
                    drift.absorb(ratio);
                    steady.push(position);
                }
                None => {
                    rising.push((factor.clone(), change));
                    *order += 1;
                }
            }
        }
        let (mut top, mut scaled_original) = (derive(&self.top()) + drift * &*self.top(), self.top());
        for (position, (factor, change)) in rising.iter().enumerate() {
            top = top * &**factor + &*scaled_original * change;
            if position + 1 < rising.len() {
                scaled_original = Cow::Owned(&*scaled_original * &**factor);
            }
        }
        // A pole that rises cannot cancel: it divides each term of the numerator but one.
        for position in steady {
            let (factor, order) = &mut poles[position];
            *order -= top.remove_factor(factor, *order);
        }
        Self::from_parts(top, poles) * unit
    }
}
