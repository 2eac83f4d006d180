//! `:help`, from the table of built-ins.

use crate::integrate::{Declaration, Functions, Gives, Pattern};
use crate::interp::{BUILTINS, Builtin, closest, function_named};
use crate::notation::{Formula, listed};

/// The statements, each with what it does and a script that shows it.
const STATEMENTS: [(&str, &str, &str); 12] = [
    (
        "field",
        "Declares a differential field, and makes it the current one. An equation of order k declares k generators.",
        "field Airy { x' = 1, y'' = x*y }\ndiff(y*y')",
    ),
    (
        "const",
        "Declares constants of a field, which are transcendental over the rationals.",
        "field Growth { const a, e' = a*e }\ndiff(e^2)",
    ),
    ("let", "Names a value.", "let half = 1/2\nhalf^3"),
    (
        "def",
        "Defines a pure function, which may recurse.",
        "def fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2)\nfib(90)",
    ),
    (
        "use",
        "Loads a module such as `std.airy`, or a file, with its names and its field.",
        "use std.airy\nreduce(airy, Ai'^2).preimage",
    ),
    (
        "identity",
        "Declares a conditional identity L(Q*t^θ) = P*t^θ, and checks it.",
        "field Line { x' = 1 }\nidentity power for operator(Line) { P = θ1 + 1, Q = x }\nrules(power, lex(x))",
    ),
    (
        "system",
        "Declares rules, families and kernel elements. `prove` shows it complete.",
        "field Line { x' = 1 }\nsystem S for operator(Line) order lex(x) { rule power { Q = x }, kernel 1 }\nprove(S).verdict",
    ),
    (
        "family",
        "In a system, declares a rule for each value of its indices, which the condition must determine.",
        "field Exp { x' = 1, e' = e }\nsystem S for operator(Exp) order lex(e, x) {\n  family parts(n) when θ1 == n and θ2 == 1 { Q = sum((-1)^m*n!/(n - m)!/x^m for m in 0..n) }\n}\nreduce(S, x^3*e).preimage",
    ),
    (
        "kernel",
        "In a system, declares an element that L sends to zero, or a family of them.",
        "field Flat { x' = 0 }\nsystem S for operator(Flat) order lex(x) { kernel x^n for n }\nprove(S).verdict",
    ),
    (
        "lemma",
        "States a fact about a `def` for all integers. The prover proves it before using it.",
        "def f(n) = if n <= 0 then 1 else 2*f(n - 1) + 1\nlemma positive(n): f(n) > 0 by induction on n\nf(5)",
    ),
    (
        "function",
        "Teaches `integrate` a function by its derivative, or by its value.",
        "function dawson(z)' = 1 - 2*z*dawson(z)\nintegrate(x*dawson(x), x)",
    ),
    ("assert", "Stops with exit code 1 unless the claim holds.", "assert 2^10 == 1024\nprint(\"it holds\")"),
];

pub fn overview(functions: &Functions) -> String {
    let groups = BUILTINS
        .iter()
        .map(|(topic, builtins)| format!("{topic}: {}", listed(builtins.iter().map(|builtin| builtin.name))));
    std::iter::once(format!("Statements: {}", listed(STATEMENTS.iter().map(|statement| statement.0))))
        .chain(groups)
        .chain([format!("In integrands: {}", listed(functions.names()))])
        .collect::<Vec<_>>()
        .join("\n")
}

fn call(name: &str, patterns: &[Pattern]) -> String {
    let spelt = patterns.iter().map(|pattern| match pattern {
        Pattern::Linked(earlier, steps) => match &patterns[*earlier] {
            Pattern::Any(name) => format!("{name} + {steps}"),
            _ => steps.to_string(),
        },
        Pattern::Any(name) => name.to_string(),
        Pattern::Exactly(number) => number.to_string(),
        Pattern::Above(name, steps) => format!("{name} + {steps}"),
    });
    format!("{name}({})", listed(spelt))
}

/// A function is explained by its declarations.
fn help_on_function(name: &str, functions: &Functions) -> String {
    let declarations = functions.declarations(name);
    let source = |Declaration { patterns, gives, body, .. }: &Declaration| match gives {
        Gives::Value => format!("\n  function {} = {body}", call(name, patterns)),
        Gives::Derivative => format!("\n  function {}' = {body}", call(name, patterns)),
        Gives::Under(outer) => format!("\n  function {outer}({}) = {body}", call(name, patterns)),
    };
    let general =
        declarations.iter().find(|it| it.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any(_))));
    let patterns = general.map_or(vec![Pattern::Any("z".into())], |general| general.patterns.clone());
    let varying = general.map_or(0, |general| general.varying);
    let (usage, variable) = (call(name, &patterns), call("", &patterns[varying..=varying]));
    let variable = variable.trim_matches(['(', ')']);
    let standing = match declarations {
        [] => "It is built in.".to_owned(),
        _ => format!(
            "A prime is the derivative in {variable}:{}",
            declarations.iter().rev().map(source).collect::<String>()
        ),
    };
    // Not every order can be symbolic.
    let mut arguments = vec![Pattern::Exactly(2.into()); patterns.len()];
    arguments[varying] = patterns[varying].clone();
    let example = call(name, &arguments);
    let is_floor = |part: &Formula| matches!(part, Formula::Call(name, _) if &**name == "floor");
    let (users, example) = match declarations.iter().any(|it| it.body.any(&is_floor)) {
        true => ("`integrate` with limits", format!("integrate({example}, {variable}, 0, 3)")),
        false => ("`integrate` and `diff`", format!("diff({example}, {variable})")),
    };
    format!("{usage}\n\nA function for {users}. {standing}\n\nExample:\n  {example}")
}

/// Fails with a message for a name that has no help.
pub fn help(name: &str, functions: &Functions) -> Result<String, String> {
    if let Some(function) = function_named(functions, name).filter(|_| !Builtin::is_original(name)) {
        return Ok(help_on_function(function, functions));
    }
    let of_builtin = Builtin::find(name).map(|builtin| (builtin.usage, builtin.summary, builtin.example));
    let Some((usage, summary, example)) =
        of_builtin.or(STATEMENTS.into_iter().find(|statement| statement.0 == name))
    else {
        let known = Builtin::all()
            .map(|builtin| builtin.name)
            .chain(STATEMENTS.map(|statement| statement.0))
            .chain(functions.names());
        return Err(format!(
            "there is no help on `{name}`{}",
            closest(name, known).map_or_else(String::new, |close| format!("; did you mean `{close}`?"))
        ));
    };
    Ok(format!(
        "{usage}\n\n{summary}\n\nExample:\n{}",
        example.lines().map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn output_of(example: &str) -> String {
        crate::Session::new().run(example).unwrap_or_else(|error| panic!("{example}\n{error}")).join("\n")
    }

    #[test]
    fn the_example_of_each_statement_prints_something() {
        assert!(STATEMENTS.iter().all(|(_, _, example)| !output_of(example).is_empty()));
    }

    #[test]
    fn each_function_has_help_with_an_example_that_runs() {
        let functions = crate::interp::standard_functions();
        for name in functions.names() {
            let help = help(name, &functions).unwrap();
            assert!(!output_of(help.split("Example:").nth(1).unwrap()).is_empty(), "{help}");
        }
    }

    /// `RNS_BLESS=1 cargo test` rewrites the page.
    #[test]
    fn the_reference_page_is_the_table_of_built_ins() {
        let mut page = String::from(
            "# Built-in functions\n\n`:help name` in the REPL shows the same text. This page is made from the table in `src/interp/builtins/`.\n",
        );
        for (topic, builtins) in BUILTINS {
            page += &format!("\n## {topic}\n");
            for Builtin { name, usage, summary, example, .. } in builtins {
                let usage = usage.lines().map(|form| format!("`{form}`")).collect::<Vec<_>>().join(", ");
                page += &format!(
                    "\n### {name}\n\n{usage}\n\n{summary}\n\n```rns\n{example}\n```\n```output\n{}\n```\n",
                    output_of(example)
                );
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/builtins.md");
        if std::env::var_os("RNS_BLESS").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == page,
            "docs/builtins.md is out of date: run the tests with RNS_BLESS=1"
        );
    }
}
