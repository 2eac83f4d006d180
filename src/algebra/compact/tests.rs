//! Every operation must agree with the same one on a [`Poly`].

use fastrand::Rng;

use super::*;
use crate::algebra::tests::{for_seeds, random_poly};

const VARS: [Var; 3] = [1, 4, 13];

/// Numbers at and around the borders of words, where a carry or a sign is easily lost.
fn random_integer(rng: &mut Rng) -> Rational {
    let power =
        Rational::from(2).power([0, 1, 61, 62, 63, 64, 126, 127, 128, rng.u64(..300)][rng.usize(..10)]);
    let size = power + Rational::from(rng.i64(-1..=1));
    if rng.bool() { -size } else { size }
}

/// Sparse or dense, in any of the variables, with a fraction as its content.
fn random_operand(rng: &mut Rng) -> Poly {
    let (first, terms) = (rng.usize(..3), [0, 1, 3, 60][rng.usize(..4)]);
    let others = random_poly(rng, &VARS, 2, 2);
    let shape =
        random_poly(rng, &[VARS[first], VARS[(first + 1) % 3]][..rng.clone().usize(1..=2)], terms, 13);
    let is_large = rng.bool();
    let integers = (shape * others).map(|small| if is_large { random_integer(rng) } else { small.clone() });
    integers.scaled(&Rational::ratio(rng.i64(1..7), rng.i64(1..7)))
}

#[test]
fn the_operands_come_in_both_forms() {
    let mut counts = [0, 0];
    for_seeds(100, |rng| counts[usize::from(Compact::from(random_operand(rng)).bulk().0)] += 1);
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

#[test]
fn packing_changes_nothing_that_can_be_seen() {
    for_seeds(200, |rng| {
        let (poly, number) = (random_operand(rng), Rational::ratio(rng.i64(-30..30), rng.i64(1..5)));
        let compact = Compact::from(poly.clone());
        assert_eq!(compact.term_count(), poly.len());
        assert_eq!(compact.highest_powers(), poly.highest_powers());
        assert_eq!(compact.content_with(number.clone()), poly.content_with(number.clone()));
        assert_eq!(compact.scaled(&number).into_poly(), poly.scaled(&number));
        assert_eq!(compact.into_poly(), poly);
    });
}

#[test]
fn sums_and_products_are_those_of_sparse_polynomials() {
    for_seeds(200, |rng| {
        let [a, b, c] = [(); 3].map(|()| random_operand(rng));
        let [x, y, z] = [&a, &b, &c].map(|poly| Compact::from(poly.clone()));
        let (result, expected) = (x.times(&y).minus(&z).plus(&x), &a * &b - &c + &a);
        assert_eq!(result.to_poly(), expected);
        assert_eq!(result.highest_powers(), expected.highest_powers());
        assert_eq!(result.content_with(Rational::ZERO), expected.content().abs());
        assert!(result.minus(&expected.clone().into()).is_zero());
        assert!(result.minus(&(expected - Poly::one()).into()).is_one());
    });
}

#[test]
fn translating_and_substituting_are_those_of_sparse_polynomials() {
    for_seeds(300, |rng| {
        let (poly, place) = (random_operand(rng), rng.usize(..3));
        let (var, compact) = (VARS[place], Compact::from(poly.clone()));
        let by = if rng.bool() { rng.i64(-4..=4).into() } else { random_integer(rng) };
        let moved = poly.substitute(var, &(Poly::variable(var) + Poly::constant(by.clone())));
        assert_eq!(compact.clone().translated(var, &by).into_poly(), moved);
        let terms = rng.usize(..4);
        let value = random_poly(rng, &[VARS[(place + 1) % 3], VARS[(place + 2) % 3]], terms, 1);
        let value = value.scaled(&Rational::ratio(1, rng.i64(1..=2)));
        assert_eq!(compact.substituted(var, &value).into_poly(), poly.substitute(var, &value));
    });
}
