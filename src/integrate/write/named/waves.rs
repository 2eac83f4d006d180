//! ∫ hˢ·wave(h − shift)·dh/h, by the addition theorems and the declared functions of that shape.

use std::rc::Rc;

use super::super::known;
use super::points::over_roots;
use super::{kernel_at, ratio, some_root, written};
use crate::algebra::univariate::{Univariate, power_of_variable};
use crate::algebra::{Fraction, Ring, Scalar};
use crate::integrate::extend::named::{WaveAtPole, WaveIntegral};
use crate::integrate::prepare::with_known_constants;
use crate::integrate::primitives::{Cofactor, Wave};
use crate::integrate::tower::{Built, Tower};
use crate::notation::Formula;

/// Those of one pole and wave must follow each other.
pub fn at_poles(tower: &mut Tower<'_>, used: &[(&Rc<WaveAtPole>, i64, &Fraction)]) -> Built<Vec<Formula>> {
    let sum = |same: &[(&Rc<WaveAtPole>, i64, &Fraction)]| {
        let WaveAtPole { wave, g, stand_in, t, q } = &**same[0].0;
        let r = Univariate::from_iter(
            same.iter().map(|(_, power, it)| (power_of_variable(*power), (*it).clone())),
        );
        over_roots(tower, (&r, q), |tower, root, residue| {
            let shift = tower.normal(-known(g.substitute(*t, root))?);
            let (h, stand_in) = (g + &shift, stand_in.clone());
            let at_root = WaveIntegral {
                wave: *wave,
                h,
                shift,
                s: Fraction::zero(),
                amplitude: Fraction::one(),
                stand_in,
            };
            integral(tower, &residue, &at_root)
        })
    };
    used.chunk_by(|a, b| Rc::ptr_eq(a.0, b.0)).map(sum).collect()
}

pub fn integral(tower: &mut Tower<'_>, coefficient: &Fraction, integral: &WaveIntegral) -> Built<Formula> {
    let WaveIntegral { wave, h, shift, amplitude, stand_in, .. } = integral;
    let mut term = tower.normal(coefficient * amplitude * ratio(tower, &tower.derive(h), h)?);
    if *wave == Wave::Exp {
        let (factor, call) = unshifted(tower, integral, Wave::Exp, h, &term)?;
        return Ok(match stand_in {
            Some(value) => {
                let exponential = tower.element(&Formula::call("exp", [written(tower, h)]))?;
                written(tower, &ratio(tower, &(factor * value), &exponential)?) * call
            }
            None => written(tower, &factor) * exponential(tower, &-shift) * call,
        });
    }

    // Ci is real only for a positive argument, and the Fresnel integrals need the root of one.
    let is_turned = tower.estimate(h, tower.natural_point()) < 0.0;
    let (h, shift) = if is_turned { (-h, -shift) } else { (h.clone(), shift.clone()) };
    let is_odd = matches!(wave, Wave::Sin | Wave::Sinh);
    if is_turned && is_odd {
        term = -term;
    }
    let [even, odd] =
        if matches!(wave, Wave::Cos | Wave::Sin) { [Wave::Cos, Wave::Sin] } else { [Wave::Cosh, Wave::Sinh] };
    let (factor, own) = unshifted(tower, integral, *wave, &h, &term)?;
    if shift.is_zero() {
        return Ok(written(tower, &factor) * own);
    }
    let (other_factor, other) = unshifted(tower, integral, if is_odd { even } else { odd }, &h, &term)?;
    let is_negative = tower.looks_negative(&shift);
    let angle = written(tower, &if is_negative { -&shift } else { shift });
    let times = |wave: Wave, function: Formula| {
        let factor = with_known_constants(&Formula::call(wave.name(), [angle.clone()]), tower.functions());
        if factor.is_zero() { factor } else { factor * function }
    };
    let sign = Fraction::integer(if (*wave == Wave::Cos) == is_negative { -1 } else { 1 });
    let other = written(tower, &ratio(tower, &(other_factor * sign), &factor)?) * other;
    Ok(written(tower, &factor) * (times(even, own) + times(odd, other)))
}

/// ∫ term·wave(h), as a factor and a call. Of the functions with that shape, one with a real argument is preferred.
fn unshifted(
    tower: &mut Tower<'_>,
    integral: &WaveIntegral,
    wave: Wave,
    h: &Fraction,
    term: &Fraction,
) -> Built<(Fraction, Formula)> {
    let mut choices = Vec::new();
    for primitive in tower.functions().primitives() {
        let Some((orders, shape)) =
            primitive.orders_for(&integral.s, Cofactor::Wave(wave)).zip(primitive.shape.as_ref())
        else {
            continue;
        };
        let power = tower.element(&shape.scale).and_then(|scale| ratio(tower, h, &scale))?;
        // Conjugate terms get the same function.
        let scale = power
            .over(&integral.amplitude.power(shape.degree as u64))
            .map_or(power.clone(), |it| tower.rationalized(&it));
        let real_part = tower
            .imaginary_unit()
            .and_then(|unit| scale.substitute(unit.variables().pop()?, &Fraction::zero()));
        let is_imaginary =
            shape.degree % 2 == 0 && tower.estimate(&real_part.unwrap_or(scale), tower.natural_point()) < 0.0;
        choices.push(((primitive.has_orders(), is_imaginary), primitive, orders, power, shape.degree));
    }
    let (_, primitive, orders, power, degree) = known(choices.into_iter().min_by_key(|choice| choice.0))?;
    // The amplitude is that root already, in the integrand's own terms.
    let scale = (degree > 1).then(|| power.over(&integral.amplitude.power(degree as u64))).flatten();
    let z = match scale.map(|it| tower.rationalized(&it)).filter(|it| tower.is_constant(it)) {
        Some(scale) => some_root(tower, &scale, degree)? * &integral.amplitude,
        None => some_root(tower, &power, degree)?,
    };
    let z = tower.normal(z);
    let arguments =
        primitive.arguments(Vec::from_iter(orders.iter().map(|it| written(tower, it))), written(tower, &z));
    let is_no_wave =
        |factor: &Formula| !matches!(factor, Formula::Call(name, _) if Wave::named(name).is_some());
    let derivative = kernel_at(tower, primitive, &arguments, is_no_wave)? * tower.derive(&z);
    Ok((ratio(tower, term, &derivative)?, Formula::call(&primitive.name, arguments)))
}

/// Of a constant. For c·log(a) that is a^c.
fn exponential(tower: &Tower<'_>, exponent: &Fraction) -> Formula {
    let exponent = written(tower, exponent);
    let (logs, others): (Vec<_>, Vec<_>) = exponent
        .factors()
        .iter()
        .cloned()
        .partition(|factor| matches!(factor, Formula::Call(name, _) if &**name == "log"));
    match &logs[..] {
        _ if exponent.is_zero() => Formula::integer(1),
        [Formula::Call(_, base)] => base[0].raised(Formula::product(others)),
        _ => with_known_constants(&Formula::call("exp", [exponent]), tower.functions()),
    }
}
