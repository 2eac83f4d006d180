//! Laws of the arithmetic on seeded random input, and the generators that other tests share.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use super::*;

/// Runs a property once for each seed. `RNS_TEST_SCALE` multiplies the number of seeds for long runs.
pub fn for_seeds(count: u64, mut property: impl FnMut(&mut Rng)) {
    let scale = std::env::var("RNS_TEST_SCALE").ok().and_then(|scale| scale.parse().ok()).unwrap_or(1);
    for seed in 0..count * scale {
        let outcome = catch_unwind(AssertUnwindSafe(|| property(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "the property fails for seed {seed}");
    }
}

pub fn random_poly(rng: &mut Rng, vars: &[Var], terms: usize, degree: i64) -> Poly {
    let term = |_| {
        let monomial =
            vars.iter().fold(Monomial::ONE, |monomial, &var| monomial.with(var, rng.i64(0..=degree)));
        (monomial, rng.i64(-3..=3).into())
    };
    (0..terms).map(term).collect()
}

/// The last variable lies past the packed exponents of a monomial.
const VARS: [Var; 3] = [0, 3, 18];

fn random_fraction(rng: &mut Rng) -> Fraction {
    let mut poly = |terms| Fraction::from(random_poly(rng, &VARS, terms, 2));
    (poly(3) * poly(1)).over(&(poly(2) * poly(2))).unwrap_or_else(Fraction::one)
}

#[test]
fn small_and_big_rationals_agree_with_a_library_that_has_no_small_case() {
    for_seeds(2000, |rng| {
        let mut pair = || {
            let mut part =
                || [1, i64::MAX, rng.i64(1..50), rng.i64(1..), 1 << rng.u32(0..63)][rng.usize(0..5)];
            let (numerator, denominator) = (part() - part(), part());
            (
                Rational::ratio(numerator, denominator),
                dashu_ratio::RBig::from_parts_signed(numerator.into(), denominator.into()),
            )
        };
        let ((a, big_a), (b, big_b), (c, big_c)) = (pair(), pair(), pair());
        assert_eq!(((&a + &b) * &c - &a).to_string(), ((&big_a + &big_b) * &big_c - &big_a).to_string());
        assert_eq!(a.cmp(&b), big_a.cmp(&big_b));
        assert_eq!(a.floor().to_string(), big_a.floor().to_string());
        assert_eq!((&a + &b) - &b, a);
        assert_eq!(
            Residue::from_rational(&(&a * &b + &c)),
            Residue::from_rational(&a) * Residue::from_rational(&b) + Residue::from_rational(&c)
        );
    });
}

#[test]
fn fractions_form_a_field_with_one_form_for_each_value() {
    for_seeds(100, |rng| {
        let (a, b, c) = (random_fraction(rng), random_fraction(rng), random_fraction(rng));
        assert_eq!((&a + &b) * &c, &a * &c + &b * &c);
        assert_eq!((&a + &b) - &a, b);
        assert!(b.is_zero() || (&a * &b).over(&b) == Some(a.clone()));
        assert!(a.is_zero() || a.numerator().gcd(&a.denominator()).is_one());
    });
}

#[test]
fn derivation_and_substitution_follow_their_laws() {
    for_seeds(60, |rng| {
        let (a, b, rate) = (random_fraction(rng), random_fraction(rng), random_fraction(rng));
        let one = Fraction::one();
        let derive = |f: &Fraction| {
            f.derive(|var| [(0, &one), (3, &rate)].iter().find(|pair| pair.0 == var).map(|pair| pair.1))
        };
        assert_eq!(derive(&(&a * &b)), derive(&a) * &b + &a * derive(&b));
        let point = |var| if var == 3 { Residue::of(&rate).unwrap() } else { Residue::of_variable(var) };
        assert_eq!(a.substitute(3, &rate).and_then(|value| Residue::of(&value)), a.evaluate(&point));
    });
}

#[test]
fn the_shortcuts_in_factoring_agree_with_flint() {
    for_seeds(300, |rng| {
        let product =
            (0..rng.usize(1..4)).fold(Poly::one(), |product, _| product * random_poly(rng, &VARS, 3, 1));
        if product.core().len() > 1 {
            let mut expected = flint::factor(&product.core());
            expected.sort();
            assert_eq!(product.factor().factors, expected);
        }
    });
}

#[test]
fn a_polynomial_in_one_linear_form_factors_as_flint_says() {
    for_seeds(50, |rng| {
        let form = affine::linear_form([rng.i64(1..4), rng.i64(1..3), -2].map(Rational::from), 0);
        let product = (0..3)
            .fold(Poly::one(), |product, _| product * random_poly(rng, &[0], 3, 2).substitute(0, &form));
        let mut expected = if product.core().len() > 1 { flint::factor(&product.core()) } else { Vec::new() };
        expected.sort();
        assert_eq!(product.factor().factors, expected);
    });
}

#[test]
fn the_test_for_affine_factors_misses_none_and_rules_out_most_of_the_rest() {
    let (mut tried, mut ruled_out) = (0, 0);
    for_seeds(100, |rng| {
        let other = random_poly(rng, &VARS[..rng.clone().usize(1..=3)], 30, 12).core();
        let lead = Rational::from([1, 2, 101, 103 * 107][rng.usize(..4)]);
        let affine = Poly::variable(0).scaled(&lead)
            + Poly::variable(3) * Poly::integer(rng.i64(0..3))
            + Poly::integer(rng.i64(1..));
        assert!((&other * affine).core().may_have_affine_factor());
        tried += 1;
        ruled_out += usize::from(!other.may_have_affine_factor());
    });
    assert!(2 * ruled_out > tried);
}

#[test]
fn a_power_is_a_repeated_product() {
    for_seeds(20, |rng| {
        let base = random_poly(rng, &VARS, 3, 2);
        assert_eq!(base.power(11), (0..11).fold(Poly::one(), |power, _| power * &base));
    });
}

#[test]
fn partial_fractions_add_up() {
    for_seeds(40, |rng| {
        let fraction = random_fraction(rng);
        let (polynomial, parts) = univariate::partial_fractions(&fraction, 0);
        let terms = parts
            .iter()
            .map(|part| Fraction::join(&part.numerator, &[0]) * Fraction::pole(&part.factor, part.order));
        assert_eq!(Fraction::sum(terms) + Fraction::join(&polynomial, &[0]), fraction);
    });
}

#[test]
fn relations_from_elimination_hold() {
    for_seeds(50, |rng| {
        let vectors: Vec<Poly> = (0..12).map(|_| random_poly(rng, &[0, 1], 4, 2)).collect();
        let relations = Echelon::relations(vectors.clone());
        assert!(relations.len() >= 3, "twelve vectors in nine dimensions");
        for relation in relations {
            assert!(
                relation
                    .iter()
                    .fold(Poly::zero(), |sum, (&index, factor)| sum + vectors[index].scaled(factor))
                    .is_zero()
            );
        }
    });
}

/// Short and long, and with exponents on both sides of what a lane holds.
fn random_exponents(rng: &mut fastrand::Rng) -> Vec<i64> {
    let (length, is_small) = ([3, 16, 17, 40][rng.usize(..4)], rng.bool());
    let mut exponent = || match rng.usize(..12) {
        0 if !is_small => {
            rng.i64(-2..=2) + [-(1 << 14), -(1 << 13), 1 << 13, 1 << 14, 1 << 20][rng.usize(..5)]
        }
        0..8 => 0,
        _ => rng.i64(-2..=2),
    };
    (0..40).map(|var| if var < length { exponent() } else { 0 }).collect()
}

#[test]
fn monomials_behave_as_lists_of_exponents() {
    for_seeds(2000, |rng| {
        let [a, b] = [random_exponents(rng), random_exponents(rng)];
        let [left, right] = [&a, &b].map(|it| Monomial::from_exponents(it.iter().copied()));
        let zipped = |combine: fn(i64, i64) -> i64| {
            Monomial::from_exponents(a.iter().zip(&b).map(|(a, b)| combine(*a, *b)))
        };
        assert_eq!([left.times(&right), left.over(&right)], [zipped(|a, b| a + b), zipped(|a, b| a - b)]);
        assert_eq!([left.gcd(&right), left.lcm(&right)], [zipped(i64::min), zipped(i64::max)]);
        assert_eq!((left.cmp(&right), left.is_polynomial()), (a.cmp(&b), a.iter().all(|it| *it >= 0)));
        let powers = Vec::from_iter(left.powers().map(|(var, exponent)| (var, i64::from(exponent))));
        assert_eq!(powers, Vec::from_iter(a.iter().copied().enumerate().filter(|it| it.1 != 0)));
        assert_eq!((0..40).fold(right.clone(), |it, var| it.with(var, a[var])), left);
        assert_eq!(left.without(&[1, 16, 50]), left.clone().with(1, 0).with(16, 0));

        let both = Poly::monomial(left) + Poly::monomial(right);
        assert_eq!([both.lowest_powers(), both.highest_powers()], [zipped(i64::min), zipped(i64::max)]);
        assert_eq!(both.variables(), Vec::from_iter((0..40).filter(|&var| a[var] != 0 || b[var] != 0)));
    });
}

#[test]
fn a_remainder_gives_its_terms_in_descending_order() {
    for_seeds(30, |rng| {
        let mut expected = random_poly(rng, &VARS, 60, 6);
        let mut remainder = Remainder::from(expected.terms().to_vec());
        for _ in 0..20 {
            let added = random_poly(rng, &VARS, 30, 6);
            added
                .terms()
                .iter()
                .rev()
                .for_each(|(monomial, number)| remainder.add(monomial.clone(), number.clone()));
            expected = expected + added;
            let leading =
                std::iter::from_fn(|| remainder.pop_leading()).find(|(_, number)| !number.is_zero());
            assert_eq!(leading.as_ref(), expected.terms().first());
            expected = expected.into_terms().skip(1).collect();
        }
    });
}

#[test]
fn the_modular_test_rules_out_no_multiple_and_most_of_the_rest() {
    let (mut tried, mut ruled_out) = (0, 0);
    for_seeds(200, |rng| {
        let shift = Monomial::from_exponents([rng.i64(-20..20), rng.i64(-3..3)]);
        let (divisor, cofactor) =
            (random_poly(rng, &VARS, 4, 4), random_poly(rng, &VARS, 6, 20).shifted(&shift));
        if divisor.len() > 1 && !cofactor.is_zero() {
            let multiple = &divisor * cofactor.scaled(&Rational::ratio(3, 7));
            assert!(!Residue::rules_out_division(&multiple, &divisor));
            let fraction = Fraction::from(cofactor).over(&divisor.clone().into()).unwrap();
            assert_eq!(Residue::of(&fraction), fraction.evaluate(&Residue::of_variable));
            tried += 1;
            ruled_out += usize::from(Residue::rules_out_division(&(multiple + Poly::one()), &divisor));
        }
    });
    assert!(10 * ruled_out > 9 * tried);
}

#[test]
fn the_easy_shapes_factor_as_flint_says() {
    for_seeds(400, |rng| {
        let vars = &VARS[..rng.usize(1..=3)];
        let mut factor = |degree| random_poly(rng, vars, 3, degree);
        let [a, b, c] = [factor(1), factor(1), factor(2)];
        for product in [&a * &b, &a * &c, &c * &c, &a * &a - &b * &b, &a * &a * &b + &c, (&a * &b).power(2)] {
            let mut expected =
                if product.core().len() > 1 { flint::factor(&product.core()) } else { Vec::new() };
            expected.sort();
            assert_eq!(product.factor().factors, expected);
        }
    });
}
