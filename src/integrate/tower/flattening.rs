//! The same field in the generators that suit reduction.
//!
//! A radical whose relation is linear in another generator replaces that one, and is transcendental from then on.
//! The other radicals leave all denominators. No variable changes its number or its value, so whatever is found in
//! the new tower is an element of the old one.

use super::{Kind, Tower};
use crate::algebra::{Fraction, Monomial, Poly, Scalar, Var};

/// A field for reduction, with the integrand in it.
pub struct Flattened<'a> {
    pub tower: Tower<'a>,
    pub f: Fraction,
    /// The denominators that held a radical.
    pub divisors: Vec<Poly>,
}

impl<'a> Tower<'a> {
    /// `None` if a radical cannot leave a denominator.
    pub fn flattened(&self, f: &Fraction) -> Option<Flattened<'a>> {
        let mut flat = Flattened { tower: self.clone(), f: f.clone(), divisors: Vec::new() };
        while let Some(next) =
            flat.entangled().into_iter().find_map(|radical| flat.with_generator_from(radical))
        {
            flat = next;
        }
        flat.clear_denominators().then_some(flat)
    }

    /// An element of the tower that this one was flattened from, in this one's generators.
    pub fn image(&self, element: &Fraction) -> Fraction {
        let eliminate = |element: Fraction, (var, value): &(Var, Fraction)| {
            element.substitute(*var, value).unwrap_or(element)
        };
        self.normal(self.eliminated.iter().fold(element.clone(), eliminate))
    }

    /// Takes over the variables that the original has gained since.
    pub fn follow(&mut self, original: &Tower<'_>) {
        for mut variable in original.variables.iter().skip(self.len()).cloned() {
            let radicand = variable.relation.as_mut().map(|(_, radicand)| radicand);
            variable.derivative.iter_mut().chain(radicand).for_each(|value| *value = self.image(value));
            self.variables.push(variable);
        }
        self.spelling = original.spelling.clone();
    }

    fn map_elements(&mut self, image: &impl Fn(&Fraction) -> Option<Fraction>) -> Option<()> {
        let of_variables = self.variables.iter_mut().flat_map(|variable| {
            let arguments = match &mut variable.kind {
                Kind::Exp { exponent: only, .. }
                | Kind::Log { argument: only }
                | Kind::Tangent { angle: only, .. }
                | Kind::Root { radicand: only, .. } => std::slice::from_mut(only),
                Kind::Call { arguments, .. } => arguments,
                _ => &mut [],
            };
            let radicand = variable.relation.as_mut().map(|(_, radicand)| radicand);
            arguments.iter_mut().chain(&mut variable.derivative).chain(radicand)
        });
        let of_pairs = self.logarithms.iter_mut().chain(&mut self.eliminated).map(|(_, value)| value);
        for value in of_variables.chain(of_pairs) {
            *value = image(value)?;
        }
        Some(())
    }
}

impl<'a> Flattened<'a> {
    /// The radicals that are more than a factor of the integrand, the innermost first. One that is a factor gives
    /// shorter answers as it is.
    fn entangled(&self) -> Vec<Var> {
        let (tower, top) = (&self.tower, self.f.top());
        let generators = tower.closure(&self.f);
        let is_entangled = |&radical: &Var| {
            let is_inside = |&other: &Var| {
                other != radical && tower.arguments(other).iter().any(|argument| argument.contains(radical))
            };
            let is_over_a_line = tower.relation(radical).is_some_and(|(_, radicand)| {
                matches!(tower.generators_of(radicand)[..], [only] if !tower.is_radical(only))
            });
            !is_over_a_line
                || top.degree_in(radical) != top.lowest_powers().exponent(radical)
                || self.f.poles().any(|(factor, _)| factor.contains(radical))
                || generators.iter().any(is_inside)
        };
        generators.iter().copied().filter(|&var| tower.is_radical(var)).filter(is_entangled).collect()
    }

    /// With the radical in place of a generator of its radicand.
    fn with_generator_from(&self, radical: Var) -> Option<Flattened<'a>> {
        let zero = self.tower.vanishing(radical)?;
        let mut others = self.tower.generators_in(&zero).into_iter().rev().filter(|&var| var != radical);
        others.find_map(|var| {
            let mut next = Flattened { tower: self.tower.clone(), f: self.f.clone(), divisors: Vec::new() };
            next.tower.variables[radical].kind = Kind::Symbol;
            next.tower.variables[radical].relation = None;
            next.eliminate(var, &zero, radical)?;
            Some(next)
        })
    }

    /// Solves `zero` = 0 for a variable. If that was a radical, its relation must take out another generator, or
    /// make a radical of it.
    fn eliminate(&mut self, var: Var, zero: &Poly, successor: Var) -> Option<()> {
        let (1, value) = solved(zero, var)? else { return None };
        let is_earlier = |other: Var| other < var || other == successor || !self.tower.is_radical(other);
        (!value.has_variable(|other| !is_earlier(other))).then_some(())?;
        let relation = self.tower.vanishing(var);
        self.tower.eliminated.push((var, value.clone()));
        self.tower.variables[var].relation = None;
        self.tower.map_elements(&|element| element.substitute(var, &value))?;
        self.f = self.f.substitute(var, &value)?;
        self.tower.ground.iter_mut().filter(|it| **it == var).for_each(|it| *it = successor);

        let Some(relation) = relation else { return Some(()) };
        let zero = self.tower.normal(Fraction::from(relation).substitute(var, &value)?).numerator().core();
        let [other] =
            Vec::from_iter(self.tower.generators_in(&zero).into_iter().filter(|&it| it != successor))[..]
        else {
            return None;
        };
        match solved(&zero, other)? {
            (1, _) => self.eliminate(other, &zero, successor),
            _ if self.tower.is_algebraic(other) => None,
            relation => {
                self.tower.variables[other].relation = Some(relation);
                Some(())
            }
        }
    }

    fn clear_denominators(&mut self) -> bool {
        let generators = self.tower.closure(&self.f);
        let mut is_clear = true;
        let mut cleared = |tower: &Tower<'_>, value: &Fraction| {
            let has_radical =
                |factor: &&Poly| factor.variables().into_iter().any(|var| tower.is_radical(var));
            for divisor in value.poles().map(|(factor, _)| factor).filter(has_radical) {
                self.divisors.extend((!self.divisors.contains(divisor)).then(|| divisor.clone()));
            }
            let value = tower.with_none_below(value, |var| tower.is_generator(var));
            is_clear &= !value.poles().any(|(factor, _)| has_radical(&factor));
            value
        };
        self.f = cleared(&self.tower, &self.f);
        for var in generators {
            self.tower.variables[var].derivative =
                self.tower.derivative(var).map(|it| cleared(&self.tower, it));
        }
        is_clear
    }
}

impl Tower<'_> {
    /// The relation of an algebraic variable, as a polynomial that is zero.
    fn vanishing(&self, var: Var) -> Option<Poly> {
        let (index, radicand) = self.relation(var)?;
        Some((Fraction::monomial(Monomial::ONE.with(var, *index)) - radicand).numerator())
    }
}

/// The k and r with varᵏ = r, if `zero` holds one power of the variable.
fn solved(zero: &Poly, var: Var) -> Option<(i64, Fraction)> {
    let by_powers = zero.split(&[var]);
    let [(high, lead), (low, rest)] = by_powers.terms() else { return None };
    let value = Fraction::from(-rest).over(&lead.clone().into())?;
    Some(((high.exponent(0) - low.exponent(0)).into(), value))
}
