//! From a solution of the ansatz to its formula.

use std::rc::Rc;

use super::residues::Residues;
use super::{Presenter, special_formula};
use crate::algebra::univariate::{Univariate, power_of_variable};
use crate::algebra::{Fraction, Ring};
use crate::integrate::extend::{Antiderivative, Candidate, Differential};
use crate::integrate::tower::{Built, Tower};
use crate::notation::Formula;

/// rational + Σ coefficientᵢ·Fᵢ, up to a constant. It may add roots to the tower.
pub fn antiderivative(
    tower: &mut Tower<'_>,
    rational: &Fraction,
    candidates: &[Candidate],
    coefficients: &[Fraction],
) -> Built<Formula> {
    let mut numerators: Vec<(&Rc<Differential>, Univariate)> = Vec::new();
    let mut specials = Vec::new();
    for (candidate, coefficient) in
        candidates.iter().zip(coefficients).filter(|(_, coefficient)| !coefficient.is_zero())
    {
        match &candidate.antiderivative {
            Antiderivative::Special(special) => specials.push(special_formula(tower, coefficient, special)?),
            Antiderivative::Logarithmic(differential, power) => {
                let term = Univariate::term(power_of_variable(*power), coefficient.clone());
                match numerators.last_mut().filter(|(last, _)| Rc::ptr_eq(last, differential)) {
                    Some((_, numerator)) => *numerator = &*numerator + term,
                    None => numerators.push((differential, term)),
                }
            }
        }
    }
    let mut residues = Residues { tower, terms: Vec::new() };
    numerators.iter().try_for_each(|(differential, numerator)| {
        residues.integrate(numerator, &differential.q, &differential.w)
    })?;
    let Residues { tower, terms } = residues;
    let elementary = Presenter::new(tower).antiderivative(&tower.normal(rational.clone()), &terms);
    Ok(Formula::sum(std::iter::once(elementary).chain(specials)))
}
