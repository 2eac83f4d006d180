//! Any formula as a rational function, in the variables of a field and in its other parts.

use std::rc::Rc;

use crate::algebra::{Fraction, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::notation::{Formula, Names};
use crate::reduction::Field;

/// The variables of a field, and after them the parts of a formula that are no arithmetic on those.
pub struct Variables {
    pub field: Rc<Field>,
    others: Vec<Formula>,
}

impl Names for Variables {
    fn variable(&self, var: Var) -> Formula {
        match var.checked_sub(self.field.first_free_variable()) {
            Some(other) => self.others[other].clone(),
            None => self.field.variable(var),
        }
    }

    /// Named functions are written last.
    fn rank(&self, var: Var) -> usize {
        let count = self.field.first_free_variable();
        match var.checked_sub(count).map(|other| &self.others[other]) {
            None => self.field.rank(var),
            Some(Formula::Name(_) | Formula::Constant(_)) => 3 * count + var,
            Some(_) => 3 * count + var + self.others.len(),
        }
    }
}

impl Variables {
    pub fn new(field: Rc<Field>) -> Self {
        Variables { field, others: Vec::new() }
    }

    /// `None` if it divides by zero. A part that `may_be_undefined` is neither cancelled nor dropped.
    pub fn read(
        &mut self,
        formula: &Formula,
        may_be_undefined: &dyn Fn(&Formula) -> bool,
    ) -> Option<Fraction> {
        budget::spend(1);
        let mut read = |part: &Formula| budget::with_stack(|| self.read(part, may_be_undefined));
        let (arithmetic, can_lose_a_part) = match formula {
            Formula::Sum(terms) => {
                return terms.iter().map(read).collect::<Option<Vec<_>>>().map(Fraction::sum);
            }
            Formula::Product(factors) => {
                let product = factors
                    .iter()
                    .try_fold(Fraction::one(), |product, factor| Some(product * read(factor)?))?;
                let is_zero = product.is_zero();
                (Some(product), is_zero)
            }
            Formula::Power(parts) if let Some(power) = parts.1.as_number().and_then(Rational::to_i64) => {
                (Some(read(&parts.0)?.signed_power(power)?), power <= 0)
            }
            Formula::Number(_) | Formula::Name(_) => (self.field.read_back(formula), false),
            _ => (None, true),
        };
        if can_lose_a_part && may_be_undefined(formula) {
            return Some(self.variable_for(formula, None));
        }
        arithmetic.or_else(|| {
            Some(self.variable_for(formula, self.others.iter().position(|known| known == formula)))
        })
    }

    fn variable_for(&mut self, formula: &Formula, known: Option<usize>) -> Fraction {
        let other = known.unwrap_or_else(|| {
            self.others.push(formula.clone());
            self.others.len() - 1
        });
        Fraction::variable(self.field.first_free_variable() + other)
    }

    /// Those that make up monomials. All others belong to the coefficients.
    pub fn of_monomials(&self) -> Vec<Var> {
        let first = self.field.first_free_variable();
        self.field.generators().chain(first..first + self.others.len()).collect()
    }
}
