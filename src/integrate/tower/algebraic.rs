//! Reducing by the relations of algebraic variables.
//!
//! The normal form reduces only numerators. That is enough to tell zero, and leaves denominators as they were written.

use super::{Tower, Variable};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Fraction, Monomial, Poly, Ring, Scalar, Var};
use crate::sorting::Arrange;

impl Tower<'_> {
    /// (k, r) such that the variable to the k is r.
    pub fn relation(&self, var: Var) -> Option<&(i64, Fraction)> {
        self.variables.get(var)?.relation.as_ref()
    }

    pub fn is_algebraic(&self, var: Var) -> bool {
        self.relation(var).is_some()
    }

    pub fn is_algebraic_constant(&self, var: Var) -> bool {
        self.is_algebraic(var) && !self.is_generator(var)
    }

    /// `None` if the tower does not hold it.
    pub fn imaginary_unit(&self) -> Option<Fraction> {
        let is_unit = |&var: &Var| self.relation(var) == Some(&(2, Fraction::integer(-1)));
        (0..self.len()).find(is_unit).map(Fraction::variable)
    }

    /// Whether it is an algebraic generator, and no cosine.
    pub fn is_radical(&self, var: Var) -> bool {
        self.is_algebraic(var) && self.is_generator(var) && !self.is_cosine(var)
    }

    /// `None` for all but a radical.
    pub fn radicand(&self, var: Var) -> Option<&Fraction> {
        self.relation(var).filter(|_| self.is_radical(var)).map(|(_, radicand)| radicand)
    }

    pub fn has_radical(&self, value: &Fraction) -> bool {
        value.has_variable(|var| self.is_radical(var))
    }

    /// Each algebraic variable with its index and radicand, before those in the radicand.
    fn relations(&self) -> impl Iterator<Item = (Var, i64, &Fraction)> {
        let of = move |generators: bool| {
            self.variables.iter().enumerate().rev().filter_map(move |(var, variable)| {
                let (index, radicand) = variable.relation.as_ref()?;
                (variable.derivative.is_some() == generators).then_some((var, *index, radicand))
            })
        };
        of(true).chain(of(false))
    }

    /// With the exponent of each root in the numerator below its index.
    pub fn normal(&self, value: Fraction) -> Fraction {
        let is_too_high = |(var, variable): (Var, &Variable)| {
            variable.relation.as_ref().is_some_and(|(index, _)| !is_reduced(&value, var, *index))
        };
        if value.as_number().is_some() || !self.variables.iter().enumerate().any(is_too_high) {
            return value;
        }
        self.relations().fold(value, |value, (var, index, radicand)| reduced(&value, var, index, radicand))
    }

    /// With no root in the denominator, so that equal values are equal as data. One stays if the denominator is a
    /// zero divisor, as x + √(x²) is.
    pub fn rationalized(&self, value: &Fraction) -> Fraction {
        self.with_none_below(value, |_| true)
    }

    /// The same for only some of the roots.
    pub fn with_none_below(&self, value: &Fraction, is_meant: impl Fn(Var) -> bool) -> Fraction {
        self.relations().filter(|(var, ..)| is_meant(*var)).fold(
            self.normal(value.clone()),
            |value, (var, index, radicand)| {
                let is_below = value.poles().any(|(factor, _)| factor.contains(var));
                let minimal = || {
                    Univariate::monomial(power_of_variable(index)) - Univariate::constant(radicand.clone())
                };
                match is_below.then(|| univariate::reduce_modulo(&value, var, &minimal())).flatten() {
                    Some(class) => self.normal(Fraction::join(&class, &[var])),
                    None => value,
                }
            },
        )
    }

    /// Also where roots stand in their denominators.
    pub fn are_equal(&self, a: &Fraction, b: &Fraction) -> bool {
        let has_root_below = |it: &Fraction| {
            it.poles().any(|(factor, _)| factor.variables().into_iter().any(|var| self.is_algebraic(var)))
        };
        a == b || ((has_root_below(a) || has_root_below(b)) && self.normal(a - b).is_zero())
    }

    /// Whether it is zero for some choice of the roots and signs that vary.
    pub fn is_zero_divisor(&self, value: &Fraction) -> bool {
        let varies = |var: Var| self.is_radical(var) || self.sign_argument(var).is_some();
        let stays_below = |inverse: Fraction| {
            self.with_none_below(&inverse, varies)
                .poles()
                .any(|(factor, _)| factor.variables().into_iter().any(varies))
        };
        value.has_variable(varies) && value.inverse().is_none_or(stays_below)
    }

    /// With each factor of the denominator in normal form too.
    pub fn with_normal_poles(&self, value: &Fraction) -> Option<Fraction> {
        value.poles().try_fold(self.normal(value.top().into_owned().into()), |product, (factor, order)| {
            let inverse = self.invert(&self.normal(factor.clone().into())).ok()?;
            Some(self.normal(product * inverse.power(order.into())))
        })
    }

    /// The monomials in the radicals that the values hold, and that differentiating brings in: a basis of the
    /// module in which their integrals lie. `None` if they are too many.
    pub fn basis<'v>(
        &self,
        generators: &[Var],
        values: impl IntoIterator<Item = &'v Fraction>,
    ) -> Option<Vec<Monomial>> {
        const MOST: usize = 96;
        let radicals = Vec::from_iter(generators.iter().copied().filter(|&var| self.is_radical(var)));
        if radicals.is_empty() {
            return Some(vec![Monomial::ONE]);
        }
        let wrapped = |monomial: &Monomial| {
            radicals.iter().fold(Monomial::ONE, |wrapped, &var| {
                let index = self.relation(var).map_or(1, |(index, _)| *index);
                wrapped.with(var, i64::from(monomial.exponent(var)).rem_euclid(index))
            })
        };
        let add = |all: &mut Vec<Monomial>, value: &Fraction, factor: &Monomial| {
            for monomial in value.top().monomials().map(|monomial| wrapped(&monomial.times(factor))) {
                all.extend((!all.contains(&monomial)).then_some(monomial));
            }
        };
        let (mut steps, mut basis) = (Vec::new(), Vec::new());
        for &var in generators {
            add(&mut steps, self.derivative(var)?, &Monomial::variable(var).inverse());
            self.relation(var).iter().for_each(|(_, radicand)| add(&mut steps, radicand, &Monomial::ONE));
        }
        values.into_iter().for_each(|value| add(&mut basis, value, &Monomial::ONE));
        let steps = Fraction::from(steps.into_iter().map(|step| (step, 1.into())).collect::<Poly>());
        for done in 0..MOST {
            let Some(next) = basis.get(done).cloned() else {
                basis.arrange();
                return Some(basis);
            };
            add(&mut basis, &steps, &next);
        }
        None
    }
}

fn is_reduced(value: &Fraction, var: Var, index: i64) -> bool {
    value.as_number().is_some()
        || value.top().monomials().all(|it| (0..index).contains(&it.exponent(var).into()))
}

/// The value with varⁱⁿᵈᵉˣ replaced by the radicand in its numerator.
pub fn reduced(value: &Fraction, var: Var, index: i64, radicand: &Fraction) -> Fraction {
    if is_reduced(value, var, index) {
        return value.clone();
    }
    let top = value.top();
    let turns_in = |monomial: &Monomial| i64::from(monomial.exponent(var)).div_euclid(index);
    let mut by_turns = Vec::from_iter(top.terms());
    by_turns.arrange_by_key(|(monomial, _)| turns_in(monomial));
    let terms = by_turns.chunk_by(|a, b| turns_in(&a.0) == turns_in(&b.0)).map(|terms| {
        let turns = turns_in(&terms[0].0);
        let kept =
            Poly::from_iter(terms.iter().copied().cloned()).shifted(&Monomial::ONE.with(var, -turns * index));
        Fraction::from(kept) * radicand.signed_power(turns).unwrap_or_else(Fraction::zero)
    });
    let sum = Fraction::sum(terms);
    if value.poles().next().is_none() { sum } else { sum * value.with_top(Poly::one()) }
}
