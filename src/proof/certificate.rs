//! Proofs as a file, and having them checked again with no search.

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{Obligation, Proof, Theory};
use crate::check::{Checker, Claim, Query, Rejection};
use crate::family::{DeclaredSystem, written};
use crate::span::Span;

const FORMAT: &str = "rns-certificate";
const VERSION: u64 = 1;

/// All that shows one system complete, or one lemma true. Each proof may use those before it.
#[derive(Clone, Debug, Deserialize)]
pub struct Certificate {
    /// Such as `system airy`.
    pub subject: String,
    pub proofs: Vec<Proof>,
}

/// What a certificate does not show, and the declaration that this is about.
pub struct Refusal {
    pub message: String,
    pub span: Option<Span>,
}

#[derive(Deserialize)]
struct File {
    certificates: Vec<Certificate>,
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a certificate has no maps and no floats, so it is always JSON")
}

impl Certificate {
    /// One step a line, so that the file can be read and compared.
    pub fn write_all(certificates: &[Certificate]) -> String {
        let lines =
            |items: Vec<String>, indent: &str| format!("[\n{indent}{}]", items.join(&format!(",\n{indent}")));
        let proof = |proof: &Proof| {
            let steps = lines(proof.steps.iter().map(json).collect(), "      ");
            format!("{{\"claim\": {}, \"steps\": {steps}}}", json(&proof.claim))
        };
        let certificate = |certificate: &Certificate| {
            let proofs = lines(certificate.proofs.iter().map(proof).collect(), "    ");
            format!("{{\"subject\": {}, \"proofs\": {proofs}}}", json(&certificate.subject))
        };
        let certificates = lines(certificates.iter().map(certificate).collect(), "  ");
        format!("{{\"format\": \"{FORMAT}\", \"version\": {VERSION}, \"certificates\": {certificates}}}\n")
    }

    /// Whether a text is meant as a file of certificates, however damaged.
    pub fn is_meant(text: &str) -> bool {
        text.trim_start().starts_with('{') && text.contains(&json(&FORMAT))
    }

    /// Fails with the reason why the text is no file of certificates.
    pub fn read_all(text: &str) -> Result<Vec<Certificate>, String> {
        let head: Json = serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
        match (head["format"].as_str(), head["version"].as_u64()) {
            (Some(FORMAT), Some(VERSION)) => {}
            (Some(FORMAT), Some(other)) => {
                return Err(format!("it has format version {other}, and this rns reads version {VERSION}"));
            }
            (Some(FORMAT), None) => return Err("it has no format version".to_owned()),
            _ => return Err(format!("it does not have \"format\": \"{FORMAT}\"")),
        }
        // From the text again, for the line of an error.
        serde_json::from_str(text).map(|file: File| file.certificates).map_err(|error| error.to_string())
    }

    /// Returns the queries that the checker relied on.
    pub fn check(&self, theory: &Theory, system: Option<&DeclaredSystem>) -> Result<Vec<Query>, Refusal> {
        let mut checker = Checker::new(written::declarations(&theory.definitions, &theory.lemmas, system));
        for (Proof { claim, steps }, number) in self.proofs.iter().zip(1..) {
            checker.accept(claim, steps).map_err(|Rejection { step, reason }| {
                let (what, span) = describe(claim, theory, system);
                let place = if step == 0 { "the claim".to_owned() } else { format!("step {step}") };
                Refusal { message: format!("{place} of proof {number} ({what}) fails: {reason}"), span }
            })?;
        }
        match checker.missing() {
            None => Ok(checker.queries().to_vec()),
            Some(claim) => {
                let (what, span) = describe(&claim, theory, system);
                Err(Refusal { message: format!("a proof is missing ({what})"), span })
            }
        }
    }
}

fn describe(claim: &Claim, theory: &Theory, system: Option<&DeclaredSystem>) -> (String, Option<Span>) {
    let about =
        |entry: usize, obligation: Obligation| match system.and_then(|system| system.entries.get(entry)) {
            Some(entry) => (format!("{}: {}", entry.title(), obligation.claim()), Some(entry.span)),
            None => (obligation.claim().to_owned(), None),
        };
    match claim {
        Claim::Lemma { number, .. } => match theory.lemmas.get(*number) {
            Some(lemma) => (format!("lemma {}", lemma.name), Some(lemma.span)),
            None => ("a lemma".to_owned(), None),
        },
        Claim::Helper { .. } => ("a lemma of the certificate's own".to_owned(), None),
        Claim::Entry(entry, property) => about(*entry, (*property).into()),
        Claim::Leads(piece) => {
            about(piece.combination.first().map_or(usize::MAX, |it| it.1), Obligation::KnownLead)
        }
        Claim::Covers(_) => (Obligation::Coverage.claim().to_owned(), None),
    }
}
