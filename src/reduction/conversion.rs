//! Algorithm 1: from a conditional identity to reduction rules.

use std::rc::Rc;

use super::{Field, Identity, Kernel, Rule};
use crate::algebra::{Order, Ring};
use crate::logic::Condition;
use crate::notation::Name;

pub struct Converted {
    pub rules: Vec<Rule>,
    /// The instances at which all of P vanishes.
    pub kernel: Option<Kernel>,
}

/// Makes one rule for each term of P that can lead, on the part of B where it does.
pub fn convert(
    field: &Rc<Field>,
    order: &Order,
    mut identity: Identity,
    mut new_name: impl FnMut() -> Name,
) -> Converted {
    let mut rules = Vec::new();
    while identity.facts.admit(&Condition::TRUE) {
        let Some((beta, leading)) = order.leading(&identity.p).cloned() else {
            return Converted { rules, kernel: kernel(field, order, identity) };
        };
        let degenerate = identity.facts.simplify(&identity.vanishes(field, &leading.poly()));
        // Lines 7 and 9, made first so that the rule may take the identity apart.
        let lower = (!degenerate.is_false()).then(|| {
            Identity::new(
                field,
                identity.p.clone().without_term(&beta),
                identity.q.clone(),
                &identity.condition.and(&degenerate),
            )
        });
        // Lines 3 to 6.
        if identity.facts.admit(&!&degenerate) {
            let leads = identity.condition.and(&!degenerate);
            rules.push(Rule::new(field, order, new_name(), identity.shifted_to_one(field, &leads, &beta)));
        }
        let Some(lower) = lower else { break };
        identity = lower;
    }
    Converted { rules, kernel: None }
}

fn kernel(field: &Rc<Field>, order: &Order, identity: Identity) -> Option<Kernel> {
    let leading = order.leading(identity.q())?.1.to_poly();
    let never_zero = !identity.facts.admit(&identity.vanishes(field, &leading));
    let identity = if never_zero { identity.without_content(field, &leading) } else { identity };
    (!identity.q().is_zero())
        .then(|| Kernel { q: identity.q().clone(), condition: identity.condition.clone() })
}
