//! Functions that the hints express in others, so that they become no variables.

use super::{Built, Kind, Tower};
use crate::algebra::{Fraction, Var};
use crate::budget;
use crate::notation::Formula;

#[derive(Clone)]
pub struct Replaced {
    pub function: Formula,
    /// What it would have been, so that it is known in any spelling.
    kind: Kind,
    pub value: Fraction,
    /// The variable of the kind [`Kind::Steps`] that the value holds for it.
    pub steps: Option<Var>,
}

fn is_same(a: &Kind, b: &Kind) -> bool {
    match (a, b) {
        (Kind::Call { name, arguments, .. }, Kind::Call { name: other, arguments: others, .. }) => {
            (name, arguments) == (other, others)
        }
        _ => a == b,
    }
}

impl Tower<'_> {
    pub fn replaced(&self) -> &[Replaced] {
        &self.replaced
    }

    /// The element for a function that is about to become a variable, if it must not.
    pub(super) fn replacement(&mut self, function: &Formula, kind: &Kind) -> Built<Option<Fraction>> {
        if let Some(known) = self.replaced.iter().find(|known| is_same(&known.kind, kind)) {
            return Ok(Some(known.value.clone()));
        }
        let Some(hint) = self.hints.replacements.iter().find(|hint| hint.function == *function).cloned()
        else {
            return Ok(None);
        };
        let mut value = budget::recurse(|| self.element(&hint.value))?;
        let steps = hint.is_up_to_steps.then_some(self.len());
        if hint.is_up_to_steps {
            let others = hint.value.terms().iter().map(|term| -term.clone());
            let difference = Formula::sum(std::iter::once(function.clone()).chain(others));
            value = value + self.adjoin_constant(Kind::Steps, &difference)?;
        }
        self.replaced.push(Replaced {
            function: function.clone(),
            kind: kind.clone(),
            value: value.clone(),
            steps,
        });
        Ok(Some(value))
    }
}
