//! The functions that `integrate` knows, as `function` declarations give them.

use std::collections::{BTreeMap, BTreeSet};

use super::primitives::Primitive;
use crate::algebra::Rational;
use crate::notation::{Constant, Formula, Name};
use crate::numeric::{self, Meaning, Zero};

/// The functions whose addition theorems the tower itself knows.
pub const BUILT_IN: [&str; 7] = ["exp", "log", "sin", "cos", "sinh", "cosh", "sqrt"];

/// What an argument of a declaration matches.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any(Name),
    Exactly(Rational),
    /// `n + k`: an order that lies at least k above the lowest one in use.
    Above(Name, i64),
    /// The same for a name that an earlier argument binds: just k more than that argument.
    Linked(usize, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    Value,
    Derivative,
    /// This built-in of the function: `exp`, `cos` or `sin`.
    Under(&'static str),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub patterns: Vec<Pattern>,
    pub gives: Gives,
    pub body: Formula,
    /// The position of the argument that may depend on the variable.
    pub varying: usize,
}

/// Calls at one argument that are algebraically independent over every field of elementary functions.
#[derive(Clone, Debug)]
pub struct Independence {
    /// Each function with its orders.
    pub calls: Vec<(Name, Vec<Pattern>)>,
    /// What must not be zero, in the name of the order.
    pub nonzero: Formula,
}

/// What a fact for definite integrals is about. `stdlib/limits.rns` describes each.
#[derive(Clone, Debug, PartialEq)]
pub enum Topic {
    Cut,
    Real,
    Range,
    Value,
    Equal,
    NearNumber(Rational),
    NearInfinity,
    /// The point is the last parameter of the fact.
    NearCut,
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub topic: Topic,
    pub parameters: Vec<Name>,
    pub body: Formula,
}

impl Declaration {
    /// Whether it gives the value or the derivative at every argument.
    pub fn is_general(&self) -> bool {
        !matches!(self.gives, Gives::Under(_)) && self.patterns.iter().all(|it| matches!(it, Pattern::Any(_)))
    }

    /// Whether it says that there is no finite value.
    pub fn is_infinite(&self) -> bool {
        self.body == Formula::Constant(Constant::Infinity)
    }

    /// For a recurrence, the position of the first order that rises, and by how much.
    pub fn steps(&self) -> Option<(usize, i64)> {
        self.patterns.iter().enumerate().find_map(|(at, pattern)| match pattern {
            Pattern::Above(_, steps) => Some((at, *steps)),
            _ => None,
        })
    }

    fn is_same(&self, other: &Declaration) -> bool {
        let arguments = Vec::from_iter((0..self.patterns.len()).map(|it| Formula::name(&it.to_string())));
        (self.gives, self.patterns.len()) == (other.gives, other.patterns.len())
            && self.at(&arguments) == other.at(&arguments)
    }

    /// The body at the given arguments.
    pub fn at(&self, arguments: &[Formula]) -> Formula {
        let body = self.body.replace(&|part| {
            let Formula::Name(name) = part else { return None };
            self.patterns.iter().zip(arguments).find_map(|(pattern, argument)| match pattern {
                Pattern::Any(bound) if bound == name => Some(argument.clone()),
                Pattern::Above(bound, steps) if bound == name => {
                    Some(argument.clone() - Formula::integer(*steps))
                }
                _ => None,
            })
        });
        if self.patterns.len() > 1 || self.steps().is_some() { with_numbers_added(&body) } else { body }
    }
}

/// An order that is put into n + 1 brings its own number.
fn with_numbers_added(formula: &Formula) -> Formula {
    formula.replace(&|part| {
        let (numbers, others): (Vec<_>, Vec<_>) =
            part.terms().iter().partition(|it| it.as_number().is_some());
        (numbers.len() > 1).then(|| {
            let total =
                numbers.iter().filter_map(|it| it.as_number()).fold(Rational::ZERO, |sum, it| sum + it);
            Formula::sum(others.into_iter().map(with_numbers_added)) + total.into()
        })
    })
}

#[derive(Clone, Debug, Default)]
pub struct Functions {
    declarations: BTreeMap<Name, Vec<Declaration>>,
    /// Formulas that are zero for all values of their names.
    identities: Vec<Formula>,
    independent: Vec<Independence>,
    /// By function, in the order of declaration.
    facts: BTreeMap<Name, Vec<Fact>>,
    /// The declared derivatives that an answer can use, in the order of preference.
    primitives: Vec<Primitive>,
    /// Those that still mean what the standard library says.
    usual: BTreeSet<Name>,
}

fn calls(formula: &Formula, name: &str) -> bool {
    formula.any(&|part| matches!(part, Formula::Call(other, _) if **other == *name))
}

impl Functions {
    /// A new declaration replaces those that it contradicts.
    pub fn declare(&mut self, name: Name, declaration: Declaration) {
        let general = self.declarations(&name).iter().find(|old| old.is_general());
        if declaration.is_general() && general.is_some_and(|old| !old.is_same(&declaration)) {
            self.forget_facts(&name);
        }
        if declaration.is_general() {
            self.primitives.retain(|known| known.name != name);
        }
        // What a script declares comes before the library.
        let position = if self.usual.is_empty() { self.primitives.len() } else { 0 };
        self.primitives.splice(position..position, Primitive::of(&name, &declaration));
        let declarations = self.declarations.entry(name).or_default();
        declarations.retain(|old| {
            old.patterns.len() == declaration.patterns.len()
                && !(old.is_general() && declaration.is_general())
        });
        declarations.insert(0, declaration);
    }

    /// The function, and those that are declared by it at any remove and pass the test.
    pub(super) fn with_dependents(&self, name: &Name, counts: impl Fn(&Name) -> bool) -> Vec<Name> {
        let mut found = vec![name.clone()];
        let is_affected = |found: &[Name], (name, declarations): &(&Name, &Vec<Declaration>)| {
            !found.contains(name)
                && counts(name)
                && declarations.iter().any(|it| found.iter().any(|name| calls(&it.body, name)))
        };
        while let Some((next, _)) = self.declarations.iter().find(|it| is_affected(&found, it)) {
            found.push(next.clone());
        }
        found
    }

    /// Frees a name of the library for another meaning. The library's functions that rest on it go with it.
    pub fn withdraw(&mut self, name: &Name) {
        let has_library = !self.usual.is_empty();
        if !has_library || !self.is_usual(name) {
            return;
        }
        let withdrawn = self.with_dependents(name, |it| self.is_usual(it));
        self.forget_facts(name);
        self.declarations.retain(|name, _| !withdrawn.contains(name));
        self.primitives.retain(|it| !withdrawn.contains(&it.name));
    }

    /// What was known of a function does not hold for a new one of its name, nor for those that are declared by it.
    fn forget_facts(&mut self, name: &Name) {
        for name in self.with_dependents(name, |_| true) {
            self.facts.remove(&name);
            self.identities.retain(|identity| !calls(identity, &name));
            self.independent.retain(|fact| fact.calls.iter().all(|(other, _)| *other != name));
            if self.usual.remove(&name) {
                let is_fact = |it: &Declaration| {
                    matches!(it.gives, Gives::Under(_))
                        || matches!(it.patterns.last(), Some(Pattern::Exactly(_)))
                };
                self.declarations.entry(name).or_default().retain(|it| !is_fact(it));
            }
        }
    }

    pub fn declare_identity(&mut self, zero: Formula) {
        self.identities.push(zero);
    }

    pub fn declare_fact(&mut self, name: Name, fact: Fact) {
        self.facts.entry(name).or_default().push(fact);
    }

    pub fn facts(&self, name: &str) -> &[Fact] {
        self.facts.get(name).map_or(&[], Vec::as_slice)
    }

    /// The position of the argument that may depend on the variable.
    pub fn varying(&self, name: &str, arity: usize) -> usize {
        self.giving(name, Gives::Derivative).map_or(arity.saturating_sub(1), |it| it.varying)
    }

    /// The declaration that gives the value at every argument.
    pub fn definition(&self, name: &str) -> Option<&Declaration> {
        self.declarations(name).iter().find(|it| it.gives == Gives::Value && it.is_general())
    }

    /// What a call of a function with a definition stands for: that, or a later value for these very numbers. `None`
    /// too if the spelling of the arguments does not tell which.
    pub fn definition_at(&self, name: &str, arguments: &[Formula]) -> Option<Formula> {
        self.definition(name)?;
        for declaration in self.declarations(name).iter().filter(|it| it.gives == Gives::Value) {
            let fits = |(pattern, argument): (&Pattern, &Formula)| match (pattern, argument.as_number()) {
                (Pattern::Any(_), _) => Some(true),
                (Pattern::Exactly(wanted), Some(number)) => Some(wanted == number),
                (Pattern::Exactly(wanted), None) if self.differs(argument, wanted) => Some(false),
                _ => None,
            };
            let fitting = declaration.patterns.iter().zip(arguments).map(fits).collect::<Option<Vec<_>>>()?;
            if !fitting.contains(&false) {
                return Some(declaration.at(arguments));
            }
        }
        None
    }

    /// Names count as general values.
    fn differs(&self, argument: &Formula, number: &Rational) -> bool {
        argument.has_names()
            || numeric::is_zero(&(argument.clone() - number.clone().into()), self) == Zero::No
    }

    /// Whether it has a definition, and beside that a value for some numbers.
    pub fn has_exceptions(&self, name: &str) -> bool {
        self.definition(name).is_some()
            && self.declarations(name).iter().any(|it| it.gives == Gives::Value && !it.is_general())
    }

    pub fn declare_independent(&mut self, fact: Independence) {
        self.independent.push(fact);
    }

    /// Marks all that is declared so far as the standard library.
    pub fn mark_usual(&mut self) {
        self.usual = self.declarations.keys().cloned().collect();
        self.primitives = self.primitives.iter().filter(|it| !self.is_inverse(&it.name)).cloned().collect();
    }

    pub fn primitives(&self) -> &[Primitive] {
        &self.primitives
    }

    pub fn identities(&self) -> &[Formula] {
        &self.identities
    }

    pub fn independent(&self) -> &[Independence] {
        &self.independent
    }

    /// The latest first.
    pub fn declarations(&self, name: &str) -> &[Declaration] {
        self.declarations.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether `outer` of the function is declared, and is algebraic. The function is then a logarithm or an angle.
    pub fn is_inverse_of(&self, name: &str, outer: &'static str) -> bool {
        let is_transcendental = |part: &Formula| match part {
            Formula::Call(name, _) => &**name != "sqrt",
            Formula::Power(parts) => parts.1.as_number().is_none(),
            _ => false,
        };
        self.giving(name, Gives::Under(outer)).is_some_and(|it| !it.body.any(&is_transcendental))
    }

    /// Whether it is a logarithm or an angle, and so elementary.
    pub fn is_inverse(&self, name: &str) -> bool {
        self.is_inverse_of(name, "exp") || self.is_inverse_of(name, "cos")
    }

    /// Whether it is built in, an inverse, or defined by the built-in functions.
    pub fn is_elementary(&self, name: &str) -> bool {
        let is_declared =
            |part: &Formula| matches!(part, Formula::Call(name, _) if !BUILT_IN.contains(&&**name));
        let defines =
            |it: &Declaration| it.is_general() && it.gives == Gives::Value && !it.body.any(&is_declared);
        BUILT_IN.contains(&name) || self.is_inverse(name) || self.declarations(name).iter().any(defines)
    }

    pub fn giving(&self, name: &str, gives: Gives) -> Option<&Declaration> {
        self.declarations(name).iter().find(|declaration| declaration.gives == gives)
    }

    /// `None` for a function that is not known.
    pub fn arity(&self, name: &str) -> Option<usize> {
        BUILT_IN
            .contains(&name)
            .then_some(1)
            .or_else(|| Some(self.declarations(name).first()?.patterns.len()))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        BUILT_IN.into_iter().chain(self.declarations.keys().map(|name| &**name))
    }
}

impl Meaning for Functions {
    fn is_usual(&self, function: &str) -> bool {
        self.usual.contains(function) || !self.declarations.contains_key(function)
    }
}
