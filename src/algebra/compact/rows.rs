//! Polynomials over ℤ that are dense in one variable and sparse in the others.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::run::Run;
use crate::algebra::{Monomial, Var};
use crate::budget::{self, Limit};

pub type Term = (Monomial, IBig);

#[derive(Clone, Debug)]
pub struct Rows {
    dense: Var,
    /// For each monomial in the other variables, its coefficient. That is trimmed, and not zero.
    runs: BTreeMap<Monomial, Run>,
}

impl Rows {
    pub fn zero(dense: Var) -> Self {
        Rows { dense, runs: BTreeMap::new() }
    }

    pub fn of_terms(dense: Var, terms: impl Iterator<Item = Term>) -> Self {
        let mut rows = Rows::zero(dense);
        rows.add_product(terms, &Rows { dense, runs: [(Monomial::ONE, Run::one())].into() });
        rows
    }

    pub fn dense_variable(&self) -> Var {
        self.dense
    }

    /// In no particular order.
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.runs.iter().rev().flat_map(|(rest, run)| {
            budget::spend(run.len());
            run.terms().map(|(exponent, integer)| (rest.clone().with(self.dense, exponent as i64), integer))
        })
    }

    pub fn term_count(&self) -> usize {
        self.runs.values().map(Run::term_count).sum()
    }

    /// The terms, and the zeros between them.
    pub fn slot_count(&self) -> usize {
        self.runs.values().map(Run::len).sum()
    }

    pub fn highest_powers(&self) -> Monomial {
        let tops = self.runs.iter().map(|(rest, run)| rest.clone().with(self.dense, run.len() as i64 - 1));
        tops.fold(Monomial::ONE, |highest, next| highest.lcm(&next))
    }

    fn trim(&mut self) {
        self.runs.retain(|_, run| {
            run.trim();
            !run.is_empty()
        });
    }

    /// Adds the product of the terms with `other`, which is dense in the same variable.
    pub fn add_product(&mut self, terms: impl Iterator<Item = Term>, other: &Rows) {
        for (monomial, factor) in terms {
            let offset = monomial.exponent(self.dense) as usize;
            let shift = monomial.with(self.dense, 0);
            for (rest, run) in &other.runs {
                self.runs.entry(rest.times(&shift)).or_default().add_multiple(&factor, offset, run);
            }
            budget::require(Limit::Terms, self.runs.len());
        }
        self.trim();
    }

    /// The coefficients of the powers of a sparse variable, from the constant one up.
    fn split(self, var: Var) -> Vec<Rows> {
        let mut parts = Vec::new();
        for (rest, run) in self.runs {
            let exponent = rest.exponent(var) as usize;
            parts.resize(parts.len().max(exponent + 1), Rows::zero(self.dense));
            parts[exponent].runs.insert(rest.with(var, 0), run);
        }
        parts
    }

    /// Replaces a sparse variable, by Horner's scheme.
    pub fn substituted(self, var: Var, value: &[Term]) -> Self {
        let zero = Rows::zero(self.dense);
        self.split(var).into_iter().rfold(zero, |higher, mut part| {
            part.add_product(value.iter().cloned(), &higher);
            part
        })
    }

    /// Replaces `var` by `var + by`.
    pub fn translate(&mut self, var: Var, by: i64) {
        if var == self.dense {
            return self.runs.values_mut().for_each(|run| run.translate(by));
        }
        let mut columns: BTreeMap<Monomial, Vec<Run>> = BTreeMap::new();
        for (rest, run) in std::mem::take(&mut self.runs) {
            let exponent = rest.exponent(var) as usize;
            let column = columns.entry(rest.with(var, 0)).or_default();
            column.resize(column.len().max(exponent + 1), Run::default());
            column[exponent] = run;
        }
        let by = IBig::from(by);
        for (rest, mut column) in columns {
            for settled in 1..column.len() {
                for index in (settled..column.len()).rev() {
                    let (lower, upper) = column.split_at_mut(index);
                    lower[index - 1].add_multiple(&by, 0, &upper[0]);
                }
            }
            self.runs
                .extend((0..).zip(column).map(|(exponent, run)| (rest.clone().with(var, exponent), run)));
        }
        self.trim();
    }
}
