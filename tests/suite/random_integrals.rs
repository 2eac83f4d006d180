//! Derivatives of random formulas whose constants are secretly related. The test differentiates them itself, and
//! spells each constant afresh wherever it occurs. So the integrand is a derivative only by those relations.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::Value as Json;

use crate::floats::value;
use crate::integrals::{answers_with, text};
use crate::support::{for_seeds, pick};

/// The spellings in each row are equal, for positive parameters.
const CONSTANTS: [&[&str]; 8] = [
    &[
        "1",
        "4*atan(1)/pi",
        "(sqrt(2) + 1)*(sqrt(2) - 1)",
        "sin(1)^2 + cos(1)^2",
        "-exp(I*pi)",
        "erf(1) + erfc(1)",
    ],
    &["2", "2 + erf(0)", "sqrt(3 + 2*sqrt(2)) - sqrt(3 - 2*sqrt(2))", "log(9)/log(3)"],
    &["log(2)", "2*log(sqrt(2))", "-log(1/2)", "log(6) - log(3)", "2*atanh(1/3)"],
    &["pi/4", "atan(1/2) + atan(1/3)", "asin(1/sqrt(2))"],
    &["1 + sqrt(2)", "sqrt(3 + 2*sqrt(2))", "1/(sqrt(2) - 1)", "exp(asinh(1))"],
    &["(1 + sqrt(5))/2", "2*cos(pi/5)"],
    &["log(a)", "-log(1/a)", "log(a*b) - log(b)"],
    &["a", "sqrt(a^2)", "exp(log(a))"],
];

/// Each with its derivative at `#`.
const FUNCTIONS: [(&str, &str); 13] = [
    ("exp", "exp(#)"),
    ("exp", "exp(#)"),
    ("log", "1/(#)"),
    ("log", "1/(#)"),
    ("sin", "cos(#)"),
    ("cos", "(-sin(#))"),
    ("tan", "(1 + tan(#)^2)"),
    ("sinh", "cosh(#)"),
    ("atan", "1/(1 + (#)^2)"),
    ("atanh", "1/(1 - (#)^2)"),
    ("erf", "2*exp(-(#)^2)/sqrt(pi)"),
    ("Ei", "exp(#)/(#)"),
    ("Si", "sin(#)/(#)"),
];

/// A formula and its derivative, with `@` for the constant.
fn random_pair(rng: &mut Rng, depth: u32) -> (String, String) {
    if depth == 0 {
        let leaves = [
            ("x", "1"),
            ("x", "1"),
            ("@*x", "@"),
            ("@*x", "@"),
            ("x + @", "1"),
            ("2*x", "2"),
            ("x^2", "2*x"),
            ("1/x", "-1/x^2"),
        ];
        let (leaf, slope) = leaves[rng.usize(..leaves.len())];
        return (leaf.into(), slope.into());
    }
    let ((u, du), (v, dv)) = (random_pair(rng, depth - 1), random_pair(rng, depth.saturating_sub(2)));
    match rng.usize(..10) {
        0..5 => {
            let (name, derivative) = FUNCTIONS[rng.usize(..FUNCTIONS.len())];
            (format!("{name}({u})"), format!("{}*({du})", derivative.replace('#', &u)))
        }
        5 => (format!("{u} + @*({v})"), format!("{du} + @*({dv})")),
        6 | 7 => (format!("({u})*({v})"), format!("({du})*({v}) + ({u})*({dv})")),
        8 => (format!("({u})/(2 + {v})"), format!("({du})/(2 + {v}) - ({u})*({dv})/(2 + {v})^2")),
        _ => (format!("({u})^@"), format!("@*({u})^@*({du})/({u})")),
    }
}

fn spelt(rng: &mut Rng, text: &str, spellings: &[&'static str]) -> String {
    text.chars().map(|it| if it == '@' { format!("({})", pick(rng, spellings)) } else { it.into() }).collect()
}

fn holds(assumption: &str, x: f64) -> bool {
    let (left, right) = (
        assumption.strip_prefix("Eq(").and_then(|it| it.strip_suffix(')')?.split_once(", ")),
        assumption.split_once('>'),
    );
    let gap = |(left, right): (&str, &str)| Some(value(left, x)? - value(right, x)?);
    match (left, right) {
        (Some(sides), _) => gap(sides).is_some_and(|gap| gap.norm() < 1e-9),
        (_, Some(sides)) => gap(sides).is_some_and(|gap| gap.re > 0.0 && gap.im.abs() < 1e-9),
        _ => true,
    }
}

/// Whether the answer rises as the formula does over short steps. `None` if floating point cannot tell.
fn is_right(formula: &str, answer: &Json) -> Option<bool> {
    const STEP: f64 = 1e-3;
    let antiderivative = text(&answer["antiderivative"]);
    // The terms of a huge answer cancel beyond what floating point can follow.
    (antiderivative.len() < 1000).then_some(())?;
    let assumptions = Vec::from_iter(answer["assumptions"].as_array().unwrap().iter().map(text));
    let agrees_at = |x: f64| {
        let ends = |text: &str| value(text, x).zip(value(text, x + STEP));
        let ((low, high), (ours, next)) =
            (ends(formula).filter(|(low, _)| low.norm() < 1e4)?, ends(&antiderivative)?);
        let rise = Some(high - low).filter(|rise| rise.norm() < 0.1)?;
        Some((next - ours - rise).norm() < 1e-4 * rise.norm() + 1e-8)
    };
    // A jump may fall within one step, so each place gets two.
    let places = [0.31, 0.77, 1.43, -0.23, -0.67, -1.57]
        .into_iter()
        .filter(|&x| assumptions.iter().all(|it| holds(it, x)));
    places.filter_map(|x| Some(agrees_at(x)? || agrees_at(x + 3.0 * STEP)?)).reduce(|a, b| a && b)
}

#[test]
fn no_derivative_is_called_impossible_or_integrated_wrongly() {
    let mut problems = Vec::new();
    for_seeds(400, |rng| {
        let (depth, spellings) = (rng.u32(1..=3), CONSTANTS[rng.usize(..CONSTANTS.len())]);
        let (formula, derivative) = random_pair(rng, depth);
        problems.push((spelt(rng, &formula, &spellings[..1]), spelt(rng, &derivative, spellings)));
    });
    let answers = answers_with(&["--timeout", "1"], &Vec::from_iter(problems.iter().map(|it| &it.1)));

    let (mut counts, mut faults) = (BTreeMap::<&str, usize>::new(), Vec::new());
    for ((formula, derivative), answer) in problems.iter().zip(&answers) {
        let outcome = match answer["status"].as_str().unwrap() {
            "integrated" => is_right(formula, answer)
                .map_or("unchecked", |is_right| if is_right { "right" } else { "wrong" }),
            // Some formulas divide by zero.
            "error" if value(derivative, 0.5).is_none_or(|it| !it.is_finite() || it.norm() > 1e9) => {
                "undefined"
            }
            status => status,
        };
        *counts.entry(outcome).or_default() += 1;
        faults.extend(
            matches!(outcome, "wrong" | "impossible" | "error")
                .then(|| format!("{formula}: {derivative}: {answer}")),
        );
    }
    // A long run is for this line.
    #[expect(clippy::print_stdout)]
    {
        println!("{counts:?}");
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(10 * counts["right"] >= 8 * problems.len(), "{counts:?}");
}
