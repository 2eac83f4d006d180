//! Functions that `function` declarations describe.

use super::{Built, Kind, Tower, Trouble, Turn};
use crate::algebra::{Fraction, Ring, Scalar, Var};
use crate::integrate::{Declaration, Gives, Pattern};
use crate::notation::{Formula, Name, Names};
use crate::numeric::Meaning;

impl Tower<'_> {
    pub(super) fn declared(&mut self, name: &Name, spelt: &[Formula]) -> Built<Fraction> {
        let functions = self.functions;
        let arguments = spelt.iter().map(|argument| self.element(argument)).collect::<Built<Vec<_>>>()?;
        let Some((argument, orders)) =
            arguments.split_last().filter(|_| functions.arity(name) == Some(spelt.len()))
        else {
            return Err(Trouble::Unsupported(format!("the function `{name}` is not known")));
        };
        if !orders.iter().all(|order| self.is_constant(order)) {
            return Err(Trouble::Unsupported(format!(
                "only the last argument of `{name}` may depend on the variable"
            )));
        }
        if &**name == "sign"
            && functions.is_usual(name)
            && let Some(sign) = self.signum(argument, &spelt[0])?
        {
            return Ok(sign);
        }
        let spelt: Vec<Formula> =
            orders.iter().map(|order| self.fraction(order)).chain(spelt.last().cloned()).collect();
        for declaration in
            functions.declarations(name).iter().filter(|declaration| declaration.gives == Gives::Value)
        {
            if self.matches(name, declaration, &arguments, &spelt)? {
                return self.element(&declaration.at(&spelt));
            }
        }

        if let Some(var) = self.call(name, &arguments) {
            return Ok(Fraction::variable(var));
        }
        self.spelling.note_sum(argument);
        let formula = Formula::call(name, spelt.clone());
        let rate = |tower: &mut Self, _: &Fraction| match functions.giving(name, Gives::Derivative) {
            Some(derivative) => tower.element(&derivative.at(&spelt)),
            None => Err(Trouble::Unsupported(format!("no declaration gives the derivative of `{formula}`"))),
        };
        let kind = Kind::Call { name: name.clone(), arguments: arguments.clone(), spelt: spelt.clone() };
        if let Some(value) = self.replacement(&formula, &kind)? {
            return Ok(value);
        }
        let var = self.adjoin(kind, formula.clone(), formula.clone(), argument, rate)?;
        // The plain field is better off with exp(atanh(x)) as a generator than with a radical.
        let is_wanted = |exponential: &&Declaration| {
            let is_root = |part: &Formula| matches!(part, Formula::Call(name, _) if &**name == "sqrt");
            !argument.is_zero() && (self.hints.reading.merges() || !exponential.body.any(&is_root))
        };
        if let Some(exponential) = functions.giving(name, Gives::Under("exp")).filter(is_wanted) {
            let value = self.element(&exponential.at(&spelt))?;
            self.logarithms.push((var, value));
        }
        Ok(Fraction::variable(var))
    }

    /// The variable that is this call.
    pub fn call(&self, name: &Name, arguments: &[Fraction]) -> Option<Var> {
        let is_same = |kind: &Kind| matches!(kind, Kind::Call { name: other, arguments: same, .. } if other == name && same == arguments);
        self.variables.iter().position(|variable| is_same(&variable.kind))
    }

    /// Whether the variable is a call of a function of which `outer` is algebraic.
    pub fn is_inverse_of(&self, var: Var, outer: &'static str) -> bool {
        matches!(self.kind(var), Kind::Call { name, .. } if self.functions.is_inverse_of(name, outer))
    }

    pub fn is_inverse(&self, var: Var) -> bool {
        matches!(self.kind(var), Kind::Call { name, .. } if self.functions.is_inverse(name))
    }

    /// exp(exponent), if that is a varying inverse function with a declared exponential, or i times a declared angle.
    pub(super) fn declared_exponential(&mut self, exponent: &Fraction) -> Built<Option<Fraction>> {
        let [var] = self.generators_of(exponent)[..] else { return Ok(None) };
        let (Kind::Call { name, spelt, .. }, Some(factor)) =
            (self.kind(var).clone(), exponent.over(&Fraction::variable(var)))
        else {
            return Ok(None);
        };
        match self.functions.giving(&name, Gives::Under("exp")) {
            Some(exponential) if factor.is_one() && self.is_inverse_of(var, "exp") => {
                self.element(&exponential.at(&spelt)).map(Some)
            }
            _ if self.is_inverse_of(var, "cos") && self.normal(factor.power(2)) == Fraction::integer(-1) => {
                Ok(self.declared_turn(var)?.map(|Turn { cos, sin }| self.normal(cos + factor * sin)))
            }
            _ => Ok(None),
        }
    }

    /// The cosine and sine of a call, as they are declared.
    pub(super) fn declared_turn(&mut self, var: Var) -> Built<Option<Turn>> {
        let Kind::Call { name, spelt, .. } = self.kind(var).clone() else { return Ok(None) };
        let [cos, sin] = ["cos", "sin"].map(|outer| self.functions.giving(&name, Gives::Under(outer)));
        let Some((cos, sin)) = cos.zip(sin) else { return Ok(None) };
        Ok(Some(Turn { cos: self.element(&cos.at(&spelt))?, sin: self.element(&sin.at(&spelt))? }))
    }

    fn matches(
        &mut self,
        name: &Name,
        declaration: &Declaration,
        arguments: &[Fraction],
        spelt: &[Formula],
    ) -> Built<bool> {
        for (pattern, value) in declaration.patterns.iter().zip(arguments) {
            let fits = match pattern {
                Pattern::Any(_) => true,
                Pattern::Exactly(number) => value.as_number() == Some(number),
                // A recurrence divides by the argument.
                Pattern::Above(..) if arguments.last().is_some_and(Fraction::is_zero) => false,
                Pattern::Above(_, steps) => {
                    self.height(name, value, &arguments[arguments.len() - 1], spelt)? >= *steps
                }
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
