//! The value of a formula as it stands, at several points at once. Nothing is rewritten.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Meaning;
use super::enclosure::{Enclosure, Precision};
use crate::algebra::Rational;
use crate::budget;
use crate::notation::{Constant, Formula, Operation};

/// The highest degree of a polynomial whose roots are sought.
const MOST_ROOTS: usize = 64;

/// One ball for each point, or one for all.
#[derive(Clone)]
pub struct Values<E>(Vec<E>);

impl<E> Values<E> {
    pub fn at(&self, point: usize) -> &E {
        &self.0[point.min(self.0.len() - 1)]
    }

    fn change(&mut self, image: impl Fn(&E) -> E) {
        self.0.iter_mut().for_each(|value| *value = image(value));
    }

    fn combine(&mut self, other: &Values<E>, combine: impl Fn(&E, &E) -> E)
    where
        E: Clone,
    {
        let count = self.0.len().max(other.0.len());
        if count != self.0.len() {
            self.0.resize(count, self.0[self.0.len() - 1].clone());
        }
        self.0.iter_mut().enumerate().for_each(|(point, value)| *value = combine(value, other.at(point)));
    }
}

impl<E: Clone> From<E> for Values<E> {
    fn from(ball: E) -> Self {
        Values(vec![ball])
    }
}

/// The value that stands for a parameter. It lies between 1/2 and 3/2, and has no relation to any other.
fn sample<E: Enclosure>(name: &str) -> E {
    const BITS: i64 = 40;
    let scrambled = FxBuildHasher.hash_one(FxBuildHasher.hash_one(name.as_bytes()).rotate_left(29) | 1);
    E::dyadic(
        (scrambled.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - BITS)) as i64 + (1 << (BITS - 1)),
        -BITS,
    )
}

pub struct Evaluator<'a, E> {
    meaning: &'a dyn Meaning,
    precision: Precision,
    /// The names that are no parameters, the innermost last.
    bound: Vec<(&'a str, Values<E>)>,
    calls: FxHashMap<&'a Formula, Values<E>>,
    /// A bit for each point at which a divisor could not be told from zero.
    pub zero_divisors: u64,
}

impl<'a, E: Enclosure> Evaluator<'a, E> {
    pub fn new(meaning: &'a dyn Meaning, precision: Precision) -> Self {
        Evaluator { meaning, precision, bound: Vec::new(), calls: FxHashMap::default(), zero_divisors: 0 }
    }

    /// For 1 to 64 points.
    pub fn at(mut self, variable: &'a str, points: impl IntoIterator<Item = E>) -> Self {
        self.bound.push((variable, Values(points.into_iter().collect())));
        self
    }

    /// At the first point.
    pub fn value(&mut self, formula: &'a Formula) -> Option<E> {
        Some(self.values(formula)?.at(0).clone())
    }

    /// `None` if some part has no numeric meaning.
    pub fn values(&mut self, formula: &'a Formula) -> Option<Values<E>> {
        let precision = self.precision;
        budget::spend(1);
        budget::with_stack(|| match formula {
            Formula::Number(number) => Some(E::rational(number, precision).into()),
            Formula::Constant(Constant::Pi) => Some(E::pi(precision).into()),
            Formula::Constant(Constant::ImaginaryUnit) => Some(E::imaginary_unit().into()),
            Formula::Constant(other) => E::rare(*other, precision).map(Values::from),
            Formula::Name(name) => {
                let bound = self.bound.iter().rfind(|(known, _)| **known == **name);
                Some(bound.map_or_else(|| sample::<E>(name).into(), |(_, values)| values.clone()))
            }
            Formula::Sum(terms) => self.fold(terms, |a, b| a.plus(b, precision)),
            Formula::Product(factors) => self.fold(factors, |a, b| a.times(b, precision)),
            Formula::Power(parts) if parts.1.as_number().is_some_and(Rational::is_integer) => {
                self.power(&parts.0, &parts.1)
            }
            _ if let Some(known) = self.calls.get(formula) => Some(known.clone()),
            _ => {
                let values = self.costly(formula)?;
                self.calls.insert(formula, values.clone());
                Some(values)
            }
        })
    }

    fn costly(&mut self, formula: &'a Formula) -> Option<Values<E>> {
        match formula {
            Formula::Power(parts) => self.power(&parts.0, &parts.1),
            Formula::Call(name, arguments) if self.meaning.is_usual(name) => {
                let (function, precision) = (E::function(name, arguments.len())?, self.precision);
                let values =
                    arguments.iter().map(|it| self.values(it)).collect::<Option<SmallVec<[_; 2]>>>()?;
                let count = values.iter().map(|it| it.0.len()).max()?;
                let at = |point: usize| {
                    // With an order, one value can take a millisecond.
                    (arguments.len() > 1).then(budget::poll);
                    E::call(
                        function,
                        &SmallVec::<[_; 4]>::from_iter(values.iter().map(|it| it.at(point))),
                        precision,
                    )
                };
                Some(Values((0..count).map(at).collect()))
            }
            Formula::Operation(Operation::RootSum, parts)
                if let [body, Formula::Name(root), polynomial] = &**parts =>
            {
                self.root_sum(body, root, polynomial)
            }
            _ => None,
        }
    }

    fn fold(&mut self, parts: &'a [Formula], combine: impl Fn(&E, &E) -> E) -> Option<Values<E>> {
        let mut all = self.values(parts.first()?)?;
        for part in &parts[1..] {
            all.combine(&self.values(part)?, &combine);
        }
        Some(all)
    }

    fn power(&mut self, base: &'a Formula, exponent: &'a Formula) -> Option<Values<E>> {
        let (mut bases, precision) = (self.values(base)?, self.precision);
        if exponent.as_number().is_some_and(Rational::is_negative) {
            for (point, _) in bases.0.iter().enumerate().filter(|(_, base)| base.may_be_zero()) {
                self.zero_divisors |= if bases.0.len() == 1 { u64::MAX } else { 1 << point };
            }
        }
        match exponent.as_number().and_then(Rational::to_i64) {
            Some(exponent) => bases.change(|base| base.power(exponent, precision)),
            None => bases.combine(&self.values(exponent)?, |base, it| base.raised(it, precision)),
        }
        Some(bases)
    }

    fn root_sum(&mut self, body: &'a Formula, root: &'a str, polynomial: &'a Formula) -> Option<Values<E>> {
        let roots = E::roots(&self.coefficients(polynomial, root)?, self.precision)?;
        roots.into_iter().try_fold(Values::from(E::dyadic(0, 0)), |mut sum, value| {
            let mut inner =
                Evaluator { bound: self.bound.clone(), ..Evaluator::new(self.meaning, self.precision) };
            inner.bound.push((root, value.into()));
            let term = inner.values(body)?;
            self.zero_divisors |= inner.zero_divisors;
            sum.combine(&term, |a, b| a.plus(b, self.precision));
            Some(sum)
        })
    }

    /// Those of a polynomial with constant coefficients, in ascending order.
    fn coefficients(&mut self, polynomial: &'a Formula, variable: &str) -> Option<Vec<E>> {
        let (precision, one) = (self.precision, || E::dyadic(1, 0));
        let product = |a: Vec<E>, b: &[E]| {
            let mut product = vec![E::dyadic(0, 0); a.len() + b.len() - 1];
            for ((i, a), (j, b)) in
                a.iter().enumerate().flat_map(|a| b.iter().enumerate().map(move |b| (a, b)))
            {
                product[i + j] = product[i + j].plus(&a.times(b, precision), precision);
            }
            (product.len() <= MOST_ROOTS + 1).then_some(product)
        };
        match polynomial {
            _ if !polynomial.mentions(variable) => {
                self.values(polynomial).filter(|values| values.0.len() == 1).map(|values| values.0.to_vec())
            }
            Formula::Name(_) => Some(vec![E::dyadic(0, 0), one()]),
            Formula::Sum(terms) => terms.iter().try_fold(Vec::new(), |mut sum, term| {
                let term = self.coefficients(term, variable)?;
                sum.resize(sum.len().max(term.len()), E::dyadic(0, 0));
                sum.iter_mut().zip(term).for_each(|(sum, term)| *sum = sum.plus(&term, precision));
                Some(sum)
            }),
            Formula::Product(factors) => factors
                .iter()
                .try_fold(vec![one()], |all, factor| product(all, &self.coefficients(factor, variable)?)),
            Formula::Power(parts) => {
                let (base, times) = (self.coefficients(&parts.0, variable)?, parts.1.as_number()?.to_i64()?);
                (0..usize::try_from(times).ok()?).try_fold(vec![one()], |all, _| product(all, &base))
            }
            _ => None,
        }
    }
}
