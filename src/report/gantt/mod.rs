//! Gantt charts: an SVG picture to print, and an HTML page to explore.

mod labels;
mod page;
mod picture;
mod rows;
mod scene;
mod time_axis;

use std::path::Path;

use super::summary;
use crate::driver::{Instance, Schedule};
use crate::run::{Error, Result};
use scene::Scene;

#[derive(Clone, Copy)]
pub enum ChartFormat {
    Picture,
    Page,
}

impl ChartFormat {
    /// By the ending of `path`. A name without one, such as `/dev/stdout`, gets the picture.
    pub fn of(path: &Path) -> Result<Self> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            None | Some("svg") => Ok(Self::Picture),
            Some("html" | "htm") => Ok(Self::Page),
            _ => {
                Err(Error::input("a chart must end in .svg or .html; a browser prints either as a PDF")
                    .at(path.display()))
            }
        }
    }

    /// `status` stands under the title.
    pub fn draw(self, instance: &Instance, schedule: &Schedule, status: String) -> String {
        let (chart, overview, timescale) = (schedule.chart(), schedule.overview(), &*instance.timescale);
        let facts = summary::for_planners(&overview, timescale);
        let scene = Scene { title: summary::heading(instance), status, facts, chart, overview, timescale };
        match self {
            Self::Picture => picture::draw(&scene),
            Self::Page => page::draw(&scene),
        }
    }
}
