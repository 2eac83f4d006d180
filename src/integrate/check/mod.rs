//! The checks that every answer passes, as it is shown.

mod degenerate;
mod exact;
mod jumps;
mod poles;
mod provisos;

pub use exact::simplified;
pub use poles::call_at_a_pole;

use super::tower::{Ground, Tower};
use crate::algebra::Fraction;
use crate::notation::Formula;
use crate::numeric::{self, Claim};

/// What must be said with an answer.
#[derive(Clone, Debug, Default)]
pub struct Caveats {
    /// Comparisons that hold wherever the answer does.
    pub assumptions: Vec<Formula>,
    /// Whether it is not shown to be continuous wherever the integrand is analytic.
    pub may_jump: bool,
}

impl Caveats {
    pub fn assume(&mut self, assumptions: Vec<Formula>) {
        for assumption in assumptions {
            self.assumptions.extend((!self.assumptions.contains(&assumption)).then_some(assumption));
        }
    }
}

pub enum Rejection {
    /// The derivative is not the integrand, or could not be taken.
    Mismatch,
    /// A constant that must not be zero, and is not shown not to be.
    Vanishing(Formula),
}

/// The formulas are integrand = antiderivative′ + remainder, and `f` is the integrand in the tower.
pub fn verify(
    tower: &mut Tower<'_>,
    ground: Ground<'_>,
    formulas: [&Formula; 3],
    f: &Fraction,
) -> Result<Caveats, Rejection> {
    let ([integrand, antiderivative, remainder], assumed) = (formulas, tower.hints().assumptions());
    let examine = |tower: &mut Tower<'_>, f: &Fraction| {
        let provisos = provisos::of([antiderivative, remainder], integrand, tower, ground)?;
        let is_implied = |proviso: &Formula| assumed.iter().any(|it| it.children().eq(proviso.children()));
        let provisos = Vec::from_iter(provisos.into_iter().filter(|it| !is_implied(it)));
        let may_jump = ground.variable().is_some_and(|x| {
            jumps::seems_to_jump_at_a_corner(antiderivative, x, tower)
                || jumps::may_jump(antiderivative, integrand, tower, f)
        });
        Ok(Caveats { assumptions: [assumed.clone(), provisos].concat(), may_jump })
    };
    let caveats = exact::if_confirmed(tower, ground, formulas, f, examine).ok_or(Rejection::Mismatch)??;
    // The generators of a declared field have no values.
    let claim = ground.variable().map(|variable| Claim {
        variable,
        integrand,
        antiderivative,
        remainder,
        assumptions: &assumed,
    });
    match claim.is_some_and(|claim| numeric::contradicts(&claim, tower.functions())) {
        true => Err(Rejection::Mismatch),
        false => Ok(caveats),
    }
}
