//! Multivariate gcd, factoring and proofs of primality by FLINT. `flint_shim.c` describes the format of the arrays.

use std::ffi::{c_int, c_void};

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::{Monomial, Poly, Rational, Var};
use crate::budget::{self, Limit, Stop};

/// Inputs within both sizes take FLINT a few milliseconds at most, and need no thread to wait on.
const QUICK_WORDS: usize = 1500;
const QUICK_DEGREE: i64 = 40;

type Reserve = extern "C" fn(*mut c_void, usize) -> *mut u64;
type Routine = unsafe extern "C" fn(usize, *const u64, *mut c_void, Reserve) -> c_int;

unsafe extern "C" {
    fn rns_gcd(variables: usize, input: *const u64, output: *mut c_void, reserve: Reserve) -> c_int;
    fn rns_factor(variables: usize, input: *const u64, output: *mut c_void, reserve: Reserve) -> c_int;
    fn rns_is_prime(words: *const u64, count: usize) -> c_int;
    safe fn rns_release_thread();
}

extern "C" fn reserve(output: *mut c_void, count: usize) -> *mut u64 {
    // SAFETY: the shim hands back the pointer to the vector in `call`, which nothing else uses meanwhile.
    let output = unsafe { &mut *output.cast::<Vec<u64>>() };
    let start = output.len();
    output.resize(start + count, 0);
    output[start..].as_mut_ptr()
}

/// The gcd of two primitive polynomials.
pub fn gcd(left: &Poly, right: &Poly) -> Poly {
    let (vars, output) = call(rns_gcd, &[left, right]);
    decode(&mut output.into_iter(), &vars)
}

/// The irreducible factors of a primitive polynomial, each with a positive leading coefficient.
pub fn factor(poly: &Poly) -> Vec<(Poly, u32)> {
    let (vars, output) = call(rns_factor, &[poly]);
    let mut words = output.into_iter();
    std::iter::from_fn(|| words.next().map(|multiplicity| (decode(&mut words, &vars), multiplicity as u32)))
        .collect()
}

/// True only with a proof.
pub fn is_prime(number: &UBig) -> bool {
    let words = number.as_words().to_vec();
    let is_quick = words.len() == 1;
    // SAFETY: the shim reads as many words as there are, and there is at least one.
    let run = move || !words.is_empty() && unsafe { rns_is_prime(words.as_ptr(), words.len()) } == 1;
    if is_quick { run() } else { on_another_thread(run) }
}

fn on_another_thread<T: Send + 'static>(run: impl FnOnce() -> T + Send + 'static) -> T {
    budget::detached(move || {
        let output = run();
        rns_release_thread();
        output
    })
}

fn call(routine: Routine, polys: &[&Poly]) -> (Vec<Var>, Vec<u64>) {
    let highest = polys.iter().fold(Monomial::ONE, |highest, poly| highest.lcm(&poly.highest_powers()));
    let vars: Vec<Var> = highest.powers().map(|(var, _)| var).collect();
    // FLINT goes dense in one variable, and aborts the process when that does not fit.
    let degree = polys.iter().map(|poly| poly.total_degree()).max().unwrap_or(0);
    budget::require(Limit::Degree, degree);

    let mut input = Vec::new();
    polys.iter().for_each(|poly| encode(&mut input, poly, &vars));
    let quick = input.len() <= QUICK_WORDS && degree <= QUICK_DEGREE;
    let count = vars.len();
    let run = move || {
        let mut output = Vec::new();
        // SAFETY: `input` holds as many polynomials as the routine reads, in `count` variables.
        let done = unsafe { routine(count, input.as_ptr(), (&raw mut output).cast(), reserve) };
        (done != 0).then_some(output)
    };
    let output = if quick { run() } else { on_another_thread(run) };
    (vars, output.unwrap_or_else(|| budget::stop(Stop::Flint)))
}

fn encode(words: &mut Vec<u64>, poly: &Poly, vars: &[Var]) {
    words.push(poly.len() as u64);
    for (monomial, coefficient) in poly.terms() {
        words.extend(vars.iter().map(|&var| monomial.exponent(var) as u64));
        let integer = coefficient.big_numerator();
        let (sign, magnitude) = integer.as_sign_words();
        words.extend([u64::from(sign == Sign::Negative), magnitude.len() as u64]);
        words.extend(magnitude);
    }
}

/// FLINT's lexicographic order is ours, so the terms arrive sorted.
fn decode(words: &mut impl Iterator<Item = u64>, vars: &[Var]) -> Poly {
    let mut next = || words.next().unwrap_or(0);
    let terms = (0..next()).map(|_| {
        let monomial = vars.iter().fold(Monomial::ONE, |monomial, &var| monomial.with(var, next() as i64));
        let sign = if next() == 1 { Sign::Negative } else { Sign::Positive };
        let magnitude: Vec<u64> = (0..next()).map(|_| next()).collect();
        (monomial, Rational::from_integer(IBig::from_parts(sign, UBig::from_words(&magnitude))))
    });
    Poly::from_sorted(terms.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    extern "C" fn failing(_: usize, _: *const u64, _: *mut c_void, _: Reserve) -> c_int {
        0
    }

    #[test]
    fn a_failure_is_reported_as_that_of_flint() {
        assert_eq!(budget::catch(|| call(failing, &[&Poly::variable(0)])), Err(Stop::Flint));
    }
}
