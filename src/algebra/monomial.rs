//! Laurent monomials in any number of variables.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Rational, Ring, Var};
use crate::budget::{self, Stop};

/// So many exponents are stored inline, where the compiler turns loops over them into vector code.
const INLINE: usize = 12;
/// Exponents stay below this in size, so that the sum of two cannot wrap.
const BOUND: i32 = 1 << 30;

/// An exponent vector. `Ord` is lexicographic, with variable 0 the most significant.
#[derive(Clone, Default, Eq)]
pub struct Monomial {
    head: [i32; INLINE],
    tail: Option<Box<Tail>>,
}

/// The exponents past the inline ones. Its last entry is not zero.
#[derive(Clone, Default, PartialEq, Eq)]
struct Tail(Vec<i32>);

fn checked(exponent: i64) -> i32 {
    if exponent.unsigned_abs() >= BOUND as u64 {
        budget::stop(Stop::Exponent);
    }
    exponent as i32
}

impl Monomial {
    pub const ONE: Monomial = Monomial { head: [0; INLINE], tail: None };

    pub fn variable(var: Var) -> Self {
        Self::ONE.with(var, 1)
    }

    pub fn from_exponents(exponents: impl IntoIterator<Item = i64>) -> Self {
        exponents
            .into_iter()
            .enumerate()
            .fold(Self::ONE, |monomial, (var, exponent)| monomial.with(var, exponent))
    }

    /// `None` unless every entry is an integer that fits.
    pub fn from_point(point: &[Rational]) -> Option<Self> {
        let fitting =
            |entry: &Rational| entry.to_i64().filter(|exponent| exponent.unsigned_abs() < BOUND as u64);
        point.iter().map(fitting).collect::<Option<Vec<_>>>().map(Self::from_exponents)
    }

    /// The first `count` exponents.
    pub fn to_point(&self, count: usize) -> Vec<Rational> {
        (0..count).map(|var| self.exponent(var).into()).collect()
    }

    /// This monomial with one exponent replaced.
    #[must_use]
    #[inline]
    pub fn with(mut self, var: Var, exponent: i64) -> Self {
        self.set(var, checked(exponent));
        self
    }

    #[inline]
    fn set(&mut self, var: Var, exponent: i32) {
        match self.head.get_mut(var) {
            Some(inline) => *inline = exponent,
            None => self.set_in_tail(var, exponent),
        }
    }

    #[cold]
    fn set_in_tail(&mut self, var: Var, exponent: i32) {
        if exponent != self.exponent(var) {
            let mut tail = self.tail.take().unwrap_or_default();
            tail.0.resize(tail.0.len().max(var - INLINE + 1), 0);
            tail.0[var - INLINE] = exponent;
            self.tail = Self::trimmed(tail);
        }
    }

    fn trimmed(mut tail: Box<Tail>) -> Option<Box<Tail>> {
        let last = tail.0.iter().rposition(|&exponent| exponent != 0)?;
        tail.0.truncate(last + 1);
        Some(tail)
    }

    fn tail(&self) -> &[i32] {
        self.tail.as_ref().map_or(&[], |tail| &tail.0)
    }

    #[inline]
    pub fn exponent(&self, var: Var) -> i32 {
        if var < INLINE { self.head[var] } else { self.tail().get(var - INLINE).copied().unwrap_or(0) }
    }

    /// The variables that occur, with their exponents.
    #[inline]
    pub fn powers(&self) -> impl Iterator<Item = (Var, i32)> + '_ {
        let mut left = (0..INLINE).fold(0_u32, |bits, var| bits | u32::from(self.head[var] != 0) << var);
        let mut tail = (INLINE..).zip(self.tail().iter().copied());
        std::iter::from_fn(move || {
            let var = left.trailing_zeros() as usize;
            left &= left.wrapping_sub(1);
            self.head.get(var).map(|&exponent| (var, exponent)).or_else(|| tail.find(|power| power.1 != 0))
        })
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        *self == Self::ONE
    }

    /// Whether no exponent is negative.
    #[inline]
    pub fn is_polynomial(&self) -> bool {
        self.head.iter().fold(0, |bits, exponent| bits | exponent) >= 0
            && self.tail().iter().all(|&exponent| exponent >= 0)
    }

    pub fn degree(&self) -> i64 {
        self.powers().map(|(_, exponent)| i64::from(exponent)).sum()
    }

    pub fn weighted_degree(&self, weights: &[Rational]) -> Rational {
        let weighted = |(var, weight): (Var, &Rational)| weight * Rational::from(self.exponent(var));
        weights.iter().enumerate().map(weighted).fold(Rational::ZERO, |sum, part| sum.plus(&part))
    }

    #[inline]
    fn zip(&self, other: &Self, combine: impl Fn(i32, i32) -> i32 + Copy) -> Self {
        let head: [i32; INLINE] = std::array::from_fn(|var| combine(self.head[var], other.head[var]));
        if head.iter().fold(0, |bits, exponent| bits | exponent.unsigned_abs()) >= BOUND as u32 {
            budget::stop(Stop::Exponent);
        }
        let tail =
            if self.tail.is_none() && other.tail.is_none() { None } else { self.zip_tails(other, combine) };
        Monomial { head, tail }
    }

    #[cold]
    fn zip_tails(&self, other: &Self, combine: impl Fn(i32, i32) -> i32) -> Option<Box<Tail>> {
        let vars = INLINE..INLINE + self.tail().len().max(other.tail().len());
        let tail = vars.map(|var| checked(combine(self.exponent(var), other.exponent(var)).into()));
        Self::trimmed(Box::new(Tail(tail.collect())))
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    #[inline]
    pub fn over(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        self.zip(other, i32::min)
    }

    pub fn lcm(&self, other: &Self) -> Self {
        self.zip(other, i32::max)
    }

    /// A monomial in the variables of both. Its exponents mean nothing.
    pub(super) fn union(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    pub fn inverse(&self) -> Self {
        Self::ONE.over(self)
    }

    pub fn power(&self, power: i64) -> Self {
        self.powers().fold(Self::ONE, |result, (var, exponent)| {
            result.with(var, i64::from(exponent).saturating_mul(power))
        })
    }

    /// The monomial in `vars` alone, with `vars[i]` renamed to `i`.
    pub fn project(&self, vars: &[Var]) -> Self {
        let mut result = Self::ONE;
        vars.iter().enumerate().for_each(|(index, &var)| result.set(index, self.exponent(var)));
        result
    }

    /// Undoes [`Monomial::project`].
    pub fn embed(&self, vars: &[Var]) -> Self {
        let mut result = Self::ONE;
        self.powers().for_each(|(index, exponent)| result.set(vars[index], exponent));
        result
    }

    #[must_use]
    pub fn without(&self, vars: &[Var]) -> Self {
        let mut result = self.clone();
        vars.iter().for_each(|&var| result.set(var, 0));
        result
    }
}

/// The derived comparison would call `memcmp`.
impl PartialEq for Monomial {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (0..INLINE).fold(0, |bits, var| bits | (self.head[var] ^ other.head[var])) == 0
            && self.tail == other.tail
    }
}

impl Ord for Monomial {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.head.cmp(&other.head) {
            Ordering::Equal if self.tail.is_some() || other.tail.is_some() => {
                let vars = INLINE..INLINE + self.tail().len().max(other.tail().len());
                vars.clone().map(|var| self.exponent(var)).cmp(vars.map(|var| other.exponent(var)))
            }
            ordering => ordering,
        }
    }
}

impl PartialOrd for Monomial {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Monomial {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        for pair in self.head.chunks_exact(2) {
            state.write_u64(u64::from(pair[0] as u32) << 32 | u64::from(pair[1] as u32));
        }
        self.tail().iter().for_each(|&exponent| state.write_i32(exponent));
    }
}

impl fmt::Debug for Monomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.powers().try_for_each(|(var, exponent)| write!(out, "v{var}^{exponent} "))
    }
}
