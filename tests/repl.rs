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
        command.env("NO_COLOR", if has_colour { "" } else { "1" });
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
    assert_eq!(terminal.enter("field F {\rx' = 1\r}"), "");
    assert_eq!(terminal.enter("diff(x^3) +\r1"), "3*x^2 + 1");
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
