//! Integrals as numbers: a ball that holds the value, and the comparison of a closed form with an estimate.

mod decimal;
mod germs;

pub use decimal::Decimal;

use num_complex::Complex64 as Complex;

use super::cuts::{Piece, Within, critical_parts, pieces};
use super::domain::{Domain, at_sample};
use super::exact::oriented;
use super::facts::{Obstacle, plainly};
use super::interval::{End, Interval, Point};
use super::{Context, Problem};
use crate::notation::Formula;
use crate::numeric::{self, Ball, Enclosure, Integrand, Precision, Sampling, Zero};
use germs::Germs;

/// If the digits that were asked for cannot be had, as for a wave that fades slowly, fewer bits are tried.
const LESSER_GOALS: [Precision; 2] = [24, 11];
const MOST_CHECKED_PIECES: usize = 48;
const CHECKED_SAMPLES: usize = 2;
const CHECK_ROUNDS: usize = 4;

/// Whether an estimate settles on another number than the value, for some values of the parameters.
pub fn contradicts(value: &Formula, integrand: &Formula, pieces: &[Piece], domain: &Domain<'_>) -> bool {
    let (functions, provisos) = (domain.facts.functions, domain.provisos());
    let is_apart = |sample| {
        let number = |constant: &Formula| {
            numeric::value(
                &at_sample(&domain.with_enclosures(constant), sample),
                Sampling::PRECISION,
                functions,
            )
        };
        let claimed = number(value)
            .filter(|it| it.minus(it, 64).is_within(&it.bound().plus(&Ball::dyadic(1, -99), 64), -40))?;
        let claimed = Complex::new(claimed.estimate(), claimed.imaginary_part().estimate());
        let integrand = at_sample(integrand, sample);
        let ends = |interval: &Interval| {
            [&interval.lower, &interval.upper].map(|end| Some(number(end.finite()?)?.real_part()))
        };
        let mut rules = Vec::from_iter(
            pieces.iter().map(|(it, _)| Sampling::new(&integrand, domain.variable, ends(it), functions)),
        );
        let (mut last, mut is_settled) = (Complex::new(f64::NAN, 0.0), false);
        for _ in 0..CHECK_ROUNDS {
            let sums = |all: (Complex, f64, f64), it: (Complex, f64, f64)| {
                (all.0 + it.0, all.1 + it.1, all.2 + it.2)
            };
            let (estimate, size, beyond) = rules.iter_mut().map(Sampling::refine).reduce(sums)?;
            // A rule that has seen next to nothing has missed a peak.
            ((estimate - claimed).norm() > 1e-6 * size
                && beyond < 1e-9 * size
                && size > 1e-3 * claimed.norm())
            .then_some(())?;
            (last, is_settled) = (estimate, (estimate - last).norm() < 1e-8 * size);
        }
        is_settled.then_some(())
    };
    let admitted = domain
        .samples()
        .iter()
        .filter(|sample| provisos.iter().all(|it| domain.zero_at(it, sample) == Zero::No));
    pieces.len() <= MOST_CHECKED_PIECES
        && admitted.take(CHECKED_SAMPLES).any(|sample| is_apart(sample).is_some())
}

/// `None` if there are parameters, or if no ball of any use was found.
pub fn enclose(problem: &Problem, context: Context<'_>) -> Option<Decimal> {
    problem.parameters().is_empty().then_some(())?;
    let domain = &Domain::new(context.facts, &problem.variable, &[], &[]).ok()??;
    let (interval, is_reversed) = oriented(problem, domain).ok()??;
    let integrand = domain.facts.prepared(&problem.integrand, domain.variable);
    let found = pieces(&integrand, &interval, domain).ok();
    let is_analytic = found.is_some();
    let all = found.unwrap_or_else(|| vec![(interval, integrand)]);
    let is_real = is_analytic && all.iter().all(|(interval, it)| Within { interval, domain }.is_real(it));
    let parts = all.iter().map(|piece| Part::of(piece, is_analytic, domain)).collect::<Option<Vec<_>>>()?;

    let at = |goal: Precision, scale: &Ball| {
        let tolerance = scale.times(&Ball::dyadic(1, -goal), 64);
        let sum = parts.iter().try_fold(Ball::zero(), |sum, it| {
            Some(sum.plus(&it.integral(goal, &tolerance)?, 2 * goal + 64))
        })?;
        Some(if is_real { sum.real_part() } else { sum })
            .map(|it| if is_reversed { it.negated() } else { it })
    };
    let has_bits = |ball: &Ball, bits: Precision| ball.minus(ball, 64).is_within(ball, -bits);
    let goal = Decimal::bits(context.digits);
    // The first ball gives the size, by which the tolerance of the others is set.
    let mut best = LESSER_GOALS
        .into_iter()
        .find_map(|goal| at(goal, &Ball::dyadic(1, 0)).filter(|it| is_of_use(it, goal)))?;
    for _ in 0..3 {
        match at(goal, &best.bound())
            .filter(|it| it.minus(it, 64).bound().is_within(&best.minus(&best, 64).bound(), -1))
        {
            Some(better) => best = better,
            None => break,
        }
        if has_bits(&best, goal - 6) {
            break;
        }
    }
    Decimal::of(&best, context.digits)
}

fn is_of_use(ball: &Ball, goal: Precision) -> bool {
    ball.minus(ball, 64).bound().is_within(&ball.bound().plus(&Ball::dyadic(1, 0), 64), 5 - goal)
}

/// One piece of the interval.
struct Part<'p, 'a> {
    piece: &'p Piece,
    rays: Vec<Formula>,
    /// For each end at which the integrand is not analytic.
    germs: [Option<Germs<'p, 'a>>; 2],
    domain: &'p Domain<'a>,
}

impl<'p, 'a> Part<'p, 'a> {
    /// Arb finds out for itself whether the integrand is analytic. `is_analytic` says that it is known, within the piece.
    fn of(piece: &'p Piece, is_analytic: bool, domain: &'p Domain<'a>) -> Option<Self> {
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
            (!is_regular)
                .then(|| Germs::new(part.near(&piece.1, end) * part.stretch(end), is_analytic, domain))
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

    /// A formula in the distance t from an end, or in t = 1/|x|. The variable keeps its name.
    fn near(&self, formula: &Formula, End { point, is_lower }: End<'_>) -> Formula {
        let t = Formula::Name(self.domain.variable.clone());
        let inward = Formula::integer(if is_lower { 1 } else { -1 });
        let x = point.finite().map_or_else(
            || -inward.clone() / t.clone(),
            |it| self.domain.with_enclosures(it) + inward.clone() * t.clone(),
        );
        formula.with(self.domain.variable, &x)
    }

    /// |dx/dt|.
    fn stretch(&self, end: End<'_>) -> Formula {
        Formula::Name(self.domain.variable.clone()).pow(if end.point.finite().is_some() { 0 } else { -2 })
    }

    fn integral(&self, goal: Precision, tolerance: &Ball) -> Option<Ball> {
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
            middle.push(Point::At(self.near(&x, end).with(self.domain.variable, &start)));
            let first = self.ball(&Point::At(-Formula::call("log", [start])), goal + 64)?;
            let (last, tail) = germs.tail(first.estimate(), goal, tolerance)?;
            // In s = −log(t) the rest of the way to the end is short and smooth.
            let t = Formula::call("exp", [-x]);
            let in_s = |formula: Formula| formula.with(self.domain.variable, &t);
            let body = in_s(self.near(formula, end) * self.stretch(end)) * t.clone();
            let rays = Vec::from_iter(self.rays.iter().map(|it| in_s(self.near(it, end))));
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
