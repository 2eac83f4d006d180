//! What is declared about each function, at given arguments.

use super::doubt::{Found, unknown};
use crate::algebra::{Rational, Scalar};
use crate::budget::{self, Limit};
use crate::integrate::{Fact, Functions, Ground, Topic, simplified};
use crate::notation::{Constant, Formula, Name, Operation, Relation};
use crate::numeric::{self, Meaning};

const UNFOLDING_EFFORT: u64 = 100_000;

pub const UNKNOWN: &str = "#unknown";
pub const REMAINDER: &str = "#O";
pub const REAL_PART: &str = "#re";
pub const IMAGINARY_PART: &str = "#im";
pub const FACTORIAL: &str = "#factorial";
pub const POCHHAMMER: &str = "#pochhammer";
pub const IS_WHOLE: &str = "#whole";
pub const IS_REAL: &str = "#real";
pub const IS_NUMBER: &str = "#number";
pub const IS_NEGATED: &str = "#negated";

/// The calls that only a fact can hold, with their arities. A script writes them without the first sign.
#[rustfmt::skip]
pub const FORMS: [(&str, usize); 9] = [
    (REMAINDER, 1), (REAL_PART, 1), (IMAGINARY_PART, 1), (FACTORIAL, 1), (POCHHAMMER, 2),
    (IS_WHOLE, 1), (IS_REAL, 1), (IS_NUMBER, 1), (IS_NEGATED, 1),
];

/// Decides a comparison, or one of the tests among the forms.
pub type Judge<'a> = &'a mut dyn FnMut(&Formula) -> Found<bool>;

/// Where a function may not be analytic.
pub enum Obstacle {
    /// This is real and at most 0.
    Ray(Formula),
    /// The first is 0, and the second at most 0.
    Points(Formula, Formula),
}

#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub functions: &'a Functions,
    /// Those of `stdlib/limits.rns`.
    pub library: &'a Functions,
}

impl<'a> Facts<'a> {
    /// A script's own come first. One of the library holds only while all its functions are the library's.
    pub fn of(self, name: &'a str) -> impl Iterator<Item = &'a Fact> {
        let is_redeclared =
            move |part: &Formula| matches!(part, Formula::Call(it, _) if !self.functions.is_usual(it));
        let holds = move |fact: &&Fact| self.functions.is_usual(name) && !fact.body.any(&is_redeclared);
        self.functions.facts(name).iter().chain(self.library.facts(name).iter().filter(holds))
    }

    /// The bodies at the arguments.
    pub fn all(self, topic: &Topic, name: &str, arguments: &[Formula]) -> Vec<Formula> {
        let at = |fact: &Fact| {
            fact.body.replace(&|part| match part {
                Formula::Name(it) => {
                    arguments.get(fact.parameters.iter().position(|own| own == it)?).cloned()
                }
                _ => None,
            })
        };
        self.of(name)
            .filter(|it| it.topic == *topic && it.parameters.len() == arguments.len())
            .map(at)
            .collect()
    }

    pub fn first(self, topic: &Topic, name: &str, arguments: &[Formula]) -> Option<Formula> {
        self.all(topic, name, arguments).into_iter().next()
    }

    /// A call in terms of other functions, if that is all there is to know of it.
    pub fn definition(self, name: &str, arguments: &[Formula]) -> Option<Formula> {
        if self.is_complex_modulus(name, arguments) {
            return None;
        }
        if self.functions.definition(name).is_some() {
            return self.functions.definition_at(name, arguments);
        }
        let has_cut = self.of(name).any(|it| it.topic == Topic::Cut);
        let body = (!has_cut).then(|| self.first(&Topic::Equal, name, arguments))??;
        resolved(&body, 0, &mut plainly).ok()?
    }

    /// `abs` is declared for real arguments. Of any other, only a number gets a value at all.
    pub fn is_complex_modulus(self, name: &str, arguments: &[Formula]) -> bool {
        let is_real = |it: &Formula| numeric::value(it, 64, self.functions).is_none_or(|it| it.is_real());
        matches!(arguments, [only] if name == "abs" && self.functions.is_usual(name) && !only.has_names() && !is_real(only))
    }

    /// With every call that has a definition replaced by it.
    pub fn unfolded(self, formula: &Formula) -> Formula {
        self.unfolded_where(formula, &|_| true)
    }

    pub fn unfolded_where(self, formula: &Formula, is_meant: &dyn Fn(&Formula) -> bool) -> Formula {
        formula.unfolded(&|part| {
            let Formula::Call(name, arguments) = part else { return None };
            self.definition(name, arguments).filter(|_| is_meant(part))
        })
    }

    /// Whether it is a sign or a floor, which are constant between the points where they step.
    pub fn is_step(self, formula: &Formula) -> bool {
        matches!(formula, Formula::Call(name, _) if matches!(&**name, "sign" | "floor") && self.functions.is_usual(name))
    }

    fn steps(self, formula: &Formula, variable: &str) -> bool {
        // A recursive definition has no end at a name.
        budget::attempt(UNFOLDING_EFFORT, || self.unfolded(formula))
            .is_none_or(|it| it.any(&|part| self.is_step(part) && part.mentions(variable)))
    }

    /// Whether an argument steps, and so may stay at a point with a value of its own. The definition of such a call
    /// waits for the pieces on which none does.
    pub fn waits(self, name: &str, arguments: &[Formula], variable: &str) -> bool {
        self.functions.has_exceptions(name) && arguments.iter().any(|it| self.steps(it, variable))
    }

    /// With every step in plain sight, but for those of a call that waits.
    pub fn with_steps_shown(self, formula: &Formula, variable: &Name) -> Formula {
        self.with_points_spelt(formula, variable).unfolded(&|call| {
            let Formula::Call(name, arguments) = call else { return None };
            let definition = self.definition(name, arguments)?;
            let bare = Formula::call(name, arguments.iter().map(|_| Formula::Name(variable.clone())));
            (self.steps(&bare, variable) && !self.waits(name, arguments, variable))
                .then(|| self.with_points_spelt(&definition, variable))
        })
    }

    /// With f(x − x) as f(0), where that may decide which declaration gives the value.
    fn with_points_spelt(self, formula: &Formula, variable: &Name) -> Formula {
        let spelt = |argument: &Formula| {
            let value = simplified(argument, false, Ground::Variable(variable), self.functions).ok();
            value
                .filter(|it| it.as_number().is_some())
                .unwrap_or_else(|| self.with_points_spelt(argument, variable))
        };
        formula.replace(&|part| match part {
            Formula::Call(name, arguments) if self.functions.has_exceptions(name) => {
                Some(Formula::call(name, arguments.iter().map(spelt)))
            }
            _ => None,
        })
    }

    /// With its steps shown, and with a closed form for each call whose order has one.
    pub fn prepared(self, formula: &Formula, variable: &Name) -> Formula {
        self.with_steps_shown(formula, variable).replace(&|part| match part {
            Formula::Call(name, arguments) if arguments.len() > 1 && arguments[0].as_number().is_some() => {
                let is_call = |it: &Formula| matches!(it, Formula::Call(other, _) if other == name);
                let closed = simplified(part, false, Ground::Variable(variable), self.functions).ok();
                closed.filter(|it| !it.any(&is_call) && !it.any(&|inner| self.is_step(inner)))
            }
            _ => None,
        })
    }

    /// For real arguments off the cut. `is_shown` is asked about comparisons.
    pub fn is_real(
        self,
        name: &str,
        arguments: &[Formula],
        mut is_shown: impl FnMut(&Formula) -> bool,
    ) -> bool {
        let condition = self.first(&Topic::Real, name, arguments);
        condition
            .is_none_or(|it| !it.any(&is_negation) && holds(&it, &mut |test| Ok(is_shown(test))) == Ok(true))
    }

    pub fn obstacles(self, name: &str, arguments: &[Formula], judge: Judge<'_>) -> Found<Vec<Obstacle>> {
        let cut = self.first(&Topic::Cut, name, arguments).map(|it| resolved(&it, 0, judge)).transpose()?;
        match cut.flatten().as_ref().and_then(obstacles_in) {
            Some(obstacles) => Ok(obstacles),
            None => unknown(format!(
                "it is not known where {} is analytic",
                Formula::call(name, arguments.to_vec())
            )),
        }
    }
}

/// What is not shown to hold need not fail.
fn is_negation(part: &Formula) -> bool {
    matches!(part, Formula::Operation(Operation::Not | Operation::Implies | Operation::If, _))
}

fn obstacles_in(cut: &Formula) -> Option<Vec<Obstacle>> {
    let side = |condition: &Formula, wanted: Relation| {
        let (left, _, right) = condition.as_comparison().filter(|(_, relation, _)| *relation == wanted)?;
        Some(if right.is_zero() { left.clone() } else { left.clone() - right.clone() })
    };
    Some(match cut {
        Formula::Constant(Constant::False) => Vec::new(),
        Formula::Operation(Operation::Or, parts) => {
            parts.iter().map(obstacles_in).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect()
        }
        Formula::Operation(Operation::And, parts) if let [zero, range] = &**parts => {
            vec![Obstacle::Points(side(zero, Relation::Equal)?, side(range, Relation::AtMost)?)]
        }
        _ if let Some(ray) = side(cut, Relation::AtMost) => vec![Obstacle::Ray(ray)],
        _ => vec![Obstacle::Points(side(cut, Relation::Equal)?, Formula::integer(0))],
    })
}

/// The judge that knows only arithmetic on numbers.
pub fn plainly(test: &Formula) -> Found<bool> {
    match (test, test.as_comparison()) {
        (_, Some((left, relation, right))) => match rational(left).zip(rational(right)) {
            Some((left, right)) => Ok(relation.accepts(left.cmp(&right))),
            None if relation == Relation::Equal => Ok(false),
            None => unknown(format!("it is not known whether {test}")),
        },
        (Formula::Call(name, only), _) if &**name == IS_WHOLE => {
            Ok(rational(&only[0]).is_some_and(|it| it.is_integer()))
        }
        _ => Ok(false),
    }
}

/// The value of arithmetic on numbers.
pub fn rational(formula: &Formula) -> Option<Rational> {
    match formula {
        Formula::Number(number) => Some(number.clone()),
        Formula::Sum(terms) => terms.iter().try_fold(Rational::ZERO, |sum, it| Some(sum + rational(it)?)),
        Formula::Product(factors) => {
            factors.iter().try_fold(Rational::ONE, |all, it| Some(all * rational(it)?))
        }
        Formula::Power(parts) => rational(&parts.0)?.signed_power(rational(&parts.1)?.to_i64()?),
        Formula::Call(name, only) if &**name == "floor" => Some(rational(only.first()?)?.floor()),
        _ => None,
    }
}

/// The body of a fact with its conditions decided and its sums written out, an endless one to so many terms.
/// `None` if it comes to `unknown`.
pub fn resolved(body: &Formula, terms: usize, judge: Judge<'_>) -> Found<Option<Formula>> {
    let formula = resolve(body, terms, judge)?;
    Ok((!formula.mentions(UNKNOWN)).then_some(formula))
}

fn resolve(body: &Formula, terms: usize, judge: Judge<'_>) -> Found<Formula> {
    budget::spend(1);
    let mut children = || {
        budget::with_stack(|| body.children().map(|it| resolve(it, terms, judge)).collect::<Found<Vec<_>>>())
    };
    Ok(match body {
        Formula::Operation(Operation::If, parts) => {
            let branch = if holds(&parts[0], judge)? { &parts[1] } else { &parts[2] };
            resolve(branch, terms, judge)?
        }
        Formula::Operation(Operation::Fold(_), parts)
            if let [term, Formula::Name(k), first, last] = &**parts =>
        {
            let is_endless = *last == Formula::Constant(Constant::Infinity);
            let integer = |end: &Formula| rational(end)?.to_i64();
            let Some((first, last)) = integer(first).and_then(|first| {
                Some((first, if is_endless { first + terms as i64 } else { integer(last)? }))
            }) else {
                return unknown("a declared sum needs whole numbers as its ends");
            };
            budget::require(Limit::Items, last.saturating_sub(first).max(0));
            let at = |count| resolve(&term.with(k, &Formula::integer(count)), terms, judge);
            let mut all = (first..=last).map(at).collect::<Found<Vec<_>>>()?;
            let next = all.pop_if(|_| is_endless);
            all.extend(next.map(|it| Formula::call(REMAINDER, [it])));
            Formula::sum(all)
        }
        Formula::Sum(_) if let Some(number) = rational(body) => number.into(),
        Formula::Sum(_) => Formula::sum(children()?),
        Formula::Product(_) => Formula::product(children()?),
        Formula::Power(_) if let [base, exponent] = &children()?[..] => base.raised(exponent.clone()),
        Formula::Call(name, _) => Formula::call(name, children()?),
        Formula::Operation(operation, _) => Formula::operation(*operation, children()?),
        _ => body.clone(),
    })
}

/// From left to right, so that an earlier test can guard a later one.
fn holds(condition: &Formula, judge: Judge<'_>) -> Found<bool> {
    match condition {
        Formula::Constant(truth) => Ok(*truth == Constant::True),
        Formula::Operation(Operation::If, parts) => {
            holds(&parts[if holds(&parts[0], judge)? { 1 } else { 2 }], judge)
        }
        Formula::Operation(Operation::Not, only) => Ok(!holds(&only[0], judge)?),
        Formula::Operation(Operation::Implies, parts) => {
            Ok(!holds(&parts[0], judge)? || holds(&parts[1], judge)?)
        }
        Formula::Operation(connective @ (Operation::And | Operation::Or), parts) => {
            let decisive = *connective == Operation::Or;
            for part in parts.iter() {
                if holds(part, judge)? == decisive {
                    return Ok(decisive);
                }
            }
            Ok(!decisive)
        }
        _ => judge(condition),
    }
}
