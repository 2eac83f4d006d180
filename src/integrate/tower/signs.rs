//! What is certain about the values of elements. The variable and the parameters are real.

use super::{Kind, Tower};
use crate::algebra::univariate::{self, Univariate};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Var};
use crate::notation::Names;
use crate::numeric;

impl Tower<'_> {
    /// False if it is not known. The variables in `given` are taken as real.
    pub fn is_real(&self, value: &Fraction, given: &[Var]) -> bool {
        let is_real = |var: Var| match self.kind(var) {
            _ if given.contains(&var) || self.sign_argument(var).is_some() => true,
            Kind::Log { argument: inner } | Kind::Root { radicand: inner, .. } => {
                self.sign(inner) == Some(true)
            }
            Kind::Call { .. } if !self.is_real_inverse(var) => false,
            Kind::Steps => false,
            _ => self.arguments(var).iter().all(|argument| self.is_real(argument, given)),
        };
        value.variables().into_iter().all(is_real)
    }

    /// The arguments of roots and logarithms that must be positive for the value to be real. `None` if that is not enough.
    pub(super) fn real_where_positive(&self, value: &Fraction) -> Option<Vec<Fraction>> {
        let is_doubtful = |var: Var| {
            matches!(self.kind(var), Kind::Log { .. } | Kind::Root { .. })
                && !self.is_real(&Fraction::variable(var), &[])
                && self.holds(value, &|other| other == var)
        };
        let given = Vec::from_iter((0..self.len()).filter(|&var| is_doubtful(var)));
        let arguments = Vec::from_iter(given.iter().map(|&var| self.arguments(var)[0].clone()));
        let may_be_positive = |it: &Fraction| self.is_real(it, &given) && self.sign(it) != Some(false);
        (self.is_real(value, &given) && arguments.iter().all(may_be_positive)).then_some(arguments)
    }

    /// Whether it holds no root of a constant that looks negative.
    pub fn looks_real(&self, value: &Fraction) -> bool {
        let is_imaginary = |var: Var| matches!(self.kind(var), Kind::Root { radicand, .. } if !self.is_generator(var) && self.looks_negative(radicand));
        !self.holds(value, &is_imaginary)
    }

    /// Whether it is a root or the logarithm of what is known to be negative.
    pub fn is_imaginary(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Root { radicand: it, .. } | Kind::Log { argument: it } if self.sign(it) == Some(false))
    }

    /// The same for a constant whose sign depends on the parameters.
    pub fn may_be_imaginary(&self, var: Var) -> bool {
        let is_doubtful =
            |it: &Fraction| !self.is_generator(var) && self.sign(it).is_none() && !self.is_sum_of_squares(it);
        self.is_imaginary(var)
            || matches!(self.kind(var), Kind::Root { radicand, .. } if is_doubtful(radicand))
    }

    fn is_sum_of_squares(&self, value: &Fraction) -> bool {
        let is_square = |(monomial, number): &(Monomial, Rational)| {
            number.is_positive() && monomial.powers().all(|(_, power)| power % 2 == 0)
        };
        self.is_real(value, &[])
            && [value.numerator(), value.denominator()].iter().all(|poly| poly.terms().iter().all(is_square))
    }

    /// Whether it is an inverse function that is real for every real argument.
    fn is_real_inverse(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Call { name, .. } if matches!(&**name, "atan" | "acot" | "asinh" | "acsch") && self.is_inverse(var))
    }

    fn is_positive_variable(&self, var: Var, given: &[Var]) -> bool {
        matches!(self.kind(var), Kind::Exp { .. } | Kind::Root { .. } | Kind::RootOfPi)
            && self.is_real(&Fraction::variable(var), given)
    }

    /// Whether the value is positive or negative, if it is known to be one of them everywhere.
    pub fn sign(&self, value: &Fraction) -> Option<bool> {
        let top = self.sign_of_poly(&value.top(), &[])?;
        value.poles().try_fold(top, |sign, (factor, order)| {
            Some(sign == (self.sign_of_poly(factor, &[])? || order % 2 == 0))
        })
    }

    pub fn sign_of_poly(&self, poly: &Poly, given: &[Var]) -> Option<bool> {
        if let Some(number) = poly.as_constant() {
            return (!number.is_zero()).then(|| number.is_positive());
        }
        let value = Fraction::from(poly.clone());
        if self.is_constant(&value) && !self.has_parameters(&value) {
            return numeric::sign(&self.poly(poly), self.functions);
        }
        self.is_real(&value, given)
            .then(|| self.sign_by_terms(poly, given).or_else(|| self.sign_by_roots(poly)))?
    }

    /// For squares and positive functions that all have one sign, and of which one is never zero.
    fn sign_by_terms(&self, poly: &Poly, given: &[Var]) -> Option<bool> {
        let sign = poly.leading_coefficient().is_positive();
        let agrees = poly.terms().iter().all(|(monomial, number)| {
            number.is_positive() == sign
                && monomial
                    .powers()
                    .all(|(var, power)| power % 2 == 0 || self.is_positive_variable(var, given))
        });
        let is_strict = poly
            .monomials()
            .any(|monomial| monomial.powers().all(|(var, _)| self.is_positive_variable(var, given)));
        (agrees && is_strict).then_some(sign)
    }

    /// By Sturm's theorem, for a polynomial in one generator.
    fn sign_by_roots(&self, poly: &Poly) -> Option<bool> {
        const HIGHEST_DEGREE: i32 = 16;
        let [var] = self.generators_in(poly)[..] else { return None };
        (poly.is_polynomial() && poly.degree_in(var) <= HIGHEST_DEGREE).then_some(())?;
        let first = univariate::from_poly(poly, var);
        let mut chain = vec![first.clone(), first.derivative(0)];
        let signs_at_infinity = |part: &Univariate| {
            let sign = self.sign(&part.leading_coefficient())?;
            Some([sign == (part.degree_in(0) % 2 == 0), sign])
        };
        let mut ends = vec![signs_at_infinity(&first)?];
        while let [.., before, last] = &chain[..]
            && !last.is_zero()
        {
            ends.push(signs_at_infinity(last)?);
            let rest = univariate::remainder(before, last).scaled(&Rational::from(-1).into());
            chain.push(rest.map(|coefficient| self.normal(coefficient.clone())));
        }
        let changes = |end: usize| ends.windows(2).filter(|pair| pair[0][end] != pair[1][end]).count();
        (changes(0) == changes(1)).then_some(ends[0][1])
    }
}
