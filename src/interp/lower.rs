//! From syntax to the expressions of a declared system, which keep their indices and θ symbolic.

use std::rc::Rc;

use super::arithmetic::{is_same_field, mixed_fields};
use super::formulas::require_arity;
use super::labels::variants;
use super::scope::{Binding, Closure, Scope, Site, predefined};
use super::{Builtin, Error, Result, Session, Value};
use crate::algebra::Rational;
use crate::budget;
use crate::family::{Definition, Definitions, Expr, Lemma, Op};
use crate::notation::{Fold, Name, Relation};
use crate::reduction::Field;
use crate::span::Span;
use crate::syntax::ast::{self, Argument, Clause, ExprKind, Multiplier};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Number,
    Truth,
}

/// The `def` behind each definition, by its number.
pub type Table = Vec<(Rc<Closure>, Sort)>;

pub struct Lowering<'a> {
    session: &'a mut Session,
    field: Rc<Field>,
    /// Where the field comes from.
    owner: Span,
    table: Table,
    definitions: Vec<Definition>,
}

impl<'a> Lowering<'a> {
    pub fn new(session: &'a mut Session, field: &Rc<Field>, owner: Span) -> Self {
        Lowering { session, field: field.clone(), owner, table: Vec::new(), definitions: Vec::new() }
    }

    /// Goes on from earlier definitions, which keep their numbers.
    pub fn after(self, definitions: &Definitions, table: &Table) -> Self {
        Lowering { table: table.clone(), definitions: definitions.all().to_vec(), ..self }
    }

    pub fn finish(self) -> (Rc<Definitions>, Table) {
        (Rc::new(Definitions::new(&self.field, self.definitions)), self.table)
    }

    pub fn number(&mut self, expr: &ast::Expr, site: Site, symbols: &[Name]) -> Result<Expr> {
        self.lower(expr, Sort::Number, &Scope::at(site).with_symbols(symbols))
    }

    pub fn truth(&mut self, expr: &ast::Expr, site: Site, symbols: &[Name]) -> Result<Expr> {
        self.lower(expr, Sort::Truth, &Scope::at(site).with_symbols(symbols))
    }

    fn all<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e ast::Expr>,
        sort: Sort,
        scope: &Scope,
    ) -> Result<Vec<Expr>> {
        exprs.into_iter().map(|expr| self.part(expr, sort, scope)).collect()
    }

    fn part(&mut self, expr: &ast::Expr, sort: Sort, scope: &Scope) -> Result<Expr> {
        budget::with_stack(|| self.lower(expr, sort, scope))
    }

    fn lower(&mut self, expr: &ast::Expr, sort: Sort, scope: &Scope) -> Result<Expr> {
        let span = expr.span;
        let op = match (&expr.kind, sort) {
            (ExprKind::Name(name), Sort::Number)
                if let Some(Binding::Symbol(position)) = self.session.resolve(name, scope) =>
            {
                return Ok(Expr::new(Op::Local(scope.symbol_count() - 1 - position), [], span));
            }
            (ExprKind::If(parts), _) => {
                let test = self.part(&parts[0], Sort::Truth, scope)?;
                return Ok(Expr::new(
                    Op::If,
                    std::iter::once(test).chain(self.all(&parts[1..], sort, scope)?),
                    span,
                ));
            }
            (ExprKind::Call(callee, arguments), _)
                if let Some(call) = self.call(callee, arguments, sort, span, scope)? =>
            {
                return Ok(call);
            }
            (ExprKind::Compare(_, rest), Sort::Truth) => {
                let sides = self.all(expr.kind.children(), Sort::Number, scope)?;
                let mut links: Vec<Expr> = rest
                    .iter()
                    .zip(sides.windows(2))
                    .map(|((relation, _), pair)| Expr::new(Op::Compare(*relation), pair.to_vec(), span))
                    .collect();
                return Ok(if links.len() == 1 {
                    links.swap_remove(0)
                } else {
                    Expr::new(Op::And, links, span)
                });
            }
            (ExprKind::Negate(inner), Sort::Number) => {
                return Ok(Expr::new(Op::Product, [number(-1, span), self.lower(inner, sort, scope)?], span));
            }
            (ExprKind::Product(first, rest), Sort::Number) => {
                return self.product(first, rest, span, scope);
            }
            (ExprKind::Sum(_), Sort::Number) => Op::Sum,
            (ExprKind::Power(_), Sort::Number) => Op::Power,
            (ExprKind::Factorial(_), Sort::Number) => Op::Factorial,
            (ExprKind::DoubleFactorial(_), Sort::Number) => Op::DoubleFactorial,
            (ExprKind::And(_), Sort::Truth) => Op::And,
            (ExprKind::Or(_), Sort::Truth) => Op::Or,
            (ExprKind::Not(_), Sort::Truth) => Op::Not,
            (ExprKind::Implies(_), Sort::Truth) => Op::Implies,
            (
                ExprKind::Compare(..)
                | ExprKind::And(_)
                | ExprKind::Or(_)
                | ExprKind::Not(_)
                | ExprKind::Implies(_),
                _,
            ) => {
                return Err(Error::new("expected a number, but this is a condition", span));
            }
            (ExprKind::Sum(_) | ExprKind::Product(..) | ExprKind::Power(_), _) => {
                return Err(Error::new("expected a condition, but this is a number", span));
            }
            _ => return self.constant(expr, sort, scope),
        };
        Ok(Expr::new(op, self.all(expr.kind.children(), sort, scope)?, span))
    }

    /// Anything else is evaluated now, and so must not depend on the symbols, or on the value of θ.
    fn closed_value(&mut self, expr: &ast::Expr, scope: &Scope) -> Result<Value> {
        let (mut scope, before) = (scope.clone(), self.session.generic_results);
        scope.closed_part = Some(expr.span);
        let value = self.session.evaluate(expr, &mut scope)?;
        if self.session.generic_results != before {
            return Err(needs_a_value("θ", expr.span));
        }
        Ok(value.unwritten())
    }

    fn constant(&mut self, expr: &ast::Expr, sort: Sort, scope: &Scope) -> Result<Expr> {
        let value = self.closed_value(expr, scope)?;
        match (&value, sort) {
            (Value::Element(other, _), _) if !is_same_field(&self.field, other) => {
                Err(mixed_fields((&self.field, self.owner), (other, expr.span)))
            }
            (Value::Truth(truth), Sort::Truth) => {
                Ok(Expr::new(if *truth { Op::And } else { Op::Or }, [], expr.span))
            }
            (_, Sort::Number) if let Some(fraction) = value.fraction() => {
                Ok(Expr::value(fraction, expr.span))
            }
            _ => Err(Error::new(
                format!(
                    "expected {}, but this is {}",
                    if sort == Sort::Truth { "a condition" } else { "a number or an element of the field" },
                    value.kind()
                ),
                expr.span,
            )),
        }
    }

    fn product(
        &mut self,
        first: &ast::Expr,
        rest: &[(Multiplier, ast::Expr)],
        span: Span,
        scope: &Scope,
    ) -> Result<Expr> {
        let joined = |mut factors: Vec<Expr>| {
            if factors.len() == 1 { factors.swap_remove(0) } else { Expr::new(Op::Product, factors, span) }
        };
        let mut factors = vec![self.part(first, Sort::Number, scope)?];
        for ((multiplier, _), operand) in
            rest.iter().zip(self.all(rest.iter().map(|(_, next)| next), Sort::Number, scope)?)
        {
            match multiplier {
                Multiplier::Times => factors.push(operand),
                Multiplier::Over => factors.push(Expr::new(Op::Inverse, [operand.clone()], operand.span)),
                Multiplier::Mod => factors = vec![Expr::new(Op::Mod, [joined(factors), operand], span)],
            }
        }
        Ok(joined(factors))
    }

    /// `None` for a call that only the interpreter can make.
    fn call(
        &mut self,
        callee: &ast::Expr,
        arguments: &[Argument],
        sort: Sort,
        span: Span,
        scope: &Scope,
    ) -> Result<Option<Expr>> {
        let is_plain = arguments.iter().all(|argument| argument.label.is_none());
        let Some(name) = callee.as_name().filter(|_| is_plain) else { return Ok(None) };
        let Some(Binding::Value(function)) = self.session.resolve(name, scope) else { return Ok(None) };
        let operands = |this: &mut Self, arity: usize| {
            require_arity(name, arity, arguments.len(), span)?;
            this.all(arguments.iter().map(|argument| &argument.value), Sort::Number, scope)
        };
        let negated = |expr: Expr| Expr::new(Op::Product, [number(-1, span), expr], span);
        let choice = |relation, a: &Expr, b: &Expr| {
            Expr::new(
                Op::If,
                [Expr::new(Op::Compare(relation), [a.clone(), b.clone()], span), a.clone(), b.clone()],
                span,
            )
        };
        let builtin = match &function {
            Value::Def(closure) => {
                return Ok(Some(Expr::new(
                    Op::Call(self.definition(closure, sort)?),
                    operands(self, closure.def.parameters.len())?,
                    span,
                )));
            }
            Value::Builtin(builtin) if sort == Sort::Number => builtin.name,
            _ => return Ok(None),
        };
        Ok(Some(match (builtin, arguments) {
            ("binomial", _) => Expr::new(Op::Binomial, operands(self, 2)?, span),
            ("pochhammer", _) => Expr::new(Op::Pochhammer, operands(self, 2)?, span),
            ("floor", _) => Expr::new(Op::Floor, operands(self, 1)?, span),
            ("ceil", _) => negated(Expr::new(Op::Floor, operands(self, 1)?.into_iter().map(negated), span)),
            ("abs", _) => operands(self, 1)
                .map(|value| choice(Relation::AtLeast, &value[0], &negated(value[0].clone())))?,
            ("max" | "min", [_, _]) => operands(self, 2).map(|pair| {
                choice(
                    if builtin == "max" { Relation::AtLeast } else { Relation::AtMost },
                    &pair[0],
                    &pair[1],
                )
            })?,
            ("sum" | "product", [list]) => {
                let fold = if builtin == "sum" { Fold::Sum } else { Fold::Product };
                match &list.value.kind {
                    ExprKind::Comprehension(body, clauses) => self.fold(fold, body, clauses, span, scope)?,
                    ExprKind::List(items) => Expr::new(plain(fold), self.all(items, sort, scope)?, span),
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        }))
    }

    fn fold(
        &mut self,
        fold: Fold,
        body: &ast::Expr,
        clauses: &[Clause],
        span: Span,
        scope: &Scope,
    ) -> Result<Expr> {
        match clauses.split_first() {
            None => self.lower(body, Sort::Number, scope),
            Some((Clause::If(test), rest)) => {
                let neutral = number((fold == Fold::Product).into(), span);
                Ok(Expr::new(
                    Op::If,
                    [
                        self.lower(test, Sort::Truth, scope)?,
                        self.fold(fold, body, rest, span, scope)?,
                        neutral,
                    ],
                    span,
                ))
            }
            Some((Clause::For(variable, ast::Expr { kind: ExprKind::Range(ends), .. }), rest)) => {
                let [first, last] =
                    [self.lower(&ends[0], Sort::Number, scope)?, self.lower(&ends[1], Sort::Number, scope)?];
                let inner = scope.clone().with_symbols(std::slice::from_ref(&variable.name));
                Ok(Expr::fold(
                    fold,
                    variable.name.clone(),
                    [first, last, self.fold(fold, body, rest, span, &inner)?],
                    span,
                ))
            }
            Some((Clause::For(variable, source), rest)) => {
                let Value::List(items) = self.closed_value(source, scope)? else {
                    return Err(Error::new("`for` needs a list or a range", source.span));
                };
                let terms = items.iter().map(|item| {
                    let inner = scope.clone().with_values([(variable.name.clone(), item.clone())]);
                    self.fold(fold, body, rest, span, &inner)
                });
                Ok(Expr::new(plain(fold), terms.collect::<Result<Vec<_>>>()?, span))
            }
        }
    }

    fn definition(&mut self, closure: &Rc<Closure>, sort: Sort) -> Result<usize> {
        if let Some(known) = self.number_of(closure, sort) {
            return Ok(known);
        }
        let (def, index) = (&closure.def, self.table.len());
        let name = self.free_name(&def.name.name);
        let parameters: Vec<Name> = def.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        self.table.push((closure.clone(), sort));
        self.definitions.push(Definition {
            name,
            parameters: parameters.clone(),
            body: number(0, def.body.span),
            span: def.name.span,
        });
        self.definitions[index].body = budget::recurse(|| {
            self.lower(&def.body, sort, &Scope::at(closure.site).with_symbols(&parameters))
        })?;
        Ok(index)
    }

    /// The definitions are printed side by side, after the field, and must hide nothing that is printed.
    fn free_name(&self, wanted: &Name) -> Name {
        let is_taken = |name: &Name| {
            self.definitions.iter().any(|other| other.name == *name)
                || (predefined(name).is_some() && !Builtin::is_recent(name))
                || *name == self.field.name
                || self.field.variable_named(name).is_some()
        };
        variants(wanted).find(|name| !is_taken(name)).unwrap_or_default()
    }

    fn number_of(&self, closure: &Rc<Closure>, sort: Sort) -> Option<usize> {
        self.table.iter().position(|(other, other_sort)| Rc::ptr_eq(other, closure) && *other_sort == sort)
    }

    /// Takes in a lemma with its definitions, as they were read where it was declared. Read again, a part that
    /// is evaluated at once could get another value, from a field that has become current since.
    pub fn adopt(&mut self, lemma: &Lemma, definitions: &Definitions, table: &Table) -> Result<Lemma> {
        let mut exprs =
            definitions.all().iter().map(|it| &it.body).chain([&lemma.claim]).chain(&lemma.measure);
        if !is_same_field(&self.field, definitions.field())
            && let Some(expr) = exprs.find(|expr| expr.any_value(|value| value.as_number().is_none()))
        {
            return Err(mixed_fields((&self.field, self.owner), (definitions.field(), expr.span)));
        }
        let mut numbers = Vec::new();
        for (closure, sort) in table {
            numbers.push(self.number_of(closure, *sort).unwrap_or_else(|| {
                self.table.push((closure.clone(), *sort));
                self.table.len() - 1
            }));
        }
        let renumbered = |expr: &Expr| {
            expr.map(&|op| if let Op::Call(own) = op { Op::Call(numbers[*own]) } else { op.clone() })
        };
        for ((definition, (closure, _)), &number) in definitions.all().iter().zip(table).zip(&numbers) {
            let (name, body) = (&closure.def.name.name, renumbered(&definition.body));
            match self.definitions.get(number) {
                None => self.definitions.push(Definition {
                    name: self.free_name(name),
                    body,
                    ..definition.clone()
                }),
                Some(known) if known.body == body => {}
                Some(_) => {
                    return Err(Error::new(format!("`{name}` has changed its meaning"), definition.span)
                        .label(lemma.span, "this lemma reads it in one way")
                        .label(self.owner, "and this in another")
                        .hint("it depends on the current field, or on a name that was defined in between"));
                }
            }
        }
        Ok(Lemma {
            claim: renumbered(&lemma.claim),
            measure: lemma.measure.as_ref().map(renumbered),
            ..lemma.clone()
        })
    }
}

/// The error for a part of a rule or lemma that only the interpreter knows, and that depends on a symbol.
pub fn needs_a_value(symbol: &str, span: Span) -> Error {
    Error::new(format!("this cannot be computed for a symbolic `{symbol}`"), span)
        .hint("rules and lemmas may use arithmetic, `if`, `def`, `!`, `!!`, binomial, pochhammer, floor, ceil, abs, min, max, and sum and product over ranges")
}

fn number(value: i64, span: Span) -> Expr {
    Expr::value(Rational::from(value), span)
}

fn plain(fold: Fold) -> Op {
    if fold == Fold::Sum { Op::Sum } else { Op::Product }
}

#[cfg(test)]
mod tests;
