//! Short scripts, by what they show and what they remark.

use crate::Session;

fn shown_and_noted(script: &str) -> (String, String) {
    let mut session = Session::new();
    let shown = session.run(script).unwrap_or_else(|error| panic!("{script}\n{error}"));
    (shown.join("\n"), session.notes().join("\n"))
}

#[test]
fn a_proviso_follows_an_integral_into_lists_lines_and_calls() {
    for (integral, proviso) in
        [("integrate(x^n, x)", "n + 1 != 0"), ("integrate(cos(a*x), x, 0, 1)", "a != 0")]
    {
        for user in ["[J, [J]]", "print(\"it is\", J)", "sin(J)", "expand([J])"] {
            let (_, notes) = shown_and_noted(&format!("let J = {integral}\n{user}"));
            assert_eq!(notes.matches(proviso).count(), 1, "{user} for {integral}: {notes}");
        }
    }
}

#[test]
fn a_definite_integral_in_a_list_has_no_comment() {
    assert_eq!(shown_and_noted("[integrate(x, x, 0, 1), 1]"), ("[1/2, 1]".into(), String::new()));
}

#[test]
fn min_and_max_take_a_list_of_formulas() {
    assert_eq!(shown_and_noted("max([sin(1), 2, 3])").0, "max(max(sin(1), 2), 3)");
    assert_eq!(shown_and_noted("min([sin(1)])").0, "sin(1)");
}
