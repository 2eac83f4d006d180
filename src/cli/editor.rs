//! Line editing: completion and highlighting.

use std::borrow::Cow;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use crate::interp::{Builtin, STANDARD_MODULES, Session, Value};
use crate::notation::greek_letters;
use crate::syntax::{KEYWORDS, Token, highlights};

/// Those of the REPL, each with its argument and what it does.
pub const COMMANDS: [(&str, &str, &str); 6] = [
    (":help", "[name]", "explains a statement or function, with an example"),
    (":load", "FILE", "runs a script here"),
    (":save", "FILE", "writes the inputs that succeeded, as a script"),
    (":save!", "FILE", "does so even if that loses what the file holds"),
    (":reset", "", "forgets everything"),
    (":quit", "", "leaves, as does Ctrl-D"),
];

pub struct Assistant {
    /// The names that the session knows.
    values: Vec<(String, Option<Value>)>,
    files: FilenameCompleter,
}

impl Assistant {
    pub fn new(session: &Session) -> Self {
        let values = session.names().map(|name| (name.to_owned(), session.value_of(name))).collect();
        Assistant { values, files: FilenameCompleter::new() }
    }

    /// Of the value with which the text ends, if it is a name or a chain such as `S.operator`.
    fn members(&self, text: &str) -> Option<Vec<&'static str>> {
        let start = text.trim_end_matches(|letter| is_in_name(letter) || letter == '.').len();
        let mut chain = text[start..].rsplit("..").next()?.split('.');
        let first = chain.next()?;
        let value = self.values.iter().find(|(name, _)| name == first)?.1.clone()?;
        Some(chain.try_fold(value, |value, member| value.stored_member(member))?.member_names())
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_'".contains(letter)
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
        if [":load ", ":save ", ":save! "].iter().any(|command| line.starts_with(command)) {
            return self.files.complete(line, cursor, context);
        }
        let before = line[..cursor].trim_end_matches(is_in_name);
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
        } else if let Some(owner) = before.strip_suffix('.').filter(|owner| !owner.ends_with('.')) {
            let modules = owner.ends_with("use std").then(|| STANDARD_MODULES.map(|(name, _)| name).to_vec());
            let members = modules.or_else(|| self.members(owner)).unwrap_or_default().into_iter();
            (before.len(), members.filter(|name| name.starts_with(word)).map(str::to_owned).collect())
        } else {
            let known = self
                .values
                .iter()
                .map(|(name, _)| &**name)
                .chain(KEYWORDS.iter().map(|(keyword, _)| *keyword));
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

impl Validator for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Helper for Assistant {}
