//! The definitions that the formulas of declared rules call.
//!
//! A formula knows a function only by its name. By the time a value is put into it, that name may be hidden, or
//! be that of another system's definition. So each definition gets a copy of its name, and is known by the address
//! of that copy, which arithmetic on formulas keeps.

use std::rc::Rc;
use std::sync::Arc;

use crate::budget;
use crate::family::Definitions;
use crate::notation::{Formula, Name};

#[derive(Default)]
pub struct Callees(Vec<(Rc<Definitions>, Vec<Name>)>);

impl Callees {
    /// The same formula, with its calls tied to the definitions that it was printed with.
    pub fn tie(&mut self, formula: &Formula, definitions: &Rc<Definitions>) -> Formula {
        let known =
            self.0.iter().position(|(known, _)| Rc::ptr_eq(known, definitions)).unwrap_or_else(|| {
                let copies = definitions.all().iter().map(|definition| Name::from(&*definition.name));
                self.0.push((definitions.clone(), copies.collect()));
                self.0.len() - 1
            });
        with_names(formula, &self.0[known].1)
    }

    /// The definitions that the name of a call is tied to, and its number among them.
    pub fn find(&self, name: &Name) -> Option<(Rc<Definitions>, usize)> {
        self.0.iter().find_map(|(definitions, copies)| {
            Some((definitions.clone(), copies.iter().position(|copy| Arc::ptr_eq(copy, name))?))
        })
    }
}

/// Unlike [`Formula::replace`], this tidies nothing, so the formula prints as before.
fn with_names(formula: &Formula, copies: &[Name]) -> Formula {
    let inner = |part: &Formula| budget::with_stack(|| with_names(part, copies));
    let children = || formula.children().map(inner).collect();
    match formula {
        Formula::Sum(_) => Formula::Sum(children()),
        Formula::Product(_) => Formula::Product(children()),
        Formula::Power(parts) => Formula::raw_power(inner(&parts.0), inner(&parts.1)),
        Formula::Operation(operation, _) => Formula::Operation(*operation, children()),
        Formula::Call(name, _) => {
            Formula::Call(copies.iter().find(|copy| *copy == name).unwrap_or(name).clone(), children())
        }
        _ => formula.clone(),
    }
}
