//! Points of a line, and sums over the roots of a polynomial.

use super::super::curves::coefficients;
use super::{ratio, written};
use crate::algebra::univariate::{self, Univariate};
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::integrate::tower::{Built, Line, Tower};
use crate::notation::{Formula, Operation};

/// `None` is infinity.
pub type Point = Option<Fraction>;

/// u − point, and 1 for infinity.
pub fn linear_form(u: &Fraction, point: &Point) -> Fraction {
    point.as_ref().map_or_else(Fraction::one, |point| u - point)
}

/// The Möbius function that is 0, 1 and ∞ at three points, at a fourth. `None` at the third.
pub fn moebius(tower: &Tower<'_>, [zero, one, pole]: [&Point; 3], at: &Point) -> Option<Fraction> {
    let quotient = |at: &Point| match at {
        Some(u) => linear_form(u, zero).over(&tower.normal(linear_form(u, pole))),
        None if zero.is_none() => Some(Fraction::zero()),
        None => pole.as_ref().map(|_| Fraction::one()),
    };
    Some(tower.normal(quotient(at)?.over(&tower.normal(quotient(one)?))?))
}

/// Those of a polynomial of degree 1 or 2, or of a cubic binomial, whose real one comes first.
pub fn roots(tower: &mut Tower<'_>, polynomial: &Univariate) -> Built<Option<Vec<Fraction>>> {
    let monic = Line { tower }.monic(polynomial);
    let [c, b] = coefficients(&monic);
    Ok(match monic.degree_in(0) {
        1 => Some(vec![-c]),
        2 => {
            let middle = b.scaled(&Rational::ratio(-1, 2));
            let root = tower.any_square_root(&tower.normal(middle.power(2) - c))?;
            Some(vec![&middle + &root, middle - root])
        }
        3 if monic.len() == 2 && !c.is_zero() => {
            let real = if tower.looks_negative(&c) { tower.root(&-c, 3)? } else { -tower.root(&c, 3)? };
            let root = tower.root(&Fraction::integer(-3), 2)?;
            let turned = |root: Fraction| {
                tower.normal(&real * (root - Fraction::one()).scaled(&Rational::ratio(1, 2)))
            };
            Some(vec![real.clone(), turned(root.clone()), turned(-root)])
        }
        _ => None,
    })
}

/// Of r/q, at a simple root of q.
pub fn residue_at(tower: &Tower<'_>, (r, q): (&Univariate, &Univariate), root: &Fraction) -> Built<Fraction> {
    ratio(tower, &univariate::evaluate(r, root), &Line { tower }.at(&q.derivative(0), root))
}

/// The sum of a formula in each root of q and the residue of r/q there.
pub fn over_roots(
    tower: &mut Tower<'_>,
    (r, q): (&Univariate, &Univariate),
    mut term: impl FnMut(&mut Tower<'_>, &Fraction, Fraction) -> Built<Formula>,
) -> Built<Formula> {
    let mut at = |tower: &mut Tower<'_>, root: &Fraction, is_explicit: bool| {
        let residue = residue_at(tower, (r, q), root)?;
        let residue = if is_explicit { tower.rationalized(&residue) } else { residue };
        if residue.is_zero() { Ok(Formula::integer(0)) } else { term(tower, root, residue) }
    };
    if let Some(roots) = roots(tower, q)? {
        return roots.iter().map(|root| at(tower, root, true)).collect::<Built<Vec<_>>>().map(Formula::sum);
    }
    let name = tower.free_name();
    let root = tower.element(&name)?;
    let polynomial = written(tower, &univariate::evaluate(q, &root).numerator().into());
    Ok(Formula::operation(Operation::RootSum, [at(tower, &root, false)?, name, polynomial]))
}
