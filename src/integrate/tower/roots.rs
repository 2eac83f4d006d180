//! Roots, and reducing by their relations.
//!
//! Only numerators are reduced. That is enough to tell zero, and leaves denominators as they were written.

use super::{Built, Kind, Tower, Trouble, positive_ratio};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget::{self, Stop};
use crate::notation::{Constant, Formula, Names};

impl Tower<'_> {
    /// (k, r) such that the variable to the k is r.
    fn relation(&self, var: Var) -> Option<(i64, Fraction)> {
        match self.kind(var) {
            Kind::Root { radicand, index, .. } => Some((*index, radicand.clone())),
            Kind::Cosine => Some((2, Fraction::pole(&(Poly::variable(var - 1).power(2) + Poly::one()), 1))),
            _ => None,
        }
    }

    pub fn is_algebraic(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Root { .. } | Kind::Cosine)
    }

    /// With the exponent of each root in the numerator below its index.
    pub fn normal(&self, mut value: Fraction) -> Fraction {
        for var in (0..self.variables.len()).rev().filter(|&var| self.is_algebraic(var)) {
            let occurs = value.as_number().is_none() && value.top().contains(var);
            if occurs && let Some((index, radicand)) = self.relation(var) {
                value = reduced(&value, var, index, &radicand);
            }
        }
        value
    }

    /// The constant with no root in its denominator.
    pub fn rationalized(&self, constant: &Fraction) -> Fraction {
        let mut value = self.normal(constant.clone());
        for (var, (index, radicand)) in
            (0..self.variables.len()).rev().filter_map(|var| Some((var, self.relation(var)?)))
        {
            let minimal = Univariate::monomial(power_of_variable(index)) - Univariate::constant(radicand);
            let is_below = value.poles().any(|(factor, _)| factor.contains(var));
            if is_below && let Some(class) = univariate::reduce_modulo(&value, var, &minimal) {
                value = self.normal(Fraction::join(&class, &[var]));
            }
        }
        value
    }

    /// The principal value.
    pub(super) fn rational_power(&mut self, base: &Fraction, exponent: &Rational) -> Built<Fraction> {
        let small = |number: Rational| {
            number
                .to_i64()
                .filter(|number| number.abs() < 1 << 30)
                .unwrap_or_else(|| budget::stop(Stop::Exponent))
        };
        let (whole, parts) = (exponent.floor(), exponent.denominator());
        let power = base
            .signed_power(small(whole.clone()))
            .ok_or_else(|| Trouble::Undefined("division by zero".into()))?;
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
                Kind::Root { radicand: known, .. } => positive_ratio(radicand, known),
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
            .find(|&var| matches!(self.kind(var), Kind::Root { radicand: other, .. } if other == radicand));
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
        let units = exponent * Rational::from(self.relation(var).map_or(1, |(index, _)| index));
        match units.to_i64() {
            Some(units) => Ok(Fraction::monomial(Monomial::ONE.with(var, units))),
            None => self.refine(var, &units.denominator()),
        }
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

/// The value with varⁱⁿᵈᵉˣ replaced by the radicand in its numerator.
pub fn reduced(value: &Fraction, var: Var, index: i64, radicand: &Fraction) -> Fraction {
    let top = value.top();
    if top.monomials().all(|monomial| (0..index).contains(&monomial.exponent(var).into())) {
        return value.clone();
    }
    let terms = top.split(&[var]).into_terms().map(|(power, coefficient)| {
        let power = i64::from(power.exponent(0));
        let kept = Fraction::from(coefficient.shifted(&Monomial::ONE.with(var, power.rem_euclid(index))));
        kept * radicand.signed_power(power.div_euclid(index)).unwrap_or_else(Fraction::zero)
    });
    Fraction::sum(terms) * value.with_top(Poly::one())
}
