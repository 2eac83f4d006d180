//! The prime factors of a rational. A factor is called prime only with a proof.

use std::collections::BTreeMap;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::UBig;

use super::{Rational, flint};
use crate::budget;

/// Trial division goes this far, and on to twice the last prime that it found, which takes factorials apart.
const TRIAL_DIVISORS: u64 = 1 << 14;
/// A proof for a prime of this size takes about a second, and cannot be interrupted.
const LARGEST_PROVED_BITS: usize = 1024;
/// Steps of Pollard's method for a small number. They find factors of about thirteen digits.
const RHO_STEPS: usize = 1 << 23;
const STEPS_PER_GCD: usize = 128;

/// The size of a number that is not zero. Each list ascends, and has negative exponents for the denominator.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PrimeFactors {
    pub primes: Vec<(Rational, i64)>,
    /// Factors that were neither split nor proved prime.
    pub unsplit: Vec<(Rational, i64)>,
}

impl PrimeFactors {
    pub fn of(number: &Rational) -> Self {
        let (mut primes, mut unsplit) = (BTreeMap::new(), BTreeMap::new());
        for (part, sign) in [(number.numerator(), 1), (number.denominator(), -1)] {
            let mut rest = part.big_numerator().into_owned().unsigned_abs();
            primes.extend(remove_small_primes(&mut rest).map(|(prime, count)| (prime, sign * count)));
            let mut pending = Vec::from_iter((rest > UBig::ONE).then_some((rest, sign)));
            while let Some((factor, count)) = pending.pop() {
                if factor.bit_len() <= LARGEST_PROVED_BITS && flint::is_prime(&factor) {
                    *primes.entry(factor).or_default() += count;
                } else if let Some((root, index)) = as_power(&factor) {
                    pending.push((root, count * index));
                } else if let Some(divisor) = proper_divisor(&factor) {
                    let mut rest = factor;
                    let times = rest.remove(&divisor).unwrap_or(0) as i64;
                    pending.extend((rest > UBig::ONE).then_some((rest, count)));
                    pending.push((divisor, count * times));
                } else {
                    *unsplit.entry(factor).or_default() += count;
                }
            }
        }
        let listed = |powers: BTreeMap<UBig, i64>| {
            powers.into_iter().map(|(base, count)| (Rational::from_integer(base.into()), count)).collect()
        };
        PrimeFactors { primes: listed(primes), unsplit: listed(unsplit) }
    }
}

fn is_small_prime(number: u64) -> bool {
    (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor))
}

fn remove_small_primes(rest: &mut UBig) -> impl Iterator<Item = (UBig, i64)> + use<> {
    let (mut found, mut last) = (Vec::new(), TRIAL_DIVISORS);
    for prime in (2..).filter(|&candidate| is_small_prime(candidate)) {
        if prime > last || *rest < UBig::from(prime * prime) {
            break;
        }
        budget::spend(1 + rest.as_words().len() / 4);
        if &*rest % prime == 0 {
            let count = rest.remove(&prime.into()).unwrap_or(0);
            found.push((prime.into(), count as i64));
            last = last.max(2 * prime);
        }
    }
    found.into_iter()
}

/// A root and its index, for a number without small factors. Pollard's method is no faster on p² than on p·q.
fn as_power(number: &UBig) -> Option<(UBig, i64)> {
    const LARGEST_BITS: usize = 1 << 14;
    let bits = Some(number.bit_len()).filter(|&bits| bits <= LARGEST_BITS)?;
    let mut indices =
        (2..=bits / TRIAL_DIVISORS.ilog2() as usize).filter(|&index| is_small_prime(index as u64));
    indices.find_map(|index| {
        budget::spend(bits);
        let root = number.nth_root(index);
        (root.pow(index) == *number).then_some((root, index as i64))
    })
}

/// Pollard's rho method with Brent's search for the cycle. Longer numbers get fewer steps, for the same work.
fn proper_divisor(number: &UBig) -> Option<UBig> {
    let cost = number.as_words().len().div_ceil(3).pow(2);
    let mut steps = RHO_STEPS / cost;
    // An increment fails if it closes the cycles of all factors in one step.
    for increment in (1_u32..).map(UBig::from) {
        let (mut walker, mut anchor, mut product) = (UBig::from(2_u8), UBig::from(2_u8), UBig::ONE);
        let mut distances = Vec::new();
        for step in 1_usize.. {
            steps = steps.checked_sub(1)?;
            budget::spend(4 * cost);
            walker = (walker.sqr() + &increment) % number;
            let distance = if walker > anchor { &walker - &anchor } else { &anchor - &walker };
            product = product * &distance % number;
            distances.push(distance);
            if step.is_power_of_two() {
                anchor = walker.clone();
            }
            if distances.len() == STEPS_PER_GCD {
                if !(&product).gcd(number).is_one() {
                    break;
                }
                distances.clear();
            }
        }
        let mut divisors = distances.iter().map(|distance| distance.gcd(number));
        if let Some(divisor) = divisors.find(|divisor| !divisor.is_one() && divisor != number) {
            return Some(divisor);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::tests::for_seeds;
    use crate::algebra::{Ring, Scalar};

    fn number(digits: &str) -> Rational {
        Rational::parse_integer(digits).unwrap()
    }

    fn mersenne(bits: u64) -> Rational {
        Rational::from(2).power(bits) - Rational::ONE
    }

    #[test]
    fn the_factors_of_a_product_of_primes_are_those_primes() {
        for_seeds(200, |rng| {
            let mut chosen = BTreeMap::new();
            for _ in 0..rng.usize(0..6) {
                let bits = rng.u32(2..26);
                let prime = (rng.u64(2..1 << bits)..).find(|&candidate| is_small_prime(candidate)).unwrap();
                chosen.insert(Rational::from(prime as i64), rng.choice([-2, -1, 1, 1, 2, 5]).unwrap());
            }
            let powers = chosen.iter().map(|(prime, count)| prime.signed_power(*count).unwrap());
            let product = powers.fold(-Rational::ONE, |product, power| product * power);
            let expected = PrimeFactors { primes: chosen.into_iter().collect(), unsplit: Vec::new() };
            assert_eq!(PrimeFactors::of(&product), expected);
        });
    }

    #[test]
    fn a_strong_pseudoprime_to_the_first_twelve_primes_is_split() {
        let factors = PrimeFactors::of(&number("318665857834031151167461"));
        assert_eq!(factors.primes, [(number("399165290221"), 1), (number("798330580441"), 1)]);
    }

    #[test]
    fn a_power_of_a_large_prime_is_seen() {
        assert_eq!(PrimeFactors::of(&mersenne(127).power(6)).primes, [(mersenne(127), 6)]);
    }

    #[test]
    fn what_is_neither_split_nor_proved_is_not_called_prime() {
        let hard = mersenne(521) * mersenne(127);
        let factors = PrimeFactors::of(&(&hard * Rational::ratio(1, 9)));
        assert_eq!(factors, PrimeFactors { primes: vec![(3.into(), -2)], unsplit: vec![(hard, 1)] });
    }
}
