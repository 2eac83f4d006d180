//! Factorials and their relatives, which are `None` outside their domains, and enumerations.

use super::{Fraction, Rational, Ring, Scalar};
use crate::budget::{self, Limit};

/// first · (first + step) · … with `count` factors, halved so that the factors stay balanced.
fn progression(first: &Fraction, step: i64, count: u64) -> Fraction {
    budget::spend(1);
    match count {
        0 => Fraction::one(),
        1 => first.clone(),
        _ => {
            let half = count / 2;
            progression(first, step, half)
                * progression(&(first + Fraction::integer(step * half as i64)), step, count - half)
        }
    }
}

/// The number of factors of a product, refused at once if the product cannot fit.
fn factor_count(count: &Rational) -> u64 {
    let count = count.to_i64().map_or(u64::MAX, i64::unsigned_abs);
    budget::require(Limit::Bits, count.saturating_mul(u64::from(count.max(4).ilog2() - 1)));
    count
}

pub fn factorial(n: &Rational) -> Option<Rational> {
    let defined = n.is_integer() && !n.is_negative();
    defined.then(|| progression(&Fraction::one(), 1, factor_count(n)).as_number().cloned())?
}

/// n·(n − 2)·…, for integers from −1 on.
pub fn double_factorial(n: &Rational) -> Option<Rational> {
    let defined = n.is_integer() && *n >= Rational::from(-1);
    let count = (n * Rational::ratio(1, 2)).ceil();
    defined.then(|| progression(&n.clone().into(), -2, factor_count(&count)).as_number().cloned())?
}

/// x·(x + 1)·…·(x + k − 1) for integers k, and 1 / ((x − 1)·…·(x + k)) where k is negative.
pub fn pochhammer(x: &Fraction, k: &Rational) -> Option<Fraction> {
    match (k.is_integer(), k.is_negative()) {
        (false, _) => None,
        (true, false) => Some(progression(x, 1, factor_count(k))),
        (true, true) => (1..=factor_count(k))
            .try_fold(Fraction::one(), |value, step| value.over(&(x - Fraction::integer(step as i64)))),
    }
}

/// n·(n − 1)·…·(n − k + 1) / k! for any n and integers k, and 0 where k is negative.
pub fn binomial(n: &Fraction, k: &Rational) -> Option<Fraction> {
    if !k.is_integer() {
        return None;
    }
    let k = match n.as_number() {
        Some(n) if n.is_integer() && !n.is_negative() => k.clone().min(n - k),
        _ => k.clone(),
    };
    if k.is_negative() {
        return Some(Fraction::zero());
    }
    Some(progression(n, -1, factor_count(&k)).scaled(&factorial(&k)?.inverse()?))
}

pub fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    items.iter().fold(vec![Vec::new()], |shorter, &item| {
        shorter
            .iter()
            .flat_map(|order| {
                (0..=order.len()).map(move |place| [&order[..place], &[item], &order[place..]].concat())
            })
            .collect()
    })
}

/// Each way to choose so many of the items, in their order.
pub fn subsets<T: Clone>(items: &[T], size: usize) -> Vec<Vec<T>> {
    let Some(fewer) = size.checked_sub(1) else { return vec![Vec::new()] };
    let ending_with = |last: usize| {
        subsets(&items[..last], fewer)
            .into_iter()
            .map(move |start| [&start[..], &items[last..=last]].concat())
    };
    (fewer..items.len()).flat_map(ending_with).inspect(|_| budget::spend(size)).collect()
}

/// The vectors of natural numbers, by growing sum, as long as there are any.
pub fn small_vectors(length: usize) -> impl Iterator<Item = Vec<i64>> {
    std::iter::successors(Some(vec![0; length]), move |last: &Vec<i64>| {
        let mut next = last.clone();
        let first_used = last.iter().position(|&entry| entry > 0).unwrap_or(length.checked_sub(1)?);
        let moved = std::mem::take(&mut next[first_used]);
        match next.get_mut(first_used + 1) {
            Some(following) => (*following, next[0]) = (*following + 1, moved - 1),
            None => next[0] = moved + 1,
        }
        Some(next)
    })
}
