//! Proving a declared system complete, for every value of every index.
//!
//! Obligations 1 to 6 make the entries true rules. With 7, 9 and 10 the preimages and the kernel span
//! all polynomials, so the system is precomplete; with 8 it is then complete (Lemma 12 of the paper).
//! `trusted` discharges obligations. `refute` and `explain` only find witnesses and words.

mod explain;
mod obligations;
mod refute;
mod report;
mod trusted;
mod weights;

pub use obligations::{prove, prove_lemmas};
pub use refute::small_sites;
pub use report::{Endless, Failure, Obligation, Report, Verdict};
pub use weights::{Terms, WeightAnalysis};

use std::rc::Rc;

use crate::family::{Definitions, Lemma};

/// What a proof may draw on.
#[derive(Clone, Debug)]
pub struct Theory {
    /// Those of the system, followed by any that only the lemmas use.
    pub definitions: Rc<Definitions>,
    /// Not yet proved.
    pub lemmas: Vec<Lemma>,
}
