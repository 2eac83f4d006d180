//! The orders of growth as t falls to 0: exp(Σ (growth + i·frequency)·unit), for units that rise to infinity.
//!
//! With L₁ = log(1/t) and L₂ = log(L₁), the scale of tᵃ·L₁ᵇ is exp(−a·L₁ + b·L₂), and 1/t is the unit of sin(1/t).

use std::cmp::Ordering;
use std::rc::Rc;

use crate::algebra::{Fraction, Ring};
use crate::definite::constants::Constants;
use crate::definite::doubt::{Doubt, Found, unknown};

#[derive(Clone, PartialEq)]
enum Unit {
    Log(u8),
    /// It does not oscillate, and is no `Log`.
    Scale(Rc<Scale>),
}

#[derive(Clone, PartialEq)]
struct Rate {
    unit: Unit,
    growth: Fraction,
    frequency: Fraction,
}

/// Each unit occurs once, with a rate that is not 0.
#[derive(Clone, Default)]
pub struct Scale(Vec<Rate>);

type SignOf<'a> = &'a mut dyn FnMut(&Fraction) -> Found<Ordering>;

impl PartialEq for Scale {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.0.iter().all(|rate| other.0.contains(rate))
    }
}

impl Unit {
    fn scale(&self) -> Scale {
        match self {
            Unit::Log(depth) => Scale::of_logarithms(&[(depth + 1, 1)]),
            Unit::Scale(scale) => (**scale).clone(),
        }
    }

    fn exceeds(&self, other: &Unit, sign: SignOf<'_>) -> Found<bool> {
        match (self, other) {
            (Unit::Log(own), Unit::Log(other)) => Ok(own < other),
            _ => match self.scale().over(&other.scale()).trend_by(sign)? {
                Ordering::Equal => unknown("two orders of growth cannot be told apart"),
                trend => Ok(trend.is_gt()),
            },
        }
    }
}

impl Scale {
    /// exp(Σ growth·L_depth).
    pub fn of_logarithms(rates: &[(u8, i64)]) -> Scale {
        let rate = |&(depth, growth): &(u8, i64)| Rate {
            unit: Unit::Log(depth),
            growth: Fraction::integer(growth),
            frequency: Fraction::zero(),
        };
        Scale(rates.iter().map(rate).collect())
    }

    pub fn power_of_t(exponent: i64) -> Scale {
        Scale::of_logarithms(&[(1, -exponent)])
    }

    /// exp((growth + i·frequency)·self), for a scale that rises to infinity and does not oscillate.
    pub fn exponential(&self, [growth, frequency]: [Fraction; 2]) -> Scale {
        let unit = match &self.0[..] {
            [Rate { unit: Unit::Log(depth @ 2..), growth, .. }] if growth.is_one() => Unit::Log(depth - 1),
            _ => Unit::Scale(Rc::new(self.clone())),
        };
        Scale::default().times(&Scale(vec![Rate { unit, growth, frequency }]))
    }

    /// The terms of the logarithm of a scale that does not oscillate.
    pub fn logarithm(&self) -> Vec<(Scale, Fraction)> {
        self.0.iter().map(|rate| (rate.unit.scale(), rate.growth.clone())).collect()
    }

    pub fn frequencies(&self) -> impl Iterator<Item = &Fraction> {
        self.0.iter().map(|rate| &rate.frequency).filter(|it| !it.is_zero())
    }

    pub fn oscillates(&self) -> bool {
        self.frequencies().next().is_some()
    }

    pub fn times(&self, other: &Scale) -> Scale {
        let mut rates = self.0.clone();
        for rate in &other.0 {
            match rates.iter_mut().find(|known| known.unit == rate.unit) {
                Some(known) => {
                    known.growth.absorb(rate.growth.clone());
                    known.frequency.absorb(rate.frequency.clone());
                }
                None => rates.push(rate.clone()),
            }
        }
        rates.retain(|rate| !(rate.growth.is_zero() && rate.frequency.is_zero()));
        Scale(rates)
    }

    fn map(&self, image: impl Fn(&Fraction, &Fraction) -> [Fraction; 2]) -> Scale {
        let rate = |rate: &Rate| {
            let [growth, frequency] = image(&rate.growth, &rate.frequency);
            (!growth.is_zero() || !frequency.is_zero()).then(|| Rate {
                unit: rate.unit.clone(),
                growth,
                frequency,
            })
        };
        Scale(self.0.iter().filter_map(rate).collect())
    }

    pub fn over(&self, other: &Scale) -> Scale {
        self.times(&other.map(|growth, frequency| [-growth, -frequency]))
    }

    pub fn conjugate(&self) -> Scale {
        self.map(|growth, frequency| [growth.clone(), -frequency])
    }

    /// The absolute value.
    pub fn size(&self) -> Scale {
        self.map(|growth, _| [growth.clone(), Fraction::zero()])
    }

    /// For an exponent with these real and imaginary parts.
    pub fn power(&self, [real, imaginary]: &[Fraction; 2], constants: &Constants<'_, '_>) -> Scale {
        self.map(|growth, frequency| {
            [growth * real - frequency * imaginary, growth * imaginary + frequency * real]
                .map(|it| constants.tower.normal(it))
        })
    }

    /// Whether its size tends to 0, is 1, or tends to infinity.
    pub fn trend(&self, constants: &mut Constants<'_, '_>) -> Found<Ordering> {
        self.trend_by(&mut |growth| constants.sign(growth))
    }

    /// The same, if that needs no proviso and no case.
    pub fn known_trend(&self, constants: &Constants<'_, '_>) -> Option<Ordering> {
        self.trend_by(&mut |growth| constants.known_sign(growth).ok_or(Doubt::Short)).ok()
    }

    fn trend_by(&self, sign: SignOf<'_>) -> Found<Ordering> {
        let mut rates = Vec::from_iter(self.0.iter().filter(|rate| !rate.growth.is_zero()));
        while !rates.is_empty() {
            let mut largest = 0;
            for next in 1..rates.len() {
                if rates[next].unit.exceeds(&rates[largest].unit, sign)? {
                    largest = next;
                }
            }
            if let trend @ (Ordering::Less | Ordering::Greater) = sign(&rates.swap_remove(largest).growth)? {
                return Ok(trend);
            }
        }
        Ok(Ordering::Equal)
    }
}
