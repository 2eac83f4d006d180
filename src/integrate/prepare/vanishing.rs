//! Learning from a divisor that turned out to be zero: it shows a relation between constants.

use super::{is_new, relations};
use crate::algebra::{Fraction, Poly};
use crate::integrate::tower::{Hints, Kind, Replacement, Tower};
use crate::notation::{Formula, Names};
use crate::numeric::{self, Zero};

/// Hints for a tower that knows the relation, or one that is a step toward it.
pub fn hints_without(tower: &mut Tower<'_>, divisor: &Formula) -> Option<Hints> {
    let zero = tower.element(divisor).ok()?;
    let general = if tower.has_parameters(&zero) { relations::among_parameters(tower) } else { None };
    let replacement = general.or_else(|| solved(tower, &zero)).or_else(|| relations::among_numbers(tower))?;
    let mut hints = tower.hints().clone();
    is_new(&hints, &replacement.function).then(|| {
        hints.replacements.push(replacement);
        hints
    })
}

fn solved(tower: &Tower<'_>, zero: &Fraction) -> Option<Replacement> {
    let test = |poly: &Poly| numeric::is_zero(&tower.poly(poly), tower.functions());
    let factors = zero.numerator().factor();
    let factor = factors.irreducibles().find(|it| test(it) == Zero::Yes)?;
    if let ([var], 1) = (&factor.variables()[..], factor.len())
        && let Kind::Root { radicand, .. } = tower.kind(*var)
    {
        return solved(tower, radicand);
    }
    let zero = factor.clone().into();
    relations::solutions(tower, &zero).find(|(_, slope)| test(&slope.numerator()) == Zero::No).map(|it| it.0)
}
