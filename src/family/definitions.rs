//! The functions that coefficients call, and lemmas about them.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Expr;
use crate::notation::Name;
use crate::reduction::Field;
use crate::span::Span;

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    pub span: Span,
}

/// A claim about all integer values of its variables.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub name: Name,
    pub variables: Vec<Name>,
    pub claim: Expr,
    pub measure: Option<Expr>,
    pub span: Span,
}

/// Definitions by number, with who calls whom.
#[derive(Clone, Debug)]
pub struct Definitions {
    field: Rc<Field>,
    all: Vec<Definition>,
    /// For each definition, those that it calls, directly or not.
    reached: Vec<BTreeSet<usize>>,
    recursive: BTreeSet<usize>,
    uses_theta: Vec<bool>,
    uses_generators: Vec<bool>,
}

impl Definitions {
    pub fn new(field: &Rc<Field>, all: Vec<Definition>) -> Self {
        let reach = |start: usize, barriers: &BTreeSet<usize>| {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
            while let Some(next) = pending.pop() {
                pending.extend(
                    all[next]
                        .body
                        .calls()
                        .filter(|callee| !barriers.contains(callee) && reached.insert(*callee)),
                );
            }
            reached
        };
        let reached: Vec<_> = (0..all.len()).map(|start| reach(start, &BTreeSet::new())).collect();
        let mut recursive: BTreeSet<usize> =
            (0..all.len()).filter(|&index| all[index].body.calls().any(|callee| callee == index)).collect();
        for index in 0..all.len() {
            if reach(index, &recursive).contains(&index) {
                recursive.insert(index);
            }
        }
        let uses = |vars: std::ops::Range<usize>| {
            let directly =
                |&index: &usize| all[index].body.any_value(|value| value.contains_any(vars.clone()));
            (0..all.len()).map(|index| directly(&index) || reached[index].iter().any(directly)).collect()
        };
        let (uses_theta, uses_generators) = (uses(field.thetas()), uses(field.generators()));
        Definitions { field: field.clone(), all, reached, recursive, uses_theta, uses_generators }
    }

    pub fn field(&self) -> &Rc<Field> {
        &self.field
    }

    pub fn all(&self) -> &[Definition] {
        &self.all
    }

    pub fn get(&self, index: usize) -> &Definition {
        &self.all[index]
    }

    /// Every cycle of calls passes through one of these. All other definitions can be written out.
    pub fn is_recursive(&self, index: usize) -> bool {
        self.recursive.contains(&index)
    }

    pub fn reaches(&self, caller: usize, callee: usize) -> bool {
        self.reached[caller].contains(&callee)
    }

    /// The recursive definitions that call this one and are called by it, itself among them.
    pub fn group(&self, index: usize) -> Vec<usize> {
        self.recursive
            .iter()
            .copied()
            .filter(|&other| self.reaches(index, other) && self.reaches(other, index))
            .collect()
    }

    pub fn uses_theta(&self, index: usize) -> bool {
        self.uses_theta[index]
    }

    pub fn involves_generators(&self, expr: &Expr) -> bool {
        expr.any_value(|value| value.contains_any(self.field.generators()))
            || expr.calls().any(|callee| self.uses_generators[callee])
    }
}
