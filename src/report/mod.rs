//! Results for people: text, tables and pictures.

pub mod account;
pub mod axis;
pub mod gantt;
pub mod json;
pub mod plot;
pub mod summary;
pub mod svg;
pub mod tables;
pub mod trace;
