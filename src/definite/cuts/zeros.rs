//! All zeros of a formula in an interval, and perhaps some other points of it.
//!
//! The tower factors the formula. A factor in one generator is solved for it, and the generator is inverted. Balls or the
//! solver must settle any other.

use super::{Within, pieces};
use crate::algebra::univariate::{self, Univariate};
use crate::algebra::{Fraction, Poly, Rational, Var};
use crate::budget;
use crate::definite::domain::{against_zero, all_of};
use crate::definite::doubt::{Doubt, Found, unknown};
use crate::definite::limits::limit;
use crate::definite::roots::{discriminant, quadratic_roots, step_of};
use crate::integrate::{Ground, Kind, Presenter, Tower};
use crate::notation::{Constant, Formula, Relation};
use crate::numeric::{self, Ball, Enclosure};

const MOST_LEVELS: f64 = 5000.0;

fn pi() -> Formula {
    Formula::Constant(Constant::Pi)
}

impl Within<'_, '_> {
    /// The value at a point, if it holds no parameter.
    pub(super) fn number_at(self, formula: &Formula, point: &Formula) -> Option<Ball> {
        let value = formula.with(self.domain.variable, point);
        (!self.domain.has_parameters(&value)).then(|| self.domain.ball(&value))?
    }

    /// A ball around all values, if there is no parameter and no infinite end.
    fn hull(self, formula: &Formula) -> Option<Ball> {
        let [lower, upper] =
            self.interval.balls(self.domain).filter(|_| !self.domain.has_parameters(formula))?;
        let at = (&**self.domain.variable, &lower.union(&upper, 64));
        Some(numeric::value_at(formula, at, 64, self.domain.facts.functions)).filter(Ball::is_finite)
    }

    pub(super) fn is_seen_positive(self, formula: &Formula) -> bool {
        formula.as_number().is_some_and(Rational::is_positive)
            || self.hull(formula).is_some_and(|it| it.is_positive())
    }

    fn is_ruled_out(self, conditions: impl IntoIterator<Item = Formula>) -> bool {
        let inside = self.interval.holds(&Formula::Name(self.domain.variable.clone()));
        !self.domain.can_hold(&all_of(conditions.into_iter().chain([inside])))
    }

    /// Whether a real formula is shown never to stand in that relation to 0.
    pub(super) fn never(self, formula: &Formula, relation: Relation) -> bool {
        (self.is_seen_positive(formula) && !relation.accepts(std::cmp::Ordering::Greater))
            || self.is_ruled_out([against_zero(formula, relation)])
    }

    /// The same, just where a second formula is 0.
    pub(super) fn never_both(self, formula: &Formula, zero: &Formula, relation: Relation) -> bool {
        self.is_ruled_out([against_zero(formula, relation), against_zero(zero, Relation::Equal)])
    }

    /// Those of the factors, found by the given means.
    fn by_factors(
        self,
        formula: &Formula,
        find: fn(Self, &Formula) -> Found<Vec<Formula>>,
    ) -> Found<Vec<Formula>> {
        match formula {
            _ if !self.varies(formula) => {
                self.domain.require_nonzero(formula)?;
                Ok(Vec::new())
            }
            Formula::Product(factors) => {
                Ok(factors.iter().map(|it| self.by_factors(it, find)).collect::<Found<Vec<_>>>()?.concat())
            }
            Formula::Power(parts)
                if parts.1.as_number().is_some_and(|it| it.is_integer() && it.is_positive()) =>
            {
                self.by_factors(&parts.0, find)
            }
            // The interval has been cut where the base is 0.
            Formula::Power(_) => Ok(Vec::new()),
            Formula::Call(name, _) if &**name == "exp" => Ok(Vec::new()),
            _ => budget::recurse(|| find(self, formula)),
        }
    }

    pub(super) fn zeros(self, formula: &Formula) -> Found<Vec<Formula>> {
        self.by_factors(&self.domain.facts.unfolded(formula), |within, factor| {
            let [real, imaginary] = within.parts(factor)?;
            if let Some(at) = [&imaginary, &real].into_iter().position(|it| within.is_zero(it)) {
                return within.real_zeros([&real, &imaginary][at]);
            }
            let simpler = if imaginary.size() <= real.size() { &imaginary } else { &real };
            match within.domain.without_provisos(|| within.real_zeros(simpler).ok()) {
                Some(points) => Ok(within.unless_nonzero(points, factor)),
                None if within.never_both(&real, &imaginary, Relation::Equal) => Ok(Vec::new()),
                None => within.real_zeros(simpler),
            }
        })
    }

    fn unless_nonzero(self, mut points: Vec<Formula>, formula: &Formula) -> Vec<Formula> {
        points.retain(|point| !self.number_at(formula, point).is_some_and(|it| it.is_nonzero()));
        points
    }

    /// For a formula that is real in every part.
    pub fn real_zeros(self, formula: &Formula) -> Found<Vec<Formula>> {
        self.by_factors(formula, |within, factor| {
            let is_open = || within.domain.has_parameters(factor) && within.never(factor, Relation::Equal);
            if within.hull(factor).is_some_and(|it| it.is_nonzero()) || is_open() {
                return Ok(Vec::new());
            }
            let mut sign = None;
            let points = within.domain.tentatively(|| {
                let points = within.in_tower(factor);
                sign = points.as_ref().err().filter(|it| matches!(it, Doubt::Sign(_))).cloned();
                points.ok()
            });
            match (points, sign) {
                (Some(points), _) => Ok(within.unless_nonzero(points, factor)),
                (_, Some(doubt)) => Err(doubt),
                _ => within.isolated(factor),
            }
        })
    }

    fn in_tower(self, formula: &Formula) -> Found<Vec<Formula>> {
        let (functions, ground) = (self.domain.facts.functions, Ground::Variable(self.domain.variable));
        let (tower, value) = Tower::build(functions, ground, Default::default(), |it| it.integrand(formula))?;
        let reciprocal =
            tower.with_none_below(&tower.invert(&value.numerator().into())?, |var| tower.is_radical(var));
        let mut points = Vec::new();
        for (factor, _) in reciprocal.denominator_factors() {
            points.extend(self.of_factor(&tower, &factor)?);
        }
        let generators = tower.closure(&value);
        for (tangent, angle) in tower.angles().filter(|(var, _)| generators.contains(var)) {
            let degrees = [value.numerator(), value.denominator()].map(|it| it.degree_in(tangent));
            if tower.generators_of(&value) != [tangent] || degrees[0] < degrees[1] {
                points.extend(self.levels(&(written(&tower, angle) / pi() - Rational::ratio(1, 2).into()))?);
            }
        }
        Ok(points)
    }

    fn of_factor(self, tower: &Tower<'_>, factor: &Poly) -> Found<Vec<Formula>> {
        let (generators, formula) = (tower.generators_in(factor), || written(tower, &factor.clone().into()));
        if generators.is_empty() {
            return self.real_zeros(&formula());
        }
        if tower.sign_of_poly(factor, &[]).is_some() {
            return Ok(Vec::new());
        }
        let solved = match generators[..] {
            [only] if !tower.is_algebraic(only) => {
                self.roots(tower, &univariate::from_poly(factor, only))?.zip(Some(only))
            }
            _ => None,
        };
        match solved {
            Some((roots, var)) => Ok(roots
                .iter()
                .map(|it| self.where_equal(tower, var, it))
                .collect::<Found<Vec<_>>>()?
                .concat()),
            None if tower.holds(&factor.clone().into(), &|var| {
                tower.is_generator(var) && may_be_singular(tower, var)
            }) =>
            {
                unknown("a factor has no zeros in closed form")
            }
            None => self.isolated(&formula()),
        }
    }

    /// The real ones of a polynomial that has degree 1 or 2 in some power of its variable.
    fn roots(self, tower: &Tower<'_>, polynomial: &Univariate) -> Found<Option<Vec<Formula>>> {
        let step = step_of(polynomial);
        let [c, b, a] = [0, 1, 2]
            .map(|k| written(tower, &polynomial.coefficient(&univariate::power_of_variable(k * step))));
        let powers = match i64::from(polynomial.degree_in(0)) / step {
            1 => vec![-c / b],
            2 if self.domain.sign_of(&discriminant(&a, &b, &c))?.is_lt() => Vec::new(),
            2 => quadratic_roots(&a, &b, &c),
            _ => return Ok(None),
        };
        let (mut roots, exponent) = (Vec::new(), Formula::from(Rational::ratio(1, step)));
        for power in powers {
            match (step, step > 1 && self.domain.sign_of(&power)?.is_lt()) {
                (_, false) if step % 2 == 0 => {
                    roots.extend([power.raised(exponent.clone()), -power.raised(exponent.clone())])
                }
                (_, false) => roots.push(power.raised(exponent.clone())),
                (_, true) if step % 2 == 0 => {}
                (_, true) => roots.push(-(-power).raised(exponent.clone())),
            }
        }
        roots.iter().map(|it| self.domain.simplified(it)).collect::<Found<_>>().map(Some)
    }

    /// Where a generator has a real value.
    fn where_equal(self, tower: &Tower<'_>, var: Var, value: &Formula) -> Found<Vec<Formula>> {
        let of_value = |name: &str| self.domain.simplified(&Formula::call(name, [value.clone()]));
        let argument = || written(tower, &tower.arguments(var)[0]);
        match tower.kind(var) {
            Kind::Symbol => {
                Ok(Vec::from_iter(self.interval.contains(value, self.domain)?.then(|| value.clone())))
            }
            Kind::Exp { .. } if self.domain.sign_of(value)?.is_le() => Ok(Vec::new()),
            Kind::Exp { .. } => self.real_zeros(&(argument() - of_value("log")?)),
            Kind::Log { .. } => self.real_zeros(&(argument() - of_value("exp")?)),
            Kind::Tangent { .. } => self.levels(&((argument() - of_value("atan")?) / pi())),
            Kind::Call { name, .. } if &**name == "asin" => self.real_zeros(&(argument() - of_value("sin")?)),
            Kind::Call { name, .. } if &**name == "atan" => self.real_zeros(&(argument() - of_value("tan")?)),
            _ => unknown("a function has no inverse"),
        }
    }

    /// Where a real formula is an integer.
    pub(super) fn levels(self, formula: &Formula) -> Found<Vec<Formula>> {
        let formula = &self.domain.facts.unfolded(formula);
        let extremes = self.extremes(formula)?;
        let estimates = extremes.iter().map(|it| self.domain.estimate(it));
        let (least, most) = estimates
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), it| (least.min(it), most.max(it)));
        let [below, above] = [least.floor() as i64, most.ceil() as i64];
        let is_between = |extreme: &Formula| {
            !self
                .domain
                .can_be(&(extreme.clone() - Formula::integer(below.saturating_sub(1))), Relation::AtMost)
                && !self
                    .domain
                    .can_be(&(extreme.clone() - Formula::integer(above.saturating_add(1))), Relation::AtLeast)
        };
        if !(most - least < MOST_LEVELS && extremes.iter().all(is_between)) {
            return unknown(format!(
                "the points where {formula} is an integer are too many, or their number is not known"
            ));
        }
        let points =
            (below..=above).map(|level| self.real_zeros(&(formula.clone() - Formula::integer(level))));
        Ok(points.collect::<Found<Vec<_>>>()?.concat())
    }

    /// Constants between which all values lie: the limits where it starts and stops to be monotonic.
    fn extremes(self, formula: &Formula) -> Found<Vec<Formula>> {
        let slope = self.domain.derivative(formula)?;
        let mut extremes = Vec::new();
        for (piece, slope) in pieces(&slope, self.interval, self.domain)? {
            let within = Within { interval: &piece, ..self };
            let turns =
                if self.varies(&slope) { within.real_zeros(&within.real(&slope)?)? } else { Vec::new() };
            for end in piece.cut(turns, self.domain)?.iter().flat_map(|it| it.ends()) {
                match limit(formula, end, self.domain)? {
                    Some(value) => extremes.push(value),
                    None => {
                        return unknown(format!(
                            "there are infinitely many points where {formula} is an integer"
                        ));
                    }
                }
            }
        }
        Ok(extremes)
    }
}

/// A tangent or a root may be singular where the formula is not.
fn may_be_singular(tower: &Tower<'_>, var: Var) -> bool {
    tower.is_algebraic(var) || matches!(tower.kind(var), Kind::Tangent { .. })
}

fn written(tower: &Tower<'_>, value: &Fraction) -> Formula {
    Presenter::new(tower).formula(value)
}
