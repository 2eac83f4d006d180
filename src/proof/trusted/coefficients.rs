//! Obligations 4 to 7: what the coefficients of one entry must satisfy.

use std::cmp::Ordering;

use super::blocks::{Binder, Binding, Block, bound_at, merged};
use super::case::{Halt, Open, Step};
use super::zero::Search;
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Rational, Ring, affine};
use crate::family::Entry;
use crate::logic::Condition;
use crate::reduction::Operator;

/// So many terms at the top may turn out to be zero before the search for the leading one ends.
const MOST_VANISHING: usize = 6;

/// An entry on a part of its condition, written in blocks.
pub struct Shape {
    pub case: Case,
    pub q: Vec<Block>,
    pub image: Vec<Block>,
    /// The declared P, if there is one.
    pub p: Option<Vec<Block>>,
}

impl Shape {
    pub fn p(&self) -> &[Block] {
        self.p.as_ref().unwrap_or(&self.image)
    }
}

/// The exponents of the leading term of some blocks on a case.
#[derive(Clone)]
pub enum Lead {
    At(Vec<Poly>),
    /// All coefficients are zero.
    Nowhere,
    Open(Box<Open>),
}

/// Compares exponents under the order whose matrix has these rows.
fn compare(rows: &[Vec<Rational>], left: &[Poly], right: &[Poly], case: &mut Case) -> Step<Ordering> {
    for row in rows {
        let difference = affine::dot(row, left) - affine::dot(row, right);
        if case.decide(&Condition::positive(&difference))? {
            return Ok(Ordering::Greater);
        }
        if !case.decide(&Condition::nonnegative(&difference))? {
            return Ok(Ordering::Less);
        }
    }
    Ok(Ordering::Equal)
}

impl Prover {
    /// Cases that together are the condition of an entry.
    pub fn cases(&self, entry: &Entry) -> Result<Vec<Case>, Box<Open>> {
        let mut everywhere = self.everywhere();
        for name in &entry.indices {
            everywhere.fresh(name);
        }
        let (alternatives, plain): (Vec<_>, Vec<_>) =
            entry.condition().conjuncts().iter().cloned().partition(|part| matches!(part, Condition::Any(_)));
        let Some(case) = everywhere.within(&Condition::all(plain)) else { return Ok(Vec::new()) };
        let leaves = case.leaves(|case| case.decide(&Condition::all(alternatives.clone())))?;
        Ok(leaves.into_iter().filter_map(|(case, holds)| holds.then_some(case)).collect())
    }

    pub fn shapes(&self, entry: &Entry, operator: &Operator) -> Result<Vec<Shape>, Box<Open>> {
        let mut shapes = Vec::new();
        for case in self.cases(entry)? {
            let written_out = case.leaves(|case| {
                let mut blocks = |expr| self.blocks(&entry.symbolic(expr), &[], case);
                Ok((blocks(&entry.q)?, entry.p.as_ref().map(blocks).transpose()?))
            })?;
            for (case, (q, p)) in written_out {
                // Visiting every term shows that each power that was expanded is a natural one.
                q.iter()
                    .chain(p.iter().flatten())
                    .try_for_each(|block| self.terms(block, &case).map(drop))?;
                shapes.push(Shape { image: self.image_blocks(operator, &q), case, q, p });
            }
        }
        Ok(shapes)
    }

    /// Shows that the coefficient is zero at all exponents that `selected` picks.
    fn vanishes_where(
        &self,
        blocks: &[Block],
        case: &Case,
        selected: impl Fn(&[Poly], &mut Case) -> Step<bool>,
    ) -> Result<(), Box<Open>> {
        for (position, block) in blocks.iter().enumerate() {
            for (case, exponents) in self.terms(block, case)? {
                let vanishes = |case: &mut Case| {
                    if !selected(&exponents, case)? {
                        return Ok(());
                    }
                    // Exponents that an earlier block has too were dealt with on its turn.
                    for earlier in &blocks[..position] {
                        if self.term_at(earlier, &exponents, case)?.is_some() {
                            return Ok(());
                        }
                    }
                    let coefficient = self.coefficient_at(&blocks[position..], &exponents, case)?;
                    Ok(case.shows(|case| self.is_zero(&coefficient, case, Search::FULL))?)
                };
                case.shows(vanishes).map_err(|open| open.at(block.coefficient.span))?;
            }
        }
        Ok(())
    }

    /// Obligation 4: L(Q·t^θ) = P·t^θ.
    pub fn check_identity(&self, shape: &Shape) -> Result<(), Box<Open>> {
        let Some(p) = &shape.p else { return Ok(()) };
        self.vanishes_where(
            &merged(shape.image.iter().cloned().chain(p.iter().map(Block::negated))),
            &shape.case,
            |_, _| Ok(true),
        )
    }

    /// Obligation 5: Q·t^θ is a polynomial.
    pub fn check_polynomial(&self, shape: &Shape) -> Result<(), Box<Open>> {
        self.vanishes_where(&shape.q, &shape.case, |exponents, case| {
            let natural = |(theta, exponent): (usize, &Poly)| {
                Condition::nonnegative(&(Poly::variable(theta) + exponent))
            };
            Ok(!case.decide(&Condition::all(self.field().thetas().zip(exponents).map(natural)))?)
        })
    }

    /// P has no term above 1 under the given rows.
    pub fn check_nothing_above_one(&self, shape: &Shape, rows: &[Vec<Rational>]) -> Result<(), Box<Open>> {
        let one = vec![Poly::zero(); self.field().generator_count()];
        self.vanishes_where(shape.p(), &shape.case, |exponents, case| {
            Ok(compare(rows, exponents, &one, case)?.is_gt())
        })
    }

    /// Obligation 6: P leads with 1.
    pub fn check_leads_with_one(&self, shape: &Shape, rows: &[Vec<Rational>]) -> Result<(), Box<Open>> {
        self.check_nothing_above_one(shape, rows)?;
        let one = vec![Poly::zero(); self.field().generator_count()];
        shape
            .case
            .shows(|case| self.is_nonzero(&self.coefficient_at(shape.p(), &one, case)?, case, Search::FULL))
    }

    /// Obligation 7: the leading term of Q, on as many parts of the case as that takes.
    pub fn leads(&self, shape: &Shape, rows: &[Vec<Rational>]) -> Vec<(Case, Lead)> {
        let lead = |case: &mut Case| match self.find_lead(&shape.q, rows, case) {
            Err(Halt::Open(mut open)) => {
                open.case.get_or_insert_with(|| case.clone());
                Ok(Lead::Open(open))
            }
            other => other,
        };
        shape.case.leaves(lead).unwrap_or_else(|open| vec![(shape.case.clone(), Lead::Open(open))])
    }

    /// Guesses the leading term from the corners of the ranges, and then proves the guess.
    fn find_lead(&self, blocks: &[Block], rows: &[Vec<Rational>], case: &mut Case) -> Step<Lead> {
        let mut candidates = Vec::new();
        for block in blocks {
            candidates.extend(self.corners(block, case)?.into_iter().map(|corner| (block, corner)));
        }
        let mut vanished: Vec<Vec<Poly>> = Vec::new();
        while vanished.len() < MOST_VANISHING + blocks.len() {
            let mut best: Option<(&Block, &Binding, Vec<Poly>)> = None;
            for (block, binding) in &candidates {
                let exponents = block.exponents_at(binding, case);
                let is_above = |case: &mut Case| {
                    best.as_ref().map_or(Ok(true), |best| {
                        compare(rows, &exponents, &best.2, case).map(Ordering::is_gt)
                    })
                };
                if !vanished.contains(&exponents) && self.has_term(block, binding, case)? && is_above(case)? {
                    best = Some((block, binding, exponents));
                }
            }
            let Some((block, binding, top)) = best else { break };
            let coefficient = self.coefficient_at(blocks, &top, case)?;
            if !self.is_seen_to_vanish(&coefficient, case)? {
                self.is_nonzero(&coefficient, case, Search::FULL)
                    .map_err(|halt| halt.at(block.coefficient.span))?;
                self.vanishes_where(blocks, case, |exponents, case| {
                    Ok(compare(rows, exponents, &top, case)?.is_gt())
                })?;
                return Ok(Lead::At(top));
            }
            let neighbours: Vec<_> = (0..binding.len())
                .flat_map(|moved| [(moved, 1), (moved, -1)])
                .map(|(moved, step)| {
                    let mut neighbour = binding.clone();
                    neighbour[moved].1 = &neighbour[moved].1 + Poly::integer(step);
                    (block, neighbour)
                })
                .collect();
            candidates.extend(neighbours);
            vanished.push(top);
        }
        self.vanishes_where(blocks, case, |_, _| Ok(true))?;
        Ok(Lead::Nowhere)
    }

    /// Splits on the factors without unknowns. Only a guess rests on the answer.
    fn is_seen_to_vanish(&self, coefficient: &Fraction, case: &mut Case) -> Step<bool> {
        let numerator = self.reduced_numerator(coefficient, case);
        if numerator.is_zero() {
            return Ok(true);
        }
        for factor in numerator.factor().irreducibles() {
            if !case.has_unknowns(&factor.clone().into())
                && case.decide(&Condition::zero_over(&factor, &self.transcendentals()))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Each bound variable at either end of its range.
    fn corners(&self, block: &Block, case: &mut Case) -> Step<Vec<Binding>> {
        let mut corners = vec![Binding::new()];
        for binder in &block.binders {
            let Binder::Range(var, _, first, last) = binder else { continue };
            let mut extended = Vec::new();
            for corner in corners {
                // The limits of an inner sum are defined only where the outer ones have a term.
                if self.has_term(block, &corner, case)? {
                    for limit in [first, last] {
                        extended.push(
                            [&corner[..], &[(*var, self.integer_value(&bound_at(limit, &corner)?, case)?)]]
                                .concat(),
                        );
                    }
                }
            }
            corners = extended;
        }
        Ok(corners)
    }

    /// Cases that hold every term of Q, whether its coefficient is zero or not, with the exponents.
    pub fn all_terms(&self, blocks: &[Block], case: &Case) -> Result<Vec<(Case, Vec<Poly>)>, Box<Open>> {
        Ok(blocks.iter().map(|block| self.terms(block, case)).collect::<Result<Vec<_>, _>>()?.concat())
    }
}
