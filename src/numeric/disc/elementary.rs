//! The elementary functions on discs.

use std::f64::consts::PI;

use super::{Axis, Complex, Disc, HALF, I, ONE, ROUNDING, UNKNOWN, at_most};

pub fn function(name: &str) -> Option<fn(Disc) -> Disc> {
    Some(match name {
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
        "tanh" => Disc::tanh,
        "coth" => |z| z.tanh().inverse(),
        "sech" => |z| z.cosh().inverse(),
        "csch" => |z| z.sinh().inverse(),
        "atan" => Disc::atan,
        "acot" => |z| z.inverse().atan(),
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
        "abs" => |z| Disc::around(z.modulus().into(), z.radius, Axis::Real),
        "sign" => {
            |z| if z.is_real() && z.least() > 0.0 { Disc::exactly(z.centre.re.signum()) } else { UNKNOWN }
        }
        _ => return None,
    })
}

impl Disc {
    pub(super) fn exp(self) -> Disc {
        let (value, axis) = match self.axis {
            Axis::Real => (self.centre.re.exp().into(), Axis::Real),
            _ => (self.centre.exp(), Axis::Neither),
        };
        if self.radius < 1.0 {
            Disc::around(value, 2.0 * self.radius * at_most(value), axis)
        } else {
            UNKNOWN
        }
    }

    pub(super) fn log(self) -> Disc {
        let Complex { re, im } = self.centre;
        let meets_cut = !self.is_real() && re < 0.0 && im.abs() <= self.radius;
        match self.least() {
            least if least > 0.0 && self.is_real() => {
                let (angle, axis) = if re < 0.0 { (PI, Axis::Neither) } else { (0.0, Axis::Real) };
                Disc::around(Complex::new(re.abs().ln(), angle), self.radius / least, axis)
            }
            least if least > 0.0 && !meets_cut => {
                Disc::around(self.centre.ln(), self.radius / least + ROUNDING, Axis::Neither)
            }
            _ => UNKNOWN,
        }
    }

    pub(super) fn sqrt(self) -> Disc {
        if !(self.is_real() && self.least() > 0.0) {
            return (self.log() * HALF).exp();
        }
        let root = self.modulus().sqrt();
        let size = Disc::around(root.into(), self.radius / root, Axis::Real);
        if self.centre.re < 0.0 { I * size } else { size }
    }

    /// On the real line, by a function whose slope is at most 1 there. Elsewhere by the formula.
    fn gently(self, real: fn(f64) -> f64, formula: fn(Disc) -> Disc) -> Disc {
        match self.axis {
            Axis::Real => Disc::around(real(self.centre.re).into(), self.radius, Axis::Real),
            _ => formula(self),
        }
    }

    pub(super) fn sin(self) -> Disc {
        self.gently(f64::sin, |z| -I * (I * z).sinh())
    }

    pub(super) fn cos(self) -> Disc {
        self.gently(f64::cos, |z| (I * z).cosh())
    }

    fn sinh(self) -> Disc {
        if self.axis == Axis::Imaginary { I * (-I * self).sin() } else { (self.exp() - (-self).exp()) * HALF }
    }

    fn cosh(self) -> Disc {
        if self.axis == Axis::Imaginary { (I * self).cos() } else { (self.exp() + (-self).exp()) * HALF }
    }

    fn tanh(self) -> Disc {
        self.gently(f64::tanh, |z| z.sinh() * z.cosh().inverse())
    }

    fn atan(self) -> Disc {
        self.gently(f64::atan, |z| -I * (I * z).atanh())
    }

    fn atanh(self) -> Disc {
        match self.axis {
            Axis::Imaginary => I * (-I * self).atan(),
            _ => ((ONE + self).log() - (ONE - self).log()) * HALF,
        }
    }

    fn asinh(self) -> Disc {
        self.gently(f64::asinh, |z| I * (-I * z).asin())
    }

    fn acosh(self) -> Disc {
        (self + (self - ONE).sqrt() * (self + ONE).sqrt()).log()
    }

    fn asin(self) -> Disc {
        let cosine = (ONE - self * self).sqrt();
        match self.is_real() && cosine.is_real() {
            true => (self * cosine.inverse()).atan(),
            false => -I * (I * self + cosine).log(),
        }
    }

    fn acos(self) -> Disc {
        Disc::near(PI) * HALF - self.asin()
    }
}
