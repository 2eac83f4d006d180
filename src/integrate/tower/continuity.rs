//! Where a function of an element may jump although the integrand is analytic: at its poles, and at those of a tangent.

use std::cell::OnceCell;

use super::poles::order_in;
use super::{Kind, Tower};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var, univariate};

pub struct Continuity<'a, 'b> {
    tower: &'a Tower<'b>,
    f: &'a Fraction,
    /// The integrand is not analytic where one of these vanishes.
    singular: OnceCell<Vec<Poly>>,
}

impl<'a, 'b> Continuity<'a, 'b> {
    pub fn new(tower: &'a Tower<'b>, f: &'a Fraction) -> Self {
        Continuity { tower, f, singular: OnceCell::new() }
    }

    fn singular(&self) -> &[Poly] {
        let tower = self.tower;
        // An identity that was solved for one function has brought in another as a divisor.
        let has_solved = tower
            .replaced()
            .iter()
            .any(|it| it.value.denominator_factors().iter().any(|(factor, _)| holds_a_call(tower, factor)));
        self.singular.get_or_init(|| {
            let derivatives = tower.closure(self.f).into_iter().filter_map(|var| tower.derivative(var));
            let factors =
                derivatives.chain([self.f]).flat_map(Fraction::denominator_factors).map(|(factor, _)| factor);
            factors.filter(|factor| !(has_solved && holds_a_call(tower, factor))).collect()
        })
    }

    /// Whether the value has a simple pole that the zero of a root may turn into a jump.
    pub fn may_flip_beside_a_root(&self, value: &Fraction) -> bool {
        let tower = self.tower;
        let radicands = value.variables().into_iter().filter_map(|var| tower.radicand(var));
        let poles = self.f.denominator_factors();
        let is_exposed = |(factor, _): &(Poly, u32)| {
            tower.has_generator(factor)
                && tower.sign_of_poly(factor, &[]).is_none()
                && poles.iter().all(|(pole, _)| pole != factor)
        };
        let vanishes_at_poles =
            |tangent: Var| radicands.clone().any(|radicand| self.order_at_pole(radicand, tangent) < 0);
        value.denominator_factors().iter().any(is_exposed)
            || tower.angles().any(|(tangent, _)| {
                self.order_at_pole(value, tangent) > 0
                    && self.order_at_pole(self.f, tangent) <= 0
                    && vanishes_at_poles(tangent)
            })
    }

    /// Whether the integrand stays finite where a radicand is infinite with one sign on both sides. The root is then an
    /// absolute value in disguise.
    pub fn passes_a_pole_of_a_radicand(&self) -> bool {
        let tower = self.tower;
        let passes = |radicand: &Fraction, order: &dyn Fn(&Fraction) -> i64| {
            order(radicand) > 0 && order(radicand) % 2 == 0 && !self.growth(self.f, order).is_positive()
        };
        tower.closure(self.f).into_iter().filter_map(|var| tower.radicand(var)).any(|radicand| {
            let at_zero_of = |(factor, _): &(Poly, u32)| {
                let order = |it: &Fraction| {
                    i64::from(order_in(it, factor))
                        - it.inverse().map_or(0, |it| order_in(&it, factor).into())
                };
                self.may_vanish(factor) && passes(radicand, &order)
            };
            radicand.denominator_factors().iter().any(at_zero_of)
                || tower.angles().any(|(tangent, _)| passes(radicand, &|it| self.order_at_pole(it, tangent)))
        })
    }

    /// The order of a pole, given that for the elements without radicals. Terms are taken not to cancel.
    fn growth(&self, value: &Fraction, order: &dyn Fn(&Fraction) -> i64) -> Rational {
        let tower = self.tower;
        let radicals = Vec::from_iter(value.variables().into_iter().filter(|&var| tower.is_radical(var)));
        let of_term = |(powers, coefficient): (Monomial, Poly)| {
            let relations =
                powers.powers().filter_map(|(at, power)| Some((tower.relation(radicals[at])?, power)));
            relations.fold(Rational::from(order(&coefficient.into())), |sum, ((index, radicand), power)| {
                sum + self.growth(radicand, order) * Rational::ratio(power.into(), *index)
            })
        };
        let of_poly =
            |poly: &Poly| poly.split(&radicals).into_terms().map(of_term).max().unwrap_or(Rational::ZERO);
        value.poles().fold(of_poly(&value.top()), |all, (factor, times)| {
            all - of_poly(factor) * Rational::from(i64::from(times))
        })
    }

    /// Whether a value with radicals may be zero where the integrand is analytic, as its norm shows.
    pub fn may_vanish_alone(&self, value: &Fraction) -> bool {
        let Ok(reciprocal) = self.tower.invert(value) else { return true };
        let is_alone = |factor: &Poly| self.may_vanish(factor) && !self.is_singular(factor);
        let norm = self.tower.with_none_below(&reciprocal, |var| self.tower.is_generator(var));
        reciprocal.denominator_factors().iter().any(|(it, _)| is_alone(it))
            && norm.denominator_factors().iter().any(|(it, _)| is_alone(it))
    }

    fn may_vanish(&self, factor: &Poly) -> bool {
        self.tower.has_generator(factor) && self.tower.sign_of_poly(factor, &self.taken_as_real()).is_none()
    }

    /// Whether the value may pass through infinity, from one sign to the other, anywhere that matters.
    pub fn may_flip(&self, value: &Fraction) -> bool {
        self.has_odd_pole(value) || !self.odd_in_tangents(value).is_empty()
    }

    /// Whether it may do so at a zero of its denominator.
    pub fn has_odd_pole(&self, value: &Fraction) -> bool {
        self.has_pole(value, |order| order % 2 == 1)
    }

    /// Whether the value, or an argument of a function in it, may be infinite anywhere that matters.
    pub fn may_be_infinite_within(&self, value: &Fraction) -> bool {
        let tower = self.tower;
        let is_infinite = |value: &Fraction| {
            let at_poles_of = |(tangent, _)| {
                tower.is_generator(tangent)
                    && self.order_at_pole(value, tangent) > 0
                    && self.is_regular_at_poles_of(tangent)
            };
            self.has_pole(value, |_| true) || tower.angles().any(at_poles_of)
        };
        is_infinite(value) || tower.holds(value, &|var| tower.arguments(var).iter().any(is_infinite))
    }

    fn has_pole(&self, value: &Fraction, counts: impl Fn(u32) -> bool) -> bool {
        let matters = |factor: &Poly| {
            let is_wave = |&var: &Var| self.tower.is_cosine(var) && factor.len() == 1;
            !self.tower.generators_in(factor).iter().any(is_wave)
                && !self.is_singular(factor)
                && self.may_vanish(factor)
        };
        value.denominator_factors().iter().any(|(factor, order)| counts(*order) && matters(factor))
    }

    /// The tangents at whose poles the value has a pole of odd order, and the integrand has none.
    pub fn odd_in_tangents(&self, value: &Fraction) -> Vec<Var> {
        let is_odd = |&tangent: &Var| {
            let order = self.order_at_pole(value, tangent);
            self.tower.is_generator(tangent)
                && order > 0
                && order % 2 == 1
                && self.is_regular_at_poles_of(tangent)
        };
        self.tower.angles().map(|(var, _)| var).filter(is_odd).collect()
    }

    /// The functions that are real on part of the line. Only that part counts.
    fn taken_as_real(&self) -> Vec<Var> {
        let tower = self.tower;
        let is_integral = |var: Var| matches!(tower.kind(var), Kind::Log { .. } | Kind::Call { .. });
        let is_root = |var: Var| matches!(tower.kind(var), Kind::Root { .. });
        let has_real_argument =
            |var: Var| !tower.holds(&Fraction::variable(var), &|inner| tower.is_imaginary(inner));
        (0..tower.len())
            .filter(|&var| {
                (is_integral(var) || (is_root(var) && tower.is_generator(var))) && has_real_argument(var)
            })
            .collect()
    }

    fn is_regular_at_poles_of(&self, tangent: Var) -> bool {
        let is_infinite = |argument: &Fraction| self.order_at_pole(argument, tangent) > 0;
        let is_singular = |var: Var| match self.tower.kind(var) {
            Kind::Log { argument } => self.order_at_pole(argument, tangent) != 0,
            _ => self.tower.arguments(var).iter().any(is_infinite),
        };
        !is_infinite(self.f) && !self.tower.holds(self.f, &is_singular)
    }

    /// The order of the pole that the value has where the tangent has one. Its cosine has a zero there.
    fn order_at_pole(&self, value: &Fraction, tangent: Var) -> i64 {
        let order = |poly: &Poly| {
            poly.monomials()
                .map(|it| i64::from(it.exponent(tangent) - it.exponent(tangent + 1)))
                .max()
                .unwrap_or(0)
        };
        value.poles().fold(order(&value.top()), |all, (factor, times)| all - order(factor) * i64::from(times))
    }

    /// Whether the integrand is singular at each of its zeros. With roots of constants, it may be part of a pole.
    fn is_singular(&self, factor: &Poly) -> bool {
        let Some(&var) = self.tower.generators_in(factor).last() else { return false };
        let divides = |pole: &Poly| {
            let rest =
                univariate::remainder(&univariate::from_poly(pole, var), &univariate::from_poly(factor, var));
            rest.coefficients().all(|it| self.tower.normal(it.clone()).is_zero())
        };
        let has_roots = factor.variables().into_iter().any(|var| self.tower.is_algebraic(var));
        self.singular().contains(factor)
            || (has_roots && self.singular().iter().filter(|it| it.contains(var)).any(divides))
    }

    /// Whether the reciprocal of the value may flip.
    pub fn may_cross_zero(&self, value: &Fraction) -> bool {
        value.inverse().is_none_or(|inverse| self.may_flip(&inverse))
    }
}

fn holds_a_call(tower: &Tower<'_>, poly: &Poly) -> bool {
    tower.generators_in(poly).into_iter().any(|var| matches!(tower.kind(var), Kind::Call { .. }))
}
