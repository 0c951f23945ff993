//! The public handle on a validated instance of any problem.

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::any_instance::AnyInstance;
use super::certify::Checker;
use super::{BoundTable, Schedule, Settings, Solution, SolutionWith, Verdict, Verification, certified, find_problem};
use crate::contract::account::Account;
use crate::contract::{CalendarEntry, FORMAT, Objective, Overrides, TimeUnit, Timescale, parse_json};
use crate::milp::Format;
use crate::run::{Error, Result};

/// A validated instance. Clones are cheap.
#[derive(Clone)]
pub struct Instance {
    problem: &'static str,
    name: Option<String>,
    warnings: Vec<String>,
    /// The instance file, which the checker of certificates reads for itself.
    pub(crate) text: Arc<str>,
    pub(crate) account: Arc<Account>,
    pub(crate) timescale: Arc<Timescale>,
    pub(crate) loaded: Arc<dyn AnyInstance>,
}

/// The fields that say how to read the rest.
#[derive(Deserialize)]
#[serde(expecting = "an instance: an object with `format` and `problem`")]
struct Header {
    format: Option<u32>,
    name: Option<String>,
    problem: Option<String>,
    objective: Option<Objective>,
    time_unit: Option<TimeUnit>,
    calendar: Option<CalendarEntry>,
}

impl Instance {
    /// Reads the text of an instance file.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::load(text, &Overrides::default())
    }

    pub(crate) fn load(text: &str, overrides: &Overrides) -> Result<Self> {
        let header: Header = parse_json(text)?;
        if let Some(format) = header.format.filter(|&format| format != FORMAT) {
            return Err(Error::input(format!("format {format} is not known; this lotwise reads format {FORMAT}")));
        }
        let problem = overrides.problem.as_ref().or(header.problem.as_ref());
        let problem = find_problem(problem.ok_or_else(|| Error::input("missing field `problem`"))?)?;
        let objective = problem.objective(overrides.objective.or(header.objective))?;
        let timescale =
            Timescale::new(header.time_unit, header.calendar.as_ref()).map_err(|error| error.at("calendar"))?;
        let mut warnings = Vec::new();
        let loaded = problem.load(text, objective, &mut warnings)?;
        Ok(Self {
            problem: problem.name(),
            name: header.name,
            warnings,
            text: text.into(),
            account: Arc::default(),
            timescale: Arc::new(timescale),
            loaded,
        })
    }

    /// With the warnings of whoever read the file in front of its own.
    pub(crate) fn with_warnings(mut self, earlier: &[String]) -> Self {
        self.warnings.splice(..0, earlier.iter().cloned());
        self
    }

    /// The problem's name, such as `job-based`.
    pub fn problem(&self) -> &str {
        self.problem
    }

    /// The objective's name, such as `total-completion`.
    pub fn objective(&self) -> &str {
        self.loaded.objective().name()
    }

    /// The name in the instance file.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What was assumed, was left out or has no effect, such as an order without operations.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Finds the best schedule and bound that the method reaches within the limits.
    ///
    /// The call returns on time even if a solver does not; that solver's thread then ends later.
    pub fn solve(&self, settings: &Settings) -> Result<Solution> {
        Ok(self.solve_lazily(settings)?.map_schedule(|schedule| schedule.to_value()))
    }

    /// As [`Self::solve`], but the schedule stays compact until it is written. Prefer it for very large instances.
    pub fn solve_lazily(&self, settings: &Settings) -> Result<SolutionWith<Schedule>> {
        let mut solution = match settings.certify {
            true => certified::solve(&*self.loaded, &self.text, &self.checker()?, settings)?,
            false => self.loaded.solve(&self.text, settings)?,
        };
        solution.warnings.splice(..0, self.warnings.iter().cloned());
        solution.unused_columns = self.account.unused_columns();
        solution.unused_sheets = self.account.unused_sheets();
        Ok(solution)
    }

    /// Computes every bound that applies, within one time limit, as `lotwise bound` does.
    pub fn bounds(&self, settings: &Settings) -> Result<BoundTable> {
        self.loaded.bounds(settings)
    }

    /// Checks and values a result or a bare schedule. Times in it are optional.
    pub fn check(&self, schedule: &Value) -> Result<Verdict> {
        self.loaded.check(schedule)
    }

    /// Gives a finished result a certificate, within limits of its own. Its status, bound and time stay as they are.
    pub fn certify<S: Serialize>(&self, solution: &mut SolutionWith<S>, settings: &Settings) -> Result<()> {
        certified::add_certificate(solution, &self.checker()?, settings)
    }

    /// Checks the text of a certificate with the independent checker, as `lotwise verify` does.
    pub fn verify(&self, certificate: &str) -> Result<Verification> {
        self.checker()?.verify(certificate)
    }

    pub(crate) fn checker(&self) -> Result<Checker<'_>> {
        Checker::read(&self.text, self.problem, self.objective())
    }

    /// Writes the model that `settings` name, and returns what whoever solves it should know.
    pub fn export(&self, settings: &Settings, format: Format, mut out: impl Write) -> Result<Vec<String>> {
        let model = self.loaded.model(settings)?;
        model.write(format, &mut out).map_err(|cause| Error::input(format!("cannot write the model: {cause}")))?;
        Ok(model.warnings())
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} instance of {}", self.problem, self.loaded.summary())
    }
}
