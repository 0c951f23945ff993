//! The arithmetic of two machines. The *lag* is how much later machine 2 is free than machine 1.

use crate::run::Cost;

/// What a stretch of work does to the machines, whatever the lag before it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    /// Its work on machine 1.
    pub first: Cost,
    /// Its work on machine 2.
    pub second: Cost,
    /// When it leaves machine 2, if both machines are free at 0.
    pub through: Cost,
}

impl Span {
    /// Work that reaches machine 2 in one piece.
    pub fn job(first: Cost, second: Cost) -> Self {
        Self { first, second, through: first + second }
    }

    pub fn then(self, next: Self) -> Self {
        let through = (self.through + next.second).max(self.first + next.through);
        Self { first: self.first + next.first, second: self.second + next.second, through }
    }

    /// When it leaves machine 2, counted from its start on machine 1.
    pub fn end(self, lag: Cost) -> Cost {
        self.through.max(lag + self.second)
    }

    pub fn lag_after(self, lag: Cost) -> Cost {
        self.end(lag) - self.first
    }

    /// Spans sorted by this end soonest, for every lag: Johnson's rule on the time that machine 2
    /// waits at the start and machine 1 at the end.
    pub fn johnson_key(self) -> (bool, Cost) {
        if self.first <= self.second { (false, self.through - self.second) } else { (true, self.first - self.through) }
    }
}

/// A row of numbered spans, and what it takes without any one of them.
pub struct Row {
    items: Vec<usize>,
    spans: Vec<Span>,
    /// By item.
    without: Vec<Span>,
}

impl Row {
    /// For items numbered below `count`.
    pub fn new(count: usize) -> Self {
        Self { items: Vec::new(), spans: Vec::new(), without: vec![Span::default(); count] }
    }

    pub fn fill(&mut self, row: impl Iterator<Item = (usize, Span)>) {
        self.items.clear();
        self.spans.clear();
        let mut before = Span::default();
        for (item, span) in row {
            self.items.push(item);
            self.spans.push(span);
            self.without[item] = before;
            before = before.then(span);
        }
        let mut after = Span::default();
        for (&item, span) in self.items.iter().zip(&self.spans).rev() {
            self.without[item] = self.without[item].then(after);
            after = span.then(after);
        }
    }

    pub fn items(&self) -> &[usize] {
        &self.items
    }

    /// The row with `item`, one of its own, left out.
    pub fn without(&self, item: usize) -> Span {
        self.without[item]
    }
}
