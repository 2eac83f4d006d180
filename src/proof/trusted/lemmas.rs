//! Obligation 3: lemmas, by strong induction, and their instances in later proofs.

use super::case::{Open, Step};
use super::claims::Claim;
use super::recursion::is_bounded_below;
use super::symbolic::Unknown;
use super::zero::Search;
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Ring, Var, affine};
use crate::family::{Expr, Lemma, Op, guard};
use crate::logic::Condition;

/// The lemma that is being proved. It may be assumed wherever its measure is smaller.
pub struct Induction<'a> {
    lemma: &'a Lemma,
    measure: Expr,
    /// The values of its variables in the goal.
    goal: Vec<Fraction>,
}

impl Prover {
    /// Proves a lemma for all integers. Only then can later proofs use it.
    pub fn prove_lemma(&mut self, lemma: &Lemma) -> Result<(), Box<Open>> {
        let mut case = self.everywhere();
        let goal: Vec<Fraction> =
            lemma.variables.iter().map(|name| Fraction::variable(case.fresh(name))).collect();
        let statement = lemma.claim.bind_values(&goal);
        self.check_defined(&statement, &case)?;

        let attempt = |measure: Option<Expr>| {
            let induction = measure.map(|measure| Induction { lemma, measure, goal: goal.clone() });
            let search = Search { induction: induction.as_ref(), ..Search::FULL };
            case.shows(|case| self.show(&self.claim(&statement, case)?, case, search))
        };
        let stated = attempt(lemma.measure.clone());
        let mut variables = (0..goal.len()).map(|local| Expr::new(Op::Local(local), [], lemma.span));
        if lemma.measure.is_some()
            || stated.is_ok()
            || !variables.any(|variable| attempt(Some(variable)).is_ok())
        {
            stated.map_err(|open| open.at(lemma.claim.span))?;
        }
        self.lemmas.push(lemma.clone());
        Ok(())
    }

    /// What the proved lemmas, and the induction hypothesis, say about an unknown call.
    pub(super) fn lemma_instances(&self, var: Var, case: &mut Case, search: Search<'_>) -> Step<Vec<Claim>> {
        let Some(Unknown::Call(callee, arguments)) = case.unknown(var).cloned() else {
            return Ok(Vec::new());
        };
        let proved = self.lemmas.iter().map(|lemma| (lemma, None));
        let mut instances = Vec::new();
        for (lemma, induction) in
            proved.chain(search.induction.map(|induction| (induction.lemma, Some(induction))))
        {
            for values in self.matches(lemma, callee, &arguments, case) {
                if induction.is_none_or(|induction| self.is_smaller(induction, &values, case)) {
                    instances.push(self.claim(&lemma.claim.bind_values(&values), case)?);
                }
            }
        }
        instances.retain(|instance| instance.as_truth() != Some(true));
        Ok(instances)
    }

    /// Integer values for the variables of a lemma under which it mentions the call. Any integer values
    /// give a true instance, so the match need not be exact to be sound.
    fn matches(
        &self,
        lemma: &Lemma,
        callee: usize,
        arguments: &[Fraction],
        case: &Case,
    ) -> Vec<Vec<Fraction>> {
        let mut scratch = case.clone();
        let vars: Vec<Var> = lemma.variables.iter().map(|name| scratch.fresh(name)).collect();
        let mut pending =
            vec![lemma.claim.bind_values(&vars.iter().copied().map(Fraction::variable).collect::<Vec<_>>())];
        let mut found = Vec::new();
        while let Some(part) = pending.pop() {
            match part.op {
                Op::Fold(..) => continue,
                Op::Call(inner) if !self.definitions.is_recursive(inner) => {
                    pending.push(self.definitions.get(inner).body.bind(&part.operands))
                }
                Op::Call(inner) if inner == callee => {
                    found.extend(self.solve_for(&part.operands, arguments, &vars, case))
                }
                _ => {}
            }
            pending.extend(part.operands.iter().cloned());
        }
        found.dedup();
        found
    }

    fn solve_for(
        &self,
        pattern: &[Expr],
        arguments: &[Fraction],
        vars: &[Var],
        case: &Case,
    ) -> Option<Vec<Fraction>> {
        let difference = |(pattern, argument): (&Expr, &Fraction)| {
            Some(case.normalize(
                &(guard::rational(pattern, &self.definitions, &mut |_| None)? - argument).numerator(),
            ))
        };
        let solved =
            affine::solve(pattern.iter().zip(arguments).map(difference).collect::<Option<_>>()?, vars);
        let is_integer = |poly: &&Poly| {
            vars.iter().all(|&var| !poly.contains(var))
                && case.polynomial(&(*poly).clone().into()).is_ok()
                && case.knows(&Condition::integer(poly))
        };
        let values =
            vars.iter().map(|&var| solved.value(var).filter(is_integer).cloned().map(Fraction::from));
        solved.rest.is_empty().then(|| values.collect())?
    }

    fn is_smaller(&self, induction: &Induction<'_>, values: &[Fraction], case: &Case) -> bool {
        let measure = |values: &[Fraction]| {
            case.polynomial(&guard::rational(
                &induction.measure.bind_values(values),
                &self.definitions,
                &mut |_| None,
            )?)
            .ok()
        };
        let Some((at_goal, here)) = measure(&induction.goal).zip(measure(values)) else { return false };
        case.knows(&Condition::nonnegative(&(&at_goal - here - Poly::one())).and(&is_bounded_below(&at_goal)))
    }
}
