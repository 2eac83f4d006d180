//! The definitions that the formulas of declared rules call.
//!
//! By the time a value is put into a formula, the name in a call may be hidden, or be that of another system's
//! definition. So the call carries the number of its definition, in [`Operation::Defined`]. Definitions that read the
//! same, with all that they call, share a number, so that equal rules of two systems are equal formulas.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::labels::Labels;
use crate::budget;
use crate::family::{Definitions, Op};
use crate::notation::{Formula, Name, Operation};
use crate::sorting::Arrange;

#[derive(Default)]
pub struct Callees {
    by_number: Vec<Callee>,
    /// What marks the calls of each definition of a system.
    marks: Vec<(Rc<Definitions>, Vec<Operation>)>,
}

struct Callee {
    definitions: Rc<Definitions>,
    index: usize,
    /// Its own, and then those of the definitions that it reaches, by name.
    sources: Vec<Source>,
}

/// A name, parameters and a body.
type Source = (Name, Vec<Name>, Formula);

impl Callees {
    /// The same formula, with its calls tied to the definitions that it was printed with.
    pub fn tie(&mut self, formula: &Formula, definitions: &Rc<Definitions>) -> Formula {
        let known = self.marks.iter().position(|(known, _)| Rc::ptr_eq(known, definitions));
        let position = known.unwrap_or_else(|| {
            let marks = (0..definitions.all().len()).map(|index| self.mark(definitions, index)).collect();
            self.marks.push((definitions.clone(), marks));
            self.marks.len() - 1
        });
        marked(formula, definitions, &self.marks[position].1)
    }

    /// The definitions that hold the one of this number, and its index among them.
    pub fn get(&self, number: usize) -> (Rc<Definitions>, usize) {
        let callee = &self.by_number[number];
        (callee.definitions.clone(), callee.index)
    }

    fn mark(&mut self, definitions: &Rc<Definitions>, index: usize) -> Operation {
        let reached = (0..definitions.all().len()).filter(|&other| definitions.reaches(index, other));
        let mut sources: Vec<Source> =
            std::iter::once(index).chain(reached).map(|index| source(definitions, index)).collect();
        sources[1..].arrange();
        let number = self.by_number.iter().position(|known| known.sources == sources).unwrap_or_else(|| {
            self.by_number.push(Callee { definitions: definitions.clone(), index, sources });
            self.by_number.len() - 1
        });
        Operation::Defined { number, is_condition: gives_truth(definitions, index) }
    }
}

pub fn source(definitions: &Definitions, index: usize) -> Source {
    let definition = definitions.get(index);
    let labels = Labels::new(definitions, &definition.parameters, [&definition.body]);
    (definition.name.clone(), labels.names.clone(), labels.formula(&definition.body))
}

/// The first call in a formula that is tied to a definition.
pub fn first_tied_call(formula: &Formula) -> Option<&Formula> {
    match formula {
        Formula::Operation(Operation::Defined { .. }, _) => Some(formula),
        _ => formula.children().find_map(|child| budget::with_stack(|| first_tied_call(child))),
    }
}

fn gives_truth(definitions: &Definitions, index: usize) -> bool {
    let (mut seen, mut results) = (BTreeSet::from([index]), vec![&definitions.get(index).body]);
    while let Some(result) = results.pop() {
        match result.op {
            Op::If => results.extend(&result.operands[1..]),
            Op::Call(callee) => results.extend(seen.insert(callee).then(|| &definitions.get(callee).body)),
            Op::Compare(_) | Op::Not | Op::And | Op::Or | Op::Implies => return true,
            _ => return false,
        }
    }
    false
}

/// Unlike [`Formula::replace`], this tidies nothing, so the formula prints as before.
fn marked(formula: &Formula, definitions: &Definitions, marks: &[Operation]) -> Formula {
    let inner = |part: &Formula| budget::with_stack(|| marked(part, definitions, marks));
    let children = || formula.children().map(inner).collect();
    match formula {
        Formula::Sum(_) => Formula::Sum(children()),
        Formula::Product(_) => Formula::Product(children()),
        Formula::Power(parts) => Formula::raw_power(inner(&parts.0), inner(&parts.1)),
        Formula::Operation(operation, _) => Formula::Operation(*operation, children()),
        Formula::Call(name, _) => {
            let call = Formula::Call(name.clone(), children());
            match definitions.all().iter().position(|definition| definition.name == *name) {
                Some(index) => Formula::operation(marks[index], [call]),
                None => call,
            }
        }
        _ => formula.clone(),
    }
}
