//! Legendre's integrals F, E and Π, at one amplitude φ and parameter m.

use super::super::known;
use super::{Written, ratio, some_root, written};
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::integrate::extend::as_square;
use crate::integrate::tower::{Built, Line, Tower, Turn};
use crate::notation::{Constant, Formula};

/// How φ is written, given s = sin²(φ).
pub enum Form {
    /// An angle of the integrand, plus so many times π/4.
    Angle(Fraction, i64),
    Tangent,
    /// With the sine, if it is known.
    Sine(Option<Fraction>),
    HalfTangent(Fraction),
    /// The sine is no element of the field.
    RootOfSine,
}

impl Form {
    pub fn of(tower: &Tower<'_>, s: &Fraction) -> Form {
        let cosine_of_double = Fraction::one() - s - s;
        for (tangent, angle) in tower.angles().filter(|(var, _)| s.contains(*var)) {
            for times in [1, 2] {
                let Turn { cos, sin } = tower.multiple_turn(tangent, 2 * times);
                let phases = [(0, cos.clone()), (-2, -cos), (-1, sin.clone()), (1, -sin)];
                if let Some((phase, _)) = phases.into_iter().find(|(_, it)| *it == cosine_of_double) {
                    return Form::Angle(angle.scaled(&times.into()), phase);
                }
            }
        }
        let is_real_square = |value: &Fraction| {
            as_square(tower, value).is_some_and(|(scale, _)| !tower.looks_negative(&scale))
        };
        match s.over(&(Fraction::one() - s)) {
            Some(square) if is_real_square(&square) => Form::Tangent,
            _ if is_real_square(s) => Form::Sine(None),
            _ => Form::RootOfSine,
        }
    }

    pub fn cost(&self) -> u8 {
        match self {
            Form::Angle(..) => 0,
            Form::Tangent | Form::Sine(_) | Form::HalfTangent(_) => 1,
            Form::RootOfSine => 2,
        }
    }
}

/// A sum of the integrals, by their coefficients.
pub struct Kinds {
    pub first: Fraction,
    pub second: Fraction,
    /// Each with its n before it.
    pub third: Vec<(Fraction, Fraction)>,
    /// Those of inverse hyperbolic tangents, with their arguments.
    pub areas: Vec<(Fraction, Formula)>,
    pub algebraic: Fraction,
}

impl Default for Kinds {
    fn default() -> Self {
        Kinds {
            first: Fraction::zero(),
            second: Fraction::zero(),
            third: Vec::new(),
            areas: Vec::new(),
            algebraic: Fraction::zero(),
        }
    }
}

impl Kinds {
    /// ∫ s dF = (F − E)/m.
    pub fn add_of_s(&mut self, factor: &Fraction, m: &Fraction) -> Built<()> {
        let factor = known(factor.over(m))?;
        self.second.absorb(-&factor);
        self.first.absorb(factor);
        Ok(())
    }
}

pub struct Legendre {
    pub s: Fraction,
    pub m: Fraction,
    arguments: [Formula; 2],
    /// The declared derivative of F.
    pub first: Fraction,
}

impl Legendre {
    pub fn new(tower: &mut Tower<'_>, s: Fraction, m: Fraction, form: Form) -> Built<Legendre> {
        let one = Fraction::one();
        // The roots in the derivative get their spelling from whoever names them first.
        let name_root = |tower: &mut Tower<'_>, radicand: Fraction| {
            tower.element(&written(tower, &radicand).sqrt()).map(drop)
        };
        let amplitude = match form {
            Form::Angle(angle, phase) => {
                let shift = Formula::from(Rational::ratio(phase, 4)) * Formula::Constant(Constant::Pi);
                if phase == 0 { written(tower, &angle) } else { written(tower, &angle) + shift }
            }
            Form::Tangent => {
                let square = ratio(tower, &s, &(&one - &s))?;
                let tangent = some_root(tower, &square, 2)?;
                name_root(tower, &one + square)?;
                Formula::call("atan", [written(tower, &tangent)])
            }
            Form::HalfTangent(tangent) => {
                Formula::integer(2) * Formula::call("atan", [written(tower, &tangent)])
            }
            Form::Sine(Some(sine)) => {
                name_root(tower, &one - &s)?;
                Formula::call("asin", [written(tower, &sine)])
            }
            Form::Sine(None) | Form::RootOfSine => {
                let sine = some_root(tower, &s, 2)?;
                name_root(tower, &one - &s)?;
                Formula::call("asin", [written(tower, &sine)])
            }
        };
        name_root(tower, one - &m * &s)?;
        let arguments = [amplitude, written(tower, &m)];
        let call = tower.element(&Formula::call("elliptic_f", arguments.clone()))?;
        Ok(Legendre { first: Line { tower }.in_lowest_terms(&tower.derive(&call)), s, m, arguments })
    }

    /// For integrals of multiples of `differential`, which is dF times a factor that is constant on each interval.
    pub fn written(&self, tower: &mut Tower<'_>, differential: &Fraction, kinds: Kinds) -> Built<Written> {
        let factor = ratio(tower, differential, &self.first)?;
        let call = |name: &str, n: Option<&Fraction>| {
            Formula::call(name, n.map(|n| written(tower, n)).into_iter().chain(self.arguments.clone()))
        };
        let calls = [(kinds.first, call("elliptic_f", None)), (kinds.second, call("elliptic_e_inc", None))]
            .into_iter();
        let calls = calls.chain(kinds.third.iter().map(|(n, it)| (it.clone(), call("elliptic_pi", Some(n)))));
        let calls = calls
            .chain(kinds.areas.into_iter().map(|(it, argument)| (it, Formula::call("atanh", [argument]))));
        let calls = Vec::from_iter(
            calls.map(|(it, call)| (tower.rationalized(&it), call)).filter(|(it, _)| !it.is_zero()),
        );
        let sum = match &calls[..] {
            [] => Formula::integer(0),
            [(only, call)] => written(tower, &(only * &factor)) * call.clone(),
            _ => {
                let unit = Fraction::common_unit(calls.iter().map(|(it, _)| it));
                let content = calls.iter().fold(Rational::ZERO, |gcd, (it, _)| gcd.gcd(&it.top().content()));
                let unit = unit.scaled(&content);
                let terms =
                    calls.iter().map(|(it, call)| written(tower, &it.in_units_of(&unit)) * call.clone());
                written(tower, &(&factor * &unit)) * Formula::sum(terms)
            }
        };
        let algebraic = tower.with_none_below(&(factor * kinds.algebraic), |var| tower.is_radical(var));
        // A pole with a root in it would spread over the whole rational part.
        Ok(match algebraic.has_variable(|var| tower.is_algebraic_constant(var)) {
            true => (Fraction::zero(), vec![written(tower, &algebraic), sum]),
            false => (algebraic, vec![sum]),
        })
    }
}
