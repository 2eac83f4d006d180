//! `rns prove --certificate` and `rns check`: what they accept, what they refuse, and the files that they write.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use serde_json::{Value as Json, json};
use tempfile::TempDir;

use crate::mutation::{assert_true_at_small_values, mutants};
use crate::support::{Run, files, for_seeds, printed, read, rns, rns_reading};

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn certify(&self, source: &str) -> Json {
        rns_reading(&["prove", "-", "--certificate", &self.path("made.json")], source).exits(0);
        serde_json::from_str(&read(self.path("made.json"))).unwrap()
    }

    fn check(&self, source: &str, certificate: &impl ToString) -> Run {
        fs::write(self.path("offered.json"), certificate.to_string()).unwrap();
        rns_reading(&["check", "-", &self.path("offered.json")], source)
    }
}

fn script(name: &str) -> String {
    read(format!("tests/scripts/prove/{name}.rns"))
}

fn true_files() -> Vec<PathBuf> {
    let scripts = files("tests/scripts/prove", "rns").into_iter();
    let proved = scripts.filter(|file| read(file).starts_with("# expect: proved"));
    let has_system = |file: &PathBuf| read(file).contains("\nsystem ");
    let library = files("stdlib", "rns").into_iter().filter(has_system);
    let examples = ["examples/families", "examples/discovered"].into_iter().flat_map(|it| files(it, "rns"));
    proved.chain(examples).chain(library).collect()
}

/// A certificate for the lemma `l`, with these steps.
fn forged(steps: Json) -> Json {
    let proofs = json!([{ "claim": { "lemma": { "number": 0, "measure": ["v0"] } }, "steps": steps }]);
    json!({ "format": "rns-certificate", "version": 1, "certificates": [{ "subject": "lemma l", "proofs": proofs }] })
}

#[test]
fn whatever_is_proved_has_a_certificate_that_is_accepted() {
    let folder = Folder::new();
    for source in true_files().iter().map(read) {
        assert!(folder.check(&source, &folder.certify(&source)).exits(0).out.contains(": proved"));
    }
}

#[test]
fn a_printed_finished_completion_has_one_too() {
    let folder = Folder::new();
    for (field, order) in [
        ("x' = 1, l' = 1/x, t' = (t^2 + 1)/x", "lex(t, l, x)"),
        ("x' = 1, t' = t^2 + 1", "lex(t, x)"),
        ("const a, x' = 1, e' = a*e", "matrix([0, -1], [1, 0])"),
    ] {
        let completion =
            format!("field F {{ {field} }}\nlet S = complete(rules(operator(F), {order}), steps: 8)");
        let [is_complete, source] = &printed(&format!("{completion}\nS.complete\nprint(source(S))"))[..]
        else {
            panic!()
        };
        assert_eq!(is_complete, "true", "{completion}");
        folder.check(source, &folder.certify(source)).exits(0);
    }
}

#[test]
fn certificates_of_every_released_format_are_accepted() {
    for certificate in files("tests/certificates/1", "json") {
        rns(&["check", certificate.with_extension("rns").to_str().unwrap(), certificate.to_str().unwrap()])
            .exits(0);
    }
}

#[test]
fn a_true_certificate_shows_no_false_mutant_of_its_source() {
    let folder = Folder::new();
    for name in ["by_parts", "hyperbolic_kernel", "closed_form_lemma", "residues", "pochhammer"] {
        let (certificate, mutants) = (folder.certify(&script(name)), mutants(&script(name)));
        let is_accepted = |mutant: &&String| folder.check(mutant, &certificate).code.unwrap() == 0;
        let accepted: Vec<_> = mutants.iter().filter(is_accepted).collect();
        assert!(3 * accepted.len() < mutants.len(), "{name}");
        accepted.into_iter().for_each(|mutant| assert_true_at_small_values(mutant));
    }
}

/// The certificate with one step dropped, doubled, moved, replaced by closing, or with one digit changed.
fn damaged(certificate: &Json, (proof, step): (usize, usize), rng: &mut Rng) -> Json {
    let mut copy = certificate.clone();
    let steps = copy["certificates"][0]["proofs"][proof]["steps"].as_array_mut().unwrap();
    let (text, other) = (steps[step].to_string(), rng.usize(..steps.len()));
    let digits: Vec<usize> = text.match_indices(|it: char| it.is_ascii_digit()).map(|(at, _)| at).collect();
    match rng.u8(0..8) {
        0 => steps.insert(step, steps[step].clone()),
        1 => steps.swap(step, other),
        2 => steps[step] = json!("close"),
        3 => steps.splice(step.., [json!("close")]).for_each(drop),
        4.. if let Some(at) = rng.choice(digits) => {
            steps[step] =
                serde_json::from_str(&format!("{}{}{}", &text[..at], rng.u8(1..4), &text[at + 1..])).unwrap()
        }
        _ => drop(steps.remove(step)),
    }
    copy
}

fn places(certificate: &Json) -> Vec<(usize, usize)> {
    let proofs = certificate["certificates"][0]["proofs"].as_array().unwrap().iter().enumerate();
    proofs
        .flat_map(|(at, proof)| (0..proof["steps"].as_array().unwrap().len()).map(move |step| (at, step)))
        .collect()
}

/// Each false claim is so near to a true one that the proof of that one fails late, and only in one place.
#[test]
fn no_damage_to_any_step_makes_a_certificate_show_a_false_claim() {
    let falling = "def f(n) = if n <= 0 then 1 else if n == 10^9 then 2*f(n - 1) else f(n - 1)
                   lemma l(n): f(n) > 0 by induction on n";
    let powers = "field F { x' = 1, e' = e }
        system S for operator(F) order lex(x, e) {
          family f(n) when θ1 == n and θ2 >= 1 {
            P = 1
            Q = sum((-1)^m*n!/((n - m)!*θ2^(m + 1))/x^m for m in 0..n)
          }
          rule plain when θ2 == 0 { Q = x }
          kernel 1
        }";
    let folder = Folder::new();
    for (source, from, to) in [
        (falling, "2*f", "0*f"),
        (powers, "in 0..n", "in 0..n - 1"),
        (powers, "θ2 == 0", "θ2 == 0 and θ1 != 10^9"),
    ] {
        let (certificate, false_source) = (folder.certify(source), source.replace(from, to));
        folder.check(&false_source, &certificate).exits(1);
        for_seeds(1, |rng| {
            for place in places(&certificate) {
                let damaged = damaged(&certificate, place, rng);
                let code = folder.check(&false_source, &damaged).code;
                assert!(matches!(code, Some(1 | 2)), "{false_source}\n{damaged}");
            }
        });
    }
}

#[test]
fn no_step_and_no_obligation_can_be_left_out() {
    let (folder, source) = (Folder::new(), script("by_parts"));
    let certificate = folder.certify(&source);
    for (proof, step) in places(&certificate) {
        let mut cut = certificate.clone();
        cut["certificates"][0]["proofs"][proof]["steps"].as_array_mut().unwrap().truncate(step);
        let err = folder.check(&source, &cut).exits(1).err;
        assert!(err.contains(&format!("step {} of proof {}", step + 1, proof + 1)), "{err}");
        if step == 0 {
            cut["certificates"][0]["proofs"].as_array_mut().unwrap().remove(proof);
            folder.check(&source, &cut).exits(1);
        }
    }
}

#[test]
fn steps_that_would_prove_anything_are_refused() {
    let folder = Folder::new();
    let endless = "def f(n) = f(n) + 1\nlemma l(n): f(n) == f(n)";
    for (source, steps) in [
        ("lemma l(n): n > 0", json!(["close"])),
        ("lemma l(n): n > 0", json!([{ "induct": ["v0"] }, "close", "close"])),
        ("lemma l(n): n > 0", json!([{ "induct": ["(+ v0 -1)"] }, "close", "close"])),
        ("lemma l(n): n > 0", json!([{ "use": [0, ["v0"]] }, "close", "close"])),
        ("lemma l(n): n > 0", json!([{ "name": "(+ v1 1)" }, "close"])),
        ("lemma l(n): n mod 2 == 0", json!([{ "name": "(* 1/2 v0)" }, "close"])),
        ("lemma l(n): n > 0", json!([{ "have": "0" }, "close", "close"])),
        ("lemma l(n): n > 0", json!([{ "rewrite": [{ "equals": ["v0", "1"] }] }, "close", "close"])),
        (endless, json!([{ "rewrite": [{ "unfold": "(defined f v0)" }] }, "close", "close"])),
    ] {
        folder.check(source, &forged(steps)).exits(1);
    }
}

#[test]
fn a_certificate_that_grows_without_bound_meets_a_limit() {
    let deep = vec![json!({ "have": "(nonnegative (* v0 v0))" }); 20_000]
        .into_iter()
        .flat_map(|it| [it, json!("close")]);
    let doubling = vec![json!({ "rewrite": [{ "equals": ["v0", "(rising v0 v0)"] }] }); 100];
    for steps in [
        deep.collect(),
        doubling.into_iter().flat_map(|it| [it, json!("close")]).collect(),
        json!([{ "have": "(^ (^ (^ c0 -2147483648) 1073741824) 4)" }]),
        json!([{ "have": format!("1/{}", "7".repeat(1_000_000)) }]),
        json!([{ "have": "(nonnegative (+ v0 (^ 7 100000)))" }, "close", "close"]),
        json!([{ "have": "(floor ".repeat(100_000) }]),
    ] {
        assert!(matches!(Folder::new().check("lemma l(n): n > 0", &forged(steps)).code, Some(1..=3)));
    }
}

#[test]
fn a_file_that_is_no_certificate_is_an_error() {
    let (folder, source) = (Folder::new(), script("by_parts"));
    let text = folder.certify(&source).to_string();
    for (offered, cause) in [
        (String::new(), "it is not JSON"),
        (source.clone(), "it is not JSON"),
        (text[..text.len() / 2].to_owned(), "it is not JSON"),
        ("[1]".to_owned(), "\"format\""),
        (text.replace("\"version\":1", "\"version\":2"), "format version 2"),
        (text.replace("\"close\"", "\"sorry\""), "sorry"),
    ] {
        let err = folder.check(&source, &offered).exits(2).err;
        assert!(err.contains("is no certificate") && err.contains(cause), "{err}");
    }
    assert!(folder.check(&script("airy"), &text).exits(1).err.contains("no certificate for system"));
}

#[test]
fn a_certificate_replaces_only_a_certificate() {
    let (folder, source) = (Folder::new(), script("by_parts"));
    let (own, first) = (folder.path("mine.rns"), folder.certify(&source));
    assert_eq!(folder.certify(&source), first);
    fs::write(&own, &source).unwrap();
    rns(&["prove", &own, "--certificate", &own]).exits(2);
    assert_eq!(read(&own), source);

    rns_reading(&["prove", "-", "--certificate", &folder.path("made.json")], script("wrong_sign")).exits(1);
    assert_eq!(serde_json::from_str::<Json>(&read(folder.path("made.json"))).unwrap(), first);
}

#[test]
fn a_folder_of_queries_holds_those_of_one_run() {
    let (folder, queries) = (Folder::new(), |folder: &Folder| files(&folder.path("queries"), "smt2"));
    let write = |folder: &Folder, name| {
        rns_reading(&["prove", "-", "--smtlib", &folder.path("queries")], script(name))
    };
    let fresh = Folder::new();
    write(&fresh, "by_parts").exits(0);
    write(&folder, "airy").exits(0);
    fs::write(folder.path("queries/notes.txt"), "mine").unwrap();
    write(&folder, "by_parts").exits(0);
    assert!(queries(&folder).iter().map(read).eq(queries(&fresh).iter().map(read)));
    assert_eq!(read(folder.path("queries/notes.txt")), "mine");

    fs::write(&queries(&folder)[0], "(check-sat)").unwrap();
    write(&folder, "by_parts").exits(2);
    assert_eq!(read(&queries(&folder)[0]), "(check-sat)");
}

#[test]
#[ignore = "needs cvc5"]
fn another_solver_repeats_every_query_that_the_checker_asks() {
    let folder = Folder::new();
    for file in true_files() {
        folder.certify(&read(&file));
        rns(&[
            "check",
            file.to_str().unwrap(),
            &folder.path("made.json"),
            "--smtlib",
            &folder.path("queries"),
        ])
        .exits(0);
        for query in fs::read_dir(folder.path("queries")).unwrap().map(|entry| entry.unwrap().path()) {
            assert!(!read(&query).contains("exists") && !read(&query).contains("forall"));
            let answer = Run::of(std::process::Command::new("cvc5").arg(&query), b"");
            assert_eq!(answer.out, "unsat\n", "{file:?}:\n{}", read(&query));
        }
    }
}
