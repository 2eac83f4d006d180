//! The REPL.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::arguments::Options;
use super::editor::{Assistant, COMMANDS};
use super::prompt::Prompt;
use super::terminal::{self, Terminal};
use super::transcript::{Transcript, with_absolute_paths};
use crate::budget::Budget;
use crate::files::{self, read_file};
use crate::interp::{Outcome, Session, closest};
use crate::render;
use crate::syntax::continues_line;

struct Repl<'a> {
    options: &'a Options,
    session: Session,
    interrupt: Arc<AtomicBool>,
    transcript: Transcript,
    /// Whether the last input succeeded, so that a line can still continue it.
    is_amendable: bool,
}

pub fn run(options: &Options) -> Outcome {
    let interrupt = Arc::new(AtomicBool::new(false));
    if std::io::stdin().is_terminal() {
        let flag = interrupt.clone();
        if ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed)).is_err() {
            terminal::note("Ctrl-C will end rns, because its signal cannot be caught");
        }
        let version = env!("CARGO_PKG_VERSION");
        terminal::write_diagnostic(&format!("rns {version}. Type :help for help, and Ctrl-D to leave.\n"));
    }
    let mut repl = Repl::new(options, interrupt);
    match Prompt::new().and_then(|mut prompt| repl.converse(&mut prompt)) {
        Ok(()) => Outcome::Done,
        Err(error) => terminal::fail(&format!("cannot read the input: {error}")),
    }
}

impl<'a> Repl<'a> {
    fn new(options: &'a Options, interrupt: Arc<AtomicBool>) -> Self {
        let session = Session::new(Box::new(Terminal(options.format)));
        Repl { options, session, interrupt, transcript: Transcript::default(), is_amendable: false }
    }

    fn converse(&mut self, prompt: &mut Prompt) -> rustyline::Result<()> {
        while let Some(inputs) = prompt.read(Assistant::new(&self.session))? {
            for (position, input) in inputs.iter().enumerate() {
                let has_succeeded = match self.as_command(input.trim()) {
                    Some((":quit" | ":q" | ":exit", _)) => return Ok(()),
                    Some((command, argument)) => self.command(command, argument).unwrap_or_else(|message| {
                        terminal::fail(&message);
                        false
                    }),
                    None if input.trim().is_empty() => true,
                    None if continues_line(input) => self.amend(input),
                    None => self.evaluate("<input>", input, None),
                };
                if !has_succeeded && inputs.len() > 1 {
                    let rest =
                        if position + 1 < inputs.len() { ", and those after it were not run" } else { "" };
                    terminal::note(&format!(
                        "the lines before this are kept{rest}; the Up key gives back the whole text"
                    ));
                    break;
                }
            }
        }
        Ok(())
    }

    /// A command and its argument. The words that other REPLs know are commands too, unless they have a value.
    fn as_command<'i>(&self, input: &'i str) -> Option<(&'i str, &'i str)> {
        if input.starts_with(':') {
            let (command, argument) = input.split_once(char::is_whitespace).unwrap_or((input, ""));
            let argument = argument.trim();
            let unquoted =
                ['"', '\''].iter().find_map(|quote| argument.strip_prefix(*quote)?.strip_suffix(*quote));
            return Some((command, unquoted.unwrap_or(argument)));
        }
        if let Some(name) = input.strip_prefix('?') {
            return Some((":help", name.trim()));
        }
        let (word, rest) = input.split_at(input.find([' ', '(', ';']).unwrap_or(input.len()));
        let argument = rest.trim_matches([' ', '(', ')', '"', ';']);
        match word {
            _ if self.session.value_of(word).is_some() => None,
            "help" => Some((":help", argument)),
            "exit" | "quit" if matches!(argument, "" | "0") => Some((":quit", "")),
            _ => None,
        }
    }

    fn budget(&self) -> Budget {
        self.interrupt.store(false, Ordering::Relaxed);
        let budget = self.options.budget(Options::SCRIPT_TIME);
        terminal::with_progress(Budget { interrupt: Some(self.interrupt.clone()), ..budget })
    }

    /// Returns whether the text ran to its end. `folder` is that of its file, if it has one.
    fn evaluate(&mut self, name: &str, text: &str, folder: Option<&Path>) -> bool {
        let (before, file) = (self.session.checkpoint(), self.session.sources.next_number());
        let outcome = self.budget().run(|| self.session.run(name, text, folder.unwrap_or(Path::new(""))));
        terminal::clear_progress();
        self.is_amendable = matches!(outcome, Ok(Ok(())));
        match outcome {
            Ok(Ok(())) => {
                let text = folder.map_or_else(|| text.to_owned(), |folder| with_absolute_paths(text, folder));
                self.transcript.add(text, before);
                return true;
            }
            Ok(Err(error)) => terminal::report(&self.session.sources, &error),
            Err(stop) => terminal::fail(&stop.to_string()),
        };
        if let Some(rescue) = self.session.rescued() {
            terminal::note(&format!("the {} so far is `ans`", rescue.value.noun()));
            self.transcript.add_stopped(text, file, rescue, self.session.current_field());
        }
        false
    }

    /// An input can be whole before its `by induction` or its `and`, which may still come on the next line.
    fn amend(&mut self, continuation: &str) -> bool {
        let Some((start, before)) = self.is_amendable.then(|| self.transcript.take_last()).flatten() else {
            return self.evaluate("<input>", continuation, None);
        };
        self.session.restore(&before);
        let has_succeeded = self.evaluate("<input>", &format!("{}\n{continuation}", start.trim_end()), None);
        if !has_succeeded {
            self.evaluate("<input>", &start, None);
        }
        has_succeeded
    }

    /// Returns whether all went well, or a message that is still to be shown.
    fn command(&mut self, command: &str, argument: &str) -> Result<bool, String> {
        match (command, argument) {
            (":help" | ":h" | ":?", "") => {
                let line =
                    |(name, argument, meaning)| format!("{:<13} {meaning}\n", format!("{name} {argument}"));
                terminal::write_result(&format!(
                    "{}\n{}\n\n`ans` is the last result. Tab completes names, and turns \\theta into θ.",
                    COMMANDS.map(line).concat(),
                    render::overview(self.session.functions())
                ));
            }
            (":help" | ":h" | ":?", name) => {
                terminal::write_result(&render::help(name, self.session.functions())?)
            }
            (":load" | ":save" | ":save!", "") => {
                return Err(format!("`{command}` needs the name of a file"));
            }
            (":save", file) if file.starts_with('!') => {
                return Err("`:save!` has no gap before its `!`".to_owned());
            }
            (":load", file) => {
                let path = files::path_of(file);
                let has_succeeded = self.evaluate(file, &read_file(&path)?, path.parent());
                self.is_amendable = false;
                return Ok(has_succeeded);
            }
            (":save" | ":save!", file) => {
                let saved =
                    self.budget().run(|| self.transcript.save(&files::path_of(file), command == ":save!"));
                let lines = saved.map_err(|stop| format!("{stop}, and nothing is saved"))??;
                terminal::note(&format!(
                    "saved {lines} {} to {file}",
                    if lines == 1 { "line" } else { "lines" }
                ));
            }
            (":reset", _) => *self = Repl::new(self.options, self.interrupt.clone()),
            _ => {
                let hint = closest(command, COMMANDS.map(|(name, ..)| name))
                    .map_or("see `:help`".to_owned(), |close| format!("did you mean `{close}`?"));
                return Err(format!("there is no command `{command}`; {hint}"));
            }
        }
        Ok(true)
    }
}
