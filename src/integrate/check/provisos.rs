//! The constants that an answer needs not to be zero. A number is shown not to be, and the others are listed.

use super::Rejection;
use crate::algebra::{Fraction, Poly, Var, univariate};
use crate::budget;
use crate::integrate::tower::{Ground, Kind, Tower};
use crate::notation::{Formula, Names, Operation, Relation};
use crate::numeric::{self, Zero};

const DISCRIMINANT_EFFORT: u64 = 300_000;

struct Needs<'a, 'b> {
    integrand: &'a Formula,
    tower: &'a mut Tower<'b>,
    ground: Ground<'a>,
    nonzero: Vec<Formula>,
}

/// Comparisons of the form `a != 0`.
pub fn of(
    formulas: [&Formula; 2],
    integrand: &Formula,
    tower: &mut Tower<'_>,
    ground: Ground<'_>,
) -> Result<Vec<Formula>, Rejection> {
    let [antiderivative, remainder] = formulas;
    let mut needs = Needs { integrand, tower, ground, nonzero: Vec::new() };
    needs.collect(antiderivative)?;
    let listed = needs.nonzero.len();
    needs.collect(remainder)?;
    let mut provisos = Vec::new();
    for (position, constant) in needs.nonzero.into_iter().enumerate() {
        let is_parameter = matches!(constant, Formula::Name(_));
        let verdict =
            if is_parameter { Zero::No } else { numeric::is_zero(&constant, needs.tower.functions()) };
        match verdict {
            Zero::Yes | Zero::Seems => return Err(Rejection::Vanishing(constant)),
            Zero::No if position >= listed || !constant.any(&|part| matches!(part, Formula::Name(_))) => {}
            _ => provisos.push(constant.compared(Relation::Unequal, Formula::integer(0))),
        }
    }
    Ok(provisos)
}

impl Needs<'_, '_> {
    fn add(&mut self, constant: Formula) {
        if constant.as_number().is_none() && !self.nonzero.contains(&constant) {
            self.nonzero.push(constant);
        }
    }

    fn collect(&mut self, formula: &Formula) -> Result<(), Rejection> {
        match formula {
            Formula::Operation(Operation::RootSum, parts) if let [body, root, polynomial] = &**parts => {
                self.distinct_roots(root, polynomial);
                return self.collect_outside(body, root);
            }
            Formula::Power(parts) if parts.1.as_number().is_some() && parts.1.is_negated() => {
                self.divisor(&parts.0)?
            }
            Formula::Call(name, arguments) if let [argument] = &**arguments => {
                self.call(formula, name, argument)
            }
            _ => {}
        }
        formula.children().try_for_each(|child| self.collect(child))
    }

    /// In the parts that do not hold a bound name.
    fn collect_outside(&mut self, formula: &Formula, bound: &Formula) -> Result<(), Rejection> {
        match formula.any(&|part| part == bound) {
            true => formula.children().try_for_each(|child| self.collect_outside(child, bound)),
            false => self.collect(formula),
        }
    }

    fn divisor(&mut self, divisor: &Formula) -> Result<(), Rejection> {
        if !self.ground.varies(divisor) {
            self.add(divisor.clone());
        } else if !self.tower.replaced().is_empty()
            && self.constant_factors(divisor).iter().any(|it| self.may_step_to_zero(it))
        {
            return Err(Rejection::Mismatch);
        }
        Ok(())
    }

    /// A constant that steps may be zero on a whole interval.
    fn may_step_to_zero(&self, constant: &Poly) -> bool {
        let is_exponential = |var: Var| matches!(self.tower.kind(var), Kind::Exp { .. });
        let is_unit = constant.len() == 1 && constant.variables().into_iter().all(is_exponential);
        !is_unit && self.tower.holds(&constant.clone().into(), &|var| *self.tower.kind(var) == Kind::Steps)
    }

    /// A function with no value at zero, as Ei has none, needs the constant factors of its argument.
    fn call(&mut self, call: &Formula, name: &str, argument: &Formula) {
        let functions = self.tower.functions();
        let is_singular =
            || numeric::is_zero(&Formula::call(name, [Formula::integer(0)]), functions) == Zero::Unknown;
        // The arguments of logarithms come without such factors.
        let may_need = !functions.declarations(name).is_empty() || !self.ground.varies(argument);
        if may_need
            && argument.any(&|part| {
                matches!(part, Formula::Name(_) | Formula::Call(..) | Formula::Power(_))
                    && !self.ground.varies(part)
            })
            && !self.integrand.any(&|part| part == call)
            && is_singular()
        {
            for factor in self.constant_factors(argument) {
                let formula = self.tower.poly(&factor);
                (!self.ground.varies(&formula)).then(|| self.add(formula));
            }
        }
    }

    fn constant_factors(&mut self, formula: &Formula) -> Vec<Poly> {
        self.tower.element(formula).map_or(Vec::new(), |value| self.constant_factors_of(&value.numerator()))
    }

    fn constant_factors_of(&self, poly: &Poly) -> Vec<Poly> {
        let generators = self.tower.generators_in(poly);
        let by_generators = poly.split(&generators);
        let Some(shortest) = by_generators.coefficients().min_by_key(|it| it.len()) else {
            return Vec::new();
        };
        shortest
            .factor()
            .irreducibles()
            .filter(|factor| {
                let is_variable = factor.len() == 1;
                if is_variable {
                    factor.variables().iter().all(|&var| poly.lowest_powers().exponent(var) > 0)
                } else {
                    poly.divide(factor).is_some()
                }
            })
            .collect()
    }

    /// A sum over roots divides by the derivative at each, and loses one with its leading coefficient.
    fn distinct_roots(&mut self, root: &Formula, polynomial: &Formula) {
        let tower = &mut *self.tower;
        let divisors = budget::attempt(DISCRIMINANT_EFFORT, || {
            let (var, value) =
                (tower.element(root).ok()?.variables().pop()?, tower.element(polynomial).ok()?);
            let q = value.split(&[var])?;
            if q.coefficients().all(|it| it.as_number().is_some()) {
                return Some(Vec::new());
            }
            let inverse = univariate::inverse_modulo(&q.derivative(0), &q)?;
            let lead = tower.invert(&q.leading_coefficient()).ok()?;
            Some(Fraction::common_unit(inverse.coefficients().chain([&lead])).denominator_factors())
        });
        match divisors.flatten() {
            Some(divisors) => divisors.iter().for_each(|(factor, _)| self.add(self.tower.poly(factor))),
            None => {
                let discriminant = Formula::call("discriminant", [polynomial.clone(), root.clone()]);
                let lead = self.tower.element(root).ok().zip(self.tower.element(polynomial).ok());
                let lead = lead
                    .and_then(|(root, value)| Some(value.split(&root.variables())?.leading_coefficient()));
                lead.into_iter().for_each(|lead| self.add(self.tower.fraction(&lead)));
                self.add(discriminant);
            }
        }
    }
}
