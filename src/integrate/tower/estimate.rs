//! Rough numerical values. They choose between formulas that are both right, such as atan and atanh, or
//! log(x − 1) and log(1 − x), so that the answer is real where the integrand is.

use super::{Kind, Tower};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Var};
use crate::notation::Formula;
use crate::numeric;

/// Values of the variable, the most natural first: far to the right, unless the integrand is periodic.
const FAR: [f64; 4] = [10_007.3, 97.0, 7.1, 2.3];
const NEAR: [f64; 8] = [0.43, 0.011, 1.3, -0.43, -0.011, -2.3, -97.0, 3.7];

/// Earlier letters are larger, so that a² − b² counts as positive.
fn typical(parameter: &str) -> f64 {
    1.0 + 0.5_f64.powi(parameter.bytes().next().map_or(0, |letter| i32::from(letter % 32)) - 1)
}

impl Tower<'_> {
    /// Whether a constant is negative for typical values of the parameters.
    pub fn looks_negative(&self, constant: &Fraction) -> bool {
        self.estimate(constant, NEAR[0]) < 0.0
    }

    /// A value of the variable at which the integrand is real and, if that can be, its divisors are positive
    /// as they were written.
    pub fn natural_point(&self) -> f64 {
        let is_real_at = |var: Var, x: f64| match self.kind(var) {
            Kind::Log { argument: value } | Kind::Root { radicand: value, .. } => {
                self.estimate(value, x) > 0.0
            }
            Kind::Call { name, arguments, .. } if matches!(&**name, "atanh" | "acoth") => {
                (self.estimate(&arguments[0], x).abs() < 1.0) == (&**name == "atanh")
            }
            _ => true,
        };
        let is_periodic = self.angles().any(|(var, _)| self.is_generator(var));
        // An exponential would overflow further out.
        let far = if self.exponents().any(|(var, _)| self.is_generator(var)) { &FAR[2..] } else { &FAR };
        let samples = if is_periodic { [&NEAR, far] } else { [far, &NEAR] }.concat();
        let is_real = |x: &f64| (0..self.len()).all(|var| !self.is_generator(var) || is_real_at(var, *x));
        let divisors = || self.spelling.divisors.iter().filter(|it| !self.is_constant(it));
        let real = || samples.iter().copied().filter(is_real);
        real()
            .find(|&x| divisors().all(|it| self.estimate(it, x) > 0.0))
            .or_else(|| real().next())
            .unwrap_or(samples[0])
    }

    pub fn estimate(&self, value: &Fraction, x: f64) -> f64 {
        estimate_with(value, &|var| self.estimate_variable(var, x))
    }

    pub fn estimate_variable(&self, var: Var, x: f64) -> f64 {
        let inner = || self.estimate(&self.arguments(var)[0], x);
        match (self.kind(var), self.formula(var)) {
            (Kind::Root { index, .. }, _) => inner().abs().powf(1.0 / *index as f64),
            (Kind::RootOfPi, _) => std::f64::consts::PI.sqrt(),
            (Kind::Exp { .. }, _) => inner().exp(),
            (Kind::Log { .. }, _) => inner().abs().ln(),
            (Kind::Tangent { .. }, _) => inner().tan(),
            (Kind::Cosine, _) => inner().cos(),
            (Kind::Symbol, Formula::Name(name)) if !self.is_generator(var) => typical(name),
            (Kind::Symbol, _) => x,
            (_, formula) => Some(self.estimate_formula(formula, x)).filter(|it| !it.is_nan()).unwrap_or(1.0),
        }
    }

    pub fn estimate_formula(&self, formula: &Formula, x: f64) -> f64 {
        let varies = |name: &str| self.ground.iter().any(|&var| self.formula(var).mentions(name));
        numeric::estimate(formula, |name| if varies(name) { x } else { typical(name) }, self.functions)
    }
}

pub fn estimate_with(value: &Fraction, variable: &dyn Fn(Var) -> f64) -> f64 {
    let values: Vec<(Var, f64)> = value.variables().into_iter().map(|var| (var, variable(var))).collect();
    let term = |(monomial, number): &(Monomial, Rational)| {
        values.iter().map(|&(var, value)| value.powi(monomial.exponent(var))).product::<f64>()
            * number.estimate()
    };
    let poly = |poly: &Poly| poly.terms().iter().map(term).sum::<f64>();
    value
        .poles()
        .fold(poly(&value.top()), |quotient, (factor, order)| quotient / poly(factor).powi(order as i32))
}
