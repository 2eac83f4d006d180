//! Operators on values.

use std::rc::Rc;

use super::callees::first_tied_call;
use super::{Error, Result, Session, Value};
use crate::algebra::{Fraction, Rational, Ring};
use crate::bounds::Degree;
use crate::budget::{self, Limit};
use crate::family::Op;
use crate::integrate::{Ground, Trouble, simplified};
use crate::notation::{Formula, Names, Relation, listed};
use crate::reduction::Field;
use crate::span::Span;

/// A value, and where it was written.
pub type Operand = (Value, Span);

pub fn is_same_field(a: &Rc<Field>, b: &Rc<Field>) -> bool {
    Rc::ptr_eq(a, b) || a == b
}

pub fn mixed_fields(first: (&Field, Span), second: (&Field, Span)) -> Error {
    let earlier = if first.0.name == second.0.name { "another field called " } else { "" };
    Error::general(format!("values of {earlier}{} and of {} cannot be mixed", first.0.name, second.0.name))
        .label(second.1, format!("this belongs to {}", second.0.name))
        .label(first.1, format!("this belongs to {}", first.0.name))
        .hint("a value remembers the field that was current when it was made")
}

pub fn common_field<'a>(operands: impl IntoIterator<Item = &'a Operand>) -> Result<Option<Rc<Field>>> {
    let mut fields = operands.into_iter().filter_map(|(value, span)| Some((value.field()?, *span)));
    let Some((field, span)) = fields.next() else { return Ok(None) };
    match fields.find(|(other, _)| !is_same_field(field, other)) {
        Some((other, other_span)) => Err(mixed_fields((field, span), (other, other_span))),
        None => Ok(Some(field.clone())),
    }
}

impl Session {
    /// An integral stands for its formula in a calculation, and a formula carries no conditions.
    pub(super) fn note_conditions(&mut self, value: &Value) {
        let conditions = match value {
            Value::Integral(found) => listed(&found.0.caveats.assumptions),
            Value::Definite(found) => listed(found.conditions()),
            _ => return,
        };
        if !conditions.is_empty() {
            self.host.note(&format!("this uses an integral that holds only if {conditions}"));
        }
    }

    pub(super) fn operate(&mut self, op: Op, operands: Vec<Operand>, span: Span) -> Result<Value> {
        self.at = span;
        operands.iter().for_each(|(value, _)| self.note_conditions(value));
        let operands: Vec<Operand> =
            operands.into_iter().map(|(value, span)| (value.plain(), span)).collect();
        let field = common_field(&operands)?;
        if let Some(fractions) =
            operands.iter().map(|(value, _)| value.fraction()).collect::<Option<Vec<_>>>()
        {
            return match (op.apply(&fractions), &field) {
                (Ok(result), Some(field)) => Ok(Value::of_fraction(field, result)),
                (Ok(result), None) => {
                    Ok(Value::Number(result.as_number().cloned().unwrap_or(Rational::ZERO)))
                }
                (Err(_), None) if op == Op::Power && !fractions[0].is_zero() => {
                    on_formulas(&op, &operands, None, span)
                }
                (Err(reason), _) => {
                    Err(Error::new(reason, span).hints(symbolic_hint(&op, &fractions, field.as_deref())))
                }
            };
        }
        let all = |test: fn(&Value) -> bool| operands.iter().all(|(value, _)| test(value));
        match op {
            Op::Sum if all(|value| matches!(value, Value::List(_))) => {
                budget::require(
                    Limit::Items,
                    operands.iter().map(|(value, _)| items(value).len()).sum::<usize>(),
                );
                Ok(Value::list(operands.iter().flat_map(|(value, _)| items(value)).cloned()))
            }
            Op::Sum if all(|value| matches!(value, Value::Text(_))) => {
                let texts: Vec<&str> = operands
                    .iter()
                    .filter_map(|(value, _)| if let Value::Text(text) = value { Some(&**text) } else { None })
                    .collect();
                budget::require(Limit::Items, texts.iter().map(|text| text.len() / 16).sum::<usize>());
                Ok(Value::text(texts.concat()))
            }
            _ if all(|value| value.degree().is_some()) => {
                on_infinity(&op, &operands).ok_or_else(|| Error::new("this has no value at infinity", span))
            }
            _ => on_formulas(&op, &operands, field, span),
        }
    }

    pub(super) fn compare(&mut self, left: &Operand, relation: Relation, right: &Operand) -> Result<bool> {
        if !relation.is_inequality() {
            let are_equal = self.are_equal(left, right)?;
            if !are_equal && (holds_theta(&left.0) || holds_theta(&right.0)) {
                self.note_generic_result();
            }
            return Ok(are_equal == (relation == Relation::Equal));
        }
        let size = |(value, span): &Operand| {
            value.degree().ok_or_else(|| {
                Error::new(
                    format!("only numbers can be compared by size, but this is {}", value.kind()),
                    *span,
                )
            })
        };
        Ok(relation.accepts(size(left)?.cmp(&size(right)?)))
    }

    fn are_equal(&mut self, left: &Operand, right: &Operand) -> Result<bool> {
        budget::spend(1);
        self.note_conditions(&left.0);
        self.note_conditions(&right.0);
        let pair = [left, right].map(|(value, span)| (value.clone().plain(), *span));
        // Conditions on exponents can be compared across fields.
        let field = common_field(pair.iter().filter(|(value, _)| !value.is_condition()))?;
        let is_scalar =
            |value: &Value| matches!(value, Value::Number(_) | Value::Element(..) | Value::Infinity { .. });
        let mut all_equal = |ours: Vec<&Value>, theirs: Vec<&Value>| {
            let mut pairs = ours.iter().zip(&theirs);
            let equal = |a: &Value, b: &Value, this: &mut Self| {
                budget::with_stack(|| this.are_equal(&(a.clone(), left.1), &(b.clone(), right.1)))
            };
            pairs.try_fold(ours.len() == theirs.len(), |so_far, (a, b)| Ok(so_far && equal(a, b, self)?))
        };
        match (&pair[0].0, &pair[1].0) {
            (a, b) if is_scalar(a) && is_scalar(b) => {
                Ok(a.fraction() == b.fraction() && a.degree() == b.degree())
            }
            (Value::Truth(a), Value::Truth(b)) => Ok(a == b),
            (Value::Text(a), Value::Text(b)) => Ok(a == b),
            (Value::List(a), Value::List(b)) => all_equal(a.iter().collect(), b.iter().collect()),
            (Value::Record(a), Value::Record(b)) if a.kind == b.kind => all_equal(
                a.members.iter().map(|member| &member.1).collect(),
                b.members.iter().map(|member| &member.1).collect(),
            ),
            (Value::Field(a), Value::Field(b)) => Ok(a == b),
            (Value::Operator(a), Value::Operator(b)) => Ok(a == b),
            (Value::Order(a, _), Value::Order(b, _)) => Ok(a == b),
            (Value::System(a), Value::System(b)) => Ok(a.view().is_same_system(&b.view())),
            (a, b) if [a, b].iter().all(|value| is_scalar(value) || matches!(value, Value::Formula(..))) => {
                let (a, b) =
                    (a.formula().unwrap_or(Formula::integer(0)), b.formula().unwrap_or(Formula::integer(0)));
                Ok(a == b || self.simplify(&(a - b), None, field.as_ref(), left.1.to(right.1))?.is_zero())
            }
            (a, b) => Err(Error::new(
                format!("{} cannot be compared with {}", a.kind(), b.kind()),
                left.1.to(right.1),
            )),
        }
    }

    /// A formula in normal form, or its derivative in the given ground.
    pub(super) fn simplify(
        &self,
        formula: &Formula,
        derivative: Option<Ground<'_>>,
        field: Option<&Rc<Field>>,
        span: Span,
    ) -> Result<Formula> {
        if let Some(call) = first_tied_call(formula) {
            return Err(Error::new(
                format!("`{call}` calls a definition of a system, and has no value yet"),
                span,
            )
            .hint("`substitute` values for the indices first"));
        }
        let nameless = "".into();
        let ground =
            derivative.or(field.map(|field| Ground::Field(field))).unwrap_or(Ground::Variable(&nameless));
        simplified(formula, derivative.is_some(), ground, &self.functions).map_err(|trouble| match trouble {
            Trouble::Undefined(reason) | Trouble::Unsupported(reason) => Error::new(reason, span),
            Trouble::Rebuild => Error::new("this formula has no normal form", span),
        })
    }
}

pub fn holds_theta(value: &Value) -> bool {
    match value {
        Value::Element(field, fraction) => fraction.contains_any(field.thetas()),
        Value::Formula(formula, Some(field)) => {
            field.thetas().any(|theta| formula.mentions(&field.variable(theta).to_string()))
        }
        Value::List(items) => items.iter().any(|item| budget::with_stack(|| holds_theta(item))),
        Value::Written(written) => holds_theta(&written.0),
        Value::Record(record) => record.members.iter().any(|(_, member)| holds_theta(member)),
        Value::Identity(_) => true,
        _ => false,
    }
}

fn items(value: &Value) -> &[Value] {
    if let Value::List(items) = value { items } else { &[] }
}

fn symbolic_hint(op: &Op, operands: &[Fraction], field: Option<&Field>) -> Option<String> {
    let is_symbolic = *op != Op::Inverse && operands.last()?.contains_any(field?.thetas());
    is_symbolic.then(|| "θ can stand here only inside a `system`".to_owned())
}

fn on_infinity(op: &Op, operands: &[Operand]) -> Option<Value> {
    let degrees: Vec<Degree> = operands.iter().filter_map(|(value, _)| value.degree()).collect();
    let zero = Degree::Finite(Rational::ZERO);
    match op {
        Op::Sum => Some(degrees.contains(&Degree::MinusInfinity))
            .filter(|&negative| !negative || !degrees.contains(&Degree::Infinity)),
        Op::Product => (!degrees.contains(&zero))
            .then(|| degrees.iter().filter(|&degree| *degree < zero).count() % 2 == 1),
        Op::Inverse => return Some(Value::Number(Rational::ZERO)),
        Op::Floor => Some(degrees[0] < zero),
        _ => None,
    }
    .map(|negative| Value::Infinity { negative })
}

pub fn as_formula((value, span): &Operand) -> Result<Formula> {
    let formula = value.formula().filter(|_| value.is_expression());
    formula.ok_or_else(|| {
        Error::new(
            format!("expected a number or a function of the generators, but this is {}", value.kind()),
            *span,
        )
    })
}

fn on_formulas(op: &Op, operands: &[Operand], field: Option<Rc<Field>>, span: Span) -> Result<Value> {
    let formulas = operands.iter().map(as_formula).collect::<Result<Vec<_>>>()?;
    let result = match op {
        Op::Sum => Formula::sum(formulas),
        Op::Product => Formula::product(formulas),
        Op::Inverse => formulas[0].pow(-1),
        Op::Power => formulas[0].raised(formulas[1].clone()),
        _ => return Err(Error::new("this operation needs numbers", span)),
    };
    Ok(Value::of_formula(result, field))
}
