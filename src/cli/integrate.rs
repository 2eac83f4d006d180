//! `rns integrate`.

use serde_json::Value as Json;

use super::arguments::{Integrate, Options};
use super::batch::Batch;
use super::script::Script;
use super::terminal;
use crate::integrate::Status;
use crate::interp::{Integrator, Outcome, Session, Silent};
use crate::render::{self, Answer, Format};
use crate::syntax::is_name;

pub fn run(request: &Integrate, options: &Options) -> Outcome {
    let variable = request.var.as_deref();
    if let Some(variable) = variable.filter(|variable| !is_name(variable)) {
        return terminal::fail(&format!("`{variable}` is not a name, and cannot be the variable"));
    }
    let mut session = Session::new(Box::new(Silent));
    for module in &request.modules {
        if let Ok(Err(error)) =
            options.budget(Options::SCRIPT_TIME).run(|| Script::File(module).run_in(&mut session))
        {
            return terminal::report(&session.sources, &error);
        }
    }
    let budget = options.budget(Integrator::DEFAULT_TIME);
    let integrator = Integrator {
        functions: session.functions().clone(),
        prefers_sympy: request.batch.is_some(),
        explain: request.steps,
        is_elementary: request.elementary,
        budget,
    };
    match &request.batch {
        Some(file) => {
            Batch { integrator: &integrator, variable, format: options.format }.run(file, request.jobs)
        }
        None => {
            let integrator =
                Integrator { budget: terminal::with_progress(integrator.budget.clone()), ..integrator };
            single(
                request.integrand.as_deref().unwrap_or_default(),
                variable,
                &integrator,
                session,
                options.format,
            )
        }
    }
}

fn single(
    text: &str,
    variable: Option<&str>,
    integrator: &Integrator,
    mut session: Session,
    format: Format,
) -> Outcome {
    let (answer, error) =
        Answer::to(text, variable, session.sources.add("<integrand>", text), Json::Null, integrator);
    answer.notes.iter().for_each(|note| terminal::note(note));
    if error.is_none() || format == Format::Json {
        terminal::write_result(&answer.written(format, integrator.explain, false));
    }
    if let Some(error) = error {
        return terminal::report(&session.sources, &error);
    }
    render::caveats(&answer.integral)
        .filter(|_| format != Format::Json)
        .for_each(|caveat| terminal::note(&caveat));
    match answer.integral.status {
        Status::Integrated => Outcome::Done,
        Status::Impossible => Outcome::No,
        Status::Undecided => Outcome::Undecided,
        Status::Unsupported | Status::Error => {
            terminal::fail(answer.integral.reason.as_deref().unwrap_or_default())
        }
    }
}
