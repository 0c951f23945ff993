//! What the picture and the page both show, and in which colours.

use crate::contract::{Bar, BarKind, Chart, Delivery, Overview, Subject, Timescale};
use crate::report::summary::Fact;
use crate::report::svg::pale_colour;
use crate::run::{Cost, Number};

pub const INK: &str = "#1f2933";
pub const ALERT: &str = "#c00000";
/// The blue of release dates and of frozen work.
pub const HELD: &str = "#0b5cad";
/// Behind an order's bars, until it is complete.
pub const OPEN: &str = "#e9edf1";
pub const LATE: &str = "#f9d0d0";
pub const HATCH: &str = r##"<pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="5" height="5" fill="#fff"/><rect width="1.4" height="5" fill="#8a94a0"/></pattern>"##;

pub struct Scene<'a> {
    pub title: String,
    pub status: String,
    pub facts: Vec<Fact>,
    pub chart: Chart<'a>,
    pub overview: Overview<'a>,
    pub timescale: &'a Timescale,
}

/// How the legend shows something.
pub enum Key {
    Fill(String),
    Outline(&'static str),
    Date(DateMark),
}

/// An order's date, as a line across its row. Their shapes tell them apart without colour too.
#[derive(Clone, Copy)]
pub enum DateMark {
    Release,
    Due,
    Deadline,
}

impl DateMark {
    pub const ALL: [Self; 3] = [Self::Release, Self::Due, Self::Deadline];

    pub fn of(self, order: &Delivery<'_>) -> Option<Number> {
        match self {
            Self::Release => order.release,
            Self::Due => order.due,
            Self::Deadline => order.deadline,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Release => "release",
            Self::Due => "due",
            Self::Deadline => "deadline",
        }
    }

    /// A release date opens a bracket, and a deadline closes it.
    pub fn draw(self, x: f64, top: f64, height: f64) -> String {
        let (colour, hook) = match self {
            Self::Due => return format!(r#"<path d="M{x:.1} {top:.1}v{height}" stroke="{ALERT}" stroke-width="2"/>"#),
            Self::Release => (HELD, 4.0),
            Self::Deadline => (INK, -4.0),
        };
        let shape = format!("M{:.1} {:.1}h{}v{}h{hook}", x + hook, top + 1.0, -hook, height - 2.0);
        format!(r#"<path class="{}" d="{shape}" fill="none" stroke="{colour}" stroke-width="2"/>"#, self.name())
    }
}

impl Key {
    /// A shape of 16 by 12 with its corner at `x`, `y`.
    pub fn draw(&self, x: f64, y: f64) -> String {
        let rectangle = |style: String| format!(r#"<rect x="{x:.1}" y="{y:.1}" width="16" height="12" {style}/>"#);
        match self {
            Self::Fill(paint) => rectangle(format!(r#"fill="{paint}" stroke="{INK}" stroke-width="0.5""#)),
            Self::Outline(colour) => rectangle(format!(r##"fill="#fff" stroke="{colour}" stroke-width="2.5""##)),
            Self::Date(mark) => mark.draw(x + 12.0, y, 12.0),
        }
    }
}

impl Scene<'_> {
    pub fn has_orders(&self) -> bool {
        !self.chart.products.is_empty()
    }

    pub fn has_due_dates(&self) -> bool {
        self.overview.deliveries.iter().any(|delivery| delivery.due.is_some())
    }

    pub fn time(&self, ticks: Cost) -> f64 {
        self.chart.tick.size().to_f64() * ticks as f64
    }

    /// Where the axis ends.
    pub fn end(&self) -> f64 {
        self.time(self.chart.lanes.iter().flat_map(|lane| &lane.bars).map(|bar| bar.end).max().unwrap_or(0).max(1))
    }

    /// An order's due date, as its customer gave it.
    pub fn due(&self, order: &Delivery<'_>) -> Option<String> {
        order.due_date.map(|date| date.label()).or_else(|| Some(self.moment(order.due?)))
    }

    /// A time, as a date where there is a calendar.
    pub fn moment(&self, time: Number) -> String {
        self.timescale.end_date(time).map_or_else(|| time.to_string(), |date| date.label())
    }

    /// What a bar on the equipment is called.
    pub fn label<'b>(&'b self, bar: &'b Bar) -> &'b str {
        match &bar.subject {
            Subject::Operation { .. } if bar.kind == BarKind::Setup => "",
            Subject::Operation { order, .. } => self.overview.deliveries[*order].id,
            Subject::Other { label, .. } => label,
        }
    }

    pub fn tip(&self, bar: &Bar) -> String {
        let what = match &bar.subject {
            &Subject::Operation { product, .. } if bar.kind == BarKind::Setup => {
                format!("setup for {}", self.chart.products[product])
            }
            &Subject::Operation { order, product } => {
                format!("{} for {}", self.chart.products[product], self.overview.deliveries[order].id)
            }
            Subject::Other { description, .. } => description.to_string(),
        };
        let [start, end] = [bar.start, bar.end].map(|ticks| self.chart.tick.number(ticks));
        let frozen = if bar.is_frozen { ", frozen" } else { "" };
        format!("{what}{frozen}: {start} to {}", self.timescale.duration(end))
    }

    /// What the numbers on the axis count.
    pub fn axis_name(&self) -> String {
        let name = if self.timescale.calendar.is_some() { "working time" } else { "time" };
        self.timescale.unit.map_or_else(|| name.to_owned(), |unit| format!("{name} in {}", unit.symbol()))
    }

    pub fn legend(&self) -> Vec<(Key, &str)> {
        let mut keys = Vec::new();
        keys.extend(self.has_orders().then(|| (Key::Fill(OPEN.to_owned()), "order open")));
        let is_used = |mark: &DateMark| self.overview.deliveries.iter().any(|order| mark.of(order).is_some());
        keys.extend(DateMark::ALL.into_iter().filter(is_used).map(|mark| (Key::Date(mark), mark.name())));
        keys.extend(self.has_due_dates().then(|| (Key::Fill(LATE.to_owned()), "late")));
        let bars = || self.chart.lanes.iter().flat_map(|lane| &lane.bars);
        if bars().any(|bar| bar.is_critical) {
            keys.push((Key::Outline(ALERT), &self.chart.critical_meaning));
        }
        keys.extend(bars().any(|bar| bar.is_frozen).then_some((Key::Outline(HELD), "frozen")));
        keys.extend(self.chart.legend.iter().map(|(kind, meaning)| (Key::Fill(paint(*kind)), meaning.as_str())));
        keys
    }
}

pub fn paint(kind: BarKind) -> String {
    match kind {
        BarKind::Work(index) => pale_colour(index),
        BarKind::Setup => "url(#hatch)".to_owned(),
        BarKind::Change => "#52606d".to_owned(),
        BarKind::Wait => "#eef1f4".to_owned(),
    }
}
