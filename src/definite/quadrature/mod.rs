//! Integrals as numbers: a ball that holds the value, and the check of a closed form.

mod check;
mod decimal;
mod germs;
mod part;

pub use check::contradicts;
pub use decimal::Decimal;

use super::cuts::{Piece, Within, pieces};
use super::domain::Domain;
use super::interval::{End, Interval, Point, oriented};
use super::{Context, Problem};
use crate::notation::Formula;
use crate::numeric::{Ball, Enclosure, Precision};
use germs::Germs;
use part::{Part, integrand_near};

/// The bits of a first ball. A wave that fades slowly may give only the fewer.
const FIRST_GOALS: [Precision; 2] = [24, 11];
/// How far out steps without end are followed.
const FURTHEST_STEP: f64 = 500.0;

/// `None` if there are parameters, or if no ball of any use was found.
pub fn enclose(problem: &Problem, context: Context<'_>) -> Option<Decimal> {
    problem.parameters().is_empty().then_some(())?;
    let domain = &Domain::new(context.facts, &problem.variable, &[], &[]).ok()??;
    let (interval, is_reversed) = oriented(&problem.ends, domain).ok()??;
    let (integrand, goal) =
        (domain.facts.prepared(&problem.integrand, domain.variable), Decimal::bits(context.digits));
    let (all, tails, is_analytic) = match pieces(&integrand, &interval, domain) {
        Ok(all) => (all, Ball::zero(), true),
        Err(_) if integrand.any(&|part| domain.facts.is_step(part)) => {
            let (all, tails) = without_tails(&integrand, &interval, goal, domain)?;
            (all, tails, true)
        }
        Err(_) => (vec![(interval, integrand)], Ball::zero(), false),
    };
    let is_real = is_analytic
        && tails.is_real()
        && all.iter().all(|(interval, it)| Within { interval, domain }.is_real(it));
    let parts = all.iter().map(|piece| Part::of(piece, is_analytic, domain)).collect::<Option<Vec<_>>>()?;

    let at = |goal: Precision, scale: &Ball| {
        let tolerance = scale.times(&Ball::dyadic(1, -goal), 64);
        let add =
            |sum: Ball, part: &Part<'_, '_>| Some(sum.plus(&part.integral(goal, &tolerance)?, 2 * goal + 64));
        let sum = parts.iter().try_fold(tails.clone(), add)?;
        Some(if is_real { sum.real_part() } else { sum })
            .map(|it| if is_reversed { it.negated() } else { it })
    };
    let one = Ball::dyadic(1, 0);
    let first = |goal| at(goal, &one).filter(|it| it.width().is_within(&it.bound().plus(&one, 64), 5 - goal));
    let mut best = FIRST_GOALS.into_iter().find_map(first)?;
    // Each ball gives the size by which the tolerance of the next is set.
    for _ in 0..3 {
        match at(goal, &best.bound()).filter(|it| it.width().is_within(&best.width(), -1)) {
            Some(better) => best = better,
            None => break,
        }
        if best.width().is_within(&best, 6 - goal) {
            break;
        }
    }
    Decimal::of(&best, context.digits)
}

/// For steps without end: the pieces of a finite part of the interval, and a ball for the integral beyond it.
fn without_tails(
    integrand: &Formula,
    interval: &Interval,
    goal: Precision,
    domain: &Domain<'_>,
) -> Option<(Vec<Piece>, Ball)> {
    let least = (domain.ball(&interval.inner())?.estimate().abs() + 1.0).ln();
    let cut_off = |end: End<'_>| {
        if end.point.finite().is_some() {
            return Some((end.point.clone(), Ball::zero()));
        }
        let germs = Germs::new(integrand_near(integrand, end, domain), false, domain);
        let (s, tail) = germs.tail(least, goal, &Ball::dyadic(1, -goal))?;
        let reach = Some((s as f64).exp() + 1.0).filter(|it| *it < FURTHEST_STEP)? as i64 + 1;
        Some((Point::At(Formula::integer(if end.is_lower { -reach } else { reach })), tail))
    };
    let [(lower, below), (upper, above)] = [cut_off(interval.ends()[0])?, cut_off(interval.ends()[1])?];
    Some((pieces(integrand, &Interval { lower, upper }, domain).ok()?, below.plus(&above, 64)))
}
