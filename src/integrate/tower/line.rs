//! Polynomials in one coordinate over the constants of a tower, and their irreducible factors: the places of a line.

use super::Tower;
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Fraction, Poly, Rational, Ring, Scalar, Var};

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

    /// The factors that only the relations of roots show.
    fn over_roots(self, factor: Univariate) -> Vec<(Univariate, i64)> {
        let degree = factor.degree_in(0);
        let is_proper = |divisor: &Univariate| (1..degree).contains(&divisor.degree_in(0));
        let has_roots = (0..self.tower.len()).any(|var| self.tower.is_algebraic_constant(var));
        let trials = if has_roots && degree > 1 { self.trial_divisors(&factor) } else { Vec::new() };
        let Some(divisor) = trials.iter().map(|trial| self.gcd(&factor, trial)).find(is_proper) else {
            return vec![(factor, 1)];
        };
        let cofactor = self.normal(&univariate::divide(&factor, &divisor).0);
        [divisor, cofactor].into_iter().flat_map(|part| self.over_roots(part)).collect()
    }

    /// Polynomials that may share a factor with a monic one: its derivative, the factors of its norm, its factors over
    /// i, and the sums with roots that have been written.
    fn trial_divisors(self, monic: &Univariate) -> Vec<Univariate> {
        let (tower, var) = (self.tower, self.variable());
        let has_roots = |value: &Fraction| value.has_variable(|var| tower.is_algebraic_constant(var));
        let mut trials = Vec::new();
        if monic.coefficients().any(has_roots) {
            let reciprocal =
                tower.rationalized(&self.function(monic).inverse().unwrap_or_else(Fraction::one));
            trials.push(monic.derivative(0));
            trials.extend(
                reciprocal.denominator_factors().iter().map(|(it, _)| univariate::from_poly(it, var)),
            );
        }
        if let Some(unit) = tower.imaginary_unit().filter(|_| monic.degree_in(0) == 2) {
            let middle = monic.coefficient(&power_of_variable(1)).scaled(&Rational::ratio(1, 2));
            let height = square_root(&tower.normal(monic.constant_term() - middle.power(2)));
            trials
                .extend(height.map(|it| Univariate::variable(0) + Univariate::constant(middle + it * unit)));
        }
        let in_its_generator = |sum: &Poly| match tower.generators_in(sum)[..] {
            [only] if has_roots(&sum.clone().into()) => Some(univariate::from_poly(sum, only)),
            _ => None,
        };
        trials.extend(tower.spelling().sums.iter().filter_map(in_its_generator));
        trials
    }

    /// Without the common factors that the relations of roots among the constants hide.
    pub fn in_lowest_terms(self, value: &Fraction) -> Fraction {
        let tower = self.tower;
        if !value.has_variable(|var| tower.is_algebraic_constant(var))
            || value.has_variable(|var| var >= tower.len())
        {
            return value.clone();
        }
        let below = Vec::from_iter(value.poles().flat_map(|(pole, _)| tower.generators_in(pole)));
        match below[..] {
            [] if value.poles().next().is_some() && tower.imaginary_unit().is_some() => self.cancelled(value),
            [var, ..] if below.iter().all(|&it| it == var) && !tower.is_algebraic(var) => {
                self.cancelled_in(value, var)
            }
            _ => value.clone(),
        }
    }

    /// In lowest terms as a function of the variable, with its denominator in places.
    pub fn cancelled_in(self, value: &Fraction, var: Var) -> Fraction {
        let (mut top, mut rest) =
            (self.normal(&univariate::from_poly(&value.numerator(), var)), Fraction::one());
        let mut below: Vec<(Univariate, i64)> = Vec::new();
        for (factor, order) in value.denominator_factors() {
            let factor = self.normal(&univariate::from_poly(&factor, var));
            rest = rest
                * factor.leading_coefficient().signed_power(-i64::from(order)).unwrap_or_else(Fraction::one);
            for (place, times) in self.places(&factor) {
                match below.iter_mut().find(|(known, _)| *known == place) {
                    Some((_, known)) => *known += times * i64::from(order),
                    None => below.push((place, times * i64::from(order))),
                }
            }
        }
        for (place, order) in below {
            let power = self.remove(&mut top, &place) - order;
            rest = rest * Fraction::join(&place, &[var]).signed_power(power).unwrap_or_else(Fraction::one);
        }
        self.tower.normal(Fraction::join(&top, &[var]) * rest)
    }

    /// The w for which the value is a constant times w², as a function of the variable.
    pub fn square_part(self, value: &Fraction, var: Var) -> Option<Fraction> {
        let half = |poly: Poly| {
            self.places(&univariate::from_poly(&poly, var)).into_iter().try_fold(
                Fraction::one(),
                |w, (place, times)| {
                    (times % 2 == 0).then(|| w * Fraction::join(&place, &[var]).power(times as u64 / 2))
                },
            )
        };
        half(value.numerator())?.over(&half(value.denominator())?)
    }

    /// With each pole that is a power only by the relations of roots, such as x² − 2·i·x − 1, as that power.
    pub fn with_true_orders(self, value: Fraction) -> Fraction {
        let tower = self.tower;
        let repeated = |pole: &Poly| {
            let [var] = tower.generators_in(pole)[..] else { return None };
            let is_suspect = pole.degree_in(var) > 1
                && !tower.is_algebraic(var)
                && pole.variables().into_iter().any(|it| tower.is_algebraic(it));
            let polynomial = is_suspect.then(|| univariate::from_poly(pole, var))?;
            let places =
                Some(self.places(&polynomial)).filter(|places| places.iter().any(|(_, times)| *times > 1))?;
            places.into_iter().try_fold(polynomial.leading_coefficient().inverse()?, |all, (place, times)| {
                Some(all * Fraction::join(&place, &[var]).signed_power(-times)?)
            })
        };
        let found = Vec::from_iter(value.poles().filter_map(|(pole, order)| {
            Some((repeated(pole)?.power(order.into()), Fraction::pole(pole, order)))
        }));
        found
            .into_iter()
            .fold(value, |value, (reciprocal, pole)| tower.normal(value.in_units_of(&pole) * reciprocal))
    }

    /// Without the common factors that only i shows, as in (1 + i·x)/(1 + x²).
    pub fn cancelled(self, value: &Fraction) -> Fraction {
        let tower = self.tower;
        let whole = tower.rationalized(value);
        let monomial = whole.top().lowest_powers();
        let (mut top, mut rest) = (
            Fraction::from(whole.top().into_owned().shifted(&monomial.inverse())),
            Fraction::monomial(monomial),
        );
        for (pole, order) in whole.poles() {
            let split = || {
                let var = pole.variables().into_iter().rfind(|&var| !tower.is_algebraic(var))?;
                let (mut above, below) = (top.split(&[var])?, univariate::from_poly(pole, var));
                let shared = Some(self.gcd(&above, &below)).filter(|it| it.degree_in(0) > 0)?;
                let times = self.remove(&mut above, &shared);
                let cofactor = self.normal(&univariate::divide(&below, &shared).0);
                let [above, shared, cofactor] =
                    [above, shared, cofactor].map(|it| Fraction::join(&it, &[var]));
                let order = i64::from(order);
                Some((above, shared.signed_power(times - order)? * cofactor.signed_power(-order)?))
            };
            let (above, factor) = split().unwrap_or_else(|| (top.clone(), Fraction::pole(pole, order)));
            (top, rest) = (above, rest * factor);
        }
        tower.normal(top * rest)
    }
}

/// One that needs no new root.
pub fn square_root(constant: &Fraction) -> Option<Fraction> {
    if constant.is_zero() {
        return Some(Fraction::zero());
    }
    let (number, factors) = constant.factors();
    let start = Fraction::from(Some(number).filter(Rational::is_positive)?.root(2)?);
    factors.into_iter().try_fold(start, |root, (factor, power)| {
        Some(root * Fraction::from(factor).signed_power((power % 2 == 0).then_some(power / 2)?)?)
    })
}
