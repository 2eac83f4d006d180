//! A closed form beside an estimate that uses no antiderivative and no limit. It proves nothing, and only rejects.

use num_complex::Complex64 as Complex;

use crate::definite::cuts::Piece;
use crate::definite::domain::{Domain, at_sample};
use crate::definite::interval::Interval;
use crate::notation::Formula;
use crate::numeric::{self, Ball, Enclosure, Sampling, Zero};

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
            .filter(|it| it.width().is_within(&it.bound().plus(&Ball::dyadic(1, -99), 64), -40))?;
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
