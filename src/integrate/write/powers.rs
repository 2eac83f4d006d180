//! From uⁿ·u to uⁿ⁺¹, where the tower holds uⁿ as a variable.

use super::Presenter;
use crate::algebra::{Fraction, Ring, Scalar};
use crate::integrate::tower::KeptPower;
use crate::notation::Formula;

/// The k and the lightest rest with coefficient = baseᵏ·rest.
fn without_powers_of(base: &Fraction, coefficient: Fraction) -> (i64, Fraction) {
    let weight = |value: &Fraction| (value.size(), value.poles().map(|(_, order)| order).sum::<u32>());
    let (mut taken, mut rest) = (0, coefficient);
    for (step, factor) in [(1, base.inverse().unwrap_or_else(Fraction::one)), (-1, base.clone())] {
        while let Some(lighter) = Some(&rest * &factor).filter(|next| weight(next) < weight(&rest)) {
            (taken, rest) = (taken + step, lighter);
        }
    }
    (taken, rest)
}

impl Presenter<'_, '_> {
    /// The outermost first, because its base may hold the others.
    pub(super) fn with_powers_joined(&mut self, value: &Fraction) -> Fraction {
        let kept_powers = self.tower.kept_powers();
        let join = |value: Fraction, kept| self.with_power_joined(&value, kept).unwrap_or(value);
        kept_powers.iter().rfold(value.clone(), join)
    }

    fn with_power_joined(&mut self, value: &Fraction, kept: &KeptPower) -> Option<Fraction> {
        let var = kept.variable()?;
        Some(Fraction::sum(value.split(&[var])?.into_terms().map(|(power, coefficient)| {
            if power.exponent(0) != 1 {
                return coefficient * Fraction::monomial(power.embed(&[var]));
            }
            let (taken, rest) = without_powers_of(&kept.base, coefficient);
            let exponent = Formula::integer(kept.exponent.saturating_add(taken));
            rest * Fraction::variable(self.extra(Formula::raw_power(kept.spelt.clone(), exponent), var))
        })))
    }
}
