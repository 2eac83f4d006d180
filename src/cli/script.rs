//! `rns run`.

use std::path::Path;
use std::time::Duration;

use clap::CommandFactory;

use super::arguments::{Arguments, Options};
use super::terminal::{self, Terminal};
use crate::budget::Budget;
use crate::files::read_file;
use crate::interp::{Error, Outcome, Session, closest};
use crate::span::Span;

/// The time for printing the rules of a completion that the time limit stopped.
const GRACE: Duration = Duration::from_secs(2);

pub enum Script<'a> {
    File(&'a Path),
    Text(&'a str),
}

impl Script<'_> {
    pub fn run_in(&self, session: &mut Session) -> Result<(), Error> {
        match self {
            Script::Text(text) => session.run("<text>", text, Path::new("")),
            Script::File(path) => {
                let name =
                    if *path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() };
                let text = read_file(path).map_err(|message| {
                    let usage = Arguments::command();
                    let command = closest(&name, usage.get_subcommands().map(|it| it.get_name()));
                    Error::general(message)
                        .hints(command.map(|command| format!("did you mean `rns {command}`?")))
                })?;
                session.run(&name, &text, path.parent().unwrap_or(Path::new("")))
            }
        }
    }
}

pub fn in_session(options: &Options, work: impl FnOnce(&mut Session) -> Result<(), Error>) -> Outcome {
    let mut session = Session::new(Box::new(Terminal(options.format)));
    let budget = terminal::with_progress(options.budget(Options::SCRIPT_TIME));
    let outcome = budget
        .run(|| work(&mut session))
        .unwrap_or_else(|stop| Err(Error::general(stop.to_string()).outcome(Outcome::Undecided)));
    terminal::clear_progress();
    let Err(error) = outcome else { return session.outcome };
    if let Some(kept) = session.rescued().map(|rescue| rescue.value.clone())
        && (Budget { timeout: Some(GRACE), ..budget }).run(|| session.show(&kept, Span::default())).is_err()
    {
        terminal::note(
            "the rules so far are too large to print in time; `complete(S, seconds: …)` returns them to the script",
        );
    }
    terminal::report(&session.sources, &error)
}

pub fn run(script: Script<'_>, options: &Options) -> Outcome {
    in_session(options, |session| script.run_in(session))
}
