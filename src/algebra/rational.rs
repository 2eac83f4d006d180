//! The one number type: an exact rational, stored inline while it fits two words.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU64;
use std::sync::Arc;

use dashu_base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Ring, Scalar};
use crate::budget::{self, Limit};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Always in lowest terms, and `Small` whenever both parts are below 2^63 in size.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, NonZeroU64),
    Big(Arc<RBig>),
}

use Repr::{Big, Small};

const UNIT: NonZeroU64 = NonZeroU64::MIN;

fn word_gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

/// Dividing is slow, even by 1.
#[inline]
fn cancelled(above: i64, below: u64) -> (i64, u64) {
    match word_gcd(above.unsigned_abs(), below) {
        1 => (above, below),
        common => (above / common as i64, below / common),
    }
}

impl Rational {
    pub const ZERO: Rational = Rational(Small(0, UNIT));
    pub const ONE: Rational = Rational(Small(1, UNIT));

    /// For constants in the code: the denominator must not be zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Rational::from(numerator).over(&denominator.into()).expect("a denominator that is not zero")
    }

    /// Reads decimal digits, with an optional minus sign.
    pub fn parse_integer(digits: &str) -> Option<Self> {
        budget::require(Limit::Bits, digits.len() * 3);
        digits.parse::<IBig>().ok().map(Self::from_integer)
    }

    /// From two's complement, the least significant byte first.
    pub fn from_signed_bytes(bytes: &[u8]) -> Self {
        Self::from_integer(IBig::from_le_bytes(bytes))
    }

    #[inline]
    fn from_coprime(numerator: i128, denominator: u128) -> Self {
        let fits = numerator.unsigned_abs() | denominator <= i64::MAX as u128;
        match NonZeroU64::new(denominator as u64) {
            Some(denominator) if fits => Rational(Small(numerator as i64, denominator)),
            _ => Self::from_double_words(numerator, denominator),
        }
    }

    #[cold]
    fn from_double_words(numerator: i128, denominator: u128) -> Self {
        Self::from_big(RBig::from_parts(numerator.into(), denominator.into()))
    }

    pub(super) fn from_integer(integer: IBig) -> Self {
        Self::from_big(integer.into())
    }

    fn from_big(big: RBig) -> Self {
        if let (Ok(numerator), Ok(denominator)) =
            (i64::try_from(big.numerator()), i64::try_from(big.denominator()))
            && numerator != i64::MIN
        {
            return Self::from_coprime(numerator.into(), denominator as u128);
        }
        let words = big.numerator().as_sign_words().1.len().max(big.denominator().as_words().len());
        if words > 16 {
            budget::require(Limit::Bits, words * 64 - 63);
            budget::spend(words * words / 128);
        }
        Rational(Big(Arc::new(big)))
    }

    fn big(&self) -> Cow<'_, RBig> {
        match &self.0 {
            Small(numerator, UNIT) => Cow::Owned((*numerator).into()),
            Small(numerator, denominator) => {
                Cow::Owned(RBig::from_parts((*numerator).into(), denominator.get().into()))
            }
            Big(big) => Cow::Borrowed(big),
        }
    }

    /// Those of its absolute value, the least significant first.
    pub fn numerator_words(&self) -> Vec<u64> {
        self.big_numerator().as_sign_words().1.to_vec()
    }

    pub(super) fn big_numerator(&self) -> Cow<'_, IBig> {
        match &self.0 {
            Small(numerator, _) => Cow::Owned((*numerator).into()),
            Big(big) => Cow::Borrowed(big.numerator()),
        }
    }

    pub fn numerator(&self) -> Self {
        match &self.0 {
            Small(numerator, _) => Rational(Small(*numerator, UNIT)),
            Big(big) if big.is_int() => self.clone(),
            Big(big) => Self::from_integer(big.numerator().clone()),
        }
    }

    pub fn denominator(&self) -> Self {
        match &self.0 {
            Small(_, denominator) => (denominator.get() as i64).into(),
            Big(big) => Self::from_integer(big.denominator().clone().into()),
        }
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, denominator) => *denominator == UNIT,
            Big(big) => big.is_int(),
        }
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(numerator, _) => *numerator < 0,
            Big(big) => big.numerator().sign() == Sign::Negative,
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(numerator, UNIT) => Some(numerator),
            _ => None,
        }
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(numerator, denominator) => {
                (numerator.unsigned_abs() | denominator.get()).ilog2() as u64 + 1
            }
            Big(big) => big.numerator().bit_len().max(big.denominator().bit_len()) as u64,
        }
    }

    /// For choices of form and for pictures, never for results.
    pub fn estimate(&self) -> f64 {
        match self.0 {
            Small(numerator, denominator) => numerator as f64 / denominator.get() as f64,
            Big(ref big) => big.to_f64().value(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(numerator, denominator) => numerator.div_euclid(denominator.get() as i64).into(),
            Big(big) => Self::from_integer(big.floor()),
        }
    }

    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The remainder, with the sign of the modulus. `None` if that is zero.
    pub fn modulo(&self, modulus: &Self) -> Option<Self> {
        Some(self - modulus * self.over(modulus)?.floor())
    }

    /// The integers from this one to `last`. `None` unless both are integers.
    pub fn integers_up_to(&self, last: &Self) -> Option<impl Iterator<Item = Self> + use<>> {
        (self.is_integer() && last.is_integer()).then(|| {
            let count = (last - self + Self::ONE).max(Self::ZERO).to_i64().unwrap_or(i64::MAX);
            budget::require(Limit::Items, count);
            let first = self.clone();
            (0..count).map(move |step| &first + Self::from(step))
        })
    }

    /// The largest rational of which both are integer multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.abs() } else { self.abs() };
        }
        if let (Small(a, UNIT), Small(c, UNIT)) = (&self.0, &other.0) {
            return Self::from_coprime(word_gcd(c.unsigned_abs(), a.unsigned_abs()).into(), 1);
        }
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let (b, d) = (b.get(), d.get());
            let lcm = u128::from(b / word_gcd(b, d)) * u128::from(d);
            return Self::from_coprime(word_gcd(a.unsigned_abs(), c.unsigned_abs()).into(), lcm);
        }
        let (left, right) = (self.big(), other.big());
        let (b, d) = (left.denominator(), right.denominator());
        budget::spend((self.bits() / 64 * (other.bits() / 64) / 32) as usize);
        Self::from_big(RBig::from_parts(left.numerator().gcd(right.numerator()).into(), b / b.gcd(d) * d))
    }

    /// The size of a number that is not zero, as powers of small primes and of what is left.
    pub fn prime_powers(&self) -> Vec<(Self, i64)> {
        const LARGEST_PRIME: i64 = 1000;
        let mut powers = Vec::new();
        for (mut rest, sign) in [(self.numerator().abs(), 1), (self.denominator(), -1)] {
            for divisor in (2..=LARGEST_PRIME).map(Self::from) {
                if divisor.power(2) > rest {
                    break;
                }
                let mut count = 0;
                while let Some(quotient) = rest.over(&divisor).filter(Self::is_integer) {
                    (rest, count) = (quotient, count + 1);
                }
                powers.extend((count > 0).then_some((divisor, sign * count)));
            }
            powers.extend((rest > Self::ONE).then_some((rest, sign)));
        }
        powers
    }

    /// The real root of the given index, if it is rational.
    pub fn root(&self, index: usize) -> Option<Self> {
        if self.is_negative() {
            return if index % 2 == 1 { Some(-self.abs().root(index)?) } else { None };
        }
        if let (Small(above, below), 2) = (&self.0, index) {
            let exact = |square: u64| Some(square.isqrt()).filter(|root| root * root == square);
            return Some(Self::from_coprime(exact(*above as u64)?.into(), exact(below.get())?.into()));
        }
        let exact = |power: &UBig| Some(power.nth_root(index)).filter(|root| root.pow(index) == *power);
        let big = self.big();
        let numerator = exact(&big.numerator().unsigned_abs())?;
        Some(Self::from_big(RBig::from_parts(numerator.into(), exact(big.denominator())?)))
    }

    /// Numerator and denominator modulo a number below 2^63.
    pub(super) fn residues(&self, modulus: u64) -> (u64, u64) {
        match &self.0 {
            Small(numerator, denominator) => {
                (numerator.rem_euclid(modulus as i64) as u64, denominator.get() % modulus)
            }
            Big(big) => (
                (big.numerator() % modulus as i64).rem_euclid(modulus as i64) as u64,
                big.denominator() % modulus,
            ),
        }
    }

    #[inline(never)]
    fn big_negation(big: &RBig) -> Self {
        Rational(Big(Arc::new(-big)))
    }

    fn slow_sum(&self, other: &Self) -> Self {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let shared = word_gcd(b.get(), d.get());
            let (b_rest, d_rest) = (b.get() / shared, d.get() / shared);
            let sum = i128::from(*a) * i128::from(d_rest) + i128::from(*c) * i128::from(b_rest);
            if shared == 1 {
                return Self::from_coprime(sum, u128::from(b_rest) * u128::from(d_rest));
            }
            let common = word_gcd(shared, (sum.unsigned_abs() % u128::from(shared)) as u64);
            return Self::from_coprime(
                sum / i128::from(common),
                u128::from(b_rest) * u128::from(d.get() / common),
            );
        }
        if self.is_integer() && other.is_integer() {
            return Self::from_integer(&*self.big_numerator() + &*other.big_numerator());
        }
        Self::from_big(&*self.big() + &*other.big())
    }

    fn slow_product(&self, other: &Self) -> Self {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let ((a, d), (c, b)) = (cancelled(*a, d.get()), cancelled(*c, b.get()));
            return Self::from_coprime(i128::from(a) * i128::from(c), u128::from(b) * u128::from(d));
        }
        if let (Big(big), Small(factor, UNIT)) | (Small(factor, UNIT), Big(big)) = (&self.0, &other.0)
            && big.is_int()
        {
            return Self::from_integer(big.numerator() * *factor);
        }
        if self.is_integer() && other.is_integer() {
            return Self::from_integer(&*self.big_numerator() * &*other.big_numerator());
        }
        // Taking a content out of integers is the usual case, and needs no gcd.
        if let (Big(big), Small(above, below)) | (Small(above, below), Big(big)) = (&self.0, &other.0)
            && big.is_int()
            && let (quotient, 0) = big.numerator().div_rem(below.get() as i64)
        {
            return Self::from_integer(quotient * *above);
        }
        Self::from_big(&*self.big() * &*other.big())
    }
}

impl Ring for Rational {
    fn from_rational(number: &Rational) -> Self {
        number.clone()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    #[inline]
    fn is_one(&self) -> bool {
        matches!(self.0, Small(1, UNIT))
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Small(a, UNIT), Small(b, UNIT)) => Self::from_coprime(i128::from(*a) + i128::from(*b), 1),
            _ => self.slow_sum(other),
        }
    }

    fn absorb(&mut self, other: Self) {
        if self.is_zero() {
            *self = other;
        } else if let (Big(big), true) = (&mut self.0, other.is_integer())
            && let Some(big) = Arc::get_mut(big).filter(|big| big.is_int())
        {
            let sum = std::mem::take(big).into_parts().0 + &*other.big_numerator();
            // A sum of two words or more cannot be small, and grows too slowly to pass a limit unnoticed.
            if sum.as_sign_words().1.len() > 1 {
                *big = sum.into();
            } else {
                *self = Self::from_integer(sum);
            }
        } else {
            *self = self.plus(&other);
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Small(a, UNIT), Small(b, UNIT)) => Self::from_coprime(i128::from(*a) * i128::from(*b), 1),
            (_, Small(1, UNIT)) => self.clone(),
            (Small(1, UNIT), _) => other.clone(),
            _ => self.slow_product(other),
        }
    }

    #[inline]
    fn negated(&self) -> Self {
        match &self.0 {
            Small(numerator, denominator) => Rational(Small(-numerator, *denominator)),
            Big(big) => Self::big_negation(big),
        }
    }

    fn power(&self, exponent: u64) -> Self {
        match (exponent, &self.0) {
            (0, _) => return Self::ONE,
            (1, _) | (_, Small(0 | 1, UNIT)) => return self.clone(),
            (_, Small(-1, UNIT)) => return if exponent % 2 == 1 { self.clone() } else { Self::ONE },
            (_, Small(base, UNIT)) => {
                if let Some(power) =
                    u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent))
                {
                    return power.into();
                }
            }
            _ => {}
        }
        budget::require(Limit::Bits, (self.bits() - 1).saturating_mul(exponent));
        Self::from_big(self.big().pow(exponent as _))
    }
}

impl Scalar for Rational {
    fn inverse(&self) -> Option<Self> {
        Some(match &self.0 {
            Small(numerator, denominator) => Rational(Small(
                numerator.signum() * denominator.get() as i64,
                NonZeroU64::new(numerator.unsigned_abs())?,
            )),
            Big(big) => Self::from_big(dashu_base::Inverse::inv(&**big)),
        })
    }
}

ring_operators!([] Rational);

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    #[inline]
    fn from(value: i64) -> Self {
        Self::from_coprime(value.into(), 1)
    }
}

impl From<i32> for Rational {
    #[inline]
    fn from(value: i32) -> Self {
        Rational(Small(value.into(), UNIT))
    }
}

impl From<usize> for Rational {
    fn from(value: usize) -> Self {
        Self::from_coprime(value as i128, 1)
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) => {
                (i128::from(*a) * i128::from(d.get())).cmp(&(i128::from(*c) * i128::from(b.get())))
            }
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(numerator, UNIT) => write!(out, "{numerator}"),
            Small(numerator, denominator) => write!(out, "{numerator}/{denominator}"),
            Big(big) => write!(out, "{big}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
