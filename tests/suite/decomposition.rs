//! The factor between L and the derivative, and the questions in which it matters.

use rns::Session;

use crate::support::{for_seeds, pick, printed, random_polynomial, rns, run_in};

#[test]
fn an_operator_and_an_unsolvable_show_the_factor() {
    let equation = "L(u) = -x*(x - 1)*(x + 1)*diff(u)";
    for shown in printed("use std.elliptic; elliptic.operator; solve(elliptic, x*K)") {
        assert!(shown.contains(equation), "{shown}");
    }
    let operator = &printed("field F { x' = 1, t' = t^2 + 1 }; operator(F, denominator: t^2 + 1)")[0];
    assert_eq!(operator, "operator(F, denominator: t^2 + 1)  # L(u) = (t^2 + 1)*diff(u/(t^2 + 1))");
    assert_eq!(printed("use std.airy; airy.operator"), ["operator(Airy)"]);
    let json = rns(&["-e", "use std.elliptic; elliptic.operator", "--format", "json"]).json();
    assert_eq!(json[0]["factor"], "-x*(x - 1)*(x + 1)");
}

#[test]
fn an_element_is_a_derivative_and_a_remainder_that_depends_only_on_its_class() {
    for_seeds(30, |rng| {
        let (system, names) = [
            ("use std.elliptic; let S = elliptic", &["x", "K", "E"][..]),
            ("use std.airy; let S = airy", &["x", "Ai", "Ai'"]),
            (
                "field F { x' = 1, t' = t^2 + 1 }; let S = complete(rules(operator(F, denominator: t^2 + 1), lex(x, t)))",
                &["x", "t"],
            ),
            (
                "field F { const a, x' = 1, t' = 1/x }; let S = complete(rules(operator(F, denominator: x^2/a), lex(x, t)))",
                &["x", "t"],
            ),
        ][rng.usize(..4)];
        let [u, top, bottom] = [3, 3, 2].map(|terms| random_polynomial(rng, names, terms, 2));
        let script = format!(
            "{system}
             let L = S.operator; let f = {top}/({bottom}^2 + 1)*{}; let g = {u}/L.denominator
             assert L({u}) == L.factor*diff(g)
             let d = decompose(S, f)
             assert diff(d.integral) + d.remainder == f
             assert decompose(S, diff(g)).remainder == 0
             assert decompose(S, 2*f + diff(g)).remainder == 2*d.remainder
             assert decompose(S, d.remainder).remainder == d.remainder
             S.complete",
            pick(rng, &["1", "1/x", "x^4"])
        );
        assert_eq!(run_in(&mut Session::new(), &script), ["true"]);
    });
}

#[test]
fn an_operator_that_is_no_derivative_decomposes_nothing() {
    let script = "field F { x' = 1 }; decompose(rules(operator(F, symbol: θ1^2 + 1), lex(x)), x)";
    assert!(rns(&["-e", script]).exits(2).err.contains("no derivative"));
}

#[test]
fn solving_on_a_bessel_field_ends_by_itself_with_a_remainder() {
    let script = "field B { x' = 1, J' = -K, K' = J - K/x }; let s = solve(operator(B), x*J^3)
                  s.status; operator(B)(s.u) + s.remainder";
    assert_eq!(printed(script), ["undecided", "x*J^3"]);
}
