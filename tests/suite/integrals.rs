//! Asking for integrals, and judging the answers in floating point.

use serde_json::{Value as Json, json};

use crate::floats::value;
use crate::support::rns_reading;

pub fn answers(integrands: &[impl AsRef<str>]) -> Vec<Json> {
    answers_with(&[], integrands)
}

pub fn answers_with(flags: &[&str], integrands: &[impl AsRef<str>]) -> Vec<Json> {
    let batch: String = integrands.iter().map(|it| format!("{}\n", it.as_ref())).collect();
    rns_reading(&[&["integrate", "--batch", "-", "--format", "json"], flags].concat(), batch).exits(0).json()
}

pub fn between(integrand: &str, from: &str, to: &str) -> Json {
    json!({ "integrand": integrand, "lower": from, "upper": to })
}

pub fn text(json: &Json) -> String {
    json.as_str().unwrap().replace("**", "^")
}

pub fn check_each(cases: &[(&str, &str)], shown: fn(&Json) -> String) {
    check_each_with(&[], cases, shown);
}

pub fn check_each_with(flags: &[&str], cases: &[(&str, &str)], shown: fn(&Json) -> String) {
    let found = answers_with(flags, &Vec::from_iter(cases.iter().map(|case| case.0)));
    for ((integrand, expected), answer) in cases.iter().zip(&found) {
        assert_eq!(shown(answer), *expected, "{integrand}: {answer}");
    }
}

/// How far the antiderivative is from the integral over an interval, by Simpson's rule.
pub fn error_over(integrand: &str, answer: &Json, (low, high): (f64, f64)) -> f64 {
    const STEPS: i32 = 2000;
    let weight = |step: i32| if step % STEPS == 0 { 1.0 } else { f64::from(2 + step % 2 * 2) };
    let width = (high - low) / f64::from(STEPS);
    let term =
        |step: i32| value(integrand, low + f64::from(step) * width).unwrap() * weight(step) * width / 3.0;
    let at = |x: f64| value(&text(&answer["antiderivative"]), x).unwrap_or_else(|| panic!("{answer}"));
    (at(high) - at(low) - (0..=STEPS).map(term).sum::<num_complex::Complex64>()).norm()
}
