//! The layered network of Çetinkaya, Çatmakaş and Görür 2019, section 4.1.

use itertools::iproduct;
use petgraph::dot::Dot;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::problems::order_based::orders::Orders;
use crate::problems::order_book::PlainBook;
use crate::run::{Cost, printable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Source,
    /// The order at `position` ends with `operation`.
    Step {
        position: usize,
        operation: usize,
    },
    Sink,
}

pub struct Network<'a> {
    pub orders: Orders<'a>,
    /// An arc costs the time of the order that it leads to, times that position's weight.
    pub graph: DiGraph<Stop, Cost>,
    pub source: NodeIndex,
    pub sink: NodeIndex,
}

impl<'a> Network<'a> {
    /// Never below the number of arcs.
    pub fn most_arcs(book: &PlainBook) -> f64 {
        let lines = book.operations.len() as f64;
        (book.orders.len() - 1) as f64 * lines * lines + 2.0 * lines
    }

    pub fn new(book: &'a PlainBook) -> Self {
        let (count, lines) = (book.orders.len(), book.operations.len());
        let mut graph = DiGraph::new();
        let source = graph.add_node(Stop::Source);
        for (position, operation) in iproduct!(0..count, 0..lines) {
            graph.add_node(Stop::Step { position, operation });
        }
        let sink = graph.add_node(Stop::Sink);
        let mut network = Self { orders: Orders::new(book), graph, source, sink };
        for (position, operation) in iproduct!(0..count, 0..lines) {
            network.add_arcs_into(position, operation);
        }
        for operation in 0..lines {
            network.graph.add_edge(network.step(count - 1, operation), sink, 0);
        }
        network
    }

    pub fn step(&self, position: usize, operation: usize) -> NodeIndex {
        NodeIndex::new(1 + position * self.orders.book.operations.len() + operation)
    }

    fn add_arcs_into(&mut self, position: usize, operation: usize) {
        let (book, head) = (self.orders.book, self.step(position, operation));
        let (to, weight) = (book.operations[operation], self.orders.weight(position));
        let total = self.orders.totals[to.order];
        if position == 0 {
            self.graph.add_edge(self.source, head, weight * total);
            return;
        }
        for (earlier, from) in book.operations.iter().enumerate().filter(|(_, from)| from.order != to.order) {
            let can_start = from.product != to.product || self.orders.is_single[to.order];
            let is_saved = book.setup_saving && can_start && book.operation(to.order, from.product).is_some();
            let saving = if is_saved { book.products[from.product].setup } else { 0 };
            self.graph.add_edge(self.step(position - 1, earlier), head, weight * (total - saving));
        }
    }

    /// The network for Graphviz, with costs in the user's units.
    pub fn to_dot(&self) -> String {
        let book = self.orders.book;
        let label = |stop: &Stop| match *stop {
            Stop::Source => "source".to_owned(),
            Stop::Sink => "sink".to_owned(),
            Stop::Step { position, operation } => {
                let line = book.operations[operation];
                let (order, product) = (&book.orders[line.order].id, &book.products[line.product].id);
                // Graphviz reads HTML entities even in plain labels.
                printable(&format!("{}: {order}, last {product}", position + 1)).replace('&', "&amp;")
            }
        };
        let labelled = self.graph.map(|_, stop| label(stop), |_, &cost| book.units.value(cost));
        let body = Dot::with_config(&labelled, &[petgraph::dot::Config::GraphContentOnly]);
        format!("digraph {{\n    rankdir = LR\n{body}}}\n")
    }
}
