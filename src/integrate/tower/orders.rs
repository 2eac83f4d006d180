//! The calls of one function whose orders differ by integers. A recurrence gives all of them from the lowest few.

use super::declared::infinite;
use super::{Built, Tower, Trouble};
use crate::algebra::{Fraction, Ring, Scalar, Var};
use crate::integrate::{Declaration, Gives, Pattern};
use crate::notation::{Formula, Name, Names};

/// Up to this integer order, all lower ones are neighbours.
const HIGHEST_FROM_ZERO: i64 = 4;

/// No recurrence is followed further from an order that has a value.
const FURTHEST_FROM_ANCHOR: i64 = 200;

#[derive(Clone)]
pub struct Family {
    name: Name,
    /// The arguments after the first order. From one that rises with it, that order is taken off.
    rest: Vec<Fraction>,
    lowest: Fraction,
    key: Formula,
}

impl Family {
    pub fn elements(&self) -> impl Iterator<Item = &Fraction> {
        self.rest.iter().chain([&self.lowest])
    }
}

/// The two variables of a family, and calls of orders near theirs, each as an element that is linear in them.
pub struct Neighbours {
    pub pair: [Var; 2],
    pub calls: Vec<(Formula, Fraction)>,
}

impl Tower<'_> {
    /// How far an order lies above the lowest that has a declared value and differs from it by an integer.
    pub(super) fn anchor(&self, name: &Name, order: &Fraction) -> Option<i64> {
        let values = self.functions.declarations(name).iter().filter(|it| !it.is_infinite());
        let anchors = values.filter_map(|it| match &it.patterns[..] {
            [Pattern::Exactly(anchor), rest @ ..] if rest.iter().all(|it| matches!(it, Pattern::Any(_))) => {
                (order.as_number()? - anchor).to_i64()
            }
            _ => None,
        });
        anchors.max().filter(|height| height.abs() <= FURTHEST_FROM_ANCHOR)
    }

    /// Whether it is a call like gamma(−2). Only a pole of the recurrence can leave that without a value.
    pub(super) fn is_below_its_values(&mut self, call: &Formula) -> bool {
        let Formula::Call(name, arguments) = call else { return false };
        arguments.len() == 1
            && self.functions.declarations(name).iter().any(|it| it.steps().is_some())
            && self
                .element(&arguments[0])
                .is_ok_and(|it| self.anchor(name, &it).is_some_and(|height| height < 0))
    }

    /// Whether a declaration is no recurrence, or one that leads down to the lowest orders in use.
    pub(super) fn is_high_enough(
        &mut self,
        name: &Name,
        declaration: &Declaration,
        arguments: &[Fraction],
        spelt: &[Formula],
    ) -> Built<bool> {
        let Some((first, steps)) = declaration.steps() else { return Ok(true) };
        let order = &arguments[first];
        // A recurrence may divide by the argument.
        if arguments.len() > 1 && arguments.last().is_some_and(Fraction::is_zero) {
            return Ok(false);
        }
        if let Some(height) = self.anchor(name, order).filter(|_| first == 0) {
            return Ok(height >= steps);
        }
        let others = declaration.patterns.iter().zip(arguments).enumerate().filter(|(at, _)| *at != first);
        let rest = others.map(
            |(_, (pattern, it))| if matches!(pattern, Pattern::Above(..)) { it - order } else { it.clone() },
        );
        Ok(self.height(name, order, rest.collect(), spelt)? >= steps)
    }

    /// The value at an order below those that have one. The recurrence is linear in it, or else the next derivative is.
    pub(super) fn by_higher_orders(
        &mut self,
        name: &Name,
        arguments: &[Fraction],
        spelt: &[Formula],
    ) -> Built<Option<Fraction>> {
        if self.anchor(name, &arguments[0]).is_none_or(|height| height >= 0) {
            return Ok(None);
        }
        let declarations = self.functions.declarations(name);
        let recurrence = declarations
            .iter()
            .find_map(|it| it.steps().filter(|(at, _)| *at == 0).map(|(_, steps)| (it, steps)));
        // The first argument of a derivative is no order if it is the one that varies.
        let derivative = self.functions.giving(name, Gives::Derivative).filter(|it| it.varying > 0);
        let Some((relation, steps)) = recurrence.or(derivative.map(|it| (it, 1))) else { return Ok(None) };
        let raised = [&[self.fraction(&(&arguments[0] + Fraction::integer(steps)))], &spelt[1..]].concat();
        let mut known = match self.element(&Formula::call(name, raised.clone())) {
            // At 0 a higher order may have a pole that this one lacks, as with bessely(−3/2, 0).
            Err(Trouble::Undefined(_)) if matches!(arguments, [_, point] if point.is_zero()) => {
                return Ok(None);
            }
            known => known?,
        };
        if recurrence.is_none() {
            let Some(slope) = self.derive(&known).over(&self.derive(&arguments[relation.varying])) else {
                return Ok(None);
            };
            known = slope;
        }
        let is_lowest = |order: &Formula| recurrence.is_none() || matches!(order, Formula::Name(_));
        let [without, with] = [0, 1].map(|value| {
            let body = relation.body.replace(&|part| {
                matches!(part, Formula::Call(other, it) if other == name && is_lowest(&it[0]))
                    .then(|| Formula::integer(value))
            });
            self.element(&Declaration { body, ..relation.clone() }.at(&raised))
        });
        let (without, with) = match (without, with) {
            (Err(Trouble::Undefined(_)), _) | (_, Err(Trouble::Undefined(_))) => return Ok(None),
            (without, with) => (without?, with?),
        };
        let (rest, coefficient) = (self.normal(known - &without), with - without);
        // No finite value times zero gives the rest.
        if coefficient.is_zero() && rest.as_number().is_some_and(|it| !it.is_zero()) {
            return Err(infinite(name, spelt));
        }
        Ok(rest.over(&coefficient).map(|value| self.normal(value)))
    }

    /// How far an order lies above the lowest of its family. One that lies below makes it the lowest.
    fn height(
        &mut self,
        name: &Name,
        order: &Fraction,
        rest: Vec<Fraction>,
        spelt: &[Formula],
    ) -> Built<i64> {
        let mut related = self.families.iter().filter(|family| family.name == *name && family.rest == rest);
        match related.find_map(|family| Some(((order - &family.lowest).as_integer()?, &family.key))) {
            Some((height, _)) if height >= 0 => Ok(height),
            Some((height, key)) => {
                *self.hints.descents.entry(key.clone()).or_default() -= height;
                Err(Trouble::Rebuild)
            }
            None => {
                let key = Formula::call(name, spelt.to_vec());
                // Tables pair the order 1 with 0, and not with 2.
                let is_paired = order.is_one() && !rest.is_empty();
                let height = self.hints.descents.get(&key).copied().unwrap_or(0) + i64::from(is_paired);
                self.families.push(Family {
                    name: name.clone(),
                    rest,
                    lowest: order - Fraction::integer(height),
                    key,
                });
                Ok(height)
            }
        }
    }

    /// For each family of generators whose recurrence has two steps.
    pub fn neighbours(&mut self) -> Vec<Neighbours> {
        (0..self.families.len()).filter_map(|family| self.neighbours_in(family)).collect()
    }

    fn neighbours_in(&mut self, family: usize) -> Option<Neighbours> {
        let Family { name, rest, lowest, key } = &self.families[family];
        let [argument] = &rest[..] else { return None };
        let (name, lowest, z) = (name.clone(), lowest.clone(), key.children().last()?.clone());
        let order = |steps: i64| &lowest + Fraction::integer(steps);
        let pair = [
            self.call(&name, &[order(0), argument.clone()])?,
            self.call(&name, &[order(1), argument.clone()])?,
        ];
        let has_two_steps = |it: &&Declaration| matches!(it.patterns[..], [Pattern::Above(_, 2), _]);
        let recurrence = self
            .functions
            .declarations(&name)
            .iter()
            .find(has_two_steps)
            .filter(|_| self.is_generator(pair[0]))?;
        let call =
            |tower: &Self, steps: i64| Formula::call(&name, [tower.fraction(&order(steps)), z.clone()]);
        let mut calls = vec![(call(self, 2), self.element(&call(self, 2)).ok()?)];
        calls.extend([1, 0].map(|steps| (self.variable(pair[steps]), Fraction::variable(pair[steps]))));

        let depth = lowest.as_integer().filter(|it| (0..=HIGHEST_FROM_ZERO).contains(it)).unwrap_or(1);
        for steps in (-depth..0).rev() {
            // The recurrence is linear, so its coefficients are its values at 0 and 1.
            let [of_lower, of_middle] = [true, false].map(|wants_lower| {
                let value = |part: &Formula| match part {
                    Formula::Call(other, it) if *other == name => {
                        Some(Formula::integer((matches!(it[0], Formula::Name(_)) == wants_lower).into()))
                    }
                    _ => None,
                };
                let coefficient = Declaration { body: recurrence.body.replace(&value), ..recurrence.clone() };
                self.element(&coefficient.at(&[self.fraction(&order(steps + 2)), z.clone()])).ok()
            });
            let [.., (_, upper), (_, middle)] = &calls[..] else { return None };
            let lower = (upper - of_middle? * middle) * self.invert(&of_lower?).ok()?;
            calls.push((call(self, steps), lower));
        }
        Some(Neighbours { pair, calls })
    }
}
