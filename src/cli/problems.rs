//! The problems in the file of a batch: lines of text, lines of JSON, or one JSON array.

use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value as Json;

use crate::interp::{Question, closest};
use crate::syntax::{decode, is_name, is_wide};

/// Keys are compared in lower case, with all but their letters left out.
#[rustfmt::skip]
const VARIABLE_KEYS: [&str; 8] =
    ["var", "vars", "variable", "variables", "wrt", "withrespectto", "integrationvariable", "integrationvar"];
/// Those of the two limits. A key may also begin with the first of either.
const END_KEYS: [[&str; 2]; 2] = [["lower", "from"], ["upper", "to"]];
/// Keys that may ask for a definite integral, in a way that is not read.
const LIMIT_KEYS: [&str; 10] =
    ["a", "b", "start", "end", "limits", "bounds", "interval", "range", "domain", "definite"];
const ASSUMPTION_KEYS: [&str; 3] = ["assume", "assuming", "assumptions"];
/// A longer number has been rounded by the time it is read.
const LONGEST_DECIMAL: usize = 16;

pub struct Problem {
    /// Such as `line 3`.
    pub place: String,
    pub id: Json,
    pub request: Result<Request, String>,
}

pub struct Request {
    pub question: Question,
    /// The keys that mean nothing to rns.
    pub other_keys: Vec<String>,
}

pub type Problems = Box<dyn Iterator<Item = Problem> + Send>;
type Lines = Box<dyn Iterator<Item = Result<String, String>> + Send>;

/// Reads UTF-8 as it comes, so that a program can feed a batch line by line.
fn lines(file: &Path) -> Result<Lines, String> {
    let source: Box<dyn Read + Send> = if file == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(file).map_err(|error| error.to_string())?)
    };
    let mut reader: Box<dyn BufRead + Send> = Box::new(BufReader::new(source));
    if is_wide(reader.fill_buf().map_err(|error| error.to_string())?) {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        reader = Box::new(Cursor::new(decode(&bytes)?));
    }
    Ok(Box::new(reader.split(b'\n').map_while(Result::ok).flat_map(|bytes| {
        match std::str::from_utf8(&bytes) {
            Ok(text) => {
                let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\r');
                text.split('\r').map(|line| Ok(line.trim().to_owned())).collect()
            }
            Err(_) if bytes.trim_ascii_start().starts_with(b"#") => vec![Ok(String::new())],
            Err(_) => vec![Err("this line is not UTF-8; save the file as UTF-8".to_owned())],
        }
    })))
}

pub fn read(file: &Path) -> Result<Problems, String> {
    let is_blank =
        |line: &String| line.is_empty() || ["#", "//", "```"].iter().any(|mark| line.starts_with(mark));
    let mut lines =
        (1..).zip(lines(file)?).filter(move |(_, line)| !line.as_ref().is_ok_and(is_blank)).peekable();
    if !lines.peek().is_some_and(|(_, line)| line.as_deref().is_ok_and(begins_document)) {
        return Ok(Box::new(lines.map(|(number, line)| of_line(number, line))));
    }
    let (mut text, mut last) = (String::new(), 1);
    for (number, line) in lines {
        // Each line keeps its number, for an error to name.
        text += &"\n".repeat(number - std::mem::replace(&mut last, number));
        text += &line.map_err(|reason| format!("at line {number}, {reason}"))?;
    }
    let mut items = Vec::new();
    for value in serde_json::Deserializer::from_str(&text).into_iter::<Item>() {
        match value.map_err(|error| format!("it is not JSON: {}", cause(&text, &error)))? {
            Item::List(list) => items.extend(list),
            item => items.push(item),
        }
    }
    Ok(Box::new((1..).zip(items).map(|(number, item)| item.problem(format!("item {number}"), number))))
}

/// Whether a first line begins JSON that does not end with it, or an array. `[x + 1]^2` is an integrand.
fn begins_document(line: &str) -> bool {
    let begins_array =
        |rest: &str| rest.is_empty() || rest.starts_with(['{', '\'', ']']) || rest.contains('"');
    line == "{" || line.strip_prefix('[').is_some_and(|rest| begins_array(rest.trim_start()))
}

fn of_line(number: usize, line: Result<String, String>) -> Problem {
    // `{x + 1}^2` and `{1 \over x}` are integrands.
    let is_object =
        |rest: &str| rest.contains(':') || rest.trim_start().starts_with('"') || rest.trim() == "}";
    let is_json = |line: &str| line.starts_with('"') || line.strip_prefix('{').is_some_and(is_object);
    let item = match line {
        Ok(line) if is_json(&line) => serde_json::from_str(&line).unwrap_or_else(|error| {
            Item::Unread(format!("this line is not JSON: {}", cause(&line, &error).replace("line 1 ", "")))
        }),
        Ok(line) => Item::Other(line.into()),
        Err(reason) => Item::Unread(reason),
    };
    item.problem(format!("line {number}"), number)
}

/// The parser's message, and the slip that is likely behind it.
fn cause(text: &str, error: &serde_json::Error) -> String {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default().as_bytes();
    let rest = String::from_utf8_lossy(line.get(error.column().saturating_sub(1)..).unwrap_or_default());
    let slip = match error.to_string() {
        _ if error.is_eof() => {
            "; it ends too early, and an object of a batch must stand on one line, or in an array"
        }
        message if message.starts_with("trailing comma") || rest.trim() == "," => {
            "; remove the trailing comma"
        }
        _ if rest.starts_with(['\'', '“', '”', '‘']) => "; JSON has straight double quotes",
        message if message.starts_with("key must be") => "; a key needs double quotes",
        message if message.starts_with("invalid escape") => "; double each backslash",
        _ => "",
    };
    format!("{error}{slip}")
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Item {
    Object(Members),
    List(Vec<Item>),
    Other(Json),
    #[serde(skip)]
    Unread(String),
}

/// Unlike a map, this keeps a key that is given twice.
struct Members(Vec<(String, Json)>);

impl<'de> Deserialize<'de> for Members {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl Item {
    fn problem(self, place: String, number: usize) -> Problem {
        let (members, id) = match self {
            Item::Object(Members(members)) => {
                let id = members.iter().rfind(|(key, _)| key == "id").map(|(_, id)| id.clone());
                (Ok(members), id)
            }
            Item::Other(value) => (Ok(vec![("integrand".to_owned(), value)]), None),
            Item::List(_) => {
                (Err("an item must be a string or an object, and not an array".to_owned()), None)
            }
            Item::Unread(reason) => (Err(reason), None),
        };
        Problem { place, id: id.unwrap_or(number.into()), request: members.and_then(request) }
    }
}

fn has_lost_backslash(text: &str) -> bool {
    let damaged = [
        "\u{8}", "\u{C}", "\tan", "\theta", "\times", "\text", "\tau", "\tfrac", "\right", "\rho", "\rm",
        "\nu",
    ];
    damaged.iter().any(|command| text.contains(command))
}

fn request(members: Vec<(String, Json)>) -> Result<Request, String> {
    let (mut integrand, mut variable, mut other_keys) = (None, None, Vec::new());
    let (mut ends, mut assume) = ([None, None], None);
    let is_void = |value: &Json| {
        value.is_null() || value == false || value == "" || value.as_array().is_some_and(Vec::is_empty)
    };
    for (key, value) in members.into_iter().filter(|(key, value)| key != "id" && !is_void(value)) {
        let plain: String = key.to_lowercase().chars().filter(|it| it.is_alphanumeric()).collect();
        let set = |slot: &mut Option<String>, text: String| match slot.replace(text.clone()) {
            Some(earlier) if earlier != text => Err(format!("\"{key}\" contradicts an earlier key")),
            _ => Ok(()),
        };
        let value = match value {
            Json::Array(mut only) if only.len() == 1 && VARIABLE_KEYS.contains(&&*plain) => {
                only.swap_remove(0)
            }
            value => value,
        };
        let end = END_KEYS.iter().position(|[first, second]| plain.starts_with(first) || plain == *second);
        match (&*plain, value) {
            ("integrand", value) => set(&mut integrand, formula("the integrand", value)?)?,
            (_, value) if let Some(end) = end => set(&mut ends[end], formula(&format!("\"{key}\""), value)?)?,
            (_, Json::String(name)) if VARIABLE_KEYS.contains(&&*plain) && is_name(&name) => {
                set(&mut variable, name)?
            }
            _ if VARIABLE_KEYS.contains(&&*plain) => {
                return Err(format!("\"{key}\" must be the name of the variable"));
            }
            _ if LIMIT_KEYS.contains(&&*plain) => {
                return Err(format!(
                    "\"{key}\" may ask for a definite integral; give its limits as \"lower\" and \"upper\""
                ));
            }
            (_, value) if ASSUMPTION_KEYS.contains(&&*plain) => {
                let all = if let Json::Array(all) = value { all } else { vec![value] };
                let all = all.iter().map(Json::as_str).collect::<Option<Vec<_>>>();
                set(
                    &mut assume,
                    all.ok_or(format!("\"{key}\" must be a string, or an array of strings"))?.join(", "),
                )?
            }
            _ => other_keys.push(key),
        }
    }
    let Some(integrand) = integrand else {
        let near = closest("integrand", other_keys.iter().map(String::as_str));
        return Err(format!(
            "there is no \"integrand\"{}",
            near.map_or(String::new(), |key| format!(", only \"{key}\""))
        ));
    };
    let limits = match ends {
        [Some(lower), Some(upper)] => Some([lower, upper]),
        [None, None] => None,
        _ => return Err("a definite integral needs both \"lower\" and \"upper\"".to_owned()),
    };
    Ok(Request { question: Question::typed(&integrand, variable, limits, assume), other_keys })
}

/// The text of a formula, which may be given as a number.
fn formula(what: &str, value: Json) -> Result<String, String> {
    match value {
        // With one backslash, `\frac` is a form feed and `rac`.
        Json::String(text) if has_lost_backslash(&text) => {
            Err(format!("{what} holds a control character; double each backslash"))
        }
        Json::String(text) => Ok(text),
        Json::Number(number) if number.to_string().len() <= LONGEST_DECIMAL || !number.is_f64() => {
            Ok(number.to_string())
        }
        _ => Err(format!("{what} must be a string")),
    }
}
