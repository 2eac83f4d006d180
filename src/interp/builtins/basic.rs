//! Numbers, lists and printing.

use super::call::{expected, items, number, truth};
use super::{Builtin, Call};
use crate::family::Op;
use crate::interp::arithmetic::{as_formula, common_field};
use crate::interp::systems::SystemKind;
use crate::interp::{Error, Result, Value};
use crate::notation::Formula;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "print",
        usage: "print(value, …)",
        summary: "Writes the values. Strings are written as they are, and several short values share a line.",
        example: "print(\"one half is\", 1/2)",
        arity: (0, usize::MAX),
        options: &[],
        run: print,
    },
    Builtin {
        name: "len",
        usage: "len(list)\nlen(S)",
        summary: "The number of items in a list, or of rules and families in a system.",
        example: "len([n for n in 1..20 if n mod 3 == 0])",
        arity: (1, 1),
        options: &[],
        run: len,
    },
    Builtin {
        name: "sum",
        usage: "sum(e for m in a..b)\nsum(list)",
        summary: "The sum, which is 0 if there are no terms. In a rule, the limits may be symbolic.",
        example: "sum(1/m for m in 1..4)",
        arity: (1, 1),
        options: &[],
        run: |call| call.session.operate(Op::Sum, items(&call.arguments[0])?, call.span),
    },
    Builtin {
        name: "product",
        usage: "product(e for m in a..b)\nproduct(list)",
        summary: "The product, which is 1 if there are no factors. In a rule, the limits may be symbolic.",
        example: "product(2*m - 1 for m in 1..4)",
        arity: (1, 1),
        options: &[],
        run: |call| call.session.operate(Op::Product, items(&call.arguments[0])?, call.span),
    },
    Builtin {
        name: "all",
        usage: "all(list)",
        summary: "Whether every item is true.",
        example: "all([n^2 >= n for n in 0..9])",
        arity: (1, 1),
        options: &[],
        run: |call| Ok(Value::Truth(!truths(call)?.contains(&false))),
    },
    Builtin {
        name: "any",
        usage: "any(list)",
        summary: "Whether some item is true.",
        example: "any([n^2 == 2 for n in 0..9])",
        arity: (1, 1),
        options: &[],
        run: |call| Ok(Value::Truth(truths(call)?.contains(&true))),
    },
    Builtin {
        name: "min",
        usage: "min(a, b, …)\nmin(list)",
        summary: "The least of some numbers or formulas.",
        example: "min(3, 1/2, infinity)",
        arity: (1, usize::MAX),
        options: &[],
        run: |call| extreme(call, "min"),
    },
    Builtin {
        name: "max",
        usage: "max(a, b, …)\nmax(list)",
        summary: "The greatest of some numbers or formulas.",
        example: "max([n*(7 - n) for n in 0..7])",
        arity: (1, usize::MAX),
        options: &[],
        run: |call| extreme(call, "max"),
    },
    Builtin {
        name: "abs",
        usage: "abs(number)\nabs(formula)",
        summary: "The absolute value.",
        example: "abs(-2/3)",
        arity: (1, 1),
        options: &[],
        run: |call| {
            of_formula(call, "abs").unwrap_or_else(|| Ok(Value::Number(number(&call.arguments[0])?.abs())))
        },
    },
    Builtin {
        name: "floor",
        usage: "floor(number)\nfloor(formula)",
        summary: "The greatest integer that is not above the number.",
        example: "floor(-7/2)",
        arity: (1, 1),
        options: &[],
        run: |call| {
            of_formula(call, "floor")
                .unwrap_or_else(|| call.session.operate(Op::Floor, call.arguments.clone(), call.span))
        },
    },
    Builtin {
        name: "ceil",
        usage: "ceil(number)\nceil(formula)",
        summary: "The least integer that is not below the number.",
        example: "ceil(7/2)",
        arity: (1, 1),
        options: &[],
        run: |call| {
            of_formula(call, "ceiling")
                .unwrap_or_else(|| Ok(Value::Number(number(&call.arguments[0])?.ceil())))
        },
    },
    Builtin {
        name: "binomial",
        usage: "binomial(n, k)",
        summary: "`n*(n - 1)*…*(n - k + 1)/k!`, for any n and an integer k. It is 0 for negative k.",
        example: "[binomial(5, 2), binomial(-1/2, 2)]",
        arity: (2, 2),
        options: &[],
        run: |call| call.session.operate(Op::Binomial, call.arguments.clone(), call.span),
    },
    Builtin {
        name: "pochhammer",
        usage: "pochhammer(x, k)",
        summary: "`x*(x + 1)*…*(x + k - 1)`, and `1/((x - 1)*…*(x + k))` for negative k.",
        example: "pochhammer(1/2, 3)",
        arity: (2, 2),
        options: &[],
        run: |call| call.session.operate(Op::Pochhammer, call.arguments.clone(), call.span),
    },
];

/// The call of the library's function, if the only argument is a formula.
fn of_formula(call: &Call<'_>, function: &str) -> Option<Result<Value>> {
    let operand @ (Value::Formula(_, field), _) = &call.arguments[0] else { return None };
    Some(as_formula(operand).map(|it| Value::of_formula(Formula::call(function, [it]), field.clone())))
}

fn print(call: &mut Call<'_>) -> Result<Value> {
    let word = |value: &Value| match value {
        Value::Text(text) => Some(text.to_string()),
        _ => Some(value.formula().or_else(|| value.clone().plain().formula())?.to_string()),
    };
    let line = (call.arguments.len() != 1)
        .then(|| call.arguments.iter().map(|(value, _)| word(value)).collect::<Option<Vec<_>>>())
        .flatten();
    match line {
        Some(words) => {
            call.arguments.iter().for_each(|(value, _)| call.session.note_conditions(value));
            call.session.show(&Value::text(words.join(" ")), call.span)?
        }
        None => call.arguments.iter().try_for_each(|(value, span)| call.session.show(value, *span))?,
    }
    Ok(Value::Nothing)
}

fn len(call: &mut Call<'_>) -> Result<Value> {
    Ok(Value::count(match &call.arguments[0].0 {
        Value::List(items) => items.len(),
        Value::Text(text) => text.chars().count(),
        Value::System(system) => match &system.kind {
            SystemKind::Finite(system, _) => system.rules().len(),
            SystemKind::Declared(declared) => declared.system.rules().count(),
        },
        _ => return Err(expected("a list or a system", &call.arguments[0])),
    }))
}

fn truths(call: &Call<'_>) -> Result<Vec<bool>> {
    items(&call.arguments[0])?.iter().map(truth).collect()
}

/// `function` is `min` or `max`. Of several formulas, the library's function takes two at a time.
fn extreme(call: &Call<'_>, function: &str) -> Result<Value> {
    let operands = if let [list @ (Value::List(_), _)] = &call.arguments[..] {
        items(list)?
    } else {
        call.arguments.clone()
    };
    let extreme = if operands.iter().any(|(value, _)| matches!(value, Value::Formula(..))) {
        let formulas = operands.iter().map(as_formula).collect::<Result<Vec<_>>>()?;
        let field = common_field(&operands)?;
        let formula = formulas.into_iter().reduce(|all, next| Formula::call(function, [all, next]));
        formula.map(|formula| Value::of_formula(formula, field))
    } else {
        let sizes = operands
            .iter()
            .map(|operand| operand.0.degree().ok_or_else(|| expected("a number", operand)))
            .collect::<Result<Vec<_>>>()?;
        if function == "max" { sizes.into_iter().max() } else { sizes.into_iter().min() }
            .map(Value::of_degree)
    };
    extreme.ok_or_else(|| Error::new("an empty list has no least or greatest item", call.span))
}
