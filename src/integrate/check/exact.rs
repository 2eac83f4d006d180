//! The formula is read back into the tower, and differentiated.

use std::collections::BTreeMap;

use crate::algebra::{Fraction, Poly, Ring, univariate};
use crate::integrate::Functions;
use crate::integrate::tower::{Built, Ground, Tower, Trouble};
use crate::notation::{Formula, Names, Operation};

impl Tower<'_> {
    pub fn derivative_of(&mut self, formula: &Formula) -> Built<Fraction> {
        let is_root_sum = |part: &Formula| matches!(part, Formula::Operation(Operation::RootSum, _));
        // Terms with the same poles are cheaper to add first, and the others to differentiate first.
        let (mut derivatives, mut by_poles) = (Vec::new(), BTreeMap::<Vec<Poly>, Vec<Fraction>>::new());
        for term in formula.terms() {
            let (sums, factors): (Vec<_>, Vec<_>) = term.factors().iter().cloned().partition(is_root_sum);
            match sums.as_slice() {
                [Formula::Operation(_, parts)] if let [body, root, polynomial] = &**parts => {
                    derivatives.push(self.root_sum_derivative(
                        &(Formula::product(factors) * body.clone()),
                        root,
                        polynomial,
                    )?);
                }
                _ => {
                    let element = self.element(term)?;
                    let poles = element.poles().map(|(factor, _)| factor.clone()).collect();
                    by_poles.entry(poles).or_default().push(element);
                }
            }
        }
        derivatives.extend(by_poles.into_values().map(|elements| self.derive(&Fraction::sum(elements))));
        Ok(self.normal(Fraction::sum(derivatives)))
    }

    fn root_sum_derivative(
        &mut self,
        body: &Formula,
        root: &Formula,
        polynomial: &Formula,
    ) -> Built<Fraction> {
        let (body, root, polynomial) = (self.element(body)?, self.element(root)?, self.element(polynomial)?);
        let trace = || {
            let var = root.variables().pop()?;
            let modulus = polynomial.split(&[var])?;
            let inner = self.derive(&body);
            // A logarithm that is left in the derivative depends on the root too, and not rationally.
            let is_rational = inner
                .variables()
                .into_iter()
                .all(|other| other == var || !self.variable(other).any(&|part| *part == self.variable(var)));
            Some(univariate::trace(
                &univariate::reduce_modulo(&inner, var, &modulus).filter(|_| is_rational)?,
                &modulus,
            ))
        };
        trace().ok_or_else(|| Trouble::Unsupported("this sum over roots cannot be differentiated".into()))
    }

    /// Whether f = antiderivative′ + remainder.
    fn adds_up(&mut self, f: &Fraction, antiderivative: &Formula, remainder: &Formula) -> Built<bool> {
        let difference = self.derivative_of(antiderivative)? + self.element(remainder)? - f;
        Ok(self.normal(difference).is_zero())
    }
}

/// Checks in the tower, or in a new one if the answer needs finer units, and hands that with its integrand to `then`.
pub fn if_confirmed<T>(
    tower: &mut Tower<'_>,
    ground: Ground<'_>,
    [integrand, antiderivative, remainder]: [&Formula; 3],
    f: &Fraction,
    then: impl FnOnce(&mut Tower<'_>, &Fraction) -> T,
) -> Option<T> {
    match tower.adds_up(f, antiderivative, remainder) {
        Err(Trouble::Rebuild) => {
            let read = |tower: &mut Tower<'_>| {
                let f = tower.first_element(integrand)?;
                Ok((tower.adds_up(&f, antiderivative, remainder)?, f))
            };
            let (mut finer, (holds, f)) =
                Tower::build(tower.functions(), ground, tower.hints().clone(), read).ok()?;
            holds.then(|| then(&mut finer, &f))
        }
        outcome => (outcome == Ok(true)).then(|| then(tower, f)),
    }
}

/// The formula in its normal form, after differentiating it if asked.
pub fn simplified(
    formula: &Formula,
    differentiate: bool,
    ground: Ground<'_>,
    functions: &Functions,
) -> Built<Formula> {
    let work = |tower: &mut Tower<'_>| {
        if differentiate { tower.derivative_of(formula) } else { tower.element(formula) }
    };
    Tower::build(functions, ground, Default::default(), work)
        .map(|(tower, value)| crate::integrate::write::Presenter::new(&tower).formula(&value))
}
