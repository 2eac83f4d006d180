//! The REPL.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::arguments::Options;
use super::editor::Assistant;
use super::terminal::{self, Terminal};
use crate::budget::Budget;
use crate::interp::{Checkpoint, Outcome, Session, closest, read_file};
use crate::notation::Formula;
use crate::render;
use crate::syntax::ast::StatementKind;
use crate::syntax::parse_program;

const HISTORY_LENGTH: usize = 2000;

pub const COMMANDS: [(&str, &str, &str); 5] = [
    (":help", "[name]", "explains a statement or function, with an example"),
    (":load", "FILE", "runs a script here"),
    (":save", "FILE", "writes the inputs that succeeded, as a script"),
    (":reset", "", "forgets everything"),
    (":quit", "", "leaves, as does Ctrl-D"),
];

struct Repl<'a> {
    options: &'a Options,
    session: Session,
    interrupt: Arc<AtomicBool>,
    /// The inputs that succeeded, each with the state before it.
    accepted: Vec<(String, Checkpoint)>,
}

fn history_file() -> Option<PathBuf> {
    let set = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    set("RNS_HISTORY").or_else(|| {
        Some(set("XDG_STATE_HOME").or_else(|| Some(set("HOME")?.join(".local/state")))?.join("rns/history"))
    })
}

fn editor() -> rustyline::Result<Editor<Assistant, FileHistory>> {
    let colour =
        if terminal::has_colour(&std::io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder()
        .max_history_size(HISTORY_LENGTH)?
        .color_mode(colour)
        .completion_type(CompletionType::List)
        .build();
    let mut editor = Editor::with_config(config)?;
    editor.set_helper(Some(Assistant::default()));
    Ok(editor)
}

pub fn run(options: &Options) -> Outcome {
    let interrupt = Arc::new(AtomicBool::new(false));
    let is_interactive = std::io::stdin().is_terminal();
    let flag = interrupt.clone();
    if is_interactive && ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed)).is_err() {
        terminal::note("Ctrl-C will end rns, because its signal cannot be caught");
    }
    let mut editor = match editor() {
        Ok(editor) => editor,
        Err(error) => return terminal::fail(&format!("cannot use the terminal: {error}")),
    };
    // History is a convenience, so a home folder that cannot be written is no reason to complain.
    let history = history_file().filter(|_| is_interactive);
    if let Some(file) = &history {
        let _ = (file.parent().map(std::fs::create_dir_all), editor.load_history(file));
    }
    if is_interactive {
        terminal::write_diagnostic(&format!(
            "rns {}. Type :help for help, and Ctrl-D to leave.\n",
            env!("CARGO_PKG_VERSION")
        ));
    }

    let mut repl = Repl {
        options,
        session: Session::new(Box::new(Terminal(options.format))),
        interrupt,
        accepted: Vec::new(),
    };
    loop {
        editor
            .helper_mut()
            .into_iter()
            .for_each(|helper| helper.names = repl.session.names().map(str::to_owned).collect());
        let input = match editor.readline(if is_interactive { "rns> " } else { "" }) {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Outcome::Done,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                terminal::fail("that line is not UTF-8");
                continue;
            }
            Err(error) => return terminal::fail(&format!("cannot read the input: {error}")),
        };
        if let Some(file) = history.as_ref().filter(|_| !input.trim().is_empty()) {
            let _ = editor.add_history_entry(&input).and_then(|_| editor.append_history(file));
        }
        match input.trim().split_once(char::is_whitespace).unwrap_or((input.trim(), "")) {
            (":quit" | ":q" | ":exit", _) => return Outcome::Done,
            (command, argument) if command.starts_with(':') => {
                if let Err(message) = repl.command(command, argument.trim().trim_matches('"')) {
                    terminal::fail(&message);
                }
            }
            ("", _) => {}
            ("by", _) => repl.amend(&input),
            _ => {
                repl.evaluate("<input>", input, Path::new(""));
            }
        }
    }
}

impl Repl<'_> {
    /// Returns whether the text ran to its end.
    fn evaluate(&mut self, name: &str, text: String, folder: &Path) -> bool {
        self.interrupt.store(false, Ordering::Relaxed);
        let budget = terminal::with_progress(Budget {
            interrupt: Some(self.interrupt.clone()),
            ..self.options.budget(Options::SCRIPT_TIME)
        });
        let before = self.session.checkpoint();
        let outcome = budget.run(|| self.session.run(name, &text, folder));
        terminal::clear_progress();
        match outcome {
            Ok(Ok(())) => {
                self.accepted.push((text, before));
                return true;
            }
            Ok(Err(error)) => terminal::report(&self.session.sources, &error),
            Err(stop) => terminal::fail(&stop.to_string()),
        };
        if self.session.rescued().is_some() {
            terminal::note("the system so far is `ans`");
        }
        false
    }

    /// A lemma is whole before its `by induction`, which may still come on the next line.
    fn amend(&mut self, continuation: &str) {
        let Some((lemma, before)) = self.accepted.pop_if(|(text, _)| text.trim_start().starts_with("lemma "))
        else {
            self.evaluate("<input>", continuation.to_owned(), Path::new(""));
            return;
        };
        self.session.restore(&before);
        if !self.evaluate("<input>", format!("{}\n{continuation}", lemma.trim_end()), Path::new("")) {
            self.evaluate("<input>", lemma, Path::new(""));
        }
    }

    fn command(&mut self, command: &str, argument: &str) -> Result<(), String> {
        match (command, argument) {
            (":help" | ":h" | ":?", "") => {
                let commands: String = COMMANDS
                    .iter()
                    .map(|(name, argument, meaning)| {
                        format!("{:<13} {meaning}\n", format!("{name} {argument}"))
                    })
                    .collect();
                terminal::write_result(&format!(
                    "{commands}\n{}\n\n`ans` is the last result. Tab completes names, and turns \\theta into θ.",
                    render::overview()
                ));
            }
            (":help" | ":h" | ":?", name) => terminal::write_result(&render::help(name)?),
            (":load" | ":save", "") => return Err(format!("`{command}` needs the name of a file")),
            (":load", file) => {
                let folder = Path::new(file).parent().unwrap_or(Path::new(""));
                let text = read_file(Path::new(file))?;
                if self.evaluate(file, text.clone(), folder) {
                    self.accepted
                        .last_mut()
                        .into_iter()
                        .for_each(|(saved, _)| *saved = with_absolute_paths(&text, folder));
                }
            }
            (":save", file) => {
                let is_here = Path::new(file).parent().is_none_or(|folder| folder == Path::new(""));
                let inputs = self.accepted.iter().map(|(text, _)| {
                    if is_here { text.clone() } else { with_absolute_paths(text, Path::new("")) }
                });
                let script: String = inputs.map(|text| format!("{}\n", text.trim_end())).collect();
                std::fs::write(file, script).map_err(|error| format!("cannot write {file}: {error}"))?;
                terminal::note(&format!("saved {} inputs to {file}", self.accepted.len()));
            }
            (":reset", _) => {
                (self.session, self.accepted) =
                    (Session::new(Box::new(Terminal(self.options.format))), Vec::new())
            }
            _ => {
                let hint = closest(command, COMMANDS.map(|(name, ..)| name))
                    .map_or("see `:help`".to_owned(), |close| format!("did you mean `{close}`?"));
                return Err(format!("there is no command `{command}`; {hint}"));
            }
        }
        Ok(())
    }
}

/// The script with each `use "path"` made independent of the folder that it is saved in.
fn with_absolute_paths(text: &str, folder: &Path) -> String {
    let mut rewritten = text.to_owned();
    for statement in parse_program(text, 0).unwrap_or_default().iter().rev() {
        if let StatementKind::UseFile { path } = &statement.kind
            && let Ok(absolute) = folder.join(&**path).canonicalize()
        {
            rewritten.replace_range(
                statement.span.start..statement.span.end,
                &format!("use {}", Formula::Text(absolute.to_string_lossy().into())),
            );
        }
    }
    rewritten
}
