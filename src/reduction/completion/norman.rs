//! Procedure 2: Norman's completion, which only ever adds rules.

use crate::algebra::Ring;
use crate::reduction::{Identity, Reducer, Rule, System};

/// Line 5: reduces (Pⱼ, Qⱼ, Bᵢ ∧ Bⱼ) by rᵢ. The main loop makes rules of the result, and queues their pairs.
pub fn treat_pair(system: &System, r_i: &Rule, r_j: &Rule) -> Identity {
    let field = system.operator().field();
    let overlap = r_j.identity().restricted(field, r_i.condition());
    // With no point in the overlap, substituting its equalities may have removed the leading term.
    if overlap.p().constant_term().is_zero() {
        return overlap;
    }
    overlap.reduced_by(field, system.order(), r_i)
}
