//! Input that is too large is refused, and input that is merely large works. Both under 2 GiB.

use std::process::Command;

use crate::support::{RNS, Run, rns};

fn capped(arguments: &[&str], input: &str) -> Run {
    let mut command = Command::new("sh");
    Run::of(
        command.args(["-c", "ulimit -v 2097152 && exec \"$@\"", "sh", RNS]).args(arguments),
        input.as_bytes(),
    )
}

fn script(text: &str) -> Run {
    capped(&["run", "-"], &format!("field F {{ x' = 1, y' = y }}\n{text}"))
}

fn too_large() -> Vec<String> {
    let deep = |open: &str, close: &str| format!("{}x{}", open.repeat(200_000), close.repeat(200_000));
    let short = [
        "9^9^9^9",
        "(x + y + 1)^1000000",
        "(10^12)!",
        "x^(2^62)*x^(2^62)",
        "(x^(2^29))^8",
        "binomial(10^12, 10^11)",
    ];
    [deep("(", ")"), deep("-", ""), deep("x^", ""), deep("exp(", ")")]
        .into_iter()
        .chain(short.map(String::from))
        .collect()
}

#[test]
fn scripts_past_a_limit_are_refused() {
    let statements = [
        "def f(n) = f(n + 1)\nf(0)",
        "len(1..10^12)",
        "[n for n in 0..10^12]",
        "sum(n for n in 0..10^12)",
        "(10^12)!!",
        "pochhammer(x, 10^9)",
        "factor(x^100000000 + x + 1)",
        "def f(n) = if n == 0 then 2 else f(n - 1)^2\nf(100)",
    ];
    for text in too_large().into_iter().chain(statements.map(String::from)) {
        let run = script(&text).exits(3);
        assert!(run.err.len() < 2000 && run.err.starts_with("error"), "{}", run.err);
    }
}

#[test]
fn integrands_past_a_limit_cost_only_their_line() {
    let batch = too_large().join("\n") + "\n2*x";
    let answers = capped(&["integrate", "--batch", "-", "--format", "json"], &batch).exits(0).json();
    let (last, refused) = answers.split_last().unwrap();
    assert!(
        refused.iter().all(|answer| answer["status"] != "integrated" && answer["status"] != "impossible")
    );
    assert_eq!((refused.len(), &last["antiderivative"]), (too_large().len(), &"x**2".into()));
}

#[test]
fn the_highest_power_is_given_up_without_a_round_for_each_degree() {
    let answer = capped(&["integrate", "x^1073741823", "--format", "json"], "").json().remove(0);
    assert!(answer["status"] == "undecided" && answer["reason"] != "the time limit was reached", "{answer}");
}

#[test]
fn a_flat_sum_of_50000_terms_works() {
    let sum = (1..=50_000).map(|power| format!("{power}*x^{power}")).collect::<Vec<_>>().join(" + ");
    assert_eq!(script(&format!("degree({sum})")).exits(0).out, "50000\n");
    let answer = capped(&["integrate", "--batch", "-", "--format", "json"], &sum).json().remove(0);
    assert_eq!(answer["status"], "integrated");
}

#[test]
fn limits_are_adjustable() {
    let deep = "def f(n) = if n == 0 then 0 else 1 + f(n - 1)\nf(30000)";
    assert!(rns(&["-e", deep]).exits(3).err.contains("--limit recursion"));
    assert_eq!(rns(&["-e", deep, "--limit", "recursion=40000"]).exits(0).out, "30000\n");
    assert!(rns(&["-e", "2^100", "--limit", "bits=64"]).exits(3).err.contains("bits"));
}

#[test]
fn a_completion_that_runs_out_of_time_prints_its_rules() {
    let endless = "field F { x' = 1, y'' = x*y }
        complete(rules(operator(F), matrix([0, 1, 1], [2, 0, 1], [0, 0, 1])), steps: 10^9)";
    assert!(rns(&["-e", endless, "--timeout", "0.2"]).exits(3).out.contains("rule "));
}

#[test]
fn an_import_cycle_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    for (name, other) in [("a", "b"), ("b", "a")] {
        std::fs::write(folder.path().join(format!("{name}.rns")), format!("use \"{other}.rns\"")).unwrap();
    }
    assert!(rns(&[folder.path().join("a.rns").to_str().unwrap()]).exits(2).err.contains("cycle"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let pipeline = "\"$0\" -e '[n for n in 0..300000]; [n for n in 0..300000]' | head -c 1";
    let run = Run::of(Command::new("sh").args(["-c", pipeline, RNS]), b"");
    assert_eq!((&*run.out, &*run.err), ("[", ""));
}
