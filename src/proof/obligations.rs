//! Takes a system through its obligations, and keeps the score.

use std::collections::BTreeSet;

use super::refute::{self, Probe};
use super::search::{Gap, Open, Prover, Reach, limited};
use super::{Endless, Failure, Obligation, Report, Theory, Verdict, explain};
use crate::algebra::combinatorics::small_vectors;
use crate::algebra::{Monomial, Rational, Var, affine};
use crate::budget;
use crate::check::{Claim, Property};
use crate::family::{DeclaredSystem, Defect, Entry, Evaluator, Fault, Site};
use crate::logic::{Condition, Existence};
use crate::notation::{Formula, Names, Operation};
use crate::reduction::Reducer;
use crate::span::Span;

/// The instances of an entry that are tried before a proof, and after one has failed.
const FIRST_SAMPLES: usize = 12;
const LATER_SAMPLES: usize = 300;
/// The same for the values of a lemma.
const FIRST_LEMMA_SAMPLES: usize = 60;
const LATER_LEMMA_SAMPLES: usize = 4000;
const UNCOVERED_SAMPLES: usize = 24;

struct Score<'a> {
    theory: &'a Theory,
    prover: Prover,
    failures: Vec<Failure>,
    false_entries: Vec<usize>,
    /// The obligations that were not reached for some entry, or not needed.
    skipped: BTreeSet<Obligation>,
}

/// Proves a system complete, and marks it so. With `keep_proofs`, the report holds the proofs and their queries.
pub fn prove(system: &DeclaredSystem, theory: &Theory, keep_proofs: bool) -> Result<Report, Endless> {
    use Obligation::*;
    let mut score = Score::new(theory, Some(system));
    score.lemmas()?;
    let mut are_rules_true = true;
    for entry in &system.entries {
        budget::report(|| format!("proving {}: {}", system.name, entry.title()));
        are_rules_true &= score.entry(system, entry)?;
    }
    score.overlaps(system);
    match system.order().descending_variable() {
        Some(var) => score.spanning_without_order(system, are_rules_true, var),
        None if are_rules_true => score.spanning(system),
        None => score.skipped.extend([KnownLead, Coverage]),
    }
    score.probe_images(system);

    let complete = score.prover.checker().complete();
    if complete.is_none() && score.failures.is_empty() {
        score.fail(Coverage, Verdict::Unknown, "the checker misses a proof".to_owned(), system.span);
    }
    let all = [
        Terminates,
        Defined,
        Lemma,
        Identity,
        Polynomial,
        LeadsWithOne,
        KnownLead,
        NoOverlap,
        Coverage,
        Noetherian,
    ];
    let mut report = score.report(&format!("system {}", system.name), &all, keep_proofs);
    if let Some(complete) = complete.filter(|_| report.verdict() == Verdict::Proved) {
        system.mark_proved(complete);
        report.irreducible = Some(irreducible(system));
    }
    Ok(report)
}

/// Proves lemmas in order, each with those before it.
pub fn prove_lemmas(theory: &Theory, keep_proofs: bool) -> Result<Report, Endless> {
    let mut score = Score::new(theory, None);
    score.lemmas()?;
    let Some(last) = theory.lemmas.last() else { return Ok(score.report("", &[], keep_proofs)) };
    if score.prover.checker().missing().is_some() && score.failures.is_empty() {
        score.fail(Obligation::Lemma, Verdict::Unknown, "the checker misses a proof".to_owned(), last.span);
    }
    Ok(score.report(&format!("lemma {}", last.name), &[Obligation::Lemma], keep_proofs))
}

impl<'a> Score<'a> {
    fn new(theory: &'a Theory, system: Option<&DeclaredSystem>) -> Self {
        let (failures, false_entries, skipped) = Default::default();
        Score { theory, prover: Prover::new(theory, system), failures, false_entries, skipped }
    }

    fn fail(
        &mut self,
        obligation: Obligation,
        verdict: Verdict,
        message: String,
        span: Span,
    ) -> &mut Vec<String> {
        &mut self.failures.push_mut(Failure { obligation, verdict, message, span, notes: Vec::new() }).notes
    }

    fn open(&self, obligation: Obligation, subject: &str, open: &Open, span: Span) -> Failure {
        let notes = explain::notes(open, &self.theory.definitions);
        Failure {
            obligation,
            verdict: Verdict::Unknown,
            message: format!("{subject}: {}", open.reason),
            span,
            notes,
        }
    }

    fn refuse_endless(&self, open: &Open) -> Result<(), Endless> {
        let definition = open.endless.map(|index| self.theory.definitions.get(index));
        definition.map_or(Ok(()), |definition| {
            Err(Endless { name: definition.name.clone(), span: definition.span })
        })
    }

    fn lemmas(&mut self) -> Result<(), Endless> {
        let evaluator = Evaluator::new(self.theory.definitions.clone());
        for (number, lemma) in self.theory.lemmas.iter().enumerate() {
            let mut witness =
                refute::counterexample(&evaluator, lemma, refute::small_values(lemma, FIRST_LEMMA_SAMPLES));
            if witness.is_none() {
                let Err(open) = limited(|| self.prover.prove_lemma(number, lemma)) else { continue };
                let first = self.theory.definitions.field().generator_count();
                let suspects = open
                    .state
                    .iter()
                    .flat_map(|state| refute::points_of(state, first..first + lemma.variables.len()));
                witness = refute::counterexample(
                    &evaluator,
                    lemma,
                    refute::small_values(lemma, LATER_LEMMA_SAMPLES),
                )
                .or_else(|| refute::counterexample(&evaluator, lemma, suspects));
                if witness.is_none() {
                    self.refuse_endless(&open)?;
                    let mut failure = self.open(
                        Obligation::Lemma,
                        &format!("lemma {}", lemma.name),
                        &open,
                        lemma.claim.span,
                    );
                    failure.notes.push(format!(
                        "sampling up to {LATER_LEMMA_SAMPLES} small values found no counterexample, which proves nothing"
                    ));
                    self.failures.push(failure);
                }
            }
            if let Some(witness) = witness {
                self.fail(Obligation::Lemma, Verdict::Refuted, witness, lemma.claim.span);
            }
        }
        Ok(())
    }

    /// Obligations 1, 2, 4, 5 and 6. Returns whether they all hold.
    fn entry(&mut self, system: &DeclaredSystem, entry: &Entry) -> Result<bool, Endless> {
        use Obligation::*;
        let stages = [Terminates, Defined, Identity, Polynomial, LeadsWithOne];
        if let (Some(fault), _) =
            refute::first_fault(system, entry, &refute::small_sites(system, entry, FIRST_SAMPLES))
        {
            self.refuted_by(entry, &fault);
            self.skipped.extend(stages);
            return Ok(false);
        }
        let Err((stage, open)) = self.true_rule(entry) else { return Ok(true) };
        self.skipped.extend(stages.into_iter().filter(|later| *later > stage || stage == Defined));

        let (mut fault, right) =
            refute::first_fault(system, entry, &refute::small_sites(system, entry, LATER_SAMPLES));
        fault = fault.or_else(|| refute::first_fault(system, entry, &suspects(system, entry, &open)).0);
        if let Some(fault) = fault {
            self.skipped.insert(stage);
            self.refuted_by(entry, &fault);
            return Ok(false);
        }
        self.refuse_endless(&open)?;
        let span = match stage {
            Identity | LeadsWithOne => entry.p.as_ref().unwrap_or(&entry.q).span,
            Polynomial => entry.q.span,
            _ => entry.span,
        };
        let mut failure = self.open(stage, &entry.title(), &open, span);
        failure
            .notes
            .push(format!("its {right} smallest instances are right, which proves nothing of the others"));
        self.failures.push(failure);
        Ok(false)
    }

    fn true_rule(&mut self, entry: &Entry) -> Result<(), (Obligation, Box<Open>)> {
        let names = self.prover.with_exponents(&entry.indices);
        let properties = [Property::Defined, Property::Identity, Property::Polynomial];
        properties.into_iter().chain((!entry.is_kernel).then_some(Property::LeadsWithOne)).try_for_each(
            |property| {
                let names = if property == Property::Defined { &entry.indices } else { &names };
                limited(|| self.prover.establish(Claim::Entry(entry.number, property), names))
                    .map_err(|open| (property.into(), open))
            },
        )
    }

    fn refuted_by(&mut self, entry: &Entry, fault: &Fault) {
        self.false_entries.push(entry.number);
        let obligation = match fault.defect {
            Defect::Undefined(_) | Defect::IndicesUndecided => Obligation::Defined,
            Defect::NotPolynomial(_) => Obligation::Polynomial,
            Defect::False { .. } => Obligation::Identity,
            Defect::WrongLead(_) => Obligation::LeadsWithOne,
        };
        self.fail(obligation, Verdict::Refuted, fault.message.clone(), fault.span);
    }

    fn overlaps(&mut self, system: &DeclaredSystem) {
        for second in system.rules() {
            let claim = Claim::Entry(second.number, Property::Disjoint);
            if limited(|| self.prover.establish(claim, &second.indices)).is_ok() {
                continue;
            }
            let (span, known) =
                (second.when.as_ref().map_or(second.span, |when| when.span), self.failures.len());
            for first in system.entries[..=second.number].iter().filter(|entry| !entry.is_kernel) {
                let (who, hint) = match std::ptr::eq(first, second) {
                    true => (
                        format!("two sets of indices of {}", first.title()),
                        "B must determine the indices from θ",
                    ),
                    false => (
                        format!("{} and {}", first.title(), second.title()),
                        "narrow one of the conditions: an overlap alone does not make a system incomplete",
                    ),
                };
                let message = match refute::find_overlap(first, second) {
                    Existence::Impossible => continue,
                    Existence::Found(point) if let Some(monomial) = system.field().monomial_at(&point) => {
                        format!("{who} both reduce {}", system.field().monomial(&monomial))
                    }
                    _ => format!("the solver cannot exclude that {who} reduce the same monomial"),
                };
                self.fail(Obligation::NoOverlap, Verdict::Unknown, message, span).push(hint.to_owned());
            }
            if self.failures.len() == known {
                let message = format!("the solver cannot exclude that {} overlaps another", second.title());
                self.fail(Obligation::NoOverlap, Verdict::Unknown, message, span);
            }
        }
    }

    /// Obligations 7 and 9.
    fn spanning(&mut self, system: &DeclaredSystem) {
        let (mut reached, mut open_leads) = (Vec::new(), Vec::new());
        for entry in &system.entries {
            let leads = limited(|| {
                let order = self.prover.checker().declarations().system()?.order.clone();
                let leaves = self.prover.guess_leads(entry, &order)?;
                Ok(self.prover.prove_leads(&leaves, entry))
            });
            let (known, open) = leads.unwrap_or_else(|open| (Vec::new(), vec![*open]));
            reached.extend(known);
            open_leads.extend(
                open.iter().map(|open| self.open(Obligation::KnownLead, &entry.title(), open, entry.q.span)),
            );
        }
        // Leading monomials that stay unknown matter only if the known ones leave a gap.
        match limited(|| Ok(self.prover.cover(&reached))).unwrap_or(Err(Gap(None))) {
            Ok(()) => self.skipped.extend((!open_leads.is_empty()).then_some(Obligation::KnownLead)),
            Err(gap) => {
                self.look_into(gap, system, &reached);
                self.failures.extend(open_leads);
            }
        }
    }

    /// Tries the smallest monomials that nothing is known to lead with, and the one that the search met.
    fn look_into(&mut self, Gap(met): Gap, system: &DeclaredSystem, reached: &[Reach]) {
        let field = system.field();
        let small = small_vectors(field.generator_count()).take(LATER_SAMPLES);
        let small = small.map(|exponents| exponents.into_iter().map(Rational::from).collect::<Vec<_>>());
        let uncovered = small.filter(|at| reached.iter().all(|reach| reach.point_for(at).is_none()));
        let (mut first_gap, mut kernel) = (None, None);
        for monomial in
            uncovered.take(UNCOVERED_SAMPLES).chain(met).filter_map(|at| Monomial::from_point(&at))
        {
            match refute::probe(system, &monomial) {
                Probe::Witness(witness) => {
                    self.fail(Obligation::Coverage, Verdict::Refuted, witness, system.span);
                    return;
                }
                Probe::Kernel(element) => kernel = kernel.or(Some(element)),
                Probe::Nothing => {}
            }
            first_gap.get_or_insert(monomial);
        }
        let message = match first_gap {
            Some(monomial) => {
                format!("no preimage or kernel element is known to lead with {}", field.monomial(&monomial))
            }
            None => "the solver cannot tell whether every monomial leads a preimage or a kernel element"
                .to_owned(),
        };
        let hint = kernel.map(|element| {
            format!(
                "L sends {0} to 0: declare `kernel {0}`, or a family `kernel … for n`",
                field.element_formula(&element)
            )
        });
        self.fail(Obligation::Coverage, Verdict::Unknown, message, system.span).extend(hint);
    }

    /// Where the powers of a generator descend for ever, leading monomials show nothing.
    fn spanning_without_order(&mut self, system: &DeclaredSystem, are_rules_true: bool, descending: Var) {
        self.skipped.extend([Obligation::KnownLead, Obligation::Coverage, Obligation::Noetherian]);
        if !are_rules_true || limited(|| self.prover.cover_exactly(system)).is_err() {
            let message = format!("the powers of {} descend for ever", system.field().variable(descending));
            let note = "without a Noetherian order, preimages that lead with every monomial need not span the polynomials";
            self.fail(Obligation::Noetherian, Verdict::Unknown, message, system.span).push(note.to_owned());
        }
    }

    /// When something is open, the images of small monomials may still show the system incomplete.
    fn probe_images(&mut self, system: &DeclaredSystem) {
        let is_open = self.failures.iter().map(|failure| failure.verdict).max() == Some(Verdict::Unknown);
        if !is_open || system.order().descending_variable().is_some() {
            return;
        }
        for exponents in small_vectors(system.field().generator_count()).take(LATER_SAMPLES / 2) {
            if let Probe::Witness(witness) = refute::probe(system, &Monomial::from_exponents(exponents)) {
                self.fail(Obligation::Coverage, Verdict::Refuted, witness, system.span);
                return;
            }
        }
    }

    fn report(self, subject: &str, obligations: &[Obligation], keep_proofs: bool) -> Report {
        let outcome = |obligation: Obligation| {
            let worst = self
                .failures
                .iter()
                .filter(|failure| failure.obligation == obligation)
                .map(|failure| failure.verdict)
                .max();
            (obligation, worst.or((!self.skipped.contains(&obligation)).then_some(Verdict::Proved)))
        };
        let checker = self.prover.checker();
        Report {
            subject: subject.into(),
            obligations: obligations.iter().copied().map(outcome).collect(),
            irreducible: None,
            is_precomplete: checker.is_precomplete(),
            proofs: if keep_proofs { self.prover.proofs().to_vec() } else { Vec::new() },
            queries: if keep_proofs { checker.queries().to_vec() } else { Vec::new() },
            failures: self.failures,
            false_entries: self.false_entries,
        }
    }
}

/// Sites in the open case.
fn suspects(system: &DeclaredSystem, entry: &Entry, open: &Open) -> Vec<Site> {
    let generators = system.field().generator_count();
    let points =
        open.state.iter().flat_map(|state| refute::points_of(state, 0..generators + entry.indices.len()));
    let site = |point: Vec<Rational>| {
        let monomial = Monomial::from_point(&point[..generators])?;
        let mut whole = system.field().point(&monomial);
        whole.resize(entry.index_variables().start, Rational::ZERO);
        whole.extend_from_slice(&point[generators..]);
        entry.condition().holds(&whole).then(|| Site { monomial, indices: point[generators..].to_vec() })
    };
    points.filter_map(site).collect()
}

/// The condition on θ under which an entry applies, if its equations give the indices.
fn applies_to(entry: &Entry) -> Option<Condition> {
    let solved =
        affine::solve(entry.condition().equations().collect(), &entry.index_variables().collect::<Vec<_>>());
    let integral = solved.values.iter().map(|(_, value)| Condition::integer(value));
    let condition = Condition::all(integral).and(&entry.condition().map(&|poly| solved.apply(poly)));
    condition.variables().iter().all(|var| !entry.index_variables().contains(var)).then_some(condition)
}

fn irreducible(system: &DeclaredSystem) -> Formula {
    let field = system.field();
    let (mut reducible, mut others) = (Vec::new(), Vec::new());
    for entry in system.rules() {
        match applies_to(entry) {
            Some(condition) => reducible.push(condition),
            None => others.push(Formula::Text(format!("no indices fit {}", entry.title()).into())),
        }
    }
    let condition = field.naturals().as_alternatives(&!Condition::any(reducible)).formula(&**field);
    if others.is_empty() {
        condition
    } else {
        Formula::operation(Operation::And, std::iter::once(condition).chain(others))
    }
}
