//! Showing that a value is zero on a case.

use super::case::{Halt, Open, Step};
use super::claims::Claim;
use super::lemmas::Induction;
use super::symbolic::{Unknown, short};
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Ring, Var};
use crate::family::{Op, guard};
use crate::logic::Condition;
use crate::notation::Relation;

/// How hard a goal may still be tried.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// Unfoldings that are left.
    pub depth: usize,
    pub induction: Option<&'a Induction<'a>>,
}

impl Search<'_> {
    pub const FULL: Search<'static> = Search { depth: 8, induction: None };

    /// For after a step that may lead nowhere: at most `most` unfoldings are left.
    pub fn deeper(self, most: usize) -> Self {
        Search { depth: self.depth.saturating_sub(1).min(most), ..self }
    }
}

impl Prover {
    /// The unknown calls and folds in a polynomial.
    pub(super) fn recursive_unknowns(&self, poly: &Poly, case: &Case) -> Vec<Var> {
        poly.variables()
            .into_iter()
            .filter(|&var| matches!(case.unknown(var), Some(Unknown::Call(..) | Unknown::Fold(..))))
            .collect()
    }

    pub(super) fn is_zero(&self, value: &Fraction, case: &mut Case, search: Search<'_>) -> Step<()> {
        let numerator = self.reduced_numerator(&self.refresh(value, case)?, case);
        if numerator.is_zero() {
            return Ok(());
        }
        let (calls, value) = (self.recursive_unknowns(&numerator, case), Fraction::from(numerator.clone()));
        let after_unfolding = |case: &Case, var: Var, from_first: bool, search: Search<'_>| {
            case.shows(|case| self.is_zero(&self.unfolded(&value, var, from_first, case)?, case, search))
        };

        if search.depth > 0 {
            if let Some(rewritten) = self.rewritten_by_lemma(&value, &calls, case, search)?
                && case.shows(|case| self.is_zero(&rewritten, case, search.deeper(usize::MAX))).is_ok()
            {
                return Ok(());
            }
            if let Some((var, from_first)) = self.highest_of_siblings(&calls, case) {
                return Ok(after_unfolding(case, var, from_first, search.deeper(usize::MAX))?);
            }
        }
        case.split_on_few_values()?;
        let others: Vec<Var> =
            numerator.variables().into_iter().filter(|&var| !case.is_integer_variable(var)).collect();
        if case.knows(&Condition::zero_over(&numerator, &others)) {
            return Ok(());
        }
        // Under an induction, one unfolding is what brings the hypothesis into play.
        let left = if search.induction.is_some() { 4 } else { 1 };
        if search.depth > 0
            && calls.iter().any(|&var| after_unfolding(case, var, false, search.deeper(left)).is_ok())
        {
            return Ok(());
        }
        if case.has_unknowns(&value)
            && self.solver_shows(&Claim::Compare(value.clone(), Relation::Equal), case, search)?
        {
            return Ok(());
        }
        Err(Halt::Open(Box::new(Open {
            wanted: Some((value, true)),
            ..*Open::new("a coefficient is not seen to be zero")
        })))
    }

    /// Replaces one call by the value that a lemma gives it.
    fn rewritten_by_lemma(
        &self,
        value: &Fraction,
        calls: &[Var],
        case: &mut Case,
        search: Search<'_>,
    ) -> Step<Option<Fraction>> {
        for &var in calls {
            for instance in self.lemma_instances(var, case, search)? {
                let parts = if let Claim::All(parts) = instance { parts } else { vec![instance] };
                for part in parts {
                    let Claim::Compare(equation, Relation::Equal) = part else { continue };
                    let equation = equation.numerator();
                    let slope = Fraction::from(equation.derivative(var));
                    let plain = Search { depth: 0, induction: None };
                    if equation.degree_in(var) == 1
                        && case.shows(|case| self.is_nonzero(&slope, case, plain)).is_ok()
                    {
                        let solution = Fraction::variable(var) - Self::quotient(equation.into(), &slope)?;
                        return Ok(value.substitute(var, &solution));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Among unknowns whose arguments differ by integers, one whose recursion leads towards the others,
    /// and whether a fold is to be peeled at its first term. Any choice would be sound.
    fn highest_of_siblings(&self, calls: &[Var], case: &Case) -> Option<(Var, bool)> {
        let gap = |a: &Poly, b: &Poly| short(&(a - b).into());
        let lead_over = |high: Var, low: Var| match (case.unknown(high)?, case.unknown(low)?) {
            (Unknown::Call(f, ours), Unknown::Call(g, theirs))
                if self.definitions.group(*f).contains(g) && ours.len() == theirs.len() =>
            {
                let gaps =
                    ours.iter().zip(theirs).map(|(a, b)| short(&(b - a))).collect::<Option<Vec<_>>>()?;
                Some((gaps.iter().zip(self.direction(*f)).map(|(gap, step)| gap * step).sum::<i64>(), false))
            }
            (Unknown::Fold(fold, first, last, body), Unknown::Fold(other, start, end, same))
                if fold == other && body == same =>
            {
                let (above, below) = (gap(last, end)?, gap(start, first)?);
                Some((above.max(below), below > above))
            }
            _ => None,
        };
        let pairs = calls.iter().flat_map(|&high| calls.iter().map(move |&low| (high, low)));
        let ranked = pairs.filter_map(|(high, low)| {
            lead_over(high, low).map(|(lead, from_first)| (lead, high, from_first))
        });
        ranked.filter(|&(lead, ..)| lead > 0).max().map(|(_, var, from_first)| (var, from_first))
    }

    /// The sum of the steps that the arguments take in the recursive calls of a definition's group.
    fn direction(&self, definition: usize) -> Vec<i64> {
        let group = self.definitions.group(definition);
        let mut direction = vec![0; self.definitions.get(definition).parameters.len()];
        for member in group.iter().map(|&member| self.definitions.get(member)) {
            let first = self.field().first_free_variable();
            let parameters: Vec<Fraction> =
                (first..first + member.parameters.len()).map(Fraction::variable).collect();
            let body = member.body.bind_values(&parameters);
            for call in body.parts().filter(
                |part| matches!(part.op, Op::Call(callee) if self.definitions.reaches(callee, definition)),
            ) {
                for ((sum, argument), parameter) in direction.iter_mut().zip(&*call.operands).zip(&parameters)
                {
                    *sum += guard::rational(argument, &self.definitions, &mut |_| None)
                        .and_then(|value| short(&(value - parameter)))
                        .unwrap_or(0);
                }
            }
        }
        direction
    }
}
