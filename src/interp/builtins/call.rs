//! One call: its arguments, checked and converted with errors that point at them.

use std::rc::Rc;
use std::time::Duration;

use super::Builtin;
use crate::algebra::{Fraction, Monomial, Rational, Ring};
use crate::interp::arithmetic::{
    Operand, as_formula, common_field, holds_theta, is_same_field, mixed_fields,
};
use crate::interp::formulas::{require_arity, require_distinct};
use crate::interp::spellings::{Respelt, respell};
use crate::interp::systems::SystemValue;
use crate::interp::{Error, Result, Session, Value};
use crate::notation::{Formula, listed};
use crate::reduction::{Element, Field};
use crate::span::Span;
use crate::syntax::ast::Ident;

pub struct Call<'a> {
    pub session: &'a mut Session,
    pub arguments: Vec<Operand>,
    pub options: Vec<(Ident, Operand)>,
    pub span: Span,
    pub module: usize,
}

pub fn expected(what: &str, (value, span): &Operand) -> Error {
    let found =
        if matches!(value, Value::Number(_) | Value::Text(_)) { value.describe() } else { value.kind() };
    Error::new(format!("expected {what}, but this is {found}"), *span)
}

pub fn items(operand: &Operand) -> Result<Vec<Operand>> {
    let Value::List(items) = &operand.0 else { return Err(expected("a list", operand)) };
    Ok(items.iter().map(|item| (item.clone().unwritten(), operand.1)).collect())
}

pub fn number(operand: &Operand) -> Result<Rational> {
    if let Value::Number(number) = &operand.0 {
        Ok(number.clone())
    } else {
        Err(expected("a number", operand))
    }
}

pub fn natural(operand: &Operand) -> Result<usize> {
    let is_natural = |number: &Rational| number.is_integer() && !number.is_negative();
    let natural =
        number(operand).ok().filter(is_natural).ok_or_else(|| expected("a natural number", operand))?;
    Ok(natural.to_i64().map_or(usize::MAX, |natural| natural as usize))
}

pub fn truth(operand: &Operand) -> Result<bool> {
    if let Value::Truth(truth) = operand.0 { Ok(truth) } else { Err(expected("true or false", operand)) }
}

pub fn system(operand: &Operand) -> Result<Rc<SystemValue>> {
    match &operand.0 {
        Value::System(system) => Ok(system.clone()),
        Value::Operator(_) => {
            Err(expected("a system", operand).hint("`rules(L, order)` gives the basic rules of an operator"))
        }
        _ => Err(expected("a system", operand)),
    }
}

pub fn weights(field: &Field, operand: &Operand) -> Result<Vec<Rational>> {
    let weights = items(operand)?.iter().map(number).collect::<Result<Vec<_>>>()?;
    if weights.len() != field.generator_count() {
        return Err(Error::new(
            format!(
                "expected one weight for each of {}, but there are {}",
                listed(&field.generator_names),
                weights.len()
            ),
            operand.1,
        ));
    }
    Ok(weights)
}

impl Call<'_> {
    pub fn option(&self, name: &str) -> Option<&Operand> {
        self.options.iter().find(|(label, _)| &*label.name == name).map(|(_, operand)| operand)
    }

    /// An option that is given in seconds.
    pub fn duration(&self, name: &str) -> Result<Option<Duration>> {
        let duration = |seconds: Rational| {
            Duration::try_from_secs_f64(seconds.estimate().max(0.0)).unwrap_or(Duration::MAX)
        };
        Ok(self.option(name).map(number).transpose()?.map(duration))
    }

    /// The first choice if the option is not given.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        let Some(operand) = self.option(name) else { return Ok(choices[0].1) };
        let chosen =
            choices.iter().find(|(choice, _)| matches!(&operand.0, Value::Text(text) if **text == **choice));
        chosen.map(|(_, value)| *value).ok_or_else(|| {
            expected(
                &choices.iter().map(|(choice, _)| format!("\"{choice}\"")).collect::<Vec<_>>().join(" or "),
                operand,
            )
        })
    }

    /// A number or an element of the field that the first argument brings.
    pub fn fraction(&self, field: &Rc<Field>, operand: &Operand) -> Result<Fraction> {
        match operand.0.clone().plain() {
            Value::Element(other, _) if !is_same_field(field, &other) => {
                Err(mixed_fields((field, self.arguments[0].1), (&other, operand.1)))
            }
            value => {
                value.fraction().ok_or_else(|| expected(&format!("an element of {}", field.name), operand))
            }
        }
    }

    pub fn polynomial(&self, field: &Rc<Field>, operand: &Operand) -> Result<Element> {
        let complaint = || {
            Error::new(
                format!(
                    "expected a polynomial in {}, but this is {}",
                    listed(&field.generator_names),
                    operand.0.describe()
                ),
                operand.1,
            )
        };
        field.element(&self.fraction(field, operand)?).ok_or_else(complaint)
    }

    pub fn monomial(&self, field: &Rc<Field>, operand: &Operand) -> Result<Monomial> {
        match self.polynomial(field, operand)?.terms() {
            [(monomial, coefficient)] if coefficient.is_one() => Ok(monomial.clone()),
            _ => Err(Error::new(
                format!("expected a monomial, but this is {}", operand.0.describe()),
                operand.1,
            )),
        }
    }

    /// The field of the arguments, or else the current one.
    pub fn field(&self) -> Result<Rc<Field>> {
        let field =
            common_field(&self.arguments)?.or_else(|| self.session.modules[self.module].field.clone());
        field.ok_or_else(|| {
            Error::new("this needs a field, and none is declared", self.span)
                .hint("declare one with `field F { x' = 1 }`")
        })
    }

    pub fn of(mut self, function: &Value, callee: Span) -> Result<Value> {
        let known_options = if let Value::Builtin(builtin) = function { builtin.options } else { &[] };
        require_distinct(self.options.iter().map(|(label, _)| label))?;
        if let Some((label, _)) =
            self.options.iter().find(|(label, _)| !known_options.contains(&&*label.name))
        {
            let error = Error::new(format!("there is no option `{}` here", label.name), label.span)
                .suggest(&label.name, known_options.iter().copied());
            return Err(error.hints(
                (!known_options.is_empty()).then(|| format!("the options are {}", listed(known_options))),
            ));
        }
        if !matches!(function, Value::Builtin(builtin) if builtin.name == "print") {
            let operands =
                self.arguments.iter_mut().chain(self.options.iter_mut().map(|(_, operand)| operand));
            operands.for_each(|(value, _)| *value = value.clone().unwritten());
        }
        let count = self.arguments.len();
        match function {
            Value::Builtin(builtin) => self.of_builtin(builtin),
            Value::Def(closure) => {
                require_arity(&closure.def.name.name, closure.def.parameters.len(), count, self.span)?;
                self.session.call_def(closure, self.arguments.into_iter().map(|(value, _)| value).collect())
            }
            Value::Function(name) => {
                if let ("hyper", [upper, lower, z]) = (&**name, &self.arguments[..])
                    && let (Ok(upper), Ok(lower)) = (items(upper), items(lower))
                    && (upper.len(), lower.len()) == (2, 1)
                {
                    self.arguments = upper.into_iter().chain(lower).chain([z.clone()]).collect();
                }
                self.arguments.iter().for_each(|(value, _)| self.session.note_conditions(value));
                let arguments = self
                    .arguments
                    .iter()
                    .map(|(value, span)| as_formula(&(value.clone().plain(), *span)))
                    .collect::<Result<Vec<_>>>()?;
                let Respelt { formula, note, unknown } =
                    respell(&self.session.functions, name, arguments, false, self.span)?;
                unknown.map_or(Ok(()), |reason| Err(Error::new(reason, self.span)))?;
                note.iter().for_each(|note| self.session.host.note(note));
                Ok(Value::of_formula(formula, common_field(&self.arguments)?))
            }
            Value::Operator(operator) => {
                require_arity("an operator", 1, count, self.span)?;
                self.arguments.insert(0, (function.clone(), callee));
                Ok(Value::of_element(
                    operator.field(),
                    &operator.apply(&self.polynomial(operator.field(), &self.arguments[1])?),
                ))
            }
            Value::Bound(bound) => {
                require_arity("a bound", 1, count, self.span)?;
                let degree =
                    self.arguments[0].0.degree().ok_or_else(|| expected("a degree", &self.arguments[0]))?;
                let supremum = bound.at(&degree);
                if !supremum.is_exact() {
                    self.session.host.note(&format!(
                        "the bound at {} errs upward, and may not be tight",
                        degree.formula()
                    ));
                }
                Ok(Value::of_degree(supremum.value))
            }
            other => Err(Error::new(format!("this is {}, which cannot be called", other.kind()), callee)
                .hints(other.fraction().map(|_| "a product needs its `*`".to_owned()))),
        }
    }

    fn of_builtin(&mut self, builtin: &Builtin) -> Result<Value> {
        if !(builtin.arity.0..=builtin.arity.1).contains(&self.arguments.len()) {
            let count = self.arguments.len();
            let plural = if count == 1 { "" } else { "s" };
            let error =
                Error::new(format!("`{}` does not take {count} argument{plural}", builtin.name), self.span);
            return Err(error.hints(builtin.usage.lines().map(|usage| format!("call it as {usage}"))));
        }
        let is_number_in_a_rule = |(value, _): &Operand| {
            matches!(value, Value::Element(field, fraction)
                if fraction.contains_any(field.thetas()) && !fraction.contains_any(field.generators()))
        };
        if builtin.treats_numbers_apart() && self.arguments.iter().any(is_number_in_a_rule) {
            self.session.note_generic_result();
        }
        for (value, _) in &self.arguments {
            if builtin.works_on_items() {
                value.integrals().into_iter().for_each(|integral| self.session.note_conditions(integral));
            } else if builtin.name != "print" {
                self.session.note_conditions(value);
            }
        }
        let result = (builtin.run)(self)?;
        if builtin.needs_the_value_of_theta()
            && (holds_theta(&result) || self.arguments.iter().any(|(value, _)| holds_theta(value)))
        {
            self.session.note_generic_result();
        }
        Ok(result)
    }
}

/// What the built-ins that integrate share.
impl Call<'_> {
    pub(super) fn note_power_of_e(&mut self, integrand: &Formula, variable: &str) {
        for base in ["e", "E"].map(Formula::name) {
            let is_exponential = |part: &Formula| matches!(part, Formula::Power(parts) if parts.0 == base && parts.1.mentions(variable));
            if integrand.any(&is_exponential) {
                self.session.host.note(&format!("`{base}` is a parameter here; the exponential is `exp(…)`"));
            }
        }
    }

    pub(super) fn is_elementary(&self) -> Result<bool> {
        Ok(self.option("elementary").map(truth).transpose()?.unwrap_or(false))
    }
}
