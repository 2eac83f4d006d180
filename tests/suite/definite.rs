//! Definite integrals, through each way to ask for one.

use serde_json::{Value as Json, json};

use crate::integrals::{answers, between, text};
use crate::support::{printed, read, rns};

#[test]
fn each_integral_gets_its_value_or_its_status() {
    let table = read("tests/corpus/definite.tsv");
    let rows = table.lines().filter(|row| !row.is_empty() && !row.starts_with('#'));
    let rows = Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('\t'))));
    let questions = rows.iter().map(|row| {
        let mut question = between(row[0], row[1], row[2]);
        question["assume"] = row[3].into();
        question.to_string()
    });
    for (row, answer) in rows.iter().zip(answers(&Vec::from_iter(questions))) {
        match row[4].split_once(": ") {
            Some((status, part)) => {
                let said = &answer[if status == "numeric" { "numeric" } else { "reason" }];
                assert!(answer["status"] == status && text(said).contains(part), "{row:?}: {answer}");
            }
            None => assert_eq!(
                answer["value"].as_str().map(|it| it.replace("**", "^")).as_deref(),
                Some(row[4]),
                "{answer}"
            ),
        }
    }
}

#[test]
fn each_status_has_its_exit_code() {
    for (integrand, code) in [("x", 0), ("x^x", 0), ("1/x", 1), ("foo(x)", 2), ("x^n", 3)] {
        rns(&["integrate", integrand, "--from", "0", "--to", "1"]).exits(code);
    }
    rns(&["integrate", "x", "--from", "0"]).exits(2);
    rns(&["integrate", "int(x^2, x=0...5)"]).exits(2);
    rns(&["integrate", "x from 0 to 1", "--from", "0", "--to", "2"]).exits(2);
}

#[test]
fn the_digits_are_as_many_as_were_asked_for() {
    let digits = |integrand| {
        let run =
            rns(&["integrate", integrand, "--from", "0", "--to", "1", "--digits", "40", "--format", "json"]);
        text(&run.exits(0).json()[0]["decimal"])
    };
    assert_eq!(digits("4/(1 + x^2)"), "3.141592653589793238462643383279502884197");
    // The sum of n⁻ⁿ.
    assert_eq!(digits("x^(-x)"), "1.291285997062663540407282590595600541499");
}

#[test]
fn a_limit_is_not_taken_for_the_root_of_a_sum() {
    let value = |name: &str| {
        let mut question = between("1/(x^3 + x + 1)", "0", &format!("2*{name}"));
        question["assume"] = format!("{name} > 0").into();
        text(&answers(&[question.to_string()])[0]["value"])
    };
    assert_eq!(value("z"), value("q").replace('z', "z1").replace('q', "z"));
}

#[test]
fn a_ball_around_zero_has_no_digits() {
    let run = rns(&["integrate", "sin(sin(x)) from 1 to 1 + 10^(-60)", "--format", "json"]).exits(0);
    assert_eq!((&run.json()[0]["status"], &run.json()[0]["decimal"]), (&json!("numeric"), &Json::Null));
}

#[test]
fn a_script_says_what_a_value_assumes_where_it_is_used() {
    let notes = |script: String| rns(&["-e", &script]).exits(0).err;
    let inner = "integrate(sin(x*y)/x, x, 0, infinity, assume: \"y > 0\")";
    for user in [format!("integrate({inner}, y, -1, 1)"), format!("2*{inner}"), format!("{inner} == pi/2")] {
        assert!(notes(user).contains("holds only if y > 0"));
    }
    assert!(notes("2*integrate(x^n, x)".into()).contains("holds only if n + 1 != 0"));
    assert!(notes("integrate(I*x, x, 0, 1)".into()).contains("`I` is a parameter here"));
}

#[test]
fn a_value_says_what_it_excludes_and_that_it_is_complex() {
    let run = rns(&["integrate", "cos(a*x)", "--from", "0", "--to", "1"]).exits(0);
    assert_eq!((&*run.out, &*run.err), ("sin(a)/a\n", "note: provided that a != 0\n"));
    assert!(rns(&["integrate", "sqrt(x)", "--from", "-1", "--to", "1"]).exits(0).err.contains("not real"));
}

#[test]
fn a_script_computes_with_the_value() {
    let script = "let A = integrate(x*exp(-a*x), x, 0, infinity, assume: \"a > 0\")
        A; A.assumptions; substitute(A.value, a, 1) == 1
        integrate(max(x, 1) + floor(x), x, 0, 2).value; integrate(1/x, x, 0, 1).status
        integrate(x^x, x, 0, 1, digits: 5).decimal";
    assert_eq!(printed(script), ["1/a^2", "[a > 0]", "true", "7/2", "divergent", "0.78343"]);
}

#[test]
fn a_function_of_a_script_needs_its_cut_and_its_expansion() {
    let own = "function dawson(z)' = 1 - 2*z*dawson(z)\nfunction dawson(0) = 0\n";
    let asked = "integrate(1 - 2*x*dawson(x), x, 0, infinity)";
    assert!(printed(&format!("{own}{asked}.reason"))[0].contains("where dawson(x) is analytic"));
    let facts = "function cut(dawson(z)) = false\nfunction near(dawson(z), infinity) = O(1/z)\n";
    assert_eq!(printed(&format!("{own}{facts}{asked}")), ["0"]);
}

#[test]
fn a_value_at_a_point_comes_before_the_definition() {
    let step = "function H(z) = Heaviside(z); function H(0) = 1\n";
    let orders = "function S(n, z) = sign(z); function S(0, z) = 2\n";
    let recursive = "function H(z) = sign(z)*H(z - 1); function H(0) = 1\n";
    let cases = [
        (step, "integrate(x*H(0), x, 0, 1) == 1/2"),
        (step, "integrate(x*H(sin(0)) + H(x - 1), x, 0, 2) == 3"),
        (step, "integrate(abs(x)*exp(H(0)), x).status == \"integrated\""),
        (step, "integrate(H(floor(x)), x, 0, 1) == 1"),
        (step, "integrate(H(sign(x) + 1), x, -1, 0) == 1"),
        (step, "integrate(H(abs(x) - 1), x, -2, 3) == 3"),
        (step, "integrate(H(max(x, 0)), x, -1, 0) == 1"),
        (step, "integrate(x*H(a - a), x, 0, 1) == 1/2"),
        ("", "integrate(sinc(max(x, 0)), x, -1, 1) == Si(1) + 1"),
        (step, "function B(z, l, u) = H(z - l) - H(z - u); integrate(B(x, 1, 2), x, 0, 3) == 1"),
        (step, "integrate(H(sqrt(x^2) - x), x, -1, 0) == 1"),
        ("function P(n, z) = z; function P(0, z) = abs(z)\n", "integrate(P(0, x), x, -1, 2) == 5/2"),
        (step, "function B(u, v) = H(u - v); integrate(B(x, x), x, 0, 1) == 1"),
        (step, "integrate(H(sign(x))*exp(sin(x)), x, 0, 1).status == \"numeric\""),
        (orders, "integrate(S(floor(x), x) + S(floor(x/2), x), x, 1, 2) == 3"),
        (
            orders,
            "function P(n, z) = z; function P(0, z) = abs(z); integrate(P(0, x) + S(floor(x), x), x, 0, 2) == 5",
        ),
        (recursive, "integrate(H(floor(x)), x, 0, 3) == 3"),
        (orders, "integrate(S(a - a, x), x, -1, 2) == 6"),
        (orders, "integrate(S(pi, x), x, -1, 2) == 1"),
        (orders, "integrate(S(0, x) + S(1, x), x, -1, 0) == 1"),
        (recursive, "integrate(abs(x)*exp(H(2)), x).status == \"integrated\""),
        (recursive, "integrate(x*H(2), x, 0, 1) == 1/2"),
    ];
    for (declarations, claim) in cases {
        assert_eq!(printed(&format!("{declarations}{claim}")), ["true"], "{claim}");
    }
}

#[test]
fn the_time_limit_stops_an_endless_definition() {
    let script = "function T(z) = z*T(z - 1); function T(0) = 1; integrate(T(floor(x) - 1), x, 0, 1)";
    assert!(rns(&["--timeout", "0.5", "-e", script]).exits(3).err.contains("time limit"));
}

#[test]
fn the_time_limit_stops_quadrature() {
    // These digits take more than ten seconds.
    let integral = "x^x*besselk(1/3, x)*besselk(0, x^2) from 1 to 3";
    let arguments = ["integrate", integral, "--digits", "1000", "--timeout", "0.5"];
    assert!(rns(&arguments).exits(3).out.contains("time limit"));
}
