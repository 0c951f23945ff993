//! The job-based formulations; each has a page under `models/`.

pub mod precedence;
