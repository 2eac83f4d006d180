//! Laurent monomials in any number of variables.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use super::packed::{LANES, Packed};
use super::{Rational, Ring, Var};
use crate::budget::{self, Stop};

/// Exponents stay below this in size, so that the sum of two cannot wrap.
const BOUND: i32 = 1 << 30;

/// An exponent vector. `Ord` is lexicographic, with variable 0 the most significant.
#[derive(Clone, PartialEq, Eq)]
pub struct Monomial(Repr);

/// `Wide` only if it cannot be packed, and then its last entry is not zero.
#[derive(Clone, PartialEq, Eq)]
enum Repr {
    Narrow(Packed),
    Wide(Arc<[i32]>),
}

use Repr::{Narrow, Wide};

type Exponents = SmallVec<[i32; 2 * LANES]>;

fn checked(exponent: i64) -> i32 {
    if exponent.unsigned_abs() >= BOUND as u64 {
        budget::stop(Stop::Exponent);
    }
    exponent as i32
}

impl Monomial {
    pub const ONE: Monomial = Monomial(Narrow(Packed::ZEROS));

    #[inline]
    pub fn variable(var: Var) -> Self {
        Self::ONE.with(var, 1)
    }

    pub fn from_exponents(exponents: impl IntoIterator<Item = i64>) -> Self {
        Self::from_slice(&Exponents::from_iter(exponents.into_iter().map(checked)))
    }

    fn from_slice(exponents: &[i32]) -> Self {
        let exponents = &exponents[..exponents.iter().rposition(|&it| it != 0).map_or(0, |last| last + 1)];
        let mut packed = Packed::ZEROS;
        let fits =
            exponents.len() <= LANES && exponents.iter().enumerate().all(|(var, &it)| packed.set(var, it));
        Monomial(if fits { Narrow(packed) } else { Wide(exponents.into()) })
    }

    /// No variable occurs past the end.
    fn as_slice<'a>(&'a self, room: &'a mut [i32; LANES]) -> &'a [i32] {
        match &self.0 {
            Narrow(packed) => {
                *room = packed.unpacked();
                room
            }
            Wide(exponents) => exponents,
        }
    }

    fn unpacked(&self) -> Exponents {
        Exponents::from_slice(self.as_slice(&mut [0; LANES]))
    }

    /// Each of the exponents becomes its combination with that of this monomial.
    fn combine_into(&self, exponents: &mut Exponents, combine: impl Fn(i32, i32) -> i32) {
        let room = &mut [0; LANES];
        let own = self.as_slice(room);
        exponents.resize(exponents.len().max(own.len()), 0);
        let (shared, rest) = exponents.split_at_mut(own.len());
        shared.iter_mut().zip(own).for_each(|(it, own)| *it = combine(*it, *own));
        rest.iter_mut().for_each(|it| *it = combine(*it, 0));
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
        let is_done = if let Narrow(packed) = &mut self.0 { packed.set(var, exponent) } else { false };
        if !is_done {
            self.set_unpacked(var, exponent);
        }
    }

    #[cold]
    fn set_unpacked(&mut self, var: Var, exponent: i32) {
        if exponent != self.exponent(var) {
            let mut exponents = self.unpacked();
            exponents.resize(exponents.len().max(var + 1), 0);
            exponents[var] = exponent;
            *self = Self::from_slice(&exponents);
        }
    }

    #[inline]
    pub fn exponent(&self, var: Var) -> i32 {
        match &self.0 {
            Narrow(packed) => packed.get(var),
            Wide(exponents) => exponents.get(var).copied().unwrap_or(0),
        }
    }

    /// The variables that occur, with their exponents.
    #[inline]
    pub fn powers(&self) -> impl Iterator<Item = (Var, i32)> + '_ {
        let mut first = 0;
        std::iter::from_fn(move || self.next_power(first).inspect(|(var, _)| first = var + 1))
    }

    pub(super) fn variables(&self) -> Vec<Var> {
        let mut variables = Vec::with_capacity(LANES);
        self.powers().for_each(|(var, _)| variables.push(var));
        variables
    }

    fn next_power(&self, first: Var) -> Option<(Var, i32)> {
        let var = match &self.0 {
            Narrow(packed) => packed.next_variable(first)?,
            Wide(exponents) => (first..exponents.len()).find(|&var| exponents[var] != 0)?,
        };
        Some((var, self.exponent(var)))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(&self.0, Narrow(packed) if *packed == Packed::ZEROS)
    }

    /// Whether no exponent is negative.
    #[inline]
    pub fn is_polynomial(&self) -> bool {
        match &self.0 {
            Narrow(packed) => packed.has_no_negative(),
            Wide(exponents) => exponents.iter().all(|&exponent| exponent >= 0),
        }
    }

    pub fn degree(&self) -> i64 {
        self.powers().map(|(_, exponent)| i64::from(exponent)).sum()
    }

    pub fn weighted_degree(&self, weights: &[Rational]) -> Rational {
        let weighted = |(var, weight): (Var, &Rational)| weight * Rational::from(self.exponent(var));
        weights.iter().enumerate().map(weighted).fold(Rational::ZERO, |sum, part| sum.plus(&part))
    }

    /// The same operation twice: on all lanes, and on one pair of exponents.
    #[inline]
    fn zip(
        &self,
        other: &Self,
        on_all: impl Fn(&Packed, &Packed) -> Option<Packed>,
        on_one: impl Fn(i32, i32) -> i32,
    ) -> Self {
        match (&self.0, &other.0) {
            (Narrow(a), Narrow(b)) if let Some(packed) = on_all(a, b) => Monomial(Narrow(packed)),
            _ => self.zip_unpacked(other, on_one),
        }
    }

    #[cold]
    #[inline(never)]
    fn zip_unpacked(&self, other: &Self, combine: impl Fn(i32, i32) -> i32) -> Self {
        let mut exponents = self.unpacked();
        other.combine_into(&mut exponents, combine);
        checked(exponents.iter().fold(0, |bits, it| bits | it.unsigned_abs()).into());
        Self::from_slice(&exponents)
    }

    /// For an operation that cannot overflow, and heeds no order. Wide monomials then need no copy for each step.
    fn reduce<'a>(
        monomials: impl Iterator<Item = &'a Self>,
        on_all: impl Fn(&Packed, &Packed) -> Packed,
        on_one: impl Fn(i32, i32) -> i32 + Copy,
    ) -> Self {
        let (mut narrow, mut wide) = (None, Vec::new());
        monomials.for_each(|monomial| match &monomial.0 {
            Narrow(packed) => narrow = Some(narrow.map_or(*packed, |all| on_all(&all, packed))),
            Wide(_) => wide.push(monomial),
        });
        let narrow = narrow.map(|it| Monomial(Narrow(it)));
        let Some((first, rest)) = wide.split_first() else { return narrow.unwrap_or_default() };
        let mut exponents = first.unpacked();
        rest.iter().copied().chain(&narrow).for_each(|it| it.combine_into(&mut exponents, on_one));
        Self::from_slice(&exponents)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, Packed::sums, |a, b| a + b)
    }

    pub fn over(&self, other: &Self) -> Self {
        self.zip(other, Packed::differences, |a, b| a - b)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        self.zip(other, |a, b| Some(a.minima(b)), i32::min)
    }

    pub fn lcm(&self, other: &Self) -> Self {
        self.zip(other, |a, b| Some(a.maxima(b)), i32::max)
    }

    pub(super) fn gcd_of<'a>(monomials: impl Iterator<Item = &'a Self>) -> Self {
        Self::reduce(monomials, Packed::minima, i32::min)
    }

    pub(super) fn lcm_of<'a>(monomials: impl Iterator<Item = &'a Self>) -> Self {
        Self::reduce(monomials, Packed::maxima, i32::max)
    }

    /// A monomial in the variables of all. Its exponents mean nothing.
    pub(super) fn union<'a>(monomials: impl Iterator<Item = &'a Self>) -> Self {
        Self::reduce(monomials, Packed::union, |a, b| i32::from(a | b != 0))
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
        if let Narrow(mut packed) = self.0 {
            vars.iter().for_each(|&var| _ = packed.set(var, 0));
            return Monomial(Narrow(packed));
        }
        let mut exponents = self.unpacked();
        vars.iter().for_each(|&var| exponents.get_mut(var).into_iter().for_each(|it| *it = 0));
        Self::from_slice(&exponents)
    }
}

impl Default for Monomial {
    fn default() -> Self {
        Self::ONE
    }
}

impl Ord for Monomial {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        #[cold]
        fn unpacked(a: &Monomial, b: &Monomial) -> Ordering {
            let at = |all: &[i32], var: Var| all.get(var).copied().unwrap_or(0);
            let [first, second] = &mut [[0; LANES]; 2];
            let (a, b) = (a.as_slice(first), b.as_slice(second));
            let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
            let differs = |var: Var| Some(at(a, var).cmp(&at(b, var))).filter(|it| it.is_ne());
            (same..a.len().max(b.len())).find_map(differs).unwrap_or(Ordering::Equal)
        }
        if let (Narrow(a), Narrow(b)) = (&self.0, &other.0) { a.cmp(b) } else { unpacked(self, other) }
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
        match &self.0 {
            // A hasher that only multiplies would never carry the high lanes down.
            Narrow(packed) => packed.words().into_iter().for_each(|word| state.write_u64(word ^ word >> 32)),
            Wide(exponents) => exponents.hash(state),
        }
    }
}

impl fmt::Debug for Monomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.powers().try_for_each(|(var, exponent)| write!(out, "v{var}^{exponent} "))
    }
}
