//! How time and memory grow with the degree, the number of parameters, and the cuts of an interval.

use std::io::Write;
use std::process::Stdio;

use dashu_int::UBig;
use serde_json::Value as Json;

use crate::measure::{Result, header, median, milliseconds, runs};

/// A title, the smaller n, and the integral for each n.
type Family = (&'static str, usize, fn(usize) -> String);

const FAMILIES: [Family; 9] = [
    ("xⁿ·Ai²", 100, |n| format!("x^{n}*airyai(x)^2")),
    ("((x·Ai + Ai′)ⁿ)′", 40, |n| derivative_of_power(n, false)),
    ("The same, expanded", 40, |n| derivative_of_power(n, true)),
    ("sinⁿ", 10, |n| format!("sin(x)^{n}")),
    ("1/(x² + 1)ⁿ", 10, |n| format!("1/(x^2 + 1)^{n}")),
    ("eˣ·Σ aₖ·xᵏ, with n terms", 5, |n| format!("exp(x)*({})", sum(n, |k| format!("a{k}*x^{k}")))),
    ("Σ exp(aₖ·x), with n terms", 10, |n| sum(n, |k| format!("exp(a{k}*x)"))),
    ("x·⌊x⌋ from 0 to n", 50, |n| format!("x*floor(x) from 0 to {n}")),
    ("abs(sin) from 0 to n·π", 20, |n| format!("abs(sin(x)) from 0 to {n}*pi")),
];

fn sum(count: usize, term: impl FnMut(usize) -> String) -> String {
    Vec::from_iter((0..count).map(term)).join(" + ")
}

/// The derivative of (x·Ai + Ai′)ⁿ, with the power multiplied out or not.
fn derivative_of_power(n: usize, is_expanded: bool) -> String {
    const INNER: &str = "((1 + x)*airyai(x) + x*airyaiprime(x))";
    if !is_expanded {
        return format!("{n}*(x*airyai(x) + airyaiprime(x))^{}*{INNER}", n - 1);
    }
    let mut binomial = UBig::ONE;
    let term = |k: usize| {
        let term = format!("{binomial}*x^{k}*airyai(x)^{k}*airyaiprime(x)^{}", n - 1 - k);
        binomial = &binomial * (n - 1 - k) / (k + 1);
        term
    };
    format!("{n}*({})*{INNER}", sum(n, term))
}

pub fn table(out: &mut impl Write) -> Result<()> {
    header(out, &["Integral", "n", "Characters in and out", "Time", "Memory"])?;
    for (title, least, integral) in FAMILIES {
        let measure = |n: usize| -> Result<[String; 4]> {
            let integral = integral(n);
            let runs = runs(&["integrate", &integral, "--format", "json"], Stdio::piped)?;
            let answers: Vec<Json> = runs
                .iter()
                .map(|run| serde_json::from_str(&run.output))
                .collect::<serde_json::Result<_>>()?;
            let answer = answers[0]["antiderivative"].as_str().or(answers[0]["value"].as_str());
            let size = integral.len() + answer.map_or(0, str::len);
            let time = median(answers.iter().filter_map(|answer| answer["seconds"].as_f64()).collect());
            Ok([n.to_string(), size.to_string(), milliseconds(time), format!("{:.0} MiB", runs[0].mebibytes)])
        };
        let (small, large) = (measure(least)?, measure(10 * least)?);
        let cells =
            Vec::from_iter(small.iter().zip(large).map(|(small, large)| format!("{small} → {large}")));
        writeln!(out, "| {title} | {} |", cells.join(" | "))?;
    }
    Ok(())
}
