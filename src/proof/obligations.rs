//! Takes a system through its obligations, and keeps the score.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::refute::{self, Probe};
use super::trusted::{Lead, Log, Open, Prover, Shape, project};
use super::{Endless, Failure, Obligation, Report, Theory, Verdict, explain};
use crate::algebra::{Monomial, Poly, Rational, Var};
use crate::budget;
use crate::family::{DeclaredSystem, Defect, Entry, Evaluator, Fault, Site};
use crate::logic::{Condition, Existence, Sentence};
use crate::notation::{Formula, Names, Operation};
use crate::reduction::{DEFAULT_STEPS, Method, Reducer, Rule, System, complete};
use crate::span::Span;

/// The work that one obligation of one entry may take.
const EFFORT: u64 = 40_000_000;
/// Instances that are tried before a proof, and after one has failed.
const SAMPLES: (usize, usize) = (12, 300);
const LEMMA_SAMPLES: (usize, usize) = (60, 4000);
const UNCOVERED_SAMPLES: usize = 24;

struct Proof<'a> {
    theory: &'a Theory,
    prover: Prover,
    log: Rc<Log>,
    failures: Vec<Failure>,
    /// The obligations that were not reached for some entry.
    skipped: BTreeSet<Obligation>,
}

/// Proves a system complete, and marks it so. With `keep_queries`, the report holds the solver's queries.
pub fn prove(system: &DeclaredSystem, theory: &Theory, keep_queries: bool) -> Result<Report, Endless> {
    use Obligation::*;
    let mut proof = Proof::new(theory, keep_queries);
    proof.lemmas()?;
    let (mut led, mut open_leads) = (Vec::new(), Vec::new());
    for entry in &system.entries {
        budget::report(|| format!("proving {}: {}", system.name, entry.title()));
        let Some(shapes) = proof.entry(system, entry)? else {
            proof.skipped.extend([KnownLead, Coverage]);
            continue;
        };
        let rows: Vec<_> = system.order().rows().collect();
        for shape in &shapes {
            let leads = limited(|| Ok(proof.prover.leads(shape, &rows)));
            for (case, lead) in leads.unwrap_or_else(|open| vec![(shape.case.clone(), Lead::Open(open))]) {
                match lead {
                    Lead::At(exponents) => led.push(proof.prover.led_monomials(&case, &exponents)),
                    Lead::Nowhere => {}
                    Lead::Open(open) => {
                        open_leads.push(proof.open(KnownLead, &entry.title(), &open, entry.q.span))
                    }
                }
            }
        }
    }
    proof.overlaps(system);
    if !proof.skipped.contains(&Coverage) {
        // Leading monomials that stay unknown matter only if the known ones leave a gap.
        if !proof.coverage(system, &led) {
            proof.failures.extend(open_leads);
        } else if !open_leads.is_empty() {
            proof.skipped.insert(KnownLead);
        }
    }
    proof.noetherian(system);
    proof.probe_images(system);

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
    let mut report = proof.report(&format!("system {}", system.name), &all);
    if report.verdict() == Verdict::Proved {
        system.mark_proved();
        report.irreducible = Some(irreducible(system));
    }
    Ok(report)
}

/// Proves lemmas in order, each with those before it.
pub fn prove_lemmas(theory: &Theory, keep_queries: bool) -> Result<Report, Endless> {
    let mut proof = Proof::new(theory, keep_queries);
    proof.lemmas()?;
    let subject = theory.lemmas.last().map_or_else(String::new, |lemma| format!("lemma {}", lemma.name));
    Ok(proof.report(&subject, &[Obligation::Lemma]))
}

pub(super) fn limited<T>(work: impl FnOnce() -> Result<T, Box<Open>>) -> Result<T, Box<Open>> {
    budget::attempt(EFFORT, work).unwrap_or_else(|| Err(Open::new("the prover reached a limit on its work")))
}

impl<'a> Proof<'a> {
    fn new(theory: &'a Theory, keep_queries: bool) -> Self {
        let log = Rc::new(Log(keep_queries.then(RefCell::default)));
        Proof {
            theory,
            prover: Prover::new(&theory.definitions, log.clone()),
            log,
            failures: Vec::new(),
            skipped: BTreeSet::new(),
        }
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
            span: open.span.unwrap_or(span),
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
        for lemma in &self.theory.lemmas {
            let mut witness =
                refute::counterexample(&evaluator, lemma, refute::small_values(lemma, LEMMA_SAMPLES.0));
            if witness.is_none() {
                let Err(open) = limited(|| self.prover.prove_lemma(lemma)) else { continue };
                let first = self.theory.definitions.field().first_free_variable();
                let vars: Vec<Var> = (first..first + lemma.variables.len()).collect();
                let suspects =
                    open.case.iter().flat_map(|case| refute::points_of(case, &vars, &Condition::TRUE));
                witness =
                    refute::counterexample(&evaluator, lemma, refute::small_values(lemma, LEMMA_SAMPLES.1))
                        .or_else(|| refute::counterexample(&evaluator, lemma, suspects));
                if witness.is_none() {
                    self.refuse_endless(&open)?;
                    let mut failure =
                        self.open(Obligation::Lemma, &format!("lemma {}", lemma.name), &open, lemma.span);
                    failure.notes.push(format!(
                        "sampling up to {} small values found no counterexample, which proves nothing",
                        LEMMA_SAMPLES.1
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

    /// Obligations 1, 2, 4, 5 and 6. Returns the entry in blocks if they all hold.
    fn entry(&mut self, system: &DeclaredSystem, entry: &Entry) -> Result<Option<Vec<Shape>>, Endless> {
        use Obligation::*;
        let stages = [Terminates, Defined, Identity, Polynomial, LeadsWithOne];
        if let (Some(fault), _) =
            refute::first_fault(system, entry, &refute::small_sites(system, entry, SAMPLES.0))
        {
            self.refuted_by(&fault);
            self.skipped.extend(stages);
            return Ok(None);
        }
        let (stage, open) = match self.true_rule(system, entry) {
            Ok(shapes) => return Ok(Some(shapes)),
            Err(failed) => failed,
        };
        self.skipped.extend(stages.into_iter().filter(|later| *later > stage || stage == Defined));

        let (mut fault, right) =
            refute::first_fault(system, entry, &refute::small_sites(system, entry, SAMPLES.1));
        fault = fault.or_else(|| refute::first_fault(system, entry, &suspects(system, entry, &open)).0);
        if let Some(fault) = fault {
            self.skipped.insert(stage);
            self.refuted_by(&fault);
            return Ok(None);
        }
        self.refuse_endless(&open)?;
        let mut failure = self.open(stage, &entry.title(), &open, entry.span);
        failure
            .notes
            .push(format!("its {right} smallest instances are right, which proves nothing of the others"));
        self.failures.push(failure);
        Ok(None)
    }

    fn true_rule(
        &self,
        system: &DeclaredSystem,
        entry: &Entry,
    ) -> Result<Vec<Shape>, (Obligation, Box<Open>)> {
        let prover = &self.prover;
        let defined = || {
            let parts: Vec<_> = entry.p.iter().chain([&entry.q]).map(|expr| entry.symbolic(expr)).collect();
            prover
                .cases(entry)?
                .iter()
                .try_for_each(|case| parts.iter().try_for_each(|part| prover.check_defined(part, case)))
        };
        limited(defined).map_err(|open| (Obligation::Defined, open))?;
        let shapes = limited(|| prover.shapes(entry, system.operator()))
            .map_err(|open| (Obligation::Identity, open))?;
        let for_all = |obligation, check: &dyn Fn(&Shape) -> Result<(), Box<Open>>| {
            limited(|| shapes.iter().try_for_each(check)).map_err(|open| (obligation, open))
        };
        for_all(Obligation::Identity, &|shape| prover.check_identity(shape))?;
        for_all(Obligation::Polynomial, &|shape| prover.check_polynomial(shape))?;
        if !entry.is_kernel {
            let rows: Vec<_> = system.order().rows().collect();
            for_all(Obligation::LeadsWithOne, &|shape| prover.check_leads_with_one(shape, &rows))?;
        }
        Ok(shapes)
    }

    fn refuted_by(&mut self, fault: &Fault) {
        let obligation = match fault.defect {
            Defect::Undefined(_) | Defect::IndicesUndecided => Obligation::Defined,
            Defect::NotPolynomial(_) => Obligation::Polynomial,
            Defect::False { .. } => Obligation::Identity,
            Defect::WrongLead(_) => Obligation::LeadsWithOne,
        };
        self.fail(obligation, Verdict::Refuted, fault.message.clone(), fault.span);
    }

    fn overlaps(&mut self, system: &DeclaredSystem) {
        let rules: Vec<&Entry> = system.rules().collect();
        for (position, second) in rules.iter().enumerate() {
            for first in &rules[..=position] {
                let is_same = std::ptr::eq(*first, *second);
                let who = if is_same {
                    format!("two sets of indices of {}", first.title())
                } else {
                    format!("{} and {}", first.title(), second.title())
                };
                let message = match self.prover.find_overlap(first, second) {
                    Existence::Impossible => continue,
                    Existence::Found(point) if let Some(monomial) = system.field().monomial_at(&point) => {
                        format!("{who} both reduce {}", system.field().monomial(&monomial))
                    }
                    _ => format!("the solver cannot exclude that {who} reduce the same monomial"),
                };
                let hint = if is_same {
                    "B must determine the indices from θ"
                } else {
                    "narrow one of the conditions: an overlap alone does not make a system incomplete"
                };
                let span = second.when.as_ref().map_or(second.span, |when| when.span);
                self.fail(Obligation::NoOverlap, Verdict::Unknown, message, span).push(hint.to_owned());
            }
        }
    }

    /// Returns whether every monomial is covered.
    fn coverage(&mut self, system: &DeclaredSystem, led: &[Sentence]) -> bool {
        let field = system.field();
        let (mut untried, mut first_gap, mut kernel) = (Condition::TRUE, None, None);
        for _ in 0..UNCOVERED_SAMPLES {
            let gap = match self.prover.find_uncovered(led, &untried) {
                Existence::Impossible if untried.is_true() => return true,
                found => found.point().map(|point| {
                    field
                        .generators()
                        .map(|var| point.get(var).cloned().unwrap_or(Rational::ZERO))
                        .collect::<Vec<_>>()
                }),
            };
            let Some(monomial) = gap.as_deref().and_then(Monomial::from_point) else { break };
            match refute::probe(system, &monomial) {
                Probe::Witness(witness) => {
                    self.fail(Obligation::Coverage, Verdict::Refuted, witness, system.span);
                    return false;
                }
                Probe::Kernel(element) => kernel = kernel.or(Some(element)),
                Probe::Nothing => {}
            }
            let here = field.generators().map(|var| {
                Condition::zero(&(Poly::variable(var) - Poly::constant(monomial.exponent(var).into())))
            });
            untried = untried.and(&!Condition::all(here));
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
        false
    }

    fn noetherian(&mut self, system: &DeclaredSystem) {
        if let Some(var) = system.order().descending_variable() {
            if budget::attempt(EFFORT, || holds_a_finished_completion(system)) == Some(true) {
                self.skipped.insert(Obligation::Noetherian);
                return;
            }
            let message = format!("the powers of {} descend for ever", system.field().variable(var));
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
        for exponents in refute::small_vectors(system.field().generator_count()).take(SAMPLES.1 / 2) {
            if let Probe::Witness(witness) = refute::probe(system, &Monomial::from_exponents(exponents)) {
                self.fail(Obligation::Coverage, Verdict::Refuted, witness, system.span);
                return;
            }
        }
    }

    fn report(self, subject: &str, obligations: &[Obligation]) -> Report {
        let outcome = |obligation: Obligation| {
            let worst = self
                .failures
                .iter()
                .filter(|failure| failure.obligation == obligation)
                .map(|failure| failure.verdict)
                .max();
            (obligation, worst.or((!self.skipped.contains(&obligation)).then_some(Verdict::Proved)))
        };
        let mut queries = self.log.0.as_ref().map(RefCell::take).unwrap_or_default();
        let mut seen = rustc_hash::FxHashSet::default();
        queries.retain(|query| seen.insert(query.clone()));
        Report {
            subject: subject.into(),
            obligations: obligations.iter().copied().map(outcome).collect(),
            failures: self.failures,
            irreducible: None,
            queries,
        }
    }
}

/// Such rules are precomplete under any order (Lemma 27), so they need no Noetherian one.
fn holds_a_finished_completion(system: &DeclaredSystem) -> bool {
    let Ok(declared) = system.to_finite() else { return false };
    let run = complete(&System::basic(system.operator(), system.order()), Method::Refined, DEFAULT_STEPS);
    let is_declared = |rule: &Rc<Rule>| {
        declared.rules().iter().any(|other| other.p() == rule.p() && other.condition() == rule.condition())
    };
    run.is_ok_and(|run| run.finished && run.system.rules().iter().all(is_declared))
}

/// Sites in the open case, those first at which a factor that had to be non-zero vanishes.
fn suspects(system: &DeclaredSystem, entry: &Entry, open: &Open) -> Vec<Site> {
    let (field, Some(case)) = (system.field(), &open.case) else { return Vec::new() };
    let vars: Vec<Var> = (0..entry.index_variables().end).collect();
    let polynomial = open.wanted.as_ref().map(|(value, zero)| (value.numerator(), *zero));
    let failing = polynomial.map(|(poly, zero)| {
        let others: Vec<Var> =
            poly.variables().into_iter().filter(|&var| !case.is_integer_variable(var)).collect();
        if zero { !Condition::zero_over(&poly, &others) } else { Condition::zero_over(&poly, &others) }
    });
    let points =
        failing.into_iter().chain([Condition::TRUE]).flat_map(|also| refute::points_of(case, &vars, &also));
    points
        .filter(|point| entry.condition().holds(point))
        .filter_map(|point| entry.site_at(field, &point))
        .collect()
}

fn irreducible(system: &DeclaredSystem) -> Formula {
    let field = system.field();
    let (mut reducible, mut others) = (Vec::new(), Vec::new());
    for entry in system.rules() {
        match project(entry.condition(), Vec::new(), &entry.index_variables().collect::<Vec<_>>()) {
            Sentence::Holds(condition) => reducible.push(condition),
            _ => others.push(Formula::Text(format!("no indices fit {}", entry.title()).into())),
        }
    }
    let condition = field.naturals().as_alternatives(&!Condition::any(reducible)).formula(&**field);
    if others.is_empty() {
        condition
    } else {
        Formula::operation(Operation::And, std::iter::once(condition).chain(others))
    }
}
