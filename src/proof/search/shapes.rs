//! What the search sees in a term.

use crate::budget;
use crate::check::{Atom, Op, Step, Term};

/// Sums, products and shifts of at most this length are written out.
const SHORT: i64 = 32;

pub fn short(term: &Term) -> Option<i64> {
    term.as_small().filter(|length| length.abs() <= SHORT)
}

/// Affine in variables, and in floors of such terms.
pub fn is_linear(term: &Term) -> bool {
    term.terms().iter().all(|(monomial, _)| match &monomial[..] {
        [] => true,
        [(atom, 1)] => {
            matches!(atom.op, Op::Variable(_)) || (atom.op == Op::Floor && is_linear(&atom.args[0]))
        }
        _ => false,
    })
}

pub fn is_linear_condition(term: &Term) -> bool {
    match term.as_atom() {
        Some((Op::Zero | Op::NonNegative, [x])) => is_linear(x),
        Some((Op::If, parts)) => parts.iter().all(|part| budget::with_stack(|| is_linear_condition(part))),
        _ => matches!(term.as_small(), Some(0 | 1)),
    }
}

/// Whether the atom is an unknown to plain arithmetic.
pub fn is_function(atom: &Atom) -> bool {
    is_recursion(atom)
        || matches!(atom.op, Op::Power | Op::Rising | Op::All | Op::Defined(_) | Op::Coefficient)
}

/// Whether unfolding the atom takes one step of a recursion.
pub fn is_recursion(atom: &Atom) -> bool {
    matches!(atom.op, Op::Call(_) | Op::Sum | Op::Product)
}

pub fn is_arithmetic(term: &Term) -> bool {
    !term.mentions(&is_function)
}

/// The atoms that pass the test, each once and inner ones first. The bodies of binders are not entered.
pub fn atoms_where(term: &Term, test: &dyn Fn(&Atom) -> bool) -> Vec<Term> {
    fn collect(term: &Term, test: &dyn Fn(&Atom) -> bool, found: &mut Vec<Term>) {
        for atom in term.atoms() {
            for (_, arg) in atom.args.iter().enumerate().filter(|(at, _)| atom.op.binds(*at) == 0) {
                budget::with_stack(|| collect(arg, test, found));
            }
            if test(atom) && !found.contains(&atom.into()) {
                found.push(atom.into());
            }
        }
    }
    let mut found = Vec::new();
    collect(term, test, &mut found);
    found
}

/// The part of a term whose form shows it to be an integer.
pub fn integer_part(term: &Term) -> Term {
    let floor = term.floor();
    floor
        .split(|atom| atom.op == Op::Floor && !term.atoms().any(|own| own == atom))
        .remove(&Vec::new())
        .unwrap_or(0.into())
}

/// The premise and the rest of an implication.
pub fn implication(term: &Term) -> Option<(Term, Term)> {
    let (Op::If, [test, yes, no]) = term.as_atom()? else { return None };
    match (yes.as_truth(), no.as_truth()) {
        (None, Some(true)) => Some((test.clone(), yes.clone())),
        (Some(true), None) => Some((test.not(), no.clone())),
        _ => None,
    }
}

/// The first part and the rest of a conjunction.
pub fn conjunction(term: &Term) -> Option<(Term, Term)> {
    let (Op::If, [test, yes, no]) = term.as_atom()? else { return None };
    match (yes.as_truth(), no.as_truth()) {
        (None, Some(false)) => Some((test.clone(), yes.clone())),
        (Some(false), None) => Some((test.not(), no.clone())),
        // Neither of two: this is what becomes of a product that is not zero.
        (Some(false), Some(true)) => implication(test)
            .filter(|(first, _)| nonzero_of(first).is_some())
            .map(|(first, rest)| (first, rest.not())),
        _ => None,
    }
}

/// The term of which this is the negation.
pub fn negated(term: &Term) -> Option<&Term> {
    let (Op::If, [test, yes, no]) = term.as_atom()? else { return None };
    ((yes.as_truth(), no.as_truth()) == (Some(false), Some(true))).then_some(test)
}

/// The split on a test, or on what it negates.
pub fn split_on(test: &Term) -> Step {
    Step::Split(negated(test).unwrap_or(test).clone())
}

/// The x of `x == 0`.
pub fn zero_of(term: &Term) -> Option<&Term> {
    if let (Op::Zero, [x]) = term.as_atom()? { Some(x) } else { None }
}

/// The x of `x != 0`.
pub fn nonzero_of(term: &Term) -> Option<&Term> {
    zero_of(negated(term)?)
}

pub fn conjuncts(term: &Term) -> Vec<Term> {
    let (mut parts, mut pending) = (Vec::new(), vec![term.clone()]);
    while let Some(next) = pending.pop() {
        match conjunction(&next) {
            Some((first, rest)) => pending.extend([rest, first]),
            None => parts.push(next),
        }
    }
    parts
}

/// A goal as its premises and its conclusion.
pub fn sequent(goal: &Term) -> (Vec<Term>, Term) {
    let (mut premises, mut conclusion) = (Vec::new(), goal.clone());
    while let Some((premise, rest)) = implication(&conclusion) {
        premises.push(premise);
        conclusion = rest;
    }
    (premises, conclusion)
}

/// Every call, also in the bodies of binders.
pub fn calls_within(term: &Term) -> Vec<std::rc::Rc<Atom>> {
    let (mut calls, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop() {
        budget::spend(1);
        for atom in next.atoms() {
            pending.extend(&atom.args);
            if matches!(atom.op, Op::Call(_)) && !calls.contains(atom) {
                calls.push(atom.clone());
            }
        }
    }
    calls
}
