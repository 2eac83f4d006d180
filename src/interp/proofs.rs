//! All the systems and lemmas of a script at once: proving them, and checking their certificates.

use std::rc::Rc;

use super::systems::{Declared, SystemKind};
use super::{Error, Outcome, Result, Session, Value};
use crate::check::Query;
use crate::proof::{self, Certificate, Theory, Verdict};
use crate::span::Span;

/// A system with its lemmas, or a lemma that no system uses with those that it may draw on.
struct Subject {
    title: String,
    span: Span,
    theory: Theory,
    declared: Option<Rc<Declared>>,
}

/// What the checker accepted about one subject, and the queries that it asked.
pub struct Evidence {
    pub certificate: Certificate,
    pub queries: Vec<Query>,
    pub is_proved: bool,
}

impl Session {
    /// Those that the main module declares.
    fn subjects(&mut self) -> Result<Vec<Subject>> {
        let (mut subjects, mut covered) = (Vec::new(), Vec::new());
        for value in self.systems.clone() {
            if let SystemKind::Declared(declared) = &value.kind
                && !declared.is_imported
            {
                covered.extend(self.related_lemmas(&declared.table, self.lemmas.len()));
                let (title, span) = (format!("system {}", declared.system.name), declared.system.span);
                subjects.push(Subject {
                    title,
                    span,
                    theory: self.theory_of(declared)?,
                    declared: Some(declared.clone()),
                });
            }
        }
        for (index, lemma) in self.lemmas.clone().iter().enumerate() {
            if !lemma.is_imported && !covered.contains(&index) {
                let (stated, lemmas) =
                    (&lemma.lemma, [self.related_lemmas(&lemma.table, index), vec![index]].concat());
                let theory = self.theory(lemma.definitions.field(), stated.span, None, &lemmas)?;
                subjects.push(Subject {
                    title: format!("lemma {}", stated.name),
                    span: stated.span,
                    theory,
                    declared: None,
                });
            }
        }
        Ok(subjects)
    }

    /// Proves each subject, and shows its report.
    pub fn prove_all(&mut self) -> Result<Vec<Evidence>> {
        self.for_each_subject(&mut |session, subject| {
            let mut report = match &subject.declared {
                Some(declared) => session.prove(declared)?,
                None => proof::prove_lemmas(&subject.theory, session.keep_proofs)?,
            };
            session.outcome = session.outcome.max(Outcome::of_verdict(report.verdict()));
            let evidence = Evidence {
                certificate: Certificate {
                    subject: subject.title,
                    proofs: std::mem::take(&mut report.proofs),
                },
                queries: std::mem::take(&mut report.queries),
                is_proved: report.verdict() == Verdict::Proved,
            };
            session.show_report(report, subject.span).map(|_| evidence)
        })
    }

    /// Has a certificate checked for each subject. Those of one name take theirs in order.
    pub fn check_all(&mut self, mut certificates: Vec<Certificate>) -> Result<Vec<Evidence>> {
        self.for_each_subject(&mut |session, Subject { title, span, theory, declared }| {
            let refused = |message: String, place| Error::new(message, place).outcome(Outcome::No);
            let position = certificates.iter().position(|certificate| certificate.subject == title);
            let position =
                position.ok_or_else(|| refused(format!("there is no certificate for {title}"), span))?;
            let certificate = certificates.remove(position);
            let queries = certificate.check(&theory, declared.as_ref().map(|declared| &*declared.system));
            let queries = queries.map_err(|refusal| {
                refused(
                    format!("in the certificate for {title}, {}", refusal.message),
                    refusal.span.unwrap_or(span),
                )
                .hint("that does not make the claim false; `rns prove` looks for a new proof")
            })?;
            session.show(&Value::text(format!("{title}: proved")), span)?;
            Ok(Evidence { certificate, queries, is_proved: true })
        })
    }

    fn for_each_subject(
        &mut self,
        work: &mut dyn FnMut(&mut Self, Subject) -> Result<Evidence>,
    ) -> Result<Vec<Evidence>> {
        self.guarded(|session| {
            let subjects = session.subjects()?.into_iter();
            let at_its_place = |subject: Subject| {
                session.at = subject.span;
                work(session, subject)
            };
            subjects.map(at_its_place).collect()
        })
    }
}
