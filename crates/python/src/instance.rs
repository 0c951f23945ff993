//! Reading, generating and checking, which are quick and run in the interpreter's own process.

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use lotwise::embedding::Embedded;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyList;

use crate::errors::{detached, to_json};

/// A validated instance.
#[pyclass(frozen, module = "lotwise._native")]
pub struct Instance(pub Embedded);

/// Reads a file or a table. `files` are names with their content. At Ctrl-C, the reading is left to end on its own.
#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf, flags: String, files: Vec<(String, String)>) -> PyResult<Instance> {
    const WATCH_EVERY: Duration = Duration::from_millis(50);
    let (reading, mut done) = mpsc::channel::<()>();
    let reader = std::thread::spawn(move || {
        let _reading = reading;
        Embedded::read(&path, &flags, files).map(Instance)
    });
    // A receiver may be sent to another thread, but not shared with one.
    let is_reading =
        |done: &mut mpsc::Receiver<()>| done.recv_timeout(WATCH_EVERY) == Err(mpsc::RecvTimeoutError::Timeout);
    while py.detach(|| is_reading(&mut done)) {
        py.check_signals()?;
    }
    detached(py, || reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

/// A random instance.
#[pyfunction]
pub fn generate(py: Python<'_>, problem: &str, flags: Vec<(String, String)>, seed: u64) -> PyResult<Instance> {
    let flags: Vec<(&str, &str)> = flags.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    detached(py, || Embedded::new(lotwise::generate(problem, &flags, seed)?.to_string()).map(Instance))
}

#[pymethods]
impl Instance {
    #[new]
    fn new(py: Python<'_>, text: String) -> PyResult<Self> {
        detached(py, || Embedded::new(text).map(Self))
    }

    #[getter]
    fn text(&self) -> &str {
        &self.0.text
    }

    #[getter]
    fn problem(&self) -> &str {
        self.0.instance.problem()
    }

    #[getter]
    fn objective(&self) -> &str {
        self.0.instance.objective()
    }

    #[getter]
    fn name(&self) -> Option<&str> {
        self.0.instance.name()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.instance.warnings().to_vec()
    }

    #[getter]
    fn summary(&self) -> String {
        self.0.summary()
    }

    fn inspect(&self, py: Python<'_>, as_json: bool) -> PyResult<String> {
        detached(py, || Ok(self.0.inspect(as_json)))
    }

    fn with_account(&self, py: Python<'_>, inspection: &str) -> PyResult<Self> {
        detached(py, || self.0.with_account(inspection).map(Self))
    }

    /// The value of a valid list of pairs of ids, as text; `None` for anything else. It keeps the GIL, which costs
    /// more to win back than the whole check does.
    fn value_of(&self, sequence: &Bound<'_, PyList>) -> Option<String> {
        let mut pairs: Vec<(PyBackedStr, PyBackedStr)> = Vec::with_capacity(sequence.len());
        for step in sequence {
            pairs.push(step.extract().ok()?);
        }
        let steps: Vec<(&str, &str)> = pairs.iter().map(|(order, product)| (&**order, &**product)).collect();
        self.0.value_of(&steps).map(|value| value.to_string())
    }

    fn check(&self, py: Python<'_>, schedule: &str) -> PyResult<String> {
        detached(py, || self.0.check(schedule).map(|verdict| to_json(&verdict)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.save(&path))
    }

    fn describe(&self, py: Python<'_>, result: &str) -> PyResult<String> {
        detached(py, || self.0.describe(result))
    }

    fn draw(&self, py: Python<'_>, result: &str) -> PyResult<String> {
        detached(py, || self.0.draw(result))
    }

    fn tabulate(&self, py: Python<'_>, result: &str, by_order: bool) -> PyResult<String> {
        detached(py, || self.0.tabulate(result, by_order).map(|table| to_json(&table)))
    }

    fn save_result(&self, py: Python<'_>, result: &str, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.save_result(result, &path))
    }
}
