//! Definite integrals.

use super::Format;
use super::document::Doc;
use crate::definite::Definite;
use crate::integrate::Status;
use crate::notation::listed;

/// The digits that are worth showing beside the value.
fn digits(found: &Definite) -> Option<&String> {
    let is_plain = found.value.as_ref().and_then(|it| it.as_number()).is_some_and(|it| it.is_integer());
    found.decimal.as_ref().filter(|_| found.status == Status::Integrated && !is_plain)
}

pub fn complex_warning(found: &Definite) -> Option<String> {
    found.is_complex.then(|| {
        "the integrand is not real on all of the interval, and has its principal value there".to_owned()
    })
}

fn provisos(found: &Definite) -> Option<String> {
    (!found.provisos.is_empty()).then(|| format!("provided that {}", listed(&found.provisos)))
}

/// What must be said with the value wherever it is shown.
pub fn caveats(found: &Definite) -> impl Iterator<Item = String> {
    provisos(found).into_iter().chain(complex_warning(found))
}

/// The caveats of a whole result, and its digits if the format has no place for them. Not for JSON.
pub fn remarks(found: &Definite, format: Format) -> Vec<String> {
    let digits =
        digits(found).filter(|_| format != Format::Text).map(|digits| format!("that is about {digits}"));
    [provisos(found), digits, complex_warning(found)].into_iter().flatten().collect()
}

pub fn describe(found: &Definite, format: Format) -> Doc {
    match (&found.value, digits(found), format) {
        (_, _, Format::Json) | (None, ..) => {}
        (Some(value), Some(digits), Format::Text) => return Doc::Verbatim(format!("{value}  # {digits}")),
        (Some(value), ..) => return Doc::Formula(value.clone()),
    }
    let text = |text: &Option<String>| text.clone().map_or(Doc::Nothing, Doc::Text);
    let mut members = vec![
        ("status", Doc::Text(found.status.name().into())),
        ("value", found.value.clone().map_or(Doc::Nothing, Doc::Formula)),
        ("decimal", text(&found.decimal)),
        ("numeric", text(&found.numeric)),
        ("reason", text(&found.reason)),
    ];
    match format {
        Format::Json => {
            members.push(("assumptions", Doc::List(found.conditions().cloned().map(Doc::Formula).collect())))
        }
        _ => members.retain(|(name, member)| *name != "decimal" && !matches!(member, Doc::Nothing)),
    }
    Doc::record("definite integral", members)
}
