//! Real and imaginary parts on an interval, as formulas that are real in every part.

use super::Within;
use crate::algebra::Rational;
use crate::budget;
use crate::definite::doubt::{Found, unknown};
use crate::definite::facts::Obstacle;
use crate::integrate::{Ground, simplified};
use crate::notation::{Constant, Formula};

type Parts = [Formula; 2];

/// A higher power of a complex formula is not multiplied out.
const HIGHEST_POWER: i64 = 12;

fn zero() -> Formula {
    Formula::integer(0)
}

fn product(a: &Formula, b: &Formula) -> Formula {
    if a.is_zero() || b.is_zero() { zero() } else { a.clone() * b.clone() }
}

fn times([a, b]: &Parts, [c, d]: &Parts) -> Parts {
    let negated = |it: Formula| product(&Formula::integer(-1), &it);
    [product(a, c) + negated(product(b, d)), product(a, d) + product(b, c)]
}

fn of(name: &str, argument: &Formula) -> Formula {
    Formula::call(name, [argument.clone()])
}

impl Within<'_, '_> {
    /// Whether the tower shows that it is zero for all values of the variable.
    pub(super) fn is_zero(self, formula: &Formula) -> bool {
        let (ground, functions) = (Ground::Variable(self.domain.variable), self.domain.facts.functions);
        formula.is_zero() || simplified(formula, false, ground, functions).is_ok_and(|it| it.is_zero())
    }

    pub fn real(self, formula: &Formula) -> Found<Formula> {
        match self.parts(formula)? {
            [real, imaginary] if self.is_zero(&imaginary) => Ok(real),
            _ => unknown(format!("{formula} must be real, and may not be")),
        }
    }

    /// For a real formula that has no zero in the interval.
    pub fn is_positive(self, formula: &Formula) -> Found<bool> {
        Ok(self.domain.sign_of(&formula.with(self.domain.variable, &self.interval.inner()))?.is_gt())
    }

    pub(super) fn parts(self, formula: &Formula) -> Found<Parts> {
        budget::spend(1);
        let inner = |part: &Formula| budget::recurse(|| self.parts(part));
        let not_known = || unknown(format!("the real part of {formula} is not known"));
        Ok(match formula {
            Formula::Name(_) | Formula::Number(_) => [formula.clone(), zero()],
            _ if !self.varies(formula) && self.domain.is_real(formula) => [formula.clone(), zero()],
            _ if !self.varies(formula) => self.domain.with_constants(|constants| {
                let value = constants.of(formula)?;
                Ok(constants.split(&value)?.map(|it| constants.written(&it)))
            })?,
            Formula::Sum(terms) => {
                let all = terms.iter().map(inner).collect::<Found<Vec<_>>>()?;
                [0, 1].map(|at| Formula::sum(all.iter().map(|it| it[at].clone())))
            }
            Formula::Product(factors) => factors
                .iter()
                .try_fold([Formula::integer(1), zero()], |all, it| inner(it).map(|it| times(&all, &it)))?,
            Formula::Power(parts) if let Some(exponent) = parts.1.as_number().and_then(Rational::to_i64) => {
                let base = match inner(&parts.0)? {
                    [real, imaginary] if imaginary.is_zero() => return Ok([real.pow(exponent), zero()]),
                    _ if exponent.abs() > HIGHEST_POWER => return not_known(),
                    [real, imaginary] if exponent < 0 => {
                        let norm =
                            if real.is_zero() { imaginary.pow(2) } else { real.pow(2) + imaginary.pow(2) };
                        [real, -imaginary].map(|it| product(&it, &norm.pow(-1)))
                    }
                    base => base,
                };
                (1..exponent.abs()).fold(base.clone(), |all, _| times(&all, &base))
            }
            Formula::Power(parts) => match (self.real(&parts.0), self.real(&parts.1)) {
                (Ok(base), Ok(exponent)) if self.is_positive(&base)? => [base.raised(exponent), zero()],
                (Ok(base), Ok(exponent)) => {
                    let turn = of(
                        "exp",
                        &(Formula::Constant(Constant::ImaginaryUnit)
                            * Formula::Constant(Constant::Pi)
                            * exponent.clone()),
                    );
                    times(&[(-base).raised(exponent), zero()], &inner(&turn)?)
                }
                _ => inner(&of("exp", &(parts.1.clone() * of("log", &parts.0))))?,
            },
            Formula::Call(name, arguments)
                if let Some(definition) = self.domain.facts.definition(name, arguments) =>
            {
                inner(&definition)?
            }
            Formula::Call(name, only) if &**name == "exp" => match inner(&only[0])? {
                [real, imaginary] if imaginary.is_zero() => [of("exp", &real), zero()],
                [real, imaginary] => {
                    let size = if real.is_zero() { Formula::integer(1) } else { of("exp", &real) };
                    ["cos", "sin"].map(|wave| size.clone() * of(wave, &imaginary))
                }
            },
            Formula::Call(name, only) if &**name == "log" => match self.real(&only[0])? {
                argument if self.is_positive(&argument)? => [of("log", &argument), zero()],
                argument => [of("log", &-argument), Formula::Constant(Constant::Pi)],
            },
            Formula::Call(name, arguments) => {
                let arguments = arguments.iter().map(|it| self.real(it)).collect::<Found<Vec<_>>>()?;
                for obstacle in self.obstacles(name, &arguments)? {
                    if matches!(obstacle, Obstacle::Ray(ray) if !self.is_positive(&ray)?) {
                        return not_known();
                    }
                }
                let is_shown = |test: &Formula| {
                    test.as_comparison().is_some_and(|(left, relation, right)| {
                        self.never(&(left.clone() - right.clone()), relation.negated())
                    })
                };
                if !self.domain.facts.is_real(name, &arguments, is_shown) {
                    return not_known();
                }
                [Formula::call(name, arguments), zero()]
            }
            _ => return not_known(),
        })
    }
}
