//! Taking an element apart into terms, and a number into primes.

use std::rc::Rc;

use super::call::{expected, number, truth};
use super::substitute::SUBSTITUTE;
use super::{Builtin, Call};
use crate::algebra::{Fraction, Monomial, Order, Polynomial, PrimeFactors, Rational, Ring};
use crate::interp::arithmetic::{Operand, common_field};
use crate::interp::expansion::{Expansion, Style, with_prime_factors};
use crate::interp::finiteness::Finiteness;
use crate::interp::substitution::Substitution;
use crate::interp::systems::order_for;
use crate::interp::{Error, Outcome, Result, Value};
use crate::notation::{Names, listed};
use crate::reduction::Field;

pub const BUILTINS: &[Builtin] = &[
    SUBSTITUTE,
    Builtin {
        name: "expand",
        usage: "expand(f)\nexpand(f, order, factored: true)",
        summary: "The same value, which prints term by term, with no common denominator. \
                  With `factored: true`, each coefficient is factored, and its number into primes. f may be a formula, a list, or a result with members, such as a rule.",
        example: "use std.airy\nlet u = reduce(airy, x^3*Ai^2).preimage\nu\nexpand(u)",
        arity: (1, 2),
        options: &["factored"],
        run: expand,
    },
    Builtin {
        name: "terms",
        usage: "terms(f)\nterms(f, order, factored: true)",
        summary: "The terms of `expand(f)` as a list, the greatest first. Without an order, generators that were declared earlier are greater. \
                  θ and the constants belong to the coefficients.",
        example: "field Exp { x' = 1, e' = e }\nterms((x + e/2)^2, lex(e, x))",
        arity: (1, 2),
        options: &["factored"],
        run: terms,
    },
    Builtin {
        name: "coefficient",
        usage: "coefficient(f, monomial)\ncoefficient(f, x, n)",
        summary: "The coefficient of a monomial in all generators, or that of `x^n` in one generator, constant or θ. Exponents may be negative.",
        example: "field Exp { x' = 1, e' = e }\nlet f = θ1*x*e + 3*x + 2/e\n[coefficient(f, x), coefficient(f, 1/e), coefficient(f, x, 1)]",
        arity: (2, 3),
        options: &[],
        run: coefficient,
    },
    Builtin {
        name: "leading_monomial",
        usage: "leading_monomial(f)\nleading_monomial(f, order)",
        summary: "The monomial of the first of `terms(f, order)`. A coefficient that holds θ counts as not zero.",
        example: "use std.airy\nleading_monomial(x^5*Ai + 3*Ai*Ai', airy.order)",
        arity: (1, 2),
        options: &[],
        run: leading_monomial,
    },
    Builtin {
        name: "prime_factors",
        usage: "prime_factors(number)",
        summary: "The primes of a rational that is not zero, each with its exponent. Each is proved prime. \
                  It is an error if a prime has more than 1024 bits, or if two have more than about 13 digits; `factor` then leaves that part whole, and says so.",
        example: "prime_factors(-40/63)",
        arity: (1, 1),
        options: &[],
        run: prime_factors,
    },
];

/// A formula is computed as far as it can be, because a declared rule holds even its elements as formulas.
fn computed(call: &mut Call<'_>, (value, span): &Operand) -> Result<Operand> {
    let value = value.clone().plain();
    if !matches!(&value, Value::Formula(formula, _) if !formula.is_condition()) {
        return Ok((value, *span));
    }
    let computed = Substitution::new(value.field().cloned(), &[], &mut call.session.callees).apply(&value);
    Ok((computed.map_err(|reason| Error::new(reason, *span))?, *span))
}

/// The second argument, or else the order in which elements are printed.
fn order(call: &Call<'_>, field: &Rc<Field>) -> Result<Rc<Order>> {
    match call.arguments.get(1) {
        Some((order, span)) => order_for(field, call.arguments[0].1, order, *span),
        None => Ok(Rc::new(Order::lexicographic(field.generator_count()))),
    }
}

/// `None` for a value that has no terms.
fn expansion(call: &mut Call<'_>, value: &Value) -> Result<Option<Expansion>> {
    let (value, span) = computed(call, &(value.clone(), call.arguments[0].1))?;
    let style = match call.option("factored").map(truth).transpose()? {
        Some(true) => Style::Factored,
        _ => Style::MultipliedOut,
    };
    if !value.is_expression() {
        return Ok(None);
    }
    let order = match (value.field(), call.arguments.get(1)) {
        (Some(field), _) => order(call, field)?,
        (None, Some(other)) if !matches!(other.0, Value::Order(..)) => {
            return Err(expected("an order", other));
        }
        (None, _) => Rc::new(Order::lexicographic(0)),
    };
    let finiteness = Finiteness { functions: &call.session.functions, field: value.field().map(|it| &**it) };
    let expansion = Expansion::of(&value, &order, style, &finiteness)
        .ok_or_else(|| Error::new("division by zero", span))?;
    note_unsplit(call, &expansion.unsplit);
    Ok(Some(expansion))
}

fn expand(call: &mut Call<'_>) -> Result<Value> {
    let (subject, span) = call.arguments[0].clone();
    subject.with_identities_as_rules().map_leaves(&mut |leaf, is_member| match expansion(call, leaf)? {
        Some(expansion) => Ok(expansion.whole()),
        None if is_member => Ok(leaf.clone()),
        None => Err(expected("an element, a formula, a rule or a list", &(leaf.clone(), span))),
    })
}

fn terms(call: &mut Call<'_>) -> Result<Value> {
    let subject = call.arguments[0].clone();
    let expansion = expansion(call, &subject.0)?.ok_or_else(|| no_element(&subject))?;
    Ok(Value::list(expansion.terms()))
}

fn no_element(operand: &Operand) -> Error {
    let hint = match &operand.0 {
        Value::Formula(formula, _) if !formula.is_condition() => {
            Some("if it comes from a family, `substitute` values for the indices first")
        }
        Value::Record(record) if record.kind == "rule" => Some("take its `.P` or `.Q`"),
        _ => None,
    };
    expected("an element of a field", operand).hints(hint.map(String::from))
}

/// The first argument, and the field that all arguments share.
fn element(call: &mut Call<'_>) -> Result<(Rc<Field>, Fraction)> {
    for position in 0..call.arguments.len() {
        call.arguments[position] = computed(call, &call.arguments[position].clone())?;
    }
    let fraction = call.arguments[0].0.fraction().ok_or_else(|| no_element(&call.arguments[0]))?;
    let of_order = call.arguments.iter().find_map(|(value, _)| match value {
        Value::Order(_, field) => field.clone(),
        _ => None,
    });
    let field = common_field(&call.arguments)?.or(of_order).map_or_else(|| call.field(), Ok)?;
    Ok((field, fraction))
}

fn laurent(
    call: &Call<'_>,
    field: &Field,
    fraction: &Fraction,
    vars: &[usize],
) -> Result<Polynomial<Fraction>> {
    fraction.split(vars).ok_or_else(|| {
        let names = listed(vars.iter().map(|&var| field.variable(var)));
        let message =
            format!("expected a Laurent polynomial in {names}, but this has a sum as its denominator");
        Error::new(message, call.arguments[0].1).hint("take its `numerator`")
    })
}

fn coefficient(call: &mut Call<'_>) -> Result<Value> {
    let (field, fraction) = element(call)?;
    let (operand, given) = (&call.arguments[1], call.arguments[1].0.fraction());
    let (vars, monomial) = match call.arguments.get(2) {
        Some(exponent) => {
            let var = (0..field.first_free_variable()).find(|&var| given == Some(Fraction::variable(var)));
            let var = var.ok_or_else(|| expected("a generator, a constant or an exponent θ", operand))?;
            let power = number(exponent).ok().filter(Rational::is_integer);
            // In a rule, θ is a number, and has no coefficients.
            if fraction.contains(var) && field.thetas().contains(&var) {
                call.session.note_generic_result();
            }
            (vec![var], Monomial::from_point(&[power.ok_or_else(|| expected("an integer", exponent))?]))
        }
        None => match given.and_then(|given| field.laurent(&given)).as_ref().map(Polynomial::terms) {
            Some([(monomial, one)]) if one.is_one() => (field.generators().collect(), Some(monomial.clone())),
            _ => {
                let (names, found) = (listed(&field.generator_names), operand.0.describe());
                return Err(Error::new(
                    format!("expected a monomial in {names}, but this is {found}"),
                    operand.1,
                )
                .hint("`coefficient(f, x, n)` takes that of x^n, for a constant or a θ too"));
            }
        },
    };
    let laurent = laurent(call, &field, &fraction, &vars)?;
    Ok(Value::of_fraction(
        &field,
        monomial.map_or(Fraction::zero(), |monomial| laurent.coefficient(&monomial)),
    ))
}

fn leading_monomial(call: &mut Call<'_>) -> Result<Value> {
    let (field, fraction) = element(call)?;
    let laurent = laurent(call, &field, &fraction, &field.generators().collect::<Vec<_>>())?;
    let leading = order(call, &field)?.leading(&laurent);
    let (monomial, _) =
        leading.ok_or_else(|| Error::new("0 has no leading monomial", call.arguments[0].1))?;
    Ok(Value::of_monomial(&field, monomial))
}

fn unsplit_factor(factor: &Rational) -> String {
    format!("a factor of {} bits could be neither split nor proved prime", factor.bits())
}

fn note_unsplit(call: &mut Call<'_>, factors: &[Rational]) {
    factors.iter().for_each(|factor| call.session.host.note(&unsplit_factor(factor)));
}

/// The number, which prints as its prime powers.
pub(super) fn factored_number(call: &mut Call<'_>, number: &Rational) -> Value {
    let mut unsplit = Vec::new();
    let formula = with_prime_factors(&number.clone().into(), &mut unsplit);
    note_unsplit(call, &unsplit);
    Value::Number(number.clone()).written_as(formula)
}

fn prime_factors(call: &mut Call<'_>) -> Result<Value> {
    let (number, span) = (number(&call.arguments[0])?, call.arguments[0].1);
    if number.is_zero() {
        return Err(Error::new("0 has no prime factors", span));
    }
    let PrimeFactors { primes, unsplit } = PrimeFactors::of(&number);
    if let Some((factor, _)) = unsplit.first() {
        let error = Error::new(unsplit_factor(factor), span).outcome(Outcome::Undecided);
        return Err(error.hint("`factor` shows the factors that were found"));
    }
    Ok(Value::list(primes.into_iter().map(|(prime, count)| Value::numbers([prime, count.into()]))))
}
