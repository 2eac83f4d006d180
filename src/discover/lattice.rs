//! Integer points that an affine lattice holds: an origin plus the integer combinations of a basis.

use crate::algebra::combinatorics::subsets;
use crate::algebra::{Poly, Rational, Ring, Var, affine};
use crate::logic::Condition;
use crate::sorting::Arrange;

pub type Vector = Vec<i64>;

/// `left + factor·right`.
pub fn moved(left: &[i64], factor: i64, right: &[i64]) -> Vector {
    left.iter().zip(right).map(|(a, b)| a + factor * b).collect()
}

pub fn dot(left: &[i64], right: &[i64]) -> i64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// All vectors whose entries are at most `largest` in size, but for zero. Short ones come first.
pub fn short_vectors(length: usize, largest: i64) -> Vec<Vector> {
    let mut vectors = (0..length).fold(vec![Vec::new()], |shorter, _| {
        let longer = |start: Vector| (-largest..=largest).map(move |entry| [&start[..], &[entry]].concat());
        shorter.into_iter().flat_map(longer).collect()
    });
    vectors.arrange_by_key(|vector| vector.iter().map(|entry| entry.abs()).sum::<i64>());
    vectors.split_off(1)
}

/// The basis is in echelon form, with no positive entry above a pivot, and the origin is reduced by it.
/// So a point whose entries are natural numbers has natural coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Lattice {
    origin: Vector,
    basis: Vec<Vector>,
    pivots: Vec<usize>,
}

impl Lattice {
    /// Pivots are sought in the given order of the columns.
    pub fn spanned(origin: &[i64], mut vectors: Vec<Vector>, columns: impl Iterator<Item = usize>) -> Self {
        let (mut origin, mut basis, mut pivots) = (origin.to_vec(), Vec::<Vector>::new(), Vec::new());
        for column in columns {
            let mut pivot = vec![0; origin.len()];
            for vector in &mut vectors {
                while vector[column] != 0 {
                    pivot = moved(&pivot, -(pivot[column] / vector[column]), vector);
                    std::mem::swap(&mut pivot, vector);
                }
            }
            let sign = pivot[column].signum();
            if sign == 0 {
                continue;
            }
            pivot.iter_mut().for_each(|entry| *entry *= sign);
            origin = moved(&origin, -origin[column].div_euclid(pivot[column]), &pivot);
            for earlier in &mut basis {
                *earlier = moved(earlier, (-earlier[column]).div_euclid(pivot[column]), &pivot);
            }
            basis.push(pivot);
            pivots.push(column);
        }
        Lattice { origin, basis, pivots }
    }

    /// The least lattice that holds the points, of which there is at least one.
    pub fn through(points: &[Vector]) -> Self {
        Self::through_from(points, 0)
    }

    /// The same, with a basis free of negative entries if it is easy to find one.
    pub fn naturally_through(points: &[Vector]) -> Self {
        let is_natural = |lattice: &Lattice| lattice.basis.iter().flatten().all(|entry| *entry >= 0);
        let natural = (0..points[0].len()).map(|first| Self::through_from(points, first)).find(is_natural);
        natural.unwrap_or_else(|| Self::through(points))
    }

    fn through_from(points: &[Vector], first_column: usize) -> Self {
        let columns = || (first_column..points[0].len()).chain(0..first_column);
        // One point at a time, because the entries of a basis stay small only if it is reduced in between.
        points.iter().fold(Self::spanned(&points[0], Vec::new(), columns()), |lattice, point| {
            if lattice.contains(point) {
                return lattice;
            }
            let vectors = [lattice.basis, vec![moved(point, -1, &lattice.origin)]].concat();
            Self::spanned(&lattice.origin, vectors, columns())
        })
    }

    pub fn basis(&self) -> &[Vector] {
        &self.basis
    }

    /// For each coordinate, the first entry of a point that depends on it.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    pub fn coordinates(&self, point: &[i64]) -> Option<Vector> {
        let (mut rest, mut coordinates) = (moved(point, -1, &self.origin), Vec::new());
        for (vector, &pivot) in self.basis.iter().zip(&self.pivots) {
            let coordinate = rest[pivot] / vector[pivot];
            rest.iter_mut().zip(vector).for_each(|(entry, step)| *entry -= coordinate * step);
            coordinates.push(coordinate);
        }
        rest.iter().all(|entry| *entry == 0).then_some(coordinates)
    }

    pub fn contains(&self, point: &[i64]) -> bool {
        self.coordinates(point).is_some()
    }

    /// The point whose coordinates are these variables.
    pub fn point(&self, coordinates: &[Var]) -> Vec<Poly> {
        let entry = |column: usize| {
            let parts = self.basis.iter().zip(coordinates);
            parts.fold(Poly::integer(self.origin[column]), |sum, (vector, &var)| {
                sum + Poly::variable(var).scaled(&vector[column].into())
            })
        };
        (0..self.origin.len()).map(entry).collect()
    }

    /// The coordinates of a point, which need not be integers, and what they leave of each of its entries.
    pub fn solve(&self, point: &[Poly]) -> (Vec<Poly>, Vec<Poly>) {
        let mut rest: Vec<Poly> =
            point.iter().zip(&self.origin).map(|(a, &b)| a - Poly::integer(b)).collect();
        let mut coordinates = Vec::new();
        for (vector, &pivot) in self.basis.iter().zip(&self.pivots) {
            let coordinate = rest[pivot].scaled(&Rational::ratio(1, vector[pivot]));
            rest = rest
                .iter()
                .zip(vector)
                .map(|(entry, &step)| entry - coordinate.scaled(&step.into()))
                .collect();
            coordinates.push(coordinate);
        }
        (coordinates, rest)
    }

    /// That the lattice holds the point.
    pub fn condition(&self, point: &[Poly]) -> Condition {
        let (coordinates, rest) = self.solve(point);
        Condition::all(rest.iter().map(Condition::zero).chain(coordinates.iter().map(Condition::integer)))
    }
}

/// The affine function of `variables` that gives the last entry of each point from the others, if one does.
pub fn interpolate(points: &[Vector], variables: &[Var]) -> Option<Poly> {
    let lattice = Lattice::through(points);
    let point: Vec<Poly> = variables.iter().map(|&var| Poly::variable(var)).chain([Poly::zero()]).collect();
    let value = -lattice.solve(&point).1.pop()?;
    (!lattice.pivots.contains(&variables.len())).then_some(value)
}

/// Both directions of each line that is orthogonal to all but one dimension's worth of the vectors.
pub fn normals(vectors: &[Vector], dimension: usize) -> Vec<Vector> {
    let rows: Vec<Vec<Rational>> =
        vectors.iter().map(|it| it.iter().map(|&entry| entry.into()).collect()).collect();
    let mut normals = Vec::new();
    for chosen in subsets(&rows, dimension.saturating_sub(1)) {
        if let [normal] = &affine::orthogonal_basis(&chosen, dimension)[..]
            && let Some(normal) = normal.iter().map(Rational::to_i64).collect::<Option<Vector>>()
            && !normals.contains(&normal)
        {
            normals.extend([moved(&normal, -2, &normal), normal]);
        }
    }
    normals
}

/// Σ weightᵢ·entryᵢ.
pub fn form(weights: &[i64], entries: &[Poly]) -> Poly {
    affine::dot(&weights.iter().map(|&weight| weight.into()).collect::<Vec<_>>(), entries)
}
