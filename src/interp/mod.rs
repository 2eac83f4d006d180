//! The interpreter: values, scopes, modules, built-ins and diagnostics.

mod arithmetic;
mod builtins;
mod callees;
mod declare;
mod error;
mod evaluate;
mod expansion;
mod facts;
mod finiteness;
mod formulas;
mod functions;
mod glossary;
mod integrator;
mod items;
mod labels;
mod library;
mod library_systems;
mod lower;
mod members;
mod modules;
mod proofs;
mod reading;
mod scope;
mod session;
mod spellings;
mod substitution;
mod systems;
mod value;
mod variables;
mod view;

pub use builtins::{BUILTINS, Builtin, Lattice, Slice, of_telescoped};
pub use error::{Error, LONGEST_MESSAGE, Outcome, Sources, closest};
pub use formulas::{power, read_arithmetic};
pub use glossary::{Glossary, is_in_name, last_chain};
pub use integrator::{Finding, Integrator, Question};
#[cfg(test)]
pub use library::standard_facts;
pub use library::{STANDARD_MODULES, standard_functions};
pub use library_systems::StandardLibrary;
pub use proofs::Evidence;
pub use reading::Given;
pub use session::{Checkpoint, Host, Rescue, Session, Silent};
pub use spellings::{function_named, known_call};
pub use systems::SystemValue;
pub use value::{Record, Value};
pub use view::{StatementView, SystemView};

type Result<T> = std::result::Result<T, Error>;

#[cfg(test)]
mod tests;
