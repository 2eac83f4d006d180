//! Printed formulas in complex floating point, as a judge that shares nothing with rns.

use std::f64::consts::PI;

use num_complex::Complex64 as Complex;

const I: Complex = Complex::I;
const EULER: f64 = 0.577_215_664_901_532_9;

/// `None` if the text holds something that is not known here. The parameters are `a` and `b`.
pub fn value(text: &str, x: f64) -> Option<Complex> {
    let text = text.replace(' ', "");
    let mut reader = Reader { rest: &text, x };
    reader.sum().filter(|_| reader.rest.is_empty())
}

struct Reader<'a> {
    rest: &'a str,
    x: f64,
}

impl<'a> Reader<'a> {
    fn eats(&mut self, symbol: char) -> bool {
        self.rest.strip_prefix(symbol).inspect(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<Complex> {
        let mut sum = self.product()?;
        while self.eats('+') || self.rest.starts_with('-') {
            sum += self.product()?;
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Complex> {
        let mut product = self.power()?;
        loop {
            match () {
                () if self.eats('*') => product *= self.power()?,
                () if self.eats('/') => product /= self.power()?,
                () => return Some(product),
            }
        }
    }

    fn power(&mut self) -> Option<Complex> {
        if self.eats('-') {
            return Some(-self.power()?);
        }
        let base = self.atom()?;
        let Some(exponent) = self.eats('^').then(|| self.power()) else { return Some(base) };
        Some(match exponent? {
            whole if whole.im == 0.0 && whole.re.fract() == 0.0 => base.powi(whole.re as i32),
            exponent => (log(base) * exponent).exp(),
        })
    }

    fn atom(&mut self) -> Option<Complex> {
        let end = self.rest.find(|it: char| !it.is_alphanumeric()).unwrap_or(self.rest.len());
        let word: &'a str = &self.rest[..end];
        self.rest = &self.rest[end..];
        if self.eats('(') {
            let argument = self.sum().filter(|_| self.eats(')'))?;
            return function(word, argument);
        }
        Some(match word {
            "I" => I,
            "x" => self.x.into(),
            "pi" => PI.into(),
            "a" => 1.37.into(),
            "b" => 0.83.into(),
            digits => digits.parse::<f64>().ok()?.into(),
        })
    }
}

/// Rounding must not carry a negative number to the lower side of the cut.
fn log(z: Complex) -> Complex {
    if z.im.abs() < 1e-12 * z.re.abs() { Complex::new(z.re, 0.0).ln() } else { z.ln() }
}

/// Σ wᵏ·weight(k)/k!.
fn series(w: Complex, weight: impl Fn(f64) -> f64) -> Option<Complex> {
    let terms = (0..90).scan(Complex::ONE, |power, k| {
        let term = *power * weight(k.into());
        *power *= w / f64::from(k + 1);
        Some(term)
    });
    (w.norm() < 9.0).then(|| terms.sum())
}

fn function(name: &str, z: Complex) -> Option<Complex> {
    let sqrt = |z: Complex| (log(z) / 2.0).exp();
    let entire_ei = |z: Complex| series(z, |k| if k == 0.0 { 0.0 } else { 1.0 / k });
    Some(match name {
        "" => z,
        "exp" => z.exp(),
        "log" => log(z),
        "sqrt" => sqrt(z),
        "sin" => z.sin(),
        "cos" => z.cos(),
        "tan" => z.tan(),
        "cot" => z.tan().inv(),
        "sec" => z.cos().inv(),
        "sinh" => z.sinh(),
        "cosh" => z.cosh(),
        "tanh" => z.tanh(),
        "coth" => z.tanh().inv(),
        "atanh" => (log(1.0 + z) - log(1.0 - z)) / 2.0,
        "acoth" => function("atanh", z.inv())?,
        "atan" => -I * function("atanh", I * z)?,
        "asinh" => log(z + sqrt(z * z + 1.0)),
        "asin" => -I * function("asinh", I * z)?,
        "acos" => PI / 2.0 - function("asin", z)?,
        "acosh" => log(z + sqrt(z - 1.0) * sqrt(z + 1.0)),
        "acot" | "asec" | "acsc" | "asech" | "acsch" => {
            let inverses = [("acot", "atan"), ("asec", "acos"), ("acsc", "asin"), ("asech", "acosh")];
            function(inverses.iter().find(|it| it.0 == name).map_or("asinh", |it| it.1), z.inv())?
        }
        "csc" => z.sin().inv(),
        "Abs" | "abs" => z.norm().into(),
        "sign" => z.re.signum().into(),
        "erf" => series(-z * z, |k| 2.0 / (2.0 * k + 1.0))? * z / PI.sqrt(),
        "erfc" => 1.0 - function("erf", z)?,
        "Ei" => entire_ei(z)? + (log(z) - log(z.inv())) / 2.0 + EULER,
        "Si" => (entire_ei(I * z)? - entire_ei(-I * z)?) / (2.0 * I),
        _ => return None,
    })
}
