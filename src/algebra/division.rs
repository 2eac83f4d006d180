//! Exact division and greatest common divisors of polynomials over ℚ.

use super::{Monomial, Poly, Rational, Remainder, Residue, Ring, Scalar, flint};
use crate::budget;

/// From this many terms on, one evaluation is much cheaper than a division that fails.
const WORTH_A_MODULAR_TEST: usize = 12;

impl Poly {
    /// The quotient as a Laurent polynomial, if there is one. Monomials divide everything.
    pub fn divide(&self, divisor: &Poly) -> Option<Poly> {
        let ((lead, lead_coefficient), rest) = divisor.terms().split_first()?;
        let scale = lead_coefficient.inverse()?;
        if rest.is_empty() || self.is_zero() {
            return Some(self.times_term(&lead.inverse(), &scale));
        }
        if self.len() == 1 {
            return None;
        }
        let (first, last) =
            (self.terms()[0].0.over(lead), self.terms()[self.len() - 1].0.over(&rest[rest.len() - 1].0));
        if first < last {
            return None;
        }
        // The exponents of a quotient fill exactly this box.
        let lowest = self.lowest_powers().over(&divisor.lowest_powers());
        let highest = self.highest_powers().over(&divisor.highest_powers());
        let in_box = |monomial: &Monomial| {
            monomial.over(&lowest).is_polynomial() && highest.over(monomial).is_polynomial()
        };
        if !in_box(&last) || !in_box(&first) {
            return None;
        }
        let may_be_long = self.len() >= WORTH_A_MODULAR_TEST || highest.over(&lowest).degree() > 100;
        if may_be_long && Residue::rules_out_division(self, divisor) {
            return None;
        }

        let mut remainder = Remainder::from(self.terms().to_vec());
        let mut quotient = Vec::new();
        while let Some((monomial, coefficient)) = remainder.pop_leading() {
            if coefficient.is_zero() {
                continue;
            }
            let (shift, factor) = (monomial.over(lead), coefficient * &scale);
            if shift < last || !in_box(&shift) {
                return None;
            }
            budget::spend(divisor.len());
            let negated = -&factor;
            rest.iter().for_each(|(monomial, coefficient)| {
                remainder.add(monomial.times(&shift), coefficient * &negated)
            });
            quotient.push((shift, factor));
        }
        Some(Poly::from_sorted(quotient))
    }

    /// Divides by `factor` as often as it goes, but at most `most` times, and returns how often.
    pub fn remove_factor(&mut self, factor: &Poly, most: u32) -> u32 {
        if self.is_zero() {
            return most;
        }
        let mut count = 0;
        while count < most
            && let Some(quotient) = self.divide(factor)
        {
            *self = quotient;
            count += 1;
        }
        count
    }

    /// The primitive part without its monomial factor.
    pub fn core(&self) -> Poly {
        self.unit_monomial_core().2
    }

    /// The three parts whose product this is.
    pub(super) fn unit_monomial_core(&self) -> (Rational, Monomial, Poly) {
        let (unit, monomial) = (self.content(), self.lowest_powers());
        let core = self.times_term(&monomial.inverse(), &unit.inverse().unwrap_or(Rational::ONE));
        (unit, monomial, core)
    }

    /// The primitive greatest common divisor.
    pub fn gcd(&self, other: &Poly) -> Poly {
        if self.is_zero() || other.is_zero() {
            return (self + other).primitive();
        }
        let monomial = self.lowest_powers().gcd(&other.lowest_powers());
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        let short = short.core();
        let common = if short.len() == 1 || long.divide(&short).is_some() {
            short
        } else if short.is_affine() || !short.variables().iter().any(|&var| long.contains(var)) {
            Poly::one()
        } else {
            flint::gcd(&short, &long.core())
        };
        common.shifted(&monomial)
    }
}
