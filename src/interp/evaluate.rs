//! Evaluating expressions.

use std::rc::Rc;

use super::builtins::Call;
use super::lower::needs_a_value;
use super::scope::{Binding, Closure, Scope, Site};
use super::spellings::was_parameter;
use super::{Error, Result, Session, Value, function_named};
use crate::budget::{self, Limit};
use crate::family::Op;
use crate::notation::{Formula, Name, Relation};
use crate::span::Span;
use crate::syntax::ast::{Argument, Clause, Expr, ExprKind, Multiplier};

const MEMO_CAPACITY: usize = 1 << 20;

impl Session {
    pub(super) fn evaluate(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Value> {
        budget::spend(2);
        budget::with_stack(|| self.evaluate_kind(expr, scope))
    }

    fn evaluate_kind(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Value> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Number(number) => Ok(Value::Number(number.clone())),
            ExprKind::Text(text) => Ok(Value::text(&**text)),
            ExprKind::Name(name) => self.name(name, span, scope),
            ExprKind::List(items) => Ok(Value::list(
                items.iter().map(|item| self.evaluate(item, scope)).collect::<Result<Vec<_>>>()?,
            )),
            ExprKind::Comprehension(body, clauses) => {
                let mut items = Vec::new();
                self.comprehend(body, clauses, scope, &mut items)?;
                Ok(Value::list(items))
            }
            ExprKind::If(parts) => {
                let branch = if self.truth(&parts[0], scope)? { 1 } else { 2 };
                self.evaluate(&parts[branch], scope)
            }
            ExprKind::Implies(parts) => {
                Ok(Value::Truth(!self.truth(&parts[0], scope)? || self.truth(&parts[1], scope)?))
            }
            ExprKind::Or(parts) => self.connective(parts, true, scope),
            ExprKind::And(parts) => self.connective(parts, false, scope),
            ExprKind::Not(inner) => Ok(Value::Truth(!self.truth(inner, scope)?)),
            ExprKind::Compare(first, rest) => {
                Ok(Value::Truth(self.first_failure(first, rest, scope)?.is_none()))
            }
            ExprKind::Range(ends) => Ok(Value::list(self.range(ends, span, scope)?)),
            ExprKind::Sum(terms) => self.apply(Op::Sum, terms, span, scope),
            ExprKind::Power(parts) => self.apply(Op::Power, &**parts, span, scope),
            ExprKind::Factorial(inner) => self.apply(Op::Factorial, std::slice::from_ref(inner), span, scope),
            ExprKind::DoubleFactorial(inner) => {
                self.apply(Op::DoubleFactorial, std::slice::from_ref(inner), span, scope)
            }
            ExprKind::Negate(inner) => {
                let operand = (self.evaluate(inner, scope)?, inner.span);
                self.operate(Op::Product, vec![(Value::Number((-1).into()), span), operand], span)
            }
            ExprKind::Product(first, rest) => self.product(first, rest, scope),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, span, scope),
            ExprKind::Index(parts) => self.index(parts, scope),
            ExprKind::Member(owner, member) => {
                let value = self.evaluate(owner, scope)?;
                self.member(&value, member)
            }
        }
    }

    /// `None` if the name stands for nothing.
    fn lookup(&self, name: &Name, span: Span, scope: &Scope) -> Result<Option<Value>> {
        match self.resolve(name, scope) {
            None => Ok(None),
            Some(Binding::Value(value)) => Ok(Some(value)),
            Some(Binding::Symbol(_)) => Err(needs_a_value(name, scope.closed_part.unwrap_or(span))),
        }
    }

    fn unknown_name<'a>(
        &'a self,
        name: &str,
        span: Span,
        site: Site,
        locals: impl Iterator<Item = &'a Name>,
    ) -> Error {
        let error = Error::new(format!("`{name}` is not defined"), span)
            .suggest(name, self.names_in(site.module).chain(locals.map(|name| &**name)));
        match &self.modules[site.module].field {
            Some(field) if name.starts_with('θ') => Error::new(format!("`{name}` is not defined"), span)
                .hint(format!("the last exponent of {} is θ{}", field.name, field.generator_count())),
            Some(_) if name.ends_with('\'') => {
                error.hint(format!("the derivative is `diff({})`", &name[..name.len() - 1]))
            }
            None if error.hints.is_empty() => {
                error.hint("declare generators with `field F { x' = 1 }`, and other names with `let`")
            }
            _ => error,
        }
    }

    fn name(&self, name: &Name, span: Span, scope: &Scope) -> Result<Value> {
        let is_no_formula = |value: &Value| match value {
            Value::Function(function) => function == name && was_parameter(name),
            _ => matches!(value, Value::Def(_) | Value::Builtin(_) | Value::Field(_) | Value::Operator(_)),
        };
        match self.lookup(name, span, scope)? {
            Some(value) if !scope.is_symbolic || !is_no_formula(&value) => Ok(value),
            _ if scope.is_symbolic => Ok(Value::Formula(Formula::Name(name.clone()), None)),
            _ => Err(self.unknown_name(name, span, scope.site, scope.local_names())),
        }
    }

    pub(super) fn truth(&mut self, expr: &Expr, scope: &mut Scope) -> Result<bool> {
        match self.evaluate(expr, scope)? {
            Value::Truth(truth) => Ok(truth),
            other => {
                Err(Error::new(format!("expected true or false, but this is {}", other.kind()), expr.span))
            }
        }
    }

    fn connective(&mut self, parts: &[Expr], decisive: bool, scope: &mut Scope) -> Result<Value> {
        for part in parts {
            if self.truth(part, scope)? == decisive {
                return Ok(Value::Truth(decisive));
            }
        }
        Ok(Value::Truth(!decisive))
    }

    /// The two sides of the first comparison in a chain that does not hold.
    pub(super) fn first_failure(
        &mut self,
        first: &Expr,
        rest: &[(Relation, Expr)],
        scope: &mut Scope,
    ) -> Result<Option<[Value; 2]>> {
        let mut left = (self.evaluate(first, scope)?, first.span);
        for (relation, next) in rest {
            let right = (self.evaluate(next, scope)?, next.span);
            if !self.compare(&left, *relation, &right)? {
                return Ok(Some([left.0, right.0]));
            }
            left = right;
        }
        Ok(None)
    }

    fn apply(&mut self, op: Op, operands: &[Expr], span: Span, scope: &mut Scope) -> Result<Value> {
        let values = operands
            .iter()
            .map(|operand| Ok((self.evaluate(operand, scope)?, operand.span)))
            .collect::<Result<_>>()?;
        self.operate(op, values, span)
    }

    fn product(&mut self, first: &Expr, rest: &[(Multiplier, Expr)], scope: &mut Scope) -> Result<Value> {
        let mut factors = vec![(self.evaluate(first, scope)?, first.span)];
        let mut span = first.span;
        for (multiplier, next) in rest {
            let operand = (self.evaluate(next, scope)?, next.span);
            match multiplier {
                Multiplier::Times => factors.push(operand),
                Multiplier::Over => {
                    factors.push((self.operate(Op::Inverse, vec![operand], next.span)?, next.span))
                }
                Multiplier::Mod => {
                    let dividend = (self.operate(Op::Product, factors, span)?, span);
                    factors = vec![(
                        self.operate(Op::Mod, vec![dividend, operand], span.to(next.span))?,
                        span.to(next.span),
                    )];
                }
            }
            span = span.to(next.span);
        }
        self.operate(Op::Product, factors, span)
    }

    pub(super) fn range(
        &mut self,
        ends: &[Expr; 2],
        span: Span,
        scope: &mut Scope,
    ) -> Result<impl Iterator<Item = Value> + use<>> {
        let (first, last) =
            (self.evaluate(&ends[0], scope)?.unwritten(), self.evaluate(&ends[1], scope)?.unwritten());
        self.at = span;
        let integers = if let (Value::Number(first), Value::Number(last)) = (&first, &last) {
            first.integers_up_to(last)
        } else {
            None
        };
        let complaint = || {
            Error::new(
                format!(
                    "the ends of a range must be integers, but they are {} and {}",
                    first.describe(),
                    last.describe()
                ),
                span,
            )
        };
        Ok(integers.ok_or_else(complaint)?.map(Value::Number))
    }

    fn comprehend(
        &mut self,
        body: &Expr,
        clauses: &[Clause],
        scope: &mut Scope,
        items: &mut Vec<Value>,
    ) -> Result<()> {
        match clauses.split_first() {
            None => {
                items.push(self.evaluate(body, scope)?);
                budget::require(Limit::Items, items.len());
                Ok(())
            }
            Some((Clause::If(test), rest)) => {
                if self.truth(test, scope)? {
                    self.comprehend(body, rest, scope, items)
                } else {
                    Ok(())
                }
            }
            Some((Clause::For(variable, source), rest)) => {
                let mut values: Box<dyn Iterator<Item = Value>> = match &source.kind {
                    ExprKind::Range(ends) => Box::new(self.range(ends, source.span, scope)?),
                    _ => match self.evaluate(source, scope)? {
                        Value::List(list) => Box::new((0..list.len()).map(move |index| list[index].clone())),
                        other => {
                            return Err(Error::new(
                                format!("`for` needs a list or a range, but this is {}", other.kind()),
                                source.span,
                            ));
                        }
                    },
                };
                values.try_for_each(|value| {
                    scope.push(variable.name.clone(), value);
                    let done = budget::with_stack(|| self.comprehend(body, rest, scope, items));
                    scope.pop();
                    done
                })
            }
        }
    }

    fn call(
        &mut self,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
        scope: &mut Scope,
    ) -> Result<Value> {
        let function = match callee.as_name() {
            Some(name) => self
                .lookup(name, callee.span, scope)?
                .or_else(|| function_named(&self.functions, name).map(|_| Value::Function(name.clone())))
                .ok_or_else(|| self.unknown_name(name, callee.span, scope.site, std::iter::empty()))?,
            None => self.evaluate(callee, scope)?,
        };
        // The integrand of `integrate(…, x)` is a formula in x, whatever x means outside.
        let mut symbolic;
        let scope = match (&function, arguments) {
            (Value::Builtin(builtin), [_, Argument { label: None, value }, ..])
                if builtin.binds_variable() =>
            {
                let variable =
                    value.as_name().ok_or_else(|| Error::new("the variable must be a name", value.span))?;
                symbolic = scope.clone();
                symbolic.is_symbolic = true;
                symbolic.push(variable.clone(), Value::Formula(Formula::Name(variable.clone()), None));
                &mut symbolic
            }
            _ => scope,
        };
        let (mut positional, mut options) = (Vec::new(), Vec::new());
        for Argument { label, value } in arguments {
            let argument = match &function {
                Value::Builtin(builtin) if builtin.names_variables() && positional.len() == 1 => {
                    let mut symbolic = scope.clone();
                    symbolic.is_symbolic = true;
                    (self.evaluate(value, &mut symbolic)?, value.span)
                }
                _ => (self.evaluate(value, scope)?, value.span),
            };
            match label {
                Some(label) => options.push((label.clone(), argument)),
                None => positional.push(argument),
            }
        }
        self.at = span;
        let call = Call { session: self, arguments: positional, options, span, module: scope.site.module };
        call.of(&function, callee.span)
    }

    pub(super) fn call_def(&mut self, closure: &Rc<Closure>, arguments: Vec<Value>) -> Result<Value> {
        let numbers =
            arguments.iter().map(|argument| argument.fraction().filter(|_| argument.field().is_none()));
        let key = numbers.collect::<Option<Vec<_>>>().map(|numbers| (closure.site, numbers));
        if let Some(known) = key.as_ref().and_then(|key| self.memo.get(key)) {
            return Ok(known.clone());
        }
        let locals = closure.def.parameters.iter().map(|parameter| parameter.name.clone()).zip(arguments);
        let effects = self.effects;
        let value = budget::recurse(|| {
            self.evaluate(&closure.def.body, &mut Scope::at(closure.site).with_values(locals))
        })?;
        if let Some(key) = key.filter(|_| effects == self.effects) {
            if self.memo.len() >= MEMO_CAPACITY {
                self.memo.clear();
            }
            self.memo.insert(key, value.clone());
        }
        Ok(value)
    }
}
