//! Dense polynomials over ℤ in one variable, in one array of words.
//!
//! Each coefficient takes a slot of `width` words, in two's complement. So the arithmetic is modulo
//! 2^(64·width), needs no signs and no allocation, and is exact as long as the results fit.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::budget::{self, Limit};

/// Operations on words that count as one unit of work.
const WORDS_PER_UNIT: usize = 32;

#[derive(Clone, Debug)]
pub struct Run {
    /// From the constant term up.
    words: Vec<u64>,
    width: usize,
    /// No coefficient exceeds 2^bits in size. Less than 64·width − 1.
    bits: u64,
}

/// The word that extends a slot upward.
fn sign_word(slot: &[u64]) -> u64 {
    slot.last().map_or(0, |&top| ((top as i64) >> 63) as u64)
}

/// The least b with −2^b ≤ value < 2^b.
fn slot_bits(slot: &[u64]) -> u64 {
    let sign = sign_word(slot);
    let top = slot.iter().rposition(|&word| word != sign);
    top.map_or(0, |top| 64 * top as u64 + u64::from((slot[top] ^ sign).ilog2()) + 1)
}

fn width_for(bits: u64) -> usize {
    (bits + 1) as usize / 64 + 1
}

/// Adds factor·addend, or subtracts it if `flip` is all ones: s − x is the complement of ¬s + x.
#[inline(always)]
fn accumulate(sum: &mut [u64], factor: u64, flip: u64, addend: &[u64]) {
    let mut carry = 0;
    let mut step = |word: &mut u64, added: u64| {
        let low;
        (low, carry) = added.carrying_mul_add(factor, *word ^ flip, carry);
        *word = low ^ flip;
    };
    let (below, above) = sum.split_at_mut(addend.len().min(sum.len()));
    below.iter_mut().zip(addend).for_each(|(word, &added)| step(word, added));
    above.iter_mut().for_each(|word| step(word, sign_word(addend)));
}

impl Default for Run {
    fn default() -> Self {
        Run { words: Vec::new(), width: 1, bits: 0 }
    }
}

impl Run {
    pub fn one() -> Self {
        Run { words: vec![1], ..Run::default() }
    }

    /// The degree plus one, once trimmed.
    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    fn slots(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.width)
    }

    fn nonzero_slots(&self) -> impl DoubleEndedIterator<Item = (usize, &[u64])> {
        self.slots().enumerate().filter(|(_, slot)| slot.iter().any(|&word| word != 0))
    }

    pub fn term_count(&self) -> usize {
        self.nonzero_slots().count()
    }

    /// Exponents and coefficients, in descending order.
    pub fn terms(&self) -> impl Iterator<Item = (usize, IBig)> {
        let mut magnitude = Vec::new();
        self.nonzero_slots().rev().map(move |(exponent, slot)| {
            let sign = sign_word(slot);
            magnitude.clear();
            magnitude.resize(slot.len(), 0);
            accumulate(&mut magnitude, 1, sign, slot);
            (exponent, IBig::from_parts((sign != 0).into(), UBig::from_words(&magnitude)))
        })
    }

    /// Drops the zeros above the degree.
    pub fn trim(&mut self) {
        let length = self.nonzero_slots().next_back().map_or(0, |(degree, _)| degree + 1);
        self.words.truncate(length * self.width);
    }

    fn measured_bits(&self) -> u64 {
        self.slots().map(slot_bits).max().unwrap_or(0)
    }

    /// Makes room for `length` coefficients of `bits` bits. Those that are there must be no larger.
    fn reshape(&mut self, length: usize, bits: u64) {
        let width = width_for(bits);
        self.bits = bits;
        if width == self.width && length == self.len() {
            return;
        }
        budget::require(Limit::Degree, length.saturating_sub(1));
        budget::require(Limit::Bits, bits.saturating_sub(64));
        budget::require(Limit::Memory, length.saturating_mul(width) >> 17);
        if width != self.width {
            let mut words = Vec::with_capacity(length * width);
            for slot in self.slots() {
                words.extend(slot.iter().copied().chain(std::iter::repeat(sign_word(slot))).take(width));
            }
            (self.words, self.width) = (words, width);
        }
        self.words.resize(length * width, 0);
    }

    /// Adds factor·x^offset·other.
    pub fn add_multiple(&mut self, factor: &IBig, offset: usize, other: &Run) {
        let (sign, digits) = factor.as_sign_words();
        let sum_bits = |own: u64, theirs: u64| own.max(theirs + factor.unsigned_abs().bit_len() as u64) + 1;
        let mut bits = sum_bits(self.bits, other.bits);
        // The bound drifts up with every sum, so measure before paying for wider slots.
        if width_for(bits) > self.width {
            bits = sum_bits(self.measured_bits(), other.measured_bits());
        }
        self.reshape(self.len().max(offset.saturating_add(other.len())), bits);

        budget::spend(1 + other.len() * self.width * digits.len() / WORDS_PER_UNIT);
        let flip = if sign == Sign::Negative { u64::MAX } else { 0 };
        for (place, &digit) in digits.iter().enumerate() {
            let sums = self.words[offset * self.width..].chunks_exact_mut(self.width);
            for (sum, addend) in sums.zip(other.slots()) {
                accumulate(&mut sum[place..], digit, flip, addend);
            }
        }
    }

    /// From p(x) to p(x + by), by repeated synthetic division.
    pub fn translate(&mut self, by: i64) {
        // The term a·xⁿ adds at most |a|·(1 + |by|)ⁿ to any coefficient.
        let growth = u64::from(by.unsigned_abs().max(1).ilog2()) + 1;
        let shares = (0..).zip(self.slots()).map(|(exponent, slot)| slot_bits(slot) + exponent * growth);
        let length = self.len();
        self.reshape(length, shares.max().unwrap_or(0) + u64::from(length.max(1).ilog2()) + 1);

        let (width, flip) = (self.width, (by >> 63) as u64);
        for settled in 1..length {
            budget::spend((length - settled) * width / WORDS_PER_UNIT);
            for index in (settled..length).rev() {
                let (lower, upper) = self.words[(index - 1) * width..(index + 1) * width].split_at_mut(width);
                accumulate(lower, by.unsigned_abs(), flip, upper);
            }
        }
    }
}
