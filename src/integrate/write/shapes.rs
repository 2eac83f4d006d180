//! The algebraic forms of a fraction: over one denominator, collected by powers, or in partial fractions.

use smallvec::{SmallVec, smallvec};

use super::{Part, Presenter, negated, smallest};
use crate::algebra::univariate::{self, PartialFraction};
use crate::algebra::{Factorization, Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::integrate::tower::Kind;
use crate::notation::{Formula, Names};

/// A form that takes more work than this to find is not worth the wait.
const FORM_EFFORT: u64 = 300_000;
const SHIFT_EFFORT: u64 = 3_000_000;
const MOST_NESTED_CHOICES: usize = 2;
const LONGEST_FACTORED: usize = 40;
const HIGHEST_FACTORED: i64 = 24;
/// A polynomial without parameters that has more terms than this is written term by term: collecting
/// would take time, and not make it readable.
const LONGEST_COLLECTED: usize = 64;

impl Presenter<'_, '_> {
    /// The sum of several parts, each in its best shape.
    pub(super) fn summed(&mut self, parts: &[Fraction], drop_constants: bool) -> Formula {
        Formula::sum(parts.iter().map(|part| self.shape(part, drop_constants)))
    }

    /// The value with √r/r written as 1/√r, wherever that is shorter.
    fn with_roots_below(&self, value: &Fraction) -> Fraction {
        value.top().lowest_powers().powers().fold(value.clone(), |value, (var, power)| {
            let Some(Kind::Root { radicand, index, .. }) = self.tower.try_kind(var) else {
                return value;
            };
            if power <= 0 || radicand.as_number().is_some() {
                return value;
            }
            let moved = &value * radicand * Fraction::monomial(Monomial::ONE.with(var, -index));
            let weight = |value: &Fraction| {
                (
                    value.size(),
                    value.denominator_factors().iter().map(|(_, order)| order).sum::<u32>(),
                    value.variables().len(),
                )
            };
            if weight(&moved) <= weight(&value) { moved } else { value }
        })
    }

    fn shape(&mut self, value: &Fraction, drop_constants: bool) -> Formula {
        if drop_constants || value.top().len() <= 2 {
            return self.new_shape(value, drop_constants);
        }
        self.remembered(Part::Shape(value.clone()), |this| this.new_shape(value, false))
    }

    fn new_shape(&mut self, value: &Fraction, drop_constants: bool) -> Formula {
        let value = &self.with_roots_below(value);
        let main = value
            .variables()
            .into_iter()
            .filter(|&var| self.is_generator(var))
            .max_by_key(|&var| (self.rank(var), var));
        let Some(main) = main else {
            return if drop_constants { Formula::integer(0) } else { self.together(value) };
        };
        if value.top().len() == 1 && value.poles().count() <= 1 {
            return self.together(value);
        }
        if !self.thorough && self.is_long_and_plain(value) {
            return self.poly(&value.top().filter(|monomial| !drop_constants || !monomial.is_one()));
        }
        let factored = self.factorization(&value.top());
        let has_content = !factored.monomial.is_one()
            || !factored.unit.abs().is_one()
            || factored.factors.len() > 1
            || factored.factors.iter().any(|(_, power)| *power > 1);
        let has_factors = has_content || value.poles().next().is_some();
        // Each level that tries both ways doubles the work below it.
        let outer_choices = self.choices_open;
        let may_try_both = outer_choices < MOST_NESTED_CHOICES;
        self.choices_open += usize::from(has_factors);
        let whole = has_factors.then(|| self.product(&factored, value));
        let expanded = match value.poles().any(|(factor, _)| factor.contains(main)) {
            _ if has_factors && (!may_try_both || self.is_root_times_polynomial(value, main)) => None,
            true => budget::attempt(FORM_EFFORT, || self.partial_fractions(value, main, drop_constants)),
            false => Some(self.collected(value, main, drop_constants)),
        };
        self.choices_open = outer_choices;
        // Each term of a polynomial is known to have its own integral, so a reader expects to see those.
        let is_polynomial = || {
            self.tower.ground() == [main]
                && value.split(&[main]).is_some_and(|it| it.coefficients().all(|it| it.size() == 1))
        };
        let whole = whole.filter(|whole| {
            !drop_constants
                || !is_polynomial()
                || expanded.as_ref().is_none_or(|it| it.size() > 2 * whole.size())
        });
        smallest(if drop_constants { [expanded, whole] } else { [whole, expanded] }.into_iter().flatten())
    }

    /// With numbers for coefficients. Its fractions belong outside the bracket.
    fn is_root_times_polynomial(&self, value: &Fraction, main: Var) -> bool {
        let top = value.top();
        self.tower.is_radical(self.in_tower(main))
            && top.degree_in(main) == top.lowest_powers().exponent(main)
            && value.poles().next().is_none()
            && value.variables().into_iter().all(|var| self.is_generator(var))
    }

    pub(super) fn is_long_and_plain(&self, value: &Fraction) -> bool {
        value.top().len() > LONGEST_COLLECTED
            && value.poles().next().is_none()
            && value.variables().into_iter().all(|var| self.is_generator(var))
    }

    fn factorization(&self, poly: &Poly) -> Factorization {
        let mut factored = poly.factor_cheaply(&self.likely_factors);
        if self.thorough
            && let Some((rest, _)) = factored.factors.pop_if(|(rest, power)| {
                *power == 1 && rest.len() <= LONGEST_FACTORED && rest.total_degree() <= HIGHEST_FACTORED
            })
        {
            let finer = rest.factor();
            let size =
                |factors: &[(Poly, u32)]| factors.iter().map(|(factor, _)| factor.len()).sum::<usize>();
            factored.factors.extend(if size(&finer.factors) <= rest.len() + 1 {
                finer.factors
            } else {
                vec![(rest, 1)]
            });
        }
        factored
    }

    fn together(&mut self, value: &Fraction) -> Formula {
        if let ([(monomial, number)], None) = (value.top().terms(), value.poles().next()) {
            return self.term(number, monomial);
        }
        if value.is_zero() {
            return Formula::integer(0);
        }
        self.remembered(Part::Product(value.clone()), |this| {
            this.product(&this.factorization(&value.top()), value)
        })
    }

    fn term(&self, number: &Rational, monomial: &Monomial) -> Formula {
        Formula::from(number.clone()) * self.monomial(monomial)
    }

    /// The factors of the numerator over the poles of the value.
    fn product(&mut self, top: &Factorization, value: &Fraction) -> Formula {
        let above = top.factors.iter().map(|(factor, power)| (factor, i64::from(*power)));
        let (mut number, mut constant, mut varying) = (top.unit.clone(), Vec::new(), Vec::new());
        for (factor, power) in above.chain(value.poles().map(|(factor, order)| (factor, -i64::from(order)))) {
            let mut sum = self.remembered(Part::Sum(factor.clone()), |this| this.sum(factor));
            let negative = sum.terms().iter().filter(|term| term.is_negated()).count();
            if 2 * negative > sum.terms().len()
                || (2 * negative == sum.terms().len() && power == 1 && number.is_negative())
            {
                sum = negated(&sum);
                number = if power % 2 == 0 { number } else { -number };
            }
            if self.has_generators(factor) { &mut varying } else { &mut constant }.push(sum.pow(power));
        }
        let is_function =
            |var: Var| self.is_generator(var) && !self.tower.ground().contains(&self.in_tower(var));
        // x*(x + 1), but (x + 1)*exp(x).
        let position = if top.monomial.powers().any(|(var, _)| is_function(var)) { varying.len() } else { 0 };
        varying.insert(position, self.monomial(&top.monomial));
        Formula::product([number.into()].into_iter().chain(constant).chain(varying))
    }

    /// Unlike the tower, this knows the variables that exist only for display.
    fn has_generators(&self, poly: &Poly) -> bool {
        poly.monomials().flat_map(Monomial::powers).any(|(var, _)| self.is_generator(var))
    }

    /// A polynomial that is not to be factored.
    fn sum(&mut self, poly: &Poly) -> Formula {
        let main = poly.variables().into_iter().max_by_key(|&var| (self.rank(var), var));
        let shares_a_power = |main: Var| {
            let powers = || poly.monomials().map(move |monomial| monomial.exponent(main));
            poly.len() > LONGEST_COLLECTED
                || powers().enumerate().any(|(at, power)| powers().take(at).any(|earlier| earlier == power))
        };
        let is_promising = |&main: &Var| self.thorough || (self.is_generator(main) && shares_a_power(main));
        match main.filter(|main| poly.len() > 2 && is_promising(main)) {
            Some(main) => smallest([self.poly(poly), self.collected(&poly.clone().into(), main, false)]),
            None => self.poly(poly),
        }
    }

    /// By powers of a variable that is in no pole, or by powers of a sum that is linear in it.
    fn collected(&mut self, value: &Fraction, var: Var, drop_constants: bool) -> Formula {
        let mut forms: SmallVec<[Formula; 4]> = smallvec![self.by_powers(value, var, drop_constants)];
        let degree = value.top().degree_in(var);
        if self.thorough
            && self.is_generator(var)
            && degree >= 1
            && value.top().lowest_powers().exponent(var) >= 0
        {
            let is_linear = |sum: &&Poly| {
                sum.degree_in(var) == 1
                    && sum.variables().iter().all(|&other| other == var || !self.is_generator(other))
            };
            for sum in self.likely_factors.iter().filter(is_linear).take(3).cloned().collect::<Vec<_>>() {
                let shifted = self.extra(self.poly(&sum), var);
                let slope = Fraction::from(sum.derivative(var));
                let solved = (Fraction::variable(shifted) - Fraction::from(sum))
                    .over(&slope)
                    .map(|rest| rest + Fraction::variable(var));
                forms.extend(
                    solved
                        .and_then(|solved| budget::attempt(SHIFT_EFFORT, || value.substitute(var, &solved))?)
                        .map(|value| self.by_powers(&value, shifted, drop_constants)),
                );
            }
        }
        smallest(forms)
    }

    fn by_powers(&mut self, value: &Fraction, var: Var, drop_constants: bool) -> Formula {
        let has_poles = value.poles().next().is_some();
        let terms = value.top().split(&[var]).into_terms().map(|(power, coefficient)| {
            let power = power.embed(&[var]);
            match coefficient.terms() {
                _ if power.is_one() => self.shape(&value.with_top(coefficient), drop_constants),
                [(monomial, number)] if !has_poles => self.term(number, &monomial.times(&power)),
                _ => match value.with_top(coefficient) {
                    single if single.top().len() == 1 => self.together(&(single * Fraction::monomial(power))),
                    sum => self.shape(&sum, false) * self.monomial(&power),
                },
            }
        });
        Formula::sum(terms)
    }

    fn partial_fractions(&mut self, value: &Fraction, var: Var, drop_constants: bool) -> Formula {
        let (polynomial, parts) = univariate::partial_fractions(value, var);
        let mut whole = Fraction::join(&polynomial, &[var]);
        let mut terms = Vec::new();
        for PartialFraction { numerator, factor, order } in parts {
            let part = Fraction::join(&numerator, &[var]) * Fraction::pole(&factor, order);
            for (pole, _) in part.poles() {
                self.likely_factors.extend((!self.likely_factors.contains(pole)).then(|| pole.clone()));
            }
            if factor.len() == 1 { whole = whole + part } else { terms.push(self.together(&part)) }
        }
        Formula::sum(std::iter::once(self.shape(&whole, drop_constants)).chain(terms))
    }
}
