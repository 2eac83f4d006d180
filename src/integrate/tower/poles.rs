//! The polynomials that can divide the denominator v of an integral, and how often each does.

use super::{Kind, Tower};
use crate::algebra::{Fraction, Poly, Rational, Ring, Scalar, Var};
use crate::sorting::Arrange;

/// An irreducible polynomial that involves a generator.
pub struct Pole {
    pub factor: Poly,
    /// Its logarithmic derivative.
    pub rate: Fraction,
    /// Its multiplicity in the denominator of the integrand.
    pub order: u32,
    /// Whether it divides its own derivative, so that differentiating does not raise its order.
    pub is_special: bool,
    /// Whether the derivative of some generator has this pole.
    pub in_derivation: bool,
    /// What integrating the primitives of the integrand by parts may add to its order, and what its powers cancel.
    growth: u32,
    /// The highest order to which a product of radicals vanishes on it. That over such a power has no pole.
    pub radical_zeros: u32,
}

pub fn order_in(value: &Fraction, factor: &Poly) -> u32 {
    match factor.variables().as_slice() {
        [var] if factor.len() == 1 => (-value.top().lowest_powers().exponent(*var)).max(0) as u32,
        _ => value.poles().find(|(pole, _)| *pole == factor).map_or(0, |(_, order)| order),
    }
}

impl Tower<'_> {
    /// The polynomial that divides its own derivative, for an exponential or a tangent.
    pub(super) fn special_of(&self, var: Var) -> Option<Poly> {
        match self.kind(var) {
            Kind::Exp { .. } => Some(Poly::variable(var)),
            Kind::Tangent { .. } => Some(Poly::variable(var).power(2) + Poly::one()),
            _ => None,
        }
    }
}

/// The generators whose derivative does not mention them, with that derivative.
pub fn primitives<'a>(
    tower: &'a Tower<'_>,
    generators: &'a [Var],
) -> impl Iterator<Item = (Var, &'a Fraction)> {
    let derivatives = generators.iter().filter_map(|&var| Some((var, tower.derivative(var)?)));
    derivatives.filter(|(var, derivative)| !derivative.contains(*var) && !tower.is_radical(*var))
}

/// The order to which the powers in the integrand vanish together, if their symbolic exponents cancel.
fn hidden_zeros(tower: &Tower<'_>, f: &Fraction, factor: &Poly) -> u32 {
    let is_power = |&(var, _): &(Var, &Fraction)| {
        matches!(tower.kind(var), Kind::Exp { base: Some(_), .. }) && f.contains(var)
    };
    let powers = Vec::from_iter(tower.exponents().filter(is_power));
    let order = || {
        let shared = (powers.len() > 1).then(|| f.top().lowest_powers())?;
        let exponent = Fraction::sum(powers.iter().map(|(var, it)| it.scaled(&shared.exponent(*var).into())));
        let at_factor = tower.logarithms().iter().try_fold(exponent, |exponent, (var, argument)| {
            let zeros =
                i64::from(order_in(&argument.inverse()?, factor)) - i64::from(order_in(argument, factor));
            exponent.substitute(*var, &Fraction::integer(zeros))
        });
        u32::try_from(at_factor?.as_integer()?).ok()
    };
    order().unwrap_or(0)
}

/// The factors of the integrand's denominator, and the factors of the generators' derivatives that are
/// poles or special. The simplest come first.
pub fn find(tower: &Tower<'_>, f: &Fraction, generators: &[Var]) -> Vec<Pole> {
    let derivatives: Vec<(Var, &Fraction)> =
        generators.iter().filter_map(|&var| Some((var, tower.derivative(var)?))).collect();
    let denominators = derivatives
        .iter()
        .map(|(_, derivative)| *derivative)
        .chain([f])
        .flat_map(Fraction::denominator_factors);
    let maybe_special = derivatives.iter().filter(|(var, derivative)| derivative.contains(*var)).flat_map(
        |&(var, derivative)| match tower.special_of(var) {
            _ if tower.is_radical(var) => Vec::new(),
            Some(special) => vec![special],
            None => derivative.top().factor().irreducibles().filter(|factor| factor.contains(var)).collect(),
        },
    );
    let lost_specials = tower.eliminated.iter().filter_map(|(var, _)| tower.special_of(*var));
    let mut factors: Vec<Poly> = denominators
        .map(|(factor, _)| factor)
        .chain(maybe_special)
        .chain(lost_specials.flat_map(|it| tower.image(&it.into()).factors().1).map(|(factor, _)| factor))
        .filter(|factor| tower.has_generator(factor))
        .filter(|factor| !factor.variables().into_iter().any(|var| tower.is_radical(var)))
        .collect();
    factors
        .arrange_by_key(|factor| (tower.generators_in(factor).last().copied(), factor.len(), factor.clone()));
    factors.dedup();

    let radicands =
        Vec::from_iter(generators.iter().filter(|&&var| tower.is_radical(var)).filter_map(|&var| {
            let (index, radicand) = tower.relation(var)?;
            // The denominator of the reciprocal is a norm, which shows the zeros that other roots hide.
            Some((Rational::ratio(index - 1, *index), tower.rationalized(&tower.invert(radicand).ok()?)))
        }));
    let describe = |factor: Poly| {
        let zeros = radicands.iter().fold(Rational::ZERO, |sum, (share, reciprocal)| {
            sum + share * Rational::from(i64::from(order_in(reciprocal, &factor)))
        });
        let rate = tower.derive(&factor.clone().into()) * Fraction::pole(&factor, 1);
        let is_special = order_in(&rate, &factor) == 0;
        let by_parts = |(var, derivative): (Var, &Fraction)| {
            f.top().degree_in(var).max(0) as u32
                * order_in(derivative, &factor).saturating_sub((!is_special).into())
        };
        Pole {
            order: order_in(f, &factor),
            in_derivation: derivatives.iter().any(|(_, derivative)| order_in(derivative, &factor) > 0),
            growth: primitives(tower, generators)
                .map(by_parts)
                .fold(hidden_zeros(tower, f, &factor), u32::saturating_add),
            radical_zeros: zeros.floor().to_i64().map_or(0, |it| it as u32),
            is_special,
            rate,
            factor,
        }
    };
    factors
        .into_iter()
        .map(describe)
        .filter(|pole| pole.order > 0 || pole.in_derivation || pole.is_special)
        .collect()
}

impl Pole {
    /// Its power in v. Level 0 is what Hermite's argument gives, and each further level allows more.
    /// `degree` is that of the integrand.
    pub fn power_in_v(&self, tower: &Tower<'_>, level: u32, degree: u32) -> u32 {
        let expected = self.order.saturating_sub((!self.is_special).into()).saturating_add(self.growth);
        let extra = match (self.factor.variables().as_slice(), self.is_special || self.in_derivation) {
            (_, false) => level / 2,
            // A power of a generator only shifts exponents, so it costs nothing to be generous. A special
            // one that is no exponential usually needs it: x^n·W(x) has an integral over W(x)^(n+1).
            ([var], true) if self.factor.len() == 1 => {
                let is_hungry = self.is_special && matches!(tower.kind(*var), Kind::Call { .. });
                (level + u32::from(is_hungry)).saturating_mul(degree + 1)
            }
            _ => level,
        };
        expected.saturating_add(extra)
    }
}
