//! Inverse tangents, circular and hyperbolic, in forms that do not jump where the integrand is continuous.

use super::{Presenter, multiple};
use crate::algebra::univariate::power_of_variable;
use crate::algebra::{Fraction, Poly, Rational, Ring, Scalar, Var};
use crate::integrate::tower::{Continuity, Kind};
use crate::notation::{Formula, Names};
use crate::sorting::Arrange;

/// coefficient·atan(argument).
type Arctangent = (Fraction, Fraction);

impl Presenter<'_, '_> {
    /// An element and formulas whose sum has the derivative of the sum of the terms.
    pub(super) fn arctangents(
        &mut self,
        terms: Vec<Arctangent>,
        continuity: &Continuity<'_, '_>,
    ) -> (Fraction, Vec<Formula>) {
        let (mut angles, mut written, mut winding) = (Fraction::zero(), Vec::new(), Vec::new());
        for (coefficient, argument) in terms {
            if let Some((_, angle)) =
                self.tower.angles().find(|(var, _)| argument == Fraction::variable(*var))
            {
                angles = angles + coefficient * self.without_phase(angle);
            } else if continuity.may_flip(&argument)
                && !continuity.may_cross_zero(&argument)
                && let Ok(inverse) = self.tower.invert(&argument)
            {
                written.push(self.odd_function("atan", &-coefficient, &inverse));
            } else if let Some((tangent, sign)) = self.winding(&argument, continuity) {
                winding.push((tangent, (coefficient.scaled(&sign), argument.scaled(&sign))));
            } else {
                written.push(self.odd_function("atan", &coefficient, &argument));
            }
        }
        winding.arrange_by_key(|(tangent, _)| *tangent);
        for group in winding.chunk_by(|a, b| a.0 == b.0) {
            let (tangent, terms) = (group[0].0, || group.iter().map(|(_, term)| term));
            // Each rises by π over a period, as the angle does.
            let turns = self.tower.normal(Fraction::sum(terms().map(|(coefficient, _)| coefficient.clone())));
            angles = angles + &turns * self.without_phase(&self.tower.arguments(tangent)[0]);
            let smooth = terms().map(|term| self.less_angle(term, tangent)).collect::<Option<Vec<_>>>();
            written.extend(smooth.filter(|_| !turns.is_zero()).unwrap_or_else(|| {
                let sawtooth = (!turns.is_zero())
                    .then(|| self.formula(&-&turns) * Formula::call("atan", [self.variable(tangent)]));
                terms()
                    .map(|(coefficient, argument)| self.odd_function("atan", coefficient, argument))
                    .chain(sawtooth)
                    .collect()
            }));
        }
        (angles, written)
    }

    /// The tangent at whose poles, and nowhere else, the value flips; and the sign that makes it flip as that does.
    fn winding(&self, value: &Fraction, continuity: &Continuity<'_, '_>) -> Option<(Var, Rational)> {
        let [tangent] = continuity.odd_in_tangents(value)[..] else { return None };
        let lead = |poly: Poly| Fraction::from(poly.split(&[tangent]).leading_coefficient());
        let lead = lead(value.numerator()).over(&lead(value.denominator()))?;
        let sign = Rational::from(if self.tower.looks_negative(&lead) { -1 } else { 1 });
        (self.tower.is_constant(&lead) && !continuity.has_odd_pole(value)).then_some((tangent, sign))
    }

    /// c·(atan(α·tan(φ) + β) − φ) up to a constant, for α > 0. That is c times the argument of
    /// 1 + z·exp(−2·i·φ) for some |z| < 1, whose real part is never zero.
    fn less_angle(&mut self, (coefficient, argument): &Arctangent, tangent: Var) -> Option<Formula> {
        let (tower, line) = (self.tower, argument.split(&[tangent])?);
        let is_line = line.is_polynomial()
            && line.degree_in(0) == 1
            && line.coefficients().all(|it| tower.is_constant(it));
        let Kind::Tangent { spelt, .. } = is_line.then(|| tower.kind(tangent))? else { return None };
        let [beta, alpha] = [0, 1].map(|power| line.coefficient(&power_of_variable(power)));
        let steady = (Fraction::one() + &alpha).power(2) + beta.power(2);
        let parts = [Fraction::one() - alpha.power(2) + beta.power(2), (&alpha + &alpha) * beta, steady]
            .map(|it| tower.normal(it));
        let Some(first) = parts[..2].iter().find(|it| !it.is_zero()) else {
            return Some(Formula::integer(0));
        };
        let scale = tower.invert(first).ok()?;
        let parts = parts.map(|it| tower.normal(it * &scale));
        let unit = Fraction::common_unit(&parts);
        let content = parts.iter().fold(Rational::ZERO, |gcd, it| gcd.gcd(&it.top().content()));
        let content =
            if self.tower.looks_negative(&parts[2].in_units_of(&unit)) { -content } else { content };
        let [p, r, steady] = parts.map(|it| tower.normal(it.in_units_of(&unit.scaled(&content))));

        let [sin, cos] = ["sin", "cos"].map(|name| Formula::call(name, [multiple(2.into(), spelt)]));
        let mut wave = |terms: [(Fraction, &Formula); 2]| {
            let terms = terms.into_iter().filter(|(factor, _)| !factor.is_zero());
            Formula::sum(
                terms.map(|(factor, function)| self.formula(&factor) * function.clone()).collect::<Vec<_>>(),
            )
        };
        let is_negated = r.is_zero() && !tower.looks_negative(&p);
        let above = wave([(r.clone(), &cos), (if is_negated { p.clone() } else { -&p }, &sin)]);
        let below = wave([(p, &cos), (r, &sin)]) + self.poly(&steady.top());
        let coefficient = if is_negated { -coefficient } else { coefficient.clone() };
        Some(self.formula(&coefficient) * Formula::call("atan", [above / below]))
    }

    /// The angle less its constant terms, which would get mixed into the numerator of the rational part.
    fn without_phase(&self, angle: &Fraction) -> Fraction {
        if angle.poles().any(|(factor, _)| self.tower.has_generator(factor)) {
            return angle.clone();
        }
        angle
            .with_top(angle.top().filter(|monomial| monomial.powers().any(|(var, _)| self.is_generator(var))))
    }

    pub(super) fn odd_function(
        &mut self,
        name: &str,
        coefficient: &Fraction,
        argument: &Fraction,
    ) -> Formula {
        let written = self.formula(argument);
        let (coefficient, written) = if written.terms().iter().all(Formula::is_negated) {
            (-coefficient, self.formula(&-argument))
        } else {
            (coefficient.clone(), written)
        };
        self.formula(&coefficient) * Formula::call(name, [written])
    }

    /// coefficient·atanh(argument) up to a constant. The logarithm of a quotient serves where no inverse function does.
    pub(super) fn area_tangent(
        &mut self,
        coefficient: &Fraction,
        argument: &Fraction,
        continuity: &Continuity<'_, '_>,
    ) -> Formula {
        if let Some(inverse) = self.real_area_tangent(coefficient, argument, continuity) {
            return inverse;
        }
        let (above, below) = (Fraction::from(argument.numerator()), Fraction::from(argument.denominator()));
        let varying = if self.tower.is_constant(&above) { &below } else { &above }.top();
        let lead = varying.split(&self.tower.generators_in(&varying)).leading_coefficient().lowest_powers();
        let [sum, difference] = [&below + &above, below.clone() - &above]
            .map(|it| self.tower.normal(it * Fraction::monomial(lead.inverse())).numerator().primitive());
        self.log_of_quotient(&coefficient.scaled(&Rational::ratio(1, 2)), &sum, &difference)
    }

    /// The same as an inverse function, if one is real at the natural point and does not jump.
    pub(super) fn real_area_tangent(
        &mut self,
        coefficient: &Fraction,
        argument: &Fraction,
        continuity: &Continuity<'_, '_>,
    ) -> Option<Formula> {
        // Sines and cosines have no poles, and of their kin only cosh has no zero.
        let is_wave = |var: Var| var >= self.tower.len();
        let is_cosh = |var: Var| {
            self.quotients.iter().any(|(_, cos, [tangent, _], _)| *cos == var && *tangent == "tanh")
        };
        let may_flip = |value: &Fraction| match value.variables().into_iter().any(is_wave) {
            true => {
                value.denominator().variables().into_iter().any(|var| self.is_generator(var) && !is_cosh(var))
            }
            false => continuity.may_flip(value),
        };
        let size = self.estimate(argument).abs();
        // For the parameters that make a root imaginary, every other form jumps.
        let has_doubtful_root =
            argument.variables().into_iter().any(|var| !is_wave(var) && self.tower.may_be_imaginary(var));
        if (size < 1.0 || has_doubtful_root) && !may_flip(argument) {
            return Some(self.odd_function("atanh", coefficient, argument));
        }
        if size > 1.0 && !may_flip(&argument.inverse()?) {
            let has_radical = self.tower.has_radical(argument);
            return Some(match has_radical.then(|| self.tower.invert(argument).ok()).flatten() {
                Some(inverse) => self.odd_function("atanh", coefficient, &inverse),
                None => self.odd_function("acoth", coefficient, argument),
            });
        }
        // The logarithm of a quotient is no better there, and twice as long.
        if self.tower.has_radical(argument) {
            return Some(self.odd_function("atanh", coefficient, argument));
        }
        // 2·u/(1 + u²) never passes 1, and for a tangent it is a sine.
        let has_tangent = self.tower.angles().any(|(var, _)| argument.variables() == [var]);
        let doubled =
            has_tangent.then(|| (argument + argument).over(&(argument.power(2) + Fraction::one())))??;
        Some(self.odd_function("atanh", &coefficient.scaled(&Rational::ratio(1, 2)), &doubled))
    }
}
