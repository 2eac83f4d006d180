//! Integrals, in a script and from `rns integrate`.

use std::time::Instant;

use serde_json::{Value as Json, json};

use super::document::Doc;
use super::{Format, definite};
use crate::integrate::{Integral, Status, Steps};
use crate::interp::{Error, Finding, Integrator, Question};
use crate::notation::{Formula, listed};

/// What an antiderivative assumes, in words.
pub fn conditions(integral: &Integral) -> Option<String> {
    let all = &integral.caveats.assumptions;
    (!all.is_empty()).then(|| format!("provided that {}", listed(all)))
}

fn jump_warning(integral: &Integral) -> Option<String> {
    integral
        .caveats
        .may_jump
        .then(|| "the antiderivative may jump where the integrand is continuous".to_owned())
}

/// What must be said with a result, besides its conditions.
pub fn warning(finding: &Finding) -> Option<String> {
    match finding {
        Finding::Indefinite(integral) => jump_warning(integral),
        Finding::Definite(found) => definite::complex_warning(found),
    }
}

/// All that must be said with the antiderivative, or with the part of it that was found.
pub fn caveats(integral: &Integral) -> impl Iterator<Item = String> {
    conditions(integral).into_iter().chain(jump_warning(integral))
}

pub fn describe(integral: &Integral, format: Format) -> Doc {
    if integral.status == Status::Integrated && format != Format::Json {
        return Doc::Formula(integral.antiderivative.clone());
    }
    let part = |formula: &Formula| {
        if integral.status == Status::Error || integral.is_unread() {
            Doc::Nothing
        } else {
            Doc::Formula(formula.clone())
        }
    };
    Doc::record(
        "integral",
        [
            ("status", Doc::Text(integral.status.name().into())),
            ("antiderivative", part(&integral.antiderivative)),
            ("remainder", part(&integral.remainder)),
            (
                "reason",
                integral.reason.clone().or_else(|| conditions(integral)).map_or(Doc::Nothing, Doc::Text),
            ),
        ],
    )
}

fn describe_steps(steps: &Steps) -> Doc {
    let formulas =
        |formulas: Vec<&Formula>| Doc::List(formulas.into_iter().cloned().map(Doc::Formula).collect());
    Doc::record(
        "steps",
        [
            ("generators", formulas(steps.field.iter().map(|(generator, _)| generator).collect())),
            ("derivatives", formulas(steps.field.iter().map(|(_, derivative)| derivative).collect())),
            ("v", Doc::Formula(steps.v.clone())),
            ("logarithms", formulas(steps.added.iter().collect())),
            ("rules", Doc::texts(&steps.rules)),
        ],
    )
}

fn steps_as_text(steps: &Steps) -> String {
    let section = |title: &str, lines: Vec<String>| {
        format!(
            "{title}:{}",
            if lines.is_empty() {
                " none".to_owned()
            } else {
                lines.iter().map(|line| format!("\n  {line}")).collect()
            }
        )
    };
    let sections = [
        section(
            "field",
            steps
                .field
                .iter()
                .map(|(generator, derivative)| format!("({generator})' = {derivative}"))
                .collect(),
        ),
        format!("v = {}", steps.v),
        section("logarithms and special functions", steps.added.iter().map(Formula::to_string).collect()),
        section("rules", steps.rules.clone()),
    ];
    sections.join("\n")
}

/// What `rns integrate` says about one integrand.
pub struct Answer {
    pub id: Json,
    pub finding: Finding,
    /// How the integrand was read.
    pub notes: Vec<String>,
    pub seconds: f64,
}

impl Answer {
    /// Also returns the error if the integrand, which is source number `file`, cannot be read.
    pub fn to(question: &Question, file: usize, id: Json, integrator: &Integrator) -> (Self, Option<Error>) {
        let started = Instant::now();
        let (finding, notes, error) = integrator.integrate(question, file);
        (Answer { id, finding, notes, seconds: started.elapsed().as_secs_f64() }, error)
    }

    /// What goes with the result in a format other than JSON.
    pub fn caveats(&self, format: Format) -> Vec<String> {
        match &self.finding {
            Finding::Indefinite(integral) => caveats(integral).collect(),
            Finding::Definite(found) => definite::remarks(found, format),
        }
    }

    /// With `one_line`, for a batch. Without a last line end.
    pub fn written(&self, format: Format, with_steps: bool, one_line: bool) -> String {
        let (doc, steps) = match &self.finding {
            Finding::Indefinite(integral) => (describe(integral, format), &integral.steps[..]),
            Finding::Definite(found) => (definite::describe(found, format), &[][..]),
        };
        let steps = steps.iter().filter(|_| with_steps);
        if format == Format::Json {
            let mut object = json!({ "id": self.id });
            doc.json()
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(key, _)| *key != "type")
                .for_each(|(key, value)| object[key] = value.clone());
            object["seconds"] = self.seconds.into();
            let notes = self.notes.iter().cloned().chain(warning(&self.finding)).collect();
            let Finding::Indefinite(integral) = &self.finding else {
                object["notes"] = notes;
                return object.to_string();
            };
            object["assumptions"] =
                Doc::List(integral.caveats.assumptions.iter().cloned().map(Doc::Formula).collect()).json();
            object["notes"] = notes;
            object["may_jump"] = integral.caveats.may_jump.into();
            object["not_elementary"] = integral.is_not_elementary.into();
            if with_steps {
                object["steps"] = Doc::List(steps.map(describe_steps).collect()).json();
            }
            return object.to_string();
        }
        let steps = steps.map(|steps| {
            if format == Format::Text { steps_as_text(steps) } else { describe_steps(steps).written(format) }
        });
        let result = if one_line {
            doc.written(format).replace('\n', if format == Format::Text { "; " } else { " " })
        } else {
            doc.written(format)
        };
        steps.chain([result]).collect::<Vec<_>>().join("\n")
    }
}
