//! Errors in the spelling of a program.

use lalrpop_util::ParseError;

use super::Token;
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

    pub(super) fn from_parser(error: ParseError<usize, Token, SyntaxError>, text: &str, file: usize) -> Self {
        let (token, span, expected) = match error {
            ParseError::User { error } => return error,
            ParseError::InvalidToken { location } => {
                (None, Span { file, start: location, end: location }, Vec::new())
            }
            ParseError::UnrecognizedEof { location, expected } => {
                (None, Span { file, start: location, end: location }, expected)
            }
            ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
                (Some(token), Span { file, start, end }, expected)
            }
            ParseError::ExtraToken { token: (start, token, end) } => {
                (Some(token), Span { file, start, end }, Vec::new())
            }
        };
        let found = match (&token, text.get(span.start..span.end).unwrap_or_default()) {
            (None, _) => "the end of the text".to_owned(),
            (Some(Token::Separator), spelling) if spelling.trim().is_empty() => {
                "the end of the line".to_owned()
            }
            (_, spelling) => format!("`{spelling}`"),
        };
        let expected: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
        let mut error = Self::new(format!("expected {}, but found {found}", describe(&expected)), span);
        error.unfinished = token.is_none();
        error.hint = match token {
            Some(Token::Assign) if expected.contains(&"==") => {
                Some("compare with `==`; give a name with `let name = …`".into())
            }
            Some(Token::Name(_) | Token::Number(_)) if expected.contains(&"*") => {
                Some("a product needs its `*`".into())
            }
            Some(Token::Star | Token::Slash | Token::Caret) if expected.contains(&"let") => {
                Some("to continue a line, put the operator at its end".into())
            }
            Some(Token::Prime) => Some("the derivative of an expression is `diff(…)`".into()),
            _ => None,
        };
        error
    }
}

/// The parser's list of acceptable tokens, in a few words.
fn describe(expected: &[&str]) -> String {
    if expected.contains(&"a number") {
        return if expected.contains(&"let") { "a statement" } else { "an expression" }.to_owned();
    }
    let continues_expression = [
        "+", "-", "*", "/", "^", "!", "!!", "mod", "==", "!=", "<", "<=", ">", ">=", "=>", "..", ".", "(",
        "[", "and", "or",
    ];
    let after_expression = expected.contains(&"*");
    let others = expected.iter().filter(|name| !after_expression || !continues_expression.contains(name));
    let others = others.map(|name| if name.contains(' ') { name.to_string() } else { format!("`{name}`") });
    let mut choices: Vec<String> =
        after_expression.then(|| "an operator".to_owned()).into_iter().chain(others).collect();
    match choices.pop() {
        Some(last) if !choices.is_empty() => format!("{} or {last}", choices.join(", ")),
        last => last.unwrap_or_else(|| "nothing more".to_owned()),
    }
}
