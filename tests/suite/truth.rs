//! What `rns integrate` claims with an answer: where it holds, that it does not jump, and what is ruled out.

use serde_json::Value as Json;

use crate::integrals::{answers, check_each, check_each_with, error_over, text};
use crate::support::{for_seeds, pick, printed, read, rns};

#[test]
fn the_traps_get_their_answers() {
    let problems = Vec::from_iter(
        read("tests/corpus/traps.jsonl").lines().map(|it| serde_json::from_str::<Json>(it).unwrap()),
    );
    let integrands = Vec::from_iter(problems.iter().map(|it| text(&it["integrand"])));
    let mut table = String::new();
    for ((problem, integrand), answer) in problems.iter().zip(&integrands).zip(answers(&integrands)) {
        assert_eq!(
            (&answer["status"], &answer["may_jump"]),
            (&"integrated".into(), &false.into()),
            "{integrand}"
        );
        if let Some([low, high]) = problem["continuous_on"].as_array().map(Vec::as_slice) {
            assert!(
                error_over(integrand, &answer, (low.as_f64().unwrap(), high.as_f64().unwrap())) < 1e-6,
                "{answer}"
            );
        }
        table += &format!("{integrand}\n    {}\n", text(&answer["antiderivative"]));
        table.extend(answer["reason"].as_str().map(|conditions| format!("    {conditions}\n")));
    }
    insta::assert_snapshot!(table);
}

#[test]
fn an_answer_holds_left_of_zero_too() {
    let integrands =
        ["exp(2*log(x))^(1/2)", "sqrt(exp(2*I*x))", "exp(I*x)^a", "(x^2)^a*x", "log(x^2)/x + log(-x)/x"];
    for (integrand, answer) in integrands.iter().zip(answers(&integrands)) {
        assert!(error_over(integrand, &answer, (-4.6, -3.3)) < 1e-6, "{answer}");
    }
}

#[test]
fn assumptions_are_listed_and_can_be_met() {
    let cases = [
        ("x^a/log(x)", "Ne(a + 1, 0)"),
        ("cos((a - b)*x)/x + sin(a*x)*sin(b*x)/x", "Ne(a + b, 0); Ne(a - b, 0)"),
        ("1/(x^5 + a*x + b)", "Ne(256*a^5 + 3125*b^4, 0)"),
        ("(a*b)^x/(a^x*b^x)", "a > 0; b > 0"),
        ("exp((sqrt(a^2) - a)*x)", "a > 0"),
        ("1/(x*log(x)*log(x^2))", "x > 0"),
        ("exp(x^3)*(atan(x) + atan(1/x) - pi/2)", "Eq(atan(1/x), -atan(x) + pi/2)"),
        ("1/(a + b*x + c*x^2)", "Ne(4*a*c - b^2, 0); Ne(c, 0)"),
        ("1/(a + b*cosh(x))", "Ne(a - b, 0); Ne(a + b, 0); Ne(b, 0)"),
        ("log(a + b*x)/(1 + x)", "Ne(b, 0)"),
        ("LambertW(a*x)", "Ne(a, 0)"),
        ("exp(sqrt(a^2)*x)/(x*exp(a*x))", "a > 0"),
        ("tan(x + a)/(sin(x + sqrt(a^2))*cos(x + sqrt(a^2)))", "a > 0"),
        ("exp(a*x)*sin(x)", ""),
        ("exp((log(2) - 1)*x)", ""),
    ];
    check_each(&cases, |answer| {
        Vec::from_iter(answer["assumptions"].as_array().unwrap().iter().map(text)).join("; ")
    });
}

#[test]
fn impossible_needs_independence_and_not_elementary_a_theorem() {
    let cases = [
        ("x*tan(x)", "not elementary"),
        ("x/(2 + cos(x))", "not elementary"),
        ("exp(1/x^3)", "not elementary"),
        ("2^(x^3)", "not elementary"),
        ("x^x", "impossible"),
        ("log(cos(x))", "impossible"),
        ("exp(x^3)*erf(x)", "impossible"),
        ("exp(x^3) + erf(x)", "impossible"),
        ("x*exp(3*atanh(a*x)/2)", "integrated"),
        ("tan(atan(x)/2)", "undecided"),
        ("exp(x*(1 - erf(80)))", "undecided"),
        ("exp((Shi(1) + Chi(1) - Ei(1))*x)", "undecided"),
        ("exp(x^3)*(pi + exp(1))", "undecided"),
        ("exp(x^3)*(polylog(2, x) + polylog(2, 1 - x))", "undecided"),
        ("exp(x^3)*(LambertW(x*exp(x)) - x)", "undecided"),
        ("exp(x^3)*(erf(x) + erfc(x) - 1)", "integrated"),
        ("exp(x^3)*(x*(besseli(0, x)*besselk(1, x) + besseli(1, x)*besselk(0, x)) - 1)", "integrated"),
        ("exp(x^3)*(log(exp(x)) - x)", "integrated"),
        ("(2*x + 1 + log(x))/(x^2*log(x)^2 + (2*x + 1)^2)", "integrated"),
        ("(1/x - 1/x^2)/(1 + (log(x) + 1/x)^2)", "integrated"),
        ("3*a*log(1/x)/(1 - 9*a^2*x^2) - atanh(a*x + 2*sqrt(a^2)*x)/x", "integrated"),
        ("1/(atan(1/2) + atan(1/3) - pi/4)", "error"),
    ];
    check_each_with(&["--elementary"], &cases, |answer| {
        let reason = answer["reason"].as_str().unwrap_or_default();
        assert!(!reason.contains("tan(x/2)"), "{reason}");
        assert_eq!(answer["not_elementary"], reason.starts_with("the integral is not elementary."));
        if answer["not_elementary"] == true { "not elementary".into() } else { text(&answer["status"]) }
    });
}

#[test]
fn answers_are_real_and_as_a_textbook_has_them() {
    let cases = [
        ("x^2 + x", "x^3/3 + x^2/2"),
        ("x^2*besselj(1, x)", "x^2*besselj(2, x)"),
        ("csc(x)^2", "-cot(x)"),
        ("besselj(0, x)/besselj(1, x)", "log(x*besselj(1, x))"),
        ("sin(x)*sin(2*x)/x", "Ci(x)/2 - Ci(3*x)/2"),
        ("(-x)^a*x^b", "x^(b + 1)*(-x)^a/(a + b + 1)"),
        ("1/(1 - x)", "-log(1 - x)"),
        ("1/(x - 1)", "log(x - 1)"),
        ("1/(1 - x^2)", "atanh(x)"),
        ("x/(exp(x) - 1)", "x*log(1 - exp(-x)) - polylog(2, exp(-x))"),
        ("airyai(x)*airybiprime(x)", "airyai(x)*airybi(x)/2 + x/(2*pi)"),
        ("sin(x)^n*cos(x)^3", "-sin(x)^(n + 3)/(n + 3) + sin(x)^(n + 1)/(n + 1)"),
    ];
    check_each(&cases, |answer| text(&answer["antiderivative"]));
}

#[test]
fn an_antiderivative_is_continuous_or_says_that_it_may_jump() {
    let mut integrands = Vec::new();
    for_seeds(60, |rng| {
        let above = pick(rng, &["1", "sin(x)", "cos(x)^2", "(1 + cos(x))", "sin(2*x)"]);
        let waves =
            ["cos(x)", "sin(x)", "sin(x) - cos(x)", "cos(x)^2", "sin(x)*cos(x)", "cos(2*x)", "sin(x)^4"];
        integrands.push(format!("{above}/({} + {})^{}", rng.u32(2..6), pick(rng, &waves), rng.u32(1..3)));
    });
    let found = answers(&integrands);
    let continuous = Vec::from_iter(integrands.iter().zip(&found).filter(|(_, answer)| {
        answer["may_jump"] == false && !text(&answer["antiderivative"]).contains("RootSum")
    }));
    for (integrand, answer) in &continuous {
        assert!(error_over(integrand, answer, (-4.0, 9.0)) < 1e-6, "{integrand}: {answer}");
    }
    assert!(10 * continuous.len() >= 8 * found.len(), "{}", continuous.len());
    for integrand in
        ["1/(3 + cos(x)^3 + sin(x))", "1/(1 + a*cos(x))", "1/(airyai(x)^2 + airybi(x)^2)", "sqrt(1 + cos(x))"]
    {
        assert!(rns(&["integrate", integrand]).exits(0).err.contains("may jump"), "{integrand}");
    }
    let orbit = text(&answers(&["1/(1 + a*cos(x))"])[0]["antiderivative"])
        .replace("a*", "(1/2)*")
        .replace("a^", "(1/2)^");
    assert!(
        error_over("1/(1 + cos(x)/2)", &serde_json::json!({ "antiderivative": orbit }), (-4.0, 9.0)) < 1e-6,
        "{orbit}"
    );
}

#[test]
fn facts_come_from_declarations_and_go_with_them() {
    let script = "function dawson(z)' = 1 - 2*z*dawson(z)
        integrate(dawson(x)*exp(x^3), x).status
        function independent(dawson(z)) = false";
    let run = rns(&["-e", script]).exits(2);
    assert!(run.out == "undecided\n" && run.err.contains("expected `true`"), "{run:?}");

    let script = "function erf(z)' = z
        integrate(erf(0)*erf(x), x).status
        diff(x*erf(0), x)
        function constant(z) = z^2
        integrate(constant(x), x)";
    assert_eq!(printed(script), ["integrated", "erf(0)", "x^3/3"]);
}
