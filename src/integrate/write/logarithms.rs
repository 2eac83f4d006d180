//! The logarithmic part of an answer.

use super::residues::LogTerm;
use super::waves::{Form, Wave};
use super::{Presenter, smallest};
use crate::algebra::univariate::Univariate;
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::integrate::tower::Kind;
use crate::notation::{Formula, Names, Operation};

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
    pub fn antiderivative(&mut self, rational: &Fraction, terms: &[LogTerm]) -> Formula {
        let (mut logs, mut others) = (Logs { terms: Vec::new(), rest: Fraction::zero() }, Vec::new());
        // The angle of a tangent joins the rational part, which may hold the opposite multiple of it.
        let mut rational = vec![rational.clone()];
        for term in terms {
            match term {
                LogTerm::Atan(coefficient, _) | LogTerm::Atanh(coefficient, _) if coefficient.is_zero() => {}
                LogTerm::Log(coefficient, argument) => logs.add_factors(argument, coefficient),
                LogTerm::Atan(coefficient, argument) => {
                    match self.tower.angles().find(|(var, _)| *argument == Fraction::variable(*var)) {
                        Some((_, angle)) => rational.push(coefficient * self.without_phase(angle)),
                        None => others.push(self.odd_function("atan", coefficient, argument)),
                    }
                }
                LogTerm::Atanh(coefficient, argument) => {
                    let is_outside = self.tower.estimate(argument, self.tower.real_point().0).abs() > 1.0;
                    others.push(self.odd_function(
                        if is_outside { "acoth" } else { "atanh" },
                        coefficient,
                        argument,
                    ));
                }
                LogTerm::Plain(value) => logs.rest = &logs.rest + value,
                LogTerm::RootSum { r, q, w } => others.push(self.root_sum(r, q, w)),
            }
        }
        let rational = &Fraction::sum(rational.into_iter().chain(self.take_known_logarithms(&mut logs)));
        let mut vars: Vec<Var> = logs
            .terms
            .iter()
            .flat_map(|(argument, _)| argument.variables())
            .filter(|&var| self.is_generator(var))
            .collect();
        vars.sort_unstable();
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
        let (linear, rational) = if by_x(rational) || terms.is_empty() {
            (rational.clone(), Fraction::zero())
        } else {
            self.linear_part(rational)
        };
        let written = in_waves
            .into_iter()
            .chain([logs])
            .map(|logs| self.written_logs(logs, &linear))
            .collect::<Vec<_>>();
        Formula::sum([self.up_to_constant(&rational), smallest(written)].into_iter().chain(others))
    }

    /// The angle less its constant terms, which would get mixed into the numerator of the rational part.
    fn without_phase(&self, angle: &Fraction) -> Fraction {
        if angle.poles().any(|(factor, _)| !self.tower.generators_in(factor).is_empty()) {
            return angle.clone();
        }
        angle
            .with_top(angle.top().filter(|monomial| monomial.powers().any(|(var, _)| self.is_generator(var))))
    }

    /// Removes the logarithms that the integrand holds too, and returns them as elements.
    fn take_known_logarithms(&self, logs: &mut Logs) -> Vec<Fraction> {
        let mut known = Vec::new();
        logs.terms.retain(|(argument, coefficient)| {
            let is_same = |(var, of): &&(Var, Fraction)| {
                let is_log = matches!(self.tower.kind(*var), Kind::Log { .. })
                    && self.tower.is_generator(*var)
                    && of.top().len() == argument.len();
                is_log
                    && of
                        .top()
                        .divide(argument)
                        .is_some_and(|ratio| self.tower.is_constant(&of.with_top(ratio)))
            };
            let same = self.tower.logarithms().iter().find(is_same);
            known.extend(same.map(|(var, _)| coefficient * Fraction::variable(*var)));
            same.is_none()
        });
        known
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

    fn odd_function(&mut self, name: &str, coefficient: &Fraction, argument: &Fraction) -> Formula {
        let written = self.formula(argument);
        let (coefficient, written) = if written.terms().iter().all(Formula::is_negated) {
            (-coefficient, self.formula(&-argument))
        } else {
            (coefficient.clone(), written)
        };
        self.formula(&coefficient) * Formula::call(name, [written])
    }

    fn root_sum(&mut self, r: &Univariate, q: &Univariate, w: &Fraction) -> Formula {
        let is_free =
            |name: &String| (0..self.tower.len()).all(|var| !self.tower.formula(var).mentions(name));
        let name = Formula::name(
            &std::iter::once("z".to_owned())
                .chain((1..).map(|number| format!("z{number}")))
                .find(is_free)
                .unwrap_or_default(),
        );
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

    fn written_logs(&mut self, Logs { mut terms, mut rest }: Logs, linear: &Fraction) -> Formula {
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
        let mut written = vec![self.up_to_constant(&(rest + linear))];
        while !terms.is_empty() {
            let (argument, coefficient) = terms.remove(0);
            let apart = |this: &mut Self, argument: &Poly, coefficient: &Fraction| {
                this.formula(coefficient) * this.log(argument)
            };
            let alone = apart(self, &argument, &coefficient);
            let joined = (0..terms.len()).find_map(|index| {
                let (other, factor) = &terms[index];
                let joined = self.joined(&argument, other, &coefficient, factor)?;
                (joined.size() <= alone.size() + apart(self, other, factor).size()).then_some((index, joined))
            });
            written.push(joined.map_or(alone, |(index, joined)| (terms.remove(index), joined).1));
        }
        Formula::sum(written)
    }

    /// Two logarithms with equal or opposite coefficients as one function.
    fn joined(
        &mut self,
        first: &Poly,
        second: &Poly,
        coefficient: &Fraction,
        other: &Fraction,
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
        if above.len() == 1 && below.len() == 1 {
            let is_cosh = |(_, cos, [tangent, _], _): &(Var, Var, [&str; 2], _)| {
                *tangent == "tanh" && above.primitive() == Poly::variable(*cos)
            };
            let name = if self.quotients.iter().any(is_cosh)
                && above.leading_coefficient().abs() >= below.leading_coefficient().abs()
            {
                "acoth"
            } else {
                "atanh"
            };
            return Some(self.odd_function(
                name,
                &(coefficient + coefficient),
                &Fraction::from(above).over(&below.into())?,
            ));
        }
        Some(
            self.formula(coefficient)
                * Formula::call("log", [self.log_argument(first) / self.log_argument(second)]),
        )
    }

    fn log(&mut self, argument: &Poly) -> Formula {
        Formula::call("log", [self.log_argument(argument)])
    }

    /// x − 1, but 1 − cos(x), which is never negative.
    fn log_argument(&mut self, argument: &Poly) -> Formula {
        let is_bounded = |var: Var| {
            var >= self.tower.len() && matches!(self.tower.kind(self.in_tower(var)), Kind::Tangent { .. })
        };
        let generators: Vec<Var> =
            argument.variables().into_iter().filter(|&var| self.is_generator(var)).collect();
        let by_generators = argument.split(&generators);
        let steady = by_generators.coefficient(&Monomial::ONE);
        let decisive = if generators.iter().all(|&var| is_bounded(var)) && !steady.is_zero() {
            steady
        } else {
            by_generators.leading_coefficient()
        };
        let (point, is_limited) = self.tower.real_point();
        let can_estimate = is_limited && argument.variables().into_iter().all(|var| var < self.tower.len());
        let is_negative = if can_estimate {
            self.tower.estimate(&argument.clone().into(), point) < 0.0
        } else {
            decisive.leading_coefficient().is_negative()
        };
        let signed = if is_negative { -argument } else { argument.clone() };
        smallest([self.poly(&signed), self.summed(&[signed.into()], false)])
    }
}
