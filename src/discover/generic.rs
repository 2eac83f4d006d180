//! The symbol of L as the generic rule sees it.
//!
//! Write L(t^α) = t^(α + β)·(c(α) + Σ cₛ(α)·tˢ), where each step tˢ lies below 1. A term of an image is named by
//! its *position*, which is its monomial divided by t^β. The generic rule reduces the term at a position α in ℕⁿ
//! with c(α) ≠ 0. The α in ℕⁿ with c(α) = 0 are the *seeds*.

use std::rc::Rc;

use crate::algebra::{Fraction, Monomial, Order, Poly, Polynomial, Residue, Ring};
use crate::budget;
use crate::family::RuleView;
use crate::logic::Condition;
use crate::notation::Names;
use crate::reduction::{Field, Operator};

/// A polynomial in θ and the constants.
pub struct Coefficient {
    field: Rc<Field>,
    pub poly: Poly,
    /// In θ alone, with the constants at arbitrary values.
    residues: Polynomial<Residue>,
}

impl Coefficient {
    fn new(field: &Rc<Field>, poly: Poly) -> Self {
        let by_theta = poly.split(&field.thetas().collect::<Vec<_>>());
        let residues = by_theta.map(|part| part.evaluate(&Residue::of_variable).unwrap_or(Residue::zero()));
        Coefficient { field: field.clone(), poly, residues }
    }

    pub fn residue(&self, at: &Monomial) -> Residue {
        self.residues.terms().iter().fold(Residue::zero(), |sum, (powers, number)| {
            let power = |(var, power)| Residue::integer(at.exponent(var).into()).power(power as u64);
            sum + powers.powers().map(power).fold(*number, |product, factor| product * factor)
        })
    }

    pub fn vanishes(&self, at: &Monomial) -> bool {
        self.residue(at).is_zero()
    }

    /// With these polynomials for θ.
    pub fn at(&self, exponents: &[Poly]) -> Poly {
        let thetas = self.field.thetas();
        self.poly.compose(|var| match thetas.contains(&var) {
            true => exponents[var - thetas.start].clone(),
            false => Poly::variable(var),
        })
    }
}

pub struct Step {
    pub shift: Monomial,
    pub coefficient: Coefficient,
}

pub struct Generic {
    pub operator: Rc<Operator>,
    pub order: Rc<Order>,
    /// t^β.
    pub shift: Monomial,
    /// c.
    pub pivot: Coefficient,
    /// The greatest first.
    pub steps: Vec<Step>,
}

impl Generic {
    /// `None` if L is zero.
    pub fn new(operator: &Rc<Operator>, order: &Rc<Order>) -> Option<Self> {
        let (field, symbol) = (operator.field(), operator.symbol());
        let unit = Fraction::common_unit(symbol.coefficients());
        let mut terms = order.descending(&symbol).into_iter().map(|(shift, coefficient)| {
            (shift, Coefficient::new(field, coefficient.in_units_of(&unit).top().into_owned()))
        });
        let (lead, pivot) = terms.next()?;
        let steps = terms.map(|(shift, coefficient)| Step { shift: shift.over(lead), coefficient }).collect();
        Some(Generic { operator: operator.clone(), order: order.clone(), shift: lead.clone(), pivot, steps })
    }

    pub fn field(&self) -> &Rc<Field> {
        self.operator.field()
    }

    pub fn reduces(&self, position: &Monomial) -> bool {
        position.is_polynomial() && !self.pivot.vanishes(position)
    }

    /// The monomials whose images have a term at the position, each with the number of the step that leads there.
    pub fn feeders<'a>(&'a self, position: &'a Monomial) -> impl Iterator<Item = (usize, Monomial)> + 'a {
        self.steps.iter().enumerate().filter_map(|(number, step)| {
            budget::spend(1);
            let from = position.over(&step.shift);
            (from.is_polynomial() && !step.coefficient.vanishes(&from)).then_some((number, from))
        })
    }

    /// That these exponents are those of a seed.
    pub fn is_seed(&self, exponents: &[Poly]) -> Condition {
        Condition::all(exponents.iter().map(Condition::nonnegative))
            .and(&self.field().vanishes(&self.pivot.at(exponents)))
    }

    pub fn rule(&self) -> RuleView {
        let (field, back) = (self.field(), self.shift.inverse());
        let leads = self
            .operator
            .stays_polynomial(&back)
            .and(&!field.vanishes(&field.shift(&self.pivot.poly, &back)));
        let when = Some(field.naturals().minimize(&leads)).filter(|when| !when.is_true());
        let (when, q) = (when.map(|when| when.formula(&**field)), field.monomial(&back));
        RuleView { name: "generic".into(), indices: Vec::new(), when, p: None, q }
    }
}
