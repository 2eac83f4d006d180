//! `rns integrate`. Every antiderivative has been differentiated by rns; `formats` has SymPy do it again.

use fastrand::Rng;
use rns::{Format, Status, integrate};

use crate::support::{for_seeds, forms, pick, printed, rns, rns_reading};

#[test]
fn the_corpora_are_integrated() {
    for (file, count) in [("tests/corpus/showcase.jsonl", 18), ("tests/corpus/reported.jsonl", 26)] {
        let answers = rns(&["integrate", "--batch", file, "--format", "json"]).exits(0).json();
        assert_eq!(answers.iter().filter(|answer| answer["status"] == "integrated").count(), count);
    }
}

#[test]
fn answers_keep_their_form() {
    let answers = rns(&["integrate", "--batch", "tests/corpus/forms.txt"]).exits(0).out;
    let table: String = forms()
        .iter()
        .zip(answers.lines())
        .map(|(problem, answer)| format!("{problem}\n    {answer}\n"))
        .collect();
    insta::assert_snapshot!(table);
}

#[test]
fn an_impossible_integral_has_a_scope_and_a_remainder() {
    for integrand in ["airyai(x)^3", "x^x"] {
        let answer = rns(&["integrate", integrand, "--format", "json"]).exits(1).json().remove(0);
        assert_eq!(answer["status"], "impossible");
        assert!(answer["reason"].as_str().unwrap().contains("v = "));
        assert_ne!(answer["remainder"], "0");
    }
}

#[test]
fn what_cannot_be_done_is_named() {
    for (integrand, status, cause) in [
        ("sqrt(3 + x + x^5)", Status::Undecided, "genus"),
        ("zeta(x)", Status::Unsupported, "zeta"),
        ("1/(sin(x)^2 + cos(x)^2 - 1)", Status::Error, "zero"),
        ("x +", Status::Error, "end"),
    ] {
        let integral = integrate(integrand, "x");
        assert_eq!(integral.status(), status, "{integrand}");
        assert!(integral.reason().unwrap().contains(cause), "{:?}", integral.reason());
    }
}

fn random_expression(rng: &mut Rng, depth: u32) -> String {
    const FUNCTIONS: [&str; 16] = [
        "exp", "exp", "log", "log", "sin", "cos", "tan", "sinh", "atan", "erf", "Ei", "li", "Si", "airyai",
        "LambertW", "atanh",
    ];
    if depth == 0 {
        return pick(rng, &["x", "x", "2*x", "x^2", "(x + 3)", "(1/x)", "(a*x)"]).to_owned();
    }
    let (left, right) = (random_expression(rng, depth - 1), random_expression(rng, depth.saturating_sub(2)));
    match rng.usize(..8) {
        0..4 => format!("{}({left})", pick(rng, &FUNCTIONS)),
        4 => format!("({left} + {right})"),
        5 | 6 => format!("({left})*({right})"),
        _ => format!("({left})/(2 + {right})"),
    }
}

#[test]
fn derivatives_of_random_expressions_are_integrated_back() {
    let (mut tried, mut found, mut denied) = (0, 0, Vec::new());
    for_seeds(300, |rng| {
        let depth = rng.u32(1..=3);
        let expression = random_expression(rng, depth);
        let derivative = printed(&format!("diff({expression}, x)")).remove(0);
        let answer = rns(&["integrate", "--timeout=5", "--format=json", "--", &derivative]).json().remove(0);
        if answer["status"] != "integrated" && answer["status"] != "undecided" {
            denied.push(format!("{expression}: {}", answer["status"]));
        }
        tried += 1;
        if answer["status"] == "integrated" {
            found += 1;
            let difference = format!(
                "diff({expression} - ({}), x)",
                integrate(&derivative, "x").antiderivative(Format::Text)
            );
            assert_eq!(printed(&difference), ["0"], "{difference}");
        }
    });
    assert_eq!(denied, [""; 0]);
    assert!(100 * found >= 99 * tried, "{found} of {tried}");
}

/// Written with a factor that cancels, an integrand takes no shortcut. The answers may differ by a constant.
#[test]
fn the_small_fields_agree_with_the_full_one() {
    for_seeds(40, |rng| {
        let factor = pick(rng, &["1", "x", "a*x^2", "x^3 - 2"]);
        let (short, long) = if rng.bool() {
            let (base, exponent) = (pick(rng, &["x + 1", "a - 3*x", "2*x + a"]), pick(rng, &["16", "19"]));
            (format!("({base})^{exponent}"), format!("({base})^9*({base})^({exponent} - 18)*({base})^9"))
        } else {
            let (angle, growth) =
                (pick(rng, &["x", "a*x + 1", "x/3"]), pick(rng, &["1", "exp(x)", "exp(-a*x)"]));
            (format!("{growth}*sin({angle})"), format!("{growth}*2*sin(({angle})/2)*cos(({angle})/2)"))
        };
        let answers = [short, long].map(|rest| {
            let integrand = format!("({factor})*{rest}");
            let steps = rns(&["integrate", "--steps", &integrand]).exits(0).out;
            let field = steps.split("v = ").next().unwrap().to_owned();
            (field, integrate(&integrand, "x").antiderivative(Format::Text))
        });
        assert_ne!(answers[0].0, answers[1].0);
        assert_eq!(printed(&format!("diff({} - ({}), x)", answers[0].1, answers[1].1)), ["0"]);
    });
}

#[test]
fn derivatives_are_written_with_sines() {
    assert_eq!(printed("diff(cos(x), x); diff(x*sin(2*x), x)"), ["-sin(x)", "2*x*cos(2*x) + sin(2*x)"]);
}

#[test]
fn a_batch_keeps_its_order_and_survives_bad_and_slow_lines() {
    let batch = "# a comment\n{\"id\": \"first\", \"integrand\": \"x\"}\n\n1/(\n{\"id\": 7}\nelliptic_k(x)^2\n{oops\ne*i\n";
    let answers = rns_reading(
        &["integrate", "--batch", "-", "--format", "json", "--timeout", "0.5", "--jobs", "3"],
        batch,
    )
    .exits(0)
    .json();
    let summary: Vec<String> = answers
        .iter()
        .map(|answer| format!("{} {}", answer["id"], answer["status"]).replace('"', ""))
        .collect();
    assert_eq!(summary, ["first integrated", "4 error", "7 error", "6 undecided", "7 error", "8 integrated"]);
    assert_eq!(answers[5]["antiderivative"], "e*i*x");
}

#[test]
fn users_add_functions_and_integrate_in_their_own_fields() {
    let script = "
        function dawson(z)' = 1 - 2*z*dawson(z)
        integrate(x*dawson(2*x), x)
        field Log { x' = 1, l' = 1/x }
        integrate(l^2).antiderivative == x*(l^2 - 2*l + 2)";
    assert_eq!(printed(script), ["-dawson(2*x)/8 + x/4", "true"]);
}

#[test]
fn steps_show_the_field_and_the_rules() {
    insta::assert_snapshot!(rns(&["integrate", "--steps", "x/(tan(x)^2 + 1) + 1/x"]).exits(0).out);
}

#[test]
fn a_long_sum_of_poles_is_not_put_over_one_denominator() {
    let sum = |term: fn(usize) -> String| Vec::from_iter((10..50).map(term)).join(" + ");
    let integral = rns::integrate(&sum(|k| format!("b{k}/(x + a{k})")), "x");
    assert_eq!(integral.antiderivative(rns::Format::Text), sum(|k| format!("b{k}*log(x + a{k})")));
}

#[test]
fn a_long_sum_of_related_functions_stays_whole() {
    let terms = Vec::from_iter((1..=20).map(|k| format!("sin({k}*a*x)^2 + cos({k}*a*x)^2")));
    assert_eq!(rns(&["integrate", &terms.join(" + ")]).exits(0).out, "20*x\n");
}
