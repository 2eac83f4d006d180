//! The curve that a product of radicals lies on, and the logarithms there.
//!
//! Over a coordinate u, such a product is a constant times Π pᵉ, for places p of the line. All that matters of it is
//! the fractional part of each e. With at most two branch points the curve is rational, and then every differential
//! with simple poles is that of logarithms.

use std::rc::Rc;

use super::{Antiderivative, Candidate};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Fraction, Monomial, Rational, Ring, Scalar, Var};
use crate::integrate::tower::poles::Pole;
use crate::integrate::tower::{Line, Tower};

/// Symmetries are divided out no more often than this.
const DEEPEST: usize = 3;

/// Places with constant exponents.
pub type Divisor = Vec<(Univariate, Fraction)>;

pub fn is_integer(exponent: &Fraction) -> bool {
    exponent.as_number().is_some_and(Rational::is_integer)
}

/// A symbolic exponent is left as it is, so that it brings no new pole.
pub(super) fn ceiling(exponent: &Fraction) -> Fraction {
    exponent.as_number().map_or(Rational::ZERO, Rational::ceil).into()
}

/// The differentials factor·z·r(u)·du, for rational functions r.
#[derive(Clone)]
pub struct Curve {
    /// Constant on each interval, as √(x²)/x is.
    pub factor: Fraction,
    pub z: Fraction,
    pub u: Fraction,
    /// z is a constant times the product of these powers. A rational exponent lies between −1 and 0.
    pub branches: Divisor,
    /// The other places where r may have a pole.
    pub poles: Vec<Univariate>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// No branch point.
    Line,
    /// Two rational branch points, of which one may be infinity.
    Cyclic,
    /// The square root of an irreducible quadratic.
    Conic,
    /// Of genus 1 or more.
    Irrational,
}

/// The differential with r = uᵏ/pole.
#[derive(Clone)]
pub struct Simple {
    pub curve: Rc<Curve>,
    pub power: i64,
    pub pole: Univariate,
}

#[derive(Clone)]
pub enum OnCurve {
    /// On a rational curve.
    Simple(Simple),
    /// factor·wᵏ·dw/q(w).
    Norm { factor: Fraction, w: Fraction, power: i64, q: Univariate },
}

pub(super) fn add_to(divisor: &mut Divisor, place: Univariate, exponent: Fraction) {
    match divisor.iter_mut().find(|(known, _)| *known == place) {
        Some((_, known)) => known.absorb(exponent),
        None => divisor.push((place, exponent)),
    }
}

/// Π pᵉ at an element, for the integer exponents that `part` takes from those of the divisor.
pub(super) fn product_at(
    line: Line<'_, '_>,
    divisor: &Divisor,
    u: &Fraction,
    part: impl Fn(&Fraction) -> Fraction,
) -> Option<Fraction> {
    divisor.iter().try_fold(Fraction::one(), |product, (place, exponent)| {
        match part(exponent).as_integer()? {
            0 => Some(product),
            power => Some(product * line.at(place, u).signed_power(power)?),
        }
    })
}

impl Curve {
    /// For an element h with the given divisor over u.
    pub(super) fn new(
        line: Line<'_, '_>,
        (factor, h, u): (&Fraction, &Fraction, Fraction),
        divisor: &Divisor,
        mut poles: Vec<Univariate>,
    ) -> Option<Curve> {
        let z = line.tower.rationalized(&(h * product_at(line, divisor, &u, |it| -ceiling(it))?));
        let fractional = divisor.iter().filter(|(_, exponent)| !is_integer(exponent));
        let branches = Divisor::from_iter(fractional.map(|(place, it)| (place.clone(), it - ceiling(it))));
        poles.retain(|pole| branches.iter().all(|(place, _)| place != pole));
        let (factor, z) = match branches.is_empty() {
            true => (line.tower.rationalized(&(factor * z)), Fraction::one()),
            false => (factor.clone(), z),
        };
        Some(Curve { factor, z, u, branches, poles })
    }

    /// `None` unless the radicands of the monomial are functions of one transcendental generator.
    fn of(line: Line<'_, '_>, monomial: &Monomial, poles: &[Pole]) -> Option<Curve> {
        let tower = line.tower;
        let radicand = |var: Var| tower.relation(var).map(|(_, radicand)| radicand);
        let [t] = tower.generators_of(radicand(monomial.powers().next()?.0)?)[..] else { return None };
        let places = |poly: &_| line.places(&univariate::from_poly(poly, t));
        let u = Fraction::variable(t);
        let (mut factor, mut h, mut divisor) = (Fraction::one(), Fraction::one(), Divisor::new());
        for (var, power) in monomial.powers() {
            let (index, radicand) = tower.relation(var)?;
            (tower.generators_of(radicand) == [t] && !tower.is_radical(t)).then_some(())?;
            let mut own = Divisor::new();
            let below = radicand.denominator_factors().into_iter().map(|(it, order)| (it, -i64::from(order)));
            for (poly, order) in below.chain([(radicand.numerator(), 1)]) {
                for (place, times) in places(&poly) {
                    add_to(&mut own, place, Rational::ratio(times * order * i64::from(power), *index).into());
                }
            }
            let radical = Fraction::variable(var).power(power as u64);
            if own.iter().all(|(_, exponent)| is_integer(exponent)) {
                factor = tower.rationalized(&(factor * radical * product_at(line, &own, &u, |it| -it)?));
            } else {
                h = h * radical;
                own.into_iter().for_each(|(place, exponent)| add_to(&mut divisor, place, exponent));
            }
        }
        let on_line = poles.iter().filter(|pole| tower.generators_in(&pole.factor) == [t]);
        let poles = on_line.flat_map(|pole| places(&pole.factor)).map(|(place, _)| place).collect();
        Curve::new(line, (&factor, &h, u), &divisor, poles)
    }

    /// The least power of z that has no branch point.
    pub fn index(&self) -> Option<i64> {
        let unit =
            self.branches.iter().try_fold(Rational::ONE, |gcd, (_, it)| Some(gcd.gcd(it.as_number()?)))?;
        unit.denominator().to_i64()
    }

    /// That of z, as a function of u.
    pub fn degree(&self) -> Fraction {
        Fraction::sum(
            self.branches.iter().map(|(place, exponent)| exponent.scaled(&place.degree_in(0).into())),
        )
    }

    pub fn branch_points(&self) -> i32 {
        let finite: i32 = self.branches.iter().map(|(place, _)| place.degree_in(0)).sum();
        finite + i32::from(!is_integer(&self.degree()))
    }

    pub fn shape(&self) -> Shape {
        match (self.branch_points(), &self.branches[..]) {
            (0, _) => Shape::Line,
            (2, [(only, _)]) if only.degree_in(0) == 2 => Shape::Conic,
            (2, _) => Shape::Cyclic,
            _ => Shape::Irrational,
        }
    }

    /// Adds the curves that its symmetries leave of it, down to the first rational ones, and then itself. Each comes with
    /// the number of symmetries that were divided out.
    pub(super) fn with_quotients(self, line: Line<'_, '_>, depth: usize, all: &mut Vec<(usize, Curve)>) {
        if self.shape() == Shape::Irrational && depth < DEEPEST {
            let quotients = self.symmetries(line).into_iter().flat_map(|map| self.quotients(line, &map));
            for quotient in quotients.filter(|it| it.curve.branch_points() <= self.branch_points()) {
                quotient.curve.with_quotients(line, depth + 1, all);
            }
        }
        all.push((depth, self));
    }

    /// The differentials with r = uᵏ/pole, for each pole and each k below the given bound.
    pub(super) fn candidates(
        self,
        line: Line<'_, '_>,
        poles: impl IntoIterator<Item = (Univariate, i32)>,
        kind: fn(Simple) -> Antiderivative,
    ) -> Vec<Candidate> {
        let unit = self.differential(line.tower);
        let (curve, mut candidates) = (Rc::new(self), Vec::new());
        for (pole, count) in poles {
            let Some(first) = unit.over(&line.at(&pole, &curve.u)) else { continue };
            candidates.extend((0..i64::from(count)).map(|power| Candidate {
                derivative: line.at(&Univariate::monomial(power_of_variable(power)), &curve.u) * &first,
                antiderivative: kind(Simple { curve: curve.clone(), power, pole: pole.clone() }),
            }));
        }
        candidates
    }

    /// factor·z·du.
    pub fn differential(&self, tower: &Tower<'_>) -> Fraction {
        tower.rationalized(&(&self.factor * &self.z * tower.derive(&self.u)))
    }

    /// Those of the differentials with simple poles, on a curve with at most two branch points.
    pub(super) fn simple_poles(&self) -> Vec<(Univariate, i32)> {
        let at_infinity = (self.degree() == Fraction::integer(-1)).then(|| (Univariate::one(), 1));
        at_infinity
            .into_iter()
            .chain(self.poles.iter().map(|pole| (pole.clone(), pole.degree_in(0))))
            .collect()
    }
}

/// For each product of radicals that the integral may hold, its curve after its quotients.
pub(super) fn curves(tower: &Tower<'_>, f: &Fraction, generators: &[Var], poles: &[Pole]) -> Vec<Curve> {
    let (line, mut all) = (Line { tower }, Vec::new());
    for monomial in tower.basis(generators, [f]).unwrap_or_default() {
        Curve::of(line, &monomial, poles)
            .into_iter()
            .for_each(|curve| curve.with_quotients(line, 0, &mut all));
    }
    all.into_iter().map(|(_, curve)| curve).collect()
}

pub fn on_rational_curves(
    tower: &Tower<'_>,
    f: &Fraction,
    generators: &[Var],
    poles: &[Pole],
) -> Vec<Candidate> {
    let rational =
        curves(tower, f, generators, poles).into_iter().filter(|it| it.shape() != Shape::Irrational);
    let logarithms = |curve: Curve| {
        let poles = curve.simple_poles();
        curve.candidates(Line { tower }, poles, |it| Antiderivative::Algebraic(OnCurve::Simple(it)))
    };
    rational.flat_map(logarithms).collect()
}

pub fn has_irrational_curve(tower: &Tower<'_>, f: &Fraction, generators: &[Var], poles: &[Pole]) -> bool {
    curves(tower, f, generators, poles).iter().any(|curve| curve.shape() == Shape::Irrational)
}
