//! A thread for foreign code that cannot be interrupted: large calls to FLINT, and the queries on which z3
//! can loop without looking at its limits.
//!
//! It lives on between calls, because a new z3 context costs more than most queries. One that does not
//! answer is abandoned, and the next call gets another.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::{Limit, Stop, limit, poll, stop};

const STACK: usize = 16 << 20;
const POLL_INTERVAL: Duration = Duration::from_millis(10);

type Job = Box<dyn FnOnce() + Send>;

thread_local! {
    static IDLE: Cell<Option<Sender<Job>>> = const { Cell::new(None) };
}

fn spawn() -> Option<Sender<Job>> {
    let (sender, jobs) = mpsc::channel::<Job>();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || jobs.into_iter().for_each(|job| job()))
        .ok()?;
    Some(sender)
}

/// `None` if the work takes longer than `patience`. Stops with the budget.
pub fn detached_for<T: Send + 'static>(
    patience: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (worker, start) = (IDLE.take().or_else(spawn)?, Instant::now());
    let (sender, result) = mpsc::channel();
    worker.send(Box::new(move || drop(sender.send(work())))).ok()?;
    loop {
        match result.recv_timeout(POLL_INTERVAL) {
            Ok(value) => {
                IDLE.set(Some(worker));
                return Some(value);
            }
            Err(RecvTimeoutError::Timeout) if start.elapsed() < patience => poll(),
            Err(_) => return None,
        }
    }
}

/// Waits as long as the budget allows. Only a lack of memory keeps the thread from answering.
pub fn detached<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    detached_for(Duration::MAX, work)
        .unwrap_or_else(|| stop(Stop::Limit { limit: Limit::Memory, value: limit(Limit::Memory) }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    #[test]
    fn work_that_never_ends_costs_only_its_own_answer() {
        let forever = || loop {
            std::thread::park()
        };
        assert_eq!(detached_for::<()>(Duration::ZERO, forever), None);
        let budget = Budget { timeout: Some(Duration::from_millis(1)), ..Budget::default() };
        assert!(budget.run(|| detached_for::<()>(Duration::MAX, forever)).is_err());
        assert_eq!(detached_for(Duration::MAX, || 7), Some(7));
    }
}
