//! Principal roots, with one variable for each radicand.

use super::{Built, Kind, Tower, known, positive_ratio};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, univariate};
use crate::budget::{self, Stop};
use crate::notation::{Constant, Formula, Names};

impl Tower<'_> {
    /// The principal value.
    pub(super) fn rational_power(&mut self, base: &Fraction, exponent: &Rational) -> Built<Fraction> {
        let small = |number: Rational| {
            number
                .to_i64()
                .filter(|number| number.abs() < 1 << 30)
                .unwrap_or_else(|| budget::stop(Stop::Exponent))
        };
        let (whole, parts) = (exponent.floor(), exponent.denominator());
        let power = known(base.signed_power(small(whole.clone())))?;
        let root = self.root(base, small(parts.clone()))?.power(small((exponent - whole) * parts) as u64);
        Ok(self.normal(power * root))
    }

    /// The principal root. Positive factors are split off, which is right on every branch.
    pub fn root(&mut self, radicand: &Fraction, index: i64) -> Built<Fraction> {
        if index == 1 || radicand.is_zero() {
            return Ok(radicand.clone());
        }
        if let Some(var) = radicand.variables().pop().filter(|&var| !self.is_generator(var))
            && let Some(multiple) = positive_ratio(radicand, &Fraction::variable(var))
            && let Kind::Root { radicand: inner, index: first, .. } = self.kind(var).clone()
        {
            let root =
                self.root(&multiple.into(), index)? * self.root(&inner, first.saturating_mul(index))?;
            return Ok(self.normal(root));
        }
        // What varies keeps its numbers as they were written, unless a multiple of it is under a root already.
        let as_known = || {
            (0..self.len()).filter(|&var| self.is_generator(var)).find_map(|var| match self.kind(var) {
                Kind::Root { radicand: known, .. } => positive_ratio(radicand, known)
                    .or_else(|| self.are_equal(radicand, known).then_some(Rational::ONE)),
                _ => None,
            })
        };
        let as_written = || self.spelling.of_base(radicand).map(|_| Rational::ONE);
        let size = as_known().or_else(as_written).unwrap_or_else(|| radicand.top().content().abs());
        let pi = (0..self.variables.len()).find(|&var| matches!(self.kind(var), Kind::RootOfPi));
        let pi_power = pi.map_or(Monomial::ONE, |pi| {
            Monomial::ONE.with(pi, i64::from(radicand.top().lowest_powers().exponent(pi)) / index)
        });
        let rest = radicand.scaled(&size.inverse().unwrap_or(Rational::ONE))
            * Fraction::monomial(pi_power.power(-index));
        let mut root = Fraction::monomial(pi_power) * self.simple_root(&rest, index, 1)?;
        for (prime, power) in size.prime_powers() {
            let part = match prime.root(index as usize) {
                Some(exact) => Fraction::from(exact).signed_power(power).unwrap_or_else(Fraction::one),
                None => self.simple_root(&prime.into(), index, power)?,
            };
            root = root * part;
        }
        Ok(self.normal(root))
    }

    /// radicand^(power/index), as a power of one variable for each radicand.
    fn simple_root(&mut self, radicand: &Fraction, index: i64, power: i64) -> Built<Fraction> {
        let exponent = Rational::ratio(power, index);
        if radicand.is_one() || exponent.is_integer() {
            return Ok(radicand.signed_power(power / index).unwrap_or_else(Fraction::one));
        }
        let known = (0..self.variables.len())
            .find(|&var| matches!(self.kind(var), Kind::Root { radicand: other, .. } if self.are_equal(other, radicand)));
        let var = match known {
            Some(var) => var,
            None => {
                let spelt =
                    self.spelling.of_base(radicand).cloned().unwrap_or_else(|| self.fraction(radicand));
                let key = Formula::call("root", [spelt.clone()]);
                let index = exponent.denominator().to_i64().unwrap_or(index) * self.division(&key);
                let is_imaginary_unit = index == 2 && radicand.as_integer() == Some(-1);
                let formula = if is_imaginary_unit {
                    Formula::Constant(Constant::ImaginaryUnit)
                } else {
                    spelt.raised(Rational::ratio(1, index).into())
                };
                let rate = |tower: &mut Self, itself: &Fraction| {
                    Ok(itself.scaled(&Rational::ratio(1, index)) * tower.invert(radicand)?)
                };
                let kind = Kind::Root { radicand: radicand.clone(), index, spelt };
                let units = (&exponent * Rational::from(index)).to_i64();
                if let Some((value, units)) = self.replacement(&formula, &kind)?.zip(units) {
                    return self.rational_power(&value, &units.into());
                }
                self.adjoin(kind, formula, key, radicand, rate)?
            }
        };
        let units = exponent * Rational::from(self.relation(var).map_or(1, |(index, _)| *index));
        match units.to_i64() {
            Some(units) => Ok(Fraction::monomial(Monomial::ONE.with(var, units))),
            None => self.refine(var, &units.denominator()),
        }
    }

    /// Adjoins a root of a·tᵏ + b, for k = 2 or 3, and notes its factor.
    pub fn split_binomial(&mut self, binomial: &Poly) {
        let [var] = self.generators_in(binomial)[..] else { return };
        let index = i64::from(binomial.degree_in(var));
        let by_powers = univariate::from_poly(binomial, var);
        let power = (-by_powers.constant_term()).over(&by_powers.leading_coefficient());
        let root = power.and_then(|power| match index {
            2 => self.any_square_root(&power).ok(),
            3 if self.looks_negative(&power) => self.root(&-power, 3).ok().map(|root| -root),
            3 => self.root(&power, 3).ok(),
            _ => None,
        });
        root.into_iter().for_each(|root| self.spelling.note_sum(&(Fraction::variable(var) - root)));
    }

    /// Some square root, with all square factors taken out of the radical.
    pub fn any_square_root(&mut self, value: &Fraction) -> Built<Fraction> {
        let (number, factors) = value.factors();
        let (mut outside, mut inside) = (Fraction::one(), Fraction::from(number));
        for (factor, power) in factors {
            let factor = Fraction::from(factor);
            outside = outside * factor.signed_power(power.div_euclid(2)).unwrap_or_else(Fraction::one);
            inside = inside * factor.power(power.rem_euclid(2) as u64);
        }
        let root = self.root(&inside, 2)?;
        Ok(self.normal(outside * root))
    }
}
