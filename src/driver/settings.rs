//! What a caller asks of a run.

use std::any::Any;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::milp::Matrix;
use crate::run::{Event, Limits, Observer};

/// The method and limits of a run. Start from [`Settings::default`] and change fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// A method that `lotwise methods` lists. With `auto` and a model, the model is solved whole.
    pub method: String,
    /// The model or decomposition; `None` for the problem's default.
    pub model: Option<String>,
    /// `highs` or `cbc`; `None` for HiGHS.
    pub solver: Option<String>,
    /// Settings of the method and model, as names and values.
    pub parameters: Vec<(String, String)>,
    /// A second objective, which is optimised among the schedules that are best under the first. The first then has up
    /// to 60% of the time limit.
    pub then: Option<String>,
    /// A result or schedule to start from. The result is never worse.
    pub start: Option<serde_json::Value>,
    /// Whether the problem's tabu search gives exact methods their first schedule.
    pub warm_start: bool,
    /// Whether the result gets a certificate. The method then has three quarters of the time limit.
    pub certify: bool,
    /// Wall time.
    pub time_limit: Duration,
    /// Resident bytes of the whole process.
    pub memory_limit: u64,
    /// At least one.
    pub threads: usize,
    /// For every random choice.
    pub seed: u64,
    /// Set this from another thread to end the run with its best result so far.
    pub interrupt: Arc<AtomicBool>,
    /// When the clock started, if before the call.
    pub(crate) started: Option<Instant>,
    /// Schedules of the same book under other rules. Those that are valid under its own are starts.
    pub(crate) earlier: Vec<Arc<dyn Any + Send + Sync>>,
    pub(crate) observer: Option<Observer>,
    pub(crate) final_master: Option<Arc<Mutex<Option<Matrix>>>>,
}

impl Default for Settings {
    fn default() -> Self {
        let limits = Limits::default();
        Self {
            method: "auto".to_owned(),
            model: None,
            solver: None,
            parameters: Vec::new(),
            then: None,
            start: None,
            warm_start: true,
            certify: false,
            time_limit: limits.time,
            memory_limit: limits.memory,
            threads: limits.threads,
            seed: limits.seed,
            interrupt: limits.interrupt,
            started: None,
            earlier: Vec::new(),
            observer: None,
            final_master: None,
        }
    }
}

impl Settings {
    /// The same settings, with `observer` told of each event. It is called from the run's threads, and should be quick.
    #[must_use]
    pub fn observed_by(self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// A handle that ends every run with these settings or a clone of them.
    pub fn stop_handle(&self) -> StopHandle {
        StopHandle(self.interrupt.clone())
    }

    pub(crate) fn limits(&self) -> Limits {
        Limits {
            started: self.started.unwrap_or_else(Instant::now),
            time: self.time_limit,
            memory: self.memory_limit,
            threads: self.threads.max(1),
            seed: self.seed,
            interrupt: self.interrupt.clone(),
            polls: None,
        }
    }
}

/// Ends a run from another thread, or from its observer, as Ctrl-C does.
#[derive(Clone, Debug)]
pub struct StopHandle(Arc<AtomicBool>);

impl StopHandle {
    /// The run returns its best schedule and bound within a second.
    pub fn stop(&self) {
        self.0.store(true, Relaxed);
    }
}
