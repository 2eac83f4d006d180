//! The finite ansatz that a bound and the gradings allow, and its solution by linear algebra.

use std::collections::BTreeMap;

use super::{Bound, Degree};
use crate::algebra::{Combination, Echelon, Fraction, Monomial, Poly, Rational, Ring, Var, affine};
use crate::budget::{self, Limit};
use crate::reduction::{Element, Operator, Preimage, Solution};
use crate::sorting::Arrange;

#[derive(Clone, Debug, PartialEq)]
pub enum InfiniteAnsatz {
    /// The bound is +∞ at this degree, and the gradings alone leave infinitely many monomials.
    NoBound(Rational),
    /// Neither the weights nor the gradings limit the exponent of this generator.
    Unbounded(Var),
}

/// The parts of f by their degrees under the gradings of L. Each is a problem of its own (Lemma 44).
pub fn homogeneous_parts(operator: &Operator, f: &Element) -> BTreeMap<Vec<Rational>, Element> {
    let gradings = operator.gradings();
    let mut parts: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for term in f.terms() {
        parts
            .entry(gradings.iter().map(|grading| term.0.weighted_degree(grading)).collect())
            .or_default()
            .push(term.clone());
    }
    parts.into_iter().map(|(degrees, terms)| (degrees, terms.into_iter().collect())).collect()
}

/// Monomials whose span holds a preimage of each combination of the `sides` that has one.
pub fn ansatz(bound: &Bound, sides: &[Element]) -> Result<Vec<Monomial>, InfiniteAnsatz> {
    let operator = &bound.operator;
    let (count, gradings) = (operator.field().generator_count(), operator.gradings());
    let Some(step) = operator.symbol().monomials().next().cloned() else { return Ok(Vec::new()) };
    let mut degrees: BTreeMap<Vec<Rational>, Degree> = BTreeMap::new();
    for (grade, part) in sides.iter().flat_map(|f| homogeneous_parts(operator, f)) {
        let highest = degrees.entry(grade).or_insert(Degree::MinusInfinity);
        *highest = Degree::of(&part, &bound.weights).max(highest.clone());
    }

    let mut monomials = Vec::new();
    for (grade, degree) in degrees {
        let form = |weights: &[Rational]| affine::linear_form(weights.iter().cloned(), 0);
        let mut slacks: Vec<Poly> = (0..count).map(Poly::variable).collect();
        for (grading, wanted) in gradings.iter().zip(grade) {
            let excess = form(grading) + Poly::constant(step.weighted_degree(grading) - wanted);
            slacks.extend([-&excess, excess]);
        }
        let most = bound.at(&degree).value;
        match &most {
            Degree::MinusInfinity => continue,
            Degree::Finite(most) => slacks.push(Poly::constant(most.clone()) - form(&bound.weights)),
            Degree::Infinity => {}
        }
        lattice_points(slacks, count, &mut monomials).map_err(|var| match (most, degree) {
            (Degree::Infinity, Degree::Finite(degree)) => InfiniteAnsatz::NoBound(degree),
            _ => InfiniteAnsatz::Unbounded(var),
        })?;
    }
    Ok(monomials)
}

/// The integer points at which every slack is at least zero. Fourier–Motzkin elimination gives the range
/// of each variable in terms of those before it. Fails with a variable that has no upper end.
fn lattice_points(mut slacks: Vec<Poly>, count: usize, points: &mut Vec<Monomial>) -> Result<(), Var> {
    let mut ranges = Vec::new();
    for var in (0..count).rev() {
        ranges.insert(0, affine::eliminate(&mut slacks, var));
    }
    if slacks.iter().any(|slack| slack.constant_term().is_negative()) {
        return Ok(());
    }
    let mut prefixes = vec![Vec::new()];
    for (var, (lower, upper)) in ranges.iter().enumerate() {
        let mut longer = Vec::new();
        for prefix in prefixes {
            let first = lower.iter().map(|low| low.at(&prefix).ceil()).max().ok_or(var)?;
            let last = upper.iter().map(|high| high.at(&prefix).floor()).min().ok_or(var)?;
            longer.extend(
                first
                    .integers_up_to(&last)
                    .into_iter()
                    .flatten()
                    .map(|exponent| [&prefix[..], &[exponent]].concat()),
            );
            budget::require(Limit::Items, longer.len());
        }
        prefixes = longer;
    }
    points.extend(
        prefixes
            .iter()
            .map(|point| Monomial::from_point(point).unwrap_or_else(|| budget::stop(budget::Stop::Exponent))),
    );
    Ok(())
}

/// Solves L(u) = f₀ + Σ cᵢ·fᵢ with u in the ansatz. Failure is a proof only under a rigorous bound.
pub fn solve_by_ansatz(bound: &Bound, f0: &Element, others: &[Element]) -> Result<Solution, InfiniteAnsatz> {
    let mut monomials = ansatz(bound, &[std::slice::from_ref(f0), others].concat())?;
    monomials.arrange_by_key(|monomial| (monomial.degree(), monomial.clone()));
    let mut echelon = Echelon::default();
    monomials.iter().for_each(|monomial| drop(echelon.insert(bound.operator.image(monomial))));
    let relations: Vec<_> = others.iter().filter_map(|f| echelon.insert(-f)).collect();

    let preimage = |combination: Combination<Fraction>| {
        let factor = |index: usize| combination.get(&index).cloned().unwrap_or_else(Fraction::zero);
        let u =
            monomials.iter().enumerate().map(|(index, monomial)| (monomial.clone(), factor(index))).collect();
        Preimage { u, c: (0..others.len()).map(|index| factor(monomials.len() + index)).collect() }
    };
    let (combination, remainder) = echelon.express(f0.clone());
    let homogeneous = relations.into_iter().map(preimage).collect();
    Ok(Solution {
        particular: preimage(combination),
        remainder,
        homogeneous,
        exhaustive: bound.heuristic.is_none(),
    })
}
