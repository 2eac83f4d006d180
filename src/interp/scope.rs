//! Names and what they stand for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Value;
use crate::notation::Name;
use crate::reduction::Field;
use crate::syntax::ast;

/// The names of one file or REPL. Bindings are only ever added, so a function sees the names as they
/// were when it was defined, and undoing an input is cutting the list.
#[derive(Default)]
pub struct Module {
    bindings: Vec<(Name, Value)>,
    positions: FxHashMap<Name, Vec<usize>>,
    pub field: Option<Rc<Field>>,
}

/// A module, and how many of its bindings came before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub module: usize,
    pub position: usize,
}

pub struct Closure {
    pub def: Rc<ast::Def>,
    /// Just after its own binding.
    pub site: Site,
}

/// Where an expression is evaluated.
#[derive(Clone)]
pub struct Scope {
    pub site: Site,
    pub locals: Vec<(Name, Value)>,
    /// Inside `integrate(…, x)`, a name that stands for nothing is a parameter.
    pub is_symbolic: bool,
}

impl Scope {
    pub fn at(site: Site) -> Self {
        Scope { site, locals: Vec::new(), is_symbolic: false }
    }
}

impl Module {
    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    pub fn bind(&mut self, name: Name, value: Value) {
        self.positions.entry(name.clone()).or_default().push(self.bindings.len());
        self.bindings.push((name, value));
    }

    pub fn truncate(&mut self, length: usize) {
        for (name, _) in self.bindings.drain(length..) {
            self.positions.entry(name).or_default().pop();
        }
    }

    pub fn before(&self, name: &str, position: usize) -> Option<&Value> {
        let positions = self.positions.get(name)?;
        Some(&self.bindings[positions[positions.partition_point(|&at| at < position).checked_sub(1)?]].1)
    }

    /// The first binding of a name, which lets definitions call ones that follow them.
    pub fn first(&self, name: &str) -> Option<&Value> {
        Some(&self.bindings[*self.positions.get(name)?.first()?].1)
    }

    pub fn bindings(&self) -> &[(Name, Value)] {
        &self.bindings
    }
}
