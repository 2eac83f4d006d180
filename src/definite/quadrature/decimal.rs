//! Numbers in decimal.

use crate::definite::Context;
use crate::notation::Formula;
use crate::numeric::{self, Ball, Enclosure, Precision};

pub struct Decimal {
    /// Those that are certain, but for 1 in the last place. A ball around 0 has none.
    pub digits: Option<String>,
    /// With a radius.
    pub ball: String,
    pub is_complex: bool,
}

impl Decimal {
    pub fn bits(digits: usize) -> Precision {
        digits as Precision * 10 / 3 + 12
    }

    pub fn of(ball: &Ball, digits: usize) -> Option<Decimal> {
        let (real, imaginary) = (ball.real_part(), ball.imaginary_part());
        let written = |has_radius: bool, shows_imaginary: bool| {
            let [real, imaginary] = [&real, &imaginary].map(|part| match has_radius || part.is_nonzero() {
                true => part.decimal(digits, has_radius),
                false => "0".to_owned(),
            });
            match (shows_imaginary, imaginary.strip_prefix('-')) {
                (false, _) => real,
                (_, Some(size)) => format!("{real} - {size}*I"),
                _ => format!("{real} + {imaginary}*I"),
            }
        };
        let is_complex = imaginary.is_nonzero();
        ball.is_finite().then(|| Decimal {
            digits: (ball.is_nonzero() || ball.is_zero()).then(|| written(false, is_complex)),
            ball: written(true, !ball.is_real()),
            is_complex,
        })
    }

    /// `None` if it has parameters, or Arb gives too few digits.
    pub fn of_value(value: &Formula, is_real: bool, context: Context<'_>) -> Option<Decimal> {
        let bits = Self::bits(context.digits);
        let at = |precision| {
            let ball = numeric::value(value, precision, context.facts.functions)?;
            let ball = if is_real { ball.real_part() } else { ball };
            ball.width().is_within(&ball, 4 - bits).then_some(ball)
        };
        let ball = value
            .free_names()
            .is_empty()
            .then(|| [bits + 32, 2 * bits + 256, 4 * bits + 4096].into_iter().find_map(at))??;
        Self::of(&ball, context.digits)
    }
}
