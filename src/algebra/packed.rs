//! A few small exponents in four words, so that one operation on a word serves four of them.

use std::num::NonZeroU64;

use super::Var;

const WORDS: usize = 4;
const PER_WORD: usize = 4;
const LANE_BITS: usize = 16;
/// The variables below this one have a lane.
pub const LANES: usize = WORDS * PER_WORD;

/// What a lane holds for the exponent 0. So exponents lie in −2¹⁴..2¹⁴, and compare as their lanes do.
const ZERO: i32 = 1 << (LANE_BITS - 2);
const ZEROS: u64 = 0x4000_4000_4000_4000;
/// The top bit of each lane, which changes when an exponent leaves the range.
const GUARDS: NonZeroU64 = NonZeroU64::new(ZEROS << 1).unwrap();

/// Variable 0 has the most significant lane of the first word, so the derived order is lexicographic.
/// The guards are stored set, which leaves zero free for the tag of an enclosing type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Packed([NonZeroU64; WORDS]);

fn shift(var: Var) -> usize {
    (PER_WORD - 1 - var % PER_WORD) * LANE_BITS
}

/// All bits but the guard of the lanes in which `a` is at least `b`.
#[inline]
fn at_least(a: u64, b: u64) -> u64 {
    let guards = ((a | GUARDS.get()) - b) & GUARDS.get();
    guards - (guards >> (LANE_BITS - 1))
}

impl Packed {
    pub const ZEROS: Packed = Packed([NonZeroU64::new(GUARDS.get() | ZEROS).unwrap(); WORDS]);

    /// With its guards clear.
    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.0[index].get() ^ GUARDS.get()
    }

    #[inline]
    pub fn words(&self) -> [u64; WORDS] {
        [self.word(0), self.word(1), self.word(2), self.word(3)]
    }

    pub fn unpacked(&self) -> [i32; LANES] {
        std::array::from_fn(|var| self.get(var))
    }

    /// For an operation that leaves the guards clear.
    #[inline]
    fn zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let at = |index: usize| GUARDS | combine(self.word(index), other.word(index));
        Packed([at(0), at(1), at(2), at(3)])
    }

    /// `None` if a lane overflows.
    #[inline]
    fn checked_zip(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Option<Self> {
        let at = |index: usize| combine(self.word(index), other.word(index));
        ((at(0) | at(1) | at(2) | at(3)) & GUARDS.get() == 0).then(|| self.zip(other, &combine))
    }

    #[inline]
    pub fn get(&self, var: Var) -> i32 {
        if var < LANES { i32::from((self.word(var / PER_WORD) >> shift(var)) as u16) - ZERO } else { 0 }
    }

    /// False, and no change, if that does not fit.
    #[inline]
    pub fn set(&mut self, var: Var, exponent: i32) -> bool {
        if var >= LANES || !(-ZERO..ZERO).contains(&exponent) {
            return var >= LANES && exponent == 0;
        }
        let others = self.word(var / PER_WORD) & !(u64::from(u16::MAX) << shift(var));
        self.0[var / PER_WORD] = GUARDS | others | ((exponent + ZERO) as u64) << shift(var);
        true
    }

    /// The first variable from this one on whose exponent is not 0.
    #[inline]
    pub fn next_variable(&self, mut var: Var) -> Option<Var> {
        while var < LANES {
            match (self.word(var / PER_WORD) ^ ZEROS) << (var % PER_WORD * LANE_BITS) {
                0 => var += PER_WORD - var % PER_WORD,
                rest => return Some(var + rest.leading_zeros() as usize / LANE_BITS),
            }
        }
        None
    }

    #[inline]
    pub fn has_no_negative(&self) -> bool {
        self.word(0) & self.word(1) & self.word(2) & self.word(3) & ZEROS == ZEROS
    }

    #[inline]
    pub fn sums(&self, other: &Self) -> Option<Self> {
        self.checked_zip(other, |a, b| (a + b).wrapping_sub(ZEROS))
    }

    #[inline]
    pub fn differences(&self, other: &Self) -> Option<Self> {
        self.checked_zip(other, |a, b| (a + ZEROS).wrapping_sub(b))
    }

    #[inline]
    pub fn minima(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a ^ ((a ^ b) & at_least(a, b)))
    }

    #[inline]
    pub fn maxima(&self, other: &Self) -> Self {
        self.zip(other, |a, b| b ^ ((a ^ b) & at_least(a, b)))
    }

    /// A lane is 0 only if it is in both.
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        self.zip(other, |a, b| ((a ^ ZEROS) | (b ^ ZEROS)) ^ ZEROS)
    }
}
