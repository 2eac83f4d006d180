//! Functions that `function` declarations describe.

use super::{Built, Kind, Tower, Trouble, Turn};
use crate::algebra::{Fraction, Ring, Scalar, Var};
use crate::integrate::{Declaration, Gives, Pattern};
use crate::notation::{Formula, Name, Names};
use crate::numeric::Meaning;

pub(super) fn infinite(name: &Name, arguments: &[Formula]) -> Trouble {
    Trouble::Undefined(format!("`{}` is infinite", Formula::call(name, arguments.to_vec())))
}

impl<'a> Tower<'a> {
    pub(super) fn declared(&mut self, name: &Name, spelt: &[Formula]) -> Built<Fraction> {
        let functions = self.functions;
        let arguments = spelt.iter().map(|argument| self.element(argument)).collect::<Built<Vec<_>>>()?;
        let last = spelt.len().saturating_sub(1);
        let varying = functions.varying(name, spelt.len());
        let Some(argument) = arguments.get(varying).filter(|_| functions.arity(name) == Some(spelt.len()))
        else {
            return Err(Trouble::Unsupported(format!("the function `{name}` is not known")));
        };
        if self.is_exceptional_for_some_signs(name, &arguments) {
            let call = Formula::call(name, spelt.to_vec());
            return Err(Trouble::Unsupported(format!(
                "`{call}` has another declaration on a whole interval"
            )));
        }
        if (0..=last).any(|at| at != varying && !self.is_constant(&arguments[at])) {
            if let Some(definition) = functions.definition(name) {
                return self.element(&definition.at(spelt));
            }
            let position = if varying == last {
                "the last argument".into()
            } else {
                format!("argument {}", varying + 1)
            };
            return Err(Trouble::Unsupported(format!(
                "only {position} of `{name}` may depend on the variable"
            )));
        }
        if &**name == "sign"
            && functions.is_usual(name)
            && let Some(sign) = self.signum(argument, &spelt[0])?
        {
            return Ok(sign);
        }
        let respelt =
            |at: usize| if at == varying { spelt[at].clone() } else { self.fraction(&arguments[at]) };
        let spelt = Vec::from_iter((0..=last).map(respelt));
        if let Some(declaration) = self.matching(name, Gives::Value, &arguments, &spelt)? {
            if declaration.is_infinite() {
                return Err(infinite(name, &spelt));
            }
            match self.element(&declaration.at(&spelt)) {
                // At some orders a recurrence has no leading coefficient, and says nothing of the call.
                Err(Trouble::Undefined(_)) if last > 0 && declaration.steps().is_some() => {}
                value => return value,
            }
        }
        if let Some(value) = self.by_higher_orders(name, &arguments, &spelt)? {
            return Ok(value);
        }

        let formula = Formula::call(name, spelt.clone());
        let rate = |tower: &mut Self, _: &Fraction| match tower.matching(
            name,
            Gives::Derivative,
            &arguments,
            &spelt,
        )? {
            Some(derivative) => match tower.next_in_chain(name, &arguments, &derivative.at(&spelt)) {
                Err(Trouble::Undefined(_)) if last > 0 => {
                    Err(Trouble::Unsupported(format!("the declared derivative has no value for `{formula}`")))
                }
                rate => rate,
            },
            None => Err(Trouble::Unsupported(format!("no declaration gives the derivative of `{formula}`"))),
        };
        if let Some(var) = self.call(name, &arguments) {
            if self.chain.is_empty()
                && let Some(at) = self.loose_ends.iter().position(|&end| end == var)
            {
                self.loose_ends.remove(at);
                let rate = rate(self, argument)?;
                self.variables[var].derivative = Some(self.normal(rate * self.derive(argument)));
            }
            return Ok(Fraction::variable(var));
        }
        self.spelling.note_sum(argument);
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

    /// As f(sign(x) + 1) is where f(0) has a value of its own. No one element is then the call.
    fn is_exceptional_for_some_signs(&self, name: &Name, arguments: &[Fraction]) -> bool {
        let may_be_met = |(pattern, argument): (&Pattern, &Fraction)| match pattern {
            Pattern::Exactly(point) if argument.has_variable(|var| self.sign_argument(var).is_some()) => {
                self.is_zero_divisor(&(argument - Fraction::from(point.clone())))
            }
            _ => false,
        };
        let values = || self.functions.declarations(name).iter().filter(|it| it.gives == Gives::Value);
        !self.signs.is_empty()
            && self.functions.has_exceptions(name)
            && values().any(|it| it.patterns.iter().zip(arguments).any(may_be_met))
    }

    /// The element of a derivative. One that leads to ever new orders, as that of polygamma does, is followed only a few
    /// steps. The last call is a loose end, which gets its derivative if a formula names it.
    fn next_in_chain(
        &mut self,
        name: &Name,
        arguments: &[Fraction],
        derivative: &Formula,
    ) -> Built<Fraction> {
        const LONGEST: usize = 3;
        let is_endless = arguments.len() > 1 && self.anchor(name, &arguments[0]).is_none();
        if is_endless && self.chain.iter().filter(|it| *it == name).count() >= LONGEST {
            // Airy's Riccati equation stands in, because no integral can make use of it.
            let end = self.len() - 1;
            self.loose_ends.push(end);
            return Ok(Fraction::variable(end).power(2) + &arguments[arguments.len() - 1]);
        }
        self.chain.push(name.clone());
        let element = self.element(derivative);
        self.chain.pop();
        element
    }

    /// The variable that is this call.
    pub fn call(&self, name: &Name, arguments: &[Fraction]) -> Option<Var> {
        let is_same = |kind: &Kind| match kind {
            Kind::Call { name: other, arguments: same, .. } => {
                other == name && same.iter().zip(arguments).all(|(a, b)| self.are_equal(a, b))
            }
            _ => false,
        };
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
    pub fn declared_exponential(&mut self, exponent: &Fraction) -> Built<Option<Fraction>> {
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
    pub fn declared_turn(&mut self, var: Var) -> Built<Option<Turn>> {
        let Kind::Call { name, spelt, .. } = self.kind(var).clone() else { return Ok(None) };
        let [cos, sin] = ["cos", "sin"].map(|outer| self.functions.giving(&name, Gives::Under(outer)));
        let Some((cos, sin)) = cos.zip(sin) else { return Ok(None) };
        Ok(Some(Turn { cos: self.element(&cos.at(&spelt))?, sin: self.element(&sin.at(&spelt))? }))
    }

    /// The latest declaration that fits the arguments.
    fn matching(
        &mut self,
        name: &Name,
        gives: Gives,
        arguments: &[Fraction],
        spelt: &[Formula],
    ) -> Built<Option<&'a Declaration>> {
        for declaration in self.functions.declarations(name).iter().filter(|it| it.gives == gives) {
            let fits = |(pattern, value): (&Pattern, &Fraction)| match pattern {
                Pattern::Exactly(number) => value.as_number() == Some(number),
                Pattern::Linked(earlier, steps) => {
                    (value - &arguments[*earlier]).as_integer() == Some(*steps)
                }
                Pattern::Any(_) | Pattern::Above(..) => true,
            };
            if declaration.patterns.iter().zip(arguments).all(fits)
                && self.is_high_enough(name, declaration, arguments, spelt)?
            {
                return Ok(Some(declaration));
            }
        }
        Ok(None)
    }
}
