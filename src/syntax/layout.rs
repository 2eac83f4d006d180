//! Decides which line ends separate statements, and which names are keywords, so that the grammar
//! need not.

use super::SyntaxError;
use super::lexer::{KEYWORDS, Lexeme, RESERVED_WORDS, Token, highlights};
use crate::budget::{self, Limit};

impl Token {
    /// Whether an expression can end with this token.
    pub(super) fn ends_value(&self) -> bool {
        use Token::*;
        matches!(
            self,
            Name(_) | Number(_) | Text(_) | CloseRound | CloseSquare | CloseCurly | Bang | DoubleBang
        )
    }

    /// Whether no statement starts with this token, so that it must continue the line before.
    fn continues_line(&self) -> bool {
        use Token::*;
        matches!(self, Then | Else | By | When | And | Or | Implies | OpenCurly | Order)
    }
}

/// The brackets that are open.
#[derive(Default)]
pub(super) struct Brackets(Vec<Lexeme>);

impl Brackets {
    pub fn track(&mut self, lexeme: &Lexeme) -> Result<(), SyntaxError> {
        use Token::*;
        match (&lexeme.token, self.0.last().map(|open| &open.token)) {
            (OpenRound | OpenSquare | OpenCurly, _)
                if self.0.len() as u64 >= budget::limit(Limit::Nesting) =>
            {
                return Err(SyntaxError::too_deep(lexeme.span));
            }
            (OpenRound | OpenSquare | OpenCurly, _) => self.0.push(lexeme.clone()),
            (CloseRound, Some(OpenRound))
            | (CloseSquare, Some(OpenSquare))
            | (CloseCurly, Some(OpenCurly)) => drop(self.0.pop()),
            (CloseRound | CloseSquare | CloseCurly, None) => {
                return Err(SyntaxError::new("this bracket closes nothing", lexeme.span));
            }
            (CloseRound | CloseSquare | CloseCurly, _) => {
                return Err(SyntaxError { unfinished: false, ..self.unclosed() });
            }
            _ => {}
        }
        Ok(())
    }

    fn unclosed(&self) -> SyntaxError {
        let span = self.0.last().map(|open| open.span).unwrap_or_default();
        SyntaxError { unfinished: true, ..SyntaxError::new("this bracket is never closed", span) }
    }

    pub fn finish(&self) -> Result<(), SyntaxError> {
        if self.0.is_empty() { Ok(()) } else { Err(self.unclosed()) }
    }

    fn innermost(&self) -> Option<&Token> {
        self.0.last().map(|open| &open.token)
    }
}

#[derive(Default)]
struct Layout {
    arranged: Vec<Lexeme>,
    brackets: Brackets,
    /// Between `system` and its `order`.
    awaits_order: bool,
    in_kernel_entry: bool,
}

impl Layout {
    fn previous(&self) -> Option<&Token> {
        self.arranged.last().map(|lexeme| &lexeme.token)
    }

    fn at_start(&self) -> bool {
        matches!(self.previous(), None | Some(Token::Separator | Token::OpenCurly))
    }

    /// The keyword that the token is in this place, or the token itself.
    fn resolve(&self, token: &Token, next: Option<&Token>) -> Token {
        use Token::*;
        let Name(name) = token else { return token.clone() };
        let Some(index) = KEYWORDS.iter().position(|(word, _)| *word == &**name) else {
            return token.clone();
        };
        let keyword = KEYWORDS[index].1.clone();
        let applies = match keyword {
            // The condition of a rule is its member `.when`.
            When => self.previous() != Some(&Dot),
            _ if index < RESERVED_WORDS => true,
            Order => self.awaits_order && self.previous().is_some_and(Token::ends_value),
            Induction => self.previous() == Some(&By),
            On => self.previous() == Some(&Induction),
            Const | Rule | Family | Kernel => {
                self.at_start() && self.brackets.innermost() == Some(&OpenCurly)
            }
            _ => self.at_start() && matches!(next, Some(Name(_) | Text(_))),
        };
        if applies { keyword } else { token.clone() }
    }

    fn push(&mut self, lexeme: &Lexeme, next: Option<&Token>) -> Result<(), SyntaxError> {
        use Token::*;
        let in_block = self.brackets.innermost() == Some(&OpenCurly);
        let next_is_index =
            || matches!(next, Some(Name(name)) if !KEYWORDS.iter().any(|(word, _)| *word == &**name));
        let token = match self.resolve(&lexeme.token, next) {
            Newline => {
                let may_end = (in_block || self.brackets.innermost().is_none())
                    && self.previous().is_some_and(Token::ends_value);
                if !may_end || next.is_some_and(|next| self.resolve(next, None).continues_line()) {
                    return Ok(());
                }
                Separator
            }
            Comma if in_block && !(self.in_kernel_entry && next_is_index()) => Separator,
            token => token,
        };
        match token {
            Separator if self.at_start() => return Ok(()),
            Separator | CloseCurly => self.in_kernel_entry = false,
            Kernel => self.in_kernel_entry = true,
            System | Order => self.awaits_order = token == System,
            _ => {}
        }
        self.brackets.track(lexeme)?;
        self.arranged.push(Lexeme { token, span: lexeme.span });
        Ok(())
    }
}

pub fn arrange(mut lexemes: Vec<Lexeme>) -> Result<Vec<Lexeme>, SyntaxError> {
    lexemes.dedup_by(|next, kept| next.token == Token::Newline && kept.token == Token::Newline);
    let mut layout = Layout::default();
    for (index, lexeme) in lexemes.iter().enumerate() {
        layout.push(lexeme, lexemes.get(index + 1).map(|next| &next.token))?;
    }
    layout.brackets.finish()?;
    // Without a last separator, `if a then b` at the end of the text reads as unfinished.
    layout.arranged.pop_if(|last| last.token == Token::Separator);
    Ok(layout.arranged)
}

/// Whether the text begins with a word or sign that continues the line before.
pub fn continues_line(text: &str) -> bool {
    let first = highlights(text).next();
    first.is_some_and(|(token, _)| Layout::default().resolve(&token, None).continues_line())
}
