//! The calls of one function whose orders differ by integers. A recurrence gives all of them from the lowest few.

use super::{Built, Tower, Trouble};
use crate::algebra::{Fraction, Ring, Var};
use crate::integrate::{Declaration, Pattern};
use crate::notation::{Formula, Name, Names};

/// Up to this integer order, all lower ones are neighbours.
const HIGHEST_FROM_ZERO: i64 = 4;

#[derive(Clone)]
pub struct Family {
    name: Name,
    argument: Fraction,
    lowest: Fraction,
    key: Formula,
}

/// The two variables of a family, and calls of orders near theirs, each as an element that is linear in them.
pub struct Neighbours {
    pub pair: [Var; 2],
    pub calls: Vec<(Formula, Fraction)>,
}

impl Tower<'_> {
    /// How far an order lies above the lowest of its family. One that lies below makes it the lowest.
    pub(super) fn height(
        &mut self,
        name: &Name,
        order: &Fraction,
        argument: &Fraction,
        spelt: &[Formula],
    ) -> Built<i64> {
        let related =
            self.families.iter().filter(|family| family.name == *name && family.argument == *argument);
        match related
            .into_iter()
            .find_map(|family| Some(((order - &family.lowest).as_integer()?, &family.key)))
        {
            Some((height, _)) if height >= 0 => Ok(height),
            Some((height, key)) => {
                *self.hints.descents.entry(key.clone()).or_default() -= height;
                Err(Trouble::Rebuild)
            }
            None => {
                let key = Formula::call(name, spelt.to_vec());
                // Tables pair the order 1 with 0, and not with 2.
                let height = self.hints.descents.get(&key).copied().unwrap_or(0) + i64::from(order.is_one());
                self.families.push(Family {
                    name: name.clone(),
                    argument: argument.clone(),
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
        let Family { name, argument, lowest, key } = &self.families[family];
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
