//! The tools that take elements, rules and numbers apart.

use crate::support::{for_seeds, pick, printed, random_polynomial, rns};

const FIELD: &str = "field F { const a, x' = 1, y' = y }";
const RECENT: [&str; 7] =
    ["decompose", "substitute", "expand", "terms", "coefficient", "leading_monomial", "prime_factors"];

#[test]
fn the_terms_descend_and_sum_to_the_element_as_it_is_printed() {
    for_seeds(100, |rng| {
        let top = random_polynomial(rng, &["x", "y", "a", "θ1"], 6, 2);
        let bottom = pick(rng, &["1", "12", "x*y^2", "(6*θ1 + 3)*y", "(a^2 - 1)"]);
        let order = pick(rng, &["lex(x, y)", "lex(y, x)", "deglex(y, x)", "matrix([1, -1], [0, 1])"]);
        let start = format!("{FIELD}\nlet f = {top}/({bottom})\nlet O = {order}");
        let shown = printed(&format!(
            "{start}
             let parts = terms(f, O)
             let monomials = [leading_monomial(part) for part in parts]
             assert sum(parts) == f and sum(terms(f/(x + y))) == f/(x + y)
             assert parts == [coefficient(f, m)*m for m in monomials]
             assert all([leading_monomial(sum(parts[i..len(parts) - 1]), O) == monomials[i] for i in 0..len(parts) - 1])
             assert sum(coefficient(f, y, n)*y^n for n in -2..2) == f
             expand(f); expand(f, O, factored: true); expand(f/(x + y))*(x + y); sum(terms(f))"
        ));
        assert_eq!(shown.len(), 4);
        shown.iter().for_each(|text| drop(printed(&format!("{start}\nassert f == {text}"))));
    });
}

#[test]
fn substituting_is_evaluating_with_other_values() {
    for_seeds(100, |rng| {
        let names = ["x", "y", "a", "θ2"];
        let body = format!("{}/(1 + x^2)", random_polynomial(rng, &names, 4, 2));
        let values = names.map(|_| random_polynomial(rng, &names, 2, 1)).join(", ");
        let script = format!(
            "{FIELD}\ndef f(x, y, a, θ2) = {body}
             [substitute(g, [x, y, a, θ2], [{values}]) == f({values}) for g in [{body}, factor({body})]]"
        );
        assert_eq!(printed(&script), ["[true, true]"]);
    });
}

#[test]
fn a_family_with_values_for_its_indices_is_its_instance() {
    let script = "
        use std.airy
        def agrees(rule, monomial) =
          rule.when and [rule.P*monomial, rule.Q*monomial] == [airy.operator(rule.Q*monomial), rule.Q*monomial] and
          degree(numerator(instance(airy, monomial).preimage/(rule.Q*monomial))) == 0
        def even(k, i) = substitute(airy.rules[\"even\"], [n, θ1, θ2, θ3], [k, i, 2*k, 0])
        def in_two_steps(k, i) = substitute(substitute(airy.rules[\"even\"], n, k), [θ1, θ2, θ3], [i, 2*k, 0])
        def exponents_first(k, i) = substitute(substitute(airy.rules[\"even\"], [θ1, θ2, θ3], [i, 2*k, 0]), n, k)
        all([agrees(even(k, i), x^i*Ai^(2*k)) for k in 0..6 for i in k..k + 3])
        all([even(k, 7) == in_two_steps(k, 7) == exponents_first(k, 7) for k in 0..6])";
    assert_eq!(printed(script), ["true", "true"]);
}

#[test]
fn terms_and_primes_are_written_apart_in_every_format() {
    let script =
        format!("{FIELD}; expand(x^2/2 - 2*y/3); factor(-40/63); expand(12*x/35 + 1, factored: true)");
    let formats = ["text", "json", "latex", "sympy", "mathematica"];
    insta::assert_snapshot!(
        formats.map(|format| rns(&["-e", &script, "--format", format]).exits(0).out).concat()
    );
}

#[test]
fn a_remembered_call_does_not_pass_on_how_its_argument_prints() {
    assert_eq!(
        printed("def same(n) = n\nsame(factor(12))\nsame(12)\nprint(factor(12), 1)"),
        ["12", "12", "2^2*3 1"]
    );
}

#[test]
fn a_factor_that_is_not_known_to_be_prime_is_not_called_so() {
    let run = rns(&["-e", "factor(4*(2^4423 - 1)) == 4*(2^4423 - 1)"]).exits(0);
    assert!(
        run.out == "true\n" && run.err.contains("4423 bits could be neither split nor proved"),
        "{run:?}"
    );
    rns(&["-e", "prime_factors(2^4423 - 1)"]).exits(3);
    let stopped = rns(&["-e", "[factor(3^(10^6) + n) for n in 1..1000]", "--timeout", "0.2"]).exits(3);
    assert!(stopped.err.contains("--timeout"), "{stopped:?}");
}

#[test]
fn a_script_keeps_each_recent_name() {
    let folder = tempfile::tempdir().unwrap();
    for name in RECENT {
        assert_eq!(printed(&format!("def f(n) = {name}(n)\ndef {name}(n) = n + 1\nf(1)")), ["2"]);
        assert_eq!(printed(&format!("def f(n) = {name} + n\nlet {name} = 4\nf(1)")), ["5"]);
        assert_eq!(printed(&format!("integrate({name}, x)")), [format!("{name}*x")]);
        assert_eq!(printed(&format!("function {name}(z)' = 2\ndiff({name}(x), x)")), ["2"]);

        let module = folder.path().join(format!("{name}.rns"));
        std::fs::write(&module, format!("def {name}(n) = 3*n")).unwrap();
        assert_eq!(printed(&format!("def f(n) = {name}(n)\nuse {module:?}\nf(2)")), ["6"]);

        // Certificates hold the names under which definitions are printed.
        let system = format!("system S for operator(F) order lex(x, y) {{ rule r {{ Q = {name}(θ1) }} }}");
        let source = printed(&format!("{FIELD}\ndef {name}(n) = n\n{system}\nprint(source(S))")).concat();
        assert!(source.contains(&format!("def {name}(n)")), "{source}");
    }
}

#[test]
fn a_rule_refuses_what_would_differ_once_theta_has_a_value() {
    let parts = [
        "leading_monomial(θ1*x + 1)",
        "len(terms(θ1*x + 1))",
        "terms(factor(θ1*x + 1))[0]",
        "substitute((θ1 - 1)/(θ1 - x), x, 1)",
        "substitute(x^2, x, θ1)",
        "substitute(S.rules[0], θ1, 2).Q",
        "(if substitute(S.rules[0].when, \"θ1\", 2) then 1 else 2)",
        "coefficient(θ1*x, θ1, 1)",
        "[first(0)][0]",
    ];
    for part in parts {
        let script = format!(
            "{FIELD}; let S = rules(operator(F), lex(x, y)); def first(n) = terms(θ1*x + 1)[n]; let known = first(0)
             system T for operator(F) order lex(x, y) {{ rule r {{ Q = {part} }} }}"
        );
        let run = rns(&["-e", &script]).exits(2);
        assert!(run.err.contains("cannot be computed for a symbolic `θ`"), "{part}: {run:?}");
    }
}

#[track_caller]
fn assert_refused(script: &str, reason: &str) {
    let run = rns(&["-e", script]).exits(2);
    assert!(run.err.contains(reason), "{script}: {run:?}");
}

fn family(name: &str, index: &str, when: &str, q: &str) -> String {
    format!("system {name} for operator(F) order lex(x, y) {{ family r({index}) when {when} {{ Q = {q} }} }}")
}

#[test]
fn what_may_have_no_value_is_neither_dropped_nor_cancelled() {
    let cases = [
        ("x*bessely(a, x) + exp(x)", 0, "0*bessely(a, 0) + 1"),
        ("x*bessely(2, sin(x))", 0, "0*bessely(2, 0)"),
        ("x/LambertW(x)", 0, "0/LambertW(0)"),
        ("x/besselj(2, x)", 0, "0/besselj(2, 0)"),
        ("bessely(2, x) - bessely(2, 2*x)", 0, "bessely(2, 0) - bessely(2, 0)"),
        ("besselj(2, x)", 0, "besselj(2, 0)"),
        ("x*atan(x) + x*erf(x) + tan(x) + cos(x)", 0, "1"),
        ("x*Ei(x + y) + x/(1 + exp(x + 1))", 0, "0"),
    ];
    for (formula, point, expected) in cases {
        let script = format!("{FIELD}; let f = substitute({formula}, x, {point}); f; len(terms(f)) > 0");
        assert_eq!(printed(&script), [expected, if expected == "0" { "false" } else { "true" }], "{formula}");
    }
    let zeros = ["x/atan(x)", "x*log(erf(x))", "erf(2*x)/erf(x)", "x/(atan(x + 1) - pi/4)"];
    for formula in zeros.into_iter().chain(["x*Ei(sin(x))", "Ei(x) - Ei(2*x)"]) {
        assert_refused(&format!("{FIELD}; substitute({formula}, x, 0)"), "no value at x = 0");
    }
    let definite = "let F = integrate(t*besselk(0, t), t); substitute(F, t, 1) - substitute(F, t, 0)";
    assert!(printed(definite)[0].contains("0*besselk(1, 0)"));
}

#[test]
fn a_rootsum_needs_a_value_at_each_root() {
    let start = "let F = integrate(1/(t^5 + a*t + a), t)";
    assert_refused(&format!("{start}; substitute(F, a, 0)"), "division by zero at a root of z^5");
    assert_refused(&format!("{start}; substitute(F, a, -3125/256)"), "division by zero at a root");
    assert_refused(&format!("{start}; substitute(F, [a, t], [-1/2, 1])"), "the logarithm of zero at a root");
    assert_refused(&format!("{start}; substitute(F, z, 1)"), "`z` is the variable of a sum");
    assert_eq!(
        printed(&format!("{start}; substitute(F, a, 1)")),
        ["rootsum(log(t - z)/(5*z^4 + 1), z, z^5 + z + 1)"]
    );
}

#[test]
fn an_index_is_no_variable_of_a_field() {
    let script = "use std.bessel; use std.parabolic; let low = bessel.rules[\"low\"].when
        substitute(low, θ2, 1) == substitute(low, \"θ₂\", 1)
        substitute(substitute(low, θ2, 1), [θ1, θ3, a, n], [0, 1, 1, 2])
        substitute(parabolic.rules[\"odd\"].Q, [b, n], [0, 1]) == substitute(parabolic.rules[\"odd\"].Q, n, 1)
        low == bessel_i.rules[\"low\"].when";
    assert_eq!(printed(script), ["true"; 4]);

    let (first, second) = (family("S", "a", "θ1 == a", "x/w(a)"), family("T", "y", "θ1 == y", "x/(y + 1)"));
    let script = format!(
        "{FIELD}; def w(m) = m + a; {first}; {second}
         substitute(S.rules[0].Q, a_2, 3); expand(S.rules[0].Q); substitute(T.rules[0], θ1, 3).when"
    );
    assert_eq!(printed(&script), ["x/(a + 3)", "x/w(a_2)", "3 == y_2"]);
}

#[test]
fn a_call_keeps_its_definition() {
    let [a, b, c] = ["A", "B", "C"].map(|name| family(name, "n", "θ1 == n", "x*erf(n)"));
    let start = format!(
        "{FIELD}; def erf(m) = m + 1; {a}; {b}; def erf(m) = 5; {c}; let d = A.rules[0].Q - C.rules[0].Q"
    );
    let script = format!(
        "{start}; A.rules[0].Q == B.rules[0].Q; expand(A.rules[0].Q - B.rules[0].Q)
         [substitute(f, n, 0) for f in [d, expand(d), sum(terms(d)), integrate(d).remainder]]"
    );
    assert_eq!(printed(&script), ["true", "0", "[-4*x, -4*x, -4*x, -4*x]"]);
    for refused in ["A.rules[0].Q == C.rules[0].Q", "diff(d)"] {
        assert_refused(&format!("{start}; {refused}"), "`erf(n)` calls a definition of a system");
    }
}

#[test]
fn a_condition_is_on_natural_numbers_and_is_no_number() {
    let script = "use std.airy
        [substitute(airy.rules[\"even\"].when, [n, θ1, θ2, θ3], at) for at in [[1/2, 0, 1, 0], [0, -1, 0, 0], [1, 0, 2, 0]]]";
    assert_eq!(printed(script), ["[false, false, true]"]);
    for when in ["θ1 == n", "is_at(n)"] {
        let start = format!(
            "{FIELD}; def is_at(m) = θ1 == m; {}; let B = S.rules[0].when",
            family("S", "n", when, "x")
        );
        for misuse in ["substitute(x^2 + 1, x, B)", "terms(B)", "expand(B)", "B + 1"] {
            assert_refused(&format!("{start}; {misuse}"), "this is a condition");
        }
    }
}

#[test]
fn zeros_and_ones_leave_a_formula_that_stays_open() {
    let system = family("S", "n", "θ1 == n", "sum(a*m^3 + m/x^m for m in 0..n)");
    let script = format!("{FIELD}; {system}; substitute(S.rules[0].Q, [a, x], [0, 1])");
    assert_eq!(printed(&script), ["sum(m for m in 0..n)"]);
}
