//! Plain evaluation at concrete indices and exponents. Witnesses against a claim rest on this alone.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Definitions, Expr, Op};
use crate::algebra::{Fraction, Monomial, Rational, Ring, Scalar, combinatorics};
use crate::budget::{self, Limit};
use crate::notation::{Fold, Relation};
use crate::span::Span;

const MEMO_CAPACITY: usize = 1 << 20;

/// An operation outside its domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Undefined {
    pub reason: &'static str,
    pub span: Span,
}

impl Op {
    /// What an operation that evaluates all its operands gives on concrete values.
    pub fn apply(&self, operands: &[Fraction]) -> Result<Fraction, &'static str> {
        let number = |position: usize| operands[position].as_number();
        let truth = |value: bool| Fraction::integer(value.into());
        let (value, complaint) = match self {
            Op::Sum => return Ok(Fraction::sum(operands.iter().cloned())),
            Op::Product => {
                return Ok(operands.iter().fold(Fraction::one(), |product, factor| product * factor));
            }
            Op::Not => return Ok(truth(operands[0].is_zero())),
            Op::Compare(relation) if !relation.is_inequality() => {
                return Ok(truth((operands[0] == operands[1]) == (*relation == Relation::Equal)));
            }
            Op::Compare(relation) => (
                number(0).zip(number(1)).map(|(left, right)| truth(relation.accepts(left.cmp(right)))),
                "only numbers can be compared by size",
            ),
            Op::Inverse => (operands[0].inverse(), "division by zero"),
            Op::Power => {
                let exponent = number(1)
                    .filter(|exponent| exponent.is_integer())
                    .ok_or("an exponent must be an integer")?;
                (operands[0].signed_power(clamped(exponent)), "division by zero")
            }
            Op::Factorial => (
                number(0).and_then(combinatorics::factorial).map(Fraction::from),
                "`!` needs an integer from 0 on",
            ),
            Op::DoubleFactorial => (
                number(0).and_then(combinatorics::double_factorial).map(Fraction::from),
                "`!!` needs an integer from -1 on",
            ),
            Op::Binomial => (
                number(1).and_then(|k| combinatorics::binomial(&operands[0], k)),
                "`binomial(n, k)` needs an integer k",
            ),
            Op::Pochhammer => (
                number(1).and_then(|k| combinatorics::pochhammer(&operands[0], k)),
                "`pochhammer(x, k)` needs an integer k, and no pole",
            ),
            Op::Floor => (number(0).map(|value| value.floor().into()), "`floor` needs a number"),
            Op::Mod => (
                number(0).zip(number(1)).and_then(|(a, b)| a.modulo(b)).map(Fraction::from),
                "`mod` needs two numbers, the second not zero",
            ),
            _ => (None, "this is not an operation on values"),
        };
        value.ok_or(complaint)
    }
}

/// Only 0, 1 and −1 have powers beyond 2⁶² within any limit, and for them the parity is all that counts.
fn clamped(exponent: &Rational) -> i64 {
    exponent.to_i64().unwrap_or_else(|| {
        let parity = exponent.modulo(&2.into()).and_then(|parity| parity.to_i64()).unwrap_or(0);
        ((1 << 62) + parity) * if exponent.is_negative() { -1 } else { 1 }
    })
}

/// A definition, its arguments, and θ if the definition reads it.
type Call = (usize, Vec<Fraction>, Option<Box<Monomial>>);

#[derive(Debug)]
pub struct Evaluator {
    definitions: Rc<Definitions>,
    memo: RefCell<FxHashMap<Call, Fraction>>,
}

impl Evaluator {
    pub fn new(definitions: Rc<Definitions>) -> Self {
        Evaluator { definitions, memo: RefCell::default() }
    }

    pub fn definitions(&self) -> &Rc<Definitions> {
        &self.definitions
    }

    /// The value with θ the exponents of `at`, and the free locals as given.
    pub fn value(
        &self,
        expr: &Expr,
        at: &Monomial,
        locals: &mut Vec<Fraction>,
    ) -> Result<Fraction, Undefined> {
        budget::spend(2);
        let undefined = |reason| Undefined { reason, span: expr.span };
        let operands = &*expr.operands;
        let mut evaluate = |operand: &Expr| budget::with_stack(|| self.value(operand, at, locals));
        match &expr.op {
            Op::Value(value) => {
                self.definitions.field().fraction_at(value, at).ok_or(undefined("division by zero"))
            }
            Op::Local(local) => Ok(locals[locals.len() - 1 - local].clone()),
            Op::And | Op::Or => {
                let decisive = expr.op == Op::Or;
                for operand in operands {
                    if evaluate(operand)?.is_one() == decisive {
                        return Ok(Fraction::integer(decisive.into()));
                    }
                }
                Ok(Fraction::integer((!decisive).into()))
            }
            Op::Implies => {
                if evaluate(&operands[0])?.is_one() {
                    evaluate(&operands[1])
                } else {
                    Ok(Fraction::one())
                }
            }
            Op::If => {
                let branch = if evaluate(&operands[0])?.is_one() { 1 } else { 2 };
                evaluate(&operands[branch])
            }
            Op::Fold(fold, _) => {
                let (first, last) = (evaluate(&operands[0])?, evaluate(&operands[1])?);
                let range = first
                    .as_number()
                    .zip(last.as_number())
                    .and_then(|(first, last)| first.integers_up_to(last));
                let terms = range.ok_or(undefined("the ends of a range must be integers"))?.map(|index| {
                    locals.push(index.into());
                    let term = self.value(&operands[2], at, locals);
                    locals.pop();
                    term
                });
                let op = if *fold == Fold::Sum { Op::Sum } else { Op::Product };
                op.apply(&terms.collect::<Result<Vec<_>, _>>()?).map_err(undefined)
            }
            op => {
                let values = operands.iter().map(evaluate).collect::<Result<Vec<_>, _>>()?;
                if let Op::Call(definition) = op {
                    self.call(*definition, values, at)
                } else {
                    op.apply(&values).map_err(undefined)
                }
            }
        }
    }

    fn call(
        &self,
        definition: usize,
        mut arguments: Vec<Fraction>,
        at: &Monomial,
    ) -> Result<Fraction, Undefined> {
        let key = (
            definition,
            arguments.clone(),
            self.definitions.uses_theta(definition).then(|| Box::new(at.clone())),
        );
        if let Some(known) = self.memo.borrow().get(&key) {
            return Ok(known.clone());
        }
        let value =
            budget::recurse(|| self.value(&self.definitions.get(definition).body, at, &mut arguments))?;
        let mut memo = self.memo.borrow_mut();
        if memo.len() >= MEMO_CAPACITY.min(budget::limit(Limit::Items) as usize) {
            memo.clear();
        }
        memo.insert(key, value.clone());
        Ok(value)
    }
}
