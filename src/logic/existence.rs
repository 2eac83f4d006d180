//! The existence check, and the simplifications that rest on it.
//!
//! As Remark 14 of the paper allows, the check may fail to see that there is no point. It never says
//! that there is none when there is one.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::solver::{self, OutOfTime};
use super::{Atom, Condition, Existence, Facts, Point, Test};
use crate::algebra::{Poly, Rational, Ring, Var};
use crate::budget;

const CACHE_CAPACITY: usize = 1 << 14;
/// Points near the lower bounds that are tried before the solver is woken.
const GUESSES: usize = 100;
const MOST_ALTERNATIVES: usize = 16;

thread_local! {
    static CACHE: RefCell<FxHashMap<Condition, Existence>> = RefCell::default();
}

/// The answer of `ask`, with its point evaluated. It is kept unless the clock decided it, because one slow
/// moment would otherwise spoil every later question about the same condition.
fn remembered(
    condition: Condition,
    ask: impl FnOnce(&Condition) -> Result<Existence, OutOfTime>,
) -> Existence {
    if let Some(known) = CACHE.with_borrow(|cache| cache.get(&condition).cloned()) {
        return known;
    }
    let answer = match ask(&condition) {
        Err(OutOfTime) => return Existence::Unknown,
        Ok(Existence::Found(point)) if !condition.holds(&point) => Existence::Unknown,
        Ok(answer) => answer,
    };
    CACHE.with_borrow_mut(|cache| {
        if cache.len() >= CACHE_CAPACITY {
            cache.clear();
        }
        cache.insert(condition, answer.clone());
    });
    answer
}

impl Condition {
    /// Whether z3 says `unsat` of the condition as it stands. The simplifier has no part in this.
    pub fn is_refuted(&self) -> bool {
        self.is_false() || solver::check(self, solver::BACKSTOP) == Ok(Existence::Impossible)
    }
}

impl Facts {
    /// Looks for a point that satisfies the facts and the condition.
    pub fn find(&self, condition: &Condition) -> Existence {
        let simplified = self.simplify(condition);
        if simplified.is_false() {
            return Existence::Impossible;
        }
        let facts = self.with(&simplified);
        if facts.is_contradictory() {
            return Existence::Impossible;
        }
        let whole = facts.condition();
        if let Some(point) = facts.guess(&whole) {
            return Existence::Found(point);
        }
        remembered(whole, |whole| {
            let question = Facts::default().with_curves_listed(whole, usize::MAX);
            if question.is_false() {
                Ok(Existence::Impossible)
            } else {
                solver::check(&question, solver::BACKSTOP)
            }
        })
    }

    /// The paper's ∃α: false only if there is certainly no point.
    pub fn admit(&self, condition: &Condition) -> bool {
        self.find(condition) != Existence::Impossible
    }

    /// True only if the condition certainly follows.
    pub fn imply(&self, condition: &Condition) -> bool {
        !self.admit(&!condition)
    }

    /// Like [`Facts::find`], but the sum of `vars`, which are natural numbers, is near its least.
    pub fn find_small(&self, condition: &Condition, vars: &[Var]) -> Existence {
        let any = match self.find(condition) {
            Existence::Found(point) => point,
            none => return none,
        };
        let sum = vars.iter().fold(Poly::zero(), |sum, &var| sum + Poly::variable(var));
        let limits = (0..8)
            .chain((3..62).map(|bits| 1_i64 << bits))
            .map(Rational::from)
            .take_while(|limit| *limit < sum.at(&any));
        let mut smaller = limits
            .map(|limit| self.find(&condition.and(&Condition::nonnegative(&(Poly::constant(limit) - &sum)))));
        Existence::Found(smaller.find_map(Existence::point).unwrap_or_else(|| any.clone()))
    }

    fn guess(&self, whole: &Condition) -> Option<Point> {
        let vars = whole.variables();
        let free: Vec<Var> = vars
            .iter()
            .copied()
            .filter(|var| self.solved().iter().all(|(solved, _)| solved != var))
            .collect();
        let mut point = vec![Rational::ZERO; vars.last().map_or(0, |last| last + 1)];
        let grid = |side: usize| side.saturating_pow(free.len() as u32);
        let side = (2..=8).take_while(|&side| side == 2 || grid(side) <= GUESSES).last().unwrap_or(2);
        for mut code in 0..grid(side).min(GUESSES) {
            budget::spend(4);
            for &var in &free {
                let step = Rational::from(code % side);
                code /= side;
                point[var] = match (self.lower_bound(var), self.upper_bound(var)) {
                    (None, Some(high)) => high - step,
                    (low, _) => low.unwrap_or(&Rational::ZERO) + step,
                };
            }
            for (var, value) in self.solved() {
                point[*var] = value.at(&point);
            }
            if whole.holds(&point) {
                return Some(point);
            }
        }
        None
    }

    /// An equivalent condition, given these facts, without redundant parts and with the equalities
    /// that it implies spelt out.
    pub fn minimize(&self, condition: &Condition) -> Condition {
        let simplified = self.with_curves_listed(&self.simplify(condition), MOST_ALTERNATIVES);
        let is_box = |part: &Condition| matches!(part, Condition::Atom(atom) if atom.form.len() == 1 && atom.form.is_affine());
        if simplified.conjuncts().iter().all(is_box) {
            return simplified;
        }
        let inside = self.with(&simplified);
        let point = match inside.find(&Condition::TRUE) {
            Existence::Impossible => return Condition::FALSE,
            Existence::Unknown => return simplified,
            Existence::Found(point) => point,
        };
        let is_bound = |Atom { form, test }: &&Atom| {
            matches!(test, Test::AtLeast(_) | Test::AtMost(_)) && form.is_affine() && form.len() > 1
        };
        let bounded_forms = simplified.atoms().into_iter().filter(is_bound).map(|atom| atom.form.clone());
        let forms = simplified.variables().into_iter().map(Poly::variable).chain(bounded_forms);
        let constant = forms
            .map(|form| Condition::zero(&(&form - Poly::constant(form.at(&point)))))
            .filter(|same| inside.imply(same));
        let explicit = self.simplify(&Condition::all(constant.chain([simplified.clone()])));
        self.simplify(&self.prune(&explicit))
    }

    /// An equivalent condition as a short list of alternatives, which reads better than nested clauses.
    pub fn as_alternatives(&self, condition: &Condition) -> Condition {
        let minimal = self.minimize(condition);
        let (clauses, atoms): (Vec<_>, Vec<_>) =
            minimal.conjuncts().iter().cloned().partition(|part| matches!(part, Condition::Any(_)));
        let inside = self.with(&Condition::all(atoms.clone()));
        let mut alternatives = vec![Condition::TRUE];
        for clause in &clauses {
            let Condition::Any(choices) = clause else { continue };
            let products = alternatives
                .iter()
                .flat_map(|chosen| choices.iter().map(|choice| inside.minimize(&chosen.and(choice))));
            alternatives = products.filter(|alternative| !alternative.is_false()).collect();
            if alternatives.len() > MOST_ALTERNATIVES {
                return minimal;
            }
        }
        for index in (0..alternatives.len()).rev() {
            let alternative = alternatives.remove(index);
            if !inside.with(&alternative).imply(&Condition::any(alternatives.clone())) {
                alternatives.insert(index, alternative);
            }
        }
        Condition::all(atoms.into_iter().chain([Condition::any(alternatives)]))
    }

    /// Drops each part of a conjunction that the others imply, last ones first, and dually.
    fn prune(&self, condition: &Condition) -> Condition {
        let mut parts = match condition {
            Condition::Atom(_) => return condition.clone(),
            Condition::Any(_) => return !self.prune(&!condition),
            Condition::All(parts) => parts.clone(),
        };
        for index in (0..parts.len()).rev() {
            let part = std::mem::replace(&mut parts[index], Condition::TRUE);
            let others = self.with(&Condition::all(parts.iter().cloned()));
            let is_equation =
                part.equations().any(|equation| equation.is_affine() && equation.variables().len() == 1);
            if is_equation || !others.imply(&part) {
                parts[index] = others.prune(&part);
            }
        }
        Condition::all(parts)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// Its least point has ten digits, which is beyond the work that z3 is allowed.
    fn pell() -> Condition {
        let (x, y) = (Poly::variable(0), Poly::variable(1));
        Condition::zero(&(x.power(2) - y.power(2) * Poly::integer(61) - Poly::one()))
            .and(&Condition::positive(&y))
    }

    #[test]
    fn an_unknown_after_the_backstop_is_put_down_to_the_clock() {
        assert_eq!(solver::check(&pell(), Duration::ZERO), Err(OutOfTime));
    }

    #[test]
    fn an_unknown_is_remembered_unless_it_came_from_the_clock() {
        let point: Point = vec![1_766_319_049_i64.into(), 226_153_980_i64.into()];
        let found = || Existence::Found(point.clone());
        assert_eq!(remembered(pell(), |_| Err(OutOfTime)), Existence::Unknown);
        assert_eq!(remembered(pell(), |_| Ok(found())), found());

        assert_eq!(remembered(!pell(), |_| Ok(Existence::Unknown)), Existence::Unknown);
        assert_eq!(remembered(!pell(), |_| Ok(Existence::Found(Vec::new()))), Existence::Unknown);
    }

    #[test]
    fn a_model_that_fails_its_condition_is_no_point() {
        assert_eq!(remembered(pell(), |_| Ok(Existence::Found(Vec::new()))), Existence::Unknown);
    }
}
