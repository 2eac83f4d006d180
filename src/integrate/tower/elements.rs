//! From a formula to its element.

use super::{Built, Kind, Reading, Tower, Trouble};
use crate::algebra::{Fraction, Rational, Ring};
use crate::budget;
use crate::integrate::Gives;
use crate::notation::{Constant, Formula};
use crate::sorting::Arrange;

impl Tower<'_> {
    /// The element that a formula stands for.
    pub fn element(&mut self, formula: &Formula) -> Built<Fraction> {
        budget::spend(4);
        budget::with_stack(|| match formula {
            Formula::Number(number) => Ok(number.clone().into()),
            Formula::Product(_) => self.integer_power(formula, 1),
            Formula::Power(parts) if let Some(exponent) = parts.1.as_number().and_then(Rational::to_i64) => {
                self.integer_power(&parts.0, exponent)
            }
            _ if let Some(known) = self.known.get(formula) => Ok(known.clone()),
            _ => {
                let value = self.new_element(formula)?;
                if !value.contains_any(self.loose_ends.iter().copied()) {
                    self.known.insert(formula.clone(), value.clone());
                }
                Ok(value)
            }
        })
    }

    /// Inverts before it multiplies out, so that only small polynomials are factored.
    fn integer_power(&mut self, base: &Formula, exponent: i64) -> Built<Fraction> {
        if let Formula::Product(factors) = base {
            // The first angle becomes the unit. That of a divisor keeps the poles simple; else take the plainest.
            // A number goes last, as it may be large.
            let mut factors: Vec<&Formula> = factors.iter().collect();
            factors.arrange_by_key(|factor| {
                (
                    factor.as_number().is_some(),
                    if self.is_divisor(factor) { 0 } else { innermost_size(factor) },
                )
            });
            return factors.into_iter().try_fold(Fraction::one(), |product, factor| {
                self.integer_power(factor, exponent).map(|power| self.normal(product * power))
            });
        }
        let value = match self.element(base) {
            Err(Trouble::Undefined(_)) if exponent < 0 && self.is_below_its_values(base) => {
                return Ok(Fraction::zero());
            }
            value => value?,
        };
        if matches!(base, Formula::Sum(_)) {
            self.spelling.note_sum(&value);
            self.spelling.divisors.extend((exponent < 0 && self.is_reading_integrand).then(|| value.clone()));
            if let Some(kept) = self.kept_power(&value, base, exponent)? {
                return Ok(kept);
            }
            self.spelling
                .raised_sums
                .extend((exponent > 1 && value.top().len() == 2).then(|| value.top().core()));
        }
        let value = if exponent < 0 { self.invert(&value)? } else { value };
        // Only with no root below are equal numbers equal as elements.
        let is_number =
            value.poles().next().is_some() && self.is_constant(&value) && !self.has_parameters(&value);
        let value = if is_number { self.rationalized(&value) } else { value };
        Ok(if exponent.abs() == 1 { value } else { self.normal(value.power(exponent.unsigned_abs())) })
    }

    fn is_divisor(&self, factor: &Formula) -> bool {
        match factor {
            Formula::Power(parts) => parts.1.is_negated() != self.is_divisor(&parts.0),
            Formula::Call(name, _) => {
                let divides = |part: &Formula| matches!(part, Formula::Power(parts) if parts.1.is_negated());
                self.functions
                    .giving(name, Gives::Value)
                    .is_some_and(|definition| definition.body.any(&divides))
            }
            _ => false,
        }
    }

    fn new_element(&mut self, formula: &Formula) -> Built<Fraction> {
        match formula {
            Formula::Sum(terms) => {
                Ok(Fraction::sum(terms.iter().map(|term| self.element(term)).collect::<Built<Vec<_>>>()?))
            }
            Formula::Name(_) | Formula::Constant(Constant::EulerGamma | Constant::Catalan) => {
                self.adjoin_constant(Kind::Symbol, formula)
            }
            Formula::Constant(Constant::Pi) => {
                Ok(self.adjoin_constant(Kind::RootOfPi, &formula.sqrt())?.power(2))
            }
            Formula::Constant(Constant::ImaginaryUnit) => self.root(&Fraction::integer(-1), 2),
            Formula::Power(parts) => self.power(&parts.0, &parts.1),
            Formula::Call(name, arguments) => match (&**name, &**arguments) {
                ("sqrt", [argument]) => self.element(&argument.sqrt()),
                ("exp", [argument]) => {
                    self.element(argument).and_then(|exponent| self.exp(&exponent, None, argument))
                }
                ("log", [argument]) => self.element(argument).and_then(|value| self.log(&value, argument)),
                ("sin", [argument]) => {
                    Ok(self.element(argument).and_then(|angle| self.turn(&angle, argument))?.sin)
                }
                ("cos", [argument]) => {
                    Ok(self.element(argument).and_then(|angle| self.turn(&angle, argument))?.cos)
                }
                ("sinh" | "cosh", [argument]) => self.hyperbolic(&**name == "cosh", argument),
                _ => budget::recurse(|| self.declared(name, arguments)),
            },
            _ => Err(Trouble::Unsupported(format!("`{formula}` is not a function that can be integrated"))),
        }
    }

    fn power(&mut self, base: &Formula, exponent: &Formula) -> Built<Fraction> {
        let (value, power) = (self.element(base)?, self.element(exponent)?);
        // A constant's own spelling is as good as the user's, unless it is in tangents.
        let is_worth_keeping = !self.is_constant(&value) || self.angles().any(|(var, _)| value.contains(var));
        self.spelling.bases.extend(is_worth_keeping.then(|| (value.clone(), base.clone())));
        match (base, power.as_number()) {
            (_, Some(number)) if number.is_integer() => self
                .integer_power(base, number.to_i64().unwrap_or_else(|| budget::stop(budget::Stop::Exponent))),
            // Otherwise log(exp(u)) may differ from u by multiples of 2·π·i.
            (Formula::Call(name, arguments), _)
                if &**name == "exp" && self.element(&arguments[0]).is_ok_and(|it| self.is_real(&it, &[])) =>
            {
                self.element(&Formula::call("exp", [arguments[0].clone() * exponent.clone()]))
            }
            (_, Some(number)) => self.rational_power(&value, number),
            _ => {
                let logarithm = self.log(&value, base)?;
                self.exp(&self.normal(power * logarithm), Some(base), exponent)
            }
        }
    }

    /// The element of the formula that the tower is built for.
    pub fn first_element(&mut self, formula: &Formula) -> Built<Fraction> {
        self.is_reading_integrand = true;
        let element = self.element(formula);
        self.is_reading_integrand = false;
        element
    }

    /// The element of an integrand. Angles whose cosine stays in it are halved, which makes it rational.
    pub fn integrand(&mut self, formula: &Formula) -> Built<Fraction> {
        let element = self.first_element(formula)?;
        for companion in self.hints.companions.clone() {
            let variables = self.element(&companion)?.variables();
            self.companions.extend(variables);
        }
        let generators = self.closure(&element);
        let derivatives = generators.iter().filter_map(|&var| self.derivative(var));
        let radicands = generators.iter().filter_map(|&var| self.radicand(var));
        let occurring =
            Vec::from_iter(derivatives.chain(radicands).chain([&element]).flat_map(Fraction::variables));
        match occurring.into_iter().find(|&var| self.is_cosine(var)) {
            Some(cosine)
                if !(self.hints.reading == Reading::KeepingCosines && self.is_linear_in_waves(&element)) =>
            {
                self.halve(cosine - 1)
            }
            _ => Ok(element),
        }
    }
}

fn innermost_size(factor: &Formula) -> usize {
    match factor {
        Formula::Power(parts) => innermost_size(&parts.0),
        Formula::Call(_, arguments) => arguments.iter().map(|argument| argument.terms().len()).sum(),
        _ => 1,
    }
}
