//! Obligations 7 and 9: claims about leading monomials, and for each monomial the instance that leads with it.

use std::collections::BTreeMap;

use super::leads::Halt;
use super::{Lead, Leaf, Open, Prover, Shown, State, bridge};
use crate::algebra::{Monomial, Order, Poly, Rational, Var, affine};
use crate::check::{Claim, Piece, Term};
use crate::family::{DeclaredSystem, Entry};
use crate::logic::{Condition, Facts, Point};
use crate::notation::Name;
use crate::reduction::Reducer;

/// Witnesses that are added one at a time, for indices that the exponents do not determine.
const MOST_WITNESSES: usize = 64;
/// The preimages that one monomial may take, under an order that is not Noetherian.
const LONGEST_COMBINATION: usize = 64;

/// The monomials that lead the instances of one leaf. The first variables are their exponents.
pub struct Reach {
    piece: usize,
    entry: usize,
    condition: Condition,
    /// θ and the indices.
    values: Vec<Poly>,
    /// The variables that the exponents leave free.
    free: Vec<Var>,
}

/// The exponents of a monomial that no leaf reaches, if one was met.
pub struct Gap(pub Option<Point>);

impl Reach {
    fn new(piece: usize, leaf: &Leaf, own: usize) -> Option<Reach> {
        let Lead::At(lead) = &leaf.lead else { return None };
        let count = lead.len();
        let moved = |poly: &Poly| poly.compose(|var| Poly::variable(var + count));
        let poly = |term: &Term| bridge::poly(&leaf.state.resolved(term)).map(|poly| moved(&poly));
        let values = Term::variables(0..own).iter().map(poly).collect::<Option<Vec<_>>>()?;
        let equations = (0..count).map(|at| Some(&values[at] + poly(&lead[at])? - Poly::variable(at)));
        let hidden: Vec<Var> = (count..count + leaf.state.variables()).collect();
        let solved = affine::solve(equations.collect::<Option<_>>()?, &hidden);
        let integral = solved.values.iter().map(|(_, value)| Condition::integer(value));
        let inside = leaf.state.condition().map(&|poly| solved.apply(&moved(poly)));
        let condition =
            Condition::all(solved.rest.iter().map(Condition::zero).chain(integral).chain([inside]));
        let values: Vec<Poly> = values.iter().map(|value| solved.apply(value)).collect();
        let is_free = |var: &Var| values.iter().any(|value| value.contains(*var));
        let free = if hidden.iter().any(is_free) { hidden } else { Vec::new() };
        Some(Reach { piece, entry: leaf.entry, condition, values, free })
    }

    /// A point at which the leaf leads with these exponents.
    pub fn point_for(&self, exponents: &[Rational]) -> Option<Point> {
        let here = exponents
            .iter()
            .enumerate()
            .map(|(at, it)| Condition::zero(&(Poly::variable(at) - Poly::constant(it.clone()))));
        Facts::default().find(&Condition::all(here).and(&self.condition)).point()
    }

    /// θ and the indices as functions of the exponents that are right at the point, and at as many others as
    /// may be: each free variable keeps its distance from its nearest bound.
    fn witness(&self, point: &[Rational]) -> (usize, Vec<Term>) {
        let mut values = self.values.clone();
        let mut bounds: Vec<Poly> = self.condition.atoms().iter().map(|atom| atom.difference()).collect();
        for &var in &self.free {
            let distance = |bound: &Poly| Poly::variable(var).at(point) - bound.at(point);
            let nearest =
                bounds.iter().filter_map(|it| affine::isolate(it, var)).min_by_key(|it| distance(it).abs());
            let nearest = nearest.unwrap_or_default();
            let value = Poly::constant(distance(&nearest)) + nearest;
            values.iter_mut().chain(&mut bounds).for_each(|poly| *poly = poly.substitute(var, &value));
        }
        (self.piece, values.iter().map(bridge::term).collect())
    }
}

impl Prover {
    fn pieces(&self) -> usize {
        self.proofs.iter().filter(|proof| matches!(proof.claim, Claim::Leads(_))).count()
    }

    /// The names of the indices, and of the exponents that follow them in a claim.
    pub fn with_exponents(&self, indices: &[Name]) -> Vec<Name> {
        indices.iter().cloned().chain((1..=self.generators()).map(|at| format!("ε{at}").into())).collect()
    }

    /// The claim that the entry leads as the leaf says, where `when` holds.
    fn piece(&self, leaf: &Leaf, entry: &Entry, when: Term) -> Option<Piece> {
        let Lead::At(lead) = &leaf.lead else { return None };
        let lead =
            lead.iter().enumerate().map(|(at, it)| Term::variable(at) + leaf.state.in_first_variables(it));
        let values = Term::variables(0..self.generators() + entry.indices.len());
        let variables = entry.indices.len().try_into().ok()?;
        Some(Piece {
            variables,
            when,
            combination: vec![(1.into(), leaf.entry, values)],
            lead: lead.collect(),
        })
    }

    /// One claim for all the leaves, which keeps the condition in the form in which it was written. Single
    /// points are better off with a claim each.
    fn piece_for_all(&self, leaves: &[Leaf], entry: &Entry) -> Option<Piece> {
        let values = Term::variables(0..self.generators() + entry.indices.len());
        let is_point = |leaf: &Leaf| values.iter().all(|it| leaf.state.normalize(it).as_number().is_some());
        if leaves.len() > 1 && leaves.iter().all(is_point) {
            return None;
        }
        let applies = self.checker.declarations().instance(leaves.first()?.entry, &values).ok()?.applies;
        let fits = |piece: &Piece, leaf: &Leaf| {
            let is_same = |(a, b): (&Term, &Term)| leaf.state.resolved(a) == leaf.state.resolved(b);
            self.piece(leaf, entry, 1.into()).is_some_and(|own| own.lead.iter().zip(&piece.lead).all(is_same))
        };
        let mut pieces = leaves.iter().filter_map(|leaf| self.piece(leaf, entry, applies.clone()));
        pieces.find(|piece| leaves.iter().all(|leaf| fits(piece, leaf)))
    }

    /// Proves the guesses for one entry. Returns what they reach, and what stays open.
    pub fn prove_leads(&mut self, leaves: &[Leaf], entry: &Entry) -> (Vec<Reach>, Vec<Open>) {
        let (own, names) = (self.generators() + entry.indices.len(), self.with_exponents(&entry.indices));
        let (mut reached, mut open) = (Vec::new(), Vec::new());
        if let Some(piece) = self.piece_for_all(leaves, entry) {
            match self.establish(Claim::Leads(piece), &names) {
                Ok(()) => {
                    return (
                        leaves.iter().filter_map(|leaf| Reach::new(self.pieces() - 1, leaf, own)).collect(),
                        open,
                    );
                }
                Err(failure) if leaves.len() == 1 => return (reached, vec![*failure]),
                Err(_) => {}
            }
        }
        for leaf in leaves {
            // With numbers put in at once, a large preimage is never written out in the variables.
            let pinned = |mut piece: Piece| {
                for value in piece.combination.iter_mut().flat_map(|(.., values)| values) {
                    *value = leaf.state.normalize(value).as_number().map_or(value.clone(), Term::number);
                }
                piece
            };
            match (self.piece(leaf, entry, leaf.state.description()).map(pinned), &leaf.lead) {
                (Some(piece), _) => match self.establish(Claim::Leads(piece), &names) {
                    Ok(()) => reached.extend(Reach::new(self.pieces() - 1, leaf, own)),
                    Err(failure) => open.push(*failure),
                },
                (_, Lead::Open(failure)) => open.push((**failure).clone()),
                _ => {}
            }
        }
        (reached, open)
    }

    pub fn cover(&mut self, reached: &[Reach]) -> Result<(), Gap> {
        let mut witnesses = Vec::new();
        for witness in reached.iter().filter(|reach| reach.free.is_empty()).map(|reach| reach.witness(&[])) {
            witnesses.extend((!witnesses.contains(&witness)).then_some(witness));
        }
        let most = witnesses.len() + MOST_WITNESSES;
        loop {
            let Err(open) = self.establish(Claim::Covers(witnesses.clone()), &[]) else { return Ok(()) };
            let at = open.state.and_then(|state| self.failing_theta(&state)).ok_or(Gap(None))?;
            match reached.iter().find_map(|reach| Some(reach.witness(&reach.point_for(&at)?))) {
                None => return Err(Gap(Some(at))),
                Some(witness) if witnesses.contains(&witness) || witnesses.len() == most => {
                    return Err(Gap(None));
                }
                Some(witness) => witnesses.push(witness),
            }
        }
    }

    /// A small θ at which the goal of the state fails.
    fn failing_theta(&self, state: &State) -> Option<Point> {
        let fails = !bridge::condition(&state.resolved(state.goal()))?;
        let theta: Vec<Poly> =
            (0..self.generators()).map(|at| state.region.normalize(&Poly::variable(at))).collect();
        let point = Facts::default().find(&state.condition().and(&fails)).point()?;
        Some(theta.iter().map(|theta| theta.at(&point)).collect())
    }

    /// Writes each monomial as a combination of preimages, which shows that they span under any order.
    /// That is possible where a finished completion gave the rules (Lemma 27).
    pub fn cover_exactly(&mut self, system: &DeclaredSystem) -> Shown {
        let (generators, order, mut reached) = (self.generators(), system.order(), Vec::new());
        let rows = self.checker.declarations().system()?.order.clone();
        for entry in &system.entries {
            let leaves = self.guess_leads(entry, &rows)?;
            let reaches =
                leaves.iter().filter_map(|leaf| Reach::new(0, leaf, generators + entry.indices.len()));
            reached.extend(reaches.filter(|reach| reach.free.is_empty()));
        }
        let (theta, mut witnesses) = (Term::variables(0..generators), Vec::new());
        for (state, combination) in
            self.by_cases(self.everywhere(&[]), |prover, state| prover.combination(state, &reached, order))
        {
            if state.is_void() {
                continue;
            }
            let original = |term: &Term| state.in_first_variables(term);
            let part = |(factor, entry, values): &(Term, usize, Vec<Term>)| {
                (original(factor), *entry, values.iter().map(original).collect())
            };
            let combination = combination?.iter().map(part).collect();
            let piece = Piece { variables: 0, when: state.description(), combination, lead: theta.clone() };
            self.establish(Claim::Leads(piece), &self.with_exponents(&[]))?;
            witnesses.push((self.pieces() - 1, theta.clone()));
        }
        self.establish(Claim::Covers(witnesses), &[])
    }

    /// Reduces t^θ to zero by the preimages. The remainder is kept by its exponents less θ.
    fn combination(
        &mut self,
        state: &mut State,
        reached: &[Reach],
        order: &Order,
    ) -> Result<Vec<(Term, usize, Vec<Term>)>, Halt> {
        let failed = || Halt::Open(Open::new("a monomial is no finite combination of preimages"));
        let theta = Term::variables(0..self.generators());
        let (mut remainder, mut combination) = (BTreeMap::from([(Monomial::ONE, Term::from(1))]), Vec::new());
        while let Some(top) = remainder.keys().max_by_key(|shift| order.key(shift)).cloned() {
            let size = remainder
                .remove(&top)
                .and_then(|size| bridge::cancelled(&state.normalize(&size)))
                .ok_or_else(failed)?;
            if size.as_truth() == Some(false) {
                continue;
            }
            let exponents: Vec<Term> =
                theta.iter().enumerate().map(|(at, it)| it + i64::from(top.exponent(at))).collect();
            let mut found = None;
            for reach in reached {
                let values: Vec<Term> =
                    reach.values.iter().map(|value| bridge::term(value).at(0, &exponents)).collect();
                let instance =
                    self.checker.declarations().instance(reach.entry, &values).map_err(Open::new)?;
                let known = reach
                    .condition
                    .conjuncts()
                    .iter()
                    .filter(|part| part.variables().iter().all(|&var| var < theta.len()));
                let inside = bridge::truth(&Condition::all(known.cloned())).at(0, &exponents);
                if self.holds(state, inside.and(&instance.applies))? {
                    found = Some((reach.entry, values, instance));
                    break;
                }
            }
            let Some((entry, values, instance)) = found.filter(|_| combination.len() < LONGEST_COMBINATION)
            else {
                if self.is_seen_to_vanish(state, size)? { continue } else { return Err(failed()) }
            };
            let (q, mut terms) = (self.value(state, instance.q)?, BTreeMap::<Monomial, Term>::new());
            for block in self.blocks(state, &q)? {
                let shift = |at: usize| {
                    state.resolved(&(&block.exponents[at] + &instance.theta[at] - &theta[at])).as_small()
                };
                let shift = (0..theta.len())
                    .map(shift)
                    .collect::<Option<Vec<_>>>()
                    .filter(|_| block.ranges.is_empty());
                let sum =
                    terms.entry(Monomial::from_exponents(shift.ok_or_else(failed)?)).or_insert(0.into());
                *sum = &*sum + self.value(state, block.coefficient)?;
            }
            let factor =
                terms.remove(&top).and_then(|lead| bridge::cancelled(&size.over(lead))).ok_or_else(failed)?;
            for (shift, multiple) in terms.into_iter().filter(|(shift, _)| order.compare(shift, &top).is_lt())
            {
                let sum = remainder.entry(shift).or_insert(0.into());
                *sum = &*sum - multiple * &factor;
            }
            combination.push((factor, entry, values));
        }
        Ok(combination)
    }
}
