//! Whether a constant is zero. A ball shows that it is not, and Calcium that it is.

use std::ffi::{c_int, c_long};
use std::time::Duration;

use super::Meaning;
use super::ball::Ball;
use super::disc::Disc;
use super::enclosure::{Enclosure, Precision};
use super::evaluate::Evaluator;
use crate::algebra::Rational;
use crate::budget;
use crate::notation::{Constant, Formula};

const PRECISIONS: [Precision; 3] = [64, 512, 8192];
/// Calcium counts no work, so it gets only small constants, and a thread that can be abandoned.
const MOST_WORDS: usize = 600;
const MOST_BITS: u64 = 4000;
const HIGHEST_EXPONENT: i64 = 1000;
const PATIENCE: Duration = Duration::from_secs(2);
/// The size of the integers in a relation. The precision makes a false guess rare, and a guess is proved.
const RELATION_BITS: i64 = 20;

unsafe extern "C" {
    fn rns_is_zero(words: *const u8, count: c_long) -> c_int;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zero {
    /// With parameters, at their positive samples, and so near them.
    No,
    Yes,
    /// No ball tells it from zero, and nothing proves that it is. That is all that can be said with parameters.
    Seems,
    /// It holds a function with no numeric value, or no ball around it is finite.
    Unknown,
}

pub fn is_zero(constant: &Formula, meaning: &dyn Meaning) -> Zero {
    if Evaluator::<Disc>::new(meaning, 0).value(constant).is_some_and(|disc| disc.is_nonzero()) {
        return Zero::No;
    }
    let mut verdict = Zero::Unknown;
    for (round, precision) in PRECISIONS.into_iter().enumerate() {
        let Some(ball) = Evaluator::<Ball>::new(meaning, precision).value(constant) else { break };
        match (ball.is_nonzero(), ball.is_finite()) {
            (true, _) => return Zero::No,
            // A special function takes too long at the last precision to be asked again in vain.
            (_, false) if round > 0 => break,
            (_, false) => {}
            _ if round == 1 && !constant.has_names() && (ball.is_zero() || is_proved_zero(constant)) => {
                return Zero::Yes;
            }
            _ if round == 1 && constant.any(&|part| matches!(part, Formula::Call(_, it) if it.len() > 1)) => {
                return Zero::Seems;
            }
            _ => verdict = Zero::Seems,
        }
    }
    verdict
}

/// Whether no ball around a constant is found to be finite. False if some part of it has no numeric meaning.
pub fn may_be_infinite(constant: &Formula, meaning: &dyn Meaning) -> bool {
    Evaluator::<Disc>::new(meaning, 0).value(constant).is_none_or(|disc| !disc.is_finite())
        && Evaluator::<Ball>::new(meaning, PRECISIONS[0])
            .value(constant)
            .is_some_and(|ball| !ball.is_finite())
}

/// Whether a constant without parameters is positive or negative, if a ball shows it to be one of them.
pub fn sign(constant: &Formula, meaning: &dyn Meaning) -> Option<bool> {
    let ball = Evaluator::<Ball>::new(meaning, PRECISIONS[0]).value(constant)?;
    (ball.is_positive() || ball.is_negative()).then(|| ball.is_positive())
}

/// The first constant as a rational combination of the others, if one is found and proved. None has a parameter.
pub fn combination(constants: &[Formula], meaning: &dyn Meaning) -> Option<Formula> {
    let precision = 2 * (RELATION_BITS + 8) * constants.len() as Precision;
    let mut evaluator = Evaluator::<Ball>::new(meaning, precision + 32);
    let balls = constants.iter().map(|constant| evaluator.value(constant)).collect::<Option<Vec<_>>>()?;
    let multiples = Ball::relation(&balls, RELATION_BITS, precision)?;
    if multiples[0] == 0 {
        let idle = multiples.iter().rposition(|&multiple| multiple != 0)?;
        return combination(&[&constants[..idle], &constants[idle + 1..]].concat(), meaning);
    }
    let used = multiples.iter().zip(constants).skip(1).filter(|(multiple, _)| **multiple != 0);
    let value = Formula::sum(
        used.map(|(multiple, it)| Formula::from(Rational::ratio(-multiple, multiples[0])) * it.clone()),
    );
    (is_zero(&(constants[0].clone() - value.clone()), meaning) == Zero::Yes).then_some(value)
}

fn is_proved_zero(constant: &Formula) -> bool {
    let mut words = Vec::new();
    if postfix(constant, &mut words).is_none() {
        return false;
    }
    let (count, text) = (words.len() as c_long, words.join("\0") + "\0");
    // SAFETY: the text holds as many words as the shim reads, and each ends with a 0 byte.
    budget::detached_for(PATIENCE, move || unsafe { rns_is_zero(text.as_ptr(), count) } != 0) == Some(true)
}

fn postfix(constant: &Formula, words: &mut Vec<String>) -> Option<()> {
    let is_high =
        |number: &Rational| number.numerator().abs().max(number.denominator()) > HIGHEST_EXPONENT.into();
    let (word, times) = match constant {
        _ if words.len() > MOST_WORDS => return None,
        Formula::Number(number) if number.bits() <= MOST_BITS => (number.to_string(), 1),
        Formula::Constant(Constant::Pi) => ("pi".into(), 1),
        Formula::Constant(Constant::ImaginaryUnit) => ("I".into(), 1),
        Formula::Sum(terms) => ("+".into(), terms.len() - 1),
        Formula::Product(factors) => ("*".into(), factors.len() - 1),
        Formula::Power(parts) if !parts.1.as_number().is_some_and(is_high) => ("^".into(), 1),
        Formula::Call(name, arguments) if let [z] = &**arguments => match in_simpler_functions(name, z) {
            Some(simpler) => return postfix(&simpler, words),
            None => (name.to_string(), 1),
        },
        _ => return None,
    };
    constant.children().try_for_each(|child| budget::with_stack(|| postfix(child, words)))?;
    words.extend(std::iter::repeat_n(word, times));
    Some(())
}

/// The definitions, as Arb has them, of the elementary functions that Calcium lacks.
fn in_simpler_functions(name: &str, z: &Formula) -> Option<Formula> {
    let of = |name: &str, argument: Formula| Formula::call(name, [argument]);
    let (z, one, two) = (|| z.clone(), || Formula::integer(1), Formula::integer(2));
    Some(match name {
        "sec" => of("cos", z()).pow(-1),
        "csc" => of("sin", z()).pow(-1),
        "sinh" => (of("exp", z()) - of("exp", -z())) / two,
        "cosh" => (of("exp", z()) + of("exp", -z())) / two,
        "tanh" => of("sinh", z()) / of("cosh", z()),
        "coth" => of("cosh", z()) / of("sinh", z()),
        "sech" => of("cosh", z()).pow(-1),
        "csch" => of("sinh", z()).pow(-1),
        "acot" => of("atan", z().pow(-1)),
        "acoth" => of("atanh", z().pow(-1)),
        "atanh" => (of("log", one() + z()) - of("log", one() - z())) / two,
        "asec" => of("acos", z().pow(-1)),
        "acsc" => of("asin", z().pow(-1)),
        "asech" => of("acosh", z().pow(-1)),
        "acsch" => of("asinh", z().pow(-1)),
        "cbrt" => z().raised(Rational::ratio(1, 3).into()),
        "acosh" => of("log", z() + (z() - one()).sqrt() * (z() + one()).sqrt()),
        "asinh" => of("log", z() + (z().pow(2) + one()).sqrt()),
        _ => return None,
    })
}
