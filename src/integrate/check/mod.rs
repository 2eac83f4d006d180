//! The checks that every answer passes, as it is shown.

mod exact;

pub use exact::simplified;
