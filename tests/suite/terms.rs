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
