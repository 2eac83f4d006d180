//! Integrals whose parts and results are trees.

use super::expression::{Refusal, symbol};
use super::{Expression, Session};
use crate::Status;
use crate::definite::{self, DEFAULT_DIGITS, MOST_DIGITS};
use crate::interp::{Finding, Integrator, Question};
use crate::notation::Formula;
use crate::render;

/// An integral for [`Session::integrate`] or [`Session::telescope`].
///
/// ```
/// use rns::{Expression, Problem, Session};
///
/// let number = |value: i32| Expression::Number(num_bigint::BigInt::from(value).into());
/// let mut problem = Problem::new(Expression::Known("Pow".into(), vec![Expression::Symbol("x".into()), number(2)]));
/// problem.limits = Some([number(0), Expression::Text("3".into())]);
/// let Expression::Record(result) = Session::new().integrate(&problem) else { unreachable!() };
/// assert!(result.contains(&("value".into(), number(9))));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// A text may name the variable and the limits too.
    pub integrand: Expression,
    /// By default the one that a text names, or x.
    pub variable: Option<String>,
    /// From and to.
    pub limits: Option<[Expression; 2]>,
    /// Conditions on the parameters of a definite integral.
    pub assumptions: Vec<Expression>,
    /// Of the decimal value of a definite integral.
    pub digits: usize,
    /// Whether the answer may hold no special function that the integrand lacks.
    pub elementary: bool,
}

/// How telescoping gets each term from the one before.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Step {
    /// By the derivative in this parameter.
    Diff(String),
    /// By adding 1 to this parameter.
    Shift(String),
}

impl Problem {
    /// Without limits, and with the defaults of the command.
    pub fn new(integrand: Expression) -> Self {
        let (variable, limits, assumptions, elementary) = Default::default();
        Problem { integrand, variable, limits, assumptions, digits: DEFAULT_DIGITS, elementary }
    }

    fn question(&self, integrator: &Integrator) -> Result<Question, Refusal> {
        if !(1..=MOST_DIGITS).contains(&self.digits) {
            return Err((Status::Error, format!("the digits must be from 1 to {MOST_DIGITS}")));
        }
        let given = |part: &Expression| part.given(&integrator.functions);
        let read = || {
            Ok(Question {
                integrand: given(&self.integrand)?,
                variable: self.variable.as_deref().map(symbol).transpose()?.map(str::to_owned),
                limits: self.limits.as_ref().map(|[from, to]| Ok([given(from)?, given(to)?])).transpose()?,
                assume: self.assumptions.iter().map(given).collect::<Result<_, _>>()?,
            })
        };
        integrator.budget.run(read).unwrap_or_else(|stop| Err((Status::Undecided, stop.to_string())))
    }
}

fn text(words: Option<String>) -> Expression {
    words.map_or(Expression::Nothing, Expression::Text)
}

fn formula(formula: Option<&Formula>) -> Expression {
    formula.map_or(Expression::Nothing, Expression::of)
}

fn formulas(all: &[Formula]) -> Expression {
    Expression::List(all.iter().map(Expression::of).collect())
}

fn truth(value: bool) -> Expression {
    Expression::of(&Formula::truth(value))
}

fn result<const N: usize>(
    status: Status,
    reason: Option<String>,
    notes: Vec<String>,
    others: [(&str, Expression); N],
) -> Expression {
    let notes = Expression::List(notes.into_iter().map(Expression::Text).collect());
    let shared =
        [("status", Expression::Text(status.name().into())), ("reason", text(reason)), ("notes", notes)];
    Expression::Record(
        shared.into_iter().chain(others).map(|(name, member)| (name.to_owned(), member)).collect(),
    )
}

fn refused((status, reason): Refusal) -> Expression {
    result(status, Some(reason), Vec::new(), [])
}

impl Session {
    /// Integrates as the command does, with the functions that this session has declared.
    ///
    /// The result is a record with `status`, `reason` and `notes`. If the problem could be read, it also has
    /// `provisos`, the comparisons that the claim needs beyond what was assumed, and
    /// - without limits `antiderivative`, `remainder`, `may_jump` and `not_elementary`;
    /// - with limits `value`, `decimal`, `numeric` and `assumptions`.
    pub fn integrate(&self, problem: &Problem) -> Expression {
        let integrator = self.integrator(problem);
        let (finding, mut notes, _) = match problem.question(&integrator) {
            Ok(question) => integrator.integrate(&question, 0),
            Err(refusal) => return refused(refusal),
        };
        notes.extend(render::warning(&finding));
        match finding {
            Finding::Indefinite(found) if found.is_unread() => result(found.status, found.reason, notes, []),
            Finding::Indefinite(found) => {
                let members = [
                    ("provisos", formulas(&found.caveats.assumptions)),
                    ("antiderivative", Expression::of(&found.antiderivative)),
                    ("remainder", Expression::of(&found.remainder)),
                    ("may_jump", truth(found.caveats.may_jump)),
                    ("not_elementary", truth(found.is_not_elementary)),
                ];
                result(found.status, found.reason, notes, members)
            }
            Finding::Definite(found) => {
                let members = [
                    ("provisos", formulas(&found.provisos)),
                    ("value", formula(found.value.as_ref())),
                    ("decimal", text(found.decimal)),
                    ("numeric", text(found.numeric)),
                    ("assumptions", formulas(&found.assumptions)),
                ];
                result(found.status, found.reason, notes, members)
            }
        }
    }

    /// Finds the equation of an integral in a parameter, as `rns telescope` does.
    ///
    /// The result is a record with `status`, `reason` and `notes`. If the problem could be read, it also has
    /// `coefficients`, `certificate`, `least`, `equation` and `assumptions`.
    pub fn telescope(&self, problem: &Problem, step: &Step) -> Expression {
        let integrator = self.integrator(problem);
        let step = match step {
            Step::Diff(name) => definite::Step::Diff(name.as_str().into()),
            Step::Shift(name) => definite::Step::Shift(name.as_str().into()),
        };
        let (found, notes, _) = match problem.question(&integrator) {
            Ok(question) => integrator.telescope(&question, &step, 0),
            Err(refusal) => return refused(refusal),
        };
        let members = [
            ("coefficients", formulas(&found.coefficients)),
            ("certificate", formula(found.certificate.as_ref())),
            ("least", truth(found.is_least)),
            ("equation", formula(found.equation.as_ref())),
            ("assumptions", formulas(&found.assumptions)),
        ];
        result(found.status, found.reason, notes, members)
    }

    fn integrator(&self, problem: &Problem) -> Integrator {
        let integrator = Integrator::new(self.inner.functions().clone(), self.budget());
        Integrator { is_elementary: problem.elementary, digits: problem.digits, ..integrator }
    }
}
