//! Line editing: completion and highlighting.

use std::borrow::Cow;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use crate::interp::{Builtin, Glossary, Session, is_in_name};
use crate::sorting::Arrange;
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
    glossary: Glossary,
    files: FilenameCompleter,
}

impl Assistant {
    pub fn new(session: &Session) -> Self {
        Assistant { glossary: Glossary::without_descriptions(session), files: FilenameCompleter::new() }
    }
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
        let typed = &line[..cursor];
        let (start, choices) = if typed.trim_end_matches(is_in_name) == ":" {
            let commands = COMMANDS.iter().map(|(name, ..)| name.to_string());
            let mut commands = Vec::from_iter(commands.filter(|name| name.starts_with(typed)));
            commands.arrange();
            (0, commands)
        } else {
            self.glossary.completions(typed)
        };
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
