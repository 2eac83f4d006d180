//! `function` statements: what a function is, and the facts about it.

use super::formulas::{InDeclaration, plain_formula, require_distinct, translate};
use super::spellings::was_parameter;
use super::{Error, Result, facts};
use crate::integrate::{BUILT_IN, Declaration, Functions, Gives, Independence, Pattern};
use crate::notation::{Constant, Formula, Name, Relation};
use crate::syntax::ast::{Expr, ExprKind, Ident};

fn pattern(expr: &Expr) -> Result<(Pattern, Option<Ident>)> {
    let bound = |name: &Name| Some(Ident { name: name.clone(), span: expr.span });
    match plain_formula(expr)?.terms() {
        [Formula::Name(name)] => Ok((Pattern::Any(name.clone()), bound(name))),
        [Formula::Number(number)] => Ok((Pattern::Exactly(number.clone()), None)),
        [Formula::Name(name), Formula::Number(steps)] if let Some(steps @ 1..) = steps.to_i64() => {
            Ok((Pattern::Above(name.clone(), steps), bound(name)))
        }
        _ => Err(Error::new("expected a name, a number, or an order such as `n + 2`", expr.span)),
    }
}

/// The arguments on the left of a declaration.
struct Head {
    patterns: Vec<Pattern>,
    parameters: Vec<Ident>,
    varying: usize,
}

fn head(arguments: &[&Expr], derivatives: usize) -> Result<Head> {
    let mut head =
        Head { patterns: Vec::new(), parameters: Vec::new(), varying: arguments.len().saturating_sub(1) };
    for (position, argument) in arguments.iter().enumerate() {
        let (pattern, parameter) = match pattern(argument)? {
            (Pattern::Above(name, steps), _)
                if let Some(earlier) =
                    head.patterns.iter().position(|it| *it == Pattern::Any(name.clone())) =>
            {
                (Pattern::Linked(earlier, steps), None)
            }
            (Pattern::Any(ref name), _)
                if derivatives > 0
                    && position + 1 < arguments.len()
                    && let Some(name) = name.strip_suffix('\'') =>
            {
                head.varying = position;
                (Pattern::Any(name.into()), Some(Ident { name: name.into(), span: argument.span }))
            }
            other => other,
        };
        head.patterns.push(pattern);
        head.parameters.extend(parameter);
    }
    require_distinct(&head.parameters)?;
    Ok(head)
}

/// Adds one `function` statement. `constant` gives the values of the names that are bound outside it.
pub fn declare(
    functions: &mut Functions,
    name: &Ident,
    arguments: &[Expr],
    derivatives: usize,
    value: &Expr,
    constant: &dyn Fn(&str) -> Option<Formula>,
) -> Result<()> {
    let has_call = |expr: &Expr| expr.parts().any(|part| matches!(part.kind, ExprKind::Call(..)));
    // No pattern holds a call, so these names stay free for functions.
    match (&*name.name, arguments) {
        _ if derivatives > 0 || !arguments.iter().any(has_call) => {}
        ("constant", [combination]) => return declare_identity(functions, combination, value),
        ("independent", _) => return declare_independent(functions, arguments, value),
        (topic, _) if facts::TOPICS.contains(&topic) => {
            return facts::declare(functions, name, arguments, value);
        }
        _ => {}
    }
    let (name, arguments, gives): (Name, Vec<&Expr>, _) = match (arguments, derivatives) {
        ([only], 0)
            if let Some(outer) = ["exp", "cos", "sin"].into_iter().find(|outer| **outer == *name.name)
                && let Some((inner, arguments)) = only.as_call() =>
        {
            (inner.clone(), arguments, Gives::Under(outer))
        }
        _ if BUILT_IN.contains(&&*name.name) => {
            return Err(Error::new(
                format!("`{}` is built in, and cannot be declared", name.name),
                name.span,
            ));
        }
        _ => (
            name.name.clone(),
            arguments.iter().collect(),
            if derivatives == 0 { Gives::Value } else { Gives::Derivative },
        ),
    };
    let Head { patterns, parameters, varying } = head(&arguments, derivatives)?;
    let is_general = |pattern: &Pattern| matches!(pattern, Pattern::Any(_) | Pattern::Linked(..));
    let is_at_an_argument =
        matches!(patterns[..], [.., Pattern::Any(_) | Pattern::Exactly(_)] | [Pattern::Above(..)]);
    if !is_at_an_argument || (gives != Gives::Value && !patterns.iter().all(is_general)) {
        let span = arguments.last().map_or(value.span, |last| arguments[0].span.to(last.span));
        return Err(Error::new(
            "the last argument must be a name or a number, and in a derivative all must be names",
            span,
        ));
    }
    // A script that declares such a name may be older than the library's function.
    let is_anew = matches!(gives, Gives::Value | Gives::Derivative)
        && patterns.iter().all(|it| matches!(it, Pattern::Any(_)));
    if is_anew && was_parameter(&name) {
        functions.withdraw(&name);
    }
    let meaning = InDeclaration { functions, declared: &name, parameters: &parameters, constant };
    let (body, infinity) = (translate(value, &meaning)?, Formula::name("infinity"));
    let is_pole = gives == Gives::Value
        && (body == infinity || body == -infinity)
        && parameters.iter().all(|it| &*it.name != "infinity");
    let body = if is_pole { Formula::Constant(Constant::Infinity) } else { body };

    // An equation of order k declares k functions, as in a field.
    let primed = |order: usize| Name::from(format!("{name}{}", "'".repeat(order)));
    for order in 1..derivatives {
        let body = Formula::call(
            &primed(order),
            parameters.iter().map(|parameter| Formula::Name(parameter.name.clone())),
        );
        functions
            .declare(primed(order - 1), Declaration { patterns: patterns.clone(), gives, body, varying });
    }
    functions.declare(primed(derivatives.saturating_sub(1)), Declaration { patterns, gives, body, varying });
    Ok(())
}

/// A fact is about functions that are declared, and its names stand for any value.
fn in_fact(functions: &Functions, expr: &Expr) -> Result<Formula> {
    let mut calls = expr.parts().filter_map(|part| Some((part.as_call()?.0, part.span)));
    if let Some((name, span)) = calls.find(|(name, _)| functions.arity(name).is_none()) {
        return Err(Error::new(format!("the function `{name}` is not declared"), span));
    }
    translate(expr, &InDeclaration { functions, declared: "", parameters: &[], constant: &|_| None })
}

fn declare_identity(functions: &mut Functions, combination: &Expr, value: &Expr) -> Result<()> {
    let zero = in_fact(functions, combination)? - in_fact(functions, value)?;
    let names = zero.free_names();
    let binds_all = |part: &Formula| {
        matches!(part, Formula::Call(name, arguments) if !BUILT_IN.contains(&&**name)
            && arguments.len() == names.len()
            && names.iter().all(|name| arguments.contains(&Formula::Name(name.clone()))))
    };
    if !zero.any(&binds_all) {
        return Err(Error::new(
            "some declared function here must have just the names as its arguments",
            combination.span,
        )
        .hint("as in `function constant(erf(z) + erfc(z)) = 1`"));
    }
    functions.declare_identity(zero);
    Ok(())
}

fn declare_independent(functions: &mut Functions, arguments: &[Expr], value: &Expr) -> Result<()> {
    let (mut calls, mut shared, mut order) = (Vec::new(), None, None);
    for argument in arguments {
        let misfit = || {
            Error::new(
                "expected a call at the same name as the others, with one name for all orders",
                argument.span,
            )
            .hint("as in `function independent(besselj(n, z), besselj(n + 1, z)) = cos(pi*n) != 0`")
        };
        in_fact(functions, argument)?;
        let (name, inner) = argument.as_call().ok_or_else(misfit)?;
        let mut patterns = inner.into_iter().map(|it| Ok(pattern(it)?.0)).collect::<Result<Vec<_>>>()?;
        let is_at_shared =
            matches!(patterns.pop(), Some(Pattern::Any(z)) if *shared.get_or_insert(z.clone()) == z);
        let fits = |pattern: &Pattern| match pattern {
            Pattern::Any(n) | Pattern::Above(n, _) => order.get_or_insert(n.clone()) == n,
            Pattern::Exactly(_) | Pattern::Linked(..) => true,
        };
        if !is_at_shared || !patterns.iter().all(fits) {
            return Err(misfit());
        }
        calls.push((name.clone(), patterns));
    }
    let nonzero = match &value.kind {
        _ if value.as_name().is_some_and(|name| &**name == "true") => Formula::integer(1),
        ExprKind::Compare(left, rest) if let [(Relation::Unequal, right)] = &rest[..] => {
            in_fact(functions, left)? - in_fact(functions, right)?
        }
        _ => return Err(Error::new("expected `true`, or a condition on the order with `!=`", value.span)),
    };
    if let Some(other) = nonzero.free_names().into_iter().find(|name| Some(name) != order.as_ref()) {
        return Err(Error::new(format!("`{other}` is not the order of these functions"), value.span));
    }
    functions.declare_independent(Independence { calls, nonzero });
    Ok(())
}
