//! Which formulas are known to have a value, and simplifying that keeps those that may have none.
//!
//! The normal form takes a call for a variable, unless the library has its value. That is right for `Ei(x)`, and wrong
//! at a point: `besselj(2, 0)` is zero and `bessely(2, 0)` is infinite, so `0/besselj(2, 0)` and `0*bessely(2, 0)` are not 0.

use crate::algebra::Rational;
use crate::budget;
use crate::integrate::{BUILT_IN, Functions, Ground, Trouble, simplified};
use crate::notation::{Formula, Name};
use crate::reduction::Field;

/// For one normal form, in the units of the budget.
const SIMPLIFYING_EFFORT: u64 = 2_000_000;

/// Names stand for general values, so `1/a` counts as finite.
pub struct Finiteness<'a> {
    pub functions: &'a Functions,
    pub field: Option<&'a Field>,
}

impl Finiteness<'_> {
    /// Each part that is known to be finite takes its normal form if that is shorter, so that exp(0) becomes 1.
    /// Fails with the reason why the formula has no value.
    pub fn with_known_values(&self, formula: &Formula) -> Result<Formula, String> {
        if self.is_finite(formula) {
            let shorter = self.normal(formula)?.filter(|normal| normal.size() < formula.size());
            return Ok(shorter.unwrap_or_else(|| formula.clone()));
        }
        let inner = |part: &Formula| budget::with_stack(|| self.with_known_values(part));
        let (finite, doubtful): (Vec<_>, Vec<_>) =
            formula.children().cloned().partition(|child| self.is_finite(child));
        let all = |parts: Vec<Formula>| parts.iter().map(inner).collect::<Result<Vec<_>, _>>();
        // A recurrence divides by the argument, even where the function has a value.
        if doubtful.is_empty() && !matches!(formula, Formula::Call(_, arguments) if arguments.len() > 1) {
            self.normal(formula)?;
        }
        Ok(match formula {
            Formula::Sum(_) => Formula::sum(all(doubtful)?) + inner(&Formula::sum(finite))?,
            Formula::Product(_) => inner(&Formula::product(finite))? * Formula::product(all(doubtful)?),
            Formula::Power(parts) => Formula::raw_power(inner(&parts.0)?, inner(&parts.1)?),
            Formula::Call(name, arguments) => Formula::Call(name.clone(), all(arguments.to_vec())?.into()),
            _ => formula.clone(),
        })
    }

    /// False if it is not known.
    pub fn is_finite(&self, formula: &Formula) -> bool {
        budget::spend(1);
        formula.children().all(|child| budget::with_stack(|| self.is_finite(child)))
            && match formula {
                Formula::Power(parts) => {
                    parts.1.as_number().is_some_and(Rational::is_positive) || self.is_nonzero(&parts.0)
                }
                Formula::Call(name, arguments) => self.is_finite_at(name, arguments),
                _ => true,
            }
    }

    /// For finite arguments.
    fn is_finite_at(&self, function: &Name, arguments: &[Formula]) -> bool {
        let Some(point) = arguments.last().filter(|_| self.functions.arity(function).is_some()) else {
            return true;
        };
        if BUILT_IN.contains(&&**function) {
            return &**function != "log" || self.is_nonzero(point);
        }
        if self.faithful(point).is_some_and(|point| point.has_names()) {
            return true;
        }
        // A function is finite where its derivative is, if that is elementary.
        let is_declared =
            |part: &Formula| matches!(part, Formula::Call(name, _) if !BUILT_IN.contains(&&**name));
        self.functions.declarations(function).iter().any(|declaration| {
            declaration.is_general()
                && !declaration.body.any(&is_declared)
                && self.is_finite(&declaration.at(arguments))
        })
    }

    /// For a finite formula. False if it is not known.
    fn is_nonzero(&self, formula: &Formula) -> bool {
        match formula {
            Formula::Product(factors) => factors.iter().all(|factor| self.is_nonzero(factor)),
            Formula::Power(parts) => self.is_nonzero(&parts.0),
            Formula::Call(name, _) if &**name == "exp" => true,
            Formula::Call(name, arguments) if &**name == "sqrt" => self.is_nonzero(&arguments[0]),
            _ => self.faithful(formula).is_some_and(|normal| !normal.is_zero()),
        }
    }

    /// The normal form, unless it holds constants that may satisfy a relation which it does not show.
    fn faithful(&self, formula: &Formula) -> Option<Formula> {
        let may_hide_a_relation = |part: &Formula| match part {
            Formula::Call(name, arguments) if BUILT_IN.contains(&&**name) && &**name != "sqrt" => {
                let is_plain = |number: &Rational| &**name != "log" || number.is_positive();
                !part.has_names() && !arguments[0].as_number().is_some_and(is_plain)
            }
            Formula::Call(..) => !part.has_names(),
            Formula::Power(parts) => {
                !part.has_names() && !parts.1.as_number().is_some_and(Rational::is_integer)
            }
            _ => false,
        };
        let normal = self.normal(formula).ok()?.unwrap_or_else(|| formula.clone());
        (!normal.any(&may_hide_a_relation)).then_some(normal)
    }

    /// `None` if there is none, or if it takes too long.
    fn normal(&self, formula: &Formula) -> Result<Option<Formula>, String> {
        let nameless = "".into();
        let ground = self.field.map_or(Ground::Variable(&nameless), Ground::Field);
        match budget::attempt(SIMPLIFYING_EFFORT, || simplified(formula, false, ground, self.functions)) {
            Some(Err(Trouble::Undefined(reason))) => Err(reason),
            outcome => Ok(outcome.and_then(Result::ok)),
        }
    }
}
