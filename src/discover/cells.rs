//! Guessing a condition from points at which it holds, and points at which it fails.

use std::collections::BTreeSet;

use super::lattice::{Lattice, Vector, dot, form};
use crate::algebra::{Poly, Ring};
use crate::budget;
use crate::logic::Condition;
use crate::sorting::Arrange;

/// A cell with more tests than this has learnt the points by heart.
const MOST_TESTS: usize = 4;
/// So often a set is halved, where no one cell describes it.
const MOST_SPLITS: usize = 2;

#[derive(Clone)]
enum Test {
    AtLeast(Vector, i64),
    Unequal(Vector, i64),
}

impl Test {
    fn passes(&self, point: &[i64]) -> bool {
        match self {
            Test::AtLeast(form, least) => dot(form, point) >= *least,
            Test::Unequal(form, value) => dot(form, point) != *value,
        }
    }

    fn condition(&self, point: &[Poly]) -> Condition {
        let (Test::AtLeast(weights, number) | Test::Unequal(weights, number)) = self;
        let excess = form(weights, point) - Poly::integer(*number);
        match self {
            Test::AtLeast(..) => Condition::nonnegative(&excess),
            Test::Unequal(..) => !Condition::zero(&excess),
        }
    }
}

/// The points of a lattice that pass some linear tests.
#[derive(Clone)]
pub struct Cell {
    lattice: Lattice,
    tests: Vec<Test>,
}

impl Cell {
    pub fn contains(&self, point: &[i64]) -> bool {
        self.tests.iter().all(|test| test.passes(point)) && self.lattice.contains(point)
    }

    pub fn condition(&self, point: &[Poly]) -> Condition {
        self.lattice
            .condition(point)
            .and(&Condition::all(self.tests.iter().map(|test| test.condition(point))))
    }

    /// The least lattice around the inside, cut by as few tests as exclude the outside.
    fn separating(inside: &[Vector], outside: &[Vector], forms: &[Vector]) -> Option<Cell> {
        let lattice = Lattice::through(inside);
        let outside: Vec<&Vector> = outside.iter().filter(|point| lattice.contains(point)).collect();
        budget::spend(forms.len() * (inside.len() + outside.len()) / 32);
        let (mut bounds, mut gaps) = (Vec::new(), Vec::new());
        for form in forms.iter().filter(|_| !outside.is_empty()) {
            let mut values: Vec<i64> = inside.iter().map(|point| dot(form, point)).collect();
            values.arrange();
            values.dedup();
            bounds.push(Test::AtLeast(form.clone(), values[0]));
            let theirs: BTreeSet<i64> = outside.iter().map(|point| dot(form, point)).collect();
            let missed = theirs
                .range(values[0]..values[values.len() - 1])
                .filter(|it| values.binary_search(it).is_err());
            gaps.extend(missed.take(MOST_TESTS).map(|&gap| Test::Unequal(form.clone(), gap)));
        }
        let (candidates, mut tests, mut left) =
            ([bounds, gaps].concat(), Vec::<Test>::new(), outside.clone());
        while !left.is_empty() && tests.len() <= MOST_TESTS {
            let spared = |test: &&Test| left.iter().filter(|point| test.passes(point)).count();
            let best = candidates.iter().min_by_key(spared)?;
            left.retain(|point| best.passes(point));
            tests.push(best.clone());
        }
        for position in (0..tests.len()).rev() {
            let test = tests.remove(position);
            if outside.iter().any(|point| tests.iter().all(|other| other.passes(point))) {
                tests.insert(position, test);
            }
        }
        (left.is_empty() && tests.len() <= MOST_TESTS).then_some(Cell { lattice, tests })
    }
}

/// Cells that together hold the inside, and nothing of the outside. They compare only the given linear forms with
/// numbers, and prefer the earlier ones.
pub fn cover(inside: &[Vector], outside: &[Vector], forms: &[Vector]) -> Option<Vec<Cell>> {
    (0..=MOST_SPLITS).find_map(|splits| cover_within(inside, outside, forms, splits))
}

fn cover_within(inside: &[Vector], outside: &[Vector], forms: &[Vector], splits: usize) -> Option<Vec<Cell>> {
    let Some(first) = inside.first() else { return Some(Vec::new()) };
    let whole = Cell::separating(inside, outside, forms).map(|cell| vec![cell]);
    if whole.is_some() || splits == 0 {
        return whole;
    }
    let halved = |is_in_first: &dyn Fn(&Vector) -> bool| {
        let (one, other): (Vec<Vector>, _) = inside.iter().cloned().partition(is_in_first);
        if other.is_empty() {
            return None;
        }
        // The second half counts as outside the first, so that the cells do not overlap.
        let cell = Cell::separating(&one, &[outside, &other].concat(), forms)?;
        Some([vec![cell], cover_within(&other, &[outside, &one].concat(), forms, splits - 1)?].concat())
    };
    let simplest = &forms[..forms.len().min(4 * first.len())];
    let on_a_face = |form: &Vector| {
        let least = inside.iter().map(|point| dot(form, point)).min()?;
        halved(&|point| dot(form, point) == least)
    };
    let of_one_parity = |entry: usize| halved(&|point| (point[entry] - first[entry]) % 2 == 0);
    (0..first.len()).find_map(of_one_parity).or_else(|| simplest.iter().find_map(on_a_face))
}
