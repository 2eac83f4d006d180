//! The functions that coefficients call, and lemmas about them.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Expr;
use crate::algebra::Var;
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
    variables_read: Vec<Vec<Var>>,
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
        let read_by = |index: usize| {
            let bodies = || reached[index].iter().chain([&index]).map(|&other| &all[other].body);
            let is_read = |var: &Var| bodies().any(|body| body.any_value(|value| value.contains(*var)));
            (0..field.first_free_variable()).filter(is_read).collect()
        };
        let variables_read = (0..all.len()).map(read_by).collect();
        Definitions { field: field.clone(), all, reached, recursive, variables_read }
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

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.all.iter().position(|definition| *definition.name == *name)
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
        self.variables_read[index].iter().any(|var| self.field.thetas().contains(var))
    }

    /// The generators, exponents and constants that a definition mentions, itself or through its calls.
    pub fn variables_read(&self, index: usize) -> &[Var] {
        &self.variables_read[index]
    }
}
