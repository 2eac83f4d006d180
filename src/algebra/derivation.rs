//! Derivations, given by their values on variables.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::ring::balanced_sum;
use super::{Fraction, Monomial, Poly, Rational, Ring, Var};
use crate::budget;

impl Poly {
    /// p′ + drift·p, where each variable has the given derivative.
    ///
    /// The image of c·t^α is a sum over shifts β of c·wᵦ(α)·t^(α + β), for affine functions wᵦ with small
    /// coefficients. Working those out first leaves one product with c, which may be large, for each shift.
    fn derived(&self, rates: &[(Var, Cow<'_, Poly>)], drift: &Poly) -> Poly {
        let mut weights: BTreeMap<Monomial, (Rational, Vec<(Var, &Rational)>)> = drift
            .terms()
            .iter()
            .map(|(shift, constant)| (shift.clone(), (constant.clone(), Vec::new())))
            .collect();
        for (var, rate) in rates.iter().filter(|(var, _)| self.contains(*var)) {
            for (monomial, slope) in rate.terms() {
                weights.entry(monomial.over(&Monomial::variable(*var))).or_default().1.push((*var, slope));
            }
        }
        let parts = weights.iter().map(|(shift, (constant, slopes))| {
            budget::spend(self.len());
            let terms = self.terms().iter().filter_map(|(monomial, coefficient)| {
                let parts = slopes.iter().map(|&(var, slope)| slope * Rational::from(monomial.exponent(var)));
                let weight = parts.fold(constant.clone(), |sum, part| sum + part);
                (!weight.is_zero()).then(|| (monomial.times(shift), coefficient * weight))
            });
            Poly::from_sorted(terms.collect())
        });
        balanced_sum(parts)
    }
}

impl Fraction {
    /// The image under the derivation with the given values on variables; `None` marks a constant.
    pub fn derive<'a>(&self, rate: impl Fn(Var) -> Option<&'a Fraction>) -> Self {
        let rates: Vec<(Var, &Fraction)> =
            self.variables().into_iter().filter_map(|var| Some((var, rate(var)?))).collect();
        let unit = Self::common_unit(rates.iter().map(|(_, rate)| *rate));
        let rates: Vec<(Var, Fraction)> =
            rates.iter().map(|(var, rate)| (*var, rate.in_units_of(&unit))).collect();
        let rates: Vec<(Var, Cow<'_, Poly>)> = rates.iter().map(|(var, rate)| (*var, rate.top())).collect();

        // (N / ∏ qᵏ)' = (N' − N·Σ k·q'/q) / ∏ qᵏ. Only where q does not divide q' does the order rise.
        let (mut drift, mut rising, mut poles) = (Poly::zero(), Vec::new(), self.pole_list().to_vec());
        for (factor, order) in &mut poles {
            let change = factor.derived(&rates, &Poly::zero()).scaled(&(-i64::from(*order)).into());
            match change.divide(factor) {
                Some(ratio) => drift.absorb(ratio),
                None => {
                    rising.push((factor.clone(), change));
                    *order += 1;
                }
            }
        }
        let (mut top, mut scaled_original) = (self.top().derived(&rates, &drift), self.top());
        for (position, (factor, change)) in rising.iter().enumerate() {
            top = top * &**factor + &*scaled_original * change;
            if position + 1 < rising.len() {
                scaled_original = Cow::Owned(&*scaled_original * &**factor);
            }
        }
        Self::cancelled(top, poles) * unit
    }
}
