//! The order in which things are tried, from the cheapest.

mod ansatz;
mod attempt;
mod shortcuts;
mod verdict;

pub use attempt::Answer;
pub use verdict::Library;

use crate::budget;
use crate::integrate::tower::{Built, Hints, Kind, Reading, Trouble};
use crate::integrate::{Context, Integral, Status};
use crate::notation::{Formula, Names};
use crate::reduction::Search;
use attempt::{Attempt, Stage};
use shortcuts::Start;
use verdict::Verdict;

/// The work for one search in the first round. Each later round allows four times as much.
const FIRST_EFFORT: u64 = 100_000;
const ROUNDS: u32 = 5;
const HIGHEST_LEVEL: u32 = 3;
/// A sum is taken apart if it has more generators than this, or takes more work than this as a whole.
const WHOLE_SUM: (usize, u64) = (6, 3_000_000);

/// A partial result is shown only if its remainder has at most so many nodes more than the integrand.
const PARTIAL_GROWTH: usize = 10;

const fn full(level: u32) -> Stage {
    Stage { level, with_specials: true }
}

impl Attempt<'_> {
    fn quick(&mut self) -> Option<Answer> {
        const LARGE: usize = 60;
        let by_library = |attempt: &mut Self| {
            if let Verdict::Solved(answer) = attempt.by_library(false)? { Some(answer) } else { None }
        };
        // Loading the library costs more than a small search, and much less than a large one.
        (self.f.size() > LARGE)
            .then(|| by_library(self))
            .flatten()
            .or_else(|| self.search(Stage::PLAIN, 4, FIRST_EFFORT))
            .or_else(|| by_library(self))
            .or_else(|| {
                (self.candidates(true).len() > self.candidates(false).len())
                    .then(|| self.search(full(0), 2, FIRST_EFFORT))?
            })
            .or_else(|| self.search(full(1), 4, FIRST_EFFORT))
    }

    fn round(&mut self, round: u32) -> Option<Answer> {
        let levels = if self.poles.is_empty() { 0 } else { HIGHEST_LEVEL.min(round + 2) };
        (0..=levels).find_map(|level| self.search(full(level), 4 << (2 * round), FIRST_EFFORT << (2 * round)))
    }

    /// What reduction near the integrand takes off it, if that leaves something no harder to read.
    fn partial(&mut self) -> Option<Answer> {
        let (ansatz, candidates) = self.ansatz(Stage::PLAIN);
        let normalize = |value| self.tower.normal(value);
        let solution = budget::attempt(FIRST_EFFORT, || {
            let mut search = Search::new(ansatz.problem.clone(), Some(&normalize));
            search.widen(1);
            search.solution()
        })?;
        budget::attempt(10 * FIRST_EFFORT, || self.answer(&ansatz, &candidates, &solution, Vec::new()))?
    }

    fn radical(&self) -> Option<Formula> {
        self.generators
            .iter()
            .find(|&&var| matches!(self.tower.kind(var), Kind::Root { .. }))
            .map(|&var| self.tower.variable(var))
    }
}

fn quickly<'a>(context: &'a Context<'a>, integrand: &'a Formula, most_generators: usize) -> Built<Start<'a>> {
    Ok(match shortcuts::start(context, integrand, FIRST_EFFORT)? {
        Start::Open(mut attempt) if attempt.generators.len() <= most_generators => {
            attempt.quick().map_or(Start::Open(attempt), Start::Solved)
        }
        start => start,
    })
}

/// Keeps `progress` true at all times, so that a stop loses nothing.
pub fn run(context: &Context<'_>, progress: &mut Integral) -> Built<()> {
    let integrand = progress.remainder.clone();
    let is_sum = integrand.terms().len() > 1 && integrand.any(&|part| matches!(part, Formula::Call(..)));
    let whole = || {
        let most_generators = if is_sum { WHOLE_SUM.0 } else { usize::MAX };
        quickly(context, &integrand, most_generators)
    };
    let first = if is_sum { budget::attempt(WHOLE_SUM.1, whole) } else { Some(whole()) };
    match first.transpose() {
        Ok(Some(Start::Solved(answer))) => {
            progress.take(answer);
            return Ok(());
        }
        Ok(Some(Start::Open(attempt))) if !is_sum => return thorough(*attempt, progress),
        Err(trouble @ Trouble::Undefined(_)) => return Err(trouble),
        Err(trouble) if !is_sum => return Err(trouble),
        _ => {}
    }

    let mut hard = Vec::new();
    for (position, term) in integrand.terms().iter().enumerate() {
        match quickly(context, term, usize::MAX) {
            Ok(Start::Solved(answer)) => progress.take(Answer {
                remainder: Formula::sum(hard.iter().chain(&integrand.terms()[position + 1..]).cloned()),
                ..answer
            }),
            _ => hard.push(term.clone()),
        }
    }
    if hard.is_empty() {
        return Ok(());
    }
    let rest = Formula::sum(hard);
    quick_then_thorough(Attempt::new(context, &rest, Hints::default())?, progress)
}

fn quick_then_thorough(mut attempt: Attempt<'_>, progress: &mut Integral) -> Built<()> {
    if let Some(answer) = attempt.quick() {
        progress.take(answer);
        return Ok(());
    }
    thorough(attempt, progress)
}

fn thorough(mut attempt: Attempt<'_>, progress: &mut Integral) -> Built<()> {
    if let Some(answer) = attempt.round(0) {
        progress.take(answer);
        return Ok(());
    }
    if attempt.tower.has_dependent_logarithms() && attempt.tower.hints().reading != Reading::Merged {
        let merged = Attempt::new(attempt.context, attempt.integrand, Reading::Merged.into())?;
        progress.provided.push("the arguments of the logarithms are positive".into());
        return quick_then_thorough(merged, progress);
    }

    let before = progress.clone();
    let mut show_partial = |answer: Option<Answer>| {
        let readable = |answer: &Answer| {
            !answer.antiderivative.is_zero()
                && answer.remainder.size() <= before.remainder.size() + PARTIAL_GROWTH
        };
        *progress = before.clone();
        answer.filter(readable).into_iter().for_each(|answer| progress.take(answer));
    };
    let mut answer = attempt.partial();
    if answer.as_ref().is_none_or(|answer| !answer.remainder.is_zero()) {
        show_partial(answer.take());
    }
    let verdict = match attempt.is_faithful() {
        true if attempt.has_coupled_generators() => attempt.by_library(true),
        true => attempt.by_completion(full(1)),
        false => None,
    };
    match verdict {
        Some(Verdict::Solved(solved)) => answer = Some(solved),
        Some(Verdict::Impossible(steps, part)) => {
            if part.is_some() {
                show_partial(part);
            }
            (progress.status, progress.reason) = (Status::Impossible, Some(attempt.scope(&steps)));
            progress.steps = vec![steps];
            return Ok(());
        }
        None => {}
    }
    let rounds = if attempt.radical().is_some() { 2 } else { ROUNDS };
    match (answer.or_else(|| (1..rounds).find_map(|round| attempt.round(round))), attempt.radical()) {
        (Some(answer), _) => {
            *progress = before;
            progress.take(answer);
        }
        (None, Some(radical)) => {
            return Err(Trouble::Unsupported(format!(
                "the radical {radical} of the variable is not supported here"
            )));
        }
        (None, None) => {
            let because = if attempt.is_faithful() {
                "no completion ended"
            } else {
                "the functions or constants here may be related in ways that a proof of impossibility would miss"
            };
            progress.reason = Some(format!(
                "the search reached its limit of {ROUNDS} rounds without an antiderivative, and {because}"
            ));
        }
    }
    Ok(())
}
