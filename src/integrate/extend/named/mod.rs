//! The integrals that a remainder may consist of, and that declared functions name.
//!
//! | File | The terms | In the library |
//! |---|---|---|
//! | `waves` | hˢ·wave(h)·dh/h | `erf`, `Ei`, `Si`, `fresnels`, `uppergamma` and their kin |
//! | `calls` | A declared derivative as it stands | `li`, and the next order of `polylog` or `polygamma` |
//! | `polylogarithms` | A power of a logarithm, times a logarithmic derivative | `polylog` |
//! | `periods` | Powers of linear forms with three branch points, or square roots with four | `hyper`, the elliptic integrals |
//!
//! `kernels` finds the exponentials, sines and cosines that `waves` tries.

mod calls;
mod kernels;
mod periods;
mod polylogarithms;
mod waves;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use calls::{by_calls, companions};
pub use kernels::inverses;
pub use polylogarithms::{COORDINATE, LogarithmPower};
pub use waves::{WaveAtPole, WaveIntegral, split_critical_points};

use super::{Antiderivative, Candidate, Simple};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Echelon, Fraction, Poly, Rational, Ring, Scalar, Var};
use crate::integrate::tower::poles::Pole;
use crate::integrate::tower::{Line, Tower};
use crate::notation::Formula;

#[derive(Clone)]
pub enum Named {
    /// The candidate is its derivative.
    Call(Formula),
    Wave(Rc<WaveIntegral>),
    /// With this power of the coordinate.
    WaveAtPole(Rc<WaveAtPole>, i64),
    Polylogarithm(LogarithmPower),
    /// With the pole, the curve has three singular points.
    Beta(Simple),
    Elliptic(Simple),
    /// The real or the imaginary part of one.
    Part {
        whole: Rc<Named>,
        is_imaginary: bool,
    },
}

/// An integrand in the field that reduction works in.
#[derive(Clone, Copy)]
pub struct Site<'a, 'b> {
    pub tower: &'a Tower<'b>,
    pub f: &'a Fraction,
    pub generators: &'a [Var],
    pub poles: &'a [Pole],
}

impl<'a, 'b> Site<'a, 'b> {
    fn line(self) -> Line<'a, 'b> {
        Line { tower: self.tower }
    }

    /// Whether it holds no other generators, and has no other poles.
    fn admits(self, value: &Fraction) -> bool {
        self.holds(value) && value.denominator_factors().iter().all(|(factor, _)| self.has_pole(factor))
    }

    /// True for a constant. With roots among its coefficients, the factor may be part of a pole.
    fn has_pole(self, factor: &Poly) -> bool {
        self.poles.iter().any(|pole| pole.factor == *factor)
            || !self.tower.has_generator(factor)
            || factor.variables().into_iter().any(|var| self.tower.is_algebraic_constant(var))
    }

    /// Whether it has no generators but those of the field.
    pub fn holds(self, value: &Fraction) -> bool {
        !value.has_variable(|var| self.tower.is_generator(var) && !self.generators.contains(&var))
    }

    /// The real and imaginary parts of the complex candidates, once for each conjugate pair.
    pub fn in_real_parts(self, candidates: Vec<Candidate>) -> Vec<Candidate> {
        let (mut parts, mut conjugates) = (Vec::new(), Vec::new());
        let units = self.tower.imaginary_unit().map_or(Vec::new(), |unit| unit.variables());
        for Candidate { derivative, antiderivative } in candidates {
            let by_unit = self.tower.rationalized(&derivative).split(&units).unwrap_or_default();
            let [real, imaginary] = [0, 1].map(|power| by_unit.coefficient(&power_of_variable(power)));
            let Antiderivative::Named(whole) = antiderivative else { continue };
            if imaginary.is_zero() || conjugates.contains(&[real.clone(), imaginary.clone()]) {
                continue;
            }
            conjugates.extend([[real.clone(), -&imaginary], [-&real, imaginary.clone()]]);
            let whole = Rc::new(whole);
            parts.extend([(real, false), (imaginary, true)].map(|(derivative, is_imaginary)| Candidate {
                derivative,
                antiderivative: Antiderivative::Named(Named::Part { whole: whole.clone(), is_imaginary }),
            }));
        }
        parts
    }

    /// The logarithmic derivative.
    fn rate(self, value: &Fraction) -> Option<Fraction> {
        Some(self.tower.rationalized(&self.tower.derive(value).over(value)?))
    }

    /// Constant multiples of the elements, by position, that add up to the goal. Earlier ones are preferred.
    fn combination(self, goal: &Fraction, elements: &[Fraction]) -> Option<BTreeMap<usize, Fraction>> {
        let unit = Fraction::common_unit(elements.iter().chain([goal]));
        let vector = |element: &Fraction| element.in_units_of(&unit).split(self.generators);
        let mut echelon = Echelon::default();
        elements.iter().try_for_each(|element| vector(element).map(|it| drop(echelon.insert(it))))?;
        let (multiples, rest) = echelon.express(vector(goal)?);
        self.line().normal(&rest).is_zero().then_some(multiples)
    }

    /// The e and p with differential = Σ e·dp/p, for places p over the generator.
    fn residues(self, differential: &Fraction, t: Var) -> Option<Vec<(Univariate, Fraction)>> {
        let (tower, line) = (self.tower, self.line());
        let r = tower.rationalized(&differential.over(tower.derivative(t)?)?);
        let r = if tower.imaginary_unit().is_some() { line.cancelled(&r) } else { r };
        (tower.generators_of(&r) == [t] && r.numerator().degree_in(t) < r.denominator().degree_in(t))
            .then_some(())?;
        let mut divisor = Vec::new();
        for (factor, order) in r.denominator_factors().into_iter().filter(|(factor, _)| factor.contains(t)) {
            let modulus = univariate::from_poly(&factor, t);
            let slope = Fraction::from(factor.derivative(t));
            let residue = (r.in_units_of(&Fraction::pole(&factor, 1))).over(&slope).filter(|_| order == 1)?;
            let residue = univariate::reduce_modulo(&residue, t, &modulus)?;
            for (place, _) in line.places(&modulus) {
                super::curves::add_to(
                    &mut divisor,
                    place.clone(),
                    line.remainder(&residue, &place).as_constant()?,
                );
            }
        }
        Some(divisor)
    }

    /// The n and B with dg = n·dB/B, where B is a rational function of one generator, and no power of another.
    fn as_logarithm(self, g: &Fraction) -> Option<(Fraction, Fraction)> {
        let slope = self.tower.derive(g);
        let (t, divisor) = self.generators.iter().find_map(|&t| Some((t, self.residues(&slope, t)?)))?;
        let first = &divisor.first()?.1;
        let ratios =
            divisor.iter().map(|(_, it)| it.over(first)?.as_number().cloned()).collect::<Option<Vec<_>>>()?;
        let unit = ratios.iter().fold(Rational::ZERO, |gcd, it| gcd.gcd(it));
        let base = divisor.iter().zip(ratios).try_fold(Fraction::one(), |base, ((place, _), ratio)| {
            Some(base * Fraction::join(place, &[t]).signed_power(ratio.over(&unit)?.to_i64()?)?)
        });
        Some((first.scaled(&unit), base?))
    }
}
