//! Proving a declared system complete, for every value of every index.
//!
//! `search` finds proofs, and only `check` accepts them. `obligations` keeps the score, and `refute` and
//! `explain` find witnesses and words for what stays open.

mod certificate;
mod explain;
mod obligations;
mod refute;
mod report;
mod search;
mod weights;

pub use certificate::Certificate;
pub use obligations::{prove, prove_lemmas};
pub use refute::small_sites;
pub use report::{Endless, Failure, Obligation, Report, Verdict};
pub use weights::{Terms, WeightAnalysis};

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::check::{Claim, Step};
use crate::family::{Definitions, Lemma};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proof {
    pub claim: Claim,
    pub steps: Vec<Step>,
}

/// What a proof may draw on.
#[derive(Clone, Debug)]
pub struct Theory {
    /// Those of the system, followed by any that only the lemmas use.
    pub definitions: Rc<Definitions>,
    /// Not yet proved.
    pub lemmas: Vec<Lemma>,
}
