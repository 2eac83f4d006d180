//! Output for other programs.

use std::process::Command;

use crate::support::{Run, forms, read, rns, rns_reading};

/// One value of each kind, in a field whose names mean something else in other systems.
const VALUES: &str = "
    field F { const gamma, lambda, a_b, x' = 1, E' = gamma*E, Ai'' = lambda*x*Ai }
    (gamma*E + lambda*Ai' - a_b)/(x + 1)^2
    [1/2, -infinity, true]
    field G { x' = 1, t' = t^2 + 1 }
    complete(rules(operator(G, denominator: t^2 + 1), lex(x, t)))
    use std.airy
    airy
    prove(airy)
    solve(airy, Ai'^3, [Ai^3])
    bound(airy, [2, -1, 0])
    compatible_weights(airy)
    integrate(1/(z^5 + z + 3) + besselj(1, z) + exp(z^2), z)
    print(\"50% of a_b & {c}\")";

fn values(format: &str) -> String {
    rns(&["-e", VALUES, "--format", format]).exits(0).out
}

#[test]
fn each_format_keeps_its_form() {
    for format in ["text", "json", "latex", "sympy", "mathematica"] {
        insta::assert_snapshot!(format, values(format));
    }
}

#[test]
fn json_is_one_object_a_line() {
    let objects = rns(&["-e", VALUES, "--format", "json"]).json();
    assert!(objects.len() == 10 && objects.iter().all(|object| object.is_object()));
    let answer = rns(&["integrate", "x", "--format", "json"]).json().remove(0);
    for key in ["id", "status", "antiderivative", "remainder", "reason", "seconds"] {
        assert!(answer.get(key).is_some(), "{key}");
    }
}

#[test]
fn the_picture_in_the_readme_is_what_plot_draws() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("airy.svg");
    rns(&["-e", &format!("use std.airy; plot(airy, size: 12, slices: 2, file: {file:?})")]).exits(0);
    assert_eq!(read(file), read("docs/airy.svg"));
}

#[test]
fn shells_get_completions_and_editors_a_grammar() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(rns(&["completions", shell]).exits(0).out.contains("integrate"));
    }
    let grammar: serde_json::Value = serde_json::from_str(&read("grammar/rns.tmLanguage.json")).unwrap();
    let overview = rns_reading(&[], ":help").out;
    let statements = overview.lines().find_map(|line| line.strip_prefix("Statements: ")).unwrap();
    assert!(statements.split(", ").all(|keyword| grammar["patterns"].to_string().contains(keyword)));
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles() {
    let formulas =
        values("latex") + &rns(&["integrate", "--batch", "tests/corpus/forms.txt", "--format", "latex"]).out;
    let one_a_line = formulas.replace("\n&", " &").replace("\n\\end", " \\end");
    let body: String = one_a_line.lines().map(|formula| format!("\\[{formula}\\]\n")).collect();
    let folder = tempfile::tempdir().unwrap();
    let document = format!(
        "\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}"
    );
    std::fs::write(folder.path().join("all.tex"), document).unwrap();
    Run::of(Command::new("pdflatex").args(["-halt-on-error", "all.tex"]).current_dir(folder.path()), b"")
        .exits(0);
}

fn python(program: &str, input: &str) -> String {
    let has_sympy = |python: &&str| {
        Command::new(python).args(["-c", "import sympy"]).output().is_ok_and(|output| output.status.success())
    };
    let python = ["python3", "/usr/bin/python3"].into_iter().find(has_sympy).expect("no Python with SymPy");
    Run::of(Command::new(python).args(["-c", program]), input.as_bytes()).exits(0).out
}

#[test]
#[ignore = "needs SymPy"]
fn sympy_reads_names_as_names() {
    let program = "import sympy\nprint(sorted(map(str, sympy.sympify(input()).free_symbols)))";
    assert_eq!(python(program, &values("sympy")), "[\"Ai'\", 'E', 'a_b', 'gamma', 'lambda', 'x']\n");
}

#[test]
#[ignore = "needs SymPy"]
fn sympy_confirms_the_antiderivatives() {
    const PROGRAM: &str = "
import sys, sympy
x = sympy.Symbol('x')
for line in sys.stdin:
    f, g = map(sympy.sympify, line.split(';'))
    names = sorted((f + g).free_symbols, key=str)
    point = {name: sympy.Rational(3 + 4*k, 11) for k, name in enumerate(names)}
    error = (g.diff(x) - f).subs(point).evalf(40)
    print('right' if abs(error) < 1e-25 else line)";
    let answers = rns(&["integrate", "--batch", "tests/corpus/forms.txt", "--format", "sympy"]).out;
    let pairs: String = forms().iter().zip(answers.lines()).map(|(f, g)| format!("{f};{g}\n")).collect();
    assert_eq!(python(PROGRAM, &pairs), "right\n".repeat(answers.lines().count()));
}
