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

/// All that must be said with it, and that a format other than JSON does not hold.
pub fn remarks(found: &Definite, format: Format) -> Vec<String> {
    let provisos = (!found.provisos.is_empty()).then(|| format!("provided that {}", listed(&found.provisos)));
    let digits =
        digits(found).filter(|_| format != Format::Text).map(|digits| format!("that is about {digits}"));
    [provisos, digits, complex_warning(found)].into_iter().flatten().collect()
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
