//! The shortest form of a value that the declared identities and the proved relations between numbers give.

use super::Constants;
use crate::budget;
use crate::definite::domain::Domain;
use crate::definite::doubt::Found;
use crate::integrate::{Topic, with_known_constants};
use crate::notation::Formula;

const MOST_ROUNDS: usize = 6;
const MOST_CALLS: usize = 12;
const EFFORT: u64 = 300_000;

/// `is_real` says that the value is known to be, whatever its form.
pub fn shortened(value: &Formula, is_real: bool, domain: &Domain<'_>) -> Found<Formula> {
    let normal = |value: &Formula| {
        domain.with_constants(|constants| {
            let mut value = constants.of(value)?;
            if let Some([real, _]) = constants.parts(&value).filter(|_| is_real) {
                value = real;
            }
            // Reading it again shows each of its divisors not to be zero, or says so.
            let written = constants.written(&value);
            constants.of(&written).map(|_| written)
        })
    };
    let mut best = normal(value)?;
    for _ in 0..MOST_ROUNDS {
        let better = |other: Formula| {
            domain.without_provisos(|| {
                budget::attempt(EFFORT, || normal(&other))?.ok().filter(|it| weight(it) < weight(&best))
            })
        };
        let others = domain.with_constants(|constants| constants.by_identities(&best)).unwrap_or_default();
        let related = || Some(with_known_constants(&best, domain.facts.functions)).filter(|it| *it != best);
        match others.into_iter().find_map(better).or_else(|| better(related()?)) {
            Some(shorter) => best = shorter,
            None => break,
        }
    }
    Ok(term_by_term(best))
}

/// Tables print 22/7 − π, and not (22 − 7·π)/7.
fn term_by_term(value: Formula) -> Formula {
    match value.factors() {
        [number @ Formula::Number(_), Formula::Sum(terms)] if !value.has_names() => {
            let (negated, others): (Vec<_>, Vec<_>) =
                terms.iter().map(|it| number.clone() * it.clone()).partition(Formula::is_negated);
            Formula::sum([others, negated].concat())
        }
        _ => value,
    }
}

/// A function counts for more than its nodes, and one with an order for still more.
fn weight(formula: &Formula) -> usize {
    let own = match formula {
        Formula::Call(name, _) if matches!(&**name, "log" | "exp" | "sin" | "cos") => 2,
        Formula::Call(_, arguments) => 4 * arguments.len().pow(2),
        _ => 1,
    };
    own + formula.children().map(weight).sum::<usize>()
}

fn collect_calls<'a>(formula: &'a Formula, calls: &mut Vec<&'a Formula>) {
    match formula {
        Formula::Call(..) if !calls.contains(&formula) => calls.push(formula),
        Formula::Sum(_) | Formula::Product(_) | Formula::Power(_) => {
            formula.children().for_each(|it| collect_calls(it, calls))
        }
        _ => {}
    }
}

impl Constants<'_, '_> {
    /// The value with one call replaced, in each way that is declared.
    fn by_identities(&mut self, value: &Formula) -> Found<Vec<Formula>> {
        let (mut calls, mut others) = (Vec::new(), Vec::new());
        collect_calls(value, &mut calls);
        for call in calls.into_iter().take(MOST_CALLS) {
            let Formula::Call(name, arguments) = call else { continue };
            for body in self.domain.facts.all(&Topic::Equal, name, arguments) {
                let equal = self.if_decided(&body)?;
                others
                    .extend(equal.map(|equal| value.replace(&|part| (part == call).then(|| equal.clone()))));
            }
        }
        Ok(others)
    }
}
