//! Balls in hardware floating point, for the elementary functions and those that answers hold most often.
//!
//! Arb's code alone overflows the processor's cache, and would add a third to the time of a typical integral. So
//! these go first, and Arb gets what they leave in doubt. They trust the system's functions to a few units in the
//! last place.

mod elementary;
mod special;

use std::f64::consts::PI;

use num_complex::Complex64 as Complex;

use super::enclosure::{Enclosure, Precision};
use crate::algebra::Rational;

const ROUNDING: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub struct Disc {
    centre: Complex,
    radius: f64,
    axis: Axis,
}

/// A disc on an axis holds only the points of that axis, so that it can lie on a branch cut.
#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Real,
    Imaginary,
    Neither,
}

const UNKNOWN: Disc = Disc { centre: Complex::ZERO, radius: f64::INFINITY, axis: Axis::Neither };
const I: Disc = Disc { centre: Complex::I, radius: 0.0, axis: Axis::Imaginary };
const ONE: Disc = Disc::exactly(1.0);
const HALF: Disc = Disc::exactly(0.5);

/// Between 1 and √2 times the absolute value, and cheaper.
fn at_most(z: Complex) -> f64 {
    z.l1_norm()
}

fn power_of_two(exponent: i64) -> f64 {
    2_f64.powi(exponent as i32)
}

impl Disc {
    /// Widened for the rounding of the centre and of the radius, and for underflow.
    fn around(centre: Complex, radius: f64, axis: Axis) -> Disc {
        Disc {
            centre,
            radius: radius * (1.0 + ROUNDING) + at_most(centre) * ROUNDING + f64::MIN_POSITIVE,
            axis,
        }
    }

    const fn exactly(number: f64) -> Disc {
        Disc { centre: Complex::new(number, 0.0), radius: 0.0, axis: Axis::Real }
    }

    /// For a real number that has been rounded a few times.
    fn near(number: f64) -> Disc {
        Disc::around(number.into(), 0.0, Axis::Real)
    }

    fn is_real(self) -> bool {
        self.axis == Axis::Real
    }

    fn as_exact(self) -> Option<f64> {
        (self.is_real() && self.radius == 0.0).then_some(self.centre.re)
    }

    fn modulus(self) -> f64 {
        if self.axis == Axis::Neither { self.centre.norm() } else { at_most(self.centre) }
    }

    /// No point is nearer to zero.
    fn least(self) -> f64 {
        self.modulus() * (1.0 - ROUNDING) - self.radius
    }

    /// No point is further from zero.
    fn most(self) -> f64 {
        (self.modulus() + self.radius) * (1.0 + ROUNDING)
    }

    /// For a value that is known to be real.
    fn real_part(self) -> Disc {
        Disc { centre: self.centre.re.into(), radius: self.radius, axis: Axis::Real }
    }

    fn inverse(self) -> Disc {
        let inverse = if self.is_real() { self.centre.re.recip().into() } else { self.centre.finv() };
        match self.least() {
            least if least > 0.0 => Disc::around(inverse, self.radius * at_most(inverse) / least, self.axis),
            _ => UNKNOWN,
        }
    }

    /// The real part of the centre, if the disc is small beside it.
    pub fn estimate(self) -> Option<f64> {
        (self.radius <= self.centre.re.abs() * 1e-9 && self.is_finite()).then_some(self.centre.re)
    }
}

impl std::ops::Neg for Disc {
    type Output = Disc;
    fn neg(self) -> Disc {
        Disc { centre: -self.centre, ..self }
    }
}

impl std::ops::Add for Disc {
    type Output = Disc;
    fn add(self, other: Disc) -> Disc {
        let axis = if self.axis == other.axis { self.axis } else { Axis::Neither };
        Disc::around(self.centre + other.centre, self.radius + other.radius, axis)
    }
}

impl std::ops::Sub for Disc {
    type Output = Disc;
    fn sub(self, other: Disc) -> Disc {
        self + -other
    }
}

impl std::ops::Mul for Disc {
    type Output = Disc;
    fn mul(self, other: Disc) -> Disc {
        let radius =
            self.radius * (at_most(other.centre) + other.radius) + other.radius * at_most(self.centre);
        let axis = match (self.axis, other.axis) {
            (Axis::Neither, _) | (_, Axis::Neither) => Axis::Neither,
            (ours, theirs) if ours == theirs => Axis::Real,
            _ => Axis::Imaginary,
        };
        Disc::around(self.centre * other.centre, radius, axis)
    }
}

#[derive(Clone, Copy)]
pub enum Function {
    OfOne(fn(Disc) -> Disc),
    OfSeveral(fn(&[&Disc]) -> Disc),
}

impl Enclosure for Disc {
    type Function = Function;

    fn function(name: &str, arity: usize) -> Option<Function> {
        match arity {
            1 => elementary::function(name).or_else(|| special::of_one(name)).map(Function::OfOne),
            _ => special::of_several(name, arity).map(Function::OfSeveral),
        }
    }

    fn call(function: Function, arguments: &[&Self], _: Precision) -> Self {
        match function {
            Function::OfOne(function) => function(*arguments[0]),
            Function::OfSeveral(function) => function(arguments),
        }
    }

    /// For a mantissa of at most 53 bits, and a small exponent.
    fn dyadic(mantissa: i64, exponent: i64) -> Self {
        Disc::exactly(mantissa as f64 * power_of_two(exponent))
    }

    fn rational(number: &Rational, _: Precision) -> Self {
        let small = |part: Rational| part.to_i64().filter(|it| it.unsigned_abs() < 1 << f64::MANTISSA_DIGITS);
        match small(number.numerator()).zip(small(number.denominator())) {
            Some((above, below)) if below.count_ones() == 1 => Disc::exactly(above as f64 / below as f64),
            _ => Disc::near(number.estimate()),
        }
    }

    fn pi(_: Precision) -> Self {
        Disc::near(PI)
    }

    fn imaginary_unit() -> Self {
        I
    }

    fn plus(&self, other: &Self, _: Precision) -> Self {
        *self + *other
    }

    fn minus(&self, other: &Self, _: Precision) -> Self {
        *self - *other
    }

    fn times(&self, other: &Self, _: Precision) -> Self {
        *self * *other
    }

    fn power(&self, exponent: i64, _: Precision) -> Self {
        let size = exponent.unsigned_abs();
        let base = if exponent < 0 { self.inverse() } else { *self };
        let step = |all: Disc, bit: u32| if size >> bit & 1 == 1 { all * all * base } else { all * all };
        size.checked_ilog2().map_or(ONE, |bits| (0..bits).rev().fold(base, step))
    }

    fn raised(&self, exponent: &Self, _: Precision) -> Self {
        match exponent.as_exact().map(|it| 2.0 * it).filter(|it| it.fract() == 0.0 && it.abs() < 1e9) {
            Some(halves) => self.sqrt().power(halves as i64, 0),
            None => (self.log() * *exponent).exp(),
        }
    }

    fn is_finite(&self) -> bool {
        self.centre.is_finite() && self.radius.is_finite()
    }

    fn is_nonzero(&self) -> bool {
        self.is_finite() && self.least() > 0.0
    }

    fn is_within(&self, other: &Self, bits: i64) -> bool {
        self.is_finite()
            && other.is_finite()
            && at_most(self.centre) + self.radius <= other.least() * power_of_two(bits)
    }

    fn roots(_: &[Self], _: Precision) -> Option<Vec<Self>> {
        None
    }
}

#[cfg(test)]
impl Disc {
    /// The real and the imaginary part of the centre, and the radius.
    pub fn parts(self) -> [f64; 3] {
        [self.centre.re, self.centre.im, self.radius]
    }
}
