//! Polynomials in one coordinate over the constants of a tower, and their irreducible factors: the places of a line.

use crate::algebra::univariate::{self, Univariate};
use crate::algebra::{Fraction, Ring, Scalar, Var};
use crate::integrate::tower::Tower;

/// Arithmetic that knows the relations of roots among the constants.
#[derive(Clone, Copy)]
pub struct Line<'a, 'b> {
    pub tower: &'a Tower<'b>,
}

impl Line<'_, '_> {
    /// Stands for the coordinate in a rational function, for as long as the tower does not grow.
    pub fn variable(self) -> Var {
        self.tower.len()
    }

    pub fn function(self, polynomial: &Univariate) -> Fraction {
        Fraction::join(polynomial, &[self.variable()])
    }

    pub fn normal(self, polynomial: &Univariate) -> Univariate {
        polynomial.map(|coefficient| self.tower.rationalized(coefficient))
    }

    pub fn monic(self, polynomial: &Univariate) -> Univariate {
        let polynomial = self.normal(polynomial);
        self.normal(
            &polynomial.scaled(&polynomial.leading_coefficient().inverse().unwrap_or_else(Fraction::one)),
        )
    }

    pub fn remainder(self, dividend: &Univariate, monic: &Univariate) -> Univariate {
        self.normal(&univariate::remainder(dividend, monic))
    }

    /// Divides by the place as often as it goes, and returns how often.
    pub fn remove(self, polynomial: &mut Univariate, place: &Univariate) -> i64 {
        let mut times = 0;
        while polynomial.degree_in(0) >= place.degree_in(0).max(1)
            && let (quotient, rest) = univariate::divide(polynomial, place)
            && self.normal(&rest).is_zero()
        {
            (*polynomial, times) = (self.normal(&quotient), times + 1);
        }
        times
    }

    fn gcd(self, a: &Univariate, b: &Univariate) -> Univariate {
        let (mut a, mut b) = (a.clone(), self.monic(b));
        while !b.is_zero() {
            (a, b) = (b.clone(), self.monic(&self.remainder(&a, &b)));
        }
        a
    }

    pub fn at(self, polynomial: &Univariate, element: &Fraction) -> Fraction {
        self.tower.normal(univariate::evaluate(polynomial, element))
    }

    /// The monic factors with their multiplicities. Over roots of constants, some may still be reducible.
    pub fn places(self, polynomial: &Univariate) -> Vec<(Univariate, i64)> {
        let var = self.variable();
        let factored = self.function(&self.normal(polynomial)).numerator().factor();
        let power = factored.monomial.exponent(var);
        let mut places = Vec::from_iter((power > 0).then(|| (Univariate::variable(0), power.into())));
        for (factor, times) in factored.factors.iter().filter(|(factor, _)| factor.contains(var)) {
            for (place, within) in self.over_roots(self.monic(&univariate::from_poly(factor, var))) {
                match places.iter_mut().find(|(known, _)| *known == place) {
                    Some((_, count)) => *count += within * i64::from(*times),
                    None => places.push((place, within * i64::from(*times))),
                }
            }
        }
        places
    }

    /// The factors that only the relations of roots show: repeated ones, and those of the special pole 1 + tan².
    fn over_roots(self, mut factor: Univariate) -> Vec<(Univariate, i64)> {
        let tower = self.tower;
        let is_imaginary_unit = |&var: &Var| tower.relation(var) == Some(&(2, Fraction::integer(-1)));
        let units = (0..tower.len()).filter(is_imaginary_unit).map(Fraction::variable);
        let mut places = Vec::new();
        for root in units.flat_map(|unit| [-&unit, unit]) {
            let place = Univariate::variable(0) + Univariate::constant(root);
            let times = self.remove(&mut factor, &place);
            places.extend((times > 0).then_some((place, times)));
        }
        let has_roots = factor.coefficients().any(|it| it.has_variable(|var| tower.is_algebraic(var)));
        if has_roots
            && let repeated = self.gcd(&factor, &factor.derivative(0))
            && repeated.degree_in(0) > 0
        {
            for (place, _) in self.places(&repeated) {
                let times = self.remove(&mut factor, &place);
                places.push((place, times));
            }
        }
        places.extend((factor.degree_in(0) > 0).then_some((factor, 1)));
        places
    }
}
