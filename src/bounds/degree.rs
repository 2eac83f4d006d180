//! Weighted degrees, which may be infinite.

use crate::algebra::{Polynomial, Rational, Ring};
use crate::notation::{Constant, Formula};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Degree {
    MinusInfinity,
    Finite(Rational),
    Infinity,
}

impl Degree {
    /// The zero polynomial has degree −∞.
    pub fn of<C: Ring>(polynomial: &Polynomial<C>, weights: &[Rational]) -> Self {
        polynomial
            .monomials()
            .map(|monomial| monomial.weighted_degree(weights))
            .max()
            .map_or(Degree::MinusInfinity, Degree::Finite)
    }

    pub fn finite(&self) -> Option<&Rational> {
        if let Degree::Finite(value) = self { Some(value) } else { None }
    }

    /// −∞ stands for "no polynomial but zero", and so absorbs +∞.
    pub fn plus(&self, other: &Degree) -> Degree {
        match (self, other) {
            (Degree::Finite(a), Degree::Finite(b)) => Degree::Finite(a + b),
            (Degree::MinusInfinity, _) | (_, Degree::MinusInfinity) => Degree::MinusInfinity,
            _ => Degree::Infinity,
        }
    }

    /// For a factor that is not negative.
    pub fn scaled(&self, factor: &Rational) -> Degree {
        self.finite().map_or_else(|| self.clone(), |value| Degree::Finite(value * factor))
    }

    pub fn formula(&self) -> Formula {
        match self {
            Degree::MinusInfinity => -Formula::Constant(Constant::Infinity),
            Degree::Finite(value) => value.clone().into(),
            Degree::Infinity => Formula::Constant(Constant::Infinity),
        }
    }
}
