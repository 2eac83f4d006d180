//! The series of a declared function: Taylor's where it is analytic, and else the one that is declared.

use std::cmp::Ordering;

use super::expand::Expander;
use super::series::{Axis, Parted, Series};
use crate::algebra::{Fraction, Rational};
use crate::definite::domain::is_test_of_reality;
use crate::definite::doubt::{Doubt, Found, unknown};
use crate::definite::facts::{Obstacle, resolved};
use crate::integrate::{Ground, Topic, simplified};
use crate::notation::{Formula, Name, Relation};

/// Declarations that lead to each other end here.
const DEEPEST: usize = 24;

struct Call<'a> {
    name: &'a str,
    arguments: Vec<Formula>,
    varying: usize,
}

impl Call<'_> {
    fn at(&self, argument: Formula) -> Vec<Formula> {
        let mut arguments = self.arguments.clone();
        arguments[self.varying] = argument;
        arguments
    }
}

/// Where the limit of an argument lies.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Clear,
    /// On a cut, along which the argument moves.
    Along,
    Singular,
}

impl Expander<'_, '_, '_> {
    pub(super) fn call(&mut self, name: &str, arguments: &[Formula]) -> Found<Series> {
        let facts = self.constants.domain.facts;
        if let Some(definition) = facts.definition(name, arguments) {
            return self.series(&definition);
        }
        let varying = facts.functions.varying(name, arguments.len());
        let (mut call, mut is_real) = (Call { name, arguments: arguments.to_vec(), varying }, true);
        for (_, order) in call.arguments.iter_mut().enumerate().filter(|(at, _)| *at != varying) {
            if self.varies(order) {
                return unknown(format!("only one argument of `{name}` may vary"));
            }
            let value = self.constants.of(order)?;
            is_real &= self.constants.is_real(&value);
            *order = self.constants.written(&value);
        }
        let argument = self.series(&arguments[varying])?;
        let Some(series) = self.by_limit(&call, &argument)? else {
            let call = Formula::call(name, arguments.to_vec());
            return unknown(format!("no expansion is declared that gives the limit of {call}"));
        };
        let is_real = is_real && argument.axis == Axis::Real && self.stays_clear(&call)?;
        Ok(if is_real { series.on(Axis::Real) } else { series })
    }

    fn by_limit(&mut self, call: &Call<'_>, argument: &Series) -> Found<Option<Series>> {
        let Parted { lasting, constant: limit, fading } = argument.parted(self.constants)?;
        if !lasting.is_empty() {
            if argument.leading(self.constants)?.scale.trend(self.constants)?.is_le() {
                return Ok(None);
            }
            return self.declared(call, &[Topic::NearInfinity, Topic::Equal], None);
        }
        if !fading.has_fading_errors(self.constants) {
            return Err(Doubt::Short);
        }
        for fact in self.constants.domain.facts.of(call.name) {
            if let Topic::NearNumber(point) = &fact.topic
                && self.constants.is_zero(&(&limit - Fraction::from(point.clone())))?
                && let Some(series) = self.declared(call, std::slice::from_ref(&fact.topic), None)?
            {
                return Ok(Some(series));
            }
        }
        let point = self.constants.written(&limit);
        let place = self.place(call)?;
        if place > Place::Clear
            && let series @ Some(_) = self.declared(call, &[Topic::NearCut, Topic::Equal], Some(&point))?
        {
            return Ok(series);
        }
        match (place < Place::Singular).then(|| self.taylor(call, &point, fading)).transpose() {
            // A declared derivative may be 0/0 at the point.
            Err(Doubt::Undefined(_)) => self.declared(call, &[Topic::Equal], None),
            series => series,
        }
    }

    /// By the first of the facts that says something.
    fn declared(
        &mut self,
        call: &Call<'_>,
        topics: &[Topic],
        point: Option<&Formula>,
    ) -> Found<Option<Series>> {
        if self.depth >= DEEPEST {
            return Ok(None);
        }
        for topic in topics {
            let point = point.filter(|_| *topic == Topic::NearCut);
            let arguments = Vec::from_iter(call.arguments.iter().chain(point).cloned());
            let Some(body) = self.constants.domain.facts.first(topic, call.name, &arguments) else {
                continue;
            };
            if let Some(formula) = resolved(&body, self.terms, &mut |test| self.decide(test))? {
                self.depth += 1;
                let series = self.series(&formula);
                self.depth -= 1;
                return series.map(Some);
            }
        }
        Ok(None)
    }

    /// A test of a fact, close to the point.
    fn decide(&mut self, test: &Formula) -> Found<bool> {
        match test.as_comparison() {
            _ if !self.varies(test) => self.constants.decide(test),
            Some((left, relation, right)) => {
                let gap = self.series(&(left.clone() - right.clone()))?;
                if relation == Relation::Equal {
                    Ok(gap.is_zero())
                } else {
                    Ok(relation.accepts(gap.sign(self.constants)?))
                }
            }
            None if let Some(only) = test.children().next().filter(|_| is_test_of_reality(test)) => {
                Ok(self.series(only)?.axis == Axis::Real)
            }
            None => Ok(false),
        }
    }

    fn obstacles(&mut self, call: &Call<'_>) -> Found<Vec<Obstacle>> {
        self.constants.domain.facts.obstacles(call.name, &call.arguments, &mut |test| self.decide(test))
    }

    /// The limit of a function that is analytic at the point of the argument.
    fn limit_of(&mut self, formula: &Formula) -> Found<(Fraction, Axis)> {
        let series = self.series(formula)?;
        match series.parted(self.constants)? {
            Parted { lasting, constant, fading }
                if lasting.is_empty() && fading.has_fading_errors(self.constants) =>
            {
                Ok((constant, series.axis))
            }
            _ => Err(Doubt::Short),
        }
    }

    fn place(&mut self, call: &Call<'_>) -> Found<Place> {
        let mut worst = Place::Clear;
        for obstacle in self.obstacles(call)? {
            let place = match obstacle {
                Obstacle::Ray(ray) => {
                    let (limit, axis) = self.limit_of(&ray)?;
                    let [real, imaginary] = self.constants.split(&limit)?;
                    if self.constants.known_sign(&real) == Some(Ordering::Greater)
                        || self.constants.sign(&imaginary)?.is_ne()
                    {
                        continue;
                    }
                    match self.constants.sign(&real)? {
                        Ordering::Greater => Place::Clear,
                        Ordering::Less if axis == Axis::Real => Place::Along,
                        _ => Place::Singular,
                    }
                }
                Obstacle::Points(zero, range) => {
                    let (range, _) = self.limit_of(&range)?;
                    let is_beyond = self.constants.is_real(&range)
                        && self.constants.known_sign(&range) == Some(Ordering::Greater);
                    let (zero, _) = self.limit_of(&zero)?;
                    match (!is_beyond).then(|| self.constants.require_nonzero(&zero)).transpose() {
                        Err(Doubt::Undefined(_)) => Place::Singular,
                        outcome => outcome.map(|_| Place::Clear)?,
                    }
                }
            };
            worst = if place > worst { place } else { worst };
        }
        Ok(worst)
    }

    /// Whether a real argument is shown to give a real value, close to the point.
    fn stays_clear(&mut self, call: &Call<'_>) -> Found<bool> {
        for obstacle in self.obstacles(call)? {
            let Obstacle::Ray(ray) = obstacle else { continue };
            let (series, domain) = (self.series(&ray)?, self.constants.domain);
            let is_positive = |constants: &mut _| match series.sign(constants) {
                Err(Doubt::Rebuild) => Some(Err(Doubt::Rebuild)),
                sign => (sign == Ok(Ordering::Greater)).then_some(Ok(())),
            };
            if domain.tentatively(|| is_positive(self.constants)).transpose()?.is_none() {
                return Ok(false);
            }
        }
        let domain = self.constants.domain;
        let is_shown =
            |test: &Formula| domain.tentatively(|| self.decide(test).ok().filter(|it| *it)).is_some();
        Ok(domain.facts.is_real(call.name, &call.arguments, is_shown))
    }

    fn taylor(&mut self, call: &Call<'_>, point: &Formula, distance: Series) -> Found<Series> {
        let z = Name::from("#z");
        let mut derivative = Formula::call(call.name, call.at(Formula::Name(z.clone())));
        let (mut coefficients, mut weight) = (Vec::new(), Rational::ONE);
        for k in 0..self.terms as i64 {
            if k > 0 {
                derivative = simplified(
                    &derivative,
                    true,
                    Ground::Variable(&z),
                    self.constants.domain.facts.functions,
                )?;
                weight = weight * Rational::ratio(1, k);
            }
            coefficients.push(self.constants.of(&derivative.with(&z, point))?.scaled(&weight));
        }
        Ok(distance.into_power_series(coefficients, self.constants))
    }
}
