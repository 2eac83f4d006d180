//! Integrands as people type and paste them: by hand, from another system, or from LaTeX.
//!
//! Each stage rewrites tokens, until the grammar of the language can read them. It refuses what has two likely
//! readings, and leaves a note on what has one and could be doubted.
//!
//! | Stage | Reads |
//! |---|---|
//! | `limits` | Before all else, and on the text: `∫_0^1`, `from 0 to 1`, `(x, 0, 1)` |
//! | `scan`, `latex` | Characters: `1e-3`, `%pi`, `\frac{a}{b}` |
//! | `frame` | What stands around the integrand: `∫ … dt`, `Integrate[…, t]` |
//! | `words` | Letters that run together: `xe^x`, `sinx` |
//! | `spell` | Products and calls without their signs: `2x`, `sin x`, `sin²(x)` |

mod frame;
mod latex;
mod limits;
mod scan;
mod spell;
mod words;

pub use limits::{Limits, without_limits};
pub use words::is_letter;

use super::SyntaxError;
use super::layout::Brackets;
use super::lexer::{Lexeme, Token};
use crate::notation::Name;
use crate::span::Span;

type Result<T> = std::result::Result<T, SyntaxError>;

const DEFAULT_VARIABLE: &str = "x";

/// What the reader must know about names.
pub struct Vocabulary<'a> {
    /// The variable, if one was chosen outside the text.
    pub variable: Option<&'a str>,
    pub is_function: &'a dyn Fn(&str) -> bool,
    /// Whether a text that could be SymPy's is taken to be.
    pub prefers_sympy: bool,
}

/// Where a text seems to come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The language itself, SymPy or Maxima.
    Plain,
    /// It has an integral sign, or letters that run together.
    Hand,
    Latex,
    Maple,
    Mathematica,
}

/// What reading a text has found, besides its formula.
pub struct Remarks {
    pub variable: Name,
    /// Whether the user has named the variable, in the text or outside it.
    pub is_chosen: bool,
    pub style: Style,
    /// How the parts were read that could be doubted.
    pub notes: Vec<String>,
}

struct Reader<'a> {
    text: &'a str,
    file: usize,
    vocabulary: &'a Vocabulary<'a>,
    remarks: Remarks,
    /// Whether the writer spells out products.
    has_star: bool,
    /// Absolute values that have begun and not ended.
    open_bars: usize,
}

/// The tokens of an integrand, with everything spelt out.
pub fn integrand(text: &str, file: usize, vocabulary: &Vocabulary<'_>) -> Result<(Vec<Lexeme>, Remarks)> {
    let mut reader = Reader::new(text, file, vocabulary);
    let lexemes = if latex::is_latex(text) { reader.scan_latex()? } else { reader.scan()? };
    require_balance(&lexemes)?;
    let lexemes = reader.unframe(lexemes)?;
    let lexemes = reader.separate_words(lexemes)?;
    reader.refuse_prose(&lexemes)?;
    Ok((reader.spell_out(&lexemes)?, reader.remarks))
}

/// The same for a formula in which every name stands for itself.
pub fn arithmetic(text: &str) -> Result<Vec<Lexeme>> {
    let vocabulary = Vocabulary { variable: Some(""), is_function: &|_| false, prefers_sympy: true };
    let mut reader = Reader::new(text, 0, &vocabulary);
    let lexemes = reader.scan()?;
    require_balance(&lexemes)?;
    reader.spell_out(&lexemes)
}

fn require_balance(lexemes: &[Lexeme]) -> Result<()> {
    let mut brackets = Brackets::default();
    lexemes.iter().try_for_each(|lexeme| brackets.track(lexeme))?;
    brackets.finish()
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, file: usize, vocabulary: &'a Vocabulary<'a>) -> Self {
        let variable = vocabulary.variable.unwrap_or(DEFAULT_VARIABLE).into();
        let is_chosen = vocabulary.variable.is_some();
        let remarks = Remarks { variable, is_chosen, style: Style::Plain, notes: Vec::new() };
        Reader { text, file, vocabulary, remarks, has_star: text.contains('*'), open_bars: 0 }
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start, end }
    }

    fn spelling(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.remarks.notes.contains(&note) {
            self.remarks.notes.push(note);
        }
    }

    fn seems_handwritten(&mut self) {
        if self.remarks.style == Style::Plain {
            self.remarks.style = Style::Hand;
        }
    }

    fn is_variable(&self, lexeme: &Lexeme) -> bool {
        lexeme.is_name(&self.remarks.variable)
    }

    fn is_function(&self, lexeme: &Lexeme) -> bool {
        lexeme.name().is_some_and(self.vocabulary.is_function) && !self.is_variable(lexeme)
    }
}

impl Lexeme {
    fn named(name: &str, span: Span) -> Self {
        Lexeme { token: Token::Name(name.into()), span }
    }

    fn name(&self) -> Option<&str> {
        if let Token::Name(name) = &self.token { Some(name) } else { None }
    }

    fn number(&self) -> Option<&str> {
        if let Token::Number(digits) = &self.token { Some(digits) } else { None }
    }

    fn is_name(&self, name: &str) -> bool {
        self.name() == Some(name)
    }

    fn opens(&self) -> bool {
        matches!(self.token, Token::OpenRound | Token::OpenSquare | Token::OpenCurly)
    }

    fn closes(&self) -> bool {
        matches!(self.token, Token::CloseRound | Token::CloseSquare | Token::CloseCurly)
    }

    fn starts_value(&self) -> bool {
        self.opens() || matches!(self.token, Token::Name(_) | Token::Number(_))
    }

    fn touches(&self, next: &Lexeme) -> bool {
        self.span.end >= next.span.start
    }
}

/// Of the run of such characters that the text starts with.
fn length_of(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(test).len()
}

fn starts_with(lexemes: &[Lexeme], token: &Token) -> bool {
    lexemes.first().is_some_and(|first| first.token == *token)
}

/// Splits off one token, or one bracket with all that it holds.
fn split_group(lexemes: &[Lexeme]) -> (&[Lexeme], &[Lexeme]) {
    let mut depth = 0;
    let closed = lexemes.iter().position(|lexeme| {
        depth += i32::from(lexeme.opens()) - i32::from(lexeme.closes());
        depth <= 0
    });
    lexemes.split_at(closed.map_or(lexemes.len(), |last| last + 1))
}

/// The tokens and the whole brackets at the outermost level.
fn groups(mut lexemes: &[Lexeme]) -> impl Iterator<Item = &[Lexeme]> {
    std::iter::from_fn(move || {
        let group;
        (group, lexemes) = split_group(lexemes);
        (!group.is_empty()).then_some(group)
    })
}

/// What a bracket holds. A single token holds nothing.
fn inside(group: &[Lexeme]) -> &[Lexeme] {
    if let [_, inner @ .., _] = group { inner } else { &[] }
}

fn is_sum(lexemes: &[Lexeme]) -> bool {
    groups(lexemes).zip(groups(lexemes).skip(1)).any(|(before, next)| {
        before[before.len() - 1].token.ends_value() && matches!(next[0].token, Token::Plus | Token::Minus)
    })
}

fn definite(span: Span) -> SyntaxError {
    SyntaxError::new("these may be the limits of a definite integral, and they cannot be read", span)
        .hint("give them as `--from 0 --to 1`, or write `∫_0^1 … dx` or `… from 0 to 1`")
}
