//! `discover`: its systems against Gaussian elimination, and what it says when it cannot finish.

use std::collections::{BTreeMap, BTreeSet};

use rns::Session;

use crate::support::{for_seeds, pick, printed, read, rns, rns_reading, run_in};

const PRIME: i128 = (1 << 61) - 1;
/// Stands for each constant of a field, times its position in the alphabet.
const ARBITRARY: i128 = 1_234_567_891_011;
/// Monomials up to the first degree are compared, among the images of those up to the second.
const DEGREES: (i64, i64) = (5, 14);

type Exponents = Vec<i64>;

fn monomials(generators: usize, degree: i64) -> Vec<Exponents> {
    (0..generators).fold(vec![Vec::new()], |shorter, _| {
        let longer = |start: Exponents| {
            (0..=degree - start.iter().sum::<i64>()).map(move |last| [&start[..], &[last]].concat())
        };
        shorter.into_iter().flat_map(longer).collect()
    })
}

/// The terms of a printed polynomial modulo the prime, up to its denominator.
fn terms(text: &str, names: &[&str]) -> Vec<(Exponents, i128)> {
    let numerator = text.split('/').next().unwrap().trim_matches(['(', ')']).replace(" - ", " + -");
    let term = |text: &str| {
        let (mut exponents, mut value) = (vec![0; names.len()], if text.starts_with('-') { -1 } else { 1 });
        for factor in text.trim_start_matches('-').split('*') {
            let (base, power) =
                factor.split_once('^').map_or((factor, 1), |(base, it)| (base, it.parse().unwrap()));
            match names.iter().position(|name| *name == base) {
                Some(generator) => exponents[generator] = power,
                None => {
                    let number = base.parse().unwrap_or(ARBITRARY * i128::from(base.as_bytes()[0]));
                    value = (0..power).fold(value, |value, _| value * number % PRIME);
                }
            }
        }
        (exponents, value)
    };
    numerator.split(" + ").map(term).collect()
}

/// The monomials that lead some combination of the images.
fn leading_monomials(
    images: impl Iterator<Item = Vec<(Exponents, i128)>>,
    order: &[Exponents],
) -> BTreeSet<Exponents> {
    let key =
        |it: Exponents| (order.iter().map(|row| row.iter().zip(&it).map(|(a, b)| a * b).sum()).collect(), it);
    type Row = BTreeMap<(Exponents, Exponents), i128>;
    let mut rows: BTreeMap<Exponents, Row> = BTreeMap::new();
    for image in images {
        let mut row = Row::new();
        image.into_iter().for_each(|(exponents, value)| *row.entry(key(exponents)).or_default() += value);
        while let Some((lead, value)) = row.pop_last() {
            match rows.get(&lead.1) {
                _ if value % PRIME == 0 => {}
                None => {
                    row.insert(lead.clone(), value);
                    rows.insert(lead.1, row);
                    break;
                }
                Some(pivot) => {
                    row.values_mut().for_each(|entry| *entry = *entry * pivot[&lead] % PRIME);
                    for (lower, entry) in pivot.range(..&lead) {
                        let sum = row.entry(lower.clone()).or_default();
                        *sum = (*sum - value * entry) % PRIME;
                    }
                }
            }
        }
    }
    rows.into_keys().collect()
}

/// For the system `S` of the field `F` in a session.
fn agrees_with_elimination(session: &mut Session, context: &str) {
    let generators = run_in(session, "F.generators").remove(0);
    let names: Vec<&str> = generators.trim_matches(['[', ']']).split(", ").collect();
    let source = run_in(session, "print(source(S))").remove(0);
    let described = rns_reading(&["-", "--format", "json"], source + "\nS").exits(0).json();
    let entry = |entry: &serde_json::Value| entry.as_str().unwrap().parse().unwrap();
    let rows = described[0]["order"].as_array().unwrap().iter();
    let order: Vec<Exponents> = rows.map(|row| row.as_array().unwrap().iter().map(entry).collect()).collect();

    let written = |exponents: &Exponents| {
        names
            .iter()
            .zip(exponents)
            .map(|(name, power)| format!("{name}^{power}"))
            .collect::<Vec<_>>()
            .join("*")
    };
    let ask = |session: &mut Session, question: &str, of: &[Exponents]| {
        run_in(session, &of.iter().map(|it| format!("{question}{})\n", written(it))).collect::<String>())
    };
    let images = ask(session, "S.operator(", &monomials(names.len(), DEGREES.1));
    let leads = leading_monomials(images.iter().map(|image| terms(image, &names)), &order);
    let small = monomials(names.len(), DEGREES.0);
    for (monomial, is_reducible) in small.iter().zip(ask(session, "reducible(S, ", &small)) {
        assert_eq!(is_reducible == "true", leads.contains(monomial), "{context}: {}", written(monomial));
    }
}

fn discovered(field: &str, order: &str) -> Session {
    let mut session = Session::new();
    run_in(&mut session, &format!("field F {{ {field} }}\nlet S = discover(operator(F), {order})"));
    session
}

fn check_fields(with_orders: bool) {
    for line in read("tests/corpus/fields.txt").lines().filter(|line| line.contains('|')) {
        let [name, field, order] = line.split('|').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let mut session = discovered(field, if with_orders { order } else { "" });
        assert_eq!(run_in(&mut session, "S.complete"), ["true"], "{name}");
        let source = run_in(&mut session, "print(source(S))").remove(0);
        assert!(rns_reading(&["prove", "-"], source).exits(0).out.starts_with("system S: proved"), "{name}");
        agrees_with_elimination(&mut session, name);
    }
}

#[test]
fn each_field_is_found_and_proved_under_its_order() {
    check_fields(true);
}

#[test]
fn each_field_is_found_and_proved_without_an_order() {
    check_fields(false);
}

#[test]
fn the_made_up_fields_that_were_proved_still_are() {
    for line in read("tests/corpus/made_up_fields.txt").lines().filter(|line| line.ends_with("|proved")) {
        let field = line.split('|').nth(1).unwrap();
        assert_eq!(run_in(&mut discovered(field, ""), "S.complete"), ["true"], "{field}");
    }
}

#[test]
fn systems_for_random_equations_agree_with_elimination() {
    let mut compared = 0;
    for_seeds(8, |rng| {
        let damping = pick(rng, &["0", "0", "1", "x", "-2*x", "x^2 + 1"]);
        let force = pick(rng, &["x", "-x", "x^2 - 2", "3 - x^2", "x + 1", "x^3"]);
        let field = format!("x' = 1, y'' = ({damping})*y' + ({force})*y + {}", pick(rng, &["0", "0", "x"]));
        let mut session = discovered(&field, "");
        if run_in(&mut session, "S.complete") == ["true"] {
            agrees_with_elimination(&mut session, &field);
            compared += 1;
        }
    });
    assert!(compared > 0);
}

#[test]
fn the_systems_of_the_paper_are_found_again() {
    for (module, system, pair) in [
        ("airy", "airy", "Ai^j*Ai'^k"),
        ("elliptic", "elliptic", "K^j*E^k"),
        ("elliptic", "elliptic_recursive", "K^j*E^k"),
    ] {
        let script = format!(
            "use std.{module}
            let S = discover({system}.operator, {system}.order)
            all([reduce(S, x^i*{pair}).remainder == reduce({system}, x^i*{pair}).remainder for i in 0..8 for j in 0..5 for k in 0..3])"
        );
        assert_eq!(printed(&script), ["true"], "{system}");
    }
}

#[test]
fn an_order_under_which_completion_ends_is_preferred() {
    let script = "field Log { x' = 1, l' = 1/x }
        complete(rules(operator(Log), lex(x, l)), steps: 0).order
        let S = discover(operator(Log))
        field Tan { x' = 1, t' = t^2 + 1 }
        let T = discover(operator(Tan, denominator: t^2 + 1))
        [[complete(rules(it.operator, it.order), steps: 20).complete, it.complete] for it in [S, T]]
        T";
    let shown = printed(script);
    assert_eq!(shown[1], "[[true, true], [true, true]]");
    assert!(!shown[2].contains("family"), "{}", shown[2]);
}

#[test]
fn families_that_are_not_proved_are_returned_with_their_obligation() {
    let (field, order) = ("x' = 1, y'' = 2*y^3 + x*y", "matrix([0, 1, 1], [0, 0, 1], [1, 0, 0])");
    let script = format!(
        "field F {{ {field} }}\nlet S = discover(operator(F), {order})\nS.complete\nsolve(S, y).status"
    );
    let run = rns(&["-e", &script]).exits(0);
    assert_eq!(run.out, "false\nundecided\n");
    assert!(run.err.contains("critical pair") && run.err.contains("obligation 6 is open"), "{}", run.err);
    agrees_with_elimination(&mut discovered(field, order), field);
}

#[test]
fn without_families_it_says_what_it_saw() {
    let script = "field F { x' = 1, y'' = y/(x + 1) }
        discover(operator(F), matrix([0, 1, 1], [0, 0, 1], [1, 0, 0])).complete";
    let run = rns(&["-e", script]).exits(0);
    assert_eq!(run.out, "false\n");
    assert!(run.err.contains("no complete system") && run.err.contains("leads with"), "{}", run.err);

    let descending =
        "field F { x' = 1, y'' = x*y }; discover(operator(F), matrix([-1, 0, 0], [0, 0, 1], [0, 1, 0]))";
    assert!(rns(&["-e", descending]).exits(0).err.contains("Noetherian"));
}

#[test]
fn a_family_that_a_larger_instance_refutes_is_left_out() {
    let script = "field F { x' = 1, y'' = -y'/x + (1 + 4/x^2)*y }
        let S = discover(operator(F), lex(y', y, x))
        all([instance(S, m).rule != \"\" for m in [x*y^j*y'^k for j in 0..8 for k in 0..8] if reducible(S, m)])";
    let run = rns(&["-e", script]).exits(0);
    assert!(run.out.ends_with("true\n") && run.err.contains("fails for larger ones"), "{run:?}");
}

#[test]
fn a_limit_keeps_the_rules_so_far() {
    let field = "field F { const n, x' = 1, y'' = (2*x*y' - n*y)/(1 - x^2) }";
    let run = rns(&["-e", &format!("{field}; discover(operator(F), seconds: 1/2).complete")]).exits(0);
    assert!(run.out == "false\n" && run.err.contains("stopped"), "{run:?}");
    let run = rns(&["-e", &format!("{field}; discover(operator(F))"), "--timeout", "0.5"]).exits(3);
    assert!(run.out.contains("rule generic"), "{run:?}");
}

#[test]
fn definitions_and_indices_avoid_the_names_in_use() {
    let script = "let q1 = 1
        field F { const a, const i, n' = 1, e1'' = (n^2 + a)*i*e1 }
        let S = discover(operator(F), matrix([0, 1, 1], [0, 0, 1], [1, 0, 0]))
        print(source(S))";
    let source = printed(script).remove(0);
    assert!(source.contains("def q2(") && source.contains("def e2("), "{source}");
    rns_reading(&["prove", "-"], source).exits(0);
}

#[test]
fn a_discovered_system_prints_its_definitions_and_lemmas_in_each_format() {
    let script = "field F { x' = 1, y'' = x*y }; discover(operator(F))";
    let theory = rns(&["-e", script, "--format", "json"]).exits(0).json().remove(0)["theory"].clone();
    assert_eq!((&theory[0]["type"], &theory[1]["type"]), (&"definition".into(), &"lemma".into()));
    assert!(rns(&["-e", script, "--format", "latex"]).exits(0).out.contains("\\Rightarrow"));
    assert!(printed(script)[0].starts_with("def q1("));
}

#[test]
fn a_completion_that_stops_points_to_discover() {
    let script = "field F { v' = 1, h' = v }; let basic = rules(operator(F), lex(v, h))
        len([complete(basic, steps: n) for n in 0..3])";
    assert_eq!(rns(&["-e", script]).exits(0).err.matches("`discover`").count(), 1);
}

#[test]
fn only_a_multiple_of_the_derivation_decides_an_integral() {
    let script = "field F { x' = 1, y'' = x^3*y }
        let S = discover(operator(F, symbol: θ1/x))
        assert S.complete
        let T = discover(operator(F, symbol: θ1))
        assert T.complete and discover(operator(F, symbol: 0)).complete
        integrate(y^3).status
        let U = discover(operator(F))
        integrate(y^3).status";
    assert_eq!(printed(script), ["undecided", "impossible"]);
}

#[test]
fn a_first_integral_may_multiply_a_logarithm() {
    // The integrals are (v^2 + 2*u)*log(u) - 2*u and (s^2 + c^2)*log(x).
    let scripts = [
        "field F { u' = u*v, v' = -u }; assert discover(operator(F)).complete; integrate(v^3).status",
        "field F { x' = 1, s' = c, c' = -s }
        assert discover(operator(F, symbol: x*operator(F).symbol)).complete
        integrate((s^2 + c^2)/x).status",
    ];
    scripts.iter().for_each(|script| assert_eq!(printed(script), ["undecided"], "{script}"));
}

#[test]
fn bounds_of_a_discovered_system_are_those_of_its_source() {
    let cases = [
        ("x' = 1, y' = y", "lex(y, x)", "[1, 0]", "[1, 2, 3, 4, 5]"),
        ("x' = 1, y'' = x*y", "matrix([0, 1, 1], [2, 0, 1], [0, 0, 1])", "[2, 0, 1]", "[2, 2, 4, 4, 6]"),
    ];
    for (field, order, weights, values) in cases {
        let question = format!("let b = bound(S, {weights}); [b(d) for d in 0..4]");
        let mut session = discovered(field, order);
        assert_eq!(run_in(&mut session, &question), [values]);
        let source = run_in(&mut session, "print(source(S))").remove(0);
        assert_eq!(printed(&format!("{source}\nprove(S)\n{question}")).last().unwrap(), values);
    }
}

#[test]
fn a_source_that_hides_a_built_in_says_so() {
    let script = "field F { sum' = 1, y'' = sum*y }; print(source(discover(operator(F))))";
    assert!(rns(&["-e", script]).exits(0).err.contains("the built-in `sum`"));
}
