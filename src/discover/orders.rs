//! The orders that are worth a try.

use std::rc::Rc;

use super::lattice::{Vector, normals};
use super::symbols::exponents_of;
use crate::algebra::combinatorics::permutations;
use crate::algebra::{Order, OrderKind, Rational, Var};
use crate::reduction::Operator;
use crate::sorting::Arrange;

/// With more generators than this, ties are broken only by the rotations of their order and of its reverse.
const ALL_PERMUTED: usize = 4;
const MOST_ORDERS: usize = 120;
/// The weights come from so many of the differences between the terms of the symbol.
const MOST_DIFFERENCES: usize = 12;

/// Lexicographic orders, and then those that first compare a weight under which terms of the symbol tie. Gradings,
/// under which they all do, are among these. All are Noetherian.
pub fn candidates(operator: &Operator) -> Vec<Rc<Order>> {
    let count = operator.field().generator_count();
    let tower: Vec<Var> = (0..count).rev().collect();
    let rotations = (0..count).map(|first| [&tower[first..], &tower[..first]].concat());
    let mut rankings: Vec<Vec<Var>> = match count <= ALL_PERMUTED {
        true => permutations(&tower),
        false => rotations.flat_map(|it| [it.iter().rev().copied().collect(), it]).collect(),
    };
    rankings.arrange_by(|a, b| b.cmp(a));
    let mut orders: Vec<Order> =
        rankings.iter().filter_map(|it| Order::new(OrderKind::Lex(it.clone())).ok()).collect();

    let unit = |var: Var| (0..count).map(|other| i64::from(other == var)).collect::<Vector>();
    let shifts: Vec<_> = operator.symbol().monomials().cloned().collect();
    let differences = (0..shifts.len()).flat_map(|at| shifts[..at].iter().map(move |it| (at, it)));
    let differences =
        differences.map(|(at, it)| exponents_of(&shifts[at].over(it), count)).take(MOST_DIFFERENCES);
    let mut weights = normals(&(0..count).map(unit).chain(differences).collect::<Vec<_>>(), count);
    weights.retain(|it| it.iter().all(|weight| *weight >= 0) && it.iter().sum::<i64>() > 1);
    weights.push(vec![1; count]);
    weights.arrange_by_key(|it| it.iter().sum::<i64>());
    for (weight, ranking) in weights.iter().flat_map(|weight| rankings.iter().map(move |it| (weight, it))) {
        let Some(&settled) = ranking.iter().rfind(|&&var| weight[var] != 0) else { continue };
        let ties = ranking.iter().filter(|&&var| var != settled).map(|&var| unit(var));
        let rows = std::iter::once(weight.clone())
            .chain(ties)
            .map(|row| row.into_iter().map(Rational::from).collect());
        let order = Order::new(OrderKind::Matrix(rows.collect())).ok();
        orders.extend(order.filter(|order| orders.len() < MOST_ORDERS && !orders.contains(order)));
    }
    orders.into_iter().map(Rc::new).collect()
}
