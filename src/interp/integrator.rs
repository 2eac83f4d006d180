//! Integrating text, with no session: the path of `rns integrate` and `rns telescope`.

use std::time::Duration;

use super::library::standard_facts;
use super::reading::{Beside, Given, Reading, read_integrand};
use super::{Error, Outcome, Result, StandardLibrary};
use crate::budget::Budget;
use crate::definite::{self, DEFAULT_DIGITS, Definite, Facts, Point, Problem, Step, Telescoped};
use crate::integrate::{Context, Functions, Ground, Integral, Status, integrate};
use crate::span::Span;
use crate::syntax::{Limits, canonical_name, without_limits};

pub struct Integrator {
    pub functions: Functions,
    /// Whether a text that could be SymPy's is read as there, with `e` as a parameter.
    pub prefers_sympy: bool,
    pub explain: bool,
    pub is_elementary: bool,
    /// Of the decimal value of a definite integral.
    pub digits: usize,
    /// For each integrand.
    pub budget: Budget,
}

/// An integral as it was given. A typed integrand may name the variable and the limits too.
#[derive(Clone)]
pub struct Question {
    pub integrand: Given,
    pub variable: Option<String>,
    /// From and to.
    pub limits: Option<[Given; 2]>,
    pub assume: Vec<Given>,
}

pub enum Finding {
    Indefinite(Integral),
    Definite(Definite),
}

/// What was found, how the text was read, and the error if it could not be.
pub type Reply<T> = (T, Vec<String>, Option<Error>);

/// A question as it was understood. Without limits, the ends of the problem mean nothing.
struct Understood {
    problem: Problem,
    has_limits: bool,
    notes: Vec<String>,
    unknown: Option<String>,
}

impl Question {
    pub fn typed(
        integrand: &str,
        variable: Option<String>,
        limits: Option<[String; 2]>,
        assume: Option<String>,
    ) -> Self {
        Question {
            integrand: Given::Typed(integrand.to_owned()),
            variable,
            limits: limits.map(|ends| ends.map(Given::Typed)),
            assume: assume.into_iter().map(Given::Typed).collect(),
        }
    }

    /// The integrand, as far as it was typed.
    pub fn text(&self) -> &str {
        if let Given::Typed(text) = &self.integrand { text } else { "" }
    }
}

impl Finding {
    pub fn status(&self) -> Status {
        match self {
            Finding::Indefinite(integral) => integral.status,
            Finding::Definite(definite) => definite.status,
        }
    }

    pub fn reason(&self) -> &str {
        let (Finding::Indefinite(Integral { reason, .. }) | Finding::Definite(Definite { reason, .. })) =
            self;
        reason.as_deref().unwrap_or_default()
    }
}

impl Integrator {
    pub const DEFAULT_TIME: Duration = Duration::from_secs(30);

    /// With the defaults of `rns integrate`.
    pub fn new(functions: Functions, budget: Budget) -> Self {
        Integrator {
            functions,
            prefers_sympy: false,
            explain: false,
            is_elementary: false,
            digits: DEFAULT_DIGITS,
            budget,
        }
    }

    /// `file` is for the span of an error.
    pub fn integrate(&self, question: &Question, file: usize) -> Reply<Finding> {
        let unread =
            |status, reason| match question.limits.is_some() || without_limits(question.text()).is_some() {
                true => Finding::Definite(Definite::failed(status, reason)),
                false => Finding::Indefinite(Integral::unread(status, reason)),
            };
        self.reply(question, file, unread, |Understood { problem, has_limits, unknown, .. }| {
            match (has_limits, unknown) {
                (true, Some(reason)) => {
                    Finding::Definite(Definite::failed(Status::Unsupported, reason.clone()))
                }
                (true, None) => {
                    Finding::Definite(self.in_context(|context| definite::integrate(problem, context)))
                }
                (false, Some(_)) => Finding::Indefinite(Integral::failed(
                    Status::Unsupported,
                    problem.integrand.clone(),
                    unknown.clone(),
                )),
                (false, None) => {
                    let context = Context {
                        ground: Ground::Variable(&problem.variable),
                        functions: &self.functions,
                        library: &StandardLibrary::default(),
                        explain: self.explain,
                        is_elementary: self.is_elementary,
                    };
                    Finding::Indefinite(integrate(&problem.integrand, &context))
                }
            }
        })
    }

    pub fn telescope(&self, question: &Question, step: &Step, file: usize) -> Reply<Telescoped> {
        self.reply(
            question,
            file,
            Telescoped::failed,
            |Understood { problem, has_limits, unknown, .. }| match unknown {
                Some(reason) => Telescoped::failed(Status::Unsupported, reason.clone()),
                None => self.in_context(|context| definite::telescope(problem, *has_limits, step, context)),
            },
        )
    }

    fn in_context<T>(&self, work: impl FnOnce(definite::Context<'_>) -> T) -> T {
        let facts = Facts { functions: &self.functions, library: &standard_facts() };
        work(definite::Context {
            facts,
            library: &StandardLibrary::default(),
            digits: self.digits,
            is_elementary: self.is_elementary,
        })
    }

    fn reply<T>(
        &self,
        question: &Question,
        file: usize,
        unread: impl FnOnce(Status, String) -> T,
        answer: impl FnOnce(&Understood) -> T,
    ) -> Reply<T> {
        let work =
            || self.understand(question, file).map(|understood| (answer(&understood), understood.notes));
        let whole = Span { file, start: 0, end: question.text().len() };
        match self.budget.run(work).unwrap_or_else(|stop| Err(Error::stopped(stop, whole))) {
            Ok((found, notes)) => (found, notes, None),
            Err(error) => {
                let status =
                    if error.outcome == Outcome::Undecided { Status::Undecided } else { Status::Error };
                let reason = [std::slice::from_ref(&error.message), &error.hints[..]].concat().join("; ");
                (unread(status, reason), Vec::new(), Some(error))
            }
        }
    }

    fn understand(&self, question: &Question, file: usize) -> Result<Understood> {
        let (text, typed) = without_limits(question.text()).unzip();
        let (typed, named) =
            typed.map_or((None, None), |Limits { ends, variable }| (Some(ends.map(Given::Typed)), variable));
        if typed.is_some() && question.limits.is_some() {
            return Err(Error::general("the limits are given twice: in the integrand, and beside it"));
        }
        if let Some((named, chosen)) = named
            .as_ref()
            .zip(question.variable.as_ref())
            .filter(|(a, b)| canonical_name(a) != canonical_name(b))
        {
            return Err(Error::general(format!("the variable is `{named}` here, but `{chosen}` was chosen")));
        }
        let chosen = question.variable.as_deref().or(named.as_deref());
        let Reading { formula, variable, notes, unknown } = match &question.integrand {
            Given::Typed(whole) => {
                let (text, chosen) = (text.as_deref().unwrap_or(whole), chosen.map(canonical_name));
                read_integrand(text, file, chosen.as_deref(), &self.functions, self.prefers_sympy)?
            }
            Given::Built(formula) => Reading::of_built(formula, chosen.unwrap_or("x"))?,
        };

        let is_typed = matches!(question.integrand, Given::Typed(_));
        let e_is_euler = is_typed && !self.prefers_sympy && !formula.mentions("e");
        let mut beside = Beside { functions: &self.functions, variable: &variable, e_is_euler, notes };
        let limits = typed.as_ref().or(question.limits.as_ref());
        let ends = match limits {
            Some([from, to]) => [beside.limit(from)?, beside.limit(to)?],
            None if !question.assume.is_empty() => {
                return Err(Error::general(
                    "an assumption needs limits: an antiderivative takes all parameters as generic",
                ));
            }
            None => [Point::MinusInfinity, Point::Infinity],
        };
        let assumptions =
            question.assume.iter().map(|it| beside.assumptions(it)).collect::<Result<Vec<_>>>()?.concat();
        let mut notes = beside.notes;
        // Where the integrand's reading is shown, so is that of its limits.
        if typed.is_some() && notes.iter().any(|note| note.starts_with("the integrand is")) {
            notes.push(format!("the limits are {} and {}", ends[0].formula(), ends[1].formula()));
        }
        let problem = Problem { integrand: formula, variable, ends, assumptions };
        Ok(Understood { problem, has_limits: limits.is_some(), notes, unknown })
    }
}
