//! From bytes to a syntax tree. Knows no mathematics.

pub mod ast;
mod decode;
mod error;
mod handwriting;
mod layout;
mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::undocumented_unsafe_blocks)]
    grammar,
    "/rns.rs"
);

pub use decode::{decode, is_wide};
pub use error::SyntaxError;
pub use handwriting::{Limits, Remarks, Style, Vocabulary, is_letter, without_limits};
pub use layout::continues_line;
pub use lexer::{KEYWORDS, Lexeme, Token, canonical_name, highlights, is_name};

use ast::{Expr, Statement};

use crate::span::Span;

pub const DERIVATIVE_IN_FUNCTION: &str = "in the body of a `function`, a lower derivative of `f` is `f'(z)`";

fn located(lexemes: Vec<Lexeme>) -> impl Iterator<Item = (usize, Token, usize)> {
    lexemes.into_iter().map(|Lexeme { token, span }| (span.start, token, span.end))
}

pub fn parse_program(text: &str, file: usize) -> Result<Vec<Statement>, SyntaxError> {
    let lexemes = layout::arrange(lexer::tokenize(text, file)?)?;
    grammar::ProgramParser::new().parse(file, located(lexemes)).map_err(|error| {
        let error = SyntaxError::from_parser(error, text, file);
        if is_prime_in_function(text, error.span) { error.hint(DERIVATIVE_IN_FUNCTION) } else { error }
    })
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
    grammar::ExprParser::new()
        .parse(file, located(lexemes))
        .map_err(|error| SyntaxError::from_parser(error, text, file))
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
