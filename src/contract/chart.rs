//! What a Gantt chart shows, apart from how it is drawn.

use crate::run::{Cost, Tick};

/// More colours than this cannot be told apart. All work then has one, and labels tell the rest.
const MOST_COLOURS: usize = 12;

pub struct Chart<'a> {
    pub tick: Tick,
    /// The equipment. Rows by order or by product are made from the [`Subject::Operation`]s of the last.
    pub lanes: Vec<Lane>,
    /// An order book's products.
    pub products: Vec<&'a str>,
    /// What each kind of bar means here.
    pub legend: Vec<(BarKind, String)>,
    /// What a critical bar means, if there is one.
    pub critical_meaning: String,
}

/// One row: a machine, an oven's row or a furnace.
#[derive(Default)]
pub struct Lane {
    pub label: String,
    /// A line is drawn above this lane.
    pub starts_group: bool,
    pub bars: Vec<Bar>,
}

pub struct Bar {
    pub start: Cost,
    pub end: Cost,
    pub kind: BarKind,
    pub subject: Subject,
    /// Outlined, as what decides the objective.
    pub is_critical: bool,
    /// Outlined in another way, as work that could not be moved.
    pub is_frozen: bool,
}

pub enum Subject {
    /// Places among the [overview's](super::Overview) deliveries and the chart's products.
    Operation { order: usize, product: usize },
    /// The label is written inside, where it fits; the description is shown on hovering.
    Other { label: Box<str>, description: Box<str> },
}

impl Bar {
    pub fn new(start: Cost, end: Cost, kind: BarKind, label: &str, description: String) -> Self {
        let subject = Subject::Other { label: label.into(), description: description.into() };
        Self { start, end, kind, subject, is_critical: false, is_frozen: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BarKind {
    /// Work, in the colour with this number.
    Work(usize),
    /// Hatched: a setup or a wash.
    Setup,
    /// Dark: equipment that is being changed, or is not yet available.
    Change,
    /// Pale: waiting or heating.
    Wait,
}

impl BarKind {
    /// Work of the sort with this `index`, among `count` sorts.
    pub fn work(index: usize, count: usize) -> Self {
        Self::Work(if count <= MOST_COLOURS { index } else { 0 })
    }

    /// The legend of the sorts of work with these `names`.
    pub fn legend_of_work(names: impl ExactSizeIterator<Item = String>) -> Vec<(Self, String)> {
        match names.len() {
            ..=MOST_COLOURS => names.enumerate().map(|(index, name)| (Self::Work(index), name)).collect(),
            _ => vec![(Self::Work(0), "work".to_owned())],
        }
    }
}
