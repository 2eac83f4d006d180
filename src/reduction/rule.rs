//! Reduction rules (Definition 7), and families of kernel elements.

use std::rc::Rc;

use super::{Field, Identity, Instance, Pattern};
use crate::algebra::{Compact, Monomial, Order, Poly, Ring};
use crate::logic::Condition;
use crate::notation::Name;

/// An identity whose P leads with the monomial 1, and whose B keeps that coefficient from zero.
#[derive(Clone, Debug)]
pub struct Rule {
    name: Name,
    identity: Identity,
    offset: Monomial,
    exact_offset: bool,
}

impl Rule {
    /// For an identity that leads with 1 by construction.
    pub(super) fn new(field: &Rc<Field>, order: &Order, name: Name, identity: Identity) -> Self {
        let leading = identity.p.constant_term().into_poly();
        let mut identity = identity.without_content(field, &leading);
        let offset = identity.q.leading_monomial(order).cloned().unwrap_or_default();
        let exact_offset = identity.q.is_deferred()
            || !identity.facts.admit(&identity.vanishes(field, &identity.q().coefficient(&offset).poly()));
        if exact_offset {
            identity.q = identity.q.deferred_if_large(&offset);
        }
        Rule { name, identity, offset, exact_offset }
    }

    /// The rule on a part of its condition. `None` if that part turns out to have no point.
    pub(super) fn narrowed(field: &Rc<Field>, order: &Order, rule: &Rule, part: Identity) -> Option<Self> {
        let is_empty = part.condition.is_false() || part.p.constant_term().is_zero();
        (!is_empty).then(|| Self::new(field, order, rule.name.clone(), part))
    }

    /// The identity as a rule, if it certainly is one.
    pub fn checked(field: &Rc<Field>, order: &Order, name: Name, mut identity: Identity) -> Option<Self> {
        let above = |monomial: &Monomial| order.compare(monomial, &Monomial::ONE).is_gt();
        let present =
            |coefficient: &Compact| identity.facts.admit(&!identity.vanishes(field, &coefficient.poly()));
        let leads_with_one = !identity.p.filter(above).coefficients().any(present)
            && !identity.facts.admit(&identity.vanishes(field, &identity.p.constant_term().poly()));
        identity.p = identity.p.filter(|monomial| !above(monomial));
        leads_with_one.then(|| Self::new(field, order, name, identity))
    }

    pub fn name(&self) -> &Name {
        &self.name
    }

    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    pub fn p(&self) -> &Pattern {
        &self.identity.p
    }

    pub fn q(&self) -> &Pattern {
        self.identity.q()
    }

    pub fn condition(&self) -> &Condition {
        &self.identity.condition
    }

    pub fn leading_coefficient(&self) -> Poly {
        self.identity.p.constant_term().into_poly()
    }

    /// lm(Q).
    pub fn offset(&self) -> &Monomial {
        &self.offset
    }

    /// Whether B is known to keep lc(Q) from zero.
    pub fn has_exact_offset(&self) -> bool {
        self.exact_offset
    }

    /// Whether the two may reduce one monomial, and so form a critical pair (Definition 22).
    pub(super) fn overlaps(&self, other: &Rule) -> bool {
        self.identity.facts.admit(other.condition())
    }

    pub fn instance(&self, field: &Field, monomial: &Monomial) -> Instance {
        let (image, preimage) =
            (field.instantiate(self.p(), monomial), field.instantiate(self.q(), monomial));
        Instance { rule: self.name.clone(), image, preimage }
    }
}

/// B(α) ⟹ L(Q(α, t)·t^α) = 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Kernel {
    pub q: Pattern,
    pub condition: Condition,
}
