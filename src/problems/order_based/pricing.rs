//! The decomposition into layered paths: the master takes each order once and keeps the cuts on links,
//! and branches on whether an order stands before a position.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::bounds::{Ascent, Path, Paths};
use super::heuristic::{anneal, tabu};
use super::orders::Orders;
use super::published;
use crate::contract::Method;
use crate::methods::Options;
use crate::methods::branch_and_price::{
    self, Branching, Column, Decomposition, Layout, Mixture, Node, Priced, Pricing,
};
use crate::milp::{Name, Sense};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Error, Parameter, Result, Run};

const GUESS: Parameter = Parameter::switch(
    "guess-duals",
    true,
    "start from multipliers found by subgradient steps, and rule out positions by them",
);

const POLISH: Parameter =
    Parameter::count("polish", "400", [0, 1_000_000], "annealing moves for each order and rounding of the master");

pub const DECOMPOSITION: Method<OrderBook> =
    Method::new("paths", "a column is a layered path through positions, orders and saved setups", solve)
        .with(&[GUESS, POLISH]);

struct Tuning {
    /// The half-width of the box round the guessed duals, as a part of a typical saving at the first position.
    radius: f64,
    /// The longest run of annealing, in moves for each pair of orders.
    most_polish: u64,
}

const TUNING: Tuning = Tuning { radius: 0.005, most_polish: 1000 };

/// An order stands at one of these positions.
type Decision = (usize, Range<usize>);

pub struct LayeredPaths<'a> {
    paths: Paths<'a>,
    guess: Option<Vec<f64>>,
    /// The annealing moves that each rounding earns.
    polish: u64,
    roundings: AtomicU64,
}

fn solve(book: &PlainBook, run: &Run<Sequence>, options: &Options) -> Result<()> {
    let orders = Orders::new(book);
    let too_large = "the book is too large for the decomposition `paths`; raise --memory-limit, or use --method auto";
    let mut problem = LayeredPaths::new(Paths::new(&orders, run).ok_or_else(|| Error::input(too_large))?);
    problem.polish = (options.parameters.count(&POLISH) * orders.count()) as u64;
    if options.parameters.switch(&GUESS) {
        let (mut ascent, paths) = (Ascent::new(&problem.paths), &mut problem.paths);
        // The proof is left to the engine, so that there is always a root and a master to report.
        let _ =
            ascent.improve(paths, usize::MAX, &run.share(0.5), &|bound| run.raise_bound(bound.min(run.cutoff() - 1)));
        let _ = paths
            .solve(ascent.multipliers(), run)
            .and_then(|()| paths.fix_by_reduced_cost(run.cutoff().saturating_add(1), run));
        problem.guess = Some(ascent.multipliers().to_vec());
    }
    branch_and_price::solve(&problem, run, options)
}

impl<'a> LayeredPaths<'a> {
    pub fn new(paths: Paths<'a>) -> Self {
        Self { paths, guess: None, polish: 0, roundings: AtomicU64::new(0) }
    }

    pub fn column(&self, path: &Path) -> Column<Vec<usize>> {
        let orders = self.paths.orders;
        let times =
            path.orders.iter().zip(&path.links).map(|(&order, &link)| orders.totals[order] - orders.savings[link]);
        let uses = self.paths.uses(path).into_iter().enumerate();
        Column {
            block: 0,
            cost: times.enumerate().map(|(position, time)| orders.weight(position) as f64 * time as f64).sum(),
            terms: uses.filter(|&(_, uses)| uses > 0).map(|(row, uses)| (row, uses as f64)).collect(),
            part: path.orders.clone(),
        }
    }

    /// By order: the positions that the decisions leave it.
    fn windows(&self, node: &Node<'_, Decision>) -> Vec<Range<usize>> {
        let count = self.paths.orders.count();
        let mut windows = vec![0..count; count];
        node.decisions.iter().for_each(|(order, window)| windows[*order] = window.clone());
        windows
    }
}

/// Each `(order, position, weight)` of a mixture.
fn shares(mixture: &Mixture<Vec<usize>>) -> impl Iterator<Item = (usize, usize, f64)> {
    let paths = mixture.columns.iter().map(|(column, weight)| (column.part.iter().enumerate(), *weight));
    paths.flat_map(|(steps, weight)| steps.map(move |(position, &order)| (order, position, weight)))
}

impl Decomposition for LayeredPaths<'_> {
    type Schedule = Sequence;
    type Part = Vec<usize>;
    type Decision = Decision;

    fn layout(&self) -> Layout {
        let orders = self.paths.orders;
        let mut layout = Layout::new(published::upper_bound(orders));
        layout.add_block(1..=1);
        for order in 0..orders.count() {
            layout.add_row(Name::new("order_once", &[order]), &[], Sense::Equal, 1.0);
        }
        for (index, cut) in self.paths.cuts.iter().enumerate() {
            layout.add_row(Name::new("link_cap", &[index]), &[], Sense::AtMost, cut.most as f64);
        }
        if let Some(multipliers) = &self.guess {
            layout.guess_duals(multipliers.clone(), TUNING.radius * orders.mean_saving() * orders.weight(0) as f64);
        }
        layout
    }

    fn columns_of(&self, sequence: &Sequence) -> Vec<Column<Vec<usize>>> {
        let permutation = self.paths.orders.permutation(sequence);
        vec![self.column(&Path { links: self.paths.orders.best_links(&permutation), orders: permutation })]
    }

    fn price(&self, pricing: &Pricing<'_>, node: &Node<'_, Decision>) -> Priced<Vec<usize>> {
        let (mut paths, windows) = (self.paths.clone(), self.windows(node));
        for (position, allowed) in paths.allowed.iter_mut().enumerate() {
            allowed.retain(|&order| windows[order as usize].contains(&position));
        }
        if paths.solve(pricing.duals, node.control).is_err() {
            return Priced::default();
        }
        Priced {
            columns: paths.best().iter().map(|path| self.column(path)).collect(),
            reduced_cost_bound: Some(paths.least_value()),
        }
    }

    fn admits(&self, column: &Column<Vec<usize>>, node: &Node<'_, Decision>) -> bool {
        let windows = self.windows(node);
        column.part.iter().enumerate().all(|(position, &order)| windows[order].contains(&position))
    }

    fn schedule(&self, mixture: &Mixture<Vec<usize>>, node: &Node<'_, Decision>) -> Option<Sequence> {
        let orders = self.paths.orders;
        let mut permutation = orders.sorted_by_mean(shares(mixture));
        // One long run of annealing beats many short ones, so the moves are saved up for ever longer.
        let rounding = self.roundings.fetch_add(1, Relaxed) + 1;
        if rounding.is_power_of_two() {
            let steps = (rounding / 2 * self.polish).min(TUNING.most_polish * (orders.count() as u64).pow(2));
            permutation = anneal(orders, permutation, steps, &mut node.control.rng(rounding), node.control, &|_| {});
        }
        tabu::descend(orders, &mut permutation, node.control);
        Some(orders.sequence(&permutation))
    }

    fn branch(&self, mixture: &Mixture<Vec<usize>>, node: &Node<'_, Decision>) -> Branching<Decision> {
        let (orders, windows) = (self.paths.orders, self.windows(node));
        let mut spread = vec![vec![0.0; orders.count()]; orders.count()];
        shares(mixture).for_each(|(order, position, weight)| spread[order][position] += weight);
        // The best cut parts an order's weight evenly and far, where time counts most.
        let cuts = windows.iter().enumerate().flat_map(|(order, window)| {
            let spread = &spread[order];
            let total: f64 = spread.iter().sum();
            let mean = spread.iter().zip(0..).map(|(share, k)| share * f64::from(k)).sum::<f64>() / total.max(1e-9);
            (window.start + 1..window.end).scan(0.0, move |moment, cut| {
                *moment += spread[cut - 1] * (mean - (cut - 1) as f64);
                Some((*moment * orders.weight(cut) as f64, order, cut))
            })
        });
        match cuts.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, order, cut)) => {
                Branching::Children(vec![(order, windows[order].start..cut), (order, cut..windows[order].end)])
            }
            // Every order has one position, so each path is the one sequence that was just offered.
            None => Branching::Exhausted,
        }
    }
}
