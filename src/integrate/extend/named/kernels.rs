//! The exponentials, sines and cosines that the terms of a remainder may hold.

use std::collections::BTreeSet;

use super::Site;
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::integrate::primitives::Wave;
use crate::integrate::tower::poles::{order_in, primitives};
use crate::integrate::tower::{Kind, Tower, Turn};

/// The most exponentials, and the most angles, that are tried.
const MOST_KERNELS: usize = 96;
const HIGHEST_MULTIPLE: i64 = 12;

/// Waves of g, each with its element.
pub struct Kernel {
    pub g: Fraction,
    pub waves: Vec<(Wave, Fraction)>,
    /// If not, the element is the wave only up to a factor that is constant on each interval.
    pub is_exact: bool,
}

impl Kernel {
    fn exponential(g: Fraction, value: Fraction) -> Kernel {
        Kernel { g, waves: vec![(Wave::Exp, value)], is_exact: true }
    }

    fn circular((g, Turn { cos, sin }): (Fraction, Turn)) -> Kernel {
        Kernel { g, waves: vec![(Wave::Cos, cos), (Wave::Sin, sin)], is_exact: true }
    }

    fn hyperbolic(g: Fraction, growing: &Fraction, falling: &Fraction) -> Kernel {
        let [cosh, sinh] = [growing + falling, growing - falling].map(|it| it.scaled(&Rational::ratio(1, 2)));
        Kernel { g, waves: vec![(Wave::Cosh, cosh), (Wave::Sinh, sinh)], is_exact: true }
    }
}

/// An inverse function that the integrand is no polynomial in, with what is declared of it.
pub enum Inverse {
    Angle(Fraction, Turn),
    Logarithm(Fraction, Fraction),
}

/// It may add a radical to the tower.
pub fn inverses(tower: &mut Tower<'_>, f: &Fraction) -> Vec<Inverse> {
    let vars = Vec::from_iter(
        tower.closure(f).into_iter().filter(|&var| tower.is_inverse(var) && is_inside(tower, f, var)),
    );
    let mut declared = |var: Var| {
        let g = Fraction::variable(var);
        match tower.declared_turn(var).ok()? {
            Some(turn) => Some(Inverse::Angle(g, turn)),
            None => Some(Inverse::Logarithm(g.clone(), tower.declared_exponential(&g).ok()??)),
        }
    };
    vars.into_iter().filter_map(&mut declared).collect()
}

/// Whether it stands in a divisor, or in the argument of a function.
fn is_inside(tower: &Tower<'_>, f: &Fraction, var: Var) -> bool {
    let mut arguments = tower.closure(f).into_iter().flat_map(|it| tower.arguments(it));
    f.denominator().contains(var) || arguments.any(|argument| tower.holds(argument, &|inner| inner == var))
}

impl Site<'_, '_> {
    /// Those that the field holds as they are.
    pub(super) fn plain_kernels(self) -> Vec<Kernel> {
        let (tower, mut kernels, mut hyperbolic) = (self.tower, Vec::new(), Vec::new());
        for monomial in self.exponential_monomials().into_iter().take(MOST_KERNELS) {
            let (g, value) = (self.exponent_of(&monomial), Fraction::monomial(monomial.clone()));
            for (var, exponential) in
                tower.logarithms().iter().filter(|(var, _)| self.generators.contains(var))
            {
                if g.contains(*var) || self.poles.iter().any(|pole| pole.factor.contains(*var)) {
                    kernels.extend(self.times_powers((&g, &value), (&Fraction::variable(*var), exponential)));
                }
            }
            let is_hyperbolic = monomial
                .powers()
                .all(|(var, _)| matches!(tower.kind(var), Kind::Exp { hyperbolic: true, .. }));
            if is_hyperbolic && monomial > Monomial::ONE {
                hyperbolic.push(Kernel::hyperbolic(
                    g.clone(),
                    &value,
                    &Fraction::monomial(monomial.inverse()),
                ));
            }
            kernels.extend((!monomial.is_one()).then(|| Kernel::exponential(g, value)));
        }
        kernels.truncate(MOST_KERNELS);
        hyperbolic.into_iter().chain(kernels).chain(self.turns(2).into_iter().map(Kernel::circular)).collect()
    }

    /// With those too that need an amplitude or a locally constant factor to lie in the field, and complex ones if it has i.
    pub(super) fn all_kernels(self, inverses: &[Inverse]) -> Vec<Kernel> {
        let tower = self.tower;
        let has_radicals = self.generators.iter().any(|&var| tower.is_radical(var));
        let mut turns = self.turns(if has_radicals { 1 } else { 2 });
        let (mut kernels, mut exponentials) = (Vec::new(), Vec::new());
        for inverse in inverses {
            let multiples = 1..=(self.degrees().into_iter().max().unwrap_or(0) + 2).min(HIGHEST_MULTIPLE);
            match inverse {
                Inverse::Angle(g, turn) => {
                    let (g, turn) =
                        (tower.image(g), Turn { cos: tower.image(&turn.cos), sin: tower.image(&turn.sin) });
                    let repeated =
                        std::iter::successors(Some(turn.clone()), |it| Some(tower.add_turns(it, &turn)));
                    turns.extend(multiples.map(|times| g.scaled(&times.into())).zip(repeated));
                }
                Inverse::Logarithm(g, exponential) => {
                    let (g, exponential) = (tower.image(g), tower.image(exponential));
                    for times in multiples {
                        let power = |times: i64| {
                            tower
                                .rationalized(&exponential.signed_power(times).unwrap_or_else(Fraction::zero))
                        };
                        kernels.push(Kernel::hyperbolic(
                            g.scaled(&times.into()),
                            &power(times),
                            &power(-times),
                        ));
                        exponentials.extend(
                            [times, -times]
                                .map(|times| Kernel::exponential(g.scaled(&times.into()), power(times))),
                        );
                    }
                }
            }
        }
        kernels.extend(self.plain_kernels().into_iter().filter(|it| !matches!(it.waves[0].0, Wave::Cos)));
        kernels.extend(exponentials);

        let monomials = self.exponential_monomials();
        let without_powers = BTreeSet::from_iter(monomials.iter().map(|it| it.without(&self.powers())));
        for monomial in without_powers.iter().take(MOST_KERNELS) {
            let (g, value) = (self.exponent_of(monomial), Fraction::monomial(monomial.clone()));
            if let Some(unit) = tower.imaginary_unit() {
                let conjugates = turns.iter().flat_map(|turn| [(turn, unit.clone()), (turn, -&unit)]);
                kernels.extend(conjugates.map(|((angle, turn), unit)| {
                    Kernel::exponential(
                        &g + &unit * angle,
                        tower.normal(&value * (&turn.cos + unit * &turn.sin)),
                    )
                }));
            }
            kernels.extend(
                (!monomial.is_one() && !monomials.contains(monomial)).then(|| Kernel::exponential(g, value)),
            );
        }
        kernels.extend(self.over_logarithms(&monomials));
        turns.into_iter().map(Kernel::circular).chain(kernels).take(3 * MOST_KERNELS).collect()
    }

    /// For log(c·xⁿ), each power of x is the exponential of a multiple of it, up to a locally constant factor.
    fn over_logarithms(self, monomials: &BTreeSet<Monomial>) -> Vec<Kernel> {
        let (tower, mut kernels) = (self.tower, Vec::new());
        let logarithms =
            tower.logarithms().iter().filter(|(var, _)| matches!(tower.kind(*var), Kind::Log { .. }));
        for logarithm in logarithms.map(|(var, _)| tower.image(&Fraction::variable(*var))) {
            let vars = tower.generators_of(&logarithm);
            let is_used = self.holds(&logarithm)
                && vars
                    .iter()
                    .any(|&var| is_inside(tower, self.f, var) || logarithm.top().degree_in(var) > 1);
            let Some((multiple, base)) = is_used.then(|| self.as_logarithm(&logarithm)).flatten() else {
                continue;
            };
            let Some(unit) = logarithm.over(&multiple) else { continue };
            let as_multiple = |var: Var| {
                let ratio = self.rate(&Fraction::variable(var))?.over(&tower.derive(&logarithm))?;
                Some(tower.normal(ratio)).filter(|it| tower.is_constant(it))
            };
            let radicals = tower.basis(self.generators, [self.f]).unwrap_or_default();
            let products = monomials.iter().flat_map(|monomial| radicals.iter().map(|it| monomial.times(it)));
            let mut done = Vec::new();
            for monomial in products.take(MOST_KERNELS) {
                let (mut g, mut value) = (Fraction::zero(), Fraction::one());
                for (var, power) in monomial.powers() {
                    let exponent = match (as_multiple(var), tower.kind(var)) {
                        (Some(multiple), _) => multiple * &logarithm,
                        (_, Kind::Exp { exponent, .. }) if !self.powers().contains(&var) => exponent.clone(),
                        _ => continue,
                    };
                    g = g + exponent.scaled(&power.into());
                    value = value * Fraction::monomial(Monomial::ONE.with(var, power.into()));
                }
                if !done.contains(&value) {
                    let own = (!g.is_zero()).then(|| Kernel::exponential(g.clone(), value.clone()));
                    let all = self.times_powers((&g, &value), (&unit, &base)).into_iter().chain(own);
                    kernels.extend(all.map(|kernel| Kernel { is_exact: false, ..kernel }));
                    done.push(value);
                }
            }
        }
        kernels
    }

    fn times_powers(
        self,
        (g, value): (&Fraction, &Fraction),
        (logarithm, base): (&Fraction, &Fraction),
    ) -> Vec<Kernel> {
        let multiple = |power: i64| {
            Some(Kernel::exponential(g + logarithm.scaled(&power.into()), value * base.signed_power(power)?))
        };
        self.powers_of(base).into_iter().filter_map(multiple).collect()
    }

    /// The exponential generators that are constant powers of something.
    pub(super) fn powers(self) -> Vec<Var> {
        let tower = self.tower;
        let is_power = |(var, exponent): &(Var, &Fraction)| {
            matches!(tower.kind(*var), Kind::Exp { base: Some(_), .. })
                && tower
                    .generators_of(exponent)
                    .into_iter()
                    .all(|it| matches!(tower.kind(it), Kind::Log { .. }))
                && exponent.split(&tower.generators_of(exponent)).is_some_and(|it| it.is_affine())
        };
        tower
            .exponents()
            .filter(is_power)
            .map(|(var, _)| var)
            .filter(|var| self.generators.contains(var))
            .collect()
    }

    fn exponent_of(self, monomial: &Monomial) -> Fraction {
        Fraction::sum(
            monomial.powers().map(|(var, power)| self.tower.arguments(var)[0].scaled(&power.into())),
        )
    }

    /// Those of the integrand's numerator and denominator in the ground.
    pub(super) fn degrees(self) -> [i64; 2] {
        [self.f.numerator(), self.f.denominator()]
            .map(|poly| poly.highest_powers().project(self.tower.ground()).degree())
    }

    /// The products of exponentials in the integrand, and those that integrating by parts brings in.
    fn exponential_monomials(self) -> BTreeSet<Monomial> {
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
    fn powers_of(self, exponential: &Fraction) -> Vec<i64> {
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

    /// The combinations of multiples of `step` unit angles that the denominator v leaves room for.
    fn turns(self, step: i64) -> Vec<(Fraction, Turn)> {
        let tower = self.tower;
        let mut combinations = vec![(Fraction::zero(), Turn::none())];
        for (var, angle) in tower.angles().filter(|(var, _)| self.generators.contains(var)) {
            let special = Poly::variable(var).power(2) + Poly::one();
            let pole = self.poles.iter().find(|pole| pole.factor == special);
            let under_roots =
                self.generators.iter().filter_map(|&it| tower.radicand(it)).map(|it| order_in(it, &special));
            let order = pole.map_or(0, |pole| pole.power_in_v(tower, 0, 0)) + under_roots.max().unwrap_or(0);
            let most = 2 * i64::from(order) / step;
            let mut extended = Vec::new();
            for (sum, turn) in &combinations {
                // A wave and its negative give the same integrals.
                for times in
                    (if sum.is_zero() { 0 } else { -most }..=most).take(MOST_KERNELS - extended.len())
                {
                    extended.push((
                        sum + angle.scaled(&(step * times).into()),
                        tower.add_turns(turn, &tower.multiple_turn(var, step * times)),
                    ));
                }
            }
            combinations = extended;
        }
        combinations.retain(|(angle, _)| !tower.is_constant(angle));
        combinations
    }
}
