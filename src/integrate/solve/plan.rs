//! The order in which fields and methods are tried, from the cheapest.

use super::attempt::{Reach, Stage};
use crate::integrate::tower::Reading;

#[derive(Clone, Copy)]
pub enum Method {
    /// Reduces within so many steps of the integrand.
    Search(Stage, u32),
    /// The same with more functions in the ansatz, if any is suggested.
    Wider(Reach),
    /// Reduces by a proved system, if the integrand has more terms than this.
    Library(usize),
    /// Searches with each v in turn. Each round goes four times as far, and allows higher powers in v.
    Round(u32),
    /// Searches with the generators that integrating by parts may need.
    Adjoin,
    /// Searches with all that declared functions name.
    Named,
    /// Keeps what reduction takes off the integrand, in case nothing else is found.
    Partial,
    /// Asks a complete system, which alone can say "impossible".
    Decide,
}

/// Methods for a field, or for the latest one. A row is skipped if its field has nothing new for the integrand.
pub type Row = (Option<Reading>, &'static [Method]);

use Method::*;

pub const FIRST_LOOKS: &[Method] = &[
    // Loading the library costs more than a small search, and much less than a large one.
    Library(60),
    Search(Stage::PLAIN, 4),
    Library(0),
    Wider(Reach::Specials),
    Search(Stage::full(1), 4),
];

pub const NAMING: &[Method] = &[Wider(Reach::Named), Wider(Reach::Pairs), Wider(Reach::Complex)];

pub const SHORTCUTS: &[Row] = &[
    // The time then does not depend on the exponent.
    (Some(Reading::KeepingPowers), &[Search(Stage::PLAIN, 2)]),
    // Half angles would double the degrees.
    (Some(Reading::KeepingCosines), &[Search(Stage::PLAIN, 2)]),
];

/// What each term of a sum gets by itself, after the shortcuts.
pub const QUICK: &[Row] = &[(Some(Reading::Plain), FIRST_LOOKS)];

/// For an answer that has been found, and may be shorter.
pub const WITH_IDENTITIES: &[Row] = &[(Some(Reading::Merged), FIRST_LOOKS)];

/// For a whole sum, when some of its terms have no answer by themselves.
pub const MERGING: &[Row] = &[(Some(Reading::Merged), FIRST_LOOKS), (Some(Reading::Assumed), FIRST_LOOKS)];

pub const THOROUGH: &[Row] = &[
    (Some(Reading::Plain), &[Wider(Reach::Periods), Wider(Reach::Norms), Wider(Reach::Roots), Round(0)]),
    // The plain field gives shorter answers, and those in the user's own functions.
    (Some(Reading::Merged), FIRST_LOOKS),
    (Some(Reading::Merged), &[Round(0)]),
    // Only these answers may hold on less than the whole line.
    (Some(Reading::Assumed), FIRST_LOOKS),
    (Some(Reading::Assumed), &[Round(0)]),
    // So far, a special function comes in only where its derivative is plain to see.
    (Some(Reading::Plain), &[Adjoin, Named]),
    (Some(Reading::Merged), &[Named]),
    (Some(Reading::Assumed), &[Named]),
    // A completion that ends is quicker than a long search that fails.
    (None, &[Partial, Decide, Round(1), Round(2), Round(3), Round(4)]),
];
