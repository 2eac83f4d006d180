//! Open intervals of the real line, with exact ends.

use std::cmp::Ordering;

use super::domain::{Domain, all_of};
use super::doubt::{Doubt, Found};
use crate::notation::{Constant, Formula, Relation};
use crate::numeric::Ball;
use crate::sorting::Arrange;

#[derive(Clone, Debug, PartialEq)]
pub enum Point {
    MinusInfinity,
    At(Formula),
    Infinity,
}

/// A point, as it is approached from within an interval.
#[derive(Clone, Copy)]
pub struct End<'a> {
    pub point: &'a Point,
    pub is_lower: bool,
}

/// The lower end is below the upper one, for all values of the parameters.
#[derive(Clone, Debug)]
pub struct Interval {
    pub lower: Point,
    pub upper: Point,
}

impl Point {
    /// `None` if infinity stands within a larger formula.
    pub fn of(formula: Formula) -> Option<Point> {
        let infinity = Formula::Constant(Constant::Infinity);
        match formula.factors() {
            [only] if *only == infinity => Some(Point::Infinity),
            [Formula::Number(number), last] if *last == infinity && !formula.factors()[0].is_zero() => {
                Some(if number.is_negative() { Point::MinusInfinity } else { Point::Infinity })
            }
            _ => (!formula.any(&|part| *part == infinity)).then_some(Point::At(formula)),
        }
    }

    pub fn formula(&self) -> Formula {
        match self {
            Point::MinusInfinity => -Formula::Constant(Constant::Infinity),
            Point::At(formula) => formula.clone(),
            Point::Infinity => Formula::Constant(Constant::Infinity),
        }
    }

    pub fn finite(&self) -> Option<&Formula> {
        if let Point::At(formula) = self { Some(formula) } else { None }
    }

    pub fn map(&self, image: impl FnOnce(&Formula) -> Formula) -> Point {
        self.finite().map_or_else(|| self.clone(), |it| Point::At(image(it)))
    }

    pub fn compare(&self, other: &Point, domain: &Domain<'_>) -> Found<Ordering> {
        match (self, other) {
            _ if self == other => Ok(Ordering::Equal),
            (Point::At(own), Point::At(other)) => domain.sign_of(&(own.clone() - other.clone())),
            (Point::MinusInfinity, _) | (_, Point::Infinity) => Ok(Ordering::Less),
            _ => Ok(Ordering::Greater),
        }
    }
}

impl Interval {
    pub fn ends(&self) -> [End<'_>; 2] {
        [End { point: &self.lower, is_lower: true }, End { point: &self.upper, is_lower: false }]
    }

    /// Some point within it.
    pub fn inner(&self) -> Formula {
        match (self.lower.finite().cloned(), self.upper.finite().cloned()) {
            (Some(lower), Some(upper)) => (lower + upper) / Formula::integer(2),
            (Some(lower), None) => lower + Formula::integer(1),
            (None, Some(upper)) => upper - Formula::integer(1),
            (None, None) => Formula::integer(0),
        }
    }

    /// The condition that it holds a value.
    pub fn holds(&self, value: &Formula) -> Formula {
        let sides = [(&self.lower, Relation::Greater), (&self.upper, Relation::Less)];
        all_of(
            sides
                .into_iter()
                .filter_map(|(end, relation)| Some(value.clone().compared(relation, end.finite()?.clone()))),
        )
    }

    /// The balls of its ends, if they are finite numbers.
    pub fn balls(&self, domain: &Domain<'_>) -> Option<[Ball; 2]> {
        let ball = |end: &Point| {
            domain.ball(end.finite().filter(|it| !domain.has_parameters(it))?).map(|it| it.real_part())
        };
        Some([ball(&self.lower)?, ball(&self.upper)?])
    }

    pub fn contains(&self, value: &Formula, domain: &Domain<'_>) -> Found<bool> {
        let condition = self.holds(value);
        if domain.has_parameters(&condition) && !domain.can_hold(&condition) {
            return Ok(false);
        }
        let point = Point::At(value.clone());
        Ok(point.compare(&self.lower, domain)?.is_gt() && point.compare(&self.upper, domain)?.is_lt())
    }

    /// Its parts between points that it contains, from left to right.
    pub fn cut(&self, points: Vec<Formula>, domain: &Domain<'_>) -> Found<Vec<Interval>> {
        let mut points = Vec::from_iter(points.into_iter().map(|it| (domain.estimate(&it), Point::At(it))));
        points.arrange_by(|a, b| a.0.total_cmp(&b.0));
        let mut ends = vec![self.lower.clone()];
        for (_, point) in points {
            // The estimates have all but settled the order.
            let mut at = ends.len();
            let order = loop {
                match if at == 1 { Ordering::Greater } else { point.compare(&ends[at - 1], domain)? } {
                    Ordering::Less => at -= 1,
                    order => break order,
                }
            };
            if order.is_gt() {
                ends.insert(at, point);
            }
        }
        ends.push(self.upper.clone());
        Ok(ends.windows(2).map(|it| Interval { lower: it[0].clone(), upper: it[1].clone() }).collect())
    }
}

/// The interval between the ends, and whether they are the wrong way round. `None` if they are equal.
pub fn oriented(ends: &[Point; 2], domain: &Domain<'_>) -> Found<Option<(Interval, bool)>> {
    let simplified =
        |end: &Point| end.finite().map_or(Ok(end.clone()), |it| real_end(it, domain).map(Point::At));
    let (from, to) = (simplified(&ends[0])?, simplified(&ends[1])?);
    let order = to.compare(&from, domain)?;
    let [lower, upper] = if order.is_lt() { [to, from] } else { [from, to] };
    Ok(order.is_ne().then_some((Interval { lower, upper }, order.is_lt())))
}

fn real_end(end: &Formula, domain: &Domain<'_>) -> Found<Formula> {
    let real = domain.with_constants(|constants| {
        let value = constants.of(end)?;
        let [real, imaginary] = constants.split(&value)?;
        Ok(imaginary.as_integer().filter(|&it| it == 0).map(|_| constants.written(&real)))
    });
    match real {
        Ok(Some(real)) => Ok(real),
        Ok(None) => Err(Doubt::Invalid(format!("the limit {end} is not real"))),
        Err(Doubt::Undefined(reason)) => Err(Doubt::Invalid(format!("a limit is undefined: {reason}"))),
        Err(doubt) => Err(doubt),
    }
}
