//! The moves that are never regretted: substituting, settling tests, and bringing atoms into normal form.

use std::ops::ControlFlow::{Break, Continue};

use super::shapes::{self, conjunction, implication, is_arithmetic, is_linear_condition, negated, sequent};
use super::state::{Asked, innermost_linear_floor};
use super::{Move, Prover, Shown, Sides, State, bridge, fractions, special};
use crate::budget;
use crate::check::{Equation, Op, Step, Term};

/// What evaluating a goal meets, as far as its tests are settled.
#[derive(Default)]
struct Survey {
    floor: Option<Term>,
    settled: Vec<Equation>,
    /// The first linear condition that is not settled.
    open: Option<Term>,
    /// All other atoms with arguments, inner ones first.
    atoms: Vec<Term>,
    /// The tests that are not linear, and choose between values.
    choices: Vec<Term>,
}

impl Survey {
    fn visit(&mut self, term: &Term, state: &State) {
        for atom in term.atoms().filter(|atom| !atom.args.is_empty()) {
            let whole = Term::from(atom);
            if self.atoms.contains(&whole) {
                continue;
            }
            let visit = |survey: &mut Self, part: &Term| budget::with_stack(|| survey.visit(part, state));
            match (&atom.op, &atom.args[..]) {
                _ if is_linear_condition(&whole) => drop(self.settle(&whole, state)),
                (Op::Floor, [x]) if shapes::is_linear(x) => self.meet_floor(&whole),
                (Op::If, [test, yes, no]) if is_linear_condition(test) => self
                    .settle(test, state)
                    .into_iter()
                    .for_each(|holds| visit(self, if holds { yes } else { no })),
                _ if let Some(holds) = state.assumed(&whole) => self.record(&whole, holds),
                (op, args) => {
                    args.iter()
                        .enumerate()
                        .filter(|(at, _)| op.binds(*at) == 0)
                        .for_each(|(_, arg)| visit(self, arg));
                    self.choices.extend((*op == Op::If && !whole.is_truth()).then(|| args[0].clone()));
                    // A truth value that is used as a number chooses between 1 and 0.
                    let numbers = args.iter().filter(|_| matches!(op, Op::Zero | Op::NonNegative));
                    let inner = numbers.flat_map(Term::atoms).map(Term::from);
                    self.choices.extend(
                        inner.filter(|it| it.is_truth() && is_arithmetic(it) && !is_linear_condition(it)),
                    );
                    self.atoms.push(whole);
                }
            }
        }
    }

    fn meet_floor(&mut self, term: &Term) {
        self.floor = self.floor.take().or_else(|| innermost_linear_floor(term));
    }

    fn settle(&mut self, test: &Term, state: &State) -> Option<bool> {
        let Some(condition) = bridge::condition(test) else {
            self.meet_floor(test);
            return None;
        };
        let truth = state.region.decide(&condition);
        match truth {
            Some(holds) => self.record(test, holds),
            None => drop(self.open.get_or_insert_with(|| test.clone())),
        }
        truth
    }

    fn record(&mut self, test: &Term, holds: bool) {
        self.settled.push(if holds { Equation::Holds(test.clone()) } else { Equation::Fails(test.clone()) });
    }
}

fn split(test: &Term) -> Move {
    Move::plain(shapes::split_on(test))
}

/// Rewrites all the atoms for which a rule has an equation.
fn rewrite_by(atoms: &[Term], rule: &mut dyn FnMut(&Term) -> Asked<Option<Equation>>) -> Asked<()> {
    let (mut equations, mut rewritten) = (Vec::new(), Vec::new());
    for atom in atoms {
        match rule(atom) {
            Continue(None) => {}
            Continue(Some(equation)) => {
                equations.push(equation);
                rewritten.push(atom.clone());
            }
            Break(first) if equations.is_empty() => return Break(first),
            Break(_) => break,
        }
    }
    if equations.is_empty() {
        return Continue(());
    }
    Break(Move { step: Step::Rewrite(equations), sides: Sides::Optional(rewritten) })
}

impl Prover {
    /// `is_claim` says that the goal is to be shown, and not just simplified.
    pub(super) fn routine(&mut self, state: &State, is_claim: bool) -> Shown<Option<Move>> {
        let atoms = match self.simplify(state, is_claim) {
            Break(next) => return Ok(Some(next)),
            Continue(atoms) => atoms,
        };
        self.expand_coefficients(state, &atoms)
    }

    /// Returns the atoms that are left.
    fn simplify(&mut self, state: &State, is_claim: bool) -> Asked<Vec<Term>> {
        substitute(state)?;
        if is_claim {
            separate(state)?;
        }
        let mut survey = Survey::default();
        survey.visit(state.goal(), state);
        if let Some(floor) = survey.floor {
            return Break(match state.floor_value(&floor) {
                Some(value) => Move::evident(vec![Equation::Equals(floor, value)]),
                None => Move::plain(Step::Name(floor)),
            });
        }
        if !survey.settled.is_empty() {
            return Break(Move::evident(survey.settled));
        }
        if let Some(open) = survey.open {
            // A premise is assumed whole: its alternatives often make no difference.
            let premise = implication(state.goal()).filter(|_| is_claim).map(|(premise, _)| premise);
            let is_premise = premise.is_some_and(|premise| premise == open || premise.not() == open);
            return Break(split(&if is_premise { open } else { state.first_open_test(&open) }));
        }

        let atoms: Vec<Term> = survey.atoms.into_iter().filter(|atom| !state.tried.contains(atom)).collect();
        let (premises, conclusion) = sequent(state.goal());
        rewrite_by(&atoms, &mut |atom| {
            Continue(fractions::factor_zero(atom).filter(|_| is_arithmetic(atom)))
        })?;
        // Polynomial conditions go among the assumptions, where the conditions of the next moves can use them.
        let polynomial = |test: &&Term| is_arithmetic(test) && !test.mentions(&|atom| atom.op == Op::Inverse);
        let whole =
            Some(state.goal()).filter(|goal| !is_claim && goal.is_truth() && goal.as_truth().is_none());
        if let Some(test) =
            premises.iter().filter(|_| is_claim).chain(&survey.choices).chain(whole).find(polynomial)
        {
            return Break(split(&state.first_open_test(test)));
        }
        rewrite_by(&atoms, &mut |atom| special::residues(atom, state))?;
        rewrite_by(&atoms, &mut |atom| Continue(self.evaluation(atom, state)))?;
        rewrite_by(&atoms, &mut |atom| {
            Continue(fractions::factor_inverse(atom).or_else(|| fractions::cancel(atom)))
        })?;
        rewrite_by(&atoms, &mut |atom| special::normal_form(atom, state))?;
        rewrite_by(&atoms, &mut |atom| special::contiguous(atom, &atoms, state))?;
        rewrite_by(&atoms, &mut |atom| fractions::clear_denominator(atom, state))?;
        let nonzero = negated(&conclusion)
            .filter(|test| is_claim && !test.mentions(&|atom| atom.op == Op::Coefficient));
        rewrite_by(&Vec::from_iter(nonzero.cloned()), &mut |atom| Continue(fractions::factor_zero(atom)))?;
        match survey.choices.first() {
            Some(test) => Break(split(&state.first_open_test(test))),
            None => Continue(atoms),
        }
    }
}

/// Solves the region's equations, and puts their solutions into the goal.
fn substitute(state: &State) -> Asked<()> {
    if let Some(form) = state.region.wanted() {
        return Break(Move::plain(Step::Name(bridge::term(form))));
    }
    let occurs = |var: usize| state.goal().mentions(&|atom| atom.op == Op::Variable(var));
    let stale = state.region.eliminated().iter().filter(|(var, _)| occurs(*var));
    let equations: Vec<_> =
        stale.map(|(var, value)| Equation::Equals(Term::variable(*var), bridge::term(value))).collect();
    if equations.is_empty() { Continue(()) } else { Break(Move::evident(equations)) }
}

/// Shows the parts of a conjunction one at a time, so that their cases add up and do not multiply.
fn separate(state: &State) -> Asked<()> {
    let (premises, conclusion) = sequent(state.goal());
    let Some((first, _)) = conjunction(&conclusion).filter(|_| !is_linear_condition(&conclusion)) else {
        return Continue(());
    };
    if premises.is_empty() {
        let equation =
            negated(&first).cloned().map_or_else(|| Equation::Holds(first.clone()), Equation::Fails);
        return Break(Move::plain(Step::Rewrite(vec![equation])));
    }
    Continue(())
}
