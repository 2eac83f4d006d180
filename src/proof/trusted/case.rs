//! Sets of integer points, and splitting them.
//!
//! A case solves its linear equations and congruences over ℤ, with new variables where it must. So
//! what is equal on a case is mostly equal as a polynomial, and `(j + 1)/2` has integer coefficients
//! once `j` is odd.

use std::cell::RefCell;
use std::rc::Rc;

use super::symbolic::Unknown;
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var, affine};
use crate::budget;
use crate::logic::{Atom, Condition, Existence, Facts, Point, Sentence, Test};
use crate::notation::{Formula, Name, Names};
use crate::reduction::Field;
use crate::span::Span;

/// A form that takes no more values than this on a case is worth taking one value at a time.
const FEW_VALUES: i64 = 3;

/// A sentence that has no model, with its real variables.
pub type Query = (Sentence, Vec<Var>);

/// The queries that a proof rests on, if anybody wants them.
#[derive(Default)]
pub struct Log(pub Option<RefCell<Vec<Query>>>);

impl Log {
    pub fn record(&self, query: impl FnOnce() -> Query) {
        if let Some(queries) = &self.0 {
            queries.borrow_mut().push(query());
        }
    }
}

/// A claim that could not be shown.
#[derive(Clone)]
pub struct Open {
    pub reason: String,
    pub span: Option<Span>,
    pub case: Option<Case>,
    /// The value that had to be zero (`true`) or not zero (`false`).
    pub wanted: Option<(Fraction, bool)>,
    /// The recursive definition for which no measure was found, if that is the reason.
    pub endless: Option<usize>,
}

pub enum Halt {
    Split(Condition),
    Open(Box<Open>),
}

pub type Step<T> = Result<T, Halt>;

impl From<Box<Open>> for Halt {
    fn from(open: Box<Open>) -> Self {
        Halt::Open(open)
    }
}

impl Open {
    pub fn new(reason: impl Into<String>) -> Box<Self> {
        Box::new(Open { reason: reason.into(), span: None, case: None, wanted: None, endless: None })
    }

    /// Keeps the innermost place.
    pub fn at(mut self: Box<Self>, span: Span) -> Box<Self> {
        self.span.get_or_insert(span);
        self
    }
}

impl Halt {
    pub fn open(reason: impl Into<String>) -> Self {
        Halt::Open(Open::new(reason))
    }

    pub fn at(self, span: Span) -> Self {
        match self {
            Halt::Open(open) => Halt::Open(open.at(span)),
            split => split,
        }
    }
}

#[derive(Clone)]
pub struct Case {
    field: Rc<Field>,
    log: Rc<Log>,
    facts: Facts,
    /// Variables that have been solved for, in terms of those that remain.
    eliminated: Vec<(Var, Poly)>,
    /// What each variable past the field's is, for reports: a name, or a polynomial in earlier ones.
    origins: Vec<Result<Name, Poly>>,
    /// What was assumed, for reports.
    path: Vec<Condition>,
    sample: Option<Point>,
    /// The variables that are not integers, but values of functions.
    pub(super) unknowns: Vec<(Var, Unknown)>,
    /// The floors that have a variable of their own.
    pub(super) floors: Vec<(Poly, Var)>,
}

impl Case {
    pub fn new(field: &Rc<Field>, log: &Rc<Log>) -> Self {
        Case {
            field: field.clone(),
            log: log.clone(),
            facts: field.naturals(),
            eliminated: Vec::new(),
            origins: Vec::new(),
            path: Vec::new(),
            sample: Some(Vec::new()),
            unknowns: Vec::new(),
            floors: Vec::new(),
        }
    }

    /// A new variable that ranges over ℤ.
    pub fn fresh(&mut self, name: &Name) -> Var {
        self.fresh_from(Ok(name.clone()))
    }

    fn fresh_from(&mut self, origin: Result<Name, Poly>) -> Var {
        self.origins.push(origin);
        self.field.first_free_variable() + self.origins.len() - 1
    }

    pub fn condition(&self) -> Condition {
        self.facts.condition()
    }

    pub fn sample(&self) -> Option<&Point> {
        self.sample.as_ref()
    }

    pub fn unknown(&self, var: Var) -> Option<&Unknown> {
        self.unknowns.iter().find(|(known, _)| *known == var).map(|(_, unknown)| unknown)
    }

    pub fn is_integer_variable(&self, var: Var) -> bool {
        self.field.thetas().contains(&var)
            || (var >= self.field.first_free_variable() && self.unknown(var).is_none())
    }

    pub fn value_of(&self, var: Var) -> Option<&Poly> {
        self.eliminated.iter().find(|(solved, _)| *solved == var).map(|(_, value)| value)
    }

    /// The polynomial in the variables that remain.
    pub fn normalize(&self, poly: &Poly) -> Poly {
        poly.variables().into_iter().fold(poly.clone(), |poly, var| match self.value_of(var) {
            Some(value) => poly.substitute(var, value),
            None => poly,
        })
    }

    pub fn normalized(&self, condition: &Condition) -> Condition {
        let is_current = condition.variables().into_iter().all(|var| self.value_of(var).is_none());
        if is_current { condition.clone() } else { condition.map(&|poly| self.normalize(poly)) }
    }

    /// Looks for a point of the case that satisfies the condition.
    pub fn find(&self, condition: &Condition) -> Existence {
        let condition = self.normalized(condition);
        if let Some(sample) = self.sample.as_ref().filter(|sample| condition.holds(sample)) {
            return Existence::Found(sample.clone());
        }
        let answer = self.facts.find(&condition);
        if answer == Existence::Impossible && !condition.is_false() {
            self.log.record(|| (Sentence::Holds(self.condition().and(&condition)), Vec::new()));
        }
        answer
    }

    /// Whether the condition certainly holds at every point.
    pub fn knows(&self, condition: &Condition) -> bool {
        self.find(&!condition) == Existence::Impossible
    }

    /// Whether the sentence certainly holds at every point, for all values of the other variables.
    pub fn entails(&self, sentence: Sentence) -> bool {
        let query = Sentence::All(vec![Sentence::Holds(self.condition()), !sentence]);
        let reals: Vec<Var> =
            query.variables().into_iter().filter(|&var| !self.is_integer_variable(var)).collect();
        let holds = query.satisfy(&reals) == Existence::Impossible;
        if holds {
            self.log.record(|| (query, reals));
        }
        holds
    }

    /// The truth of a condition on the whole case, or a split on one of its atoms.
    pub fn decide(&mut self, condition: &Condition) -> Step<bool> {
        let (parts, decisive) = match self.normalized(condition) {
            Condition::All(parts) => (parts, false),
            Condition::Any(parts) => (parts, true),
            atom => return self.decide_atom(atom),
        };
        for part in &parts {
            if self.decide(part)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    fn decide_atom(&mut self, atom: Condition) -> Step<bool> {
        let Some(truth) =
            [true, false].into_iter().find(|&truth| self.knows(&if truth { atom.clone() } else { !&atom }))
        else {
            return Err(Halt::Split(atom));
        };
        let known = if truth { atom } else { !atom };
        // An equation that follows from the case is still worth solving, which only a split may do.
        if is_solvable(&known) {
            return Err(Halt::Split(known));
        }
        if !self.facts.simplify(&known).is_true() {
            self.facts.assume(&known);
        }
        Ok(truth)
    }

    /// Splits off one value of a form that takes only a few. Does nothing if there is no such form.
    pub fn split_on_few_values(&self) -> Step<()> {
        let Some(sample) = &self.sample else { return Ok(()) };
        for atom in self
            .condition()
            .conjuncts()
            .iter()
            .flat_map(|part| if let Condition::Atom(atom) = part { Some(atom) } else { None })
        {
            let slack = match atom.test {
                Test::AtLeast(_) => atom.difference(),
                Test::AtMost(_) => -atom.difference(),
                _ => continue,
            };
            if slack.is_affine()
                && self.knows(&Condition::nonnegative(&(Poly::integer(FEW_VALUES - 1) - &slack)))
            {
                return Err(Halt::Split(Condition::zero(&(&slack - Poly::constant(slack.at(sample))))));
            }
        }
        Ok(())
    }

    /// The part of the case where the condition holds. `None` if that is certainly empty.
    pub fn within(&self, condition: &Condition) -> Option<Case> {
        let sample = match self.find(condition) {
            Existence::Impossible => return None,
            found => found.point(),
        };
        let mut case = Case { sample, ..self.clone() };
        let condition = self.normalized(condition);
        case.facts.assume(&if is_solvable(&condition) {
            condition.clone()
        } else {
            self.facts.simplify(&condition)
        });
        case.path.push(condition);
        case.solve_equations();
        Some(case)
    }

    /// Bounds a new variable in a way that every point of the case can meet.
    pub(super) fn define(&mut self, var: Var, condition: &Condition, value: impl FnOnce(&Point) -> Rational) {
        self.facts.assume(condition);
        self.extend_sample(var, value);
    }

    fn extend_sample(&mut self, var: Var, value: impl FnOnce(&Point) -> Rational) {
        if let Some(sample) = &mut self.sample {
            sample.resize(sample.len().max(var + 1), Rational::ZERO);
            sample[var] = value(sample);
        }
    }

    fn solve_equations(&mut self) {
        if self.facts.solved().is_empty() && !self.condition().conjuncts().iter().any(is_solvable) {
            return;
        }
        let mut parts = Facts::default().simplify(&self.condition()).conjuncts().to_vec();
        while let Some(position) = parts.iter().position(is_solvable) {
            let Condition::Atom(atom) = parts.swap_remove(position) else { break };
            let mut equation = atom.difference();
            if let Test::Remainder { modulus, .. } = &atom.test {
                let quotient = self.introduce(equation.scaled(&modulus.inverse().unwrap_or(Rational::ONE)));
                equation = equation - quotient.scaled(modulus);
            }
            self.solve(equation);
            parts = Facts::default().simplify(&self.normalized(&Condition::all(parts))).conjuncts().to_vec();
        }
        self.facts = Facts::default().with(&Condition::all(parts));
    }

    /// A new variable for a polynomial that takes integer values.
    fn introduce(&mut self, value: Poly) -> Poly {
        let var = self.fresh_from(Err(value.clone()));
        self.extend_sample(var, |sample| value.at(sample));
        Poly::variable(var)
    }

    /// Euclid's algorithm on the coefficients, by changes of variables that map ℤᵏ onto itself, until
    /// one variable can be solved for. The coefficients are coprime.
    fn solve(&mut self, mut equation: Poly) {
        loop {
            let sized = equation
                .variables()
                .into_iter()
                .rev()
                .map(|var| (var, equation.coefficient(&Monomial::variable(var))));
            let Some((var, smallest)) = sized.min_by_key(|(_, coefficient)| coefficient.abs()) else {
                return;
            };
            let value = match affine::isolate(&equation, var)
                .filter(|value| value.coefficients().all(Rational::is_integer))
            {
                Some(value) => value,
                None => {
                    let quotients = equation
                        .map(|coefficient| coefficient.over(&smallest).unwrap_or(Rational::ZERO).floor());
                    self.introduce(quotients.clone()) - quotients + Poly::variable(var)
                }
            };
            budget::spend(16);
            equation = equation.substitute(var, &value);
            self.eliminated.iter_mut().for_each(|(_, earlier)| *earlier = earlier.substitute(var, &value));
            self.eliminated.push((var, value));
        }
    }

    /// Runs `compute` on as many parts of the case as it needs.
    pub fn leaves<T>(&self, compute: impl Fn(&mut Case) -> Step<T>) -> Result<Vec<(Case, T)>, Box<Open>> {
        let (mut pending, mut leaves) = (vec![self.clone()], Vec::new());
        while let Some(mut case) = pending.pop() {
            budget::spend(200);
            match budget::with_stack(|| compute(&mut case)) {
                Ok(value) => leaves.push((case, value)),
                Err(Halt::Split(condition)) => {
                    pending.extend([!&condition, condition].iter().filter_map(|half| case.within(half)))
                }
                Err(Halt::Open(mut open)) => {
                    open.case.get_or_insert(case);
                    return Err(open);
                }
            }
        }
        Ok(leaves)
    }

    pub fn shows(&self, claim: impl Fn(&mut Case) -> Step<()>) -> Result<(), Box<Open>> {
        self.leaves(claim).map(drop)
    }

    /// The polynomial in the variables that have names.
    pub fn in_named_variables(&self, poly: &Poly) -> Poly {
        let introduced = self
            .origins
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(index, origin)| Some((index, origin.as_ref().err()?)));
        introduced.fold(poly.clone(), |poly, (index, value)| {
            poly.substitute(self.field.first_free_variable() + index, value)
        })
    }

    /// What was assumed, in the user's variables.
    pub fn description(&self) -> Formula {
        let assumed = Condition::all(self.path.iter().cloned()).map(&|poly| self.in_named_variables(poly));
        self.field.naturals().simplify(&assumed).formula(self)
    }
}

impl Names for Case {
    fn variable(&self, var: Var) -> Formula {
        match var.checked_sub(self.field.first_free_variable()).and_then(|index| self.origins.get(index)) {
            Some(Ok(name)) => Formula::Name(name.clone()),
            Some(Err(value)) => self.poly(&self.in_named_variables(value)),
            None => self.field.variable(var),
        }
    }
}

fn is_solvable(condition: &Condition) -> bool {
    matches!(condition, Condition::Atom(Atom { form, test: Test::Equal(_) | Test::Remainder { equal: true, .. } }) if form.is_affine())
}
