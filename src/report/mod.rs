//! Results for people: text, tables and pictures.

mod axis;
pub mod gantt;
pub mod json;
pub mod plot;
pub mod study;
pub mod summary;
mod svg;
pub mod trace;
