//! The `rns` command. The only place that prints.

mod arguments;
mod batch;
mod editor;
mod integrate;
mod problems;
mod prompt;
mod proofs;
mod repl;
mod script;
mod terminal;
mod transcript;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::budget::STACK;
use crate::interp::Outcome;
use crate::lsp;
use arguments::{Arguments, Command, Options};
use script::Script;

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    ExitCode::from(stacker::grow(STACK, || dispatch(Arguments::parse())).code())
}

fn dispatch(Arguments { command, file, evaluate, options }: Arguments) -> Outcome {
    match (command, file, evaluate) {
        (None, None, Some(text)) => script::run(Script::Text(&text), &options),
        (None, Some(file), None) | (Some(Command::Run { file }), None, None) => {
            script::run(Script::File(&file), &options)
        }
        (None | Some(Command::Repl), None, None) => repl::run(&options),
        (Some(Command::Prove { file, smtlib, certificate }), None, None) => {
            proofs::prove(&file, certificate.as_deref(), smtlib.as_deref(), &options)
        }
        (Some(Command::Check { file, certificate, smtlib }), None, None) => {
            proofs::check(&file, &certificate, smtlib.as_deref(), &options)
        }
        (Some(Command::Integrate(request)), None, None) => integrate::run(&request, &options),
        (Some(Command::Telescope(request)), None, None) => integrate::telescope(&request, &options),
        (Some(Command::Lsp { .. }), None, None) => match lsp::serve(options.budget(Options::EDITOR_TIME)) {
            Ok(true) => Outcome::Done,
            // The protocol asks for exit code 1 if no `shutdown` came.
            Ok(false) => Outcome::No,
            Err(error) => terminal::fail(&format!("cannot talk to the editor: {error}")),
        },
        (Some(Command::Completions { shell }), None, None) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "rns", &mut script);
            terminal::write_result(String::from_utf8_lossy(&script).trim_end());
            Outcome::Done
        }
        _ => terminal::fail("give one of a command, a file and `-e`"),
    }
}
