//! Exponentials, merged by exp(a + b) = exp(a)·exp(b) and exp(log(a)) = a.

use super::{Built, Kind, Line, Tower, Turn};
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
        let mut units: Vec<_> =
            logarithms.chain(self.exponents().map(|(var, exponent)| (var, exponent.clone()))).collect();
        // An answer may write the waves of the integrand as exponentials.
        let unit = self
            .imaginary_unit()
            .filter(|unit| !self.is_reading_integrand && exponent.contains_any(unit.variables()));
        let exponent = &if unit.is_some() { self.rationalized(exponent) } else { exponent.clone() };
        let varying = self.angles().filter(|(var, _)| self.is_generator(*var));
        units.extend(varying.filter_map(|(var, angle)| Some((var, self.normal(unit.as_ref()? * angle)))));
        let Some((multiples, rest)) = self.decompose(exponent, &units) else {
            return match base {
                None if let Some(power) = self.exp_of_inverse(exponent)? => Ok(power),
                None => self.exp_of_sum(exponent, spelt, &units),
                Some(_) => self.new_exp(exponent, base, spelt),
            };
        };

        let mut product = if rest.is_zero() { Fraction::one() } else { self.constant_exp(&rest)? };
        for (var, multiple) in multiples {
            let power = match self.logarithms.iter().find(|(logarithm, _)| *logarithm == var) {
                Some((_, argument)) => self.rational_power(&argument.clone(), &multiple)?,
                None if let (Kind::Tangent { .. }, Some(unit), Some(times)) =
                    (self.kind(var), &unit, multiple.to_i64()) =>
                {
                    let Turn { cos, sin } = self.multiple_turn(var, times);
                    cos + unit * sin
                }
                None if multiple.is_integer() => self.rational_power(&Fraction::variable(var), &multiple)?,
                None => return self.refine(var, &multiple.denominator()),
            };
            product = self.normal(product * power);
        }
        Ok(product)
    }

    /// For a rational multiple of a logarithm such as atanh(z), or of i times an angle. That exponential is a radical,
    /// and stays in the user's form.
    fn exp_of_inverse(&mut self, exponent: &Fraction) -> Built<Option<Fraction>> {
        let varying =
            exponent.with_top(exponent.top().filter(|it| it.powers().any(|(var, _)| self.is_generator(var))));
        let has_inverse = matches!(self.generators_of(exponent)[..], [only] if self.is_inverse(only));
        if has_inverse
            && varying != *exponent
            && let Some(power) = self.exp_of_inverse(&varying)?
        {
            let constant = self.constant_exp(&(exponent - varying))?;
            return Ok(Some(self.normal(power * constant)));
        }
        let top = exponent.top();
        let ([(monomial, multiple)], None) = (top.terms(), exponent.poles().next()) else { return Ok(None) };
        let unit = Fraction::monomial(monomial.clone());
        let Some(whole) = self.declared_exponential(&unit)? else { return Ok(None) };
        let square = self.rationalized(&whole.power(2));
        // An answer must be read in the roots that the integrand has.
        let is_whole = self.has_radical(&square) || (multiple.is_integer() && !self.is_reading_integrand);
        let (degree, radicand) =
            if is_whole { (1, whole) } else { (2, Line { tower: self }.cancelled(&square)) };
        let turns = multiple * Rational::ratio(1, degree);
        if turns.is_integer() {
            return self.rational_power(&radicand, &turns).map(Some);
        }
        let step = multiple.denominator().inverse().unwrap_or(Rational::ONE);
        let (step, var) = (unit.scaled(&step), self.len());
        let parts = self.new_exp(&step, None, &self.fraction(&step))?.top().degree_in(var);
        let index = multiple.denominator() * Rational::from(degree * i64::from(parts));
        if let Some((variable, index)) = self.variables.get_mut(var).zip(index.to_i64()) {
            variable.relation = Some((index, radicand));
        }
        self.rational_power(&Fraction::variable(var), &(multiple.numerator() * Rational::from(parts)))
            .map(Some)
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
