//! Orders on Laurent monomials, given by matrices.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Echelon, Monomial, Poly, Polynomial, Rational, Ring, Var, affine};
use crate::sorting::Arrange;

/// How an order was written, so that it prints the same way.
#[derive(Clone, Debug, PartialEq)]
pub enum OrderKind {
    Lex(Vec<Var>),
    DegLex(Vec<Var>),
    DegRevLex(Vec<Var>),
    Matrix(Vec<Vec<Rational>>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum OrderError {
    NotSquare,
    /// The matrix sends this exponent vector to zero, so it cannot tell that monomial from 1.
    Singular(Vec<Rational>),
    EntryTooLarge,
}

/// t^α < t^β when the first non-zero entry of M·(β − α) is positive.
#[derive(Clone, Debug)]
pub struct Order {
    kind: OrderKind,
    rows: Vec<Vec<i64>>,
}

impl Order {
    pub fn new(kind: OrderKind) -> Result<Self, OrderError> {
        let unit = |vars: &[Var], var: Var, sign: i32| {
            (0..vars.len()).map(|other| (sign * i32::from(other == var)).into()).collect()
        };
        let graded = |vars: &[Var], ties: Vec<Vec<Rational>>| {
            std::iter::once(vec![Rational::ONE; vars.len()]).chain(ties).take(vars.len()).collect()
        };
        let matrix: Vec<Vec<Rational>> = match &kind {
            OrderKind::Lex(vars) => vars.iter().map(|&var| unit(vars, var, 1)).collect(),
            OrderKind::DegLex(vars) => graded(vars, vars.iter().map(|&var| unit(vars, var, 1)).collect()),
            OrderKind::DegRevLex(vars) => {
                graded(vars, vars.iter().rev().map(|&var| unit(vars, var, -1)).collect())
            }
            OrderKind::Matrix(rows) => rows.clone(),
        };
        if matrix.iter().any(|row| row.len() != matrix.len()) {
            return Err(OrderError::NotSquare);
        }
        let columns = (0..matrix.len())
            .map(|column| affine::linear_form(matrix.iter().map(|row| row[column].clone()), 0));
        if let Some(relation) = Echelon::relations(columns.collect::<Vec<Poly>>()).first() {
            let vector: Vec<_> =
                (0..matrix.len()).map(|var| relation.get(&var).cloned().unwrap_or(Rational::ZERO)).collect();
            return Err(OrderError::Singular(affine::coprime_integers(&vector)));
        }
        let integral =
            |row: &Vec<Rational>| affine::coprime_integers(row).iter().map(Rational::to_i64).collect();
        let rows = matrix.iter().map(integral).collect::<Option<_>>().ok_or(OrderError::EntryTooLarge)?;
        Ok(Order { kind, rows })
    }

    fn lex(vars: Vec<Var>) -> Self {
        let rows =
            vars.iter().map(|&var| (0..vars.len()).map(|other| i64::from(other == var)).collect()).collect();
        Order { kind: OrderKind::Lex(vars), rows }
    }

    /// The order of [`Monomial`] itself, in which earlier variables are greater.
    pub fn lexicographic(count: usize) -> Self {
        Self::lex((0..count).collect())
    }

    /// The lexicographic order in which later variables are greater, as in a tower of extensions.
    pub fn tower(count: usize) -> Self {
        Self::lex((0..count).rev().collect())
    }

    /// By the weights, and then as in a tower.
    pub fn refining(weights: &[Rational]) -> Self {
        let tower = Self::tower(weights.len());
        let Some(settled) = weights.iter().position(|weight| !weight.is_zero()) else { return tower };
        let ties = tower.rows().filter(|row| row[settled].is_zero());
        Self::new(OrderKind::Matrix(std::iter::once(weights.to_vec()).chain(ties).collect())).unwrap_or(tower)
    }

    pub fn kind(&self) -> &OrderKind {
        &self.kind
    }

    pub fn rows(&self) -> impl Iterator<Item = Vec<Rational>> {
        self.rows.iter().map(|row| row.iter().map(|&entry| entry.into()).collect())
    }

    pub fn variable_count(&self) -> usize {
        self.rows.len()
    }

    /// A variable below 1, if any: its powers then descend for ever, and the order is not Noetherian.
    pub fn descending_variable(&self) -> Option<Var> {
        (0..self.rows.len()).find(|&var| self.compare(&Monomial::variable(var), &Monomial::ONE).is_lt())
    }

    fn weights<'a>(&'a self, monomial: &'a Monomial) -> impl Iterator<Item = i128> + 'a {
        let weigh = |(var, &entry): (Var, &i64)| i128::from(entry) * i128::from(monomial.exponent(var));
        self.rows.iter().map(move |row| row.iter().enumerate().map(weigh).sum())
    }

    /// A key that sorts as the monomials do.
    pub fn key(&self, monomial: &Monomial) -> SmallVec<[i128; 4]> {
        self.weights(monomial).collect()
    }

    pub fn compare(&self, left: &Monomial, right: &Monomial) -> Ordering {
        self.weights(left).cmp(self.weights(right))
    }

    pub fn leading<'a, C: Ring>(&self, polynomial: &'a Polynomial<C>) -> Option<&'a (Monomial, C)> {
        polynomial.terms().iter().max_by_key(|(monomial, _)| self.key(monomial))
    }

    pub fn descending<'a, C: Ring>(&self, polynomial: &'a Polynomial<C>) -> Vec<&'a (Monomial, C)> {
        let mut terms: Vec<_> = polynomial.terms().iter().collect();
        terms.arrange_by_key(|(monomial, _)| std::cmp::Reverse(self.key(monomial)));
        terms
    }
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        self.rows == other.rows
    }
}
