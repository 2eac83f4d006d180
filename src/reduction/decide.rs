//! The semi-decision procedure of section 6, for when only the operator is given.
//!
//! The concrete search finds solutions. Symbolic completion, which may not end, is what can say "no".

use std::rc::Rc;

use super::{
    Element, Method, Operator, Preimage, Problem, Search, Solution, Standing, Status, System, complete, solve,
};
use crate::algebra::{Monomial, Order, Var};
use crate::budget::{self, Stop};

/// Work and completion steps for the first round. Each round doubles them.
const FIRST_EFFORT: u64 = 1_000_000;
const FIRST_STEPS: usize = 2;

impl Problem {
    /// The problem with the generators renumbered so that `generators[0]` is the greatest.
    pub fn new(operator: &Operator, f0: &Element, others: &[Element], generators: &[Var]) -> Self {
        let thetas: Vec<Var> =
            generators.iter().map(|&generator| operator.field().theta(generator)).collect();
        let renumbered = |monomial: &Monomial| monomial.project(generators);
        let symbol = operator.symbol().map(|coefficient| coefficient.split(&thetas).unwrap_or_default());
        Problem {
            algebraic: Vec::new(),
            symbols: vec![(Monomial::ONE, symbol.map_monomials(renumbered))],
            goal: f0.map_monomials(renumbered),
            candidates: others.iter().map(|f| f.map_monomials(renumbered)).collect(),
        }
    }
}

impl Solution {
    /// Undoes the renumbering of [`Problem::new`].
    #[must_use]
    pub fn embedded(self, generators: &[Var]) -> Self {
        let back = |element: &Element| element.map_monomials(|monomial| monomial.embed(generators));
        let preimage = |Preimage { u, c }| Preimage { u: back(&u), c };
        Solution {
            particular: preimage(self.particular),
            remainder: back(&self.remainder),
            homogeneous: self.homogeneous.into_iter().map(preimage).collect(),
            exhaustive: self.exhaustive,
        }
    }
}

pub struct Decision {
    pub solution: Solution,
    /// The symbolic system so far.
    pub system: System,
    /// The rounds that were finished.
    pub rounds: u32,
    /// What ended the next one, if the budget did.
    pub stop: Option<Stop>,
}

/// Alternates the two for at most the given number of rounds.
pub fn decide(operator: &Rc<Operator>, f0: &Element, others: &[Element], rounds: u32) -> Decision {
    let generators: Vec<Var> = operator.field().generators().rev().collect();
    let problem = Problem::new(operator, f0, others, &generators);
    let mut system = System::basic(operator, &Rc::new(Order::tower(generators.len())));
    let mut best = Search::new(problem.clone(), None).solution().embedded(&generators);
    let (mut can_complete, mut finished) = (true, 0);
    let stop = budget::catch(|| {
        for round in 0..rounds {
            let growth = 1_u64 << round.min(30);
            if can_complete {
                let run = budget::attempt(FIRST_EFFORT * growth, || {
                    complete(&system, Method::Refined, FIRST_STEPS * growth as usize)
                });
                let run = run.and_then(Result::ok);
                can_complete = run.as_ref().is_some_and(|run| run.stop.is_none());
                budget::poll();
                run.into_iter().for_each(|run| system = run.system);
            }
            if system.standing() == Standing::Complete {
                let Ok(solution) = solve(&system, true, f0, others);
                best = solution;
                return;
            }
            budget::report(|| format!("solving: looking {growth} steps from the remainder"));
            let found = budget::attempt(FIRST_EFFORT * growth, || {
                let mut search = Search::new(problem.clone(), None);
                (0..=round).any(|earlier| search.widen(1 << earlier.min(30)));
                search.solution().embedded(&generators)
            });
            found.into_iter().for_each(|found| best = found);
            finished += 1;
            // With candidates, a completion that is about to end would add the homogeneous solutions.
            if best.status() == Status::Solved && (others.is_empty() || round >= 2) {
                return;
            }
        }
    });
    Decision { solution: best, system, rounds: finished, stop: stop.err() }
}
