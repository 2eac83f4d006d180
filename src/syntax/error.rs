//! Errors in the spelling of a program.

use crate::budget::{self, Limit};
use crate::span::Span;

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
    /// Whether the text merely ends too early.
    pub unfinished: bool,
    /// Whether the text may be right, but is nested past the limit.
    pub too_deep: bool,
}

impl SyntaxError {
    pub(super) fn new(message: impl Into<String>, span: Span) -> Self {
        SyntaxError { message: message.into(), span, hint: None, unfinished: false, too_deep: false }
    }

    pub(super) fn hint(self, hint: impl Into<String>) -> Self {
        SyntaxError { hint: Some(hint.into()), ..self }
    }

    pub(super) fn too_deep(span: Span) -> Self {
        let message =
            budget::Stop::Limit { limit: Limit::Nesting, value: budget::limit(Limit::Nesting) }.to_string();
        SyntaxError { too_deep: true, ..Self::new(message, span).hint("raise it with `--limit nesting=N`") }
    }
}
