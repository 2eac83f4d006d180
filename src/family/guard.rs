//! Turns expressions without free locals into polynomials and conditions, where they are such.

use super::{Definitions, Expr, Op};
use crate::algebra::{Fraction, Poly, Rational, Ring, Scalar};
use crate::budget;
use crate::logic::Condition;
use crate::notation::Relation;
use crate::span::Span;

/// `floor` and `mod` are written out by cases, up to so many.
const MOST_CASES: usize = 256;

/// Polynomials, each with the condition under which it is the value.
type Cases = Vec<(Condition, Poly)>;

/// The value of plain arithmetic. `other` may supply that of any other part.
pub fn rational(
    expr: &Expr,
    definitions: &Definitions,
    other: &mut dyn FnMut(&Expr) -> Option<Fraction>,
) -> Option<Fraction> {
    match &expr.op {
        Op::Value(value) => Some(value.clone()),
        Op::Call(callee) if !definitions.is_recursive(*callee) => {
            rational(&definitions.get(*callee).body.bind(&expr.operands), definitions, other)
        }
        Op::Sum | Op::Product | Op::Inverse | Op::Power => {
            let operands: Option<Vec<_>> =
                expr.operands.iter().map(|operand| rational(operand, definitions, other)).collect();
            operands.and_then(|operands| expr.op.apply(&operands).ok())
        }
        _ => None,
    }
    .or_else(|| other(expr))
}

/// The condition that a truth value stands for, or the part that no condition can express.
pub fn condition(expr: &Expr, definitions: &Definitions) -> Result<Condition, Span> {
    let operand = |position: usize| budget::with_stack(|| condition(&expr.operands[position], definitions));
    let operands = || (0..expr.operands.len()).map(operand).collect::<Result<Vec<_>, _>>();
    Ok(match &expr.op {
        Op::Not => !operand(0)?,
        Op::And => Condition::all(operands()?),
        Op::Or => Condition::any(operands()?),
        Op::Implies => Condition::any([!operand(0)?, operand(1)?]),
        Op::If => Condition::any([operand(0)?.and(&operand(1)?), (!operand(0)?).and(&operand(2)?)]),
        Op::Call(callee) if !definitions.is_recursive(*callee) => {
            condition(&definitions.get(*callee).body.bind(&expr.operands), definitions)?
        }
        Op::Compare(relation) => match congruence(&expr.operands[0], &expr.operands[1], definitions) {
            Some(congruent) if *relation == Relation::Equal => congruent,
            Some(congruent) if *relation == Relation::Unequal => !congruent,
            _ => comparison(expr, *relation, definitions)?,
        },
        _ => return Err(expr.span),
    })
}

/// `a mod m == r`, for any size of m.
fn congruence(left: &Expr, right: &Expr, definitions: &Definitions) -> Option<Condition> {
    let [dividend, modulus] = (left.op == Op::Mod).then_some(&*left.operands)? else { return None };
    let number = |expr| match cases(expr, definitions).ok()?.as_slice() {
        [(_, value)] => value.as_constant(),
        _ => None,
    };
    let (modulus, remainder) = (number(modulus)?, number(right)?);
    let (in_range, inverse) = (remainder.modulo(&modulus)? == remainder, modulus.inverse()?);
    let congruent = |(when, dividend): (Condition, Poly)| {
        let quotient = (&dividend - Poly::constant(remainder.clone())).scaled(&inverse);
        is_numeric(&dividend, definitions).then(|| when.and(&Condition::integer(&quotient)))
    };
    let alternatives =
        cases(dividend, definitions).ok()?.into_iter().map(congruent).collect::<Option<Vec<_>>>()?;
    Some(if in_range { Condition::any(alternatives) } else { Condition::FALSE })
}

fn is_numeric(poly: &Poly, definitions: &Definitions) -> bool {
    let field = definitions.field();
    field.generators().chain(field.constants()).all(|var| !poly.contains(var))
}

fn comparison(expr: &Expr, relation: Relation, definitions: &Definitions) -> Result<Condition, Span> {
    let constants: Vec<_> = definitions.field().constants().collect();
    let (left, right) = (cases(&expr.operands[0], definitions)?, cases(&expr.operands[1], definitions)?);
    if relation.is_inequality() && !left.iter().chain(&right).all(|(_, poly)| is_numeric(poly, definitions)) {
        return Err(expr.span);
    }
    let differences = combine(&left, &right, &|a, b| Some(a - b)).ok_or(expr.span)?;
    Ok(Condition::any(
        differences
            .iter()
            .map(|(when, difference)| when.and(&Condition::compare(difference, relation, &constants))),
    ))
}

fn combine(left: &Cases, right: &Cases, operation: &dyn Fn(&Poly, &Poly) -> Option<Poly>) -> Option<Cases> {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    (left.len() * right.len() <= MOST_CASES)
        .then(|| pairs.map(|(a, b)| Some((a.0.and(&b.0), operation(&a.1, &b.1)?))).collect())?
}

fn cases(expr: &Expr, definitions: &Definitions) -> Result<Cases, Span> {
    let operand = |position: usize| budget::with_stack(|| cases(&expr.operands[position], definitions));
    let always = |poly: Poly| vec![(Condition::TRUE, poly)];
    let floors = |of: &Cases| -> Option<Cases> {
        let by_remainder = |(when, poly): &(Condition, Poly)| {
            let denominator = poly
                .content()
                .denominator()
                .to_i64()
                .filter(|&count| (count as usize).saturating_mul(of.len()) <= MOST_CASES)?;
            let floors = (0..denominator)
                .map(|remainder| poly - Poly::constant(Rational::ratio(remainder, denominator)));
            is_numeric(poly, definitions).then(|| {
                floors.map(|floor| (when.and(&Condition::integer(&floor)), floor)).collect::<Cases>()
            })
        };
        Some(of.iter().map(by_remainder).collect::<Option<Vec<_>>>()?.concat())
    };
    let result = match &expr.op {
        Op::Value(value) => {
            value.as_poly().filter(|_| !value.contains_any(definitions.field().generators())).map(always)
        }
        Op::Call(callee) if !definitions.is_recursive(*callee) => {
            Some(cases(&definitions.get(*callee).body.bind(&expr.operands), definitions)?)
        }
        Op::If => {
            let test = condition(&expr.operands[0], definitions)?;
            let under = |test: Condition, cases: Cases| {
                cases.into_iter().map(move |(when, poly)| (when.and(&test), poly))
            };
            Some(under(test.clone(), operand(1)?).chain(under(!test, operand(2)?)).collect())
        }
        Op::Sum | Op::Product => {
            let (start, operation): (_, fn(&Poly, &Poly) -> Poly) =
                if expr.op == Op::Sum { (Poly::zero(), Poly::plus) } else { (Poly::one(), Poly::times) };
            let operands = (0..expr.operands.len()).map(operand).collect::<Result<Vec<_>, _>>()?;
            operands
                .iter()
                .try_fold(always(start), |all, next| combine(&all, next, &|a, b| Some(operation(a, b))))
        }
        Op::Inverse => combine(&operand(0)?, &always(Poly::one()), &|divisor, _| {
            Some(Poly::constant(divisor.as_constant()?.inverse()?))
        }),
        Op::Power => combine(&operand(0)?, &operand(1)?, &|base, exponent| {
            Op::Power.apply(&[base.clone().into(), exponent.clone().into()]).ok()?.as_poly()
        }),
        Op::Floor => floors(&operand(0)?),
        Op::Mod => match operand(1)?.as_slice() {
            [(_, modulus)]
                if let Some(inverse) = modulus.as_constant().and_then(|modulus| modulus.inverse()) =>
            {
                let remainders = |(when, dividend): (Condition, Poly)| {
                    combine(
                        &floors(&vec![(when, dividend.scaled(&inverse))])?,
                        &always(dividend),
                        &|floor, dividend| Some(dividend - floor * modulus),
                    )
                };
                operand(0)?
                    .into_iter()
                    .map(remainders)
                    .collect::<Option<Vec<_>>>()
                    .map(|nested| nested.concat())
            }
            _ => None,
        },
        _ => None,
    };
    result.ok_or(expr.span)
}
