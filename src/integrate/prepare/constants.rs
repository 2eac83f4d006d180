//! Constants that are simpler than they look, such as cos(pi), or log(√2 + 1) + log(√2 − 1).

use crate::algebra::{Rational, Ring};
use crate::budget;
use crate::integrate::{BUILT_IN, Functions};
use crate::notation::{Constant, Formula};
use crate::numeric;

/// A larger constant is left to the tower.
const MOST_NODES: usize = 200;
/// A function is compared with no more than so many others.
const MOST_KEPT: usize = 8;

/// With each number that is proved to be a rational combination of 1, π, i, i·π and simpler ones written as that.
pub fn with_known_constants(formula: &Formula, functions: &Functions) -> Formula {
    if !formula.any(&is_function) {
        return formula.clone();
    }
    let mut formula = with_plain_values(formula, functions);
    let (mut kept, mut seen): (Vec<Formula>, Vec<Formula>) = Default::default();
    while let Some(next) = simplest_number(&formula, &seen).filter(|_| kept.len() <= MOST_KEPT).cloned() {
        match (!kept.is_empty()).then(|| simpler(&next, &kept, functions)).flatten() {
            Some(value) => formula = formula.replace(&|part| (*part == next).then(|| value.clone())),
            None => kept.push(next.clone()),
        }
        seen.push(next);
    }
    formula
}

/// Of the functions at numbers that are not among those seen.
fn simplest_number<'a>(formula: &'a Formula, seen: &[Formula]) -> Option<&'a Formula> {
    let own = Some(formula).filter(|it| is_function(it) && is_number(it) && !seen.contains(it));
    let inner = formula.children().filter_map(|child| budget::with_stack(|| simplest_number(child, seen)));
    own.into_iter().chain(inner).min_by_key(|number| (!is_plain(number), number.size()))
}

/// With 1, π, i and i·π alone, but for sums and products too.
fn with_plain_values(formula: &Formula, functions: &Functions) -> Formula {
    let inner = |part: &Formula| budget::with_stack(|| with_plain_values(part, functions));
    let gathered = |parts: &[Formula], join: fn(Vec<Formula>) -> Formula| {
        let parts: Vec<Formula> = parts.iter().map(inner).collect();
        let (numbers, others): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(is_number);
        match (numbers.len() > 1).then(|| simpler(&join(numbers), &[], functions)).flatten() {
            Some(value) => join([others, vec![value]].concat()),
            None => join(parts),
        }
    };
    let rebuilt = match formula {
        Formula::Sum(terms) => return gathered(terms, Formula::sum),
        Formula::Product(factors) => return gathered(factors, Formula::product),
        Formula::Power(parts) => inner(&parts.0).raised(inner(&parts.1)),
        // As a power it merges with others: exp(−sqrt(x)²) becomes exp(−x).
        Formula::Call(name, arguments) if let ("sqrt", [radicand]) = (&**name, &**arguments) => {
            inner(radicand).sqrt()
        }
        Formula::Call(name, arguments) => Formula::Call(name.clone(), arguments.iter().map(inner).collect()),
        _ => return formula.clone(),
    };
    is_number(&rebuilt).then(|| simpler(&rebuilt, &[], functions)).flatten().unwrap_or(rebuilt)
}

fn is_number(formula: &Formula) -> bool {
    !formula.has_names()
}

fn is_function(formula: &Formula) -> bool {
    match formula {
        Formula::Power(parts) => !parts.1.as_number().is_some_and(Rational::is_integer),
        _ => matches!(formula, Formula::Call(..)),
    }
}

/// Whether it holds at most one function, at a rational number, and one whose values the tower knows.
fn is_plain(number: &Formula) -> bool {
    fn functions(formula: &Formula) -> Vec<&Formula> {
        if is_function(formula) { vec![formula] } else { formula.children().flat_map(functions).collect() }
    }
    let is_at_rational =
        |function: &Formula| function.children().all(|it| it.as_number().is_some_and(|it| !it.is_zero()));
    match functions(number)[..] {
        [] => true,
        [only @ Formula::Call(name, _)] => BUILT_IN.contains(&&**name) && is_at_rational(only),
        [only] => is_at_rational(only),
        _ => false,
    }
}

fn simpler(number: &Formula, others: &[Formula], functions: &Functions) -> Option<Formula> {
    if is_plain(number) || number.size() > MOST_NODES {
        return None;
    }
    let [pi, unit] = [Constant::Pi, Constant::ImaginaryUnit].map(Formula::Constant);
    let first = [number.clone(), Formula::integer(1), pi.clone(), unit.clone(), unit * pi];
    numeric::combination(&[&first, others].concat(), functions)
}
