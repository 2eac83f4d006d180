//! What formulas are evaluated in.

use crate::algebra::Rational;
use crate::notation::Constant;

/// In bits.
pub type Precision = std::ffi::c_long;

/// A set of complex numbers. Each operation gives one that holds the true result, on principal branches.
pub trait Enclosure: Clone + 'static {
    type Function: Copy;

    fn function(name: &str, arity: usize) -> Option<Self::Function>;
    /// With as many arguments as the function was found for.
    fn call(function: Self::Function, arguments: &[&Self], precision: Precision) -> Self;

    /// mantissa·2^exponent.
    fn dyadic(mantissa: i64, exponent: i64) -> Self;
    fn rational(number: &Rational, precision: Precision) -> Self;
    fn pi(precision: Precision) -> Self;
    fn imaginary_unit() -> Self;
    /// Any other constant, if it is known here.
    fn rare(_constant: Constant, _precision: Precision) -> Option<Self> {
        None
    }

    fn plus(&self, other: &Self, precision: Precision) -> Self;
    fn minus(&self, other: &Self, precision: Precision) -> Self;
    fn times(&self, other: &Self, precision: Precision) -> Self;
    fn power(&self, exponent: i64, precision: Precision) -> Self;
    fn raised(&self, exponent: &Self, precision: Precision) -> Self;

    fn is_finite(&self) -> bool;
    fn is_nonzero(&self) -> bool;
    /// Whether |self| ≤ 2^bits·|other| is certain.
    fn is_within(&self, other: &Self, bits: i64) -> bool;

    /// Those of the polynomial with these ascending coefficients. `None` unless all are told apart.
    fn roots(coefficients: &[Self], precision: Precision) -> Option<Vec<Self>>;

    fn may_be_zero(&self) -> bool {
        self.is_finite() && !self.is_nonzero()
    }
}
