//! Arithmetic modulo one large prime, for cheap guesses that exact arithmetic then confirms.

use super::{Fraction, Poly, Rational, Ring, Scalar, Var};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Residue(u64);

impl Residue {
    /// A fixed value for each variable that behaves like a random one (the SplitMix64 finaliser).
    pub fn of_variable(var: Var) -> Self {
        let mut state = (var as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Residue((state ^ (state >> 31)) % PRIME)
    }

    /// The value at the point of [`Residue::of_variable`]; `None` at a pole.
    pub fn of(fraction: &Fraction) -> Option<Self> {
        fraction.evaluate(&Self::of_variable)
    }

    /// Whether `poly` is certainly not a multiple of `divisor`, judged at one zero of the divisor.
    /// Finding that zero needs a variable in which the divisor is linear.
    pub(super) fn rules_out_division(poly: &Poly, divisor: &Poly) -> bool {
        let at = |poly: &Poly, var: Var, value: Residue| {
            poly.evaluate(&|other| if other == var { value } else { Self::of_variable(other) })
        };
        let witness = || {
            let var = divisor.variables().into_iter().find(|&var| divisor.degree_in(var) == 1)?;
            let constant = at(divisor, var, Residue(0))?;
            let zero = constant.over(&(constant - at(divisor, var, Residue(1))?))?;
            let maps = poly.coefficients().all(|number| number.is_integer() || number.residues(PRIME).1 != 0);
            Some(maps && !at(poly, var, zero)?.is_zero())
        };
        witness() == Some(true)
    }
}

impl Ring for Residue {
    /// A denominator that the prime divides gives zero, which can only spoil a guess.
    fn from_rational(number: &Rational) -> Self {
        match number.residues(PRIME) {
            (numerator, 1) => Residue(numerator),
            (numerator, denominator) => Residue(numerator).over(&Residue(denominator)).unwrap_or(Residue(0)),
        }
    }

    fn zero() -> Self {
        Residue(0)
    }

    fn one() -> Self {
        Residue(1)
    }

    #[inline]
    fn integer(value: i64) -> Self {
        Residue(value.rem_euclid(PRIME as i64) as u64)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let sum = self.0 + other.0;
        Residue(if sum >= PRIME { sum - PRIME } else { sum })
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Residue(product as u64 & PRIME).plus(&Residue((product >> 61) as u64))
    }

    fn negated(&self) -> Self {
        Residue(if self.0 == 0 { 0 } else { PRIME - self.0 })
    }
}

impl Scalar for Residue {
    fn inverse(&self) -> Option<Self> {
        let (mut previous, mut remainder) = (PRIME, self.0);
        let (mut previous_factor, mut factor) = (0_i64, 1_i64);
        while remainder > 1 {
            let quotient = previous / remainder;
            (previous, remainder) = (remainder, previous - quotient * remainder);
            (previous_factor, factor) = (factor, previous_factor - quotient as i64 * factor);
        }
        (remainder == 1).then(|| Residue(factor.rem_euclid(PRIME as i64) as u64))
    }
}

ring_operators!([] Residue);
