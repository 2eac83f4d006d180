//! The value of an expression on a case: a rational function of the integer variables, the constants,
//! and unknowns that stand for calls.

use super::case::{Halt, Step};
use super::{Case, Prover};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::family::{Expr, Op, guard};
use crate::logic::Condition;
use crate::notation::{Fold, Relation};

/// Sums, products and shifts of at most this length are written out.
pub const SHORT: i64 = 32;
/// The work that a call with numbers as arguments may take before it is left as an unknown.
const CONCRETE_EFFORT: u64 = 20_000;

/// A value that is defined at every point of the case in which it was made.
#[derive(Clone, Debug, PartialEq)]
pub enum Unknown {
    Call(usize, Vec<Fraction>),
    /// Γ(x), where x is never a pole.
    Gamma(Fraction),
    /// A base that is never zero, to a product of integer variables.
    Power(Poly, Monomial),
    /// First, last, and a body without generators.
    Fold(Fold, Poly, Poly, Expr),
}

/// The number as a length that is short enough to write out.
pub fn short(value: &Fraction) -> Option<i64> {
    value.as_integer().filter(|length| length.abs() <= SHORT)
}

impl Case {
    pub(super) fn intern(&mut self, unknown: Unknown) -> Fraction {
        let known = self.unknowns.iter().find(|(_, other)| *other == unknown).map(|(var, _)| *var);
        Fraction::variable(known.unwrap_or_else(|| {
            let var = self.fresh(&"?".into());
            self.unknowns.push((var, unknown));
            var
        }))
    }

    pub(super) fn has_unknowns(&self, value: &Fraction) -> bool {
        self.unknowns.iter().any(|(var, _)| value.contains(*var))
    }

    /// The value as a polynomial in the integer variables.
    pub(super) fn polynomial(&self, value: &Fraction) -> Step<Poly> {
        let poly = value
            .as_poly()
            .filter(|poly| poly.variables().into_iter().all(|var| self.is_integer_variable(var)));
        poly.ok_or_else(|| Halt::open("this must be a polynomial in the indices and exponents"))
    }
}

impl Prover {
    /// The variables that stand for something transcendental.
    pub(super) fn transcendentals(&self) -> Vec<Var> {
        self.field().generators().chain(self.field().constants()).collect()
    }

    /// The same value in the terms of a case that has been narrowed since.
    pub(super) fn refresh(&self, value: &Fraction, case: &mut Case) -> Step<Fraction> {
        let mut images = Vec::new();
        for var in value.variables() {
            let image = match (case.value_of(var).cloned(), case.unknown(var).cloned()) {
                (Some(solved), _) => solved.into(),
                (_, Some(unknown)) => self.rebuild(unknown, case)?,
                _ => continue,
            };
            images.push((var, image));
        }
        // An image holds only variables that are their own image, so the order does not matter.
        let changed = images.iter().filter(|(var, image)| *image != Fraction::variable(*var));
        changed.into_iter().try_fold(value.clone(), |value, (var, image)| {
            value.substitute(*var, image).ok_or_else(|| Halt::open("division by zero"))
        })
    }

    fn rebuild(&self, unknown: Unknown, case: &mut Case) -> Step<Fraction> {
        match unknown {
            Unknown::Call(callee, arguments) => {
                let arguments =
                    arguments.iter().map(|argument| self.refresh(argument, case)).collect::<Step<_>>()?;
                self.call(callee, arguments, case)
            }
            Unknown::Gamma(x) => Ok(self.gamma(self.refresh(&x, case)?, case)),
            Unknown::Power(base, exponent) => {
                let exponent = case.normalize(&Poly::monomial(exponent));
                self.power(&case.normalize(&base).into(), &exponent.into(), case)
            }
            Unknown::Fold(fold, first, last, body) => {
                self.fold(fold, case.normalize(&first), case.normalize(&last), &body, case)
            }
        }
    }

    /// For an expression without free locals.
    pub(super) fn value(&self, expr: &Expr, case: &mut Case) -> Step<Fraction> {
        budget::spend(4);
        budget::with_stack(|| self.evaluate(expr, case)).map_err(|halt| halt.at(expr.span))
    }

    pub(super) fn truth(&self, expr: &Expr, case: &mut Case) -> Step<bool> {
        let value = self.value(expr, case)?;
        value
            .as_number()
            .map(Rational::is_one)
            .ok_or_else(|| Halt::open("a test must not depend on a recursive definition").at(expr.span))
    }

    pub(super) fn integer_value(&self, expr: &Expr, case: &mut Case) -> Step<Poly> {
        let value = self.value(expr, case)?;
        case.polynomial(&value).map_err(|halt| halt.at(expr.span))
    }

    fn evaluate(&self, expr: &Expr, case: &mut Case) -> Step<Fraction> {
        let operands = &*expr.operands;
        let truth = |value: bool| Ok(Fraction::integer(value.into()));
        match &expr.op {
            Op::Value(value) => self.refresh(value, case),
            Op::And | Op::Or => {
                let decisive = expr.op == Op::Or;
                for operand in operands {
                    if self.truth(operand, case)? == decisive {
                        return truth(decisive);
                    }
                }
                truth(!decisive)
            }
            Op::Implies => truth(!self.truth(&operands[0], case)? || self.truth(&operands[1], case)?),
            Op::Not => truth(!self.truth(&operands[0], case)?),
            Op::If => {
                let branch = if self.truth(&operands[0], case)? { 1 } else { 2 };
                self.value(&operands[branch], case)
            }
            Op::Fold(fold, _) => {
                let (first, last) =
                    (self.integer_value(&operands[0], case)?, self.integer_value(&operands[1], case)?);
                self.fold(*fold, first, last, &operands[2], case)
            }
            op => {
                let values =
                    operands.iter().map(|operand| self.value(operand, case)).collect::<Step<Vec<_>>>()?;
                match op {
                    Op::Call(callee) => self.call(*callee, values, case),
                    Op::Compare(relation) => truth(case.decide(&self.comparison(
                        &(&values[0] - &values[1]),
                        *relation,
                        case,
                    )?)?),
                    Op::Sum | Op::Product | Op::Inverse => op.apply(&values).map_err(Halt::open),
                    _ => self.special(op, &values, case),
                }
            }
        }
    }

    pub(super) fn comparison(
        &self,
        difference: &Fraction,
        relation: Relation,
        case: &Case,
    ) -> Step<Condition> {
        if case.has_unknowns(difference) {
            return Err(Halt::open("a test must be a polynomial in the indices and exponents"));
        }
        let same_sign = if relation.is_inequality() {
            case.polynomial(&(difference.numerator() * difference.denominator()).into())?
        } else {
            difference.numerator()
        };
        Ok(Condition::compare(&same_sign, relation, &self.transcendentals()))
    }

    /// A call that the case does not send to a base branch stays an unknown.
    pub(super) fn call(&self, callee: usize, arguments: Vec<Fraction>, case: &mut Case) -> Step<Fraction> {
        let body = self.definitions.get(callee).body.bind_values(&arguments);
        if !self.definitions.is_recursive(callee) {
            return self.value(&body, case);
        }
        if arguments.iter().all(|argument| argument.as_number().is_some())
            && !self.definitions.uses_theta(callee)
            && let Some(Ok(value)) = budget::attempt(CONCRETE_EFFORT, || {
                self.evaluator.call(callee, arguments.clone(), &Monomial::ONE)
            })
        {
            return Ok(value);
        }
        if self.definitions.involves_generators(&body) {
            return Err(Halt::open(
                "a recursive definition must give coefficients, and not polynomials in the generators",
            ));
        }
        match self.base_branch(callee, &body, case) {
            Some(branch) => self.value(branch, case),
            None => Ok(case.intern(Unknown::Call(callee, arguments))),
        }
    }

    /// Follows the sample point through the tests, then asks whether every point goes the same way.
    fn base_branch<'a>(&self, callee: usize, mut branch: &'a Expr, case: &Case) -> Option<&'a Expr> {
        let mut path = Vec::new();
        while branch.op == Op::If {
            if branch.operands[0].any_value(|value| case.has_unknowns(value)) {
                return None;
            }
            let test = case.normalized(&guard::condition(&branch.operands[0], &self.definitions).ok()?);
            let taken = test.holds(case.sample()?);
            path.push(if taken { test } else { !test });
            branch = &branch.operands[if taken { 1 } else { 2 }];
        }
        let is_base = !branch.calls().any(|inner| self.definitions.reaches(inner, callee));
        (is_base && case.knows(&Condition::all(path))).then_some(branch)
    }

    pub(super) fn fold(
        &self,
        fold: Fold,
        first: Poly,
        last: Poly,
        body: &Expr,
        case: &mut Case,
    ) -> Step<Fraction> {
        let op = if fold == Fold::Sum { Op::Sum } else { Op::Product };
        let count = &last - &first + Poly::one();
        let empty = || case.knows(&!Condition::positive(&count)).then_some(0);
        if let Some(count) = short(&count.clone().into()).or_else(empty) {
            let terms = (0..count)
                .map(|step| self.value(&body.bind_values(&[(&first + Poly::integer(step)).into()]), case));
            return op.apply(&terms.collect::<Step<Vec<_>>>()?).map_err(Halt::open);
        }
        if self.definitions.involves_generators(body) {
            return Err(Halt::open("a sum or product of polynomials cannot stand in a coefficient"));
        }
        // Unknowns outside the body have been made already. Inside it, they may not be defined.
        let body = body.try_map_values(&mut |value| self.refresh(value, case))?;
        if fold == Fold::Product
            && let Some(product) = self.hypergeometric_product(&first, &count, &body, case)?
        {
            return Ok(product);
        }
        Ok(case.intern(Unknown::Fold(fold, first, last, body)))
    }

    /// The value with one unknown call or fold replaced by one step of its recursion.
    pub(super) fn unfolded(
        &self,
        value: &Fraction,
        var: Var,
        from_first: bool,
        case: &mut Case,
    ) -> Step<Fraction> {
        let step = match case.unknown(var).cloned() {
            Some(Unknown::Call(callee, arguments)) => {
                self.value(&self.definitions.get(callee).body.bind_values(&arguments), case)?
            }
            Some(Unknown::Fold(fold, first, last, body))
                if case.decide(&Condition::nonnegative(&(&last - &first)))? =>
            {
                let (first, last) = (case.normalize(&first), case.normalize(&last));
                let (peeled, first, last) = if from_first {
                    (first.clone(), first + Poly::one(), last)
                } else {
                    (last.clone(), first, last - Poly::one())
                };
                let (term, rest) = (
                    self.value(&body.bind_values(&[peeled.into()]), case)?,
                    self.fold(fold, first, last, &body, case)?,
                );
                if fold == Fold::Sum { term + rest } else { term * rest }
            }
            _ => return self.refresh(value, case),
        };
        let value = value.substitute(var, &step).ok_or_else(|| Halt::open("division by zero"))?;
        self.refresh(&value, case)
    }

    pub(super) fn quotient(dividend: Fraction, divisor: &Fraction) -> Step<Fraction> {
        dividend.over(divisor).ok_or_else(|| Halt::open("division by zero"))
    }
}
