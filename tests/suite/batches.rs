//! What a batch takes, and that it drops nothing that it is given or has to say.

use crate::support::{Run, rns_reading};

fn batch(format: &str, input: &str) -> Run {
    rns_reading(&["integrate", "--batch", "-", "--format", format], input)
}

fn column(input: &str, key: &str) -> Vec<String> {
    batch("json", input)
        .exits(0)
        .json()
        .iter()
        .map(|answer| answer[key].as_str().unwrap_or("").to_owned())
        .collect()
}

#[test]
fn notes_provisos_and_failures_name_their_line() {
    for format in ["text", "latex", "sympy", "mathematica"] {
        let run = batch(format, "# powers\nx^n\n\nt\n1/\nexp(exp(x) + x^2)\nx").exits(0);
        assert_eq!(run.out.lines().count(), 5);
        let starts = [
            "line 2: note: provided that n + 1 != 0",
            "line 4: note: `x` does",
            "line 5: error: ",
            "line 6: impossible: ",
        ];
        assert_eq!(run.err.lines().count(), starts.len(), "{}", run.err);
        assert!(run.err.lines().zip(starts).all(|(line, start)| line.starts_with(start)), "{}", run.err);
    }
    assert!(batch("text", "x\n1/").out.ends_with("; at: line 2\n"));
}

#[test]
fn a_line_is_sympys_unless_it_is_handwritten() {
    assert_eq!(
        column("e^x\nax\n∫ e^x dx\nxe^x", "antiderivative"),
        ["e**x/log(e)", "Symbol('ax')*x", "exp(x)", "(x - 1)*exp(x)"]
    );
}

#[test]
fn a_line_may_name_its_variable() {
    let lines = r#"{"integrand": "t*x", "var": "t"}
                   {"Variable": "t", "integrand": "t", "lower": null}
                   {"integrand": "t*x"}"#;
    assert_eq!(column(lines, "antiderivative"), ["x*t**2/2", "t**2/2", "t*x**2/2"]);
}

#[test]
fn a_key_that_would_change_the_answer_is_never_ignored() {
    for (members, cause) in [
        (r#""lower": 0, "upper": [1]"#, "must be a string"),
        (r#""lower": 0, "upper": 1, "from": 2"#, "contradicts"),
        (r#""lower": 0, "upper": 1, "assume": "a + 1""#, "no comparison"),
        (r#""Upper_Limit": "oo""#, "definite"),
        (r#""limits": [0, 1]"#, "definite"),
        (r#""lowerLimit": 0"#, "definite"),
        (r#""a": 0, "b": 1"#, "definite"),
        (r#""variables": ["x", "y"]"#, "name of the variable"),
        (r#""assume": "a > 0""#, "needs limits"),
        (r#""var": 3"#, "name of the variable"),
        (r#""var": "t", "wrt": "u""#, "contradicts"),
        (r#""integrand": "t""#, "contradicts"),
    ] {
        let line = format!(r#"{{"integrand": "x", {members}}}"#);
        assert_eq!(column(&line, "status"), ["error"], "{line}");
        assert!(column(&line, "reason")[0].contains(cause), "{line}");
    }
    let twice = r#"{"integrand": "x", "vra": "t"}"#.to_owned() + "\n";
    assert_eq!(
        batch("json", &twice.repeat(2)).err,
        "line 1: note: the key \"vra\" is not used, here or later\n"
    );
}

#[test]
fn json_may_be_an_array_or_span_lines() {
    for input in [
        r#"["x", {"integrand": "t", "var": "t"}]"#,
        "\u{FEFF}[\r\n  \"x\",\r\n  {\"integrand\": \"t\",\r\n \"var\": \"t\"}\r\n]\r\n",
        "{\n\"integrand\": \"x\"\n}\n{\n\"integrand\": \"∫ t dt\"\n}",
        "```json\n// two problems\n[\"x\", \"t dt\"]\n```",
        "[x + 0]*1\n\"t dt\"",
        "{x}\n{t \\over 1} dt",
    ] {
        assert_eq!(column(input, "antiderivative"), ["x**2/2", "t**2/2"], "{input}");
    }
    assert_eq!(
        column(r#"["x", null, ["x"], "x"]"#, "status"),
        ["integrated", "error", "error", "integrated"]
    );
    assert_eq!(batch("json", "[]").exits(0).out, "");
}

#[test]
fn json_that_is_nearly_right_is_told_what_is_wrong() {
    for (line, cause) in [
        (r#"{"integrand": "x"},"#, "trailing comma"),
        (r#"{"integrand": "x",}"#, "trailing comma"),
        ("{'integrand': 'x'}", "double quotes"),
        (r#"{integrand: "x"}"#, "double quotes"),
        (r#"{"integrand": "\sin x"}"#, "backslash"),
        (r#"{"integrand": "\frac{1}{x}"}"#, "backslash"),
        (r#"{"integrand": "\tan x"}"#, "backslash"),
        (r#"{"integrand": "x","#, "one line"),
        (r#"{"integrand": 0.1234567890123456789012}"#, "must be a string"),
        (r#"{"intergrand": "x"}"#, "only \"intergrand\""),
    ] {
        let reasons = column(&format!("{line}\nx"), "reason");
        assert!(reasons[0].contains(cause) && reasons[1].is_empty(), "{line}: {reasons:?}");
    }
    let err = batch("json", "[\n\"x\",\n\n\"t\",\n]").exits(2).err;
    assert!(err.contains("trailing comma") && err.contains("line 5"), "{err}");
}
