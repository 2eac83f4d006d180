//! The special functions of an answer.

use super::Presenter;
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::integrate::extend::{Special, Wave};
use crate::integrate::prepare::with_known_constants;
use crate::integrate::tower::{Built, Kind, Tower};
use crate::notation::{Constant, Formula, Names};

/// coefficient·F, for a candidate F. It may add roots to the tower.
pub fn special_formula(tower: &mut Tower<'_>, coefficient: &Fraction, special: &Special) -> Built<Formula> {
    let written =
        |tower: &Tower<'_>, value: &Fraction| Presenter::new(tower).formula(&tower.normal(value.clone()));
    match special {
        Special::Call(call) => Ok(written(tower, coefficient) * call.clone()),
        Special::Dilogarithm { g, z, is_log } => {
            let dilogarithm = |argument: Formula| Formula::call("polylog", [Formula::integer(2), argument]);
            let complement = written(tower, &(Fraction::one() - z));
            Ok(if *is_log {
                written(tower, &-coefficient) * dilogarithm(complement)
            } else {
                written(tower, &(coefficient * g)) * Formula::call("log", [complement])
                    + written(tower, coefficient) * dilogarithm(written(tower, z))
            })
        }
        Special::Integral { wave, h, shift } => {
            let logarithm = h
                .variables()
                .into_iter()
                .find(|&var| *h == Fraction::variable(var) && matches!(tower.kind(var), Kind::Log { .. }));
            // Ci is real only for a positive argument. It is even up to a constant, and Si is odd.
            let is_turned = *wave != Wave::Exp && tower.estimate(h, tower.natural_point()) < 0.0;
            let of_h =
                |name: &str| Formula::call(name, [written(tower, &if is_turned { -h } else { h.clone() })]);
            let odd = |name: &str| if is_turned { -of_h(name) } else { of_h(name) };
            let pair = match (wave, logarithm.map(|var| tower.variable(var))) {
                (Wave::Exp, Some(Formula::Call(_, argument))) => {
                    [Formula::Call("li".into(), argument), Formula::integer(0)]
                }
                (Wave::Exp, _) => [of_h("Ei"), Formula::integer(0)],
                (Wave::Cos | Wave::Sin, _) => [of_h("Ci"), odd("Si")],
                (Wave::Cosh | Wave::Sinh, _) => [of_h("Chi"), odd("Shi")],
            };
            Ok(shifted(tower, coefficient, *wave, shift, pair))
        }
        Special::Gaussian { wave, scale, w, shift } => {
            let is_negative = tower.looks_negative(scale);
            let size = if is_negative { -scale } else { scale.clone() };
            let root_of_pi = tower.element(&Formula::Constant(Constant::Pi).sqrt())?;
            if *wave == Wave::Exp {
                let root = tower.any_square_root(&size)?;
                let function =
                    Formula::call(if is_negative { "erf" } else { "erfi" }, [written(tower, &(&root * w))]);
                let coefficient =
                    coefficient * root_of_pi.scaled(&Rational::ratio(1, 2)) * tower.invert(&root)?;
                return Ok(shifted(tower, &coefficient, *wave, shift, [function, Formula::integer(0)]));
            }
            let root = tower.any_square_root(&(&size + &size).over(&root_of_pi.power(2)).unwrap_or(size))?;
            let [cosine, sine] =
                ["fresnelc", "fresnels"].map(|name| Formula::call(name, [written(tower, &(&root * w))]));
            Ok(shifted(
                tower,
                &(coefficient * tower.invert(&root)?),
                *wave,
                shift,
                [cosine, if is_negative { -sine } else { sine }],
            ))
        }
    }
}

/// The integral for wave(h − shift) by the addition theorem, given those for the cosine and sine of h.
fn shifted(
    tower: &Tower<'_>,
    coefficient: &Fraction,
    wave: Wave,
    shift: &Fraction,
    [even, odd]: [Formula; 2],
) -> Formula {
    let mut presenter = Presenter::new(tower);
    let coefficient = presenter.formula(&tower.normal(coefficient.clone()));
    let is_negative = tower.looks_negative(shift) && wave != Wave::Exp;
    let angle = presenter.formula(&if is_negative || wave == Wave::Exp { -shift } else { shift.clone() });
    let times = |name: &str, function: Formula| {
        let factor = with_known_constants(&Formula::call(name, [angle.clone()]), tower.functions());
        if factor.is_zero() { factor } else { factor * function }
    };
    let cos = |name: &str, function: Formula| if shift.is_zero() { function } else { times(name, function) };
    let sin = |name: &str, sign: i64, function: Formula| {
        (!shift.is_zero())
            .then(|| times(name, Formula::integer(if is_negative { -sign } else { sign }) * function))
    };
    let (first, second) = match wave {
        Wave::Exp => {
            (as_power(&angle).map_or_else(|| cos("exp", even.clone()), |power| power * even.clone()), None)
        }
        Wave::Cos => (cos("cos", even), sin("sin", 1, odd)),
        Wave::Sin => (cos("cos", odd), sin("sin", -1, even)),
        Wave::Cosh => (cos("cosh", even), sin("sinh", -1, odd)),
        Wave::Sinh => (cos("cosh", odd), sin("sinh", -1, even)),
    };
    coefficient * Formula::sum(std::iter::once(first).chain(second))
}

/// a^c, for an exponent c·log(a).
fn as_power(exponent: &Formula) -> Option<Formula> {
    let (logs, others): (Vec<_>, Vec<_>) = exponent
        .factors()
        .iter()
        .cloned()
        .partition(|factor| matches!(factor, Formula::Call(name, _) if &**name == "log"));
    let [Formula::Call(_, base)] = &logs[..] else { return None };
    Some(base[0].raised(Formula::product(others)))
}
