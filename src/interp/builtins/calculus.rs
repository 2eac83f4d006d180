//! Elements of a field, derivatives and integrals.

use std::rc::Rc;

use super::call::{items, weights};
use super::terms::factored_number;
use super::{Builtin, Call};
use crate::algebra::{Fraction, Poly, Rational, Ring};
use crate::bounds::Degree;
use crate::budget;
use crate::integrate::{self, Context, Ground, Status};
use crate::interp::arithmetic::{Operand, as_formula};
use crate::interp::{Error, Result, Value};
use crate::notation::{Formula, Name, Names};
use crate::reduction::Field;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "diff",
        usage: "diff(f)\ndiff(expr, x)",
        summary: "The derivative in the field of f, or that of a formula with respect to x.",
        example: "field Tan { x' = 1, t' = t^2 + 1 }\ndiff(x*t)",
        arity: (1, 2),
        options: &[],
        run: diff,
    },
    Builtin {
        name: "integrate",
        usage: "integrate(f)\nintegrate(expr, x)\nintegrate(expr, x, a, b)",
        summary: "The integral of an element of a field, or of a formula in which any name that stands for nothing is a parameter. \
                  It has `.status`, `.antiderivative`, `.remainder` and `.reason`. In arithmetic, one that was found stands for its antiderivative. \
                  `elementary: true` allows no new special function in it. \
                  From a to b it has `.status`, `.value`, `.decimal`, `.numeric`, `.assumptions` and `.reason`, and takes `assume: \"a > 0\"` and `digits: 30`.",
        example: "integrate(x*exp(a*x), x)\nintegrate(x*exp(a*x), x, 0, infinity, assume: \"a < 0\")",
        arity: (1, 4),
        options: &["elementary", "assume", "digits"],
        run: integrate,
    },
    Builtin {
        name: "telescope",
        usage: "telescope(expr, x, diff: a)\ntelescope(expr, x, shift: n)\ntelescope(expr, x, from, to, diff: a)",
        summary: "A combination of the derivatives in a, or of the shifts in n, that is a derivative in x. \
                  It has `.status`, `.order`, `.coefficients`, `.certificate`, `.least`, `.assumptions` and `.reason`. \
                  With limits it has the `.equation` of the integral, and takes `assume: \"n > 0\"`.",
        example: "telescope(x^n*exp(-x), x, shift: n).coefficients",
        arity: (2, 4),
        options: &["diff", "shift", "assume"],
        run: super::definite::telescope,
    },
    Builtin {
        name: "numerator",
        usage: "numerator(f)",
        summary: "The numerator in lowest terms, with integer coefficients.",
        example: "field Line { x' = 1 }\nnumerator(1/x + 1/2)",
        arity: (1, 1),
        options: &[],
        run: |call| part(call, |fraction, scale| fraction.numerator().scaled(scale)),
    },
    Builtin {
        name: "denominator",
        usage: "denominator(f)",
        summary: "The denominator that goes with `numerator(f)`.",
        example: "field Line { x' = 1 }\ndenominator(1/x + 1/2)",
        arity: (1, 1),
        options: &[],
        run: |call| part(call, |fraction, scale| fraction.denominator().scaled(scale)),
    },
    Builtin {
        name: "factor",
        usage: "factor(f)",
        summary: "An element as a product of irreducible polynomials over the rationals. A number stays that number, and prints as a product of prime powers. \
                  A list is factored item by item.",
        example: "field Line { const a, x' = 1 }\nfactor(x^4 - a^4)\nfactor([360, -35/48])",
        arity: (1, 1),
        options: &[],
        run: factor,
    },
    Builtin {
        name: "gcd",
        usage: "gcd(f, g)",
        summary: "The greatest common divisor of two numbers, or the primitive one of two polynomials.",
        example: "field Line { x' = 1 }\ngcd(x^4 - 1, x^6 - 1)",
        arity: (2, 2),
        options: &[],
        run: gcd,
    },
    Builtin {
        name: "degree",
        usage: "degree(f)\ndegree(f, weights)",
        summary: "The total or weighted degree of a polynomial in the generators. That of 0 is `-infinity`.",
        example: "use std.airy\ndegree(x*Ai'^2, [2, 0, 1])",
        arity: (1, 2),
        options: &[],
        run: degree,
    },
];

fn part(call: &mut Call<'_>, take: fn(&Fraction, &Rational) -> Poly) -> Result<Value> {
    let scaled =
        |fraction: &Fraction| Fraction::from(take(fraction, &fraction.numerator().content().denominator()));
    if let Value::Number(number) = &call.arguments[0].0 {
        return Ok(Value::Number(scaled(&number.clone().into()).as_number().cloned().unwrap_or_default()));
    }
    let field = call.field()?;
    Ok(Value::of_fraction(&field, scaled(&call.fraction(&field, &call.arguments[0])?)))
}

fn factor(call: &mut Call<'_>) -> Result<Value> {
    factor_of(call, &call.arguments[0].clone())
}

fn factor_of(call: &mut Call<'_>, (value, span): &Operand) -> Result<Value> {
    let operand = (value.clone().plain(), *span);
    let field = match &operand.0 {
        Value::Number(number) => return Ok(factored_number(call, number)),
        Value::List(_) => {
            let items =
                items(&operand)?.into_iter().map(|item| budget::with_stack(|| factor_of(call, &item)));
            return items.collect::<Result<Vec<_>>>().map(Value::list);
        }
        value => value.field().cloned().map_or_else(|| call.field(), Ok)?,
    };
    let (number, factors) = call.fraction(&field, &operand)?.factors();
    let powers = factors.iter().map(|(factor, power)| field.poly(factor).pow(*power));
    Ok(Value::of_formula(Formula::product(std::iter::once(number.into()).chain(powers)), Some(field.clone())))
}

fn gcd(call: &mut Call<'_>) -> Result<Value> {
    if let [(Value::Number(a), _), (Value::Number(b), _)] = &call.arguments[..] {
        return Ok(Value::Number(a.gcd(b)));
    }
    let field = call.field()?;
    let poly = |position: usize| {
        let (fraction, span) =
            (call.fraction(&field, &call.arguments[position])?, call.arguments[position].1);
        fraction
            .as_poly()
            .ok_or_else(|| Error::new("expected a polynomial, but this has a denominator", span))
    };
    Ok(Value::of_fraction(&field, poly(0)?.gcd(&poly(1)?).into()))
}

fn degree(call: &mut Call<'_>) -> Result<Value> {
    let field = call.field()?;
    let weights = call.arguments.get(1).map_or_else(
        || Ok(vec![Rational::ONE; field.generator_count()]),
        |operand| weights(&field, operand),
    )?;
    Ok(Value::of_degree(Degree::of(&call.polynomial(&field, &call.arguments[0])?, &weights)))
}

/// The first argument as a formula, with the field or the variable in which it varies.
struct Subject {
    formula: Formula,
    field: Option<Rc<Field>>,
    variable: Option<Name>,
}

impl Subject {
    fn of(call: &Call<'_>) -> Result<Self> {
        let operand = (call.arguments[0].0.clone().plain(), call.arguments[0].1);
        let formula = as_formula(&operand)?;
        if operand.0.field().is_some_and(|field| {
            field.thetas().any(|theta| formula.any(&|part| *part == field.variable(theta)))
        }) {
            return Err(Error::new("the exponents θ cannot stand here", operand.1));
        }
        let Some((Value::Formula(Formula::Name(variable), _), span)) = call.arguments.get(1) else {
            let field =
                call.field().map_err(|error| error.hint("or name the variable as a second argument"))?;
            return Ok(Subject { formula, field: Some(field), variable: None });
        };
        // Generators other than the variable are not parameters: they vary as their field says.
        let field =
            operand.0.field().filter(|field| field.generator_names.iter().any(|name| formula.mentions(name)));
        let is_its_variable = |field: &Field| {
            field
                .generator_names
                .iter()
                .zip(&field.derivatives)
                .any(|(name, derivative)| name == variable && derivative.is_one())
        };
        match field {
            Some(field) if is_its_variable(field) => {
                Ok(Subject { formula, field: Some(field.clone()), variable: None })
            }
            Some(field) => Err(Error::new(
                format!(
                    "the formula holds generators of {}, in which `{variable}` does not have the derivative 1",
                    field.name
                ),
                *span,
            )),
            None => {
                Ok(Subject { formula, field: operand.0.field().cloned(), variable: Some(variable.clone()) })
            }
        }
    }

    fn ground(&self) -> Option<Ground<'_>> {
        self.variable.as_ref().map(Ground::Variable).or(self.field.as_deref().map(Ground::Field))
    }

    fn value(&self, formula: Formula) -> Value {
        Value::element_or_formula(formula, self.field.as_ref())
    }
}

fn diff(call: &mut Call<'_>) -> Result<Value> {
    match (call.arguments[0].0.clone().plain(), call.arguments.len()) {
        (Value::Number(_), _) => Ok(Value::count(0)),
        (Value::Element(field, element), 1) => Ok(Value::of_fraction(&field, field.derive(&element))),
        _ => {
            let subject = Subject::of(call)?;
            Ok(subject.value(call.session.simplify(
                &subject.formula,
                subject.ground(),
                None,
                call.arguments[0].1,
            )?))
        }
    }
}

fn integrate(call: &mut Call<'_>) -> Result<Value> {
    if call.arguments.len() > 2 {
        return super::definite::integrate(call);
    }
    if let Some((_, span)) = call.option("assume").or(call.option("digits")) {
        return Err(Error::new("this option needs limits", *span).hint("call it as integrate(expr, x, a, b)"));
    }
    let subject = Subject::of(call)?;
    let Some(ground) = subject.ground() else { return Ok(Value::Nothing) };
    subject.variable.iter().for_each(|variable| call.note_power_of_e(&subject.formula, variable));
    let (is_elementary, library) = (call.is_elementary()?, call.session.library());
    let integral = integrate::integrate(
        &subject.formula,
        &Context {
            ground,
            functions: &call.session.functions,
            library: &library,
            explain: false,
            is_elementary,
        },
    );
    budget::poll();
    if integral.status == Status::Error {
        return Err(Error::new(integral.reason.unwrap_or_default(), call.arguments[0].1));
    }
    let parts = [&integral.antiderivative, &integral.remainder].map(|formula| subject.value(formula.clone()));
    Ok(Value::Integral(Rc::new((integral, parts))))
}
