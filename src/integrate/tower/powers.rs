//! High powers of sums as variables of their own. With h = uⁿ, h′ = n·u′/u·h, as for a symbolic exponent.
//!
//! The tower does not know that h is a polynomial in its other variables. So it can find an antiderivative
//! that is a multiple of h, but must never be asked whether there is none.

use super::{Built, Reading, Tower};
use crate::algebra::{Fraction, Rational, Ring};
use crate::budget::{self, Limit};
use crate::notation::Formula;

/// The least size of an exponent that counts as high.
const HIGH: u64 = 16;
/// A power this close to a kept one is written as a multiple of it.
const NEAR: u64 = 8;

/// value = base^exponent.
#[derive(Clone)]
pub struct KeptPower {
    pub value: Fraction,
    base: Fraction,
    pub exponent: i64,
}

pub fn is_high_power(formula: &Formula) -> bool {
    let Formula::Power(parts) = formula else { return false };
    let exponent = parts.1.as_number().and_then(Rational::to_i64);
    matches!(parts.0, Formula::Sum(_)) && exponent.is_some_and(|exponent| exponent.unsigned_abs() >= HIGH)
}

impl Tower<'_> {
    /// `None` if the power is to be multiplied out.
    pub(super) fn kept_power(
        &mut self,
        base: &Fraction,
        spelt: &Formula,
        exponent: i64,
    ) -> Built<Option<Fraction>> {
        if self.hints.reading != Reading::KeepingPowers || self.is_constant(base) {
            return Ok(None);
        }
        let is_near = |kept: &&KeptPower| kept.base == *base && kept.exponent.abs_diff(exponent) <= NEAR;
        if let Some(kept) = self.kept_powers.iter().find(is_near) {
            let (value, gap) = (kept.value.clone(), exponent - kept.exponent);
            return Ok(Some(value * self.rational_power(base, &gap.into())?));
        }
        if !(HIGH..=budget::limit(Limit::Degree)).contains(&exponent.unsigned_abs()) {
            return Ok(None);
        }
        let logarithm = self.log(base, spelt)? * Fraction::integer(exponent);
        let power = self.new_exp(&logarithm, Some(spelt), &Formula::integer(exponent))?;
        self.spelling.bases.push((base.clone(), spelt.clone()));
        self.kept_powers.push(KeptPower { value: power.clone(), base: base.clone(), exponent });
        Ok(Some(power))
    }
}
