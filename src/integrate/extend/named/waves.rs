//! The terms hˢ·wave(h)·dh/h, where h is the argument of a kernel less one of its special values.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::kernels::{Inverse, Kernel};
use super::{Named, Site};
use crate::algebra::univariate::{self, Univariate};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::integrate::extend::{Antiderivative, Candidate, constant_on};
use crate::integrate::primitives::{Cofactor, Wave};
use crate::integrate::tower::poles::primitives;
use crate::integrate::tower::{Kind, Tower};

/// Of the functions of one kernel.
const MOST_ORDERS: i64 = 16;

/// ∫ wave(h − shift)·amplitude·dh/h, where the amplitude is hˢ up to a factor that is constant on each interval.
#[derive(Clone)]
pub struct WaveIntegral {
    pub wave: Wave,
    pub h: Fraction,
    pub shift: Fraction,
    pub s: Fraction,
    pub amplitude: Fraction,
    /// What stands for an exponential that the field holds only up to such a factor.
    pub stand_in: Option<Fraction>,
}

/// ∫ wave(g)·tᵏ·dt/q(t), where g is linear in t.
pub struct WaveAtPole {
    pub wave: Wave,
    pub g: Fraction,
    pub stand_in: Option<Fraction>,
    pub t: Var,
    pub q: Univariate,
}

/// Adjoins the root that x⁴ − c needs to split, where an exponent has its critical points. Returns the factors.
pub fn split_critical_points(tower: &mut Tower<'_>) -> Vec<Poly> {
    let slopes = Vec::from_iter(
        tower.exponents().chain(tower.angles()).map(|(_, g)| tower.derive(g)).filter(|it| !it.is_zero()),
    );
    let mut split = |factor: Poly| {
        let [t] = tower.generators_in(&factor)[..] else { return None };
        let by_powers =
            Some(univariate::from_poly(&factor, t)).filter(|it| it.len() == 2 && it.degree_in(0) == 4)?;
        let root = tower
            .any_square_root(&(-by_powers.constant_term()).over(&by_powers.leading_coefficient())?)
            .ok()?;
        Some([-&root, root].map(|root| (Fraction::variable(t).power(2) + root).numerator()))
    };
    slopes
        .iter()
        .flat_map(|it| Vec::from_iter(it.numerator().factor().irreducibles()))
        .filter_map(&mut split)
        .flatten()
        .collect()
}

impl Site<'_, '_> {
    /// Those with a rational amplitude, for functions without an order.
    pub fn plain_waves(self) -> Vec<Candidate> {
        let kernels = self.plain_kernels();
        self.new_ones(kernels.iter().flat_map(|kernel| self.integrals(kernel, &[Monomial::ONE], &[], false)))
    }

    /// `critical` are further places at which a kernel may have a double zero.
    pub fn waves(self, inverses: &[Inverse], critical: &[Poly]) -> Vec<Candidate> {
        let (kernels, powers) = (self.all_kernels(inverses), self.powers());
        let radicals = self.tower.basis(self.generators, [self.f]).unwrap_or_default();
        let mut amplitudes = vec![Monomial::ONE];
        for monomial in self.f.top().monomials().map(|it| it.project(&powers).embed(&powers)) {
            let without_one = powers.iter().map(|&var| monomial.without(&[var]));
            for monomial in [monomial.clone()].into_iter().chain(without_one) {
                let new = Vec::from_iter(
                    radicals.iter().map(|it| monomial.times(it)).filter(|it| !amplitudes.contains(it)),
                );
                amplitudes.extend(new);
            }
        }
        let integrals = kernels.iter().flat_map(|kernel| self.integrals(kernel, &amplitudes, critical, true));
        self.new_ones(integrals.chain(kernels.iter().flat_map(|kernel| self.at_poles(kernel))))
    }

    /// Without those that are the derivative of a generator.
    fn new_ones(self, candidates: impl Iterator<Item = Candidate>) -> Vec<Candidate> {
        let is_new = |candidate: &Candidate| {
            let is_multiple = |derivative: &Fraction| {
                let unit = Fraction::common_unit([derivative, &candidate.derivative]);
                let [a, b] = [derivative, &candidate.derivative]
                    .map(|it| it.in_units_of(&unit).split(self.generators).unwrap_or_default());
                a.scaled(&b.leading_coefficient()) == b.scaled(&a.leading_coefficient())
            };
            !primitives(self.tower, self.generators).any(|(_, derivative)| is_multiple(derivative))
        };
        candidates.filter(is_new).collect()
    }

    fn integrals(
        self,
        kernel: &Kernel,
        amplitudes: &[Monomial],
        critical: &[Poly],
        with_orders: bool,
    ) -> Vec<Candidate> {
        let (tower, mut found) = (self.tower, Vec::new());
        for (shift, place) in self.shifts(&kernel.g, critical) {
            let h = tower.normal(&kernel.g + &shift);
            let Some((w, degree)) = self.as_power(&h, place.as_ref()) else { continue };
            let Some(rate) = tower.derive(&w).over(&w).map(|it| tower.normal(it * &degree)) else { continue };
            for ((wave, value), amplitude) in
                kernel.waves.iter().flat_map(|it| amplitudes.iter().map(move |amplitude| (it, amplitude)))
            {
                // A root that only the wave holds is traded for one of the amplitude.
                let foreign = value.top().highest_powers().without(self.generators);
                let foreign = foreign.without(&Vec::from_iter(
                    foreign.powers().map(|it| it.0).filter(|&var| !tower.is_generator(var)),
                ));
                let Some((least, first)) = self.as_power_of(&amplitude.over(&foreign), &w) else { continue };
                for power in self.distinct_powers(&degree, &least) {
                    let s = tower.normal(
                        (&least + Fraction::integer(power)) * degree.inverse().unwrap_or_else(Fraction::one),
                    );
                    let has_name = tower.functions().primitives().iter().any(|primitive| {
                        (with_orders || !primitive.has_orders())
                            && primitive.orders_for(&s, Cofactor::Wave(*wave)).is_some()
                    });
                    let is_elementary = s.as_integer().is_some_and(|s| s != 0);
                    let Some(amplitude) = w.signed_power(power).filter(|_| has_name && !is_elementary) else {
                        continue;
                    };
                    let amplitude = amplitude * &first;
                    let derivative = tower.normal(value * &amplitude * &rate);
                    if self.admits(&derivative) {
                        let stand_in = (!kernel.is_exact).then(|| value.clone());
                        let integral = WaveIntegral {
                            wave: *wave,
                            h: h.clone(),
                            shift: shift.clone(),
                            s,
                            amplitude,
                            stand_in,
                        };
                        found.push(Candidate {
                            derivative,
                            antiderivative: Antiderivative::Named(Named::Wave(Rc::new(integral))),
                        });
                    }
                }
            }
        }
        found
    }

    /// The powers of w that give different functions. With a symbolic degree, each does.
    fn distinct_powers(self, degree: &Fraction, least: &Fraction) -> std::ops::Range<i64> {
        let first = i64::from(least.as_number().is_none());
        match degree.as_integer() {
            Some(degree) => first..first + degree.min(MOST_ORDERS),
            None => {
                let [above, below] = self.degrees().map(|degree| degree.min(MOST_ORDERS));
                0.min(1 - below)..above + 2
            }
        }
    }

    /// The constants c for which g + c vanishes at a pole, a critical point or infinity, each with that place; and zero.
    fn shifts(self, g: &Fraction, critical: &[Poly]) -> BTreeMap<Fraction, Option<Poly>> {
        let (above, below) = (g.numerator().split(self.generators), g.denominator().split(self.generators));
        let at_infinity = (above.monomials().next() == below.monomials().next())
            .then(|| Fraction::from(above.leading_coefficient()).over(&below.leading_coefficient().into()));
        let slope = self.tower.derive(g);
        let own = if self.tower.is_constant(&slope) {
            Vec::new()
        } else {
            Vec::from_iter(slope.numerator().factor().irreducibles())
        };
        let places = self.poles.iter().map(|pole| &pole.factor).chain(&own).chain(critical);
        let at_places =
            places.filter_map(|place| Some((-constant_on(self.tower, g, place)?, Some(place.clone()))));
        // The logarithm in the exponent of a power need not be among the generators.
        let at_infinity = at_infinity.flatten().filter(|value| self.tower.is_constant(value));
        let others = at_infinity.map(|value| -value).into_iter().chain([Fraction::zero()]);
        others
            .map(|shift| (shift, None))
            .chain(at_places)
            .map(|(shift, place)| (self.tower.rationalized(&shift), place))
            .collect()
    }

    /// The w and the greatest e for which h is wᵉ times a constant, on each interval.
    fn as_power(self, h: &Fraction, zero: Option<&Poly>) -> Option<(Fraction, Fraction)> {
        let tower = self.tower;
        // With roots among its coefficients, a power does not show in its factors.
        if let Some(zero) =
            zero.filter(|zero| zero.len() > 1 && h.has_variable(|var| tower.is_algebraic_constant(var)))
        {
            for degree in [2, 1] {
                let poles = h.denominator_factors().into_iter().filter(|(it, _)| tower.has_generator(it));
                let w = poles.fold(Fraction::from(zero.clone()), |w, (it, order)| {
                    w * Fraction::pole(&it, order / degree)
                });
                if tower.is_constant(&tower.rationalized(&h.over(&w.power(degree.into()))?)) {
                    return Some((w, Fraction::integer(degree.into())));
                }
            }
        }
        let (_, mut factors) = Some(h).filter(|h| !tower.is_constant(h))?.factors();
        factors.retain(|(factor, _)| tower.has_generator(factor));
        if let [(only, times)] = &factors[..]
            && let ([var], 1) = (&only.variables()[..], only.len())
            && let (Kind::Exp { exponent, .. }, true) = (tower.kind(*var), self.powers().contains(var))
            && let Some((multiple, base)) = self.as_logarithm(exponent)
        {
            return Some((base, multiple.scaled(&(*times).into())));
        }
        let degree =
            factors.iter().fold(Rational::ZERO, |gcd, (_, power)| gcd.gcd(&(*power).into())).to_i64()?;
        let w = factors.into_iter().try_fold(Fraction::one(), |w, (factor, power)| {
            Some(w * Fraction::from(factor).signed_power(power / degree)?)
        });
        Some((w?, Fraction::integer(degree)))
    }

    /// The α and the rational multiple of the monomial that is w^α up to a locally constant factor. A rational α lies in [0, 1).
    fn as_power_of(self, monomial: &Monomial, w: &Fraction) -> Option<(Fraction, Fraction)> {
        let mut value = Fraction::monomial(monomial.clone());
        if monomial.is_one() {
            return Some((Fraction::zero(), value));
        }
        let rates = Vec::from_iter(
            [self.rate(w)?].into_iter().chain(self.poles.iter().map(|pole| pole.rate.clone())),
        );
        let mut multiples = self.combination(&self.rate(&value)?, &rates)?;
        let exponent = multiples.remove(&0).unwrap_or_else(Fraction::zero);
        for (position, multiple) in multiples {
            value = value
                * Fraction::from(self.poles[position - 1].factor.clone())
                    .signed_power(-multiple.as_integer()?)?;
        }
        let whole = exponent.as_number().map_or(Some(0), |it| it.floor().to_i64())?;
        Some((exponent - Fraction::integer(whole), value * w.signed_power(-whole)?))
    }

    /// For poles that do not split.
    fn at_poles(self, kernel: &Kernel) -> Vec<Candidate> {
        let (tower, mut found) = (self.tower, Vec::new());
        let [t] = tower.generators_of(&kernel.g)[..] else { return found };
        let is_linear = kernel.g.split(&[t]).is_some_and(|it| it.is_affine());
        let poles = self.poles.iter().filter(|pole| {
            is_linear && tower.generators_in(&pole.factor) == [t] && pole.factor.degree_in(t) > 1
        });
        for (pole, (wave, value)) in poles.flat_map(|pole| kernel.waves.iter().map(move |it| (pole, it))) {
            let unit =
                tower.normal(value * tower.derive(&Fraction::variable(t)) * Fraction::pole(&pole.factor, 1));
            let (q, stand_in) =
                (univariate::from_poly(&pole.factor, t), (!kernel.is_exact).then(|| value.clone()));
            let integral = Rc::new(WaveAtPole { wave: *wave, g: kernel.g.clone(), stand_in, t, q });
            found.extend((0..pole.factor.degree_in(t) as u64).filter(|_| self.holds(&unit)).map(|power| {
                Candidate {
                    derivative: Fraction::variable(t).power(power) * &unit,
                    antiderivative: Antiderivative::Named(Named::WaveAtPole(integral.clone(), power as i64)),
                }
            }));
        }
        found
    }
}
