//! Running the language.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{Error, Expression};
use crate::budget::Budget;
use crate::interp::{self, Host, Value};
use crate::render::{self, Format};

/// The state of a program, which later scripts go on from.
///
/// ```
/// let mut session = rns::Session::new();
/// session.run("use std.airy")?;
/// assert_eq!(session.run("solve(airy, Ai^3).status")?, ["unsolvable"]);
/// assert_eq!(session.run("assert 1 == 2").unwrap_err().exit_code(), 1);
/// # Ok::<(), rns::Error>(())
/// ```
pub struct Session {
    pub(super) inner: interp::Session,
    listener: Rc<RefCell<Listener>>,
    format: Format,
    budget: Budget,
}

/// A value that a script shows.
pub struct Shown<'a>(&'a Value);

type Sink = Box<dyn FnMut(Shown<'_>)>;

#[derive(Default)]
struct Listener {
    sink: Option<Sink>,
    notes: Vec<String>,
}

impl Host for Rc<RefCell<Listener>> {
    fn show(&mut self, value: &Value) -> Result<(), String> {
        let Listener { sink, notes } = &mut *self.borrow_mut();
        if let (false, Some(sink)) = (render::save_picture(value)?, sink) {
            sink(Shown(value));
            notes.extend(render::remarks_on(value, Format::Text));
        }
        Ok(())
    }

    fn note(&mut self, text: &str) {
        self.borrow_mut().notes.push(text.to_owned());
    }
}

impl Shown<'_> {
    /// As the command would print it.
    pub fn written(&self, format: Format) -> String {
        render::render(self.0, format, false)
    }

    /// The picture, if it is a plot.
    pub fn svg(&self) -> Option<String> {
        render::picture(self.0)
    }

    /// As a tree, with the members that it has in JSON.
    pub fn expression(&self) -> Expression {
        Expression::of_doc(&render::describe(self.0, Format::Json))
    }
}

impl Default for Session {
    fn default() -> Self {
        let listener = Rc::<RefCell<Listener>>::default();
        let inner = interp::Session::new(Box::new(listener.clone()));
        Session { inner, listener, format: Format::default(), budget: Budget::default() }
    }
}

impl Session {
    /// A session that writes text, and has no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// This session, writing its results in another format.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.format = format;
        self
    }

    /// This session, with a time limit for each run.
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.budget.timeout = Some(timeout);
        self
    }

    /// From now on, each run or integral stops after the time, or when another thread sets the flag.
    pub fn stop_at(&mut self, timeout: Option<Duration>, interrupt: Arc<AtomicBool>) {
        self.budget = Budget { timeout, interrupt: Some(interrupt), ..Budget::default() };
    }

    /// Runs a script, and returns what it prints: one string for each value. `use` looks in the current
    /// folder. After an error, the session is as it was.
    pub fn run(&mut self, script: &str) -> Result<Vec<String>, Error> {
        let (results, format) = (Rc::<RefCell<Vec<String>>>::default(), self.format);
        let written = results.clone();
        self.run_with(script, move |shown| written.borrow_mut().push(shown.written(format)))?;
        Ok(results.take())
    }

    /// Runs a script, and hands over each value as it is shown, so that none is lost to a later error.
    pub fn run_with(&mut self, script: &str, sink: impl FnMut(Shown<'_>) + 'static) -> Result<(), Error> {
        self.listener.replace(Listener { sink: Some(Box::new(sink)), notes: Vec::new() });
        let outcome = self.budget().run(|| self.inner.run("<script>", script, Path::new("")));
        self.listener.borrow_mut().sink = None;
        outcome.map_err(Error::stopped)?.map_err(|error| Error {
            message: self.inner.sources.render(&error, false),
            exit_code: error.outcome.code(),
        })
    }

    /// The remarks of the last run, such as that a completion was stopped, or what an integral assumes.
    pub fn notes(&self) -> Vec<String> {
        self.listener.borrow().notes.clone()
    }

    pub(super) fn budget(&self) -> Budget {
        self.budget.clone().beside_the_host()
    }
}
