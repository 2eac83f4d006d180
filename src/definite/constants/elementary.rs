//! Principal powers, logarithms and exponentials of constants, in functions of real numbers alone.

use std::cmp::Ordering;

use super::Constants;
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::budget::{self, Stop};
use crate::definite::doubt::{Doubt, Found};
use crate::integrate::Kind;
use crate::notation::{Constant, Formula, Relation};

fn half() -> Fraction {
    Rational::ratio(1, 2).into()
}

impl Constants<'_, '_> {
    /// As the tower takes it, with no identity applied.
    fn plain_call(&mut self, name: &str, argument: &Fraction) -> Found<Fraction> {
        let argument = match name {
            "log" => self.spelt(argument),
            _ => self.with_far_multiples_named(argument, name != "exp").map(|it| self.spelt(&it))?,
        };
        Ok(self.tower.element(&Formula::call(name, [argument]))?)
    }

    pub fn power(&mut self, base: &Fraction, exponent: &Fraction) -> Found<Fraction> {
        if let Some(times) = exponent.as_number().filter(|it| it.is_integer()) {
            let size = times.abs().to_i64().unwrap_or_else(|| budget::stop(Stop::Exponent));
            let base = if times.is_negative() { self.inverse(base)? } else { base.clone() };
            return Ok(self.tower.normal(base.power(size as u64)));
        }
        if base.is_one() {
            return Ok(Fraction::one());
        }
        if self.is_zero(base)? {
            let [real, _] = self.split(exponent)?;
            let is_zero = self.holds(&real, Relation::Greater)?;
            return if is_zero {
                Ok(Fraction::zero())
            } else {
                Err(Doubt::Undefined("division by zero".into()))
            };
        }
        let Some([real, imaginary]) = self.parts(base).map(|_| self.split(base)).transpose()? else {
            self.require_nonzero(base)?;
            let power = self.spelt(base).raised(self.spelt(exponent));
            return Ok(self.tower.element(&power)?);
        };
        if !self.is_real(exponent) {
            let logarithm = self.log(base)?;
            return self.exp(&self.times(exponent, &logarithm));
        }
        let may_be_zero = exponent.as_number().is_some_and(Rational::is_positive);
        let relation = if may_be_zero { Relation::AtLeast } else { Relation::Greater };
        if imaginary.is_zero() && self.holds(&real, relation)? {
            return self.power_of_positive(&real, exponent);
        }
        let is_number = !self.tower.has_parameters(base);
        match exponent.scaled(&2.into()).as_integer() {
            Some(times) if is_number && !imaginary.is_zero() => {
                let root = self.square_root(&real, &imaginary)?;
                self.power(&root, &Fraction::integer(times))
            }
            _ => {
                let size = match imaginary.is_zero() {
                    true => self.power_of_positive(&-&real, exponent)?,
                    false => self.power_of_positive(&self.norm(&real, &imaginary), &(exponent * half()))?,
                };
                let (angle, unit) = (self.angle(&real, &imaginary)?, self.unit()?);
                let turn = self.exp(&self.times(&(angle * exponent), &unit))?;
                Ok(self.times(&size, &turn))
            }
        }
    }

    pub(super) fn norm(&self, real: &Fraction, imaginary: &Fraction) -> Fraction {
        self.tower.normal(real.power(2) + imaginary.power(2))
    }

    fn square_root(&mut self, real: &Fraction, imaginary: &Fraction) -> Found<Fraction> {
        let size = self.power_of_positive(&self.norm(real, imaginary), &half())?;
        let first = self.power_of_positive(&((size + real) * half()), &half())?;
        let (second, unit) = (self.over(&(imaginary * half()), &first)?, self.unit()?);
        Ok(first + self.times(&second, &unit))
    }

    /// A value that is not negative as a product of powers of such values, as simple as they can be.
    fn positive_factors(&self, value: &Fraction) -> Vec<(Fraction, Rational)> {
        let (number, factors) = value.factors();
        let (mut found, mut rest) = (vec![(number.abs().into(), Rational::ONE)], Fraction::one());
        let mut is_negated = number.is_negative();
        for (factor, power) in factors.into_iter().map(|(factor, power)| (Fraction::from(factor), power)) {
            match (self.known_sign(&factor), self.lone_kind(&factor)) {
                (Some(Ordering::Greater), Some(Kind::Root { radicand, index, .. })) => {
                    let inner = self.positive_factors(&radicand).into_iter();
                    found.extend(inner.map(|(it, times)| (it, times * Rational::ratio(power, index))));
                }
                (Some(Ordering::Greater), _) => found.push((factor, power.into())),
                (Some(Ordering::Less), _) => {
                    is_negated ^= power % 2 != 0;
                    found.push((-factor, power.into()));
                }
                _ => rest = rest * factor.signed_power(power).unwrap_or_else(Fraction::one),
            }
        }
        found.push((if is_negated { -rest } else { rest }, Rational::ONE));
        found.retain(|(factor, _)| !factor.is_one());
        found
    }

    fn power_of_positive(&mut self, value: &Fraction, exponent: &Fraction) -> Found<Fraction> {
        self.positive_factors(value).into_iter().try_fold(Fraction::one(), |product, (factor, times)| {
            let exponent = exponent.scaled(&times);
            let power = match self.lone_kind(&factor) {
                Some(Kind::RootOfPi) => {
                    Formula::Constant(Constant::Pi).raised(self.spelt(&(exponent * half())))
                }
                Some(Kind::Exp { base: Some(base), spelt, .. }) => {
                    let own = self.tower.element(&spelt)?;
                    base.raised(self.spelt(&self.times(&own, &exponent)))
                }
                _ => self.spelt(&factor).raised(self.spelt(&exponent)),
            };
            let power = self.tower.element(&power)?;
            Ok(self.times(&product, &power))
        })
    }

    pub fn log(&mut self, value: &Fraction) -> Found<Fraction> {
        self.require_nonzero(value)?;
        if self.parts(value).is_none() {
            return self.plain_call("log", value);
        }
        let [real, imaginary] = self.split(value)?;
        let angle = self.angle(&real, &imaginary)?;
        let size = match imaginary.is_zero() {
            true => self.log_of_positive(&if angle.is_zero() { real } else { -real })?,
            false => self.log_of_positive(&self.norm(&real, &imaginary))? * half(),
        };
        if angle.is_zero() { Ok(size) } else { self.unit().map(|unit| size + self.times(&angle, &unit)) }
    }

    fn log_of_positive(&mut self, value: &Fraction) -> Found<Fraction> {
        let mut sum = Fraction::zero();
        for (factor, times) in self.positive_factors(value) {
            let logarithm = match (factor.as_number(), self.lone_kind(&factor)) {
                (Some(number), _) => {
                    let of_prime = |(prime, power): (Rational, i64)| {
                        Ok(self.plain_call("log", &prime.into())?.scaled(&power.into()))
                    };
                    Fraction::sum(number.prime_powers().into_iter().map(of_prime).collect::<Found<Vec<_>>>()?)
                }
                (_, Some(Kind::Exp { exponent, .. })) => exponent,
                (_, Some(Kind::RootOfPi)) => self.plain_call("log", &factor.power(2))? * half(),
                _ => self.plain_call("log", &factor)?,
            };
            sum.absorb(logarithm.scaled(&times));
        }
        Ok(sum)
    }

    /// That of a number other than 0, above −π and at most π.
    fn angle(&mut self, real: &Fraction, imaginary: &Fraction) -> Found<Fraction> {
        if imaginary.is_zero() {
            return if self.sign(real)?.is_lt() { self.pi() } else { Ok(Fraction::zero()) };
        }
        let tangent =
            |it: &mut Self, above, below| it.over(above, below).and_then(|ratio| it.call("atan", &[ratio]));
        let side = self.known_sign(real);
        if side == Some(Ordering::Greater) {
            return tangent(self, imaginary, real);
        }
        let turn = self.pi()?.scaled(&i64::from(self.sign(imaginary)? as i8).into());
        match side {
            Some(Ordering::Less) => Ok(turn + tangent(self, imaginary, real)?),
            _ => Ok(turn * half() - tangent(self, real, imaginary)?),
        }
    }

    pub fn exp(&mut self, value: &Fraction) -> Found<Fraction> {
        let Some([real, imaginary]) = self.parts(value) else { return self.plain_call("exp", value) };
        let size = if real.is_zero() { Fraction::one() } else { self.plain_call("exp", &real)? };
        if imaginary.is_zero() {
            return Ok(size);
        }
        // The tower knows the values at multiples of π/12 only where they stand alone.
        let pi = self.pi()?;
        let multiple = imaginary.as_poly().map(|it| it.filter(|term| pi.top().monomials().eq([term])).into());
        let multiple = multiple.unwrap_or_else(Fraction::zero);
        let unit = self.unit()?;
        [&imaginary - &multiple, multiple].iter().filter(|it| !it.is_zero()).try_fold(
            size,
            |product, angle| {
                let (cos, sin) = (self.plain_call("cos", angle)?, self.plain_call("sin", angle)?);
                Ok(self.times(&product, &(cos + sin * &unit)))
            },
        )
    }

    /// A cosine, or a sine.
    pub(super) fn wave(&mut self, is_cosine: bool, angle: &Fraction) -> Found<Fraction> {
        let unit = self.unit()?;
        let exponent = self.times(angle, &unit);
        let forth = self.exp(&exponent)?;
        if let Some([cos, sin]) = self.is_real(angle).then(|| self.parts(&forth)).flatten() {
            return Ok(if is_cosine { cos } else { sin });
        }
        let back = self.exp(&-exponent)?;
        Ok(if is_cosine { forth + back } else { self.times(&(back - forth), &unit) } * half())
    }
}
