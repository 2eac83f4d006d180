//! From an operator to a complete system, finite or not. All of this is guessing: only `proof` makes a system complete.
//!
//! | File | Does |
//! |---|---|
//! | `orders`, `search` | Propose orders, and decide what to try under which |
//! | `generic` | Splits the monomials into those that the generic rule serves, and the seeds |
//! | `survey` | Reduces the images of small seeds |
//! | `pieces` | Guesses the families from their leading terms, with `lattice` and `cells` |
//! | `array`, `preimage`, `closed`, `collision` | Write the preimages of a family: by a recursion, in closed form, or from two others |
//! | `edge`, `zeros`, `lemmas` | Guess what its proof needs |
//! | `plan` | Puts the declarations together |

mod array;
mod cells;
mod closed;
mod collision;
mod edge;
mod generic;
mod lattice;
mod lemmas;
mod orders;
mod pieces;
mod plan;
mod preimage;
mod search;
mod survey;
mod symbols;
mod zeros;

use std::rc::Rc;
use std::time::Duration;

use crate::algebra::Order;
use crate::budget::{self, Stop};
use crate::family::DeclaredSystem;
use crate::notation::Name;
use crate::proof::{Report, Theory};
use crate::reduction::Operator;
use crate::span::Span;
use search::Search;

pub struct Request<'a> {
    pub operator: &'a Rc<Operator>,
    /// Without one, it is chosen.
    pub order: Option<&'a Rc<Order>>,
    /// The place of every part of the system.
    pub span: Span,
    /// The names that a definition must not take.
    pub is_taken: &'a dyn Fn(&Name) -> bool,
}

pub struct Discovery {
    pub system: Rc<DeclaredSystem>,
    pub theory: Theory,
    /// That of a proof that was tried, and left something open.
    pub report: Option<Report>,
    /// What the samples showed, where they gave no entry or suggested no proof.
    pub observations: Vec<String>,
}

/// Returns the best system that it met, and what ended the search if the time or the budget did.
pub fn discover(request: &Request<'_>, time: Option<Duration>) -> (Discovery, Option<Stop>) {
    let mut search = Search::new(request);
    let stop = budget::within(time.unwrap_or(Duration::MAX), || search.run()).err();
    (search.into_best(), stop)
}
