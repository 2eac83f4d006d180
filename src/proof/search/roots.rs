//! Showing that a polynomial in one variable has no integer root, by cutting out the gaps that hold its real ones.

use super::shapes::atoms_where;
use super::{State, bridge};
use crate::algebra::{Poly, Rational, Scalar, Var};
use crate::budget;
use crate::check::{Op, Step, Term};
use crate::family::written::number;
use crate::sorting::Arrange;

/// A split between two integers that have a root between them, if the case has not taken a side yet.
pub fn split_at_a_root(state: &State) -> Option<Step> {
    let parts = state.others.iter().map(|other| state.normalize(other)).chain([state.goal().clone()]);
    let tests = parts.flat_map(|part| atoms_where(&part, &|atom| atom.op == Op::Zero));
    let polys = tests.filter_map(|test| bridge::poly(&test.as_atom()?.1[0])).filter(|poly| !poly.is_affine());
    polys.flat_map(|poly| poly.factor().irreducibles().collect::<Vec<_>>()).find_map(|factor| {
        let [var] = factor.variables()[..] else { return None };
        let sides =
            gaps(&factor, var).into_iter().map(|gap| Term::variable(var).above(Term::number(number(&gap))));
        let mut open =
            sides.filter(|side| !factor.is_affine() && !state.knows(side) && !state.knows(&side.not()));
        open.next().map(|side| Step::Split(side.not()))
    })
}

/// Integers k, in order, such that each real root lies in some [k, k + 1].
fn gaps(poly: &Poly, var: Var) -> Vec<Rational> {
    let Some(scale) = poly.leading_coefficient().inverse().filter(|_| poly.contains(var)) else {
        return Vec::new();
    };
    // Cauchy's bound.
    let far =
        poly.coefficients().map(|it| (it * &scale).abs()).fold(Rational::ONE, |sum, it| sum + it).ceil();
    let is_positive = |at: &Rational| poly.at(&vec![at.clone(); var + 1]).is_positive();
    // Between the gaps of its derivative, the polynomial is monotone.
    let mut found = gaps(&poly.derivative(var), var);
    let starts: Vec<Rational> =
        [-&far].into_iter().chain(found.iter().map(|gap| gap + Rational::ONE)).collect();
    let ends: Vec<Rational> = found.iter().cloned().chain([far]).collect();
    for (mut low, mut high) in starts.into_iter().zip(ends) {
        if low >= high || is_positive(&low) == is_positive(&high) {
            continue;
        }
        while &high - &low > Rational::ONE {
            budget::spend(poly.len());
            let middle = ((&low + &high) * Rational::ratio(1, 2)).floor();
            if is_positive(&middle) == is_positive(&low) { low = middle } else { high = middle }
        }
        found.push(low);
    }
    found.arrange();
    found.dedup();
    found
}
