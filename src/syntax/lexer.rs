//! Tokens. The characters that a PDF or a word processor puts in place of ASCII mean the same here.

use logos::Logos;
use unicode_normalization::UnicodeNormalization;

use super::SyntaxError;
use crate::notation::Name;
use crate::span::Span;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"[ \t\r\f\u{A0}\u{AD}\u{2000}-\u{200D}\u{202F}\u{205F}\u{2060}\u{3000}\u{FEFF}]+")]
#[rustfmt::skip]
pub enum Token {
    #[regex(r"[_\p{Lu}\p{Ll}\p{Lo}][_0-9₀-₉\p{Lu}\p{Ll}\p{Lo}\p{M}]*['’‘′″‴]*", |lexer| canonical_name(lexer.slice()))]
    #[token("∞", |_| Name::from("infinity"))]
    #[token("√", |_| Name::from("sqrt"))]
    Name(Name),
    #[regex(r"[0-9]+|[0-9]*\.[0-9]+", |lexer| Name::from(lexer.slice()))]
    Number(Name),
    #[regex(r#""([^"\\\n]|\\.)*"|[“„][^“”\n]*[”“]"#, |lexer| unquote(lexer.slice()))]
    Text(Name),
    #[regex(r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵃᵇᶜᵈᵉᵏᵐᵖᵗˣʸᶻʲ]+")] Superscript,
    #[regex(r"#[^\n]*", allow_greedy = true)] Comment,
    #[regex("[\n\u{2028}\u{2029}]")] Newline,
    #[token(";")] Separator,

    #[token("+")] Plus,
    #[regex("[-−–‐‑]")] Minus,
    #[regex("[*·×⋅∗∙]")] Star,
    #[regex("[/÷⁄∕]")] Slash,
    #[regex(r"\^|\*\*|ˆ")] Caret,
    #[token("!")] Bang,
    #[token("!!")] DoubleBang,
    /// A factorial that runs into `==` or `!=`.
    #[regex("!==|!!=|!!==")] BangAndComparison,
    #[regex("['’′]")] Prime,
    #[token("==")] Equal,
    #[regex("!=|≠|=\u{338}")] Unequal,
    #[token("<")] Less,
    #[regex("<=|≤|⩽")] AtMost,
    #[token(">")] Greater,
    #[regex(">=|≥|⩾")] AtLeast,
    #[regex("=>|⇒|⟹")] Implies,
    #[token("=")] Assign,
    #[regex(r"\.\.|…")] Range,
    #[token(".")] Dot,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token("(")] OpenRound,
    #[token(")")] CloseRound,
    #[token("[")] OpenSquare,
    #[token("]")] CloseSquare,
    #[token("{")] OpenCurly,
    #[token("}")] CloseCurly,
    #[token("∧")] And,
    #[token("∨")] Or,
    #[token("¬")] Not,
    #[token("∫")] Integral,

    // Words are lexed as names, and `layout` makes keywords of them.
    Let, Def, Assert, For, In, When, By, If, Then, Else, Mod,
    Field, Const, Use, Identity, System, Rule, Family, Kernel, Lemma, Function, Order, Induction, On,
}

/// So many of the keywords, from the first on, are reserved. The others count only where a name cannot stand.
pub const RESERVED_WORDS: usize = 14;

#[rustfmt::skip]
pub const KEYWORDS: [(&str, Token); 27] = [
    ("let", Token::Let), ("def", Token::Def), ("assert", Token::Assert), ("for", Token::For),
    ("in", Token::In), ("when", Token::When), ("by", Token::By), ("if", Token::If), ("then", Token::Then),
    ("else", Token::Else), ("mod", Token::Mod), ("and", Token::And), ("or", Token::Or), ("not", Token::Not),
    ("field", Token::Field), ("use", Token::Use), ("identity", Token::Identity), ("system", Token::System),
    ("lemma", Token::Lemma), ("function", Token::Function), ("const", Token::Const), ("rule", Token::Rule),
    ("family", Token::Family), ("kernel", Token::Kernel), ("order", Token::Order),
    ("induction", Token::Induction), ("on", Token::On),
];

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

/// One spelling for each name: `θ₁`, `theta1` and `𝜃1` are `θ1`, `Ai′` is `Ai'`, and `ﬁeld` is `field`.
pub fn canonical_name(spelling: &str) -> Name {
    let plain: String;
    let name = if spelling.is_ascii() {
        spelling
    } else {
        plain = spelling.nfkc().map(|letter| if "’‘′".contains(letter) { '\'' } else { letter }).collect();
        &plain
    };
    match name.strip_prefix("theta").or_else(|| name.strip_prefix("θ_")) {
        Some(digits) if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("θ{digits}").into()
        }
        _ => name.into(),
    }
}

pub fn is_name(text: &str) -> bool {
    matches!(tokenize(text, 0).as_deref(), Ok([Lexeme { token: Token::Name(_), span }]) if span.end - span.start == text.len())
}

fn unquote(quoted: &str) -> Name {
    let mut letters = quoted.chars();
    let (_, _) = (letters.next(), letters.next_back());
    let mut text = String::new();
    while let Some(letter) = letters.next() {
        match (letter, letters.clone().next()) {
            ('\\', Some(escaped @ ('n' | '"' | '\\'))) => {
                letters.next();
                text.push(if escaped == 'n' { '\n' } else { escaped });
            }
            _ => text.push(letter),
        }
    }
    text.into()
}

pub fn tokenize(text: &str, file: usize) -> Result<Vec<Lexeme>, SyntaxError> {
    let mut lexemes = Vec::new();
    for (token, range) in Token::lexer(text).spanned() {
        push(&mut lexemes, token, &text[range.clone()], Span { file, start: range.start, end: range.end })?;
    }
    Ok(lexemes)
}

/// Adds what one piece of the text stands for.
pub(super) fn push(
    lexemes: &mut Vec<Lexeme>,
    token: Result<Token, ()>,
    spelling: &str,
    span: Span,
) -> Result<(), SyntaxError> {
    let tokens = match token.map_err(|()| stray(spelling, span))? {
        Token::Comment => Vec::new(),
        Token::Superscript => {
            let inner = tokenize(&spelling.nfkc().collect::<String>(), span.file)?
                .into_iter()
                .map(|lexeme| lexeme.token);
            [Token::Caret, Token::OpenRound].into_iter().chain(inner).chain([Token::CloseRound]).collect()
        }
        Token::BangAndComparison => match spelling {
            "!==" => vec![Token::Bang, Token::Equal],
            "!!=" => vec![Token::Bang, Token::Unequal],
            _ => vec![Token::DoubleBang, Token::Equal],
        },
        token => {
            lexemes.push(Lexeme { token, span });
            return Ok(());
        }
    };
    lexemes.extend(tokens.into_iter().map(|token| Lexeme { token, span }));
    Ok(())
}

/// Each token with its bytes, as far as the text can be read.
pub fn highlights(text: &str) -> impl Iterator<Item = (Token, std::ops::Range<usize>)> {
    Token::lexer(text).spanned().filter_map(|(token, range)| Some((token.ok()?, range)))
}

fn stray(spelling: &str, span: Span) -> SyntaxError {
    let first = spelling.chars().next().unwrap_or(' ');
    let error = SyntaxError::new(
        format!("`{}` (U+{:04X}) has no meaning here", first.escape_debug(), u32::from(first)),
        span,
    );
    match first {
        '"' | '“' | '„' => SyntaxError::new("this string is not closed on its line", span),
        '&' => error.hint("write `and`"),
        '|' => error.hint("write `or`; absolute values are not supported"),
        '%' => error.hint("the remainder is `a mod b`"),
        '\\' => error.hint("a script is not LaTeX: write `theta1` or `θ1`, and `sin(x)`"),
        _ => error,
    }
}
