//! The limits in the text of a definite integral. Blanks take their place, so that all else stays where it was.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::frame::CALLS;
use super::latex::is_latex;
use super::length_of;
use crate::syntax::is_name;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₒₓₕₖₗₘₙₚₛₜ";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱᵃᵇᶜᵈᵉᵏᵐᵖᵗʸᶻʲ";

pub struct Limits {
    /// From and to.
    pub ends: [String; 2],
    /// As in `from t = 0 to 1`.
    pub variable: Option<String>,
}

struct Found {
    ends: [Range<usize>; 2],
    blanks: Vec<Range<usize>>,
    variable: Option<Range<usize>>,
}

/// `None` if the text has no limits that can be told from the rest.
pub fn without_limits(text: &str) -> Option<(String, Limits)> {
    // Most integrands hold none of the marks that limits need.
    (text.contains([',', '∫']) || ["int", "from", "between"].iter().any(|it| text.contains(it)))
        .then_some(())?;
    let Found { ends, blanks, variable } =
        on_the_sign(text).or_else(|| in_words(text)).or_else(|| as_arguments(text))?;
    let mut rest = text.to_owned();
    for blank in blanks {
        rest.replace_range(blank.clone(), &" ".repeat(blank.len()));
    }
    let mut variable = variable.map(|it| text[it].to_owned());
    let ends = ends.map(|end| {
        let end = text[end].trim();
        let end = match end.split_once('=') {
            Some((name, value)) if is_name(name.trim()) => {
                variable = Some(name.trim().to_owned());
                value
            }
            _ => end,
        };
        let is_script = end.chars().all(|it| SUBSCRIPTS.contains(it) || SUPERSCRIPTS.contains(it));
        if is_script { end.nfkc().collect() } else { end.to_owned() }
    });
    ends.iter().all(|end| !end.trim().is_empty()).then_some((rest, Limits { ends, variable }))
}

/// Each character with its place, and the number of brackets that are open around it.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, i32)> {
    text.char_indices().scan(0, |depth, (at, letter)| {
        *depth -= i32::from(")]}".contains(letter));
        let around = *depth;
        *depth += i32::from("([{".contains(letter));
        Some((at, letter, around))
    })
}

/// The length of the bracket with which the text begins.
fn bracket(text: &str) -> Option<usize> {
    text.starts_with(['(', '[', '{']).then(|| depths(text).skip(1).find(|it| it.2 <= 0).map(|it| it.0 + 1))?
}

fn on_the_sign(text: &str) -> Option<Found> {
    let sign = ["∫", r"\int", "int"].into_iter().find_map(|sign| {
        let at = text.find(sign).filter(|&at| {
            sign != "int" || (text[..at].trim().is_empty() && text[at..].starts_with("int_"))
        })?;
        Some(at + sign.len())
    })?;
    let skip = |at: usize| at + length_of(&text[at..], char::is_whitespace);
    let mut at = skip(sign);
    at += [r"\limits", r"\nolimits"].into_iter().find(|it| text[at..].starts_with(it)).map_or(0, str::len);
    let mut ends = [None, None];
    for _ in 0..2 {
        at = skip(at);
        let first = text[at..].chars().next()?;
        let (is_upper, place) = match [SUBSCRIPTS, SUPERSCRIPTS].into_iter().position(|it| it.contains(first))
        {
            Some(side) => {
                (side, at..at + length_of(&text[at..], |it| [SUBSCRIPTS, SUPERSCRIPTS][side].contains(it)))
            }
            None => {
                let side = ['_', '^'].into_iter().position(|it| it == first)?;
                let start = skip(at + 1);
                (side, start..start + script(&text[start..], is_latex(text))?)
            }
        };
        at = place.end;
        ends[is_upper] =
            Some(if text[place.clone()].starts_with('{') { place.start + 1..place.end - 1 } else { place });
    }
    let [lower, upper] = ends;
    Some(Found { ends: [lower?, upper?], blanks: vec![Range { start: sign, end: at }], variable: None })
}

/// The length of a subscript or superscript: as TeX takes it, or else up to a blank or to the other script.
fn script(text: &str, is_latex: bool) -> Option<usize> {
    if text.starts_with('{') {
        return bracket(text);
    }
    if !is_latex {
        let is_end = |&(_, letter, depth): &(usize, char, i32)| {
            depth == 0 && (letter.is_whitespace() || "_^".contains(letter) || SUPERSCRIPTS.contains(letter))
        };
        return depths(text).find(is_end).map(|it| it.0);
    }
    match text.strip_prefix('\\') {
        Some(command) => {
            let name = &command[..length_of(command, |it| it.is_ascii_alphabetic())];
            let groups = if name.ends_with("frac") { 2 } else { usize::from(name == "sqrt") };
            (0..groups).try_fold(1 + name.len(), |length, _| Some(length + bracket(&text[length..])?))
        }
        // TeX would take one digit of two, and the writer may mean both.
        None if length_of(text, |it| it.is_ascii_digit() || it == '.') > 1 => None,
        None => text.chars().next().filter(|it| it.is_alphanumeric() || *it == '∞').map(char::len_utf8),
    }
}

/// The places of the words that stand outside all brackets.
fn words(text: &str) -> Vec<Range<usize>> {
    let starts = depths(text).filter(|&(at, letter, depth)| {
        depth == 0
            && letter.is_alphabetic()
            && !text[..at].ends_with(|it: char| it.is_alphanumeric() || "_\\".contains(it))
    });
    starts.map(|(at, ..)| at..at + length_of(&text[at..], |it| it.is_alphanumeric() || it == '_')).collect()
}

fn in_words(text: &str) -> Option<Found> {
    let words = words(text);
    let position =
        |word: &str, after: usize| (after..words.len()).find(|&at| text[words[at].clone()] == *word);
    let (first, second) = [("from", "to"), ("between", "and")].into_iter().find_map(|(first, second)| {
        let first = position(first, 0)?;
        Some((first, position(second, first)?))
    })?;
    let end = text.trim_end_matches(|it: char| it.is_whitespace() || ";$.?".contains(it)).len();
    let is_differential = |word: &&Range<usize>| {
        word.end == end && text[(*word).clone()].strip_prefix('d').is_some_and(|it| it.chars().count() == 1)
    };
    let (upper_end, blank_end) =
        match (position("of", second), words[second + 1..].last().filter(is_differential)) {
            (Some(of), _) => (words[of].start, words[of].end),
            (_, Some(differential)) => (differential.start, differential.start),
            _ => (end, end),
        };
    let is_next = |a: &Range<usize>, b: &Range<usize>| text[a.end..b.start].trim().is_empty();
    let (start, variable) = match &words[..=first] {
        [.., word, name, from]
            if text[word.clone()] == *"for" && is_next(word, name) && is_next(name, from) =>
        {
            (word.start, Some(name.clone()))
        }
        _ => (words[first].start, None),
    };
    let start = text[..start].trim_end().strip_suffix(',').map_or(start, str::len);
    let ends = [words[first].end..words[second].start, words[second].end..upper_end];
    Some(Found { ends, blanks: vec![Range { start, end: blank_end }], variable })
}

/// The places of the parts between the outermost commas, without their blanks.
fn arguments(text: &str, whole: Range<usize>) -> Vec<Range<usize>> {
    let commas =
        depths(&text[whole.clone()]).filter(|it| it.1 == ',' && it.2 == 0).map(|it| whole.start + it.0);
    let (mut start, mut all) = (whole.start, Vec::new());
    for end in commas.chain([whole.end]) {
        let first = start + length_of(&text[start..end], char::is_whitespace);
        all.push(first..first + text[first..end].trim_end().len());
        start = end + 1;
    }
    all
}

fn as_arguments(text: &str) -> Option<Found> {
    let call = words(text).into_iter().find(|word| CALLS.contains(&&text[word.clone()]));
    let within = call.and_then(|word| {
        let open = word.end + length_of(&text[word.end..], char::is_whitespace);
        Some(open + 1..open + bracket(&text[open..])? - 1)
    });
    let all = arguments(text, within.unwrap_or(0..text.trim_end_matches([';', '$', ' ']).len()));
    let is_a_name = |place: &Range<usize>| is_name(&text[place.clone()]);
    let (variable, from, to, mut blanks) = match &all[1..] {
        [name, from, to] if is_a_name(name) => (name.end, from.clone(), to.clone(), Vec::new()),
        [from, to]
            if !is_a_name(from)
                && !text[from.start..to.end].contains(['=', '>'])
                && bracket(&text[from.clone()]) != Some(from.len()) =>
        {
            (all[0].end, from.clone(), to.clone(), Vec::new())
        }
        [only] if bracket(&text[only.clone()]) == Some(only.len()) => {
            match &arguments(text, only.start + 1..only.end - 1)[..] {
                [name, from, to] if is_a_name(name) => (
                    name.end,
                    from.clone(),
                    to.clone(),
                    vec![only.start..only.start + 1, only.end - 1..only.end],
                ),
                _ => return None,
            }
        }
        [only] => {
            let equals = only.start + text[only.clone()].find('=')?;
            let dots = equals + text[equals..only.end].find("..")?;
            // A third dot could as well begin the upper limit.
            (!text[dots..].starts_with("...")).then_some(())?;
            (equals, equals + 1..dots, dots + 2..only.end, Vec::new())
        }
        _ => return None,
    };
    blanks.push(variable..to.end);
    Some(Found { ends: [from, to], blanks, variable: None })
}
