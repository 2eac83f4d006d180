//! Cutting an interval into pieces on which a formula is analytic.
//!
//! The functions of the formula are taken from the inside out. So when one is asked where its argument meets its cut,
//! that argument is analytic on the piece, and every radicand in it has one sign. A point too many does no harm.

mod isolate;
mod parts;
mod zeros;

use std::rc::Rc;

use super::domain::{Domain, is_test_of_reality};
use super::doubt::{Found, unknown};
use super::facts::{Facts, Obstacle, plainly};
use super::interval::Interval;
use super::roots::Logarithms;
use crate::algebra::Rational;
use crate::budget::{self, Limit};
use crate::notation::{Formula, Relation};

/// An interval, and a formula that is analytic on it, with its signs and floors replaced by their values.
pub type Piece = (Interval, Formula);

/// For formulas that are analytic on the interval.
#[derive(Clone, Copy)]
pub struct Within<'i, 'a> {
    pub interval: &'i Interval,
    pub domain: &'i Domain<'a>,
}

/// From left to right.
pub fn pieces(formula: &Formula, interval: &Interval, domain: &Domain<'_>) -> Found<Vec<Piece>> {
    let critical = |formula: &Formula| Rc::new(critical_parts(formula, domain.variable, domain.facts));
    let (mut done, mut pending) =
        (Vec::new(), vec![(interval.clone(), formula.clone(), critical(formula), Vec::new())]);
    while let Some((interval, formula, parts, mut settled)) = pending.pop() {
        budget::require(Limit::Items, done.len() + pending.len());
        let Some(part) = parts.iter().find(|it| !settled.contains(*it)) else {
            done.push((interval, formula));
            continue;
        };
        let points = Within { interval: &interval, domain }.breaks(part)?;
        settled.push(part.clone());
        for piece in interval.cut(points, domain)?.into_iter().rev() {
            pending.push(if domain.facts.is_step(part) {
                let value = domain.simplified(&part.with(domain.variable, &piece.inner()))?;
                let formula = with_value_of_step(&formula, part, &value, domain);
                let settled = settled[..settled.len() - 1].to_vec();
                (piece, formula.clone(), critical(&formula), settled)
            } else {
                (piece, formula.clone(), parts.clone(), settled.clone())
            });
        }
    }
    Ok(done)
}

/// A step that is not in sight lies in the definition of some call, which is unfolded for it.
fn with_value_of_step(formula: &Formula, step: &Formula, value: &Formula, domain: &Domain<'_>) -> Formula {
    let (facts, variable) = (domain.facts, domain.variable);
    let holds_step = |part: &Formula| critical_parts(part, variable, facts).contains(step);
    let shown = match formula.any(&|part| part == step) {
        true => formula.clone(),
        false => facts.unfolded_where(formula, &|call| holds_step(call) && !call.children().any(holds_step)),
    };
    facts.with_steps_shown(&shown.replace(&|part| (part == step).then(|| value.clone())), variable)
}

/// The parts that may fail to be analytic where their own parts are, each after those within it.
pub fn critical_parts(formula: &Formula, variable: &str, facts: Facts<'_>) -> Vec<Formula> {
    fn collect(formula: &Formula, variable: &str, facts: Facts<'_>, found: &mut Vec<Formula>) {
        if !formula.mentions(variable) || found.contains(formula) {
            return;
        }
        let mut within = |part: &Formula| budget::recurse(|| collect(part, variable, facts, found));
        let is_critical = match formula {
            Formula::Operation(..) => {
                Logarithms::of(formula, variable).iter().for_each(|it| within(&it.w));
                true
            }
            Formula::Call(name, arguments)
                if !facts.waits(name, arguments, variable)
                    && let Some(definition) = facts.definition(name, arguments) =>
            {
                budget::spend(definition.size());
                arguments.iter().chain([&definition]).for_each(within);
                false
            }
            _ => {
                formula.children().for_each(within);
                match formula {
                    Formula::Power(parts) => {
                        parts.0.mentions(variable)
                            && !parts.1.as_number().is_some_and(|it| it.is_integer() && it.is_positive())
                    }
                    _ => matches!(formula, Formula::Call(..)),
                }
            }
        };
        found.extend(is_critical.then(|| formula.clone()));
    }
    let mut found = Vec::new();
    collect(formula, variable, facts, &mut found);
    found
}

impl Within<'_, '_> {
    fn varies(self, formula: &Formula) -> bool {
        formula.mentions(self.domain.variable)
    }

    fn breaks(self, part: &Formula) -> Found<Vec<Formula>> {
        match part {
            Formula::Power(parts) if parts.1.as_number().is_some_and(Rational::is_integer) => {
                self.zeros(&parts.0)
            }
            Formula::Power(parts) => self.meetings_with_ray(&parts.0),
            Formula::Call(name, only) if self.domain.facts.is_step(part) => match self.real(&only[0])? {
                argument if self.is_zero(&argument) => Ok(Vec::new()),
                argument if &**name == "sign" => self.real_zeros(&argument),
                argument => self.levels(&argument),
            },
            Formula::Call(name, arguments) => {
                let points = self.obstacles(name, arguments)?.into_iter().map(|obstacle| match obstacle {
                    Obstacle::Ray(ray) => self.meetings_with_ray(&ray),
                    Obstacle::Points(_, range) if self.never(&self.real(&range)?, Relation::AtMost) => {
                        Ok(Vec::new())
                    }
                    Obstacle::Points(zero, range) => {
                        self.zeros(&zero).map(|it| self.unless_positive(it, &range))
                    }
                });
                Ok(points.collect::<Found<Vec<_>>>()?.concat())
            }
            _ => {
                let Logarithms { w, root, polynomial, .. } = Logarithms::of(part, self.domain.variable)?;
                self.zeros(&polynomial.with(&root, &self.real(&w)?))
            }
        }
    }

    fn obstacles(self, name: &str, arguments: &[Formula]) -> Found<Vec<Obstacle>> {
        let varying = self.domain.facts.functions.varying(name, arguments.len());
        if arguments.iter().enumerate().any(|(at, it)| at != varying && self.varies(it)) {
            return unknown(format!("only one argument of `{name}` may vary"));
        }
        let mut judge = |test: &Formula| match test.children().next().filter(|_| is_test_of_reality(test)) {
            Some(value) => Ok(self.real(value).is_ok()),
            None => plainly(test),
        };
        self.domain.facts.obstacles(name, arguments, &mut judge)
    }

    /// Where a value comes to, leaves or crosses the numbers that are real and at most 0.
    fn meetings_with_ray(self, value: &Formula) -> Found<Vec<Formula>> {
        let [real, imaginary] = self.parts(value)?;
        if self.is_zero(&imaginary) {
            return self.real_zeros(&real);
        }
        if self.is_seen_positive(&real) {
            return Ok(Vec::new());
        }
        match self
            .domain
            .tentatively(|| self.real_zeros(&imaginary).ok().filter(|_| !self.domain.has_parameters(value)))
        {
            Some(points) => Ok(self.unless_positive(points, &real)),
            None if self.never_both(&real, &imaginary, Relation::AtMost) => Ok(Vec::new()),
            None => self.real_zeros(&imaginary).map(|it| self.unless_positive(it, &real)),
        }
    }

    fn unless_positive(self, mut points: Vec<Formula>, value: &Formula) -> Vec<Formula> {
        points.retain(|point| !self.number_at(value, point).is_some_and(|it| it.real_part().is_positive()));
        points
    }

    pub fn is_always_positive(self, formula: &Formula) -> bool {
        self.is_real(formula) && self.never(formula, Relation::AtMost)
    }

    /// Whether the formula is real on all of the interval, as far as that is shown.
    pub fn is_real(self, formula: &Formula) -> bool {
        self.domain.without_provisos(|| self.real(formula).ok()).is_some()
    }
}
