//! An instance joined to its problem's toolbox.

use std::sync::Arc;

use serde_json::Value;

use super::plan::Plan;
use crate::contract::{Demand, Reading, Rules, Toolbox};
use crate::run::{Cost, Error, Limits, Observer, Report, Result, Run, supervise};

pub struct Loaded<I: Rules> {
    pub toolbox: &'static Toolbox<I>,
    pub data: Arc<I>,
}

impl<I: Rules> Loaded<I> {
    pub fn demand(&self) -> Demand {
        Demand::of(&*self.data)
    }

    pub fn new_run(&self, limits: Limits, observer: Option<Observer>) -> Run<I::Schedule> {
        let data = self.data.clone();
        Run::new(limits, self.data.units(), observer, Arc::new(move |schedule| data.check(schedule)))
    }

    /// Carries out `plan` under supervision.
    pub fn supervised(&self, plan: Arc<Plan<I>>, run: &Run<I::Schedule>) -> Result<Report<I::Schedule>> {
        plan.ensure_fits(&self.data, run)?;
        let (data, worker) = (self.data.clone(), run.clone());
        supervise(run, move || plan.execute(&data, &worker))?;
        run.report()
    }

    /// The schedule in a result or a bare schedule, with its cost.
    pub fn read(&self, document: &Value) -> Result<Reading<(I::Schedule, Cost)>> {
        let reading = match document.get("schedule") {
            Some(Value::Null) => return Err(Error::input("this result holds no schedule")),
            Some(schedule) => self.data.read_schedule(schedule).map_err(|error| error.at("schedule"))?,
            None => self.data.read_schedule(document)?,
        };
        Ok(reading.and_then(|schedule| self.data.check(&schedule).map(|cost| (schedule, cost))))
    }

    /// As [`Self::read`], where a violation is an error.
    pub fn read_valid(&self, document: &Value) -> Result<I::Schedule> {
        const MOST_SHOWN: usize = 5;
        self.read(document)?.map(|(schedule, _)| schedule).map_err(|violations| {
            let shown = itertools::join(violations.iter().take(MOST_SHOWN), "\n  ");
            let more = if violations.len() > MOST_SHOWN { "\n  and more; `lotwise check` lists them all" } else { "" };
            Error::input(format!("the schedule is not valid:\n  {shown}{more}"))
        })
    }
}
