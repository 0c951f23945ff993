//! What a problem implements, so that one driver can serve them all.

pub mod account;
mod bare_ids;
pub mod changeovers;
mod chart;
mod condition;
pub mod document;
mod objective;
mod rules;
mod time;
mod timetable;
mod toolbox;

pub use bare_ids::with_ids_as_text;
pub use chart::{Bar, BarKind, Chart, Lane, Subject};
pub use condition::Condition;
pub use document::{FORMAT, Id, Overrides, parse_json};
pub use objective::Objective;
pub use rules::{Reading, Rules};
pub use time::{Calendar, CalendarEntry, DAY, Edge, Moment, TimeUnit, Timescale};
pub use timetable::{Delivery, Due, Entry, Overview, ShopState, Timetable, Workload};
pub use toolbox::{Demand, Formulator, Method, Model, Recipe, Scope, Toolbox};
