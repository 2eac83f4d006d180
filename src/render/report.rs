//! Proof reports.

use super::Format;
use super::document::{Doc, latex_lines, latex_text};
use crate::notation::Dialect;
use crate::proof::{Failure, Obligation, Report, Verdict};

fn outcome(verdict: Option<Verdict>) -> &'static str {
    verdict.map_or("skipped", Verdict::name)
}

/// `places` are those of the failures.
pub fn describe(report: &Report, places: &[String], format: Format) -> Doc {
    let failures_of = |obligation: Obligation| {
        report.failures.iter().zip(places).filter(move |(failure, _)| failure.obligation == obligation)
    };
    if !matches!(format, Format::Text | Format::Latex) {
        let failure = |(failure, place): (&Failure, &String)| {
            Doc::record(
                "failure",
                [
                    ("message", Doc::Text(failure.message.clone())),
                    ("place", Doc::Text(place.clone())),
                    ("notes", Doc::texts(&failure.notes)),
                ],
            )
        };
        let obligations = report.obligations.iter().map(|&(obligation, verdict)| {
            Doc::record(
                "obligation",
                [
                    ("claim", Doc::Text(obligation.claim().into())),
                    ("outcome", Doc::Text(outcome(verdict).into())),
                    ("failures", Doc::List(failures_of(obligation).map(failure).collect())),
                ],
            )
        });
        return Doc::record(
            "proof",
            [
                ("subject", Doc::Text(report.subject.to_string())),
                ("verdict", Doc::Text(report.verdict().name().into())),
                ("obligations", Doc::List(obligations.collect())),
                ("irreducible", report.irreducible.clone().map_or(Doc::Nothing, Doc::Formula)),
            ],
        );
    }

    let mut lines = vec![format!("{}: {}", report.subject, report.verdict().name())];
    for &(obligation, verdict) in &report.obligations {
        lines.push(format!("  {:>2}  {:<8} {}", obligation as usize, outcome(verdict), obligation.claim()));
        for (failure, place) in failures_of(obligation) {
            lines.push(format!("        {place}: {}", failure.message));
            lines.extend(failure.notes.iter().map(|note| format!("          {note}")));
        }
    }
    let irreducible = report.irreducible.iter();
    Doc::Verbatim(if format == Format::Text {
        lines
            .into_iter()
            .chain(irreducible.map(|condition| format!("  irreducible: {condition}")))
            .collect::<Vec<_>>()
            .join("\n")
    } else {
        let irreducible = irreducible
            .map(|condition| format!("{} {}", latex_text("irreducible: "), condition.spelt(Dialect::Latex)));
        latex_lines(lines.iter().map(|line| latex_text(line.trim())).chain(irreducible))
    })
}
