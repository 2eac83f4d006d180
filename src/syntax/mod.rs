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
pub use handwriting::Vocabulary;
pub use lexer::{KEYWORDS, Lexeme, Token, canonical_name, highlights, is_name};

use ast::{Expr, Statement};

fn located(lexemes: Vec<Lexeme>) -> impl Iterator<Item = (usize, Token, usize)> {
    lexemes.into_iter().map(|Lexeme { token, span }| (span.start, token, span.end))
}

pub fn parse_program(text: &str, file: usize) -> Result<Vec<Statement>, SyntaxError> {
    let lexemes = layout::arrange(lexer::tokenize(text, file)?)?;
    grammar::ProgramParser::new()
        .parse(file, located(lexemes))
        .map_err(|error| SyntaxError::from_parser(error, text, file))
}

/// Reads one formula as people write them by hand. Also returns how doubtful parts were read.
pub fn parse_handwriting(
    text: &str,
    file: usize,
    vocabulary: &Vocabulary<'_>,
) -> Result<(Expr, Vec<String>), SyntaxError> {
    let (lexemes, notes) = handwriting::spell_out(lexer::tokenize(text, file)?, vocabulary)?;
    let expr = grammar::ExprParser::new().parse(file, located(lexemes));
    Ok((expr.map_err(|error| SyntaxError::from_parser(error, text, file))?, notes))
}

/// Whether more lines could make a program of the text.
pub fn is_unfinished(text: &str) -> bool {
    crate::budget::catch(|| parse_program(text, 0))
        .is_ok_and(|parsed| parsed.is_err_and(|error| error.unfinished))
}
