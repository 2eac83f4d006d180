//! Any two neighbouring orders of a Bessel function, or the like, span the others. This picks the best pair.

use super::{Presenter, smallest};
use crate::algebra::{Fraction, Ring, Scalar};
use crate::integrate::tower::Neighbours;
use crate::notation::Formula;

/// A longer answer gains too little to be worth the time.
const MOST_TERMS: usize = 24;

impl Presenter<'_, '_> {
    /// A formula for the value, up to a constant, if other orders give one with no more terms.
    pub(super) fn in_other_orders(&mut self, value: &Fraction, families: &[Neighbours]) -> Option<Formula> {
        (value.size() <= MOST_TERMS).then_some(())?;
        let mut forms = vec![value.clone()];
        for family in families {
            let start = forms.iter().min_by_key(|form| form.size())?.clone();
            let calls = &family.calls;
            let pairs = (0..calls.len())
                .flat_map(|first| (0..first).map(move |second| [&calls[first], &calls[second]]));
            forms.extend(pairs.filter_map(|pair| self.in_pair(&start, family, pair)).collect::<Vec<_>>());
        }
        let least = forms.iter().map(Fraction::size).min()?;
        let shortest = Vec::from_iter(forms[1..].iter().filter(|form| form.size() == least));
        (!shortest.is_empty())
            .then(|| smallest(shortest.into_iter().map(|form| self.up_to_constant(form)).collect::<Vec<_>>()))
    }

    fn in_pair(
        &mut self,
        value: &Fraction,
        family: &Neighbours,
        pair: [&(Formula, Fraction); 2],
    ) -> Option<Fraction> {
        let [low, high] = family.pair;
        let is_own = |(_, element): &(Formula, Fraction)| element.size() == 1;
        (value.contains_any(family.pair) && !pair.into_iter().all(is_own)).then_some(())?;
        let coefficients = |element: &Fraction| {
            let at = |first: i64| {
                element
                    .substitute(low, &Fraction::integer(first))?
                    .substitute(high, &Fraction::integer(1 - first))
            };
            at(1).zip(at(0))
        };
        let ((a, b), (c, d)) = (coefficients(&pair[0].1)?, coefficients(&pair[1].1)?);
        let [p, q] = pair.map(|(call, _)| Fraction::variable(self.extra(call.clone(), high)));
        let inverse = (&a * &d - &b * &c).inverse()?;
        let form = value
            .substitute(low, &((d * &p - b * &q) * &inverse))?
            .substitute(high, &((a * q - c * p) * inverse))?;
        // It must not divide by anything new, but for a power of the variable.
        let known = value.denominator_factors();
        let is_harmless = |factor| {
            known.iter().any(|(it, _)| *it == factor)
                || self.tower.ground().iter().any(|&x| Fraction::variable(x).numerator() == factor)
        };
        form.denominator_factors().into_iter().all(|(factor, _)| is_harmless(factor)).then_some(form)
    }
}
