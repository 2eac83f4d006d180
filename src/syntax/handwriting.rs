//! Spells out what people leave implicit in an integrand: `2x`, `Sin[x]`, `sin x`, `sin²(x)`, `… dx`.

use super::SyntaxError;
use super::layout::Brackets;
use super::lexer::{Lexeme, Token};
use crate::span::Span;

/// What the reader must know about names.
pub struct Vocabulary<'a> {
    pub variable: &'a str,
    pub is_function: &'a dyn Fn(&str) -> bool,
}

struct Speller<'a> {
    vocabulary: &'a Vocabulary<'a>,
    spelt: Vec<Lexeme>,
    notes: Vec<String>,
}

pub fn spell_out(
    mut lexemes: Vec<Lexeme>,
    vocabulary: &Vocabulary<'_>,
) -> Result<(Vec<Lexeme>, Vec<String>), SyntaxError> {
    lexemes.retain(|lexeme| !matches!(lexeme.token, Token::Newline | Token::Integral));
    let differential = Token::Name(format!("d{}", vocabulary.variable).into());
    if matches!(lexemes.as_slice(), [.., before, last] if last.token == differential && before.token.ends_value())
    {
        lexemes.pop();
    }
    let mut brackets = Brackets::default();
    for lexeme in &mut lexemes {
        brackets.track(lexeme)?;
        match lexeme.token {
            Token::OpenSquare | Token::OpenCurly => lexeme.token = Token::OpenRound,
            Token::CloseSquare | Token::CloseCurly => lexeme.token = Token::CloseRound,
            _ => {}
        }
    }
    brackets.finish()?;
    let mut speller = Speller { vocabulary, spelt: Vec::new(), notes: Vec::new() };
    speller.sequence(&lexemes)?;
    speller.notes.dedup();
    Ok((speller.spelt, speller.notes))
}

/// Splits off one token, or one bracket with all that it holds.
fn split_group(lexemes: &[Lexeme]) -> (&[Lexeme], &[Lexeme]) {
    let mut depth = 0;
    let closed = lexemes.iter().position(|lexeme| {
        depth += i32::from(lexeme.token == Token::OpenRound) - i32::from(lexeme.token == Token::CloseRound);
        depth <= 0
    });
    lexemes.split_at(closed.map_or(lexemes.len(), |last| last + 1))
}

fn starts_with(lexemes: &[Lexeme], token: &Token) -> bool {
    lexemes.first().is_some_and(|first| first.token == *token)
}

impl Speller<'_> {
    fn put(&mut self, token: Token, span: Span) {
        self.spelt.push(Lexeme { token, span });
    }

    fn is_function(&self, token: &Token) -> bool {
        matches!(token, Token::Name(name) if **name != *self.vocabulary.variable && (self.vocabulary.is_function)(name))
    }

    fn sequence(&mut self, mut rest: &[Lexeme]) -> Result<(), SyntaxError> {
        while let [next, after @ ..] = rest {
            self.join(next)?;
            self.spelt.push(next.clone());
            rest = if self.is_function(&next.token) && !starts_with(after, &Token::OpenRound) {
                self.bare_call(next, after)?
            } else {
                after
            };
        }
        Ok(())
    }

    /// Puts a `*` between two factors that stand side by side.
    fn join(&mut self, next: &Lexeme) -> Result<(), SyntaxError> {
        let Some(previous) = self.spelt.last().filter(|previous| previous.token.ends_value()) else {
            return Ok(());
        };
        let (both, touching) = (previous.span.to(next.span), previous.span.end == next.span.start);
        let before = |distance: usize| self.spelt.iter().rev().nth(distance).map(|lexeme| &lexeme.token);
        let variable = Token::Name(self.vocabulary.variable.into());
        let ambiguous = |message: &str, hint: &str| Err(SyntaxError::new(message, both).hint(hint));
        match (&previous.token, &next.token) {
            (Token::Name(name), Token::OpenRound)
                if previous.token != variable && !matches!(&**name, "pi" | "π") =>
            {
                return Ok(());
            }
            (Token::Number(_), Token::Number(_)) => {
                return ambiguous(
                    "two numbers stand side by side",
                    "join them, or put an operator between them",
                );
            }
            (Token::Number(_), Token::Name(name)) if touching && is_exponent_marker(name) => {
                return ambiguous("this may be a power of ten, or a product", "write `2*10^3`, or `2*e3`");
            }
            (_, Token::Name(_) | Token::Number(_) | Token::OpenRound) => {}
            _ => return Ok(()),
        }
        let signed_exponent = before(1) == Some(&Token::Minus) && before(2) == Some(&Token::Caret);
        let in_exponent =
            signed_exponent || (before(1) == Some(&Token::Caret) && before(2) != Some(&variable));
        let is_short_divisor = before(1) == Some(&Token::Slash);
        if touching && is_short_divisor {
            return ambiguous("it is unclear how far the divisor goes", "write `1/(2x)` or `(1/2)x`");
        }
        if touching && in_exponent && !self.is_function(&next.token) {
            return ambiguous("it is unclear how far the exponent goes", "write `e^(2x)` or `e^2*x`");
        }
        if is_short_divisor {
            self.notes.push("read `a/b c` as `(a/b)*c`".into());
        }
        self.put(Token::Star, next.span);
        Ok(())
    }

    /// Handles `sin x`, `sin 2x` and `sin^2(x)` after the function's name, and returns what follows them.
    fn bare_call<'l>(
        &mut self,
        function: &Lexeme,
        mut rest: &'l [Lexeme],
    ) -> Result<&'l [Lexeme], SyntaxError> {
        let Token::Name(name) = &function.token else { return Ok(rest) };
        let mut power: &[Lexeme] = &[];
        if starts_with(rest, &Token::Caret) {
            (power, rest) = rest.split_at(1 + split_group(&rest[1..]).0.len());
            if power.iter().any(|lexeme| lexeme.token == Token::Minus) {
                let error = SyntaxError::new(
                    format!("`{name}^-1` may be the inverse function, or one over `{name}`"),
                    function.span,
                );
                return Err(error.hint(format!("name the inverse function, or write `1/{name}(…)`")));
            }
            self.notes.push(format!("read `{name}^n(…)` as `{name}(…)^n`"));
        }
        let argument;
        if starts_with(rest, &Token::OpenRound) {
            (argument, rest) = split_group(rest);
        } else {
            let is_plain = |lexeme: &&Lexeme| {
                matches!(lexeme.token, Token::Name(_) | Token::Number(_)) && !self.is_function(&lexeme.token)
            };
            (argument, rest) = rest.split_at(rest.iter().take_while(is_plain).count());
            let is_open_ended =
                [Token::Caret, Token::OpenRound, Token::Slash].iter().any(|token| starts_with(rest, token));
            if argument.is_empty() || is_open_ended {
                let error =
                    SyntaxError::new(format!("it is unclear what `{name}` applies to"), function.span);
                return Err(error.hint(format!("put its argument in brackets: `{name}(…)`")));
            }
            self.notes.push(format!(
                "read `{name}` as applying to the factors up to the next function or operator"
            ));
        }
        self.put(Token::OpenRound, function.span);
        crate::budget::with_stack(|| self.sequence(argument))?;
        self.put(Token::CloseRound, argument[argument.len() - 1].span);
        self.spelt.extend_from_slice(power);
        Ok(rest)
    }
}

/// The `e3` of `2e3`.
fn is_exponent_marker(name: &str) -> bool {
    name.strip_prefix(['e', 'E'])
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}
