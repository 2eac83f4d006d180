//! Rough numerical values. They choose between formulas that are both right, such as atan and atanh, or
//! log(x − 1) and log(1 − x), so that the answer is real where the integrand is.

use super::{Kind, Tower};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Var};
use crate::notation::Names;

/// Values of the variable, the most typical first.
const SAMPLES: [f64; 10] = [0.43, 0.011, 2.3, 97.0, -0.43, -0.011, -2.3, -97.0, 1.3, 7.1];

impl Tower<'_> {
    /// Whether a constant is negative for typical values of the parameters.
    pub fn looks_negative(&self, constant: &Fraction) -> bool {
        self.estimate(constant, SAMPLES[0]) < 0.0
    }

    /// A value of the variable at which the integrand is real, and whether any function in it limits those.
    pub fn real_point(&self) -> (f64, bool) {
        let is_real_at = |var: Var, x: f64| match self.kind(var) {
            Kind::Log { argument: value } | Kind::Root { radicand: value, .. } => {
                self.estimate(value, x) > 0.0
            }
            Kind::Call { name, arguments, .. } if matches!(&**name, "atanh" | "acoth") => {
                (self.estimate(&arguments[0], x).abs() < 1.0) == (&**name == "atanh")
            }
            _ => true,
        };
        let generators = || (0..self.variables.len()).filter(|&var| self.is_generator(var));
        let real: Vec<f64> =
            SAMPLES.into_iter().filter(|&x| generators().all(|var| is_real_at(var, x))).collect();
        // A limit to positive values says nothing about which side of a positive root is meant.
        let is_limited = SAMPLES.iter().any(|x| *x > 0.0 && !real.contains(x));
        (real.first().copied().unwrap_or(SAMPLES[0]), is_limited && !real.is_empty())
    }

    pub fn estimate(&self, value: &Fraction, x: f64) -> f64 {
        let variable = |var: Var| match self.kind(var) {
            Kind::Root { radicand, index, .. } => self.estimate(radicand, x).abs().powf(1.0 / *index as f64),
            Kind::RootOfPi => std::f64::consts::PI.sqrt(),
            Kind::Exp { exponent, .. } => self.estimate(exponent, x).exp(),
            Kind::Log { argument } => self.estimate(argument, x).abs().ln(),
            Kind::Tangent { angle, .. } => self.estimate(angle, x).tan(),
            _ if self.is_generator(var) => x,
            // Earlier letters are larger, so that a² − b² counts as positive.
            _ => {
                1.0 + 0.5_f64.powi(
                    self.variable(var).to_string().bytes().next().map_or(0, |letter| i32::from(letter % 32))
                        - 1,
                )
            }
        };
        let term = |(monomial, number): &(Monomial, Rational)| {
            monomial.powers().map(|(var, power)| variable(var).powi(power)).product::<f64>()
                * number.estimate()
        };
        let poly = |poly: &Poly| poly.terms().iter().map(term).sum::<f64>();
        value
            .poles()
            .fold(poly(&value.top()), |quotient, (factor, order)| quotient / poly(factor).powi(order as i32))
    }
}
