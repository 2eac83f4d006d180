//! Exponentials, merged by exp(a + b) = exp(a)·exp(b) and exp(log(a)) = a.

use super::{Built, Kind, Tower};
use crate::algebra::{Fraction, Rational, Ring, Scalar, Var};
use crate::notation::{Formula, Names};

impl Tower<'_> {
    /// Each exponential variable with its exponent.
    pub fn exponents(&self) -> impl Iterator<Item = (Var, &Fraction)> {
        (0..self.variables.len()).filter_map(|var| {
            if let Kind::Exp { exponent, .. } = self.kind(var) { Some((var, exponent)) } else { None }
        })
    }

    /// exp(exponent), written as base^spelt, or as exp(spelt) without a base.
    pub(super) fn exp(
        &mut self,
        exponent: &Fraction,
        base: Option<&Formula>,
        spelt: &Formula,
    ) -> Built<Fraction> {
        let logarithms = self.logarithms.iter().map(|(var, _)| (*var, Fraction::variable(*var)));
        let units: Vec<_> =
            logarithms.chain(self.exponents().map(|(var, exponent)| (var, exponent.clone()))).collect();
        let Some((multiples, rest)) = self.decompose(exponent, &units) else {
            return match base {
                None => self.exp_of_sum(exponent, spelt, &units),
                Some(_) => self.new_exp(exponent, base, spelt),
            };
        };

        let mut product = if rest.is_zero() { Fraction::one() } else { self.constant_exp(&rest)? };
        for (var, multiple) in multiples {
            let power = match self.logarithms.iter().find(|(logarithm, _)| *logarithm == var) {
                Some((_, argument)) => self.rational_power(&argument.clone(), &multiple)?,
                None if multiple.is_integer() => self.rational_power(&Fraction::variable(var), &multiple)?,
                None => return self.refine(var, &multiple.denominator()),
            };
            product = self.normal(product * power);
        }
        Ok(product)
    }

    /// Takes exp(x + Ei(x)) as exp(x)·exp(Ei(x)): an integral is more likely to need the second factor than
    /// the product, and the first is in the tower already.
    fn exp_of_sum(
        &mut self,
        exponent: &Fraction,
        spelt: &Formula,
        units: &[(Var, Fraction)],
    ) -> Built<Fraction> {
        let is_nested =
            exponent.variables().iter().any(|var| self.is_generator(*var) && !self.ground.contains(var));
        let terms = if is_nested && spelt.terms().len() > 1 { spelt.terms() } else { &[] };
        for (index, term) in terms.iter().enumerate() {
            let part = self.element(term)?;
            if !self.is_constant(&part) && self.decompose(&part, units).is_some() {
                let rest = Formula::sum([&terms[..index], &terms[index + 1..]].concat());
                let product = self.exp(&part, None, term)? * self.exp(&(exponent - &part), None, &rest)?;
                return Ok(self.normal(product));
            }
        }
        self.new_exp(exponent, None, spelt)
    }

    /// Writes exp(c·log(a)) as a^c.
    fn constant_exp(&mut self, exponent: &Fraction) -> Built<Fraction> {
        let as_power = exponent.variables().into_iter().find_map(|var| {
            let (Kind::Log { .. }, Formula::Call(_, arguments)) = (self.kind(var), self.variable(var)) else {
                return None;
            };
            let power = exponent.over(&Fraction::variable(var)).filter(|power| !power.contains(var))?;
            Some((Some(arguments[0].clone()), power))
        });
        let (base, power) = as_power.unwrap_or((None, exponent.clone()));
        self.exp(exponent, base.as_ref(), &self.fraction(&power))
    }

    pub(super) fn new_exp(
        &mut self,
        exponent: &Fraction,
        base: Option<&Formula>,
        spelt: &Formula,
    ) -> Built<Fraction> {
        let written = |spelt: Formula| {
            base.map_or_else(|| Formula::call("exp", [spelt.clone()]), |base| base.raised(spelt.clone()))
        };
        let key = written(spelt.clone());
        let parts = self.division(&key);
        let unit = Rational::ratio(1, parts);
        let (exponent, spelt) = (exponent.scaled(&unit), Formula::from(unit) * spelt.clone());
        let kind = Kind::Exp {
            exponent: exponent.clone(),
            base: base.cloned(),
            spelt: spelt.clone(),
            hyperbolic: false,
        };
        let formula = written(spelt);
        if let Some(value) = self.replacement(&formula, &kind)? {
            return Ok(self.normal(value.power(parts as u64)));
        }
        let var = self.adjoin(kind, formula, key, &exponent, |_, itself| Ok(itself.clone()))?;
        Ok(Fraction::variable(var).power(parts as u64))
    }

    pub(super) fn hyperbolic(&mut self, is_cosh: bool, argument: &Formula) -> Built<Fraction> {
        let growing = self.element(&Formula::call("exp", [argument.clone()]))?;
        for var in growing.variables() {
            if let Kind::Exp { hyperbolic, base: None, .. } = &mut self.variables[var].kind {
                *hyperbolic = true;
            }
        }
        let falling = self.invert(&growing)?;
        Ok(if is_cosh { growing + falling } else { growing - falling }.scaled(&Rational::ratio(1, 2)))
    }
}
