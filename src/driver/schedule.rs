//! A run's best schedule, which stays typed until one of its forms is asked for.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::contract::{Chart, Overview, Rules, Timetable};

/// A checked schedule of any problem. It serialises as a result's `schedule` field, and displays as a table.
#[derive(Clone)]
pub struct Schedule(Arc<dyn AnySchedule>);

impl Schedule {
    pub(super) fn new<I: Rules>(data: Arc<I>, schedule: I::Schedule) -> Self {
        Self(Arc::new(Typed { data, schedule }))
    }

    /// The problem's own schedule, which does not keep its instance in memory.
    pub(crate) fn detached(&self) -> Arc<dyn Any + Send + Sync> {
        self.0.detached()
    }

    pub(crate) fn to_value(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("a schedule is plain data")
    }

    pub(crate) fn timetable(&self) -> Timetable<'_> {
        self.0.timetable()
    }

    pub(crate) fn overview(&self) -> Overview<'_> {
        self.0.overview()
    }

    pub(crate) fn chart(&self) -> Chart<'_> {
        self.0.chart()
    }
}

impl Serialize for Schedule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.document().serialize(serializer)
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.describe())
    }
}

impl fmt::Debug for Schedule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Schedule").finish_non_exhaustive()
    }
}

trait AnySchedule: Send + Sync {
    fn detached(&self) -> Arc<dyn Any + Send + Sync>;
    fn document(&self) -> Box<dyn erased_serde::Serialize + '_>;
    fn describe(&self) -> String;
    fn timetable(&self) -> Timetable<'_>;
    fn overview(&self) -> Overview<'_>;
    fn chart(&self) -> Chart<'_>;
}

struct Typed<I: Rules> {
    data: Arc<I>,
    schedule: I::Schedule,
}

impl<I: Rules> AnySchedule for Typed<I> {
    fn detached(&self) -> Arc<dyn Any + Send + Sync> {
        Arc::new(self.schedule.clone())
    }

    fn document(&self) -> Box<dyn erased_serde::Serialize + '_> {
        Box::new(self.data.write_schedule(&self.schedule))
    }

    fn describe(&self) -> String {
        self.data.describe(&self.schedule)
    }

    fn timetable(&self) -> Timetable<'_> {
        self.data.timetable(&self.schedule)
    }

    fn overview(&self) -> Overview<'_> {
        self.data.overview(&self.schedule)
    }

    fn chart(&self) -> Chart<'_> {
        self.data.chart(&self.schedule)
    }
}
