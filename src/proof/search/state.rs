//! A case of the checker, with what the search knows about it.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use super::region::Region;
use super::shapes::{atoms_where, is_linear, is_linear_condition, zero_of};
use super::{Move, bridge};
use crate::check::{self, Case, Checker, Equation, Op, Statement, Step, Term};
use crate::logic::Condition;
use crate::notation::Name;

/// Where a variable comes from.
#[derive(Clone)]
pub enum Origin {
    Called(Name),
    Defined(Term),
}

/// The lemma that is being proved. It may be assumed wherever its measure is smaller.
pub struct Hypothesis {
    pub statement: Rc<Statement>,
    /// So many of its first variables keep their values.
    pub fixed: usize,
    /// For a lemma about a recursion: its definitions. If there are several, the last variable picks one.
    pub members: Vec<usize>,
    pub is_declared: bool,
}

#[derive(Clone)]
pub struct State {
    case: Case,
    pub region: Rc<Region>,
    pub origins: Vec<Origin>,
    /// The assumptions that are not linear.
    pub others: Vec<Term>,
    /// Lemmas that were used, and atoms on which a move has failed.
    pub tried: Vec<Term>,
    pub hypothesis: Option<Rc<Hypothesis>>,
    /// Whether lemmas that link two definitions are left aside.
    pub skips_links: bool,
}

/// An answer, or the move that has to come first.
pub type Asked<T> = ControlFlow<Move, T>;

impl State {
    /// For a case that assumes nothing yet. Variables beyond the names are numbered.
    pub fn new(case: Case, names: &[Name]) -> Self {
        let region = Rc::new(Region::new(case.assumptions().len()));
        let origins = names.iter().take(case.variables()).cloned().map(Origin::Called).collect();
        State {
            case,
            region,
            origins,
            others: Vec::new(),
            tried: Vec::new(),
            hypothesis: None,
            skips_links: false,
        }
        .with_all_named()
    }

    fn with_all_named(mut self) -> Self {
        for number in self.origins.len()..self.case.variables() {
            self.origins.push(Origin::Called(format!("i{}", number + 1).into()));
        }
        self
    }

    pub fn region_mut(&mut self) -> &mut Region {
        Rc::make_mut(&mut self.region)
    }

    pub fn goal(&self) -> &Term {
        self.case.goal()
    }

    pub fn variables(&self) -> usize {
        self.case.variables()
    }

    pub fn with_goal(&self, goal: Term) -> State {
        self.in_case(self.case.with_goal(goal))
    }

    pub fn with_variables(&self, variables: usize) -> State {
        self.in_case(self.case.with_variables(variables))
    }

    fn in_case(&self, case: Case) -> State {
        State { case, ..self.clone() }.with_all_named()
    }

    /// The states that remain after a step. `is_claim` says that nothing need be known where the goal is true.
    pub fn after(&self, step: &Step, checker: &Checker, is_claim: bool) -> check::Result<Vec<State>> {
        let mut states: Vec<State> =
            self.case.after(step, checker)?.into_iter().map(|case| self.in_case(case)).collect();
        match (step, &mut states[..]) {
            (Step::Split(condition), [yes, no]) => {
                for (half, assumed) in [(yes, condition.clone()), (no, condition.not())] {
                    if !is_claim || half.goal().as_truth() != Some(true) {
                        half.assume(&assumed);
                    }
                }
            }
            (Step::Name(value), [named]) => {
                let new = self.variables();
                named.origins[new] = Origin::Defined(value.clone());
                match value.as_atom() {
                    Some((Op::Floor, [x])) if let Some(x) = bridge::poly(x) => {
                        named.region_mut().name_floor(new, &x)
                    }
                    _ => named.region_mut().name_wanted(new),
                }
            }
            (Step::Rewrite(equations), [_, rest]) => {
                // An equation that follows from the case is still worth solving.
                let shown = equations
                    .iter()
                    .filter_map(|it| if let Equation::Holds(term) = it { Some(term) } else { None });
                for condition in shown.filter_map(|term| self.linear_condition(term)) {
                    condition
                        .equations()
                        .for_each(|equation| rest.region_mut().assume(&Condition::zero(&equation)));
                }
            }
            _ => {}
        }
        Ok(states)
    }

    fn assume(&mut self, truth: &Term) {
        match self.linear_condition(truth) {
            Some(condition) => self.region_mut().assume(&condition),
            None => self.others.push(truth.clone()),
        }
    }

    /// The truth value as a condition, if it is linear and all its floors have names.
    pub fn linear_condition(&self, truth: &Term) -> Option<Condition> {
        if !is_linear_condition(truth) {
            return None;
        }
        bridge::condition(truth).or_else(|| bridge::condition(&self.resolved(truth)))
    }

    /// Whether the linear assumptions show the truth value to hold.
    pub fn knows(&self, truth: &Term) -> bool {
        self.linear_condition(truth).is_some_and(|condition| self.region.knows(&condition))
    }

    /// Whether the solver shows it from all the assumptions.
    pub fn solver_shows(&self, truth: &Term) -> bool {
        check::confirm(&self.case.with_goal(truth.clone()), 1).is_some()
    }

    /// Whether the assumptions that are not linear are seen to leave no point.
    pub fn is_void(&self) -> bool {
        !self.others.is_empty() && self.solver_shows(&0.into())
    }

    /// Whether a condition or its negation is among the assumptions that are not linear.
    pub fn assumed(&self, truth: &Term) -> Option<bool> {
        let is_among = |truth: &Term| self.others.iter().any(|other| self.normalize(other) == *truth);
        if is_among(truth) { Some(true) } else { is_among(&truth.not()).then_some(false) }
    }

    /// The truth of a condition on the whole case.
    pub fn ask(&self, truth: &Term) -> Asked<bool> {
        let truth = self.resolved(truth);
        if let Some(holds) = truth.as_truth() {
            return Continue(holds);
        }
        if let Some(floor) = innermost_linear_floor(&truth) {
            return Break(Move::plain(Step::Name(floor)));
        }
        let answer = match self.linear_condition(&truth) {
            // Only a split makes the region solve the equation.
            Some(condition) => {
                self.region.decide(&condition).filter(|holds| !holds || zero_of(&truth).is_none())
            }
            None => self.assumed(&truth).or_else(|| self.solver_shows(&truth.not()).then_some(false)),
        };
        answer.map_or_else(|| Break(Move::plain(Step::Split(self.first_open_test(&truth)))), Continue)
    }

    /// The first comparison in a condition whose truth is not known, and that evaluation reaches.
    pub fn first_open_test(&self, truth: &Term) -> Term {
        let mut part = truth;
        while let Some((Op::If, [test, yes, no])) = part.as_atom() {
            part = match self
                .linear_condition(test)
                .and_then(|test| self.region.decide(&test))
                .or(self.assumed(test))
            {
                Some(holds) => [no, yes][usize::from(holds)],
                None => test,
            };
        }
        if part.as_truth().is_some() { truth } else { part }.clone()
    }

    /// The term in the variables that remain.
    pub fn normalize(&self, term: &Term) -> Term {
        term.replaced(&|atom, _| {
            let found = self.region.eliminated().iter().find(|(var, _)| atom.op == Op::Variable(*var));
            found.map(|(_, value)| bridge::term(value))
        })
    }

    /// The same, and with the floors that have a name replaced by it.
    pub fn resolved(&self, term: &Term) -> Term {
        let mut term = self.normalize(term);
        while let Some(floor) = innermost_linear_floor(&term)
            && let Some(value) = self.floor_value(&floor)
        {
            term = term.replaced(&|atom, _| bridge::is_atom(&floor, atom).then(|| value.clone()));
        }
        term
    }

    /// A floor as a polynomial, if it differs by one from a floor that has a name.
    pub fn floor_value(&self, floor: &Term) -> Option<Term> {
        self.origins.iter().enumerate().find_map(|(number, origin)| {
            let Origin::Defined(value) = origin else { return None };
            let excess = self.normalize(value) - floor;
            bridge::poly(&excess).map(|_| self.normalize(&Term::variable(number)) - excess)
        })
    }

    /// The term without the variables that steps have introduced.
    pub fn in_first_variables(&self, term: &Term) -> Term {
        self.origins.iter().enumerate().rev().fold(term.clone(), |term, (number, origin)| match origin {
            Origin::Defined(value) => term.at(number, std::slice::from_ref(value)),
            Origin::Called(_) => term,
        })
    }

    /// The assumptions about the variables that remain.
    pub fn given(&self) -> Term {
        bridge::truth(&self.region.condition())
            .and(Term::all(self.others.iter().map(|other| self.normalize(other))))
    }

    /// All the assumptions, in the variables with which the search began.
    pub fn description(&self) -> Term {
        let solved = self
            .region
            .eliminated()
            .iter()
            .map(|(var, value)| Term::variable(*var).equals(bridge::term(value)));
        self.in_first_variables(&Term::all(solved).and(self.given()))
    }

    /// As much of the assumptions as a condition can say.
    pub fn condition(&self) -> Condition {
        let others = self.others.iter().filter_map(|other| bridge::condition(&self.resolved(other)));
        self.region.condition().and(&Condition::all(others))
    }
}

pub fn innermost_linear_floor(term: &Term) -> Option<Term> {
    atoms_where(term, &|atom| atom.op == Op::Floor && is_linear(&atom.args[0])).into_iter().next()
}
