//! Guessing the leading term of a preimage, by cases. The guess becomes a claim, which is then proved.

use std::collections::BTreeSet;

use super::shapes::{atoms_where, is_arithmetic, zero_of};
use super::{Open, Prover, Shown, State, bridge};
use crate::algebra::{Poly, Var};
use crate::budget;
use crate::check::{Block, Number, Op, Term, coefficient, is_below};
use crate::family::Entry;
use crate::logic::{Condition, Existence};

/// So many terms at the top may turn out to be zero before the search for the leading one ends.
const MOST_VANISHING: usize = 6;
/// The points of a curve are taken one at a time if neither their number nor a coordinate is larger.
const SMALL: i64 = 32;

/// The exponents of the leading term of Q.
#[derive(Clone)]
pub enum Lead {
    At(Vec<Term>),
    /// No coefficient was found that is not zero.
    Nowhere,
    Open(Box<Open>),
}

/// A part of an entry's condition. The goal of the state is Q, simplified.
pub struct Leaf {
    pub entry: usize,
    pub state: State,
    pub lead: Lead,
}

/// Why a computation on a state did not finish.
pub(super) enum Halt {
    /// It is to be run again on each of these.
    Split(Vec<State>),
    Open(Box<Open>),
}

impl From<Box<Open>> for Halt {
    fn from(open: Box<Open>) -> Self {
        Halt::Open(open)
    }
}

impl Prover {
    /// Runs a computation on as many parts of a state as it needs.
    pub(super) fn by_cases<T>(
        &mut self,
        state: State,
        compute: impl Fn(&mut Self, &mut State) -> Result<T, Halt>,
    ) -> Vec<(State, Shown<T>)> {
        let (mut pending, mut leaves) = (vec![state], Vec::new());
        while let Some(mut state) = pending.pop() {
            budget::spend(200);
            match compute(self, &mut state) {
                Ok(value) => leaves.push((state, Ok(value))),
                Err(Halt::Open(open)) => leaves.push((state, Err(open))),
                Err(Halt::Split(parts)) => {
                    pending.extend(parts.iter().rev().map(|part| part.with_goal(state.goal().clone())))
                }
            }
        }
        leaves
    }

    /// The term simplified, if that takes no split.
    pub(super) fn value(&mut self, state: &mut State, term: Term) -> Result<Term, Halt> {
        let leaves = self.explore(state, term)?;
        let [leaf] = &leaves[..] else { return Err(Halt::Split(leaves)) };
        *state = leaf.with_goal(state.goal().clone());
        Ok(leaf.goal().clone())
    }

    pub(super) fn holds(&mut self, state: &mut State, condition: Term) -> Result<bool, Halt> {
        let truth = self.value(state, condition)?.as_truth();
        Ok(truth.ok_or_else(|| {
            Open::at(&state.with_goal(0.into()), "a limit of a sum must be a polynomial in the indices")
        })?)
    }

    /// States that together are the condition of an entry, with a part of the entry as their goal.
    pub fn parts_of(&mut self, entry: &Entry, part: Term) -> Shown<Vec<State>> {
        let everywhere = self.everywhere(&entry.indices);
        let values = Term::variables(0..everywhere.variables());
        let applies = self.checker.declarations().instance(entry.number, &values)?.applies;
        let mut parts = Vec::new();
        for state in self.where_true(&everywhere, applies)? {
            for state in self.points_of_curve(state)? {
                parts.extend(self.explore(&state, part.clone())?);
            }
        }
        Ok(parts)
    }

    /// One state for each point, if the state lies on a curve with only small ones. Everything is a number there.
    fn points_of_curve(&mut self, state: State) -> Shown<Vec<State>> {
        let curves =
            state.others.iter().filter_map(zero_of).filter_map(|curve| bridge::poly(&state.normalize(curve)));
        let vars: BTreeSet<Var> = curves.flat_map(|curve| curve.variables()).collect();
        let are_small =
            Term::all(vars.iter().map(|&var| Term::variable(var).between(&0.into(), &SMALL.into())));
        if vars.is_empty() || !state.solver_shows(&are_small) {
            return Ok(vec![state]);
        }
        let small = bridge::condition(&are_small).unwrap_or(Condition::TRUE);
        let (mut rest, mut points) = (state.condition().and(&small), Vec::new());
        loop {
            let point = match state.region.find(&rest) {
                Existence::Found(point) if points.len() < SMALL as usize => point,
                Existence::Impossible => return Ok(points),
                _ => return Ok(vec![state]),
            };
            let is_there = |&var: &Var| {
                Condition::zero(&(Poly::variable(var) - Poly::constant(Poly::variable(var).at(&point))))
            };
            let there = Condition::all(vars.iter().map(is_there));
            points.extend(self.where_true(&state, bridge::truth(&there))?);
            rest = rest.and(&!there);
        }
    }

    /// The parts of a state in which a condition may hold.
    fn where_true(&mut self, state: &State, condition: Term) -> Shown<Vec<State>> {
        let mut parts = self.explore(state, condition)?;
        parts.retain(|part| part.goal().as_truth() != Some(false) && !part.is_void());
        Ok(parts)
    }

    pub fn guess_leads(&mut self, entry: &Entry, order: &[Vec<Number>]) -> Shown<Vec<Leaf>> {
        let own = self.generators() + entry.indices.len();
        let q = self.checker.declarations().instance(entry.number, &Term::variables(0..own))?.q;
        let mut leaves = Vec::new();
        for part in self.parts_of(entry, q)? {
            for (state, lead) in self.by_cases(part, |prover, state| prover.guess_lead(state, order)) {
                if !state.is_void() {
                    leaves.push(Leaf { entry: entry.number, state, lead: lead.unwrap_or_else(Lead::Open) });
                }
            }
        }
        Ok(leaves)
    }

    /// Takes the highest corner of the ranges, and moves inwards from those whose coefficient vanishes.
    fn guess_lead(&mut self, state: &mut State, order: &[Vec<Number>]) -> Result<Lead, Halt> {
        let q = self.value(state, state.goal().clone())?;
        let blocks = self.blocks(state, &q)?;
        let mut candidates = Vec::new();
        for block in &blocks {
            candidates.extend(corners(block).into_iter().map(|corner| (block, corner)));
        }
        let mut vanished: Vec<Vec<Term>> = Vec::new();
        while vanished.len() < MOST_VANISHING + blocks.len() {
            let mut best: Option<(&Block, &Vec<Term>, Vec<Term>)> = None;
            for (block, values) in &candidates {
                let exponents: Vec<Term> =
                    block.exponents.iter().map(|it| state.resolved(&block.at(it, values))).collect();
                let is_above = best.as_ref().map_or(1.into(), |best| is_below(order, &best.2, &exponents));
                let is_new = vanished
                    .iter()
                    .all(|gone| gone.iter().map(|it| state.resolved(it)).ne(exponents.iter().cloned()));
                if is_new && self.holds(state, block.at(&block.in_range(), values).and(is_above))? {
                    best = Some((block, values, exponents));
                }
            }
            let Some((block, values, top)) = best else { break };
            if !self.is_seen_to_vanish(state, coefficient(&q, &top))? {
                return Ok(Lead::At(
                    top.into_iter().map(|it| self.value(state, it)).collect::<Result<_, _>>()?,
                ));
            }
            let steps = (0..values.len()).flat_map(|moved| [(moved, 1), (moved, -1)]);
            let neighbours = steps.map(|(moved, step)| {
                let mut neighbour = values.clone();
                neighbour[moved] = &neighbour[moved] + step;
                (block, neighbour)
            });
            candidates.extend(neighbours.collect::<Vec<_>>());
            vanished.push(top);
        }
        Ok(Lead::Nowhere)
    }

    /// Splits on the factors that are plain arithmetic.
    pub(super) fn is_seen_to_vanish(&mut self, state: &mut State, term: Term) -> Result<bool, Halt> {
        let zero = self.value(state, term.equals(0))?;
        if let Some(truth) = zero.as_truth() {
            return Ok(truth);
        }
        for test in atoms_where(&zero, &|atom| atom.op == Op::Zero) {
            let factors = test.as_atom().map(|(_, args)| bridge::factors(&args[0]).1).unwrap_or_default();
            for (factor, _) in factors.into_iter().filter(|(factor, _)| is_arithmetic(factor)) {
                if self.value(state, factor.equals(0))?.as_truth() == Some(true) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Each summation variable at either end of its range.
fn corners(block: &Block) -> Vec<Vec<Term>> {
    block.ranges.iter().fold(vec![Vec::new()], |corners, (_, first, last)| {
        let extended =
            |corner: Vec<Term>| [first, last].map(|end| [&corner[..], &[block.at(end, &corner)]].concat());
        corners.into_iter().flat_map(extended).collect()
    })
}
