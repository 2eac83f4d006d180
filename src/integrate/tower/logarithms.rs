//! Logarithms. log(a·b) and log(a) + log(b) differ on some branches, so at first only positive rational
//! factors are split off, and an answer holds on every branch. The hints can ask for full merging.

use super::{Built, Kind, Reading, Tower, Trouble, rational_combination};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::notation::{Formula, Names};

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
        let proportional =
            self.log_variables().filter(|(_, known)| known.as_number().is_none()).find_map(|(var, known)| {
                let ratio = argument.top().leading_coefficient().over(&known.top().leading_coefficient())?;
                (ratio.is_positive() && known.scaled(&ratio) == *argument).then_some((var, ratio))
            });
        if let Some((var, ratio)) = proportional {
            return Ok(Fraction::variable(var) + self.log(&ratio.clone().into(), &ratio.into())?);
        }
        if self.hints.reading == Reading::Merged
            && let Some(merged) = self.merged_log(argument)?
        {
            return Ok(merged);
        }
        self.spelling.note_sum(argument);
        let formula = Formula::call("log", [spelt.clone()]);
        let var = self.adjoin(
            Kind::Log { argument: argument.clone() },
            formula.clone(),
            formula,
            argument,
            |tower, _| tower.invert(argument),
        )?;
        self.logarithms.push((var, argument.clone()));
        Ok(Fraction::variable(var))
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

    /// Pairs (g, exp(g)) of the varying logarithms and exponentials, but for the given variable.
    fn exponential_pairs(&self, except: Var) -> Vec<(Fraction, Fraction)> {
        let logarithms = self
            .logarithms
            .iter()
            .map(|(var, argument)| (*var, (Fraction::variable(*var), argument.clone())));
        let exponentials =
            self.exponents().map(|(var, exponent)| (var, (exponent.clone(), Fraction::variable(var))));
        logarithms
            .chain(exponentials)
            .filter(|(var, _)| *var != except && self.is_generator(*var))
            .map(|(_, pair)| pair)
            .collect()
    }

    /// Multiples of the given g whose sum has the same derivative as log(argument).
    fn log_relation(&self, argument: &Fraction, pairs: &[(Fraction, Fraction)]) -> Option<Vec<Rational>> {
        rational_combination(
            &self.derive(argument).over(argument)?,
            &pairs.iter().map(|(g, _)| self.derive(g)).collect::<Vec<_>>(),
        )
    }

    /// Whether merging would remove a logarithm.
    pub fn has_dependent_logarithms(&self) -> bool {
        self.log_variables().any(|(var, argument)| {
            self.is_generator(var) && self.log_relation(argument, &self.exponential_pairs(var)).is_some()
        })
    }

    fn merged_log(&mut self, argument: &Fraction) -> Built<Option<Fraction>> {
        let pairs = self.exponential_pairs(self.variables.len());
        let Some(multiples) = self.log_relation(argument, &pairs).filter(|_| !self.is_constant(argument))
        else {
            return Ok(None);
        };
        let scale = multiples.iter().fold(Rational::ONE, |gcd, multiple| gcd.gcd(multiple)).denominator();
        let mut constant = self.rational_power(argument, &scale)?;
        for ((_, exponential), multiple) in pairs.iter().zip(&multiples) {
            constant = constant * self.rational_power(exponential, &-(multiple * &scale))?;
        }
        let constant = self.normal(constant);
        if !self.is_constant(&constant) || constant.as_number().is_some_and(Rational::is_negative) {
            return Ok(None);
        }
        let rest =
            self.log(&constant, &self.fraction(&constant))?.scaled(&scale.inverse().unwrap_or(Rational::ONE));
        Ok(Some(
            Fraction::sum(pairs.iter().zip(&multiples).map(|((g, _), multiple)| g.scaled(multiple))) + rest,
        ))
    }
}
