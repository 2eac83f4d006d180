//! The checker: the only code that can call a lemma or a system proved.
//!
//! It reads the declarations as they were written, states what has to be shown, and follows the steps of
//! a certificate. It searches for nothing, and uses no other module but `budget`. Read it in this order:
//!
//! | File | Holds |
//! |---|---|
//! | `term` | Polynomials |
//! | `operations` | The meaning of every term |
//! | `declarations` | The value and the domain of an expression of the language |
//! | `laws`, `blocks` | Equations and facts about operations, and about coefficients |
//! | `case` | The steps of a proof |
//! | `claims` | What makes a system complete |
//! | `query`, `solver` | What z3 is asked |
//!
//! `text` reads and writes the terms of a certificate. Nothing rests on it, because all that it reads is checked.

mod blocks;
mod case;
mod claims;
pub mod declarations;
mod laws;
mod operations;
mod query;
mod solver;
mod term;
mod text;

#[cfg(test)]
pub mod tests;

use std::collections::BTreeSet;
use std::rc::Rc;

pub use blocks::{Block, Expansion};
pub use case::{Case, Equation, Statement, Step};
pub use claims::{Claim, Piece, Property, coefficient, is_below, leads};
pub use declarations::{Declarations, Instance};
pub use laws::Law;
pub use operations::Op;
pub use query::Query;
pub use solver::confirm;
pub use term::{Atom, Number, Term};

pub type Name = std::sync::Arc<str>;
pub type Result<T> = std::result::Result<T, &'static str>;

/// The solver gets more room here than in the search, so that what was found is also confirmed.
const EFFORT: u32 = 8;
/// So many cases are first tried in one query, which is faster than asking for each.
const BATCH: usize = 16;

/// Why a proof was not accepted. Steps count from 1, and 0 is the claim itself.
#[derive(Debug)]
pub struct Rejection {
    pub step: usize,
    pub reason: &'static str,
}

/// That the system of a checker is complete. Nothing else can make one.
pub struct Complete(());

/// Declarations, and all that has been accepted about them.
pub struct Checker {
    declarations: Declarations,
    lemmas: Vec<Rc<Statement>>,
    declared_lemmas: BTreeSet<usize>,
    properties: BTreeSet<(usize, Property)>,
    pieces: Vec<Piece>,
    is_covered: bool,
    queries: Vec<Query>,
}

impl Checker {
    pub fn new(declarations: Declarations) -> Checker {
        let (lemmas, declared_lemmas, properties, pieces, is_covered, queries) = Default::default();
        Checker { declarations, lemmas, declared_lemmas, properties, pieces, is_covered, queries }
    }

    pub fn declarations(&self) -> &Declarations {
        &self.declarations
    }

    /// The queries whose `unsat` was relied on.
    pub fn queries(&self) -> &[Query] {
        &self.queries
    }

    /// The case that a claim stands for and, if it is a lemma, what it then gives.
    pub fn state(&self, claim: &Claim) -> Result<(Case, Option<Rc<Statement>>)> {
        let (declarations, generators) = (&self.declarations, self.declarations.generators);
        let scope = |variables: usize| Case::new(generators, variables, 1.into());
        let lemma = |variables, term: Term, defined: Term, measure: &[Term]| {
            scope(variables).admit(measure.iter().chain([&term]))?;
            let case = scope(variables).with_goal(defined.and(&term));
            let statement = Rc::new(Statement { variables, term, measure: measure.to_vec() });
            Ok((case.by_induction(&statement), Some(statement)))
        };
        let (variables, goal) = match claim {
            Claim::Lemma { number, measure } => {
                let declared = declarations.lemmas.get(*number).ok_or("there is no such lemma")?;
                let values = Term::variables(0..generators + declared.variables);
                let meaning = declarations.meaning(&declared.claim, &values)?;
                return lemma(declared.variables, meaning.value, meaning.defined, measure);
            }
            Claim::Helper { variables, term, measure } => {
                return lemma((*variables).into(), term.clone(), 1.into(), measure);
            }
            Claim::Entry(number, property) => declarations.property(*number, *property)?,
            Claim::Leads(piece) => {
                let parts =
                    piece.combination.iter().flat_map(|(factor, _, values)| values.iter().chain([factor]));
                scope(piece.variables.into()).admit(parts.chain(&piece.lead).chain([&piece.when]))?;
                (usize::from(piece.variables) + generators, declarations.piece(piece)?)
            }
            Claim::Covers(witnesses) => {
                let covers = witnesses.iter().map(|(piece, values)| {
                    scope(0).admit(values)?;
                    declarations.covers(self.pieces.get(*piece).ok_or("there is no such piece")?, values)
                });
                (0, Term::any(covers.collect::<Result<Vec<_>>>()?))
            }
        };
        Ok((scope(variables).with_goal(goal), None))
    }

    /// Each step works on the first case that is still open.
    pub fn accept(&mut self, claim: &Claim, steps: &[Step]) -> std::result::Result<(), Rejection> {
        let (case, lemma) = self.state(claim).map_err(|reason| Rejection { step: 0, reason })?;
        let (mut open, mut numbers, mut closed) = (vec![case], Vec::new(), Vec::new());
        let followed = steps.iter().zip(1..).try_for_each(|(step, number)| {
            let rejected = |reason| Rejection { step: number, reason };
            let case = open.pop().ok_or(rejected("no case is left for this step"))?;
            open.extend(case.after(step, self).map_err(rejected)?.into_iter().rev());
            if matches!(step, Step::Close) && case.goal().as_truth() != Some(true) {
                numbers.push(number);
                closed.push(case);
            }
            Ok(())
        });
        let mut queries = Vec::new();
        for (numbers, cases) in numbers.chunks(BATCH).zip(closed.chunks(BATCH)) {
            match solver::confirm_linear(cases, EFFORT) {
                Ok(query) => queries.push(query),
                Err(_) => {
                    for (&step, case) in numbers.iter().zip(cases) {
                        let reason = "the solver does not find that the goal follows";
                        queries.push(confirm(case, EFFORT).ok_or(Rejection { step, reason })?);
                    }
                }
            }
        }
        followed?;
        if !open.is_empty() {
            return Err(Rejection {
                step: steps.len() + 1,
                reason: "the proof ends, and a case is still open",
            });
        }

        self.queries.extend(queries);
        self.lemmas.extend(lemma);
        match claim {
            Claim::Lemma { number, .. } => self.declared_lemmas.extend([*number]),
            Claim::Helper { .. } => {}
            Claim::Entry(number, property) => self.properties.extend([(*number, *property)]),
            Claim::Leads(piece) => self.pieces.push(piece.clone()),
            Claim::Covers(_) => self.is_covered = true,
        }
        Ok(())
    }

    /// The first claim that is missing for the lemmas to be true, the system precomplete, and complete.
    pub fn missing(&self) -> Option<Claim> {
        let mut lemmas = 0..self.declarations.lemmas.len();
        if let Some(number) = lemmas.find(|number| !self.declared_lemmas.contains(number)) {
            return Some(Claim::Lemma { number, measure: Vec::new() });
        }
        let entries = &self.declarations.system.as_ref()?.entries;
        let lacking = |property, of_kernel_too: bool| {
            let mut numbers =
                (0..entries.len()).filter(|&number| of_kernel_too || !entries[number].is_kernel);
            let found = numbers.find(|&number| !self.properties.contains(&(number, property)));
            found.map(|number| Claim::Entry(number, property))
        };
        lacking(Property::Defined, true)
            .or(lacking(Property::Identity, true))
            .or(lacking(Property::Polynomial, true))
            .or(lacking(Property::LeadsWithOne, false))
            .or((!self.is_covered).then(|| Claim::Covers(Vec::new())))
            .or(lacking(Property::Disjoint, false))
    }

    /// Whether the rules are true and span the image of L, whatever their overlaps.
    pub fn is_precomplete(&self) -> bool {
        self.is_covered && matches!(self.missing(), None | Some(Claim::Entry(_, Property::Disjoint)))
    }

    pub fn complete(&self) -> Option<Complete> {
        (self.is_covered && self.missing().is_none()).then_some(Complete(()))
    }
}
