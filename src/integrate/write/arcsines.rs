//! Inverse tangents of radicals that are better known in another form: atan(x/√(1 − x²)) is asin(x).

use super::residues::LogTerm;
use crate::algebra::{Fraction, Ring, Scalar};
use crate::integrate::tower::{Built, Kind, Tower};

/// The term as an inverse sine, or as the logarithm of x + √(x² − 1), if it is one.
pub fn familiar(tower: &mut Tower<'_>, term: LogTerm) -> Built<LogTerm> {
    let (is_circular, coefficient, argument) = match &term {
        LogTerm::Atan(coefficient, argument) => (true, coefficient, argument),
        LogTerm::Atanh(coefficient, argument) => (false, coefficient, argument),
        _ => return Ok(term),
    };
    let roots = argument.variables().into_iter().filter(|&var| tower.is_radical(var));
    for var in Vec::from_iter(roots) {
        let Kind::Root { radicand, index: 2, .. } = tower.kind(var).clone() else { continue };
        let reciprocal = tower.rationalized(&tower.invert(argument)?);
        for (coefficient, argument) in [
            (coefficient.clone(), argument),
            (if is_circular { -coefficient } else { coefficient.clone() }, &reciprocal),
        ] {
            // The argument is side/√radicand, and side² ± radicand is a constant.
            let side = tower.rationalized(&(argument * Fraction::variable(var)));
            let square = tower.normal(side.power(2));
            let constant = if is_circular { &radicand + square } else { &radicand - square };
            if !tower.is_constant(&constant) || side.contains(var) {
                continue;
            }
            if constant.as_number().is_some_and(|it| it.is_positive()) {
                let size = tower.root(&constant, 2)?;
                let argument = side.over(&size).map(|it| tower.normal(it)).unwrap_or(side);
                return Ok(LogTerm::Asin { is_circular, coefficient, argument });
            }
            if !is_circular
                && tower.looks_negative(&constant)
                && !tower.angles().any(|(var, _)| side.contains(var))
            {
                let sign = Fraction::integer(if tower.estimate(&side, tower.natural_point()) < 0.0 {
                    -1
                } else {
                    1
                });
                return Ok(LogTerm::Log(coefficient * &sign, side * sign + Fraction::variable(var)));
            }
        }
    }
    Ok(term)
}
