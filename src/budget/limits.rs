//! The sizes past which rns refuses to go on.

/// A quantity that is limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Depth of an expression in the source.
    Nesting,
    /// Depth of calls.
    Recursion,
    /// Bits in one number.
    Bits,
    /// Terms in one polynomial.
    Terms,
    /// Degree of a polynomial that has to be factored, or divided with remainder.
    Degree,
    /// Items in one list, range or sum.
    Items,
    /// Steps of a reduction under an order that is not Noetherian.
    Reductions,
    /// Resident memory, in MiB.
    Memory,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Limit] = &[
        Limit::Nesting,
        Limit::Recursion,
        Limit::Bits,
        Limit::Terms,
        Limit::Degree,
        Limit::Items,
        Limit::Reductions,
        Limit::Memory,
    ];

    fn row(self) -> (&'static str, u64, &'static str) {
        match self {
            Limit::Nesting => ("nesting", 1_000, "levels of nesting"),
            Limit::Recursion => ("recursion", 20_000, "nested calls"),
            Limit::Bits => ("bits", 1 << 22, "bits in a number"),
            Limit::Terms => ("terms", 2_000_000, "terms in a polynomial"),
            Limit::Degree => ("degree", 20_000, "as the degree of a polynomial to factor"),
            Limit::Items => ("items", 5_000_000, "items in a list, range or sum"),
            Limit::Reductions => ("reductions", 2_000, "reduction steps"),
            Limit::Memory => ("memory", 1_024, "MiB of memory"),
        }
    }

    /// The name by which `--limit` sets it.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    pub(super) fn unit(self) -> &'static str {
        self.row().2
    }
}

/// A value for each [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Limits(std::array::from_fn(|index| Limit::ALL[index].row().1))
    }
}

impl Limits {
    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// These limits, with one changed.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value;
        self
    }
}
