//! Line editing: completion, highlighting, and knowing when an input is unfinished.

use std::borrow::Cow;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::repl::COMMANDS;
use crate::interp::Builtin;
use crate::notation::greek_letters;
use crate::syntax::{KEYWORDS, Token, highlights, is_unfinished};

#[derive(Default)]
pub struct Assistant {
    /// The names that the session knows.
    pub names: Vec<String>,
    files: FilenameCompleter,
}

fn choice(text: String) -> Pair {
    Pair { display: text.clone(), replacement: text }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        context: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.starts_with(":load ") || line.starts_with(":save ") {
            return self.files.complete(line, cursor, context);
        }
        let before =
            line[..cursor].trim_end_matches(|letter: char| letter.is_alphanumeric() || "_'".contains(letter));
        let word = &line[before.len()..cursor];
        let (start, mut choices): (usize, Vec<String>) = if before.ends_with('\\') {
            let stem = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
            let letters = greek_letters().filter(|(_, name)| name.starts_with(stem));
            (
                before.len() - 1,
                letters.map(|(letter, _)| format!("{letter}{}", &word[stem.len()..])).collect(),
            )
        } else if before == ":" {
            (
                0,
                COMMANDS
                    .iter()
                    .map(|(name, ..)| name.to_string())
                    .filter(|name| name[1..].starts_with(word))
                    .collect(),
            )
        } else {
            let known =
                self.names.iter().map(String::as_str).chain(KEYWORDS.iter().map(|(keyword, _)| *keyword));
            (before.len(), known.filter(|name| name.starts_with(word)).map(str::to_owned).collect())
        };
        choices.sort();
        choices.dedup();
        Ok((start, choices.into_iter().map(choice).collect()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut painted, mut done) = (String::new(), 0);
        for (token, range) in highlights(line) {
            let style = match &token {
                Token::Name(name) if KEYWORDS.iter().any(|(keyword, _)| *keyword == &**name) => "1;35",
                Token::Name(name) if Builtin::find(name).is_some() => "34",
                Token::Number(_) => "36",
                Token::Text(_) => "32",
                Token::Comment => "2",
                _ => continue,
            };
            painted += &format!("{}\x1b[{style}m{}\x1b[0m", &line[done..range.start], &line[range.clone()]);
            done = range.end;
        }
        Cow::Owned(painted + &line[done..])
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Assistant {
    /// Two empty lines hand over an input that will never be finished, to get its error.
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let input = context.input();
        let goes_on =
            !input.trim_start().starts_with(':') && !input.ends_with("\n\n") && is_unfinished(input);
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Helper for Assistant {}
