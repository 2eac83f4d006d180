//! Names and what they stand for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Builtin, Session, Value};
use crate::notation::{Constant, Formula, Name};
use crate::reduction::Field;
use crate::span::Span;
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

/// What a name stands for.
#[derive(Clone)]
pub enum Binding {
    Value(Value),
    /// An index, parameter or summation variable of an expression that is being lowered. It has no value,
    /// only a position, counted from the outermost.
    Symbol(usize),
}

/// Where an expression is evaluated or lowered.
#[derive(Clone)]
pub struct Scope {
    pub site: Site,
    /// The innermost is last.
    locals: Vec<(Name, Binding)>,
    /// Inside `integrate(…, x)`, a name that stands for nothing is a parameter.
    pub is_symbolic: bool,
    /// The part of a rule or lemma that is being evaluated because it cannot be lowered.
    pub closed_part: Option<Span>,
}

impl Scope {
    pub fn at(site: Site) -> Self {
        Scope { site, locals: Vec::new(), is_symbolic: false, closed_part: None }
    }

    #[must_use]
    pub fn with_values(mut self, values: impl IntoIterator<Item = (Name, Value)>) -> Self {
        self.locals.extend(values.into_iter().map(|(name, value)| (name, Binding::Value(value))));
        self
    }

    #[must_use]
    pub fn with_symbols(mut self, names: &[Name]) -> Self {
        let positions = (self.symbol_count()..).map(Binding::Symbol);
        self.locals.extend(names.iter().cloned().zip(positions));
        self
    }

    pub fn push(&mut self, name: Name, value: Value) {
        self.locals.push((name, Binding::Value(value)));
    }

    pub fn pop(&mut self) {
        self.locals.pop();
    }

    /// Hidden ones included.
    pub fn symbol_count(&self) -> usize {
        self.locals.iter().filter(|(_, binding)| matches!(binding, Binding::Symbol(_))).count()
    }

    pub fn local_names(&self) -> impl Iterator<Item = &Name> {
        self.locals.iter().map(|(name, _)| name)
    }
}

/// The meaning of a name that no file has bound so far.
pub fn predefined(name: &str) -> Option<Value> {
    match name {
        "true" | "false" => Some(Value::Truth(name == "true")),
        "infinity" => Some(Value::Infinity { negative: false }),
        "pi" | "π" => Some(Value::Formula(Formula::Constant(Constant::Pi), None)),
        _ => Builtin::find(name).map(Value::Builtin),
    }
}

impl Session {
    /// The one place where a name gets its meaning, for the interpreter and for the prover alike.
    pub(super) fn resolve(&self, name: &str, scope: &Scope) -> Option<Binding> {
        if let Some((_, binding)) = scope.locals.iter().rev().find(|(local, _)| **local == *name) {
            return Some(binding.clone());
        }
        let module = &self.modules[scope.site.module];
        module
            .before(name, scope.site.position)
            .cloned()
            .or_else(|| predefined(name).filter(|_| !Builtin::is_recent(name)))
            .or_else(|| module.first(name).cloned())
            .or_else(|| self.functions.arity(name).map(|_| Value::Function(name.into())))
            .or_else(|| predefined(name))
            .map(Binding::Value)
    }

    /// What a name stands for at the end of the main module.
    pub fn value_of(&self, name: &str) -> Option<Value> {
        match self.resolve(name, &Scope::at(self.site(0)))? {
            Binding::Value(value) => Some(value),
            Binding::Symbol(_) => None,
        }
    }

    pub(super) fn bind(&mut self, module: usize, name: Name, value: Value) {
        // Earlier definitions see a first binding, so it takes the place of such a function in them.
        let yields = || Builtin::is_recent(&name) || super::function_named(&self.functions, &name).is_some();
        if self.modules[module].first(&name).is_none() && yields() {
            self.memo.clear();
        }
        self.modules[module].bind(name, value);
    }

    pub(super) fn make_current(&mut self, module: usize, field: Rc<Field>) {
        // Built-ins fall back on the current field, also inside a definition.
        self.memo.clear();
        self.modules[module].field = Some(field);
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

    fn before(&self, name: &str, position: usize) -> Option<&Value> {
        let positions = self.positions.get(name)?;
        Some(&self.bindings[positions[positions.partition_point(|&at| at < position).checked_sub(1)?]].1)
    }

    /// The first binding of a name, which lets definitions call ones that follow them.
    fn first(&self, name: &str) -> Option<&Value> {
        Some(&self.bindings[*self.positions.get(name)?.first()?].1)
    }

    pub fn bindings(&self) -> &[(Name, Value)] {
        &self.bindings
    }
}
