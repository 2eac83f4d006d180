//! Whether the variables of a tower are known to be algebraically independent, as "impossible" needs.
//!
//! By the structure theorems of Risch and Ax, exponentials and logarithms are independent if their exponents and
//! the logarithms are linearly independent over ℚ, modulo constants. Without i among the constants, tangents and
//! inverse tangents obey the same law apart. For any other function the library must state a fact.

use std::collections::BTreeSet;

use super::{Kind, Tower, rational_combination};
use crate::algebra::{Fraction, Rational, Ring, Var};
use crate::integrate::{Independence, Pattern};
use crate::notation::{Formula, Names};
use crate::numeric::{self, Zero};

impl Tower<'_> {
    /// The variables of an element, with those in their arguments and derivatives.
    pub fn involved(&self, element: &Fraction) -> Vec<Var> {
        let (mut found, mut pending) = (BTreeSet::new(), [self.ground.clone(), element.variables()].concat());
        while let Some(var) = pending.pop() {
            if found.insert(var) {
                pending.extend(
                    self.arguments(var).iter().chain(self.derivative(var)).flat_map(Fraction::variables),
                );
            }
        }
        found.into_iter().collect()
    }

    /// The derivative of a generator, and for a constant its differential in the parameters. That is linear in
    /// variables beyond those of the tower. `None` for a constant that holds some other function of a parameter.
    pub fn differential(&self, value: &Fraction) -> Option<Fraction> {
        if !self.is_constant(value) {
            return Some(self.derive(value));
        }
        let of_variable = |var: Var| {
            let itself = Fraction::variable(var);
            Some(match self.kind(var) {
                Kind::Symbol => Fraction::variable(self.len() + var),
                _ if !self.has_parameters(&itself) => Fraction::zero(),
                Kind::Exp { exponent, .. } => itself * self.differential(exponent)?,
                Kind::Log { argument } => self.differential(argument)? * self.invert(argument).ok()?,
                Kind::Tangent { angle, .. } => {
                    (itself.power(2) + Fraction::one()) * self.differential(angle)?
                }
                Kind::Root { radicand, index, .. } => {
                    itself.scaled(&Rational::ratio(1, *index))
                        * self.differential(radicand)?
                        * self.invert(radicand).ok()?
                }
                _ => return None,
            })
        };
        let parts = value
            .variables()
            .into_iter()
            .map(|var| Some((var, of_variable(var)?)))
            .collect::<Option<Vec<_>>>()?;
        Some(
            self.normal(
                value.derive(|var| parts.iter().find(|(other, _)| *other == var).map(|(_, part)| part)),
            ),
        )
    }

    /// The variables of an element that are not known to be independent of each other. Empty if all are.
    pub fn doubtful_variables(&self, element: &Fraction) -> Vec<Var> {
        let involved = self.involved(element);
        let such =
            |test: &dyn Fn(Var) -> bool| Vec::from_iter(involved.iter().copied().filter(|&var| test(var)));
        let is_function = |var: Var| !matches!(self.kind(var), Kind::Symbol);
        let is_special =
            |var: Var| matches!(self.kind(var), Kind::Call { .. }) && self.as_logarithm(var).is_none();
        let specials = such(&is_special);
        let numbers = such(&|var| self.is_number(var));
        // The cosine of a varying angle is in no field that can be decided, and in an argument it does no harm.
        let algebraic =
            such(&|var| self.is_algebraic(var) && !(self.is_cosine(var) && self.is_generator(var)));
        let stepping = such(&|var| *self.kind(var) == Kind::Steps);
        // A generator of a declared field may be any function in disguise.
        let beside_a_field =
            such(&|var| is_function(var) && self.is_generator(var) && !self.has_plain_ground());
        let numbers =
            if matches!(numbers[..], [only] if self.is_transcendental(only)) { Vec::new() } else { numbers };
        let over_specials =
            such(&|var| self.arguments(var).iter().any(|argument| self.holds(argument, &is_special)));
        let has_fact = || self.functions.independent().iter().any(|fact| self.covers(fact, &specials));
        let without_fact = if specials.is_empty() || has_fact() { Vec::new() } else { specials };
        let dependent = self.linearly_dependent(&such(&|var| !self.is_number(var)));
        let doubts = [algebraic, stepping, beside_a_field, numbers, over_specials, without_fact, dependent];
        doubts.into_iter().find(|doubt| !doubt.is_empty()).unwrap_or_default()
    }

    /// Whether it is a constant without parameters.
    pub fn is_number(&self, var: Var) -> bool {
        !self.is_generator(var) && !self.has_parameters(&Fraction::variable(var))
    }

    pub fn has_plain_ground(&self) -> bool {
        matches!(self.ground[..], [only] if self.derivative(only).is_some_and(Fraction::is_one))
    }

    /// What the structure theorems compare for a variable, and whether it is an angle.
    fn as_logarithm(&self, var: Var) -> Option<(Fraction, bool)> {
        match self.kind(var) {
            Kind::Exp { exponent, .. } => Some((exponent.clone(), false)),
            Kind::Tangent { angle, .. } => Some((angle.clone(), true)),
            Kind::Log { .. } => Some((Fraction::variable(var), false)),
            _ if self.is_inverse_of(var, "exp") => Some((Fraction::variable(var), false)),
            _ => self.is_inverse_of(var, "cos").then(|| (Fraction::variable(var), true)),
        }
    }

    /// By the theorem of Lindemann. Whether two such numbers are independent is open, even for e and π.
    fn is_transcendental(&self, number: Var) -> bool {
        let is_at = |test: fn(&Rational) -> bool| self.arguments(number)[0].as_number().is_some_and(test);
        match self.kind(number) {
            Kind::RootOfPi => true,
            Kind::Exp { .. } | Kind::Tangent { .. } => is_at(|it| !it.is_zero()),
            Kind::Log { .. } => is_at(|it| it.is_positive() && !it.is_one()),
            _ => false,
        }
    }

    /// The first of the variables that the structure theorems do not show to be new, with those that it depends on.
    fn linearly_dependent(&self, vars: &[Var]) -> Vec<Var> {
        let mut earlier: Vec<(Var, (bool, bool), Fraction)> = Vec::new();
        for &var in vars {
            let Some((logarithm, is_angle)) = self.as_logarithm(var) else { continue };
            let Some(differential) = self.differential(&logarithm) else { return vec![var] };
            let class = (is_angle, self.is_generator(var));
            let (alike, basis): (Vec<Var>, Vec<Fraction>) =
                earlier.iter().filter(|it| it.1 == class).map(|(var, _, it)| (*var, it.clone())).unzip();
            if let Some(multiples) = rational_combination(&differential, &basis) {
                let used = alike.into_iter().zip(multiples).filter(|(_, multiple)| !multiple.is_zero());
                return used.map(|(var, _)| var).chain([var]).collect();
            }
            earlier.push((var, class, differential));
        }
        Vec::new()
    }

    /// A fact holds at a rational function of x, because Q(x) is algebraic over the field of any such.
    fn covers(&self, fact: &Independence, calls: &[Var]) -> bool {
        let argument = |var: Var| self.arguments(var).last();
        let is_rational = |z: &Fraction| {
            !self.is_constant(z)
                && z.variables().into_iter().all(|var| !self.is_generator(var) || self.ground.contains(&var))
        };
        let is_listed = |var: Var, n: &Fraction| {
            let Kind::Call { name, arguments, .. } = self.kind(var) else { return false };
            let fits = |(pattern, order): (&Pattern, &Fraction)| match pattern {
                Pattern::Any(_) => order == n,
                Pattern::Above(_, steps) => *order == n + Fraction::integer(*steps),
                Pattern::Exactly(number) => order.as_number() == Some(number),
                Pattern::Linked(..) => false,
            };
            fact.calls
                .iter()
                .any(|(other, patterns)| other == name && patterns.iter().zip(arguments).all(fits))
        };
        let is_allowed = |n: &Fraction| {
            let condition =
                fact.nonzero.replace(&|part| matches!(part, Formula::Name(_)).then(|| self.fraction(n)));
            numeric::is_zero(&condition, self.functions) == Zero::No
        };
        let mut orders = calls.iter().flat_map(|&var| self.arguments(var).first());
        calls.iter().all(|&var| argument(var) == argument(calls[0]) && argument(var).is_some_and(is_rational))
            && orders.any(|n| calls.iter().all(|&var| is_listed(var, n)) && is_allowed(n))
    }
}
