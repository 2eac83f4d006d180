//! The sign of a real element, as a constant whose square is 1. It steps where that element is zero.

use super::{Built, Kind, Tower, Trouble};
use crate::algebra::{Fraction, Poly, Rational, Ring, Scalar, Var};
use crate::notation::{Formula, Names, Relation};

/// The argument, if the formula is a call of `sign`.
pub fn sign_of(part: &Formula) -> Option<&Formula> {
    match part {
        Formula::Call(name, arguments) if &**name == "sign" => arguments.first(),
        _ => None,
    }
}

fn unit(is_positive: bool) -> Fraction {
    Fraction::integer(if is_positive { 1 } else { -1 })
}

impl Tower<'_> {
    /// `None` for a constant that may be zero.
    pub(super) fn signum(&mut self, value: &Fraction, spelt: &Formula) -> Built<Option<Fraction>> {
        let Some(positive) = self.real_where_positive(value) else {
            return Err(Trouble::Unsupported(format!(
                "`abs` and `sign` need a real argument, and {spelt} may not be"
            )));
        };
        for argument in positive {
            let condition = self.fraction(&argument).compared(Relation::Greater, Formula::integer(0));
            self.hints.conditions.extend((!self.hints.conditions.contains(&condition)).then_some(condition));
        }
        if self.is_constant(value) && !value.has_variable(|var| self.sign_argument(var).is_some()) {
            return Ok(self.sign(value).map(unit));
        }
        if self.may_vanish_on_an_interval(value) {
            return Err(Trouble::Unsupported(format!(
                "`abs` and `sign` are not known where {spelt} may be zero on a whole interval"
            )));
        }
        // A parameter may be zero, so its sign is another function. A square changes no sign.
        let (number, factors) = value.factors();
        let (mut outside, mut odd) = (unit(number.is_positive()), Fraction::one());
        for (factor, power) in factors {
            if !self.has_generator(&factor) {
                outside = outside * self.sign_of_constant(&factor)?.power(power.unsigned_abs());
            } else if power % 2 != 0 {
                odd = odd * Fraction::from(factor);
            }
        }
        let known =
            self.signs.iter().find(|(_, known)| known.over(&odd).is_some_and(|it| it.as_number().is_some()));
        let sign = match (self.sign(&odd), known) {
            (Some(is_positive), _) => unit(is_positive),
            (_, Some((var, known))) => {
                Fraction::variable(*var)
                    * unit(
                        known.top().leading_coefficient().is_positive()
                            == odd.top().leading_coefficient().is_positive(),
                    )
            }
            _ if let Some(ratio) = value.over(&odd).as_ref().and_then(Fraction::as_number) => {
                unit(ratio.is_positive()) * self.new_sign(value, spelt.clone())?
            }
            _ => self.new_sign(&odd, self.fraction(&odd))?,
        };
        Ok(Some(self.normal(outside * sign)))
    }

    /// One that holds a sign s has a case for each value of it, which (1 ± s)/2 selects. So k signs make 2ᵏ cases.
    fn sign_of_constant(&mut self, constant: &Poly) -> Built<Fraction> {
        let Some(var) = constant.variables().into_iter().find(|&var| self.sign_argument(var).is_some())
        else {
            return self.element(&Formula::call("sign", [self.fraction(&constant.clone().into())]));
        };
        let mut sum = Fraction::zero();
        for side in [1, -1] {
            let case = self.sign_of_constant(&constant.substitute(var, &Poly::constant(side.into())))?;
            sum = sum + case * (Fraction::one() + Fraction::variable(var) * Fraction::integer(side));
        }
        Ok(sum.scaled(&Rational::ratio(1, 2)))
    }

    fn new_sign(&mut self, value: &Fraction, spelt: Formula) -> Built<Fraction> {
        let var = self.len();
        let sign = self.adjoin_constant(Kind::Steps, &Formula::call("sign", [spelt]))?;
        self.variables[var].relation = Some((2, Fraction::one()));
        self.signs.push((var, value.clone()));
        self.spelling.note_sum(value);
        Ok(sign)
    }

    /// False only if its norm is not zero, and no relation between its functions can make it so.
    fn may_vanish_on_an_interval(&self, value: &Fraction) -> bool {
        let is_function =
            |&var: &Var| matches!(self.kind(var), Kind::Log { .. } | Kind::Call { .. } | Kind::Exp { .. });
        let steps = |var: Var| *self.kind(var) == Kind::Steps && self.sign_argument(var).is_none();
        let may_be_related =
            self.involved(value).iter().filter(|var| is_function(var) && self.is_generator(**var)).count()
                > 1
                && self.doubtful_variables(value).iter().any(is_function);
        may_be_related || value.has_variable(steps) || self.is_zero_divisor(value)
    }

    /// `None` unless the variable is a sign.
    pub fn sign_argument(&self, var: Var) -> Option<&Fraction> {
        self.signs.iter().find(|(known, _)| *known == var).map(|(_, argument)| argument)
    }
}
