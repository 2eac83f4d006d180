//! Hover, completion and definition, from the outline and from what the last check left.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value as Json, json};

use super::outline::{Declaration, Module, Outline, Use, holds};
use super::text::{self, Position};
use super::workspace::{Known, Texts, Workspace};
use crate::budget::Budget;
use crate::files;
use crate::interp::{Builtin, STANDARD_MODULES, function_named, last_chain, standard_functions};
use crate::notation::greek_letters;
use crate::render;
use crate::span::Span;
use crate::syntax::{KEYWORDS, Token, canonical_name, highlights};

/// Only a text of many megabytes takes so long.
const PATIENCE: Duration = Duration::from_secs(2);
const MOST_LINES_QUOTED: usize = 12;
const LONGEST_QUOTED: usize = 2000;

/// The protocol's codes for the kinds of completions.
mod kind {
    pub const TEXT: u8 = 1;
    pub const FUNCTION: u8 = 3;
    pub const FIELD: u8 = 5;
    pub const VARIABLE: u8 = 6;
    pub const KEYWORD: u8 = 14;
}

/// A document, a file that one uses, or a module of the library.
#[derive(Clone)]
struct Source {
    text: Arc<str>,
    /// The library has none.
    uri: Option<String>,
}

pub struct Cursor<'a> {
    source: Source,
    offset: usize,
    outline: Outline,
    known: &'a Known,
    texts: Texts,
}

/// A declaration, and the `use` in the document that leads to it if it is not there itself.
struct Found {
    source: Source,
    declaration: Declaration,
    through: Option<Span>,
}

pub fn at(
    workspace: &Workspace,
    uri: &str,
    position: Position,
    answer: fn(&Cursor<'_>) -> Option<Json>,
) -> Option<Json> {
    let (text, known) = (workspace.text(uri)?, workspace.known(uri)?);
    let work = || {
        let (offset, outline) = (position.offset(&text), Outline::of(&text));
        let source = Source { text: text.clone(), uri: Some(uri.to_owned()) };
        answer(&Cursor { source, offset, outline, known: &known, texts: workspace.texts() })
    };
    Budget { timeout: Some(PATIENCE), ..Budget::default() }.run(work).ok()?
}

impl Source {
    fn location(&self, span: Span) -> Option<Json> {
        Some(json!({ "uri": self.uri.as_ref()?, "range": text::range(&self.text, span.start..span.end) }))
    }

    /// The start of a statement, with the comment above it.
    fn quoted(&self, statement: Span) -> String {
        let (above, indent) = self.text[..statement.start].rsplit_once('\n').unwrap_or_default();
        let is_comment = |line: &&str| line.trim_start().starts_with('#') && indent.trim().is_empty();
        let mut lines = Vec::from_iter(above.rsplit('\n').take_while(is_comment).take(MOST_LINES_QUOTED));
        lines.reverse();
        let own = &self.text[statement.start..statement.end];
        let kept = &own[..own.floor_char_boundary(LONGEST_QUOTED)];
        lines.extend(kept.lines().take(MOST_LINES_QUOTED));
        lines.extend((kept != own || own.lines().count() > MOST_LINES_QUOTED).then_some("…"));
        lines.join("\n")
    }
}

impl Cursor<'_> {
    /// The name that the cursor touches, and whether it is a member. The label of an option is none.
    fn name(&self) -> Option<(String, Range<usize>, bool)> {
        let (mut tokens, mut before) = (highlights(&self.source.text), Token::Newline);
        loop {
            match tokens.next().filter(|(_, range)| range.start <= self.offset)? {
                (Token::Name(name), range) if self.offset <= range.end => {
                    let is_label = tokens.next().is_some_and(|(after, _)| after == Token::Colon);
                    return (!is_label).then(|| (name.to_string(), range, before == Token::Dot));
                }
                (token, _) => before = token,
            }
        }
    }

    fn load(&self, module: &Module, user: &Source) -> Option<Source> {
        match module {
            Module::Library(name) => {
                let (_, text) = STANDARD_MODULES.iter().find(|(known, _)| **known == **name)?;
                Some(Source { text: (*text).into(), uri: None })
            }
            Module::File(name) => {
                let own = user.uri.as_deref().and_then(text::path_of).unwrap_or_default();
                let path: PathBuf =
                    own.parent().unwrap_or(Path::new("")).join(files::path_of(name)).canonicalize().ok()?;
                Some(Source { text: self.texts.read(&path).ok()?.into(), uri: Some(text::uri_of(&path)) })
            }
        }
    }

    /// What a name stands for at an offset of a source. `seen` ends a cycle of modules.
    fn find(
        &self,
        name: &str,
        source: &Source,
        outline: &Outline,
        offset: usize,
        seen: &mut Vec<Arc<str>>,
    ) -> Option<Found> {
        let here =
            |it: &Declaration| Found { source: source.clone(), declaration: it.clone(), through: None };
        let own = outline.in_force(name, offset);
        let may_hide = |it: &&Use| {
            it.statement.end <= offset
                && own.is_none_or(|own| own.local_to.is_none() && own.at.start < it.statement.start)
        };
        let imported = outline.uses.iter().rev().filter(may_hide).find_map(|used| {
            let module = self.load(&used.module, source).filter(|it| !seen.contains(&it.text))?;
            seen.push(module.text.clone());
            let found = self.find(name, &module, &Outline::of(&module.text), usize::MAX, seen)?;
            Some(Found { through: Some(used.statement), ..found })
        });
        imported.or(own.or(outline.first(name).filter(|_| !Builtin::is_original(name))).map(here))
    }

    fn declaration_of(&self, name: &str) -> Option<Found> {
        let is_free = !Builtin::is_original(name);
        // A definition may use a name that a later statement brings.
        let later =
            self.outline.uses.iter().map(|it| it.statement.end).filter(|&end| is_free && end > self.offset);
        [self.offset].into_iter().chain(later).find_map(|offset| self.declaration_at(name, offset))
    }

    fn declaration_at(&self, name: &str, offset: usize) -> Option<Found> {
        self.find(name, &self.source, &self.outline, offset, &mut Vec::new())
    }

    /// Of the name or the chain of members that ends there, if it is the one that the script ends with.
    fn value(&self, end: usize) -> Option<&str> {
        let chain = last_chain(&self.source.text[..end]);
        let root = canonical_name(chain.split('.').next()?);
        let (own, last) = self.declaration_of(&root).zip(self.declaration_at(&root, usize::MAX))?;
        let is_last = own.declaration.at == last.declaration.at && own.source.text == last.source.text;
        let entry = self.known.glossary.entry(&canonical_name(chain))?;
        (is_last && self.known.has_final_values && !entry.description.is_empty())
            .then_some(&entry.description)
    }
}

pub fn definition(cursor: &Cursor<'_>) -> Option<Json> {
    if let Some(used) = cursor.outline.uses.iter().find(|it| holds(it.statement, cursor.offset)) {
        return cursor.load(&used.module, &cursor.source)?.location(Span::default());
    }
    let (name, ..) = cursor.name().filter(|(.., is_member)| !is_member)?;
    let Found { source, declaration, through } = cursor.declaration_of(&name)?;
    // The library is no file, so its names lead to the `use` that brings them.
    source.location(declaration.at).or_else(|| cursor.source.location(through?))
}

pub fn hover(cursor: &Cursor<'_>) -> Option<Json> {
    let ((name, range, is_member), text) = (cursor.name()?, &cursor.source.text);
    let value = cursor.value(range.end).map(|value| format!("{name} is {value}"));
    let contents = match cursor.declaration_of(&name) {
        _ if is_member => value?,
        None => render::help(&name, &standard_functions()).ok()?,
        Some(Found { source, declaration, .. }) => {
            Vec::from_iter([source.quoted(declaration.statement)].into_iter().chain(value)).join("\n\n")
        }
    };
    // As plain text, nothing in a script can pass for markup.
    Some(json!({ "contents": { "kind": "plaintext", "value": contents }, "range": text::range(text, range) }))
}

pub fn completion(cursor: &Cursor<'_>) -> Option<Json> {
    let (text, offset, functions) = (&cursor.source.text, cursor.offset, standard_functions());
    let is_prose = |(token, range): (Token, Range<usize>)| match token {
        Token::Comment => range.start < offset && offset <= range.end,
        Token::Text(_) => range.start < offset && offset < range.end,
        _ => false,
    };
    if highlights(text).take_while(|(_, range)| range.start < offset).any(is_prose) {
        return Some(json!([]));
    }
    let mut glossary = (*cursor.known.glossary).clone();
    cursor.outline.visible(offset).for_each(|it| glossary.mention(&it.name));
    let (start, choices) = glossary.completions(&text[..offset]);
    let range = text::range(text, start..offset);
    let is_member = text[..start].ends_with('.') && !text[..start].ends_with("..");
    let item = |choice: String| {
        let mut item = json!({ "label": choice, "textEdit": { "range": range, "newText": choice } });
        let is_own = cursor.outline.visible(offset).any(|it| *it.name == *choice);
        let help = render::help(&choice, &functions).ok().filter(|_| !is_own && !is_member);
        item["kind"] = Json::from(match Builtin::find(&choice) {
            _ if text[start..].starts_with('\\') => {
                // The editor filters by what has been typed, which is the letter's name.
                let spelt = greek_letters().find(|(letter, _)| choice.starts_with(*letter));
                item["filterText"] =
                    spelt.map(|(letter, name)| choice.replacen(letter, &format!("\\{name}"), 1)).into();
                kind::TEXT
            }
            _ if is_member => kind::FIELD,
            _ if is_own => kind::VARIABLE,
            Some(builtin) => {
                item["detail"] = builtin.usage.lines().next().into();
                kind::FUNCTION
            }
            None if KEYWORDS.iter().any(|(keyword, _)| *keyword == choice) => kind::KEYWORD,
            None if function_named(&functions, &choice) == Some(&choice) => kind::FUNCTION,
            None => kind::VARIABLE,
        });
        help.into_iter().for_each(|help| item["documentation"] = help.into());
        item
    };
    Some(choices.into_iter().map(item).collect())
}
