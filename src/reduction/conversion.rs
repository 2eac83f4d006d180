//! Algorithm 1: from a conditional identity to reduction rules.

use super::{Field, Identity, Kernel, Pattern, Rule};
use crate::algebra::{Monomial, Order, Poly, Ring};
use crate::logic::Condition;
use crate::notation::Name;

pub struct Converted {
    pub rules: Vec<Rule>,
    /// The instances at which all of P vanishes.
    pub kernel: Option<Kernel>,
}

/// Makes one rule for each term of P that can lead, on the part of B where it does.
pub fn convert(
    field: &Field,
    order: &Order,
    mut identity: Identity,
    mut new_name: impl FnMut() -> Name,
) -> Converted {
    let mut rules = Vec::new();
    while identity.facts.admit(&Condition::TRUE) {
        let Some((beta, leading)) = order.leading(&identity.p).cloned() else {
            return Converted { rules, kernel: kernel(field, order, identity) };
        };
        let degenerate = identity.facts.simplify(&identity.vanishes(field, &leading));
        if identity.facts.admit(&!&degenerate) {
            let leads = identity.condition.and(&!&degenerate);
            rules.push(Rule::new(field, order, new_name(), shifted_to_one(field, &identity, &leads, &beta)));
        }
        if degenerate.is_false() {
            break;
        }
        identity = Identity::new(
            field,
            identity.p.filter(|monomial| *monomial != beta),
            identity.q,
            &identity.condition.and(&degenerate),
        );
    }
    Converted { rules, kernel: None }
}

/// Line 5: P(θ − β) / t^β, Q(θ − β) / t^β, and the condition at θ − β, which must lie in ℕⁿ.
fn shifted_to_one(field: &Field, identity: &Identity, condition: &Condition, beta: &Monomial) -> Identity {
    let back = beta.inverse();
    let shift = |poly: &Poly| field.shift(poly, &back);
    let pattern = |pattern: &Pattern| pattern.map(shift).shifted(&back);
    let condition = condition.and(&Condition::naturals(field.thetas())).map(&shift);
    Identity::new(field, pattern(&identity.p), pattern(&identity.q), &condition)
}

fn kernel(field: &Field, order: &Order, identity: Identity) -> Option<Kernel> {
    let (_, leading) = order.leading(&identity.q)?.clone();
    let never_zero = !identity.facts.admit(&identity.vanishes(field, &leading));
    let identity = if never_zero { identity.without_content(&leading) } else { identity };
    (!identity.q.is_zero()).then_some(Kernel { q: identity.q, condition: identity.condition })
}
