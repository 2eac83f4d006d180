//! A thread that owns a session. A caller waits for it without the interpreter's lock, and looks for signals meanwhile.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rns::Session;

const STACK: usize = 64 << 20;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

type Job = Box<dyn FnOnce(&mut Session) + Send>;

pub struct Worker {
    /// `None` only while it is dropped.
    jobs: Option<Sender<Job>>,
    /// A fork copies this struct, but not the thread.
    process: u32,
}

enum Event<N, T> {
    News(N),
    Done(T),
}

/// Stops the job when its caller leaves, for whatever reason.
struct Interrupt(Arc<AtomicBool>);

impl Drop for Interrupt {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Worker {
    pub fn start() -> std::io::Result<Self> {
        let (jobs, waiting) = mpsc::channel::<Job>();
        std::thread::Builder::new().name("rns".into()).stack_size(STACK).spawn(move || {
            let mut session = Session::new();
            for job in waiting {
                // After a bug, the job's caller finds its channel closed.
                drop(catch_unwind(AssertUnwindSafe(|| job(&mut session))));
            }
        })?;
        Ok(Worker { jobs: Some(jobs), process: std::process::id() })
    }

    /// Runs `work` on the thread. What it reports meanwhile goes to `listen`, on the caller's.
    pub fn run<N: Send + 'static, T: Send + 'static>(
        &self,
        python: Python<'_>,
        timeout: Option<Duration>,
        work: impl FnOnce(&mut Session, Box<dyn Fn(N)>) -> T + Send + 'static,
        listen: impl Fn(N) -> PyResult<()>,
    ) -> PyResult<T> {
        let Some(jobs) = self.jobs.as_ref().filter(|_| self.process == std::process::id()) else {
            return Err(PyRuntimeError::new_err("a session cannot be used after a fork; make a new one"));
        };
        let (interrupt, (sender, mut events)) = (Interrupt(Arc::default()), mpsc::channel());
        let flag = interrupt.0.clone();
        let job = move |session: &mut Session| {
            session.stop_at(timeout, flag);
            let news = sender.clone();
            let outcome = work(session, Box::new(move |it| drop(news.send(Event::News(it)))));
            drop(sender.send(Event::Done(outcome)));
        };
        drop(jobs.send(Box::new(job)));
        loop {
            let waiting = &mut events;
            match python.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
                Ok(Event::Done(outcome)) => return Ok(outcome),
                Ok(Event::News(news)) => listen(news)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(
                        "an internal error in rns; please report this input",
                    ));
                }
            }
            python.check_signals()?;
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // In a fork, the channel's lock may be held by a thread that is not there.
        if self.process != std::process::id() {
            std::mem::forget(self.jobs.take());
        }
    }
}
