//! Relations between the derivatives or shifts of an integrand, and the equations of its integral.

use num_complex::Complex64 as Complex;
use serde_json::Value as Json;

use crate::floats::value;
use crate::integrals::text;
use crate::support::{for_seeds, pick, printed, rns};

fn relation(arguments: &[&str]) -> Json {
    rns(&[&["telescope", "--format", "json"], arguments].concat()).exits(0).json().remove(0)
}

#[test]
fn the_classical_equations_are_found() {
    let cases: [(&[&str], &str); 5] = [
        (&["exp(a*cos(x))", "--diff", "a", "--from", "0", "--to", "pi"], "[-a, 1, a]"),
        (&["exp(-x^2)*cos(a*x)", "--diff", "a"], "[a, 2]"),
        (&["x^n*exp(-x)", "--shift", "n"], "[-(n + 1), 1]"),
        (&["sin(t)^n", "--shift", "n", "--var", "t"], "[-(n + 1), 0, n + 2]"),
        (&["x^n", "--shift", "n"], "[1]"),
    ];
    for (arguments, coefficients) in cases {
        let found =
            relation(arguments)["coefficients"].as_array().unwrap().iter().map(text).collect::<Vec<_>>();
        assert_eq!(format!("[{}]", found.join(", ")), coefficients, "{arguments:?}");
    }
}

#[test]
fn the_equation_has_its_boundary_terms() {
    let script = "telescope(x^n*exp(-x), x, 0, 1, shift: n, assume: \"n > -1\").equation
        telescope(exp(-x^2)*sin(a*x), x, 0, infinity, diff: a).equation";
    assert_eq!(printed(script), ["F(n + 1) - (n + 1)*F(n) == -exp(-1)", "2*F'(a) + a*F(a) == 1"]);
    let open = rns(&["telescope", "x^n*exp(-x)", "--shift", "n", "--from", "0", "--to", "oo"]).exits(3).out;
    assert!(open.contains("coefficients") && open.contains("--assume \"n > -1\""), "{open}");
}

#[test]
fn least_is_said_only_with_a_complete_system() {
    assert_eq!(relation(&["x^n*exp(-x)", "--shift", "n"])["least"], true);
    assert_eq!(relation(&["x^n*airyai(x)", "--shift", "n"])["least"], false);
}

#[test]
fn a_request_without_a_parameter_is_refused() {
    for arguments in [
        &["x^n"][..],
        &["x^n", "--diff", "a"],
        &["x^n", "--diff", "x"],
        &["x^n", "--diff", "n", "--shift", "n"],
    ] {
        rns(&[&["telescope"], arguments].concat()).exits(2);
    }
    rns(&["telescope", "exp(a*x^2)", "--diff", "a", "--from", "0", "--to", "a"]).exits(2);
}

#[test]
fn random_recurrences_hold_in_floating_point() {
    for_seeds(12, |rng| {
        let base = pick(rng, &["x", "(x + 1)", "(1 + x^2)", "cos(x)", "log(x + 2)"]);
        let factor = if base.len() > 9 || base.starts_with("cos") {
            "1"
        } else {
            pick(rng, &["exp(-x^2)", "sin(x)", "1/(x + 3)", "sqrt(x + 2)"])
        };
        let integrand = format!("{base}^n*{factor}");
        let found = relation(&[&integrand, "--shift", "n"]);
        // No function here has a name that ends in `n` and is not called.
        let at = |formula: &str, k: i32, x: f64| {
            let spelt =
                formula.replace("n(", "N(").replace('n', &format!("(11/8 + {k})")).replace("N(", "n(");
            value(&spelt, x).unwrap_or_else(|| panic!("{spelt}"))
        };
        let (x, step) = (0.6, 1e-5);
        let terms = found["coefficients"].as_array().unwrap().iter().zip(0..);
        let left: Complex = terms.map(|(it, k)| at(&text(it), 0, x) * at(&integrand, k, x)).sum();
        let certificate = text(&found["certificate"]);
        let slope = (at(&certificate, 0, x + step) - at(&certificate, 0, x - step)) / (2.0 * step);
        assert!((left - slope).norm() < 1e-6 * (1.0 + slope.norm()), "{integrand}: {found}");
    });
}

#[test]
fn a_jump_that_moves_with_the_parameter_leaves_no_equation() {
    let equation = |integrand, more: &[&str]| {
        rns(&[&["telescope", integrand, "--diff", "a", "--from", "0", "--to", "1"], more].concat())
    };
    for integrand in ["Heaviside(x - a)*exp(-x^2)", "atan(1/(x - a)) + atan(x - a)"] {
        assert!(equation(integrand, &[]).exits(3).out.contains("moves with a"));
    }
    for assumption in ["a == 1/2", "a == 1", "b == a and 0 < b < 1"] {
        let run = equation("Heaviside(x - a)*exp(-x^2)", &["--assume", assumption]);
        assert!(run.exits(3).out.contains("moves with a"), "{assumption}");
    }
    for assumption in ["a < 0", "a == 2"] {
        let run = equation("Heaviside(x - a)*exp(-x^2)", &["--assume", assumption]);
        assert!(run.exits(0).out.contains("F'(a) == 0"), "{assumption}");
    }
}
