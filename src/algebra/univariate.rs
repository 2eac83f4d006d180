//! Euclid's algorithm in one variable, with rational functions of the others as coefficients.

use super::{Echelon, Fraction, Monomial, Poly, Polynomial, Rational, Ring, Scalar, Var};
use crate::budget::{self, Limit};

/// A polynomial in variable 0 alone.
pub type Univariate = Polynomial<Fraction>;

pub fn from_poly(poly: &Poly, var: Var) -> Univariate {
    poly.split(&[var]).map(|coefficient| coefficient.clone().into())
}

pub fn power_of_variable(exponent: i64) -> Monomial {
    Monomial::ONE.with(0, exponent)
}

/// Quotient and remainder. A zero divisor leaves everything in the remainder.
pub fn divide(dividend: &Univariate, divisor: &Univariate) -> (Univariate, Univariate) {
    let (mut quotient, mut remainder) = (Vec::new(), dividend.clone());
    let degree = divisor.degree_in(0);
    if dividend.degree_in(0) >= degree
        && let Some(scale) = divisor.leading_coefficient().inverse()
    {
        budget::require(Limit::Degree, dividend.degree_in(0) - degree);
        let tail = divisor.filter(|monomial| monomial.exponent(0) < degree);
        while let Some((lead, coefficient)) =
            remainder.terms().first().filter(|(lead, _)| lead.exponent(0) >= degree)
        {
            let (shift, factor) =
                (power_of_variable((lead.exponent(0) - degree).into()), coefficient * &scale);
            remainder = Polynomial::from_sorted(remainder.into_terms().skip(1).collect())
                .add_multiple(&-&factor, &shift, &tail);
            quotient.push((shift, factor));
        }
    }
    (Polynomial::from_sorted(quotient), remainder)
}

pub fn remainder(dividend: &Univariate, divisor: &Univariate) -> Univariate {
    divide(dividend, divisor).1
}

/// The monic gcd g, and s with s·a ≡ g modulo b.
pub fn extended_gcd(a: &Univariate, b: &Univariate) -> (Univariate, Univariate) {
    let (mut previous, mut current) = ((b.clone(), Univariate::zero()), (remainder(a, b), Univariate::one()));
    while !current.0.is_zero() {
        if current.0.as_constant().is_some() {
            previous = current;
            break;
        }
        let (quotient, rest) = divide(&previous.0, &current.0);
        let next = (rest, &previous.1 - quotient * &current.1);
        (previous, current) = (current, next);
    }
    let scale = previous.0.leading_coefficient().inverse().unwrap_or_else(Fraction::one);
    (previous.0.scaled(&scale), previous.1.scaled(&scale))
}

pub fn inverse_modulo(value: &Univariate, modulus: &Univariate) -> Option<Univariate> {
    let (gcd, inverse) = extended_gcd(value, modulus);
    gcd.is_one().then_some(inverse)
}

/// The class of a fraction modulo a polynomial in `var`; `None` if it has a pole there.
pub fn reduce_modulo(fraction: &Fraction, var: Var, modulus: &Univariate) -> Option<Univariate> {
    let mut class = remainder(&from_poly(&fraction.numerator(), var), modulus);
    for (factor, order) in fraction.denominator_factors() {
        if !factor.contains(var) {
            class = class.scaled(&Fraction::pole(&factor, order));
            continue;
        }
        let inverse = inverse_modulo(&from_poly(&factor, var), modulus)?;
        class = (0..order).fold(class, |class, _| remainder(&(class * &inverse), modulus));
    }
    Some(class)
}

/// One term `numerator / factorᵒʳᵈᵉʳ` of a partial fraction decomposition.
pub struct PartialFraction {
    pub numerator: Univariate,
    pub factor: Poly,
    pub order: u32,
}

/// The polynomial part and the partial fractions in `var`.
pub fn partial_fractions(fraction: &Fraction, var: Var) -> (Univariate, Vec<PartialFraction>) {
    let (mut rest, mut parts) = (fraction.clone(), Vec::new());
    for (factor, order) in
        fraction.denominator_factors().into_iter().filter(|(factor, _)| factor.contains(var))
    {
        let modulus = from_poly(&factor, var);
        for order in (1..=order).rev() {
            let unit = Fraction::pole(&factor, order);
            let numerator = reduce_modulo(&rest.in_units_of(&unit), var, &modulus).unwrap_or_default();
            if !numerator.is_zero() {
                rest = rest - Fraction::join(&numerator, &[var]) * unit;
                parts.push(PartialFraction { numerator, factor: factor.clone(), order });
            }
        }
    }
    (rest.split(&[var]).unwrap_or_default(), parts)
}

pub fn evaluate(polynomial: &Univariate, at: &Fraction) -> Fraction {
    Fraction::sum(
        polynomial
            .terms()
            .iter()
            .map(|(power, coefficient)| coefficient * at.power(power.exponent(0) as u64)),
    )
}

/// The greatest d for which the values are functions of varᵈ, and those functions.
pub fn deflated<const N: usize>(var: Var, values: [&Fraction; N]) -> (u64, [Fraction; N]) {
    let parts = values.map(|it| [it.numerator(), it.denominator()]);
    let exponents =
        parts.iter().flatten().flat_map(Poly::monomials).map(|it| Rational::from(it.exponent(var)));
    let Some(step @ 2..) = exponents.fold(Rational::ZERO, |gcd, it| gcd.gcd(&it)).to_i64() else {
        return (1, values.map(Fraction::clone));
    };
    let deflate = |poly: Poly| {
        Fraction::from(poly.map_monomials(|it| it.clone().with(var, i64::from(it.exponent(var)) / step)))
    };
    (
        step as u64,
        parts.map(|[above, below]| deflate(above).over(&deflate(below)).unwrap_or_else(Fraction::zero)),
    )
}

/// The sum of the values at the roots of a squarefree modulus.
pub fn trace(value: &Univariate, modulus: &Univariate) -> Fraction {
    let top = remainder(&(value * modulus.derivative(0)), modulus)
        .coefficient(&power_of_variable((modulus.degree_in(0) - 1).into()));
    top.over(&modulus.leading_coefficient()).unwrap_or_else(Fraction::zero)
}

/// If ρ² ≡ δ modulo the irreducible q and ρ is not constant: δ, and the A and B for which A ± √δ·B are
/// the factors of q on which ρ = ±√δ.
pub fn conjugate_factors(rho: &Univariate, q: &Univariate) -> Option<(Fraction, [Univariate; 2])> {
    let delta = remainder(&rho.power(2), q).as_constant().filter(|_| rho.as_constant().is_none())?;
    let half = i64::from(q.degree_in(0) / 2);
    let multiples = (0..half).map(|power| remainder(&rho.clone().shifted(&power_of_variable(power)), q));
    let relation = Echelon::relations(
        multiples.chain((0..=half).map(|power| Univariate::monomial(power_of_variable(power)))),
    )
    .pop()?;
    let part = |first: i64, count: i64| {
        (0..count)
            .filter_map(|power| {
                Some((power_of_variable(power), relation.get(&((first + power) as usize))?.clone()))
            })
            .collect()
    };
    Some((delta, [part(half, half + 1), part(0, half)]))
}
