//! Deciding an ansatz with a complete system, which alone can say "impossible".

use std::collections::BTreeSet;
use std::rc::Rc;

use super::ansatz::Ansatz;
use super::attempt::{Answer, Attempt, Reach, Stage};
use crate::algebra::combinatorics::permutations;
use crate::algebra::{Fraction, Order, Ring, Scalar, Var};
use crate::budget;
use crate::family::DeclaredSystem;
use crate::integrate::Steps;
use crate::integrate::extend::is_split;
use crate::integrate::tower::Kind;
use crate::integrate::write::Split;
use crate::notation::listed;
use crate::reduction::{Element, Method, Preimage, Reducer, Solution, Standing, System, complete, solve};

const COMPLETION_STEPS: usize = 8;
const COMPLETION_EFFORT: u64 = 400_000;
const REDUCTION_EFFORT: u64 = 3_000_000;
/// More generators or constants than this are not matched against a library, as each order of them is tried.
const MOST_MATCHED: usize = 4;

/// Systems that are known for particular fields.
pub trait Library {
    fn systems(&self) -> Vec<Rc<DeclaredSystem>>;

    /// Proves the system complete, unless that has been tried.
    fn is_complete(&self, system: &DeclaredSystem) -> bool;
}

pub enum Verdict {
    Solved(Answer),
    /// A complete system left a remainder. Holds the scope, and the part that it integrated if that was written out.
    Unsolved(Steps, Option<Answer>),
}

/// A system for the very field of a tower.
struct Match {
    system: Rc<DeclaredSystem>,
    /// The variables of the tower that are the field's, in the field's order.
    generators: Vec<Var>,
    constants: Vec<Var>,
    /// The m with L(u) = m·u′.
    multiplier: Fraction,
}

impl Match {
    /// For a constant of the tower. Those that the field lacks come after all of its variables.
    fn in_field(&self, constant: Var) -> Var {
        let own = self.system.field().constants();
        self.constants.iter().position(|&it| it == constant).map_or(own.end + constant, |at| own.start + at)
    }

    fn in_tower(&self, var: Var) -> Var {
        let own = self.system.field().constants();
        match var.checked_sub(own.start) {
            Some(constant) => self.constants.get(constant).copied().unwrap_or_else(|| var - own.end),
            None => self.generators[var],
        }
    }
}

impl Attempt<'_> {
    /// Whether a complete system can speak for the ansatz: it knows no roots, and the logarithms must cover each pole.
    pub fn is_decidable(&self) -> bool {
        !self.has_algebraic_constants()
            && self.flat.is_none()
            && self.generators.iter().all(|&var| !self.tower.is_algebraic(var))
            && self.poles.iter().all(|pole| is_split(&self.tower, &pole.factor))
    }

    /// Completion does not end for generators that depend on each other, as Ai and Ai′ do.
    pub fn has_coupled_generators(&self) -> bool {
        let mentions_later = |(position, &var): (usize, &Var)| {
            self.tower.derivative(var).is_some_and(|derivative| {
                derivative.contains_any(self.generators[position + 1..].iter().copied())
            })
        };
        self.generators.iter().enumerate().any(mentions_later)
    }

    fn library_system(&self) -> Option<Match> {
        let derivative = |var: Var| self.tower.derivative(var);
        let involved =
            self.generators.iter().filter_map(|&var| derivative(var)).flat_map(Fraction::variables);
        let constants =
            Vec::from_iter(involved.filter(|&var| derivative(var).is_none()).collect::<BTreeSet<_>>());
        // A system is proved for transcendental constants, so only parameters may stand for them.
        let can_match = self.flat.is_none()
            && self.has_coupled_generators()
            && self.generators.len().max(constants.len()) <= MOST_MATCHED
            && constants.iter().all(|&var| matches!(self.tower.kind(var), Kind::Symbol));
        let [orders, namings] =
            can_match.then(|| [&self.generators, &constants].map(|vars| permutations(vars)))?;
        self.context.library.systems().into_iter().find_map(|system| {
            let field = system.field();
            let fits = |&(order, naming): &(&Vec<Var>, &Vec<Var>)| {
                let in_tower =
                    |var: Var| *order.get(var).unwrap_or_else(|| &naming[var - field.constants().start]);
                (field.generator_count(), field.constant_names.len()) == (order.len(), naming.len())
                    && order
                        .iter()
                        .zip(&field.derivatives)
                        .all(|(&var, it)| derivative(var) == Some(&it.renamed(in_tower)))
            };
            let (order, naming) =
                orders.iter().flat_map(|order| namings.iter().map(move |it| (order, it))).find(fits)?;
            let multiplier = system.operator().multiple_of_derivation().filter(|it| !it.is_zero())?;
            Some(Match { system, generators: order.clone(), constants: naming.clone(), multiplier })
        })
    }

    /// Reduces by a library system, whose v is 1. It is proved complete only if `may_refuse` and it matters.
    pub fn by_library(&mut self, may_refuse: bool) -> Option<Verdict> {
        let found = self.library_system()?;
        let (system, into_tower) = (&found.system, |var| found.in_tower(var));
        let multiplier = found.multiplier.renamed(into_tower);
        let side = |value: &Fraction| {
            let element = (value * &multiplier).split(&found.generators).filter(Element::is_polynomial)?;
            Some(element.map(|coefficient| coefficient.renamed(|var| found.in_field(var))))
        };
        let back = |element: &Element| system.field().join(element).renamed(into_tower);
        let candidates = self.candidates(Reach::Logarithms);
        let others =
            candidates.iter().map(|candidate| side(&candidate.derivative)).collect::<Option<Vec<_>>>()?;
        let Solution { particular: Preimage { u, c }, remainder, .. } =
            solve(&**system, false, &side(&self.f)?, &others).ok()?;
        // A first integral is a constant too, and its multiples of the logarithms were not tried.
        let may_refuse = may_refuse && (candidates.is_empty() || system.has_least_kernel());
        let decides = remainder.is_zero() || (may_refuse && self.context.library.is_complete(system));
        if !decides {
            return None;
        }
        let split = Split {
            rational: back(&u),
            coefficients: c.iter().map(|c| -c.renamed(into_tower)).collect(),
            remainder: back(&remainder).over(&multiplier)?,
        };
        let rules = vec![format!(
            "the library's system {}: {}",
            system.name,
            listed(system.rules().map(|entry| entry.title()))
        )];
        let answer = self.checked(&split, &candidates, &Fraction::one(), rules.clone());
        Some(if remainder.is_zero() {
            Verdict::Solved(answer?)
        } else {
            Verdict::Unsolved(self.steps(&Fraction::one(), &candidates, rules), answer)
        })
    }

    pub fn by_completion(&mut self, stage: Stage) -> Option<Verdict> {
        let (ansatz, candidates) = self.ansatz(stage)?;
        match self.completed(&ansatz)? {
            (Some(solution), rules) => {
                self.answer(&ansatz, &candidates, &solution, rules).map(Verdict::Solved)
            }
            (None, rules) => Some(Verdict::Unsolved(self.steps(&ansatz.unit, &candidates, rules), None)),
        }
    }

    /// The solution, or none if a complete system leaves a remainder; and the rules of that system.
    pub(super) fn completed(&self, ansatz: &Ansatz) -> Option<(Option<Solution>, Vec<String>)> {
        let (operator, constants) = ansatz.operator(&self.tower)?;
        let (operator, count) = (Rc::new(operator), ansatz.generators.len());
        let order = Rc::new(Order::lexicographic(count));
        let system = budget::attempt(COMPLETION_EFFORT, || {
            let run = complete(&System::basic(&operator, &order), Method::Refined, COMPLETION_STEPS);
            budget::poll();
            run.ok().map(|run| run.system).filter(|system| system.standing() == Standing::Complete)
        })??;

        let into_field = |element: &Element| {
            element.map(|value| {
                value.renamed(|var| 2 * count + constants.iter().position(|&other| other == var).unwrap_or(0))
            })
        };
        let others: Vec<Element> = ansatz.problem.candidates.iter().map(into_field).collect();
        let Ok(solution) = budget::attempt(REDUCTION_EFFORT, || {
            solve(&system, true, &into_field(&ansatz.problem.goal), &others)
        })?;
        let field = operator.field();
        let rules = system
            .rules()
            .iter()
            .map(|rule| format!("rule {} when {}", rule.name(), rule.condition().formula(&**field)))
            .collect();
        if solution.remainder.is_zero() {
            let back = |value: &Fraction| value.renamed(|var| constants[var - 2 * count]);
            let particular = Preimage {
                u: solution.particular.u.map(back),
                c: solution.particular.c.iter().map(back).collect(),
            };
            return Some((Some(Solution { particular, ..solution }), rules));
        }
        // A kernel beyond v holds new constants, which show that the generators are not independent.
        let is_one_element = |condition| field.naturals().with(condition).solved().len() == count;
        let is_independent = matches!(system.kernel(), [only] if is_one_element(&only.condition));
        is_independent.then_some((None, rules))
    }
}
