//! Exact sparse Gaussian elimination on vectors that are indexed by monomials.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Monomial, Polynomial, Scalar};

/// Coefficients for the inserted vectors, by the order of their insertion.
pub type Combination<S> = BTreeMap<usize, S>;

struct Row<S> {
    /// Monic, and equal to `scale · (inserted vector number source − Σ factor·earlier row)`.
    vector: Polynomial<S>,
    source: usize,
    scale: S,
    subtracted: Combination<S>,
}

/// A basis in echelon form that remembers how it arose. Earlier vectors are preferred.
pub struct Echelon<S> {
    rows: Vec<Row<S>>,
    pivots: FxHashMap<Monomial, usize>,
    inserted: usize,
}

impl<S> Default for Echelon<S> {
    fn default() -> Self {
        Echelon { rows: Vec::new(), pivots: FxHashMap::default(), inserted: 0 }
    }
}

impl<S: Scalar> Echelon<S> {
    /// A basis of the linear relations among `vectors`.
    pub fn relations(vectors: impl IntoIterator<Item = Polynomial<S>>) -> Vec<Combination<S>> {
        let mut echelon = Self::default();
        vectors.into_iter().filter_map(|vector| echelon.insert(vector)).collect()
    }

    /// Adds a vector. If it depends on earlier ones, returns the relation, in which its coefficient is 1.
    pub fn insert(&mut self, vector: Polynomial<S>) -> Option<Combination<S>> {
        let source = self.inserted;
        self.inserted += 1;
        let (rest, subtracted) = self.reduce(vector, false);
        let Some(scale) = rest.leading_coefficient().inverse() else {
            let earlier =
                self.trace_back(subtracted).into_iter().map(|(index, factor)| (index, factor.negated()));
            return Some(earlier.chain([(source, S::one())]).collect());
        };
        self.pivots.insert(rest.terms()[0].0.clone(), self.rows.len());
        self.rows.push(Row { vector: rest.scaled(&scale), source, scale, subtracted });
        None
    }

    /// Writes `vector` as a combination of the inserted ones plus a rest that holds no pivot.
    pub fn express(&self, vector: Polynomial<S>) -> (Combination<S>, Polynomial<S>) {
        let (rest, subtracted) = self.reduce(vector, true);
        (self.trace_back(subtracted), rest)
    }

    fn reduce(&self, mut vector: Polynomial<S>, fully: bool) -> (Polynomial<S>, Combination<S>) {
        let (mut subtracted, mut position) = (Combination::new(), 0);
        while let Some((monomial, coefficient)) = vector.terms().get(position) {
            match self.pivots.get(monomial) {
                Some(&row) => {
                    let factor = coefficient.clone();
                    vector = vector.add_multiple(&factor.negated(), &Monomial::ONE, &self.rows[row].vector);
                    subtracted.insert(row, factor);
                }
                None if fully => position += 1,
                None => break,
            }
        }
        (vector, subtracted)
    }

    /// Turns a combination of rows into one of inserted vectors.
    fn trace_back(&self, mut of_rows: Combination<S>) -> Combination<S> {
        let mut of_sources = Combination::new();
        while let Some((index, factor)) = of_rows.pop_last() {
            let row = &self.rows[index];
            let factor = factor.times(&row.scale);
            if factor.is_zero() {
                continue;
            }
            for (&earlier, multiple) in &row.subtracted {
                let entry = of_rows.entry(earlier).or_insert_with(S::zero);
                *entry = entry.minus(&factor.times(multiple));
            }
            of_sources.insert(row.source, factor);
        }
        of_sources
    }
}
