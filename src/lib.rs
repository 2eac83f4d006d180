//! Reduction systems for symbolic integration, after Du and Raab's refinement of Risch–Norman.
//!
//! There are three ways in. [`integrate()`] takes an integrand as text:
//!
//! ```
//! let integral = rns::integrate("airyaiprime(x)^2", "x");
//! assert_eq!(integral.status(), rns::Status::Integrated);
//! println!("{}", integral.antiderivative(rns::Format::Latex));
//! ```
//!
//! A [`Session`] runs scripts in the rns language, with its families, proofs and degree bounds, and answers a
//! [`Problem`] that is made of [`Expression`] trees.
//! [`Field`], [`Element`], [`Operator`] and [`System`] give completion and reduction without the language.

// Each module uses only those above it.
mod budget;

mod span;

mod sorting;

mod check;

mod algebra;

mod notation;

mod numeric;

mod logic;

mod reduction;

mod family;

mod proof;

mod discover;

mod bounds;

mod integrate;

mod definite;

mod syntax;

mod files;

mod interp;

mod render;

mod api;

mod lsp;

mod cli;

pub use api::{
    Element, Error, Expression, Field, Integral, Operator, Problem, Reduction, Session, Shown, Step, System,
    integrate,
};
#[doc(hidden)]
pub use cli::main;
pub use integrate::Status;
pub use render::Format;
