//! One-sided limits, from series with bounded remainders. None is guessed from values.

mod expand;
mod functions;
mod root_sums;
mod scale;
mod series;

use super::constants::Constants;
use super::domain::Domain;
use super::doubt::{Doubt, Found, unknown};
use super::interval::{End, Point};
use crate::algebra::{Fraction, Ring};
use crate::budget;
use crate::notation::Formula;
use expand::Expander;
use scale::Scale;
use series::{Parted, Series};

/// The numbers of terms that are tried in turn.
const LENGTHS: [usize; 7] = [1, 2, 3, 5, 8, 13, 21];
const EFFORT: u64 = 1_500_000;

/// `None` if it is shown that there is no finite limit.
pub fn limit(formula: &Formula, end: End<'_>, domain: &Domain<'_>) -> Found<Option<Formula>> {
    with_series(formula, end, domain, |series, constants| {
        let Parted { lasting, constant, fading } = series.parted(constants)?;
        if lasting.is_empty() {
            return fading
                .has_fading_errors(constants)
                .then(|| Some(constants.written(&constant)))
                .ok_or(Doubt::Short);
        }
        // Distinct waves of one size cannot cancel, and none is constant.
        let (top, _) = Series { terms: lasting, ..fading }.dominant(constants)?;
        let ((first, coefficient), others) = top.split_first().ok_or(Doubt::Short)?;
        constants.require_nonzero(coefficient)?;
        let constant = first.trend(constants)?.is_eq().then(Scale::default);
        for other in others.iter().map(|(scale, _)| scale).chain(&constant) {
            match first.over(other).frequencies().next() {
                Some(frequency) => constants.require_nonzero(frequency)?,
                None => return unknown("two orders of growth cannot be told apart"),
            }
        }
        Ok(None)
    })
}

/// Whether the integral converges at an end, if the size of the integrand alone shows that.
pub fn converges(integrand: &Formula, end: End<'_>, domain: &Domain<'_>) -> Found<bool> {
    let slope = Scale::power_of_t(if matches!(end.point, Point::At(_)) { -1 } else { 1 });
    // With dx/dt, these are 1/(t·L₁²), and 1/(t·L₁·L₂·L₃).
    let [converging, diverging] =
        [&[(2, -2)][..], &[(2, -1), (3, -1), (4, -1)]].map(|it| Scale::of_logarithms(it).times(&slope));
    with_series(integrand, end, domain, |series, constants| {
        if series
            .sizes()
            .all(|it| it.over(&converging).known_trend(constants).is_some_and(|trend| trend.is_le()))
        {
            return Ok(true);
        }
        match &series.dominant(constants)?.0[..] {
            [(scale, coefficient)]
                if !scale.oscillates() && scale.over(&diverging).trend(constants)?.is_ge() =>
            {
                constants.require_nonzero(coefficient).map(|()| false)
            }
            _ => unknown("the size of the integrand does not show whether the integral converges"),
        }
    })
}

/// Takes more terms for as long as `read` asks for them.
fn with_series<T>(
    formula: &Formula,
    End { point, is_lower }: End<'_>,
    domain: &Domain<'_>,
    read: impl Fn(Series, &mut Constants<'_, '_>) -> Found<T>,
) -> Found<T> {
    let inward = Fraction::integer(if is_lower { 1 } else { -1 });
    let attempt = |terms: usize| {
        domain.with_constants(|constants| {
            let variable = match point {
                Point::At(point) => {
                    let start = Series::real(vec![(Scale::default(), constants.of(point)?)]);
                    start.plus(&Series::real(vec![(Scale::power_of_t(1), inward.clone())]), constants)
                }
                _ => Series::real(vec![(Scale::power_of_t(-1), -&inward)]),
            };
            let series = Expander::new(constants, variable, terms).series(formula)?;
            read(series, constants)
        })
    };
    let mut outcomes = LENGTHS.into_iter().map_while(|terms| budget::attempt(EFFORT, || attempt(terms)));
    outcomes.find(|it| !matches!(it, Err(Doubt::Short))).unwrap_or(Err(Doubt::Short))
}
