//! Inverse tangents of radicals that are better known in another form: atan(x/√(1 − x²)) is asin(x).

use super::residues::LogTerm;
use crate::algebra::{Fraction, Rational, Ring, Var};
use crate::integrate::tower::{Built, Kind, Tower};

/// The term as an inverse sine, as a logarithm like that of x + √(x² − 1), or with an argument that has no pole.
pub fn familiar(tower: &mut Tower<'_>, term: LogTerm) -> Built<LogTerm> {
    let (is_circular, coefficient, argument) = match &term {
        LogTerm::Atan(coefficient, argument) => (true, coefficient, argument),
        LogTerm::Atanh(coefficient, argument) => (false, coefficient, argument),
        _ => return Ok(term),
    };
    let reciprocal = tower.rationalized(&tower.invert(argument)?);
    let turned = if is_circular { -coefficient } else { coefficient.clone() };
    for root in Vec::from_iter(argument.variables().into_iter().filter(|&var| tower.is_radical(var))) {
        for (coefficient, argument) in [(coefficient, argument), (&turned, &reciprocal)] {
            if let Some(term) = in_a_triangle(tower, is_circular, coefficient.clone(), argument, root)? {
                return Ok(term);
            }
        }
    }
    let has_no_pole = tower.is_constant(&reciprocal.denominator().into());
    Ok(if is_circular && has_no_pole { LogTerm::Atan(turned, reciprocal) } else { term })
}

/// For an argument side/(scale·root), where the squares of those two add up to a constant or differ by one.
fn in_a_triangle(
    tower: &mut Tower<'_>,
    is_circular: bool,
    coefficient: Fraction,
    argument: &Fraction,
    root: Var,
) -> Built<Option<LogTerm>> {
    let Kind::Root { index: 2, .. } = tower.kind(root) else { return Ok(None) };
    let ratio = tower.rationalized(&(argument * Fraction::variable(root)));
    let varying = ratio.poles().filter(|(factor, _)| !is_circular && tower.has_generator(factor));
    let scales = [
        Fraction::one(),
        varying.fold(Fraction::one(), |all, (it, order)| all * Fraction::from(it.power(order.into()))),
    ];
    let triangle = scales.into_iter().find_map(|scale| {
        let (side, other) = (&ratio * &scale, &scale * Fraction::variable(root));
        let constant =
            tower.normal(other.power(2) + side.power(2).scaled(&if is_circular { 1 } else { -1 }.into()));
        (tower.is_constant(&constant) && !side.contains(root)).then_some((side, other, constant, scale))
    });
    let Some((side, other, constant, scale)) = triangle else { return Ok(None) };
    if constant.as_number().is_some_and(Rational::is_positive) && scale.is_one() {
        let size = tower.root(&constant, 2)?;
        let argument = tower.normal(side * tower.invert(&size)?);
        return Ok(Some(LogTerm::Asin { is_circular, coefficient, argument }));
    }
    let is_logarithm = !is_circular
        && (tower.looks_negative(&constant) || !scale.is_one())
        && !tower.angles().any(|(var, _)| side.contains(var));
    let sign = Fraction::integer(if tower.estimate(&(&side * &other), tower.natural_point()) < 0.0 {
        -1
    } else {
        1
    });
    Ok(is_logarithm.then(|| LogTerm::Log(coefficient * &sign, side * sign + other)))
}
