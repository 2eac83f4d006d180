//! The `function` statements that definite integrals use. `stdlib/limits.rns` describes them.

use std::cell::RefCell;

use super::formulas::{Meaning, condition, plain_formula, require_arity, require_distinct, translate};
use super::{Error, Result};
use crate::definite::{FORMS, UNKNOWN};
use crate::integrate::{Fact, Functions, Topic};
use crate::notation::{Constant, Fold, Formula, Name, Operation};
use crate::span::Span;
use crate::syntax::ast::{Clause, Expr, ExprKind, Ident};

pub const TOPICS: [&str; 6] = ["cut", "real", "range", "value", "equal", "near"];

pub fn declare(functions: &mut Functions, topic: &Ident, arguments: &[Expr], body: &Expr) -> Result<()> {
    let misfit = || {
        let example = if &*topic.name == "near" { "(f(z), 0)" } else { "(f(z))" };
        Error::new(
            format!("expected a call whose arguments are names, as in `{}{example}`", topic.name),
            topic.span,
        )
    };
    let named = |expr: &Expr| expr.as_name().map(|name| Ident { name: name.clone(), span: expr.span });
    let (function, inner) = arguments[0].as_call().ok_or_else(misfit)?;
    let mut parameters = inner.into_iter().map(named).collect::<Option<Vec<_>>>().ok_or_else(misfit)?;
    if let Some(arity) = functions.arity(function) {
        require_arity(function, arity, parameters.len(), arguments[0].span)?;
    }
    let topic = match (&*topic.name, &arguments[1..]) {
        ("cut", []) => Topic::Cut,
        ("real", []) => Topic::Real,
        ("range", []) => Topic::Range,
        ("value", []) => Topic::Value,
        ("equal", []) => Topic::Equal,
        ("near", [point]) => match (plain_formula(point)?, named(point)) {
            (Formula::Number(number), _) => Topic::NearNumber(number),
            (_, Some(name)) if &*name.name == "infinity" => Topic::NearInfinity,
            (_, Some(name)) => {
                parameters.push(name);
                Topic::NearCut
            }
            _ => {
                return Err(Error::new("expected a number, `infinity`, or a name for the point", point.span));
            }
        },
        _ => return Err(misfit()),
    };
    require_distinct(&parameters)?;
    let parameters = Vec::from_iter(parameters.into_iter().map(|it| it.name));
    let span = body.span;
    let body = translate(body, &InFact { functions, parameters: &parameters, counters: RefCell::default() })?;
    if body.is_condition() != matches!(topic, Topic::Cut | Topic::Real | Topic::Range) {
        let wanted = if body.is_condition() { "a formula" } else { "a condition" };
        return Err(Error::new(format!("expected {wanted}"), span));
    }
    functions.declare_fact(function.clone(), Fact { topic, parameters, body });
    Ok(())
}

struct InFact<'a> {
    functions: &'a Functions,
    parameters: &'a [Name],
    /// The variables of the enclosing sums.
    counters: RefCell<Vec<Name>>,
}

/// No user's formula can hold such a name, so none is captured when it is put into a fact.
fn reserved(name: &str) -> Name {
    format!("#{name}").into()
}

impl Meaning for InFact<'_> {
    fn name(&self, name: &Name, span: Span) -> Result<Formula> {
        Ok(Formula::Constant(match &**name {
            _ if self.counters.borrow().contains(name) => return Ok(Formula::Name(reserved(name))),
            _ if self.parameters.contains(name) => return Ok(Formula::Name(name.clone())),
            "unknown" => return Ok(Formula::name(UNKNOWN)),
            "pi" | "π" => Constant::Pi,
            "I" => Constant::ImaginaryUnit,
            "EulerGamma" => Constant::EulerGamma,
            "Catalan" => Constant::Catalan,
            "infinity" => Constant::Infinity,
            "true" => Constant::True,
            "false" => Constant::False,
            _ => return Err(Error::new(format!("`{name}` is no argument of this function"), span)),
        }))
    }

    fn call(&self, name: &Name, mut arguments: Vec<Formula>, span: Span) -> Result<Formula> {
        let form = FORMS.iter().find(|(form, _)| form[1..] == **name);
        let arity = form.map(|(_, arity)| *arity).or_else(|| self.functions.arity(name));
        arity.into_iter().try_for_each(|arity| require_arity(name, arity, arguments.len(), span))?;
        Ok(match (&**name, &arguments[..]) {
            ("sum", [Formula::Operation(Operation::Fold(_), _)]) => arguments.swap_remove(0),
            _ => Formula::call(form.map_or(name, |(form, _)| form), arguments),
        })
    }

    fn other(&self, expr: &Expr) -> Result<Formula> {
        match &expr.kind {
            _ if let Some(condition) = condition(expr, self) => condition,
            ExprKind::If(parts) => {
                let parts = parts.iter().map(|part| translate(part, self));
                Ok(Formula::operation(Operation::If, parts.collect::<Result<Vec<_>>>()?))
            }
            ExprKind::Comprehension(body, clauses)
                if let [Clause::For(counter, range)] = &clauses[..]
                    && let ExprKind::Range(ends) = &range.kind =>
            {
                let (first, last) = (translate(&ends[0], self)?, translate(&ends[1], self)?);
                self.counters.borrow_mut().push(counter.name.clone());
                let body = translate(body, self);
                self.counters.borrow_mut().pop();
                let counter = Formula::Name(reserved(&counter.name));
                Ok(Formula::operation(Operation::Fold(Fold::Sum), [body?, counter, first, last]))
            }
            _ => Err(Error::new("expected a formula, a condition, `if`, or a sum over a range", expr.span)),
        }
    }
}
