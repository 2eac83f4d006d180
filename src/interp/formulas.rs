//! From syntax straight to formulas, for `function` declarations and for `rns integrate`.

use super::{Error, Result};
use crate::algebra::{Rational, combinatorics};
use crate::budget;
use crate::integrate::Functions;
use crate::notation::{Constant, Formula, Name, Operation};
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind, Ident, Multiplier};
use crate::syntax::{DERIVATIVE_IN_FUNCTION, parse_arithmetic};

/// What names and calls stand for.
pub trait Meaning {
    fn name(&self, name: &Name, span: Span) -> Result<Formula>;
    fn call(&self, name: &Name, arguments: Vec<Formula>, span: Span) -> Result<Formula>;

    /// For what is neither arithmetic nor a call.
    fn other(&self, expr: &Expr) -> Result<Formula> {
        no_formula(expr)
    }
}

pub fn no_formula(expr: &Expr) -> Result<Formula> {
    Err(Error::new("only numbers, names, arithmetic and functions can stand in a formula", expr.span))
}

pub fn translate(expr: &Expr, meaning: &dyn Meaning) -> Result<Formula> {
    let inner = |expr: &Expr| budget::with_stack(|| translate(expr, meaning));
    let of_number = |operand: &Expr, function: fn(&Rational) -> Option<Rational>| {
        inner(operand)?
            .as_number()
            .and_then(function)
            .map(Formula::from)
            .ok_or_else(|| Error::new("a factorial here needs a natural number", expr.span))
    };
    match &expr.kind {
        ExprKind::Number(number) => Ok(number.clone().into()),
        ExprKind::Name(name) => meaning.name(name, expr.span),
        ExprKind::Sum(terms) => Ok(Formula::sum(terms.iter().map(inner).collect::<Result<Vec<_>>>()?)),
        ExprKind::Negate(operand) => Ok(-inner(operand)?),
        ExprKind::Power(parts) => Ok(power(inner(&parts[0])?, inner(&parts[1])?)),
        ExprKind::Factorial(operand) => of_number(operand, combinatorics::factorial),
        ExprKind::DoubleFactorial(operand) => of_number(operand, combinatorics::double_factorial),
        ExprKind::Product(first, rest)
            if rest.iter().all(|(multiplier, _)| *multiplier != Multiplier::Mod) =>
        {
            let factors = rest.iter().map(|(multiplier, next)| {
                Ok(inner(next)?.pow(if *multiplier == Multiplier::Over { -1 } else { 1 }))
            });
            Ok(Formula::product(std::iter::once(inner(first)).chain(factors).collect::<Result<Vec<_>>>()?))
        }
        ExprKind::Call(callee, arguments)
            if callee.as_name().is_some_and(|name| &**name == "hyper")
                && let [upper, lower, z] = &arguments[..]
                && let (ExprKind::List(upper), ExprKind::List(lower)) =
                    (&upper.value.kind, &lower.value.kind)
                && let ([a, b], [c]) = (&upper[..], &lower[..]) =>
        {
            let arguments = [a, b, c, &z.value].into_iter().map(inner).collect::<Result<_>>()?;
            meaning.call(&"hyp2f1".into(), arguments, callee.span)
        }
        ExprKind::Call(callee, arguments)
            if let Some(name) = callee.as_name()
                && arguments.iter().all(|argument| argument.label.is_none()) =>
        {
            meaning.call(
                name,
                arguments.iter().map(|argument| inner(&argument.value)).collect::<Result<_>>()?,
                callee.span,
            )
        }
        _ => meaning.other(expr),
    }
}

/// Comparisons and connectives, over the formulas that `translate` gives. `None` for any other expression.
pub fn condition(expr: &Expr, meaning: &dyn Meaning) -> Option<Result<Formula>> {
    let joined = |operation, parts: &[Expr]| {
        let parts = parts.iter().map(|part| budget::with_stack(|| translate(part, meaning)));
        parts.collect::<Result<Vec<_>>>().map(|parts| Formula::operation(operation, parts))
    };
    Some(match &expr.kind {
        ExprKind::And(parts) => joined(Operation::And, parts),
        ExprKind::Or(parts) => joined(Operation::Or, parts),
        ExprKind::Implies(parts) => joined(Operation::Implies, &parts[..]),
        ExprKind::Not(only) => joined(Operation::Not, std::slice::from_ref(only)),
        ExprKind::Compare(first, rest) => {
            let lefts = std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next));
            let links = lefts.zip(rest).map(|(left, (relation, right))| {
                Ok(translate(left, meaning)?.compared(*relation, translate(right, meaning)?))
            });
            links.collect::<Result<Vec<_>>>().map(|mut links| match links.len() {
                1 => links.swap_remove(0),
                _ => Formula::operation(Operation::And, links),
            })
        }
        _ => return None,
    })
}

/// A power of Euler's number is an exponential.
pub fn power(base: Formula, exponent: Formula) -> Formula {
    match base {
        Formula::Call(name, arguments) if &*name == "exp" && arguments[..] == [Formula::integer(1)] => {
            Formula::call("exp", [exponent])
        }
        base => base.raised(exponent),
    }
}

pub fn require_arity(name: &str, arity: usize, given: usize, span: Span) -> Result<()> {
    let plural = if arity == 1 { "" } else { "s" };
    if arity == given {
        Ok(())
    } else {
        Err(Error::new(format!("`{name}` takes {arity} argument{plural}, but got {given}"), span))
    }
}

pub fn require_distinct<'a>(names: impl IntoIterator<Item = &'a Ident>) -> Result<()> {
    let mut seen = rustc_hash::FxHashMap::default();
    names.into_iter().try_for_each(|ident| match seen.insert(&ident.name, ident.span) {
        Some(first) => {
            Err(Error::new(format!("`{}` is declared twice", ident.name), ident.span)
                .label(first, "first here"))
        }
        None => Ok(()),
    })
}

pub struct InDeclaration<'a> {
    pub functions: &'a Functions,
    pub declared: &'a str,
    pub parameters: &'a [Ident],
    pub constant: &'a dyn Fn(&str) -> Option<Formula>,
}

impl Meaning for InDeclaration<'_> {
    fn name(&self, name: &Name, _: Span) -> Result<Formula> {
        let is_parameter = self.parameters.iter().any(|parameter| parameter.name == *name);
        let constant = || {
            (self.constant)(name).or(matches!(&**name, "pi" | "π").then_some(Formula::Constant(Constant::Pi)))
        };
        Ok((!is_parameter).then(constant).flatten().unwrap_or_else(|| Formula::Name(name.clone())))
    }

    /// A function that is not known yet may be declared later.
    fn call(&self, name: &Name, arguments: Vec<Formula>, span: Span) -> Result<Formula> {
        let known = self.functions.arity(name).filter(|_| **name != *self.declared);
        if &**name == "diff" && known.is_none() && self.declared != "diff" {
            return Err(Error::new("`diff` cannot stand in a formula", span).hint(DERIVATIVE_IN_FUNCTION));
        }
        known.into_iter().try_for_each(|arity| require_arity(name, arity, arguments.len(), span))?;
        Ok(Formula::call(name, arguments))
    }
}

pub fn plain_formula(expr: &Expr) -> Result<Formula> {
    translate(
        expr,
        &InDeclaration {
            functions: &Functions::default(),
            declared: "",
            parameters: &[],
            constant: &|_| None,
        },
    )
}

/// Reads a formula in which every name stands for itself.
pub fn read_arithmetic(text: &str) -> Result<Formula> {
    plain_formula(&parse_arithmetic(text)?)
}
