//! Gradings, degree bounds and the ansatz.

use std::rc::Rc;

use super::call::{expected, items, system, weights};
use super::{Builtin, Call};
use crate::algebra::{Fraction, Order, Rational, Ring};
use crate::bounds::{
    self, AnySystem, Bound, BoundMethod, Incompatible, InfiniteAnsatz, NotConvertible, heuristics,
};
use crate::budget;
use crate::interp::{Error, Result, Value};
use crate::notation::{Formula, Names, listed};
use crate::reduction::{Field, Method, Operator, Reducer, System, complete};
use crate::span::Span;

/// How far a system is completed when `solve` or `ansatz` is given only an operator and weights.
const COMPLETION: (usize, u64) = (12, 5_000_000);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "gradings",
        usage: "gradings(L)",
        summary: "The weights that make the symbol homogeneous: a reduced echelon basis, scaled to coprime integers.",
        example: "use std.airy\ngradings(airy.operator)",
        arity: (1, 1),
        options: &[],
        run: |call| Ok(Value::list(operator(call)?.gradings().into_iter().map(Value::numbers))),
    },
    Builtin {
        name: "homogeneous_parts",
        usage: "homogeneous_parts(L, f)",
        summary: "The parts of f that are homogeneous under all gradings. `L(u) = f` is solvable exactly if it is for each part.",
        example: "use std.airy\nhomogeneous_parts(airy.operator, (x + Ai')^2)",
        arity: (2, 2),
        options: &[],
        run: homogeneous_parts,
    },
    Builtin {
        name: "bound",
        usage: "bound(L, w)\nbound(S, w)\nbound(S, w, method: \"offset\")",
        summary: "A degree bound for the weights w: by homogeneity; the supremum over all instances; or `d + sup deg Q`. \
                  Call it at any rational degree. It has `.weights`, `.rigorous`, `.heuristic`, `.tight` and `.formula`.",
        example: "use std.airy\nbound(airy, [2, -1, 0])",
        arity: (2, 2),
        options: &["method"],
        run: bound,
    },
    Builtin {
        name: "attained",
        usage: "attained(bound, d)",
        summary: "An instance whose `.image` has degree at most d, and whose `.preimage` has the degree that the tight bound gives.",
        example: "use std.airy\nattained(bound(airy, [2, 0, 1]), 2)",
        arity: (2, 2),
        options: &[],
        run: attained,
    },
    Builtin {
        name: "compatible_weights",
        usage: "compatible_weights(S)",
        summary: "The cone of weights w1, w2, … that `bound(S, w)` accepts: those under which no term of any P lies above its first.",
        example: "use std.airy\ncompatible_weights(airy)",
        arity: (1, 1),
        options: &[],
        run: compatible_weights,
    },
    Builtin {
        name: "convert",
        usage: "convert([bound, …], v)",
        summary: "A bound for the weights v from known ones, with the multipliers that make it grow most slowly.",
        example: "use std.airy\nconvert([bound(airy, [2, 2, 3], method: \"offset\")], [1, 1, 1])",
        arity: (2, 2),
        options: &[],
        run: convert,
    },
    Builtin {
        name: "ansatz",
        usage: "ansatz(S, f, w)",
        summary: "The monomials that `bound(S, w)` and the gradings allow in a preimage of f, for each homogeneous part of f.",
        example: "use std.airy\nansatz(airy, Ai'^2, [2, 0, 1])",
        arity: (3, 3),
        options: &[],
        run: ansatz,
    },
    Builtin {
        name: "heuristic_bounds",
        usage: "heuristic_bounds(f, denominator: v)",
        summary: "The four guesses of section 2.1 at the degree of u in an integral u/v of f: `.elementary` and `.parrisch` for each generator, \
                  `.bronstein` and `.pmint` for the total degree. They are for comparison, and none is a theorem.",
        example: "use std.airy\nheuristic_bounds(Ai'^2)",
        arity: (1, 1),
        options: &["denominator"],
        run: heuristic_bounds,
    },
];

/// The first argument, or its operator.
fn operator(call: &mut Call<'_>) -> Result<Rc<Operator>> {
    match &call.arguments[0].0 {
        Value::Operator(operator) => Ok(operator.clone()),
        Value::System(system) => Ok(call.session.system(system)?.operator().clone()),
        _ => Err(expected("an operator or a system", &call.arguments[0])),
    }
}

fn homogeneous_parts(call: &mut Call<'_>) -> Result<Value> {
    let operator = operator(call)?;
    let parts = bounds::homogeneous_parts(&operator, &call.polynomial(operator.field(), &call.arguments[1])?);
    Ok(Value::list(parts.values().map(|part| Value::of_element(operator.field(), part))))
}

/// A short completion under an order that refines the weights. It need not be finished.
pub fn system_for(operator: &Rc<Operator>, weights: &[Rational]) -> Rc<System> {
    let basic = System::basic(operator, &Rc::new(Order::refining(weights)));
    let completed =
        budget::attempt(COMPLETION.1, || complete(&basic, Method::Refined, COMPLETION.0).ok()).flatten();
    Rc::new(completed.map_or(basic, |run| run.system))
}

/// The bound from the first argument. With `may_complete`, an operator gets a system for the purpose.
pub fn bound_for(
    call: &mut Call<'_>,
    weights: Vec<Rational>,
    span: Span,
    method: BoundMethod,
    may_complete: bool,
) -> Result<Bound> {
    let operator = operator(call)?;
    let field = operator.field();
    let system = match (&call.arguments[0].0, Bound::by_homogeneity(&operator, weights.clone())) {
        (Value::System(system), _) => call.session.established(system)?,
        (_, Ok(bound)) if !may_complete || weights.iter().all(Rational::is_positive) => return Ok(bound),
        (_, Err(terms)) if !may_complete => {
            let gradings = listed(operator.gradings().iter().map(|grading| Formula::vector(grading)));
            let error = Error::new(
                format!(
                    "the symbol is not homogeneous: its terms {} and {} have different weights",
                    field.monomial(&terms.0),
                    field.monomial(&terms.1)
                ),
                span,
            );
            return Err(error.hint(format!(
                "its gradings are [{gradings}]; for other weights, use `bound(S, w)` with a complete system"
            )));
        }
        _ => AnySystem::Finite(system_for(&operator, &weights)),
    };
    Bound::from_system(&system, weights.clone(), method).map_err(|Incompatible { rule, monomial }| {
        let weight = monomial.weighted_degree(&weights);
        let (cone, is_enough) = bounds::compatible_weights(&system);
        Error::new(
            format!(
                "these weights are not compatible with rule {rule}: its P holds {}, of weight {weight}",
                field.monomial(&monomial)
            ),
            span,
        )
        .hint(format!("compatible weights {} {cone}", if is_enough { "are those with" } else { "must have" }))
    })
}

fn bound(call: &mut Call<'_>) -> Result<Value> {
    let method = call.choice("method", &[("tight", BoundMethod::Tight), ("offset", BoundMethod::Offset)])?;
    let (weights, span) = (weights(operator(call)?.field(), &call.arguments[1])?, call.arguments[1].1);
    let bound = bound_for(call, weights, span, method, false)?;
    note_if_heuristic(call, &bound);
    Ok(Value::Bound(Rc::new(bound)))
}

fn note_if_heuristic(call: &mut Call<'_>, bound: &Bound) {
    if let Some(reason) = bound.heuristic {
        call.session.host.note(&format!("this bound is heuristic: {reason}"));
    }
}

fn attained(call: &mut Call<'_>) -> Result<Value> {
    let Value::Bound(bound) = &call.arguments[0].0 else {
        return Err(expected("a bound", &call.arguments[0]));
    };
    let degree = call.arguments[1].0.degree().ok_or_else(|| expected("a degree", &call.arguments[1]))?;
    let none = || {
        Error::new("no instance is known to attain this value", call.span)
            .hint("only a finite, exact value of `bound(S, w)` has one")
    };
    let instance = bound.at(&degree).instance()?.ok_or_else(none)?;
    Ok(Value::of_instance(bound.operator.field(), &instance))
}

fn compatible_weights(call: &mut Call<'_>) -> Result<Value> {
    let (cone, is_enough) = bounds::compatible_weights(&call.session.system(&*system(&call.arguments[0])?)?);
    if !is_enough {
        call.session
            .host
            .note("these inequalities come from some instances, and are not proved to be enough for all");
    }
    Ok(Value::Formula(cone, None))
}

fn convert(call: &mut Call<'_>) -> Result<Value> {
    let as_bound = |operand| {
        if let (Value::Bound(bound), _) = operand {
            Ok(bound)
        } else {
            Err(expected("a list of bounds", &operand))
        }
    };
    let (known, span) = (
        items(&call.arguments[0])?.into_iter().map(as_bound).collect::<Result<Vec<_>>>()?,
        call.arguments[0].1,
    );
    let first = known.first().ok_or_else(|| Error::new("there are no bounds to convert", span))?;
    let converted = bounds::convert(&known, weights(first.operator.field(), &call.arguments[1])?).map_err(|error| match error {
        NotConvertible::DifferentOperators => Error::new("these bounds are for different operators", span),
        NotConvertible::Uncovered(unusable) => Error::new("the theorem does not apply: no positive combination of the usable weights is at least the new ones in every entry", call.span)
            .hints(unusable.into_iter().map(|(position, why)| format!("the bound for {} is not usable: {why}", Formula::vector(&known[position].weights)))),
    })?;
    Ok(Value::Bound(Rc::new(converted)))
}

pub fn infinite_ansatz(field: &Field, error: InfiniteAnsatz, span: Span) -> Error {
    match error {
        InfiniteAnsatz::NoBound(degree) => Error::new(format!("the ansatz has infinitely many monomials: the bound for these weights is infinity at degree {degree}"), span),
        InfiniteAnsatz::Unbounded(var) => {
            Error::new(format!("the ansatz has infinitely many monomials: neither these weights nor the gradings limit the exponent of {}", field.variable(var)), span)
                .hint("give it a positive weight")
        }
    }
}

fn ansatz(call: &mut Call<'_>) -> Result<Value> {
    let field = operator(call)?.field().clone();
    let (f, weights, span) = (
        call.polynomial(&field, &call.arguments[1])?,
        weights(&field, &call.arguments[2])?,
        call.arguments[2].1,
    );
    let bound = bound_for(call, weights, span, BoundMethod::Tight, true)?;
    note_if_heuristic(call, &bound);
    let monomials = bounds::ansatz(&bound, &[f]).map_err(|error| infinite_ansatz(&field, error, span))?;
    Ok(Value::list(monomials.iter().map(|monomial| Value::of_monomial(&field, monomial))))
}

fn heuristic_bounds(call: &mut Call<'_>) -> Result<Value> {
    let field = call.field()?;
    let v = call
        .option("denominator")
        .map_or(Ok(Fraction::one()), |v| call.polynomial(&field, v).map(|v| field.join(&v)))?;
    let guesses = heuristics::guesses(&field, &call.fraction(&field, &call.arguments[0])?, &v);
    Ok(Value::record(
        "set of guesses",
        [
            ("elementary", Value::numbers(guesses.elementary)),
            ("bronstein", Value::Number(guesses.bronstein.into())),
            ("pmint", Value::Number(guesses.pmint.into())),
            ("parrisch", Value::numbers(guesses.parrisch)),
        ],
    ))
}
