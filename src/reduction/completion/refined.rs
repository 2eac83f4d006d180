//! Procedure 3: the refined completion, which takes each overlap away from the rule of larger offset.

use std::rc::Rc;

use super::norman;
use crate::algebra::{Compact, Monomial, Poly, Ring};
use crate::logic::{Condition, Existence};
use crate::notation::Name;
use crate::reduction::{Identity, Reducer, Rule, System};

/// The inner loop need not end, and may be cut short (Remark 25). It gets this many reductions, and
/// as many again as P has terms.
const INNER_REDUCTIONS: usize = 16;
/// A chain of reductions that is still going this far out is taken to be endless.
const FAR: i64 = 720;

/// Two rules whose preimages can lead with the same monomial, which Procedure 3 does not allow.
#[derive(Clone, Debug, PartialEq)]
pub struct SharedOffset {
    pub rules: (Name, Name),
    pub monomial: Monomial,
}

/// Refuses a violation that comes with a witness. One that the solver cannot exclude does no harm:
/// pairs of equal offset are treated like any other, so a finished run has no overlap left.
pub fn check_precondition(system: &System) -> Result<(), SharedOffset> {
    let field = system.operator().field();
    let leading_monomials = |rule: &Rule| {
        let within = rule.condition().and(&Condition::naturals(field.thetas()));
        within.map(&|poly: &Poly| field.shift(poly, &rule.offset().inverse()))
    };
    let regions: Vec<Condition> = system.rules.iter().map(|rule| leading_monomials(rule)).collect();
    for (later, region) in regions.iter().enumerate() {
        let facts = field.naturals().with(region);
        for (earlier, other) in regions[..later].iter().enumerate() {
            if let Existence::Found(point) = facts.find(other) {
                let rules = (system.rules[earlier].name().clone(), system.rules[later].name().clone());
                return Err(SharedOffset { rules, monomial: field.monomial_at(&point).unwrap_or_default() });
            }
        }
    }
    Ok(())
}

/// Line 3: the pair as (rᵢ, rⱼ) with lm(Qᵢ) ≤ lm(Qⱼ).
pub fn by_offset<'a>(system: &System, first: &'a Rule, second: &'a Rule) -> (&'a Rule, &'a Rule) {
    if system.order().compare(first.offset(), second.offset()).is_le() {
        (first, second)
    } else {
        (second, first)
    }
}

/// Lines 4 to 14. The main loop makes rules of the result.
pub fn treat_pair(system: &mut System, r_i: &Rule, r_j: &Rule) -> Identity {
    let (field, order) = (system.operator().field().clone(), system.order().clone());

    // Lines 4 to 9: rⱼ keeps only Bⱼ ∧ ¬Bᵢ. It also keeps its name, and so its place in the queue.
    let outside = !r_i.condition();
    let rest = r_j.identity().facts().admit(&outside).then(|| r_j.identity().restricted(&field, &outside));
    let mut rest = rest.and_then(|rest| Rule::narrowed(&field, &order, r_j, rest)).map(Rc::new);
    system.rules = system
        .rules
        .iter()
        .filter_map(|rule| if rule.name() == r_j.name() { rest.take() } else { Some(rule.clone()) })
        .collect();

    // Line 10.
    let mut identity = norman::treat_pair(system, r_i, r_j);

    // Lines 11 to 14: reduce further, by rules of smaller offset only, so that lm(Q) stays.
    for _ in 0..INNER_REDUCTIONS + identity.p().len() {
        let Some(offset) = identity.offset(&order) else { break };
        let smaller = system.rules.iter().filter(|rule| order.compare(rule.offset(), &offset).is_lt());
        let Some(rule) = identity.find_reducer(&field, &order, smaller) else { break };
        if starts_endless_chain(system, &identity, rule) {
            break;
        }
        identity = identity.reduced_by(&field, &order, rule);
    }
    identity
}

/// Whether the greatest term that the rule brings in is reduced by the same rule again and again, while it
/// lowers an exponent that the condition does not bound. Following such a chain only makes the
/// coefficients swell, and the main loop follows it one case at a time in any event.
fn starts_endless_chain(system: &System, identity: &Identity, rule: &Rule) -> bool {
    let (field, order) = (system.operator().field(), system.order());
    let follows = || {
        let (beta, _) = order.leading(identity.p())?;
        let is_there = |coefficient: &Compact| {
            !identity.facts().reduce_compact(field.shifted(coefficient.clone(), beta)).is_zero()
        };
        let (step, _) =
            order.descending(rule.p()).into_iter().skip(1).find(|(_, coefficient)| is_there(coefficient))?;
        let is_unbounded = |generator: usize| {
            identity
                .facts()
                .admit(&Condition::positive(&(Poly::variable(field.theta(generator)) - Poly::integer(FAR))))
        };
        let applies_after = |steps: i64| {
            identity
                .facts()
                .imply(&rule.condition().map(&|poly| field.shift(poly, &beta.times(&step.power(steps)))))
        };
        let is_small = step.powers().all(|(_, power)| power.abs() < 1 << 16);
        Some(
            is_small
                && [FAR, 1, 2, 3].into_iter().all(applies_after)
                && step.powers().all(|(generator, power)| power > 0 || is_unbounded(generator)),
        )
    };
    follows() == Some(true)
}
