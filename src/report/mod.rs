//! Results for people: text, tables and pictures.

pub mod gantt;
pub mod json;
pub mod summary;
mod svg;
