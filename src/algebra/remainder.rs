//! A polynomial under reduction, whose leading term is taken off again and again while lower ones come in.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::polynomial::LONGEST_MOVED;
use super::{Monomial, Ring};

/// Most terms come in near the leading one, where a list is quickest. The tree bounds the cost of the others.
pub struct Remainder<C> {
    /// In ascending order.
    near: Vec<(Monomial, C)>,
    far: BTreeMap<Monomial, C>,
}

impl<C> From<Vec<(Monomial, C)>> for Remainder<C> {
    /// The terms must descend.
    fn from(mut terms: Vec<(Monomial, C)>) -> Self {
        terms.reverse();
        Remainder { near: terms, far: BTreeMap::new() }
    }
}

impl<C: Ring> Remainder<C> {
    pub fn add(&mut self, monomial: Monomial, coefficient: C) {
        match self.near.binary_search_by(|(other, _)| other.cmp(&monomial)) {
            Ok(at) => self.near[at].1.absorb(coefficient),
            Err(at) if self.near.len() - at <= LONGEST_MOVED => self.near.insert(at, (monomial, coefficient)),
            Err(_) => match self.far.entry(monomial) {
                Entry::Occupied(mut sum) => sum.get_mut().absorb(coefficient),
                Entry::Vacant(slot) => drop(slot.insert(coefficient)),
            },
        }
    }

    /// Its coefficient may be zero.
    pub fn pop_leading(&mut self) -> Option<(Monomial, C)> {
        let is_due = |far: &Monomial| self.near.last().is_none_or(|(near, _)| near <= far);
        if self.far.last_key_value().is_some_and(|(far, _)| is_due(far)) {
            let (monomial, coefficient) = self.far.pop_last()?;
            self.add(monomial, coefficient);
        }
        self.near.pop()
    }
}
