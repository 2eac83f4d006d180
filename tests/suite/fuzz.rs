//! Damaged scripts and integrands get an answer or an error, and never a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fastrand::Rng;
use rns::{Format, Session};

use crate::support::{files, for_seeds, forms, pick, read, rns_reading};

#[rustfmt::skip]
const PIECES: [&str; 56] = [
    "(", ")", "[", "]", "{", "}", ",", ";", "\n", ":", "=", "==", "=>", "..", ".", "'", "\"", "!", "!!", "^", "/", "-", "*", "+",
    "0", "1", "-1", "1/2", "0.5", "10^20", "infinity", "[]", "true", "\"\"", "x", "θ1", "θ0", "θ9", "n", "²", "⁻", "₁", "\u{0}", "é", "𝜃",
    " for ", " in ", " mod ", " if ", " when ", " and ", "not ", "sum", "kernel ", "pi", "I",
];

fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    letters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric()).map(String::from_iter).collect()
}

fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut words = words(text);
    for _ in 0..rng.usize(1..=2) {
        let (here, there) = (rng.usize(..words.len()), rng.usize(..words.len()));
        // Replacing a word by a word gets past the parser, to the interpreter.
        let is_word = |word: &String| word.starts_with(char::is_alphanumeric);
        let (word, other) = (
            words[here..].iter().position(is_word),
            words[there..].iter().find(|word| is_word(word)).cloned(),
        );
        match (rng.usize(..8), word, other) {
            (0, ..) => words[here].clear(),
            (1, ..) => words.insert(here, pick(rng, &PIECES).into()),
            (2..5, Some(offset), Some(other)) => words[here + offset] = other,
            (_, offset, _) => words[here + offset.unwrap_or(0)] = pick(rng, &PIECES[24..39]).into(),
        }
    }
    words.concat()
}

#[test]
fn damaged_scripts_never_panic() {
    let folders = ["tests/scripts/run", "tests/scripts/prove", "examples", "examples/families"];
    let mut seeds: Vec<String> = folders.iter().flat_map(|folder| files(folder, "rns")).map(read).collect();
    seeds.extend(read("tests/scripts/errors.txt").split("\n\n").map(String::from));
    let manual = read("docs/builtins.md");
    let examples = manual.split("```rns\n").skip(1).map(|rest| rest.split("```").next().unwrap().to_owned());
    seeds.extend(examples.filter(|example| !example.contains("file")));
    for_seeds(1500, |rng| {
        let seed = &seeds[rng.usize(..seeds.len())];
        let code: Vec<_> = seed.lines().filter(|line| !line.starts_with('#')).collect();
        let script = damaged(rng, &code.join("\n"));
        let format = [Format::Text, Format::Json, Format::Latex, Format::Mathematica][rng.usize(..4)];
        let mut session = Session::new().with_format(format).with_timeout(Duration::from_millis(200));
        assert!(catch_unwind(AssertUnwindSafe(|| session.run(&script))).is_ok(), "{script}");
        assert_eq!(session.with_timeout(Duration::from_secs(60)).run("assert 1 + 1 == 2").unwrap(), [""; 0]);
    });
}

#[test]
fn damaged_integrands_never_panic() {
    let forms = forms();
    let seeds: Vec<&str> = forms.iter().map(String::as_str).collect();
    let mut lines = Vec::new();
    for_seeds(1000, |rng| {
        let seed = pick(rng, &seeds);
        lines.push(serde_json::json!({ "integrand": damaged(rng, seed) }).to_string());
    });
    let run =
        rns_reading(&["integrate", "--batch", "-", "--format", "json", "--timeout", "0.1"], lines.join("\n"))
            .exits(0);
    let answers = run.json();
    for (line, answer) in lines.iter().zip(&answers) {
        assert!(!answer["reason"].to_string().contains("internal error"), "{line}\n{}", run.err);
    }
    assert_eq!((answers.len(), &*run.err), (lines.len(), ""));
}
