//! The simplifier and the existence check against plain evaluation on a box.

use fastrand::Rng;

use super::*;
use crate::algebra::tests::{for_seeds, random_poly};
use crate::algebra::{Poly, Rational, Ring, affine};

fn random_condition(rng: &mut Rng, depth: usize, nonlinear: bool) -> Condition {
    let poly = if nonlinear && rng.usize(0..4) == 0 {
        random_poly(rng, &[0, 1], 2, 2)
    } else {
        affine::linear_form((0..3).map(|_| [0, 0, 0, 1, 1, -1, 2][rng.usize(0..7)].into()), 0)
            + Poly::integer(rng.i64(-4..3))
    };
    let parts = |rng: &mut Rng| {
        (0..rng.usize(2..5)).map(|_| random_condition(rng, depth - 1, nonlinear)).collect::<Vec<_>>()
    };
    match rng.usize(if depth == 0 { 0..6 } else { 4..10 }) {
        0 => Condition::zero(&poly),
        1 => !Condition::zero(&poly),
        2 => Condition::integer(&poly.scaled(&Rational::ratio(1, rng.i64(2..5)))),
        3 => Condition::positive(&poly),
        4 | 5 => Condition::nonnegative(&poly),
        6 => Condition::any(parts(rng)),
        _ => Condition::all(parts(rng)),
    }
}

fn box_points() -> impl Iterator<Item = Point> {
    (0..343).map(|code: i64| vec![(code % 7).into(), (code / 7 % 7).into(), (code / 49).into()])
}

#[test]
fn simplifying_keeps_the_natural_points() {
    for_seeds(1500, |rng| {
        let condition = random_condition(rng, 2, true);
        let simplified = Facts::naturals(0..3).simplify(&condition);
        assert!(
            box_points().all(|point| condition.holds(&point) == simplified.holds(&point)),
            "{condition:?}"
        );
    });
}

#[test]
fn minimizing_keeps_the_natural_points_and_existence_is_never_denied_wrongly() {
    for_seeds(200, |rng| {
        let (naturals, condition) = (Facts::naturals(0..3), random_condition(rng, 2, false));
        let minimal = naturals.minimize(&condition);
        assert!(box_points().all(|point| condition.holds(&point) == minimal.holds(&point)), "{condition:?}");
        match naturals.find(&condition) {
            Existence::Found(point) => assert!(condition.holds(&point)),
            _ => assert!(!box_points().any(|point| condition.holds(&point)), "{condition:?}"),
        }
    });
}

#[test]
fn a_distant_solution_of_a_nonlinear_equation_is_not_denied() {
    let (x, y) = (Poly::variable(0), Poly::variable(1));
    let pell = Condition::zero(&(x.power(2) - y.power(2) * Poly::integer(61) - Poly::one()))
        .and(&Condition::positive(&y));
    assert!(Facts::naturals(0..2).admit(&pell));
}

#[test]
fn the_history_of_a_condition_is_forgotten() {
    let theta = || Poly::variable(0);
    let history = [
        Condition::positive(&theta()),
        !Condition::zero(&(theta() - Poly::integer(3))),
        Condition::zero(&(theta().power(2) - Poly::one())),
    ];
    assert_eq!(
        Facts::naturals(0..1).minimize(&Condition::all(history)),
        Condition::zero(&(theta() - Poly::one()))
    );
}
