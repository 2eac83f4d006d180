//! A printed system reads back as itself, and proves if its completion had finished.

use std::time::Duration;

use rns::Session;

use crate::support::{files, for_seeds, pick, printed, random_polynomial, read, run_in};

#[test]
fn completed_systems_read_back_and_prove() {
    let mut proved = 0;
    for_seeds(80, |rng| {
        let constant = pick(rng, &["1", "1", "a"]);
        let (terms, degree) = (rng.usize(1..=2), rng.u32(1..=2));
        let script = format!(
            "field F {{ const a, x' = {}, y' = {constant}*{}/{} }}
             let S = complete(rules(operator(F, denominator: {}), {}), steps: 5)
             S.complete
             print(source(S))",
            pick(rng, &["1", "1", "x", "x^2 + 1"]),
            random_polynomial(rng, &["x", "y"], terms, degree),
            pick(rng, &["1", "1", "x"]),
            pick(rng, &["1", "1", "x", "y", "y^2 + 1"]),
            pick(
                rng,
                &["lex(x, y)", "lex(y, x)", "deglex(x, y)", "degrevlex(y, x)", "matrix([1, 2], [1, 0])"]
            ),
        );
        let [is_complete, source] = &printed(&script)[..] else { panic!() };
        let mut session = Session::new().with_timeout(Duration::from_secs(60));
        assert_eq!(&run_in(&mut session, &format!("{source}\nprint(source(S))"))[0], source);
        if is_complete == "true" {
            assert_eq!(run_in(&mut session, "print(prove(S).verdict)").last().unwrap(), "proved", "{source}");
            proved += 1;
        }
    });
    assert!(proved >= 25, "{proved}");
}

#[test]
fn declared_systems_read_back_and_prove() {
    let library = [
        ("use std.airy", "airy"),
        ("use std.elliptic", "elliptic"),
        ("use std.elliptic", "elliptic_recursive"),
    ];
    let examples: Vec<String> = files("examples/families", "rns").iter().map(read).collect();
    let named = examples
        .iter()
        .map(|text| (&**text, text.split("\nsystem ").nth(1).unwrap().split(' ').next().unwrap()));
    for (script, name) in library.into_iter().chain(named) {
        let source = printed(&format!("{script}\nprint(source({name}))")).remove(0);
        let again = printed(&format!("{source}\nprint(source({name}))\nprint(prove({name}).verdict)"));
        assert_eq!((&again[0], &**again.last().unwrap()), (&source, "proved"));
    }
}

/// These grow far enough for their coefficients to be packed and their Q deferred. Reading a rule checks it.
#[test]
fn long_completions_read_back() {
    let elliptic = "x' = 1, K' = (E - (1 - x^2)*K)/(x*(1 - x^2)), E' = (E - K)/x";
    for (field, order, steps) in [
        (elliptic, "[0, 1, 1], [0, 0, 1], [1, 0, 0]", 10),
        (elliptic, "[1, 0, 0], [0, 1, 1], [0, 0, 1]", 12),
        ("const a, x' = 1, y'' = (a*x + 1)*y", "[0, 1, 1], [2, 0, 1], [0, 0, 1]", 12),
    ] {
        let script = format!(
            "field F {{ {field} }}
             print(source(complete(rules(operator(F), matrix({order})), steps: {steps})))"
        );
        let source = printed(&script).remove(0);
        assert_eq!(printed(&format!("{source}\nprint(source(S))"))[0], source);
    }
}
