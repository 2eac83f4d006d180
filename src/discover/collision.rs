//! Critical pairs: two seeds whose images lead with one monomial, so that a combination leads with a lower one.

use super::array::Array;
use super::generic::Generic;
use super::pieces::{Piece, Shape};
use super::preimage::Preimages;
use super::survey::Survey;
use super::symbols::shifted;
use crate::algebra::{Poly, Ring};
use crate::notation::{Formula, Name, Names};

/// The combination for a piece, divided by a monomial. `name_of` gives an array a definition.
pub fn combination(
    (generic, survey, shape): (&Generic, &Survey, &Shape),
    piece: &Piece,
    over: &[Poly],
    name_of: impl FnOnce(&Array) -> Name,
) -> Option<Formula> {
    let [seed, shared] = &piece.landmarks[..] else { return None };
    let partner = Piece { parameters: shape.parameters_of(seed), seed: seed.clone(), ..piece.clone() };
    let array = Array::new(generic, shape, &Vec::from_iter(0..generic.steps.len()))?;
    let ours = Preimages::over(array.clone(), generic, survey, shape, piece)?;
    let theirs = Preimages::over(array, generic, survey, shape, &partner)?;
    let name = name_of(&ours.array);
    let [our_term, their_term] = [&ours, &theirs].map(|it| coefficient_of_image(it, &name, shared));
    Some(their_term? * ours.formula(&name, over) - our_term? * theirs.formula(&name, over))
}

/// At a position that the generic rule does not reduce, up to a factor that all seeds share.
fn coefficient_of_image(preimages: &Preimages<'_>, name: &Name, position: &[Poly]) -> Option<Formula> {
    let mut terms = Vec::new();
    for step in &preimages.generic.steps {
        let from = shifted(position, &step.shift, &Poly::integer(-1));
        let (weight, at) = (step.coefficient.at(&from), preimages.coordinates_of(&preimages.array, &from)?);
        let is_outside = at.iter().any(|it| it.as_constant().is_some_and(|it| it.is_negative()));
        if !weight.is_zero() && !is_outside {
            terms.push(preimages.symbols().factored(&weight.into()) * preimages.coefficient(name, &at));
        }
    }
    Some(Formula::sum(terms))
}
