//! Whether one formula is the derivative of another, from their values alone.
//!
//! Over a short step, the slope of the antiderivative is compared with the mean of the integrand at both ends. So no rule
//! of differentiation is used, not even a declared one. The comparison proves nothing: it only rejects.

use super::Meaning;
use super::ball::Ball;
use super::disc::Disc;
use super::enclosure::{Enclosure, Precision};
use super::evaluate::{Evaluator, Values};
use crate::notation::{Formula, Operation, Relation};

/// In units of 2⁻²⁰: about 0.37, −1.17 and 1.43, and no simple fraction.
const POINTS: [i64; 3] = [388_913, -1_226_831, 1_499_471];
/// The precision, and the bits of the step. A point is tried again with the next while it is in doubt.
const ROUNDS: [(Precision, i64); 3] = [(64, 20), (192, 64), (1024, 256)];
const IN_HARDWARE: (Precision, i64) = (53, 14);
/// The two sides must agree to so many bits.
const AGREEMENT: i64 = 16;

/// integrand = antiderivative′ + remainder, wherever the assumptions hold.
pub struct Claim<'a> {
    pub variable: &'a str,
    pub integrand: &'a Formula,
    pub antiderivative: &'a Formula,
    pub remainder: &'a Formula,
    pub assumptions: &'a [Formula],
}

#[derive(Clone, Copy, PartialEq)]
enum Finding {
    NothingWrong,
    InDoubt,
    Wrong,
}

/// Whether at some point the two sides are apart, or only the antiderivative divides by zero.
pub fn contradicts(claim: &Claim<'_>, meaning: &dyn Meaning) -> bool {
    let mut open = admitted(claim.variable, claim.assumptions, meaning);
    let without_settled = |open: &[i64], findings: &[Finding]| {
        Vec::from_iter(
            open.iter().zip(findings).filter(|(_, it)| **it != Finding::NothingWrong).map(|(x, _)| *x),
        )
    };
    let mut findings = Vec::new();
    if let Some(found) =
        (!open.is_empty()).then(|| compare::<Disc>(claim, meaning, &open, IN_HARDWARE)).flatten()
    {
        open = without_settled(&open, &found);
    }
    for round in ROUNDS {
        let Some(found) = (!open.is_empty()).then(|| compare::<Ball>(claim, meaning, &open, round)).flatten()
        else {
            return false;
        };
        (open, findings) = (without_settled(&open, &found), found);
    }
    findings.contains(&Finding::Wrong)
}

/// Whether the assumptions hold together at one of the points.
pub fn can_hold(variable: &str, assumptions: &[Formula], meaning: &dyn Meaning) -> bool {
    !admitted(variable, assumptions, meaning).is_empty()
}

fn admitted(variable: &str, assumptions: &[Formula], meaning: &dyn Meaning) -> Vec<i64> {
    const PRECISION: Precision = 128;
    let holds = |x: i64, assumption: &Formula| {
        let Formula::Operation(Operation::Compare(relation), sides) = assumption else { return None };
        let mut evaluator = Evaluator::new(meaning, PRECISION).at(variable, [Ball::dyadic(x, -20)]);
        let gap = evaluator.value(&sides[0])?.minus(&evaluator.value(&sides[1])?, PRECISION);
        match relation {
            Relation::Greater => Some(gap.is_positive()),
            Relation::Equal => Some(gap.is_within(&Ball::dyadic(1, 0), -PRECISION / 2)),
            _ => None,
        }
    };
    POINTS.into_iter().filter(|&x| assumptions.iter().all(|it| holds(x, it) == Some(true))).collect()
}

fn compare<E: Enclosure>(
    claim: &Claim<'_>,
    meaning: &dyn Meaning,
    points: &[i64],
    (precision, bits): (Precision, i64),
) -> Option<Vec<Finding>> {
    let (step, starts) = (E::dyadic(1, -bits), points.iter().map(|&x| E::dyadic(x, -20)));
    let ends = starts.clone().map(|x| x.plus(&step, precision));
    let mut evaluator = Evaluator::new(meaning, precision).at(claim.variable, starts.chain(ends));
    let antiderivative = evaluator.values(claim.antiderivative)?;
    let remainder = evaluator.values(claim.remainder)?;
    let zero_divisors = evaluator.zero_divisors;
    let integrand = evaluator.values(claim.integrand)?;
    let finding = |point: usize| {
        let mean = |values: &Values<E>| {
            values
                .at(point)
                .plus(values.at(points.len() + point), precision)
                .times(&E::dyadic(1, -1), precision)
        };
        let (value, rest) = (&mean(&integrand), &mean(&remainder));
        let rise = antiderivative.at(points.len() + point).minus(antiderivative.at(point), precision);
        let gap = rise.times(&E::dyadic(1, bits), precision).plus(rest, precision).minus(value, precision);
        let size = if value.is_within(rest, 0) { rest } else { value };
        if gap.is_within(size, -AGREEMENT) {
            return Finding::NothingWrong;
        }
        let divides_by_zero = value.is_finite() && zero_divisors >> point & 1 == 1;
        // An integrand that cancels to zero leaves nothing to measure the gap by, but the step.
        let is_apart = size.is_within(&gap, AGREEMENT) && E::dyadic(1, -bits / 2).is_within(&gap, 0);
        if divides_by_zero || is_apart {
            return Finding::Wrong;
        }
        // The terms may cancel in more bits than even the last round has.
        let (last, its_step) = ROUNDS[ROUNDS.len() - 1];
        let is_hopeless = size.is_nonzero()
            && gap.may_be_zero()
            && !gap.is_within(size, (last - its_step) - (precision - bits));
        if is_hopeless { Finding::NothingWrong } else { Finding::InDoubt }
    };
    Some((0..points.len()).map(finding).collect())
}
