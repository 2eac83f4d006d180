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

/// Random conditions on two variables, whose constants lie in a window that may be far from the origin.
struct Window {
    corner: [Rational; 2],
}

impl Window {
    const SIDE: i64 = 16;

    fn random(rng: &mut Rng) -> Self {
        let mut start = || match rng.usize(0..6) {
            0 => Rational::from(rng.i64(-40..40)),
            1 => Rational::from(i64::MAX - rng.i64(0..Self::SIDE)),
            2 => Rational::from(10).power(30) * Rational::from(rng.i64(-2..3)),
            _ => Rational::ZERO,
        };
        Window { corner: [start(), start()] }
    }

    fn point(&self, offsets: [i64; 2]) -> Point {
        self.corner.iter().zip(offsets).map(|(start, offset)| start + Rational::from(offset)).collect()
    }

    /// With a margin, to see what happens just outside.
    fn points(&self) -> impl Iterator<Item = Point> {
        (-1..=Self::SIDE).flat_map(move |x| (-1..=Self::SIDE).map(move |y| self.point([x, y])))
    }

    /// A form minus the value that it has somewhere in the window.
    fn difference(&self, rng: &mut Rng, form: &Poly) -> Poly {
        form - Poly::constant(form.at(&self.point([rng.i64(0..Self::SIDE), rng.i64(0..Self::SIDE)])))
    }

    fn atom(&self, rng: &mut Rng, form: &Poly) -> Condition {
        let difference = self.difference(rng, form);
        let modulus = [2, 3, 4, 5, 6, 7, 12, 13, 30, 1000, i64::MAX][rng.usize(0..11)];
        let shifted = &difference + Poly::integer(rng.i64(0..3) * rng.i64(0..30));
        let congruence = Condition::integer(&shifted.scaled(&Rational::ratio(1, modulus)));
        match rng.usize(0..12) {
            0 => Condition::zero(&difference),
            1 | 2 => !Condition::zero(&difference),
            3 | 4 => Condition::nonnegative(&difference),
            5 | 6 => !Condition::nonnegative(&difference),
            7 => !congruence,
            _ => congruence,
        }
    }

    /// Atoms tend to share their form, because that is where ranges and filters meet.
    fn condition(&self, rng: &mut Rng, depth: usize) -> Condition {
        let form = |rng: &mut Rng| {
            let forms = [[1, 0], [1, 0], [0, 1], [0, 1], [1, 1], [1, -1], [2, -1], [2, 3], [3, 0]];
            affine::linear_form(forms[rng.usize(0..forms.len())].map(Rational::from), 0)
        };
        let shared = form(rng);
        let parts = (0..rng.usize(1..5)).map(|_| match rng.usize(0..8) {
            0 | 1 if depth > 0 => !self.condition(rng, depth - 1),
            2 => {
                let other = form(rng);
                self.atom(rng, &other)
            }
            _ => self.atom(rng, &shared),
        });
        Condition::all(parts.collect::<Vec<_>>())
    }

    /// Facts that have no point outside the window.
    fn facts(&self, rng: &mut Rng) -> Facts {
        let sides = (0..2).flat_map(|var| {
            let offset = Poly::variable(var) - Poly::constant(self.corner[var].clone());
            [Poly::integer(rng.i64(0..Self::SIDE)) - &offset, offset]
                .map(|slack| Condition::nonnegative(&slack))
        });
        let facts = Facts::default().with(&Condition::all(sides.collect::<Vec<_>>()));
        if rng.bool() { facts } else { facts.with(&self.condition(rng, 1)) }
    }
}

/// Runs a property on facts, a condition, and the points of the window at which the facts hold. The last
/// argument says whether they hold nowhere else.
fn for_conditions(count: u64, property: impl Fn(&Facts, &Condition, &[Point], bool)) {
    for_seeds(count, |rng| {
        let (window, is_bounded) = (Window::random(rng), rng.usize(0..3) > 0);
        let facts =
            if is_bounded { window.facts(rng) } else { Facts::default().with(&window.condition(rng, 0)) };
        let assumed = facts.condition();
        let points: Vec<Point> = window.points().filter(|point| assumed.holds(point)).collect();
        property(&facts, &window.condition(rng, 2), &points, is_bounded);
    });
}

#[track_caller]
fn assert_same_points(condition: &Condition, rewritten: &Condition, points: &[Point]) {
    let differs = points.iter().find(|point| condition.holds(point) != rewritten.holds(point));
    assert_eq!(differs, None, "{condition:?} became {rewritten:?}");
}

#[test]
fn simplifying_keeps_the_points_of_congruences_in_narrow_ranges() {
    for_conditions(4000, |facts, condition, points, _| {
        assert_same_points(condition, &facts.simplify(condition), points)
    });
}

#[test]
fn minimal_forms_and_alternatives_keep_the_points() {
    for_conditions(500, |facts, condition, points, _| {
        assert_same_points(condition, &facts.minimize(condition), points);
        assert_same_points(condition, &facts.as_alternatives(condition), points);
    });
}

#[test]
fn what_facts_conclude_holds_at_each_of_their_points() {
    for_conditions(4000, |facts, condition, points, _| {
        let facts = facts.with(condition);
        for point in points.iter().filter(|point| condition.holds(point)) {
            assert!(!facts.is_contradictory(), "{facts:?}");
            assert!(facts.solved().iter().all(|(var, value)| value.at(point) == point[*var]), "{facts:?}");
            for (var, value) in point.iter().enumerate() {
                assert!(facts.lower_bound(var).is_none_or(|low| low <= value), "{facts:?}");
                assert!(facts.upper_bound(var).is_none_or(|high| value <= high), "{facts:?}");
            }
        }
    });
}

#[test]
fn the_existence_check_agrees_with_trying_every_point() {
    for_conditions(1500, |facts, condition, points, is_bounded| {
        let exists = points.iter().any(|point| condition.holds(point));
        match facts.find(condition) {
            Existence::Found(point) => {
                assert!(facts.condition().and(condition).holds(&point), "{condition:?} at {point:?}");
                assert!(exists || !is_bounded, "{condition:?} at {point:?}");
            }
            Existence::Impossible => assert!(!exists, "{condition:?}"),
            Existence::Unknown => assert!(!is_bounded, "{condition:?}"),
        }
    });
}

#[test]
fn a_range_that_misses_its_congruence_is_empty() {
    let theta = || Poly::variable(0);
    for modulus in 2..40 {
        let last_class = Condition::integer(&(theta() + Poly::one()).scaled(&Rational::ratio(1, modulus)));
        let up_to = |high: i64| Condition::nonnegative(&(Poly::integer(high) - theta()));
        let simplified = |high| Facts::naturals(0..1).simplify(&up_to(high).and(&last_class));
        assert_eq!(simplified(modulus - 2), Condition::FALSE);
        assert_eq!(simplified(modulus), Condition::zero(&(theta() - Poly::integer(modulus - 1))));
    }
}

#[test]
fn ends_that_meet_at_an_excluded_value_leave_nothing() {
    // No number is both odd and a multiple of 4, so the ends move until they are out of moves.
    let class = |remainder, modulus| {
        Condition::integer(
            &(Poly::variable(0) - Poly::integer(remainder)).scaled(&Rational::ratio(1, modulus)),
        )
    };
    for high in 0..200 {
        let up_to = Condition::nonnegative(&(Poly::integer(high) - Poly::variable(0)));
        let facts = Facts::naturals(0..1).with(&up_to).with(&class(1, 2));
        let points: Vec<Point> = (0..=high).filter(|odd| odd % 2 == 1).map(|odd| vec![odd.into()]).collect();
        assert_same_points(&class(0, 4), &facts.simplify(&class(0, 4)), &points);
    }
}

#[test]
fn a_distant_solution_of_a_nonlinear_equation_is_not_denied() {
    let (x, y) = (Poly::variable(0), Poly::variable(1));
    let pell = Condition::zero(&(x.power(2) - y.power(2) * Poly::integer(61) - Poly::one()))
        .and(&Condition::positive(&y));
    assert!(Facts::naturals(0..2).admit(&pell));
}

/// A product of lines with small rational slopes, disturbed in its lower terms so that it passes through a point.
fn random_curve(rng: &mut Rng) -> Poly {
    let line = |rng: &mut Rng| {
        let slopes = [rng.i64(0..4), rng.i64(-3..3)].map(Rational::from);
        affine::linear_form(slopes, 0) + Poly::integer(rng.i64(-6..7))
    };
    let product = (0..rng.usize(2..5)).fold(Poly::one(), |product, _| product * line(rng));
    let curve = product + if rng.bool() { line(rng) } else { random_poly(rng, &[0, 1], 2, 1) };
    &curve - Poly::constant(curve.at(&[rng.i64(0..12).into(), rng.i64(0..12).into()]))
}

fn square(low: i64, high: i64) -> impl Iterator<Item = Point> {
    (low..high).flat_map(move |x| (low..high).map(move |y| vec![x.into(), y.into()]))
}

#[test]
fn the_points_of_a_curve_are_those_that_trying_finds() {
    let mut listed = 0;
    for_seeds(400, |rng| {
        let curve = random_curve(rng);
        let Some(points) = curves::Question::Curve(curve.clone()).points() else { return };
        assert!(points.iter().all(|point| curve.at(point).is_zero()), "{curve:?}");
        let is_missed =
            |point: &Point| curve.at(point).is_zero() && points.iter().all(|it| it[..] != point[..]);
        assert_eq!(square(0, 60).find(is_missed), None, "{curve:?}");
        listed += 1;
    });
    assert!(listed >= 200, "{listed}");
}

#[test]
fn the_common_points_of_two_curves_are_those_that_trying_finds() {
    let mut listed = 0;
    for_seeds(400, |rng| {
        let shared = [rng.i64(0..9), rng.i64(0..9)].map(Rational::from);
        let [first, second] = [(); 2].map(|()| {
            let curve = random_poly(rng, &[0, 1], 4, 3);
            let curve = &curve - Poly::constant(curve.at(&shared));
            let line = Poly::variable(rng.usize(0..2)) - Poly::integer(rng.i64(0..9));
            if rng.u8(0..3) == 0 { curve * line } else { curve }
        });
        let is_common = |point: &[Rational]| first.at(point).is_zero() && second.at(point).is_zero();
        let Some(points) = curves::Question::Intersection(first.clone(), second.clone()).points() else {
            return;
        };
        assert!(points.iter().all(|point| is_common(point)));
        let is_missed = |point: &Point| is_common(point) && points.iter().all(|it| it[..] != point[..]);
        assert_eq!(square(0, 40).find(is_missed), None, "{first:?} and {second:?}");
        listed += 1;
    });
    assert!(listed >= 200, "{listed}");
}

#[test]
fn listing_the_points_of_curves_keeps_a_condition() {
    let mut changed = 0;
    for_seeds(300, |rng| {
        let bound = |rng: &mut Rng, var| {
            Condition::nonnegative(&(Poly::variable(var) - Poly::integer(rng.i64(-4..5))))
        };
        let part = |rng: &mut Rng| {
            let var = rng.usize(0..2);
            let atom = if rng.bool() { Condition::zero(&random_curve(rng)) } else { bound(rng, var) };
            if rng.bool() { atom } else { !atom }
        };
        let facts = Facts::default().with(&bound(rng, 0));
        let choice = Condition::any([part(rng), part(rng), part(rng).and(&part(rng))]);
        let condition = Condition::all([bound(rng, 1), part(rng), part(rng), choice]);
        let listed = facts.with_points_for_curves(&condition, usize::MAX);
        let points: Vec<Point> = square(-6, 25).filter(|point| facts.condition().holds(point)).collect();
        assert_same_points(&condition, &listed, &points);
        changed += usize::from(listed != condition);
    });
    assert!(changed >= 150, "{changed}");
}

#[test]
fn a_curve_along_rational_asymptotes_is_decided_however_far_out_its_points_are() {
    let (x, y, naturals) = (Poly::variable(0), Poly::variable(1), Facts::naturals(0..2));
    // 2x − 3y divides the prime, and so is 1 or the prime.
    let curve = Condition::zero(&((&x * Poly::integer(2) - &y * Poly::integer(3)) * &y - Poly::integer(211)));
    let at = |a, b| Condition::zero(&(&x - Poly::integer(a))).and(&Condition::zero(&(&y - Poly::integer(b))));
    let minimal = naturals.minimize(&curve);
    assert!(minimal.atoms().iter().all(|atom| atom.form.is_affine()), "{minimal:?}");
    assert!(naturals.with(&curve).imply(&Condition::any([at(107, 1), at(317, 211)])));
    assert!([[107, 1], [317, 211]].iter().all(|point| minimal.holds(&point.map(Rational::from))));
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
