//! Answers that hold a sign: with no jump where it changes, and with absolute values.

use super::powers::as_power;
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::integrate::Functions;
use crate::integrate::tower::{Built, Rise, Tower, sign_of};
use crate::notation::{Formula, Names};
use crate::numeric::Meaning;

/// With the definition for each function that steps by a sign, as `Heaviside` does. An argument keeps its spelling, so
/// its steps would not be seen otherwise.
pub fn with_steps_shown(formula: &Formula, functions: &Functions) -> Formula {
    let stepping = functions.with_dependents(&"sign".into(), |name| &**name != "abs");
    formula.unfolded(&|part| {
        let Formula::Call(name, arguments) = part else { return None };
        stepping.contains(name).then(|| functions.definition_at(name, arguments))?
    })
}

/// Whether it holds the library's `sign`, and `abs` is the library's too.
pub fn has_signs(tower: &Tower<'_>, formula: &Formula) -> bool {
    formula.any(&|part| sign_of(part).is_some())
        && ["sign", "abs"].iter().all(|name| tower.functions().is_usual(name))
}

/// A multiple of a sign for each jump that can be found, which levels it, and whether all their heights are certain.
pub fn levelling(tower: &mut Tower<'_>, formula: &Formula) -> Built<(Fraction, bool)> {
    let (x, mut sum) = (Fraction::variable(tower.ground()[0]), Fraction::zero());
    let jumps = Vec::from_iter(tower.rises(formula).into_iter().flatten().filter(|it| !it.height.is_zero()));
    for Rise { point, height, .. } in &jumps {
        let sign = tower.element(&Formula::call("sign", [tower.fraction(&(&x - point))]))?;
        sum = sum + sign * height.scaled(&Rational::ratio(-1, 2));
    }
    Ok((tower.normal(sum), jumps.iter().all(|it| it.is_certain)))
}

/// With u·sign(u) as abs(u).
pub fn with_absolute_values(tower: &mut Tower<'_>, formula: &Formula) -> Formula {
    let tower = std::cell::RefCell::new(tower);
    let ratio = |a: &Formula, b: &Formula| {
        let mut tower = tower.borrow_mut();
        tower.element(a).ok()?.over(&tower.element(b).ok()?)?.as_number().cloned()
    };
    fn joined(formula: &Formula, ratio: &impl Fn(&Formula, &Formula) -> Option<Rational>) -> Formula {
        formula.replace(&|part| {
            let factors = part.factors();
            let signs = factors.iter().enumerate().filter_map(|(at, it)| Some((at, sign_of(it)?)));
            signs
                .flat_map(|sign| (0..factors.len()).map(move |at| (sign, at)))
                .find_map(|((sign, argument), at)| {
                    let (base, exponent) = as_power(&factors[at]);
                    let power = exponent.as_number()?.to_i64().filter(|&it| it > 0 && base.has_names())?;
                    let ratio = ratio(&base, argument)?;
                    let mut factors = factors.to_vec();
                    factors[at] = Formula::from(ratio) * base.pow(power - 1);
                    factors[sign] = Formula::call("abs", [argument.clone()]);
                    Some(Formula::product(factors))
                })
                .map(|product| joined(&product, ratio))
        })
    }
    joined(formula, &ratio)
}
