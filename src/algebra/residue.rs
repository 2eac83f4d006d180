//! Arithmetic modulo one large prime, for cheap guesses that exact arithmetic then confirms.

use super::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;

const PRIME: u64 = (1 << 61) - 1;
/// The degrees of a dividend and a divisor up to which a division with every coefficient in place is quick.
const HIGHEST_DENSE: (usize, usize) = (1 << 10, 16);
const TABULATED: i32 = 16;

/// For the first variables, the powers of their values from −`TABULATED` to `TABULATED`.
static POWERS: [[Residue; 2 * TABULATED as usize + 1]; 32] = {
    const fn times(a: u64, b: u64) -> u64 {
        (a as u128 * b as u128 % PRIME as u128) as u64
    }
    const fn power(base: u64, exponent: u64) -> u64 {
        match exponent {
            0 => 1,
            _ => times(power(times(base, base), exponent / 2), if exponent % 2 == 1 { base } else { 1 }),
        }
    }
    let (mut table, mut var) = ([[Residue(0); 2 * TABULATED as usize + 1]; 32], 0);
    while var < table.len() {
        let (value, mut at) = (Residue::of_variable(var).0, 0);
        let mut next = power(value, PRIME - 1 - TABULATED as u64);
        while at < table[var].len() {
            table[var][at] = Residue(next);
            (next, at) = (times(next, value), at + 1);
        }
        var += 1;
    }
    table
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Residue(u64);

impl Residue {
    /// A fixed value for each variable that behaves like a random one (the SplitMix64 finaliser).
    pub const fn of_variable(var: Var) -> Self {
        let mut state = (var as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Residue((state ^ (state >> 31)) % PRIME)
    }

    /// The value at the point of [`Residue::of_variable`]; `None` at a pole.
    pub fn of(fraction: &Fraction) -> Option<Self> {
        if let Some(number) = fraction.as_number() {
            return Self::of_number(number);
        }
        let of_poly = |poly: &Poly| {
            let term = |(monomial, number): &(Monomial, Rational)| Self::of_term(number, monomial.powers());
            poly.terms().iter().try_fold(Self::zero(), |sum, it| Some(sum + term(it)?))
        };
        let mut poles = fraction.poles();
        let below = poles
            .try_fold(Self::one(), |all, (factor, order)| Some(all * of_poly(factor)?.power(order.into())))?;
        of_poly(&fraction.top())?.over(&below)
    }

    /// `None` if the prime divides the denominator.
    fn of_number(number: &Rational) -> Option<Self> {
        match number.residues(PRIME) {
            (numerator, 1) => Some(Residue(numerator)),
            (numerator, denominator) => Residue(numerator).over(&Residue(denominator)),
        }
    }

    fn of_term(number: &Rational, mut powers: impl Iterator<Item = (Var, i32)>) -> Option<Self> {
        powers.try_fold(Self::of_number(number)?, |product, (var, exponent)| {
            let known = POWERS.get(var).and_then(|row| row.get(usize::try_from(exponent + TABULATED).ok()?));
            Some(product * known.copied().or_else(|| Self::of_variable(var).signed_power(exponent.into()))?)
        })
    }

    /// Whether `poly` is certainly not a multiple of `divisor`, judged with values for all variables but one.
    pub(super) fn rules_out_division(poly: &Poly, divisor: &Poly) -> bool {
        let witness = || {
            let spans = divisor.highest_powers().over(&divisor.lowest_powers());
            let (var, _) = spans.powers().min_by_key(|&(_, span)| span)?;
            let modulus = dense(Self::in_one_variable(divisor, var)?, HIGHEST_DENSE.1)?;
            let (lead, lower) = modulus.split_last()?;
            // Only with a constant term is the variable a unit, as it is among Laurent polynomials.
            let scale = -lead.inverse().filter(|_| !modulus[0].is_zero())?;
            let terms = Self::in_one_variable(poly, var)?;
            if let [constant] = lower {
                let at_zero =
                    terms.into_iter().map(|(power, it)| it * (constant * scale).power(power as u64));
                return Some(!at_zero.fold(Self::zero(), |sum, it| sum + it).is_zero());
            }
            let mut rest = dense(terms, HIGHEST_DENSE.0)?;
            budget::spend(rest.len());
            while rest.len() > lower.len() {
                let factor = rest.pop()? * scale;
                rest.iter_mut().rev().zip(lower.iter().rev()).for_each(|(sum, it)| sum.absorb(factor * it));
            }
            Some(rest.iter().any(|it| !it.is_zero()))
        };
        witness() == Some(true)
    }

    /// Each term as its power of the variable above the lowest, and the value of the rest.
    fn in_one_variable(poly: &Poly, var: Var) -> Option<Vec<(usize, Self)>> {
        let lowest = poly.monomials().map(|monomial| monomial.exponent(var)).min()?;
        let mut terms = Vec::with_capacity(poly.len());
        for (monomial, number) in poly.terms() {
            let value = Self::of_term(number, monomial.powers().filter(|&(other, _)| other != var))?;
            terms.push(((monomial.exponent(var) - lowest) as usize, value));
        }
        Some(terms)
    }
}

/// The coefficients in ascending order. `None` if the degree is above the highest.
fn dense(terms: Vec<(usize, Residue)>, highest: usize) -> Option<Vec<Residue>> {
    let degree = terms.iter().map(|(power, _)| *power).max().filter(|&degree| degree <= highest)?;
    let mut coefficients = vec![Residue::zero(); degree + 1];
    terms.into_iter().for_each(|(power, value)| coefficients[power].absorb(value));
    Some(coefficients)
}

impl Ring for Residue {
    /// A denominator that the prime divides gives zero, which can only spoil a guess.
    fn from_rational(number: &Rational) -> Self {
        Self::of_number(number).unwrap_or(Residue(0))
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
