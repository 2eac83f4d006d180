//! Operators, orders, rules, completion and proofs.

use std::rc::Rc;

use super::call::{expected, items, natural, number, system, truth};
use super::{Builtin, Call};
use crate::algebra::{Fraction, Monomial, Order, OrderError, OrderKind, Ring, Var};
use crate::bounds::KeptKernel;
use crate::budget::{self, Budget, Stop};
use crate::family::NotFinite;
use crate::interp::declare::flaw_error;
use crate::interp::systems::{SystemKind, order_for};
use crate::interp::{Error, Rescue, Result, SystemValue, SystemView, Value};
use crate::notation::{Formula, Names};
use crate::reduction::{
    self, Completion, DEFAULT_STEPS, Field, Method, Operator, OperatorError, Reducer, SharedOffset, Standing,
    System, TraceStep,
};

/// The work after which a completion stops that was given neither steps nor seconds.
const DEFAULT_EFFORT: u64 = 60_000_000;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "operator",
        usage: "operator(F)\noperator(F, denominator: v)\noperator(F, symbol: p)",
        summary: "The operator L of the Risch–Norman equation for integrals u/v, or the one with `L(t^θ) = p*t^θ`. \
                  It can be called, and has `.symbol` and `.field`. The first kind has `L(u) == L.factor*diff(u/L.denominator)`.",
        example: "field Tan { x' = 1, t' = t^2 + 1 }\noperator(Tan, denominator: t^2 + 1).symbol",
        arity: (1, 1),
        options: &["denominator", "symbol"],
        run: operator,
    },
    Builtin {
        name: "lex",
        usage: "lex(greatest, …, least)",
        summary: "The lexicographic order. It lists every generator once.",
        example: "field Exp { x' = 1, e' = e }\nlex(e, x)",
        arity: (1, usize::MAX),
        options: &[],
        run: |call| named_order(call, OrderKind::Lex),
    },
    Builtin {
        name: "deglex",
        usage: "deglex(greatest, …, least)",
        summary: "By total degree, then lexicographic.",
        example: "field Exp { x' = 1, e' = e }\ndeglex(e, x)",
        arity: (1, usize::MAX),
        options: &[],
        run: |call| named_order(call, OrderKind::DegLex),
    },
    Builtin {
        name: "degrevlex",
        usage: "degrevlex(greatest, …, least)",
        summary: "By total degree, then the monomial with less of the least generator is the greater.",
        example: "field Exp { x' = 1, e' = e }\ndegrevlex(e, x)",
        arity: (1, usize::MAX),
        options: &[],
        run: |call| named_order(call, OrderKind::DegRevLex),
    },
    Builtin {
        name: "matrix",
        usage: "matrix(row, …)",
        summary: "The order that compares weighted degrees, row by row. Any invertible rational matrix will do. \
                  If a generator lies below 1, the order is not Noetherian, and `reduce` has a step limit.",
        example: "matrix([1, 1], [0, 1])",
        arity: (1, usize::MAX),
        options: &[],
        run: matrix,
    },
    Builtin {
        name: "rules",
        usage: "rules(L, order)\nrules(identity, order)",
        summary: "Algorithm 1: the basic rules of an operator, or the rules that an identity gives. \
                  Basic rules are precomplete: their instances span the image of L. \
                  A system has `.complete`, `.precomplete`, `.operator`, `.order`, `.rules`, `.kernel` and `.trace`.",
        example: "field Exp { x' = 1, e' = e }\nrules(operator(Exp), lex(e, x))",
        arity: (2, 2),
        options: &[],
        run: rules,
    },
    Builtin {
        name: "complete",
        usage: "complete(S, method: \"refined\", steps: n, seconds: s, trace: false)",
        summary: "Procedure 3, or Procedure 2 with `method: \"norman\"`. Stopped by `steps` or `seconds`, it returns the system so far, \
                  and can go on from there. With neither, it stops after 200 steps or a few seconds' worth of work. `trace: true` prints each step.",
        example: "field Tan { x' = 1, t' = t^2 + 1 }\nlet L = operator(Tan, denominator: t^2 + 1)\ncomplete(rules(L, lex(x, t)), trace: true).complete",
        arity: (1, 1),
        options: &["method", "steps", "seconds", "trace"],
        run: complete,
    },
    Builtin {
        name: "discover",
        usage: "discover(L, order, seconds: s)\ndiscover(L)",
        summary: "Finds a complete system, with families if completion does not end, and proves it. Without an order it chooses one. \
                  The system prints with its definitions and lemmas. If it is not `.complete`, notes say what is open, and `source` gives a file to go on with.",
        example: "field Circle { s' = c, c' = -s }\ndiscover(operator(Circle))",
        arity: (1, 2),
        options: &["seconds"],
        run: super::discovery::discover,
    },
    Builtin {
        name: "prove",
        usage: "prove(S)",
        summary: "Proves a system complete for every index, and prints each obligation. \
                  `.verdict` is `\"proved\"`, `\"refuted\"` or `\"unknown\"`, and `.irreducible` is the condition under which no rule applies.",
        example: "use std.elliptic\nprove(elliptic)",
        arity: (1, 1),
        options: &[],
        run: prove,
    },
    Builtin {
        name: "source",
        usage: "source(S)",
        summary: "A whole file as a string: the field, the definitions and lemmas that the system needs, and the system with its kernel.",
        example: "field Line { x' = 1 }\nprint(source(rules(operator(Line), lex(x))))",
        arity: (1, 1),
        options: &[],
        run: source,
    },
];

fn operator(call: &mut Call<'_>) -> Result<Value> {
    let Value::Field(field) = &call.arguments[0].0 else {
        return Err(expected("a field", &call.arguments[0]));
    };
    let (built, span) = match (call.option("denominator"), call.option("symbol")) {
        (Some(_), Some(_)) => {
            return Err(Error::new("give a denominator or a symbol, and not both", call.span));
        }
        (_, Some(symbol)) => (Operator::from_symbol(field, &call.fraction(field, symbol)?), symbol.1),
        (Some(v), _) => (Operator::risch_norman(field, &call.fraction(field, v)?), v.1),
        _ => (Operator::risch_norman(field, &Fraction::one()), call.span),
    };
    built.map(|operator| Value::Operator(Rc::new(operator))).map_err(|error| match error {
        OperatorError::DenominatorNotPolynomial => {
            Error::new("the denominator must be a polynomial in the generators, and not zero", span)
        }
        OperatorError::SymbolNotLaurent => Error::new(
            "a symbol must be a Laurent polynomial in the generators, with coefficients polynomial in θ",
            span,
        ),
        OperatorError::LeavesPolynomials { monomial, image } => Error::new(
            format!(
                "this symbol leaves the polynomials: L({}) = {}",
                field.monomial(&monomial),
                field.element_formula(&image)
            ),
            span,
        )
        .hint("a term with t^(-k) needs a coefficient that vanishes when the exponent of t is below k"),
    })
}

fn named_order(call: &mut Call<'_>, kind: fn(Vec<Var>) -> OrderKind) -> Result<Value> {
    let field = call.field()?;
    let mut vars = Vec::new();
    for operand in &call.arguments {
        let fraction = operand.0.fraction();
        let generator =
            field.generators().find(|&var| fraction == Some(Fraction::variable(var)) && !vars.contains(&var));
        vars.push(generator.ok_or_else(|| {
            Error::new(
                format!("expected a generator that is not yet listed, but this is {}", operand.0.describe()),
                operand.1,
            )
        })?);
    }
    if let Some(missing) = field.generators().find(|var| !vars.contains(var)) {
        return Err(Error::new(format!("the order leaves out `{}`", field.variable(missing)), call.span)
            .hint("list every generator, the greatest first"));
    }
    Order::new(kind(vars))
        .map(|order| Value::Order(Rc::new(order), Some(field)))
        .map_err(|_| Error::new("this is no order", call.span))
}

fn matrix(call: &mut Call<'_>) -> Result<Value> {
    let rows = match &call.arguments[..] {
        [all @ (Value::List(rows), _)] if matches!(rows.first(), Some(Value::List(_))) => items(all)?,
        rows => rows.to_vec(),
    };
    let rows =
        rows.iter().map(|row| items(row)?.iter().map(number).collect()).collect::<Result<Vec<Vec<_>>>>()?;
    Order::new(OrderKind::Matrix(rows)).map(|order| Value::Order(Rc::new(order), None)).map_err(|error| {
        match error {
            OrderError::NotSquare => Error::new("the matrix of an order must be square", call.span),
            OrderError::EntryTooLarge => {
                Error::new("the entries of a row, scaled to integers, must be below 2^63", call.span)
            }
            OrderError::Singular(vector) => {
                let tie = call
                    .field()
                    .ok()
                    .filter(|field| field.generator_count() == vector.len())
                    .zip(Monomial::from_point(&vector))
                    .map(|(field, quotient)| {
                        format!(
                            "so it cannot tell {} from {}",
                            field.monomial(&quotient.lcm(&Monomial::ONE)),
                            field.monomial(&quotient.inverse().lcm(&Monomial::ONE))
                        )
                    });
                Error::new(
                    format!("this matrix is singular: it sends {} to zero", Formula::vector(&vector)),
                    call.span,
                )
                .hints(tie)
            }
        }
    })
}

fn rules(call: &mut Call<'_>) -> Result<Value> {
    let [(source, owner), (order, span)] = &call.arguments[..] else { return Ok(Value::Nothing) };
    let system = match source {
        Value::Operator(operator) => {
            System::basic(operator, &order_for(operator.field(), *owner, order, *span)?)
        }
        Value::Identity(identity) => System::from_identity(
            &identity.1,
            &order_for(identity.1.field(), *owner, order, *span)?,
            identity.2.clone(),
        ),
        _ => return Err(expected("an operator or an identity", &call.arguments[0])),
    };
    Ok(Value::finite_system(system, Vec::new()))
}

/// A declared system is precomplete if the prover can show that.
fn starting_system(call: &mut Call<'_>) -> Result<Rc<System>> {
    let declared = match &system(&call.arguments[0])?.kind {
        SystemKind::Finite(system, _) => return Ok(system.clone()),
        SystemKind::Declared(declared) => declared.clone(),
    };
    let mut finite = declared.system.to_finite().map_err(|error| match error {
        NotFinite::Family(title, span) => Error::new(
            format!("only plain rules can be completed, and {title} is not one"),
            call.arguments[0].1,
        )
        .label(span, "declared here"),
        NotFinite::Flawed(title, span, flaw) => flaw_error(declared.system.field(), &title, *flaw, span),
        NotFinite::DoesNotLeadWithOne(title, span) => Error::new(
            format!("the P of {title} is not seen to lead with 1 wherever its condition holds"),
            span,
        )
        .hint("declare it as an `identity`, and `rules` will make rules of it"),
    })?;
    let entries = declared.system.kernel_without_pattern();
    if !entries.is_empty() {
        let (system, theory) = (declared.system.clone(), call.session.theory_of(&declared)?);
        finite = finite.with_other_kernel(KeptKernel { system, theory, entries });
    }
    Ok(Rc::new(if call.session.prove(&declared)?.is_precomplete {
        finite.proved_precomplete()
    } else {
        finite
    }))
}

fn describe(field: &Field, number: usize, step: &TraceStep) -> String {
    let remaining = step.remaining.iter().map(|rest| match rest.is_false() {
        true => format!("{} is removed", step.reduced),
        false => format!("{} keeps {}", step.reduced, rest.formula(field)),
    });
    let added =
        step.added.iter().map(|(name, condition)| format!("new {name} when {}", condition.formula(field)));
    let outcomes: Vec<String> =
        remaining.chain(added).chain(step.found_kernel.then(|| "a kernel element".to_owned())).collect();
    format!(
        "step {number}: {} by {}: {}",
        step.reduced,
        step.reducer,
        if outcomes.is_empty() { "nothing new".to_owned() } else { outcomes.join("; ") }
    )
}

/// The call that takes so many steps, if they start from the basic rules.
fn recipe(start: &Rc<System>, method: Method, steps: usize) -> Option<String> {
    let basic = System::basic(start.operator(), start.order());
    let [ours, basic] = [start.clone(), Rc::new(basic)].map(|system| SystemValue::finite(system, Vec::new()));
    let (operator, order) = (SystemView::operator_source(start.operator()), ours.view().order_formula());
    let method = if method == Method::Norman { "norman" } else { "refined" };
    ours.view()
        .is_same_system(&basic.view())
        .then(|| format!("complete(rules({operator}, {order}), method: \"{method}\", steps: {steps})"))
}

fn complete(call: &mut Call<'_>) -> Result<Value> {
    let method = call.choice("method", &[("refined", Method::Refined), ("norman", Method::Norman)])?;
    let (steps, seconds) = (call.option("steps").map(natural).transpose()?, call.duration("seconds")?);
    let is_traced = call.option("trace").map(truth).transpose()? == Some(true);
    let start = starting_system(call)?;
    let field = start.operator().field();
    let run = |steps: usize| reduction::complete(&start, method, steps);
    let outcome = match (&seconds, steps) {
        (Some(seconds), _) => budget::within(*seconds, || run(steps.unwrap_or(usize::MAX))).ok(),
        (None, Some(steps)) => Some(run(steps)),
        (None, None) => budget::attempt(DEFAULT_EFFORT, || run(DEFAULT_STEPS)),
    };
    let unstarted = || {
        Ok(Completion {
            system: (*start).clone(),
            trace: Vec::new(),
            finished: false,
            stop: Some(Stop::Timeout),
        })
    };
    let Completion { system, trace, finished, stop } = outcome.unwrap_or_else(unstarted).map_err(|SharedOffset { rules, monomial }| {
        let message = format!("the refined completion needs preimages with distinct leading monomials, but {} and {} both give {}", rules.0, rules.1, field.monomial(&monomial));
        Error::new(message, call.arguments[0].1).hint("`method: \"norman\"` has no such precondition")
    })?;

    let (count, standing) = (trace.len(), system.standing());
    if let Some(reason) = budget::alarm().rung() {
        // Writing the call down is work too, and the budget has ended.
        let recipe = Budget::default().run(|| recipe(&start, method, count)).ok().flatten();
        let (value, field) = (Value::finite_system(system, Vec::new()), field.clone());
        call.session.rescued =
            Some(Rescue { value, call: call.span, progress: Some(("steps", count)), field, recipe });
        budget::stop(reason);
    }
    let trace: Vec<String> =
        trace.iter().zip(1..).map(|(step, number)| describe(field, number, step)).collect();
    if is_traced {
        trace.iter().try_for_each(|line| call.session.show(&Value::text(&**line), call.span))?;
    }
    if !finished && (stop.is_some() || steps.is_none() || (count > 0 && !call.session.has_left_a_completion))
    {
        call.session.has_left_a_completion = true;
        let reason = stop.map_or_else(String::new, |stop| format!(" ({stop})"));
        call.session.host.note(&format!(
            "the completion stopped after {count} steps{reason}; `complete` can go on from its result, and `discover` looks for an infinite system"
        ));
    } else if finished && standing == Standing::Sound {
        call.session.host.note("no critical pair is left, but the rules were not known to be precomplete, so they are not known to be complete");
    }
    Ok(Value::finite_system(system, trace))
}

fn source(call: &mut Call<'_>) -> Result<Value> {
    let system = system(&call.arguments[0])?;
    let theory = if let SystemKind::Declared(declared) = &system.kind {
        Some(call.session.theory_of(declared)?)
    } else {
        None
    };
    let view = system.view();
    let (text, field) = (view.source(theory.as_ref()), view.operator.field());
    let is_called = |name: &str| {
        let starts_word = |at: usize| !text[..at].ends_with(|it: char| it.is_alphanumeric() || it == '_');
        Builtin::find(name).is_some()
            && text.match_indices(&format!("{name}(")).any(|(at, _)| starts_word(at))
    };
    let names = field.generator_names.iter().chain(&field.constant_names).chain([&field.name]);
    for name in names.filter(|name| is_called(name)) {
        call.session.host.note(&format!(
            "the source calls the built-in `{name}`, which a name in the field hides: rename that to read it back"
        ));
    }
    Ok(Value::text(text))
}

fn prove(call: &mut Call<'_>) -> Result<Value> {
    let value = system(&call.arguments[0])?;
    let declared = match &value.kind {
        SystemKind::Declared(declared) => declared.clone(),
        SystemKind::Finite(..) => call.session.read_back(&value)?,
    };
    let report = call.session.prove(&declared)?;
    call.session.show_report(report, call.span)
}
