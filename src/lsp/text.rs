//! Positions and addresses as the protocol has them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value as Json, json};

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    line: usize,
    /// In units of UTF-16.
    character: usize,
}

/// Where each line begins. A line may end with either of CR and LF, or with both.
fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    std::iter::once(0).chain(ends.map(|(at, _)| at + 1))
}

impl Position {
    pub fn read(json: &Json) -> Option<Self> {
        let number = |key| json[key].as_u64()?.try_into().ok();
        Some(Position { line: number("line")?, character: number("character")? })
    }

    fn at(text: &str, offset: usize) -> Self {
        let offset = text.floor_char_boundary(offset);
        let (line, start) =
            line_starts(text).take_while(|&it| it <= offset).enumerate().last().unwrap_or_default();
        Position { line, character: text[start..offset].encode_utf16().count() }
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(self, text: &str) -> usize {
        let start = line_starts(text).nth(self.line).unwrap_or(text.len());
        let mut units = 0;
        let is_reached = |letter: char| {
            units += letter.len_utf16();
            units > self.character || letter == '\n' || letter == '\r'
        };
        text[start..].find(is_reached).map_or(text.len(), |at| start + at)
    }
}

/// With LF for each CR that ends a line by itself, as a file is read. No position changes.
pub fn with_line_feeds(text: &str) -> String {
    Vec::from_iter(text.split("\r\n").map(|part| part.replace('\r', "\n"))).join("\r\n")
}

pub fn range(text: &str, bytes: Range<usize>) -> Json {
    let [start, end] = [bytes.start, bytes.end].map(|offset| {
        let Position { line, character } = Position::at(text, offset);
        json!({ "line": line, "character": character })
    });
    json!({ "start": start, "end": end })
}

/// The text after one change, of a range or of all of it.
pub fn changed(mut text: String, change: &Json) -> String {
    let offset = |key| Some(Position::read(&change["range"][key])?.offset(&text));
    let (start, end) = offset("start").zip(offset("end")).unwrap_or((0, text.len()));
    if let Some(new) = change["text"].as_str() {
        text.replace_range(start..end.max(start), new);
    }
    text
}

/// `None` for a document that is no file, such as one that was never saved.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    Some(percent_decode_str(path).decode_utf8().ok().filter(|it| it.starts_with('/'))?.into_owned().into())
}

pub fn uri_of(path: &Path) -> String {
    format!("file://{}", utf8_percent_encode(&path.to_string_lossy(), ESCAPED_IN_PATHS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_and_offsets_undo_each_other() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..200 {
            let pieces = ["a", "θ", "𝜃", "\n", "\r\n", "\r", "\u{2028}"];
            let text: String = (0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let splits_line_end = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
            for offset in (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !splits_line_end(at)) {
                assert_eq!(Position::at(&text, offset).offset(&text), offset, "{text:?}");
            }
        }
        assert_eq!(Position::at("a\r\n𝜃θx", 9), Position { line: 1, character: 3 });
    }

    #[test]
    fn paths_and_addresses_undo_each_other() {
        let path = Path::new("/my files/θ #1%.rns");
        assert_eq!(uri_of(path), "file:///my%20files/%CE%B8%20%231%25.rns");
        assert_eq!(path_of(&uri_of(path)).as_deref(), Some(path));
        assert_eq!(path_of("untitled:Untitled-1"), None);
    }
}
