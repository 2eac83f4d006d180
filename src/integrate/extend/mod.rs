//! The functions outside the field whose derivatives lie in it: the fᵢ of the ansatz.

mod curves;
mod descent;
mod logarithms;
pub mod named;
mod norms;

pub use curves::{Curve, OnCurve, Shape, Simple, has_irrational_curve, is_integer, on_rational_curves};
pub use logarithms::{Differential, is_split, logarithms, logarithms_of};
pub use norms::{by_norms, by_terms};

use std::rc::Rc;

use crate::algebra::{Fraction, Poly, Ring, Scalar, univariate};
use crate::integrate::tower::Tower;

#[derive(Clone)]
pub struct Candidate {
    pub derivative: Fraction,
    pub antiderivative: Antiderivative,
}

#[derive(Clone)]
pub enum Antiderivative {
    /// ∫ wᵏ / q(w) dw. Those with the same differential are written out together.
    Logarithmic(Rc<Differential>, i64),
    Algebraic(OnCurve),
    Named(named::Named),
}

/// The constant that a value takes wherever the irreducible polynomial vanishes, if there is one.
fn constant_on(tower: &Tower<'_>, value: &Fraction, factor: &Poly) -> Option<Fraction> {
    let var = tower
        .generators_in(factor)
        .into_iter()
        .filter(|&var| value.contains(var))
        .min_by_key(|&var| factor.degree_in(var))?;
    let class = univariate::reduce_modulo(value, var, &univariate::from_poly(factor, var))?;
    class.as_constant().map(|constant| tower.normal(constant)).filter(|constant| tower.is_constant(constant))
}

/// The constant c and the w with value = c·wⁱⁿᵈᵉˣ, if there are such.
pub fn as_power(tower: &Tower<'_>, value: &Fraction, index: i64) -> Option<(Fraction, Fraction)> {
    let is_varying = |factor: &Poly| tower.has_generator(factor);
    let (lowest, highest) = (value.top().lowest_powers(), value.top().highest_powers());
    let may_be_one = lowest
        .powers()
        .chain(highest.powers())
        .all(|(var, power)| i64::from(power) % index == 0 || !tower.is_generator(var))
        && value.poles().all(|(factor, order)| i64::from(order) % index == 0 || !is_varying(factor));
    let (_, factors) = (may_be_one && !value.is_zero()).then(|| value.factors())?;
    let mut varying = factors.into_iter().filter(|(factor, _)| is_varying(factor));
    let w = varying.try_fold(Fraction::one(), |w, (factor, power)| {
        Some(w * Fraction::from(factor).signed_power((power % index == 0).then_some(power / index)?)?)
    })?;
    Some((value * w.signed_power(-index)?, w))
}

pub fn as_square(tower: &Tower<'_>, value: &Fraction) -> Option<(Fraction, Fraction)> {
    as_power(tower, value, 2)
}
