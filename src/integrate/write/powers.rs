//! From uⁿ·u to uⁿ⁺¹, which holds on every branch.

use super::{Presenter, multiple};
use crate::algebra::{Fraction, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::integrate::tower::Kind;
use crate::notation::Formula;

/// The k and the lightest rest with coefficient = baseᵏ·rest.
fn without_powers_of(base: &Fraction, coefficient: Fraction) -> (i64, Fraction) {
    let weight = |value: &Fraction| (value.size(), value.poles().map(|(_, order)| order).sum::<u32>());
    let (mut taken, mut rest) = (0, coefficient);
    for (step, factor) in [(1, base.inverse().unwrap_or_else(Fraction::one)), (-1, base.clone())] {
        while let Some(lighter) = Some(&rest * &factor).filter(|next| weight(next) < weight(&rest)) {
            (taken, rest) = (taken + step, lighter);
        }
    }
    (taken, rest)
}

/// With like terms added up, and the number last.
fn exponent_sum(parts: &[Formula]) -> Formula {
    let (mut number, mut like) = (Rational::ZERO, Vec::<(&[Formula], Rational)>::new());
    for term in parts.iter().flat_map(Formula::terms) {
        let (times, rest) = match term.factors() {
            [Formula::Number(times), rest @ ..] => (times.clone(), rest),
            rest => (Rational::ONE, rest),
        };
        match like.iter_mut().find(|(known, _)| *known == rest) {
            _ if rest.is_empty() => number.absorb(times),
            Some((_, sum)) => sum.absorb(times),
            None => like.push((rest, times)),
        }
    }
    let kept = like.into_iter().filter(|(_, times)| !times.is_zero());
    let others =
        Formula::sum(kept.map(|(rest, times)| Formula::from(times) * Formula::product(rest.to_vec())));
    if others.is_negated() { Formula::from(number) + others } else { others + number.into() }
}

pub(super) fn as_power(factor: &Formula) -> (Formula, Formula) {
    match factor {
        Formula::Power(parts) => (**parts).clone(),
        _ => (factor.clone(), Formula::integer(1)),
    }
}

/// With the factors of one base as one power, in each product outside the arguments of functions.
pub(super) fn with_like_bases_merged(formula: &Formula) -> Formula {
    let inner = |part: &Formula| budget::with_stack(|| with_like_bases_merged(part));
    match formula {
        Formula::Sum(terms) => Formula::sum(terms.iter().map(inner)),
        Formula::Product(factors) => {
            let mut powers: Vec<(Formula, Vec<Formula>)> = Vec::new();
            for (base, exponent) in factors.iter().map(inner).map(|it| as_power(&it)) {
                match powers.iter_mut().find(|(known, _)| *known == base && base.as_number().is_none()) {
                    Some((_, exponents)) => exponents.push(exponent),
                    None => powers.push((base, vec![exponent])),
                }
            }
            Formula::product(powers.into_iter().map(|(base, exponents)| match &exponents[..] {
                [only] => base.raised(only.clone()),
                several => base.raised(exponent_sum(several)),
            }))
        }
        _ => formula.clone(),
    }
}

impl Presenter<'_, '_> {
    /// For the powers of sums. The outermost goes first, because its base may hold the others.
    pub(super) fn with_powers_joined(&mut self, value: &Fraction) -> Fraction {
        if self.tower.spelling().bases.is_empty() {
            return value.clone();
        }
        let join = |value: Fraction, var| self.with_power_joined(&value, var).unwrap_or(value);
        value.variables().into_iter().rfold(value.clone(), join)
    }

    fn with_power_joined(&mut self, value: &Fraction, var: Var) -> Option<Fraction> {
        let (spelt, exponent) = match self.tower.try_kind(var)? {
            Kind::Exp { base: Some(base), spelt, .. } => (base, spelt.clone()),
            Kind::Root { spelt, index, .. } => (spelt, Rational::ratio(1, *index).into()),
            _ => return None,
        };
        let (base, _) =
            self.tower.spelling().bases.iter().find(|(base, it)| it == spelt && base.size() > 1)?;
        Some(Fraction::sum(value.split(&[var])?.into_terms().map(|(power, coefficient)| {
            if power.is_one() {
                return coefficient;
            }
            let (taken, rest) = without_powers_of(base, coefficient);
            let exponent =
                exponent_sum(&[multiple(power.exponent(0).into(), &exponent), Formula::integer(taken)]);
            rest * Fraction::variable(self.extra(Formula::raw_power(spelt.clone(), exponent), var))
        })))
    }
}
