//! Special functions on discs, by their series.

use std::f64::consts::{FRAC_2_SQRT_PI, PI, TAU};
use std::sync::LazyLock;

use super::{Axis, Complex, Disc, HALF, ONE, ROUNDING, UNKNOWN, at_most};
use crate::numeric::Enclosure;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// A series is cut where its terms are this small beside the earlier ones.
const NEGLIGIBLE: f64 = 1e-14;
const MOST_TERMS: u32 = 300;
const HIGHEST_POLYLOGARITHM: usize = 12;

pub fn of_one(name: &str) -> Option<fn(Disc) -> Disc> {
    Some(match name {
        "erf" => |z| z * error_function_by_argument(z * z),
        "erfc" => |z| ONE - z * error_function_by_argument(z * z),
        "erfi" => |z| z * error_function_by_argument(-z * z),
        "fresnelc" => |z| z * series(&[0.25], &[0.5, 1.25], -square_of_half(Disc::near(PI / 2.0) * z * z)),
        "fresnels" => |z| {
            let angle = Disc::near(PI / 2.0) * z * z;
            z * angle * Disc::near(1.0 / 3.0) * series(&[0.75], &[1.5, 1.75], -square_of_half(angle))
        },
        "Si" => |z| z * series(&[0.5], &[1.5, 1.5], -square_of_half(z)),
        "Shi" => |z| z * series(&[0.5], &[1.5, 1.5], square_of_half(z)),
        "Ci" => |z| cosine_integral(z, -square_of_half(z)),
        "Chi" => |z| cosine_integral(z, square_of_half(z)),
        "Ei" => exponential_integral,
        "li" => |z| exponential_integral(z.log()),
        _ => return None,
    })
}

pub fn of_several(name: &str, arity: usize) -> Option<fn(&[&Disc]) -> Disc> {
    Some(match (name, arity) {
        ("polylog", 2) => |it| {
            let order = it[0].as_exact().filter(|it| it.fract() == 0.0).map(|it| it as usize);
            order
                .filter(|it| (2..=HIGHEST_POLYLOGARITHM).contains(it))
                .map_or(UNKNOWN, |n| polylogarithm(n, *it[1]))
        },
        _ => return None,
    })
}

fn square_of_half(z: Disc) -> Disc {
    z * z * Disc::exactly(0.25)
}

/// erf(z)/z, for w = z². Of Kummer's two series, this takes the one that cancels less.
fn error_function_by_argument(w: Disc) -> Disc {
    let sum =
        if w.centre.re > 0.0 { (-w).exp() * series(&[1.0], &[1.5], w) } else { series(&[0.5], &[1.5], -w) };
    Disc::near(FRAC_2_SQRT_PI) * sum
}

/// For w = ±z²/4.
fn cosine_integral(z: Disc, w: Disc) -> Disc {
    Disc::near(EULER_GAMMA) + z.log() + w * series(&[1.0, 1.0], &[2.0, 2.0, 1.5], w)
}

fn exponential_integral(z: Disc) -> Disc {
    let logarithm = if z.is_real() { z.log().real_part() } else { z.log() };
    Disc::near(EULER_GAMMA) + logarithm + z * series(&[1.0, 1.0], &[2.0, 2.0], z)
}

/// The hypergeometric series. The parameters are exact and positive, and no upper one exceeds the lower one in its place.
fn series(upper: &[f64], lower: &[f64], z: Disc) -> Disc {
    // The relative error that each term adds to that of the one before.
    let drift = z.radius / z.least() + 2.0 * ROUNDING;
    let (mut term, mut sum, mut scale, mut error) = (Complex::ONE, Complex::ONE, 1.0, 0.0);
    for k in (0..MOST_TERMS).map(f64::from).filter(|_| (0.0..1e-6).contains(&drift) && z.least() > 0.0) {
        let rising = |parameters: &[f64]| parameters.iter().map(|it| it + k).product::<f64>();
        term *= z.centre * (rising(upper) / (rising(lower) * (k + 1.0)));
        (sum, scale) = (sum + term, scale + at_most(term));
        error += 1.01 * (k + 1.0) * drift * at_most(term) + f64::EPSILON * at_most(sum);
        // From here on each term is at most half the one before.
        if at_most(term) <= NEGLIGIBLE * scale && 2.0 * z.most() <= (k + 1.0) * rising(&lower[upper.len()..])
        {
            let axis = if z.is_real() { Axis::Real } else { Axis::Neither };
            return Disc::around(sum, error + 2.0 * at_most(term), axis);
        }
    }
    UNKNOWN
}

/// ζ(s) for s ≥ 2, by the formula of Euler and Maclaurin. Above the table it rounds to 1.
fn zeta(s: usize) -> Disc {
    const TERMS: f64 = 40.0;
    const BERNOULLI_BY_FACTORIAL: [f64; 4] = [1.0 / 12.0, -1.0 / 720.0, 1.0 / 30240.0, -1.0 / 1_209_600.0];
    static TABLE: LazyLock<[f64; 54]> = LazyLock::new(|| {
        std::array::from_fn(|at| {
            let (s, last) = (at as f64 + 2.0, TERMS.powi(-2 - at as i32));
            let (mut sum, mut derivative) = (last * (TERMS / (s - 1.0) + 0.5), last * s / TERMS);
            for (factor, order) in BERNOULLI_BY_FACTORIAL.into_iter().zip([1.0, 3.0, 5.0, 7.0]) {
                sum += factor * derivative;
                derivative *= (s + order) * (s + order + 1.0) / (TERMS * TERMS);
            }
            (1..TERMS as i32).rfold(sum, |sum, k| sum + f64::from(k).powi(-2 - at as i32))
        })
    });
    Disc::around(TABLE.get(s - 2).map_or(1.0, |it| *it).into(), ROUNDING, Axis::Real)
}

fn ratio(above: usize, below: usize) -> Disc {
    Disc::near(above as f64 / below as f64)
}

/// Continuous from below on its cut.
fn polylogarithm(order: usize, z: Disc) -> Disc {
    let value = match z.modulus() {
        size if size < 0.3 => polylogarithm_near_zero(order, z),
        size if size > 3.4 => {
            let (logarithm, mirrored) = ((-z).log(), polylogarithm_near_zero(order, z.inverse()));
            let divided_power = |k: usize| (1..=k).fold(ONE, |power, it| power * logarithm * ratio(1, it));
            let eta = |s: usize| zeta(s) * Disc::exactly(1.0 - 0.5_f64.powi(s as i32 - 1));
            let terms =
                (2..=order).step_by(2).map(|s| Disc::exactly(2.0) * eta(s) * divided_power(order - s));
            let first = if order % 2 == 1 { mirrored } else { -mirrored };
            terms.fold(first - divided_power(order), |sum, term| sum - term)
        }
        _ => polylogarithm_in_logarithm(order, z.log()),
    };
    if z.is_real() && z.centre.re + 2.0 * z.radius < 1.0 { value.real_part() } else { value }
}

fn polylogarithm_near_zero(order: usize, z: Disc) -> Disc {
    if z.most() > 0.5 {
        return UNKNOWN;
    }
    let (mut power, mut sum) = (z, z);
    for k in 2..MOST_TERMS {
        power = power * z;
        let term = power * Disc::near(1.0 / f64::from(k).powi(order as i32));
        sum = sum + term;
        if at_most(term.centre) <= NEGLIGIBLE * at_most(z.centre) {
            return Disc { radius: sum.radius + term.most(), ..sum };
        }
    }
    UNKNOWN
}

/// Σ ζ(order − k)·μᵏ/k! for μ = log z, with a logarithm in place of the pole of ζ.
fn polylogarithm_in_logarithm(order: usize, mu: Disc) -> Disc {
    if mu.most() > 4.0 {
        return UNKNOWN;
    }
    let harmonic = (1..order).fold(Disc::exactly(0.0), |sum, k| sum + ratio(1, k));
    let (mut power, mut sum) = (ONE, Disc::exactly(0.0));
    for k in 0..order {
        sum = sum + power * if k + 1 == order { harmonic - (-mu).log() } else { zeta(order - k) };
        power = power * mu * ratio(1, k + 1);
    }
    sum = sum - power * HALF;
    // ζ(1 − s) = 2·ζ(s)·(s − 1)!/(2πi)ˢ for even s, and ζ(−s) = 0. So each term is less than half the one before.
    let step = -(mu * Disc::near(1.0 / TAU)).power(2, 0);
    let mut factor = power * mu * ratio(1, order + 1) * -Disc::near(2.0 / (TAU * TAU));
    for s in (2..MOST_TERMS as usize).step_by(2) {
        let term = factor * zeta(s);
        sum = sum + term;
        if at_most(term.centre) <= NEGLIGIBLE {
            return Disc { radius: sum.radius + term.most(), ..sum };
        }
        factor = factor * step * ratio(s * (s + 1), (s + order) * (s + order + 1));
    }
    UNKNOWN
}
