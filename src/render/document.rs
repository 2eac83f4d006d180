//! The description of a result, and its five spellings.

use serde_json::{Map, Value as Json};

use super::Format;
use crate::budget;
use crate::notation::{Constant, Dialect, Formula, escape_latex};

pub enum Doc {
    Nothing,
    Formula(Formula),
    Text(String),
    List(Vec<Doc>),
    Record(&'static str, Vec<(&'static str, Doc)>),
    /// Already in the format that is being written.
    Verbatim(String),
}

/// Lines of LaTeX, flush left.
pub fn latex_lines(lines: impl IntoIterator<Item = String>) -> String {
    let lines: Vec<String> = lines.into_iter().map(|line| format!("& {line}")).collect();
    format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}", lines.join(" \\\\\n"))
}

pub fn latex_text(text: &str) -> String {
    format!("\\text{{{}}}", escape_latex(text))
}

impl Doc {
    pub fn record(kind: &'static str, members: impl IntoIterator<Item = (&'static str, Doc)>) -> Self {
        Doc::Record(kind, members.into_iter().collect())
    }

    pub fn texts<T: ToString>(texts: impl IntoIterator<Item = T>) -> Self {
        Doc::List(texts.into_iter().map(|text| Doc::Text(text.to_string())).collect())
    }

    /// As a whole result.
    pub fn written(&self, format: Format) -> String {
        match (self, format) {
            (Doc::Record(..), Format::Json) => self.json().to_string(),
            (_, Format::Json) => serde_json::json!({ "type": if matches!(self, Doc::Text(_)) { "text" } else { "value" }, "value": self.json() }).to_string(),
            (Doc::Text(text), Format::Text) => text.clone(),
            (Doc::Record(_, members), Format::Text) => {
                let line = |(name, member): &(&str, Doc)| format!("{}: {}", name.replace('_', " "), if let Doc::Text(text) = member { text.clone() } else { member.inline(format) });
                members.iter().map(line).collect::<Vec<_>>().join("\n")
            }
            (Doc::Text(text), Format::Latex) if text.contains('\n') => latex_lines(text.lines().map(latex_text)),
            (Doc::Record(_, members), Format::Latex) => {
                latex_lines(members.iter().map(|(name, member)| format!("{} {}", latex_text(&format!("{}: ", name.replace('_', " "))), member.inline(format))))
            }
            _ => self.inline(format),
        }
    }

    fn inline(&self, format: Format) -> String {
        let dialect = format.dialect();
        let (items, brackets): (Vec<String>, _) = match self {
            Doc::Nothing => {
                return String::from(match dialect {
                    Dialect::Text => "nothing",
                    Dialect::Latex => "\\text{nothing}",
                    Dialect::Sympy => "None",
                    Dialect::Mathematica => "Null",
                });
            }
            Doc::Formula(formula) => return formula.spelt(dialect),
            Doc::Text(text) => return Formula::Text(text.as_str().into()).spelt(dialect),
            Doc::Verbatim(text) => return text.clone(),
            Doc::List(items) => {
                let brackets = match dialect {
                    Dialect::Latex => ("\\left[", "\\right]"),
                    Dialect::Mathematica => ("{", "}"),
                    _ => ("[", "]"),
                };
                (items.iter().map(|item| budget::with_stack(|| item.inline(format))).collect(), brackets)
            }
            Doc::Record(_, members) => {
                let (key, brackets): (fn(&str) -> String, _) = match dialect {
                    Dialect::Text => (|name| format!("{name}:"), ("{", "}")),
                    Dialect::Latex => (|name| latex_text(&format!("{name}: ")), ("\\left\\{", "\\right\\}")),
                    Dialect::Sympy => (|name| format!("\"{name}\":"), ("{", "}")),
                    Dialect::Mathematica => (|name| format!("\"{name}\" ->"), ("<|", "|>")),
                };
                (
                    members
                        .iter()
                        .map(|(name, member)| format!("{} {}", key(name), member.inline(format)))
                        .collect(),
                    brackets,
                )
            }
        };
        format!("{}{}{}", brackets.0, items.join(", "), brackets.1)
    }

    pub fn json(&self) -> Json {
        match self {
            Doc::Nothing => Json::Null,
            Doc::Formula(Formula::Constant(truth @ (Constant::True | Constant::False))) => {
                (*truth == Constant::True).into()
            }
            Doc::Formula(formula) => formula.spelt(Dialect::Sympy).into(),
            Doc::Text(text) | Doc::Verbatim(text) => text.as_str().into(),
            Doc::List(items) => items.iter().map(|item| budget::with_stack(|| item.json())).collect(),
            Doc::Record(kind, members) => {
                let members = members.iter().map(|(name, member)| (name.to_string(), member.json()));
                std::iter::once(("type".to_owned(), (*kind).into()))
                    .chain(members)
                    .collect::<Map<_, _>>()
                    .into()
            }
        }
    }
}
