//! Input as people really type, paste and save it.

use crate::support::{printed, read, rns, rns_reading};

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = read("examples/families/gaussian.rns") + "gaussian\nreduce(gaussian, x^4*g)\n";
    let expected = rns_reading(&["run", "-"], &text).exits(0);
    let marked = format!("\u{FEFF}{text}");
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 8] = [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace("  ", "\t").into(),
        text.replace(' ', "\u{A0}").into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(&text, u16::to_le_bytes),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(rns_reading(&["run", "-"], variant), expected, "variant {index}");
    }
}

#[test]
fn typeset_characters_mean_what_they_show() {
    let plain = "field F { x' = 1, y'' = x*y }
        identity I for operator(F) when θ1 >= 1 and not (θ2 != 0 or θ3 <= -1) { Q = 2*x^2*x^(-1) - y'^10 }
        I";
    let typeset = "field F { x’ = 1, y″ = x·y }
        identity I for operator(F) when θ₁ ≥ 1 ∧ ¬(theta2 ≠ 0 ∨ θ₃ ≤ −1) { Q = 2×x²·x⁻¹ − y′¹⁰ }
        I";
    assert_eq!(printed(typeset), printed(plain));
}

#[test]
fn integrands_are_read_as_they_are_written() {
    for (written, meant) in [
        ("x**2*exp(x)", "x^2*exp(x)"),
        ("x² e^x", "x^2*exp(x)"),
        ("2x ln(x)", "2*x*log(x)"),
        ("0.5*arctan(x)", "atan(x)/2"),
        ("Ai'(x)^2", "airyaiprime(x)^2"),
        ("AiryAiPrime[x]^2", "airyaiprime(x)^2"),
        ("Sin[x]^2", "sin(x)^2"),
        ("sin²(x)", "sin(x)^2"),
        ("∫ x sin x dx", "x*sin(x)"),
        ("-x(x+1)", "-x*(x + 1)"),
    ] {
        assert_eq!(rns(&["integrate", written]).exits(0).out, rns(&["integrate", meant]).out, "{written}");
    }
}

#[test]
fn a_reading_that_could_be_another_is_reported_and_a_batch_keeps_sympys() {
    assert!(rns(&["integrate", "e^x"]).exits(0).err.contains("Euler"));
    assert_eq!(rns_reading(&["integrate", "--batch", "-"], "e^x").out, "e^x/log(e)\n");
}

#[test]
fn ambiguous_or_misspelt_integrands_are_refused_with_the_cause() {
    for (integrand, cause) in
        [("1/2x", "divisor"), ("e^2x", "exponent"), ("2 3", "numbers"), ("airyia(x)", "airyai")]
    {
        let run = rns(&["integrate", integrand]).exits(2);
        assert!(run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn a_repl_in_a_pipe_writes_only_results_and_errors() {
    let run = rns_reading(&[], "1 +\n2\n1/0\nans*2\n").exits(0);
    assert_eq!(run.out, "3\n6\n");
    assert!(run.err.starts_with("error") && !run.err.contains('\x1b'));
}
