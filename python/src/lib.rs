//! The native part of the Python module. `rns/_native.pyi` describes it, and the package makes SymPy of its trees.

mod nodes;
mod worker;

use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rns::{Format, Problem, Step};

use nodes::{Node, flattened, tree};
use worker::Worker;

/// `rns._problems.Problem`.
#[derive(FromPyObject)]
struct Posed {
    integrand: Vec<Node>,
    variable: Option<String>,
    limits: Option<(Vec<Node>, Vec<Node>)>,
    assumptions: Vec<Vec<Node>>,
    digits: usize,
    elementary: bool,
}

impl Posed {
    /// Only a worker has the stack for deep trees.
    fn problem(self) -> PyResult<Problem> {
        let mut problem = Problem::new(tree(self.integrand)?);
        problem.limits = self.limits.map(|(from, to)| PyResult::Ok([tree(from)?, tree(to)?])).transpose()?;
        problem.assumptions = self.assumptions.into_iter().map(tree).collect::<PyResult<_>>()?;
        (problem.variable, problem.digits, problem.elementary) =
            (self.variable, self.digits, self.elementary);
        Ok(problem)
    }
}

/// The text, the LaTeX, the picture and the tree of a value.
type Output = (String, String, Option<String>, Vec<Node>);
/// The notes of a run, and the message and exit code if it failed.
type Ending = (Vec<String>, Option<(String, u8)>);

/// A session of rns, on a thread of its own.
#[pyclass(frozen, module = "rns._native")]
struct Session(Worker);

fn duration(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    match seconds {
        Some(seconds) if seconds > 0.0 => Ok(Duration::try_from_secs_f64(seconds).ok()),
        Some(_) => Err(PyValueError::new_err("a timeout is a positive number of seconds, or None")),
        None => Ok(None),
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new() -> PyResult<Self> {
        Ok(Session(Worker::start()?))
    }

    fn integrate(&self, python: Python<'_>, posed: Posed, timeout: Option<f64>) -> PyResult<Vec<Node>> {
        let work = |session: &mut rns::Session, _| Ok(flattened(session.integrate(&posed.problem()?)));
        self.0.run(python, duration(timeout)?, work, |()| Ok(()))?
    }

    fn telescope(
        &self,
        python: Python<'_>,
        posed: Posed,
        parameter: String,
        is_shift: bool,
        timeout: Option<f64>,
    ) -> PyResult<Vec<Node>> {
        let step = if is_shift { Step::Shift(parameter) } else { Step::Diff(parameter) };
        let work =
            move |session: &mut rns::Session, _| Ok(flattened(session.telescope(&posed.problem()?, &step)));
        self.0.run(python, duration(timeout)?, work, |()| Ok(()))?
    }

    fn run(&self, script: String, show: &Bound<'_, PyAny>, timeout: Option<f64>) -> PyResult<Ending> {
        let work = move |session: &mut rns::Session, report: Box<dyn Fn(Output)>| {
            let outcome = session.run_with(&script, move |shown| {
                let [text, latex] = [Format::Text, Format::Latex].map(|format| shown.written(format));
                report((text, latex, shown.svg(), flattened(shown.expression())));
            });
            (session.notes(), outcome.err().map(|error| (error.to_string(), error.exit_code())))
        };
        self.0.run(show.py(), duration(timeout)?, work, |output| show.call1(output).map(drop))
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Session>()
}
