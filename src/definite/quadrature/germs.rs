//! A proved bound on an integral from t = 0 to e⁻ˢ, where no ball of Arb's is finite.
//!
//! On that whole range a formula is kept as an order of growth times a ball. With L = −log(t), the order is
//! tᵃ·Lᵇ·exp(c·tᵖ·Lᑫ), where c too is only known to lie in a ball.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::algebra::{Rational, Ring};
use crate::budget;
use crate::definite::domain::Domain;
use crate::definite::interval::{End, Point};
use crate::definite::limits::limit;
use crate::integrate::{Ground, simplified};
use crate::notation::Formula;
use crate::numeric::{self, Ball, Enclosure, Precision};

const PRECISION: Precision = 128;
/// How often in a row a formula is replaced by the integral of its derivative.
const DEEPEST: usize = 5;

/// The exponents of t and L.
#[derive(Clone, Default, PartialEq)]
struct Power(Rational, Rational);

#[derive(Clone)]
struct Germ {
    power: Power,
    /// It grows, and its ball is real.
    exponent: Option<(Power, Ball)>,
    factor: Ball,
}

pub struct Germs<'p, 'a> {
    /// The integrand, in the forms that are tried.
    forms: Vec<Formula>,
    /// Whether each part is known to be analytic, so that it is the integral of its derivative.
    is_analytic: bool,
    domain: &'p Domain<'a>,
    /// The limit and the derivative of a part.
    slopes: RefCell<FxHashMap<Formula, Option<[Formula; 2]>>>,
}

/// For t up to e⁻ˢ.
struct Range<'g, 'p, 'a> {
    germs: &'g Germs<'p, 'a>,
    s: Ball,
}

fn ball(number: &Rational) -> Ball {
    Ball::rational(number, PRECISION)
}

fn times(a: &Ball, b: &Ball) -> Ball {
    a.times(b, PRECISION)
}

fn up_to(bound: &Ball) -> Ball {
    Ball::zero().union(&bound.bound(), PRECISION)
}

impl Germ {
    fn bounded(factor: Ball) -> Germ {
        Germ { power: Power::default(), exponent: None, factor }
    }

    fn of_power(t: i64, logarithm: i64) -> Germ {
        Germ { power: Power(t.into(), logarithm.into()), ..Germ::bounded(Ball::dyadic(1, 0)) }
    }

    fn is_level(&self) -> bool {
        self.exponent.is_none() && self.power == Power::default()
    }

    /// Its order to a power, with the given factor.
    fn order_to(&self, exponent: &Rational, factor: Ball) -> Germ {
        Germ {
            power: Power(&self.power.0 * exponent, &self.power.1 * exponent),
            exponent: self
                .exponent
                .as_ref()
                .map(|(power, rate)| (power.clone(), times(rate, &ball(exponent)))),
            factor,
        }
    }

    fn reciprocal_order(&self) -> Germ {
        self.order_to(&(-1).into(), Ball::dyadic(1, 0))
    }
}

impl<'p, 'a> Germs<'p, 'a> {
    pub fn new(formula: Formula, is_analytic: bool, domain: &'p Domain<'a>) -> Self {
        // Over one denominator, terms that cancel stand side by side.
        let joined =
            simplified(&formula, false, Ground::Variable(domain.variable), domain.facts.functions).ok();
        let forms = [formula].into_iter().chain(joined).map(|it| domain.facts.unfolded(&it)).collect();
        Germs { forms, is_analytic, domain, slopes: RefCell::default() }
    }

    /// An s beyond the given one, and a ball within the tolerance that holds the integral up to e⁻ˢ.
    pub fn tail(&self, least: f64, goal: Precision, tolerance: &Ball) -> Option<(i64, Ball)> {
        let first = (least.ceil() as i64).max(1) + 1;
        let ends = std::iter::successors(Some(first), |s| Some(s + 1 + s / 4))
            .take_while(|s| *s <= first + 12 * goal);
        ends.into_iter().find_map(|s| {
            let range = Range { germs: self, s: Ball::dyadic(s, 0) };
            let bound = |form: &Formula| range.bounded(&range.integral(&range.germ(form, DEEPEST)?)?);
            Some((s, self.forms.iter().filter_map(bound).find(|it| it.is_within(tolerance, 0))?))
        })
    }

    fn slope(&self, formula: &Formula) -> Option<[Formula; 2]> {
        let domain = self.domain;
        let find = || {
            let start =
                limit(formula, End { point: &Point::At(Formula::integer(0)), is_lower: true }, domain)
                    .ok()??;
            Some([start, domain.facts.unfolded(&domain.derivative(formula).ok()?)])
        };
        self.slopes.borrow_mut().entry(formula.clone()).or_insert_with(find).clone()
    }
}

impl Range<'_, '_, '_> {
    fn at_end(&self, Power(t, logarithm): &Power) -> Ball {
        times(
            &times(&self.s, &ball(t)).negated().under("exp", PRECISION),
            &self.s.raised(&ball(logarithm), PRECISION),
        )
    }

    /// The order at the end of the range, and a positive λ such that it falls at least as exp(−λ·L) from there.
    fn decay(&self, germ: &Germ) -> Option<(Ball, Ball)> {
        let over_s = |number: Rational| ball(&number).over(&self.s, PRECISION);
        let mut value = self.at_end(&germ.power);
        let mut rate =
            ball(&germ.power.0).minus(&over_s(germ.power.1.clone().max(Rational::ZERO)), PRECISION);
        if let Some((power @ Power(t, logarithm), coefficient)) = &germ.exponent {
            let exponent = times(coefficient, &self.at_end(power));
            value = times(&value, &exponent.under("exp", PRECISION));
            // The exponent falls ever faster, or it is a multiple of L.
            let slope = match t.is_zero() {
                true => over_s(logarithm.clone()),
                false => ball(&-t).plus(&over_s(logarithm.clone().min(Rational::ZERO)), PRECISION),
            };
            let is_convex = slope.is_positive()
                && exponent.is_negative()
                && (t.is_negative() || *logarithm > Rational::ONE);
            (is_convex || (t.is_zero() && logarithm.is_one())).then_some(())?;
            rate = rate.minus(&times(&exponent, &slope), PRECISION);
        }
        rate.is_positive().then_some((value, rate))
    }

    /// A ball around all its values.
    fn bounded(&self, germ: &Germ) -> Option<Ball> {
        let most = match &germ.power {
            _ if germ.is_level() || germ.factor.is_zero() => return Some(germ.factor.clone()),
            power if germ.exponent.is_none() && power.0.is_zero() && power.1.is_negative() => {
                self.at_end(power)
            }
            _ => self.decay(germ)?.0,
        };
        Some(times(&germ.factor, &up_to(&most)))
    }

    /// From 0 to t.
    fn integral(&self, germ: &Germ) -> Option<Germ> {
        let whole = self.product(germ, &Germ::of_power(1, 0))?;
        let share = match whole.exponent.is_none() && whole.power.1.is_zero() && whole.power.0.is_positive() {
            true => ball(&whole.power.0).power(-1, PRECISION),
            false => up_to(&self.decay(&whole)?.1.power(-1, PRECISION)),
        };
        Some(Germ { factor: times(&whole.factor, &share), ..whole })
    }

    fn product(&self, a: &Germ, b: &Germ) -> Option<Germ> {
        let as_germ =
            |(power, factor): &(Power, Ball)| Germ { power: power.clone(), ..Germ::bounded(factor.clone()) };
        let exponent = match (&a.exponent, &b.exponent) {
            (Some(a), Some(b)) => Some(self.sum(&as_germ(a), &as_germ(b))?).map(|it| (it.power, it.factor)),
            (a, b) => a.clone().or(b.clone()),
        };
        Some(Germ {
            power: Power(&a.power.0 + &b.power.0, &a.power.1 + &b.power.1),
            exponent: exponent.filter(|(_, rate)| !rate.is_zero()),
            factor: times(&a.factor, &b.factor),
        })
    }

    fn sum(&self, a: &Germ, b: &Germ) -> Option<Germ> {
        let within = |large: &Germ, small: &Germ| {
            let ratio = self
                .bounded(&self.product(small, &large.reciprocal_order())?)
                .filter(|_| !large.factor.is_zero())?;
            Some(Germ { factor: large.factor.plus(&ratio, PRECISION), ..large.clone() })
        };
        within(a, b).or_else(|| within(b, a))
    }

    fn germ(&self, formula: &Formula, depth: usize) -> Option<Germ> {
        budget::spend(20);
        let direct = budget::with_stack(|| self.by_parts(formula, depth)).filter(|it| it.factor.is_finite());
        let is_vague = direct.as_ref().is_none_or(|it| it.is_level() && !it.factor.is_nonzero());
        let varies = formula.mentions(self.germs.domain.variable);
        if !(is_vague
            && varies
            && depth > 0
            && self.germs.is_analytic
            && matches!(formula, Formula::Sum(_) | Formula::Call(..)))
        {
            return direct;
        }
        // What cancels to 0, or has no ball at the point, is its limit plus the integral of its derivative.
        let by_slope = || {
            let [start, derivative] = self.germs.slope(formula)?;
            self.sum(&self.germ(&start, 0)?, &self.integral(&self.germ(&derivative, depth - 1)?)?)
        };
        by_slope().or(direct)
    }

    fn by_parts(&self, formula: &Formula, depth: usize) -> Option<Germ> {
        let (domain, inner) = (self.germs.domain, |part: &Formula| self.germ(part, depth));
        match formula {
            _ if !formula.mentions(domain.variable) => {
                numeric::value(formula, PRECISION, domain.facts.functions).map(Germ::bounded)
            }
            Formula::Name(_) => Some(Germ::of_power(1, 0)),
            Formula::Sum(terms) => {
                terms[1..].iter().try_fold(inner(&terms[0])?, |all, it| self.sum(&all, &inner(it)?))
            }
            Formula::Product(factors) => {
                factors.iter().try_fold(Germ::of_power(0, 0), |all, it| self.product(&all, &inner(it)?))
            }
            Formula::Power(parts) => match parts.1.as_number() {
                Some(exponent) => {
                    inner(&parts.0).map(|base| base.order_to(exponent, raised(&base.factor, exponent)))
                }
                None => self.exp(&self.product(&inner(&parts.1)?, &self.log(&inner(&parts.0)?)?)?),
            },
            Formula::Call(name, arguments) => {
                let varying = domain.facts.functions.varying(name, arguments.len());
                let argument = inner(&arguments[varying])?;
                match (&**name, self.bounded(&argument)) {
                    ("exp", _) => self.exp(&argument),
                    ("log", _) => self.log(&argument),
                    ("sign", None) => Some(Germ::bounded(Ball::dyadic(1, 0).any_as_large().real_part()))
                        .filter(|_| argument.factor.is_real()),
                    ("floor", None) if argument.factor.is_real() => {
                        self.sum(&argument, &Germ::bounded(up_to(&Ball::dyadic(1, 0)).negated()))
                    }
                    ("sin" | "cos", None) if argument.factor.is_real() => {
                        Some(Germ::bounded(Ball::dyadic(1, 0).any_as_large().real_part()))
                    }
                    (_, values) => {
                        let mut arguments = arguments.to_vec();
                        arguments[varying] = Formula::Name(domain.variable.clone());
                        let at = (&**domain.variable, &values?);
                        Some(Germ::bounded(numeric::value_at(
                            &Formula::call(name, arguments),
                            at,
                            PRECISION,
                            domain.facts.functions,
                        )))
                    }
                }
            }
            _ => None,
        }
    }

    fn exp(&self, germ: &Germ) -> Option<Germ> {
        if let Some(values) = self.bounded(germ) {
            return Some(Germ::bounded(values.under("exp", PRECISION)));
        }
        let one = Ball::dyadic(1, 0);
        let turn = if germ.factor.is_real() { one.clone() } else { one.any_as_large() };
        let rate = germ.factor.real_part();
        if germ.exponent.is_some() {
            // What falls faster than −1/t gives less than that does.
            let ratio = self.bounded(&self.product(&Germ::of_power(-1, 0), &germ.reciprocal_order())?)?;
            let exponent = Some((Germ::of_power(-1, 0).power, rate.over(&ratio.bound(), PRECISION)));
            return rate
                .is_negative()
                .then(|| Germ { exponent, ..Germ::bounded(times(&turn, &up_to(&one))) });
        }
        let Power(t, logarithm) = &germ.power;
        let grows = t.is_negative() || (t.is_zero() && logarithm.is_positive());
        grows.then(|| Germ {
            exponent: (!rate.is_zero()).then(|| (germ.power.clone(), rate)),
            ..Germ::bounded(turn)
        })
    }

    fn log(&self, germ: &Germ) -> Option<Germ> {
        let Power(t, logarithm) = &germ.power;
        // log(L) lies between 0 and 3·L^(1/8).
        let slow = times(&up_to(&Ball::dyadic(3, 0)), &ball(logarithm));
        let terms = [
            Germ { factor: ball(&-t), ..Germ::of_power(0, 1) },
            Germ { power: Power(Rational::ZERO, Rational::ratio(1, 8)), ..Germ::bounded(slow) },
        ];
        let exponent = germ.exponent.clone().map(|(power, factor)| Germ { power, exponent: None, factor });
        let first = Germ::bounded(germ.factor.under("log", PRECISION));
        terms
            .into_iter()
            .chain(exponent)
            .filter(|it| !it.factor.is_zero())
            .try_fold(first, |all, it| self.sum(&all, &it))
    }
}

fn raised(base: &Ball, exponent: &Rational) -> Ball {
    match exponent.to_i64() {
        Some(whole) => base.power(whole, PRECISION),
        None if exponent.is_positive() && !base.is_nonzero() => {
            base.bound().raised(&ball(exponent), PRECISION).any_as_large()
        }
        None => base.raised(&ball(exponent), PRECISION),
    }
}
