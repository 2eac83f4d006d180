//! `value.name`.

use std::convert::Infallible;
use std::rc::Rc;

use super::systems::{SystemKind, SystemValue};
use super::view::{detached_view, entries_of};
use super::{Error, Result, Session, Value};
use crate::algebra::Fraction;
use crate::bounds::AnySystem;
use crate::budget;
use crate::family::{DeclaredSystem, Entry, RuleView};
use crate::notation::{Formula, Name, listed};
use crate::reduction::{Field, Identity, Pattern, Reducer, Rule, Standing};
use crate::syntax::ast::Ident;

impl Value {
    pub fn member_names(&self) -> Vec<&'static str> {
        match self {
            Value::Record(record) => record.members.iter().map(|(name, _)| *name).collect(),
            Value::Field(_) => vec!["generators", "constants"],
            Value::Operator(_) => vec!["symbol", "field", "factor", "denominator"],
            Value::Identity(_) => vec!["P", "Q", "operator"],
            Value::System(_) => {
                vec!["complete", "precomplete", "operator", "order", "rules", "kernel", "trace"]
            }
            Value::Bound(_) => vec!["weights", "rigorous", "heuristic", "tight", "formula"],
            Value::Report(_) => vec!["verdict", "irreducible"],
            Value::Integral(_) => vec!["status", "antiderivative", "remainder", "reason"],
            Value::Definite(_) => vec!["status", "value", "decimal", "numeric", "assumptions", "reason"],
            _ => Vec::new(),
        }
    }

    /// An identity as a record like that of a rule, whose members can be changed without a claim.
    pub(super) fn with_identities_as_rules(&self) -> Value {
        let Ok(value) = self.map_leaves::<Infallible>(&mut |leaf, _| {
            let Value::Identity(identity) = leaf else { return Ok(leaf.clone()) };
            Ok(Value::record("rule", members_of(&identity.0, identity.1.field(), &identity.2)))
        });
        value
    }

    /// A member that takes no work to find. All that have members of their own are among these.
    pub fn stored_member(&self, name: &str) -> Option<Value> {
        match (self, name) {
            (Value::Record(record), _) => {
                record.members.iter().find(|(known, _)| *known == name).map(|it| it.1.clone())
            }
            (Value::Operator(operator), "field") => Some(Value::Field(operator.field().clone())),
            (Value::Identity(identity), "operator") => Some(Value::Operator(identity.1.clone())),
            (Value::System(system), "operator") => Some(Value::Operator(system.view().operator)),
            _ => None,
        }
    }
}

fn of_pattern(field: &Rc<Field>, pattern: &Pattern) -> Value {
    Value::of_fraction(field, field.join(&pattern.map(|coefficient| coefficient.to_poly().into())))
}

fn members_of(name: &str, field: &Rc<Field>, identity: &Identity) -> [(&'static str, Value); 4] {
    [
        ("name", Value::text(name)),
        ("when", Value::Formula(identity.condition().formula(&**field), Some(field.clone()))),
        ("P", of_pattern(field, identity.p())),
        ("Q", of_pattern(field, identity.q())),
    ]
}

fn of_rule(field: &Rc<Field>, rule: &Rule) -> Value {
    let offset = [
        ("offset", Value::of_monomial(field, rule.offset())),
        ("exact_offset", Value::Truth(rule.has_exact_offset())),
    ];
    Value::record("rule", members_of(rule.name(), field, rule.identity()).into_iter().chain(offset))
}

/// A single element as such. A family, and an element that is conditional or too large, as its source.
pub fn kernel_of(system: &SystemValue) -> Value {
    let view = system.view();
    let field = view.operator.field();
    let item = |kernel: RuleView| {
        let is_single = kernel.indices.is_empty() && kernel.when.is_none();
        match is_single.then(|| budget::attempt(u64::MAX, || field.read_back(&kernel.q))?).flatten() {
            Some(element) => Value::of_fraction(field, element),
            None => Value::text(kernel.as_kernel()),
        }
    };
    Value::list(view.kernel().map(item))
}

impl Session {
    pub(super) fn member(&mut self, value: &Value, member: &Ident) -> Result<Value> {
        let variables = |field: &Rc<Field>, vars: std::ops::Range<usize>| {
            Value::list(vars.map(|var| Value::of_fraction(field, Fraction::variable(var))))
        };
        let formula = |formula: Option<Formula>| {
            formula.map_or(Value::Nothing, |formula| Value::of_formula(formula, None))
        };
        Ok(match (value, &*member.name) {
            (_, name) if let Some(stored) = value.stored_member(name) => stored,
            (Value::Field(field), "generators") => variables(field, field.generators()),
            (Value::Field(field), "constants") => variables(field, field.constants()),
            (Value::Operator(operator), "symbol") => {
                Value::of_fraction(operator.field(), operator.field().join(&operator.symbol()))
            }
            (Value::Operator(operator), name @ ("factor" | "denominator")) => {
                let part = operator
                    .as_derivative()
                    .map(|(factor, v)| if name == "factor" { factor } else { v.clone() });
                part.map_or(Value::Nothing, |part| Value::of_fraction(operator.field(), part))
            }
            (Value::Identity(identity), "P") => of_pattern(identity.1.field(), identity.2.p()),
            (Value::Identity(identity), "Q") => of_pattern(identity.1.field(), identity.2.q()),
            (Value::System(system), name) if let Some(found) = self.system_member(system, name)? => found,
            (Value::Bound(bound), "weights") => Value::numbers(bound.weights.iter().cloned()),
            (Value::Bound(bound), "rigorous") => Value::Truth(bound.heuristic.is_none()),
            (Value::Bound(bound), "heuristic") => Value::Truth(bound.heuristic.is_some()),
            (Value::Bound(bound), "tight") => Value::Truth(bound.is_tight() == Some(true)),
            (Value::Bound(bound), "formula") => formula(bound.closed_form(&Formula::name("d"))),
            (Value::Report(report), "verdict") => Value::text(report.0.verdict().name()),
            (Value::Report(report), "irreducible") => formula(report.0.irreducible.clone()),
            (Value::Integral(integral), "status") => Value::text(integral.0.status.name()),
            (Value::Integral(integral), "antiderivative") => integral.1[0].clone(),
            (Value::Integral(integral), "remainder") => integral.1[1].clone(),
            (Value::Integral(integral), "reason") => {
                Value::text(integral.0.reason.clone().unwrap_or_default())
            }
            (Value::Definite(definite), "status") => Value::text(definite.status.name()),
            (Value::Definite(definite), "value") => formula(definite.value.clone()),
            (Value::Definite(definite), "decimal") => {
                definite.decimal.clone().map_or(Value::Nothing, Value::text)
            }
            (Value::Definite(definite), "numeric") => {
                definite.numeric.clone().map_or(Value::Nothing, Value::text)
            }
            (Value::Definite(definite), "assumptions") => {
                Value::list(definite.conditions().map(|it| formula(Some(it.clone()))))
            }
            (Value::Definite(definite), "reason") => Value::text(definite.reason.clone().unwrap_or_default()),
            _ => {
                let names = value.member_names();
                let error = Error::new(format!("{} has no `.{}`", value.kind(), member.name), member.span)
                    .suggest(&member.name, names.iter().copied());
                return Err(error
                    .hints((!names.is_empty()).then(|| {
                        format!("it has {}", listed(names.iter().map(|name| format!(".{name}"))))
                    })));
            }
        })
    }

    fn system_member(&mut self, value: &SystemValue, name: &str) -> Result<Option<Value>> {
        let system = if name.ends_with("complete") { self.established(value)? } else { self.system(value)? };
        let field = system.operator().field();
        Ok(Some(match (name, &value.kind) {
            ("complete", _) => Value::Truth(system.is_complete()),
            ("precomplete", _) => Value::Truth(
                system.is_complete()
                    || matches!(&system, AnySystem::Finite(system) if system.standing() >= Standing::Precomplete),
            ),
            ("order", _) => Value::Order(system.order().clone(), Some(field.clone())),
            ("kernel", _) => kernel_of(value),
            ("trace", SystemKind::Finite(_, trace)) => {
                Value::list(trace.iter().map(|step| Value::text(&**step)))
            }
            ("trace", _) => Value::list([]),
            ("rules", SystemKind::Finite(system, _)) => {
                Value::list(system.rules().iter().map(|rule| of_rule(field, rule)))
            }
            ("rules", SystemKind::Declared(declared)) => Value::list(
                entries_of(&declared.system, false).map(|rule| self.declared_rule(&declared.system, rule)),
            ),
            _ => return Ok(None),
        }))
    }

    /// An item of `.rules`.
    pub(super) fn rule(&mut self, system: &SystemValue, position: usize) -> Value {
        match &system.kind {
            SystemKind::Finite(system, _) => of_rule(system.operator().field(), &system.rules()[position]),
            SystemKind::Declared(declared) => {
                let rule = entries_of(&declared.system, false).nth(position);
                rule.map_or(Value::Nothing, |rule| self.declared_rule(&declared.system, rule))
            }
        }
    }

    fn declared_rule(&mut self, declared: &DeclaredSystem, entry: &Entry) -> Value {
        let rule = detached_view(declared, entry);
        for index in rule.indices {
            let index = (declared.field().clone(), index);
            if !self.indices.contains(&index) {
                self.indices.push(index);
            }
        }
        let mut tied = |formula: Formula| self.callees.tie(&formula, declared.definitions());
        let when =
            Value::Formula(tied(rule.when.unwrap_or(Formula::truth(true))), Some(declared.field().clone()));
        let parts = rule.p.map(|p| ("P", p)).into_iter().chain([("Q", rule.q)]);
        let parts =
            parts.map(|(name, part)| (name, Value::of_formula(tied(part), Some(declared.field().clone()))));
        Value::record("rule", [("name", Value::text(&*rule.name)), ("when", when)].into_iter().chain(parts))
    }
}

impl SystemValue {
    /// In the order of `.rules`.
    pub(super) fn rule_names(&self) -> Vec<Name> {
        match &self.kind {
            SystemKind::Finite(system, _) => system.rules().iter().map(|rule| rule.name().clone()).collect(),
            SystemKind::Declared(declared) => {
                entries_of(&declared.system, false).map(|entry| entry.name.clone()).collect()
            }
        }
    }
}
