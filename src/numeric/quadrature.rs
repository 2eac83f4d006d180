//! Integrals along the real line: by Arb with a proved error, and by a rule that only estimates.

use std::any::Any;
use std::f64::consts::FRAC_PI_2;
use std::ffi::{c_int, c_long, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use num_complex::Complex64 as Complex;

use super::ball::Ball;
use super::enclosure::{Enclosure, Precision};
use super::evaluate::Evaluator;
use super::{Meaning, value_at};
use crate::budget;
use crate::notation::Formula;

type Callback = extern "C" fn(&mut Ball, &Ball, *mut c_void, c_long, Precision) -> c_int;

unsafe extern "C" {
    fn rns_ball_integral(
        result: &mut Ball,
        integrand: Callback,
        data: *mut c_void,
        lower: &Ball,
        upper: &Ball,
        goal: c_long,
        tolerance: &Ball,
        evaluations: c_long,
        precision: Precision,
    );
}

pub struct Integrand<'a> {
    pub formula: &'a Formula,
    pub variable: &'a str,
    /// The formula is analytic wherever it is finite and none of these is real and at most 0.
    pub rays: &'a [Formula],
    pub meaning: &'a dyn Meaning,
}

struct Run<'a> {
    integrand: &'a Integrand<'a>,
    /// A stop cannot unwind through Arb, so it waits here until Arb has returned.
    unwinding: Option<Box<dyn Any + Send>>,
}

extern "C" fn evaluate(
    result: &mut Ball,
    x: &Ball,
    data: *mut c_void,
    order: c_long,
    precision: Precision,
) -> c_int {
    // SAFETY: Arb hands back the pointer that it was given, which is to a run that outlives the call.
    let run = unsafe { &mut *data.cast::<Run<'_>>() };
    *result = Ball::zero();
    if run.unwinding.is_none() {
        match catch_unwind(AssertUnwindSafe(|| run.integrand.at(x, order > 0, precision))) {
            Ok(value) => *result = value,
            Err(payload) => run.unwinding = Some(payload),
        }
    }
    0
}

impl Integrand<'_> {
    /// With `if_analytic`, it is finite only if the formula is analytic on all of the ball.
    pub fn at(&self, x: &Ball, if_analytic: bool, precision: Precision) -> Ball {
        budget::poll();
        let mut evaluator = Evaluator::new(self.meaning, precision).at(self.variable, [x.clone()]);
        let is_fit = !if_analytic
            || self.rays.iter().all(|ray| evaluator.value(ray).is_some_and(|it| it.misses_ray()));
        is_fit
            .then(|| evaluator.value(self.formula))
            .flatten()
            .unwrap_or_else(|| Ball::zero().power(-1, precision))
    }

    /// A ball that holds the integral. It has `goal` bits or is within the tolerance, if the evaluations last.
    pub fn integral(
        &self,
        [lower, upper]: [&Ball; 2],
        (goal, tolerance): (Precision, &Ball),
        evaluations: i64,
        precision: Precision,
    ) -> Ball {
        let (mut result, mut run) = (Ball::zero(), Run { integrand: self, unwinding: None });
        let data = (&raw mut run).cast();
        // SAFETY: the callback takes the data for just what it is.
        unsafe {
            rns_ball_integral(
                &mut result,
                evaluate,
                data,
                lower,
                upper,
                goal,
                tolerance,
                evaluations,
                precision,
            );
        }
        run.unwinding.map_or(result, |payload| resume_unwind(payload))
    }
}

/// The double exponential rule, which needs no knowledge of the ends. Each round halves its step.
pub struct Sampling<'a> {
    formula: &'a Formula,
    variable: &'a str,
    /// `None` is the infinity on that side.
    ends: [Option<Ball>; 2],
    meaning: &'a dyn Meaning,
    rounds: u32,
    sum: Complex,
    /// The same for the absolute values.
    size: f64,
    /// The size of the outermost term on each side that has a value.
    edges: [(f64, f64); 2],
}

impl<'a> Sampling<'a> {
    pub const PRECISION: Precision = 192;
    /// That is within 10⁻²² of a finite end.
    const REACH: f64 = 3.5;
    const FIRST_STEP: f64 = 0.25;

    pub fn new(
        formula: &'a Formula,
        variable: &'a str,
        ends: [Option<Ball>; 2],
        meaning: &'a dyn Meaning,
    ) -> Self {
        Sampling {
            formula,
            variable,
            ends,
            meaning,
            rounds: 0,
            sum: Complex::ZERO,
            size: 0.0,
            edges: [(0.0, 0.0); 2],
        }
    }

    /// The estimate, that of the absolute value, and how much may lie beyond the outermost points.
    pub fn refine(&mut self) -> (Complex, f64, f64) {
        let step = Self::FIRST_STEP / f64::from(1 << self.rounds);
        let count = (Self::REACH / step) as i32;
        let is_new = |k: &i32| self.rounds == 0 || k % 2 != 0;
        for s in Vec::from_iter((-count..=count).filter(is_new).map(|k| f64::from(k) * step)) {
            if let Some(term) = self.term(s) {
                (self.sum, self.size) = (self.sum + term, self.size + term.norm());
                let edge = &mut self.edges[usize::from(s > 0.0)];
                *edge = if s.abs() >= edge.0 { (s.abs(), term.norm()) } else { *edge };
            }
        }
        self.rounds += 1;
        (self.sum * step, self.size * step, self.edges[0].1 + self.edges[1].1)
    }

    fn term(&self, s: f64) -> Option<Complex> {
        let (u, slope, precision) = (FRAC_PI_2 * s.sinh(), FRAC_PI_2 * s.cosh(), Self::PRECISION);
        let ball = |value: f64| {
            let exponent = if value == 0.0 { 0 } else { value.abs().log2() as i64 - 52 };
            Ball::dyadic((value * 2_f64.powi(-exponent as i32)) as i64, exponent)
        };
        let (x, weight) = match &self.ends {
            [Some(lower), Some(upper)] => {
                let length = upper.minus(lower, precision);
                let gap = length.times(&ball(1.0 / (1.0 + (2.0 * u.abs()).exp())), precision);
                let x = if s < 0.0 { lower.plus(&gap, precision) } else { upper.minus(&gap, precision) };
                (x, length.estimate() / (2.0 * u.cosh().powi(2)))
            }
            [Some(lower), None] => (lower.plus(&ball(u.exp()), precision), u.exp()),
            [None, Some(upper)] => (upper.minus(&ball(u.exp()), precision), u.exp()),
            [None, None] => (ball(u.sinh()), u.cosh()),
        };
        let value = value_at(self.formula, (self.variable, &x), precision, self.meaning);
        let is_sharp = value.width().is_within(&value.bound().plus(&Ball::dyadic(1, -200), 64), -24);
        let term = Complex::new(value.estimate(), value.imaginary_part().estimate()) * weight * slope;
        (is_sharp && term.is_finite()).then_some(term)
    }
}
