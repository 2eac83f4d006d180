//! Tests of rns as its users see it: through the command and the public library.
//!
//! Those marked `ignore` need other programs, which `.ci/run` installs.

mod batches;
mod bounds;
mod certificates;
mod decomposition;
mod definite;
mod diagnostics;
mod discovery;
mod editors;
mod files;
mod floats;
mod formats;
mod fuzz;
mod input;
mod integrals;
mod integration;
mod limits;
mod manual;
mod mutation;
mod named;
mod paper;
mod radicals;
mod random_bounds;
mod random_definite;
mod random_integrals;
mod random_proofs;
mod reading;
mod round_trip;
mod scripts;
mod support;
mod telescoping;
mod terms;
mod truth;
