//! Best-first branching on the times of events: an event happens by some time, or after it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Tuning;
use super::grid::Grid;
use super::iterate::{Iterate, Point};
use super::prices::{Prices, rounded_up};
use super::program::Program;
use crate::methods::best_first::{OpenNodes, Ties};
use crate::run::{Control, Cost, Stopped};

struct Node {
    /// Events, with their narrowed windows.
    windows: Vec<(usize, RangeInclusive<Cost>)>,
    start: Arc<Point>,
}

/// The node at work.
struct Visit {
    node: Node,
    bound: Cost,
    program: Program,
    iterate: Iterate,
    rounds: usize,
}

pub struct Tree {
    program: Program,
    tuning: Tuning,
    width: Cost,
    /// So many open nodes may have a point of their own. Later ones share their parent's start.
    most_points: usize,
    open: OpenNodes<Node>,
    visit: Option<Visit>,
}

impl Tree {
    pub(super) fn new(program: Program, tuning: Tuning, root: &Iterate, bytes: usize) -> Self {
        let node = Node { windows: Vec::new(), start: Arc::new(root.settled_point().clone()) };
        let (most_points, open) = (bytes / root.settled_point().bytes(), OpenNodes::new(node, 0, Ties::Oldest));
        Self { program, tuning, width: root.grid.width, most_points, open, visit: None }
    }

    /// Solves the node with the least bound, and splits it unless its bound reaches the `cutoff`.
    pub fn advance(&mut self, cutoff: Cost, control: &Control) -> Result<(), Stopped> {
        self.visit = self.visit.take().or_else(|| self.next_visit());
        let Some(visit) = &mut self.visit else { return Ok(()) };
        while visit.rounds < self.tuning.rounds_a_node && visit.bound < cutoff {
            visit.iterate.finish_round(&self.tuning, control)?;
            let prices = Prices::new(&visit.program, self.width, visit.iterate.tariffs());
            (visit.bound, visit.rounds) = (visit.bound.max(rounded_up(prices.value)), visit.rounds + 1);
        }
        let Visit { node, bound, program, iterate, .. } = self.visit.take().expect("a node is at work");
        match iterate.most_open(&program).filter(|_| bound < cutoff) {
            None => self.open.abandon(bound),
            Some((event, time)) => {
                let start = if self.open.count() < self.most_points {
                    Arc::new(iterate.settled_point().clone())
                } else {
                    node.start
                };
                for window in [program.events[event].earliest..=time, time + 1..=program.events[event].latest] {
                    let windows = node.windows.iter().cloned().chain([(event, window)]).collect();
                    self.open.push(Node { windows, start: start.clone() }, bound);
                }
            }
        }
        control.poll()
    }

    fn next_visit(&mut self) -> Option<Visit> {
        let ((node, bound), mut program) = (self.open.pop()?, self.program.clone());
        for (event, window) in &node.windows {
            (program.events[*event].earliest, program.events[*event].latest) = (*window.start(), *window.end());
        }
        let iterate = Iterate::new(Grid::new(&program, self.width, &self.tuning), Some(&node.start));
        Some(Visit { node, bound, program, iterate, rounds: 0 })
    }

    /// No solution of the program costs less.
    pub fn bound(&self) -> Cost {
        self.visit.as_ref().map_or(Cost::MAX, |visit| visit.bound).min(self.open.bound())
    }

    /// Whether more nodes cannot raise the bound.
    pub fn has_settled(&self) -> bool {
        self.visit.is_none() && self.open.is_stuck()
    }
}
