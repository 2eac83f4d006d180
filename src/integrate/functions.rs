//! The functions that `integrate` knows, as `function` declarations give them.

use std::collections::BTreeMap;

use crate::algebra::Rational;
use crate::notation::{Formula, Name};

/// The functions whose addition theorems the tower itself knows.
pub const BUILT_IN: [&str; 7] = ["exp", "log", "sin", "cos", "sinh", "cosh", "sqrt"];

/// What an argument of a declaration matches.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any(Name),
    Exactly(Rational),
    /// `n + k`: an order that lies at least k above the lowest one in use.
    Above(Name, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    Value,
    /// With respect to the last argument.
    Derivative,
    /// exp of the function.
    Exponential,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub patterns: Vec<Pattern>,
    pub gives: Gives,
    pub body: Formula,
}

impl Declaration {
    /// The body at the given arguments.
    pub fn at(&self, arguments: &[Formula]) -> Formula {
        self.body.replace(&|part| {
            let Formula::Name(name) = part else { return None };
            self.patterns.iter().zip(arguments).find_map(|(pattern, argument)| match pattern {
                Pattern::Any(bound) if bound == name => Some(argument.clone()),
                Pattern::Above(bound, steps) if bound == name => {
                    Some(argument.clone() - Formula::integer(*steps))
                }
                _ => None,
            })
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Functions(BTreeMap<Name, Vec<Declaration>>);

impl Functions {
    /// A new declaration replaces those that it contradicts.
    pub fn declare(&mut self, name: Name, declaration: Declaration) {
        let is_general = |declaration: &Declaration| {
            declaration.gives != Gives::Exponential
                && declaration.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any(_)))
        };
        let declarations = self.0.entry(name).or_default();
        declarations.retain(|old| {
            old.patterns.len() == declaration.patterns.len() && !(is_general(old) && is_general(&declaration))
        });
        declarations.insert(0, declaration);
    }

    /// The latest first.
    pub fn declarations(&self, name: &str) -> &[Declaration] {
        self.0.get(name).map_or(&[], Vec::as_slice)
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
        BUILT_IN.into_iter().chain(self.0.keys().map(|name| &**name))
    }
}
