//! Logarithms. log(a·b) and log(a) + log(b) differ on some branches, so only positive rational factors are
//! split off here. `prepare` finds the other relations.

use super::{Built, Kind, Tower, Trouble, positive_ratio, rational_combination};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::notation::Formula;

impl Tower<'_> {
    fn log_variables(&self) -> impl Iterator<Item = (Var, &Fraction)> {
        (0..self.variables.len()).filter_map(|var| {
            if let Kind::Log { argument } = self.kind(var) { Some((var, argument)) } else { None }
        })
    }

    pub(super) fn log(&mut self, argument: &Fraction, spelt: &Formula) -> Built<Fraction> {
        if argument.is_zero() {
            return Err(Trouble::Undefined("the logarithm of zero".into()));
        }
        if let Some(known) =
            self.log_of_number(argument).or_else(|| self.log_of_constant_exponential(argument))
        {
            return Ok(known);
        }
        let proportional = self
            .log_variables()
            .filter(|(_, known)| !known.as_number().is_some_and(Rational::is_positive))
            .find_map(|(var, known)| {
                Some((
                    var,
                    positive_ratio(argument, known)
                        .or_else(|| self.are_equal(argument, known).then_some(Rational::ONE))?,
                ))
            });
        if let Some((var, ratio)) = proportional {
            return Ok(Fraction::variable(var) + self.log(&ratio.clone().into(), &ratio.into())?);
        }
        if !self.is_reading_integrand
            && let Some(value) = self.by_inverse_tangent(argument)
        {
            return Ok(value);
        }
        self.spelling.note_sum(argument);
        let (formula, kind) =
            (Formula::call("log", [spelt.clone()]), Kind::Log { argument: argument.clone() });
        if let Some(value) = self.replacement(&formula, &kind)? {
            return Ok(value);
        }
        let var = self.adjoin(kind, formula.clone(), formula, argument, |tower, _| tower.invert(argument))?;
        self.logarithms.push((var, argument.clone()));
        Ok(Fraction::variable(var))
    }

    /// log(1 + w) = log(1 − w) + 2·atanh(w) by definition, and atanh(i·z) = i·atan(z).
    fn by_inverse_tangent(&self, argument: &Fraction) -> Option<Fraction> {
        let w = argument - Fraction::one();
        let other = self
            .log_variables()
            .find(|(_, known)| self.are_equal(known, &(Fraction::one() - &w)))
            .map(|(var, _)| var);
        let half = |var: Var| {
            let Kind::Call { name, arguments, .. } = self.kind(var) else { return None };
            let square = ["atanh", "atan"]
                .into_iter()
                .zip([1, -1])
                .find(|(it, _)| *it == &**name && self.is_inverse(var))?
                .1;
            let unit = self.rationalized(&w.over(&arguments[0])?);
            (self.normal(unit.power(2)).as_integer() == Some(square)).then(|| unit * Fraction::variable(var))
        };
        Some(Fraction::variable(other?) + (0..self.len()).find_map(half)?.scaled(&2.into()))
    }

    /// In terms of the logarithms of other positive numbers, by their prime factors.
    fn log_of_number(&self, argument: &Fraction) -> Option<Fraction> {
        let positive = |value: &Fraction| {
            value.as_number().filter(|number| number.is_positive()).map(Rational::prime_powers)
        };
        let target = positive(argument)?;
        let known: Vec<_> =
            self.log_variables().filter_map(|(var, argument)| Some((var, positive(argument)?))).collect();
        let primes: Vec<&Rational> =
            known.iter().flat_map(|(_, powers)| powers).chain(&target).map(|(prime, _)| prime).collect();
        let vector = |powers: &[(Rational, i64)]| {
            let entry = |(prime, power): &(Rational, i64)| {
                Some((Monomial::variable(primes.iter().position(|other| *other == prime)?), (*power).into()))
            };
            Fraction::from(powers.iter().filter_map(entry).collect::<Poly>())
        };
        let multiples = rational_combination(
            &vector(&target),
            &known.iter().map(|(_, powers)| vector(powers)).collect::<Vec<_>>(),
        )?;
        Some(Fraction::sum(
            known
                .iter()
                .zip(multiples)
                .map(|((var, _), multiple)| Fraction::variable(*var).scaled(&multiple)),
        ))
    }

    /// log(exp(q)) = q for a rational q.
    fn log_of_constant_exponential(&self, argument: &Fraction) -> Option<Fraction> {
        self.exponents().find_map(|(var, exponent)| {
            let power = argument.top().degree_in(var);
            let is_power = *argument == Fraction::monomial(Monomial::ONE.with(var, power.into()));
            exponent
                .as_number()
                .filter(|_| is_power)
                .map(|exponent| (exponent * Rational::from(power)).into())
        })
    }
}
