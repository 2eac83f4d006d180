//! The series of a sum of logarithms over the roots of a polynomial.

use std::cmp::Ordering;

use super::expand::Expander;
use super::scale::Scale;
use super::series::{Axis, Parted, Series};
use crate::algebra::{Fraction, Ring, univariate};
use crate::definite::domain::against_zero;
use crate::definite::doubt::{Doubt, Found, unknown};
use crate::definite::roots::Logarithms;
use crate::notation::{Formula, Operation, Relation};

impl Expander<'_, '_, '_> {
    /// To its constant term.
    pub(super) fn root_sum(&mut self, sum: &Formula) -> Found<Series> {
        let domain = self.constants.domain;
        let Logarithms { coefficient, w, root, polynomial } = Logarithms::of(sum, domain.variable)?;
        let (series, z) = (self.series(&w)?, Formula::Name(root.clone()));
        if series.axis != Axis::Real {
            return unknown(format!("no limit of {sum} is known"));
        }
        let log = |argument: Formula| Formula::call("log", [argument]);
        let over_roots = |term: Formula| {
            Formula::operation(
                Operation::RootSum,
                [coefficient.clone() * term, z.clone(), polynomial.clone()],
            )
        };
        let Parted { lasting, constant, fading } = series.parted(self.constants)?;
        if lasting.is_empty() {
            let point = self.constants.written(&constant);
            let distance = self.constants.of(&polynomial.with(&root, &point))?;
            self.constants.require_nonzero(&distance)?;
            let value = self.constants.of(&over_roots(log(point - z.clone())))?;
            return if fading.has_fading_errors(self.constants) {
                Ok(fading.into_power_series(vec![value], self.constants))
            } else {
                Err(Doubt::Short)
            };
        }
        // Far to the left, each logarithm is log|w| ± i·π by the side of its root.
        let is_left = series.sign(self.constants)?.is_lt();
        if is_left
            && domain.can_hold(&against_zero(
                &polynomial.with(&root, &Formula::Name(domain.variable.clone())),
                Relation::Equal,
            ))
        {
            return unknown(format!("no limit of {sum} is known"));
        }
        let turns = if is_left {
            self.constants.of(&over_roots(log(-z.clone()) - log(z.clone())))?
        } else {
            Fraction::zero()
        };
        let total = self.trace(&coefficient, &z, &polynomial)?;
        let growing = self
            .series(&log(if is_left { -w } else { w }))?
            .times(&Series::real(vec![(Scale::default(), total)]), self.constants);
        let fading = self.power(&series, &Fraction::integer(-1))?;
        if !fading.sizes().all(|it| it.known_trend(self.constants) == Some(Ordering::Less)) {
            return unknown(format!("no limit of {sum} is known"));
        }
        Ok(fading.into_power_series(vec![turns], self.constants).plus(&growing, self.constants))
    }

    /// The sum of a rational function over the roots of a polynomial.
    fn trace(&mut self, function: &Formula, root: &Formula, polynomial: &Formula) -> Found<Fraction> {
        let [function, root, polynomial] =
            [function, root, polynomial].map(|it| self.constants.tower.element(it));
        let (function, root, polynomial) = (function?, root?.variables(), polynomial?);
        let is_elsewhere = |var| {
            !root.contains(&var)
                && self.constants.tower.holds(&Fraction::variable(var), &|it| root.contains(&it))
        };
        let modulus = polynomial.split(&root).filter(|_| !function.has_variable(is_elsewhere));
        let trace = modulus.and_then(|it| {
            Some(univariate::trace(&univariate::reduce_modulo(&function, root[0], &it)?, &it))
        });
        let trace = trace.map_or_else(|| unknown("a sum over roots has no closed form"), Ok)?;
        self.constants.of(&self.constants.written(&trace))
    }
}
