//! What degree bounds need to know about the entries of a declared system, for every index.
//!
//! The checker confirms compatibility, the cases of Q, and the heaviest term in each. Turning a case into
//! [`Terms`], and listing all the terms of a polynomial, are the search's own work.

use std::cell::RefCell;

use super::Theory;
use super::search::{Lead, Leaf, Prover, Shown, State, bridge, limited};
use crate::algebra::{Poly, Rational, Var};
use crate::check::{self, Claim, Number, Term};
use crate::family::{DeclaredSystem, Entry, written};
use crate::logic::Condition;
use crate::reduction::Reducer;

/// One term of P or Q in each instance of a set. The polynomials are in the variables of the condition.
#[derive(Clone, Debug)]
pub struct Terms {
    pub condition: Condition,
    pub theta: Vec<Poly>,
    /// The exponents of the term, before it is multiplied by t^θ.
    pub exponents: Vec<Poly>,
    /// Whether the coefficient is known not to be zero.
    pub certain: bool,
}

pub struct WeightAnalysis<'a> {
    system: &'a DeclaredSystem,
    prover: RefCell<Prover>,
}

/// An entry in the terms of a claim about it.
struct Subject {
    instance: check::Instance,
    /// Variables for any exponents.
    exponents: Vec<Term>,
}

impl<'a> WeightAnalysis<'a> {
    pub fn new(system: &'a DeclaredSystem, theory: &Theory) -> Self {
        let mut prover = Prover::new(theory, Some(system));
        for (number, lemma) in theory.lemmas.iter().enumerate() {
            // A lemma that does not go through is not used, and that is all that matters here.
            drop(limited(|| prover.prove_lemma(number, lemma)));
        }
        WeightAnalysis { system, prover: RefCell::new(prover) }
    }

    fn about<T>(&self, entry: &Entry, work: impl FnOnce(&mut Prover, Subject) -> Shown<T>) -> Option<T> {
        let (prover, generators) = (&mut *self.prover.borrow_mut(), self.system.field().generator_count());
        let own = generators + entry.indices.len();
        let instance =
            prover.checker().declarations().instance(entry.number, &Term::variables(0..own)).ok()?;
        limited(|| work(prover, Subject { instance, exponents: Term::variables(own..own + generators) })).ok()
    }

    /// Whether it is proved that no term of P has positive weight.
    pub fn is_compatible(&self, entry: &Entry, weights: &[Rational]) -> bool {
        let prove = |prover: &mut Prover, Subject { instance, exponents }: Subject| {
            let is_heavy = check::is_below(&[row(weights)], &vec![0.into(); weights.len()], &exponents);
            let vanishes = prover.checker().declarations().p(&instance, &exponents)?.equals(0);
            confirm(prover, entry, instance.applies.implies(is_heavy.implies(vanishes)))
        };
        self.about(entry, prove).is_some()
    }

    /// Sets that hold every term of P.
    pub fn terms_of_p(&self, entry: &Entry) -> Option<Vec<Terms>> {
        self.about(entry, |prover, Subject { instance, .. }| {
            let symbol = prover.checker().declarations().symbol()?;
            // Without a P, this has the terms of the image, though not its coefficients.
            let generic = symbol.split(|atom| matches!(atom.op, check::Op::Generator(_))).into_keys();
            let shifts = generic.map(|shift| {
                shift.iter().fold(Term::from(1), |all, (it, power)| all * Term::from(it).pow(*power))
            });
            let parts = instance
                .p
                .clone()
                .map_or_else(|| shifts.map(|shift| shift * &instance.q).collect(), |p| vec![p]);
            let mut sets = Vec::new();
            for part in parts {
                for state in prover.parts_of(entry, part)? {
                    sets.extend(self.all_terms(prover, &state)?);
                }
            }
            Ok(sets)
        })
    }

    /// Sets that hold a heaviest term of Q for every instance. Where that term is not known, they hold all.
    pub fn heaviest_terms_of_q(&self, entry: &Entry, weights: &[Rational]) -> Option<Vec<Terms>> {
        let order: Vec<_> =
            std::iter::once(row(weights)).chain(self.system.order().rows().map(|it| row(&it))).collect();
        self.about(entry, |prover, Subject { instance, exponents }| {
            let (leaves, mut sets) = (prover.guess_leads(entry, &order)?, Vec::new());
            confirm(
                prover,
                entry,
                instance.applies.implies(Term::any(leaves.iter().map(|leaf| leaf.state.description()))),
            )?;
            for Leaf { state, lead, .. } in leaves {
                let mut confirm = |claim: Term| confirm(prover, entry, state.description().implies(claim));
                if let Lead::At(lead) = lead {
                    let top: Vec<Term> =
                        lead.iter().map(|exponent| state.in_first_variables(exponent)).collect();
                    let leads = check::leads(
                        &order,
                        &|at| Ok(check::coefficient(&instance.q, at)),
                        &top,
                        &exponents,
                    )?;
                    if confirm(leads).is_ok() {
                        sets.push(self.terms(&state, &lead, true)?);
                        continue;
                    }
                }
                confirm(instance.q.equals(state.in_first_variables(state.goal())))?;
                sets.extend(self.all_terms(prover, &state)?);
            }
            Ok(sets)
        })
    }

    /// Sets that hold every term of the goal, whether its coefficient is zero or not.
    fn all_terms(&self, prover: &mut Prover, state: &State) -> Shown<Vec<Terms>> {
        let mut sets = Vec::new();
        for block in prover.blocks(state, state.goal())? {
            let last = block.ranges.iter().map(|(number, ..)| number + 1).max();
            let is_there = block.in_range().and(Term::all(block.exponents.iter().map(Term::whole)));
            for inside in
                prover.explore(&state.with_variables(last.unwrap_or(state.variables())), is_there)?
            {
                if inside.goal().as_truth() != Some(false) {
                    sets.push(self.terms(&inside, &block.exponents, false)?);
                }
            }
        }
        Ok(sets)
    }

    /// In the field's numbering, where the generators and the constants have variables too.
    fn terms(&self, state: &State, exponents: &[Term], certain: bool) -> Shown<Terms> {
        let field = self.system.field();
        let place = |var: Var| match var.checked_sub(field.generator_count()) {
            None => field.theta(var),
            Some(own) => field.first_free_variable() + own,
        };
        let moved = |poly: &Poly| poly.compose(|var| Poly::variable(place(var)));
        let polys = |terms: &[Term]| {
            let polys = terms.iter().map(|term| bridge::poly(&state.resolved(term)).map(|poly| moved(&poly)));
            polys.collect::<Option<Vec<_>>>().ok_or("an exponent must be a polynomial in the indices")
        };
        let is_exact = state.others.iter().all(|other| bridge::condition(&state.resolved(other)).is_some());
        let theta = polys(&Term::variables(field.generators()))?;
        Ok(Terms {
            condition: state.condition().map(&moved),
            theta,
            exponents: polys(exponents)?,
            certain: certain && is_exact,
        })
    }
}

fn row(weights: &[Rational]) -> Vec<Number> {
    weights.iter().map(written::number).collect()
}

/// Proves a term in θ, the indices of the entry, and exponents.
fn confirm(prover: &mut Prover, entry: &Entry, term: Term) -> Shown {
    let names = prover.with_exponents(&entry.indices);
    let variables = names.len().try_into().map_err(|_| "there are too many variables")?;
    prover.establish(Claim::Helper { variables, term, measure: Vec::new() }, &names)
}
