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

    /// Whether integrand = antiderivative′ + remainder.
    fn adds_up(
        &mut self,
        [integrand, antiderivative, remainder]: [&Formula; 3],
        element: Option<&Fraction>,
    ) -> Built<bool> {
        let integrand =
            element.map_or_else(|| self.first_element(integrand), |element| Ok(element.clone()))?;
        let difference = self.derivative_of(antiderivative)? + self.element(remainder)? - integrand;
        Ok(self.normal(difference).is_zero())
    }

    /// Checks in this tower, where `element` is the integrand, or in a new one if the answer needs finer units.
    pub fn confirms(&mut self, ground: Ground<'_>, formulas: [&Formula; 3], element: &Fraction) -> bool {
        match self.adds_up(formulas, Some(element)) {
            Err(Trouble::Rebuild) => Tower::build(self.functions(), ground, self.hints().clone(), |tower| {
                tower.adds_up(formulas, None)
            })
            .is_ok_and(|(_, holds)| holds),
            outcome => outcome == Ok(true),
        }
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
