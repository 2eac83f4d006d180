//! What stands around an integrand, and says which variable is meant: a call, or a sign and a differential.

use std::ops::Range;

use super::words::is_letter;
use super::{Reader, Result, Style, definite, groups, inside, is_sum, split_group, starts_with};
use crate::notation::greek_letters;
use crate::span::Span;
use crate::syntax::SyntaxError;
use crate::syntax::lexer::{Lexeme, Token};

pub(super) const CALLS: [&str; 7] =
    ["antiderivative", "integrate", "Integrate", "int", "Int", "Integral", "integral"];

/// Tokens that could be a differential.
struct Differential {
    place: Range<usize>,
    variable: String,
    span: Span,
}

fn arguments(lexemes: &[Lexeme]) -> Vec<&[Lexeme]> {
    let (mut arguments, mut start, mut at) = (Vec::new(), 0, 0);
    for group in groups(lexemes) {
        at += group.len();
        if group[0].token == Token::Comma {
            arguments.push(&lexemes[start..at - 1]);
            start = at;
        }
    }
    arguments.push(&lexemes[start..]);
    arguments
}

fn span_of(lexemes: &[Lexeme]) -> Option<Span> {
    Some(lexemes.first()?.span.to(lexemes.last()?.span))
}

impl Reader<'_> {
    /// The integrand alone.
    pub(super) fn unframe(&mut self, lexemes: Vec<Lexeme>) -> Result<Vec<Lexeme>> {
        refuse_limits_in_words(&lexemes)?;
        self.match_greek_variable(&lexemes);
        // Wikipedia puts a whole formula in braces.
        let is_wrapped = starts_with(&lexemes, &Token::OpenCurly)
            && split_group(&lexemes).1.is_empty()
            && lexemes[1].token == Token::Integral;
        let lexemes = if is_wrapped { inside(&lexemes) } else { &lexemes };
        let is_call_name = |lexeme: &Lexeme| {
            lexeme.name().is_some_and(|name| CALLS.contains(&name))
                && !self.is_function(lexeme)
                && !self.is_variable(lexeme)
        };
        let (body, has_sign) = match lexemes {
            [name, rest @ ..] if is_call_name(name) && rest.first().is_some_and(Lexeme::starts_value) => {
                let (call, after) = split_group(rest);
                match arguments(inside(call)).len() {
                    2.. if after.is_empty() => {
                        if name.name().is_some_and(|name| name.len() == 3)
                            && call[0].token == Token::OpenRound
                        {
                            self.remarks.style = Style::Maple;
                        }
                        (inside(call), false)
                    }
                    2.. => return Err(outside(after[0].span)),
                    _ if call.len() > 1 && after.is_empty() => (inside(call), true),
                    _ => (&rest[usize::from(rest[0].is_name("of"))..], true),
                }
            }
            [name, next, ..]
                if name.name().is_some_and(|name| name.starts_with("int_")) && next.token == Token::Caret =>
            {
                return Err(definite(name.span));
            }
            [sign, rest @ ..] if sign.token == Token::Integral => (rest, true),
            all => (all, false),
        };
        if let Some(sign) = body.iter().find(|lexeme| lexeme.token == Token::Integral) {
            return Err(outside(sign.span));
        }
        match arguments(body)[..] {
            [integrand] => {
                if let Some(equals) = integrand.iter().find(|it| it.token == Token::Assign) {
                    return Err(SyntaxError::new("an integrand is no equation", equals.span)
                        .hint("give only the side to integrate"));
                }
                let integrand = self.without_differential(integrand.to_vec(), has_sign)?;
                if has_sign {
                    self.refuse_flattened_limits(&integrand)?;
                }
                Ok(integrand)
            }
            [integrand, ref rest @ ..] => {
                self.read_variable(rest, body[integrand.len()].span).map(|()| integrand.to_vec())
            }
            [] => Ok(Vec::new()),
        }
    }

    /// `theta` names the variable `θ`, if the text has only the letter.
    fn match_greek_variable(&mut self, lexemes: &[Lexeme]) {
        let letter = greek_letters()
            .find(|(_, name)| **name == *self.remarks.variable)
            .map(|(letter, _)| letter.to_string());
        let holds = |name: &str| lexemes.iter().any(|it| it.is_name(name));
        if let Some(letter) = letter.filter(|letter| holds(letter) && !holds(&self.remarks.variable)) {
            self.remarks.variable = letter.into();
        }
    }

    /// The arguments after the integrand.
    fn read_variable(&mut self, rest: &[&[Lexeme]], comma: Span) -> Result<()> {
        let (first, span) = (rest[0], span_of(rest[0]).unwrap_or(comma));
        let has_limits = |part: &[Lexeme]| {
            part.iter().any(|it| it.token == Token::Range)
                || (part.len() > 1 && arguments(inside(part)).len() > 1)
        };
        match (first, rest.len()) {
            ([only], 1) if let Some(name) = only.name() => self.choose_variable(name, span),
            _ if has_limits(first) => Err(definite(span)),
            ([only], 2) if only.number().is_some() => Err(definite(span)),
            (_, 3..) if rest[1..3].iter().flat_map(|it| it.iter()).all(|it| it.token != Token::Assign) => {
                Err(definite(span))
            }
            ([only], 2..) if only.name().is_some() => Err(SyntaxError::new(
                "rns takes one variable, and no options",
                span_of(rest[1]).unwrap_or(span),
            )),
            _ => Err(SyntaxError::new("after this comma comes the name of the variable", comma)
                .hint("a decimal number has a point, and no comma")),
        }
    }

    fn choose_variable(&mut self, name: &str, span: Span) -> Result<()> {
        let chosen = std::mem::replace(&mut self.remarks.variable, name.into());
        if std::mem::replace(&mut self.remarks.is_chosen, true) && *chosen != *name {
            return Err(SyntaxError::new(
                format!("the variable is `{name}` here, but `{chosen}` was chosen"),
                span,
            ));
        }
        Ok(())
    }

    /// Copied from a page, ∫₀¹ becomes `∫01` or `∫0^1`, and ∫ₐᵇ becomes `∫a^b` or `∫ b a`.
    fn refuse_flattened_limits(&mut self, integrand: &[Lexeme]) -> Result<()> {
        let integrand = &integrand[usize::from(starts_with(integrand, &Token::Minus))..];
        let [first, next, rest @ ..] = integrand else { return Ok(()) };
        let is_limit = match first.number().filter(|digits| !digits.contains('.')) {
            Some("0" | "1") if next.token == Token::Caret => true,
            Some(digits) => digits.starts_with('0') && next.starts_value(),
            None => arguments(inside(split_group(integrand).0)).len() == 2,
        };
        if is_limit {
            return Err(definite(first.span));
        }
        let could_be_limit = |it: &Lexeme| {
            it.name().or(it.number()).is_some() && !self.is_variable(it) && !self.is_function(it)
        };
        let second = match rest {
            [upper, after, ..] if next.token == Token::Caret && after.starts_value() => upper,
            [after, ..] if after.starts_value() && !first.touches(next) && !next.touches(after) => next,
            _ => return Ok(()),
        };
        if could_be_limit(first) && could_be_limit(second) {
            self.note(format!(
                "read `{}` as a factor, and not as limits",
                self.spelling(first.span.to(second.span))
            ));
        }
        Ok(())
    }

    fn differential_at(&self, lexemes: &[Lexeme], at: usize, has_sign: bool) -> Option<Differential> {
        let first = &lexemes[at];
        let (variable, length) = match first.name()?.strip_prefix('d')? {
            // Without a sign, `c + d x` is a product from Mathematica.
            "" if has_sign || self.remarks.style == Style::Latex => (lexemes.get(at + 1)?.name()?, 2),
            variable => (variable, 1),
        };
        let is_fit = (is_letter(variable) || variable == &*self.remarks.variable) && !variable.is_empty();
        (is_fit && !self.is_function(first) && !self.is_variable(first)).then(|| Differential {
            place: at..at + length,
            variable: variable.to_owned(),
            span: first.span.to(lexemes[at + length - 1].span),
        })
    }

    /// One that ends the text, after a value.
    fn last_differential(&self, lexemes: &[Lexeme], has_sign: bool) -> Option<Differential> {
        (lexemes.len().saturating_sub(2)..lexemes.len()).find_map(|at| {
            let found =
                self.differential_at(lexemes, at, has_sign).filter(|it| it.place.end == lexemes.len())?;
            let stands_alone = match lexemes[..at].last() {
                None => has_sign,
                Some(before) if before.token == Token::Star => has_sign,
                Some(before) => before.token.ends_value() && !self.is_function(before),
            };
            stands_alone.then_some(found)
        })
    }

    /// Parts `xdx` into `x` and `dx`.
    fn detach_differential(&self, lexemes: &mut Vec<Lexeme>, has_sign: bool) {
        let Some((last, name)) =
            lexemes.last().and_then(|last| Some((last.clone(), last.name()?.to_owned())))
        else {
            return;
        };
        if let Some((stem, variable)) = name.rsplit_once('d')
            && is_letter(variable)
            && !stem.is_empty()
            && !is_letter(&name)
            && (has_sign || stem.ends_with(variable))
        {
            lexemes.pop();
            lexemes.extend(self.parted(&last, &[stem, &name[stem.len()..]]));
        }
    }

    fn without_differential(&mut self, mut lexemes: Vec<Lexeme>, has_sign: bool) -> Result<Vec<Lexeme>> {
        if has_sign {
            self.seems_handwritten();
        }
        self.detach_differential(&mut lexemes, has_sign);
        // No system prints a product in which the variable comes twice.
        if let [start @ .., d, last] = &lexemes[..]
            && d.is_name("d")
            && self.is_variable(last)
            && !is_sum(start)
            && start.iter().any(|it| self.is_variable(it))
            && start.last().is_some_and(|it| it.token.ends_value())
        {
            let joined = Lexeme::named(&format!("d{}", self.remarks.variable), d.span.to(last.span));
            lexemes.splice(start.len().., [joined]);
        }
        let all = (0..lexemes.len()).filter_map(|at| self.differential_at(&lexemes, at, has_sign));
        let mut candidates: Vec<Differential> = all.filter(|it| self.is_plausible(it, &lexemes)).collect();
        if let Some(found) = candidates.iter().find(|it| is_of_derivative(&lexemes, &it.place)) {
            return Err(SyntaxError::new("an integrand cannot hold a derivative", found.span));
        }
        let found = match self.last_differential(&lexemes, has_sign) {
            Some(last) => {
                lexemes.truncate(last.place.start);
                lexemes.pop_if(|last| last.token == Token::Star);
                if let Some(second) =
                    self.last_differential(&lexemes, false).filter(|it| it.variable != last.variable)
                {
                    return Err(SyntaxError::new(
                        "rns integrates in one variable at a time",
                        second.span.to(last.span),
                    ));
                }
                lexemes.extend(
                    lexemes.is_empty().then(|| Lexeme { token: Token::Number("1".into()), span: last.span }),
                );
                last
            }
            None if candidates.len() == 1 && self.is_factor(&lexemes, &candidates[0].place, has_sign) => {
                let found = candidates.swap_remove(0);
                let follows_value =
                    lexemes[..found.place.start].last().is_some_and(|it| it.token.ends_value());
                let precedes_value = lexemes.get(found.place.end).is_some_and(Lexeme::starts_value);
                let one = [
                    follows_value.then_some(Token::Star),
                    Some(Token::Number("1".into())),
                    precedes_value.then_some(Token::Star),
                ];
                lexemes.splice(
                    found.place.clone(),
                    one.into_iter().flatten().map(|token| Lexeme { token, span: found.span }),
                );
                found
            }
            None if let Some(found) = candidates.first().filter(|_| has_sign) => {
                return Err(SyntaxError::new("it is unclear where the integrand ends", found.span)
                    .hint(format!("put `d{}` last, and nothing after it", found.variable)));
            }
            None if let Some(d) = lexemes.iter().find(|it| has_sign && self.begins_differential(it)) => {
                return Err(SyntaxError::new("a differential must be `d` and the variable", d.span)
                    .hint("end the integrand with `dx`, or the like"));
            }
            None => {
                if let [.., before, d, last] = &lexemes[..]
                    && before.token.ends_value()
                    && d.is_name("d")
                    && self.is_variable(last)
                {
                    self.note(format!(
                        "read `{}` as a product; a differential has no gap",
                        self.spelling(d.span.to(last.span))
                    ));
                }
                return Ok(lexemes);
            }
        };
        if !has_sign {
            self.note(format!("read `{}` as the differential", self.spelling(found.span)));
        }
        self.choose_variable(&found.variable, found.span).map(|()| lexemes)
    }

    /// The `d` of `d ln x`, or the `dsin` of `dsin x`.
    fn begins_differential(&self, lexeme: &Lexeme) -> bool {
        let rest =
            lexeme.name().and_then(|name| name.strip_prefix('d')).filter(|_| !self.is_function(lexeme));
        rest.is_some_and(|rest| matches!(rest, "" | "e") || (self.vocabulary.is_function)(rest))
    }

    /// Whether it is that of the variable, or of a letter that occurs where the variable does not.
    fn is_plausible(&self, found: &Differential, lexemes: &[Lexeme]) -> bool {
        let others = || lexemes[..found.place.start].iter().chain(&lexemes[found.place.end..]);
        *found.variable == *self.remarks.variable
            || (others().any(|it| it.is_name(&found.variable)) && !others().any(|it| self.is_variable(it)))
    }

    /// Whether the tokens at the place multiply all the rest. Without a sign, `dx*x` has a parameter.
    fn is_factor(&self, lexemes: &[Lexeme], place: &Range<usize>, has_sign: bool) -> bool {
        let (mut level, mut at) = (lexemes, place.start);
        if !has_sign && starts_with(&lexemes[place.end..], &Token::Star) {
            return false;
        }
        loop {
            let mut start = 0;
            let holds_it = |group: &&[Lexeme]| {
                start += group.len();
                start > at
            };
            let Some(group) = groups(level).find(holds_it) else { return false };
            let (before, after) = (&level[..start - group.len()], &level[start..]);
            let is_bound = before
                .last()
                .is_some_and(|it| matches!(it.token, Token::Slash | Token::Caret) || self.is_function(it));
            let after = if group.len() == 1 { &after[place.len() - 1..] } else { after };
            if is_sum(level) || is_bound || starts_with(after, &Token::Caret) {
                return false;
            }
            if group.len() == 1 {
                return true;
            }
            (level, at) = (inside(group), at - before.len() - 1);
        }
    }
}

/// Whether the place is the `dx` of `d/dx` or `dy/dx`, with or without brackets.
fn is_of_derivative(lexemes: &[Lexeme], place: &Range<usize>) -> bool {
    let mut before = lexemes[..place.start].iter().rev().filter(|it| !it.opens() && !it.closes());
    let is_d = |it: &Lexeme| {
        it.name()
            .and_then(|name| name.strip_prefix('d'))
            .is_some_and(|rest| rest.is_empty() || is_letter(rest))
    };
    let is_divisor = before.next().is_some_and(|it| it.token == Token::Slash);
    let goes_on = lexemes.get(place.end).is_some_and(|it| matches!(it.token, Token::Plus | Token::Minus));
    is_divisor && !goes_on && before.take(2).take_while(|it| it.name().is_some()).any(is_d)
}

fn refuse_limits_in_words(lexemes: &[Lexeme]) -> Result<()> {
    for (first, second) in [("from", "to"), ("between", "and")] {
        let mut rest = lexemes.iter().skip_while(|it| !it.is_name(first));
        if let Some(start) = rest.next()
            && let Some(end) = rest.find(|it| it.is_name(second))
        {
            return Err(definite(start.span.to(end.span)));
        }
    }
    Ok(())
}

fn outside(span: Span) -> SyntaxError {
    SyntaxError::new("rns reads one integral, with nothing outside it", span)
}
