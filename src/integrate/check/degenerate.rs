//! The values of the parameters at which an element is zero for all x.

use crate::algebra::{Fraction, Poly, Scalar, Var};
use crate::budget;
use crate::integrate::Functions;
use crate::integrate::tower::{Kind, Tower};
use crate::notation::Formula;
use crate::numeric::{self, Zero};

const NORM_EFFORT: u64 = 100_000;

/// Constants of which one is then zero.
pub fn vanishes_identically_at(tower: &Tower<'_>, value: &Fraction) -> Vec<Poly> {
    let numerator = value.numerator();
    let is_root = |&var: &Var| {
        tower.is_algebraic(var) && !tower.is_generator(var) && tower.has_parameters(&Fraction::variable(var))
    };
    // 2·c·x + b − √(b² − 4·a·c) is zero at c = 0, and only its product with its conjugate shows that.
    let with_conjugate = |poly: Poly, var| {
        let is_square_root = matches!(tower.kind(var), Kind::Root { index: 2, .. });
        let conjugate = is_square_root.then(|| poly.substitute(var, &-Poly::variable(var)));
        conjugate
            .map_or_else(|| poly.clone(), |conjugate| tower.normal((&poly * &conjugate).into()).numerator())
    };
    let roots = numerator.variables().into_iter().rev().filter(is_root);
    let norm = budget::attempt(NORM_EFFORT, || roots.fold(numerator.clone(), with_conjugate));
    let mut factors = constant_factors(tower, &numerator);
    factors
        .extend(norm.filter(|norm| *norm != numerator).iter().flat_map(|norm| constant_factors(tower, norm)));

    // x + √(x² − a) is zero for x < 0 at a = 0.
    let sum = Some(Fraction::from(numerator.core())).filter(|sum| tower.has_radical(sum));
    let reciprocal = sum.and_then(|sum| {
        budget::attempt(NORM_EFFORT, || {
            Some(tower.with_none_below(&sum.inverse()?, |var| tower.is_radical(var)))
        })?
    });
    let below = reciprocal.into_iter().flat_map(|it| it.denominator_factors()).map(|(factor, _)| factor);
    factors.extend(below.filter(|factor| !tower.has_generator(factor)));

    for (var, _) in numerator.lowest_powers().powers().filter(|&(var, _)| tower.is_generator(var)) {
        if let Kind::Call { name, arguments, .. } = tower.kind(var)
            && let [argument] = &arguments[..]
            && let inner = vanishes_identically_at(tower, argument)
            && !inner.is_empty()
            && at_zero(name, tower.functions()) == Zero::Yes
        {
            factors.extend(inner);
        }
    }
    factors
}

/// The irreducible factors that hold no generator.
pub fn constant_factors(tower: &Tower<'_>, poly: &Poly) -> Vec<Poly> {
    let by_generators = poly.split(&tower.generators_in(poly));
    let shortest =
        by_generators.coefficients().min_by_key(|it| it.len()).filter(|it| it.as_constant().is_none());
    let divides = |factor: &Poly| match factor.variables()[..] {
        [var] if factor.len() == 1 => poly.lowest_powers().exponent(var) > 0,
        _ => poly.divide(factor).is_some(),
    };
    shortest.map_or(Vec::new(), |shortest| shortest.factor().irreducibles().filter(divides).collect())
}

fn at_zero(function: &str, functions: &Functions) -> Zero {
    numeric::is_zero(&Formula::call(function, [Formula::integer(0)]), functions)
}

/// False if it is not known.
pub fn has_value_at_zero(function: &str, functions: &Functions) -> bool {
    at_zero(function, functions) != Zero::Unknown
}
