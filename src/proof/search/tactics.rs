//! What to try on a goal that routine moves have not closed.

use super::lemmas::is_link;
use super::shapes::{
    atoms_where, conjunction, conjuncts, is_recursion, nonzero_of, sequent, split_on, zero_of,
};
use super::{Open, Prover, Shown, State, bridge, roots};
use crate::check::{Atom, Equation, Op, Step, Term};
use crate::sorting::Arrange;

/// Signs rarely need more unfoldings than this, and each costs a nonlinear query.
const SIGN_DEPTH: usize = 1;
/// Under an induction, unfolding is what brings the hypothesis into play.
const INDUCTION_DEPTH: usize = 4;

fn rewrite(equation: Equation) -> [Step; 1] {
    [Step::Rewrite(vec![equation])]
}

impl Prover {
    /// For a linear goal that the linear assumptions do not give. The others may still, or be contradictory.
    pub(super) fn conclude_linear(&mut self, state: State, depth: usize) -> Shown {
        if !state.others.is_empty() {
            if let Some(step) = roots::split_at_a_root(&state) {
                return self.show_by(state, [step], depth);
            }
            if state.solver_shows(state.goal()) {
                return self.close();
            }
            // As a premise, an assumption is rewritten with what has been solved since.
            let stale = state
                .others
                .iter()
                .find(|other| state.normalize(other) != **other && !state.tried.contains(other));
            if let Some(stale) = stale.cloned() {
                let mut state = state;
                state.tried.push(stale.clone());
                state.others.retain(|other| *other != stale);
                self.steps.extend([Step::Have(stale.clone()), Step::Close]);
                return self.show(state.with_goal(stale.implies(state.goal())), depth);
            }
        }
        Err(Open::at(&state, "the claim is not seen to follow"))
    }

    pub(super) fn conclude(&mut self, mut state: State, depth: usize) -> Shown {
        let (premises, conclusion) = sequent(state.goal());
        let given: Vec<Term> = premises.iter().flat_map(conjuncts).collect();
        if given.contains(&conclusion) {
            return self.show_by(state, [split_on(&conclusion)], depth);
        }
        if let Some((first, rest)) = conjunction(&conclusion) {
            let under_premises =
                |part: Term| premises.iter().rev().fold(part, |goal, premise| premise.implies(goal));
            for part in [first, rest].map(under_premises) {
                self.steps.push(Step::Have(part.clone()));
                self.show(state.with_goal(part), depth)?;
            }
            return self.close();
        }
        match conclusion.as_atom() {
            Some((Op::All, _)) => return self.show_apart(state, &premises, &conclusion, depth),
            Some((Op::Defined(_), _)) => return self.show_defined(state, &conclusion, depth),
            Some((Op::If, [test, yes, no])) if yes.as_truth().is_none() && no.as_truth().is_none() => {
                return self.show_by(state, [Step::Split(test.clone())], depth);
            }
            _ => {}
        }

        let equation = zero_of(&conclusion);
        let mut recursions = atoms_where(&conclusion, &is_recursion);
        recursions.arrange_by_key(|atom| self.callee(atom));
        let is_fold = |atom: &Atom| matches!(atom.op, Op::Sum | Op::Product);
        // Unfolding a call shows where the hypothesis is needed. A fold gives no such sign.
        let has_only_calls = !recursions.is_empty() && !conclusion.mentions(&is_fold);
        if equation.is_some() && self.shows_by_recursion_alone(&state, &recursions) {
            return Ok(());
        }
        let mut instances = self.instances(&mut state, &conclusion, equation.is_some());
        let wants_predecessor = !has_only_calls && premises.is_empty();
        instances.extend(wants_predecessor.then(|| self.predecessor(&mut state)).flatten());
        if !instances.is_empty() {
            return self.show_by(state, instances, depth);
        }
        if equation.or(nonzero_of(&conclusion)).is_some()
            && let Some(steps) =
                elimination(&given, &recursions, &|call, value| self.is_in_later_terms(call, value))
            && self.succeeds(|prover| prover.show_by(state.clone(), steps, depth))
        {
            return Ok(());
        }
        if let Some(deeper) = depth.checked_sub(1) {
            if let Some(steps) = equation.and_then(|_| elimination(&given, &recursions, &|_, _| true))
                && self.succeeds(|prover| prover.show_by(state.clone(), steps, deeper))
            {
                return Ok(());
            }
            let folds = self.highest_of_siblings(&atoms_where(state.goal(), &is_fold));
            if let Some(unfolding) =
                folds.or_else(|| equation.and_then(|_| self.highest_of_siblings(&recursions)))
            {
                return self.show_by(state, rewrite(unfolding), deeper);
            }
        }
        let few_values = || equation.and_then(|_| state.region.one_of_few_values());
        if let Some(test) = state.region.open_alternative().or_else(few_values).map(|it| bridge::truth(&it)) {
            return self.show_by(state, [split_on(&test)], depth);
        }
        let instances = self.instances(&mut state, &conclusion, false);
        if !instances.is_empty() {
            return self.show_by(state, instances, depth);
        }
        if let Some(step) = roots::split_at_a_root(&state) {
            return self.show_by(state, [step], depth);
        }
        // Told nothing about a recursion, the solver can rarely say whether it is zero, so it comes last.
        let is_in_the_dark = (equation.is_some() || nonzero_of(&conclusion).is_some())
            && !recursions.is_empty()
            && premises.is_empty()
            && state.others.is_empty();
        if !is_in_the_dark && state.solver_shows(state.goal()) {
            return self.close();
        }
        let written = self.steps.len();
        self.try_harder(state.clone(), &conclusion, &recursions, depth).or_else(|open| {
            self.steps.truncate(written);
            if is_in_the_dark && equation.is_none() && state.solver_shows(state.goal()) {
                self.close()
            } else {
                Err(open)
            }
        })
    }

    /// An equation between neighbouring calls is often just their recursion. A lemma that links some of them to
    /// another definition would hide that.
    fn shows_by_recursion_alone(&mut self, state: &State, calls: &[Term]) -> bool {
        let has_links = self.lemmas.iter().any(|(lemma, is_declared)| *is_declared && is_link(&lemma.term));
        if !has_links || state.skips_links || state.hypothesis.is_some() {
            return false;
        }
        let mut state = state.clone();
        state.skips_links = true;
        let unfolding = self.highest_of_siblings(calls);
        unfolding.is_some_and(|it| self.succeeds(|prover| prover.show_by(state, rewrite(it), 0)))
    }

    fn try_harder(&mut self, state: State, conclusion: &Term, recursions: &[Term], depth: usize) -> Shown {
        let is_equation = zero_of(conclusion).is_some();
        if let Some(deeper) = depth.checked_sub(1) {
            let deeper = deeper.min(if is_equation && state.hypothesis.is_some() {
                INDUCTION_DEPTH
            } else {
                SIGN_DEPTH
            });
            for atom in recursions {
                if self.succeeds(|prover| {
                    prover.show_by(state.clone(), rewrite(Equation::Unfold(atom.clone())), deeper)
                }) {
                    return Ok(());
                }
            }
            let mut earlier = state.clone();
            if let Some(step) = self.predecessor(&mut earlier)
                && self.succeeds(|prover| prover.show_by(earlier, [step], deeper))
            {
                return Ok(());
            }
        }
        if state.hypothesis.as_ref().is_none_or(|hypothesis| hypothesis.is_declared) {
            let nonzero = nonzero_of(conclusion).and_then(|x| {
                recursions
                    .iter()
                    .find(|atom| x.terms().len() == 1 && x.atoms().all(|it| bridge::is_atom(atom, it)))
            });
            if let Some(atom) = nonzero
                && self.succeeds(|prover| prover.show_nonzero_by_factors(state.clone(), atom))
            {
                return Ok(());
            }
            for atom in recursions.iter().filter(|atom| !state.tried.contains(atom)) {
                if self.succeeds(|prover| prover.show_by_closed_form(state.clone(), atom, depth)) {
                    return Ok(());
                }
            }
        }
        if let Some(step) = split_further(&state) {
            return self.show_by(state, [step], depth);
        }
        let reason = match () {
            () if is_equation => "a value is not seen to be zero",
            () if nonzero_of(conclusion).is_some() => "a value is not seen to be non-zero",
            () => "the claim is not seen to follow",
        };
        Err(Open::at(&state, reason))
    }

    /// Unfolds a conclusion into its condition. That is a case of its own, so the premises are assumed first.
    pub(super) fn show_apart(
        &mut self,
        state: State,
        premises: &[Term],
        conclusion: &Term,
        depth: usize,
    ) -> Shown {
        match premises.first() {
            Some(premise) => self.show_by(state, [split_on(premise)], depth),
            None => self.show_by(state, rewrite(Equation::Unfold(conclusion.clone())), depth),
        }
    }
}

/// Replaces one of the atoms by the value that a premise gives it, if that value `helps`.
pub(super) fn elimination(
    given: &[Term],
    atoms: &[Term],
    helps: &dyn Fn(&Term, &Term) -> bool,
) -> Option<[Step; 2]> {
    let solve = |premise: &Term, atom: &Term| {
        let mut parts = zero_of(premise)?.split(|other| bridge::is_atom(atom, other));
        let rest = parts.remove(&Vec::new()).unwrap_or(0.into());
        let (_, slope) = parts.pop_first().filter(|(power, _)| parts.is_empty() && power[0].1 == 1)?;
        let value = (-rest).over(&slope);
        let is_explicit =
            !value.mentions(&|other| bridge::is_atom(atom, other)) && !slope.mentions(&is_recursion);
        (is_explicit && helps(atom, &value))
            .then(|| [Step::Split(premise.not()), Step::Rewrite(vec![Equation::Equals(atom.clone(), value)])])
    };
    atoms.iter().find_map(|atom| given.iter().find_map(|premise| solve(premise, atom)))
}

/// A last resort: one of a few values, or the parity of the exponent of −1.
fn split_further(state: &State) -> Option<Step> {
    if let Some(value) = state.region.one_of_few_values() {
        return Some(Step::Split(bridge::truth(&value)));
    }
    let signs =
        atoms_where(state.goal(), &|atom| atom.op == Op::Power && atom.args[0].as_small() == Some(-1));
    let exponents =
        signs.iter().filter_map(|sign| Some(&sign.as_atom()?.1[1])).filter(|exponent| exponent.is_integer());
    let variable = exponents.flat_map(Term::atoms).find(|atom| matches!(atom.op, Op::Variable(_)))?;
    state.ask(&Term::from(variable).over(2).whole()).break_value().map(|next| next.step)
}
