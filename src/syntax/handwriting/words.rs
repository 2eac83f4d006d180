//! Which runs of letters are one name, which are several, and which are prose.

use super::{Reader, Result, Style, split_group, starts_with};
use crate::notation::greek_letters;
use crate::span::Span;
use crate::syntax::SyntaxError;
use crate::syntax::lexer::{Lexeme, Token};

/// A longer word is prose wherever it stands beside a factor.
const SHORT_WORDS: [&str; 12] = ["of", "to", "is", "in", "on", "at", "by", "or", "if", "as", "it", "an"];
/// With more letters that are neither the variable nor a function, a run is a word.
const MOST_PARAMETERS: usize = 2;
const LONGEST_RUN: usize = 24;

/// One letter, or the name of a Greek one.
pub fn is_letter(name: &str) -> bool {
    let mut letters = name.chars();
    (letters.next().is_some_and(char::is_alphabetic) && letters.next().is_none())
        || greek_letters().any(|(_, greek)| greek == name)
}

fn prose(word: &str, span: Span) -> SyntaxError {
    let hint = match word {
        "with" | "wrt" => "name the variable with `--var`, or by a differential".to_owned(),
        _ => format!("write it like `x^2*sin(x)`; a parameter called `{word}` needs a `*`"),
    };
    SyntaxError::new(format!("`{word}` is a word, and an integrand must be a formula"), span).hint(hint)
}

/// In LaTeX each letter is a factor, unless some spell a function.
pub fn letters(reader: &Reader<'_>, span: Span) -> Result<Vec<Lexeme>> {
    let word = reader.spelling(span);
    let pieces = reader.pieces(word).filter(|pieces| reader.parameters_among(pieces) <= MOST_PARAMETERS + 2);
    match pieces {
        _ if ["from", "to", "the", "and", "for", "of"].contains(&word) => Ok(vec![Lexeme::named(word, span)]),
        Some(pieces) => Ok(reader.parted(&Lexeme::named(word, span), &pieces)),
        None => Err(prose(word, span)),
    }
}

impl Reader<'_> {
    /// The pieces of a name, each at its own place if it is spelt as they are.
    pub(super) fn parted(&self, whole: &Lexeme, pieces: &[&str]) -> Vec<Lexeme> {
        let (is_literal, mut at) = (whole.name() == Some(self.spelling(whole.span)), whole.span.start);
        let lexeme = |piece: &&str| {
            at += piece.len();
            let span = if is_literal { self.span(at - piece.len(), at) } else { whole.span };
            let is_number = piece.starts_with(|it: char| it.is_ascii_digit());
            Lexeme {
                token: if is_number { Token::Number((*piece).into()) } else { Token::Name((*piece).into()) },
                span,
            }
        };
        pieces.iter().map(lexeme).collect()
    }

    fn is_function_name(&self, piece: &str) -> bool {
        piece.len() > 1 && (self.vocabulary.is_function)(piece)
    }

    /// A word as functions, letters, and numbers that follow a function. Each piece is as long as can be.
    fn pieces<'w>(&self, mut word: &'w str) -> Option<Vec<&'w str>> {
        let mut pieces: Vec<&str> = Vec::new();
        if word.len() > LONGEST_RUN {
            return None;
        }
        while !word.is_empty() {
            let follows_function = pieces.last().is_some_and(|last| self.is_function_name(last));
            let is_piece = |piece: &&str| {
                // Inside a run, `Si` and `xi` are likelier to be two letters.
                let is_whole = pieces.is_empty() && piece.len() == word.len();
                (self.is_function_name(piece)
                    && (is_whole || matches!(*piece, "ln" | "tg") || piece.len() > 2))
                    || (is_letter(piece) && (piece.chars().count() != 2 || *piece == "pi"))
                    || (follows_function && piece.bytes().all(|byte| byte.is_ascii_digit()))
            };
            let piece = (1..=word.len()).rev().filter_map(|length| word.get(..length)).find(is_piece)?;
            pieces.push(piece);
            word = &word[piece.len()..];
        }
        Some(pieces)
    }

    fn parameters_among(&self, pieces: &[&str]) -> usize {
        pieces.iter().filter(|piece| is_letter(piece) && ***piece != *self.remarks.variable).count()
    }

    /// A name that is no letter, no function and not the variable, with the pieces that it could be made of.
    fn run_of<'l>(&self, lexeme: &'l Lexeme) -> Option<(&'l str, Vec<&'l str>)> {
        let word = lexeme
            .name()
            .filter(|word| !is_letter(word) && !self.is_function(lexeme) && !self.is_variable(lexeme))?;
        Some((word, self.pieces(word)?))
    }

    /// The factors in the name that comes first, if it is unlikely to be one parameter.
    fn factors<'l>(&self, lexemes: &'l [Lexeme], has_lone_variable: bool) -> Option<Vec<&'l str>> {
        let ((word, pieces), variable) = (self.run_of(&lexemes[0])?, &*self.remarks.variable);
        let (last, after) = (pieces[pieces.len() - 1], &lexemes[1..]);
        let is_called = after.first().is_some_and(Lexeme::opens);
        let is_certain = pieces.iter().any(|piece| self.is_function_name(piece))
            || (last == "e" && starts_with(after, &Token::Caret));
        let is_likely = match self.remarks.style {
            Style::Hand => true,
            // Whoever writes a `*` would write `k*x`, and beside x, `xc` is likely a value of it.
            Style::Plain => {
                let is_like_a_value = word.starts_with(variable) && has_lone_variable;
                !(self.vocabulary.prefers_sympy || self.has_star || is_like_a_value)
            }
            Style::Latex | Style::Maple | Style::Mathematica => false,
        };
        let is_fit = self.parameters_among(&pieces) <= MOST_PARAMETERS
            && (!is_called
                || self.is_function_name(last)
                || (pieces.len() == 2 && pieces.contains(&variable)));
        let is_product = match pieces.contains(&variable) {
            true => is_certain || (is_likely && pieces.len() <= MOST_PARAMETERS + 1),
            false => self.remarks.style == Style::Hand && self.is_function_with_argument(&pieces),
        };
        (is_fit && is_product).then_some(pieces)
    }

    fn is_function_with_argument(&self, pieces: &[&str]) -> bool {
        matches!(pieces, [function, _] if self.is_function_name(function))
    }

    /// Copied from a page, sin² x becomes `sin2 x`. And `ln2` is seldom meant as a parameter.
    fn doubt_function(&mut self, lexemes: &[Lexeme]) -> Result<()> {
        let run = self.run_of(&lexemes[0]).filter(|(_, pieces)| self.is_function_with_argument(pieces));
        let Some((word, pieces)) = run else { return Ok(()) };
        let (function, rest) = (pieces[0], pieces[1]);
        match lexemes.get(1) {
            Some(next) if next.opens() && lexemes[0].touches(next) => {}
            Some(next) if next.starts_value() && rest.starts_with(|it: char| it.is_ascii_digit()) => {
                return Err(SyntaxError::new(
                    format!("this {rest} may be an exponent, a base or a factor"),
                    lexemes[0].span,
                )
                .hint(format!(
                    "write `{function}(…)^{rest}`, `{function}({rest}*…)` or `{function}({rest})*…`"
                )));
            }
            _ if self.remarks.style != Style::Hand && !word.contains(&*self.remarks.variable) => {
                self.note(format!("read `{word}` as a parameter, and not as `{function}({rest})`"));
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn separate_words(&mut self, lexemes: Vec<Lexeme>) -> Result<Vec<Lexeme>> {
        let (mut separated, mut at) = (Vec::with_capacity(lexemes.len()), 0);
        let has_lone_variable = lexemes.iter().any(|it| self.is_variable(it));
        while let Some(lexeme) = lexemes.get(at) {
            self.doubt_function(&lexemes[at..])?;
            if let Some((joined, length)) = self.subscripted(&lexemes[at..])? {
                separated.push(joined);
                at += length;
                continue;
            }
            match self.factors(&lexemes[at..], has_lone_variable) {
                Some(pieces) => {
                    self.note(format!("read `{}` as `{}`", self.spelling(lexeme.span), pieces.join(" ")));
                    separated.extend(self.parted(lexeme, &pieces));
                }
                None => separated.push(lexeme.clone()),
            }
            at += 1;
        }
        if separated.len() > lexemes.len() {
            self.seems_handwritten();
        }
        Ok(separated)
    }

    /// Maple's `log[2](x)` and Maxima's `li[2](x)`, with the subscript as a part of the name.
    fn subscripted(&self, lexemes: &[Lexeme]) -> Result<Option<(Lexeme, usize)>> {
        let [function, rest @ ..] = lexemes else { return Ok(None) };
        let name = function.name().filter(|name| name.starts_with(char::is_lowercase));
        let is_subscripted = starts_with(rest, &Token::OpenSquare) && self.is_function(function);
        let Some(name) = name.filter(|_| is_subscripted) else { return Ok(None) };
        let (subscript, after) = split_group(rest);
        let span = function.span.to(subscript[subscript.len() - 1].span);
        match subscript {
            _ if !starts_with(after, &Token::OpenRound)
                || subscript.iter().any(|it| self.is_variable(it)) =>
            {
                Ok(None)
            }
            [_, index, _] if let Some(index) = index.name().or(index.number()) => {
                Ok(Some((Lexeme::named(&format!("{name}_{index}"), span), 4)))
            }
            _ => Err(SyntaxError::new("a subscript must be a name or a number", span)),
        }
    }

    /// A word may be a parameter, but then an operator joins it to its neighbours.
    pub(super) fn refuse_prose(&mut self, lexemes: &[Lexeme]) -> Result<()> {
        for (at, lexeme) in lexemes.iter().enumerate() {
            let is_word = |name: &&str| name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
            let Some(word) = lexeme.name().filter(is_word).filter(|word| !is_letter(word)) else { continue };
            let next = lexemes.get(at + 1);
            let follows = lexemes[..at].last().is_some_and(|it| it.token.ends_value() && !it.touches(lexeme));
            let precedes = next.is_some_and(|it| it.starts_value() && !it.opens());
            let is_called = next.is_some_and(|it| it.opens() && lexeme.touches(it));
            if !(follows || precedes) || is_called || self.is_function(lexeme) || self.is_variable(lexeme) {
                continue;
            }
            match (word.len(), self.remarks.style) {
                _ if SHORT_WORDS.contains(&word) => return Err(prose(word, lexeme.span)),
                (2, _) | (_, Style::Mathematica) if !word.contains(&*self.remarks.variable) => {
                    self.note(format!("read `{word}` as one parameter"));
                }
                (2, _) | (_, Style::Mathematica) => {}
                _ => return Err(prose(word, lexeme.span)),
            }
        }
        Ok(())
    }
}
