//! Logarithms of the factors of a pole over the algebraic closure of the constants.
//!
//! Where a pole is q(w) for a polynomial q with constant coefficients, the logarithms of its factors span
//! the same space as the integrals of wᵏ/q(w) dw. Those need no algebraic numbers until they are written out.

use std::rc::Rc;

use super::{Antiderivative, Candidate, as_square};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::integrate::tower::Tower;
use crate::integrate::tower::poles::Pole;

const RESIDUE_EFFORT: u64 = 300_000;

/// dw / q(w).
pub struct Differential {
    pub w: Fraction,
    pub q: Univariate,
}

pub fn logarithms(tower: &Tower<'_>, f: &Fraction, poles: &[Pole], thorough: bool) -> Vec<Candidate> {
    let (mut candidates, mut done) =
        (Vec::new(), Vec::from_iter(poles.iter().map(|pole| pole.factor.clone())));
    for pole in poles {
        let residue = || {
            (thorough && pole.order == 1)
                .then(|| budget::attempt(RESIDUE_EFFORT, || by_residue(tower, f, pole)))??
        };
        let mut beside = add_factor(tower, (&pole.factor, &pole.rate), residue, &mut candidates);
        while let Some(factor) = beside.pop() {
            if !done.contains(&factor) {
                let rate = tower.derive(&factor.clone().into()) * Fraction::pole(&factor, 1);
                beside.extend(add_factor(tower, (&factor, &rate), || None, &mut candidates));
                done.push(factor);
            }
        }
    }
    candidates
}

/// Those of polynomials in radicals, as they stand. Their norms have zeros that are no poles of the integrand.
pub fn logarithms_of(tower: &Tower<'_>, divisors: &[Poly]) -> Vec<Candidate> {
    let logarithm = |divisor: &Poly| {
        let w = Fraction::from(divisor.clone());
        let rate = tower.derive(&w) * Fraction::pole(divisor, 1);
        powers(Differential { w, q: Univariate::variable(0) }, rate)
    };
    divisors.iter().flat_map(logarithm).collect()
}

/// For an irreducible polynomial with its logarithmic derivative. Returns those whose logarithms get mixed into its own.
fn add_factor(
    tower: &Tower<'_>,
    (factor, rate): (&Poly, &Fraction),
    last_resort: impl FnOnce() -> Option<Differential>,
    candidates: &mut Vec<Candidate>,
) -> Vec<Poly> {
    if let [var] = tower.generators_in(factor)[..] {
        let unit = tower.derive(&Fraction::variable(var)) * Fraction::pole(factor, 1);
        candidates.extend(powers(
            Differential { w: Fraction::variable(var), q: univariate::from_poly(factor, var) },
            unit,
        ));
        return Vec::new();
    }
    candidates
        .extend(powers(Differential { w: factor.clone().into(), q: Univariate::variable(0) }, rate.clone()));
    let alone = |differential| (differential, Vec::new());
    let split = as_polynomial_in_monomial(tower, factor)
        .map(alone)
        .or_else(|| quadratic(tower, factor)?.ok())
        .or_else(|| last_resort().map(alone));
    let Some((differential, beside)) = split else { return Vec::new() };
    let unit = tower.derive(&differential.w).over(&univariate::evaluate(&differential.q, &differential.w));
    candidates.extend(unit.map(|unit| powers(differential, unit)).into_iter().flatten());
    beside
}

fn powers(differential: Differential, unit: Fraction) -> impl Iterator<Item = Candidate> {
    let differential = Rc::new(differential);
    (0..differential.q.degree_in(0).into()).map(move |power: i64| Candidate {
        derivative: differential.w.power(power as u64) * &unit,
        antiderivative: Antiderivative::Logarithmic(differential.clone(), power),
    })
}

/// Whether [`logarithms`] is sure to cover all factors of the pole over the algebraic closure.
pub fn is_split(tower: &Tower<'_>, factor: &Poly) -> bool {
    let generators = tower.generators_in(factor);
    generators.len() == 1
        || generators.iter().any(|&var| factor.degree_in(var) == 1)
        || as_polynomial_in_monomial(tower, factor).is_some()
        || quadratic(tower, factor)
            .is_some_and(|split| split.iter().flat_map(|it| &it.1).all(|it| is_split(tower, it)))
}

/// For a pole whose exponent vectors lie on a line, such as x² + exp(2·x) or 1 + x²·log(x)².
fn as_polynomial_in_monomial(tower: &Tower<'_>, factor: &Poly) -> Option<Differential> {
    let generators = tower.generators_in(factor);
    let by_generators = factor.split(&generators);
    let (first, last) = (by_generators.monomials().next()?, by_generators.monomials().last()?);
    let span = first.over(last);
    let degree = span
        .powers()
        .fold(Rational::ZERO, |gcd, (_, power)| gcd.gcd(&power.into()))
        .to_i64()
        .filter(|&degree| degree > 1)?;
    let step =
        span.powers().fold(Monomial::ONE, |step, (var, power)| step.with(var, i64::from(power) / degree));
    let (var, stride) = step.powers().next()?;
    let terms = by_generators.terms().iter().map(|(monomial, coefficient)| {
        let power = i64::from(monomial.over(last).exponent(var) / stride);
        (step.power(power).times(last) == *monomial)
            .then(|| (power_of_variable(power), coefficient.clone().into()))
    });
    Some(Differential { q: terms.collect::<Option<_>>()?, w: Fraction::monomial(step.embed(&generators)) })
}

/// For a pole a·y² + b·y + c: it splits exactly if its discriminant is a constant times a square s², and
/// is then a polynomial in (2·a·y + b)/s. That is a times the pole, so the factors of a come with it.
/// `Err` if it does not split.
fn quadratic(tower: &Tower<'_>, factor: &Poly) -> Option<Result<(Differential, Vec<Poly>), ()>> {
    let vars = tower.generators_in(factor).into_iter().filter(|&var| factor.degree_in(var) == 2);
    let var: Var = vars.min_by_key(|&var| factor.split(&[var]).leading_coefficient().len())?;
    let in_var = univariate::from_poly(factor, var);
    let [c, b, a] = [0, 1, 2].map(|power| in_var.coefficient(&power_of_variable(power)));
    let split =
        as_square(tower, &(b.power(2) - Fraction::integer(4) * &a * c)).and_then(|(constant, root)| {
            let factors = a.numerator().factor().factors.into_iter().map(|(factor, _)| factor);
            let beside = factors.filter(|factor| tower.has_generator(factor)).collect();
            let w = (Fraction::integer(2) * a * Fraction::variable(var) + b).over(&root)?;
            Some((
                Differential { w, q: Univariate::variable(0).power(2) - Univariate::constant(constant) },
                beside,
            ))
        });
    Some(split.ok_or(()))
}

/// At a simple pole, the residue ρ of the integrand shows a quadratic splitting: (ρ − α)² is a constant
/// δ, and then the pole is a multiple of A² − δ·B².
fn by_residue(tower: &Tower<'_>, f: &Fraction, pole: &Pole) -> Option<Differential> {
    let var = tower.generators_in(&pole.factor).into_iter().min_by_key(|&var| pole.factor.degree_in(var))?;
    let modulus = univariate::from_poly(&pole.factor, var);
    let unit = Fraction::pole(&pole.factor, 1);
    let class = |value: &Fraction| univariate::reduce_modulo(&value.in_units_of(&unit), var, &modulus);
    (modulus.degree_in(0) % 2 == 0).then_some(())?;
    let residue = univariate::remainder(
        &(class(f)? * univariate::inverse_modulo(&class(&pole.rate)?, &modulus)?),
        &modulus,
    );
    let mean = univariate::trace(&residue, &modulus).over(&Fraction::integer(modulus.degree_in(0).into()))?;
    let (delta, [a, b]) = univariate::conjugate_factors(&(residue - Univariate::constant(mean)), &modulus)
        .filter(|(delta, _)| tower.is_constant(delta))?;
    let w = Fraction::join(&a, &[var]).over(&Fraction::join(&b, &[var]))?;
    Some(Differential { w, q: Univariate::variable(0).power(2) - Univariate::constant(delta) })
}
