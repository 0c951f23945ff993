//! Exact methods, bounds and model export for customer order scheduling and foundry scheduling.
//!
//! ```
//! use lotwise::{Instance, Settings, Status};
//!
//! let instance = Instance::from_json(
//!     r#"{"format": 1, "problem": "job-based",
//!         "products": [{"id": "bolt", "setup": 10}, {"id": "nut", "setup": 5, "unit_time": 0.5}],
//!         "orders": [{"id": "A", "quantities": {"bolt": 4, "nut": 4}}, {"id": "B", "quantities": {"nut": 3}}]}"#,
//! )?;
//! let solution = instance.solve(&Settings::default())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.value, Some("29".parse()?));
//! # Ok::<(), lotwise::Error>(())
//! ```

#[doc(hidden)]
pub mod cli;
mod contract;
mod driver;
#[doc(hidden)]
pub mod embedding;
mod input;
mod methods;
mod milp;
mod problems;
mod report;
mod run;
mod study;

pub use driver::{
    BoundRow, BoundTable, Certificate, Instance, Schedule, SecondObjective, Settings, Solution, SolutionWith, Status,
    StopHandle, StoppedBy, Verdict, Verification, generate,
};
pub use input::TableOptions;
pub use milp::Format;
pub use run::{Basis, Error, ErrorKind, Event, Number, Result, TracePoint, Violation};
