//! Integrals that declared functions name.
//!
//! Each is a call times the ratio of the term to that call's declared derivative. The ratio is constant on each interval,
//! so the answer holds on every branch.

mod beta;
mod elliptic;
mod legendre;
mod points;
mod polylogarithms;
mod waves;

use std::rc::Rc;

use super::Presenter;
use super::curves::by_curve;
use super::known;
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::integrate::extend::as_power;
use crate::integrate::extend::named::Named;
use crate::integrate::primitives::Primitive;
use crate::integrate::tower::{Built, Line, Tower};
use crate::notation::{Constant, Formula};

/// An element of the field, and the terms outside it.
pub type Written = (Fraction, Vec<Formula>);

/// It may add to the tower. `is_real` says that the integrand holds no i.
pub fn integrals(tower: &mut Tower<'_>, used: &[(&Named, &Fraction)], is_real: bool) -> Built<Written> {
    let (mut rational, mut terms) = (Fraction::zero(), Vec::new());
    let (mut at_poles, mut powers, mut betas, mut elliptics) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let mut complex: Vec<(&Rc<Named>, Fraction)> = Vec::new();
    for (named, coefficient) in used.iter().copied() {
        match named {
            Named::Part { whole, is_imaginary } => {
                // With T = P + i·Q, a·P + b·Q is (a − i·b)·T/2 plus its conjugate.
                let unit = if *is_imaginary { -known(tower.imaginary_unit())? } else { Fraction::one() };
                let share = (coefficient * unit).scaled(&Rational::ratio(1, 2));
                match complex.last_mut().filter(|(last, _)| Rc::ptr_eq(last, whole)) {
                    Some((_, sum)) => sum.absorb(share),
                    None => complex.push((whole, share)),
                }
            }
            Named::Call(call) => terms.push(written(tower, coefficient) * call.clone()),
            Named::Wave(integral) => terms.push(waves::integral(tower, coefficient, integral)?),
            Named::WaveAtPole(integral, power) => at_poles.push((integral, *power, coefficient)),
            Named::Polylogarithm(power) => powers.push((power, coefficient)),
            Named::Beta(differential) => betas.push((differential, coefficient)),
            Named::Elliptic(differential) => elliptics.push((differential, coefficient)),
        }
    }
    if !complex.is_empty() {
        let wholes = Vec::from_iter(complex.iter().map(|(whole, share)| (&***whole, share)));
        let unit = Formula::Constant(Constant::ImaginaryUnit);
        for term in integrals(tower, &wholes, false)?.1 {
            let conjugate = term.replace(&|part| (*part == unit).then(|| -unit.clone()));
            terms.extend([term, conjugate]);
        }
    }
    terms.extend(waves::at_poles(tower, &at_poles)?);
    for (curve, parts) in by_curve(betas) {
        for part in parts {
            terms.push(beta::integral(tower, curve, &part)?);
        }
    }
    let mut parts = vec![polylogarithms::integrals(tower, &powers, is_real)?];
    for (curve, on_curve) in by_curve(elliptics) {
        parts.push(elliptic::integral(tower, curve, &on_curve)?);
    }
    for (element, others) in parts {
        rational = rational + element;
        terms.extend(others);
    }
    Ok((rational, terms))
}

fn written(tower: &Tower<'_>, value: &Fraction) -> Formula {
    let value = tower.normal(value.clone());
    let cancelled = Some(Line { tower }.in_lowest_terms(&value)).filter(|it| *it != value);
    let forms = match cancelled {
        Some(cancelled) if 2 * cancelled.size() < value.size() => vec![cancelled],
        cancelled => Vec::from_iter([value].into_iter().chain(cancelled)),
    };
    super::smallest(Vec::from_iter(forms.iter().map(|it| Presenter::new(tower).formula(it))))
}

/// Some root: of a constant times a power, with that power outside.
fn some_root(tower: &mut Tower<'_>, value: &Fraction, index: i64) -> Built<Fraction> {
    match as_power(tower, value, index) {
        _ if index == 1 => Ok(value.clone()),
        Some((constant, w)) if index == 2 => Ok(tower.any_square_root(&constant)? * w),
        Some((constant, w)) if index % 2 == 1 && tower.looks_negative(&constant) => {
            Ok(-tower.root(&-constant, index)? * w)
        }
        Some((constant, w)) => Ok(tower.root(&constant, index)? * w),
        None => tower.element(&written(tower, value).raised(Rational::ratio(1, index).into())),
    }
}

/// The declared derivative at the arguments, without the factors that fail the test. Its bases are tidied first, as
/// they will show in the answer.
fn kernel_at(
    tower: &mut Tower<'_>,
    primitive: &Primitive,
    arguments: &[Formula],
    is_kept: impl Fn(&Formula) -> bool,
) -> Built<Fraction> {
    let mut kernel = primitive.kernel.clone();
    kernel.body = Formula::product(kernel.body.factors().iter().filter(|it| is_kept(it)).cloned());
    let mut product = Fraction::one();
    for factor in kernel.at(arguments).factors() {
        let factor = match factor {
            Formula::Power(parts) if !parts.1.as_number().is_some_and(Rational::is_integer) => {
                let [base, exponent] =
                    [&parts.0, &parts.1].map(|it| tower.element(it).map(|it| written(tower, &it)));
                base?.raised(exponent?)
            }
            _ => factor.clone(),
        };
        product = product * tower.element(&factor)?;
    }
    Ok(tower.normal(product))
}

fn ratio(tower: &Tower<'_>, above: &Fraction, below: &Fraction) -> Built<Fraction> {
    Ok(Line { tower }.in_lowest_terms(&tower.normal(known(above.over(below))?)))
}
