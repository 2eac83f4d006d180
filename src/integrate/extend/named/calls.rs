//! Declared functions whose derivative lies in the field as it stands.

use super::Named;
use crate::algebra::{Fraction, Ring, Var};
use crate::integrate::extend::{Antiderivative, Candidate};
use crate::integrate::primitives::{Affine, Primitive};
use crate::integrate::tower::{Kind, Tower};
use crate::integrate::{BUILT_IN, Pattern, prepare};
use crate::notation::{Formula, Names};
use crate::numeric::Meaning;

/// Integrating by parts goes no further.
const MOST_COMPANIONS: usize = 8;

/// A call whose derivative may lie in the field.
struct Suggestion {
    call: Formula,
    /// The derivative in z.
    rate: Formula,
    /// The argument that varies.
    z: Formula,
}

/// The arguments at which a call in the derivative of the primitive is the given one.
fn unified(
    tower: &mut Tower<'_>,
    primitive: &Primitive,
    part: &Formula,
    call: &Formula,
) -> Option<Vec<Formula>> {
    match (part, call) {
        (Formula::Call(name, patterns), Formula::Call(other, arguments))
            if name == other
                && let (Some((Formula::Name(z), patterns)), Some((argument, orders))) =
                    (patterns.split_last(), arguments.split_last())
                && primitive.kernel.patterns[primitive.kernel.varying] == Pattern::Any(z.clone()) =>
        {
            let mut bound = Vec::new();
            for (pattern, order) in patterns.iter().zip(orders) {
                Affine::of(pattern)?.bind(&tower.element(order).ok()?, &mut bound)?;
            }
            Some(
                primitive.arguments(
                    primitive.orders(&bound)?.iter().map(|it| tower.fraction(it)),
                    argument.clone(),
                ),
            )
        }
        _ => part.children().find_map(|child| unified(tower, primitive, child, call)),
    }
}

/// Calls that may have their derivative in a field with the given generator.
fn suggested_by(tower: &mut Tower<'_>, generator: &Formula) -> Vec<Suggestion> {
    let functions = tower.functions();
    let mut found = Vec::new();
    for primitive in functions.primitives().iter().filter(|it| it.shape.is_none()) {
        let is_own = !functions.is_usual(&primitive.name);
        let is_telling =
            matches!(generator, Formula::Call(name, _) if &**name == "log" || !BUILT_IN.contains(&&**name));
        let mut all = Vec::from_iter(
            (is_own || is_telling)
                .then(|| unified(tower, primitive, &primitive.kernel.body, generator))
                .flatten(),
        );
        if is_own && !primitive.has_orders() {
            all.push(vec![generator.children().last().unwrap_or(generator).clone()]);
        }
        found.extend(all.into_iter().map(|arguments| {
            let z = arguments[primitive.kernel.varying].clone();
            Suggestion {
                call: Formula::call(&primitive.name, arguments.clone()),
                rate: primitive.kernel.at(&arguments),
                z,
            }
        }));
    }
    found
}

/// The derivative of a call that is no generator yet, if it needs no generator but the given ones.
fn derivative_within(
    tower: &mut Tower<'_>,
    generators: &[Var],
    Suggestion { call, rate, z }: &Suggestion,
) -> Option<Fraction> {
    generators.iter().all(|&var| tower.formula(var) != call).then_some(())?;
    // A guess that fails must leave nothing behind.
    let mut trial = tower.clone();
    let (rate, z) = (trial.element(rate).ok()?, trial.element(z).ok()?);
    let derivative = trial.normal(rate * trial.derive(&z));
    let is_foreign = |var: Var| trial.is_generator(var) && !generators.contains(&var);
    (!derivative.is_zero() && !derivative.has_variable(is_foreign)).then(|| {
        *tower = trial;
        derivative
    })
}

pub fn by_calls(tower: &mut Tower<'_>, generators: &[Var]) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for &var in generators {
        let generator = tower.variable(var);
        for suggestion in suggested_by(tower, &generator) {
            candidates.extend(derivative_within(tower, generators, &suggestion).map(|derivative| {
                Candidate { derivative, antiderivative: Antiderivative::Named(Named::Call(suggestion.call)) }
            }));
        }
    }
    candidates
}

/// The functions to adjoin as generators: repeated integrals of those in the integrand, as integrating by parts needs
/// them, and those that share an identity with one that it divides by.
pub fn companions(tower: &Tower<'_>, f: &Fraction) -> Vec<Formula> {
    let (mut tower, mut found) = (tower.clone(), Vec::new());
    let mut generators = tower.closure(f);
    let rounds = f.numerator().highest_powers().project(&generators).degree().max(1);
    let is_log = |tower: &Tower<'_>, var: Var| matches!(tower.kind(var), Kind::Log { .. });
    let mut latest = Vec::from_iter(
        generators.iter().filter(|&&var| !is_log(&tower, var)).map(|&var| tower.variable(var)),
    );
    // Each round finds one at least, or is the last that has anything to look at.
    for _ in 0..rounds.min(MOST_COMPANIONS as i64) {
        let suggestions = Vec::from_iter(latest.drain(..).flat_map(|it| suggested_by(&mut tower, &it)));
        for suggestion in suggestions {
            if found.len() < MOST_COMPANIONS
                && derivative_within(&mut tower, &generators, &suggestion).is_some()
                && let Ok(element) = tower.element(&suggestion.call)
            {
                generators.extend(element.variables());
                found.push(suggestion.call.clone());
                latest.push(suggestion.call);
            }
        }
    }
    let divisors = f.denominator_factors().into_iter().flat_map(|(factor, _)| tower.generators_in(&factor));
    found.extend(divisors.flat_map(|var| prepare::partners(tower.functions(), tower.formula(var))));
    found
}
