//! The backstop for computations that stay within every size limit and still fill the memory.

const PAGES_PER_MIB: u64 = 256;

/// The resident memory of the process in MiB, where the system tells it.
pub fn resident() -> Option<u64> {
    let statistics = std::fs::read_to_string("/proc/self/statm").ok()?;
    let pages: u64 = statistics.split(' ').nth(1)?.parse().ok()?;
    Some(pages / PAGES_PER_MIB)
}
