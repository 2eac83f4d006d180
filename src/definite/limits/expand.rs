//! The series of a formula: its arithmetic, powers, exponentials and logarithms.

use rustc_hash::FxHashMap;

use super::scale::Scale;
use super::series::{Axis, Leading, Parted, Series};
use crate::algebra::{Fraction, Rational, Ring};
use crate::budget;
use crate::definite::constants::Constants;
use crate::definite::doubt::{Doubt, Found, unknown};
use crate::definite::facts::{IMAGINARY_PART, REAL_PART, REMAINDER};
use crate::notation::{Formula, Operation};

/// Higher powers are expanded by the binomial series.
const HIGHEST_PRODUCT: i64 = 8;

pub struct Expander<'c, 't, 'a> {
    pub constants: &'c mut Constants<'t, 'a>,
    /// How many terms of each power series are taken.
    pub terms: usize,
    /// The declared expansions that are being read.
    pub depth: usize,
    known: FxHashMap<Formula, Series>,
}

impl<'c, 't, 'a> Expander<'c, 't, 'a> {
    pub fn new(constants: &'c mut Constants<'t, 'a>, variable: Series, terms: usize) -> Self {
        let known = FxHashMap::from_iter([(Formula::Name(constants.domain.variable.clone()), variable)]);
        Expander { constants, terms, depth: 0, known }
    }

    pub fn varies(&self, formula: &Formula) -> bool {
        formula.mentions(self.constants.domain.variable)
    }

    pub fn constant(&mut self, value: Fraction) -> Series {
        Series::term(Scale::default(), value, self.constants)
    }

    pub fn series(&mut self, formula: &Formula) -> Found<Series> {
        if let Some(known) = self.known.get(formula) {
            return Ok(known.clone());
        }
        let series = budget::recurse(|| self.new_series(formula))?;
        self.known.insert(formula.clone(), series.clone());
        Ok(series)
    }

    fn new_series(&mut self, formula: &Formula) -> Found<Series> {
        match formula {
            Formula::Call(name, only) if &**name == REMAINDER => {
                // A constant factor may be zero in the next term, and is not in the remainder.
                let varying =
                    Formula::product(only[0].factors().iter().filter(|it| self.varies(it)).cloned());
                Ok(self.series(&varying)?.times(&Series::bounded(Axis::Unknown), self.constants))
            }
            _ if !self.varies(formula) => self.constants.of(formula).map(|value| self.constant(value)),
            Formula::Sum(terms) => terms.iter().try_fold(Series::real(Vec::new()), |sum, term| {
                self.series(term).map(|it| sum.plus(&it, self.constants))
            }),
            Formula::Product(factors) => {
                let first = self.series(&factors[0])?;
                factors[1..]
                    .iter()
                    .try_fold(first, |all, it| self.series(it).map(|it| all.times(&it, self.constants)))
            }
            Formula::Power(parts) if self.varies(&parts.1) => self
                .series(&Formula::call("exp", [parts.1.clone() * Formula::call("log", [parts.0.clone()])])),
            Formula::Power(parts) => {
                let (base, exponent) = (self.series(&parts.0)?, self.constants.of(&parts.1)?);
                self.power(&base, &exponent)
            }
            Formula::Call(name, arguments) => match (&**name, &**arguments) {
                ("exp", [z]) => self.series(z).and_then(|it| self.exp(&it)),
                ("log", [z]) => self.series(z).and_then(|it| self.log(&it)),
                ("cos" | "sin", [z]) => self.series(z).and_then(|it| self.wave(&**name == "cos", &it)),
                (REAL_PART | IMAGINARY_PART, [z]) => {
                    self.series(z)?.part(&**name == IMAGINARY_PART, self.constants)
                }
                _ => self.call(name, arguments),
            },
            Formula::Operation(Operation::RootSum, _) => self.root_sum(formula),
            _ => unknown(format!("no expansion of {formula} is known")),
        }
    }

    /// With the coefficient that each k ≥ 1 gets from the one before.
    fn power_series(
        &mut self,
        at: Series,
        first: Fraction,
        next: impl Fn(&Fraction, i64) -> Fraction,
    ) -> Series {
        let mut coefficients = vec![first];
        for k in 1..self.terms {
            coefficients.push(self.constants.tower.normal(next(&coefficients[k - 1], k as i64)));
        }
        at.into_power_series(coefficients, self.constants)
    }

    pub fn power(&mut self, base: &Series, exponent: &Fraction) -> Found<Series> {
        let is_plain =
            |times: i64| times <= HIGHEST_PRODUCT || base.terms.iter().any(|(it, _)| it.oscillates());
        if let Some(times) = exponent.as_integer().filter(|&it| it >= 0 && is_plain(it)) {
            return Ok(
                (0..times).fold(self.constant(Fraction::one()), |all, _| all.times(base, self.constants))
            );
        }
        if base.is_zero() {
            return self.constants.power(&Fraction::zero(), exponent).map(|it| self.constant(it));
        }
        let leading = base.leading(self.constants)?;
        let mut factor = self.constants.power(&leading.coefficient, exponent)?;
        if exponent.as_integer().is_none() {
            let turn = self.turn_at_cut(base, &leading)?;
            let turn = self.constants.exp(&self.constants.times(&turn, exponent))?;
            factor = self.constants.times(&factor, &turn);
        }
        let scale = leading.scale.power(&self.constants.split(exponent)?, self.constants);
        let first = Series::term(scale, factor, self.constants);
        let binomial = |before: &Fraction, k| {
            (before * (exponent - Fraction::integer(k - 1))).scaled(&Rational::ratio(1, k))
        };
        // On an axis, 1 + rest is positive.
        let axis = if base.axis != Axis::Unknown && self.constants.is_real(exponent) {
            first.axis
        } else {
            Axis::Unknown
        };
        Ok(self.power_series(leading.rest, Fraction::one(), binomial).times(&first, self.constants).on(axis))
    }

    /// What the principal logarithm has beyond that of its leading coefficient: −2·π·i just below the cut, or else 0.
    fn turn_at_cut(&mut self, value: &Series, leading: &Leading) -> Found<Fraction> {
        if leading.scale.oscillates() {
            return unknown("the argument of a root or logarithm winds round 0");
        }
        let [real, imaginary] = self.constants.split(&leading.coefficient)?;
        let is_off = self.constants.known_sign(&real).is_some_and(|it| it.is_gt())
            || self.constants.sign(&imaginary)?.is_ne()
            || self.constants.sign(&real)?.is_gt();
        if is_off || value.part(true, self.constants)?.sign(self.constants)?.is_ge() {
            return Ok(Fraction::zero());
        }
        Ok((self.constants.pi()? * self.constants.unit()?).scaled(&(-2).into()))
    }

    pub fn log(&mut self, value: &Series) -> Found<Series> {
        let leading = value.leading(self.constants)?;
        let constant = self.constants.log(&leading.coefficient)? + self.turn_at_cut(value, &leading)?;
        let constant = self.constant(constant);
        let axis = Axis::real_if(value.axis == Axis::Real && constant.axis == Axis::Real);
        let mercator = |_: &Fraction, k: i64| Rational::ratio(if k % 2 == 0 { -1 } else { 1 }, k).into();
        let fading = self.power_series(leading.rest, Fraction::zero(), mercator);
        let growing = Series::real(leading.scale.logarithm());
        Ok(growing.plus(&constant, self.constants).plus(&fading, self.constants).on(axis))
    }

    fn exp(&mut self, value: &Series) -> Found<Series> {
        let Parted { lasting, constant, fading } = value.parted(self.constants)?;
        let axis = Axis::real_if(value.axis == Axis::Real);
        if !fading.has_fading_errors(self.constants) || lasting.iter().any(|(it, _)| it.oscillates()) {
            let is_bounded = value.axis == Axis::Imaginary
                || value.sizes().all(|it| it.known_trend(self.constants).is_some_and(|trend| trend.is_le()));
            return if is_bounded { Ok(Series::bounded(axis)) } else { Err(Doubt::Short) };
        }
        let mut scale = Scale::default();
        for (unit, rate) in lasting {
            scale = scale.times(&unit.exponential(self.constants.split(&rate)?));
        }
        let first = Series::real(vec![(scale, self.constants.exp(&constant)?)]);
        let rest =
            self.power_series(fading, Fraction::one(), |before, k| before.scaled(&Rational::ratio(1, k)));
        Ok(rest.times(&first, self.constants).on(axis))
    }

    /// A cosine, or a sine.
    fn wave(&mut self, is_cosine: bool, angle: &Series) -> Found<Series> {
        let (unit, half) = (self.constants.unit()?, Fraction::from(Rational::ratio(1, 2)));
        let mut sum = Series::real(Vec::new());
        for turn in [unit.clone(), -unit] {
            let weight = self.constant(if is_cosine { half.clone() } else { -&turn * &half });
            let exponent = self.constant(turn).times(angle, self.constants);
            sum = sum.plus(&self.exp(&exponent)?.times(&weight, self.constants), self.constants);
        }
        Ok(sum.on(Axis::real_if(angle.axis == Axis::Real)))
    }
}
