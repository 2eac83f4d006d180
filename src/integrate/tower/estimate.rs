//! Rough numerical values. They choose between formulas that are both right, such as atan and atanh, or
//! log(x − 1) and log(1 − x), so that the answer is real where the integrand is.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::{Kind, Tower};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Var};
use crate::integrate::Gives;
use crate::notation::{Formula, Names};
use crate::numeric;

/// Values of the variable, the most natural first: far to the right, unless the integrand may oscillate.
const FAR: [f64; 4] = [10_007.3, 97.0, 7.1, 2.3];
const NEAR: [f64; 8] = [0.43, 0.011, 1.3, -0.43, -0.011, -2.3, -97.0, 3.7];

/// Ways to give the parameters values, the most typical first.
#[derive(Clone, Copy)]
enum Sizes {
    /// Earlier letters are larger, so that a² − b² counts as positive.
    Falling,
    /// The same below 1, as for an eccentricity.
    Small,
    Rising,
    /// As if at random, between 1/4 and 9/4 in size. A root of a negative constant then has no value.
    Scattered {
        seed: u32,
        has_signs: bool,
    },
}

const SIZES: [Sizes; 3] = [Sizes::Falling, Sizes::Small, Sizes::Rising];

/// Between 0 and 1.
fn scattered(seed: impl Hash) -> f64 {
    let mixed = FxBuildHasher
        .hash_one(FxBuildHasher.hash_one(seed).rotate_left(29))
        .wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed >> 11) as f64 / (1_u64 << 53) as f64
}

impl Sizes {
    fn of(self, parameter: &str) -> f64 {
        let falling =
            1.0 + 0.5_f64.powi(parameter.bytes().next().map_or(0, |letter| i32::from(letter % 32)) - 1);
        match self {
            Sizes::Falling => falling,
            Sizes::Small => falling / 3.0,
            Sizes::Rising => 1.0 / (falling - 0.9),
            Sizes::Scattered { seed, has_signs } => {
                let is_negative = has_signs && scattered((parameter, seed)) < 0.5;
                (0.25 + 2.0 * scattered((seed, parameter))) * if is_negative { -1.0 } else { 1.0 }
            }
        }
    }
}

impl Tower<'_> {
    /// Whether a constant is negative for typical values of the parameters.
    pub fn looks_negative(&self, constant: &Fraction) -> bool {
        self.estimate(constant, NEAR[0]) < 0.0
    }

    /// The same for some positive values.
    pub fn may_look_negative(&self, constant: &Fraction) -> bool {
        SIZES.into_iter().any(|sizes| self.at(constant, NEAR[0], sizes) < 0.0)
    }

    /// The first under which the roots of constants are real.
    fn sizes(&self) -> Sizes {
        let radicands = || {
            (0..self.len())
                .filter(|&var| matches!(self.kind(var), Kind::Root { .. }) && !self.is_generator(var))
        };
        let are_real =
            |sizes: &Sizes| radicands().all(|var| self.at(&self.arguments(var)[0], NEAR[0], *sizes) > 0.0);
        SIZES.into_iter().find(are_real).unwrap_or(Sizes::Falling)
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
        let may_oscillate = |var: Var| match self.kind(var) {
            Kind::Call { name, .. } => {
                !self.is_inverse(var) && self.functions.giving(name, Gives::Under("exp")).is_none()
            }
            kind => matches!(kind, Kind::Tangent { .. }),
        };
        let may_oscillate = (0..self.len()).any(|var| self.is_generator(var) && may_oscillate(var));
        // An exponential would overflow further out.
        let far = if self.exponents().any(|(var, _)| self.is_generator(var)) { &FAR[2..] } else { &FAR };
        let samples = if may_oscillate { [&NEAR, far] } else { [far, &NEAR] }.concat();
        let is_real = |x: &f64| (0..self.len()).all(|var| !self.is_generator(var) || is_real_at(var, *x));
        let divisors = || self.spelling.divisors.iter().filter(|it| !self.is_constant(it));
        let real = || samples.iter().copied().filter(is_real);
        real()
            .find(|&x| divisors().all(|it| self.estimate(it, x) > 0.0))
            .or_else(|| real().next())
            .unwrap_or(samples[0])
    }

    pub fn estimate(&self, value: &Fraction, x: f64) -> f64 {
        self.at(value, x, self.sizes())
    }

    /// The absolute value of a constant that may be complex.
    pub fn modulus(&self, constant: &Fraction) -> f64 {
        self.formula_at(&Formula::call("abs", [self.fraction(constant)]), NEAR[0], Sizes::Falling)
    }

    /// Values all over the line, for many positive parameters. The samples are the same for every element.
    pub fn survey(&self, value: &Fraction) -> Vec<f64> {
        self.samples(value, false)
    }

    pub fn survey_of_all_signs(&self, value: &Fraction) -> Vec<f64> {
        self.samples(value, true)
    }

    fn samples(&self, value: &Fraction, has_signs: bool) -> Vec<f64> {
        const PARAMETERS: u32 = 32;
        const POINTS: u32 = 12;
        let count = if self.is_constant(value) { 1 } else { POINTS };
        let at = |seed: u32, point: u32| {
            let x = 1.5 * (std::f64::consts::PI * (scattered((seed, point)) - 0.5)).tan();
            std::iter::repeat_n(
                self.at(value, x, Sizes::Scattered { seed, has_signs }),
                (POINTS / count) as usize,
            )
        };
        (0..PARAMETERS).flat_map(|seed| (0..count).flat_map(move |point| at(seed, point))).collect()
    }

    /// For a value that also holds variables beyond the tower's, whose formulas are given.
    pub fn estimate_beyond<'a>(&self, value: &Fraction, x: f64, formula: impl Fn(Var) -> &'a Formula) -> f64 {
        let sizes = self.sizes();
        estimate_with(value, &|var| match var < self.len() {
            true => self.variable_at(var, x, sizes),
            false => self.formula_at(formula(var), x, sizes),
        })
    }

    fn at(&self, value: &Fraction, x: f64, sizes: Sizes) -> f64 {
        estimate_with(value, &|var| self.variable_at(var, x, sizes))
    }

    fn variable_at(&self, var: Var, x: f64, sizes: Sizes) -> f64 {
        let inner = || self.at(&self.arguments(var)[0], x, sizes);
        match (self.kind(var), self.formula(var)) {
            (Kind::Root { index, .. }, _) if matches!(sizes, Sizes::Scattered { .. }) => {
                inner().powf(1.0 / *index as f64)
            }
            (Kind::Root { index, .. }, _) => inner().abs().powf(1.0 / *index as f64),
            (Kind::RootOfPi, _) => std::f64::consts::PI.sqrt(),
            (Kind::Exp { .. }, _) => inner().exp(),
            (Kind::Abbreviation { .. }, _) => inner(),
            (Kind::Log { .. }, _) => inner().abs().ln(),
            (Kind::Tangent { .. }, _) => inner().tan(),
            (Kind::Cosine, _) => inner().cos(),
            (Kind::Symbol, Formula::Name(name)) if !self.is_generator(var) => sizes.of(name),
            (Kind::Symbol, _) => x,
            (_, formula) => Some(self.formula_at(formula, x, sizes)).filter(|it| !it.is_nan()).unwrap_or(1.0),
        }
    }

    fn formula_at(&self, formula: &Formula, x: f64, sizes: Sizes) -> f64 {
        let varies = |name: &str| self.ground.iter().any(|&var| self.formula(var).mentions(name));
        numeric::estimate(formula, |name| if varies(name) { x } else { sizes.of(name) }, self.functions)
    }
}

fn estimate_with(value: &Fraction, variable: &dyn Fn(Var) -> f64) -> f64 {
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
