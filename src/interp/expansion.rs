//! Elements and formulas term by term, so that each coefficient can be read.

use std::rc::Rc;

use super::Value;
use super::finiteness::Finiteness;
use super::variables::Variables;
use crate::algebra::{Fraction, Monomial, Order, PrimeFactors, Rational, Ring, Var};
use crate::notation::{Formula, Names};
use crate::reduction::Field;
use crate::sorting::Arrange;

/// How a coefficient is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    MultipliedOut,
    Factored,
}

pub struct Expansion {
    value: Value,
    variables: Variables,
    /// Each with its formula, the greatest first.
    terms: Vec<(Fraction, Formula)>,
    /// The numbers that are written as factors, and are not known to be prime.
    pub unsplit: Vec<Rational>,
}

impl Expansion {
    /// For a number, an element or a formula, and an order of its field. `None` if it divides by zero.
    pub fn of(value: &Value, order: &Order, style: Style, finiteness: &Finiteness<'_>) -> Option<Self> {
        let field = value.field().cloned().unwrap_or_else(|| Rc::new(Field::rationals()));
        let mut variables = Variables::new(field);
        let fraction = value
            .fraction()
            .or_else(|| variables.read(&value.formula()?, &|part| !finiteness.is_finite(part)))?;
        let vars = variables.of_monomials();

        // Each term keeps the part of the denominator that is no monomial and no coefficient.
        let poles = fraction.poles().filter(|(factor, _)| vars.iter().any(|&var| factor.contains(var)));
        let unit = poles.fold(Fraction::one(), |unit, (factor, order)| unit * Fraction::pole(factor, order));
        let laurent = fraction.in_units_of(&unit).split(&vars)?;
        let mut sorted: Vec<&(Monomial, Fraction)> = laurent.terms().iter().collect();
        let generators: Vec<Var> = variables.field.generators().collect();
        sorted.arrange_by_key(|(monomial, _)| std::cmp::Reverse(order.key(&monomial.project(&generators))));

        let mut unsplit = Vec::new();
        let term = |(monomial, coefficient): &(Monomial, Fraction)| {
            let rest = Fraction::monomial(monomial.embed(&vars)) * &unit;
            let formula = match style {
                Style::MultipliedOut => multiplied_out(&variables, coefficient) * variables.factored(&rest),
                Style::Factored => with_prime_factors(
                    &(variables.factored(coefficient) * variables.factored(&rest)),
                    &mut unsplit,
                ),
            };
            (rest * coefficient, formula)
        };
        let terms = sorted.into_iter().map(term).collect();
        Some(Expansion { value: value.clone(), variables, terms, unsplit })
    }

    pub fn whole(self) -> Value {
        self.value.written_as(Formula::sum(self.terms.into_iter().map(|(_, formula)| formula)))
    }

    pub fn terms(&self) -> impl Iterator<Item = Value> {
        let field = &self.variables.field;
        self.terms.iter().map(move |(term, formula)| {
            let value = match term.variables().last() {
                Some(&last) if last >= field.first_free_variable() => {
                    Value::of_formula(self.variables.factored(term), self.value.field().cloned())
                }
                _ => Value::of_fraction(field, term.clone()),
            };
            value.written_as(formula.clone())
        })
    }
}

/// The sign stands outside, so that terms are joined by minus signs.
fn multiplied_out(names: &Variables, coefficient: &Fraction) -> Formula {
    if coefficient.top().coefficients().all(Rational::is_negative) {
        -names.fraction(&-coefficient)
    } else {
        names.fraction(coefficient)
    }
}

/// A product with its number written as prime powers. Factors that are not known to be prime go to `unsplit` too.
pub fn with_prime_factors(product: &Formula, unsplit: &mut Vec<Rational>) -> Formula {
    let [Formula::Number(number), others @ ..] = product.factors() else { return product.clone() };
    if number.is_zero() {
        return product.clone();
    }
    let found = PrimeFactors::of(number);
    unsplit.extend(found.unsplit.iter().map(|(factor, _)| factor.clone()));
    let powers = found.primes.into_iter().chain(found.unsplit).map(|(base, count)| match count {
        1 => base.into(),
        _ => Formula::raw_power(base.into(), Formula::integer(count)),
    });
    let sign = number.is_negative().then(|| Formula::integer(-1));
    let factors: Vec<Formula> = sign.into_iter().chain(powers).chain(others.iter().cloned()).collect();
    // `Formula::product` would multiply the primes together again.
    if factors.len() > 1 { Formula::Product(factors.into()) } else { Formula::product(factors) }
}
