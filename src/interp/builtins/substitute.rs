//! Values for variables, in anything that holds variables.

use std::rc::Rc;

use super::call::{expected, items};
use super::{Builtin, Call};
use crate::budget;
use crate::integrate::{Ground, Trouble, simplified};
use crate::interp::arithmetic::{Operand, common_field};
use crate::interp::substitution::Substitution;
use crate::interp::{Error, Result, Value};
use crate::notation::{Formula, Name, Names, listed};
use crate::reduction::Field;

/// For the values of named functions, such as exp(0), in the units of the budget.
const SIMPLIFYING_EFFORT: u64 = 2_000_000;

pub const SUBSTITUTE: Builtin = Builtin {
    name: "substitute",
    usage: "substitute(f, x, value)\nsubstitute(f, [x, …], [value, …])",
    summary: "Puts values for generators, constants, exponents θ, or names in a formula, all at once. \
              f may be an element, a formula, a rule, or a list of them. In a family, the sums and definitions are computed once the indices have values. \
              If a name means something else here, write it as a string.",
    example: "use std.airy\nsubstitute(airy.rules[\"odd\"], [j, θ1], [3, 5])",
    arity: (3, 3),
    options: &[],
    run: substitute,
};

fn substitute(call: &mut Call<'_>) -> Result<Value> {
    let (subject, span) = call.arguments[0].clone();
    let subject = subject.with_identities_as_rules();
    let pairs = pairs(&call.arguments[1], &call.arguments[2])?;
    let mut leaves = Vec::new();
    subject.map_leaves(&mut |leaf, is_member| {
        let is_fit = is_expression(leaf) || matches!(leaf, Value::Truth(_));
        if !is_fit && !is_member {
            let error = expected("an element, a formula, a rule or a list", &(leaf.clone(), span));
            return Err(error.hints(matches!(leaf, Value::System(_)).then(|| "take its `.rules`".to_owned())));
        }
        leaves.push((leaf.clone(), span));
        Ok(leaf.clone())
    })?;
    let field = common_field(leaves.iter().chain(pairs.iter().flatten()))?;

    let mut images: Vec<(Name, Value)> = Vec::new();
    for [variable, image] in pairs {
        let name = variable_name(&variable)?;
        if images.iter().any(|(known, _)| *known == name) {
            return Err(Error::new(format!("`{name}` is given two values"), variable.1));
        }
        require_known(&name, &variable, field.as_deref(), &leaves)?;
        if !is_expression(&image.0) {
            return Err(expected("a number, an element or a formula", &image));
        }
        // In a rule, θ is a number, and no value can be put for it.
        if name.starts_with('θ') {
            call.session.note_generic_result();
        }
        images.push((name, image.0));
    }

    let undefined = |reason: String| {
        let point = listed(images.iter().map(|(name, image)| format!("{name} = {}", image.describe())));
        Error::new(format!("this has no value at {point}: {reason}"), span)
    };
    let mut substitution = Substitution::new(field, &images, &mut call.session.callees);
    let result = subject.map_leaves(&mut |leaf, _| substitution.apply(leaf).map_err(undefined))?;
    result.map_leaves(&mut |leaf, _| with_known_values(call, leaf).map_err(undefined))
}

fn is_expression(value: &Value) -> bool {
    matches!(value, Value::Number(_) | Value::Element(..) | Value::Formula(..))
}

fn pairs(variables: &Operand, values: &Operand) -> Result<Vec<[Operand; 2]>> {
    let pair = |(variable, (value, span)): (Operand, Operand)| [variable, (value.plain(), span)];
    if !matches!(variables.0, Value::List(_)) {
        return Ok(vec![pair((variables.clone(), values.clone()))]);
    }
    let (names, images) = (items(variables)?, items(values)?);
    if names.len() != images.len() {
        let message =
            format!("expected a value for each of {} variables, but got {}", names.len(), images.len());
        return Err(Error::new(message, values.1));
    }
    Ok(names.into_iter().zip(images).map(pair).collect())
}

fn variable_name(operand: &Operand) -> Result<Name> {
    match operand.0.formula() {
        Some(Formula::Name(name)) => Ok(name),
        Some(Formula::Text(name)) if !name.is_empty() => Ok(match name.strip_prefix("theta") {
            Some(digits) if digits.parse::<u32>().is_ok() => format!("θ{digits}").into(),
            _ => name,
        }),
        _ => Err(expected("a variable", operand)
            .hint("if its name means something else here, write it as a string: \"j\"")),
    }
}

/// A misspelt name would otherwise change nothing, in silence.
fn require_known(name: &Name, variable: &Operand, field: Option<&Field>, leaves: &[Operand]) -> Result<()> {
    let mut known: Vec<Name> = Vec::new();
    let variables =
        field.iter().flat_map(|field| (0..field.first_free_variable()).map(|var| field.variable(var)));
    let variables: Vec<Formula> = variables.collect();
    let formulas =
        leaves.iter().filter_map(|(leaf, _)| if let Value::Formula(it, _) = leaf { Some(it) } else { None });
    let mut pending: Vec<&Formula> = variables.iter().chain(formulas).rev().collect();
    while let Some(formula) = pending.pop() {
        budget::spend(1);
        match formula {
            Formula::Name(found) if found == name => return Ok(()),
            Formula::Name(found) if !known.contains(found) => known.push(found.clone()),
            _ => pending.extend(formula.children()),
        }
    }
    // A condition names only some of the exponents, and does not know its field.
    if known.is_empty() || (field.is_none() && name.starts_with('θ')) {
        return Ok(());
    }
    Err(Error::new(format!("there is no variable `{name}` in the first argument"), variable.1)
        .suggest(name, known.iter().map(|name| &**name))
        .hint(format!("its variables are {}", listed(&known))))
}

/// A formula in named functions takes its normal form if that is shorter, so that exp(0) becomes 1.
fn with_known_values(call: &mut Call<'_>, value: &Value) -> std::result::Result<Value, String> {
    let Value::Formula(formula, field) = value else { return Ok(value.clone()) };
    let functions = Rc::clone(&call.session.functions);
    let callees = &call.session.callees;
    let is_of_a_family = |part: &Formula| match part {
        Formula::Call(name, _) => callees.find(name).is_some() || functions.arity(name).is_none(),
        _ => matches!(part, Formula::Operation(..)),
    };
    if formula.any(&is_of_a_family) {
        return Ok(value.clone());
    }
    let nameless = "".into();
    let ground = field.as_deref().map_or(Ground::Variable(&nameless), Ground::Field);
    match budget::attempt(SIMPLIFYING_EFFORT, || simplified(formula, false, ground, &functions)) {
        Some(Err(Trouble::Undefined(reason))) => Err(reason),
        Some(Ok(normal)) if normal.size() < formula.size() => {
            let element = field.as_ref().and_then(|it| Some(Value::of_fraction(it, it.read_back(&normal)?)));
            Ok(element.unwrap_or_else(|| Value::of_formula(normal, field.clone())))
        }
        _ => Ok(value.clone()),
    }
}
