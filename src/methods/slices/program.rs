//! What the slices relax: events in time, and rows that hold at every moment.

use crate::methods::delay_cost::DelayCost;
use crate::run::Cost;

/// Something that happens once, such as the start of a lot or the completion of an order. The prices come out best if an
/// event with a cost only follows others, and holds no machine.
#[derive(Clone, Copy)]
pub struct Event {
    pub earliest: Cost,
    pub latest: Cost,
    pub cost: DelayCost,
}

/// Counts `sign` from `offset` ticks after its `event` on.
#[derive(Clone, Copy)]
pub struct Term {
    pub event: usize,
    pub offset: Cost,
    pub sign: i8,
}

/// At every moment, the terms add up to at most `capacity`.
#[derive(Clone)]
pub struct Row {
    pub terms: Vec<Term>,
    pub capacity: Cost,
    /// For machines: when they are first free. A precedence has no such time, and its slices are those of its first term.
    pub from: Option<Cost>,
}

/// Minimise the sum of the events' costs. No time or cost is negative.
#[derive(Clone)]
pub struct Program {
    pub events: Vec<Event>,
    pub rows: Vec<Row>,
    /// The slices end here. Any time is valid, but delays beyond it go uncharged.
    pub horizon: Cost,
}

/// An event and so many ticks after it.
pub type Moment = (usize, Cost);

impl Program {
    pub fn new(horizon: Cost) -> Self {
        Self { events: Vec::new(), rows: Vec::new(), horizon }
    }

    /// Returns the event's number.
    pub fn add_event(&mut self, event: Event) -> usize {
        self.events.push(event);
        self.events.len() - 1
    }

    /// The event `after` happens no sooner than the moment `before`. Returns the row's number.
    pub fn add_precedence(&mut self, (event, offset): Moment, after: usize) -> usize {
        let terms = vec![Term { event: after, offset: 0, sign: 1 }, Term { event, offset, sign: -1 }];
        self.rows.push(Row { terms, capacity: 0, from: None });
        self.rows.len() - 1
    }

    /// Each of the `stays` holds one of `count` like machines from its first moment to its second, and none begins before
    /// `from`. Returns the row's number.
    pub fn add_machines(&mut self, count: Cost, from: Cost, stays: impl IntoIterator<Item = [Moment; 2]>) -> usize {
        let terms = stays.into_iter().flat_map(|stay| stay.into_iter().zip([1, -1]));
        let terms = terms.map(|((event, offset), sign)| Term { event, offset, sign }).collect();
        self.rows.push(Row { terms, capacity: count, from: Some(from) });
        self.rows.len() - 1
    }

    pub fn terms(&self) -> usize {
        self.rows.iter().map(|row| row.terms.len()).sum()
    }

    /// Where the slices of an event start: at or before 0, and so that one of them ends at its due date.
    pub(super) fn event_origin(&self, event: usize, width: Cost) -> Cost {
        -(-self.events[event].cost.due).rem_euclid(width)
    }

    pub(super) fn row_origin(&self, row: &Row, width: Cost) -> Cost {
        row.from.unwrap_or_else(|| self.event_origin(row.terms[0].event, width))
    }
}
