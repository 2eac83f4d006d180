//! What expressions evaluate to.

use std::rc::Rc;

use super::builtins::{Builtin, Lattice};
use super::scope::Closure;
use super::systems::SystemValue;
use crate::algebra::{Fraction, Monomial, Order, Rational};
use crate::bounds::{Bound, Degree};
use crate::budget::{self, Limit};
use crate::definite::Definite;
use crate::integrate::Integral;
use crate::notation::{Formula, Name, Names};
use crate::proof::Report;
use crate::reduction::{Element, Field, Identity, Instance, Operator};

#[derive(Clone)]
pub enum Value {
    Nothing,
    Number(Rational),
    Infinity {
        negative: bool,
    },
    /// Never a number.
    Element(Rc<Field>, Fraction),
    /// An expression in named functions, and the field whose names it holds.
    Formula(Formula, Option<Rc<Field>>),
    /// A number, an element or a formula that prints in a form of its own. To all else it is that value.
    Written(Rc<(Value, Formula)>),
    Truth(bool),
    Text(Rc<str>),
    List(Rc<[Value]>),
    Record(Rc<Record>),
    Field(Rc<Field>),
    Operator(Rc<Operator>),
    /// A matrix order belongs to no field.
    Order(Rc<Order>, Option<Rc<Field>>),
    Identity(Rc<(Name, Rc<Operator>, Identity)>),
    System(Rc<SystemValue>),
    Bound(Rc<Bound>),
    /// With the place of each failure.
    Report(Rc<(Report, Vec<String>)>),
    /// With the antiderivative and the remainder as values.
    Integral(Rc<(Integral, [Value; 2])>),
    Definite(Rc<Definite>),
    Plot(Rc<Lattice>),
    Def(Rc<Closure>),
    Builtin(&'static Builtin),
    /// A function that `integrate` knows.
    Function(Name),
}

pub struct Record {
    /// What it is: a noun for messages, and its `type` in JSON.
    pub kind: &'static str,
    pub members: Vec<(&'static str, Value)>,
    /// Members that are left out when the record is printed.
    pub hidden: Vec<&'static str>,
}

impl Value {
    pub fn of_fraction(field: &Rc<Field>, fraction: Fraction) -> Self {
        match fraction.as_number() {
            Some(number) => Value::Number(number.clone()),
            None => Value::Element(field.clone(), fraction),
        }
    }

    pub fn of_element(field: &Rc<Field>, element: &Element) -> Self {
        Self::of_fraction(field, field.join(element))
    }

    pub fn of_monomial(field: &Rc<Field>, monomial: &Monomial) -> Self {
        Self::of_fraction(field, Fraction::monomial(monomial.clone()))
    }

    pub fn of_formula(formula: Formula, field: Option<Rc<Field>>) -> Self {
        match formula {
            Formula::Number(number) => Value::Number(number),
            formula => Value::Formula(formula.within_limits(), field),
        }
    }

    /// An element of the field if the formula is one, and otherwise the formula.
    pub fn element_or_formula(formula: Formula, field: Option<&Rc<Field>>) -> Self {
        let element = field.and_then(|field| Some(Self::of_fraction(field, field.read_back(&formula)?)));
        element.unwrap_or_else(|| Self::of_formula(formula, field.cloned()))
    }

    pub fn of_instance(field: &Rc<Field>, Instance { rule, image, preimage }: &Instance) -> Self {
        let [image, preimage] = [image, preimage].map(|part| Self::of_element(field, part));
        Self::record("instance", [("rule", Self::text(&**rule)), ("image", image), ("preimage", preimage)])
    }

    pub fn of_degree(degree: Degree) -> Self {
        match degree {
            Degree::Finite(number) => Value::Number(number),
            infinite => Value::Infinity { negative: infinite == Degree::MinusInfinity },
        }
    }

    pub fn count(count: usize) -> Self {
        Value::Number(count.into())
    }

    pub fn text(text: impl Into<Rc<str>>) -> Self {
        Value::Text(text.into())
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Self {
        let items: Rc<[Value]> = items.into_iter().inspect(|_| budget::spend(1)).collect();
        budget::require(Limit::Items, items.len());
        Value::List(items)
    }

    pub fn numbers(numbers: impl IntoIterator<Item = impl Into<Rational>>) -> Self {
        Self::list(numbers.into_iter().map(|number| Value::Number(number.into())))
    }

    pub fn record(kind: &'static str, members: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        Value::Record(Rc::new(Record { kind, members: members.into_iter().collect(), hidden: Vec::new() }))
    }

    /// With its article, for messages.
    pub fn kind(&self) -> String {
        match (self, self.noun()) {
            (Value::Nothing | Value::Infinity { .. }, noun) => noun.to_owned(),
            (Value::Written(written), _) => written.0.kind(),
            _ if self.is_condition() => "a condition".to_owned(),
            (Value::Element(field, _), _) => format!("an element of {}", field.name),
            (_, noun) => {
                format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
            }
        }
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Value::Nothing => "nothing",
            Value::Infinity { .. } => "infinity",
            Value::Element(..) => "element",
            Value::Number(_) => "number",
            Value::Formula(..) => "formula",
            Value::Written(written) => written.0.noun(),
            Value::Truth(_) => "truth value",
            Value::Text(_) => "string",
            Value::List(_) => "list",
            Value::Record(record) => record.kind,
            Value::Field(_) => "field",
            Value::Operator(_) => "operator",
            Value::Order(..) => "order",
            Value::Identity(_) => "identity",
            Value::System(_) => "system",
            Value::Bound(_) => "bound",
            Value::Report(_) => "proof report",
            Value::Integral(_) | Value::Definite(_) => "integral",
            Value::Plot(_) => "plot",
            Value::Def(_) | Value::Builtin(_) | Value::Function(_) => "function",
        }
    }

    pub fn field(&self) -> Option<&Rc<Field>> {
        match self {
            Value::Element(field, _) => Some(field),
            Value::Formula(_, field) => field.as_ref(),
            Value::Written(written) => written.0.field(),
            _ => None,
        }
    }

    /// A formula that stands for true or false.
    pub fn is_condition(&self) -> bool {
        matches!(self, Value::Formula(formula, _) if formula.is_condition())
    }

    /// A number, an element, or a formula that stands for one.
    pub fn is_expression(&self) -> bool {
        matches!(self, Value::Number(_) | Value::Element(..) | Value::Formula(..)) && !self.is_condition()
    }

    /// For a number or an element.
    pub fn fraction(&self) -> Option<Fraction> {
        match self {
            Value::Number(number) => Some(number.clone().into()),
            Value::Element(_, fraction) => Some(fraction.clone()),
            Value::Written(written) => written.0.fraction(),
            _ => None,
        }
    }

    pub fn degree(&self) -> Option<Degree> {
        match self {
            Value::Number(number) => Some(Degree::Finite(number.clone())),
            Value::Infinity { negative } => {
                Some(if *negative { Degree::MinusInfinity } else { Degree::Infinity })
            }
            Value::Written(written) => written.0.degree(),
            _ => None,
        }
    }

    /// An integral that was found stands for its antiderivative or its value in arithmetic.
    pub fn plain(self) -> Value {
        match &self {
            Value::Integral(integral) if integral.0.remainder.is_zero() => integral.1[0].clone(),
            Value::Definite(definite) if let Some(value) = &definite.value => {
                Value::of_formula(value.clone(), None)
            }
            _ => self.unwritten(),
        }
    }

    /// The value itself if it is an integral, and for a list those at any depth, in order.
    pub fn integrals(&self) -> Vec<&Value> {
        let (mut integrals, mut pending) = (Vec::new(), vec![self]);
        while let Some(value) = pending.pop() {
            match value {
                Value::Integral(_) | Value::Definite(_) => integrals.push(value),
                Value::List(items) => {
                    budget::spend(1);
                    pending.extend(items.iter().rev());
                }
                _ => {}
            }
        }
        integrals
    }

    /// For a number, an element or a formula, and a formula that is equal to it.
    pub fn written_as(self, formula: Formula) -> Value {
        Value::Written(Rc::new((self.unwritten(), formula.within_limits())))
    }

    /// The value without its own way to print.
    pub fn unwritten(self) -> Value {
        if let Value::Written(written) = &self { written.0.clone() } else { self }
    }

    /// The same lists and records around other values. `image` is told whether a value is within a record.
    pub fn map_leaves<E>(&self, image: &mut dyn FnMut(&Value, bool) -> Result<Value, E>) -> Result<Value, E> {
        budget::spend(1);
        budget::with_stack(|| match self {
            Value::List(items) => items
                .iter()
                .map(|item| item.map_leaves(image))
                .collect::<Result<Vec<_>, E>>()
                .map(Value::list),
            Value::Record(record) => {
                let mut members = Vec::new();
                for (name, member) in &record.members {
                    members.push((*name, member.map_leaves(&mut |leaf, _| image(leaf, true))?));
                }
                Ok(Value::Record(Rc::new(Record { members, hidden: record.hidden.clone(), ..**record })))
            }
            _ => image(&self.clone().plain(), false),
        })
    }

    /// The value as one formula, if it is one.
    pub fn formula(&self) -> Option<Formula> {
        budget::spend(1);
        Some(match self {
            Value::Number(number) => number.clone().into(),
            Value::Infinity { .. } => self.degree()?.formula(),
            Value::Element(field, fraction) => {
                match field.laurent(fraction).filter(|_| fraction.contains_any(field.thetas())) {
                    Some(laurent) => field.laurent_formula(
                        &laurent,
                        &Order::lexicographic(field.generator_count()),
                        Fraction::clone,
                    ),
                    None => field.fraction(fraction),
                }
            }
            Value::Formula(formula, _) => formula.clone(),
            Value::Written(written) => written.1.clone(),
            Value::Truth(truth) => Formula::truth(*truth),
            Value::Text(text) => Formula::Text((**text).into()),
            Value::List(items) => Formula::list(
                items.iter().map(|item| budget::with_stack(|| item.formula())).collect::<Option<Vec<_>>>()?,
            ),
            _ => return None,
        })
    }

    /// For messages.
    pub fn describe(&self) -> String {
        self.formula().map_or_else(|| self.kind(), |formula| formula.to_string())
    }
}
