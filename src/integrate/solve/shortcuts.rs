//! Small fields that are tried before the full one.
//!
//! Each leaves out a relation between its generators. So an answer found in it is an answer, but a failure
//! says nothing, and only the full field is handed on.

use super::attempt::{Answer, Attempt, Stage};
use crate::budget;
use crate::integrate::Context;
use crate::integrate::tower::{Built, Hints, Reading, is_high_power};
use crate::notation::Formula;

const DISTANCE: u32 = 2;

pub enum Start<'a> {
    Solved(Answer),
    /// In the full field.
    Open(Box<Attempt<'a>>),
}

/// With the high powers of sums left as they are, so that the time does not depend on their exponents.
fn with_powers_kept(context: &Context<'_>, integrand: &Formula, effort: u64) -> Option<Answer> {
    let mut attempt = Attempt::new(context, integrand, Reading::KeepingPowers.into()).ok()?;
    // Beside a factor of still higher degree, the expansion gives the shorter answer.
    let least = attempt.tower.kept_powers().iter().map(|power| power.exponent.abs()).min()?;
    (attempt.f.numerator().total_degree() <= least).then(|| attempt.search(Stage::PLAIN, DISTANCE, effort))?
}

pub fn start<'a>(context: &'a Context<'a>, integrand: &'a Formula, effort: u64) -> Built<Start<'a>> {
    if integrand.any(&is_high_power)
        && let Some(Some(answer)) =
            budget::attempt(4 * effort, || with_powers_kept(context, integrand, effort))
    {
        return Ok(Start::Solved(answer));
    }
    let mut attempt = Attempt::new(context, integrand, Reading::KeepingCosines.into())?;
    if attempt.generators.iter().any(|&var| attempt.tower.is_cosine(var)) {
        match attempt.search(Stage::PLAIN, DISTANCE, effort) {
            Some(answer) => return Ok(Start::Solved(answer)),
            None => attempt = Attempt::new(context, integrand, Hints::default())?,
        }
    }
    Ok(Start::Open(Box::new(attempt)))
}
