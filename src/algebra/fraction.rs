//! Rational functions over ℚ.
//!
//! The denominator is kept factored, and its monomial part lives in the numerator as negative
//! exponents. Sums and products then need trial divisions only, never a gcd, and whoever needs the
//! poles (the integrator, the prover, the printer) has them at hand. Only inversion factors.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

use super::ring::balanced_sum;
use super::{Monomial, Poly, Polynomial, Rational, Ring, Scalar, Var};
use crate::budget::{self, Stop};

/// An irreducible primitive polynomial of two terms or more, and its multiplicity.
pub(super) type Pole = (Rc<Poly>, u32);

/// In lowest terms, so equal values are equal as data.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fraction(Repr);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Repr {
    Number(Rational),
    /// The poles are in ascending order.
    Quotient(Rc<(Poly, Vec<Pole>)>),
}

fn multiplicity(count: u64) -> u32 {
    u32::try_from(count).ok().filter(|count| *count < 1 << 30).unwrap_or_else(|| budget::stop(Stop::Exponent))
}

/// Each pole of either list, with its multiplicity in both.
fn align<'a>(mut left: &'a [Pole], mut right: &'a [Pole]) -> impl Iterator<Item = (&'a Rc<Poly>, u32, u32)> {
    std::iter::from_fn(move || {
        let side = match (left.first(), right.first()) {
            (None, None) => return None,
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (Some(a), Some(b)) if Rc::ptr_eq(&a.0, &b.0) => Ordering::Equal,
            (Some(a), Some(b)) => a.0.cmp(&b.0),
        };
        let in_left = side.is_le().then(|| left.split_off_first()).flatten();
        let in_right = side.is_ge().then(|| right.split_off_first()).flatten();
        let count = |pole: Option<&Pole>| pole.map_or(0, |pole| pole.1);
        Some((&in_left.or(in_right)?.0, count(in_left), count(in_right)))
    })
}

impl Fraction {
    pub fn variable(var: Var) -> Self {
        Poly::variable(var).into()
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Poly::monomial(monomial).into()
    }

    /// `1 / factorᵏ` for an irreducible primitive polynomial, without factoring it again.
    pub fn pole(factor: &Poly, order: u32) -> Self {
        match factor.terms() {
            [(variable, _)] => Self::monomial(variable.power(-i64::from(order))),
            _ => Self::from_parts(Poly::one(), vec![(Rc::new(factor.clone()), order)]),
        }
    }

    pub(super) fn from_parts(top: Poly, mut poles: Vec<Pole>) -> Self {
        if poles.iter().any(|&(_, order)| order == 0) {
            poles.retain(|&(_, order)| order > 0);
        }
        match top.terms() {
            [] => Rational::ZERO.into(),
            [(monomial, number)] if poles.is_empty() && monomial.is_one() => number.clone().into(),
            _ => Fraction(Repr::Quotient(Rc::new((top, poles)))),
        }
    }

    fn cancelled(mut top: Poly, mut poles: Vec<Pole>) -> Self {
        for (factor, order) in &mut poles {
            *order -= top.remove_factor(factor, *order);
        }
        Self::from_parts(top, poles)
    }

    /// The numerator over the monomial part of the denominator.
    #[inline]
    pub fn top(&self) -> Cow<'_, Poly> {
        match &self.0 {
            Repr::Number(number) => Cow::Owned(Poly::constant(number.clone())),
            Repr::Quotient(parts) => Cow::Borrowed(&parts.0),
        }
    }

    pub(super) fn pole_list(&self) -> &[Pole] {
        match &self.0 {
            Repr::Number(_) => &[],
            Repr::Quotient(parts) => &parts.1,
        }
    }

    /// The irreducible factors of the denominator that are not variables, with their multiplicities.
    pub fn poles(&self) -> impl Iterator<Item = (&Poly, u32)> {
        self.pole_list().iter().map(|(factor, order)| (&**factor, *order))
    }

    /// All irreducible factors of the denominator, with their multiplicities.
    pub fn denominator_factors(&self) -> Vec<(Poly, u32)> {
        let mut factors = Vec::new();
        self.denominator_monomial()
            .powers()
            .for_each(|(var, order)| factors.push((Poly::variable(var), order as u32)));
        self.poles().for_each(|(factor, order)| factors.push((factor.clone(), order)));
        factors
    }

    /// The number, and the irreducible polynomials with their exponents, whose product this is.
    pub fn factors(&self) -> (Rational, Vec<(Poly, i64)>) {
        let factored = self.top().factor();
        let variables = factored.monomial.powers().map(|(var, power)| (Poly::variable(var), power.into()));
        let above = factored.factors.into_iter().map(|(factor, power)| (factor, power.into()));
        (
            factored.unit,
            variables
                .chain(above)
                .chain(self.poles().map(|(factor, order)| (factor.clone(), -i64::from(order))))
                .collect(),
        )
    }

    fn denominator_monomial(&self) -> Monomial {
        let Repr::Quotient(parts) = &self.0 else { return Monomial::ONE };
        if parts.0.is_polynomial() {
            Monomial::ONE
        } else {
            parts.0.lowest_powers().gcd(&Monomial::ONE).inverse()
        }
    }

    pub fn numerator(&self) -> Poly {
        self.top().into_owned().shifted(&self.denominator_monomial())
    }

    /// Primitive, with a positive leading coefficient.
    pub fn denominator(&self) -> Poly {
        let monomial = Poly::monomial(self.denominator_monomial());
        self.poles().fold(monomial, |product, (factor, order)| product * factor.power(order.into()))
    }

    /// One over the least common multiple of the denominators.
    pub fn common_unit<'a>(fractions: impl IntoIterator<Item = &'a Fraction>) -> Fraction {
        let (mut monomial, mut poles) = (Monomial::ONE, Vec::new());
        fractions.into_iter().for_each(|fraction| fraction.join_denominator(&mut monomial, &mut poles));
        Self::from_parts(Poly::monomial(monomial.inverse()), poles)
    }

    /// Makes a denominator the least common multiple of itself and this one.
    fn join_denominator(&self, monomial: &mut Monomial, poles: &mut Vec<Pole>) {
        *monomial = monomial.lcm(&self.denominator_monomial());
        if !self.pole_list().is_empty() && self.pole_list() != *poles {
            *poles =
                align(poles, self.pole_list()).map(|(factor, a, b)| (factor.clone(), a.max(b))).collect();
        }
    }

    /// `self / unit`, where the numerator of `unit` has one term. Nothing is factored or divided.
    pub fn in_units_of(&self, unit: &Fraction) -> Fraction {
        if unit.is_one() {
            return self.clone();
        }
        let mut top = self.top().divide(&unit.top()).unwrap_or_default();
        let mut poles = Vec::new();
        for (factor, ours, theirs) in align(self.pole_list(), unit.pole_list()) {
            if theirs > ours {
                top = top * factor.power((theirs - ours).into());
            }
            poles.push((factor.clone(), ours.saturating_sub(theirs)));
        }
        Self::from_parts(top, poles)
    }

    #[inline]
    pub fn as_number(&self) -> Option<&Rational> {
        match &self.0 {
            Repr::Number(number) => Some(number),
            Repr::Quotient(_) => None,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn as_poly(&self) -> Option<Poly> {
        (self.pole_list().is_empty() && self.top().is_polynomial()).then(|| self.top().into_owned())
    }

    /// The terms in numerator and denominator, as a measure of size.
    pub fn size(&self) -> usize {
        match &self.0 {
            Repr::Number(number) => usize::from(!number.is_zero()),
            Repr::Quotient(parts) => {
                parts.0.len() + parts.1.iter().map(|(factor, _)| factor.len()).sum::<usize>()
            }
        }
    }

    pub fn contains(&self, var: Var) -> bool {
        self.as_number().is_none()
            && (self.top().contains(var) || self.poles().any(|(factor, _)| factor.contains(var)))
    }

    pub fn contains_any(&self, vars: impl IntoIterator<Item = Var>) -> bool {
        vars.into_iter().any(|var| self.contains(var))
    }

    pub fn variables(&self) -> Vec<Var> {
        self.support().variables()
    }

    pub fn has_variable(&self, test: impl Fn(Var) -> bool) -> bool {
        self.support().powers().any(|(var, _)| test(var))
    }

    fn support(&self) -> Monomial {
        let Repr::Quotient(parts) = &self.0 else { return Monomial::ONE };
        Monomial::union(parts.0.monomials().chain(self.poles().flat_map(|(factor, _)| factor.monomials())))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        match &self.0 {
            Repr::Number(number) => (number * factor).into(),
            _ if factor.is_one() => self.clone(),
            _ if factor.is_zero() => Self::zero(),
            Repr::Quotient(parts) => Self::from_parts(parts.0.scaled(factor), parts.1.clone()),
        }
    }

    fn general_product(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.top(), other.top());
        if self.pole_list().is_empty() && other.pole_list().is_empty() {
            return (&*left * &*right).into();
        }
        let mut poles = Vec::new();
        for (factor, a, b) in align(self.pole_list(), other.pole_list()) {
            let mut order = multiplicity(u64::from(a + b));
            let opposite = if a == 0 { &mut left } else { &mut right };
            while (a == 0 || b == 0)
                && order > 0
                && let Some(quotient) = opposite.divide(factor)
            {
                *opposite = Cow::Owned(quotient);
                order -= 1;
            }
            poles.push((factor.clone(), order));
        }
        Self::from_parts(&*left * &*right, poles)
    }

    /// This fraction with another numerator in place of [`Fraction::top`].
    pub fn with_top(&self, top: Poly) -> Self {
        Self::cancelled(top, self.pole_list().to_vec())
    }

    /// Neighbours with the same poles are added in one go, and cancelled once.
    pub fn sum(terms: impl IntoIterator<Item = Fraction>) -> Self {
        Self::sum_of(&mut terms.into_iter())
    }

    fn sum_of(terms: &mut dyn Iterator<Item = Fraction>) -> Self {
        const LONGEST_RUN: usize = 4096;
        let mut terms = terms.filter(|term| !term.is_zero()).peekable();
        let runs = std::iter::from_fn(|| {
            let (first, mut rest) = (terms.next()?, Vec::new());
            while rest.len() < LONGEST_RUN
                && let Some(next) = terms.next_if(|next| next.pole_list() == first.pole_list())
            {
                rest.extend_from_slice(next.top().terms());
            }
            Some(if rest.is_empty() {
                first
            } else {
                first.with_top(first.top().into_owned() + Poly::from_iter(rest))
            })
        });
        balanced_sum(runs)
    }

    /// The value at a point; `None` at a pole.
    pub fn evaluate<S: Scalar>(&self, point: &impl Fn(Var) -> S) -> Option<S> {
        if let Some(number) = self.as_number() {
            return Some(S::from_rational(number));
        }
        self.poles().try_fold(self.top().evaluate(point)?, |value, (factor, order)| {
            Some(value.times(&factor.evaluate(point)?.signed_power(-i64::from(order))?))
        })
    }

    /// Replaces one variable; `None` if that makes the denominator zero.
    pub fn substitute(&self, var: Var, value: &Fraction) -> Option<Self> {
        if !self.contains(var) {
            return Some(self.clone());
        }
        let (kept, changed): (Vec<Pole>, Vec<Pole>) =
            self.pole_list().iter().cloned().partition(|pole| !pole.0.contains(var));
        let start = substitute_in(&self.top(), var, value)? * Self::from_parts(Poly::one(), kept);
        changed.iter().try_fold(start, |result, (factor, order)| {
            Some(result * substitute_in(factor, var, value)?.signed_power(-i64::from(*order))?)
        })
    }

    /// Renames the variables. Distinct variables must stay distinct.
    pub fn renamed(&self, name: impl Fn(Var) -> Var) -> Self {
        let rename = |poly: &Poly| {
            poly.map_monomials(|old| {
                old.powers().fold(Monomial::ONE, |new, (var, power)| new.with(name(var), power.into()))
            })
        };
        self.poles().fold(rename(&self.top()).into(), |result: Fraction, (factor, order)| {
            let factor = rename(factor);
            result.scaled(&factor.content().power(order.into())) * Self::pole(&factor.primitive(), order)
        })
    }

    /// This fraction as a Laurent polynomial in `vars`, renamed to 0, 1, …, if it is one.
    pub fn split(&self, vars: &[Var]) -> Option<Polynomial<Fraction>> {
        let is_laurent = self.poles().all(|(factor, _)| vars.iter().all(|&var| !factor.contains(var)));
        is_laurent.then(|| {
            let terms =
                self.top().split(vars).into_terms().map(|(monomial, top)| (monomial, self.with_top(top)));
            Polynomial::from_sorted(terms.collect())
        })
    }

    /// Undoes [`Fraction::split`].
    pub fn join(polynomial: &Polynomial<Fraction>, vars: &[Var]) -> Self {
        let with_number = |(monomial, coefficient): &(Monomial, Fraction)| {
            Some((monomial.embed(vars), coefficient.as_number()?.clone()))
        };
        if let Some(poly) = polynomial.terms().iter().map(with_number).collect::<Option<Poly>>() {
            return poly.into();
        }
        let unit = Self::common_unit(polynomial.coefficients());
        let terms = polynomial.terms().iter().flat_map(|(monomial, coefficient)| {
            let top = coefficient.in_units_of(&unit).top().into_owned();
            top.shifted(&monomial.embed(vars)).into_terms()
        });
        Self::from_parts(terms.collect::<Poly>() * &*unit.top(), unit.pole_list().to_vec())
    }
}

/// Horner's rule on numerators, with the denominators put back once at the end.
fn substitute_in(poly: &Poly, var: Var, value: &Fraction) -> Option<Fraction> {
    let lowest = poly.lowest_powers().exponent(var).min(0);
    let unit = Fraction::from_parts(Poly::one(), value.pole_list().to_vec());
    let (top, bottom) = (value.top(), unit.denominator());
    let degree = poly.degree_in(var);
    let (mut result, mut bottom_power, mut pending) = (Poly::zero(), Poly::one(), degree);
    for (power, coefficient) in poly.split(&[var]).into_terms() {
        let gap = (pending - power.exponent(0)) as u64;
        bottom_power = bottom_power * bottom.power(gap);
        result = result * top.power(gap) + coefficient * &bottom_power;
        pending = power.exponent(0);
    }
    let result =
        Fraction::from(result * top.power((pending - lowest) as u64)) * unit.power((degree - lowest) as u64);
    Some(result * value.signed_power(lowest.into())?)
}

impl Ring for Fraction {
    fn from_rational(number: &Rational) -> Self {
        number.clone().into()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Rational::is_zero)
    }

    #[inline]
    fn is_one(&self) -> bool {
        self.as_number().is_some_and(Rational::is_one)
    }

    fn plus(&self, other: &Self) -> Self {
        match (self.as_number(), other.as_number()) {
            (Some(a), Some(b)) => return (a + b).into(),
            (Some(a), _) if a.is_zero() => return other.clone(),
            (_, Some(b)) if b.is_zero() => return self.clone(),
            _ => {}
        }
        let (mut left, mut right) = (self.top(), other.top());
        for (factor, a, b) in align(self.pole_list(), other.pole_list()).filter(|(_, a, b)| a != b) {
            let lesser = if a < b { &mut left } else { &mut right };
            *lesser = Cow::Owned(&**lesser * factor.power(a.abs_diff(b).into()));
        }
        let mut top = left.into_owned() + right.into_owned();
        // A pole can only cancel if both terms have it to the same order.
        let poles = align(self.pole_list(), other.pole_list())
            .map(|(factor, a, b)| {
                (factor.clone(), if a == b { a - top.remove_factor(factor, a) } else { a.max(b) })
            })
            .collect();
        Self::from_parts(top, poles)
    }

    #[inline]
    fn absorb(&mut self, other: Self) {
        match (&mut self.0, other.0) {
            (Repr::Number(sum), Repr::Number(addend)) => sum.absorb(addend),
            (_, other) => *self = self.plus(&Fraction(other)),
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match (self.as_number(), other.as_number()) {
            (Some(a), Some(b)) => (a * b).into(),
            (Some(number), _) => other.scaled(number),
            (_, Some(number)) => self.scaled(number),
            _ => self.general_product(other),
        }
    }

    fn into_product(mut self, other: &Self) -> Self {
        // One term cancels no pole.
        if let Repr::Quotient(parts) = &mut self.0
            && let Some((top, poles)) = Rc::get_mut(parts)
            && let Repr::Quotient(theirs) = &other.0
            && let (term, []) = (&theirs.0, &theirs.1[..])
            && term.len() == 1
        {
            *top = std::mem::take(top) * term;
            return top.as_constant().filter(|_| poles.is_empty()).map_or(self, Fraction::from);
        }
        self.times(other)
    }

    fn negated(&self) -> Self {
        match &self.0 {
            Repr::Number(number) => (-number).into(),
            Repr::Quotient(parts) => Self::from_parts(-&parts.0, parts.1.clone()),
        }
    }

    fn power(&self, exponent: u64) -> Self {
        match &self.0 {
            Repr::Number(number) => number.power(exponent).into(),
            _ if exponent == 1 => self.clone(),
            Repr::Quotient(parts) => {
                let raise = |(factor, order): &Pole| {
                    (factor.clone(), multiplicity(exponent.saturating_mul((*order).into())))
                };
                Self::from_parts(parts.0.power(exponent), parts.1.iter().map(raise).collect())
            }
        }
    }
}

impl Scalar for Fraction {
    fn inverse(&self) -> Option<Self> {
        if let Some(number) = self.as_number() {
            return number.inverse().map(Self::from);
        }
        if let ([(monomial, number)], []) = (self.top().terms(), self.pole_list()) {
            return Some(Poly::term(monomial.inverse(), number.inverse()?).into());
        }
        let factored = self.top().factor();
        let start = Poly::term(factored.monomial.inverse(), factored.unit.inverse()?);
        let top = self.poles().fold(start, |product, (factor, order)| product * factor.power(order.into()));
        Some(Self::from_parts(
            top,
            factored.factors.into_iter().map(|(factor, order)| (Rc::new(factor), order)).collect(),
        ))
    }
}

ring_operators!([] Fraction);

impl From<Rational> for Fraction {
    #[inline]
    fn from(number: Rational) -> Self {
        Fraction(Repr::Number(number))
    }
}

impl From<Poly> for Fraction {
    fn from(poly: Poly) -> Self {
        Self::from_parts(poly, Vec::new())
    }
}
