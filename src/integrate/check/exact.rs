//! The formula is read back into the tower, and differentiated.

use crate::algebra::{Fraction, Ring, univariate};
use crate::integrate::Functions;
use crate::integrate::tower::{Built, Ground, Tower, Trouble};
use crate::notation::{Formula, Names, Operation};
use crate::sorting::Arrange;

impl Tower<'_> {
    pub fn derivative_of(&mut self, formula: &Formula) -> Built<Fraction> {
        let is_root_sum = |part: &Formula| matches!(part, Formula::Operation(Operation::RootSum, _));
        // Terms with the same poles are cheaper to add first, and the others to differentiate first.
        let (mut derivatives, mut elements) = (Vec::new(), Vec::new());
        for term in formula.terms() {
            let mut sums = term.factors().iter().filter(|factor| is_root_sum(factor));
            match (sums.next(), sums.next()) {
                (Some(Formula::Operation(_, parts)), None) if let [body, root, polynomial] = &**parts => {
                    let others = term.factors().iter().filter(|factor| !is_root_sum(factor));
                    let body = Formula::product(others.chain([body]).cloned());
                    derivatives.push(self.root_sum_derivative(&body, root, polynomial)?);
                }
                _ => elements.push(self.element(term)?),
            }
        }
        let by_poles = |a: &Fraction, b: &Fraction| a.poles().map(|it| it.0).cmp(b.poles().map(|it| it.0));
        elements.arrange_by(by_poles);
        for alike in elements.chunk_by(|a, b| by_poles(a, b).is_eq()) {
            derivatives.push(self.derive(&Fraction::sum(alike.iter().cloned())));
        }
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
