//! Obligation 1: recursive definitions end, and are defined at every call that they reach.
//!
//! Most are so at all integers. One that is not, such as a factorial that stops at `n == 0`, is looked
//! at from the call that starts it: the largest set of simple bounds that holds there and that each
//! recursive call keeps describes the calls that can be reached.

use std::cell::RefCell;

use super::case::Open;
use super::defined::{CallSite, Walk};
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Rational, Ring, Var};
use crate::family::{Op, guard};
use crate::logic::{Condition, Existence};

/// Any fixed bound makes a falling measure stop. This one lies below every sensible base case.
pub fn is_bounded_below(measure: &Poly) -> Condition {
    Condition::nonnegative(&(measure + Poly::integer(1 << 60)))
}

/// Arguments that stand for every call that a recursion reaches: the first ones plus integer shifts.
pub struct Reachable {
    pub case: Case,
    pub parameters: Vec<Fraction>,
    shifts: Vec<Var>,
    steps: Vec<RecursiveStep>,
}

/// One call from a member of a group to another.
struct RecursiveStep {
    caller: usize,
    callee: usize,
    case: Case,
    next_shifts: Vec<Poly>,
}

impl Reachable {
    /// A polynomial in the shifts, at the call that a step makes.
    fn after(&self, poly: &Poly, step: &RecursiveStep) -> Poly {
        poly.compose(|var| {
            self.shifts
                .iter()
                .position(|&shift| shift == var)
                .map_or_else(|| Poly::variable(var), |index| step.next_shifts[index].clone())
        })
    }
}

impl Prover {
    pub(super) fn check_recursive_call(&self, site: &CallSite) -> Result<(), Box<Open>> {
        let is_integer = |argument: &Fraction| {
            site.case.polynomial(argument).is_ok_and(|poly| site.case.knows(&Condition::integer(&poly)))
        };
        if site.arguments.iter().all(is_integer) && self.is_total(site.callee) {
            return Ok(());
        }
        self.check_reachable(site.callee, &self.reachable_calls(site.callee, &site.arguments, &site.case)?)
    }

    fn is_total(&self, definition: usize) -> bool {
        if let Some(&known) = self.total.borrow().get(&definition) {
            return known;
        }
        let zeros = vec![Fraction::zero(); self.definitions.get(definition).parameters.len()];
        let total = self
            .shifted_calls(definition, &zeros, &self.everywhere())
            .and_then(|all| self.check_reachable(definition, &all))
            .is_ok();
        self.total.borrow_mut().insert(definition, total);
        total
    }

    fn check_reachable(&self, definition: usize, reached: &Reachable) -> Result<(), Box<Open>> {
        if !self.terminates(definition, reached) {
            let open = Open::new("no measure falls at each recursive call and is bounded below")
                .at(self.definitions.get(definition).span);
            return Err(Box::new(Open { endless: Some(definition), ..*open }));
        }
        let group = self.definitions.group(definition);
        let body = |member: usize| self.definitions.get(member).body.bind_values(&reached.parameters);
        group.iter().try_for_each(|&member| self.walk(&body(member), &reached.case, Walk::Check(&group)))
    }

    /// The calls at any integer shifts of the arguments.
    fn shifted_calls(
        &self,
        definition: usize,
        arguments: &[Fraction],
        case: &Case,
    ) -> Result<Reachable, Box<Open>> {
        let (group, mut case) = (self.definitions.group(definition), case.clone());
        let shifts: Vec<Var> =
            self.definitions.get(definition).parameters.iter().map(|name| case.fresh(name)).collect();
        let parameters: Vec<Fraction> = arguments
            .iter()
            .zip(&shifts)
            .map(|(argument, &shift)| argument + Fraction::variable(shift))
            .collect();
        let mut steps = Vec::new();
        for &caller in &group {
            let member = self.definitions.get(caller);
            if member.parameters.len() != shifts.len() {
                return Err(Open::new("definitions that call each other must have equally many parameters")
                    .at(member.span));
            }
            let sites = RefCell::default();
            self.walk(&member.body.bind_values(&parameters), &case, Walk::Collect(&group, &sites))?;
            for CallSite { callee, arguments: next, case } in sites.into_inner() {
                let shifts = |case: &mut Case| {
                    let shift = |(next, first): (&Fraction, &Fraction)| {
                        let shift = self.refresh(&(next - first), case)?;
                        case.polynomial(&shift)
                            .ok()
                            .filter(|shift| case.knows(&Condition::integer(shift)))
                            .ok_or_else(|| {
                                Open::new("the arguments of a recursion must change by integers")
                                    .at(member.span)
                                    .into()
                            })
                    };
                    next.iter().zip(arguments).map(shift).collect::<Result<Vec<_>, _>>()
                };
                steps.extend(case.leaves(shifts)?.into_iter().map(|(case, next_shifts)| RecursiveStep {
                    caller,
                    callee,
                    case,
                    next_shifts,
                }));
            }
        }
        Ok(Reachable { case, parameters, shifts, steps })
    }

    /// The calls that can be reached from one, within the bounds that all steps keep.
    pub(super) fn reachable_calls(
        &self,
        definition: usize,
        arguments: &[Fraction],
        case: &Case,
    ) -> Result<Reachable, Box<Open>> {
        let mut reached = self.shifted_calls(definition, arguments, case)?;
        let forms = self.linear_forms(definition, &reached);
        let bounds = forms.iter().flat_map(|form| {
            (-2..=1).map(move |least| Condition::nonnegative(&(form - Poly::integer(least))))
        });
        let classes = reached.shifts.iter().flat_map(|&shift| {
            (2..=4).map(move |modulus| {
                Condition::integer(&Poly::variable(shift).scaled(&Rational::ratio(1, modulus)))
            })
        });
        let mut invariant: Vec<Condition> = bounds.chain(classes).collect();
        invariant.sort();
        invariant.dedup();

        let at_start = |poly: &Poly| {
            reached.shifts.iter().fold(poly.clone(), |poly, &shift| poly.substitute(shift, &Poly::zero()))
        };
        while weaken(&mut invariant, case, &Condition::TRUE, &at_start) {}
        while reached.steps.iter().any(|step| {
            let before = Condition::all(invariant.iter().cloned());
            weaken(&mut invariant, &step.case, &before, &|poly| reached.after(poly, step))
        }) {}

        let invariant = Condition::all(invariant);
        reached.case = reached.case.within(&invariant).unwrap_or(reached.case);
        reached.steps = reached
            .steps
            .into_iter()
            .filter_map(|step| Some(RecursiveStep { case: step.case.within(&invariant)?, ..step }))
            .collect();
        Ok(reached)
    }

    /// The parameters and their shifts, the sums and differences of two, and what the tests compare.
    fn linear_forms(&self, definition: usize, reached: &Reachable) -> Vec<Poly> {
        let polynomial = |value: &Fraction| reached.case.polynomial(value).ok();
        let mut forms = Vec::new();
        for member in (0..self.definitions.all().len())
            .filter(|&other| self.definitions.group(definition).contains(&other))
        {
            let body = self.definitions.get(member).body.bind_values(&reached.parameters);
            for test in body.parts().filter(|part| matches!(part.op, Op::Compare(_))) {
                let side = |position: usize| {
                    guard::rational(&test.operands[position], &self.definitions, &mut |_| None)
                };
                forms.extend(side(0).zip(side(1)).and_then(|(left, right)| polynomial(&(left - right))));
            }
        }
        for basis in [
            reached.parameters.iter().filter_map(polynomial).collect::<Vec<_>>(),
            reached.shifts.iter().copied().map(Poly::variable).collect(),
        ] {
            forms.extend(basis.iter().cloned());
            for (index, first) in basis.iter().enumerate() {
                forms.extend(basis[..index].iter().flat_map(|second| [first + second, first - second]));
            }
        }
        forms.into_iter().filter(Poly::is_affine).flat_map(|form| [-&form, form]).collect()
    }

    /// A measure that never rises can fall, from above a bound, only finitely often. The steps at which
    /// it does are set aside, and so on lexicographically, until those left form no cycle.
    fn terminates(&self, definition: usize, reached: &Reachable) -> bool {
        let measures = self.linear_forms(definition, reached);
        let mut steps: Vec<&RecursiveStep> = reached.steps.iter().collect();
        loop {
            let before = steps.len();
            let callers: Vec<usize> = steps.iter().map(|step| step.caller).collect();
            steps.retain(|step| callers.contains(&step.callee));
            for measure in &measures {
                let fall = |step: &RecursiveStep| measure - reached.after(measure, step);
                if steps.iter().all(|step| step.case.knows(&Condition::nonnegative(&fall(step)))) {
                    steps.retain(|step| {
                        !step.case.knows(&Condition::positive(&fall(step)).and(&is_bounded_below(measure)))
                    });
                }
            }
            if steps.is_empty() || steps.len() == before {
                return steps.is_empty();
            }
        }
    }
}

/// Drops candidates that may fail after a substitution, given what holds before it. Returns whether any did.
fn weaken(
    candidates: &mut Vec<Condition>,
    case: &Case,
    before: &Condition,
    after: &impl Fn(&Poly) -> Poly,
) -> bool {
    let images: Vec<Condition> =
        candidates.iter().map(|candidate| case.normalized(&candidate.map(after))).collect();
    let count = candidates.len();
    let mut images_of_kept = images.iter();
    match case.find(&before.and(&!Condition::all(images.clone()))) {
        Existence::Impossible => {}
        Existence::Found(point) => {
            candidates.retain(|_| images_of_kept.next().is_some_and(|image| image.holds(&point)))
        }
        Existence::Unknown => candidates.clear(),
    }
    candidates.len() < count
}
