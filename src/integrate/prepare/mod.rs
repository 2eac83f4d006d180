//! What is done to an integrand before it is solved: constants get their values, and related functions are merged.

mod constants;
mod relations;
mod vanishing;

pub use constants::with_known_constants;
pub use relations::{by_identity, partners};
pub use vanishing::hints_without;

use super::Context;
use super::tower::{Built, Hints, Tower};
use crate::notation::Formula;

/// Each takes one function out of the field.
const MOST_REPLACEMENTS: usize = 16;

/// The hints under which the tower of an integrand has no relation that can be found.
pub fn merging(context: &Context<'_>, integrand: &Formula, mut hints: Hints) -> Built<Hints> {
    loop {
        let (mut tower, _) =
            Tower::build(context.functions, context.ground, hints, |it| it.integrand(integrand))?;
        hints = tower.hints().clone();
        match relations::next(&mut tower, context.ground) {
            Some(next) if is_new(&hints, &next.function) => hints.replacements.push(next),
            _ => return Ok(hints),
        }
    }
}

fn is_new(hints: &Hints, function: &Formula) -> bool {
    hints.replacements.len() < MOST_REPLACEMENTS
        && hints.replacements.iter().all(|it| it.function != *function)
}
