//! Sparse Laurent polynomials over any ring.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Monomial, Rational, Ring, Scalar, Var};
use crate::budget::{self, Limit};

/// Up to this many terms in the shorter factor, merging shifted copies beats hashing.
const MERGE_THRESHOLD: usize = 6;
/// Keeping a list in order beats sorting it, or a tree, while an insertion moves no more entries than this.
pub(super) const LONGEST_MOVED: usize = 32;
/// Below this many terms, a polynomial is not worth comparing with the limit.
const SURELY_SMALL: usize = 64;

/// Terms with non-zero coefficients, in descending lexicographic order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial<C> {
    terms: Vec<(Monomial, C)>,
}

impl<C> Default for Polynomial<C> {
    fn default() -> Self {
        Polynomial { terms: Vec::new() }
    }
}

impl<C: Ring> Polynomial<C> {
    pub fn term(monomial: Monomial, coefficient: C) -> Self {
        Polynomial { terms: if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] } }
    }

    pub fn constant(value: C) -> Self {
        Self::term(Monomial::ONE, value)
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Self::term(monomial, C::one())
    }

    pub fn variable(var: Var) -> Self {
        Self::monomial(Monomial::variable(var))
    }

    /// For terms that already descend and are not zero.
    pub(super) fn from_sorted(terms: Vec<(Monomial, C)>) -> Self {
        if terms.len() > SURELY_SMALL {
            budget::require(Limit::Terms, terms.len());
        }
        Polynomial { terms }
    }

    /// In any order, and with like terms not yet added.
    fn from_terms(mut terms: Vec<(Monomial, C)>) -> Self {
        budget::spend(terms.len());
        if !terms.is_sorted_by(|a, b| a.0 > b.0) {
            terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
            terms.dedup_by(|next, kept| {
                next.0 == kept.0 && {
                    kept.1.absorb(std::mem::replace(&mut next.1, C::zero()));
                    true
                }
            });
        }
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self::from_sorted(terms)
    }

    pub fn terms(&self) -> &[(Monomial, C)] {
        &self.terms
    }

    pub fn into_terms(self) -> impl DoubleEndedIterator<Item = (Monomial, C)> {
        self.terms.into_iter()
    }

    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.terms.iter().map(|(monomial, _)| monomial)
    }

    pub fn coefficients(&self) -> impl Iterator<Item = &C> {
        self.terms.iter().map(|(_, coefficient)| coefficient)
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn coefficient(&self, monomial: &Monomial) -> C {
        let found = self.terms.binary_search_by(|(other, _)| monomial.cmp(other));
        found.map_or_else(|_| C::zero(), |index| self.terms[index].1.clone())
    }

    /// The coefficient of the lexicographically greatest term.
    pub fn leading_coefficient(&self) -> C {
        self.terms.first().map_or_else(C::zero, |(_, coefficient)| coefficient.clone())
    }

    pub fn constant_term(&self) -> C {
        self.coefficient(&Monomial::ONE)
    }

    #[inline]
    pub fn as_constant(&self) -> Option<C> {
        match self.terms.as_slice() {
            [] => Some(C::zero()),
            [(monomial, coefficient)] if monomial.is_one() => Some(coefficient.clone()),
            _ => None,
        }
    }

    /// Whether no exponent is negative.
    pub fn is_polynomial(&self) -> bool {
        self.monomials().all(Monomial::is_polynomial)
    }

    pub fn is_affine(&self) -> bool {
        self.monomials().all(|monomial| monomial.is_polynomial() && monomial.degree() <= 1)
    }

    /// The greatest exponent of `var`; 0 for the zero polynomial.
    pub fn degree_in(&self, var: Var) -> i32 {
        self.monomials().map(|monomial| monomial.exponent(var)).max().unwrap_or(0)
    }

    pub fn total_degree(&self) -> i64 {
        self.monomials().map(Monomial::degree).max().unwrap_or(0)
    }

    pub fn contains(&self, var: Var) -> bool {
        self.monomials().any(|monomial| monomial.exponent(var) != 0)
    }

    /// The variables that occur, in ascending order.
    pub fn variables(&self) -> Vec<Var> {
        Monomial::union(self.monomials()).variables()
    }

    /// The least exponent of each variable.
    pub fn lowest_powers(&self) -> Monomial {
        Monomial::gcd_of(self.monomials())
    }

    /// The greatest exponent of each variable.
    pub fn highest_powers(&self) -> Monomial {
        Monomial::lcm_of(self.monomials())
    }

    pub fn map<D: Ring>(&self, mut image: impl FnMut(&C) -> D) -> Polynomial<D> {
        budget::spend(self.len());
        let terms = self.terms.iter().map(|(monomial, coefficient)| (monomial.clone(), image(coefficient)));
        let mut kept = Vec::with_capacity(self.len());
        kept.extend(terms.filter(|(_, coefficient)| !coefficient.is_zero()));
        Polynomial { terms: kept }
    }

    #[must_use]
    pub fn into_mapped(self, mut image: impl FnMut(C) -> C) -> Self {
        let terms = self.terms.into_iter().map(|(monomial, coefficient)| (monomial, image(coefficient)));
        Polynomial { terms: terms.filter(|(_, coefficient)| !coefficient.is_zero()).collect() }
    }

    pub fn try_map<D: Ring>(&self, mut image: impl FnMut(&C) -> Option<D>) -> Option<Polynomial<D>> {
        self.terms
            .iter()
            .map(|(monomial, coefficient)| Some((monomial.clone(), image(coefficient)?)))
            .collect()
    }

    pub fn map_monomials(&self, image: impl Fn(&Monomial) -> Monomial) -> Self {
        self.terms.iter().map(|(monomial, coefficient)| (image(monomial), coefficient.clone())).collect()
    }

    pub fn filter(&self, keep: impl Fn(&Monomial) -> bool) -> Self {
        Polynomial { terms: self.terms.iter().filter(|(monomial, _)| keep(monomial)).cloned().collect() }
    }

    #[must_use]
    pub fn without_term(mut self, monomial: &Monomial) -> Self {
        self.terms.retain(|(other, _)| other != monomial);
        self
    }

    pub fn scaled(&self, factor: &C) -> Self {
        if factor.is_one() { self.clone() } else { self.map(|coefficient| coefficient.times(factor)) }
    }

    /// The product with a monomial.
    #[must_use]
    pub fn shifted(mut self, by: &Monomial) -> Self {
        if !by.is_one() {
            self.terms.iter_mut().for_each(|(monomial, _)| *monomial = monomial.times(by));
        }
        self
    }

    /// `factor·shift·self`, for a factor that is not zero.
    pub(super) fn times_term(&self, shift: &Monomial, factor: &C) -> Self {
        let mut terms = Vec::with_capacity(self.len());
        for (monomial, coefficient) in &self.terms {
            terms.push((monomial.times(shift), coefficient.times(factor)));
        }
        Polynomial { terms }
    }

    /// `self + factor·shift·other`.
    #[must_use]
    pub fn add_multiple(self, factor: &C, shift: &Monomial, other: &Self) -> Self {
        if factor.is_zero() {
            return self;
        }
        self.merge(other.times_term(shift, factor))
    }

    /// The sum, in one pass.
    fn merge(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let mut terms = Vec::with_capacity(self.len() + other.len());
        budget::spend(terms.capacity());
        let (mut left, mut right) = (self.terms.into_iter(), other.terms.into_iter());
        while let (Some(a), Some(b)) = (left.as_slice().first(), right.as_slice().first()) {
            let side = a.0.cmp(&b.0);
            let Some(mut term) = (if side.is_ge() { left.next() } else { right.next() }) else { break };
            if side.is_eq()
                && let Some((_, addend)) = right.next()
            {
                term.1.absorb(addend);
            }
            if !term.1.is_zero() {
                terms.push(term);
            }
        }
        terms.extend(if left.len() > 0 { left } else { right });
        Self::from_sorted(terms)
    }

    fn hashed_product(&self, other: &Self) -> Self {
        let mut sums =
            FxHashMap::with_capacity_and_hasher(2 * (self.len() + other.len()), Default::default());
        for (left, a) in &self.terms {
            budget::spend(other.len());
            for (right, b) in &other.terms {
                match sums.entry(left.times(right)) {
                    Entry::Occupied(mut sum) => C::absorb(sum.get_mut(), a.times(b)),
                    Entry::Vacant(slot) => drop(slot.insert(a.times(b))),
                }
            }
            budget::require(Limit::Terms, sums.len());
        }
        sums.into_iter().collect()
    }

    pub fn derivative(&self, var: Var) -> Self {
        let varying = self.terms.iter().filter(|(monomial, _)| monomial.exponent(var) != 0);
        let terms = varying.map(|(monomial, coefficient)| {
            let exponent = i64::from(monomial.exponent(var));
            (monomial.clone().with(var, exponent - 1), coefficient.times(&C::integer(exponent)))
        });
        Polynomial { terms: terms.collect() }
    }

    /// This polynomial as one in `vars`, renamed to 0, 1, …, with coefficients in the other variables.
    pub fn split(&self, vars: &[Var]) -> Polynomial<Self> {
        budget::spend(self.len());
        let mut groups: Vec<(Monomial, Self)> = Vec::new();
        for (monomial, coefficient) in &self.terms {
            let (key, term) = (monomial.project(vars), (monomial.without(vars), coefficient.clone()));
            match groups.binary_search_by(|(known, _)| key.cmp(known)) {
                Ok(at) => groups[at].1.terms.push(term),
                Err(at) if groups.len() - at <= LONGEST_MOVED => {
                    groups.insert(at, (key, Polynomial { terms: vec![term] }))
                }
                Err(_) => return self.split_by_sorting(vars),
            }
        }
        Polynomial { terms: groups }
    }

    fn split_by_sorting(&self, vars: &[Var]) -> Polynomial<Self> {
        let mut keys = Vec::from_iter(self.monomials().map(|monomial| monomial.project(vars)).zip(0_usize..));
        keys.sort_unstable_by(|a, b| b.0.cmp(&a.0).then(a.1.cmp(&b.1)));
        let term = |(_, at): &(Monomial, usize)| (self.terms[*at].0.without(vars), self.terms[*at].1.clone());
        let groups = keys.chunk_by(|a, b| a.0 == b.0);
        let groups =
            groups.map(|group| (group[0].0.clone(), Polynomial { terms: group.iter().map(term).collect() }));
        Polynomial { terms: groups.collect() }
    }

    /// Replaces `var`, whose exponents must not be negative.
    pub fn substitute(&self, var: Var, value: &Self) -> Self {
        if !self.contains(var) {
            return self.clone();
        }
        if let Some(value) = value.as_constant() {
            let powers: Vec<C> =
                (0..=self.degree_in(var).min(64)).map(|exponent| value.power(exponent as u64)).collect();
            let power = |exponent: usize| {
                powers.get(exponent).cloned().unwrap_or_else(|| value.power(exponent as u64))
            };
            let kept =
                self.terms.iter().filter(|(monomial, _)| !value.is_zero() || monomial.exponent(var) == 0);
            return kept
                .map(|(monomial, coefficient)| {
                    (
                        monomial.clone().with(var, 0),
                        coefficient.times(&power(monomial.exponent(var) as usize)),
                    )
                })
                .collect();
        }
        let (mut result, mut pending) = (Self::zero(), self.degree_in(var));
        for (power, coefficient) in self.split(&[var]).terms {
            let exponent = power.exponent(0);
            result = result.times(&value.power((pending - exponent) as u64)).plus(&coefficient);
            pending = exponent;
        }
        result.times(&value.power(pending as u64))
    }

    /// Sums the terms in another ring, given the images of coefficients and of powers of variables.
    pub fn evaluate_with<R: Ring>(
        &self,
        lift: impl Fn(&C) -> R,
        power: impl Fn(Var, i32) -> Option<R>,
    ) -> Option<R> {
        budget::spend(self.len());
        self.terms.iter().try_fold(R::zero(), |sum, (monomial, coefficient)| {
            let mut powers = monomial.powers();
            let term = powers.try_fold(lift(coefficient), |term, (var, exponent)| {
                Some(term.times(&power(var, exponent)?))
            })?;
            Some(sum.plus(&term))
        })
    }

    /// Refuses a power that is bound to pass a limit, before any of the work.
    fn require_power_fits(&self, exponent: u64) {
        // A line through two terms always gives exponent + 1 terms; each further independent direction
        // multiplies them. With more terms than variables + 1 we count one direction for each variable.
        let directions = super::affine::rank(self.monomials().take(SURELY_SMALL)) as u64;
        let terms = (1..=directions)
            .fold(1_u64, |count, step| count.saturating_mul(exponent.saturating_add(step)) / step);
        budget::require(Limit::Terms, terms);
        // The binomial coefficients have about `exponent` bits each.
        budget::require(Limit::Memory, terms.saturating_mul(exponent) >> 23);
    }
}

impl Polynomial<Rational> {
    /// The value at a point; `None` at a pole.
    pub fn evaluate<S: Scalar>(&self, point: &impl Fn(Var) -> S) -> Option<S> {
        self.evaluate_with(S::from_rational, |var, exponent| point(var).signed_power(exponent.into()))
    }

    /// Replaces all variables at once. Exponents must not be negative.
    pub fn compose(&self, image: impl Fn(Var) -> Self) -> Self {
        self.evaluate_with(Self::from_rational, |var, exponent| Some(image(var).power(exponent as u64)))
            .unwrap_or_default()
    }

    /// The value of a polynomial at a point whose missing coordinates are zero.
    pub fn at(&self, point: &[Rational]) -> Rational {
        self.evaluate(&|var| point.get(var).cloned().unwrap_or(Rational::ZERO)).unwrap_or(Rational::ZERO)
    }

    /// The rational that leaves coprime integer coefficients, the leading one positive.
    pub fn content(&self) -> Rational {
        let content = self.content_with(Rational::ZERO);
        if self.coefficients().next().is_some_and(Rational::is_negative) { -content } else { content }
    }

    /// The positive gcd of the coefficients and one more number. Starting from a small one saves work.
    pub fn content_with(&self, number: Rational) -> Rational {
        self.coefficients().fold(number.abs(), |content, next| {
            if content.is_one() && next.is_integer() { content } else { content.gcd(next) }
        })
    }

    pub fn primitive(&self) -> Self {
        self.content().inverse().map_or_else(Self::zero, |scale| self.scaled(&scale))
    }
}

impl<C: Ring> FromIterator<(Monomial, C)> for Polynomial<C> {
    fn from_iter<I: IntoIterator<Item = (Monomial, C)>>(terms: I) -> Self {
        Self::from_terms(terms.into_iter().collect())
    }
}

impl<C: Ring> Ring for Polynomial<C> {
    fn from_rational(number: &Rational) -> Self {
        Self::constant(C::from_rational(number))
    }

    fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    fn is_one(&self) -> bool {
        matches!(self.terms.as_slice(), [(monomial, coefficient)] if monomial.is_one() && coefficient.is_one())
    }

    fn plus(&self, other: &Self) -> Self {
        self.clone().merge(other.clone())
    }

    fn absorb(&mut self, other: Self) {
        *self = std::mem::take(self).merge(other);
    }

    fn minus(&self, other: &Self) -> Self {
        self.clone().add_multiple(&C::integer(-1), &Monomial::ONE, other)
    }

    fn times(&self, other: &Self) -> Self {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        match short.terms.as_slice() {
            [] => Self::zero(),
            _ if short.len() > MERGE_THRESHOLD => short.hashed_product(long),
            [(shift, factor), rest @ ..] => {
                budget::spend(if factor.is_one() { 0 } else { long.len() });
                let first = long.times_term(shift, factor);
                rest.iter().fold(first, |sum, (shift, factor)| sum.add_multiple(factor, shift, long))
            }
        }
    }

    fn into_product(mut self, other: &Self) -> Self {
        let [(shift, factor)] = other.terms() else { return self.times(other) };
        if !factor.is_one() {
            budget::spend(self.len());
            self.terms.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.times(factor));
        }
        self.shifted(shift)
    }

    fn negated(&self) -> Self {
        self.map(C::negated)
    }

    fn power(&self, exponent: u64) -> Self {
        let signed = i64::try_from(exponent).unwrap_or(i64::MAX);
        match self.terms.as_slice() {
            _ if exponent == 0 => Self::one(),
            [] => Self::zero(),
            [(monomial, coefficient)] => Self::term(monomial.power(signed), coefficient.power(exponent)),
            _ if exponent <= 8 => (1..exponent).fold(self.clone(), |power, _| power.times(self)),
            // The binomial theorem on the first term needs only products with the short rest.
            [(monomial, coefficient), rest @ ..] => {
                self.require_power_fits(exponent);
                let rest = Polynomial { terms: rest.to_vec() };
                let (mut binomial, mut rest_power, mut terms) = (Rational::ONE, Self::one(), Vec::new());
                for taken in 0..=signed {
                    let factor =
                        coefficient.power((signed - taken) as u64).times(&C::from_rational(&binomial));
                    terms.extend(rest_power.scaled(&factor).shifted(&monomial.power(signed - taken)).terms);
                    if terms.len() > 1 << 20 {
                        terms = Self::from_terms(terms).terms;
                    }
                    binomial = binomial * Rational::ratio(signed - taken, taken + 1);
                    if taken < signed {
                        rest_power = rest_power.times(&rest);
                    }
                }
                Self::from_terms(terms)
            }
        }
    }
}

ring_operators!([C: Ring] Polynomial<C>);
