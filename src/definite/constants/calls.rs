//! Functions at constants, in the forms that are declared for them.

use super::Constants;
use crate::algebra::{Fraction, Rational, Ring, Var, combinatorics};
use crate::definite::domain::{against_zero, all_of};
use crate::definite::doubt::{Doubt, Found, unknown};
use crate::definite::facts::*;
use crate::integrate::Topic;
use crate::notation::{Constant, Formula, Relation};
use crate::numeric::{self, Meaning};

impl Constants<'_, '_> {
    pub fn call(&mut self, name: &str, arguments: &[Fraction]) -> Found<Fraction> {
        let facts = self.domain.facts;
        let of_number =
            |value: Option<Fraction>| value.ok_or(Doubt::Undefined("a factorial has no value".into()));
        match (name, arguments) {
            _ if !facts.functions.is_usual(name) => {}
            ("exp", [z]) => return self.exp(z),
            ("log", [z]) => return self.log(z),
            ("cos" | "sin", [z]) => return self.wave(name == "cos", z),
            ("sign", [z]) => return Ok(Fraction::integer((self.sign(z)? as i8).into())),
            ("floor", [z]) => return self.floor(z),
            (REAL_PART | IMAGINARY_PART, [z]) => {
                return Ok(self.split(z)?[usize::from(name != REAL_PART)].clone());
            }
            (FACTORIAL, [n]) => {
                return of_number(n.as_number().and_then(combinatorics::factorial).map(Fraction::from));
            }
            (POCHHAMMER, [x, k]) => {
                let product = k.as_number().and_then(|k| combinatorics::pochhammer(x, k));
                return of_number(product.map(|it| self.tower.normal(it)));
            }
            _ => {}
        }
        let spelt = Vec::from_iter(arguments.iter().map(|it| self.with_meanings(self.spelt(it))));
        if facts.is_complex_modulus(name, &spelt) {
            let [real, imaginary] = self.split(&arguments[0])?;
            return self.of(&self.written(&self.norm(&real, &imaginary)).sqrt());
        }
        if let Some(definition) = facts.functions.definition(name) {
            // The arguments are in normal form, so what is not spelt as a number is none.
            return self
                .of(&facts.functions.definition_at(name, &spelt).unwrap_or_else(|| definition.at(&spelt)));
        }
        let call = Formula::call(name, spelt.clone());
        let is_defined = facts.of(name).all(|it| it.topic != Topic::Cut);
        let is_complex_angle = facts.functions.is_inverse(name) && !self.domain.is_real(&call);
        let topic = if is_defined || is_complex_angle { Topic::Equal } else { Topic::Value };
        let other = match facts.first(&topic, name, &spelt) {
            Some(body) if topic == Topic::Value => self.if_decided(&body)?,
            Some(body) => resolved(&body, 0, &mut |test| self.decide(test))?,
            None => None,
        };
        if let Some(other) = other.filter(|it| *it != call) {
            return self.of(&other);
        }
        self.require_no_pole(name, &spelt)?;
        if let Some(angle) = self.as_known_angle(name, arguments)? {
            return Ok(angle);
        }
        if facts.functions.is_inverse(name) && !call.has_names() {
            let angle =
                numeric::combination(&[call.clone(), Formula::Constant(Constant::Pi)], facts.functions);
            if let Some(angle) = angle {
                return self.of(&angle);
            }
        }
        match facts.functions.arity(name) {
            Some(_) => {
                Ok(self.tower.element(&Formula::call(name, arguments.iter().map(|it| self.spelt(it))))?)
            }
            None => self.opaque(call),
        }
    }

    /// An arctangent or arcsine that undoes a function of one of the tower's angles, give or take right angles.
    fn as_known_angle(&mut self, name: &str, arguments: &[Fraction]) -> Found<Option<Fraction>> {
        let ("atan" | "asin", [argument]) = (name, arguments) else { return Ok(None) };
        let is_used = |(var, _): &(Var, &Fraction)| argument.contains_any([*var, var + 1]);
        for angle in Vec::from_iter(self.tower.angles().filter(is_used).map(|(_, it)| it.clone())) {
            let right = self.pi()?.scaled(&Rational::ratio(1, 2));
            for (times, quarters) in
                [1, -1, 2, -2].into_iter().flat_map(|times| (-2..=2).map(move |it| (times, it)))
            {
                let guess = angle.scaled(&times.into()) + right.scaled(&quarters.into());
                let (sine, cosine) = (self.wave(false, &guess)?, self.wave(true, &guess)?);
                let gap =
                    if name == "atan" { self.times(argument, &cosine) } else { argument.clone() } - sine;
                let is_within = |gap: Fraction| !self.domain.can_be(&self.formula(&gap), Relation::Less);
                if self.tower.normal(gap).is_zero()
                    && self.domain.is_real(&self.formula(&guess))
                    && is_within(&right - &guess)
                    && is_within(&right + &guess)
                {
                    return Ok(Some(guess));
                }
            }
        }
        Ok(None)
    }

    /// For a form that is only preferred, so that no case is split for it.
    pub(super) fn if_decided(&mut self, body: &Formula) -> Found<Option<Formula>> {
        let (domain, mut must_rebuild) = (self.domain, false);
        let other = domain.without_provisos(|| {
            let outcome = resolved(body, 0, &mut |test| self.decide(test));
            must_rebuild = outcome == Err(Doubt::Rebuild);
            outcome.ok().flatten()
        });
        if must_rebuild { Err(Doubt::Rebuild) } else { Ok(other) }
    }

    /// A test of a fact, on constants.
    pub fn decide(&mut self, test: &Formula) -> Found<bool> {
        if let Some((left, relation, right)) = test.as_comparison() {
            let gap = self.of(left)? - self.of(right)?;
            return if relation == Relation::Equal { self.is_zero(&gap) } else { self.holds(&gap, relation) };
        }
        let Formula::Call(name, arguments) = test else { return unknown(format!("{test} is no condition")) };
        let value = self.of(&arguments[0])?;
        match &**name {
            IS_WHOLE => Ok(value.as_number().is_some_and(Rational::is_integer)),
            IS_REAL => Ok(self.is_real(&value)),
            IS_NUMBER => Ok(!self.domain.has_parameters(&self.formula(&value))),
            IS_NEGATED => Ok(self.is_negated(&value)),
            _ => unknown(format!("{test} is no condition")),
        }
    }

    /// True of just one of a value and its negative.
    fn is_negated(&mut self, value: &Fraction) -> bool {
        let [real, imaginary] = self.parts(value).unwrap_or([value.clone(), Fraction::zero()]);
        let first = if real.is_zero() { imaginary } else { real };
        match self.is_real(&first).then(|| self.known_sign(&first)).flatten() {
            Some(sign) => sign.is_lt(),
            None => first.numerator().leading_coefficient().is_negative(),
        }
    }

    fn require_no_pole(&mut self, name: &str, arguments: &[Formula]) -> Found<()> {
        for obstacle in self.domain.facts.obstacles(name, arguments, &mut plainly).unwrap_or_default() {
            let Obstacle::Points(zero, range) = obstacle else { continue };
            let range = self.of(&range)?;
            if !self.is_real(&range) || !self.domain.can_be(&self.formula(&range), Relation::AtMost) {
                continue;
            }
            let both =
                [against_zero(&zero, Relation::Equal), against_zero(&self.formula(&range), Relation::AtMost)];
            let zero = self.of(&zero)?;
            if !self.tower.has_parameters(&zero) || self.domain.can_hold(&all_of(both)) {
                self.require_nonzero(&zero)?;
            }
        }
        Ok(())
    }

    fn floor(&mut self, value: &Fraction) -> Found<Fraction> {
        if let Some(number) = value.as_number() {
            return Ok(number.floor().into());
        }
        let estimate = self.domain.estimate(&self.formula(value));
        let nearest = Fraction::integer(estimate.round() as i64);
        let floor = if self.holds(&(value - &nearest), Relation::AtLeast)? {
            nearest
        } else {
            nearest - Fraction::one()
        };
        let rest = value - &floor;
        match self.holds(&rest, Relation::AtLeast)?
            && self.holds(&(rest - Fraction::one()), Relation::Less)?
        {
            true => Ok(floor),
            false => {
                unknown(format!("the floor of {} is not known", self.domain.shown(&self.written(value))))
            }
        }
    }
}
