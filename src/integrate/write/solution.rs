//! From a solution of the ansatz to its formula.

use std::borrow::Cow;
use std::rc::Rc;

use super::arcsines::familiar;
use super::factors::in_powers_of_a_factor;
use super::residues::{LogTerm, Residues};
use super::signs::{has_signs, levelling, with_absolute_values, with_steps_shown};
use super::{Presenter, curves, named, smallest};
use crate::algebra::univariate::{Univariate, power_of_variable};
use crate::algebra::{Fraction, Rational, Ring};
use crate::budget;
use crate::integrate::extend::named::{LogarithmPower, Named};
use crate::integrate::extend::{Antiderivative, Candidate, Differential};
use crate::integrate::tower::{Built, Continuity, Line, Tower};
use crate::notation::Formula;
use crate::sorting::Arrange;

const CANCELLING_EFFORT: u64 = 100_000;

/// f = rational′ + Σ coefficientᵢ·Fᵢ′ + remainder.
pub struct Split {
    pub rational: Fraction,
    pub coefficients: Vec<Fraction>,
    pub remainder: Fraction,
}

/// Formulas for the antiderivative, up to a constant, the best first. It may add roots to the tower.
pub fn antiderivatives(
    tower: &mut Tower<'_>,
    (integrand, f): (&Formula, &Fraction),
    split: &Split,
    candidates: &[Candidate],
) -> Built<Vec<Formula>> {
    let terms = terms_of(candidates, &split.coefficients);
    let used = || terms.iter().map(|(antiderivative, coefficient)| (&**antiderivative, coefficient));
    let logarithms = logarithms(tower, used())?;
    let on_curves = on_curves(tower, f, used())?;
    let used_names = used().filter_map(|(antiderivative, coefficient)| match antiderivative {
        Antiderivative::Named(named) => Some((named, coefficient)),
        _ => None,
    });
    let (from_names, specials) = match &Vec::from_iter(used_names)[..] {
        [] => (Fraction::zero(), Vec::new()),
        names => named::integrals(tower, names, !integrand.has_imaginary_unit())?,
    };
    let rational = &split.rational + from_names;
    let is_in_field = logarithms.is_empty() && specials.is_empty() && on_curves.is_empty();
    // A radical that was a generator may be shorter as one.
    let as_found = tower.has_radical(&rational).then(|| rational.clone());
    let rational = as_found
        .as_ref()
        .and_then(|it| tower.with_normal_poles(it))
        .unwrap_or_else(|| tower.normal(rational));
    let write = |rational: &Fraction| match logarithms.is_empty() {
        true => Presenter::new(tower).up_to_constant(rational),
        false => Presenter::new(tower).with_logarithms(rational, &logarithms, &Continuity::new(tower, f)),
    };
    let has_unit = tower.imaginary_unit().is_some() && rational.poles().next().is_some();
    let cancelled = has_unit
        .then(|| budget::attempt(CANCELLING_EFFORT, || Line { tower }.cancelled(&rational)))
        .flatten();
    let others = as_found.iter().chain(&cancelled).filter(|it| **it != rational);
    let elementary = smallest([&rational].into_iter().chain(others).map(write));
    let has_curves = !on_curves.is_empty();
    let plain = Formula::sum(std::iter::once(elementary).chain(on_curves).chain(specials));
    let plain = if has_curves { tidied(&plain) } else { plain };
    let has_steps = (0..tower.len()).any(|var| tower.sign_argument(var).is_some());
    let plain = if has_steps { with_steps_shown(&plain, tower.functions()) } else { plain };
    if has_signs(tower, &plain) {
        let (steps, is_certain) = levelling(tower, &plain)?;
        let apart = plain + Presenter::new(tower).formula(&steps);
        let together = is_in_field.then(|| Presenter::new(tower).formula(&tower.normal(&rational + steps)));
        let together = together.map(|it| with_steps_shown(&it, tower.functions()));
        // Only at a `sign` is the check for jumps exact, so after a guess none may become an absolute value.
        let tidy = |form: Formula| if is_certain { with_absolute_values(tower, &form) } else { form };
        return Ok(vec![smallest(together.into_iter().chain([apart]).map(tidy))]);
    }
    if !is_in_field {
        return Ok(vec![plain]);
    }

    let families = tower.neighbours();
    let in_orders =
        (!families.is_empty()).then(|| Presenter::new(tower).in_other_orders(&rational, &families));
    let in_factor = split.remainder.is_zero().then(|| in_powers_of_a_factor(tower, integrand, &plain));
    // The user's own factor is worth a somewhat longer formula.
    let weighted = [(4, in_factor.flatten()), (5, Some(plain)), (5, in_orders.flatten())];
    let mut forms = Vec::from_iter(weighted.into_iter().filter_map(|(weight, form)| Some((weight, form?))));
    forms.arrange_by_key(|(weight, form)| weight * form.size());
    Ok(forms.into_iter().map(|(_, form)| form).collect())
}

/// The candidates that are used. A logarithm that also occurs times a polynomial becomes the constant term of that.
fn terms_of<'a>(
    candidates: &'a [Candidate],
    coefficients: &[Fraction],
) -> Vec<(Cow<'a, Antiderivative>, Fraction)> {
    let (mut coefficients, mut terms) = (coefficients.to_vec(), Vec::new());
    for (position, Candidate { antiderivative, .. }) in candidates.iter().enumerate().rev() {
        let coefficient = std::mem::replace(&mut coefficients[position], Fraction::zero());
        if let Antiderivative::Named(Named::Polylogarithm(
            power @ LogarithmPower { origin: Some(origin), .. },
        )) = antiderivative
            && !coefficient.is_zero()
        {
            let constant =
                Antiderivative::Named(Named::Polylogarithm(LogarithmPower { power: 0, ..power.clone() }));
            terms.push((
                Cow::Owned(constant),
                std::mem::replace(&mut coefficients[*origin], Fraction::zero()),
            ));
        }
        terms.push((Cow::Borrowed(antiderivative), coefficient));
    }
    terms.into_iter().rev().filter(|(_, coefficient)| !coefficient.is_zero()).collect()
}

/// With terms that differ only by their numbers added up, and a/2 − b/2 as (a − b)/2.
fn tidied(sum: &Formula) -> Formula {
    let mut terms: Vec<(Rational, Formula)> = Vec::new();
    for term in sum.terms().iter().filter(|term| !term.is_zero()) {
        let number = term.factors()[0].as_number().cloned().unwrap_or(Rational::ONE);
        let rest = term.clone() / number.clone().into();
        match terms.iter_mut().find(|(_, known)| *known == rest) {
            Some((known, _)) => known.absorb(number),
            None => terms.push((number, rest)),
        }
    }
    terms.retain(|(number, _)| !number.is_zero());
    let first = terms.first().map(|(number, _)| number.abs());
    let shared = Formula::from(
        first.filter(|first| terms.iter().all(|(number, _)| number.abs() == *first)).unwrap_or(Rational::ONE),
    );
    shared.clone()
        * Formula::sum(terms.into_iter().map(|(number, rest)| Formula::from(number) / shared.clone() * rest))
}

/// Those with one differential are written out together.
fn logarithms<'a>(
    tower: &mut Tower<'_>,
    used: impl Iterator<Item = (&'a Antiderivative, &'a Fraction)>,
) -> Built<Vec<LogTerm>> {
    let mut numerators: Vec<(&Rc<Differential>, Univariate)> = Vec::new();
    for (antiderivative, coefficient) in used {
        let Antiderivative::Logarithmic(differential, power) = antiderivative else { continue };
        let term = Univariate::term(power_of_variable(*power), coefficient.clone());
        match numerators.last_mut().filter(|(last, _)| Rc::ptr_eq(last, differential)) {
            Some((_, numerator)) => *numerator = &*numerator + term,
            None => numerators.push((differential, term)),
        }
    }
    let mut residues = Residues { tower, terms: Vec::new() };
    for (differential, numerator) in numerators {
        residues.integrate(&numerator, &differential.q, &differential.w)?;
    }
    Ok(residues.terms)
}

/// Each summand in its shortest form.
fn on_curves<'a>(
    tower: &mut Tower<'_>,
    f: &Fraction,
    used: impl Iterator<Item = (&'a Antiderivative, &'a Fraction)>,
) -> Built<Vec<Formula>> {
    let used = used.filter_map(|(antiderivative, coefficient)| match antiderivative {
        Antiderivative::Algebraic(differential) => Some((differential, coefficient)),
        _ => None,
    });
    let mut written = Vec::new();
    for forms in curves::integrals(tower, used)? {
        let mut formulas = Vec::new();
        for (factor, terms) in forms {
            let (inside, outside) = if tower.is_constant(&factor) {
                (factor, Fraction::one())
            } else {
                (Fraction::one(), factor)
            };
            let terms = terms.into_iter().map(|term| {
                let term = term.scaled(tower, &inside);
                familiar(tower, term)
            });
            let terms = terms.collect::<Built<Vec<_>>>()?;
            let mut presenter = Presenter::new(tower);
            let sum = presenter.with_logarithms(&Fraction::zero(), &terms, &Continuity::new(tower, f));
            formulas.push(presenter.formula(&outside) * sum);
        }
        written.push(smallest(formulas));
    }
    Ok(written)
}
