//! Formulas for LaTeX's math mode. They need `amsmath`, and hold only ASCII.

use std::borrow::Borrow;

use super::binding::Binding;
use super::{Constant, Fold, Formula, Operation, Relation, names};
use crate::budget;

pub fn write(out: &mut String, formula: &Formula) {
    out.push_str(&within(formula, Binding::If));
}

/// Plain text, made safe for LaTeX's text mode.
pub fn escape(text: &str) -> String {
    let spell = |letter: char| match letter {
        '_' | '#' | '%' | '&' | '$' | '{' | '}' => format!("\\{letter}"),
        '\\' => r"$\backslash$".to_owned(),
        '^' | '~' => format!("\\{letter}{{}}"),
        '<' | '>' | '|' => format!("${letter}$"),
        '·' => r"$\cdot$".to_owned(),
        '…' => r"$\ldots$".to_owned(),
        _ if letter.is_ascii() => letter.to_string(),
        _ => match names::greek_name(letter) {
            Some(name) => format!(r"$\{name}$"),
            None => format!("[U+{:04X}]", u32::from(letter)),
        },
    };
    text.chars().map(spell).collect()
}

fn within(formula: &Formula, needed: Binding) -> String {
    budget::spend(1);
    let text = budget::with_stack(|| bare(formula));
    if formula.binding() < needed { format!(r"\left({text}\right)") } else { text }
}

fn joined(items: &[impl Borrow<Formula>], separator: &str, needed: Binding) -> String {
    items.iter().map(|item| within(item.borrow(), needed)).collect::<Vec<_>>().join(separator)
}

fn bare(formula: &Formula) -> String {
    let free = |formula| within(formula, Binding::If);
    match formula {
        _ if formula.is_quotient() => quotient(formula),
        Formula::Product(_) => quotient(formula),
        Formula::Number(number) => number.to_string(),
        Formula::Constant(constant) => String::from(match constant {
            Constant::Pi => r"\pi",
            Constant::EulerGamma => r"\gamma_{\mathrm{E}}",
            Constant::Catalan => r"G_{\mathrm{C}}",
            Constant::ImaginaryUnit => r"\mathrm{i}",
            Constant::Infinity => r"\infty",
            Constant::True => r"\text{true}",
            Constant::False => r"\text{false}",
        }),
        Formula::Name(text) => name(text),
        Formula::Text(text) => format!(r"\text{{{}}}", escape(text)),
        Formula::Sum(terms) => {
            let signed = terms.iter().enumerate().map(|(index, term)| match (index, term.is_negated()) {
                (0, true) => quotient(term),
                (_, true) => format!(" - {}", &quotient(term)[1..]),
                (0, false) => within(term, Binding::Product),
                (_, false) => format!(" + {}", within(term, Binding::Product)),
            });
            signed.collect()
        }
        Formula::Power(parts) if parts.1.is_one_half() => format!(r"\sqrt{{{}}}", free(&parts.0)),
        Formula::Power(parts) => format!("{{{}}}^{{{}}}", within(&parts.0, Binding::Atom), free(&parts.1)),
        Formula::Call(function, arguments) => call(function, arguments),
        Formula::Operation(kind, operands) => operation(*kind, operands),
    }
}

fn name(name: &str) -> String {
    let unprimed = name.trim_end_matches('\'');
    let (stem, subscript) = match unprimed.split_once('_') {
        Some((stem, subscript)) if !stem.is_empty() && !subscript.is_empty() => (stem, subscript),
        _ => names::split_digits(unprimed),
    };
    let word = |word: &str| match names::greek_letters()
        .find(|(letter, name)| *name == word || word.chars().eq([*letter]))
    {
        Some((_, name)) => format!("\\{name}"),
        None if word.chars().all(|c| c.is_ascii_digit()) || word.len() == 1 && word != "_" => word.to_owned(),
        None if word.chars().all(|c| c.is_ascii_alphanumeric()) => format!(r"\mathrm{{{word}}}"),
        None => format!(r"\text{{{}}}", escape(word)),
    };
    let subscript = if subscript.is_empty() { String::new() } else { format!("_{{{}}}", word(subscript)) };
    format!("{}{subscript}{}", word(stem), &name[unprimed.len()..])
}

fn quotient(formula: &Formula) -> String {
    let quotient = formula.quotient();
    let sign = if quotient.negative { "-" } else { "" };
    let row = |factors: &[std::borrow::Cow<'_, Formula>], alone: Binding| {
        let needed = if factors.len() == 1 { alone } else { Binding::Power };
        let spelt = factors.iter().map(|factor| within(factor, needed));
        let separator = |next: &str| {
            if next.trim_start_matches('{').starts_with(|c: char| c.is_ascii_digit()) {
                r" \cdot "
            } else {
                " "
            }
        };
        spelt.reduce(|row, next| format!("{row}{}{next}", separator(&next))).unwrap_or_default()
    };
    if quotient.below.is_empty() {
        return format!("{sign}{}", row(&quotient.above, Binding::Power));
    }
    format!(r"{sign}\frac{{{}}}{{{}}}", row(&quotient.above, Binding::If), row(&quotient.below, Binding::If))
}

fn call(function: &str, arguments: &[Formula]) -> String {
    let free = |formula| within(formula, Binding::If);
    let head = names::standard(function).map_or_else(|| name(function), |standard| standard.latex.to_owned());
    match (function, arguments) {
        ("floor", [value]) => format!(r"\left\lfloor {} \right\rfloor", free(value)),
        ("ceiling", [value]) => format!(r"\left\lceil {} \right\rceil", free(value)),
        ("abs", [value]) => format!(r"\left|{}\right|", free(value)),
        ("cbrt", [value]) => format!(r"\sqrt[3]{{{}}}", free(value)),
        ("binomial", [n, k]) => format!(r"\binom{{{}}}{{{}}}", free(n), free(k)),
        ("pochhammer", [x, k]) => format!(r"\left({}\right)_{{{}}}", free(x), free(k)),
        ("hyp2f1", [a, b, c, z]) => {
            format!(r"{head}\left({}, {}; {}; {}\right)", free(a), free(b), free(c), free(z))
        }
        ("elliptic_f" | "elliptic_e_inc" | "elliptic_pi", [before @ .., m]) => {
            format!(r"{head}\left({} \,\middle|\, {}\right)", joined(before, "; ", Binding::If), free(m))
        }
        (_, [order, parameters @ .., value]) if head.ends_with('_') && !parameters.is_empty() => {
            format!(
                r"{head}{{{}}}^{{({})}}\left({}\right)",
                free(order),
                joined(parameters, ", ", Binding::If),
                free(value)
            )
        }
        (_, [order, value]) if head.ends_with('_') => {
            format!(r"{head}{{{}}}\left({}\right)", free(order), free(value))
        }
        _ => format!(r"{}\left({}\right)", head.trim_end_matches('_'), joined(arguments, ", ", Binding::If)),
    }
}

fn operation(operation: Operation, operands: &[Formula]) -> String {
    let infix = |symbol: &str, needed| joined(operands, &format!(" {symbol} "), needed);
    let free = |index: usize| within(&operands[index], Binding::If);
    match operation {
        Operation::Implies => infix(r"\Rightarrow", Binding::Or),
        Operation::Or => infix(r"\vee", Binding::Not),
        Operation::And => infix(r"\wedge", Binding::Not),
        Operation::Not => format!(r"\neg {}", within(&operands[0], Binding::Atom)),
        Operation::Compare(Relation::Equal) => infix("=", Binding::Sum),
        Operation::Compare(Relation::Unequal) => infix(r"\neq", Binding::Sum),
        Operation::Compare(Relation::Less) => infix("<", Binding::Sum),
        Operation::Compare(Relation::AtMost) => infix(r"\le", Binding::Sum),
        Operation::Compare(Relation::Greater) => infix(">", Binding::Sum),
        Operation::Compare(Relation::AtLeast) => infix(r"\ge", Binding::Sum),
        Operation::Mod => infix(r"\bmod", Binding::Power),
        Operation::Factorial => format!("{}!", within(&operands[0], Binding::Atom)),
        Operation::DoubleFactorial => format!("{}!!", within(&operands[0], Binding::Atom)),
        Operation::Defined { .. } => free(0),
        Operation::List => format!(r"\left[{}\right]", joined(operands, ", ", Binding::If)),
        Operation::If => {
            let (mut rows, mut branch) = (String::new(), operands);
            loop {
                rows += &format!(
                    r"{} & \text{{if }} {} \\ ",
                    within(&branch[1], Binding::If),
                    within(&branch[0], Binding::If)
                );
                match &branch[2] {
                    Formula::Operation(Operation::If, next) => branch = next,
                    last => {
                        return format!(
                            r"\begin{{cases}} {rows}{} & \text{{otherwise}} \end{{cases}}",
                            within(last, Binding::If)
                        );
                    }
                }
            }
        }
        Operation::Fold(fold) => {
            let symbol = if fold == Fold::Sum { r"\sum" } else { r"\prod" };
            format!(
                r"\left({symbol}_{{{} = {}}}^{{{}}} {}\right)",
                free(1),
                free(2),
                free(3),
                within(&operands[0], Binding::Product)
            )
        }
        Operation::RootSum => {
            format!(
                r"\left(\sum_{{{} \,:\, {} = 0}} {}\right)",
                free(1),
                free(2),
                within(&operands[0], Binding::Product)
            )
        }
    }
}
