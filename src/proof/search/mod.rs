//! The search for proofs. It takes the checker's own steps and writes them down, and hands each finished
//! proof to the checker. So a fault here costs an "unknown", and never a false theorem.
//!
//! `routine` makes the moves that are never regretted, and `tactics` those that may be taken back.

pub mod bridge;
mod calls;
mod coefficients;
mod cover;
mod fractions;
mod leads;
mod lemmas;
mod products;
mod recursion;
mod region;
mod roots;
mod routine;
pub mod shapes;
mod special;
mod state;
mod tactics;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use cover::{Gap, Reach};
pub use leads::{Lead, Leaf};
pub use state::{Origin, State};

use super::{Proof, Theory};
use crate::budget;
use crate::check::{Case, Checker, Claim, Equation, Statement, Step, Term};
use crate::family::{DeclaredSystem, Definitions, written};
use crate::notation::{Name, Names};
use state::Hypothesis;

/// The unfoldings that one goal may take.
const DEPTH: usize = 8;
/// The work that one obligation of one entry may take.
const EFFORT: u64 = 12_000_000;

/// A claim that could not be shown.
#[derive(Clone)]
pub struct Open {
    pub reason: String,
    /// Its goal is what was wanted.
    pub state: Option<State>,
    /// The recursive definition for which no measure was found, if that is the reason.
    pub endless: Option<usize>,
}

pub type Shown<T = ()> = Result<T, Box<Open>>;

impl Open {
    pub fn new(reason: impl Into<String>) -> Box<Self> {
        Box::new(Open { reason: reason.into(), state: None, endless: None })
    }

    fn at(state: &State, reason: impl Into<String>) -> Box<Self> {
        Box::new(Open { reason: reason.into(), state: Some(state.clone()), endless: None })
    }
}

impl From<&'static str> for Box<Open> {
    fn from(reason: &'static str) -> Self {
        Open::new(reason)
    }
}

/// Runs a search that is given up after a fixed amount of work.
pub fn limited<T>(work: impl FnOnce() -> Shown<T>) -> Shown<T> {
    budget::attempt(EFFORT, work).unwrap_or_else(|| Err(Open::new("the prover reached a limit on its work")))
}

/// A step, and what to do about the cases that it leaves beside the main one.
pub struct Move {
    step: Step,
    sides: Sides,
}

enum Sides {
    /// They are known to follow by linear arithmetic.
    Evident,
    Required,
    /// If they cannot be shown, the move is taken back, and these atoms are left alone.
    Optional(Vec<Term>),
}

impl Move {
    fn plain(step: Step) -> Self {
        Move { step, sides: Sides::Required }
    }

    fn evident(equations: Vec<Equation>) -> Self {
        Move { step: Step::Rewrite(equations), sides: Sides::Evident }
    }
}

pub struct Prover {
    checker: Checker,
    definitions: Rc<Definitions>,
    /// What the checker has accepted, in order.
    proofs: Vec<Proof>,
    /// The steps of the proof under way.
    steps: Vec<Step>,
    /// The checker's lemmas, and whether the user declared them.
    lemmas: Vec<(Rc<Statement>, bool)>,
    /// Calls with all integer arguments at 0, and the lemma that they are defined at all integers.
    total: BTreeMap<Term, Option<usize>>,
    bodies: BTreeMap<Term, Term>,
}

impl Prover {
    pub fn new(theory: &Theory, system: Option<&DeclaredSystem>) -> Self {
        Prover {
            checker: Checker::new(written::declarations(&theory.definitions, &theory.lemmas, system)),
            definitions: theory.definitions.clone(),
            proofs: Vec::new(),
            steps: Vec::new(),
            lemmas: Vec::new(),
            total: BTreeMap::new(),
            bodies: BTreeMap::new(),
        }
    }

    pub fn checker(&self) -> &Checker {
        &self.checker
    }

    pub fn proofs(&self) -> &[Proof] {
        &self.proofs
    }

    fn generators(&self) -> usize {
        self.checker.declarations().generators
    }

    /// The names of θ, and then the given ones.
    fn names(&self, own: &[Name]) -> Vec<Name> {
        let field = self.definitions.field();
        field
            .thetas()
            .map(|theta| field.variable(theta).to_string().into())
            .chain(own.iter().cloned())
            .collect()
    }

    /// All θ in ℕⁿ, and all integer values of further variables.
    pub fn everywhere(&self, own: &[Name]) -> State {
        State::new(Case::new(self.generators(), own.len(), 1.into()), &self.names(own))
    }

    /// Finds a proof, and has it checked. `own` names the variables after θ.
    pub fn establish(&mut self, claim: Claim, own: &[Name]) -> Shown {
        self.establish_by(claim, own, &|_| None)
    }

    fn establish_by(
        &mut self,
        claim: Claim,
        own: &[Name],
        hypothesis: &dyn Fn(Rc<Statement>) -> Option<Hypothesis>,
    ) -> Shown {
        let (case, statement) = self.checker.state(&claim)?;
        let mut state = State::new(case, &self.names(own));
        state.hypothesis = statement.clone().and_then(hypothesis).map(Rc::new);
        let outer = std::mem::take(&mut self.steps);
        let shown = self.show(state, DEPTH);
        let steps = std::mem::replace(&mut self.steps, outer);
        shown?;
        self.checker.accept(&claim, &steps).map_err(|rejection| {
            Open::new(format!(
                "the checker refuses step {} of the proof: {}",
                rejection.step, rejection.reason
            ))
        })?;
        self.lemmas.extend(statement.map(|statement| (statement, matches!(claim, Claim::Lemma { .. }))));
        self.proofs.push(Proof { claim, steps });
        Ok(())
    }

    /// Writes down steps that close the state. After a failure they are to be discarded.
    fn show(&mut self, mut state: State, depth: usize) -> Shown {
        loop {
            budget::spend(100);
            if state.goal().as_truth() == Some(true) || state.region.is_empty() {
                return self.close();
            }
            if shapes::is_linear_condition(state.goal()) {
                match state.linear_condition(state.goal()) {
                    Some(goal) if state.region.knows(&goal) => return self.close(),
                    Some(_) => return self.conclude_linear(state, depth),
                    None if state.solver_shows(state.goal()) => return self.close(),
                    None => {}
                }
            }
            match self.routine(&state, true)? {
                Some(next) => state = self.make(state, next, depth)?,
                None => return budget::with_stack(|| self.conclude(state, depth)),
            }
        }
    }

    fn close(&mut self) -> Shown {
        self.steps.push(Step::Close);
        Ok(())
    }

    /// Makes a move and shows its sides. Returns the state that is left.
    fn make(&mut self, mut state: State, Move { step, sides }: Move, depth: usize) -> Shown<State> {
        let written = self.steps.len();
        let mut states =
            state.after(&step, &self.checker, true).map_err(|reason| Open::at(&state, reason))?;
        let rest = states.pop().ok_or("a move leaves no case")?;
        self.steps.push(step);
        let shown = states.into_iter().try_for_each(|side| match sides {
            Sides::Evident => self.close(),
            _ => budget::with_stack(|| self.show(side, depth)),
        });
        match (shown, sides) {
            (Ok(()), _) => Ok(rest),
            (Err(open), Sides::Optional(atoms)) if open.endless.is_none() => {
                self.steps.truncate(written);
                state.tried.extend(atoms);
                Ok(state)
            }
            (Err(open), _) => Err(open),
        }
    }

    /// Takes the steps, and shows all that they leave.
    fn show_by(&mut self, state: State, steps: impl IntoIterator<Item = Step>, depth: usize) -> Shown {
        let rest =
            steps.into_iter().try_fold(state, |state, step| self.make(state, Move::plain(step), depth))?;
        self.show(rest, depth)
    }

    /// Runs a tactic, and takes its steps back if it fails.
    fn succeeds(&mut self, tactic: impl FnOnce(&mut Self) -> Shown) -> bool {
        let written = self.steps.len();
        tactic(self).inspect_err(|_| self.steps.truncate(written)).is_ok()
    }

    /// The parts of a state on which routine moves simplify a term no further, each with the term as its
    /// goal. Side conditions are not looked at, so this is only a guide for what to claim.
    pub fn explore(&mut self, state: &State, term: Term) -> Shown<Vec<State>> {
        let (mut pending, mut leaves) = (vec![state.with_goal(term)], Vec::new());
        while let Some(state) = pending.pop() {
            budget::spend(100);
            let Some(Move { step, .. }) = self.routine(&state, false)? else {
                leaves.push(state);
                continue;
            };
            let states =
                state.after(&step, &self.checker, false).map_err(|reason| Open::at(&state, reason))?;
            let kept = if matches!(step, Step::Split(_)) { 2 } else { 1 };
            pending.extend(states.into_iter().rev().take(kept).filter(|state| !state.region.is_empty()));
        }
        Ok(leaves)
    }
}
