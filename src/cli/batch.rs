//! `rns integrate --batch`: problems are taken by several threads, and answered in their order.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Mutex;

use super::problems::{self, Problem, Request};
use super::terminal;
use crate::budget::STACK;
use crate::definite::Definite;
use crate::integrate::{Integral, Status};
use crate::interp::{Finding, Integrator, Outcome, Question};
use crate::render::{Answer, Format};
use crate::syntax::without_limits;

/// Each thread has a stack and a solver of its own.
const MOST_JOBS: usize = 256;

pub struct Batch<'a> {
    pub integrator: &'a Integrator,
    /// The variable, limits and assumptions for the problems that name none.
    pub defaults: &'a Question,
    pub format: Format,
}

/// What is written about one problem.
struct Reply {
    place: String,
    result: String,
    /// For standard error. JSON has keys for these.
    remarks: Vec<String>,
    other_keys: Vec<String>,
}

#[derive(Default)]
struct Output {
    /// The position of the next reply to write, and those that are ready before their turn.
    next: usize,
    waiting: BTreeMap<usize, Reply>,
    mentioned_keys: BTreeSet<String>,
}

impl Output {
    fn add(&mut self, position: usize, reply: Reply) {
        self.waiting.insert(position, reply);
        while let Some(Reply { place, result, mut remarks, mut other_keys }) = self.waiting.remove(&self.next)
        {
            terminal::write_result(&result);
            other_keys.retain(|key| self.mentioned_keys.insert(key.clone()));
            remarks.extend(
                other_keys.iter().map(|key| format!("note: the key {key:?} is not used, here or later")),
            );
            remarks.iter().for_each(|remark| terminal::write_diagnostic(&format!("{place}: {remark}\n")));
            self.next += 1;
        }
    }
}

fn remarks(answer: &Answer, format: Format) -> Vec<String> {
    let notes =
        answer.notes.iter().cloned().chain(answer.caveats(format)).map(|note| format!("note: {note}"));
    let status = answer.finding.status();
    let verdict =
        (status != Status::Integrated).then(|| format!("{}: {}", status.name(), answer.finding.reason()));
    notes.chain(verdict).collect()
}

/// With the members that an answer to the question would have had.
fn internal_error(question: &Question) -> Finding {
    let reason = "an internal error; please report this integrand".to_owned();
    // The bug may be in this very reading.
    let text = question.text();
    if question.limits.is_some() || catch_unwind(|| without_limits(text)).is_ok_and(|it| it.is_some()) {
        Finding::Definite(Definite::failed(Status::Error, reason))
    } else {
        Finding::Indefinite(Integral::unread(Status::Error, reason))
    }
}

impl Batch<'_> {
    fn reply(&self, Problem { place, id, request }: Problem) -> Reply {
        let other_keys = request.as_ref().map_or(Vec::new(), |request| request.other_keys.clone());
        let failed = |finding| Answer { id: id.clone(), finding, notes: Vec::new(), seconds: 0.0 };
        // Even a bug on one line must not cost the answers to the others.
        let attempt = |Request { question, .. }| {
            let Question { variable, limits, assume, .. } = self.defaults.clone();
            let question = Question {
                variable: question.variable.or(variable),
                limits: question.limits.or(limits),
                assume: if question.assume.is_empty() { assume } else { question.assume },
                ..question
            };
            catch_unwind(AssertUnwindSafe(|| Answer::to(&question, 0, id.clone(), self.integrator).0))
                .unwrap_or_else(|_| failed(internal_error(&question)))
        };
        let unread = |reason| failed(Finding::Indefinite(Integral::unread(Status::Error, reason)));
        let answer = request.map_or_else(unread, attempt);
        let mut result = answer.written(self.format, self.integrator.explain, true);
        if self.format == Format::Text && answer.finding.status() != Status::Integrated {
            result += &format!("; at: {place}");
        }
        let remarks = if self.format == Format::Json { Vec::new() } else { remarks(&answer, self.format) };
        Reply { place, result, remarks, other_keys }
    }

    pub fn run(&self, file: &Path, jobs: Option<NonZeroUsize>) -> Outcome {
        let problems = match problems::read(file) {
            Ok(problems) => Mutex::new(problems.enumerate()),
            Err(reason) => return terminal::fail(&format!("cannot read {}: {reason}", file.display())),
        };
        let output = Mutex::new(Output::default());
        let work = || {
            while let Some((position, problem)) =
                problems.lock().ok().and_then(|mut problems| problems.next())
            {
                let reply = self.reply(problem);
                let Ok(mut output) = output.lock() else { return };
                output.add(position, reply);
            }
        };
        let jobs = jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
            .min(MOST_JOBS);
        std::thread::scope(|scope| {
            // A thread that cannot start leaves its share to the others.
            (1..jobs).for_each(|_| {
                drop(std::thread::Builder::new().stack_size(STACK / 4).spawn_scoped(scope, work))
            });
            work();
        });
        Outcome::Done
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_internal_error_is_definite_if_the_question_is() {
        let is_definite = |text, limits| {
            matches!(internal_error(&Question::typed(text, None, limits, None)), Finding::Definite(_))
        };
        assert!(is_definite("x", Some(["0".into(), "1".into()])));
        assert!(is_definite("x from 0 to 1", None));
        assert!(!is_definite("x", None));
    }
}
