//! Exponential and trigonometric integrals, error functions and polylogarithms, where the shape of the
//! integrand suggests them.

use std::collections::BTreeSet;

use super::{Antiderivative, Candidate, as_square, constant_on};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::integrate::tower::poles::{Pole, primitives};
use crate::integrate::tower::{Kind, Tower, Turn};
use crate::integrate::{Gives, Pattern};
use crate::notation::Formula;

/// The most exponentials, and the most waves, that are tried.
const MOST_KERNELS: usize = 96;

/// The function of g that a candidate integrates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave {
    Exp,
    Cos,
    Sin,
    Cosh,
    Sinh,
}

#[derive(Clone)]
pub enum Special {
    /// ∫ wave(h − shift) dh/h.
    Integral {
        wave: Wave,
        h: Fraction,
        shift: Fraction,
    },
    /// ∫ wave(scale·w² − shift) dw.
    Gaussian {
        wave: Wave,
        scale: Fraction,
        w: Fraction,
        shift: Fraction,
    },
    /// ∫ g d(log(1 − z)), where dg = dz/z. With `is_log`, g is log(z) itself.
    Dilogarithm {
        g: Fraction,
        z: Fraction,
        is_log: bool,
    },
    Call(Formula),
}

struct Shapes<'a, 'b> {
    tower: &'a Tower<'b>,
    f: &'a Fraction,
    generators: &'a [Var],
    poles: &'a [Pole],
    found: Vec<Candidate>,
}

pub fn specials(tower: &mut Tower<'_>, f: &Fraction, generators: &[Var], poles: &[Pole]) -> Vec<Candidate> {
    let found = higher_orders(tower, generators);
    let mut shapes = Shapes { tower, f, generators, poles, found };
    shapes.exponentials();
    shapes.waves();
    shapes.dilogarithms();
    let in_field = |candidate: &Candidate| {
        candidate
            .derivative
            .variables()
            .into_iter()
            .all(|var| !shapes.tower.is_generator(var) || generators.contains(&var))
    };
    let is_generator = |candidate: &Candidate| {
        let is_multiple = |derivative: &Fraction| {
            let unit = Fraction::common_unit([derivative, &candidate.derivative]);
            let [a, b] = [derivative, &candidate.derivative]
                .map(|it| it.in_units_of(&unit).split(generators).unwrap_or_default());
            a.scaled(&b.leading_coefficient()) == b.scaled(&a.leading_coefficient())
        };
        primitives(shapes.tower, generators).any(|(_, derivative)| is_multiple(derivative))
    };
    shapes.found.iter().filter(|candidate| in_field(candidate) && !is_generator(candidate)).cloned().collect()
}

/// A function with an integer order, and no recurrence in it, may integrate to its next order.
fn higher_orders(tower: &mut Tower<'_>, generators: &[Var]) -> Vec<Candidate> {
    let next_order = |tower: &mut Tower<'_>, var: Var| {
        let Kind::Call { name, arguments, spelt } = tower.kind(var).clone() else { return None };
        let has_recurrence = tower
            .functions()
            .declarations(&name)
            .iter()
            .flat_map(|known| &known.patterns)
            .any(|pattern| matches!(pattern, Pattern::Above(..)));
        let [order, argument] = (!has_recurrence).then_some(&arguments[..])? else { return None };
        let raised = [Formula::integer(order.as_integer()?.checked_add(1)?), spelt[1].clone()];
        let derivative =
            tower.element(&tower.functions().giving(&name, Gives::Derivative)?.at(&raised)).ok()?
                * tower.derive(argument);
        Some(Candidate {
            derivative: tower.normal(derivative),
            antiderivative: Antiderivative::Special(Special::Call(Formula::call(&name, raised))),
        })
    };
    generators.iter().filter_map(|&var| next_order(tower, var)).collect()
}

impl Shapes<'_, '_> {
    fn add(&mut self, derivative: Fraction, special: Special) {
        self.found.push(Candidate {
            derivative: self.tower.normal(derivative),
            antiderivative: Antiderivative::Special(special),
        });
    }

    /// The products of exponentials in the integrand, and those that integrating by parts brings in.
    fn exponential_monomials(&self) -> BTreeSet<Monomial> {
        let exponentials: Vec<Var> =
            self.tower.exponents().map(|(var, _)| var).filter(|var| self.generators.contains(var)).collect();
        let of = |value: &Fraction| {
            value
                .top()
                .monomials()
                .map(|monomial| monomial.project(&exponentials).embed(&exponentials))
                .collect::<BTreeSet<_>>()
        };
        let mut monomials = of(self.f);
        for (var, derivative) in primitives(self.tower, self.generators) {
            for _ in 0..self.f.top().degree_in(var).min(8) {
                let products: Vec<_> = monomials
                    .iter()
                    .flat_map(|known| of(derivative).into_iter().map(move |factor| known.times(&factor)))
                    .collect();
                monomials.extend(products.into_iter().take(MOST_KERNELS));
            }
        }
        // An exponential may also be a factor of the inner derivative, as exp(x) is in erf(exp(x))′.
        let is_inner = |var: Var| {
            self.tower.logarithms().iter().any(|(_, argument)| argument.contains(var))
                || self.generators.iter().any(|&other| {
                    other != var && self.tower.derivative(other).is_some_and(|rate| rate.contains(var))
                })
        };
        for var in exponentials.iter().copied().filter(|&var| is_inner(var)) {
            monomials.extend(
                monomials
                    .iter()
                    .map(|monomial| monomial.without(&[var]))
                    .take(MOST_KERNELS)
                    .collect::<Vec<_>>(),
            );
        }
        monomials
    }

    /// The k for which e^k, with e = exp(ℓ), has the degree of a term of x·f.
    fn powers_of(&self, exponential: &Fraction) -> Vec<i64> {
        let degrees = |value: &Fraction, var: Var| {
            let below: i64 = value
                .poles()
                .map(|(factor, order)| i64::from(factor.degree_in(var)) * i64::from(order))
                .sum();
            (
                i64::from(value.top().lowest_powers().exponent(var)) - below,
                i64::from(value.top().degree_in(var)),
            )
        };
        let Some(&var) = self.generators.iter().find(|&&var| exponential.contains(var)) else {
            return Vec::new();
        };
        let ((low, high), (least, most)) = (degrees(self.f, var), degrees(exponential, var));
        let by_parts: i64 = primitives(self.tower, self.generators)
            .filter(|(other, _)| *other != var)
            .map(|(other, _)| i64::from(self.f.top().degree_in(other).max(0)))
            .sum();
        let stride = if most > 0 { most } else { least.min(-1) };
        let ends = [low - by_parts, high + by_parts + 1].map(|degree| degree / stride);
        let (first, last) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        let first = if exponential.numerator().len() > 1 { first.min(1) } else { first };
        let powers: BTreeSet<i64> =
            (first..=last).rev().take(MOST_KERNELS / 2).chain([1]).filter(|&power| power != 0).collect();
        powers.into_iter().collect()
    }

    fn exponentials(&mut self) {
        let tower = self.tower;
        let exponent_of = |var: Var| {
            tower
                .exponents()
                .find(|(other, _)| *other == var)
                .map_or_else(Fraction::zero, |(_, exponent)| exponent.clone())
        };
        let mut kernels = Vec::new();
        for monomial in self.exponential_monomials().into_iter().take(MOST_KERNELS) {
            let g =
                Fraction::sum(monomial.powers().map(|(var, power)| exponent_of(var).scaled(&power.into())));
            let is_hyperbolic = monomial
                .powers()
                .all(|(var, _)| matches!(tower.kind(var), Kind::Exp { hyperbolic: true, .. }));
            let value = Fraction::monomial(monomial.clone());
            for (var, exponential) in
                tower.logarithms().iter().filter(|(var, _)| self.generators.contains(var))
            {
                if g.contains(*var) || self.poles.iter().any(|pole| pole.factor.contains(*var)) {
                    let multiple = |power: i64| {
                        Some((
                            &g + Fraction::variable(*var).scaled(&power.into()),
                            &value * exponential.signed_power(power)?,
                        ))
                    };
                    kernels.extend(self.powers_of(exponential).into_iter().filter_map(multiple));
                }
            }
            if is_hyperbolic && monomial > Monomial::ONE {
                let (half, falling) = (Rational::ratio(1, 2), Fraction::monomial(monomial.inverse()));
                self.integrals(
                    &g,
                    &[
                        (Wave::Cosh, (&value + &falling).scaled(&half)),
                        (Wave::Sinh, (&value - falling).scaled(&half)),
                    ],
                );
            }
            kernels.extend((!monomial.is_one()).then_some((g, value)));
        }
        for (g, value) in kernels.into_iter().take(MOST_KERNELS) {
            let waves = [(Wave::Exp, value)];
            self.integrals(&g, &waves);
            self.gaussians(&g, &waves);
        }
    }

    /// Sines and cosines of the combinations of angles that the denominator v leaves room for.
    fn waves(&mut self) {
        let tower = self.tower;
        let mut combinations = vec![(Fraction::zero(), Turn::none())];
        for (var, angle) in tower.angles().filter(|(var, _)| self.generators.contains(var)) {
            let special = Poly::variable(var).power(2) + Poly::one();
            let most = i64::from(
                self.poles
                    .iter()
                    .find(|pole| pole.factor == special)
                    .map_or(0, |pole| pole.power_in_v(tower, 0, 0)),
            );
            let mut extended = Vec::new();
            for (sum, turn) in &combinations {
                // A wave and its negative give the same integrals.
                for times in
                    (if sum.is_zero() { 0 } else { -most }..=most).take(MOST_KERNELS - extended.len())
                {
                    extended.push((
                        sum + angle.scaled(&(2 * times).into()),
                        tower.add_turns(turn, &tower.multiple_turn(var, 2 * times)),
                    ));
                }
            }
            combinations = extended;
        }
        for (angle, turn) in combinations.into_iter().filter(|(angle, _)| !tower.is_constant(angle)) {
            let waves = [(Wave::Cos, turn.cos), (Wave::Sin, turn.sin)];
            self.integrals(&angle, &waves);
            self.gaussians(&angle, &waves);
        }
    }

    /// The constants c for which g + c vanishes on one of the polynomials, or at infinity; and zero.
    fn shifts<'p>(&self, g: &Fraction, factors: impl Iterator<Item = &'p Poly>) -> BTreeSet<Fraction> {
        let (above, below) = (g.numerator().split(self.generators), g.denominator().split(self.generators));
        let at_infinity = (above.monomials().next() == below.monomials().next())
            .then(|| Fraction::from(above.leading_coefficient()).over(&below.leading_coefficient().into()));
        factors
            .filter_map(|factor| constant_on(self.tower, g, factor))
            .chain(at_infinity.flatten())
            .map(|value| -value)
            .chain([Fraction::zero()])
            .collect()
    }

    /// 1/h, unless that would bring new poles into the ansatz.
    fn reciprocal(&self, h: &Fraction) -> Option<Fraction> {
        let known: Vec<Poly> = self.poles.iter().map(|pole| pole.factor.clone()).collect();
        let is_known = |factor: Poly| known.contains(&factor) || self.tower.generators_in(&factor).is_empty();
        h.numerator().factor_cheaply(&known).irreducibles().all(is_known).then(|| h.inverse())?
    }

    fn integrals(&mut self, g: &Fraction, waves: &[(Wave, Fraction)]) {
        for shift in self.shifts(g, self.poles.iter().map(|pole| &pole.factor)) {
            let h = g + &shift;
            let Some(rate) = self.reciprocal(&h).map(|reciprocal| self.tower.derive(&h) * reciprocal) else {
                continue;
            };
            for (wave, value) in waves {
                self.add(
                    value * &rate,
                    Special::Integral { wave: *wave, h: h.clone(), shift: shift.clone() },
                );
            }
        }
    }

    /// g + c can be a square only where c is a critical value of g.
    fn gaussians(&mut self, g: &Fraction, waves: &[(Wave, Fraction)]) {
        let slope = self.tower.derive(g);
        let critical: Vec<Poly> =
            if slope.is_zero() { Vec::new() } else { slope.numerator().factor().irreducibles().collect() };
        // With roots among its coefficients, a square does not show in its factors.
        let tower = self.tower;
        let completed = |shift: &Fraction| {
            let curvature = Some(tower.derive(&slope)).filter(|it| tower.is_constant(it))?;
            let (scale, w) =
                (curvature.scaled(&Rational::ratio(1, 2)), tower.normal(slope.over(&curvature)?));
            tower.normal(&scale * w.power(2) - g - shift).is_zero().then_some((scale, w))
        };
        for shift in self.shifts(g, critical.iter()) {
            let Some((scale, w)) = as_square(self.tower, &(g + &shift)).or_else(|| completed(&shift)) else {
                continue;
            };
            for (wave, value) in waves {
                self.add(
                    value * self.tower.derive(&w),
                    Special::Gaussian {
                        wave: *wave,
                        scale: scale.clone(),
                        w: w.clone(),
                        shift: shift.clone(),
                    },
                );
            }
        }
    }

    fn dilogarithms(&mut self) {
        let tower = self.tower;
        let is_log = |var: &Var| matches!(tower.kind(*var), Kind::Log { .. });
        let logarithms = tower
            .logarithms()
            .iter()
            .filter(|(var, _)| is_log(var))
            .map(|(var, argument)| (*var, Fraction::variable(*var), argument.clone()));
        let exponentials =
            tower.exponents().map(|(var, exponent)| (var, exponent.clone(), Fraction::variable(var)));
        for (var, g, exponential) in
            logarithms.chain(exponentials).filter(|(var, ..)| self.generators.contains(var))
        {
            for power in 1..=2 {
                let value = exponential.power(power);
                let mut constants: BTreeSet<Fraction> =
                    self.poles.iter().filter_map(|pole| constant_on(tower, &value, &pole.factor)).collect();
                constants.extend((power == 1).then(Fraction::one));
                for (constant, z) in
                    constants.iter().filter_map(|constant| Some((constant, value.over(constant)?)))
                {
                    let Some(reciprocal) = self.reciprocal(&(Fraction::one() - &z)) else { continue };
                    let g = g.scaled(&(power as i64).into());
                    let derivative = -(&g * tower.derive(&z) * reciprocal);
                    self.add(
                        derivative,
                        Special::Dilogarithm {
                            g,
                            z,
                            is_log: is_log(&var) && power == 1 && constant.is_one(),
                        },
                    );
                }
            }
        }
    }
}
