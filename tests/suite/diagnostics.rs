//! Errors, as the user reads them.

use crate::support::{read, rns, rns_reading};

/// Each paragraph of the file is a script that fails.
#[test]
fn each_error_points_at_its_cause() {
    let mut transcript = String::new();
    for script in read("tests/scripts/errors.txt").split("\n\n") {
        let run = rns_reading(&["run", "-"], script);
        assert!(matches!(run.code, Some(1..=3)), "{script}: {run:?}");
        transcript += &format!("── exit {} ──\n{}{}", run.code.unwrap(), run.out, run.err);
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn each_failed_proof_says_why() {
    let report = |name: &str| {
        let run = rns(&["prove", &format!("tests/scripts/prove/{name}.rns")]);
        let lines = run.out.lines().filter(|line| !line.contains("  proved  "));
        format!("{}\n{}\n", lines.collect::<Vec<_>>().join("\n"), run.err)
    };
    let names = [
        "wrong_sign",
        "missing_case",
        "vanishing_coefficient",
        "false_lemma",
        "wrong_far_out",
        "descending_order",
        "endless_definition",
    ];
    insta::assert_snapshot!(names.map(report).concat());
}

#[test]
fn wrong_use_of_the_command_exits_with_2() {
    for arguments in [
        &["run", "no such file.rns"][..],
        &["run", "tests"],
        &["integrate"],
        &["integrate", "x", "--var", "2"],
        &["integrate", "--batch", "no such file"],
        &["-e", "1", "--timeout", "soon"],
        &["-e", "1", "--limit", "patience=3"],
        &["-e", "1", "--format", "troff"],
    ] {
        let run = rns(arguments).exits(2);
        assert!(run.out.is_empty() && run.err.contains("error"), "{run:?}");
    }
}
