//! What every kind of instance can do, whichever method solves it.

use serde::Serialize;
use serde_json::Value;

use super::{Chart, Condition, Objective, Overview, Timetable, Workload};
use crate::run::{Cost, Error, Limits, Result, Run, Units, Violation};

/// A schedule read from a user's document, or the rules that it breaks.
pub type Reading<S> = std::result::Result<S, Vec<Violation>>;

/// A validated instance, with its checker and its ways to show a schedule.
pub trait Rules: Sized + Send + Sync + 'static {
    type Schedule: Clone + Send + Sync + 'static;

    /// What specialists see: an instance with no conditions but those of its paper's problem.
    type Plain: Sync;

    fn objective(&self) -> Objective;

    /// Those that this instance has.
    fn conditions(&self) -> Vec<Condition>;

    /// `None` if it has a condition that a plain instance cannot hold.
    fn plain(&self) -> Option<&Self::Plain>;

    fn units(&self) -> Units;

    /// The size in words, such as "5 orders, 5 products, 13 operations".
    fn summary(&self) -> String;

    fn workload(&self) -> Workload;

    /// The size as tables group by it, such as "5x5".
    fn size_class(&self) -> String;

    /// Lines that say which id each index in a model's names stands for.
    fn legend(&self) -> Vec<String>;

    /// Why no schedule exists, where that is plain without a search.
    fn infeasibility(&self) -> Option<String> {
        None
    }

    /// A sequence, which may be no schedule, and a bound that take little longer than a sort.
    /// `auto` starts with them, whatever its limits.
    fn first_answer(&self) -> Option<(Self::Schedule, Option<Cost>)> {
        None
    }

    /// The warm start of an instance that is not plain.
    fn search_briefly(&self, _: &Run<Self::Schedule>) {}

    /// The instance of `text` under a `second` objective, in which only schedules count that are as good as `best` here.
    fn then(&self, _text: &str, _second: Objective, _best: &Self::Schedule) -> Result<Self> {
        Err(Error::input("this problem has only one objective"))
    }

    /// The part of its time that `auto` sets aside for [`Self::break_ties`].
    fn share_for_ties(&self) -> f64 {
        0.0
    }

    /// A schedule that costs no more than `best` and that a planner would prefer. In a hurry, it leaves time unused.
    fn break_ties(
        &self,
        best: Self::Schedule,
        _cost: Cost,
        _is_hurried: bool,
        _limits: &Limits,
    ) -> Result<Self::Schedule> {
        Ok(best)
    }

    /// The numbers and ids of the orders that have a deadline, the earliest first.
    fn deadlines(&self) -> Vec<(usize, &str)> {
        Vec::new()
    }

    /// The instance without costs in which only these orders keep their deadlines.
    fn with_only_deadlines_of(&self, _orders: &[usize]) -> Option<Self> {
        None
    }

    /// Why there is no schedule, if the deadlines of the `conflict` cannot all be met. It is empty if none is needed.
    fn blame(&self, _conflict: &[usize]) -> Option<String> {
        None
    }

    /// The independent checker: the cost of `schedule`, whatever it holds, or the rules that it breaks.
    fn check(&self, schedule: &Self::Schedule) -> Reading<Cost>;

    /// Reads and checks a result's `schedule` field, with any times that it gives.
    /// A document of the wrong shape is an error; wrong ids or times are violations.
    fn read_schedule(&self, document: &Value) -> Result<Reading<Self::Schedule>>;

    /// The unchecked schedule that runs these pairs of an order and a product, if the problem has such and knows them
    /// all. A heuristic's inner loop has no time for a document.
    fn schedule_of_steps(&self, _steps: &[(&str, &str)]) -> Option<Self::Schedule> {
        None
    }

    /// A valid schedule as a result's `schedule` field, with its times. A long one should make its entries as they are
    /// written, since as a JSON tree it would take more memory than most searches.
    fn write_schedule(&self, schedule: &Self::Schedule) -> impl Serialize;

    /// [`Self::write_schedule`] as a JSON tree.
    fn schedule_tree(&self, schedule: &Self::Schedule) -> Value {
        serde_json::to_value(self.write_schedule(schedule)).expect("a schedule is plain data")
    }

    /// A valid schedule as a short table for the terminal.
    fn describe(&self, schedule: &Self::Schedule) -> String;

    /// A valid schedule as a table for a spreadsheet. It has the columns `start` and `end`.
    fn timetable<'a>(&'a self, schedule: &'a Self::Schedule) -> Timetable<'a>;

    fn overview(&self, schedule: &Self::Schedule) -> Overview<'_>;

    fn chart(&self, schedule: &Self::Schedule) -> Chart<'_>;
}
