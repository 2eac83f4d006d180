//! The main loop that both completion procedures share: a fair queue of critical pairs, and limits.

mod norman;
mod refined;

use std::collections::VecDeque;
use std::rc::Rc;

use super::{Rule, Standing, System};
use crate::budget::{self, Stop};
use crate::logic::Condition;
use crate::notation::Name;

pub use refined::SharedOffset;

/// Many completions never end, so one that is given no number of steps stops after these.
pub const DEFAULT_STEPS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Procedure 2.
    Norman,
    /// Procedure 3.
    Refined,
}

/// The critical pairs still to be treated. First in, first out, so that each gets its turn.
#[derive(Clone, Debug)]
pub struct Agenda {
    method: Method,
    pairs: VecDeque<(Name, Name)>,
}

/// What one iteration did.
#[derive(Clone, Debug)]
pub struct TraceStep {
    pub reducer: Name,
    pub reduced: Name,
    /// What the refined procedure left of the reduced rule's condition. False if it removed the rule.
    pub remaining: Option<Condition>,
    pub added: Vec<(Name, Condition)>,
    pub found_kernel: bool,
}

pub struct Completion {
    pub system: System,
    pub trace: Vec<TraceStep>,
    /// Whether no critical pair is left.
    pub finished: bool,
    /// What ended the run, if the budget did.
    pub stop: Option<Stop>,
}

/// Treats at most `steps` critical pairs. However it ends, the system keeps its standing.
pub fn complete(start: &System, method: Method, steps: usize) -> Result<Completion, SharedOffset> {
    let mut system = start.clone();
    let mut pairs = match system.agenda.take() {
        _ if system.standing == Standing::Complete => VecDeque::new(),
        Some(agenda) if agenda.method == method => agenda.pairs,
        _ => {
            if method == Method::Refined {
                refined::check_precondition(&system)?;
            }
            system.critical_pairs(0).into()
        }
    };

    let (mut trace, mut stop) = (Vec::new(), None);
    while let Some(pair) = pairs.front() {
        // The step works on a copy, so a stop in the middle of it loses nothing.
        let attempt = budget::catch(|| {
            let (first, second) = still_critical(&system, pair)?;
            Some((trace.len() < steps).then(|| step(&system, method, first, second)))
        });
        match attempt {
            Ok(None) => {}
            Ok(Some(Some((next, new_pairs, record)))) => {
                system = next;
                pairs.extend(new_pairs);
                trace.push(record);
                budget::report(|| format!("completing: {} steps, {} rules", trace.len(), system.rules.len()));
            }
            Ok(Some(None)) => break,
            Err(reason) => {
                stop = Some(reason);
                break;
            }
        }
        pairs.pop_front();
    }

    let finished = pairs.is_empty();
    if !finished {
        system.agenda = Some(Agenda { method, pairs });
    } else if system.standing == Standing::Precomplete {
        system.standing = Standing::Complete;
    }
    Ok(Completion { system, trace, finished, stop })
}

/// A queued pair goes stale when the refined procedure removes or narrows one of its rules.
fn still_critical<'a>(system: &'a System, pair: &(Name, Name)) -> Option<(&'a Rc<Rule>, &'a Rc<Rule>)> {
    let named = |name: &Name| system.rules.iter().find(|rule| rule.name() == name);
    named(&pair.0).zip(named(&pair.1)).filter(|(first, second)| first.overlaps(second))
}

fn step(
    system: &System,
    method: Method,
    first: &Rule,
    second: &Rule,
) -> (System, Vec<(Name, Name)>, TraceStep) {
    budget::poll();
    let mut next = system.clone();
    let (reducer, reduced) = match method {
        Method::Norman => (first, second),
        Method::Refined => refined::by_offset(system, first, second),
    };
    let identity = match method {
        Method::Norman => norman::treat_pair(&next, reducer, reduced),
        Method::Refined => refined::treat_pair(&mut next, reducer, reduced),
    };
    let first_new = next.rules.len();
    next.add_rules_from(identity);

    let narrowed = next.rules.iter().find(|rule| rule.name() == reduced.name());
    let record = TraceStep {
        reducer: reducer.name().clone(),
        reduced: reduced.name().clone(),
        remaining: (method == Method::Refined)
            .then(|| narrowed.map_or(Condition::FALSE, |rule| rule.condition().clone())),
        added: next.rules[first_new..]
            .iter()
            .map(|rule| (rule.name().clone(), rule.condition().clone()))
            .collect(),
        found_kernel: next.kernel.len() > system.kernel.len(),
    };
    let new_pairs = next.critical_pairs(first_new);
    (next, new_pairs, record)
}
