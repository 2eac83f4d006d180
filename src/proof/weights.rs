//! What degree bounds need to know about the entries of a declared system, for every index.

use std::rc::Rc;

use super::Theory;
use super::obligations::limited;
use super::trusted::{Case, Lead, Prover};
use crate::algebra::{Poly, Rational};
use crate::family::{DeclaredSystem, Entry};
use crate::logic::Condition;
use crate::reduction::Reducer;

/// One term of P or Q in each instance of a set. The polynomials are in the variables of the condition.
#[derive(Clone, Debug)]
pub struct Terms {
    pub condition: Condition,
    pub theta: Vec<Poly>,
    /// The exponents of the term, before it is multiplied by t^θ.
    pub exponents: Vec<Poly>,
    /// Whether the coefficient is known not to be zero.
    pub certain: bool,
}

pub struct WeightAnalysis<'a> {
    system: &'a DeclaredSystem,
    prover: Prover,
}

impl<'a> WeightAnalysis<'a> {
    pub fn new(system: &'a DeclaredSystem, theory: &Theory) -> Self {
        let mut prover = Prover::new(&theory.definitions, Rc::default());
        // A lemma that does not go through is not used, and that is all that matters here.
        theory.lemmas.iter().for_each(|lemma| drop(limited(|| prover.prove_lemma(lemma))));
        WeightAnalysis { system, prover }
    }

    fn terms(&self, (case, exponents): (Case, Vec<Poly>), certain: bool) -> Terms {
        let theta = self.system.field().thetas().map(|var| case.normalize(&Poly::variable(var))).collect();
        Terms {
            condition: case.condition(),
            theta,
            exponents: exponents.iter().map(|exponent| case.normalize(exponent)).collect(),
            certain,
        }
    }

    /// Whether it is proved that no term of P has positive weight.
    pub fn is_compatible(&self, entry: &Entry, weights: &[Rational]) -> bool {
        let check = || {
            self.prover
                .shapes(entry, self.system.operator())?
                .iter()
                .try_for_each(|shape| self.prover.check_nothing_above_one(shape, &[weights.to_vec()]))
        };
        limited(check).is_ok()
    }

    /// Sets that hold every term of P.
    pub fn terms_of_p(&self, entry: &Entry) -> Option<Vec<Terms>> {
        let all = || {
            let shapes = self.prover.shapes(entry, self.system.operator())?;
            shapes
                .iter()
                .map(|shape| self.prover.all_terms(shape.p(), &shape.case))
                .collect::<Result<Vec<_>, _>>()
        };
        Some(limited(all).ok()?.concat().into_iter().map(|terms| self.terms(terms, false)).collect())
    }

    /// Sets that hold a heaviest term of Q for every instance. Where that term is not known, they hold all.
    pub fn heaviest_terms_of_q(&self, entry: &Entry, weights: &[Rational]) -> Option<Vec<Terms>> {
        let rows: Vec<_> = std::iter::once(weights.to_vec()).chain(self.system.order().rows()).collect();
        let heaviest = || {
            let mut sets = Vec::new();
            for shape in self.prover.shapes(entry, self.system.operator())? {
                for (case, lead) in self.prover.leads(&shape, &rows) {
                    match lead {
                        Lead::At(exponents) => sets.push(self.terms((case, exponents), true)),
                        Lead::Nowhere => {}
                        Lead::Open(_) => sets.extend(
                            self.prover
                                .all_terms(&shape.q, &case)?
                                .into_iter()
                                .map(|terms| self.terms(terms, false)),
                        ),
                    }
                }
            }
            Ok(sets)
        };
        limited(heaviest).ok()
    }
}
