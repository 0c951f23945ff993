//! `shortest-path`: a path through the layered network that meets each order once (Çetinkaya, Çatmakaş
//! and Görür 2019, (1)–(4)).

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;
use petgraph::Direction::{self, Incoming, Outgoing};
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::network::{Network, Stop};
use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "shortest-path",
    about: "a path through a layered network that meets each order once (Çetinkaya, Çatmakaş and Görür 2019)",
    objectives: &[Objective::Makespan, Objective::TotalCompletion],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let mut flows = Flows { network: Network::new(book), arcs: FxHashMap::default() };
            for node in flows.network.graph.node_indices() {
                flows.add_arcs_from(model, node);
                flows.conserve_flow(model, node)?;
            }
            flows.meet_each_order_once(model)?;
            Ok(Box::new(flows))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let (arcs, orders) = (Network::most_arcs(book), book.orders.len() as f64);
    Size { columns: arcs, rows: orders * (book.operations.len() as f64 + 1.0) + 2.0, nonzeros: 3.0 * arcs }
}

struct Flows<'a> {
    network: Network<'a>,
    /// `x[f,t]`.
    arcs: FxHashMap<EdgeIndex, Variable>,
}

impl Flows<'_> {
    fn flow(&self, node: NodeIndex, direction: Direction) -> Expression {
        sum(self.network.graph.edges_directed(node, direction).map(|arc| self.arcs[&arc.id()]))
    }

    /// The arcs that leave `node`, with their part of the objective (1).
    fn add_arcs_from(&mut self, model: &mut Builder<'_>, node: NodeIndex) {
        for arc in self.network.graph.edges(node).sorted_by_key(EdgeRef::target) {
            let flow = model.binary("x", &[node.index(), arc.target().index()]);
            model.minimise(*arc.weight() as f64 * flow);
            self.arcs.insert(arc.id(), flow);
        }
    }

    /// (2): one unit goes from the source to the sink.
    fn conserve_flow(&self, model: &mut Builder<'_>, node: NodeIndex) -> Result<(), Stopped> {
        let supply = i32::from(node == self.network.source) - i32::from(node == self.network.sink);
        model.row("flow", &[node.index()], constraint!(self.flow(node, Outgoing) - self.flow(node, Incoming) == supply))
    }

    /// (3): one unit enters the nodes of each order.
    fn meet_each_order_once(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let orders = &self.network.orders.book.orders;
        for (index, order) in orders.iter().enumerate() {
            let nodes = (0..orders.len()).cartesian_product(&order.operations).map(|(k, &it)| self.network.step(k, it));
            model.row("order_once", &[index], constraint!(sum(nodes.map(|node| self.flow(node, Incoming))) == 1))?;
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Flows<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let (network, operations) = (&self.network, &self.network.orders.book.operations);
        let runs = sequence.chunk_by(|&a, &b| operations[a].order == operations[b].order);
        let steps = runs.enumerate().map(|(position, run)| network.step(position, run[run.len() - 1]));
        let nodes = [network.source].into_iter().chain(steps).chain([network.sink]);
        for arc in nodes.tuple_windows().filter_map(|(tail, head)| network.graph.find_edge(tail, head)) {
            values.turn_on(self.arcs[&arc]);
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let Network { orders, graph, .. } = &self.network;
        let shares = graph.edge_references().filter_map(|arc| match graph[arc.target()] {
            Stop::Step { position, operation } => {
                Some((orders.book.operations[operation].order, position, values.get(self.arcs[&arc.id()])))
            }
            Stop::Source | Stop::Sink => None,
        });
        Some(orders.sequence(&orders.sorted_by_mean(shares)))
    }

    fn network(&self) -> Option<String> {
        Some(self.network.to_dot())
    }
}
