//! Running the grammar, and putting its complaints into words.

use lalrpop_util::ParseError;

use super::ast::{Expr, Input, Statement};
use super::handwriting::{self, Remarks, Vocabulary};
use super::lexer::{self, Lexeme, Token};
use super::{SyntaxError, grammar, layout};
use crate::span::Span;

pub const DERIVATIVE_IN_FUNCTION: &str = "in the body of a `function`, a lower derivative of `f` is `f'(z)`";

/// The grammar's `Input` says which first token chooses what.
fn parse(choice: Token, lexemes: Vec<Lexeme>, text: &str, file: usize) -> Result<Input, SyntaxError> {
    let located = lexemes.into_iter().map(|Lexeme { token, span }| (span.start, token, span.end));
    let parsed = grammar::InputParser::new().parse(file, std::iter::once((0, choice, 0)).chain(located));
    parsed.map_err(|error| explained(error, text, file))
}

pub fn parse_program(text: &str, file: usize) -> Result<Vec<Statement>, SyntaxError> {
    match parse(Token::OpenCurly, layout::arrange(lexer::tokenize(text, file)?)?, text, file) {
        Ok(Input::Program(statements)) => Ok(statements),
        Ok(Input::Formula(_)) => unreachable!("the first token chose a program"),
        Err(error) if is_prime_in_function(text, error.span) => Err(error.hint(DERIVATIVE_IN_FUNCTION)),
        Err(error) => Err(error),
    }
}

/// Whether the span is a prime within a `function` statement, where `diff` cannot stand.
fn is_prime_in_function(text: &str, span: Span) -> bool {
    let lexemes = lexer::tokenize(text, span.file).and_then(layout::arrange).unwrap_or_default();
    let from_there = lexemes.iter().rev().skip_while(|lexeme| lexeme.span != span);
    let statement: Vec<&Token> =
        from_there.map(|it| &it.token).take_while(|token| **token != Token::Separator).collect();
    matches!(statement[..], [Token::Prime, .., Token::Function])
}

fn parse_formula(lexemes: Vec<Lexeme>, text: &str, file: usize) -> Result<Expr, SyntaxError> {
    match parse(Token::OpenRound, lexemes, text, file)? {
        Input::Formula(formula) => Ok(formula),
        Input::Program(_) => unreachable!("the first token chose a formula"),
    }
}

/// Reads an integrand as people write and paste them.
pub fn parse_integrand(
    text: &str,
    file: usize,
    vocabulary: &Vocabulary<'_>,
) -> Result<(Expr, Remarks), SyntaxError> {
    let (lexemes, remarks) = handwriting::integrand(text, file, vocabulary)?;
    Ok((parse_formula(lexemes, text, file)?, remarks))
}

/// Reads a formula whose products need no `*`, and in which every name stands for itself.
pub fn parse_arithmetic(text: &str) -> Result<Expr, SyntaxError> {
    parse_formula(handwriting::arithmetic(text)?, text, 0)
}

/// Whether more lines could make a program of the text.
pub fn is_unfinished(text: &str) -> bool {
    crate::budget::catch(|| parse_program(text, 0))
        .is_ok_and(|parsed| parsed.is_err_and(|error| error.unfinished))
}

fn explained(error: ParseError<usize, Token, SyntaxError>, text: &str, file: usize) -> SyntaxError {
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
        (Some(Token::Separator), spelling) if spelling.trim().is_empty() => "the end of the line".to_owned(),
        (_, spelling) => format!("`{spelling}`"),
    };
    let expected: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let mut error = SyntaxError::new(format!("expected {}, but found {found}", describe(&expected)), span);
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

/// The parser's list of acceptable tokens, in a few words.
fn describe(expected: &[&str]) -> String {
    if expected.contains(&"a number") {
        return if expected.contains(&"let") { "a statement" } else { "an expression" }.to_owned();
    }
    let continues_expression = [
        "+", "-", "*", "/", "^", "!", "!!", "mod", "==", "!=", "<", "<=", ">", ">=", "=>", "..", ".", "(",
        "[", "and", "or",
    ];
    // A token that could follow an expression in a program ends a formula, and then the parser expects nothing.
    let after_expression = expected.contains(&"*") || expected.is_empty();
    let others = expected.iter().filter(|name| !after_expression || !continues_expression.contains(name));
    let others = others.map(|name| if name.contains(' ') { name.to_string() } else { format!("`{name}`") });
    let mut choices: Vec<String> =
        after_expression.then(|| "an operator".to_owned()).into_iter().chain(others).collect();
    match choices.pop() {
        Some(last) if !choices.is_empty() => format!("{} or {last}", choices.join(", ")),
        last => last.unwrap_or_default(),
    }
}
