//! Obligation 2: every operation that evaluation reaches is within its domain. Each divisor is looked
//! at as it was written, before anything cancels.

use std::cell::RefCell;

use super::case::{Halt, Open, Step};
use super::symbolic::Unknown;
use super::zero::Search;
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Ring};
use crate::budget;
use crate::family::{Expr, Op};
use crate::logic::Condition;
use crate::notation::Name;

/// A call inside a recursion to a member of the same group, and the case in which it happens.
pub struct CallSite {
    pub callee: usize,
    pub arguments: Vec<Fraction>,
    pub case: Case,
}

/// What to do on a walk through an expression.
#[derive(Clone, Copy)]
pub enum Walk<'a> {
    /// Check everything, but take the calls to this group as defined.
    Check(&'a [usize]),
    /// Only list the calls to this group.
    Collect(&'a [usize], &'a RefCell<Vec<CallSite>>),
}

impl Prover {
    pub fn check_defined(&self, expr: &Expr, case: &Case) -> Result<(), Box<Open>> {
        self.walk(expr, case, Walk::Check(&[]))
    }

    pub(super) fn walk(&self, expr: &Expr, case: &Case, walk: Walk<'_>) -> Result<(), Box<Open>> {
        let operands = &*expr.operands;
        match &expr.op {
            Op::If => {
                self.walk(&operands[0], case, walk)?;
                let branches = case.leaves(|case| self.truth(&operands[0], case))?;
                branches.iter().try_for_each(|(case, taken)| {
                    self.walk(&operands[if *taken { 1 } else { 2 }], case, walk)
                })
            }
            Op::And | Op::Or | Op::Implies => {
                let mut going_on = vec![case.clone()];
                for (position, operand) in operands.iter().enumerate() {
                    let mut next = Vec::new();
                    for case in going_on {
                        self.walk(operand, &case, walk)?;
                        if position + 1 < operands.len() {
                            let outcomes = case.leaves(|case| Ok(self.claim(operand, case)?.as_truth()))?;
                            next.extend(
                                outcomes
                                    .into_iter()
                                    .filter(|(_, truth)| *truth != Some(expr.op == Op::Or))
                                    .map(|(case, _)| case),
                            );
                        }
                    }
                    going_on = next;
                }
                Ok(())
            }
            Op::Fold(_, variable) => {
                operands[..2].iter().try_for_each(|limit| self.walk(limit, case, walk))?;
                let limits = case.leaves(|case| {
                    Ok((self.integer(&operands[0], case)?, self.integer(&operands[1], case)?))
                })?;
                limits.iter().try_for_each(|(case, (first, last))| {
                    self.for_each_term(&variable.0, first, last, &operands[2], case, |case, term| {
                        Ok(self.walk(term, case, walk)?)
                    })
                })
            }
            _ => {
                operands
                    .iter()
                    .try_for_each(|operand| budget::with_stack(|| self.walk(operand, case, walk)))?;
                match (&expr.op, walk) {
                    (Op::Call(callee), _) => {
                        let calls = case.leaves(|case| {
                            operands.iter().map(|operand| self.value(operand, case)).collect::<Step<Vec<_>>>()
                        });
                        match calls {
                            Ok(calls) => calls.into_iter().try_for_each(|(case, arguments)| {
                                self.walk_call(CallSite { callee: *callee, arguments, case }, walk)
                            }),
                            // Arguments that are sums of polynomials have no value, but can be written into the body.
                            Err(_) if !self.definitions.is_recursive(*callee) => {
                                self.walk(&self.definitions.get(*callee).body.bind(operands), case, walk)
                            }
                            Err(open) => Err(open),
                        }
                    }
                    (Op::Sum | Op::Product | Op::Not, _) | (_, Walk::Collect(..)) => Ok(()),
                    (Op::Value(value), _) if value.denominator().is_one() => Ok(()),
                    _ => case.shows(|case| self.check_domain(expr, case)),
                }
            }
        }
        .map_err(|open| open.at(expr.span))
    }

    /// Shows something of the body of a fold, for every value of its variable.
    pub(super) fn for_each_term(
        &self,
        name: &Name,
        first: &Poly,
        last: &Poly,
        body: &Expr,
        case: &Case,
        show: impl Fn(&mut Case, &Expr) -> Step<()>,
    ) -> Result<(), Box<Open>> {
        let mut case = case.clone();
        let variable = Poly::variable(case.fresh(name));
        let in_range =
            Condition::nonnegative(&(&variable - first)).and(&Condition::nonnegative(&(last - &variable)));
        let term = body.bind_values(&[variable.into()]);
        case.within(&in_range).map_or(Ok(()), |case| case.shows(|case| show(case, &term)))
    }

    fn walk_call(&self, site: CallSite, walk: Walk<'_>) -> Result<(), Box<Open>> {
        match walk {
            _ if !self.definitions.is_recursive(site.callee) => self.walk(
                &self.definitions.get(site.callee).body.bind_values(&site.arguments),
                &site.case,
                walk,
            ),
            Walk::Collect(group, sites) => {
                sites.borrow_mut().extend(group.contains(&site.callee).then_some(site));
                Ok(())
            }
            Walk::Check(group) if group.contains(&site.callee) => Ok(()),
            Walk::Check(_) => self.check_recursive_call(&site),
        }
    }

    fn integer(&self, expr: &Expr, case: &mut Case) -> Step<Poly> {
        let value = self.integer_value(expr, case)?;
        if case.decide(&Condition::integer(&value))? {
            Ok(value)
        } else {
            Err(Halt::open("this is not always an integer").at(expr.span))
        }
    }

    fn check_domain(&self, expr: &Expr, case: &mut Case) -> Step<()> {
        let operands = &*expr.operands;
        let at_least = |value: Poly, least: i64, case: &mut Case| {
            case.decide(&Condition::nonnegative(&(value - Poly::integer(least))))
        };
        let require = |holds: bool| {
            if holds { Ok(()) } else { Err(Halt::open("this argument is not always in range")) }
        };
        match &expr.op {
            Op::Value(value) => self.is_nonzero(&value.denominator().into(), case, Search::FULL),
            Op::Inverse => self.check_divisor(&operands[0], case),
            Op::Power if at_least(self.integer(&operands[1], case)?, 0, case)? => Ok(()),
            Op::Power => self.check_divisor(&operands[0], case),
            Op::Factorial => require(at_least(self.integer(&operands[0], case)?, 0, case)?),
            Op::DoubleFactorial => require(at_least(self.integer(&operands[0], case)?, -1, case)?),
            Op::Binomial => self.integer(&operands[1], case).map(drop),
            Op::Pochhammer if at_least(self.integer(&operands[1], case)?, 0, case)? => Ok(()),
            Op::Pochhammer => {
                let (x, k) = (self.value(&operands[0], case)?, self.value(&operands[1], case)?);
                self.is_nonzero(&self.special(&Op::Pochhammer, &[x + &k, -k], case)?, case, Search::FULL)
            }
            Op::Mod => {
                self.check_divisor(&operands[1], case).and_then(|()| self.check_numbers(operands, case))
            }
            Op::Floor => self.check_numbers(operands, case),
            Op::Compare(relation) if relation.is_inequality() => self.check_numbers(operands, case),
            _ => Ok(()),
        }
    }

    /// A product or power is looked at factor by factor, so that `2*x^m` needs no value.
    fn check_divisor(&self, divisor: &Expr, case: &mut Case) -> Step<()> {
        match divisor.op {
            Op::Product => divisor.operands.iter().try_for_each(|factor| self.check_divisor(factor, case)),
            Op::Inverse => Ok(()),
            Op::Power if self.definitions.involves_generators(&divisor.operands[0]) => {
                self.check_divisor(&divisor.operands[0], case)
            }
            _ => self
                .is_nonzero(&self.value(divisor, case)?, case, Search::FULL)
                .map_err(|halt| halt.at(divisor.span)),
        }
    }

    /// Nothing in these expressions, or in what they call, is a constant or a generator.
    fn check_numbers(&self, exprs: &[Expr], case: &Case) -> Step<()> {
        fn is_symbolic(prover: &Prover, value: &Fraction, case: &Case) -> bool {
            value.variables().into_iter().any(|var| match case.unknown(var) {
                None => !case.is_integer_variable(var),
                Some(Unknown::Call(callee, arguments)) => {
                    prover.reads_constants(*callee)
                        || arguments.iter().any(|inner| is_symbolic(prover, inner, case))
                }
                Some(Unknown::Gamma(x)) => case.polynomial(x).is_err(),
                Some(Unknown::Power(base, _)) => is_symbolic(prover, &base.clone().into(), case),
                Some(Unknown::Fold(..)) => true,
            })
        }
        let offends = |expr: &Expr| {
            expr.any_value(|value| is_symbolic(self, value, case))
                || expr.calls().any(|callee| self.reads_constants(callee))
        };
        if exprs.iter().any(offends) {
            Err(Halt::open("this needs numbers, and may get constants of the field"))
        } else {
            Ok(())
        }
    }

    fn reads_constants(&self, definition: usize) -> bool {
        let reached = (0..self.definitions.all().len())
            .filter(|&other| other == definition || self.definitions.reaches(definition, other));
        reached.into_iter().any(|other| {
            self.definitions.get(other).body.any_value(|value| value.contains_any(self.transcendentals()))
        })
    }
}
