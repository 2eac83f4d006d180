//! The supremum of a polynomial over the integer points of a condition, by bisection on existence.

use super::Degree;
use crate::algebra::{Poly, Rational, Ring, Scalar, Var};
use crate::logic::{Condition, Existence, Facts, Point, Sentence};

pub struct Optimum {
    pub value: Degree,
    pub point: Option<Point>,
    /// Otherwise the value is only an upper bound.
    pub is_exact: bool,
}

/// `ceiling` is a known upper bound, if there is one.
pub fn maximize(condition: &Condition, objective: &Poly, ceiling: Option<&Rational>) -> Optimum {
    let upward = || {
        let relaxed = exact_maximum(&linear_part(condition), objective, ceiling).map(|optimum| optimum.value);
        Optimum {
            value: relaxed.or(ceiling.cloned().map(Degree::Finite)).unwrap_or(Degree::Infinity),
            point: None,
            is_exact: false,
        }
    };
    exact_maximum(condition, objective, ceiling).unwrap_or_else(upward)
}

/// A weaker condition that the solver can always decide.
fn linear_part(condition: &Condition) -> Condition {
    match condition {
        Condition::Atom(atom) if atom.form.is_affine() => condition.clone(),
        Condition::Atom(_) => Condition::TRUE,
        Condition::All(parts) => Condition::all(parts.iter().map(linear_part)),
        Condition::Any(parts) => Condition::any(parts.iter().map(linear_part)),
    }
}

/// A variable that occurs in none of the polynomials.
pub fn unused_variable<'a>(polys: impl IntoIterator<Item = &'a Poly>) -> Var {
    polys.into_iter().flat_map(Poly::variables).max().map_or(0, |last| last + 1)
}

/// `None` if the solver leaves anything open.
fn exact_maximum(condition: &Condition, objective: &Poly, ceiling: Option<&Rational>) -> Option<Optimum> {
    let exactly = |value, point| Some(Optimum { value, point, is_exact: true });
    let facts = Facts::default().with(condition);
    let mut best = match facts.find(&Condition::TRUE) {
        Existence::Impossible => return exactly(Degree::MinusInfinity, None),
        found => found.point()?,
    };
    // The objective in units in which it takes integer values.
    let unit = objective.content().abs();
    let Some(scale) = unit.inverse().filter(|_| objective.as_constant().is_none()) else {
        return exactly(Degree::Finite(objective.at(&best)), Some(best));
    };
    let integral = objective.scaled(&scale);
    let reaching = |target: Poly| Condition::nonnegative(&(&integral - target));

    let mut high = match ceiling {
        Some(ceiling) => (ceiling * scale).floor(),
        None => {
            let bound = unused_variable(condition.atoms().iter().map(|atom| &atom.form).chain([objective]));
            let above = condition.and(&reaching(Poly::variable(bound) + Poly::one()));
            let hidden = above.variables().into_iter().filter(|&var| var != bound).collect();
            match (!Sentence::Exists(hidden, Box::new(Sentence::Holds(above)))).satisfy(&[]) {
                Existence::Impossible => return exactly(Degree::Infinity, None),
                found => Poly::variable(bound).at(&found.point()?),
            }
        }
    };
    // The maximum is usually at or just below the upper bound, so the steps down from it start small.
    let mut stride = Rational::ONE;
    while integral.at(&best) < high {
        let middle = ((integral.at(&best) + &high) * Rational::ratio(1, 2)).floor() + Rational::ONE;
        let target = middle.max(&high + Rational::ONE - &stride);
        match facts.find(&reaching(Poly::constant(target.clone()))) {
            Existence::Impossible => (high, stride) = (target - Rational::ONE, &stride + &stride),
            found => best = found.point()?,
        }
    }
    exactly(Degree::Finite(objective.at(&best)), Some(best))
}
