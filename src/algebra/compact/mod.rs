//! Polynomials that pack themselves as they swell.
//!
//! In a long completion, coefficients grow to thousands of terms, each of several words. A [`Poly`] then
//! spends its time on allocating them and on comparing monomials. Packed, they need neither.

mod rows;
mod run;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::{Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget::{self, Limit};
use rows::{Rows, Term};

/// The fewest terms, and the least degree in one variable, for which packing saves more than it costs.
const WORTH_PACKING: (usize, i32) = (12, 5);
/// A polynomial stays sparse if packing would take more slots than this for each term.
const MOST_SLOTS_PER_TERM: usize = 4;

/// A polynomial over ℚ. No exponent is negative.
#[derive(Clone, Debug)]
pub struct Compact(Form);

#[derive(Clone, Debug)]
enum Form {
    Sparse(Poly),
    /// A product, so that scaling costs nothing. Neither factor is zero.
    Packed(Rational, Rc<Rows>),
}

use Form::{Packed, Sparse};

/// The first variable of the highest degree, and that degree.
fn longest_side(degrees: &Monomial) -> Option<(Var, i32)> {
    degrees.powers().min_by_key(|&(_, degree)| -degree)
}

/// The quotient, which must be an integer.
fn in_units(number: &Rational, unit: &Rational) -> IBig {
    number.over(unit).unwrap_or_default().big_numerator().into_owned()
}

/// A unit, and the integer terms that it multiplies.
fn integer_terms(poly: &Poly) -> (Rational, impl Iterator<Item = Term>) {
    let unit = poly.content();
    (
        unit.clone(),
        poly.terms().iter().map(move |(monomial, number)| (monomial.clone(), in_units(number, &unit))),
    )
}

fn unpacked(unit: &Rational, rows: &Rows) -> Poly {
    rows.terms().map(|(monomial, integer)| (monomial, Rational::from_integer(integer) * unit)).collect()
}

/// The room that the polynomial would take if it were dense in the variable.
fn slot_count(poly: &Poly, dense: Var) -> usize {
    // Terms descend, so the last to be put in a row is its highest.
    let tops =
        poly.terms().iter().rev().map(|(monomial, _)| (monomial.without(&[dense]), monomial.exponent(dense)));
    tops.collect::<FxHashMap<_, _>>().values().map(|&degree| degree as usize + 1).sum()
}

fn number(integer: IBig) -> impl Iterator<Item = Term> {
    std::iter::once((Monomial::ONE, integer))
}

impl From<Poly> for Compact {
    fn from(poly: Poly) -> Self {
        let sparse = |poly| Compact(Sparse(poly));
        if poly.len() < WORTH_PACKING.0 {
            return sparse(poly);
        }
        let (dense, degree) = longest_side(&poly.highest_powers()).unwrap_or_default();
        if degree < WORTH_PACKING.1 || slot_count(&poly, dense) > MOST_SLOTS_PER_TERM * poly.len() {
            return sparse(poly);
        }
        let (unit, rows) = sparse(poly).along(dense);
        Compact(Packed(unit, rows))
    }
}

impl Compact {
    /// The product, in the form that suits it.
    fn of_rows(unit: Rational, rows: Rows) -> Self {
        let (slots, degrees) = (rows.slot_count(), rows.highest_powers());
        if slots < WORTH_PACKING.0 {
            return Compact(Sparse(unpacked(&unit, &rows)));
        }
        budget::require(Limit::Terms, slots / MOST_SLOTS_PER_TERM);
        let (longest, degree) = longest_side(&degrees).unwrap_or_default();
        let is_lopsided = degree > 2 * degrees.exponent(rows.dense_variable());
        Compact(Packed(unit, Rc::new(if is_lopsided { Rows::of_terms(longest, rows.terms()) } else { rows })))
    }

    /// As a number times rows that are dense in the given variable.
    fn along(self, dense: Var) -> (Rational, Rc<Rows>) {
        match self.0 {
            Sparse(poly) => {
                let (unit, terms) = integer_terms(&poly);
                (unit, Rc::new(Rows::of_terms(dense, terms)))
            }
            Packed(unit, rows) if rows.dense_variable() == dense => (unit, rows),
            Packed(unit, rows) => (unit, Rc::new(Rows::of_terms(dense, rows.terms()))),
        }
    }

    pub fn poly(&self) -> Cow<'_, Poly> {
        match &self.0 {
            Sparse(poly) => Cow::Borrowed(poly),
            Packed(unit, rows) => Cow::Owned(unpacked(unit, rows)),
        }
    }

    pub fn to_poly(&self) -> Poly {
        self.poly().into_owned()
    }

    pub fn into_poly(self) -> Poly {
        match self.0 {
            Sparse(poly) => poly,
            Packed(unit, rows) => unpacked(&unit, &rows),
        }
    }

    pub fn term_count(&self) -> usize {
        match &self.0 {
            Sparse(poly) => poly.len(),
            Packed(_, rows) => rows.term_count(),
        }
    }

    /// Of two operands, the one of greater bulk keeps its form.
    fn bulk(&self) -> (bool, usize) {
        match &self.0 {
            Sparse(poly) => (false, poly.len()),
            Packed(_, rows) => (true, rows.slot_count()),
        }
    }

    pub fn highest_powers(&self) -> Monomial {
        match &self.0 {
            Sparse(poly) => poly.highest_powers(),
            Packed(_, rows) => rows.highest_powers(),
        }
    }

    /// The positive gcd of the coefficients and one more number.
    pub fn content_with(&self, number: Rational) -> Rational {
        let (unit, rows) = match &self.0 {
            Sparse(poly) => return poly.content_with(number),
            Packed(unit, rows) => (unit, rows),
        };
        let (least, mut content, mut terms) = (number.gcd(unit), number.abs(), rows.terms());
        while content != least
            && let Some((_, integer)) = terms.next()
        {
            content = content.gcd(&(Rational::from_integer(integer) * unit));
        }
        content
    }

    #[must_use]
    pub fn scaled(&self, factor: &Rational) -> Self {
        match &self.0 {
            Sparse(poly) => Compact(Sparse(poly.scaled(factor))),
            Packed(..) if factor.is_zero() => Self::zero(),
            Packed(unit, rows) => Compact(Packed(unit * factor, rows.clone())),
        }
    }

    /// Replaces `var` by `var + by`.
    #[must_use]
    pub fn translated(self, var: Var, by: &Rational) -> Self {
        let degree = self.highest_powers().exponent(var);
        if degree == 0 || by.is_zero() {
            return self;
        }
        budget::require(Limit::Degree, degree);
        match (self.0, by.to_i64()) {
            (Packed(unit, mut rows), Some(by)) => {
                Rc::make_mut(&mut rows).translate(var, by);
                Compact(Packed(unit, rows))
            }
            (Sparse(poly), _) if degree == 1 => {
                let slope = poly.derivative(var);
                poly.add_multiple(by, &Monomial::ONE, &slope).into()
            }
            (form, _) => Compact(form)
                .poly()
                .substitute(var, &(Poly::variable(var) + Poly::constant(by.clone())))
                .into(),
        }
    }

    /// Replaces `var` by a polynomial in the other variables.
    #[must_use]
    pub fn substituted(self, var: Var, value: &Poly) -> Self {
        let degrees = self.highest_powers();
        if degrees.exponent(var) == 0 {
            return self;
        }
        let dense = match &self.0 {
            Packed(_, rows) if rows.dense_variable() != var => Some(rows.dense_variable()),
            Packed(..) => longest_side(&degrees.with(var, 0)).map(|(other, _)| other),
            Sparse(_) => None,
        };
        let Some(dense) = dense.filter(|_| value.coefficients().all(Rational::is_integer)) else {
            return self.poly().substitute(var, value).into();
        };
        let value: Vec<Term> = value
            .terms()
            .iter()
            .map(|(monomial, number)| (monomial.clone(), in_units(number, &Rational::ONE)))
            .collect();
        let (unit, rows) = self.along(dense);
        Self::of_rows(unit, Rc::unwrap_or_clone(rows).substituted(var, &value))
    }
}

impl PartialEq for Compact {
    fn eq(&self, other: &Self) -> bool {
        self.poly() == other.poly()
    }
}

impl Ring for Compact {
    fn from_rational(number: &Rational) -> Self {
        Compact(Sparse(Poly::from_rational(number)))
    }

    fn is_zero(&self) -> bool {
        matches!(&self.0, Sparse(poly) if poly.is_zero())
    }

    fn is_one(&self) -> bool {
        matches!(&self.0, Sparse(poly) if poly.is_one())
    }

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.absorb(other.clone());
        sum
    }

    fn absorb(&mut self, other: Self) {
        let own = std::mem::replace(self, Self::zero());
        let (short, long) = if own.bulk() < other.bulk() { (own, other) } else { (other, own) };
        *self = match long.0 {
            _ if short.is_zero() => long,
            Sparse(mut sum) => {
                sum.absorb(short.into_poly());
                sum.into()
            }
            Packed(long_unit, long) => {
                let dense = long.dense_variable();
                let (short_unit, short) = short.along(dense);
                let (unit, mut sum) = if short_unit.over(&long_unit).is_some_and(|ratio| ratio.is_integer()) {
                    (long_unit, Rc::unwrap_or_clone(long))
                } else {
                    let (unit, mut sum) = (long_unit.gcd(&short_unit), Rows::zero(dense));
                    sum.add_product(number(in_units(&long_unit, &unit)), &long);
                    (unit, sum)
                };
                sum.add_product(number(in_units(&short_unit, &unit)), &short);
                Self::of_rows(unit, sum)
            }
        };
    }

    fn times(&self, other: &Self) -> Self {
        let (short, long) = if self.bulk() < other.bulk() { (self, other) } else { (other, self) };
        let short = short.poly();
        match (short.as_constant(), &long.0) {
            (Some(factor), _) => long.scaled(&factor),
            (None, Sparse(long)) => short.times(long).into(),
            (None, Packed(long_unit, long)) => {
                let ((short_unit, terms), mut product) =
                    (integer_terms(&short), Rows::zero(long.dense_variable()));
                product.add_product(terms, long);
                Self::of_rows(short_unit * long_unit, product)
            }
        }
    }

    fn negated(&self) -> Self {
        self.scaled(&-Rational::ONE)
    }
}
