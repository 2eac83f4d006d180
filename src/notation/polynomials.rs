//! Polynomials and fractions as formulas.

use super::Formula;
use crate::algebra::{Factorization, Fraction, Monomial, Poly, Rational, Scalar, Var};
use crate::budget;
use crate::sorting::Arrange;

/// Factoring a coefficient for display is not worth more than this.
const FACTORING_EFFORT: u64 = 200_000;
const LARGEST_FACTORED: (usize, i64) = (200, 40);
/// Above this degree nearly every coefficient is irreducible or has an affine factor, which is quick to test.
const ALWAYS_FACTORED: i64 = 8;

/// What the variables of a polynomial stand for.
pub trait Names {
    fn variable(&self, var: Var) -> Formula;

    /// Factors of a term are written in ascending rank.
    fn rank(&self, var: Var) -> usize {
        var
    }

    fn monomial(&self, monomial: &Monomial) -> Formula {
        let mut powers: Vec<_> = monomial.powers().collect();
        powers.arrange_by_key(|&(var, _)| self.rank(var));
        Formula::product(powers.into_iter().map(|(var, exponent)| self.variable(var).pow(exponent.into())))
    }

    /// Expanded. Two terms are ordered so that no minus sign leads.
    fn poly(&self, poly: &Poly) -> Formula {
        let mut terms: Vec<_> = poly
            .terms()
            .iter()
            .map(|(monomial, number)| Formula::from(number.clone()) * self.monomial(monomial))
            .collect();
        if terms.len() == 2 && terms[0].is_negated() && !terms[1].is_negated() {
            terms.reverse();
        }
        Formula::sum(terms)
    }

    /// One expanded numerator with integer coefficients, over a factored denominator.
    fn fraction(&self, fraction: &Fraction) -> Formula {
        let numerator = fraction.numerator();
        let scale = numerator.content().denominator();
        let below = fraction
            .denominator_factors()
            .into_iter()
            .map(|(factor, order)| self.poly(&factor).pow(-i64::from(order)));
        let above = [scale.inverse().unwrap_or(Rational::ONE).into(), self.poly(&numerator.scaled(&scale))];
        Formula::product(above.into_iter().chain(below))
    }

    fn factorization(&self, factored: &Factorization) -> Formula {
        let start = [factored.unit.clone().into(), self.monomial(&factored.monomial)];
        let factors = factored.factors.iter().map(|(factor, order)| self.poly(factor).pow((*order).into()));
        Formula::product(start.into_iter().chain(factors))
    }

    /// Numerator and denominator both factored.
    fn factored(&self, fraction: &Fraction) -> Formula {
        let below = fraction.poles().map(|(factor, order)| self.poly(factor).pow(-i64::from(order)));
        Formula::product(
            std::iter::once(self.factorization(&coefficient_factors(&fraction.top()))).chain(below),
        )
    }
}

/// The factors of a polynomial, unless it is too large for anybody to read them.
fn coefficient_factors(poly: &Poly) -> Factorization {
    let rough = poly.factor_cheaply(&[]);
    let is_promising = |(core, _): &(Poly, u32)| {
        let degree = core.total_degree();
        core.len() <= LARGEST_FACTORED.0
            && degree <= LARGEST_FACTORED.1
            && (degree <= ALWAYS_FACTORED || core.may_have_affine_factor())
    };
    let finer = rough.factors.first().filter(|core| is_promising(core));
    match finer.and_then(|(core, _)| budget::attempt(FACTORING_EFFORT, || core.factor())) {
        Some(finer) => Factorization { factors: finer.factors, ..rough },
        None => rough,
    }
}

impl<F: Fn(Var) -> Formula> Names for F {
    fn variable(&self, var: Var) -> Formula {
        self(var)
    }
}
