//! Sines and cosines, as rational functions of the tangent and cosine of a unit angle.

use super::{Built, Decomposition, Kind, Tower};
use crate::algebra::{Fraction, Rational, Ring, Scalar, Var};
use crate::notation::{Constant, Formula, Names};

/// A larger multiple of a unit angle becomes a unit of its own, to keep degrees low.
const LARGEST_MULTIPLE: i64 = 64;

/// The cosine and sine of an angle.
#[derive(Clone)]
pub struct Turn {
    pub cos: Fraction,
    pub sin: Fraction,
}

impl Turn {
    pub fn none() -> Turn {
        Turn { cos: Fraction::one(), sin: Fraction::zero() }
    }
}

impl Tower<'_> {
    /// Each tangent variable with its angle.
    pub fn angles(&self) -> impl Iterator<Item = (Var, &Fraction)> {
        (0..self.variables.len()).filter_map(|var| {
            if let Kind::Tangent { angle, .. } = self.kind(var) { Some((var, angle)) } else { None }
        })
    }

    pub fn is_cosine(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Cosine)
    }

    /// Whether the element is a polynomial in the ground and in exponentials, and of degree 1 at most in the
    /// sine and cosine of each angle. Its derivatives are of the same kind, so cos² never arises.
    pub(super) fn is_linear_in_waves(&self, element: &Fraction) -> bool {
        let top = element.top();
        let is_plain = |value: &Fraction| {
            value.variables().into_iter().all(|var| matches!(self.kind(var), Kind::Symbol | Kind::RootOfPi))
        };
        let is_linear = |tangent: Var| {
            top.monomials().all(|monomial| {
                matches!([tangent, tangent + 1].map(|var| monomial.exponent(var)), [0, 0] | [0 | 1, 1])
            })
        };
        let fits = |var: Var| match self.kind(var) {
            Kind::Symbol => top.lowest_powers().exponent(var) >= 0 || !self.is_generator(var),
            Kind::Exp { exponent, .. } => is_plain(exponent),
            Kind::Tangent { angle, .. } => self.is_generator(var) && is_plain(angle) && is_linear(var),
            Kind::Cosine => self.is_generator(var) && is_linear(var - 1),
            _ => !self.is_generator(var),
        };
        element.poles().all(|(factor, _)| !self.has_generator(factor))
            && self.closure(element).into_iter().chain(element.variables()).all(fits)
    }

    pub fn add_turns(&self, a: &Turn, b: &Turn) -> Turn {
        Turn {
            cos: self.normal(&a.cos * &b.cos - &a.sin * &b.sin),
            sin: self.normal(&a.sin * &b.cos + &a.cos * &b.sin),
        }
    }

    fn repeated(&self, turn: &Turn, times: i64) -> Turn {
        match times {
            0 => Turn::none(),
            1 => turn.clone(),
            ..0 => self.repeated(&Turn { cos: turn.cos.clone(), sin: -&turn.sin }, -times),
            _ => {
                let half = self.repeated(turn, times / 2);
                let even = self.add_turns(&half, &half);
                if times % 2 == 1 { self.add_turns(&even, turn) } else { even }
            }
        }
    }

    /// A multiple of the angle of a tangent variable.
    pub fn multiple_turn(&self, tangent: Var, times: i64) -> Turn {
        let cos = Fraction::variable(tangent + 1);
        self.repeated(&Turn { sin: Fraction::variable(tangent) * &cos, cos }, times)
    }

    pub(super) fn turn(&mut self, angle: &Fraction, spelt: &Formula) -> Built<Turn> {
        if let Some(turn) = self.fraction_of_pi(angle)? {
            return Ok(turn);
        }
        if self.is_constant(angle) && self.looks_negative(angle) {
            let Turn { cos, sin } = self.turn(&-angle, &self.fraction(&-angle))?;
            return Ok(Turn { cos, sin: -sin });
        }
        let Some((multiples, rest)) = self.as_multiples(angle) else { return self.new_angle(angle, spelt) };
        let mut sum = if rest.is_zero() { Turn::none() } else { self.turn(&rest, &self.fraction(&rest))? };
        for (var, multiple) in multiples {
            let is_tangent = matches!(self.kind(var), Kind::Tangent { .. });
            let turn = match (multiple.to_i64(), is_tangent) {
                (Some(times), true) => self.multiple_turn(var, times),
                (None, true) => return self.refine(var, &multiple.denominator()),
                (Some(times), false) if let Some(turn) = self.declared_turn(var)? => {
                    self.repeated(&turn, times)
                }
                _ => return self.new_angle(angle, spelt),
            };
            sum = self.add_turns(&sum, &turn);
        }
        Ok(sum)
    }

    fn as_multiples(&self, angle: &Fraction) -> Option<Decomposition> {
        let merges = self.hints.reading.merges();
        let inverses = (0..self.len())
            .filter(|&var| (merges || !self.is_reading_integrand) && self.is_inverse_of(var, "cos"));
        let mut units = Vec::from_iter(self.angles().map(|(var, angle)| (var, angle.clone())));
        // Unless functions are merged, an angle that the integrand has a tangent of keeps that.
        let position = if merges { 0 } else { units.len() };
        units.splice(position..position, inverses.map(|var| (var, Fraction::variable(var))));
        let is_small = |(multiples, _): &Decomposition| {
            multiples.iter().all(|(_, multiple)| {
                multiple.numerator().abs().max(multiple.denominator()) <= LARGEST_MULTIPLE.into()
            })
        };
        let over_all = self.decompose(angle, &units)?;
        let small = Some(over_all.clone())
            .filter(is_small)
            .or_else(|| units.chunks(1).rev().find_map(|unit| self.decompose(angle, unit).filter(is_small)));
        small.or((!self.is_reading_integrand).then_some(over_all))
    }

    /// Multiples of π/12 have values in square roots.
    fn fraction_of_pi(&mut self, angle: &Fraction) -> Built<Option<Turn>> {
        if angle.variables().iter().any(|&var| !matches!(self.kind(var), Kind::RootOfPi))
            || angle.as_number().is_some()
        {
            return Ok(None);
        }
        let ratio = angle
            .over(&self.element(&Formula::Constant(Constant::Pi))?)
            .and_then(|ratio| ratio.as_number().cloned());
        let twelfths =
            ratio.as_ref().and_then(|ratio| (ratio * Rational::from(12)).modulo(&24.into())?.to_i64());
        let Some(twelfths) = twelfths else { return Ok(None) };
        let half = Rational::ratio(1, 2);
        // k/12 = k/3 − k/4, and a multiple of either that is a multiple of π/2 needs no root.
        let mut exact = |times: i64, cos_squared: i64| -> Built<Turn> {
            let per_half_turn = 2 + cos_squared;
            if (2 * times) % per_half_turn == 0 {
                return Ok(self.repeated(
                    &Turn { cos: Fraction::zero(), sin: Fraction::one() },
                    2 * times / per_half_turn,
                ));
            }
            let (cos, sin) = (
                self.root(&Fraction::integer(cos_squared), 2)?,
                self.root(&Fraction::integer(4 - cos_squared), 2)?,
            );
            Ok(self.repeated(&Turn { cos: cos.scaled(&half), sin: sin.scaled(&half) }, times))
        };
        let (thirds, quarters) = (exact(twelfths, 1)?, exact(-twelfths, 2)?);
        Ok(Some(self.add_turns(&thirds, &quarters)))
    }

    fn new_angle(&mut self, angle: &Fraction, spelt: &Formula) -> Built<Turn> {
        let key = Formula::call("tan", [spelt.clone()]);
        let parts = self.division(&key);
        let unit = Rational::ratio(1, parts);
        let (angle, spelt) = (angle.scaled(&unit), Formula::from(unit) * spelt.clone());
        let kind = Kind::Tangent {
            angle: angle.clone(),
            spelt: spelt.clone(),
            halved: self.hints.halved.contains(&key),
        };
        let tangent =
            self.adjoin(kind, Formula::call("tan", [spelt.clone()]), key.clone(), &angle, |_, itself| {
                Ok(itself.power(2) + Fraction::one())
            })?;
        self.adjoin(Kind::Cosine, Formula::call("cos", [spelt]), key, &angle, |_, itself| {
            Ok(-(itself * Fraction::variable(tangent)))
        })?;
        Ok(self.multiple_turn(tangent, parts))
    }

    pub(super) fn halve<T>(&mut self, tangent: Var) -> Built<T> {
        self.hints.halved.push(self.variables[tangent].key.clone());
        self.refine(tangent, &2.into())
    }
}
