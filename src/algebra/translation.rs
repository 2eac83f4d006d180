//! p(x + c), the hot loop of a long completion.
//!
//! Repeated synthetic division takes d²/2 additions of large integers. Done on one array of words, in
//! two's complement, an addition costs a few nanoseconds and no allocation.

use std::collections::BTreeMap;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::{Monomial, Poly, Rational, Ring, Var};
use crate::budget::{self, Limit};

/// Below this many coefficients, packing them costs more than it saves.
const WORTH_PACKING: usize = 6;

impl Poly {
    /// Replaces `var`, whose exponents must not be negative, by `var + by`.
    pub fn translated(self, var: Var, by: &Rational) -> Self {
        if by.is_zero() || !self.contains(var) {
            return self;
        }
        budget::require(Limit::Degree, self.degree_in(var));
        let mut runs: BTreeMap<Monomial, Vec<Rational>> = BTreeMap::new();
        for (monomial, coefficient) in self.into_terms() {
            let exponent = monomial.exponent(var) as usize;
            let run = runs.entry(monomial.with(var, 0)).or_default();
            run.resize(run.len().max(exponent + 1), Rational::ZERO);
            run[exponent] = coefficient;
        }
        let terms = runs.into_iter().flat_map(|(rest, mut run)| {
            match by.to_i64().filter(|_| run.len() >= WORTH_PACKING && run.iter().all(Rational::is_integer)) {
                Some(by) => translate_packed(&mut run, by),
                None => {
                    steps(run.len()).for_each(|index| run[index - 1] = &run[index - 1] + &run[index] * by)
                }
            }
            (0..).zip(run).map(move |(exponent, coefficient)| (rest.clone().with(var, exponent), coefficient))
        });
        terms.collect()
    }
}

/// At each step, that coefficient times c is added to the one below.
fn steps(length: usize) -> impl Iterator<Item = usize> {
    (1..length).flat_map(move |settled| {
        budget::spend((length - settled) / 4);
        (settled..length).rev()
    })
}

fn negate(words: &mut [u64]) {
    let mut carry = true;
    for word in words {
        (*word, carry) = (!*word).overflowing_add(carry.into());
    }
}

/// A negative shift is a positive one of p(−x).
fn translate_packed(run: &mut [Rational], by: i64) {
    let flips = |exponent: usize| by < 0 && exponent % 2 == 1;
    // No coefficient grows by more than the factor length·(1 + |c|)^degree.
    let growth = run.len() as u64 * u64::from(by.unsigned_abs().ilog2() + 2);
    let bits = run.iter().map(Rational::bits).max().unwrap_or(0) + growth;
    budget::require(Limit::Memory, (bits * run.len() as u64) >> 23);
    let width = bits as usize / 64 + 1;

    let mut words = vec![0_u64; width * run.len()];
    for (exponent, (slot, coefficient)) in words.chunks_exact_mut(width).zip(&*run).enumerate() {
        let integer = coefficient.big_numerator();
        let (sign, magnitude) = integer.as_sign_words();
        slot[..magnitude.len()].copy_from_slice(magnitude);
        if (sign == Sign::Negative) != flips(exponent) {
            negate(slot);
        }
    }
    for index in steps(run.len()) {
        let (lower, upper) = words[(index - 1) * width..(index + 1) * width].split_at_mut(width);
        let mut carry = 0;
        for (sum, addend) in lower.iter_mut().zip(upper) {
            (*sum, carry) = addend.carrying_mul_add(by.unsigned_abs(), *sum, carry);
        }
    }
    for (exponent, (slot, coefficient)) in words.chunks_exact_mut(width).zip(run).enumerate() {
        let is_negative = (slot[width - 1] as i64) < 0;
        if is_negative {
            negate(slot);
        }
        *coefficient = Rational::from_integer(IBig::from_parts(
            (is_negative != flips(exponent)).into(),
            UBig::from_words(slot),
        ));
    }
}
