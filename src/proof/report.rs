//! What the prover found.

use std::collections::BTreeSet;

use super::Proof;
use crate::check::{Claim, Property, Query, Step};
use crate::notation::{Formula, Name};
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Proved,
    Unknown,
    Refuted,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Unknown => "unknown",
            Verdict::Refuted => "refuted",
        }
    }
}

/// Numbered from 1, as in `docs/families.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obligation {
    Terminates = 1,
    Defined,
    Lemma,
    Identity,
    Polynomial,
    LeadsWithOne,
    KnownLead,
    NoOverlap,
    Coverage,
    Noetherian,
}

impl Obligation {
    pub fn claim(self) -> &'static str {
        match self {
            Obligation::Terminates => "each definition terminates",
            Obligation::Defined => "everything is defined under B",
            Obligation::Lemma => "each lemma holds",
            Obligation::Identity => "L(Q*t^θ) = P*t^θ",
            Obligation::Polynomial => "Q*t^θ is a polynomial",
            Obligation::LeadsWithOne => "P leads with 1",
            Obligation::KnownLead => "Q has a known leading monomial",
            Obligation::NoOverlap => "no two instances reduce one monomial",
            Obligation::Coverage => "every monomial leads a preimage or a kernel element",
            Obligation::Noetherian => "the order is Noetherian",
        }
    }
}

/// An obligation that was refuted or left open.
#[derive(Clone, Debug)]
pub struct Failure {
    pub obligation: Obligation,
    pub verdict: Verdict,
    /// For a refutation, the witness.
    pub message: String,
    pub span: Span,
    /// The open case, how far sampling went, and what might help.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Report {
    /// Such as `system airy`.
    pub subject: Name,
    /// Each obligation that applies, with its outcome. `None` if it was not reached, or not needed.
    pub obligations: Vec<(Obligation, Option<Verdict>)>,
    pub failures: Vec<Failure>,
    /// The numbers of the entries of which an instance is false.
    pub false_entries: Vec<usize>,
    /// The condition on θ under which no rule applies.
    pub irreducible: Option<Formula>,
    /// Whether the rules are true and span the image, whatever their overlaps.
    pub is_precomplete: bool,
    /// What the checker accepted, and the queries that it asked. Empty unless they were asked for.
    pub proofs: Vec<Proof>,
    pub queries: Vec<Query>,
}

impl Report {
    pub fn verdict(&self) -> Verdict {
        self.failures.iter().map(|failure| failure.verdict).max().unwrap_or(Verdict::Proved)
    }

    /// The numbers of the declared lemmas that the kept proofs about the system rest on.
    pub fn lemmas_used(&self) -> BTreeSet<usize> {
        let is_lemma = |proof: &&Proof| matches!(proof.claim, Claim::Lemma { .. } | Claim::Helper { .. });
        let (lemmas, mut pending): (Vec<&Proof>, _) = self.proofs.iter().partition(is_lemma);
        let mut used = BTreeSet::new();
        while let Some(proof) = pending.pop() {
            for step in &proof.steps {
                if let Step::Use(lemma, _) = step
                    && used.insert(*lemma)
                {
                    pending.push(lemmas[*lemma]);
                }
            }
        }
        let declared = |lemma: usize| {
            if let Claim::Lemma { number, .. } = lemmas[lemma].claim { Some(number) } else { None }
        };
        used.into_iter().filter_map(declared).collect()
    }
}

/// A definition that the prover cannot show to end. It would prove anything, so it is an error.
#[derive(Clone, Debug)]
pub struct Endless {
    pub name: Name,
    pub span: Span,
}

impl From<Property> for Obligation {
    fn from(property: Property) -> Self {
        match property {
            Property::Defined => Obligation::Defined,
            Property::Identity => Obligation::Identity,
            Property::Polynomial => Obligation::Polynomial,
            Property::LeadsWithOne => Obligation::LeadsWithOne,
            Property::Disjoint => Obligation::NoOverlap,
        }
    }
}
