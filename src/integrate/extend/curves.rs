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

/// Places with exponents.
pub type Divisor = Vec<(Univariate, Rational)>;

/// The differentials factor·z·r(u)·du, for rational functions r.
#[derive(Clone)]
pub struct Curve {
    /// Constant on each interval, as √(x²)/x is.
    pub factor: Fraction,
    pub z: Fraction,
    pub u: Fraction,
    /// z is a constant times the product of these powers. Each exponent lies between −1 and 0.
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

#[derive(Clone)]
pub enum OnCurve {
    /// r = uᵏ/pole on a rational curve.
    Simple { curve: Rc<Curve>, power: i64, pole: Univariate },
    /// factor·wᵏ·dw/q(w).
    Norm { factor: Fraction, w: Fraction, power: i64, q: Univariate },
}

pub(super) fn add_to(divisor: &mut Divisor, place: Univariate, exponent: Rational) {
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
    part: impl Fn(&Rational) -> Rational,
) -> Option<Fraction> {
    divisor.iter().try_fold(Fraction::one(), |product, (place, exponent)| match part(exponent).to_i64()? {
        0 => Some(product),
        power => Some(product * line.at(place, u).signed_power(power)?),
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
        let z = line.tower.rationalized(&(h * product_at(line, divisor, &u, |it| -it.ceil())?));
        let fractional = divisor.iter().filter(|(_, exponent)| !exponent.is_integer());
        let branches = Divisor::from_iter(fractional.map(|(place, it)| (place.clone(), it - it.ceil())));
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
                    add_to(&mut own, place, Rational::ratio(times * order * i64::from(power), *index));
                }
            }
            let radical = Fraction::variable(var).power(power as u64);
            if own.iter().all(|(_, exponent)| exponent.is_integer()) {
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
    pub fn index(&self) -> i64 {
        let unit = self.branches.iter().fold(Rational::ONE, |gcd, (_, exponent)| gcd.gcd(exponent));
        unit.denominator().to_i64().unwrap_or(1)
    }

    /// That of z, as a function of u.
    pub(super) fn degree(&self) -> Rational {
        let degrees =
            self.branches.iter().map(|(place, exponent)| exponent * Rational::from(place.degree_in(0)));
        degrees.fold(Rational::ZERO, |sum, degree| sum + degree)
    }

    pub(super) fn branch_points(&self) -> i32 {
        let finite: i32 = self.branches.iter().map(|(place, _)| place.degree_in(0)).sum();
        finite + i32::from(!self.degree().is_integer())
    }

    pub fn shape(&self) -> Shape {
        match (self.branch_points(), &self.branches[..]) {
            (0, _) => Shape::Line,
            (2, [(only, _)]) if only.degree_in(0) == 2 => Shape::Conic,
            (2, _) => Shape::Cyclic,
            _ => Shape::Irrational,
        }
    }

    /// The curves that its symmetries leave of it, down to the first rational ones. The others come with their parents.
    fn with_quotients(self, line: Line<'_, '_>, depth: usize, all: &mut Vec<Curve>) {
        if self.shape() == Shape::Irrational && depth < DEEPEST {
            let quotients = self.symmetries(line).into_iter().flat_map(|map| self.quotients(line, &map));
            for quotient in quotients.filter(|it| it.curve.branch_points() <= self.branch_points()) {
                quotient.curve.with_quotients(line, depth + 1, all);
            }
        }
        all.push(self);
    }

    /// A basis of the differentials with simple poles, for a rational curve.
    fn candidates(self, line: Line<'_, '_>) -> Vec<Candidate> {
        let tower = line.tower;
        let unit = tower.rationalized(&(&self.factor * &self.z * tower.derive(&self.u)));
        let at_infinity = (self.degree() == Rational::from(-1)).then(Univariate::one);
        let (poles, curve) = (self.poles.clone(), Rc::new(self));
        let mut candidates = Vec::new();
        for pole in at_infinity.into_iter().chain(poles) {
            let Some(first) = unit.over(&line.at(&pole, &curve.u)) else { continue };
            candidates.extend((0..pole.degree_in(0).max(1)).map(|power| Candidate {
                derivative: line.at(&Univariate::monomial(power_of_variable(power.into())), &curve.u)
                    * &first,
                antiderivative: Antiderivative::Algebraic(OnCurve::Simple {
                    curve: curve.clone(),
                    power: power.into(),
                    pole: pole.clone(),
                }),
            }));
        }
        candidates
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
    all
}

pub fn on_rational_curves(
    tower: &Tower<'_>,
    f: &Fraction,
    generators: &[Var],
    poles: &[Pole],
) -> Vec<Candidate> {
    let rational =
        curves(tower, f, generators, poles).into_iter().filter(|it| it.shape() != Shape::Irrational);
    rational.flat_map(|curve| curve.candidates(Line { tower })).collect()
}

pub fn has_irrational_curve(tower: &Tower<'_>, f: &Fraction, generators: &[Var], poles: &[Pole]) -> bool {
    curves(tower, f, generators, poles).iter().any(|curve| curve.shape() == Shape::Irrational)
}
