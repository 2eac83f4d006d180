//! The entries of an array that a proof needs to be zero, though they are inside its walls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::Cell;
use super::edge::{Argument, Edge};
use super::generic::{Generic, Step};
use super::lattice::{Vector, moved};
use super::preimage::{Instance, Preimages};
use super::survey::Sample;
use crate::algebra::{Monomial, Poly, Ring};

/// The samples reach so far past the limits of the sum, because a lemma speaks of those entries too.
const MARGIN: i64 = 2;
const MOST_ROUNDS: usize = 4;

/// Cells of indices and coordinates in which the array is zero by induction. `None` if terms cancel instead.
pub fn needed(whole: &Preimages<'_>, edge: Option<&Edge>) -> Option<Vec<Cell>> {
    if whole.instances.iter().any(|instance| cancels(whole.generic, instance.sample)) {
        return None;
    }
    let limits: Vec<Poly> = whole.limits.iter().map(|limit| limit + Poly::integer(MARGIN)).collect();
    let (mut zero, mut others, mut pending) =
        (FxHashMap::<Vector, Vec<Vector>>::default(), Vec::new(), Vec::new());
    for instance in &whole.instances {
        let entries = whole.reached(&whole.array, instance, &limits);
        let position = |at: &[i64]| instance.sample.seed.times(&whole.array.offset(at));
        let matters = matters(whole, edge, instance, entries.iter().map(|(at, _)| position(at)).collect());
        for (at, is_reached) in &entries {
            let (point, here) = (Preimages::joined(instance, at), position(at));
            if !instance.sample.support.contains(&here) && matters(&here) {
                pending.push(Some(point.clone()).filter(|_| !is_reached)?);
            }
            let earlier = whole.generic.feeders(&here).filter_map(|(step, _)| {
                let term = whole.array.terms.iter().find(|term| term.step == step)?;
                Some(Preimages::joined(instance, &moved(at, -1, &term.back)))
            });
            if *is_reached { others.push(point) } else { drop(zero.insert(point, earlier.collect())) }
        }
    }
    // The induction reads the entries before each one in the cells, so those must be in the cells too.
    let mut inside = std::collections::BTreeSet::new();
    for _ in 0..MOST_ROUNDS {
        while let Some(point) = pending.pop() {
            if let Some(earlier) = zero.get(&point).filter(|_| inside.insert(point)) {
                pending.extend(earlier.iter().cloned());
            }
        }
        let cells = whole.describe(&whole.array, &Vec::from_iter(inside.iter().cloned()), &others)?;
        let is_covered = |point: &Vector| cells.iter().any(|cell| cell.contains(point));
        let read = zero.iter().filter(|(point, _)| is_covered(point)).flat_map(|(_, earlier)| earlier);
        pending.extend(read.filter(|point| zero.contains_key(*point) && !is_covered(point)).cloned());
        if pending.is_empty() {
            return Some(cells);
        }
    }
    None
}

/// Whether terms add up to zero above the lead, at a position that the generic rule does not reduce.
fn cancels(generic: &Generic, sample: &Sample) -> bool {
    let terms = sample.support.iter().flat_map(|from| generic.steps.iter().map(move |step| (from, step)));
    let mut positions = terms
        .filter(|(from, step)| !step.coefficient.vanishes(from))
        .map(|(from, step)| from.times(&step.shift));
    positions.any(|it| {
        !generic.reduces(&it)
            && sample.lead.as_ref().is_none_or(|lead| generic.order.compare(&it, lead).is_gt())
    })
}

/// Tells whether a term at a position would show above the lead, or spoil the argument about the edge.
fn matters<'a>(
    whole: &'a Preimages<'_>,
    edge: Option<&'a Edge>,
    instance: &'a Instance<'_>,
    inside: FxHashSet<Monomial>,
) -> impl Fn(&Monomial) -> bool + 'a {
    let (generic, sample) = (whole.generic, instance.sample);
    let on_edge: FxHashSet<Monomial> = (edge.iter())
        .flat_map(|edge| {
            edge.entries(whole, instance)
                .into_iter()
                .map(|(at, _)| sample.seed.times(&edge.array.offset(&at)))
        })
        .collect();
    let is_settled = edge.is_some_and(|edge| !matches!(edge.argument, Argument::Product));
    move |position| {
        let shows = |(number, step): (usize, &Step)| {
            let target = position.times(&step.shift);
            let is_cancelled =
                inside.contains(&target) && whole.array.terms.iter().any(|term| term.step == number);
            let is_high =
                sample.lead.as_ref().is_none_or(|lead| generic.order.compare(&target, lead).is_ge());
            is_high && !step.coefficient.vanishes(position) && (!is_cancelled || on_edge.contains(&target))
        };
        !(is_settled && on_edge.contains(position)) && generic.steps.iter().enumerate().any(shows)
    }
}
