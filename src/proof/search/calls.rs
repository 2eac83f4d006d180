//! Which calls and folds to unfold.

use super::shapes::short;
use super::{Prover, State, bridge};
use crate::check::{Atom, Equation, Op, Term};

/// A call with numbers as arguments is evaluated if none is larger than this.
const LARGEST_ARGUMENT: i64 = 200;

impl Prover {
    pub(super) fn definition(&self, name: &str) -> usize {
        self.definitions.index_of(name).unwrap_or_default()
    }

    /// The number of the definition, if the term is a call.
    pub(super) fn callee(&self, term: &Term) -> Option<usize> {
        if let (Op::Call(name), _) = term.as_atom()? { Some(self.definition(name)) } else { None }
    }

    /// Whether the value of a call is in terms of later definitions alone. Such replacements cannot go on for ever.
    pub(super) fn is_in_later_terms(&self, call: &Term, value: &Term) -> bool {
        let is_no_later = |own: usize, atom: &Atom| match &atom.op {
            Op::Call(name) => self.definition(name) <= own,
            op => op.is_binder(),
        };
        self.callee(call).is_some_and(|own| !value.mentions(&|atom| is_no_later(own, atom)))
    }

    fn leads_back_to(&self, atom: &Atom, name: &str) -> bool {
        matches!(&atom.op, Op::Call(inner) if self.definitions.reaches(self.definition(inner), self.definition(name)))
    }

    fn body(&mut self, call: &Term) -> Option<Term> {
        if let Some(known) = self.bodies.get(call) {
            return Some(known.clone());
        }
        let (Op::Call(name), args) = call.as_atom()? else { return None };
        let body = self.checker.declarations().body(name, args).ok()?.value;
        self.bodies.insert(call.clone(), body.clone());
        Some(body)
    }

    /// Unfolds what ends by itself: a short fold, a call with small numbers, or one that takes a base branch.
    pub(super) fn evaluation(&mut self, atom: &Term, state: &State) -> Option<Equation> {
        let ends = match atom.as_atom()? {
            (Op::Sum | Op::Product, [first, last, _]) => {
                short(&(last - first)).is_some() || state.knows(&first.above(last))
            }
            (Op::Call(name), args) => {
                let own = &args[self.definitions.variables_read(self.definition(name)).len()..];
                let is_small =
                    |arg: &Term| arg.floor().as_small().is_some_and(|size| size.abs() <= LARGEST_ARGUMENT);
                (own.iter().all(is_small) && self.is_defined(atom, state))
                    || self.takes_base_branch(atom, name, state)
            }
            _ => false,
        };
        ends.then(|| Equation::Unfold(atom.clone()))
    }

    /// Follows the sample point through the tests, then asks whether every point goes the same way.
    fn takes_base_branch(&mut self, call: &Term, name: &str, state: &State) -> bool {
        let Some((mut branch, sample)) = self.body(call).zip(state.region.sample()) else { return false };
        let mut path = Vec::new();
        while let Some((Op::If, [test, yes, no])) = branch.as_atom()
            && let Some(condition) = state.linear_condition(test)
        {
            let taken = condition.holds(&sample);
            path.push(if taken { condition } else { !condition });
            branch = if taken { yes } else { no }.clone();
        }
        !branch.mentions(&|atom| self.leads_back_to(atom, name))
            && state.region.knows(&crate::logic::Condition::all(path))
    }

    /// Among atoms whose arguments differ by numbers, unfolds one whose recursion leads towards the others.
    pub(super) fn highest_of_siblings(&mut self, atoms: &[Term]) -> Option<Equation> {
        let mut best = None;
        for (high, low) in atoms.iter().flat_map(|high| atoms.iter().map(move |low| (high, low))) {
            if let Some((lead, equation)) = self.lead_over(high, low).filter(|_| high != low)
                && lead > best.as_ref().map_or(0, |(most, _)| *most)
            {
                best = Some((lead, equation));
            }
        }
        best.map(|(_, equation)| equation)
    }

    fn lead_over(&mut self, high: &Term, low: &Term) -> Option<(i64, Equation)> {
        match (high.as_atom()?, low.as_atom()?) {
            ((Op::Call(f), ours), (Op::Call(g), theirs))
                if ours.len() == theirs.len()
                    && self.definitions.group(self.definition(f)).contains(&self.definition(g)) =>
            {
                let gaps =
                    ours.iter().zip(theirs).map(|(a, b)| short(&(b - a))).collect::<Option<Vec<_>>>()?;
                let lead = gaps.iter().zip(self.direction(f, ours.len())).map(|(gap, step)| gap * step).sum();
                Some((lead, Equation::Unfold(high.clone())))
            }
            ((op @ (Op::Sum | Op::Product), [first, last, body]), (other, [start, end, same]))
                if op == other && body == same =>
            {
                let (above, below) = (short(&(last - end))?, short(&(start - first))?);
                let unfold = if below > above { Equation::UnfoldFirst } else { Equation::Unfold };
                Some((above.max(below), unfold(high.clone())))
            }
            _ => None,
        }
    }

    /// The sum of the steps that the arguments take in the recursive calls of a definition's group.
    fn direction(&mut self, name: &str, arity: usize) -> Vec<i64> {
        let (parameters, mut direction) = (Term::variables(0..arity), vec![0; arity]);
        for member in self.definitions.group(self.definition(name)) {
            let call = Term::apply(Op::Call(self.definitions.get(member).name.clone()), parameters.clone());
            let Some(body) = self.body(&call) else { continue };
            for inner in
                super::shapes::calls_within(&body).iter().filter(|atom| self.leads_back_to(atom, name))
            {
                for ((sum, arg), parameter) in direction.iter_mut().zip(&inner.args).zip(&parameters) {
                    *sum += bridge::poly(arg).and_then(|_| short(&(arg - parameter))).unwrap_or(0);
                }
            }
        }
        direction
    }
}
