//! A power of a logarithm or an angle, times a differential with simple poles.

use super::{Named, Site};
use crate::algebra::{Fraction, Monomial, Ring, Scalar, Var, univariate};
use crate::integrate::extend::{Antiderivative, Candidate};
use crate::integrate::tower::Kind;

const HIGHEST_WEIGHT: i64 = 24;

/// Stands for the coordinate in rational functions. It lies beyond every tower.
pub const COORDINATE: Var = 500;

/// gᵏ·r·dt.
#[derive(Clone)]
pub struct LogarithmPower {
    pub g: Fraction,
    pub power: u64,
    /// The position of r·dt among the candidates, if its own integral is best written with these.
    pub origin: Option<usize>,
    pub t: Var,
    /// Whether r and the slope are rational functions of [`COORDINATE`]. If not, they hold t and radicals over it.
    pub is_rational: bool,
    pub r: Fraction,
    /// dg/dt.
    pub slope: Fraction,
}

impl Site<'_, '_> {
    /// `logarithms` are the candidates that are derivatives of logarithms.
    pub fn polylogarithms(self, logarithms: &[Candidate]) -> Vec<Candidate> {
        let (tower, mut found) = (self.tower, Vec::new());
        for (g, highest) in self.weights().into_iter().filter(|(_, highest)| *highest > 0) {
            let is_inverse = g.variables().into_iter().all(|var| tower.is_inverse(var));
            let is_exponent = g
                .variables()
                .into_iter()
                .all(|var| !matches!(tower.kind(var), Kind::Log { .. } | Kind::Call { .. }));
            let coordinates = self.generators.iter().filter(|&&t| !g.contains(t));
            let slopes =
                Vec::from_iter(coordinates.filter_map(|&t| Some((t, self.over(&tower.derive(&g), t)?))));
            for (position, differential) in logarithms.iter().map(|it| &it.derivative).enumerate() {
                let first = slopes.iter().find_map(|(t, slope)| {
                    let r = self.over(differential, *t)?;
                    let is_rational = ![&r, slope]
                        .iter()
                        .any(|it| it.has_variable(|var| var != *t && tower.is_radical(var)));
                    let [r, slope] = [&r, slope]
                        .map(|it| it.renamed(|var| if var == *t && is_rational { COORDINATE } else { var }));
                    (is_rational || is_inverse).then(|| LogarithmPower {
                        g: g.clone(),
                        power: 1,
                        origin: is_exponent.then_some(position),
                        t: *t,
                        is_rational,
                        r,
                        slope,
                    })
                });
                let Some(first) = first else { continue };
                found.extend((1..=highest.min(HIGHEST_WEIGHT) as u64).map(|power| Candidate {
                    derivative: tower.normal(g.power(power) * differential),
                    antiderivative: Antiderivative::Named(Named::Polylogarithm(LogarithmPower {
                        power,
                        ..first.clone()
                    })),
                }));
            }
        }
        found
    }

    /// The differential over dt, if that is a function of t and of radicals over it.
    fn over(self, differential: &Fraction, t: Var) -> Option<Fraction> {
        let tower = self.tower;
        let mut r =
            tower.with_none_below(&differential.over(tower.derivative(t)?)?, |var| tower.is_radical(var));
        // The root of a + b·xᵏ is a coordinate for the functions of xᵏ.
        if let Some((index, radicand)) = tower.relation(t) {
            let [x] = tower.generators_of(radicand)[..] else { return None };
            let (_, [radicand, deflated]) = univariate::deflated(x, [radicand, &r]);
            let line = radicand.split(&[x]).filter(|it| it.is_affine())?;
            let value = Fraction::variable(t).power(*index as u64) - line.constant_term();
            r = deflated.substitute(x, &value.over(&line.leading_coefficient())?)?;
        }
        let is_over_t =
            |var: Var| var == t || tower.radicand(var).is_some_and(|it| tower.generators_of(it) == [t]);
        (!tower.is_constant(&r) && tower.generators_of(&r).into_iter().all(is_over_t)).then_some(r)
    }

    /// Each logarithm, exponent and angle, with the highest power of it that integrating by parts can leave.
    fn weights(self) -> Vec<(Fraction, i64)> {
        let tower = self.tower;
        let is_logarithm = |var: Var| matches!(tower.kind(var), Kind::Log { .. }) || tower.is_inverse(var);
        let weight_of = |var: Var| match tower.kind(var) {
            Kind::Call { arguments, .. } if !is_logarithm(var) => {
                arguments[0].as_integer().unwrap_or(0).max(0)
            }
            _ => is_logarithm(var).into(),
        };
        let weight = |monomial: &Monomial| {
            let varying = monomial.powers().filter(|&(var, _)| tower.is_generator(var));
            varying.map(|(var, power)| weight_of(var) * i64::from(power)).sum::<i64>()
        };
        let highest = self.f.top().monomials().map(weight).max().unwrap_or(0);
        let logarithms = Vec::from_iter(
            self.generators.iter().copied().filter(|&var| is_logarithm(var)).map(Fraction::variable),
        );
        let mut weights = Vec::from_iter(logarithms.iter().map(|g| (g.clone(), highest)));

        for (_, g) in tower.exponents().chain(tower.angles()).filter(|(var, _)| self.generators.contains(var))
        {
            let varying =
                g.top().filter(|monomial| monomial.powers().any(|(var, _)| tower.is_generator(var)));
            let by_generators = varying.split(&tower.generators_in(&varying));
            let g = match by_generators.terms() {
                [(only, _)] => Fraction::monomial(only.embed(&tower.generators_in(&varying))),
                _ => g.clone(),
            };
            let Some(per_step) = self.f.over(&tower.derive(&g)).map(|it| tower.normal(it).top().into_owned())
            else {
                continue;
            };
            let powers = |var: Var| {
                let own = g.top().degree_in(var);
                let degree =
                    if own > 0 { per_step.degree_in(var) } else { per_step.lowest_powers().exponent(var) };
                degree.checked_div(own).map(i64::from)
            };
            let most = tower.generators_of(&g).into_iter().filter_map(powers).max().unwrap_or(0) + highest;
            weights.extend(weights.iter().all(|(known, _)| *known != g).then_some((g, most)));
        }

        // A product of two logarithms is a combination of three squares.
        let scaled =
            logarithms.iter().filter(|_| highest > 1).filter_map(|g| g.over(&self.as_logarithm(g)?.0));
        let scaled = Vec::from_iter(scaled);
        for (position, first) in scaled.iter().enumerate() {
            weights.extend(scaled[..position].iter().map(|second| (first - second, 2)));
        }
        weights
    }
}
