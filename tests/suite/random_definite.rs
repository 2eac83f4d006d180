//! Random integrands with poles, jumps and corners inside the interval, beside quadrature that is told where they are.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::integrals::{answers, between};
use crate::support::for_seeds;

/// A formula in the distance `#` from a point, its values, and whether it has a pole there that cannot be integrated.
type Feature = (&'static str, Function, bool);
type Function = fn(f64) -> f64;

/// Each is analytic wherever the distance is no multiple of 1 or of π.
const FEATURES: [Feature; 20] = [
    ("abs(#)", f64::abs, false),
    ("sign(#)", f64::signum, false),
    ("floor(#)", f64::floor, false),
    ("Heaviside(#)", |d| f64::from(u8::from(d > 0.0)), false),
    ("Max(#, #^2)", |d| d.max(d * d), false),
    ("log(#^2)", |d| (d * d).ln(), false),
    ("1/sqrt(abs(#))", |d| d.abs().powf(-0.5), false),
    ("sqrt(#^2 + #^4)", |d| (d * d + d.powi(4)).sqrt(), false),
    ("atan(1/#)", |d| d.recip().atan(), false),
    ("acot(#)", |d| d.recip().atan(), false),
    ("sin(#)/#", |d| d.sin() / d, false),
    ("(exp(#) - 1)/#", |d| d.exp_m1() / d, false),
    ("1/(3 + cos(#))", |d| 1.0 / (3.0 + d.cos()), false),
    ("sqrt(1 + cos(#))", |d| (1.0 + d.cos()).sqrt(), false),
    ("abs(sin(#))", |d| d.sin().abs(), false),
    ("(#^2 + 1)/(#^4 + 1)", |d| (d * d + 1.0) / (d.powi(4) + 1.0), false),
    ("1/#", f64::recip, true),
    ("1/#^2", |d| d.powi(-2), true),
    ("1/(exp(#) - 1)", |d| d.exp_m1().recip(), true),
    ("1/abs(#)^(3/2)", |d| d.abs().powf(-1.5), true),
];

/// None has a zero at a multiple of 1/2.
const WEIGHTS: [(&str, Function); 5] = [
    ("1", |_| 1.0),
    ("(3*x + 1)", |x| 3.0 * x + 1.0),
    ("exp(-x)", |x| (-x).exp()),
    ("cos(x)", f64::cos),
    ("1/(1 + x^2)", |x| 1.0 / (1.0 + x * x)),
];

/// By the tanh-sinh rule, on an interval in which the function is analytic.
fn quadrature(f: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    const STEP: f64 = 1.0 / 32.0;
    let term = |k: i32| {
        let s = f64::from(k) * STEP;
        let u = FRAC_PI_2 * s.sinh();
        let gap = (high - low) / (1.0 + (2.0 * u.abs()).exp());
        f(if k < 0 { low + gap } else { high - gap }) * (high - low) * FRAC_PI_2 * s.cosh()
            / (2.0 * u.cosh().powi(2))
    };
    (-120..=120).map(term).sum::<f64>() * STEP
}

#[test]
fn each_answer_agrees_with_quadrature() {
    let mut problems = Vec::new();
    for_seeds(150, |rng| {
        let ((shape, feature, has_pole), (factor, weight)) =
            (FEATURES[rng.usize(..FEATURES.len())], WEIGHTS[rng.usize(..WEIGHTS.len())]);
        let [centre, from, to] = [rng.i32(-3..=3), rng.i32(-9..=2), rng.i32(3..=9)];
        let integrand = format!("{factor}*({})", shape.replace('#', &format!("(x - ({centre})/2)")));
        let [centre, low, high] = [centre, from - centre, to - centre].map(|halves| f64::from(halves) / 2.0);
        let mut cuts = Vec::from_iter(
            (-6..=6).flat_map(|k| [f64::from(k), f64::from(k) * PI]).filter(|it| (low..high).contains(it)),
        );
        cuts.extend([low, high]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let area = cuts
            .windows(2)
            .map(|it| quadrature(|d| weight(d + centre) * feature(d), it[0], it[1]))
            .sum::<f64>();
        let (ends, sign) = if rng.bool() { ([from, to], 1.0) } else { ([to, from], -1.0) };
        let question = between(&integrand, &format!("{}/2", ends[0]), &format!("{}/2", ends[1]));
        problems
            .push((question.to_string(), (!has_pole || !(low..=high).contains(&0.0)).then_some(sign * area)));
    });
    let (found, mut undecided) = (answers(&Vec::from_iter(problems.iter().map(|it| &it.0))), 0);
    for ((question, area), answer) in problems.iter().zip(found) {
        // A value that its own check has rejected is a fault too.
        assert!(!answer["reason"].to_string().contains("confirm"), "{question}: {answer}");
        match (answer["status"].as_str().unwrap(), area) {
            ("undecided", _) => undecided += 1,
            ("divergent", None) => {}
            ("integrated" | "numeric", Some(area)) => {
                let decimal: f64 = answer["decimal"]
                    .as_str()
                    .and_then(|it| it.parse().ok())
                    .unwrap_or_else(|| panic!("{question}: {answer}"));
                assert!((decimal - area).abs() < 1e-7 * (1.0 + area.abs()), "{question}: {area}, {answer}");
            }
            _ => panic!("{question}: {area:?}, {answer}"),
        }
    }
    assert!(undecided * 50 <= problems.len(), "{undecided} are undecided");
}
