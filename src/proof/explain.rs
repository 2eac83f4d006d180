//! Puts an open obligation into words, with the lemma that would close it.

use super::search::{Open, Origin, State, bridge, shapes};
use crate::algebra::Var;
use crate::check::{Atom, Op, Term};
use crate::family::Definitions;
use crate::logic::Condition;
use crate::notation::{Fold, Formula, Names, Operation, Relation, listed};
use crate::sorting::Arrange;

/// Longer values say more about the prover's last attempt than about the user's claim.
const LONGEST_SHOWN: usize = 80;

struct Writer<'a> {
    state: &'a State,
    definitions: &'a Definitions,
}

impl Writer<'_> {
    fn value(&self, term: &Term, binders: usize) -> Formula {
        Formula::sum(term.terms().iter().rev().map(|(monomial, number)| {
            let powers = monomial.iter().map(|(atom, power)| self.atom(atom, binders).pow(*power));
            Formula::product(std::iter::once(bridge::rational(number).into()).chain(powers))
        }))
    }

    fn atom(&self, atom: &std::rc::Rc<Atom>, binders: usize) -> Formula {
        let field = self.definitions.field();
        let arg = |at: usize| self.value(&atom.args[at], binders + atom.op.binds(at));
        let args = |skipped: usize| (skipped..atom.args.len()).map(arg);
        let bound = |depth: usize| Formula::name(&"i".repeat(depth + 1));
        let fold = |fold| Formula::operation(Operation::Fold(fold), [arg(2), bound(binders), arg(0), arg(1)]);
        match &atom.op {
            Op::Variable(number) => self.variable(*number),
            Op::Bound(distance) => bound(binders.saturating_sub(distance + 1)),
            Op::Constant(number) => field.variable(field.constants().start + number),
            Op::Generator(number) => field.variable(*number),
            Op::Inverse => arg(0).pow(-1),
            Op::Floor => Formula::call("floor", args(0)),
            Op::Power => Formula::raw_power(arg(0), arg(1)),
            Op::Rising if atom.args[0].as_small() == Some(1) => {
                Formula::operation(Operation::Factorial, args(1))
            }
            Op::Rising => Formula::call("pochhammer", args(0)),
            Op::Sum => fold(Fold::Sum),
            Op::Product => fold(Fold::Product),
            Op::Call(name) => Formula::call(name, args(self.hidden_arguments(name))),
            Op::Defined(name) => {
                Formula::call("defined", [Formula::call(name, args(self.hidden_arguments(name)))])
            }
            Op::All => Formula::call("all", [arg(2)]),
            Op::Coefficient => Formula::call("coefficient", args(0)),
            Op::If if !Term::from(atom).is_truth() => {
                Formula::operation(Operation::If, [self.truth(&atom.args[0], binders), arg(1), arg(2)])
            }
            Op::If | Op::Zero | Op::NonNegative => self.truth(&atom.into(), binders),
        }
    }

    fn hidden_arguments(&self, name: &str) -> usize {
        self.definitions.index_of(name).map_or(0, |index| self.definitions.variables_read(index).len())
    }

    fn truth(&self, term: &Term, binders: usize) -> Formula {
        let truth = |term: &Term| self.truth(term, binders);
        let compared = |x: &Term, relation| self.value(x, binders).compared(relation, Formula::integer(0));
        if let Some(condition) = bridge::condition(term) {
            return condition.formula(self);
        }
        match (term.as_atom(), shapes::negated(term).and_then(Term::as_atom)) {
            (Some((Op::Zero, [x])), _) => compared(x, Relation::Equal),
            (Some((Op::NonNegative, [x])), _) => compared(x, Relation::AtLeast),
            (_, Some((Op::Zero, [x]))) => compared(x, Relation::Unequal),
            (_, Some((Op::NonNegative, [x]))) => compared(&-x, Relation::Greater),
            _ if let Some(inner) = shapes::negated(term) => {
                Formula::operation(Operation::Not, [truth(inner)])
            }
            _ if shapes::conjunction(term).is_some() => {
                Formula::operation(Operation::And, shapes::conjuncts(term).iter().map(truth))
            }
            _ if let Some((premise, rest)) = shapes::implication(term) => {
                Formula::operation(Operation::Or, [truth(&premise.not()), truth(&rest)])
            }
            (Some((Op::If, parts)), _) => Formula::operation(Operation::If, parts.iter().map(truth)),
            _ => self.value(term, binders),
        }
    }

    /// What was assumed. An exponent that was solved for, and the range of a floor, would say nothing.
    fn given(&self) -> Formula {
        let state = self.state;
        let is_own = |var: Var| matches!(&state.origins[var], Origin::Called(name) if !name.starts_with('ε'));
        let solved = state.region.eliminated().iter().filter(|(var, _)| is_own(*var));
        let solved =
            solved.map(|(var, value)| self.variable(*var).compared(Relation::Equal, self.poly(value)));
        let naturals = crate::logic::Facts::naturals(0..self.definitions.field().generator_count());
        let linear = naturals.simplify(&state.region.condition());
        let linear = linear.conjuncts().iter().map(|part: &Condition| part.formula(self));
        let others = state.others.iter().map(|other| self.truth(&state.normalize(other), 0));
        match solved.chain(linear).chain(others).collect::<Vec<_>>() {
            parts if parts.len() > 1 => Formula::operation(Operation::And, parts),
            parts => parts.into_iter().next().unwrap_or(Formula::truth(true)),
        }
    }
}

impl Names for Writer<'_> {
    fn variable(&self, var: Var) -> Formula {
        match self.state.origins.get(var) {
            Some(Origin::Called(name)) => Formula::Name(name.clone()),
            Some(Origin::Defined(value)) => self.value(value, 0),
            None => Formula::name("?"),
        }
    }
}

pub fn notes(open: &Open, definitions: &Definitions) -> Vec<String> {
    let Some(state) = &open.state else { return Vec::new() };
    let writer = Writer { state, definitions };
    let (given, wanted) = (writer.given(), shapes::sequent(state.goal()).1);
    let mut notes = vec![format!("the open case: {given}")];
    let (claim, has_calls) =
        (writer.truth(&wanted, 0), wanted.mentions(&|atom| matches!(atom.op, Op::Call(_))));
    let is_for_users =
        !wanted.mentions(&|atom| matches!(atom.op, Op::Coefficient | Op::Defined(_) | Op::All));
    if wanted.as_truth().is_some() || !is_for_users {
        return notes;
    }
    if claim.size() > LONGEST_SHOWN {
        notes
            .extend(has_calls.then(|| "a lemma that gives the calls here a closed form may help".to_owned()));
    } else if has_calls {
        let statement = Formula::operation(Operation::Implies, [given, claim]);
        let variables = listed(free_names(&statement, definitions));
        notes.push(format!(
            "this lemma would close it: lemma needed({variables}): {statement} by induction on …"
        ));
    } else {
        notes.push(format!("it needs {claim}"));
    }
    notes
}

fn free_names(statement: &Formula, definitions: &Definitions) -> Vec<Formula> {
    let mut names: Vec<Formula> = match statement {
        Formula::Name(name) if !definitions.field().constant_names.contains(name) => vec![statement.clone()],
        _ => statement.children().flat_map(|child| free_names(child, definitions)).collect(),
    };
    names.arrange();
    names.dedup();
    names
}
