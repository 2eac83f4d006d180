//! From an integrand to its integral and remainder, by the attempts that `plan` lists.

mod ansatz;
mod attempt;
mod candidates;
mod dependence;
mod plan;
mod scope;
mod solver;
mod verdict;

pub use attempt::Answer;
pub use dependence::{Dependence, dependence};
pub use verdict::Library;

use super::tower::{Built, Trouble};
use super::{Context, Integral};
use crate::budget;
use crate::notation::Formula;
use plan::{MERGING, QUICK, SHORTCUTS, THOROUGH};
use solver::{Outcome, Solver};

/// A sum is taken apart if it has more generators than this, or takes more work than this as a whole.
const WHOLE_SUM: (usize, u64) = (6, 3_000_000);
/// A sum without functions stays whole up to so many fractions. Each further one may double its common denominator.
const MOST_FRACTIONS: usize = 8;

/// Keeps `progress` true at all times, so that a stop loses nothing.
pub fn run(context: &Context<'_>, progress: &mut Integral) -> Built<()> {
    let integrand = progress.remainder.clone();
    let has_call = || integrand.any(&|part| matches!(part, Formula::Call(..)));
    let is_pole = |factor: &Formula| matches!(factor, Formula::Power(parts) if matches!(parts.0, Formula::Sum(_)) && parts.1.is_negated());
    let fractions = integrand.terms().iter().filter(|term| term.factors().iter().any(is_pole));
    if integrand.terms().len() == 1 || (fractions.count() <= MOST_FRACTIONS && !has_call()) {
        return Solver::new(context, integrand).finish(&[SHORTCUTS, QUICK, THOROUGH], progress);
    }
    let whole = || quickly(context, &integrand, WHOLE_SUM.0);
    match budget::attempt(WHOLE_SUM.1, whole) {
        Some(Ok(Some(answer))) => progress.take(answer),
        Some(Err(trouble @ Trouble::Undefined(_))) => return Err(trouble),
        _ => take_easy_terms(context, integrand.terms(), progress),
    }
    if progress.remainder.is_zero() {
        return Ok(());
    }
    let mut rest = Solver::new(context, progress.remainder.clone());
    if let Some(answer) = rest.follow(QUICK, &mut drop)?.and_then(Outcome::into_solution) {
        progress.take(answer);
        return Ok(());
    }
    // Terms that belong together may have been parted, because they hold related functions or too many.
    let together = || {
        let mut solver = Solver::new(context, integrand.clone());
        [QUICK, MERGING].into_iter().find_map(|rows| solver.follow(rows, &mut drop).ok()??.into_solution())
    };
    match (progress.remainder != integrand)
        .then(|| budget::attempt(WHOLE_SUM.1, together))
        .flatten()
        .flatten()
    {
        Some(answer) => {
            *progress = Integral::failed(progress.status, integrand, None);
            progress.take(answer);
            Ok(())
        }
        None => rest.finish(&[THOROUGH], progress),
    }
}

fn quickly(context: &Context<'_>, integrand: &Formula, most_generators: usize) -> Built<Option<Answer>> {
    let mut solver = Solver::new(context, integrand.clone());
    let mut outcome = solver.follow(SHORTCUTS, &mut drop)?;
    if outcome.is_none() && solver.generator_count()? <= most_generators {
        outcome = solver.follow(QUICK, &mut drop)?;
    }
    Ok(outcome.and_then(Outcome::into_solution))
}

fn take_easy_terms(context: &Context<'_>, terms: &[Formula], progress: &mut Integral) {
    let mut hard = Vec::new();
    for (position, term) in terms.iter().enumerate() {
        match quickly(context, term, usize::MAX) {
            Ok(Some(answer)) => {
                let remainder = Formula::sum(hard.iter().chain(&terms[position + 1..]).cloned());
                progress.take(Answer { remainder, ..answer });
            }
            _ => hard.push(term.clone()),
        }
    }
}
