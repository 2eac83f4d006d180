//! Answers with special functions that the integrand lacks, and the functions of the library as integrands.

use crate::integrals::{answers, check_each, text};
use crate::support::{for_seeds, pick, printed, rns};

#[test]
fn a_remainder_names_its_function() {
    let cases = [
        ("x^n*exp(-x)", "-uppergamma(n + 1, x)"),
        ("(-log(x))^m", "uppergamma(m + 1, -log(x))"),
        ("log(1 + x)/x", "-polylog(2, -x)"),
        ("atan(x)/x", "I*polylog(2, -I*x)/2 - I*polylog(2, I*x)/2"),
        (
            "x^3/(exp(x) - 1)",
            "x^3*log(1 - exp(-x)) - 3*x^2*polylog(2, exp(-x)) - 6*x*polylog(3, exp(-x)) - 6*polylog(4, exp(-x))",
        ),
        ("exp(-x^2)*cos(x)", "sqrt(pi)*exp(-1/4)*erf(x - I/2)/4 + sqrt(pi)*exp(-1/4)*erf(x + I/2)/4"),
        ("1/log(x^2)", "x*Ei(log(x^2)/2)/(2*sqrt(x^2))"),
        ("(1 + x^2)^(1/3)", "x*hyper([1/2, -1/3], [3/2], -x^2)"),
        ("sqrt(cos(x))", "2*elliptic_e(x/2, 2)"),
        ("polylog(n, x)/x", "polylog(n + 1, x)"),
        ("x*polygamma(1, x)", "-loggamma(x) + x*polygamma(0, x)"),
        ("loggamma(x + 1) - loggamma(x)", "x*(log(x) - 1)"),
        ("legendre(-3, x)", "x^3/2 - x/2"),
        ("(x^2 + a)^n", "x*(x^2 + a)^n*((x^2 + a)/a)^(-n)*hyper([1/2, -n], [3/2], -x^2/a)"),
        ("1/((1 - x^2)^(3/2)*atanh(x))", "Chi(atanh(x))"),
        ("hermite(n, x)", "hermite(n + 1, x)/(2*(n + 1))"),
        ("x*legendre(3, x)", "x^5/2 - x^3/2"),
        ("gamma(5/2)*gamma", "3*Symbol('gamma')*sqrt(pi)*x/4"),
        ("1/(x*besselj(0, x)^2)", "pi*bessely(0, x)/(2*besselj(0, x))"),
    ];
    check_each(&cases, |answer| text(&answer["antiderivative"]));
}

/// An answer is rejected if Arb contradicts it, so this also compares each declaration with Arb's function.
#[test]
fn each_declaration_agrees_with_the_values_of_its_function() {
    let of_order = [
        "struveh(#, x)",
        "struvel(#, x)",
        "legendre(#, x/2)",
        "chebyshevt(#, x/2)",
        "chebyshevu(#, x/2)",
        "hermite(#, x)",
        "laguerre(#, x)",
        "assoc_laguerre(#, a, x)",
        "gegenbauer(#, a, x/2)",
        "jacobi(#, a, b, x/2)",
        "uppergamma(#, x)",
        "lowergamma(#, x)",
        "polygamma(#, x + 3)",
        "polylog(#, x/2)",
        "besselj(#, x)",
        "bessely(#, x)",
        "besseli(#, x)",
        "besselk(#, x)",
        "expint(#, x)",
        "hyper([#, a + #], [b + #], x/2)",
        "hyper([#, a], [# + 1], x/2)",
        "gamma(x + 2 + #)",
        "elliptic_f(x, 1/(# + 9))",
        "elliptic_e(x, 1/(# + 9))",
        "elliptic_pi(1/3, x, 1/(# + 9))",
    ];
    let orders = [["n", "n + 2"], ["3", "2"], ["1", "2"], ["5/2", "-3/2"]];
    let sums = of_order.iter().flat_map(|call| {
        orders.map(|[a, b]| format!("{} + x*{}", call.replace('#', a), call.replace('#', b)))
    });
    for sum in sums {
        let derivative = printed(&format!("diff({sum}, x)")).remove(0);
        let integrand = format!("({derivative})*x + {sum}");
        let answer = answers(&[&integrand]).remove(0);
        assert_eq!(answer["status"], "integrated", "{integrand}: {answer}");
    }
}

#[test]
fn random_terms_of_each_family_are_integrated() {
    let families: [(&str, &[&str]); 4] = [
        (
            "gamma",
            &["x^m*exp(#*x^2)", "x^m*exp(#/x)", "(x + #)^m*cosh(x)", "x^(1/3)*sin(#*x)", "log(#*x)^m*x^2"],
        ),
        (
            "polylog",
            &["x^2/(exp(x) + #)", "log(x)^2/(x + #)", "x*tan(#*x)", "asin(x/#)/x", "log(x^2 + #)/(x + 1)"],
        ),
        (
            "hyper",
            &["x^m/(x^2 + #)", "(x + #)^m*(1 - 2*x)^n", "cos(#*x)^n*(1 + cos(#*x))", "(# + x^5)^(1/3)"],
        ),
        (
            "elliptic",
            &[
                "x/sqrt(x^3 + #)",
                "sqrt(# + 1 + sin(x))",
                "x^2/sqrt((x^2 + #)*(x^2 + 7))",
                "1/((x + 9)*sqrt(x^3 - #*x))",
            ],
        ),
    ];
    let mut problems = Vec::new();
    for_seeds(40, |rng| {
        let (function, shapes) = families[rng.usize(..families.len())];
        problems.push((function, pick(rng, shapes).replace('#', &rng.u32(1..6).to_string())));
    });
    for ((function, integrand), answer) in
        problems.iter().zip(answers(&Vec::from_iter(problems.iter().map(|it| &it.1))))
    {
        assert!(
            answer["status"] == "integrated" && text(&answer["antiderivative"]).contains(function),
            "{integrand}: {answer}"
        );
    }
}

#[test]
fn a_function_that_a_script_declares_is_found_too() {
    let script = "function cubic(z)' = exp(z^3)
        function binomial5(z)' = 1/(1 - z^5)^(1/3)
        function ti(z)' = atan(z)/z
        integrate(exp(8*x^3), x); integrate(1/(1 - 32*x^5)^(1/3), x); integrate(atan(2*x)/x, x)";
    assert_eq!(printed(script), ["cubic(2*x)/2", "binomial5(2*x)/2", "ti(2*x)"]);
}

#[test]
fn a_logarithm_with_many_places_may_also_occur_by_itself() {
    let integrands = ["x*(exp(x) + 1)^(-3/2)", "x*(exp(x) - 1)^(-3/2)", "(x + 1)/sqrt(exp(x) + 2)"];
    check_each(&integrands.map(|it| (it, "integrated")), |answer| text(&answer["status"]));
}

#[test]
fn elementary_asks_for_the_theorem() {
    for integrand in ["x*tan(x)", "exp(x^2)"] {
        let answer =
            rns(&["integrate", "--elementary", "--format=json", integrand]).exits(1).json().remove(0);
        assert_eq!(answer["not_elementary"], true, "{answer}");
    }
    assert_eq!(printed("integrate(sin(x)/x, x, elementary: true).status"), ["impossible"]);
    assert_eq!(rns(&["integrate", "--elementary", "erf(x)"]).exits(0).out, "exp(-x^2)/sqrt(pi) + x*erf(x)\n");
}

#[test]
fn every_format_spells_the_named_integrals() {
    let written = |format: &str| {
        ["(1 + x^2)^(1/3)", "sqrt(cos(x))", "x^n*exp(-x)"]
            .map(|it| rns(&["integrate", "--format", format, it]).exits(0).out)
            .concat()
    };
    insta::assert_snapshot!(["latex", "mathematica", "sympy"].map(written).concat());
}

#[test]
fn a_named_answer_says_where_it_fails() {
    let conditions = [
        ("1/sqrt((1 + x^2)*(1 + m*x^2))", "m > 0"),
        ("(a + x)^m*(b + x)^n", "Ne(a - b, 0)"),
        ("(a + b*exp(x))^n", "Ne(b, 0)"),
    ];
    for (integrand, condition) in conditions {
        let answer = answers(&[integrand]).remove(0);
        assert!(
            answer["assumptions"].as_array().is_some_and(|all| all.contains(&condition.into())),
            "{answer}"
        );
    }
    let jumps =
        [("sin(x)^n", "true"), ("1/sqrt((1 - x^2)*(2 - x^2))", "true"), ("(x^2 + x + 1)^(1/3)", "false")];
    check_each(&jumps, |answer| answer["may_jump"].to_string());
}

#[test]
fn a_recurrence_that_degenerates_is_no_division_by_zero() {
    let cases = [
        ("hyper([-1, 2], [5], x)", "integrated"),
        ("laguerre(-2, x)", "integrated"),
        ("jacobi(2, -1, -1, x)", "integrated"),
        ("x*gamma(0)", "error"),
        ("x/gamma(-2)", "integrated"),
        ("x^x*atanh(-2)", "undecided"),
        ("x/(lowergamma(1, a) + exp(-a))", "integrated"),
        ("x*loggamma(a/a)", "integrated"),
        ("lowergamma(0, x)", "error"),
        ("lowergamma(-2, x)", "error"),
    ];
    check_each(&cases, |answer| text(&answer["status"]));
}

#[test]
fn a_function_at_a_declared_pole_is_no_constant() {
    let plain = ["x*atanh(1)", "x/li(1)", "x + Ei(0)", "besselk(n + 1, 0)", "digamma(0)"];
    let hidden = ["acoth(sin(x)^2 + cos(x)^2)", "exp(x)/Ci(log(6) - log(2) - log(3))"];
    for answer in answers(&[&plain[..], &hidden].concat()) {
        assert!(answer["status"] == "error" && text(&answer["reason"]).ends_with("is infinite"), "{answer}");
    }
    for answer in
        answers(&["Ei(-1)", "atanh(-2)", "li(0)", "loggamma(1)", "expint(2, 0)", "atanh(1 - 10^-400)"])
    {
        assert_eq!(answer["status"], "integrated", "{answer}");
    }
    assert!(rns(&["integrate", "x*Ei(0) from 0 to 1"]).exits(2).err.contains("`Ei(0)` is infinite"));
    assert_eq!(printed("besselj(1/2, 0) == 0 and besseli(1/2, 0) == 0"), ["true"]);
    let own = "function f(z)' = exp(z)/z^3; function f(0) = -infinity; integrate(x*f(0), x)";
    assert!(rns(&["-e", own]).exits(2).err.contains("`f(0)` is infinite"));
}

#[test]
fn a_function_at_a_pole_that_is_not_declared_is_undecided() {
    let poles =
        ["x*atan(I)", "x*digamma(-1)", "exp(x^3)*loggamma(-2)", "hyper([1, 1], [2], 1)", "x/bessely(2, 0)"];
    for answer in answers(&poles) {
        assert!(answer["status"] == "undecided" && text(&answer["reason"]).ends_with("finite"), "{answer}");
    }
    for answer in answers(&[
        "x*atan(2*I)",
        "laguerre(-1, 2)",
        "legendre(200, I)",
        "struveh(-5/2, 0)",
        "bessely(-3/2, 0)",
        "digamma(-1/2)",
        "hyper([1, 1], [3], 1)",
        "x + bessely(-1/2, 0)",
    ]) {
        assert_eq!(answer["status"], "integrated", "{answer}");
    }
}

#[test]
fn a_definition_is_not_used_where_a_sign_keeps_the_argument_at_an_exception() {
    let own = "function Q(z) = z; function Q(0) = 3\n";
    let status = |claim: &str| printed(&format!("{own}{claim}.status"));
    assert_eq!(status("integrate(Q(sign(x) + 1), x)"), ["unsupported"]);
    assert_eq!(status("integrate(Q(sign(x) + 2) + Q(abs(x)), x)"), ["integrated"]);
    let run = rns(&["-e", &format!("{own}telescope(exp(a*x)*Q(sign(x) + 1), x, -1, 1, diff: a)")]);
    assert!(format!("{}{}", run.out, run.err).contains("another declaration"));
}

#[test]
fn a_scripts_own_gamma_changes_no_function_of_the_library() {
    let own = "function gamma(v) = 1/sqrt(1 - v^2)\n";
    assert_eq!(printed(&format!("{own}integrate(gamma(x), x)")), ["asin(x)"]);
    assert!(!printed(&format!("{own}integrate(x^n/(1 + x), x).reason"))[0].contains("gamma"));
    rns(&["-e", &format!("{own}integrate(struveh(1, x), x)")]).exits(2);
}
