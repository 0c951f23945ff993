//! What every run stands on: exact numbers, limits, settings, and the owner of incumbent and bound.

mod control;
mod error;
mod files;
mod incumbent;
mod limits;
mod number;
mod parameters;
mod portfolio;
mod rounding;
mod seat;
mod shared_state;
mod subproblem;
mod supervisor;
mod text;
mod units;
mod work_budget;

pub use control::{Control, Stopped};
pub use error::{Error, ErrorKind, Result};
pub use files::{abandon_unfinished_files, ensure_writable, write_atomically};
pub use incumbent::{Outcome, Report, Run, Violation};
pub use limits::{Limit, Limits, resident_memory};
pub use number::{Cost, Number};
pub use parameters::{Parameter, Parameters};
pub use portfolio::{Worker, run_portfolio};
pub use rounding::Rounding;
pub use shared_state::{Basis, Event, Observer, TracePoint};
pub use subproblem::Subproblem;
pub use supervisor::{is_process_spent, supervise};
pub use text::{columns, counted, printable, unknown_name};
pub use units::{MAX_COST, Tick, Units, real_at_most};
pub use work_budget::WorkBudget;
