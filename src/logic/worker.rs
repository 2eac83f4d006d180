//! A thread for the queries on which z3 can loop without looking at its limits or at an interrupt.
//!
//! It lives on between queries, because a new z3 context costs more than most of them. One that does not
//! answer is abandoned, and the next query gets another.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::budget;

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
pub fn run<T: Send + 'static>(patience: Duration, work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (worker, start) = (IDLE.take().or_else(spawn)?, Instant::now());
    let (sender, result) = mpsc::channel();
    worker.send(Box::new(move || drop(sender.send(work())))).ok()?;
    loop {
        match result.recv_timeout(POLL_INTERVAL) {
            Ok(value) => {
                IDLE.set(Some(worker));
                return Some(value);
            }
            Err(RecvTimeoutError::Timeout) if start.elapsed() < patience => budget::poll(),
            Err(_) => return None,
        }
    }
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
        assert_eq!(run::<()>(Duration::ZERO, forever), None);
        let budget = Budget { timeout: Some(Duration::from_millis(1)), ..Budget::default() };
        assert!(budget.run(|| run::<()>(Duration::MAX, forever)).is_err());
        assert_eq!(run(Duration::MAX, || 7), Some(7));
    }
}
