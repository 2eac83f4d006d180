//! Showing that a value is not zero, or has a sign, on a case.

use super::case::{Halt, Open, Step};
use super::claims::Claim;
use super::symbolic::Unknown;
use super::zero::Search;
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Ring, Var};
use crate::family::Expr;
use crate::logic::{Condition, Sentence};
use crate::notation::{Fold, Relation};

/// Signs rarely need more unfoldings than this, and each costs a nonlinear query.
const SIGN_DEPTH: usize = 1;

impl Prover {
    pub(super) fn show(&self, claim: &Claim, case: &mut Case, search: Search<'_>) -> Step<()> {
        match claim {
            Claim::All(parts) => {
                return parts
                    .iter()
                    .try_for_each(|part| Ok(case.shows(|case| self.show(part, case, search))?));
            }
            Claim::Compare(value, Relation::Equal) => return self.is_zero(value, case, search),
            Claim::Compare(value, Relation::Unequal) => return self.is_nonzero(value, case, search),
            _ => {}
        }
        let claim = claim.try_map(&mut |value| self.refresh(value, case))?;
        if self.solver_shows(&claim, case, search)? {
            return Ok(());
        }
        let calls = claim
            .values()
            .iter()
            .flat_map(|value| self.recursive_unknowns(&value.numerator(), case))
            .collect::<Vec<_>>();
        let after_unfolding = |var: Var| {
            case.shows(|case| {
                self.show(
                    &claim.try_map(&mut |value| self.unfolded(value, var, false, case))?,
                    case,
                    search.deeper(SIGN_DEPTH),
                )
            })
        };
        if search.depth > 0 && calls.into_iter().any(|var| after_unfolding(var).is_ok()) {
            return Ok(());
        }
        case.split_on_few_values()?;
        Err(Halt::open("the claim is not seen to follow"))
    }

    pub(super) fn is_nonzero(&self, value: &Fraction, case: &mut Case, search: Search<'_>) -> Step<()> {
        let numerator = self.reduced_numerator(&self.refresh(value, case)?, case);
        let factors: Vec<Poly> =
            if numerator.is_zero() { vec![numerator] } else { numerator.factor().irreducibles().collect() };
        for factor in factors {
            if !self.factor_is_nonzero(&factor, case, search)? {
                case.split_on_few_values()?;
                return Err(Halt::Open(Box::new(Open {
                    wanted: Some((factor.into(), false)),
                    ..*Open::new("a value is not seen to be non-zero")
                })));
            }
        }
        Ok(())
    }

    fn factor_is_nonzero(&self, factor: &Poly, case: &mut Case, search: Search<'_>) -> Step<bool> {
        let value = Fraction::from(factor.clone());
        if !case.has_unknowns(&value) {
            return Ok(case.knows(&!Condition::zero_over(factor, &self.transcendentals())));
        }
        let alone = factor
            .variables()
            .first()
            .filter(|_| factor.len() == 1)
            .and_then(|&var| case.unknown(var))
            .cloned();
        if matches!(alone, Some(Unknown::Gamma(_) | Unknown::Power(..)))
            || self.solver_shows(&Claim::Compare(value.clone(), Relation::Unequal), case, search)?
        {
            return Ok(true);
        }
        if search.depth == 0 {
            return Ok(false);
        }
        let after_unfolding = |var: Var| {
            case.shows(|case| {
                self.is_nonzero(&self.unfolded(&value, var, false, case)?, case, search.deeper(SIGN_DEPTH))
            })
            .is_ok()
        };
        Ok(self.recursive_unknowns(factor, case).into_iter().any(after_unfolding)
            || alone.is_some_and(|alone| self.is_product_of_nonzero(&alone, case)))
    }

    /// The lemma that nobody should have to state: a product, written as such or as a recursion, is not
    /// zero if none of its factors is.
    fn is_product_of_nonzero(&self, unknown: &Unknown, case: &Case) -> bool {
        let plain = Search { depth: 0, induction: None };
        match unknown {
            Unknown::Fold(Fold::Product, first, last, body) => {
                let each =
                    |case: &mut Case, term: &Expr| self.is_nonzero(&self.value(term, case)?, case, plain);
                self.for_each_term(&"i".into(), first, last, body, case, each).is_ok()
            }
            Unknown::Call(callee, arguments)
                if !arguments.iter().any(|argument| case.has_unknowns(argument)) =>
            {
                let Ok(reached) = self.reachable_calls(*callee, arguments, case) else { return false };
                let group = self.definitions.group(*callee);
                // By induction along the recursion, which ends: the calls in a body are reachable too.
                let step = |member: usize, case: &mut Case| {
                    let value = self
                        .value(&self.definitions.get(member).body.bind_values(&reached.parameters), case)?;
                    let mut numerator = value.numerator();
                    for (var, _) in numerator.lowest_powers().powers() {
                        if matches!(case.unknown(var), Some(Unknown::Call(inner, _)) if group.contains(inner))
                        {
                            numerator = numerator
                                .clone()
                                .shifted(&numerator.lowest_powers().project(&[var]).embed(&[var]).inverse());
                        }
                    }
                    self.is_nonzero(&numerator.into(), case, plain)
                };
                group.iter().all(|&member| reached.case.shows(|case| step(member, case)).is_ok())
            }
            _ => false,
        }
    }

    /// Asks the solver, with unknowns as reals, what is known of them, and the lemmas that match them.
    pub(super) fn solver_shows(&self, claim: &Claim, case: &mut Case, search: Search<'_>) -> Step<bool> {
        let mut instances = Vec::new();
        for value in claim.values() {
            for var in value.variables() {
                instances.extend(self.lemma_instances(var, case, search)?);
            }
        }
        let goal = self.sentence(claim, case);
        let mut premises: Vec<Sentence> =
            instances.iter().map(|instance| self.sentence(instance, case)).collect();
        let divisors =
            instances.iter().chain([claim]).flat_map(Claim::values).flat_map(Fraction::denominator_factors);
        premises.extend(
            divisors
                .map(|(factor, _)| self.sentence(&Claim::Compare(factor.into(), Relation::Unequal), case)),
        );
        let mentioned = Sentence::All(premises.iter().cloned().chain([goal.clone()]).collect()).variables();
        premises.extend(mentioned.into_iter().flat_map(|var| self.facts_about(var, case)));
        Ok(case.entails(Sentence::Any(vec![!Sentence::All(premises), goal])))
    }
}
