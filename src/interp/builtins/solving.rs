//! Reducing, and solving L(u) = f.

use std::rc::Rc;

use super::bounds::{bound_for, infinite_ansatz, system_for};
use super::call::{expected, items, natural, system, weights};
use super::{Builtin, Call};
use crate::algebra::Ring;
use crate::bounds::{AnySystem, BoundMethod, solve_by_ansatz};
use crate::budget::{self, Budget, Limit};
use crate::interp::members::kernel_of;
use crate::interp::{Error, Record, Rescue, Result, SystemValue, SystemView, Value};
use crate::notation::Formula;
use crate::reduction::{self, Decision, Decomposition, Element, Field, Preimage, Reducer, Solution, decide};

const DEFAULT_ROUNDS: usize = 6;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "reducible",
        usage: "reducible(S, monomial)",
        summary: "Whether the condition of some rule holds at the monomial.",
        example: "use std.airy\n[i for i in 0..5 if reducible(airy, x^i*Ai^3)]",
        arity: (2, 2),
        options: &[],
        run: reducible,
    },
    Builtin {
        name: "instance",
        usage: "instance(S, monomial)",
        summary: "The first rule that applies, at that monomial: its `.rule`, and `L(.preimage) == .image`.",
        example: "use std.airy\ninstance(airy, x*Ai^2)",
        arity: (2, 2),
        options: &[],
        run: instance,
    },
    Builtin {
        name: "reduce",
        usage: "reduce(S, f)",
        summary: "`f == L(.preimage) + .remainder`. Each of the `.steps` has a `.rule` and the `.term` that it rewrote. \
                  `.stopped` says whether the step limit for orders that are not Noetherian left reducible terms.",
        example: "use std.airy\nreduce(airy, Ai'^3)",
        arity: (2, 2),
        options: &[],
        run: reduce,
    },
    Builtin {
        name: "solve",
        usage: "solve(S, f0, [f1, …], weights: w)\nsolve(L, f0, [f1, …], rounds: 6)",
        summary: "Solves `L(u) = f0 + c[0]*f1 + …`; the list and the options may be left out. \
                  `.status` is `\"solved\"`, `\"unsolvable\"` (only by a complete system) or `\"undecided\"`, with `.u`, `.c` and `.remainder`. \
                  Other solutions differ by those in `.homogeneous`, each with `.u` and `.c`, and by the `.kernel`; `.exhaustive` says that these are all. \
                  L is a derivative times a factor, which `.equation` shows; `decompose` finds the integral of f itself. \
                  Given L alone, it searches and completes by turns, doubling its effort each round. With `weights`, it goes by the ansatz.",
        example: "use std.airy\nsolve(airy, Ai'^3, [Ai^3])",
        arity: (2, 3),
        options: &["weights", "rounds"],
        run: solve,
    },
    Builtin {
        name: "decompose",
        usage: "decompose(S, f)",
        summary: "`f == diff(.integral) + .remainder`, for any element of the field, whatever factor L has. \
                  If S is complete, the remainder is 0 exactly when f has an integral u/v, with the v of L and a polynomial u.",
        example: "use std.elliptic\ndecompose(elliptic, x*K + 1/K)",
        arity: (2, 2),
        options: &[],
        run: decompose,
    },
];

fn first_system(call: &mut Call<'_>) -> Result<(AnySystem, Rc<Field>)> {
    let system = call.session.system(&*system(&call.arguments[0])?)?;
    let field = system.operator().field().clone();
    Ok((system, field))
}

fn reducible(call: &mut Call<'_>) -> Result<Value> {
    let (system, field) = first_system(call)?;
    Ok(Value::Truth(system.rule_name_for(&call.monomial(&field, &call.arguments[1])?)?.is_some()))
}

fn instance(call: &mut Call<'_>) -> Result<Value> {
    let (system, field) = first_system(call)?;
    let instance = system.instance(&call.monomial(&field, &call.arguments[1])?)?;
    let instance =
        instance.ok_or_else(|| Error::new("no rule reduces this monomial", call.arguments[1].1))?;
    Ok(Value::of_instance(&field, &instance))
}

fn reduce(call: &mut Call<'_>) -> Result<Value> {
    let (system, field) = first_system(call)?;
    let reduction = reduction::reduce(&system, &call.polynomial(&field, &call.arguments[1])?)?;
    if reduction.stopped {
        note_step_limit(call);
    }
    let steps = reduction.steps.into_iter().map(|step| {
        Value::record(
            "step",
            [
                ("rule", Value::text(&*step.rule)),
                ("term", Value::of_element(&field, &Element::term(step.monomial, step.coefficient))),
            ],
        )
    });
    let members = vec![
        ("preimage", Value::of_element(&field, &reduction.preimage)),
        ("remainder", Value::of_element(&field, &reduction.remainder)),
        ("steps", Value::list(steps)),
        ("stopped", Value::Truth(reduction.stopped)),
    ];
    Ok(Value::Record(Rc::new(Record {
        kind: "reduction",
        members,
        hidden: if reduction.stopped { vec!["steps"] } else { vec!["steps", "stopped"] },
    })))
}

fn note_step_limit(call: &mut Call<'_>) {
    let most = budget::limit(Limit::Reductions);
    call.session.host.note(&format!("the order is not Noetherian, and the reduction stopped after {most} steps with reducible terms left (`--limit reductions=N`)"));
}

fn decompose(call: &mut Call<'_>) -> Result<Value> {
    let (system, field) = first_system(call)?;
    let f = call.fraction(&field, &call.arguments[1])?;
    if f.contains_any(field.thetas()) {
        return Err(Error::new("the exponents θ cannot stand here", call.arguments[1].1));
    }
    let Some(Decomposition { integral, remainder, stopped }) = reduction::decompose(&system, &f)? else {
        return Err(Error::new(
            "this system's operator was given by its symbol, and is no derivative",
            call.arguments[0].1,
        )
        .hint("make it with `operator(F)` or `operator(F, denominator: v)`"));
    };
    if stopped {
        note_step_limit(call);
    }
    let members = [("integral", integral), ("remainder", remainder)];
    Ok(Value::record("decomposition", members.map(|(name, part)| (name, Value::of_fraction(&field, part)))))
}

fn solve(call: &mut Call<'_>) -> Result<Value> {
    let field = match &call.arguments[0].0 {
        Value::Operator(operator) => operator.field().clone(),
        Value::System(_) => first_system(call)?.1,
        _ => return Err(expected("a system or an operator", &call.arguments[0])),
    };
    let f0 = call.polynomial(&field, &call.arguments[1])?;
    let others = call
        .arguments
        .get(2)
        .map_or(Ok(Vec::new()), items)?
        .iter()
        .map(|f| call.polynomial(&field, f))
        .collect::<Result<Vec<_>>>()?;

    let (solution, used) = match (call.arguments[0].0.clone(), call.option("weights").cloned()) {
        (source, Some(operand)) => {
            let bound = bound_for(call, weights(&field, &operand)?, operand.1, BoundMethod::Tight, true)?;
            let solution = solve_by_ansatz(&bound, &f0, &others)
                .map_err(|error| infinite_ansatz(&field, error, operand.1))?;
            // The ansatz holds some preimage of each side, so the kernel has to come from a system.
            let finite = |system| Rc::new(SystemValue::finite(system, Vec::new()));
            let used = match (source, bound.system()) {
                (Value::System(system), _) => system,
                (_, Some(AnySystem::Finite(system))) => finite(system.clone()),
                _ => finite(system_for(&bound.operator, &bound.weights)),
            };
            (solution, used)
        }
        (Value::Operator(operator), None) => {
            let rounds = call.option("rounds").map_or(Ok(DEFAULT_ROUNDS), natural)?;
            let Decision { solution, system, rounds, stop } =
                decide(&operator, &f0, &others, rounds.min(30) as u32);
            let system = Rc::new(SystemValue::finite(Rc::new(system), Vec::new()));
            if let Some(stop) = stop {
                // Writing the answer down is work too, and the budget has ended.
                let rescue = || {
                    let source = |f: &Element| field.element_formula(f);
                    let (operator, others) =
                        (SystemView::operator_source(&operator), Formula::list(others.iter().map(source)));
                    Rescue {
                        value: solution_value(&field, &solution, &system),
                        call: call.span,
                        progress: Some(("rounds", rounds as usize)),
                        field: field.clone(),
                        recipe: Some(format!(
                            "solve({operator}, {}, {others}, rounds: {rounds})",
                            source(&f0)
                        )),
                    }
                };
                call.session.rescued = Budget::default().run(rescue).ok();
                budget::stop(stop);
            }
            (solution, system)
        }
        (_, None) => {
            let value = system(&call.arguments[0])?;
            let mut solution = reduction::solve(&call.session.system(&value)?, true, &f0, &others)?;
            // A plain solution needs no proof of completeness, so it does not set one off.
            let needs_proof = !solution.remainder.is_zero() || !others.is_empty();
            solution.exhaustive &=
                if needs_proof { call.session.established(&value)? } else { call.session.system(&value)? }
                    .is_complete();
            (solution, value)
        }
    };
    Ok(solution_value(&field, &solution, &used))
}

/// The kernel is that of the system, and is known to be whole only if the system is complete.
fn solution_value(field: &Rc<Field>, solution: &Solution, system: &SystemValue) -> Value {
    let parts = |Preimage { u, c }: &Preimage| {
        [
            ("u", Value::of_element(field, u)),
            ("c", Value::list(c.iter().map(|c| Value::of_fraction(field, c.clone())))),
        ]
    };
    let mut members = vec![("status", Value::text(solution.status().name()))];
    members.extend(parts(&solution.particular));
    members.extend([
        ("remainder", Value::of_element(field, &solution.remainder)),
        (
            "homogeneous",
            Value::list(
                solution.homogeneous.iter().map(|preimage| Value::record("solution", parts(preimage))),
            ),
        ),
        ("kernel", kernel_of(system)),
        ("exhaustive", Value::Truth(solution.exhaustive && system.view().is_complete)),
    ]);
    let mut hidden =
        if solution.particular.c.is_empty() { vec!["c", "homogeneous", "exhaustive"] } else { Vec::new() };
    let equation = SystemView::operator_equation(&system.view().operator);
    hidden.extend((equation.is_none() || solution.remainder.is_zero()).then_some("equation"));
    members.push((
        "equation",
        equation.map_or(Value::Nothing, |[left, right]| Value::text(format!("{left} = {right}"))),
    ));
    Value::Record(Rc::new(Record { kind: "solution", members, hidden }))
}
