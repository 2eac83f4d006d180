//! Whether one formula is the derivative of another, from their values alone.
//!
//! Over a short step, the rise of the antiderivative is compared with the trapezoid under the integrand. So no rule
//! of differentiation is used, not even a declared one. The comparison proves nothing: it only rejects.

use super::Meaning;
use super::ball::{Ball, Precision};
use super::evaluate::Evaluator;
use crate::notation::{Formula, Operation, Relation};

/// In units of 2⁻²⁰: about 0.37, −0.59, 1.62 and −2.3, and no simple fraction.
const POINTS: [i64; 4] = [388_913, -617_477, 1_696_757, -2_413_573];
/// The precision, and the bits of the step. A point is tried again with the next while it is in doubt.
const ROUNDS: [(Precision, i64); 3] = [(64, 20), (192, 64), (1024, 256)];
/// The two sides must agree to so many bits.
const AGREEMENT: i64 = 22;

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
    let mut findings = Vec::new();
    for round in ROUNDS {
        let Some(found) = (!open.is_empty()).then(|| compare(claim, meaning, &open, round)).flatten() else {
            return false;
        };
        open = open
            .iter()
            .zip(&found)
            .filter(|(_, it)| **it != Finding::NothingWrong)
            .map(|(x, _)| *x)
            .collect();
        findings = found;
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

fn compare(
    claim: &Claim<'_>,
    meaning: &dyn Meaning,
    points: &[i64],
    (precision, bits): (Precision, i64),
) -> Option<Vec<Finding>> {
    let step = Ball::dyadic(1, -bits);
    let ends = points.iter().map(|&x| Ball::dyadic(x, -20)).flat_map(|x| [x.plus(&step, precision), x]);
    let mut evaluator = Evaluator::new(meaning, precision).at(claim.variable, ends);
    let integrand = evaluator.values(claim.integrand)?;
    let undefined = evaluator.zero_divisors;
    let (antiderivative, remainder) =
        (evaluator.values(claim.antiderivative)?, evaluator.values(claim.remainder)?);
    let finding = |point: usize| {
        let (high, low) = (2 * point, 2 * point + 1);
        let [sum, rest] = [&integrand, &remainder].map(|it| it.at(high).plus(it.at(low), precision));
        let rise = antiderivative.at(high).minus(antiderivative.at(low), precision);
        let twice_slope = rise.times(&Ball::dyadic(2, bits), precision);
        let gap = twice_slope.plus(&rest, precision).minus(&sum, precision);
        let size = if sum.is_within(&rest, 0) { &rest } else { &sum };
        if gap.is_within(size, -AGREEMENT) {
            Finding::NothingWrong
        } else if sum.is_finite() && (evaluator.zero_divisors & !undefined) >> low & 1 == 1 {
            Finding::Wrong
        // An integrand that cancels to zero leaves nothing to measure the gap by.
        } else if gap.is_nonzero()
            && size.is_within(&gap, AGREEMENT)
            && Ball::dyadic(1, -bits).is_within(&gap, 0)
        {
            Finding::Wrong
        } else {
            Finding::InDoubt
        }
    };
    Some((0..points.len()).map(finding).collect())
}
