//! The REPL, through a terminal.
//!
//! These tests stand apart from the suite because they fork, which can hang while other threads are in the
//! libraries that rns links.

use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

const RNS: &str = env!("CARGO_BIN_EXE_rns");

struct Terminal(PtySession);

impl Terminal {
    fn open(folder: &Path, has_colour: bool) -> Terminal {
        let mut command = Command::new(RNS);
        command.current_dir(folder).env("TERM", "xterm").env("RNS_HISTORY", folder.join("history"));
        command.env("HOME", folder).env("NO_COLOR", if has_colour { "" } else { "1" });
        let mut terminal = Terminal(spawn_command(command, Some(60_000)).unwrap());
        terminal.until_prompt();
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// The editor turns bracketed paste on when it starts to read, and off when it has an input.
    fn until_prompt(&mut self) -> String {
        self.0.exp_string("\x1b[?2004h").unwrap()
    }

    fn start(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.0.exp_string("\x1b[?2004l").unwrap()
    }

    fn enter(&mut self, keys: &str) -> String {
        self.start(keys);
        self.until_prompt().trim().to_owned()
    }

    /// Sends all the lines at once, as a terminal without bracketed paste does. Returns what the last one prints.
    fn type_ahead(&mut self, lines: &[&str]) -> String {
        self.press(&format!("{}\r", lines.join("\r")));
        let mut answer = |_| {
            self.0.exp_string("\x1b[?2004l").unwrap();
            self.until_prompt().trim().to_owned()
        };
        lines.iter().map(&mut answer).fold(String::new(), |_, last| last)
    }

    fn paste(&mut self, lines: &[&str]) -> String {
        self.enter(&format!("\x1b[200~{}\x1b[201~", lines.join("\r")))
    }

    /// Waits for the progress line, and then presses Ctrl-C.
    fn interrupt(&mut self, keys: &str, progress: &str) -> String {
        self.start(keys);
        self.0.exp_string(progress).unwrap();
        self.press("\x03");
        self.until_prompt()
    }
}

#[test]
fn input_goes_on_until_it_is_whole_and_errors_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    assert_eq!(terminal.type_ahead(&["field F {", "x' = 1", "}"]), "");
    assert_eq!(terminal.type_ahead(&["diff(x^3) +", "1"]), "3*x^2 + 1");
    assert_eq!(terminal.enter("let n = 5; ans - 1"), "3*x^2");
    assert!(terminal.enter("let n = 6; 1/0").contains("error"));
    assert_eq!(terminal.enter("n"), "5");
    terminal.enter(":reset");
    assert!(terminal.enter("n").contains("error"));
}

#[test]
fn tab_completes_and_history_outlives_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    terminal.enter("let velocity = 7");
    assert_eq!(terminal.enter("pochh\t(veloc\t, 2)"), "56");
    assert_eq!(terminal.enter("len([\"\\theta\t1\"]) + 41"), "42");
    assert!(std::fs::read_to_string(folder.path().join("history")).unwrap().contains("θ1"));
    drop(terminal);
    assert_eq!(Terminal::open(folder.path(), false).enter("\x1b[A"), "42");
}

#[test]
fn what_is_saved_loads_again() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    for input in [
        "use std.airy",
        "nonsense",
        "let u = reduce(airy, Ai'^2).preimage",
        ":save work.rns",
        ":reset",
        ":load work.rns",
    ] {
        terminal.enter(input);
    }
    assert_eq!(terminal.enter("diff(u)"), "Ai'^2");
    assert!(terminal.enter(":help reduce").contains("Example"));
    assert!(Command::new(RNS).arg(folder.path().join("work.rns")).output().unwrap().status.success());
}

#[test]
fn ctrl_c_stops_a_completion_and_keeps_its_rules() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    terminal.enter("use std.airy; let basic = rules(airy.operator, airy.order)");
    assert!(terminal.interrupt("let S = complete(basic, steps: 10^9)", "rules").contains("interrupted"));
    assert_eq!(terminal.enter("len(ans) > len(basic)"), "true");
    assert!(terminal.enter("S").contains("error"));
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let folder = tempfile::tempdir().unwrap();
    for has_colour in [true, false] {
        let mut terminal = Terminal::open(folder.path(), has_colour);
        let screen = terminal.start("let n = 1/0") + &terminal.until_prompt();
        assert_eq!(screen.contains("\x1b[0m"), has_colour, "{screen:?}");
    }
}

fn run(script: &Path) -> String {
    let output = Command::new(RNS).arg(script).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn saving_loses_no_line_unless_told_to() {
    let folder = tempfile::tempdir().unwrap();
    let (mut terminal, file) = (Terminal::open(folder.path(), false), folder.path().join("mine.rns"));
    let text = || std::fs::read_to_string(&file).unwrap();
    terminal.type_ahead(&["let a = 1", ":save ~/mine.rns", "let b = 2", ":save mine.rns", ":reset"]);
    assert_eq!(text(), "let a = 1\nlet b = 2\n");
    assert!(terminal.enter(":save mine.rns").contains(":save!"));
    assert!(terminal.enter(":save! mine.rns").contains("nothing to save"));
    assert!(terminal.type_ahead(&["let c = 3", ":save mine.rns"]).contains("not replaced"));
    assert_eq!(text(), "let a = 1\nlet b = 2\n");
    assert!(terminal.type_ahead(&[":load ~/mine.rns", ":save mine.rns"]).contains("saved"));
    terminal.type_ahead(&[":reset", "4", ":save! mine.rns"]);
    assert_eq!(text(), "4\n");
}

#[test]
fn a_file_that_is_no_history_stays_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("history"), "let mine = 1").unwrap();
    assert_eq!(Terminal::open(folder.path(), false).enter("1 + 1"), "2");
    assert_eq!(std::fs::read_to_string(folder.path().join("history")).unwrap(), "let mine = 1");
}

#[test]
fn a_paste_is_run_whole_with_or_without_its_brackets() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    let lines = [
        "def f(n) = if n <= 0 then 1",
        "\telse 2*f(n - 1)",
        "lemma l(n): f(n) > 0",
        "  by induction on n",
        "f(5)",
    ];
    assert_eq!(terminal.type_ahead(&lines), "32");
    terminal.enter(":reset");
    assert_eq!(terminal.paste(&lines), "32");
    let many: Vec<String> = (0..150).map(|number| format!("let number = {number}")).collect();
    terminal.type_ahead(&many.iter().map(|line| &**line).collect::<Vec<_>>());
    assert_eq!(terminal.enter("number"), "149");
}

#[test]
fn a_typo_in_a_paste_keeps_what_stands_before_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    for typo in ["dif(y)", "diff(y))", "let = 3"] {
        terminal.enter(":reset");
        assert!(
            terminal
                .paste(&["field F {", "  x' = 1", "}", "let y = x^2", typo, "let y = 0"])
                .contains("kept")
        );
        assert_eq!(terminal.enter("diff(y)"), "2*x");
    }
}

#[test]
fn an_unfinished_input_has_a_prompt_of_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    terminal.enter("(1 +");
    assert!(terminal.start("2)").contains("...> "));
    assert_eq!(terminal.until_prompt().trim(), "3");
    assert!(terminal.start("").contains("rns> "));
}

#[test]
fn what_is_saved_after_ctrl_c_replays() {
    let completion = "complete(rules(airy.operator, airy.order), steps: 10^9)";
    for input in [&format!("let T = {completion}"), "go()"] {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Terminal::open(folder.path(), false);
        terminal.type_ahead(&[
            "use std.airy",
            &format!("def go() = {completion}"),
            "field T { x' = 1, t' = t }",
        ]);
        terminal.interrupt(input, "rules");
        let last = terminal.type_ahead(&["let S = ans", "[len(S), diff(x*t)]"]);
        terminal.enter(":save work.rns");
        assert_eq!(run(&folder.path().join("work.rns")).trim(), last);
    }
}

#[test]
fn a_discovery_that_is_stopped_keeps_its_system() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    terminal
        .type_ahead(&["let q1 = 7", "field F { const n, x' = 1, y'' = (2*x*y' - n*(n + 1)*y)/(1 - x^2) }"]);
    assert!(terminal.interrupt("discover(operator(F))", "completing").contains("`ans`"));
    let last = terminal.type_ahead(&["let S = ans", "[len(S) > 0, S.complete, q1]"]);
    assert_eq!(last, "[true, false, 7]");
    terminal.enter(":save work.rns");
    assert_eq!(run(&folder.path().join("work.rns")).trim(), last);
}

#[test]
fn a_search_that_is_stopped_keeps_its_remainder() {
    let search = "solve(operator(B), x*J^3, rounds: 30)";
    for input in [search, "go()"] {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Terminal::open(folder.path(), false);
        terminal.type_ahead(&["field B { x' = 1, J' = -K, K' = J - K/x }", &format!("def go() = {search}")]);
        assert!(terminal.interrupt(input, "solving").contains("`ans`"));
        assert_eq!(terminal.enter("operator(B)(ans.u) + ans.remainder"), "x*J^3");
        terminal.enter(":save work.rns");
        assert_eq!(run(&folder.path().join("work.rns")), "x*J^3\n");
    }
}

#[test]
fn members_are_completed_by_the_kind_of_value() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), false);
    terminal.enter("field F { x' = 1 }; let L = operator(F); let S = rules(L, lex(x)); let r = reduce(S, x)");
    assert_eq!(terminal.enter("L.sy\t == theta1/x"), "true");
    assert_eq!(terminal.enter("S.op\t.fi\t.gen\t"), "[x]");
    assert_eq!(terminal.enter("r.prei\t"), "x^2/2");
}

#[test]
fn the_words_of_other_repls_do_the_obvious() {
    let folder = tempfile::tempdir().unwrap();
    for word in ["exit", "quit()", "exit();"] {
        let mut terminal = Terminal::open(folder.path(), false);
        assert!(terminal.enter("help").contains(":save"));
        assert!(terminal.enter("help(besselj)").contains("besselj(n + 2, z) ="));
        assert_eq!(terminal.type_ahead(&["let help = 7", "help"]), "7");
        terminal.start(word);
        assert!(!terminal.0.exp_eof().unwrap().contains("error"));
    }
}
