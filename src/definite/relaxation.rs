//! A condition on real functions as one on polynomials, which holds wherever the first does.
//!
//! Each function becomes a new name, of which only the declared range is known.

use rustc_hash::FxHashMap;

use super::facts::Facts;
use crate::algebra::Rational;
use crate::budget;
use crate::integrate::Topic;
use crate::logic::reals::{self, Solution};
use crate::notation::{Constant, Formula, Operation, Relation};
use crate::numeric::{self, Ball, Enclosure};

const HIGHEST_INDEX: i64 = 6;

struct Relaxation<'a> {
    facts: Facts<'a>,
    names: FxHashMap<Formula, Formula>,
    known: Vec<Formula>,
}

/// Every part of the condition must be real wherever it is meant.
pub fn solve(condition: &Formula, facts: Facts<'_>) -> Solution {
    let mut relaxation = Relaxation { facts, names: FxHashMap::default(), known: Vec::new() };
    let relaxed = relaxation.relaxed(&facts.unfolded(condition));
    reals::solve(&Formula::operation(Operation::And, relaxation.known.into_iter().chain([relaxed])))
}

impl Relaxation<'_> {
    fn relaxed(&mut self, formula: &Formula) -> Formula {
        let mut children =
            || budget::with_stack(|| Vec::from_iter(formula.children().map(|it| self.relaxed(it))));
        match formula {
            Formula::Number(_) | Formula::Name(_) | Formula::Constant(Constant::True | Constant::False) => {
                formula.clone()
            }
            Formula::Sum(_) => Formula::sum(children()),
            Formula::Product(_) => Formula::product(children()),
            Formula::Power(parts)
                if let Some(times @ 1..) = parts.1.as_number().and_then(Rational::to_i64) =>
            {
                Formula::raw_power(self.relaxed(&parts.0), Formula::integer(times))
            }
            Formula::Operation(Operation::If, _) if let [test, then, otherwise] = &children()[..] => {
                let negation = Formula::operation(Operation::Not, [test.clone()]);
                let cases = [[test.clone(), then.clone()], [negation, otherwise.clone()]];
                Formula::operation(Operation::And, cases.map(|it| Formula::operation(Operation::Implies, it)))
            }
            Formula::Operation(operation, _) if formula.is_condition() => {
                Formula::operation(*operation, children())
            }
            _ => self.named(formula),
        }
    }

    fn named(&mut self, formula: &Formula) -> Formula {
        if let Some(name) = self.names.get(formula) {
            return name.clone();
        }
        let name = Formula::name(&format!("#{}", self.names.len()));
        self.names.insert(formula.clone(), name.clone());
        for condition in self.conditions_on(formula) {
            let relaxed = self.relaxed(&condition);
            self.known.push(relaxed);
        }
        name
    }

    fn conditions_on(&self, formula: &Formula) -> Vec<Formula> {
        let itself = |relation, other: Formula| formula.clone().compared(relation, other);
        let raised = |base: &Formula, times: i64| match times {
            1 => base.clone(),
            _ => Formula::raw_power(base.clone(), Formula::integer(times)),
        };
        let mut conditions = Vec::from_iter(self.bounds(formula).into_iter().flat_map(|[least, most]| {
            [itself(Relation::Greater, least.into()), itself(Relation::Less, most.into())]
        }));
        match formula {
            Formula::Power(parts) => {
                let (base, exponent) = &**parts;
                let small = |it: &Rational| it.numerator().to_i64().zip(it.denominator().to_i64());
                match exponent.as_number().and_then(small).filter(|(_, index)| *index <= HIGHEST_INDEX) {
                    Some((times, index)) => {
                        let (root, power) = (raised(formula, index), raised(base, times.abs()));
                        conditions.push(match times > 0 {
                            true => root.compared(Relation::Equal, power),
                            false => (root * power).compared(Relation::Equal, Formula::integer(1)),
                        });
                        conditions
                            .extend((index > 1).then(|| itself(Relation::AtLeast, Formula::integer(0))));
                    }
                    // Its value at a base of 0 would escape exp and log.
                    None => conditions.push(Formula::operation(
                        Operation::Implies,
                        [
                            base.clone().compared(Relation::Greater, Formula::integer(0)),
                            itself(Relation::Greater, Formula::integer(0)),
                        ],
                    )),
                }
                if exponent.as_number().is_none() {
                    conditions.push(beside_one(formula, base, exponent));
                }
            }
            Formula::Call(name, arguments) if formula.has_names() => {
                conditions.extend(self.facts.all(&Topic::Range, name, arguments));
            }
            _ => {}
        }
        conditions
    }

    /// Rational numbers close below and above a real number.
    fn bounds(&self, formula: &Formula) -> Option<[Rational; 2]> {
        const BITS: i64 = 36;
        let ball = (!formula.has_names()).then(|| numeric::value(formula, 128, self.facts.functions))??;
        let scaled = ball.times(&Ball::dyadic(1, BITS), 128);
        let [least, most] = [-2, 2].map(|margin| (scaled.estimate() as i64).saturating_add(margin));
        let is_between = scaled.minus(&Ball::dyadic(least, 0), 128).is_positive()
            && scaled.minus(&Ball::dyadic(most, 0), 128).is_negative();
        is_between.then(|| [least, most].map(|it| Rational::ratio(it, 1 << BITS)))
    }
}

/// A power of a positive base is on the side of 1 that (base − 1)·exponent is of 0.
fn beside_one(power: &Formula, base: &Formula, exponent: &Formula) -> Formula {
    let (zero, one) = (|| Formula::integer(0), || Formula::integer(1));
    let side = (base.clone() - one()) * exponent.clone();
    let agrees = (side.clone() * (power.clone() - one())).compared(Relation::Greater, zero());
    let excuses = [base.clone().compared(Relation::AtMost, zero()), side.compared(Relation::Equal, zero())];
    Formula::operation(Operation::Or, excuses.into_iter().chain([agrees]))
}
