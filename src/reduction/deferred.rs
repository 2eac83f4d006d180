//! The Q of an identity, computed only when somebody looks at it.
//!
//! In a completion that does not end, Q swells far faster than P: after 50 steps on the elliptic
//! integrals, one Q has half a million terms. Procedure 3 needs only its leading monomial, which exact
//! offset fixes (Lemma 29). So a large Q is kept as the changes that lead to it.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::{Field, Pattern};
use crate::algebra::{Compact, Monomial, Order, Rational, Ring};
use crate::budget;
use crate::logic::Facts;

/// Below this many terms, Q is kept as it is, and shares its content with P.
const WORTH_DEFERRING: usize = 400;

/// Something that is done to P and Q alike.
#[derive(Clone, Debug)]
pub enum Change {
    /// Substitutes the equalities.
    Restrict(Rc<Facts>),
    /// From X(θ) to X(θ + β)·t^β.
    Shift(Monomial),
    Scale(Rational),
}

/// From X to keep·X + take·Y(θ + β)·t^β, under the equalities.
#[derive(Clone, Debug)]
pub struct Elimination {
    pub keep: Compact,
    pub take: Compact,
    pub beta: Monomial,
    pub facts: Rc<Facts>,
}

impl Change {
    pub fn applied(&self, field: &Field, pattern: Pattern) -> Pattern {
        match self {
            Change::Restrict(facts) => pattern.into_mapped(|coefficient| facts.reduce_compact(coefficient)),
            Change::Shift(beta) => {
                pattern.into_mapped(|coefficient| field.shifted(coefficient, beta)).shifted(beta)
            }
            Change::Scale(factor) if factor.is_one() => pattern,
            Change::Scale(factor) => pattern.into_mapped(|coefficient| coefficient.scaled(factor)),
        }
    }
}

impl Elimination {
    pub fn applied(&self, field: &Field, pattern: Pattern, other: &Pattern) -> Pattern {
        let moved = other
            .map(|coefficient| self.facts.reduce_compact(field.shifted(coefficient.clone(), &self.beta)));
        let kept = if self.keep.is_one() { pattern } else { pattern.scaled(&self.keep) };
        kept.add_multiple(&self.take, &self.beta, &moved)
    }
}

#[derive(Clone, Debug)]
pub enum Preimages {
    Known(Pattern),
    /// With the leading monomial, whose coefficient the condition keeps from zero.
    Deferred(Rc<Node>, Monomial),
}

#[derive(Debug)]
pub struct Node {
    value: OnceCell<Pattern>,
    /// Dropped once the value is there, and with it the nodes that nothing else needs.
    recipe: RefCell<Option<Recipe>>,
}

#[derive(Clone, Debug)]
struct Recipe {
    field: Rc<Field>,
    from: Rc<Node>,
    step: Step,
}

#[derive(Clone, Debug)]
enum Step {
    Change(Change),
    Eliminate(Elimination, Preimages),
}

impl Node {
    fn value(&self) -> &Pattern {
        let recipe = self.recipe.borrow().clone();
        if let Some(Recipe { field, from, step }) = recipe {
            let value = budget::with_stack(|| {
                let start = from.value().clone();
                match &step {
                    Step::Change(change) => change.applied(&field, start),
                    Step::Eliminate(elimination, other) => {
                        elimination.applied(&field, start, other.pattern())
                    }
                }
            });
            self.value.get_or_init(|| value);
            self.recipe.take();
        }
        self.value.get_or_init(Pattern::zero)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        budget::with_stack(|| drop(self.recipe.take()));
    }
}

impl Preimages {
    pub fn pattern(&self) -> &Pattern {
        match self {
            Preimages::Known(pattern) => pattern,
            Preimages::Deferred(node, _) => node.value(),
        }
    }

    fn into_pattern(self) -> Pattern {
        if let Preimages::Known(pattern) = self { pattern } else { self.pattern().clone() }
    }

    pub fn is_deferred(&self) -> bool {
        matches!(self, Preimages::Deferred(..))
    }

    pub fn leading_monomial<'a>(&'a self, order: &Order) -> Option<&'a Monomial> {
        match self {
            Preimages::Known(pattern) => order.leading(pattern).map(|(monomial, _)| monomial),
            Preimages::Deferred(_, lead) => Some(lead),
        }
    }

    /// For a Q with exact offset.
    pub fn deferred_if_large(self, lead: &Monomial) -> Self {
        match self {
            Preimages::Known(pattern)
                if pattern.coefficients().map(Compact::term_count).sum::<usize>() >= WORTH_DEFERRING =>
            {
                Preimages::Deferred(
                    Rc::new(Node { value: pattern.into(), recipe: RefCell::new(None) }),
                    lead.clone(),
                )
            }
            other => other,
        }
    }

    pub fn changed(self, field: &Rc<Field>, change: Change) -> Self {
        let Preimages::Deferred(from, lead) = self else {
            return Preimages::Known(change.applied(field, self.into_pattern()));
        };
        let lead = if let Change::Shift(beta) = &change { lead.times(beta) } else { lead };
        Self::pending(Recipe { field: field.clone(), from, step: Step::Change(change) }, lead)
    }

    pub fn eliminated(
        self,
        field: &Rc<Field>,
        order: &Order,
        elimination: Elimination,
        other: &Preimages,
    ) -> Self {
        let stays_ahead = |lead: &Monomial| {
            other
                .leading_monomial(order)
                .is_none_or(|theirs| order.compare(&theirs.times(&elimination.beta), lead).is_lt())
        };
        match self {
            Preimages::Deferred(from, lead) if stays_ahead(&lead) => Self::pending(
                Recipe { field: field.clone(), from, step: Step::Eliminate(elimination, other.clone()) },
                lead,
            ),
            known => Preimages::Known(elimination.applied(field, known.into_pattern(), other.pattern())),
        }
    }

    fn pending(recipe: Recipe, lead: Monomial) -> Self {
        Preimages::Deferred(
            Rc::new(Node { value: OnceCell::new(), recipe: RefCell::new(Some(recipe)) }),
            lead,
        )
    }
}
