//! `rns integrate` and `rns telescope`.

use std::path::PathBuf;

use serde_json::Value as Json;

use super::arguments::{Integrate, Options, Telescope};
use super::batch::Batch;
use super::script::Script;
use super::terminal;
use crate::definite::Step;
use crate::integrate::Status;
use crate::interp::{Integrator, Outcome, Question, Session, Silent, of_telescoped};
use crate::render::{Answer, Format, render};
use crate::syntax::{canonical_name, is_name};

/// The session that has loaded the modules, and an integrator with their functions. An error has been reported.
fn prepare(
    variable: Option<&str>,
    modules: &[PathBuf],
    options: &Options,
) -> Result<(Session, Integrator), Outcome> {
    if let Some(variable) = variable.filter(|variable| !is_name(variable)) {
        return Err(terminal::fail(&format!("`{variable}` is not a name, and cannot be the variable")));
    }
    let mut session = Session::new(Box::new(Silent));
    for module in modules {
        if let Ok(Err(error)) =
            options.budget(Options::SCRIPT_TIME).run(|| Script::File(module).run_in(&mut session))
        {
            return Err(terminal::report(&session.sources, &error));
        }
    }
    let integrator = Integrator::new(session.functions().clone(), options.budget(Integrator::DEFAULT_TIME));
    Ok((session, integrator))
}

pub fn run(request: &Integrate, options: &Options) -> Outcome {
    let (session, integrator) = match prepare(request.var.as_deref(), &request.modules, options) {
        Ok(prepared) => prepared,
        Err(outcome) => return outcome,
    };
    let (explain, is_elementary, digits) = (request.steps, request.elementary, request.digits as usize);
    let integrator =
        Integrator { prefers_sympy: request.batch.is_some(), explain, is_elementary, digits, ..integrator };
    let question = request.interval.question(request.integrand.as_deref().unwrap_or_default(), &request.var);
    match &request.batch {
        Some(file) => Batch { integrator: &integrator, defaults: &question, format: options.format }
            .run(file, request.jobs),
        None => {
            let integrator =
                Integrator { budget: terminal::with_progress(integrator.budget.clone()), ..integrator };
            single(&question, &integrator, session, options.format)
        }
    }
}

fn single(question: &Question, integrator: &Integrator, mut session: Session, format: Format) -> Outcome {
    let (answer, error) =
        Answer::to(question, session.sources.add("<integrand>", question.text()), Json::Null, integrator);
    answer.notes.iter().for_each(|note| terminal::note(note));
    if error.is_none() || format == Format::Json {
        terminal::write_result(&answer.written(format, integrator.explain, false));
    }
    if let Some(error) = error {
        return terminal::report(&session.sources, &error);
    }
    answer
        .caveats(format)
        .iter()
        .filter(|_| format != Format::Json)
        .for_each(|caveat| terminal::note(caveat));
    outcome(answer.finding.status(), answer.finding.reason())
}

fn outcome(status: Status, reason: &str) -> Outcome {
    match status {
        Status::Integrated | Status::Numeric => Outcome::Done,
        Status::Impossible | Status::Divergent => Outcome::No,
        Status::Undecided => Outcome::Undecided,
        Status::Unsupported | Status::Error => terminal::fail(reason),
    }
}

pub fn telescope(request: &Telescope, options: &Options) -> Outcome {
    let (mut session, integrator) = match prepare(request.var.as_deref(), &request.modules, options) {
        Ok(prepared) => prepared,
        Err(outcome) => return outcome,
    };
    let step = match (&request.diff, &request.shift) {
        (Some(name), _) => Step::Diff(canonical_name(name)),
        (_, name) => Step::Shift(canonical_name(name.as_deref().unwrap_or_default())),
    };
    let question = request.interval.question(&request.integrand, &request.var);
    let (found, notes, error) =
        integrator.telescope(&question, &step, session.sources.add("<integrand>", &request.integrand));
    notes.iter().for_each(|note| terminal::note(note));
    let (status, reason) = (found.status, found.reason.clone().unwrap_or_default());
    if !matches!(status, Status::Error | Status::Unsupported) || options.format == Format::Json {
        terminal::write_result(&render(&of_telescoped(found), options.format, false));
    }
    error.map_or_else(|| outcome(status, &reason), |error| terminal::report(&session.sources, &error))
}
