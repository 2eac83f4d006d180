//! What a formula rises by where one of its signs changes.

use std::cell::{Cell, RefCell};

use super::{Kind, Tower, sign_of};
use crate::algebra::{Fraction, Poly, Ring, Scalar};
use crate::integrate::BUILT_IN;
use crate::notation::{Formula, Names};
use crate::numeric;

pub struct Rise {
    pub point: Fraction,
    pub height: Fraction,
    /// False if a call that is not continuous there was taken for 0. That is right for x·log(x), and wrong for x·K₁(x).
    /// False too with complex arguments, which may cross a cut there.
    pub is_certain: bool,
}

impl Tower<'_> {
    /// `None` unless all signs change at simple zeros of linear factors, and the formula has a value on both sides.
    pub fn rises(&mut self, formula: &Formula) -> Option<Vec<Rise>> {
        let points = self.sign_changes(formula)?;
        let rise = |point: Fraction| {
            let is_certain = Cell::new(!formula.has_imaginary_unit());
            let [before, after] =
                [-1, 1].map(|side| self.limit(&self.beside(formula, &point, side), &is_certain));
            Some(Rise { point, height: self.normal(after? - before?), is_certain: is_certain.get() })
        };
        points.into_iter().map(rise).collect()
    }

    fn sign_changes(&self, formula: &Formula) -> Option<Vec<Fraction>> {
        let (&[x], mut points) = (&self.ground[..], Vec::new()) else { return None };
        // A constant such as atan(sign(a·x)) keeps the user's spelling, in which its sign cannot be found.
        let is_hidden = |part: &Formula| {
            sign_of(part).is_some()
                && part.any(&|it| it == self.formula(x))
                && self.signs.iter().all(|(var, _)| self.formula(*var) != part)
        };
        if formula.any(&is_hidden) {
            return None;
        }
        let occurring = self.signs.iter().filter(|(var, _)| formula.any(&|part| part == self.formula(*var)));
        for (factor, power) in occurring.flat_map(|(_, argument)| argument.factors().1) {
            if self.is_constant(&factor.clone().into()) || self.sign_of_poly(&factor, &[]).is_some() {
                continue;
            }
            let point = self.zero_if_linear(&factor).filter(|_| power == 1)?;
            points.extend((!points.contains(&point)).then_some(point));
        }
        Some(points)
    }

    /// The zeros of the linear factors under every sign and absolute value.
    pub fn corners(&self) -> Vec<Formula> {
        let factors = self.signs.iter().flat_map(|(_, argument)| argument.factors().1);
        factors.filter_map(|(factor, _)| Some(self.fraction(&self.zero_if_linear(&factor)?))).collect()
    }

    fn zero_if_linear(&self, factor: &Poly) -> Option<Fraction> {
        let x = self.ground[0];
        (self.generators_in(factor) == [x] && factor.degree_in(x) == 1).then_some(())?;
        let point =
            Fraction::variable(x) - Fraction::from(factor.clone()).over(&factor.derivative(x).into())?;
        (!point.has_variable(|var| *self.kind(var) == Kind::Steps)).then_some(point)
    }

    /// The formula at a point, with the signs that hold on one side of it.
    fn beside(&self, formula: &Formula, point: &Fraction, side: i64) -> Formula {
        let x = self.ground[0];
        formula.replace(&|part| match self.signs.iter().find(|(var, _)| self.formula(*var) == part) {
            Some((_, argument)) if argument.substitute(x, point).is_some_and(|it| it.is_zero()) => {
                let slope = self.fraction(&self.derive(argument).scaled(&side.into()));
                Some(Formula::call("sign", [self.beside(&slope, point, side)]))
            }
            _ => (part == self.formula(x)).then(|| self.fraction(point)),
        })
    }

    /// The element of what `beside` gives.
    fn limit(&mut self, formula: &Formula, is_certain: &Cell<bool>) -> Option<Fraction> {
        let (functions, tower) = (self.functions, RefCell::new(self));
        let element = |part: &Formula| tower.borrow_mut().element(part).ok();
        let is_other_call = |part: &Formula| matches!(part, Formula::Call(..)) && sign_of(part).is_none();
        let image = |part: &Formula| match part {
            // A call keeps its spelling, so erf(2 − 1) or exp(sign(1)) would reach the answer.
            Formula::Sum(_) | Formula::Call(..) if !part.any(&is_other_call) => {
                element(part).map(|value| tower.borrow().fraction(&value))
            }
            // These have no pole, though a ball for a large argument may not be finite.
            Formula::Call(name, _) if &**name != "log" && BUILT_IN.contains(&&**name) => None,
            Formula::Call(name, arguments) => {
                let steps = matches!(&**name, "acot" | "acoth") && element(&arguments[0])?.is_zero();
                let is_doubtful = steps || numeric::may_be_infinite(part, functions);
                is_certain.set(is_certain.get() && !is_doubtful);
                is_doubtful.then(|| Formula::integer(0))
            }
            _ => None,
        };
        element(&formula.replace(&image))
    }
}
