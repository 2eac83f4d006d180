//! The parametric problem L(u) = f₀ + Σ cᵢ·fᵢ (Problem 4), solved on normal forms.

use super::{Element, Reducer, Reduction, reduce};
use crate::algebra::{Combination, Echelon, Fraction, Monomial, Ring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Solved,
    Unsolvable,
    Undecided,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Solved => "solved",
            Status::Unsolvable => "unsolvable",
            Status::Undecided => "undecided",
        }
    }
}

/// A polynomial u with constants c.
#[derive(Clone, Debug, PartialEq)]
pub struct Preimage<S = Fraction> {
    pub u: crate::algebra::Polynomial<S>,
    pub c: Vec<S>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// L(u) + remainder = f₀ + Σ cᵢ·fᵢ.
    pub particular: Preimage,
    pub remainder: Element,
    /// Solutions of L(u) = Σ cᵢ·fᵢ with independent vectors c.
    pub homogeneous: Vec<Preimage>,
    /// Whether it is proved that nothing was missed: then a remainder means that there is no solution,
    /// and the homogeneous solutions with the kernel of L give all the others.
    pub exhaustive: bool,
}

impl Solution {
    pub fn status(&self) -> Status {
        match (self.remainder.is_zero(), self.exhaustive) {
            (true, _) => Status::Solved,
            (false, true) => Status::Unsolvable,
            (false, false) => Status::Undecided,
        }
    }
}

/// With a system that is `complete`, the normal forms lie in a complement of the image.
pub fn solve<R: Reducer>(
    system: &R,
    complete: bool,
    f0: &Element,
    others: &[Element],
) -> Result<Solution, R::Error> {
    let goal = reduce(system, f0)?;
    let reduced = others.iter().map(|f| reduce(system, f)).collect::<Result<Vec<Reduction>, _>>()?;
    let combine = |start: Element, combination: Combination<Fraction>| {
        let c = (0..others.len())
            .map(|index| combination.get(&index).cloned().unwrap_or_else(Fraction::zero))
            .collect();
        let u = combination.iter().fold(start, |u, (&index, factor)| {
            u.add_multiple(factor, &Monomial::ONE, &reduced[index].preimage)
        });
        Preimage { u, c }
    };

    let mut remainders = Echelon::default();
    let relations: Vec<_> =
        reduced.iter().filter_map(|reduction| remainders.insert(reduction.remainder.clone())).collect();
    let (combination, negated_remainder) = remainders.express(-&goal.remainder);
    Ok(Solution {
        exhaustive: complete && !goal.stopped && reduced.iter().all(|reduction| !reduction.stopped),
        particular: combine(goal.preimage, combination),
        remainder: -negated_remainder,
        homogeneous: relations.into_iter().map(|relation| combine(Element::zero(), relation)).collect(),
    })
}
