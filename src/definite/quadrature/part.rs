//! A ball for the integral over one piece, whose ends may be singular or infinite.

use super::germs::Germs;
use crate::definite::cuts::{Piece, critical_parts};
use crate::definite::domain::Domain;
use crate::definite::facts::{Obstacle, plainly};
use crate::definite::interval::{End, Point};
use crate::notation::Formula;
use crate::numeric::{self, Ball, Enclosure, Integrand, Precision};

/// A formula in the distance t from an end, or in t = 1/|x|. The variable keeps its name.
fn near(formula: &Formula, End { point, is_lower }: End<'_>, domain: &Domain<'_>) -> Formula {
    let (t, inward) =
        (Formula::Name(domain.variable.clone()), Formula::integer(if is_lower { 1 } else { -1 }));
    let x = match point.finite() {
        Some(point) => domain.with_enclosures(point) + inward * t,
        None => -inward / t,
    };
    formula.with(domain.variable, &x)
}

/// The same times |dx/dt|.
pub fn integrand_near(formula: &Formula, end: End<'_>, domain: &Domain<'_>) -> Formula {
    near(formula, end, domain)
        * Formula::Name(domain.variable.clone()).pow(if end.point.finite().is_some() { 0 } else { -2 })
}

/// One piece of the interval.
pub struct Part<'p, 'a> {
    piece: &'p Piece,
    rays: Vec<Formula>,
    /// For each end at which the integrand is not analytic.
    germs: [Option<Germs<'p, 'a>>; 2],
    domain: &'p Domain<'a>,
}

impl<'p, 'a> Part<'p, 'a> {
    /// Arb finds out for itself whether the integrand is analytic. `is_analytic` says that it is known, within the piece.
    pub fn of(piece: &'p Piece, is_analytic: bool, domain: &'p Domain<'a>) -> Option<Self> {
        let (facts, mut rays) = (domain.facts, Vec::new());
        for part in critical_parts(&piece.1, domain.variable, facts) {
            match &part {
                Formula::Power(parts) if parts.1.as_number().is_some_and(|it| it.is_integer()) => {}
                Formula::Power(parts) => rays.push(parts.0.clone()),
                Formula::Call(name, arguments) => {
                    let varying = facts.functions.varying(name, arguments.len());
                    arguments
                        .iter()
                        .enumerate()
                        .all(|(at, it)| at == varying || !it.mentions(domain.variable))
                        .then_some(())?;
                    let obstacles = facts.obstacles(name, arguments, &mut plainly).ok()?.into_iter();
                    // At a pole no ball is finite.
                    rays.extend(
                        obstacles.filter_map(|it| if let Obstacle::Ray(ray) = it { Some(ray) } else { None }),
                    );
                }
                _ => return None,
            }
        }
        let mut part = Part { piece, rays, germs: [None, None], domain };
        part.germs = piece.0.ends().map(|end| {
            let is_regular = part
                .ball(end.point, 64)
                .is_some_and(|x| part.integrand(&piece.1, &part.rays).at(&x, true, 64).is_finite());
            (!is_regular).then(|| Germs::new(integrand_near(&piece.1, end, domain), is_analytic, domain))
        });
        Some(part)
    }

    fn integrand<'f>(&'f self, formula: &'f Formula, rays: &'f [Formula]) -> Integrand<'f> {
        Integrand { formula, variable: self.domain.variable, rays, meaning: self.domain.facts.functions }
    }

    fn ball(&self, point: &Point, precision: Precision) -> Option<Ball> {
        let point = self.domain.with_enclosures(point.finite()?);
        Some(numeric::value(&point, precision, self.domain.facts.functions)?.real_part())
    }

    pub fn integral(&self, goal: Precision, tolerance: &Ball) -> Option<Ball> {
        let (interval, formula) = self.piece;
        let evaluations = 2000 + goal * goal * 4;
        let inner = self.domain.ball(&interval.inner())?.estimate().abs().ceil() as i64;
        let (mut sum, mut middle) = (Ball::zero(), Vec::new());
        for (end, germs) in interval.ends().into_iter().zip(&self.germs) {
            let Some(germs) = germs else {
                middle.push(end.point.clone());
                continue;
            };
            // From this t on, Arb takes the formula as it is.
            let start = match (&interval.lower, &interval.upper) {
                _ if end.point.finite().is_none() => Formula::integer(inner.checked_add(1)?).pow(-1),
                (Point::At(lower), Point::At(upper)) => (upper.clone() - lower.clone()) / Formula::integer(2),
                _ => Formula::integer(1),
            };
            let x = Formula::Name(self.domain.variable.clone());
            middle.push(Point::At(near(&x, end, self.domain).with(self.domain.variable, &start)));
            let first = self.ball(&Point::At(-Formula::call("log", [start])), goal + 64)?;
            let (last, tail) = germs.tail(first.estimate(), goal, tolerance)?;
            // In s = −log(t) the rest of the way to the end is short and smooth.
            let t = Formula::call("exp", [-x]);
            let in_s = |formula: Formula| formula.with(self.domain.variable, &t);
            let body = in_s(integrand_near(formula, end, self.domain)) * t.clone();
            let rays = Vec::from_iter(self.rays.iter().map(|it| in_s(near(it, end, self.domain))));
            let (range, precision) = ([&first, &Ball::dyadic(last, 0)], goal + 64 + 4 * last);
            let body =
                self.integrand(&body, &rays).integral(range, (goal, tolerance), evaluations, precision);
            sum = Some(sum.plus(&body, precision).plus(&tail, precision)).filter(Ball::is_finite)?;
        }
        let precision = goal + 64;
        let range = [&self.ball(&middle[0], precision)?, &self.ball(&middle[1], precision)?];
        let rest =
            self.integrand(formula, &self.rays).integral(range, (goal, tolerance), evaluations, precision);
        Some(sum.plus(&rest, precision)).filter(Ball::is_finite)
    }
}
