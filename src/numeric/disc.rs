//! Balls in hardware floating point, for the elementary functions and their best known integrals.
//!
//! Arb's code alone overflows the processor's cache, and would add a third to the time of a typical integral. So
//! these go first, and Arb gets what they leave in doubt. They trust the system's functions to a few units in the
//! last place.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use num_complex::Complex64 as Complex;

use super::enclosure::{Enclosure, Precision};
use crate::algebra::Rational;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
const ROUNDING: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub struct Disc {
    centre: Complex,
    radius: f64,
    /// Whether it holds only its real points, so that it can lie on a branch cut.
    is_real: bool,
}

const UNKNOWN: Disc = Disc { centre: Complex::ZERO, radius: f64::INFINITY, is_real: false };
const ONE: Disc = Disc { centre: Complex::ONE, radius: 0.0, is_real: true };
const HALF: Disc = Disc { centre: Complex::new(0.5, 0.0), ..ONE };

/// Between 1 and √2 times the absolute value, and cheaper.
fn at_most(z: Complex) -> f64 {
    z.l1_norm()
}

impl Disc {
    /// Widened for the rounding of the centre and of the radius, and for underflow.
    fn around(centre: Complex, radius: f64, is_real: bool) -> Disc {
        Disc {
            centre,
            radius: radius * (1.0 + ROUNDING) + at_most(centre) * ROUNDING + f64::MIN_POSITIVE,
            is_real,
        }
    }

    fn exactly(number: f64) -> Disc {
        Disc { centre: number.into(), ..ONE }
    }

    /// No point is nearer to zero.
    fn least(self) -> f64 {
        let size = if self.is_real { self.centre.re.abs() } else { self.centre.norm() };
        size * (1.0 - ROUNDING) - self.radius
    }

    fn negated(self) -> Disc {
        Disc { centre: -self.centre, ..self }
    }

    fn inverse(self) -> Disc {
        let inverse = if self.is_real { self.centre.re.recip().into() } else { self.centre.finv() };
        if self.least() > 0.0 {
            Disc::around(inverse, self.radius * at_most(inverse) / self.least(), self.is_real)
        } else {
            UNKNOWN
        }
    }

    fn exp(self) -> Disc {
        let value = if self.is_real { self.centre.re.exp().into() } else { self.centre.exp() };
        if self.radius < 1.0 {
            Disc::around(value, 2.0 * self.radius * at_most(value), self.is_real)
        } else {
            UNKNOWN
        }
    }

    fn log(self) -> Disc {
        let Complex { re, im } = self.centre;
        let meets_cut = !self.is_real && re < 0.0 && im.abs() <= self.radius;
        match self.least() {
            least if least > 0.0 && self.is_real => {
                let value = Complex::new(re.abs().ln(), if re < 0.0 { PI } else { 0.0 });
                Disc::around(value, self.radius / least, re > 0.0)
            }
            least if least > 0.0 && !meets_cut => {
                Disc::around(self.centre.ln(), self.radius / least + ROUNDING, false)
            }
            _ => UNKNOWN,
        }
    }

    /// For a function whose slope on the real line is at most 1.
    fn gently(self, function: fn(f64) -> f64) -> Disc {
        if self.is_real { Disc::around(function(self.centre.re).into(), self.radius, true) } else { UNKNOWN }
    }

    fn sin(self) -> Disc {
        self.gently(f64::sin)
    }

    fn cos(self) -> Disc {
        self.gently(f64::cos)
    }

    fn sinh(self) -> Disc {
        (self.exp() + self.negated().exp().negated()) * HALF
    }

    fn cosh(self) -> Disc {
        (self.exp() + self.negated().exp()) * HALF
    }

    fn atanh(self) -> Disc {
        ((ONE + self).log() + (ONE + self.negated()).log().negated()) * HALF
    }

    fn sqrt(self) -> Disc {
        (self.log() * HALF).exp()
    }

    fn asinh(self) -> Disc {
        self.gently(f64::asinh)
    }

    fn acosh(self) -> Disc {
        (self + (self + ONE.negated()).sqrt() * (self + ONE).sqrt()).log()
    }

    fn asin(self) -> Disc {
        let cosine = (ONE + (self * self).negated()).sqrt();
        match cosine.is_real {
            true => (self * cosine.inverse()).gently(f64::atan),
            false => (Disc::imaginary_unit() * self + cosine).log() * Disc::imaginary_unit().negated(),
        }
    }

    fn acos(self) -> Disc {
        Disc::pi(0) * HALF + self.asin().negated()
    }

    /// Σ signʲ·wᵏ/(k!·(degree·k + offset)) over k = first + j·step, for a real w: a part of exp, integrated.
    fn series(self, (first, step, sign): (u32, u32, f64), degree: f64, offset: f64) -> Disc {
        const LARGEST: f64 = 12.0;
        let (w, size) = (self.centre.re, self.centre.re.abs() + self.radius);
        if !self.is_real || size > LARGEST || size.is_nan() {
            return UNKNOWN;
        }
        let (mut sum, mut power, mut factor, mut scale) = (0.0, 1.0, 1.0, 0.0);
        for k in 0.. {
            if k >= first && (k - first) % step == 0 {
                sum += factor * power / (degree * f64::from(k) + offset);
                (factor, scale) = (factor * sign, scale + power.abs());
            }
            // From here on each term is at most half the one before.
            if k > first && f64::from(k) > 2.0 * size && power.abs() <= scale * f64::EPSILON {
                break;
            }
            power *= w / f64::from(k + 1);
        }
        // The k-th term has had 2·k roundings, and is divided by about k. The slope in w is below exp(|w|).
        Disc::around(sum.into(), 4.0 * ROUNDING * scale + self.radius * size.exp(), true)
    }

    /// Of exp(sign·z²), times 2/√π.
    fn error_function(self, sign: f64) -> Disc {
        let factor = Disc::around(FRAC_2_SQRT_PI.into(), 0.0, true);
        (self * self * Disc::exactly(sign)).series((0, 1, 1.0), 2.0, 1.0) * self * factor
    }

    /// Of the cosine of π·z²/2 if `first` is 0, and of its sine if it is 1.
    fn fresnel(self, first: u32) -> Disc {
        (self * self * Disc::pi(0) * HALF).series((first, 2, -1.0), 2.0, 1.0) * self
    }

    /// γ plus a logarithm, as in Ei, Ci and Chi.
    fn with_gamma(self) -> Disc {
        Disc::around(EULER_GAMMA.into(), 0.0, true) + self
    }
}

impl std::ops::Add for Disc {
    type Output = Disc;
    fn add(self, other: Disc) -> Disc {
        Disc::around(self.centre + other.centre, self.radius + other.radius, self.is_real && other.is_real)
    }
}

impl std::ops::Mul for Disc {
    type Output = Disc;
    fn mul(self, other: Disc) -> Disc {
        let radius =
            self.radius * (at_most(other.centre) + other.radius) + other.radius * at_most(self.centre);
        Disc::around(self.centre * other.centre, radius, self.is_real && other.is_real)
    }
}

impl Enclosure for Disc {
    type Function = fn(Disc) -> Disc;

    fn function(name: &str, arity: usize) -> Option<Self::Function> {
        Some(match name {
            _ if arity != 1 => return None,
            "exp" => Disc::exp,
            "log" => Disc::log,
            "sqrt" => Disc::sqrt,
            "sin" => Disc::sin,
            "cos" => Disc::cos,
            "tan" => |z| z.sin() * z.cos().inverse(),
            "cot" => |z| z.cos() * z.sin().inverse(),
            "sec" => |z| z.cos().inverse(),
            "csc" => |z| z.sin().inverse(),
            "sinh" => Disc::sinh,
            "cosh" => Disc::cosh,
            "tanh" => |z| z.gently(f64::tanh),
            "coth" => |z| z.gently(f64::tanh).inverse(),
            "sech" => |z| z.cosh().inverse(),
            "csch" => |z| z.sinh().inverse(),
            "atan" => |z| z.gently(f64::atan),
            "acot" => |z| z.inverse().gently(f64::atan),
            "atanh" => Disc::atanh,
            "acoth" => |z| z.inverse().atanh(),
            "asin" => Disc::asin,
            "acos" => Disc::acos,
            "asinh" => Disc::asinh,
            "acosh" => Disc::acosh,
            "asec" => |z| z.inverse().acos(),
            "acsc" => |z| z.inverse().asin(),
            "asech" => |z| z.inverse().acosh(),
            "acsch" => |z| z.inverse().asinh(),
            "abs" => |z| z.gently(f64::abs),
            "erf" => |z| z.error_function(-1.0),
            "erfc" => |z| ONE + z.error_function(-1.0).negated(),
            "erfi" => |z| z.error_function(1.0),
            "fresnelc" => |z| z.fresnel(0),
            "fresnels" => |z| z.fresnel(1),
            "Si" => |z| z.series((1, 2, -1.0), 1.0, 0.0),
            "Shi" => |z| z.series((1, 2, 1.0), 1.0, 0.0),
            "Ci" => |z| z.log().with_gamma() + z.series((2, 2, -1.0), 1.0, 0.0).negated(),
            "Chi" => |z| z.log().with_gamma() + z.series((2, 2, 1.0), 1.0, 0.0),
            "Ei" => |z| ((z * z).log() * HALF).with_gamma() + z.series((1, 1, 1.0), 1.0, 0.0),
            _ => return None,
        })
    }

    fn call(function: Self::Function, arguments: &[&Self], _: Precision) -> Self {
        function(*arguments[0])
    }

    /// For a mantissa of at most 53 bits, and a small exponent.
    fn dyadic(mantissa: i64, exponent: i64) -> Self {
        Disc::exactly(mantissa as f64 * 2_f64.powi(exponent as i32))
    }

    fn rational(number: &Rational, _: Precision) -> Self {
        if let Some(small) = number.to_i64().and_then(|it| i32::try_from(it).ok()) {
            return Disc::exactly(small.into());
        }
        match number.numerator().to_i64().zip(number.denominator().to_i64()) {
            Some((above, below)) => Disc::around((above as f64 / below as f64).into(), 0.0, true),
            None => UNKNOWN,
        }
    }

    fn pi(_: Precision) -> Self {
        Disc::around(PI.into(), 0.0, true)
    }

    fn imaginary_unit() -> Self {
        Disc { centre: Complex::I, radius: 0.0, is_real: false }
    }

    fn plus(&self, other: &Self, _: Precision) -> Self {
        *self + *other
    }

    fn minus(&self, other: &Self, _: Precision) -> Self {
        *self + other.negated()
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
        (self.log() * *exponent).exp()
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
            && at_most(self.centre) + self.radius <= other.least() * 2_f64.powi(bits as i32)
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
