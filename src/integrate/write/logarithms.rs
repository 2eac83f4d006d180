//! The logarithmic part of an answer.

use super::residues::LogTerm;
use super::waves::{Form, Wave};
use super::{Part, Presenter, smallest};
use crate::algebra::univariate::Univariate;
use crate::algebra::{Fraction, Poly, Rational, Ring, Scalar, Var};
use crate::integrate::tower::{Continuity, Kind};
use crate::notation::{Formula, Names, Operation};
use crate::sorting::Arrange;

/// Σ coefficient·log(polynomial) + rest, up to a constant.
#[derive(Clone)]
struct Logs {
    terms: Vec<(Poly, Fraction)>,
    rest: Fraction,
}

impl Logs {
    fn add(&mut self, argument: Poly, coefficient: Fraction) {
        match self.terms.iter_mut().find(|(known, _)| *known == argument) {
            Some((_, known)) => *known = &*known + coefficient,
            None => self.terms.push((argument, coefficient)),
        }
    }

    /// Takes the monomial and the poles of the argument apart from the rest of it.
    fn add_factors(&mut self, argument: &Fraction, coefficient: &Fraction) {
        let top = argument.top();
        top.lowest_powers()
            .powers()
            .for_each(|(var, power)| self.add(Poly::variable(var), coefficient.scaled(&power.into())));
        self.add(top.core(), coefficient.clone());
        argument.poles().for_each(|(factor, order)| {
            self.add(factor.clone(), coefficient.scaled(&(-i64::from(order)).into()))
        });
    }
}

impl Presenter<'_, '_> {
    /// The formula for rational + Σ terms, up to a constant.
    pub(super) fn with_logarithms(
        &mut self,
        rational: &Fraction,
        terms: &[LogTerm],
        continuity: &Continuity<'_, '_>,
    ) -> Formula {
        let (mut logs, mut others) = (Logs { terms: Vec::new(), rest: Fraction::zero() }, Vec::new());
        let mut arctangents = Vec::new();
        for term in terms {
            match term {
                LogTerm::Atan(coefficient, _) | LogTerm::Atanh(coefficient, _) if coefficient.is_zero() => {}
                LogTerm::Log(coefficient, argument) => logs.add_factors(argument, coefficient),
                LogTerm::Atan(coefficient, argument) => {
                    arctangents.push((coefficient.clone(), argument.clone()))
                }
                LogTerm::Atanh(coefficient, argument) => {
                    others.push(self.area_tangent(coefficient, argument, continuity))
                }
                LogTerm::Asin { is_circular, coefficient, argument } => others.push(self.odd_function(
                    if *is_circular { "asin" } else { "asinh" },
                    coefficient,
                    argument,
                )),
                LogTerm::Plain(value) => logs.rest = &logs.rest + value,
                LogTerm::RootSum { r, q, w } => others.push(self.root_sum(r, q, w)),
            }
        }
        // The angles join the rational part, which may hold the opposite multiple of them.
        let (angles, arctangents) = self.arctangents(arctangents, continuity);
        let rational = [rational.clone(), self.tower.normal(angles)];
        let rational = &Fraction::sum(rational.into_iter().chain(self.take_known_logarithms(&mut logs)));
        let mut vars: Vec<Var> = logs
            .terms
            .iter()
            .flat_map(|(argument, _)| argument.variables())
            .filter(|&var| self.is_generator(var))
            .collect();
        vars.arrange();
        vars.dedup();
        let waves: Vec<Wave> = vars.into_iter().filter_map(|var| self.wave(var)).collect();
        let in_waves = (!waves.is_empty())
            .then(|| waves.iter().try_fold(logs.clone(), |logs, wave| self.logs_in_wave(logs, wave)))
            .flatten();

        // Multiples of x from the logarithms belong with those of the rational part.
        let by_x = |value: &Fraction| {
            value
                .split(
                    &value.variables().into_iter().filter(|&var| self.is_generator(var)).collect::<Vec<_>>(),
                )
                .is_some()
        };
        let (linear, rational) =
            if by_x(rational) { (rational.clone(), Fraction::zero()) } else { self.linear_part(rational) };
        let forms =
            in_waves.into_iter().chain([logs]).map(|logs| self.written_logs(logs, &linear, continuity));
        let forms = forms.collect::<Vec<_>>().into_iter();
        let (_, linear, logs) = forms
            .min_by_key(|(may_jump, linear, logs)| (*may_jump, linear.size() + logs.size()))
            .unwrap_or((false, Formula::integer(0), Formula::integer(0)));
        let functions = Formula::sum([logs].into_iter().chain(arctangents).chain(others));
        Formula::sum([self.up_to_constant(&rational), linear, self.with_common_factor_out(functions)])
    }

    /// The constant factors that all terms share, written once if that is clearly shorter.
    fn with_common_factor_out(&self, sum: Formula) -> Formula {
        let (first, terms) = (&sum.terms()[0], sum.terms());
        let varies = |part: &Formula| self.tower.ground().iter().any(|&var| part == self.tower.formula(var));
        let is_shared = |factor: &&Formula| {
            factor.as_number().is_none()
                && !factor.any(&varies)
                && terms.iter().all(|term| term.factors().contains(factor))
        };
        let shared: Vec<Formula> = first.factors().iter().filter(is_shared).cloned().collect();
        let number = |term: &Formula| term.factors()[0].as_number().cloned().unwrap_or(Rational::ONE);
        let content = terms.iter().fold(Rational::ZERO, |gcd, term| gcd.gcd(&number(term)));
        let Some(inverse) = content.inverse().filter(|_| !shared.is_empty() && terms.len() > 2) else {
            return sum;
        };
        let rest = |term: &Formula| {
            Formula::from(inverse.clone())
                * Formula::product(term.factors().iter().filter(|it| !shared.contains(it)).cloned())
        };
        Formula::from(content) * Formula::product(shared.clone()) * Formula::sum(terms.iter().map(rest))
    }

    /// Removes the logarithms that make up one of the integrand, and returns them as elements.
    fn take_known_logarithms(&self, logs: &mut Logs) -> Vec<Fraction> {
        let varying = |argument: &Poly| self.tower.has_generator(argument);
        let mut take = |(var, argument): &(Var, Fraction)| {
            matches!(self.tower.kind(*var), Kind::Log { .. }).then_some(())?;
            let mut parts = Logs { terms: Vec::new(), rest: Fraction::zero() };
            parts.add_factors(argument, &Fraction::one());
            parts.terms.retain(|(part, _)| varying(part));
            let position = |part: &Poly| {
                logs.terms.iter().position(|(it, _)| part.divide(it).is_some_and(|ratio| !varying(&ratio)))
            };
            let found = parts.terms.iter().map(|(part, _)| position(part)).collect::<Option<Vec<_>>>()?;
            let mut multiples =
                found.iter().zip(&parts.terms).map(|(&at, (_, power))| logs.terms[at].1.over(power));
            let multiple = multiples.next()??;
            multiples.all(|other| other.as_ref() == Some(&multiple)).then_some(())?;
            found.iter().for_each(|&at| logs.terms[at].1 = Fraction::zero());
            logs.terms.retain(|(_, coefficient)| !coefficient.is_zero());
            Some(multiple * Fraction::variable(*var))
        };
        self.tower.logarithms().iter().filter_map(&mut take).collect()
    }

    /// Splits off the terms that are a constant times a power of the variable of integration.
    fn linear_part(&self, value: &Fraction) -> (Fraction, Fraction) {
        let positive = self.tower.ground().first().and_then(|&x| Some((x, value.split(&[x])?)));
        let linear = positive.map_or_else(Fraction::zero, |(x, by_powers)| {
            let pure = by_powers.into_terms().filter(|(_, coefficient)| self.tower.is_constant(coefficient));
            Fraction::join(&pure.collect(), &[x])
        });
        (linear.clone(), value - linear)
    }

    fn root_sum(&mut self, r: &Univariate, q: &Univariate, w: &Fraction) -> Formula {
        let name = self.tower.free_name();
        let root = self.extra(name.clone(), self.tower.ground()[0]);
        let mut written = |polynomial: &Univariate| self.formula(&Fraction::join(polynomial, &[root]));
        let (residue, polynomial) = (written(r) / written(&q.derivative(0)), written(q));
        Formula::operation(
            Operation::RootSum,
            [residue * Formula::call("log", [self.formula(w) - name.clone()]), name, polynomial],
        )
    }

    /// Each argument as a polynomial in sines and cosines, at the cost of logarithms of simpler things.
    fn logs_in_wave(&mut self, logs: Logs, wave: &Wave) -> Option<Logs> {
        let mut result = Logs { terms: Vec::new(), rest: logs.rest };
        let special = Poly::variable(wave.var).power(2) + Poly::one();
        for (argument, coefficient) in logs.terms {
            let degree = i64::from(argument.degree_in(wave.var));
            if degree == 0 || (!wave.is_circular && argument.len() == 1) {
                result.add(argument, coefficient);
            } else if wave.is_circular && !wave.is_halved {
                let value = if argument == special {
                    Fraction::variable(self.own_wave(wave).cos).signed_power(-2)?
                } else {
                    self.homogeneous(&argument.into(), wave)?
                };
                result.add_factors(&value, &coefficient);
            } else {
                // Over (1 + tan²)ⁿᐟ², or over expⁿᐟ², a polynomial of even degree n is one in the wave.
                let times = 1 + degree % 2;
                let (half, coefficient) =
                    (degree * times / 2, coefficient.scaled(&Rational::ratio(1, times)));
                let base = if wave.is_circular { special.clone() } else { Poly::variable(wave.var) };
                let balanced =
                    Fraction::from(argument.power(times as u64)) * Fraction::pole(&base, half as u32);
                let forms = [Form::InCosines, Form::InSines]
                    .map(|form| self.rewritten(&balanced, wave, form).map(Fraction::sum));
                result.add_factors(&forms.into_iter().flatten().min_by_key(Fraction::size)?, &coefficient);
                // 1 + tan² = 2 / (1 + cos).
                let (base, power) = if wave.is_circular {
                    (Poly::variable(wave.cos) + Poly::one(), -half)
                } else {
                    (base, half)
                };
                result.add(base, coefficient.scaled(&power.into()));
            }
        }
        Some(result)
    }

    /// Whether a logarithm may jump at the poles of a tangent, the terms that are no logarithms, and those that are.
    fn written_logs(
        &mut self,
        Logs { mut terms, mut rest }: Logs,
        linear: &Fraction,
        continuity: &Continuity<'_, '_>,
    ) -> (bool, Formula, Formula) {
        terms.retain(|(argument, coefficient)| {
            let lone = argument
                .variables()
                .first()
                .filter(|_| argument.len() == 1)
                .and_then(|&var| self.tower.try_kind(var));
            if let Some(Kind::Exp { exponent, .. }) = lone {
                rest = &rest + coefficient * exponent;
                return false;
            }
            !coefficient.is_zero() && argument.variables().into_iter().any(|var| self.is_generator(var))
        });
        let (mut written, mut may_jump) = (Vec::new(), false);
        while !terms.is_empty() {
            let (argument, coefficient) = terms.remove(0);
            let apart = |this: &mut Self, argument: &Poly, coefficient: &Fraction| {
                this.formula(coefficient) * this.log(argument)
            };
            let alone = apart(self, &argument, &coefficient);
            let joined = (0..terms.len()).find_map(|index| {
                let (other, factor) = &terms[index];
                let joined = self.joined(&argument, other, &coefficient, factor, continuity)?;
                let is_shorter = joined.size() <= alone.size() + apart(self, other, factor).size();
                is_shorter.then_some((index, joined))
            });
            may_jump |= (joined.is_none()
                || joined.as_ref().is_some_and(|(index, _)| terms[*index].1 == coefficient))
                && !continuity.odd_in_tangents(&argument.into()).is_empty();
            written.push(joined.map_or(alone, |(index, joined)| (terms.remove(index), joined).1));
        }
        (may_jump, self.up_to_constant(&(rest + linear)), Formula::sum(written))
    }

    /// Two logarithms with equal or opposite coefficients as one function.
    fn joined(
        &mut self,
        first: &Poly,
        second: &Poly,
        coefficient: &Fraction,
        other: &Fraction,
        continuity: &Continuity<'_, '_>,
    ) -> Option<Formula> {
        if coefficient == other {
            let product = first * second;
            let is_pair = |(sin, cos, ..): &(Var, Var, _, _)| {
                [(*sin, *cos), (*cos, *sin)]
                    .into_iter()
                    .find(|(one, _)| product == Poly::variable(*one).power(2) - Poly::one())
            };
            return Some(match self.quotients.iter().find_map(is_pair) {
                Some((_, partner)) => {
                    self.formula(&(coefficient + coefficient)) * self.log(&Poly::variable(partner))
                }
                None => self.formula(coefficient) * self.log(&product),
            });
        }
        if *coefficient != -other {
            return None;
        }
        // log(A + B) − log(A − B) = 2·atanh(B/A), if A is a constant or a single term.
        let (sum, difference) = (first + second, first - second);
        let is_constant = |poly: &Poly| !poly.variables().into_iter().any(|var| self.is_generator(var));
        let (above, below) = if is_constant(&difference) { (sum, difference) } else { (difference, sum) };
        let argument =
            (above.len() == 1 && below.len() == 1).then(|| Fraction::from(above).over(&below.into()));
        let inverse = argument
            .flatten()
            .and_then(|it| self.real_area_tangent(&(coefficient + coefficient), &it, continuity));
        Some(inverse.unwrap_or_else(|| self.log_of_quotient(coefficient, first, second)))
    }

    pub(super) fn log_of_quotient(&mut self, coefficient: &Fraction, above: &Poly, below: &Poly) -> Formula {
        self.formula(coefficient)
            * Formula::call("log", [self.log_argument(above) / self.log_argument(below)])
    }

    fn log(&mut self, argument: &Poly) -> Formula {
        Formula::call("log", [self.log_argument(argument)])
    }

    fn log_argument(&mut self, argument: &Poly) -> Formula {
        self.remembered(Part::Argument(argument.clone()), |this| this.with_natural_sign(argument))
    }

    /// That which makes it positive where the integrand is most naturally taken.
    fn with_natural_sign(&mut self, argument: &Poly) -> Formula {
        let value = self.estimate(&argument.clone().into());
        let generators =
            Vec::from_iter(argument.variables().into_iter().filter(|&var| self.is_generator(var)));
        let leads_negative =
            || argument.split(&generators).leading_coefficient().leading_coefficient().is_negative();
        let is_negative = if value.is_nan() || value == 0.0 { leads_negative() } else { value < 0.0 };
        let signed = if is_negative { -argument } else { argument.clone() };
        let collected = (signed.len() > 2).then(|| self.summed(&[signed.clone().into()], false));
        smallest(std::iter::once(self.poly(&signed)).chain(collected))
    }
}
