//! `integrate` with limits, and `telescope`.

use std::rc::Rc;

use super::Call;
use super::call::{expected, natural};
use crate::budget;
use crate::definite::{self, Context, DEFAULT_DIGITS, Facts, MOST_DIGITS, Point, Problem, Step, Telescoped};
use crate::integrate::Status;
use crate::interp::arithmetic::{Operand, as_formula};
use crate::interp::library::standard_facts;
use crate::interp::reading::{Beside, Given};
use crate::interp::{Error, Record, Result, Value};
use crate::notation::{Formula, Name};

fn name(operand: &Operand) -> Result<Name> {
    match operand.0.formula() {
        Some(Formula::Name(name)) => Ok(name),
        _ => Err(expected("a name", operand)),
    }
}

/// A formula in which no name varies with another, as the generators of a field do.
fn formula((value, span): &Operand, variable: &str) -> Result<Formula> {
    let value = value.clone().plain();
    let formula = if let Value::Infinity { .. } = value { value.formula() } else { None };
    let formula = formula.map_or_else(|| as_formula(&(value.clone(), *span)), Ok)?;
    let generators =
        value.field().into_iter().flat_map(|field| field.generator_names.iter().zip(&field.derivatives));
    match generators
        .into_iter()
        .find(|(it, slope)| formula.mentions(it) && (***it != *variable || slope.as_integer() != Some(1)))
    {
        Some((other, _)) => {
            Err(Error::new(format!("`{other}` is a generator of a field, and has no values"), *span))
        }
        None => Ok(formula),
    }
}

fn problem(call: &mut Call<'_>) -> Result<Problem> {
    let variable = name(&call.arguments[1])?;
    let integrand = formula(&call.arguments[0], &variable)?;
    if Point::of(integrand.clone()).is_none_or(|it| it.finite().is_none()) {
        return Err(Error::new("an integrand must be finite", call.arguments[0].1));
    }
    call.note_power_of_e(&integrand, &variable);
    if integrand.mentions("I") && &*variable != "I" {
        call.session.host.note("`I` is a parameter here; the imaginary unit is `sqrt(-1)`");
    }
    let end = |operand: &Operand| match formula(operand, &variable)? {
        end if end.mentions(&variable) => {
            Err(Error::new(format!("a limit cannot hold the variable `{variable}`"), operand.1))
        }
        end if end.mentions("oo") => Err(Error::new("in a script, `oo` is written `infinity`", operand.1)),
        end => Point::of(end).ok_or_else(|| expected("a finite limit, or infinity alone", operand)),
    };
    let ends = match &call.arguments[2..] {
        [] => [Point::MinusInfinity, Point::Infinity],
        [from, to] => [end(from)?, end(to)?],
        _ => return Err(Error::new("a definite integral needs two limits", call.span)),
    };
    let mut beside = Beside {
        functions: &call.session.functions,
        variable: &variable,
        e_is_euler: false,
        notes: Vec::new(),
    };
    let assumptions = match call.option("assume") {
        None => Vec::new(),
        Some((_, span)) if call.arguments.len() == 2 => {
            return Err(Error::new("this option needs limits", *span));
        }
        Some((Value::Text(text), span)) => beside
            .assumptions(&Given::Typed(text.to_string()))
            .map_err(|error| Error::new(error.message.clone(), *span).hints(error.hints.clone()))?,
        Some(other) => return Err(expected("a string such as \"a > 0\"", other)),
    };
    Ok(Problem { integrand, variable, ends, assumptions })
}

fn in_context<T>(call: &Call<'_>, work: impl FnOnce(Context<'_>) -> T) -> Result<T> {
    let digits = match call.option("digits") {
        Some(operand) => Some(natural(operand)?)
            .filter(|digits| (1..=MOST_DIGITS).contains(digits))
            .ok_or_else(|| expected(&format!("a number from 1 to {MOST_DIGITS}"), operand))?,
        None => DEFAULT_DIGITS,
    };
    let facts = Facts { functions: &call.session.functions, library: &standard_facts() };
    let found = work(Context {
        facts,
        library: &call.session.library(),
        digits,
        is_elementary: call.is_elementary()?,
    });
    budget::poll();
    Ok(found)
}

pub fn integrate(call: &mut Call<'_>) -> Result<Value> {
    let problem = problem(call)?;
    match in_context(call, |context| definite::integrate(&problem, context))? {
        found if found.status == Status::Error => {
            Err(Error::new(found.reason.unwrap_or_default(), call.span))
        }
        found => Ok(Value::Definite(Rc::new(found))),
    }
}

pub fn telescope(call: &mut Call<'_>) -> Result<Value> {
    let step = match (call.option("diff"), call.option("shift")) {
        (Some(parameter), None) => Step::Diff(name(parameter)?),
        (None, Some(parameter)) => Step::Shift(name(parameter)?),
        _ => return Err(Error::new("`telescope` needs one of `diff: a` and `shift: n`", call.span)),
    };
    let problem = problem(call)?;
    match in_context(call, |context| definite::telescope(&problem, call.arguments.len() > 2, &step, context))?
    {
        found if found.status == Status::Error => {
            Err(Error::new(found.reason.unwrap_or_default(), call.span))
        }
        found => Ok(of_telescoped(found)),
    }
}

/// What is missing or empty is not printed.
pub fn of_telescoped(found: Telescoped) -> Value {
    let formula = |formula: Formula| Value::of_formula(formula, None);
    let order = found.coefficients.len().checked_sub(1);
    let members = vec![
        ("status", Value::text(found.status.name())),
        ("order", order.map_or(Value::Nothing, Value::count)),
        ("least", order.map_or(Value::Nothing, |_| Value::Truth(found.is_least))),
        ("coefficients", Value::list(found.coefficients.into_iter().map(formula))),
        ("certificate", found.certificate.map_or(Value::Nothing, formula)),
        ("equation", found.equation.map_or(Value::Nothing, formula)),
        ("assumptions", Value::list(found.assumptions.into_iter().map(formula))),
        ("reason", found.reason.map_or(Value::Nothing, Value::text)),
    ];
    let is_idle = |(name, value): &&(&str, Value)| match value {
        Value::List(items) => items.is_empty(),
        _ => matches!(value, Value::Nothing) || (*name == "status" && found.status == Status::Integrated),
    };
    let hidden = members.iter().filter(is_idle).map(|(name, _)| *name).collect();
    Value::Record(Rc::new(Record { kind: "relation", members, hidden }))
}
