//! From bytes to a syntax tree. Knows no mathematics.

pub mod ast;
mod decode;
mod error;
mod handwriting;
mod layout;
mod lexer;
mod parser;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::undocumented_unsafe_blocks)]
    grammar,
    "/rns.rs"
);

pub use decode::{decode, is_wide};
pub use error::SyntaxError;
pub use handwriting::{Limits, Remarks, Style, Vocabulary, is_letter, without_limits};
pub use layout::continues_line;
pub use lexer::{KEYWORDS, Token, canonical_name, highlights, is_name};
pub use parser::{DERIVATIVE_IN_FUNCTION, is_unfinished, parse_arithmetic, parse_integrand, parse_program};
