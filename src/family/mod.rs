//! Declared systems: rules that may carry indices, the definitions of their coefficients, and their
//! instances. Nothing here is taken on trust. `proof` establishes what holds for every index.

mod definitions;
mod draft;
mod entry;
mod evaluate;
mod expr;
mod finite;
pub mod guard;
mod system;
mod view;
pub mod written;

pub use definitions::{Definition, Definitions, Lemma};
pub use draft::{Draft, Statement};
pub use entry::{Entry, Site};
pub use evaluate::{Evaluator, Undefined};
pub use expr::{Expr, Label, Op};
pub use finite::NotFinite;
pub use system::{DeclaredSystem, Defect, Fault};
pub use view::RuleView;
