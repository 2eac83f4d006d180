//! Values for variables, in anything that holds variables.

use super::call::{expected, items};
use super::{Builtin, Call};
use crate::algebra::Rational;
use crate::interp::arithmetic::{Operand, common_field};
use crate::interp::finiteness::Finiteness;
use crate::interp::substitution::Substitution;
use crate::interp::{Error, Result, Value};
use crate::notation::{Formula, Name, Names, Operation, Relation, listed};
use crate::reduction::Field;
use crate::syntax::canonical_name;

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
        let is_fit = leaf.is_expression() || leaf.is_condition() || matches!(leaf, Value::Truth(_));
        if !is_fit && !is_member {
            let error = expected("an element, a formula, a rule or a list", &(leaf.clone(), span));
            return Err(error.hints(matches!(leaf, Value::System(_)).then(|| "take its `.rules`".to_owned())));
        }
        leaves.push((leaf.clone(), span));
        Ok(leaf.clone())
    })?;
    // A variable counts only by its name, whichever field is current.
    let field = common_field(leaves.iter().chain(pairs.iter().map(|[_, image]| image)))?;
    let indices = call.session.indices.iter().filter(|(owner, _)| Some(owner) == field.as_ref());
    let indices: Vec<Name> = indices.map(|(_, index)| index.clone()).collect();

    let mut images: Vec<(Name, Value)> = Vec::new();
    for [variable, image] in pairs {
        let name = variable_name(&variable)?;
        if images.iter().any(|(known, _)| *known == name) {
            return Err(Error::new(format!("`{name}` is given two values"), variable.1));
        }
        require_known(&name, &variable, field.as_deref(), &indices, &leaves)?;
        if !image.0.is_expression() {
            return Err(expected("a number, an element or a formula", &image));
        }
        images.push((name, image.0));
    }

    let undefined = |reason: String| {
        let point = listed(images.iter().map(|(name, image)| format!("{name} = {}", image.describe())));
        Error::new(format!("this has no value at {point}: {reason}"), span)
    };
    let mut substitution = Substitution::new(field, &images, &mut call.session.callees);
    let result = subject.map_leaves(&mut |leaf, _| {
        substitution.apply(&within_naturals(leaf, &images, &indices)).map_err(undefined)
    })?;
    result.map_leaves(&mut |leaf, _| with_known_values(call, leaf).map_err(undefined))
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
        Some(Formula::Text(name)) if !name.is_empty() => Ok(canonical_name(&name)),
        _ => Err(expected("a variable", operand)
            .hint("if its name means something else here, write it as a string: \"j\"")),
    }
}

/// A misspelt name would otherwise change nothing, in silence.
fn require_known(
    name: &Name,
    variable: &Operand,
    field: Option<&Field>,
    indices: &[Name],
    leaves: &[Operand],
) -> Result<()> {
    let variables =
        field.iter().flat_map(|field| (0..field.first_free_variable()).map(|var| field.variable(var)));
    let formulas = leaves
        .iter()
        .filter_map(|(leaf, _)| if let Value::Formula(it, _) = leaf { Some(it.clone()) } else { None });
    let whole = Formula::list(variables.chain(formulas));
    let known = whole.free_names();
    if known.contains(name) {
        return Ok(());
    }
    let error = if whole.mentions(name) {
        Error::new(format!("`{name}` is the variable of a sum or product, and takes no value"), variable.1)
    } else if known.is_empty() || indices.contains(name) {
        return Ok(());
    } else {
        Error::new(format!("there is no variable `{name}` in the first argument"), variable.1)
            .suggest(name, known.iter().map(|name| &**name))
    };
    Err(error.hints((!known.is_empty()).then(|| format!("its variables are {}", listed(&known)))))
}

/// The condition of a rule leaves unsaid that exponents and indices are natural numbers. Their images need not be.
fn within_naturals(value: &Value, images: &[(Name, Value)], indices: &[Name]) -> Value {
    let Value::Formula(condition, Some(field)) = value else { return value.clone() };
    let is_natural = |image: &Value| {
        image.fraction().and_then(|image| image.as_poly()).is_some_and(|poly| {
            poly.variables().iter().all(|var| field.thetas().contains(var))
                && poly.coefficients().all(|number: &Rational| number.is_integer() && number.is_positive())
        })
    };
    let must_be_natural = |name: &Name| match field.variable_named(name) {
        Some(var) => field.thetas().contains(&var),
        None => indices.contains(name) && condition.mentions(name),
    };
    let doubtful = images
        .iter()
        .filter(|(name, image)| condition.is_condition() && must_be_natural(name) && !is_natural(image));
    let demands: Vec<Formula> = doubtful
        .flat_map(|(name, _)| {
            let (name, zero) = (Formula::Name(name.clone()), Formula::integer(0));
            let fraction = Formula::operation(Operation::Mod, [name.clone(), Formula::integer(1)]);
            [name.compared(Relation::AtLeast, zero.clone()), fraction.compared(Relation::Equal, zero)]
        })
        .collect();
    if demands.is_empty() {
        return value.clone();
    }
    let whole = Formula::operation(Operation::And, demands.into_iter().chain([condition.clone()]));
    Value::Formula(whole, Some(field.clone()))
}

/// For a formula in named functions. That of a family stays as its author wrote it.
fn with_known_values(call: &Call<'_>, value: &Value) -> std::result::Result<Value, String> {
    let Value::Formula(formula, field) = value else { return Ok(value.clone()) };
    let functions = &*call.session.functions;
    let is_of_a_family = |part: &Formula| match part {
        Formula::Call(name, _) => functions.arity(name).is_none(),
        _ => matches!(part, Formula::Operation(..)),
    };
    if formula.any(&is_of_a_family) {
        return Ok(value.clone());
    }
    let formula = Finiteness { functions, field: field.as_deref() }.with_known_values(formula)?;
    Ok(Value::element_or_formula(formula, field.as_ref()))
}
