//! Whether comparisons of polynomials can hold for real values of their names.

use z3::ast::{Bool, Real};
use z3::{SatResult, Tactic};

use super::solver::{BACKSTOP, PATIENCE, limits, solver_of};
use crate::algebra::{Rational, Scalar};
use crate::budget;
use crate::notation::{Constant, Formula, Name, Operation, Relation};

const RLIMIT: u32 = 60_000;
const HIGHEST_POWER: i64 = 64;

pub enum Solution {
    Impossible,
    /// With those values that are rational.
    Found(Vec<(Name, Rational)>),
    Unknown,
}

/// The condition may hold numbers, names, sums, products, natural powers, comparisons and connectives.
pub fn solve(condition: &Formula) -> Solution {
    budget::spend(2000);
    let (condition, names) = (condition.clone(), condition.free_names());
    let ask = move || {
        let mut params = limits(RLIMIT);
        params.set_u32("timeout", BACKSTOP.as_millis() as u32);
        let solver = solver_of(Tactic::new("qfnra-nlsat"), &params);
        solver.assert(truth(&condition)?);
        match solver.check() {
            SatResult::Unsat => Some(Solution::Impossible),
            SatResult::Unknown => None,
            SatResult::Sat => {
                let model = solver.get_model()?;
                let value = |name: Name| {
                    let (above, below) = model.eval(&Real::new_const(&*name), true)?.as_rational()?;
                    Some((name, Rational::from(above).over(&below.into())?))
                };
                Some(Solution::Found(names.into_iter().filter_map(value).collect()))
            }
        }
    };
    budget::detached_for(PATIENCE, ask).flatten().unwrap_or(Solution::Unknown)
}

fn truth(condition: &Formula) -> Option<Bool> {
    if let Some((left, relation, right)) = condition.as_comparison() {
        let (left, right) = (term(left)?, term(right)?);
        return Some(match relation {
            Relation::Equal => left.eq(right),
            Relation::Unequal => left.eq(right).not(),
            Relation::Less => left.lt(right),
            Relation::AtMost => left.le(right),
            Relation::Greater => left.gt(right),
            Relation::AtLeast => left.ge(right),
        });
    }
    let parts = condition.children().map(truth).collect::<Option<Vec<_>>>()?;
    match (condition, &parts[..]) {
        (Formula::Constant(Constant::True), _) => Some(Bool::from_bool(true)),
        (Formula::Constant(Constant::False), _) => Some(Bool::from_bool(false)),
        (Formula::Operation(Operation::And, _), _) => Some(Bool::and(&parts)),
        (Formula::Operation(Operation::Or, _), _) => Some(Bool::or(&parts)),
        (Formula::Operation(Operation::Not, _), [only]) => Some(only.not()),
        (Formula::Operation(Operation::Implies, _), [premise, conclusion]) => {
            Some(premise.implies(conclusion))
        }
        _ => None,
    }
}

fn term(polynomial: &Formula) -> Option<Real> {
    let all = |parts: &[Formula]| parts.iter().map(term).collect::<Option<Vec<_>>>();
    match polynomial {
        Formula::Number(number) => {
            Real::from_rational_str(&number.numerator().to_string(), &number.denominator().to_string())
        }
        Formula::Name(name) => Some(Real::new_const(&**name)),
        Formula::Sum(terms) => Some(Real::add(&all(terms)?)),
        Formula::Product(factors) => Some(Real::mul(&all(factors)?)),
        Formula::Power(parts) => {
            let times = parts.1.as_number()?.to_i64().filter(|it| (1..=HIGHEST_POWER).contains(it))?;
            Some(Real::mul(&vec![term(&parts.0)?; times as usize]))
        }
        _ => None,
    }
}
