//! Running and proving a script as `rns prove` does, for its errors and open obligations. Nothing is written.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use serde_json::{Value as Json, json};

use super::text;
use crate::interp::{Error, Glossary, Host, LONGEST_MESSAGE, Outcome, Session, Value};
use crate::proof::Failure;
use crate::span::Span;
use crate::syntax::ast::StatementKind;
use crate::syntax::parse_program;

/// The protocol's codes.
const ERROR: u8 = 1;
const WARNING: u8 = 2;
/// More than these would bury the first.
const MOST_FINDINGS: usize = 100;

type Read = Box<dyn Fn(&Path) -> Result<String, String>>;

/// Keeps what proofs left open, and shows nothing. So no plot is saved.
struct Listener {
    failures: Rc<RefCell<Vec<Failure>>>,
    read: Read,
}

impl Host for Listener {
    fn show(&mut self, value: &Value) -> Result<(), String> {
        if let Value::Report(report) = value {
            self.failures.borrow_mut().extend(report.0.failures.iter().cloned());
        }
        Ok(())
    }

    fn note(&mut self, _: &str) {}

    fn read(&self, path: &Path) -> Result<String, String> {
        (self.read)(path)
    }
}

pub struct Examination<'a> {
    uri: &'a str,
    text: &'a str,
    session: Session,
    file: usize,
    failures: Rc<RefCell<Vec<Failure>>>,
    /// As the protocol has them.
    pub diagnostics: Vec<Json>,
    /// Whether the text parses, so that the session says something about it.
    has_run: bool,
}

impl<'a> Examination<'a> {
    /// `read` gives the text of a file that the script uses.
    pub fn new(uri: &'a str, text: &'a str, read: Read) -> Self {
        let failures = Rc::<RefCell<_>>::default();
        let mut session = Session::new(Box::new(Listener { failures: failures.clone(), read }));
        let name = text::path_of(uri).map_or_else(|| uri.to_owned(), |path| path.display().to_string());
        let file = session.sources.add(&name, text);
        Examination { uri, text, session, file, failures, diagnostics: Vec::new(), has_run: false }
    }

    /// Returns whether everything has been declared. An error ends the run only if later statements may depend on it.
    pub fn run(&mut self) -> bool {
        let (text, file) = (self.text, self.file);
        let statements = match self.session.guarded(|_| Ok(parse_program(text, file)?)) {
            Ok(statements) => statements,
            Err(error) => {
                self.add_error(&error, Span::default());
                return false;
            }
        };
        self.has_run = true;
        let path = text::path_of(self.uri).unwrap_or_default();
        statements.iter().all(|statement| {
            let outcome = self.session.run_statement(statement, path.parent().unwrap_or(Path::new("")));
            self.add_failures(statement.span);
            let Err(error) = outcome else { return true };
            self.add_error(&error, statement.span);
            let declares_nothing =
                matches!(statement.kind, StatementKind::Assert(_) | StatementKind::Show(_));
            declares_nothing && error.outcome != Outcome::Undecided
        })
    }

    pub fn prove(&mut self) {
        let outcome = self.session.prove_all();
        self.add_failures(Span::default());
        if let Err(error) = outcome {
            self.add_error(&error, Span::default());
        }
    }

    pub fn glossary(&self) -> Option<Glossary> {
        self.has_run.then(|| Glossary::of(&self.session))
    }

    fn add_failures(&mut self, statement: Span) {
        for Failure { obligation, verdict, message, span, notes } in self.failures.take() {
            let head = format!("{}: {}", verdict.name(), obligation.claim());
            let lines = [head, message].into_iter().chain(notes).collect();
            self.add(Outcome::of_verdict(verdict), lines, &[(span, String::new())], statement);
        }
    }

    fn add_error(&mut self, error: &Error, statement: Span) {
        let own_label = error.labels.first().map(|(_, text)| text.clone()).filter(|text| !text.is_empty());
        let lines = [error.message.clone()].into_iter().chain(own_label).chain(error.hints.iter().cloned());
        self.add(error.outcome, lines.collect(), &error.labels, statement);
    }

    /// What lies in another file is shown at the statement that led there.
    fn add(&mut self, outcome: Outcome, mut lines: Vec<String>, labels: &[(Span, String)], statement: Span) {
        let range = |span: Span| text::range(self.text, span.start..span.end);
        if let Some((span, _)) = labels.first().filter(|(span, _)| span.file != self.file) {
            lines.push(format!("at {}", self.session.sources.place(*span)));
        }
        let mut own = labels.iter().filter(|(span, _)| span.file == self.file);
        let place = own.next().map_or(statement, |(span, _)| *span);
        let related = own.map(
            |(span, text)| json!({ "location": { "uri": self.uri, "range": range(*span) }, "message": text }),
        );
        lines.iter_mut().for_each(|line| line.truncate(line.floor_char_boundary(LONGEST_MESSAGE)));
        let diagnostic = json!({
            "range": range(place),
            "severity": if outcome == Outcome::Undecided { WARNING } else { ERROR },
            "source": "rns",
            "message": lines.join("\n"),
            "relatedInformation": Vec::from_iter(related),
        });
        if self.diagnostics.len() < MOST_FINDINGS && !self.diagnostics.contains(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }
}
