//! Why the leading coefficient of a family is not zero, or why a coefficient above it is.
//!
//! It depends only on an edge of the array, where the recursion has fewer steps. With one step the entries there are
//! products. With more, they must have one sign, once the units are taken out.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::array::{Array, power};
use super::lattice::{Vector, moved};
use super::preimage::{Instance, Preimages};
use super::symbols::{monomial_at, shifted, substituted};
use crate::algebra::combinatorics::subsets;
use crate::algebra::{Echelon, Fraction, Monomial, Poly, Ring, Scalar};

pub enum Argument {
    Product,
    Sign,
    /// The coordinate `across` is 0 or 1, and its step has the weight 1 in the edge's array. In the whole array, an entry
    /// at 1 is `factor` times the edge's, plus `rest` times the edge's at 0.
    Telescoped {
        across: usize,
        factor: Poly,
        rest: Poly,
    },
}

pub struct Edge {
    pub array: Array,
    /// The last value of each coordinate, in the indices.
    pub limits: Vec<Poly>,
    pub argument: Argument,
}

impl Edge {
    /// For the term of the image at a position. `None` if no argument fits the samples.
    pub fn find(whole: &Preimages<'_>, target: &[Poly]) -> Option<Edge> {
        let (inner, last) = steps_towards(whole, target);
        let array = Array::new(whole.generic, whole.shape, &inner)?;
        let end = |&step: &usize| {
            whole.coordinates_of(
                &array,
                &shifted(target, &whole.generic.steps[step].shift, &Poly::integer(-1)),
            )
        };
        let further = |a: Poly, b: Poly| if (&a - &b).leading_coefficient().is_negative() { b } else { a };
        let limits = last
            .iter()
            .filter_map(end)
            .reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| further(a, b)).collect())?;
        if inner.len() <= 1 {
            return Some(Edge { array, limits, argument: Argument::Product });
        }
        let coordinates: Vec<usize> = (0..limits.len()).collect();
        let flips = (0..=limits.len()).flat_map(|count| subsets(&coordinates, count));
        let arrays: Vec<Array> =
            flips.map(|flips| flips.into_iter().fold(array.clone(), Array::flipped)).collect();
        let plain = arrays.iter().map(|it| Edge {
            array: it.clone(),
            limits: limits.clone(),
            argument: Argument::Sign,
        });
        let telescoped = arrays.iter().filter_map(|array| Self::telescoped(whole, array.clone(), &limits));
        plain
            .chain(telescoped)
            .find(|edge| edge.has_one_sign(whole) && edge.ends_with_one_sign(whole, target))
    }

    /// Where one step is taken once at most, the lead is a sum over the place at which it is. Gosper's idea reduces
    /// the weight of that step to a factor that does not depend on the place.
    fn telescoped(whole: &Preimages<'_>, mut array: Array, limits: &[Poly]) -> Option<Edge> {
        let across =
            limits.iter().position(Poly::is_one).filter(|_| limits.len() == 2 && array.terms.len() == 2)?;
        let (along, vars) = (array.coordinates[1 - across], [array.coordinates[across]]);
        let crossing = array.terms.iter().position(|term| term.back[across] == 1)?;
        let on =
            |level: i64, poly: &Poly| substituted(&whole.in_indices(poly), &vars, &[Poly::integer(level)]);
        let [(divisor_0, weight_0), (divisor_1, weight_1)] =
            [0, 1].map(|level| (on(level, &array.divisor), on(level, &array.terms[1 - crossing].weight)));
        let image = |rest: &Poly| {
            let before = rest.substitute(along, &(Poly::variable(along) - Poly::one()));
            &divisor_1 * &weight_0 * rest - &weight_1 * &divisor_0 * before
        };
        let vector = |poly: Poly| poly.split(&[along]).map(|part| Fraction::from(part.clone()));
        let powers: Vec<Poly> = (0..=2).map(|power| Poly::variable(along).power(power)).collect();
        let mut unknowns = Echelon::default();
        std::iter::once(weight_0.clone())
            .chain(powers.iter().map(image))
            .for_each(|it| drop(unknowns.insert(vector(it))));
        let (values, left) = unknowns.express(vector(&weight_0 * on(1, &array.terms[crossing].weight)));
        let value = |unknown: usize| values.get(&unknown).map_or(Some(Poly::zero()), Fraction::as_poly);
        let rest =
            (1..).zip(&powers).try_fold(Poly::zero(), |sum, (it, power)| Some(sum + value(it)? * power))?;
        array.terms[crossing].weight = Poly::one();
        let argument = Argument::Telescoped { across, factor: value(0)?, rest };
        left.is_zero().then_some(Edge { array, limits: limits.to_vec(), argument })
    }

    /// The coordinates within the limits at which the recursion gives an entry, and whether that is not zero.
    pub fn entries(&self, whole: &Preimages<'_>, instance: &Instance<'_>) -> Vec<(Vector, bool)> {
        whole.reached(&self.array, instance, &self.limits)
    }

    fn has_one_sign(&self, whole: &Preimages<'_>) -> bool {
        let sign = |weight: &Poly| whole.in_indices(&(weight * &self.array.divisor));
        let signs: Vec<Poly> = self.array.terms.iter().map(|term| sign(&term.weight)).collect();
        let is_positive = |instance: &Instance<'_>| {
            let inside: FxHashSet<Vector> =
                self.entries(whole, instance).into_iter().map(|(at, _)| at).collect();
            inside.iter().all(|at| {
                let mut terms = self.array.terms.iter().zip(&signs);
                let point = whole.point(instance, at);
                terms.all(|(term, sign)| {
                    !inside.contains(&moved(at, -1, &term.back)) || !sign.at(&point).is_negative()
                })
            })
        };
        let is_rational = |sign: &Poly| whole.generic.field().constants().all(|var| !sign.contains(var));
        signs.iter().all(is_rational) && whole.instances.iter().all(is_positive)
    }

    /// Whether no two terms of the coefficient can cancel.
    fn ends_with_one_sign(&self, whole: &Preimages<'_>, target: &[Poly]) -> bool {
        let count = whole.generic.field().generator_count();
        let agree = |instance: &Instance<'_>| {
            let Some(target) = monomial_at(target, &whole.point(instance, &[])) else { return true };
            let entries = self.entries(whole, instance);
            let term = |(step, from): (usize, Monomial)| {
                let offset = from.over(&instance.sample.seed);
                let (at, _) =
                    entries.iter().find(|(at, is_reached)| *is_reached && self.array.offset(at) == offset)?;
                let exponents: Vec<Poly> = from.to_point(count).into_iter().map(Poly::constant).collect();
                Some(
                    Fraction::from(whole.generic.steps[step].coefficient.at(&exponents))
                        * power(&self.array.units, at),
                )
            };
            let terms: Vec<Fraction> = whole.generic.feeders(&target).filter_map(term).collect();
            terms.windows(2).all(|pair| {
                pair[0].over(&pair[1]).is_none_or(|it| it.as_number().is_none_or(|it| it.is_positive()))
            })
        };
        !matches!(self.argument, Argument::Sign) || whole.instances.iter().all(agree)
    }
}

/// The steps on the ways from a seed to a position: those before the last, and the last ones.
fn steps_towards(whole: &Preimages<'_>, target: &[Poly]) -> (Vec<usize>, Vec<usize>) {
    let (mut inner, mut last) = (BTreeSet::new(), BTreeSet::new());
    for instance in &whole.instances {
        let (mut seen, mut pending) =
            (FxHashSet::default(), Vec::from_iter(monomial_at(target, &whole.point(instance, &[]))));
        while let Some(position) = pending.pop() {
            let steps = if seen.is_empty() { &mut last } else { &mut inner };
            for (step, from) in
                whole.generic.feeders(&position).filter(|(_, it)| instance.sample.support.contains(it))
            {
                steps.insert(step);
                pending.extend(seen.insert(from.clone()).then_some(from));
            }
        }
    }
    (Vec::from_iter(inner), Vec::from_iter(last))
}
