//! The names that a session knows, as plain data for completing and explaining them.

use std::collections::BTreeMap;

use super::{STANDARD_MODULES, Session, Value};
use crate::budget;
use crate::notation::greek_letters;
use crate::sorting::Arrange;
use crate::syntax::KEYWORDS;

/// A value that is longer than this, or takes more work to write, is told by its kind alone.
const LONGEST_SHOWN: usize = 300;
const SHOWING_EFFORT: u64 = 5_000;

#[derive(Clone, Default)]
pub struct Glossary(BTreeMap<String, Entry>);

#[derive(Clone, Default)]
pub struct Entry {
    /// Such as `a number: 12`. Empty if it was not asked for, or if finding out would take work.
    pub description: String,
    members: Glossary,
}

pub fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_'′’".contains(letter)
}

/// The name with which the text ends, or the chain such as `S.operator`.
pub fn last_chain(text: &str) -> &str {
    let tail = &text[text.trim_end_matches(|letter| is_in_name(letter) || letter == '.').len()..];
    tail.rsplit_once("..").map_or(tail, |(_, chain)| chain)
}

fn description(value: &Value) -> String {
    let text = budget::attempt(SHOWING_EFFORT, || value.formula().map(|it| it.to_string())).flatten();
    match text.filter(|text| text.len() <= LONGEST_SHOWN) {
        Some(text) => format!("{}: {text}", value.kind()),
        None => value.kind(),
    }
}

impl Entry {
    fn of(value: Option<Value>, describe: fn(&Value) -> String) -> Self {
        let Some(value) = value else { return Entry::default() };
        let member = |name: &str| (name.to_owned(), Entry::of(value.stored_member(name), describe));
        let members = Glossary(value.member_names().into_iter().map(member).collect());
        Entry { description: describe(&value), members }
    }
}

impl Glossary {
    pub fn of(session: &Session) -> Self {
        Self::described_by(session, description)
    }

    /// Enough for completing, and no value is written out.
    pub fn without_descriptions(session: &Session) -> Self {
        Self::described_by(session, |_| String::new())
    }

    fn described_by(session: &Session, describe: fn(&Value) -> String) -> Self {
        let entry = |name: &str| (name.to_owned(), Entry::of(session.value_of(name), describe));
        Glossary(session.names().map(entry).collect())
    }

    /// Adds a name whose value is not known.
    pub fn mention(&mut self, name: &str) {
        self.0.entry(name.to_owned()).or_default();
    }

    /// For a name, or a chain such as `S.operator`.
    pub fn entry(&self, chain: &str) -> Option<&Entry> {
        let mut chain = chain.split('.');
        let first = self.0.get(chain.next()?)?;
        chain.try_fold(first, |entry, member| entry.members.0.get(member))
    }

    /// Where the word begins with which the text ends, and all that may take its place.
    pub fn completions(&self, text: &str) -> (usize, Vec<String>) {
        let before = text.trim_end_matches(is_in_name);
        let word = &text[before.len()..];
        if before.ends_with('\\') {
            let stem = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
            let letters = greek_letters().filter(|(_, name)| name.starts_with(stem));
            let mut choices =
                Vec::from_iter(letters.map(|(letter, _)| format!("{letter}{}", &word[stem.len()..])));
            choices.arrange();
            return (before.len() - 1, choices);
        }
        let mut names: Vec<&str> = match before.strip_suffix('.').filter(|owner| !owner.ends_with('.')) {
            Some(owner) if owner.ends_with("use std") => STANDARD_MODULES.map(|(name, _)| name).to_vec(),
            Some(owner) => {
                self.entry(last_chain(owner)).into_iter().flat_map(|it| it.members.names()).collect()
            }
            None => self.names().chain(KEYWORDS.iter().map(|(keyword, _)| *keyword)).collect(),
        };
        names.retain(|name| name.starts_with(word));
        names.arrange();
        names.dedup();
        (before.len(), names.into_iter().map(str::to_owned).collect())
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}
