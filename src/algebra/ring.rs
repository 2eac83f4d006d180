//! What polynomials and elimination ask of their coefficients.

use super::Rational;

/// A commutative ring without zero divisors, into which the rationals map.
pub trait Ring: Clone + PartialEq {
    fn from_rational(number: &Rational) -> Self;
    fn is_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;

    fn zero() -> Self {
        Self::from_rational(&Rational::ZERO)
    }

    fn one() -> Self {
        Self::from_rational(&Rational::ONE)
    }

    fn integer(value: i64) -> Self {
        Self::from_rational(&value.into())
    }

    fn is_one(&self) -> bool {
        *self == Self::one()
    }

    /// `self += other`, which may reuse the storage of both.
    fn absorb(&mut self, other: Self) {
        *self = self.plus(&other);
    }

    /// The product, which may reuse the storage of `self`.
    #[must_use]
    fn into_product(self, other: &Self) -> Self {
        self.times(other)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn power(&self, exponent: u64) -> Self {
        match exponent {
            0 => Self::one(),
            1 => self.clone(),
            _ => {
                let half = self.power(exponent / 2);
                let square = half.times(&half);
                if exponent % 2 == 1 { square.times(self) } else { square }
            }
        }
    }
}

/// Adds in a balanced tree, so that a long sum of growing values takes n log n steps.
pub(super) fn balanced_sum<R: Ring>(terms: impl Iterator<Item = R>) -> R {
    let add = |later: R, mut earlier: R| {
        earlier.absorb(later);
        earlier
    };
    let mut partial_sums: Vec<R> = Vec::new();
    for (index, mut sum) in terms.enumerate() {
        for _ in 0..index.trailing_ones() {
            sum = partial_sums.pop().into_iter().fold(sum, add);
        }
        partial_sums.push(sum);
    }
    partial_sums.into_iter().rev().reduce(add).unwrap_or_else(R::zero)
}

/// A field.
pub trait Scalar: Ring {
    /// `None` for zero.
    fn inverse(&self) -> Option<Self>;

    fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self.times(&divisor.inverse()?))
    }

    /// `None` for a negative power of zero.
    fn signed_power(&self, exponent: i64) -> Option<Self> {
        let power = exponent.unsigned_abs();
        Some(if exponent < 0 { self.inverse()?.power(power) } else { self.power(power) })
    }
}

/// Gives a [`Ring`] the operators `+`, `-` and `*`, on values and references alike.
macro_rules! ring_operators {
    ([$($generics:tt)*] $type:ty) => {
        ring_operators!(@borrowing [$($generics)*] $type, Add, add, plus);
        impl<$($generics)*> std::ops::Add for $type {
            type Output = $type;
            #[inline]
            fn add(mut self, other: $type) -> $type {
                <$type as $crate::algebra::Ring>::absorb(&mut self, other);
                self
            }
        }
        ring_operators!(@binary [$($generics)*] $type, Sub, sub, minus);
        ring_operators!(@one [$($generics)*] $type, &$type, $type, Mul, mul, times);
        ring_operators!(@one [$($generics)*] $type, &$type, &$type, Mul, mul, times);
        ring_operators!(@reusing [$($generics)*] $type, $type);
        ring_operators!(@reusing [$($generics)*] $type, &$type);
        ring_operators!(@negation [$($generics)*] $type, $type);
        ring_operators!(@negation [$($generics)*] $type, &$type);
    };
    (@binary $generics:tt $type:ty, $trait:ident, $method:ident, $ring:ident) => {
        ring_operators!(@one $generics $type, $type, $type, $trait, $method, $ring);
        ring_operators!(@borrowing $generics $type, $trait, $method, $ring);
    };
    (@borrowing $generics:tt $type:ty, $trait:ident, $method:ident, $ring:ident) => {
        ring_operators!(@one $generics $type, $type, &$type, $trait, $method, $ring);
        ring_operators!(@one $generics $type, &$type, $type, $trait, $method, $ring);
        ring_operators!(@one $generics $type, &$type, &$type, $trait, $method, $ring);
    };
    (@one [$($generics:tt)*] $type:ty, $left:ty, $right:ty, $trait:ident, $method:ident, $ring:ident) => {
        impl<$($generics)*> std::ops::$trait<$right> for $left {
            type Output = $type;
            #[inline]
            fn $method(self, other: $right) -> $type {
                <$type as $crate::algebra::Ring>::$ring(&self, &other)
            }
        }
    };
    (@reusing [$($generics:tt)*] $type:ty, $right:ty) => {
        impl<$($generics)*> std::ops::Mul<$right> for $type {
            type Output = $type;
            #[inline]
            fn mul(self, other: $right) -> $type {
                <$type as $crate::algebra::Ring>::into_product(self, &other)
            }
        }
    };
    (@negation [$($generics:tt)*] $type:ty, $operand:ty) => {
        impl<$($generics)*> std::ops::Neg for $operand {
            type Output = $type;
            fn neg(self) -> $type {
                <$type as $crate::algebra::Ring>::negated(&self)
            }
        }
    };
}
