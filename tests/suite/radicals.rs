//! Integrands with roots, inverse functions and signs.

use serde_json::Value as Json;

use crate::floats::value;
use crate::integrals::{answers, check_each, error_over, text};
use crate::support::{for_seeds, pick, printed};

#[test]
fn answers_are_in_the_radicals_of_the_integrand() {
    let cases = [
        ("sqrt(1 - x^2)", "(x*sqrt(1 - x^2) + asin(x))/2"),
        ("1/sqrt(4 - 9*x^2)", "asin(3*x/2)/3"),
        ("1/sqrt(x^2 - 1)", "log(x + sqrt(x^2 - 1))"),
        ("sqrt(x^2 - 9)/x", "sqrt(x^2 - 9) - 3*atan(sqrt(x^2 - 9)/3)"),
        ("x*cbrt(x + 1)", "3*(4*x - 3)*(x + 1)^(4/3)/28"),
        ("1/(x*sqrt(1 - log(x)^2))", "asin(log(x))"),
        ("(x - 1)/((x + 1)*sqrt(x^3 + x^2 + x))", "2*atan(sqrt(x^3 + x^2 + x)/x)"),
        ("exp(asin(x))", "(x + sqrt(1 - x^2))*exp(asin(x))/2"),
        ("abs(x - a)", "Abs(x - a)*(x - a)/2"),
        ("exp(-abs(x))", "sign(x)*(1 - exp(-Abs(x)))"),
    ];
    check_each(&cases, |answer| text(&answer["antiderivative"]));
}

#[test]
fn each_source_of_logarithms_gives_the_integral() {
    let cases = [
        ("(a + b*x^2)^3/(1 + x^2)^(11/2)", -2.0, 2.0),
        ("sqrt(x^2 - 9)/x", -6.0, -4.0),
        ("1/((1 + x^3)*sqrt(1 + x^2))", 0.0, 2.0),
        ("1/(1 + x^4)^(1/4)", -3.0, -1.0),
        ("1/(x*(1 - x^3)^(1/3))", -3.0, -1.0),
        ("sqrt(tan(x))", 0.2, 1.2),
        ("x/sqrt(x^4 + 10*x^2 - 96*x - 71)", -4.0, -2.0),
        ("(1 - 2^(1/3)*x)/((x + 2^(2/3))*sqrt(x^3 + 1))", 0.0, 2.0),
        ("1/((3 - x^2)*(x^2 + 1)^(1/3))", 0.2, 1.2),
        ("sqrt(x^2 + x^a)/x^2", 0.5, 2.0),
        ("sqrt(x + sqrt(x^2 + 1))", -2.0, 2.0),
        ("exp(I*atan(x)/2)/x", 0.5, 2.0),
        ("x^(3/2)/atanh(tanh(a + b*x))^2", 0.5, 2.0),
        ("x*asec(x)^2", -4.0, -2.0),
        ("acosh(x)/x^2", 2.0, 4.0),
        ("abs(x^2 - 1)", -3.0, 3.0),
        ("(1 + sec(x))^a*(sec(x) - 1)^(-a - 3)*sec(x)", 0.9, 1.3),
    ];
    for ((integrand, low, high), answer) in cases.iter().zip(answers(&cases.map(|case| case.0))) {
        assert!(error_over(integrand, &answer, (*low, *high)) < 1e-5, "{integrand}: {answer}");
    }
}

/// Each is elementary. Where it is real and smooth, the answer gives its integral or says that it may jump.
#[test]
fn random_integrands_on_rational_curves_agree_with_quadrature() {
    let mut integrands = Vec::new();
    for_seeds(120, |rng| {
        let [p, q] = [(); 2].map(|()| rng.i32(1..6));
        let radicands =
            ["x^2 + #", "# - x^2", "x^2 - #", "x^2 + x + #", "#*x - x^2", "2*x + #", "(x + #)/(x - 7)"];
        let radicand = pick(rng, &radicands).replace('#', &p.to_string());
        let factor = pick(rng, &["1", "x", "x^2", "1/x", "1/(x + #)", "x/(x^2 + #)", "1/(x - #)^2"]);
        let power = pick(rng, &["1/2", "-1/2", "3/2", "-3/2"]);
        integrands.push(format!("{}*({radicand})^({power})", factor.replace('#', &q.to_string())));
    });
    let mut compared = 0;
    for (integrand, answer) in integrands.iter().zip(answers(&integrands)) {
        assert_eq!(answer["status"], "integrated", "{integrand}");
        let is_smooth = |low: &f64| {
            let at = |step: i32| value(integrand, low + f64::from(step) / 50.0).unwrap();
            (-8..33).all(|step| {
                at(step).im.abs() < 1e-9 && (at(step + 1) - at(step)).norm() < 0.1 * at(step).norm()
            })
        };
        let starts = (-16..16).map(|it| f64::from(it) / 2.0 + 0.27).filter(is_smooth);
        for low in starts.filter(|_| answer["may_jump"] == false) {
            assert!(
                error_over(integrand, &answer, (low, low + 0.5)) < 1e-6,
                "{integrand} at {low}: {answer}"
            );
            compared += 1;
        }
    }
    assert!(compared > 4 * integrands.len(), "{compared}");
}

#[test]
fn a_jump_at_a_pole_of_a_radicand_or_at_a_sign_is_noted() {
    let poles = ["1/sqrt((1 - x^4)/x^2)", "tan(x)^2/(2 + tan(x)^2)^(5/2)"];
    let signs = ["abs(sin(x))", "atan(sign(a*(x - 1)))", "sign(exp(sign((x - 1)*(x - 5)^2)) - 1)"];
    let guessed =
        ["abs(x - 1)*acot(x - 1)", "sign(x - 1)*(1 - (x - 1)*besselk(0, x - 1))", "sign(x)*sqrt(-1 + I*x)"];
    for answer in answers(&[&poles[..], &signs, &guessed].concat()) {
        assert_eq!(answer["may_jump"], true, "{answer}");
    }
}

#[test]
fn a_jump_of_an_answer_with_absolute_values_alone_is_noted() {
    let cases = [
        ("abs(x)*besselk(0, abs(x))", "true"),
        ("sign(x)*LambertW(x)", "true"),
        ("(x - 1)*exp(abs(x - 1)/(x - 1))", "true"),
        ("(x - a)*exp(abs(x - a)/(x - a))", "true"),
        ("LambertW(abs(x - 30)) + exp(x)", "true"),
        ("abs(x)^(-99/100)", "false"),
        ("x*exp(x/abs(x))", "false"),
        ("abs(x - a)", "false"),
        ("sign(x)/sqrt(abs(x))", "false"),
    ];
    check_each(&cases, |answer| answer["may_jump"].to_string());
}

#[test]
fn the_constant_that_levels_a_jump_has_its_sums_added() {
    let cases = [
        ("abs(x - 2)*erf(x - 1)", "erf(1)"),
        ("sign(x - a)*erf(x - a + 1)", "erf(1)"),
        ("abs(x - 2)*atan(x - 1)", "log(2)"),
        ("(x - 1)*exp(Heaviside(x - 1))", "(exp(1) - 1)"),
    ];
    for ((integrand, constant), answer) in cases.iter().zip(answers(&cases.map(|case| case.0))) {
        assert!(text(&answer["antiderivative"]).contains(constant), "{integrand}: {answer}");
    }
}

#[test]
fn a_pole_where_a_sign_changes_is_noted_and_stays_out_of_the_answer() {
    let cases = [
        ("sign(x + 1)*digamma(x)", "sign(x + 1)*loggamma(x)"),
        ("sign(x)*polygamma(3, x)", "sign(x)*polygamma(2, x)"),
        ("abs(x)*Ei(-x^2)", "sign(x)*(x^2*Ei(-x^2) + exp(-x^2) - 1)/2"),
    ];
    check_each(&cases, |answer| {
        assert_eq!(answer["may_jump"], true, "{answer}");
        text(&answer["antiderivative"])
    });
}

#[test]
fn a_large_value_where_a_sign_changes_is_no_pole() {
    for answer in answers(&["sign(x - 50)*exp(x)*exp(exp(x))", "sign(x - 1000)*exp(x)*cos(exp(x))"]) {
        assert!(answer["status"] == "integrated" && answer["may_jump"] == false, "{answer}");
    }
}

#[test]
fn a_step_in_an_argument_is_levelled() {
    let integrands =
        ["(x - 1)*exp(Heaviside(x - 1))", "(x - 1)*2^Heaviside(x - 1)", "(x - 1)*log(1 + Heaviside(x - 1))"];
    for (integrand, answer) in integrands.iter().zip(answers(&integrands)) {
        let integrand = integrand.replace("Heaviside(x - 1)", "((1 + sign(x - 1))/2)");
        assert!(error_over(&integrand, &answer, (0.1, 2.0)) < 1e-4, "{integrand}: {answer}");
    }
}

#[test]
fn a_sign_may_be_a_factor_of_the_argument_of_another() {
    let integrands = ["sign(sign(x))", "abs(abs(x))", "abs(x*sign(x - 1))", "abs(2*sign(x) + 1)"];
    for (integrand, answer) in integrands.iter().zip(answers(&integrands)) {
        for interval in [(-2.0, -0.5), (1.5, 3.0)] {
            assert!(error_over(integrand, &answer, interval) < 1e-5, "{integrand}: {answer}");
        }
    }
}

#[test]
fn what_is_out_of_reach_says_why() {
    let cases = [
        ("sqrt(x^5 + x + 3)", "undecided", "genus"),
        ("1/(x + sqrt(x^2))", "undecided", "on a whole interval"),
        ("abs(1 + I*x)", "unsupported", "real argument"),
        ("sign(x + 2 + abs(x + 2))^2", "unsupported", "on a whole interval"),
        ("exp(x + abs(x + 2))", "undecided", ""),
        ("1/sqrt(x^2 + 1 + sign(x + 3))", "undecided", ""),
    ];
    for ((_, status, cause), answer) in cases.iter().zip(answers(&cases.map(|case| case.0))) {
        assert!(answer["status"] == *status && text(&answer["reason"]).contains(cause), "{answer}");
    }
    assert_eq!(answers(&["abs(log(x))"])[0]["assumptions"], Json::from(["x > 0"]));
    assert_eq!(answers(&["1/sqrt(x^2 - a^2)"])[0]["assumptions"], Json::from(["Ne(a, 0)"]));
}

#[test]
fn sign_and_sinc_are_parameters_where_they_are_not_called() {
    check_each(&[("sign*x", "Symbol('sign')*x^2/2"), ("sign(x)", "Abs(x)")], |it| {
        text(&it["antiderivative"])
    });
    assert_eq!(printed("integrate(sinc*x, x); integrate(abs(x), x)"), ["sinc*x^2/2", "abs(x)*x/2"]);
}
