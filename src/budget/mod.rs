//! Deadlines, size limits, cancelling and progress.
//!
//! Long loops call [`spend`], and whatever grows calls [`require`]. Past a limit they unwind to the
//! nearest [`Budget::run`] or [`catch`], which returns the [`Stop`]. Unwinding keeps arithmetic free
//! of `Result`, and lets a deadline end even a single large multiplication. It is not a panic: no
//! hook runs and nothing is printed. Code that must keep partial work calls [`catch`] around each step.

mod limits;
mod memory;
mod worker;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use limits::{Limit, Limits};
pub use worker::{detached, detached_for};

/// Units of work between two looks at the clock. One unit is about one operation on a term.
const POLL_INTERVAL: u64 = 1024;
const MEMORY_INTERVAL: Duration = Duration::from_millis(25);

/// Why a computation ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The time ran out.
    #[error("the time limit was reached")]
    Timeout,
    /// The computation was cancelled.
    #[error("interrupted")]
    Interrupted,
    /// Something grew past the given value of a limit.
    #[error("the limit of {value} {} was reached", limit.unit())]
    Limit {
        /// Which limit.
        limit: Limit,
        /// Its value.
        value: u64,
    },
    /// An exponent of a generator left the range that monomials store.
    #[error("an exponent reached 2^30, the most that a monomial holds")]
    Exponent,
    /// A search did all the work that it was allowed.
    #[error("the limit on the work for one search was reached")]
    Effort,
    /// FLINT reported that it could not find a greatest common divisor or a factorization.
    #[error("FLINT could not factor a polynomial, or find a greatest common divisor")]
    Flint,
}

/// Enough for trees as deep as the largest limit on nesting.
pub const STACK: usize = 64 << 20;

/// Gets news of long work, and `None` every so often to show that it goes on.
pub type ProgressSink = Arc<dyn Fn(Option<&str>) + Send + Sync>;

/// What a computation may use.
#[derive(Clone, Default)]
pub struct Budget {
    pub limits: Limits,
    pub timeout: Option<Duration>,
    /// Set from another thread to cancel.
    pub interrupt: Option<Arc<AtomicBool>>,
    pub progress: Option<ProgressSink>,
}

/// The part of the budget that another thread can watch.
#[derive(Clone, Default)]
pub struct Alarm {
    deadline: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Alarm {
    pub fn rung(&self) -> Option<Stop> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stop::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::Timeout)
    }
}

#[derive(Default)]
struct Active {
    limits: Limits,
    alarm: Alarm,
    progress: Option<ProgressSink>,
    memory_checked: Option<Instant>,
    memory_at_first: Option<u64>,
}

thread_local! {
    static ACTIVE: RefCell<Active> = RefCell::default();
    static SPENT: Cell<u64> = const { Cell::new(0) };
    static NEXT_POLL: Cell<u64> = const { Cell::new(0) };
    static EFFORT_ENDS: Cell<u64> = const { Cell::new(u64::MAX) };
    static DEPTH: Cell<u64> = const { Cell::new(0) };
}

impl Budget {
    /// This budget within a program whose own memory is none of our doing.
    #[must_use]
    pub fn beside_the_host(self) -> Self {
        let total = self.limits.get(Limit::Memory).saturating_add(memory::resident().unwrap_or(0));
        Budget { limits: self.limits.with(Limit::Memory, total), ..self }
    }

    /// Runs `work` within this budget. The timeout counts from now.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Stop> {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let outer = ACTIVE.replace(Active {
            limits: self.limits,
            alarm: Alarm { deadline, interrupt: self.interrupt.clone() },
            progress: self.progress.clone(),
            ..Active::default()
        });
        schedule_poll();
        catch_and_restore(work, || ACTIVE.set(outer))
    }
}

/// Runs `work`, and returns the reason if it is stopped.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    catch_and_restore(work, || {})
}

/// Restores after a bug too, because a batch or an editor goes on from there.
fn catch_and_restore<T>(work: impl FnOnce() -> T, restore: impl FnOnce()) -> Result<T, Stop> {
    let (depth, effort_ends) = (DEPTH.get(), EFFORT_ENDS.get());
    let outcome = catch_unwind(AssertUnwindSafe(work));
    restore();
    DEPTH.set(depth);
    EFFORT_ENDS.set(effort_ends);
    outcome.map_err(reason_in)
}

fn reason_in(payload: Box<dyn Any + Send>) -> Stop {
    payload.downcast::<Stop>().map_or_else(|bug| resume_unwind(bug), |stop| *stop)
}

/// Runs a step that may be given up: `None` if it needs more than `effort` units of work, or passes a
/// size limit. Work is counted and not timed, so the outcome is the same on every run.
pub fn attempt<T>(effort: u64, work: impl FnOnce() -> T) -> Option<T> {
    let (mut work, mut value) = (Some(work), None);
    run_within(effort, &mut || value = work.take().map(|work| work()));
    value
}

fn run_within(effort: u64, work: &mut dyn FnMut()) {
    let outer_end = EFFORT_ENDS.get();
    let outcome = catch(|| {
        EFFORT_ENDS.set(outer_end.min(SPENT.get().saturating_add(effort)));
        NEXT_POLL.set(NEXT_POLL.get().min(EFFORT_ENDS.get().saturating_add(1)));
        work();
    });
    match outcome {
        Err(reason @ (Stop::Timeout | Stop::Interrupted)) => stop(reason),
        Err(_) if SPENT.get() > outer_end => stop(Stop::Effort),
        _ => {}
    }
}

/// Runs `work` with a deadline that is no later than `time` from now.
pub fn within<T>(time: Duration, work: impl FnOnce() -> T) -> Result<T, Stop> {
    let outer = ACTIVE.with_borrow_mut(|active| {
        let earliest = active.alarm.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        std::mem::replace(&mut active.alarm.deadline, earliest)
    });
    catch_and_restore(work, || ACTIVE.with_borrow_mut(|active| active.alarm.deadline = outer))
}

/// Ends the computation.
pub fn stop(reason: Stop) -> ! {
    resume_unwind(Box::new(reason))
}

/// Counts work, and stops if the time is up.
#[inline]
pub fn spend(work: usize) {
    let spent = SPENT.get() + work as u64;
    SPENT.set(spent);
    if spent >= NEXT_POLL.get() {
        poll();
    }
}

/// An attempt ends with the very unit that exceeds its effort, wherever the looks at the clock fall.
fn schedule_poll() {
    NEXT_POLL.set((SPENT.get() + POLL_INTERVAL).min(EFFORT_ENDS.get().saturating_add(1)));
}

/// Stops if the time, the effort or the memory is used up.
#[cold]
pub fn poll() {
    schedule_poll();
    let reason = ACTIVE.with_borrow_mut(|active| active.alarm.rung().or_else(|| active.look_around()));
    if let Some(reason) = reason.or((SPENT.get() > EFFORT_ENDS.get()).then_some(Stop::Effort)) {
        stop(reason);
    }
}

impl Active {
    /// The checks that are too slow for every poll.
    fn look_around(&mut self) -> Option<Stop> {
        if self.memory_checked.get_or_insert_with(Instant::now).elapsed() < MEMORY_INTERVAL {
            return None;
        }
        self.memory_checked = Some(Instant::now());
        self.progress.iter().for_each(|sink| sink(None));
        let (resident, value) = (memory::resident()?, self.limits.get(Limit::Memory));
        // The allocator keeps what an earlier, stopped computation freed. Only growth is our doing.
        let grown = resident > *self.memory_at_first.get_or_insert(resident) + value / 16;
        (resident > value && grown).then_some(Stop::Limit { limit: Limit::Memory, value })
    }
}

/// The value of a limit in the running budget.
pub fn limit(limit: Limit) -> u64 {
    ACTIVE.with_borrow(|active| active.limits.get(limit))
}

/// Stops unless `size` is within the limit.
pub fn require(which: Limit, size: impl TryInto<u64>) {
    let value = limit(which);
    if !size.try_into().is_ok_and(|size| size <= value) {
        stop(Stop::Limit { limit: which, value });
    }
}

/// Runs `work` with room on the stack, whatever thread this is.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, work)
}

/// Runs one level of a recursion whose depth the user controls.
pub fn recurse<T>(work: impl FnOnce() -> T) -> T {
    let depth = DEPTH.get();
    require(Limit::Recursion, depth + 1);
    DEPTH.set(depth + 1);
    let value = with_stack(work);
    DEPTH.set(depth);
    value
}

pub fn alarm() -> Alarm {
    ACTIVE.with_borrow(|active| active.alarm.clone())
}

/// Says how far long work has come, if anybody is listening.
pub fn report(message: impl FnOnce() -> String) {
    if let Some(sink) = ACTIVE.with_borrow(|active| active.progress.clone()) {
        sink(Some(&message()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin() {
        loop {
            spend(1);
        }
    }

    #[test]
    fn a_deadline_passes_through_attempts() {
        let budget = Budget { timeout: Some(Duration::ZERO), ..Budget::default() };
        assert_eq!(budget.run(|| attempt(u64::MAX, spin)), Err(Stop::Timeout));
    }

    #[test]
    fn tiny_attempts_do_not_put_off_the_deadline() {
        let budget = Budget { timeout: Some(Duration::ZERO), ..Budget::default() };
        let many = || (0..2 * POLL_INTERVAL).filter_map(|_| attempt(5000, || spend(1))).count();
        assert_eq!(budget.run(many), Err(Stop::Timeout));
    }

    #[test]
    fn an_attempt_ends_alike_whatever_came_before() {
        for before in [0, 1, 700, 1023] {
            spend(before);
            let fits = |units| attempt(1500, || (0..units).for_each(|_| spend(1))).is_some();
            assert!(fits(1500) && !fits(1501));
        }
    }

    #[test]
    fn a_bug_leaves_no_deadline_behind() {
        let budget = Budget { timeout: Some(Duration::ZERO), ..Budget::default() };
        assert!(catch_unwind(AssertUnwindSafe(|| budget.run(|| resume_unwind(Box::new("a bug"))))).is_err());
        assert_eq!(catch(poll), Ok(()));
    }

    #[test]
    fn an_attempt_is_given_up_alone() {
        assert_eq!(Budget::default().run(|| (attempt(5000, spin), attempt(5000, || 1))), Ok((None, Some(1))));
    }

    #[test]
    fn endless_recursion_meets_its_limit() {
        fn descend(depth: u64) -> u64 {
            if depth == u64::MAX { 0 } else { recurse(|| descend(depth + 1)) + 1 }
        }
        let stopped = Budget::default().run(|| descend(0));
        assert!(matches!(stopped, Err(Stop::Limit { limit: Limit::Recursion, .. })));
    }
}
