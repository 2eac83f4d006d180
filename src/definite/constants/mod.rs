//! Exact constants, as elements of a tower in which i is the only variable that is known not to be real.

mod calls;
mod elementary;
mod multiples;
mod shorten;
mod spelling;

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

pub use shorten::shortened;

use super::domain::{Domain, against_zero, all_of};
use super::doubt::{Doubt, Found, unknown};
use crate::algebra::{Fraction, Rational, Ring, Var};
use crate::budget;
use crate::integrate::{Ground, Kind, Tower, Trouble};
use crate::notation::{Constant, Formula, Operation, Relation};
use crate::numeric::Zero;
use multiples::Multiples;

pub struct Constants<'t, 'a> {
    pub tower: &'t mut Tower<'a>,
    pub domain: &'t Domain<'a>,
    /// Names for what the tower cannot hold, each with its meaning.
    opaque: Vec<(Formula, Formula)>,
    known: FxHashMap<Formula, Fraction>,
    real: FxHashMap<Var, bool>,
    multiples: Multiples,
}

impl<'a> Domain<'a> {
    /// Runs a step with constants of its own, and again whenever they need finer units.
    pub fn with_constants<T>(&self, mut step: impl FnMut(&mut Constants<'_, 'a>) -> Found<T>) -> Found<T> {
        let work = |tower: &mut Tower<'a>| {
            let (opaque, known, real, multiples) = Default::default();
            match step(&mut Constants { tower, domain: self, opaque, known, real, multiples }) {
                Err(Doubt::Rebuild) => Err(Trouble::Rebuild),
                outcome => Ok(outcome),
            }
        };
        Tower::build(self.facts.functions, Ground::Variable(self.variable), Default::default(), work)?.1
    }

    pub fn simplified(&self, constant: &Formula) -> Found<Formula> {
        match constant {
            Formula::Number(_) | Formula::Name(_) => Ok(constant.clone()),
            _ => self.with_constants(|it| it.of(constant).map(|value| it.written(&value))),
        }
    }

    /// Shows that a constant in any form is not zero, or else makes that a proviso.
    pub fn require_nonzero(&self, constant: &Formula) -> Found<()> {
        self.with_constants(|it| it.of(constant).and_then(|value| it.require_nonzero(&value)))
    }

    /// The sign of a real constant in any form.
    pub fn sign_of(&self, constant: &Formula) -> Found<Ordering> {
        let ball = (!self.has_parameters(constant)).then(|| self.ball(constant)).flatten();
        match ball.filter(|it| it.is_positive() || it.is_negative()) {
            Some(ball) => Ok(if ball.is_positive() { Ordering::Greater } else { Ordering::Less }),
            None => self.with_constants(|it| it.of(constant).and_then(|value| it.sign(&value))),
        }
    }
}

impl Constants<'_, '_> {
    pub fn of(&mut self, constant: &Formula) -> Found<Fraction> {
        budget::spend(2);
        if let Formula::Number(number) = constant {
            return Ok(number.clone().into());
        }
        if let Some(known) = self.known.get(constant) {
            return Ok(known.clone());
        }
        let value = budget::recurse(|| self.new_value(constant))?;
        self.known.insert(constant.clone(), value.clone());
        Ok(value)
    }

    fn new_value(&mut self, constant: &Formula) -> Found<Fraction> {
        match constant {
            Formula::Sum(terms) => {
                Ok(Fraction::sum(terms.iter().map(|it| self.of(it)).collect::<Found<Vec<_>>>()?))
            }
            Formula::Product(factors) => factors
                .iter()
                .try_fold(Fraction::one(), |all, it| self.of(it).map(|it| self.times(&all, &it))),
            Formula::Power(parts) => {
                let (base, exponent) = (self.of(&parts.0)?, self.of(&parts.1)?);
                self.power(&base, &exponent)
            }
            Formula::Call(name, arguments) => {
                let arguments = arguments.iter().map(|it| self.of(it)).collect::<Found<Vec<_>>>()?;
                self.call(name, &arguments)
            }
            Formula::Operation(Operation::RootSum, _) => self.opaque(constant.clone()),
            _ => Ok(self.tower.element(constant)?),
        }
    }

    fn opaque(&mut self, meaning: Formula) -> Found<Fraction> {
        let position = self.opaque.iter().position(|(_, known)| *known == meaning).unwrap_or_else(|| {
            self.opaque.push((Formula::name(&format!("#opaque{}", self.opaque.len())), meaning));
            self.opaque.len() - 1
        });
        Ok(self.tower.element(&self.opaque[position].0)?)
    }

    pub fn times(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.tower.normal(a * b)
    }

    pub fn unit(&mut self) -> Found<Fraction> {
        self.of(&Formula::Constant(Constant::ImaginaryUnit))
    }

    pub fn pi(&mut self) -> Found<Fraction> {
        self.of(&Formula::Constant(Constant::Pi))
    }

    /// Roots of numbers leave the denominator. A root of a parameter stays, as its conjugate may be zero.
    pub fn inverse(&mut self, value: &Fraction) -> Found<Fraction> {
        self.require_nonzero(value)?;
        let (tower, inverse) = (&*self.tower, self.tower.invert(value)?);
        Ok(tower.with_none_below(&inverse, |var| {
            !tower.is_cosine(var) && !tower.has_parameters(&Fraction::variable(var))
        }))
    }

    pub fn over(&mut self, above: &Fraction, below: &Fraction) -> Found<Fraction> {
        self.inverse(below).map(|inverse| self.times(above, &inverse))
    }

    /// Whether it is shown to be zero.
    pub fn is_zero(&mut self, value: &Fraction) -> Found<bool> {
        if value.as_number().is_some() {
            return Ok(value.is_zero());
        }
        let formula = self.formula(value);
        for zero in self.domain.enclosed().iter().filter(|it| formula.mentions(&it.name)) {
            let vanishing = self.of(&zero.vanishing)?.numerator().core();
            if vanishing.as_constant().is_none() && value.numerator().divide(&vanishing).is_some() {
                return Ok(true);
            }
        }
        Ok(!self.domain.has_parameters(&formula) && self.domain.zero_at(&formula, &Vec::new()) == Zero::Yes)
    }

    /// Shows that it is not zero, or else makes that a proviso.
    pub fn require_nonzero(&mut self, value: &Fraction) -> Found<()> {
        if self.is_zero(value)? {
            return Err(Doubt::Undefined("division by zero".into()));
        }
        if value.as_number().is_some() {
            return Ok(());
        }
        for factor in self.vanishing_factors(value)? {
            let formula = self.formula(&factor);
            let is_nonzero = match self.domain.has_parameters(&formula) {
                false => self.domain.zero_at(&formula, &Vec::new()) == Zero::No,
                true if matches!(self.lone_kind(&factor), Some(Kind::Exp { .. })) => true,
                true => self.parts(&factor).is_some_and(|parts| match parts.map(|it| self.formula(&it)) {
                    [only, zero] if zero.is_zero() => !self.domain.can_be(&only, Relation::Equal),
                    both => !self.domain.can_hold(&all_of(both.map(|it| against_zero(&it, Relation::Equal)))),
                }),
            };
            if !is_nonzero {
                self.domain.provide(&self.written(&factor))?;
            }
        }
        Ok(())
    }

    /// One of them is zero wherever the value is. The tower's factors of a sine would hold its cosine.
    fn vanishing_factors(&mut self, value: &Fraction) -> Found<Vec<Fraction>> {
        if !self.has_angle(value) {
            return Ok(value.numerator().factor().irreducibles().map(Fraction::from).collect());
        }
        let formula = self.domain.facts.unfolded(&self.spelt(value));
        let base = |factor: &Formula| match factor {
            Formula::Power(parts) => (!parts.1.is_negated()).then(|| parts.0.clone()),
            _ => factor.as_number().is_none().then(|| factor.clone()),
        };
        formula.factors().iter().filter_map(base).map(|it| Ok(self.tower.element(&it)?)).collect()
    }

    /// The kind of a value that is one variable.
    fn lone_kind(&self, value: &Fraction) -> Option<Kind> {
        let var = value.variables().pop().filter(|&var| *value == Fraction::variable(var))?;
        Some(self.tower.kind(var).clone())
    }

    fn is_real_variable(&mut self, var: Var) -> bool {
        if let Some(&known) = self.real.get(&var) {
            return known;
        }
        let is_real = self.domain.is_real(&self.with_meanings(self.tower.formula(var).clone()));
        self.real.insert(var, is_real);
        is_real
    }

    /// The real and the imaginary part, if they can be told apart.
    pub fn parts(&mut self, value: &Fraction) -> Option<[Fraction; 2]> {
        let unit = self.tower.imaginary_unit().and_then(|it| it.variables().pop());
        value
            .variables()
            .into_iter()
            .all(|var| Some(var) == unit || self.is_real_variable(var))
            .then_some(())?;
        let Some(unit) = unit.filter(|&it| value.contains(it)) else {
            return Some([value.clone(), Fraction::zero()]);
        };
        let by_unit = self.tower.with_none_below(value, |var| var == unit).split(&[unit])?;
        Some([0, 1].map(|power| by_unit.coefficient(&crate::algebra::univariate::power_of_variable(power))))
    }

    pub fn split(&mut self, value: &Fraction) -> Found<[Fraction; 2]> {
        match self.parts(value) {
            Some([real, imaginary]) if self.is_zero(&imaginary)? => Ok([real, Fraction::zero()]),
            Some([real, imaginary]) if !imaginary.is_zero() && self.is_zero(&real)? => {
                Ok([Fraction::zero(), imaginary])
            }
            Some(parts) => Ok(parts),
            None => {
                unknown(format!("the real part of {} is not known", self.domain.shown(&self.written(value))))
            }
        }
    }

    pub fn is_real(&mut self, value: &Fraction) -> bool {
        self.parts(value).is_some_and(|[_, imaginary]| imaginary.is_zero())
    }

    /// For a real value, if it is the same for all values of the parameters.
    pub fn known_sign(&self, value: &Fraction) -> Option<Ordering> {
        match value.as_number() {
            Some(number) => Some(number.cmp(&Rational::ZERO)),
            None => self.domain.known_sign(&self.formula(value)),
        }
    }

    /// Factor by factor, so that a doubt names the simplest constant.
    pub fn sign(&mut self, value: &Fraction) -> Found<Ordering> {
        let [value, imaginary] = self.split(value)?;
        if !imaginary.is_zero() {
            return unknown("a constant that must have a sign is not real");
        }
        if self.is_zero(&value)? {
            return Ok(Ordering::Equal);
        }
        if let Some(sign) = self.known_sign(&value) {
            return Ok(sign);
        }
        let (number, factors) = value.factors();
        factors.into_iter().try_fold(number.cmp(&Rational::ZERO), |sign, (factor, power)| {
            let factor = Fraction::from(factor);
            let own = match power % 2 {
                0 => self.require_nonzero(&factor).map(|()| Ordering::Greater)?,
                _ => self.domain.sign(&self.written(&factor))?,
            };
            Ok((sign as i8 * own as i8).cmp(&0))
        })
    }

    /// Whether a real value stands in that relation to 0, for all values of the parameters or for none.
    pub fn holds(&mut self, value: &Fraction, relation: Relation) -> Found<bool> {
        if value.as_number().is_none() && self.is_real(value) {
            let formula = self.formula(value);
            for (other, answer) in [(relation, false), (relation.negated(), true)] {
                if !self.domain.can_be(&formula, other) {
                    return Ok(answer);
                }
            }
        }
        Ok(relation.accepts(self.sign(value)?))
    }
}
