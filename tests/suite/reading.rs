//! Integrands as people type and paste them. None may be misread without a word.

use rns::{Format, Status};
use serde_json::json;

use crate::support::{for_seeds, forms, pick, printed, read, rns, rns_reading};

/// Each row has what is typed, what it means or `!` and a part of the error, and a part of a note that must come.
#[test]
fn what_is_typed_is_read_as_it_is_meant_or_refused_with_the_cause() {
    for row in read("tests/corpus/typed.tsv").lines().filter(|row| !row.is_empty() && !row.starts_with('#')) {
        let cells: Vec<&str> = row.split('\t').collect();
        let run = rns(&["integrate", "--", cells[0]]);
        match cells[1].strip_prefix('!') {
            Some(cause) => assert!(run.code == Some(2) && run.err.contains(cause), "{row}\n{run:?}"),
            None => {
                let (meant, variable) = cells[1].split_once(", in ").unwrap_or((cells[1], "x"));
                let (meant, limits) = meant.split_once(", from ").unwrap_or((meant, ""));
                let limits =
                    limits.split_once(" to ").map_or(vec![], |(from, to)| vec!["--from", from, "--to", to]);
                let plain = rns(&[&["integrate", "--var", variable], &limits[..], &["--", meant]].concat());
                assert!(
                    run.code != Some(2) && (run.code, &run.out) == (plain.code, &plain.out),
                    "{row}\n{run:?}\n{plain:?}"
                );
            }
        }
        assert!(cells.get(2).is_none_or(|note| run.err.contains(note)), "{row}\n{run:?}");
    }
}

#[test]
fn a_plain_integrand_gets_no_note() {
    for integrand in
        ["x^2*exp(x)", "2x ln(x)", "Sin[x]^2", "∫ t^2 dt", "integrate(x/(x^2 + 1), x)", "x**3/2 + 1/x+1"]
    {
        assert_eq!(rns(&["integrate", integrand]).exits(0).err, "", "{integrand}");
    }
}

#[test]
fn no_jumble_of_notations_gets_past_the_reader() {
    let pieces: Vec<&str> =
        r"x t d dx e sin ln sinx sin2 2 0 .5 1e3 ^ / * + - ( ) ( ) [ ] { } _ | , θ ² ∫ int %e ' = ! ½ é
        \ \frac \sqrt \int \, \sin \theta \over \left \mathrm from to ∫_ ₀ .. oo"
            .split_whitespace()
            .chain([" "; 4])
            .collect();
    for_seeds(1, |rng| {
        let mut jumble = |_| (0..rng.usize(1..9)).map(|_| pick(rng, &pieces)).collect::<String>();
        let lines: Vec<String> =
            (0..20_000).map(&mut jumble).map(|text| json!({ "integrand": text }).to_string()).collect();
        let run = rns_reading(&["integrate", "--batch", "-", "--timeout", "0.1"], lines.join("\n")).exits(0);
        assert_eq!(run.out.lines().count(), lines.len());
        assert_eq!(run.err.lines().find(|line| line.contains("panicked")), None);
    });
}

#[test]
fn an_integrand_is_one_formula() {
    assert!(rns(&["integrate", "x; y"]).exits(2).err.contains("expected an operator, but found `;`"));
}

#[test]
fn lines_are_no_factors() {
    assert!(rns(&["integrate", "x^2\nx^3"]).exits(2).err.contains("two lines"));
    assert_eq!(rns(&["integrate", "∫ 2x +\n1\ndx"]).exits(0).out, "x^2 + x\n");
}

#[test]
fn a_script_says_that_its_e_is_a_parameter() {
    assert!(rns(&["-e", "integrate(e^x, x)"]).exits(0).err.contains("`e` is a parameter"));
}

#[test]
fn the_variable_in_the_text_must_be_the_one_that_was_chosen() {
    assert_eq!(rns(&["integrate", "∫ t dt", "--var", "t"]).exits(0).out, "t^2/2\n");
    assert!(rns(&["integrate", "theta1 from theta1=0 to 1", "--var", "θ1"]).exits(0).out.starts_with("1/2"));
    for integrand in ["∫ t dt", "Integrate[t, t]"] {
        assert!(rns(&["integrate", integrand, "--var", "x"]).exits(2).err.contains("`x` was chosen"));
    }
}

/// The printers share nothing with the reader.
#[test]
fn what_rns_writes_for_other_systems_reads_back() {
    let forms = forms();
    let batch = |lines: &[String], format| {
        let run = rns_reading(&["integrate", "--batch", "-", "--format", format], lines.join("\n")).exits(0);
        run.out.lines().map(String::from).collect::<Vec<_>>()
    };
    // LaTeX has one letter for some functions, and the others have no name in an integrand.
    let is_readable = |text: &String| {
        !["status", "rootsum", "elliptic", "fresnel", "bessel", "I", "exp(1)"]
            .iter()
            .any(|part| text.contains(part))
    };
    let texts = batch(&forms, "text");
    for (format, frame) in
        [("latex", r"\int # \, dx"), ("mathematica", "Integrate[#, x]"), ("sympy", "integrate(#, x)")]
    {
        let mut compared = 0;
        for (text, other) in texts.iter().zip(batch(&forms, format)).filter(|(text, _)| is_readable(text)) {
            // With a function that is not known, the remainder is the integrand as it was read.
            let as_read =
                |text: &str| rns::integrate(text, "x").remainder(Format::Text).replace("+ f(x)", "");
            let other = as_read(&frame.replace('#', &format!("{other} + f[x]")));
            let difference = rns::integrate(&format!("({other}) - ({text})"), "x");
            assert_eq!(
                (difference.status(), &*difference.antiderivative(Format::Text)),
                (Status::Integrated, "0"),
                "{format}: {text}\n{other}"
            );
            compared += 1;
        }
        assert!(compared >= 30, "{compared}");
    }
}

#[test]
fn a_script_knows_the_names_that_the_command_does_unless_it_has_its_own() {
    for integrand in
        ["x*ln(x)", "Ai(x)*Ai'(x)", "arctan(x)", "W*W(x)", "log2(x)", "log(x, 3)", "bessel_j(1, x)", "Sin(x)"]
    {
        assert_eq!(
            printed(&format!("integrate({integrand}, x)"))[0],
            rns(&["integrate", integrand]).out.trim_end()
        );
    }
    assert_eq!(printed("def f() = integrate(ln(x), x)\ndef ln(y) = 2*y\nf()"), ["x^2"]);
    assert_eq!(printed("function ln(z) = 3*z^2\nintegrate(ln(x), x)"), ["x^3"]);
}

#[test]
fn a_derivative_in_the_body_of_a_function_gets_advice_that_works() {
    for body in ["f(z)'", "diff(f(z), z)"] {
        let err = rns(&["-e", &format!("function f(z)'' = z*{body}")]).exits(2).err;
        assert!(err.contains("`f'(z)`") && !err.contains("is `diff"), "{err}");
    }
    assert_eq!(printed("function f(z)'' = z*f'(z)\nintegrate(x*f'(x), x)"), ["f'(x)"]);
}
