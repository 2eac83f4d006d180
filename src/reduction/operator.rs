//! Linear maps L on polynomials, given by their symbol p: L(t^α) = p(α, t)·t^α.

use std::rc::Rc;

use super::{Element, Field, Pattern};
use crate::algebra::{Fraction, Monomial, Poly, Polynomial, Rational, Ring, Scalar, Var, affine};
use crate::logic::Condition;

/// How an operator was given, so that it prints the same way.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Denominator(Fraction),
    Symbol,
}

#[derive(Clone, Debug, PartialEq)]
pub enum OperatorError {
    DenominatorNotPolynomial,
    SymbolNotLaurent,
    LeavesPolynomials { monomial: Monomial, image: Element },
}

#[derive(Clone, Debug)]
pub struct Operator {
    field: Rc<Field>,
    origin: Origin,
    /// p is `pattern · scale`, with all denominators in the constant `scale`.
    pattern: Pattern,
    scale: Fraction,
}

impl Operator {
    /// The left side of the Risch–Norman equation for the denominator v (Problem 4 of the paper):
    /// L(u) = (v·D(u) − D(v)·u) / gcd(v, D(v)), where D is the derivation cleared of denominators.
    pub fn risch_norman(field: &Rc<Field>, v: &Fraction) -> Result<Self, OperatorError> {
        if v.is_zero() || field.element(v).is_none() {
            return Err(OperatorError::DenominatorNotPolynomial);
        }
        let [denominator, cleared_v, gcd] = clearing(field, v);
        let symbol = (v * denominator * symbol_of_derivation(field) - cleared_v)
            .over(&gcd)
            .ok_or(OperatorError::DenominatorNotPolynomial)?;
        Self::unchecked(field, &symbol, Origin::Denominator(v.clone()))
    }

    pub fn from_symbol(field: &Rc<Field>, symbol: &Fraction) -> Result<Self, OperatorError> {
        let operator = Self::unchecked(field, symbol, Origin::Symbol)?;
        match operator.escaping_monomial() {
            Some(monomial) => {
                Err(OperatorError::LeavesPolynomials { image: operator.image(&monomial), monomial })
            }
            None => Ok(operator),
        }
    }

    fn unchecked(field: &Rc<Field>, symbol: &Fraction, origin: Origin) -> Result<Self, OperatorError> {
        let laurent = field.laurent(symbol).ok_or(OperatorError::SymbolNotLaurent)?;
        let scale = Fraction::common_unit(laurent.coefficients());
        if scale.contains_any(field.thetas()) {
            return Err(OperatorError::SymbolNotLaurent);
        }
        let pattern = laurent.map(|coefficient| coefficient.in_units_of(&scale).top().into_owned().into());
        Ok(Operator { field: field.clone(), origin, pattern, scale })
    }

    /// A monomial whose image has a negative exponent. A term with tᵢ⁻ᵏ must vanish at θᵢ = 0, …, k − 1.
    fn escaping_monomial(&self) -> Option<Monomial> {
        let field = &self.field;
        let escapes_at = |coefficient: &Poly, generator: Var, exponent: i64| {
            let mut rest = coefficient.substitute(field.theta(generator), &Poly::integer(exponent));
            let mut monomial = Monomial::ONE.with(generator, exponent);
            // A polynomial of degree d that is not zero stays so at one of d + 1 values.
            for other in field.generators().filter(|&other| other != generator) {
                let at = |value: i64| (value, rest.substitute(field.theta(other), &Poly::integer(value)));
                let (value, next) = (0..=rest.degree_in(field.theta(other)).into())
                    .map(at)
                    .find(|(_, next)| !next.is_zero())?;
                (monomial, rest) = (monomial.with(other, value), next);
            }
            (!rest.is_zero()).then_some(monomial)
        };
        self.pattern.terms().iter().find_map(|(shift, coefficient)| {
            shift.powers().find_map(|(generator, power)| {
                (0..-i64::from(power)).find_map(|low| escapes_at(&coefficient.poly(), generator, low))
            })
        })
    }

    pub fn field(&self) -> &Rc<Field> {
        &self.field
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The m and v with L(u) = m·(u/v)′, if L was made from the derivation.
    pub fn as_derivative(&self) -> Option<(Fraction, &Fraction)> {
        let Origin::Denominator(v) = &self.origin else { return None };
        let [denominator, _, gcd] = clearing(&self.field, v);
        Some(((v * v * denominator).over(&gcd)?, v))
    }

    /// The m with L(u) = m·u′, if there is one, however L was given.
    pub fn multiple_of_derivation(&self) -> Option<Fraction> {
        let ratio = self.field.join(&self.symbol()).over(&symbol_of_derivation(&self.field))?;
        (!ratio.contains_any(self.field.thetas())).then_some(ratio)
    }

    /// p, as a Laurent polynomial in the generators.
    pub fn symbol(&self) -> Polynomial<Fraction> {
        self.pattern.map(|coefficient| &self.scale * Fraction::from(coefficient.to_poly()))
    }

    /// The constant that clears the denominators of p, and p times it.
    pub(super) fn cleared_symbol(&self) -> (Poly, &Pattern) {
        (self.scale.denominator(), &self.pattern)
    }

    pub fn image(&self, monomial: &Monomial) -> Element {
        self.field.instantiate(&self.pattern, monomial).scaled(&self.scale)
    }

    pub fn apply(&self, element: &Element) -> Element {
        let images =
            element.terms().iter().map(|(monomial, coefficient)| self.image(monomial).scaled(coefficient));
        images.flat_map(Element::into_terms).collect()
    }

    /// The P with L(Q·t^θ) = P·t^θ. Coefficients may be any rational functions of θ.
    pub fn apply_symbolically(&self, q: &Polynomial<Fraction>) -> Polynomial<Fraction> {
        let image = |(shift, coefficient): &(Monomial, Fraction)| {
            let factor = coefficient * &self.scale;
            self.pattern
                .map(|part| Fraction::from(self.field.shifted(part.clone(), shift).into_poly()) * &factor)
                .shifted(shift)
        };
        q.terms().iter().map(image).flat_map(Polynomial::into_terms).collect()
    }

    /// The weights under which p is homogeneous: a reduced echelon basis in coprime integers.
    pub fn gradings(&self) -> Vec<Vec<Rational>> {
        let count = self.field.generator_count();
        let steps = self.pattern.terms().windows(2).map(|pair| pair[0].0.over(&pair[1].0).to_point(count));
        affine::orthogonal_basis(&steps.collect::<Vec<_>>(), count)
    }

    /// The condition on θ under which t^(θ + shift) is a polynomial.
    pub fn stays_polynomial(&self, shift: &Monomial) -> Condition {
        let lowered = shift.powers().filter(|&(_, power)| power < 0);
        Condition::all(lowered.map(|(var, power)| {
            Condition::nonnegative(&(Poly::variable(self.field.theta(var)) + Poly::integer(power.into())))
        }))
    }
}

impl PartialEq for Operator {
    fn eq(&self, other: &Self) -> bool {
        self.field == other.field && self.symbol() == other.symbol()
    }
}

/// The p with (t^θ)′ = p·t^θ.
fn symbol_of_derivation(field: &Field) -> Fraction {
    let logarithmic =
        |var: Var| &field.derivatives[var] * Fraction::monomial(Monomial::variable(var).inverse());
    Fraction::sum(field.generators().map(|var| Fraction::variable(field.theta(var)) * logarithmic(var)))
}

/// The denominator of the derivation, the derivative of v times that, and its gcd with v.
fn clearing(field: &Field, v: &Fraction) -> [Fraction; 3] {
    let denominator = normalized(field, &Fraction::common_unit(&field.derivatives).denominator());
    let cleared_v = field.derive(v) * &denominator;
    let gcd = normalized(field, &v.numerator().gcd(&cleared_v.numerator()));
    [denominator, cleared_v, gcd]
}

/// The associate in C[t] that is primitive, with its lexicographically last term positive.
fn normalized(field: &Field, poly: &Poly) -> Fraction {
    let by_generators = poly.split(&field.generators().collect::<Vec<_>>());
    let content =
        by_generators.coefficients().fold(Poly::zero(), |content, coefficient| content.gcd(coefficient));
    let primitive = poly.divide(&content).unwrap_or_default().primitive();
    let last_is_negative = primitive.terms().last().is_some_and(|(_, coefficient)| coefficient.is_negative());
    if last_is_negative { -primitive } else { primitive }.into()
}
