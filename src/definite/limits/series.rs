//! Sums of constants times scales, with bounds on what is left out.
//!
//! The terms have no order, as two powers with parameters need not be comparable.

use std::cmp::Ordering;

use super::scale::Scale;
use crate::algebra::{Fraction, Rational, Ring};
use crate::budget;
use crate::definite::constants::Constants;
use crate::definite::doubt::{Doubt, Found, unknown};

pub type Term = (Scale, Fraction);

/// Where all values close to the point lie. No number of terms could show that, and a cut depends on it.
#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Real,
    Imaginary,
    Unknown,
}

#[derive(Clone)]
pub struct Series {
    pub terms: Vec<Term>,
    /// What is left out is at most a constant times the sum of these, none of which oscillates.
    pub errors: Vec<Scale>,
    pub axis: Axis,
}

/// coefficient·scale·(1 + rest), where the rest tends to 0.
pub struct Leading {
    pub scale: Scale,
    pub coefficient: Fraction,
    pub rest: Series,
}

/// A series by the trend of its terms.
pub struct Parted {
    /// Those that oscillate without fading, or grow.
    pub lasting: Vec<Term>,
    pub constant: Fraction,
    /// With all the errors.
    pub fading: Series,
}

impl Axis {
    pub fn times(self, other: Axis) -> Axis {
        match (self, other) {
            (Axis::Unknown, _) | (_, Axis::Unknown) => Axis::Unknown,
            _ if self == other => Axis::Real,
            _ => Axis::Imaginary,
        }
    }

    pub fn real_if(is_real: bool) -> Axis {
        if is_real { Axis::Real } else { Axis::Unknown }
    }
}

impl Series {
    pub fn real(terms: Vec<Term>) -> Series {
        Series { terms, errors: Vec::new(), axis: Axis::Real }
    }

    pub fn term(scale: Scale, coefficient: Fraction, constants: &mut Constants<'_, '_>) -> Series {
        let axis = match constants.parts(&coefficient) {
            _ if scale.oscillates() => Axis::Unknown,
            Some([_, imaginary]) if imaginary.is_zero() => Axis::Real,
            Some([real, _]) if real.is_zero() => Axis::Imaginary,
            _ => Axis::Unknown,
        };
        Series {
            axis,
            ..Series::real(Vec::from_iter((!coefficient.is_zero()).then_some((scale, coefficient))))
        }
    }

    pub fn bounded(axis: Axis) -> Series {
        Series { terms: Vec::new(), errors: vec![Scale::default()], axis }
    }

    pub fn on(self, axis: Axis) -> Series {
        Series { axis, ..self }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.errors.is_empty()
    }

    /// Bounds on all of it.
    pub fn sizes(&self) -> impl Iterator<Item = Scale> {
        self.terms.iter().map(|(scale, _)| scale.size()).chain(self.errors.iter().cloned())
    }

    /// With only the errors that no other covers, and no terms yet.
    fn within(errors: impl IntoIterator<Item = Scale>, axis: Axis, constants: &Constants<'_, '_>) -> Series {
        let mut series = Series { axis, ..Series::real(Vec::new()) };
        for error in errors {
            if !series.covers(&error, constants) {
                series.errors.retain(|known| !is_within(known, &error, constants));
                series.errors.push(error);
            }
        }
        series
    }

    fn covers(&self, scale: &Scale, constants: &Constants<'_, '_>) -> bool {
        self.errors.iter().any(|error| is_within(scale, error, constants))
    }

    fn take(&mut self, scale: Scale, coefficient: impl FnOnce() -> Fraction, constants: &Constants<'_, '_>) {
        budget::spend(4 + self.terms.len() / 4);
        match self.terms.iter().position(|(known, _)| *known == scale) {
            Some(at) => {
                self.terms[at].1.absorb(coefficient());
                if self.terms[at].1.is_zero() {
                    self.terms.remove(at);
                }
            }
            None if self.covers(&scale, constants) => {}
            None => self.terms.extend(Some((scale, coefficient())).filter(|(_, it)| !it.is_zero())),
        }
    }

    pub fn plus(&self, other: &Series, constants: &Constants<'_, '_>) -> Series {
        let axis = match (self.axis, other.axis) {
            (_, axis) if self.is_zero() => axis,
            (axis, same) if axis == same || other.is_zero() => axis,
            _ => Axis::Unknown,
        };
        let mut sum = Series::within(self.errors.iter().chain(&other.errors).cloned(), axis, constants);
        for (scale, coefficient) in self.terms.iter().chain(&other.terms) {
            sum.take(scale.clone(), || coefficient.clone(), constants);
        }
        sum
    }

    pub fn times(&self, other: &Series, constants: &Constants<'_, '_>) -> Series {
        let spread = |a: &Series, b: &Series| {
            Vec::from_iter(a.errors.iter().flat_map(|error| b.sizes().map(|it| it.times(error))))
        };
        let errors = [spread(self, other), spread(other, self)].concat();
        let mut product = Series::within(errors, self.axis.times(other.axis), constants);
        for (a, b) in self.terms.iter().flat_map(|a| other.terms.iter().map(move |b| (a, b))) {
            product.take(a.0.times(&b.0), || constants.times(&a.1, &b.1), constants);
        }
        product
    }

    /// The power series with these first coefficients, at a series that tends to 0.
    pub fn into_power_series(self, coefficients: Vec<Fraction>, constants: &Constants<'_, '_>) -> Series {
        let sum = coefficients.into_iter().rfold(Series::bounded(Axis::Unknown), |later, coefficient| {
            later
                .times(&self, constants)
                .plus(&Series::real(vec![(Scale::default(), coefficient)]), constants)
        });
        sum.on(Axis::Unknown)
    }

    /// The real part, or the imaginary one.
    pub fn part(&self, is_imaginary: bool, constants: &mut Constants<'_, '_>) -> Found<Series> {
        if self.axis == if is_imaginary { Axis::Real } else { Axis::Imaginary } {
            return Ok(Series::real(Vec::new()));
        }
        let (unit, half) = (constants.unit()?, Rational::ratio(1, 2));
        let mut part = Series { errors: self.errors.clone(), ..Series::real(Vec::new()) };
        for (scale, coefficient) in &self.terms {
            let [real, imaginary] = constants.split(coefficient)?;
            let (along, across) = if is_imaginary { (imaginary, -real) } else { (real, imaginary) };
            let across = constants.times(&across, &unit);
            part.take(scale.clone(), || (&along + &across).scaled(&half), constants);
            part.take(scale.conjugate(), || (along - across).scaled(&half), constants);
        }
        Ok(part)
    }

    pub fn parted(&self, constants: &mut Constants<'_, '_>) -> Found<Parted> {
        let fading = Series { terms: Vec::new(), ..self.clone() };
        let mut parted = Parted { lasting: Vec::new(), constant: Fraction::zero(), fading };
        for (scale, coefficient) in self.terms.iter().cloned() {
            match scale.trend(constants)? {
                Ordering::Less => parted.fading.terms.push((scale, coefficient)),
                Ordering::Equal if !scale.oscillates() => parted.constant.absorb(coefficient),
                _ if constants.is_zero(&coefficient)? => {}
                _ => parted.lasting.push((scale, coefficient)),
            }
        }
        Ok(parted)
    }

    pub fn has_fading_errors(&self, constants: &Constants<'_, '_>) -> bool {
        self.errors.iter().all(|error| error.known_trend(constants) == Some(Ordering::Less))
    }

    /// The terms of the greatest size, none of which is zero, and all the rest, which is of a lower order.
    pub fn dominant(&self, constants: &mut Constants<'_, '_>) -> Found<(Vec<Term>, Series)> {
        let mut rest = self.clone();
        loop {
            let is_outgrown = |(scale, _): &Term| {
                rest.terms
                    .iter()
                    .any(|(other, _)| scale.over(other).known_trend(constants) == Some(Ordering::Less))
            };
            let (open, outgrown): (Vec<_>, Vec<_>) =
                rest.terms.iter().cloned().partition(|it| !is_outgrown(it));
            rest.terms = outgrown;
            let mut top: Vec<Term> = Vec::new();
            for term in open {
                match top
                    .first()
                    .map_or(Ok(Ordering::Equal), |(first, _)| term.0.over(first).trend(constants))?
                {
                    Ordering::Less => rest.terms.push(term),
                    Ordering::Equal => top.push(term),
                    Ordering::Greater => rest.terms.extend(std::mem::replace(&mut top, vec![term])),
                }
            }
            let is_clear = |(scale, _): &Term| {
                rest.errors
                    .iter()
                    .all(|error| error.over(scale).known_trend(constants) == Some(Ordering::Less))
            };
            match top.first() {
                Some(first) if is_clear(first) => {}
                None if rest.is_zero() => return Ok((top, rest)),
                _ => return Err(Doubt::Short),
            }
            let mut kept = Vec::new();
            for term in top {
                if !constants.is_zero(&term.1)? {
                    kept.push(term);
                }
            }
            if !kept.is_empty() {
                return Ok((kept, rest));
            }
        }
    }

    pub fn leading(&self, constants: &mut Constants<'_, '_>) -> Found<Leading> {
        match self.dominant(constants)? {
            (mut top, rest) if top.len() == 1 => {
                let (scale, coefficient) = top.swap_remove(0);
                let reciprocal = (Scale::default().over(&scale), constants.inverse(&coefficient)?);
                Ok(Leading {
                    rest: rest.times(&Series::real(vec![reciprocal]), constants),
                    scale,
                    coefficient,
                })
            }
            (top, _) if top.is_empty() => Err(Doubt::Undefined("division by zero".into())),
            _ => unknown("a function oscillates, and no limit is known for a function of it"),
        }
    }

    /// That of a real series, close to the point.
    pub fn sign(&self, constants: &mut Constants<'_, '_>) -> Found<Ordering> {
        match &self.dominant(constants)?.0[..] {
            [] => Ok(Ordering::Equal),
            [(scale, coefficient)] if !scale.oscillates() => constants.sign(coefficient),
            _ => unknown("a function oscillates, and its sign is not known"),
        }
    }
}

fn is_within(scale: &Scale, bound: &Scale, constants: &Constants<'_, '_>) -> bool {
    scale.over(bound).known_trend(constants).is_some_and(Ordering::is_le)
}
