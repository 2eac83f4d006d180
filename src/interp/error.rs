//! Errors, and the one place where they become labelled source text.

use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term::{self, termcolor};

use crate::budget::Stop;
use crate::family::{Defect, Fault};
use crate::proof::{Endless, Verdict};
use crate::span::Span;
use crate::syntax::SyntaxError;

/// A longer line is shown only around the place of the error.
const LONGEST_LINE: usize = 240;
/// In bytes. A message, label or hint is cut there, because it may quote a value of any size.
pub const LONGEST_MESSAGE: usize = 2000;

/// How a run ended. A later one outweighs an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Done, proved, integrated.
    Done,
    /// An obligation is open, or a limit was reached.
    Undecided,
    /// An assertion failed, a claim is refuted, or there is no antiderivative in the stated scope.
    No,
    /// The input is wrong or unsupported.
    BadInput,
}

impl Outcome {
    /// The exit code of the command.
    pub fn code(self) -> u8 {
        match self {
            Outcome::Done => 0,
            Outcome::No => 1,
            Outcome::BadInput => 2,
            Outcome::Undecided => 3,
        }
    }

    pub(crate) fn of_verdict(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Proved => Outcome::Done,
            Verdict::Refuted => Outcome::No,
            Verdict::Unknown => Outcome::Undecided,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub outcome: Outcome,
    pub message: String,
    /// The first is the place of the error.
    pub labels: Vec<(Span, String)>,
    pub hints: Vec<String>,
}

impl std::ops::Deref for Error {
    type Target = Details;
    fn deref(&self) -> &Details {
        &self.0
    }
}

impl Error {
    /// Bad input that has no place in any source.
    pub fn general(message: impl Into<String>) -> Self {
        Error(Box::new(Details {
            outcome: Outcome::BadInput,
            message: message.into(),
            labels: Vec::new(),
            hints: Vec::new(),
        }))
    }

    pub fn new(message: impl Into<String>, span: Span) -> Self {
        Self::general(message).label(span, "")
    }

    #[must_use]
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.labels.push((span, text.into()));
        self
    }

    #[must_use]
    pub fn hint(self, hint: impl Into<String>) -> Self {
        self.hints([hint.into()])
    }

    #[must_use]
    pub fn hints(mut self, hints: impl IntoIterator<Item = String>) -> Self {
        self.0.hints.extend(hints);
        self
    }

    #[must_use]
    pub fn outcome(mut self, outcome: Outcome) -> Self {
        self.0.outcome = outcome;
        self
    }

    #[must_use]
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        self.hints(closest(name, known).map(|close| format!("did you mean `{close}`?")))
    }

    pub fn stopped(stop: Stop, span: Span) -> Self {
        let hint = match stop {
            Stop::Limit { limit, .. } => Some(format!("raise it with `--limit {}=N`", limit.name())),
            Stop::Timeout => Some("allow more time with `--timeout SECONDS`".to_owned()),
            _ => None,
        };
        Self::new(stop.to_string(), span).outcome(Outcome::Undecided).hints(hint)
    }
}

/// The known name that a misspelling most likely means.
pub fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    closest_among(name, &mut known.into_iter())
}

/// Not generic, so that it is compiled once.
fn closest_among<'a>(name: &str, known: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    let farthest = length.div_ceil(4).min(length.saturating_sub(1));
    let distance = |other: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    let near = known
        .filter(|other| other.chars().count().abs_diff(length) <= 3)
        .map(|other| (distance(other), other));
    near.filter(|&(distance, other)| distance <= farthest && other != name).min().map(|(_, other)| other)
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        let outcome = if error.too_deep { Outcome::Undecided } else { Outcome::BadInput };
        Error::new(error.message, error.span).hints(error.hint).outcome(outcome)
    }
}

impl From<Box<Fault>> for Error {
    fn from(fault: Box<Fault>) -> Self {
        let outcome = if fault.defect == Defect::IndicesUndecided { Outcome::Undecided } else { Outcome::No };
        Error::new(fault.message, fault.span).outcome(outcome)
    }
}

impl From<Endless> for Error {
    fn from(endless: Endless) -> Self {
        Error::new(format!("the definition of `{}` is not seen to terminate", endless.name), endless.span)
            .hint("some linear expression in its parameters must fall at each recursive call, and the tests must bound it below")
    }
}

/// The texts that spans point into.
pub struct Sources(SimpleFiles<String, String>, usize);

impl Default for Sources {
    fn default() -> Self {
        Sources(SimpleFiles::new(), 0)
    }
}

impl Sources {
    pub fn add(&mut self, name: &str, text: &str) -> usize {
        self.1 += 1;
        self.0.add(name.to_owned(), text.to_owned())
    }

    /// The number that the next text will get.
    pub fn next_number(&self) -> usize {
        self.1
    }

    /// Such as `airy.rns:12:5`.
    pub fn place(&self, span: Span) -> String {
        let place =
            self.0.name(span.file).and_then(|name| Ok((name, self.0.location(span.file, span.start)?)));
        place.map_or_else(
            |_| String::new(),
            |(name, location)| format!("{name}:{}:{}", location.line_number, location.column_number),
        )
    }

    /// The error with its source, ending in a line end.
    pub fn render(&self, error: &Error, colour: bool) -> String {
        let mut excerpts = SimpleFiles::new();
        let is_short = error.labels.iter().all(|(span, _)| self.excerpt(*span).is_none());
        let labels = error.labels.iter().enumerate().map(|(position, (span, text))| {
            let (file, range) = match self.excerpt(*span) {
                Some((excerpt, range)) => {
                    (excerpts.add(format!("{}, excerpt", self.place(*span)), excerpt), range)
                }
                None if is_short => (span.file, span.start..span.end),
                None => (
                    excerpts.add(
                        self.0.name(span.file).unwrap_or_default(),
                        self.0.source(span.file).unwrap_or_default().to_owned(),
                    ),
                    span.start..span.end,
                ),
            };
            if position == 0 { Label::primary(file, range) } else { Label::secondary(file, range) }
                .with_message(shortened(text))
        });
        let diagnostic =
            Diagnostic::error().with_message(shortened(&error.message)).with_labels(labels.collect());
        let diagnostic = diagnostic.with_notes(error.hints.iter().map(|hint| shortened(hint)).collect());
        let mut buffer = if colour { termcolor::Buffer::ansi() } else { termcolor::Buffer::no_color() };
        match term::emit_to_write_style(
            &mut buffer,
            &term::Config::default(),
            if is_short { &self.0 } else { &excerpts },
            &diagnostic,
        ) {
            Ok(()) => format!("{}\n", String::from_utf8_lossy(buffer.as_slice()).trim_end()),
            Err(_) => format!("error: {}\n", error.message),
        }
    }

    /// The text around the start of a span and the span within it, if its lines are too long to show.
    fn excerpt(&self, span: Span) -> Option<(String, Range<usize>)> {
        let text = self.0.source(span.file).ok()?;
        let line_start = text.get(..span.start)?.rfind('\n').map_or(0, |end| end + 1);
        let line_end = text.get(span.end..)?.find('\n').map_or(text.len(), |end| span.end + end);
        let start = text.floor_char_boundary(span.start.saturating_sub(LONGEST_LINE / 4).max(line_start));
        let end = text.floor_char_boundary(line_end.min(start + LONGEST_LINE / 2));
        let is_long = text[line_start..line_end].lines().any(|line| line.len() > LONGEST_LINE);
        is_long.then(|| (text[start..end].to_owned(), span.start - start..span.end.min(end) - start))
    }
}

fn shortened(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_MESSAGE)];
    if kept.len() < text.len() { format!("{kept}…") } else { kept.to_owned() }
}
