//! That some instance reaches a degree for every k in ℕ, shown by writing the instance as a function of k.

use super::confirm::{has_no_point, is_linear, search};
use super::instances::Instances;
use super::line::{Line, Lines, Reach};
use crate::algebra::{Poly, Rational, Ring, Scalar, Var};
use crate::logic::{Condition, Existence};

/// Each round takes care of one class of k, or one stretch.
const MOST_ROUNDS: usize = 100;
/// No lines need cover a curved set, and each question about one is slow.
const MOST_NONLINEAR_ROUNDS: usize = 12;
/// A line that stays inside this long is likely to follow its set to the end.
const STRETCHES: [i64; 2] = [64, 2];

/// A set, and a condition that implies its own.
type Goal<'a> = (&'a Instances, Condition);

/// Whether for each k ≥ 0, which is the last variable, one of the goals has a point. Along a line a goal speaks
/// of k alone, so it takes no quantifier to ask whether the lines leave out some k.
pub fn is_always_reached(goals: &[Goal<'_>], k: Var) -> bool {
    let mut missed = Condition::naturals([k]);
    let rounds =
        if goals.iter().all(|(_, goal)| is_linear(goal)) { MOST_ROUNDS } else { MOST_NONLINEAR_ROUNDS };
    for _ in 0..rounds {
        let least = match search(&missed, &[k]) {
            Existence::Found(point) => Poly::variable(k).at(&point),
            Existence::Impossible => return has_no_point(&missed),
            Existence::Unknown => return false,
        };
        let found = lines_from(goals, k, &least);
        if found.is_empty() {
            return false;
        }
        for ((set, _), line) in found {
            let Some(scale) = line.direction[k].inverse().filter(|_| set.has_instance_at(&line.start)) else {
                return false;
            };
            let steps = (Poly::variable(k) - Poly::constant(line.start[k].clone())).scaled(&scale);
            // The line may run on through other sets.
            let inside = goals.iter().filter(|(other, _)| std::ptr::eq(*other, *set) || other.has_sample());
            let along = inside.map(|(_, goal)| goal.map(&|poly| line.restrict(poly, &steps)));
            missed = missed.and(&!Condition::integer(&steps).and(&Condition::any(along)));
        }
    }
    false
}

/// Lines that start at the given k. A ray makes sure that the rounds end. If it skips some k, or there is
/// none, a line with an end is added, which may cover many classes at once.
fn lines_from<'a, 'b>(goals: &'a [Goal<'b>], k: Var, start: &Rational) -> Vec<(&'a Goal<'b>, Line)> {
    let lines = Lines { dimension: k + 1 };
    let there = Condition::zero(&(Poly::variable(k) - Poly::constant(start.clone())));
    let wanted = there.and(&Condition::positive(&lines.slope(&Poly::variable(k))));
    let is_dense = |line: &Line| line.direction[k].is_one();
    let densest = |reach: Reach| {
        let mut found = Vec::new();
        for goal in goals {
            match lines.find(&goal.1, reach, &wanted, &[k]) {
                Ok(line) if is_dense(&line) => return Some((goal, line)),
                line => found.extend(line.ok().map(|line| (goal, line))),
            }
        }
        found.into_iter().min_by_key(|(_, line)| line.direction[k].clone())
    };
    let ray = densest(Reach::Forever);
    if ray.as_ref().is_some_and(|(_, ray)| is_dense(ray)) {
        return ray.into_iter().collect();
    }
    let single_point = || {
        goals.iter().find_map(|goal| {
            let mut start = search(&goal.1.and(&there), &[]).point()?;
            start.resize(k + 1, Rational::ZERO);
            Some((goal, Line { start, direction: (0..=k).map(|var| usize::from(var == k).into()).collect() }))
        })
    };
    let stretch = STRETCHES.into_iter().find_map(|steps| densest(Reach::Steps(steps))).or_else(single_point);
    ray.into_iter().chain(stretch).collect()
}
