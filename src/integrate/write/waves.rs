//! From tangents and exponentials back to sines and cosines, circular or hyperbolic.
//!
//! With z one of the pair and w the other, the tangent or exponential is a + b·z for rational functions a
//! and b of w, and z² is one too. So every fraction is A(w) + B(w)·z.

use super::{Presenter, multiple};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::integrate::tower::{Kind, reduced};
use crate::notation::Formula;

const FORM_EFFORT: u64 = 1_500_000;

/// The functions of the angle that a variable is best written in.
#[derive(Clone)]
pub(super) struct Wave {
    pub var: Var,
    pub angle: Formula,
    pub is_circular: bool,
    /// Whether the variable is the tangent of half of an angle that the user wrote.
    pub is_halved: bool,
    pub sin: Var,
    pub cos: Var,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Unchanged,
    /// In the sine and cosine of the tangent's own angle.
    Homogeneous,
    InCosines,
    InSines,
    InTangents,
    /// In sines and cosines of multiples.
    Harmonics,
}

impl Wave {
    fn names(&self) -> [&'static str; 4] {
        if self.is_circular { ["sin", "cos", "tan", "cot"] } else { ["sinh", "cosh", "tanh", "coth"] }
    }

    /// cos² + sign·sin² = 1.
    fn sign(&self) -> Fraction {
        Fraction::integer(if self.is_circular { 1 } else { -1 })
    }
}

/// value(var = image) as A + B·z, given that z² = square.
fn rationalized(value: &Fraction, var: Var, image: &Fraction, z: Var, square: &Fraction) -> Option<Fraction> {
    let reduce = |value: Fraction| reduced(&value, z, 2, square);
    let at = |poly: Poly| Fraction::from(poly).substitute(var, image).map(reduce);
    value.denominator_factors().into_iter().try_fold(at(value.numerator())?, |result, (factor, order)| {
        if !factor.contains(var) {
            return Some(result * Fraction::pole(&factor, order));
        }
        let below = at(factor)?;
        let conjugate = below.with_top(below.top().substitute(z, &-Poly::variable(z)));
        let inverse =
            if below.contains(z) { conjugate.over(&reduce(below * &conjugate))? } else { below.inverse()? };
        Some((0..order).fold(result, |result, _| reduce(result * &inverse)))
    })
}

/// A linear map of the value. If long coefficients stand before few powers of `var`, it maps just those powers.
fn by_linearity(value: &Fraction, var: Var, map: impl Fn(&Fraction) -> Option<Fraction>) -> Option<Fraction> {
    const LONG_COEFFICIENT: usize = 8;
    let by_power = value.top().split(&[var]);
    if value.top().len() < LONG_COEFFICIENT * by_power.len() {
        return map(value);
    }
    let terms = by_power.into_terms().map(|(power, coefficient)| {
        Some(map(&value.with_top(Poly::monomial(power.embed(&[var]))))? * Fraction::from(coefficient))
    });
    terms.collect::<Option<Vec<_>>>().map(Fraction::sum)
}

impl Presenter<'_, '_> {
    pub(super) fn wave(&mut self, var: Var) -> Option<Wave> {
        match self.tower.try_kind(var)? {
            Kind::Tangent { spelt, halved, .. } => {
                Some(self.wave_of(var, multiple(2.into(), spelt), true, *halved))
            }
            Kind::Exp { spelt, hyperbolic: true, .. } => Some(self.wave_of(var, spelt.clone(), false, false)),
            _ => None,
        }
    }

    fn wave_of(&mut self, var: Var, angle: Formula, is_circular: bool, is_halved: bool) -> Wave {
        let mut wave = Wave { var, angle, is_circular, is_halved, sin: 0, cos: 0 };
        let [sin, cos, tan, cot] = wave.names();
        [wave.sin, wave.cos] =
            [sin, cos].map(|name| self.extra(Formula::call(name, [wave.angle.clone()]), var));
        if self.quotients.iter().all(|(known, ..)| *known != wave.sin) {
            self.quotients.push((wave.sin, wave.cos, [tan, cot], wave.angle.clone()));
        }
        wave
    }

    /// The wave of the tangent's own angle.
    pub(super) fn own_wave(&mut self, wave: &Wave) -> Wave {
        self.wave_of(wave.var, multiple(Rational::ratio(1, 2), &wave.angle), true, false)
    }

    /// With tan·cos as sin, for each angle whose tangent occurs in no other way.
    pub(super) fn with_sines(&mut self, value: Fraction) -> Fraction {
        let cosines =
            value.variables().into_iter().filter(|&var| var < self.tower.len() && self.tower.is_cosine(var));
        cosines.collect::<Vec<_>>().into_iter().fold(value, |value, cosine| {
            let (tangent, top) = (cosine - 1, value.top());
            let is_polynomial = top
                .monomials()
                .all(|monomial| (0..=monomial.exponent(cosine)).contains(&monomial.exponent(tangent)))
                && value.poles().all(|(factor, _)| !factor.contains(tangent) && !factor.contains(cosine));
            let Some(wave) = is_polynomial.then(|| self.wave(tangent)).flatten() else { return value };
            let Wave { sin, cos, .. } = self.own_wave(&wave);
            value.with_top(top.map_monomials(|monomial| {
                let [sines, both] = [tangent, cosine].map(|var| i64::from(monomial.exponent(var)));
                monomial.without(&[tangent, cosine]).with(sin, sines).with(cos, both - sines)
            }))
        })
    }

    /// Parts that add up to the value, and their formula. The forms are chosen one variable at a time.
    pub(super) fn best_wave_form(
        &mut self,
        value: &Fraction,
        drop_constants: bool,
    ) -> (Vec<Fraction>, Formula) {
        let (mut parts, mut formula) = (vec![value.clone()], None);
        for var in value.variables().into_iter().rev() {
            let Some(wave) = self.wave(var) else { continue };
            let mut best: Option<(usize, Vec<Fraction>, Formula)> = None;
            let rewritten = self.promising_forms(value, &wave).into_iter().filter_map(|form| {
                let nested = budget::attempt(FORM_EFFORT, || {
                    parts.iter().map(|part| self.rewritten(part, &wave, form)).collect::<Option<Vec<_>>>()
                });
                Some((form, nested??.concat()))
            });
            let rewritten = Vec::from_iter(rewritten);
            let terms = |parts: &[Fraction]| parts.iter().map(Fraction::size).sum::<usize>();
            // Writing takes longer than rewriting, and seldom makes up for twice the terms.
            let most = rewritten.iter().map(|(_, parts)| 2 * terms(parts) + 1).min().unwrap_or(0);
            for (form, rewritten) in rewritten.into_iter().filter(|(_, parts)| terms(parts) <= most) {
                let written = self.summed(&rewritten, drop_constants);
                // The user wrote neither half angles nor exponentials, so those must be clearly shorter.
                let is_foreign =
                    form == Form::Unchanged && (wave.is_halved || (!wave.is_circular && drop_constants));
                let cost = written.size() * if is_foreign { 5 } else { 4 }
                    - usize::from(form == Form::Unchanged && !is_foreign);
                if best.as_ref().is_none_or(|(least, ..)| cost < *least) {
                    best = Some((cost, rewritten, written));
                }
            }
            if let Some((_, rewritten, written)) = best {
                (parts, formula) = (rewritten, Some(written));
            }
        }
        let formula = formula.unwrap_or_else(|| self.summed(&parts, drop_constants));
        (parts, formula)
    }

    fn promising_forms(&self, value: &Fraction, wave: &Wave) -> Vec<Form> {
        use Form::*;
        let (var, top) = (wave.var, value.top());
        let special = Poly::variable(var).power(2) + Poly::one();
        let mut poles = value.poles().filter(|(factor, _)| factor.contains(var));
        let lowest = top.lowest_powers().exponent(var);
        let degree = match (wave.is_circular, poles.next(), poles.next()) {
            (true, Some((factor, order)), None)
                if *factor == special && lowest >= 0 && top.degree_in(var) <= 2 * order as i32 =>
            {
                Some(order as i32)
            }
            (false, None, _) => Some(top.degree_in(var).max(-lowest)),
            _ => None,
        };
        let is_whole_tangent = wave.is_circular && !wave.is_halved;
        match degree {
            Some(1) if wave.is_circular && wave.is_halved => vec![Harmonics],
            Some(1) if !wave.is_circular => vec![Harmonics, Unchanged],
            Some(13..) if wave.is_halved => vec![InCosines, Harmonics],
            Some(13..) if is_whole_tangent => vec![Harmonics],
            Some(_) if is_whole_tangent => vec![Harmonics, Homogeneous],
            Some(_) if wave.is_circular => vec![Harmonics, InCosines, InSines],
            Some(_) => vec![Harmonics, InCosines, InSines, Unchanged],
            None if is_whole_tangent && value.poles().any(|(factor, _)| *factor == special) => {
                vec![Unchanged, Homogeneous, InCosines]
            }
            None if is_whole_tangent => vec![Unchanged],
            None => vec![InCosines, InSines, InTangents, Unchanged],
        }
    }

    pub(super) fn rewritten(&mut self, value: &Fraction, wave: &Wave, form: Form) -> Option<Vec<Fraction>> {
        if !value.contains(wave.var) {
            return Some(vec![value.clone()]);
        }
        let (sin, cos, one) = (Fraction::variable(wave.sin), Fraction::variable(wave.cos), Fraction::one());
        let (z, image, square) = match form {
            Form::Unchanged => return Some(vec![value.clone()]),
            Form::Homogeneous => return self.homogeneous(value, wave).map(|value| vec![value]),
            Form::InCosines | Form::Harmonics => (
                wave.sin,
                if wave.is_circular { sin.over(&(&one + &cos))? } else { &cos + sin },
                (one - cos.power(2)) * wave.sign(),
            ),
            Form::InSines => (
                wave.cos,
                if wave.is_circular { (&one - cos).over(&sin)? } else { cos + &sin },
                one - sin.power(2) * wave.sign(),
            ),
            Form::InTangents => {
                let tan = Fraction::variable(
                    self.extra(Formula::call(wave.names()[2], [wave.angle.clone()]), wave.var),
                );
                let secant_squared = &one + tan.power(2) * wave.sign();
                let image = if wave.is_circular {
                    (cos * &secant_squared - one).over(&tan)?
                } else {
                    cos * (one + tan)
                };
                (wave.cos, image, secant_squared.inverse()?)
            }
        };
        let rewrite = |value: &Fraction| rationalized(value, wave.var, &image, z, &square);
        if form == Form::Harmonics {
            return self.harmonics(&by_linearity(value, wave.var, rewrite)?, wave).map(|value| vec![value]);
        }
        let parts = rewrite(value)?
            .split(&[z])?
            .into_terms()
            .map(|(power, part)| with_squares_of(z, &square, part) * Fraction::monomial(power.embed(&[z])));
        let parts: Vec<Fraction> = parts.collect();
        let have_same_poles = matches!(&parts[..], [a, b] if a.poles().eq(b.poles()));
        Some(if have_same_poles { vec![Fraction::sum(parts)] } else { parts })
    }

    /// With tan = sin/cos, so that 1 + tan² = 1/cos².
    pub(super) fn homogeneous(&mut self, value: &Fraction, wave: &Wave) -> Option<Fraction> {
        let own = self.own_wave(wave);
        let special = Poly::variable(wave.var).power(2) + Poly::one();
        let order = value.poles().find(|(factor, _)| **factor == special).map_or(0, |(_, order)| order);
        let tangent = Fraction::variable(own.sin).over(&Fraction::variable(own.cos))?;
        Some(
            value.in_units_of(&Fraction::pole(&special, order)).substitute(wave.var, &tangent)?
                * Fraction::variable(own.cos).power(2 * u64::from(order)),
        )
    }

    /// cos(k·φ) = Tₖ(cos φ) and sin(k·φ) = sin φ·Uₖ₋₁(cos φ), and both kinds of polynomial obey one recurrence.
    fn harmonics(&mut self, value: &Fraction, wave: &Wave) -> Option<Fraction> {
        let mut terms = Vec::new();
        for (has_sine, part) in value.split(&[wave.sin])?.into_terms() {
            let (is_sine, mut rest) =
                (!has_sine.is_one(), part.split(&[wave.cos]).filter(Univariate::is_polynomial)?);
            let twice = Univariate::term(power_of_variable(1), Fraction::integer(2));
            let mut chebyshev =
                vec![Univariate::one(), if is_sine { twice.clone() } else { Univariate::variable(0) }];
            while chebyshev.len() <= rest.degree_in(0) as usize {
                chebyshev.push(&twice * &chebyshev[chebyshev.len() - 1] - &chebyshev[chebyshev.len() - 2]);
            }
            while !rest.is_zero() {
                let degree = rest.degree_in(0);
                let (coefficient, lower) = univariate::divide(&rest, &chebyshev[degree as usize]);
                let times = degree + i32::from(is_sine);
                let function =
                    Formula::call(wave.names()[usize::from(!is_sine)], [multiple(times.into(), &wave.angle)]);
                let harmonic = if times == 0 {
                    Fraction::one()
                } else {
                    Fraction::variable(self.extra(function, wave.var))
                };
                terms.push(coefficient.constant_term() * harmonic);
                rest = lower;
            }
        }
        Some(Fraction::sum(terms))
    }
}

/// Writes the factors of z² = square in a denominator as powers of z, as far as all of them are there.
fn with_squares_of(z: Var, square: &Fraction, value: Fraction) -> Fraction {
    let Some(inverse) = square.inverse().filter(|_| square.poles().next().is_none()) else { return value };
    let order_in_value =
        |factor: &Poly| value.poles().find(|(pole, _)| *pole == factor).map_or(0, |(_, order)| order);
    let shared = inverse.poles().map(|(factor, _)| order_in_value(factor)).min().unwrap_or(0);
    value * square.power(shared.into()) * Fraction::monomial(Monomial::ONE.with(z, -2 * i64::from(shared)))
}
