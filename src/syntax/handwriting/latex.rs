//! LaTeX as tokens. Its invisible groups become curly brackets, which are never those of a call.

use super::scan::euler;
use super::{Reader, Result, Style, definite, length_of, words};
use crate::budget::{self, Limit};
use crate::notation::greek_letters;
use crate::span::Span;
use crate::syntax::SyntaxError;
use crate::syntax::lexer::{Lexeme, Token, canonical_name, is_name};

/// Commands that change only the look.
#[rustfmt::skip]
const LAYOUT: [&str; 27] = [
    ",", ";", ":", "!", " ", "(", ")", "[", "]", "quad", "qquad", "displaystyle", "textstyle", "left", "right",
    "big", "Big", "bigg", "Bigg", "bigl", "bigr", "Bigl", "Bigr", "biggl", "biggr", "rm", "nolimits",
];

pub fn is_latex(text: &str) -> bool {
    // Mathematica writes `\[Pi]`.
    let is_letter = |rest: &str| {
        let name = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')).map(|(name, _)| name);
        name.is_some_and(|name| name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic()))
    };
    text.trim_start().starts_with('$')
        || text.contains("_{")
        || text.split('\\').skip(1).any(|rest| !is_letter(rest))
}

struct Latex<'r, 'a> {
    reader: &'r mut Reader<'a>,
    at: usize,
    end: usize,
    depth: u64,
    lexemes: Vec<Lexeme>,
}

impl Reader<'_> {
    pub(super) fn scan_latex(&mut self) -> Result<Vec<Lexeme>> {
        self.remarks.style = Style::Latex;
        let end = self.text.len();
        let mut latex = Latex { reader: self, at: 0, end, depth: 0, lexemes: Vec::new() };
        latex.until(None)?;
        while latex
            .lexemes
            .pop_if(|last| matches!(last.token, Token::Dot | Token::Comma | Token::Separator))
            .is_some()
        {}
        Ok(latex.lexemes)
    }
}

impl<'a> Latex<'_, 'a> {
    /// Skips what is not seen.
    fn rest(&mut self) -> &'a str {
        let rest = self.reader.text[self.at..self.end]
            .trim_start_matches(|it: char| it.is_whitespace() || "$~".contains(it));
        self.at = self.end - rest.len();
        rest
    }

    fn take(&mut self, length: usize) -> Span {
        self.at += length;
        self.reader.span(self.at - length, self.at)
    }

    fn put(&mut self, tokens: impl IntoIterator<Item = Token>, span: Span) {
        self.lexemes.extend(tokens.into_iter().map(|token| Lexeme { token, span }));
    }

    /// Reads up to the bracket that closes the one at the span, or else to the end.
    fn until(&mut self, close: Option<(char, Span)>) -> Result<()> {
        let (first, mut over) = (self.lexemes.len(), None);
        loop {
            match (self.rest(), close) {
                ("", Some((_, open))) => return Err(SyntaxError::new("this bracket is never closed", open)),
                ("", None) => break,
                (rest, Some((close, _))) if rest.starts_with(close) => break,
                (rest, _) if command(rest) == Some("over") && over.is_none() => {
                    let span = *over.insert(self.take(r"\over".len()));
                    self.lexemes.insert(first, Lexeme { token: Token::OpenCurly, span });
                    self.put([Token::CloseCurly, Token::Slash, Token::OpenCurly], span);
                }
                _ => self.piece(false)?,
            }
        }
        over.into_iter().for_each(|span| self.put([Token::CloseCurly], span));
        Ok(())
    }

    fn group(&mut self, close: char) -> Result<()> {
        let (open, first) = (self.take(1), self.lexemes.len());
        self.put([Token::OpenCurly], open);
        self.until(Some((close, open)))?;
        let close = self.take(1);
        match &self.lexemes[first + 1..] {
            [] => self.lexemes.truncate(first),
            // Braces around the d of a differential, or around a function's name, only set the type.
            [only] if only.is_name("d") || self.reader.is_function(only) => drop(self.lexemes.remove(first)),
            _ => self.put([Token::CloseCurly], close),
        }
        Ok(())
    }

    /// The argument of a command is a group, a command, or one character.
    fn argument(&mut self, of: Span) -> Result<()> {
        if self.rest().is_empty() || self.rest().starts_with('}') {
            return Err(SyntaxError::new("this command lacks an argument", of));
        }
        self.put([Token::OpenCurly], of);
        self.piece(true)?;
        self.put([Token::CloseCurly], self.reader.span(self.at, self.at));
        Ok(())
    }

    /// The argument of a command as it is spelt.
    fn spelt_argument(&mut self) -> (&'a str, Span) {
        let rest = self.rest();
        let length = match (rest.strip_prefix('{').and_then(|inner| inner.find('}')), command(rest)) {
            (Some(length), _) => length + 2,
            (_, Some(name)) => name.len() + 1,
            _ if rest.starts_with(|it: char| it.is_ascii_digit()) => {
                length_of(rest, |it| it.is_ascii_digit())
            }
            _ => rest.chars().next().map_or(0, char::len_utf8),
        };
        (rest[..length].trim_matches(['{', '}', ' ']), self.take(length))
    }

    fn piece(&mut self, is_argument: bool) -> Result<()> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return Ok(()) };
        self.depth += 1;
        if self.depth > budget::limit(Limit::Nesting) {
            return Err(SyntaxError::too_deep(self.take(first.len_utf8())));
        }
        let length = |test: fn(char) -> bool| if is_argument { 1 } else { length_of(rest, test) };
        match first {
            '{' => budget::with_stack(|| self.group('}'))?,
            '_' => self.subscript()?,
            '\'' => self.extend_name("'", 1)?,
            '\\' => {
                let name = command(rest).unwrap_or_default();
                let span = self.take(name.len() + 1);
                budget::with_stack(|| self.command(name, span))?;
            }
            _ if first.is_ascii_alphabetic() => {
                let span = self.take(length(|it| it.is_ascii_alphabetic()));
                self.lexemes.extend(words::letters(self.reader, span)?);
            }
            _ if first.is_ascii_digit() => {
                let end = self.at + length(|it| it.is_ascii_digit() || it == '.');
                self.at = self.reader.scan_one(self.at, end, &mut self.lexemes)?;
            }
            _ => {
                let end = if first.is_alphabetic() { self.at + first.len_utf8() } else { self.end };
                self.at = self.reader.scan_one(self.at, end, &mut self.lexemes)?;
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn subscript(&mut self) -> Result<()> {
        self.take(1);
        let (index, span) = self.spelt_argument();
        let index = index.strip_prefix('\\').and_then(greek).map_or(index.to_owned(), String::from);
        if index.is_empty() || !index.chars().all(char::is_alphanumeric) {
            return Err(SyntaxError::new("a subscript must be a name or a number", span));
        }
        self.extend_name(&format!("_{index}"), 0)
    }

    /// Adds to the last name, as far as the text has been read and `length` more.
    fn extend_name(&mut self, suffix: &str, length: usize) -> Result<()> {
        let span = self.take(length);
        let last = self.lexemes.pop_if(|last| last.name().is_some());
        let last =
            last.ok_or_else(|| SyntaxError::new("only a name can have a subscript or a prime", span))?;
        let name = canonical_name(&format!("{}{suffix}", last.name().unwrap_or_default()));
        self.put([Token::Name(name)], last.span.to(span));
        Ok(())
    }

    fn command(&mut self, name: &str, span: Span) -> Result<()> {
        use Token::*;
        let tokens = match name {
            _ if LAYOUT.contains(&name) => Vec::new(),
            "int" if self.rest().starts_with(['_', '^']) => return Err(definite(span)),
            "limits" if self.rest().starts_with(['_', '^']) => return Err(definite(span)),
            "limits" => Vec::new(),
            "int" => vec![Integral],
            "cdot" | "times" | "ast" => vec![Star],
            "div" => vec![Slash],
            "{" | "lbrack" => vec![OpenRound],
            "}" | "rbrack" => vec![CloseRound],
            "vert" | "lvert" | "rvert" => self.reader.bar(&self.lexemes),
            "infty" => vec![Name("infinity".into())],
            "dd" | "differentialD" => vec![Name("d".into())],
            "frac" | "dfrac" | "tfrac" | "cfrac" => return self.fraction(span),
            "sqrt" => return self.root(span),
            "mathrm" | "operatorname" | "text" | "textrm" | "mathit" | "mathop" => return self.upright(),
            _ if let Some(letter) = greek(name) => vec![Name(letter.to_string().into())],
            _ if (self.reader.vocabulary.is_function)(name) => vec![Name(name.into())],
            _ => return Err(SyntaxError::new(format!("the LaTeX command `\\{name}` is not known"), span)),
        };
        self.put(tokens, span);
        Ok(())
    }

    fn upright(&mut self) -> Result<()> {
        match self.spelt_argument() {
            ("e", span) => self.put(euler(), span),
            ("i", span) => self.put([Token::Name("I".into())], span),
            ("", _) => {}
            (name, span) if is_name(name) => self.put([Token::Name(canonical_name(name))], span),
            (_, span) => return Err(SyntaxError::new("this is text, and no part of a formula", span)),
        }
        Ok(())
    }

    fn fraction(&mut self, span: Span) -> Result<()> {
        self.put([Token::OpenCurly], span);
        self.argument(span)?;
        self.put([Token::Slash], span);
        self.argument(span)?;
        self.put([Token::CloseCurly], self.reader.span(self.at, self.at));
        Ok(())
    }

    fn root(&mut self, span: Span) -> Result<()> {
        use Token::*;
        self.put([OpenCurly], span);
        if self.rest().starts_with('[') {
            let first = self.lexemes.len();
            self.group(']')?;
            let index = self.lexemes.split_off(first);
            self.argument(span)?;
            self.put([Caret, OpenCurly, Number("1".into()), Slash], span);
            self.lexemes.extend(index);
            self.put([CloseCurly], span);
        } else {
            self.put([Name("sqrt".into())], span);
            self.argument(span)?;
        }
        self.put([CloseCurly], self.reader.span(self.at, self.at));
        Ok(())
    }
}

/// The name of the command with which the text begins: letters, or one other character.
fn command(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?;
    let other = rest.chars().next().map_or(0, char::len_utf8);
    Some(&rest[..length_of(rest, |it| it.is_ascii_alphabetic()).max(other)])
}

fn greek(command: &str) -> Option<char> {
    let plain = command.strip_prefix("var").unwrap_or(command);
    greek_letters().find(|(_, name)| *name == plain).map(|(letter, _)| letter)
}
