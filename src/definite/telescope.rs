//! Creative telescoping: Problem 4 of the paper, for the derivatives or shifts of an integrand in a parameter.

use std::cell::Cell;

use super::cases::{self, Case, Open};
use super::constants::shortened;
use super::cuts::{Piece, pieces};
use super::domain::{Domain, against_zero};
use super::doubt::{Doubt, Found, unknown};
use super::exact::{Claim, require, rise};
use super::interval::oriented;
use super::{Context, Facts, Point, Problem};
use crate::algebra::Rational;
use crate::budget;
use crate::integrate::{self, Dependence, Ground, Status, Trouble, dependence, simplified};
use crate::notation::{Formula, Name, Relation};

const HIGHEST_ORDER: usize = 10;
/// One over this is how far a parameter may stray from an assumed value. Any distance is sound, and a small one refuses less.
const NEIGHBOURHOOD: i64 = 1_000_000;

/// How each term comes from the one before.
#[derive(Clone)]
pub enum Step {
    Diff(Name),
    Shift(Name),
}

/// Σ coefficientᵢ·fᵢ = certificate′, checked, unless the coefficients are none.
pub struct Telescoped {
    pub status: Status,
    pub coefficients: Vec<Formula>,
    pub certificate: Option<Formula>,
    /// Whether complete systems show that no lower order has a certificate in the same field and denominator.
    pub is_least: bool,
    /// For the integral between the ends.
    pub equation: Option<Formula>,
    pub assumptions: Vec<Formula>,
    pub reason: Option<String>,
}

impl Step {
    pub fn parameter(&self) -> &Name {
        let (Step::Diff(name) | Step::Shift(name)) = self;
        name
    }

    /// The i-th term of a function with that name.
    fn of_function(&self, function: &str, order: usize) -> Formula {
        let parameter = Formula::Name(self.parameter().clone());
        match self {
            Step::Diff(_) => Formula::call(&format!("{function}{}", "'".repeat(order)), [parameter]),
            Step::Shift(_) => Formula::call(function, [parameter + Formula::integer(order as i64)]),
        }
    }
}

impl Telescoped {
    pub fn failed(status: Status, reason: String) -> Self {
        let (coefficients, certificate, is_least, equation, assumptions) = Default::default();
        Telescoped {
            status,
            coefficients,
            certificate,
            is_least,
            equation,
            assumptions,
            reason: Some(reason),
        }
    }
}

/// The problem's ends count only `with_ends`. Never unwinds, and a stop loses no relation that was found.
pub fn telescope(problem: &Problem, with_ends: bool, step: &Step, context: Context<'_>) -> Telescoped {
    let parameter = step.parameter();
    if *parameter == problem.variable || !problem.integrand.mentions(parameter) {
        return Telescoped::failed(Status::Error, format!("`{parameter}` is no parameter of the integrand"));
    }
    if with_ends && problem.ends.iter().filter_map(Point::finite).any(|end| end.mentions(parameter)) {
        return Telescoped::failed(
            Status::Unsupported,
            format!("the limits may not depend on `{parameter}`"),
        );
    }
    let mut found = match budget::catch(|| relation(problem, step, context)) {
        Ok(Ok(found)) => found,
        Ok(Err(Trouble::Undefined(reason))) => {
            Telescoped::failed(Status::Error, format!("the integrand is undefined: {reason}"))
        }
        Ok(Err(Trouble::Unsupported(reason))) => Telescoped::failed(Status::Unsupported, reason),
        Ok(Err(Trouble::Rebuild)) => {
            Telescoped::failed(Status::Undecided, "the field could not be built".into())
        }
        Err(stop) => Telescoped::failed(Status::Undecided, stop.to_string()),
    };
    if let Some(certificate) = found.certificate.clone().filter(|_| with_ends) {
        let solve =
            |problem: &Problem, domain: &Domain<'_>| boundary_terms(problem, &found.assumptions, domain);
        let outcome = budget::catch(|| match step {
            Step::Diff(_) if has_moving_break(problem, parameter, context.facts) => Err(Open::Undecided(
                format!("the integrand is not analytic at a point that moves with {parameter}"),
            )),
            _ => cases::settle(&Problem { integrand: certificate, ..problem.clone() }, context.facts, &solve),
        });
        match outcome.unwrap_or_else(|stop| Err(Open::Undecided(stop.to_string()))) {
            Ok(Case { claim: Claim::Value { value, .. }, provisos }) => {
                let name = ["F", "G", "H", "Integral"]
                    .into_iter()
                    .find(|it| !problem.integrand.mentions(it))
                    .unwrap_or("F");
                let terms = found.coefficients.iter().enumerate().rev().filter(|(_, it)| !it.is_zero());
                let left = Formula::sum(terms.map(|(order, it)| it.clone() * step.of_function(name, order)));
                found.equation = Some(left.compared(Relation::Equal, value));
                let provisos = provisos.iter().map(|it| against_zero(it, Relation::Unequal));
                found.assumptions = problem.assumptions.iter().cloned().chain(provisos).collect();
            }
            Ok(Case { claim: Claim::Diverges(reason), .. }) | Err(Open::Undecided(reason)) => {
                (found.status, found.reason) =
                    (Status::Undecided, Some(format!("no boundary terms were found: {reason}")));
            }
            Err(Open::Invalid(reason)) => return Telescoped::failed(Status::Error, reason),
        }
    }
    found
}

fn relation(problem: &Problem, step: &Step, context: Context<'_>) -> Result<Telescoped, Trouble> {
    let (functions, ground) = (context.facts.functions, Ground::Variable(&problem.variable));
    let context = integrate::Context {
        ground,
        functions,
        library: context.library,
        explain: false,
        is_elementary: true,
    };
    let (mut terms, mut is_least) = (vec![problem.integrand.clone()], true);
    for order in 1..=HIGHEST_ORDER + 1 {
        match dependence(&terms, &context)? {
            Dependence::Found { coefficients, certificate, assumptions } => {
                let (status, certificate) = (Status::Integrated, Some(certificate));
                return Ok(Telescoped {
                    status,
                    coefficients,
                    certificate,
                    is_least,
                    equation: None,
                    assumptions,
                    reason: None,
                });
            }
            outcome => is_least &= matches!(outcome, Dependence::RuledOut),
        }
        terms.push(match step {
            Step::Diff(name) => simplified(&terms[order - 1], true, Ground::Variable(name), functions)?,
            Step::Shift(name) => {
                terms[0].with(name, &(Formula::Name(name.clone()) + Formula::integer(order as i64)))
            }
        });
    }
    Ok(Telescoped::failed(
        Status::Undecided,
        format!("no relation was found up to the order {HIGHEST_ORDER}"),
    ))
}

/// Whether some values of the parameters are seen to put such a point into the interval. The derivative of the
/// integral then has terms that the integrand's lacks.
fn has_moving_break(problem: &Problem, parameter: &str, facts: Facts<'_>) -> bool {
    let is_seen = Cell::new(false);
    let look = |problem: &Problem, domain: &Domain<'_>| {
        let integrand = facts.prepared(&problem.integrand, domain.variable);
        let has_step = facts
            .unfolded(&integrand)
            .any(&|it| facts.is_step(it) && it.mentions(parameter) && it.mentions(domain.variable));
        let moves = |(piece, _): &Piece| piece.lower.finite().is_some_and(|it| it.mentions(parameter));
        match oriented(&problem.ends, domain)?.map(|(interval, _)| pieces(&integrand, &interval, domain)) {
            Some(Err(doubt @ Doubt::Sign(_))) if !has_step => return Err(doubt),
            Some(all) => is_seen.update(|it| it || all.map_or(has_step, |all| all.iter().any(moves))),
            None => {}
        }
        Ok(Claim::Diverges(String::new()))
    };
    // Solving an equation could take the parameter out of the integrand, and no point would move with it. A derivative
    // depends on a neighbourhood, so that takes the place of the equation.
    let widened = |condition: Formula| match condition.as_comparison() {
        Some((left, Relation::Equal, right)) if condition.mentions(parameter) => {
            let within = |a: &Formula, b: &Formula| {
                (a.clone() - b.clone()).compared(Relation::Less, Rational::ratio(1, NEIGHBOURHOOD).into())
            };
            vec![within(left, right), within(right, left)]
        }
        _ => vec![condition],
    };
    let assumptions = problem.assumptions.iter().flat_map(cases::conjuncts).flat_map(widened).collect();
    drop(cases::settle(&Problem { assumptions, ..problem.clone() }, facts, &look));
    is_seen.get()
}

/// For a problem whose integrand is the certificate, and the assumptions under which it is one.
fn boundary_terms(problem: &Problem, assumptions: &[Formula], domain: &Domain<'_>) -> Found<Claim> {
    let Some((interval, is_reversed)) = oriented(&problem.ends, domain)? else {
        return Ok(Claim::Value { value: Formula::integer(0), is_real: true });
    };
    assumptions.iter().try_for_each(|assumption| require(assumption, &interval, domain))?;
    match rise(&problem.integrand, &interval, domain)? {
        Ok(value) => Ok(Claim::Value {
            value: shortened(&if is_reversed { -value } else { value }, false, domain)?,
            is_real: false,
        }),
        Err((point, _)) => {
            unknown(format!("the certificate has no limit at {}", domain.shown(&point.formula())))
        }
    }
}
