//! Keeping apart the angles and exponents whose ratio is too large to multiply out.
//!
//! The tower writes sin(1000) as a polynomial in sin(1) and cos(1). Under a name of its own, 1000 is just another angle.
//! That only hides a relation, and no constant counts as non-zero for its form.

use rustc_hash::FxHashMap;

use super::Constants;
use crate::algebra::{Fraction, Poly, Rational, Ring};
use crate::definite::doubt::Found;

const LARGEST_OF_ANGLES: i64 = 16;
const LARGEST_OF_EXPONENTS: i64 = 64;

/// For each angle or exponent without its number: the gcd and the largest of the numbers that the tower has with it.
#[derive(Default)]
pub struct Multiples(FxHashMap<(bool, Fraction), (Rational, Rational)>);

impl Multiples {
    /// Whether a positive multiple is close enough to the others, which it then joins.
    fn admit(&mut self, is_angle: bool, shape: Fraction, size: Rational) -> bool {
        let known = self.0.entry((is_angle, shape)).or_insert_with(|| (size.clone(), size.clone()));
        let (unit, largest) = (known.0.gcd(&size), known.1.clone().max(size));
        let most = if is_angle { LARGEST_OF_ANGLES } else { LARGEST_OF_EXPONENTS };
        let is_close = largest <= &unit * Rational::from(most);
        if is_close {
            *known = (unit, largest);
        }
        is_close
    }
}

impl Constants<'_, '_> {
    /// The argument, with a name for each term that is no small multiple of what the tower has.
    pub(super) fn with_far_multiples_named(
        &mut self,
        argument: &Fraction,
        is_angle: bool,
    ) -> Found<Fraction> {
        let mut terms = Vec::new();
        for (monomial, number) in argument.top().terms() {
            let shape = argument.with_top(Poly::monomial(monomial.clone()));
            let size = shape.scaled(&number.abs());
            // The tower has the values at multiples of π/12.
            let has_value = is_angle && (number * Rational::from(12)).is_integer() && shape == self.pi()?;
            let term = match has_value || self.multiples.admit(is_angle, shape, number.abs()) {
                true => size,
                false => self.opaque(self.written(&size))?,
            };
            terms.push(if number.is_negative() { term.negated() } else { term });
        }
        Ok(Fraction::sum(terms))
    }
}
