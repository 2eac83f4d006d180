//! Everything that "proved" rests on, besides `algebra`, `logic` and z3.
//!
//! A claim is shown on a [`Case`]: a set of integer points. Whatever needs to know more about the
//! points than the case says halts with a split, and is run again on both halves. A failure only ever
//! leaves a claim open; refuting is the business of plain evaluation, outside this folder.
//!
//! Values are computed as if every expression were defined, which `defined` proves separately.

mod blocks;
mod case;
mod claims;
mod coefficients;
mod coverage;
mod defined;
mod lemmas;
mod recursion;
mod signs;
mod special;
mod symbolic;
mod zero;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use case::{Case, Log, Open, Query};
pub use coefficients::{Lead, Shape};
pub use coverage::project;
pub use symbolic::Unknown;

use crate::family::{Definitions, Evaluator, Lemma};
use crate::reduction::Field;

pub struct Prover {
    definitions: Rc<Definitions>,
    evaluator: Evaluator,
    /// The lemmas that have been proved.
    lemmas: Vec<Lemma>,
    /// Whether a recursive definition is known to be defined at all integers.
    total: RefCell<FxHashMap<usize, bool>>,
    log: Rc<Log>,
}

impl Prover {
    pub fn new(definitions: &Rc<Definitions>, log: Rc<Log>) -> Self {
        let evaluator = Evaluator::new(definitions.clone());
        Prover {
            definitions: definitions.clone(),
            evaluator,
            lemmas: Vec::new(),
            total: RefCell::default(),
            log,
        }
    }

    fn field(&self) -> &Field {
        self.definitions.field()
    }

    /// The case of all θ in ℕⁿ.
    fn everywhere(&self) -> Case {
        Case::new(self.definitions.field(), &self.log)
    }
}
