//! Arb's complex balls.

use std::ffi::{c_int, c_long};

use super::enclosure::{Enclosure, Precision};
use crate::algebra::Rational;
use crate::notation::Constant;

/// An `acb_t`. Every function of the shim is safe on balls that `zero` has made, which are the only ones.
#[repr(C)]
pub struct Ball([u64; 12]);

/// A function that Arb knows.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Function(c_int);

unsafe extern "C" {
    fn rns_function(name: *const u8, length: usize, arity: usize) -> c_int;
    safe fn rns_ball_call(
        result: &mut Ball,
        function: Function,
        arguments: &[&Ball; 4],
        precision: Precision,
    );
    safe fn rns_ball_init(result: &mut Ball);
    safe fn rns_ball_clear(ball: &mut Ball);
    safe fn rns_ball_set(result: &mut Ball, z: &Ball);
    safe fn rns_ball_neg(result: &mut Ball, z: &Ball);
    safe fn rns_ball_pi(result: &mut Ball, precision: Precision);
    safe fn rns_ball_i(result: &mut Ball);
    safe fn rns_ball_euler(result: &mut Ball, precision: Precision);
    safe fn rns_ball_catalan(result: &mut Ball, precision: Precision);
    safe fn rns_ball_part(result: &mut Ball, z: &Ball, is_imaginary: c_int);
    safe fn rns_ball_union(result: &mut Ball, a: &Ball, b: &Ball, precision: Precision);
    safe fn rns_ball_bound(result: &mut Ball, z: &Ball, precision: Precision);
    safe fn rns_ball_is_real(z: &Ball) -> c_int;
    safe fn rns_ball_misses_ray(z: &Ball) -> c_int;
    fn rns_ball_decimal(text: *mut u8, room: usize, z: &Ball, digits: c_long, has_radius: c_int) -> usize;
    safe fn rns_ball_add(result: &mut Ball, a: &Ball, b: &Ball, precision: Precision);
    safe fn rns_ball_sub(result: &mut Ball, a: &Ball, b: &Ball, precision: Precision);
    safe fn rns_ball_mul(result: &mut Ball, a: &Ball, b: &Ball, precision: Precision);
    safe fn rns_ball_div(result: &mut Ball, a: &Ball, b: &Ball, precision: Precision);
    safe fn rns_ball_pow(result: &mut Ball, a: &Ball, b: &Ball, precision: Precision);
    safe fn rns_ball_pow_integer(result: &mut Ball, a: &Ball, exponent: c_long, precision: Precision);
    safe fn rns_ball_is_finite(z: &Ball) -> c_int;
    safe fn rns_ball_is_zero(z: &Ball) -> c_int;
    safe fn rns_ball_holds_zero(z: &Ball) -> c_int;
    safe fn rns_ball_is_positive(z: &Ball) -> c_int;
    safe fn rns_ball_is_within(a: &Ball, b: &Ball, bits: c_long) -> c_int;
    safe fn rns_ball_estimate(z: &Ball) -> f64;
    safe fn rns_ball_dyadic(result: &mut Ball, mantissa: c_long, exponent: c_long);
    fn rns_ball_integer(
        result: &mut Ball,
        is_negative: c_int,
        words: *const u64,
        count: usize,
        precision: Precision,
    );
    fn rns_ball_roots(
        roots: *mut Ball,
        coefficients: *const Ball,
        degree: c_long,
        precision: Precision,
    ) -> c_int;
    fn rns_ball_relation(
        multiples: *mut c_long,
        balls: *const Ball,
        count: c_long,
        bits: c_long,
        precision: Precision,
    ) -> c_int;
}

impl Ball {
    pub fn zero() -> Self {
        let mut ball = Ball([0; 12]);
        rns_ball_init(&mut ball);
        ball
    }

    fn from(set: impl FnOnce(&mut Ball)) -> Self {
        let mut ball = Ball::zero();
        set(&mut ball);
        ball
    }

    pub fn over(&self, other: &Ball, precision: Precision) -> Self {
        Ball::from(|result| rns_ball_div(result, self, other, precision))
    }

    /// Whether it holds nothing else.
    pub fn is_zero(&self) -> bool {
        rns_ball_is_zero(self) != 0
    }

    pub fn is_positive(&self) -> bool {
        rns_ball_is_positive(self) != 0
    }

    pub fn is_negative(&self) -> bool {
        self.negated().is_positive()
    }

    /// Whether it holds no other numbers.
    pub fn is_real(&self) -> bool {
        rns_ball_is_real(self) != 0
    }

    /// Whether it holds neither 0 nor a negative number.
    pub fn misses_ray(&self) -> bool {
        rns_ball_misses_ray(self) != 0
    }

    pub fn negated(&self) -> Self {
        Ball::from(|result| rns_ball_neg(result, self))
    }

    pub fn real_part(&self) -> Self {
        Ball::from(|result| rns_ball_part(result, self, 0))
    }

    pub fn imaginary_part(&self) -> Self {
        Ball::from(|result| rns_ball_part(result, self, 1))
    }

    /// One that holds both, and all between them.
    pub fn union(&self, other: &Ball, precision: Precision) -> Self {
        Ball::from(|result| rns_ball_union(result, self, other, precision))
    }

    /// An exact number that no absolute value in it exceeds.
    pub fn bound(&self) -> Self {
        Ball::from(|result| rns_ball_bound(result, self, 64))
    }

    /// An exact number that no two of its points are further apart than.
    pub fn width(&self) -> Self {
        self.minus(self, 64).bound()
    }

    /// A square around 0 that holds every number of no larger absolute value.
    pub fn any_as_large(&self) -> Self {
        let side = self.bound().union(&self.bound().negated(), 64);
        side.plus(&side.times(&Ball::imaginary_unit(), 64), 64)
    }

    /// For a function of one argument. Not finite if Arb lacks it.
    pub fn under(&self, function: &str, precision: Precision) -> Self {
        let unknown = || Ball::zero().over(&Ball::zero(), precision);
        Ball::function(function, 1).map_or_else(unknown, |it| Ball::call(it, &[self], precision))
    }

    /// The real part. With its radius it is a ball that holds this one, and without, its last digit may be off by 1.
    pub fn decimal(&self, digits: usize, has_radius: bool) -> String {
        let mut text = vec![0; 2 * digits + 200];
        // SAFETY: the shim writes no more bytes than there is room for.
        let length = unsafe {
            rns_ball_decimal(text.as_mut_ptr(), text.len(), self, digits as c_long, has_radius.into())
        };
        String::from_utf8_lossy(&text[..length]).into_owned()
    }

    /// The real part of the midpoint.
    pub fn estimate(&self) -> f64 {
        if self.is_finite() { rns_ball_estimate(self) } else { f64::NAN }
    }

    /// A guess at integers of at most so many bits whose combination of the balls is zero.
    pub fn relation(balls: &[Ball], bits: i64, precision: Precision) -> Option<Vec<i64>> {
        let (mut multiples, count) = (vec![0; balls.len()], balls.len() as c_long);
        let is_tame = |ball: &Ball| ball.is_within(&Ball::dyadic(1, 0), precision);
        // SAFETY: there is room for as many multiples as there are balls.
        let find =
            || unsafe { rns_ball_relation(multiples.as_mut_ptr(), balls.as_ptr(), count, bits, precision) };
        ((count > 1 && balls.iter().all(is_tame)).then(find)? != 0).then_some(multiples)
    }
}

impl Enclosure for Ball {
    type Function = Function;

    fn function(name: &str, arity: usize) -> Option<Function> {
        // SAFETY: the shim reads as many bytes as the name has.
        let number = unsafe { rns_function(name.as_ptr(), name.len(), arity) };
        (number >= 0).then_some(Function(number))
    }

    fn call(function: Function, arguments: &[&Ball], precision: Precision) -> Ball {
        let padded = std::array::from_fn(|at| arguments[at.min(arguments.len() - 1)]);
        Ball::from(|result| rns_ball_call(result, function, &padded, precision))
    }

    fn dyadic(mantissa: i64, exponent: i64) -> Self {
        Ball::from(|result| rns_ball_dyadic(result, mantissa, exponent))
    }

    fn rational(number: &Rational, precision: Precision) -> Self {
        if let Some(small) = number.to_i64() {
            return Ball::dyadic(small, 0);
        }
        if !number.is_integer() {
            let [above, below] =
                [number.numerator(), number.denominator()].map(|it| Ball::rational(&it, precision));
            return above.over(&below, precision);
        }
        let (words, is_negative) = (number.numerator_words(), number.is_negative().into());
        // SAFETY: the shim reads as many words as there are, and a number beyond 64 bits has at least one.
        Ball::from(|result| unsafe {
            rns_ball_integer(result, is_negative, words.as_ptr(), words.len(), precision)
        })
    }

    fn pi(precision: Precision) -> Self {
        Ball::from(|result| rns_ball_pi(result, precision))
    }

    fn rare(constant: Constant, precision: Precision) -> Option<Self> {
        match constant {
            Constant::EulerGamma => Some(Ball::from(|result| rns_ball_euler(result, precision))),
            Constant::Catalan => Some(Ball::from(|result| rns_ball_catalan(result, precision))),
            _ => None,
        }
    }

    fn imaginary_unit() -> Self {
        Ball::from(|result| rns_ball_i(result))
    }

    fn plus(&self, other: &Ball, precision: Precision) -> Self {
        Ball::from(|result| rns_ball_add(result, self, other, precision))
    }

    fn minus(&self, other: &Ball, precision: Precision) -> Self {
        Ball::from(|result| rns_ball_sub(result, self, other, precision))
    }

    fn times(&self, other: &Ball, precision: Precision) -> Self {
        Ball::from(|result| rns_ball_mul(result, self, other, precision))
    }

    fn raised(&self, exponent: &Ball, precision: Precision) -> Self {
        Ball::from(|result| rns_ball_pow(result, self, exponent, precision))
    }

    fn power(&self, exponent: i64, precision: Precision) -> Self {
        Ball::from(|result| rns_ball_pow_integer(result, self, exponent, precision))
    }

    fn is_finite(&self) -> bool {
        rns_ball_is_finite(self) != 0
    }

    fn is_nonzero(&self) -> bool {
        self.is_finite() && rns_ball_holds_zero(self) == 0
    }

    fn is_within(&self, other: &Ball, bits: i64) -> bool {
        rns_ball_is_within(self, other, bits) != 0
    }

    fn roots(coefficients: &[Ball], precision: Precision) -> Option<Vec<Ball>> {
        let degree = coefficients.len().checked_sub(1).filter(|&degree| degree > 0)?;
        let mut roots = vec![Ball::zero(); degree];
        // SAFETY: there is room for as many roots as the degree, and there is one more coefficient.
        let find = || unsafe {
            rns_ball_roots(roots.as_mut_ptr(), coefficients.as_ptr(), degree as c_long, precision)
        };
        (coefficients.iter().all(Ball::is_finite).then(find)? != 0).then_some(roots)
    }
}

impl Clone for Ball {
    fn clone(&self) -> Self {
        Ball::from(|result| rns_ball_set(result, self))
    }
}

impl Drop for Ball {
    fn drop(&mut self) {
        rns_ball_clear(self);
    }
}
