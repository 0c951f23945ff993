//! The independent checker of lotwise's certificates.
//!
//! A certificate holds a schedule, a claimed bound, and hints for one rule that proves the bound. It is only advice:
//! the checker reads the instance itself, values the schedule, and works the bound out again. Whatever a certificate
//! holds, and whichever instance it was made for, a bound in the [`Verdict`] is true.
//!
//! Start with `certificate`, which says what is checked. [`book`] and [`foundry`] each define a problem, and hold one
//! file for each of its rules. `docs/certificates.md` has the format, and `docs/proofs/` a proof of each rule.
//!
//! Times and costs are whole *ticks*, and every objective is minimised. An instance is refused if a schedule could
//! pass 2·10^18 ticks, so a sum of four times or costs fits an `i64`. Rules with fractions count in millionths, in
//! `i128`. Overflow checks are on in every profile of the workspace, so a mistake here would stop the program.

pub mod book;
mod budget;
mod certificate;
mod changeovers;
mod decimal;
mod error;
pub mod foundry;
mod instance;
mod json;
mod proof;
mod search;
mod verdict;

pub use budget::Budget;
pub use certificate::{MAX_CERTIFICATE_BYTES, verify};
pub use decimal::Decimal;
pub use error::{Error, Result};
pub use instance::{Instance, MAX_INSTANCE_BYTES, Overrides, Problem};
pub use proof::{Group, Proof, Tariff, WHOLE};
pub use verdict::Verdict;
