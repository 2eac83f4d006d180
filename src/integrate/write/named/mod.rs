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

use super::Presenter;
use super::curves::{by_curve, known};
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::integrate::extend::as_square;
use crate::integrate::extend::named::Named;
use crate::integrate::primitives::Primitive;
use crate::integrate::tower::{Built, Line, Tower};
use crate::notation::Formula;

/// An element of the field, and the terms outside it.
pub type Written = (Fraction, Vec<Formula>);

/// It may add to the tower. `is_real` says that the integrand holds no i.
pub fn integrals<'a>(
    tower: &mut Tower<'_>,
    used: impl Iterator<Item = (&'a Named, &'a Fraction)>,
    is_real: bool,
) -> Built<Written> {
    let (mut rational, mut terms) = (Fraction::zero(), Vec::new());
    let (mut at_poles, mut powers, mut betas, mut elliptics) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (named, coefficient) in used {
        match named {
            Named::Call(call) => terms.push(written(tower, coefficient) * call.clone()),
            Named::Wave(integral) => terms.push(waves::integral(tower, coefficient, integral)?),
            Named::WaveAtPole(integral, power) => at_poles.push((integral, *power, coefficient)),
            Named::Polylogarithm(power) => powers.push((power, coefficient)),
            Named::Beta(differential) => betas.push((differential, coefficient)),
            Named::Elliptic(differential) => elliptics.push((differential, coefficient)),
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
    let cancelled = (tower.imaginary_unit().is_some() && value.poles().next().is_some())
        .then(|| Line { tower }.cancelled(&value));
    let forms = [value.clone()].into_iter().chain(cancelled.filter(|it| *it != value));
    super::smallest(Vec::from_iter(forms.map(|it| Presenter::new(tower).formula(&it))))
}

/// Some root: of a constant times a power, with that power outside.
fn some_root(tower: &mut Tower<'_>, value: &Fraction, index: i64) -> Built<Fraction> {
    match as_square(tower, value).filter(|_| index == 2) {
        _ if index == 1 => Ok(value.clone()),
        Some((constant, w)) => Ok(tower.any_square_root(&constant)? * w),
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
    Ok(tower.normal(known(above.over(below))?))
}
