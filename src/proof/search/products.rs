//! The lemmas about products that nobody should have to state.

use super::shapes::{conjuncts, is_arithmetic, sequent};
use super::tactics::elimination;
use super::{Move, Prover, Shown, State, bridge};
use crate::check::{Op, Step, Term};
use crate::family::written::number;

impl Prover {
    /// A product, written as such or as a recursion, is not zero if none of its factors is.
    pub(super) fn show_nonzero_by_factors(&mut self, mut state: State, atom: &Term) -> Shown {
        if state.tried.contains(atom) {
            return Err("the lemma did not help".into());
        }
        let step = match atom.as_atom() {
            Some((Op::Call(name), args)) => {
                let nonzero = |name, args| Term::apply(Op::Call(name), args).differs(0);
                self.lemma_from(self.definition(name), args, &state, nonzero)?
            }
            Some((Op::Product, [first, last, body])) => {
                self.lemma_for_each_length(&state, [first, last, body], &|partial, _| partial.differs(0))?
            }
            _ => return Err("this is no product".into()),
        };
        state.tried.push(atom.clone());
        self.show_by(state, [step], 0)
    }

    /// A product of linear factors is one of powers and rising factorials.
    pub(super) fn show_by_closed_form(&mut self, mut state: State, atom: &Term, depth: usize) -> Shown {
        let Some((Op::Product, [first, last, body])) = atom.as_atom() else {
            return Err("this is no product".into());
        };
        let factors = linear_factors(body, first, state.variables()).ok_or("the factors are not linear")?;
        if let Some(Move { step, .. }) = state.ask(&last.at_least(first - 1)).break_value() {
            return self.show_by(state, [step], depth);
        }
        let closed = |partial: Term, count: Term| {
            let part = |(slope, start, power): &(Term, Option<Term>, i64)| {
                (slope.power(&count) * start.as_ref().map_or(1.into(), |start| start.rising(&count)))
                    .pow(*power)
            };
            count
                .at_least(0)
                .implies(partial.equals(factors.iter().map(part).fold(Term::from(1), |all, part| all * part)))
        };
        let step = self.lemma_for_each_length(&state, [first, last, body], &closed)?;
        state.tried.push(atom.clone());
        state = self.make(state, Move::plain(step), depth)?;
        let given: Vec<Term> = sequent(state.goal()).0.iter().flat_map(conjuncts).collect();
        let steps = elimination(&given, std::slice::from_ref(atom), &|_, _| true);
        self.show_by(state, steps.into_iter().flatten(), depth.max(1))
    }

    /// Proves a claim about each partial product and its number of factors. Returns its use for the whole.
    fn lemma_for_each_length(
        &mut self,
        state: &State,
        [first, last, body]: [&Term; 3],
        claim: &dyn Fn(Term, Term) -> Term,
    ) -> Shown<Step> {
        let (mut names, end) = (self.names_in(state), Term::variable(state.variables()));
        let (fixed, count) = (names.len(), &end - first + 1);
        names.push("end".into());
        let partial = Term::apply(Op::Product, vec![first.clone(), end.clone(), body.clone()]);
        let term = state.given().and(end.at_most(last)).implies(claim(partial, count.clone()));
        let lemma = self.helper(term, vec![count], &names, fixed, &[])?;
        let values = Term::variables(self.generators()..state.variables());
        Ok(Step::Use(lemma, [&values[..], std::slice::from_ref(last)].concat()))
    }
}

/// Each factor of the body as a slope, the value at which it starts in units of that slope, and a power.
/// One without the variable has no start.
fn linear_factors(body: &Term, first: &Term, unused: usize) -> Option<Vec<(Term, Option<Term>, i64)>> {
    let is_variable = |atom: &crate::check::Atom| atom.op == Op::Variable(unused);
    let term = bridge::cancelled(&body.opened(&Term::variable(unused))).filter(is_arithmetic)?;
    let (unit, factors) = (term.as_truth() != Some(false)).then(|| bridge::factors(&term))?;
    let linear = |(factor, power): (Term, i64)| {
        let (factor, power) = match factor.as_atom() {
            Some((Op::Inverse, [divisor])) => (divisor.clone(), -power),
            _ => (factor, power),
        };
        if !factor.mentions(&is_variable) {
            return Some((factor, None, power));
        }
        let at = |value: Term| factor.at(unused, &[value]);
        let slope = at(1.into()) - at(0.into());
        (at(0.into()) + &slope * Term::variable(unused) == factor)
            .then(|| (slope.clone(), Some(at(first.clone()).over(slope)), power))
    };
    factors.into_iter().map(linear).chain([Some((Term::number(number(&unit)), None, 1))]).collect()
}
