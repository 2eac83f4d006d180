//! Reducing a polynomial modulo the image of L (Definition 9).

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Element, Operator};
use crate::algebra::{Fraction, Monomial, Order, Ring, Scalar};
use crate::budget::{self, Limit};
use crate::notation::Name;

/// A rule at one exponent vector: L(preimage) = image, which leads with that monomial.
#[derive(Clone, Debug)]
pub struct Instance {
    pub rule: Name,
    pub image: Element,
    pub preimage: Element,
}

/// A reduction system, finite or not.
pub trait Reducer {
    type Error;

    fn operator(&self) -> &Rc<Operator>;
    fn order(&self) -> &Rc<Order>;
    fn instance(&self, monomial: &Monomial) -> Result<Option<Instance>, Self::Error>;
}

/// One term, and the rule that rewrote it.
#[derive(Clone, Debug)]
pub struct Step {
    pub rule: Name,
    pub monomial: Monomial,
    pub coefficient: Fraction,
}

/// f = L(preimage) + remainder.
#[derive(Clone, Debug)]
pub struct Reduction {
    pub preimage: Element,
    pub remainder: Element,
    pub steps: Vec<Step>,
    /// Whether the step limit left reducible terms. Only an order that is not Noetherian has one.
    pub stopped: bool,
}

/// Always rewrites the greatest reducible term, so no monomial is visited twice.
pub fn reduce<R: Reducer>(system: &R, f: &Element) -> Result<Reduction, R::Error> {
    let order = system.order();
    let most_steps = order.descending_variable().map(|_| budget::limit(Limit::Reductions) as usize);
    let mut pending: BTreeMap<_, _> =
        f.terms().iter().map(|term| (order.key(&term.0), term.clone())).collect();
    let mut preimage: BTreeMap<Monomial, Fraction> = BTreeMap::new();
    let (mut remainder, mut steps, mut stopped) = (Vec::new(), Vec::new(), false);

    while let Some((_, (monomial, coefficient))) = pending.pop_last() {
        let instance = if stopped || coefficient.is_zero() { None } else { system.instance(&monomial)? };
        stopped |= instance.is_some() && most_steps == Some(steps.len());
        let usable = instance.filter(|_| !stopped);
        let Some((factor, instance)) = usable
            .and_then(|instance| Some((coefficient.over(&instance.image.coefficient(&monomial))?, instance)))
        else {
            remainder.push((monomial, coefficient));
            continue;
        };
        budget::spend(instance.image.len() + instance.preimage.len());
        for (lower, multiple) in instance.image.into_terms().filter(|(lower, _)| *lower != monomial) {
            let (_, sum) = pending.entry(order.key(&lower)).or_insert_with(|| (lower, Fraction::zero()));
            *sum = &*sum - multiple * &factor;
        }
        for (part, multiple) in instance.preimage.into_terms() {
            let sum = preimage.entry(part).or_insert_with(Fraction::zero);
            *sum = &*sum + multiple * &factor;
        }
        budget::require(Limit::Terms, pending.len().max(preimage.len()));
        steps.push(Step { rule: instance.rule, monomial, coefficient });
    }
    Ok(Reduction {
        preimage: preimage.into_iter().collect(),
        remainder: remainder.into_iter().collect(),
        steps,
        stopped,
    })
}
