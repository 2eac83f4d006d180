//! The zeros of a real formula that has none in closed form, each in a ball of its own.

use super::Within;
use crate::algebra::Rational;
use crate::budget;
use crate::definite::doubt::{Found, unknown};
use crate::definite::interval::{Interval, Point};
use crate::notation::{Constant, Formula, Relation};
use crate::numeric::{self, Ball, Enclosure, Precision, Zero};

const PRECISION: Precision = 256;
const MOST_PARTS: usize = 3000;
const HALVINGS: usize = 160;
const HIGHEST_ORDER: usize = 8;
/// Where the solver is asked whether any zero lies further out.
const REACHES: [i64; 3] = [4, 64, 4096];

/// A formula on a finite interval, in the share of the way from its lower end to its upper one.
struct Line<'i, 'a> {
    within: Within<'i, 'a>,
    ends: [Ball; 2],
}

impl Within<'_, '_> {
    pub(super) fn isolated(self, formula: &Formula) -> Found<Vec<Formula>> {
        let by_balls = || {
            let interval = &self.finite_part(formula).filter(|_| !self.domain.has_parameters(formula))?;
            let ends = [&interval.lower, &interval.upper].map(|end| {
                let end = end.finite().filter(|it| !self.domain.has_parameters(it))?;
                Some(
                    numeric::value(
                        &self.domain.with_enclosures(end),
                        PRECISION,
                        self.domain.facts.functions,
                    )?
                    .real_part(),
                )
            });
            let [Some(lower), Some(upper)] = ends else { return None };
            Line { within: Within { interval, ..self }, ends: [lower, upper] }.zeros(formula)
        };
        let is_finite = self.interval.balls(self.domain).is_some();
        if !is_finite && self.never(formula, Relation::Equal) {
            return Ok(Vec::new());
        }
        match by_balls() {
            Some(points) => Ok(points),
            None if self.never(formula, Relation::Equal) => Ok(Vec::new()),
            None => unknown(format!("the zeros of {} are not known", self.domain.shown(formula))),
        }
    }

    /// A finite part of the interval, beyond which there is no zero.
    fn finite_part(self, formula: &Formula) -> Option<Interval> {
        let centre = self.domain.ball(&self.interval.inner())?.estimate().round() as i64;
        let bounded = |end: &Point, side: i64| {
            let beyond = |reach: i64| {
                let point = Point::At(Formula::integer(centre.checked_add(side * reach)?));
                let before = point.map(|it| it.clone() - Formula::integer(side));
                let [lower, upper] = if side < 0 { [end.clone(), before] } else { [before, end.clone()] };
                Within { interval: &Interval { lower, upper }, ..self }
                    .never(formula, Relation::Equal)
                    .then_some(point)
            };
            if end.finite().is_some() { Some(end.clone()) } else { REACHES.into_iter().find_map(beyond) }
        };
        Some(Interval { lower: bounded(&self.interval.lower, -1)?, upper: bounded(&self.interval.upper, 1)? })
    }
}

impl Line<'_, '_> {
    fn over(&self, formula: &Formula, [from, to]: [&Rational; 2]) -> Ball {
        let share = Ball::rational(from, PRECISION).union(&Ball::rational(to, PRECISION), PRECISION);
        let length = self.ends[1].minus(&self.ends[0], PRECISION);
        let x = self.ends[0].plus(&length.times(&share, PRECISION), PRECISION);
        let domain = self.within.domain;
        numeric::value_at(formula, (domain.variable, &x), PRECISION, domain.facts.functions)
    }

    fn is_positive_at(&self, formula: &Formula, share: &Rational) -> Option<bool> {
        Some(self.over(formula, [share, share]).real_part())
            .filter(Ball::is_nonzero)
            .map(|it| it.is_positive())
    }

    /// The first derivative that is not 0 at an end. By Rolle's theorem the formula has no zero nearer than it has.
    fn guard(&self, formula: &Formula, end: &Point) -> Option<Formula> {
        let domain = self.within.domain;
        let mut derivative = formula.clone();
        for _ in 0..HIGHEST_ORDER {
            let at_end = derivative.with(domain.variable, end.finite()?);
            if domain.zero_at(&at_end, &Vec::new()) == Zero::No {
                return Some(derivative);
            }
            domain.sign_of(&at_end).ok().filter(|sign| sign.is_eq())?;
            derivative = domain.derivative(&derivative).ok()?;
        }
        None
    }

    fn zeros(&self, formula: &Formula) -> Option<Vec<Formula>> {
        let (slope, Interval { lower, upper }) =
            (self.within.domain.derivative(formula).ok()?, self.within.interval);
        let guards =
            [(Rational::ZERO, self.guard(formula, lower)?), (Rational::ONE, self.guard(formula, upper)?)];
        let (mut points, mut pending) = (Vec::new(), vec![[Rational::ZERO, Rational::ONE]]);
        for _ in 0..MOST_PARTS {
            let Some([from, to]) = pending.pop() else { return Some(points) };
            budget::spend(50);
            let has_no_zero = |formula: &Formula| self.over(formula, [&from, &to]).is_nonzero();
            if has_no_zero(formula)
                || guards.iter().any(|(end, guard)| (*end == from || *end == to) && has_no_zero(guard))
            {
                continue;
            }
            let signs = has_no_zero(&slope)
                .then(|| self.is_positive_at(formula, &from).zip(self.is_positive_at(formula, &to)));
            match signs.flatten() {
                Some((first, last)) => {
                    points.extend((first != last).then(|| self.only_zero(formula, [from, to], first)))
                }
                // Off the middle, where a zero is likely to be.
                None => {
                    let middle = &from + (&to - &from) * Rational::ratio(499, 1024);
                    pending.extend([[middle.clone(), to], [from, middle]]);
                }
            }
        }
        None
    }

    fn only_zero(
        &self,
        formula: &Formula,
        [mut from, mut to]: [Rational; 2],
        starts_positive: bool,
    ) -> Formula {
        let (domain, half) = (self.within.domain, Rational::ratio(1, 2));
        let [lower, upper] = [&self.within.interval.lower, &self.within.interval.upper].map(Point::formula);
        let at = |share: Formula| lower.clone() + (upper.clone() - lower.clone()) * share;
        let bracket =
            Interval { lower: Point::At(at(from.clone().into())), upper: Point::At(at(to.clone().into())) };
        for _ in 0..HALVINGS {
            let middle = (&from + &to) * &half;
            match self.is_positive_at(formula, &middle) {
                Some(sign) if sign == starts_positive => from = middle,
                Some(_) => to = middle,
                None => break,
            }
        }
        let enclosure = at(numeric::around((&from + &to) * &half, (to - from) * half));
        let estimate = domain.estimate(&enclosure);
        let units = [(Formula::integer(1), 1.0), (Formula::Constant(Constant::Pi), std::f64::consts::PI)];
        let guesses = units.into_iter().filter_map(|(unit, size)| {
            let multiple = 60.0 * estimate / size;
            ((multiple - multiple.round()).abs() < 1e-9)
                .then(|| Formula::from(Rational::ratio(multiple.round() as i64, 60)) * unit)
        });
        let is_zero = |guess: &Formula| {
            bracket.contains(guess, domain) == Ok(true)
                && domain.sign_of(&formula.with(domain.variable, guess)).is_ok_and(|it| it.is_eq())
        };
        guesses.into_iter().find(is_zero).unwrap_or_else(|| domain.enclose(formula, enclosure))
    }
}
