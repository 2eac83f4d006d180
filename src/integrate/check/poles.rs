//! Calls that pass for constants and seem to have no value, such as atan(i). No list of declarations holds them all.

use crate::algebra::Rational;
use crate::budget;
use crate::integrate::{BUILT_IN, Functions};
use crate::notation::{Constant, Formula, Name};
use crate::numeric::{self, Ball, Enclosure, Precision};

/// A longer number may be too close to a pole to be told from it.
const MOST_BITS: u64 = 16;
const PRECISION: Precision = 256;

/// The first call at short exact numbers that has no finite ball, and whose values grow toward them.
pub fn call_at_a_pole<'a>(formula: &'a Formula, functions: &Functions) -> Option<&'a Formula> {
    match formula {
        Formula::Call(name, arguments) if arguments.iter().all(is_short_and_exact) => {
            let is_pole = !BUILT_IN.contains(&&**name)
                && numeric::may_be_infinite(formula, functions)
                && grows_toward(name, arguments, functions);
            is_pole.then_some(formula)
        }
        _ => formula.children().find_map(|child| budget::with_stack(|| call_at_a_pole(child, functions))),
    }
}

fn is_short_and_exact(number: &Formula) -> bool {
    number.terms().iter().flat_map(Formula::factors).all(|part| {
        part.as_number().is_some_and(|it| it.bits() <= MOST_BITS)
            || *part == Formula::Constant(Constant::ImaginaryUnit)
    })
}

/// Arb also has no ball for some finite values, such as laguerre(−1, 2). The orders stay, for those beside
/// one may have a pole that it lacks.
fn grows_toward(name: &Name, arguments: &[Formula], functions: &Functions) -> bool {
    let at_distance = |bits: i64| {
        let mut moved = arguments.to_vec();
        let varying = moved.get_mut(functions.varying(name, arguments.len()))?;
        *varying = varying.clone() + Formula::integer(2).pow(-bits);
        numeric::value(&Formula::call(name, moved), PRECISION, functions).filter(Ball::is_finite)
    };
    let least_growth = Ball::rational(&Rational::ratio(17, 16), PRECISION);
    at_distance(32).zip(at_distance(64)).is_some_and(|(far, near)| {
        near.is_nonzero() && far.times(&least_growth, PRECISION).is_within(&near, 0)
    })
}
