//! Follows the rows of the plan for one integrand.

use super::attempt::{Answer, Attempt, Reach, Stage};
use super::plan::{FIRST_LOOKS, Method, NAMING, Row, WITH_IDENTITIES};
use super::scope;
use super::verdict::Verdict;
use crate::budget;
use crate::integrate::tower::{Built, Hints, Kind, Reading, Replacement, Trouble, is_high_power};
use crate::integrate::{Context, Integral, Steps, extend, prepare};
use crate::notation::{Formula, Names, listed};

/// The work for one search in the first round.
const FIRST_EFFORT: u64 = 100_000;
const MOST_TOWERS: usize = 12;
const HIGHEST_LEVEL: u32 = 3;
/// What is not found early on a curve lacks a logarithm, and no longer search brings one.
const LAST_ROUND_WITH_RADICALS: u32 = 0;
/// A partial result is shown only if its remainder has at most so many nodes more than the integrand.
const PARTIAL_GROWTH: usize = 10;

pub enum Outcome {
    Solved(Answer),
    /// A complete system left a remainder in this ansatz.
    Unsolved(Steps),
}

impl Outcome {
    pub fn into_solution(self) -> Option<Answer> {
        if let Outcome::Solved(answer) = self { Some(answer) } else { None }
    }
}

pub struct Solver<'a> {
    context: &'a Context<'a>,
    integrand: Formula,
    /// In the latest field.
    attempt: Option<Attempt<'a>>,
}

/// Gets each partial result, which replaces the one before.
type Partials<'a> = &'a mut dyn FnMut(Option<Answer>);

impl<'a> Solver<'a> {
    pub fn new(context: &'a Context<'a>, integrand: Formula) -> Self {
        Solver { context, integrand, attempt: None }
    }

    pub fn generator_count(&mut self) -> Built<usize> {
        Ok(self.enter(Reading::Plain)?.map_or(0, |attempt| attempt.generators.len()))
    }

    /// Adds to `progress` whatever the parts of the plan come to.
    pub fn finish(mut self, plan: &[&[Row]], progress: &mut Integral) -> Built<()> {
        let before = progress.clone();
        let mut show = |answer: Option<Answer>| {
            *progress = before.clone();
            answer.into_iter().for_each(|answer| progress.take(answer));
        };
        let outcome = plan.iter().find_map(|rows| self.follow(rows, &mut show).transpose()).transpose()?;
        match outcome {
            Some(Outcome::Solved(answer)) => show(Some(answer)),
            Some(Outcome::Unsolved(steps)) if let Some(attempt) = &self.attempt => {
                scope::conclude(attempt, steps, &before.antiderivative, progress);
            }
            _ => progress.reason = self.attempt.as_ref().map(why_not),
        }
        Ok(())
    }

    pub fn follow(&mut self, rows: &[Row], partials: Partials<'_>) -> Built<Option<Outcome>> {
        for &(reading, methods) in rows {
            let mut follow_row = || {
                let attempt = match reading {
                    Some(reading) => self.enter(reading)?,
                    None => self.attempt.as_mut(),
                };
                attempt.map_or(Ok(None), |attempt| apply_all(attempt, methods, partials))
            };
            let outcome = match reading {
                Some(Reading::KeepingPowers) => {
                    budget::attempt(4 * FIRST_EFFORT, follow_row).and_then(|it| it.ok()?)
                }
                _ => follow_row()?,
            };
            match outcome {
                Some(Outcome::Solved(answer)) => return Ok(Some(Outcome::Solved(self.shortened(answer)))),
                Some(outcome) => return Ok(Some(outcome)),
                None => {}
            }
        }
        Ok(None)
    }

    /// An answer in a field that ignores an identity, such as a Wronskian, may hold it as a clumsy constant.
    fn shortened(&mut self, answer: Answer) -> Answer {
        let ignores_identity = self.attempt.as_mut().is_some_and(|attempt| {
            let calls = attempt
                .generators
                .iter()
                .filter(|&&var| matches!(attempt.tower.kind(var), Kind::Call { .. }));
            calls.count() > 1
                && attempt.reading() == Reading::Plain
                && prepare::by_identity(&mut attempt.tower).is_some()
        });
        let merged = ignores_identity
            .then(|| budget::attempt(4 * FIRST_EFFORT, || self.follow(WITH_IDENTITIES, &mut drop)));
        let other = merged.flatten().and_then(|outcome| outcome.ok()??.into_solution());
        other.filter(|other| other.antiderivative.size() < answer.antiderivative.size()).unwrap_or(answer)
    }

    /// `None` if the field has nothing new for the integrand.
    fn enter(&mut self, reading: Reading) -> Built<Option<&mut Attempt<'a>>> {
        if self.attempt.as_ref().is_some_and(|attempt| attempt.reading() == reading) {
            return Ok(self.attempt.as_mut());
        }
        let hints = match reading {
            Reading::KeepingPowers if !self.integrand.any(&is_high_power) => None,
            Reading::Merged | Reading::Assumed => self.merging(reading)?,
            _ => Some(reading.into()),
        };
        let Some(hints) = hints else { return Ok(None) };
        let attempt = self.attempt.insert(Attempt::new(self.context, &self.integrand, hints)?);
        // Beside a factor of still higher degree, a power that is multiplied out gives the shorter answer.
        let least_kept = attempt.tower.least_kept_exponent();
        let is_useful = reading != Reading::KeepingPowers
            || least_kept.is_some_and(|least| attempt.f.numerator().total_degree() <= least);
        Ok((is_useful && attempt.reading() == reading).then_some(attempt))
    }

    /// `None` unless the hints merge something that the latest tower does not.
    fn merging(&self, reading: Reading) -> Built<Option<Hints>> {
        let Some(Attempt { tower, .. }) = &self.attempt else { return Ok(None) };
        let hints = match prepare::merging(self.context, &self.integrand, reading.into()) {
            // Without an assumption, the integrand itself is at fault.
            Err(trouble @ Trouble::Undefined(_)) if reading == Reading::Merged => return Err(trouble),
            outcome => outcome.ok(),
        };
        let has_inverse_inside = tower
            .exponents()
            .chain(tower.angles())
            .flat_map(|(_, it)| it.variables())
            .any(|var| tower.is_inverse(var));
        let merges_inverse = has_inverse_inside && !tower.hints().reading.merges();
        let is_new = |it: &Replacement| !tower.hints().replacements.contains(it);
        Ok(hints.filter(|hints| merges_inverse || hints.replacements.iter().any(is_new)))
    }
}

/// Starts again in a new tower whenever a solution asks for one.
fn apply_all(
    attempt: &mut Attempt<'_>,
    methods: &[Method],
    partials: Partials<'_>,
) -> Built<Option<Outcome>> {
    for _ in 0..MOST_TOWERS {
        let outcome = methods
            .iter()
            .find_map(|&method| attempt.retry.is_none().then(|| apply(attempt, method, partials))?);
        let Some(hints) = attempt.retry.take().filter(|_| outcome.is_none()) else { return Ok(outcome) };
        let is_certain = hints.assumptions().is_empty();
        match Attempt::new(attempt.context, &attempt.integrand, hints) {
            Ok(next) => *attempt = next,
            Err(trouble) if is_certain => return Err(trouble),
            Err(_) => break,
        }
    }
    Ok(None)
}

/// For methods that add to the tower, which must stay as it is for a verdict.
fn in_a_new_tower(attempt: &Attempt<'_>, hints: Hints, methods: &[Method]) -> Option<Verdict> {
    let mut other = Attempt::new(attempt.context, &attempt.integrand, hints).ok()?;
    apply_all(&mut other, methods, &mut drop).ok()??.into_solution().map(Verdict::Solved)
}

fn apply(attempt: &mut Attempt<'_>, method: Method, partials: Partials<'_>) -> Option<Outcome> {
    let most = attempt.integrand.size() + PARTIAL_GROWTH;
    let mut show = |answer: Option<Answer>| {
        partials(answer.filter(|it| !it.antiderivative.is_zero() && it.remainder.size() <= most));
    };
    let verdict = match method {
        Method::Search(stage, distance) => attempt.search(stage, distance, FIRST_EFFORT).map(Verdict::Solved),
        Method::Wider(reach) => attempt
            .search_wider(
                reach,
                FIRST_EFFORT * if reach < Reach::Named && reach != Reach::Periods { 1 } else { 20 },
            )
            .map(Verdict::Solved),
        Method::Adjoin | Method::Named if attempt.context.is_elementary => None,
        Method::Adjoin => {
            let mut hints = Hints::from(Reading::Merged);
            hints.companions =
                Some(extend::named::companions(&attempt.tower, &attempt.f)).filter(|it| !it.is_empty())?;
            let hints = prepare::merging(attempt.context, &attempt.integrand, hints).ok()?;
            in_a_new_tower(attempt, hints, FIRST_LOOKS)
        }
        Method::Named => in_a_new_tower(attempt, attempt.tower.hints().clone(), NAMING),
        Method::Library(least) => (attempt.f.size() > least).then(|| attempt.by_library(false))?,
        Method::Round(round) if round > LAST_ROUND_WITH_RADICALS && !attempt.radicals().is_empty() => None,
        Method::Round(round) => {
            let levels = if attempt.poles.is_empty() { 0 } else { HIGHEST_LEVEL.min(round + 2) };
            let (distance, effort) = (4 << (2 * round), FIRST_EFFORT << (2 * round));
            (0..=levels)
                .find_map(|level| attempt.search(Stage::full(level), distance, effort))
                .map(Verdict::Solved)
        }
        Method::Partial => match attempt.partial(FIRST_EFFORT) {
            Some(answer) if answer.remainder.is_zero() => Some(Verdict::Solved(answer)),
            part => {
                show(part);
                None
            }
        },
        Method::Decide if !attempt.is_decidable() => None,
        Method::Decide if attempt.has_coupled_generators() => attempt.by_library(true),
        Method::Decide => attempt.by_completion(Stage::full(1)),
    };
    Some(match verdict? {
        Verdict::Solved(answer) => Outcome::Solved(answer),
        Verdict::Unsolved(steps, part) => {
            if part.is_some() {
                show(part);
            }
            Outcome::Unsolved(steps)
        }
    })
}

/// For an integrand on which every method has failed.
fn why_not(attempt: &Attempt<'_>) -> String {
    const LIMIT: &str = "the search reached its limit without an antiderivative";
    let radicals = listed(attempt.radicals().into_iter().map(|var| attempt.tower.variable(var)));
    let (field, f) = attempt.field();
    match &attempt.vanishing {
        Some(divisor) => {
            format!("an antiderivative divides by {divisor}, which is not shown to differ from zero")
        }
        _ if radicals.is_empty() && attempt.is_decidable() => format!("{LIMIT}, and no completion ended"),
        _ if radicals.is_empty() => {
            format!("{LIMIT}, and no complete system allows for the roots or poles here")
        }
        _ if attempt.flat.is_none() => {
            format!(
                "a divisor that holds {radicals} is zero for some choice of the roots, perhaps on a whole interval"
            )
        }
        _ if extend::has_irrational_curve(field, f, &attempt.generators, &attempt.poles) => format!(
            "no elementary antiderivative was found. The curve of {radicals} has genus 1 or more, so the integral may be elliptic or beyond"
        ),
        _ => format!("{LIMIT}, and no complete system allows for {radicals}"),
    }
}
