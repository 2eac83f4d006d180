//! Spells out the products and calls that people leave implicit: `2x`, `Sin[x]`, `sin x`, `sin²(x)`.

use super::{Reader, Result, Style, groups, inside, is_sum, split_group, starts_with};
use crate::budget::{self, Limit};
use crate::span::Span;
use crate::syntax::SyntaxError;
use crate::syntax::lexer::{Lexeme, Token};

/// Letters that name numbers far more often than functions.
const COEFFICIENTS: [&str; 9] = ["a", "b", "c", "k", "m", "n", "A", "B", "C"];

struct Speller<'r, 'a> {
    reader: &'r mut Reader<'a>,
    spelt: Vec<Lexeme>,
    /// How many calls without brackets are open.
    depth: u64,
}

impl Reader<'_> {
    pub(super) fn spell_out(&mut self, lexemes: &[Lexeme]) -> Result<Vec<Lexeme>> {
        let mut speller = Speller { reader: self, spelt: Vec::new(), depth: 0 };
        speller.sequence(&without_lists(lexemes)?)?;
        let round = |lexeme: Lexeme| match () {
            () if lexeme.opens() => Lexeme { token: Token::OpenRound, ..lexeme },
            () if lexeme.closes() => Lexeme { token: Token::CloseRound, ..lexeme },
            () => lexeme,
        };
        Ok(speller.spelt.into_iter().map(round).collect())
    }
}

/// With `hyper([a, b], [c], z)` as `hyp2f1(a, b, c, z)`, for lists in any brackets.
fn without_lists(mut lexemes: &[Lexeme]) -> Result<Vec<Lexeme>> {
    let is_comma = |it: &Lexeme| it.token == Token::Comma;
    let items = |list: &[Lexeme]| {
        let (mut rest, mut count) = (inside(list), 1);
        rest = rest.split_last().filter(|(last, _)| is_comma(last)).map_or(rest, |(_, rest)| rest);
        let all = rest.to_vec();
        while let [next, ..] = rest {
            count += usize::from(is_comma(next));
            rest = split_group(rest).1;
        }
        (if all.is_empty() { 0 } else { count }, all)
    };
    let mut flat = Vec::with_capacity(lexemes.len());
    while let [first, rest @ ..] = lexemes {
        lexemes = rest;
        let is_hyper =
            matches!(first.name(), Some("hyper" | "hypergeom" | "hypergeometric" | "HypergeometricPFQ"));
        if let [open, rest @ ..] = rest
            && is_hyper
            && open.opens()
            && rest.first().is_some_and(Lexeme::opens)
            && let (upper, [comma, rest @ ..]) = split_group(rest)
            && is_comma(comma)
            && rest.first().is_some_and(Lexeme::opens)
        {
            let (lower, rest) = split_group(rest);
            let ((2, upper), (1, lower)) = (items(upper), items(lower)) else {
                return Err(SyntaxError::new("only `hyper([a, b], [c], z)` is known", first.span));
            };
            flat.extend(
                [Lexeme::named("hyp2f1", first.span), open.clone()]
                    .into_iter()
                    .chain(upper)
                    .chain([comma.clone()])
                    .chain(lower),
            );
            lexemes = rest;
        } else {
            flat.push(first.clone());
        }
    }
    Ok(flat)
}

fn unclear_argument(function: &Lexeme) -> SyntaxError {
    let name = function.name().unwrap_or_default();
    SyntaxError::new(format!("it is unclear what `{name}` applies to"), function.span)
        .hint(format!("put its argument in brackets: `{name}(…)`"))
}

/// Splits off a `^` with its exponent, if there is one.
fn split_power(lexemes: &[Lexeme]) -> (&[Lexeme], &[Lexeme]) {
    if !starts_with(lexemes, &Token::Caret) {
        return (&[], lexemes);
    }
    let sign = 1 + usize::from(starts_with(&lexemes[1..], &Token::Minus));
    lexemes.split_at(sign + split_group(&lexemes[sign..]).0.len())
}

impl Speller<'_, '_> {
    fn put(&mut self, token: Token, span: Span) {
        self.spelt.push(Lexeme { token, span });
    }

    fn before(&self, distance: usize) -> Option<&Token> {
        self.spelt.iter().rev().nth(distance).map(|lexeme| &lexeme.token)
    }

    fn last_is_exponent(&self) -> bool {
        matches!(
            (self.before(2), self.before(1)),
            (_, Some(Token::Caret)) | (Some(Token::Caret), Some(Token::Minus))
        )
    }

    fn sequence(&mut self, mut rest: &[Lexeme]) -> Result<()> {
        while let [next, after @ ..] = rest {
            self.join(rest)?;
            self.note_doubtful_divisor(rest);
            self.note_doubtful_bracket_or_exponent(rest);
            if self.reader.is_function(next) && !after.first().is_some_and(Lexeme::opens) {
                rest = self.bare_call(next, after)?;
            } else {
                self.spelt.push(next.clone());
                rest = after;
            }
        }
        Ok(())
    }

    /// Whether a name is called, if the bracket follows it.
    fn is_called(&mut self, name: &Lexeme, bracket: &[Lexeme]) -> bool {
        let spelling = name.name().unwrap_or_default();
        match (self.reader.remarks.style, &bracket[0].token) {
            _ if self.reader.is_function(name) => true,
            _ if self.reader.is_variable(name) || matches!(spelling, "pi" | "Pi" | "π") => false,
            (_, Token::OpenCurly) => spelling.contains('_') && self.reader.spelling(bracket[0].span) == "{",
            (Style::Mathematica, Token::OpenRound) => false,
            (Style::Hand | Style::Latex, _)
                if COEFFICIENTS.contains(&spelling) && is_sum(inside(split_group(bracket).0)) =>
            {
                self.reader.note(format!("read `{spelling}(…)` as a product"));
                false
            }
            _ => true,
        }
    }

    /// Puts a `*` between two factors that stand side by side.
    fn join(&mut self, rest: &[Lexeme]) -> Result<()> {
        let next = &rest[0];
        let previous =
            self.spelt.last().filter(|previous| previous.token.ends_value() && next.starts_value());
        let Some(previous) = previous.cloned() else { return Ok(()) };
        let is_exponent = self.last_is_exponent();
        if previous.name().is_some() && next.opens() && self.is_called(&previous, rest) {
            return Ok(());
        }
        let both = previous.span.to(next.span);
        let ambiguous = |message: &str, hint: &str| Err(SyntaxError::new(message, both).hint(hint));
        let is_power_of_variable = self.before(1) == Some(&Token::Caret)
            && self.spelt.iter().rev().nth(2).is_some_and(|base| self.reader.is_variable(base));
        let is_invisible = next.token == Token::OpenCurly && self.reader.remarks.style == Style::Latex;
        if previous.number().is_some() && next.number().is_some() {
            return ambiguous("two numbers stand side by side", "join them, or put an operator between them");
        }
        if previous.touches(next) && self.before(1) == Some(&Token::Slash) {
            return ambiguous("it is unclear how far the divisor goes", "write `1/(2x)` or `(1/2)x`");
        }
        if previous.touches(next)
            && is_exponent
            && !is_power_of_variable
            && !is_invisible
            && !self.reader.is_function(next)
        {
            return ambiguous("it is unclear how far the exponent goes", "write `e^(2x)` or `e^2*x`");
        }
        let gap = &self.reader.text[previous.span.end.min(next.span.start)..next.span.start];
        if gap.contains('\n') && self.reader.remarks.style != Style::Latex {
            return ambiguous(
                "no operator joins these two lines",
                "a fraction needs its `/`; several integrands need `--batch`",
            );
        }
        self.doubt_angle(rest)?;
        if self.follows_divisor() {
            self.reader.note("read `a/b c` as `(a/b)*c`");
        } else if next.number().is_some()
            || (next.opens() && !is_invisible && rest.get(2).is_some_and(Lexeme::closes))
        {
            // This may be an exponent, a subscript or an argument that has lost its place.
            let last = &rest[if next.opens() { 2 } else { 0 }];
            self.reader.note(format!("read `{}` as a factor", self.reader.spelling(next.span.to(last.span))));
        } else if is_exponent
            && next.name().is_some()
            && !self.reader.is_function(next)
            && (previous.touches(next) || (!is_power_of_variable && self.reader.is_variable(next)))
        {
            self.reader.note("read `a^b c` as `(a^b)*c`");
        }
        self.put(Token::Star, next.span);
        Ok(())
    }

    /// Books write sin(n + 1)x and sin ½x for functions of x.
    fn doubt_angle(&mut self, rest: &[Lexeme]) -> Result<()> {
        let reader = &*self.reader;
        if reader.remarks.style == Style::Mathematica
            || !split_group(rest).0.iter().any(|it| reader.is_variable(it))
        {
            return Ok(());
        }
        let mut depth = 0;
        let open = self.spelt.iter().rposition(|lexeme| {
            depth += i32::from(lexeme.closes()) - i32::from(lexeme.opens());
            depth <= 0
        });
        let ([.., function], angle @ [open, _, ..]) = self.spelt.split_at(open.unwrap_or(0)) else {
            return Ok(());
        };
        let is_of_angle =
            |name: &str| ["sin", "cos", "tan", "cot", "sec", "csc"].iter().any(|it| name.starts_with(it));
        if !function.name().is_some_and(is_of_angle) || angle.iter().any(|it| reader.is_variable(it)) {
            return Ok(());
        }
        if open.token == Token::OpenCurly
            || (is_sum(inside(angle)) && angle[angle.len() - 1].touches(&rest[0]))
        {
            return Err(unclear_argument(function));
        }
        let name = function.name().unwrap_or_default();
        let note = format!("read `{name}(a) b` as `{name}(a)*b`");
        self.reader.note(note);
        Ok(())
    }

    /// `[x]` may be meant as a floor, and `x^n-1` as `x^(n - 1)`.
    fn note_doubtful_bracket_or_exponent(&mut self, rest: &[Lexeme]) {
        match rest {
            _ if matches!(self.reader.remarks.style, Style::Latex | Style::Mathematica) => {}
            [open, inner, close, ..]
                if matches!(open.token, Token::OpenSquare | Token::OpenCurly)
                    && self.reader.is_variable(inner)
                    && close.closes()
                    && !self
                        .spelt
                        .last()
                        .is_some_and(|it| it.token == Token::Caret || self.reader.is_function(it)) =>
            {
                self.reader.note(format!(
                    "read `{}` as plain brackets",
                    self.reader.spelling(open.span.to(close.span))
                ));
            }
            [
                Lexeme { token: Token::Caret, .. },
                exponent,
                sign @ Lexeme { token: Token::Plus | Token::Minus, .. },
                number,
                ..,
            ] if !self.reader.has_star
                && exponent.name().is_some()
                && exponent.touches(sign)
                && number.number().is_some() =>
            {
                self.reader.note("read `a^b+c` as `(a^b) + c`");
            }
            _ => {}
        }
    }

    /// Whether the last factor is a divisor.
    fn follows_divisor(&self) -> bool {
        let mut depth = 0;
        for (at, lexeme) in self.spelt.iter().enumerate().rev() {
            depth += i32::from(lexeme.closes()) - i32::from(lexeme.opens());
            let is_operator = self.spelt[..at].last().is_some_and(|before| before.token.ends_value());
            match lexeme.token {
                _ if depth < 0 => break,
                Token::Slash if depth == 0 => return true,
                Token::Plus | Token::Minus | Token::Star | Token::Comma if depth == 0 && is_operator => break,
                _ => {}
            }
        }
        false
    }

    /// `x^1/2` and `1/1 + x` are read by the rules, though their brackets were likely left out.
    fn note_doubtful_divisor(&mut self, rest: &[Lexeme]) {
        let [Lexeme { token: Token::Slash, .. }, divisor, after @ ..] = rest else { return };
        let is_handwritten = !self.reader.has_star;
        let exponent = self.spelt.last().and_then(Lexeme::number).filter(|_| self.last_is_exponent());
        let (power, after) = split_power(after);
        let end = power.last().unwrap_or(divisor);
        let sum_follows =
            after.first().is_some_and(|it| matches!(it.token, Token::Plus | Token::Minus) && end.touches(it));
        match (exponent, divisor.number()) {
            (Some(above), Some(below)) if above == "1" || (is_handwritten && above != below) => {
                self.reader.note(format!("read `a^{above}/{below}` as `(a^{above})/{below}`"));
            }
            _ if !divisor.opens() && sum_follows && (is_handwritten || divisor.number() == Some("1")) => {
                self.reader.note("read `a/b+c` as `(a/b) + c`");
            }
            _ => {}
        }
    }

    /// Spells `sin x`, `sin 2x` and `sin^2(x)`, and returns what follows them.
    fn bare_call<'l>(&mut self, function: &Lexeme, rest: &'l [Lexeme]) -> Result<&'l [Lexeme]> {
        let name = function.name().unwrap_or_default();
        let (mut power, rest) = split_power(rest);
        let exponent: Vec<_> = power.iter().skip(1).filter(|it| !it.opens() && !it.closes()).collect();
        let inverse = Lexeme::named(&format!("a{name}"), function.span);
        match exponent[..] {
            [sign, one] if sign.token == Token::Minus && one.number() == Some("1") => {
                if !self.reader.is_function(&inverse) {
                    let message = format!("`{name}^-1` may be the inverse function, or one over `{name}`");
                    return Err(SyntaxError::new(message, function.span)
                        .hint(format!("name the inverse function, or write `1/{name}(…)`")));
                }
                self.reader.note(format!("read `{name}^-1` as the inverse function"));
                self.spelt.push(inverse);
                power = &[];
            }
            [] => self.spelt.push(function.clone()),
            _ => {
                self.reader.note(format!("read `{name}^n(…)` as `{name}(…)^n`"));
                self.spelt.push(function.clone());
            }
        }
        let is_bracketed = rest.first().is_some_and(Lexeme::opens);
        let (argument, rest) =
            if is_bracketed { split_group(rest) } else { self.bare_argument(function, rest)? };
        self.depth += 1;
        if self.depth > budget::limit(Limit::Nesting) {
            return Err(SyntaxError::too_deep(function.span));
        }
        self.put(Token::OpenRound, function.span);
        budget::with_stack(|| self.sequence(if is_bracketed { inside(argument) } else { argument }))?;
        self.put(Token::CloseRound, argument[argument.len() - 1].span);
        self.depth -= 1;
        if let [caret, exponent @ ..] = power {
            if starts_with(rest, &Token::Caret) {
                return Err(unclear_argument(function));
            }
            self.spelt.push(caret.clone());
            self.put(Token::OpenRound, caret.span);
            budget::with_stack(|| self.sequence(exponent))?;
            self.put(Token::CloseRound, caret.span);
        }
        Ok(rest)
    }

    /// The functions that follow at once, as in `ln ln x`, and then the factors up to a function or an operator.
    fn bare_argument<'l>(
        &mut self,
        function: &Lexeme,
        all: &'l [Lexeme],
    ) -> Result<(&'l [Lexeme], &'l [Lexeme])> {
        let reader = &*self.reader;
        let mut rest = all;
        while rest.first().is_some_and(|first| reader.is_function(first)) {
            rest = split_power(&rest[1..]).1;
        }
        if rest.len() < all.len() && rest.first().is_some_and(Lexeme::opens) {
            rest = split_group(rest).1;
        } else {
            let mut has_variable = false;
            while rest.first().is_some_and(|it| it.starts_value() && !it.opens() && !reader.is_function(it)) {
                let after_power = split_power(&rest[1..]).1;
                // In sin x eˣ, the second factor with the variable is one of its own.
                let varies = rest[..rest.len() - after_power.len()].iter().any(|it| reader.is_variable(it));
                if varies && has_variable {
                    break;
                }
                has_variable |= varies;
                // On a page, the square in sin x² is seen to be that of x.
                rest = if reader.remarks.style == Style::Latex { after_power } else { &rest[1..] };
            }
        }
        let (argument, rest) = all.split_at(all.len() - rest.len());
        // Nobody means sin(x/x), or sin(x/cos x).
        let varies = |part: &[Lexeme]| part.iter().any(|it| reader.is_variable(it) || reader.is_function(it));
        let is_divided = || varies(argument) && groups(&rest[1..]).next().is_some_and(varies);
        let is_open_ended = match rest.first() {
            Some(next) if next.token == Token::Slash => !is_divided(),
            Some(next) => next.opens() || next.token == Token::Caret,
            None => false,
        };
        if argument.is_empty() || is_open_ended {
            return Err(unclear_argument(function));
        }
        let name = function.name().unwrap_or_default();
        self.reader
            .note(format!("read `{name}` as applying to the factors up to the next function or operator"));
        Ok((argument, rest))
    }
}
