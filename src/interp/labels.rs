//! Names for bound variables under which a lowered expression can be printed.
//!
//! Lowering replaces a `let` name or the variable of a list by its value, and `ceil` by `floor`. A bound
//! variable may hide the names that those are printed with, and the source would then mean something else.

use crate::budget;
use crate::family::{Definitions, Expr, Label, Op};
use crate::notation::{Fold, Formula, Name};

/// The variables that some expressions share, renamed where they would hide something.
pub struct Labels<'a> {
    definitions: &'a Definitions,
    pub names: Vec<Name>,
    /// The variables of the sums and products in the expressions.
    inner: Vec<Name>,
}

impl<'a> Labels<'a> {
    pub fn new<'e>(
        definitions: &'a Definitions,
        names: &[Name],
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Self {
        let parts: Vec<&Expr> = exprs.into_iter().flat_map(Expr::parts).collect();
        let inner = parts.iter().filter_map(|part| {
            if let Op::Fold(_, Label(name)) = &part.op { Some(name.clone()) } else { None }
        });
        let mut labels = Labels { definitions, names: names.to_vec(), inner: inner.collect() };
        for (position, name) in names.iter().enumerate() {
            labels.names[position] = labels.harmless(name, &parts, &labels.names);
        }
        labels
    }

    /// Out of its entry, nothing binds an index, and it would be taken for the variable of the field that has its name.
    pub fn apart_from_the_field(mut self) -> Self {
        let definitions = self.definitions;
        let is_variable = |name: &Name| definitions.field().variable_named(name).is_some();
        for position in 0..self.names.len() {
            if is_variable(&self.names[position]) {
                let is_free = |name: &Name| {
                    !is_variable(name) && !self.names.contains(name) && !self.inner.contains(name)
                };
                let name = variants(&self.names[position]).find(is_free).unwrap_or_default();
                self.names[position] = name;
            }
        }
        self
    }

    pub fn formula(&self, expr: &Expr) -> Formula {
        self.relabelled(expr, &self.names).formula(self.definitions, &self.names)
    }

    fn relabelled(&self, expr: &Expr, outer: &[Name]) -> Expr {
        let inside = |operand: &Expr, outer: &[Name]| budget::with_stack(|| self.relabelled(operand, outer));
        match (&expr.op, &*expr.operands) {
            (Op::Fold(fold, Label(name)), [first, last, body]) => {
                let name = self.harmless(name, &body.parts().collect::<Vec<_>>(), outer);
                let body = inside(body, &[outer, std::slice::from_ref(&name)].concat());
                Expr::fold(*fold, name, [inside(first, outer), inside(last, outer), body], expr.span)
            }
            (op, operands) => {
                Expr::new(op.clone(), operands.iter().map(|operand| inside(operand, outer)), expr.span)
            }
        }
    }

    /// The name itself if none of the parts needs it, and otherwise one that is new to them and to `others`.
    fn harmless(&self, name: &Name, parts: &[&Expr], others: &[Name]) -> Name {
        let is_needed = |name: &Name| parts.iter().any(|part| self.is_printed_with(part, name));
        if !is_needed(name) {
            return name.clone();
        }
        let is_bound = |name: &Name| {
            others.contains(name)
                || parts.iter().any(|part| matches!(&part.op, Op::Fold(_, Label(inner)) if inner == name))
        };
        variants(name).find(|variant| !is_needed(variant) && !is_bound(variant)).unwrap_or_default()
    }

    fn is_printed_with(&self, part: &Expr, name: &Name) -> bool {
        let word = match &part.op {
            Op::Value(value) => {
                return self.definitions.field().variable_named(name).is_some_and(|var| value.contains(var));
            }
            Op::Call(definition) => &self.definitions.get(*definition).name,
            Op::Binomial => "binomial",
            Op::Pochhammer => "pochhammer",
            Op::Floor => "floor",
            Op::Fold(Fold::Sum, _) => "sum",
            Op::Fold(Fold::Product, _) => "product",
            Op::And if part.operands.is_empty() => "true",
            Op::Or if part.operands.is_empty() => "false",
            _ => return false,
        };
        *word == **name
    }
}

/// `name`, `name_2`, `name_3`, …
pub fn variants(name: &Name) -> impl Iterator<Item = Name> {
    let numbered = (2..).map(move |copy| format!("{}_{copy}", name.trim_end_matches('\'')).into());
    std::iter::once(name.clone()).chain(numbered)
}
