//! An answer as a polynomial in a factor that the user wrote, which also chooses the constant of integration:
//! (x³ + 5)¹⁰/30, and sin(x)⁶/6.

use super::powers::as_power;
use super::{Presenter, smallest};
use crate::algebra::{Echelon, Fraction, Ring};
use crate::budget;
use crate::integrate::tower::Tower;
use crate::notation::Formula;

const MOST_POWERS: usize = 12;
const EFFORT: u64 = 100_000;

/// For an integrand whose antiderivative is in its field, and has been written as `known`.
pub fn in_powers_of_a_factor(tower: &mut Tower<'_>, integrand: &Formula, known: &Formula) -> Option<Formula> {
    let factors = integrand.factors();
    let is_promising = |factor: &Formula| match as_power(factor) {
        (Formula::Sum(_), exponent) => exponent != Formula::integer(1) && known.size() > integrand.size(),
        (base, _) => matches!(base, Formula::Call(..)) && factors.len() > 1,
    };
    let forms = (0..factors.len()).filter(|&at| is_promising(&factors[at])).filter_map(|at| {
        let others = Formula::product([&factors[..at], &factors[at + 1..]].concat());
        budget::attempt(EFFORT, || in_powers_of(tower, as_power(&factors[at]), &others))?
    });
    Some(smallest(forms.collect::<Vec<_>>())).filter(|form| !form.is_zero())
}

/// If others·u = u′·Σ cₖ·uᵏ, the antiderivative of others·uᵉ is Σ cₖ·uᵉ⁺ᵏ/(e + k).
fn in_powers_of(
    tower: &mut Tower<'_>,
    (base, exponent): (Formula, Formula),
    others: &Formula,
) -> Option<Formula> {
    let u = tower.element(&base).ok().filter(|u| !tower.is_constant(u))?;
    // The answer is written in powers of a generator anyway.
    (u.size() > 1 || u.variables().into_iter().any(|var| tower.is_cosine(var))).then_some(())?;
    let exponent = tower.element(&exponent).ok().filter(|it| tower.is_constant(it))?;
    let others = tower.element(others).ok()?;
    let generators =
        |value: &Fraction| Vec::from_iter(value.variables().into_iter().filter(|&it| tower.is_generator(it)));
    let slope = tower.derive(&u);
    let own = [generators(&u), generators(&slope)].concat();
    generators(&others).iter().all(|var| own.contains(var)).then_some(())?;
    let rest = tower.normal(others * &u * tower.invert(&slope).ok()?);

    let coefficients = polynomial_in(tower, &rest, &u)?;
    let mut presenter = Presenter::new(tower);
    let terms = coefficients.into_iter().rev().map(|(power, coefficient)| {
        let raised = &exponent + Fraction::integer(power as i64);
        let coefficient = tower.normal(coefficient * tower.invert(&raised).ok()?);
        Some(presenter.formula(&coefficient) * base.raised(presenter.formula(&raised)))
    });
    terms.collect::<Option<Vec<_>>>().map(Formula::sum)
}

/// The powers of u, with their constant coefficients, that add up to the value.
fn polynomial_in(tower: &Tower<'_>, value: &Fraction, u: &Fraction) -> Option<Vec<(usize, Fraction)>> {
    let generators = Vec::from_iter((0..tower.len()).filter(|&var| tower.is_generator(var)));
    let square = tower.normal(u.power(2));
    let is_pole_of_u = |pole| u.poles().chain(square.poles()).any(|(own, _)| own == pole);
    value.poles().all(|(pole, _)| is_pole_of_u(pole) || !tower.has_generator(pole)).then_some(())?;
    let height = |value: &Fraction| {
        let degree = |poly: crate::algebra::Poly| poly.highest_powers().project(&generators).degree();
        degree(value.numerator()).max(degree(value.denominator()))
    };
    let (most, mut powers) = (height(value), vec![Fraction::one()]);
    while let Some(next) = Some(tower.normal(powers.last()? * u)).filter(|next| height(next) <= most) {
        (powers.len() < MOST_POWERS).then(|| powers.push(next))?;
    }
    let unit = Fraction::common_unit(powers.iter().chain([value]));
    let vector = |value: &Fraction| value.in_units_of(&unit).split(&generators);
    let mut echelon = Echelon::default();
    powers.iter().try_for_each(|power| vector(power).map(|it| drop(echelon.insert(it))))?;
    let (combination, rest) = echelon.express(vector(value)?);
    rest.is_zero().then(|| combination.into_iter().collect())
}
