//! The entries of an array that a proof needs to be zero, though they are inside its walls.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::Cell;
use super::edge::{Argument, Edge};
use super::generic::Step;
use super::lattice::{Vector, moved};
use super::preimage::{Instance, Preimages};
use crate::algebra::{Monomial, Poly, Ring};

/// The samples reach so far past the limits of the sum, because a lemma speaks of those entries too.
const MARGIN: i64 = 2;
const MOST_ROUNDS: usize = 4;

/// Cells of indices and coordinates in which the array is zero by induction. `None` if terms cancel instead.
pub fn needed(whole: &Preimages<'_>, edges: &[Edge]) -> Option<Vec<Cell>> {
    let limits: Vec<Poly> = whole.limits.iter().map(|limit| limit + Poly::integer(MARGIN)).collect();
    let (mut zero, mut others, mut pending) =
        (FxHashMap::<Vector, Vec<Vector>>::default(), Vec::new(), Vec::new());
    for instance in &whole.instances {
        let entries = whole.reached(&whole.array, instance, &limits);
        let position = |at: &[i64]| instance.sample.seed.times(&whole.array.offset(at));
        let matters = matters(whole, edges, instance, entries.iter().map(|(at, _)| position(at)).collect());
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
    let mut inside = BTreeSet::new();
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

/// Tells whether a term at a position would show above the lead, or spoil the argument about an edge.
fn matters<'a>(
    whole: &'a Preimages<'_>,
    edges: &[Edge],
    instance: &'a Instance<'_>,
    inside: FxHashSet<Monomial>,
) -> impl Fn(&Monomial) -> bool + 'a {
    let (generic, sample) = (whole.generic, instance.sample);
    let positions = |edge: &Edge| -> Vec<Monomial> {
        edge.entries(whole, instance)
            .iter()
            .map(|(at, _)| sample.seed.times(&edge.array.offset(at)))
            .collect()
    };
    let on_edge: FxHashSet<Monomial> = edges.iter().flat_map(positions).collect();
    // A sign allows for zeros, and a product does not.
    let signed = edges.iter().filter(|edge| !matches!(edge.argument, Argument::Product));
    let settled: FxHashSet<Monomial> = signed.flat_map(positions).collect();
    move |position| {
        let shows = |(number, step): (usize, &Step)| {
            let target = position.times(&step.shift);
            let is_cancelled =
                inside.contains(&target) && whole.array.terms.iter().any(|term| term.step == number);
            let is_high =
                sample.lead.as_ref().is_none_or(|lead| generic.order.compare(&target, lead).is_ge());
            is_high && !step.coefficient.vanishes(position) && (!is_cancelled || on_edge.contains(&target))
        };
        !settled.contains(position) && generic.steps.iter().enumerate().any(shows)
    }
}
