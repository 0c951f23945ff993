//! The linear program of a tour, with subtour cuts and arcs added as they are needed.
//!
//! Its bounds are worked out in integers from the duals, so nothing rests on the solver's tolerances.

use itertools::{Itertools, iproduct};

use super::Tour;
use crate::methods::branch_and_cut::{Relaxation, Relaxed, WHOLE, fractionality};
use crate::methods::flows::{Network, euler_trail};
use crate::milp::{DualBound, Highs, LpStatus};
use crate::run::{Control, Cost, Result};

const GRAIN: i128 = DualBound::GRAIN;
const FIRST_ARCS_A_STOP: usize = 5;

#[derive(Clone)]
struct Arc {
    from: usize,
    to: usize,
    length: Cost,
    range: (Cost, Cost),
    column: Option<usize>,
    /// Under the last duals, times [`GRAIN`].
    reduced: i128,
}

pub struct Program<'a> {
    tour: &'a Tour,
    highs: Highs,
    arcs: Vec<Arc>,
    columns: usize,
    /// Sets without the start that some arc must enter. Their rows follow the two of each stop.
    cuts: Vec<Vec<bool>>,
    /// Of the last duals.
    certified: DualBound,
}

impl<'a> Program<'a> {
    /// The program of the tours shorter than `limit`.
    pub fn new(tour: &'a Tour, limit: Cost) -> Result<Self> {
        let arc = |(from, to): (usize, usize)| {
            let range = (0, tour.most_visits[from].min(tour.most_visits[to]));
            Arc { from, to, length: tour.length(from, to), range, column: None, reduced: 0 }
        };
        let stops = 0..tour.stops();
        let arcs = iproduct!(stops.clone(), stops).map(arc).filter(|arc| arc.from != arc.to && arc.length < limit);
        let mut program = Self {
            tour,
            highs: Highs::linear(),
            arcs: arcs.collect(),
            columns: 0,
            cuts: Vec::new(),
            certified: DualBound::ZERO,
        };
        let rows = 0..2 * tour.stops();
        let ranges = rows.clone().map(|row| program.row_range(row)).collect_vec();
        program.highs.add_rows(ranges.iter().map(|&(least, most)| ((least as f64, most as f64), &[][..])))?;
        // Slack at the price of a whole tour keeps every node feasible, and so gives it duals. Column 0
        // is that of the cuts.
        let slacks = iproduct!(rows, [1.0, -1.0]).map(|term| vec![term]);
        let slacks = std::iter::once(Vec::new()).chain(slacks).collect_vec();
        program.highs.add_columns(slacks.iter().map(|terms| (2.0 * limit as f64, (0.0, f64::INFINITY), &terms[..])))?;
        program.columns = slacks.len();
        let by_stop = (0..program.arcs.len()).chunk_by(|&arc| program.arcs[arc].from);
        let shortest = by_stop
            .into_iter()
            .flat_map(|(_, arcs)| arcs.k_smallest_by_key(FIRST_ARCS_A_STOP, |&arc| program.arcs[arc].length));
        let shortest = shortest.collect_vec();
        program.add_columns(&shortest)?;
        Ok(program)
    }

    /// Row `2s` counts the entries into stop `s`. Row `2s + 1` counts its exits, less its entries if it
    /// may be visited again.
    fn row_range(&self, row: usize) -> (Cost, Cost) {
        match (row % 2, self.tour.most_visits[row / 2]) {
            (0, most) | (_, most @ 1) => (1, most),
            _ => (0, 0),
        }
    }

    fn degree_terms(&self, arc: &Arc) -> impl Iterator<Item = (usize, i8)> + use<> {
        let balance = (self.tour.most_visits[arc.to] > 1).then_some((2 * arc.to + 1, -1));
        [(2 * arc.to, 1), (2 * arc.from + 1, 1)].into_iter().chain(balance)
    }

    fn add_columns(&mut self, arcs: &[usize]) -> Result<()> {
        let terms = |&arc: &usize| {
            let arc = &self.arcs[arc];
            let crossed = self.cuts.iter().positions(|inside| inside[arc.to] && !inside[arc.from]);
            let crossed = crossed.map(|cut| (2 * self.tour.stops() + cut, 1.0));
            self.degree_terms(arc).map(|(row, sign)| (row, sign.into())).chain(crossed).collect_vec()
        };
        let terms = arcs.iter().map(terms).collect_vec();
        let columns = arcs.iter().map(|&arc| &self.arcs[arc]).zip(&terms);
        self.highs
            .add_columns(columns.map(|(arc, terms)| (arc.length as f64, (0.0, arc.range.1 as f64), &terms[..])))?;
        for &arc in arcs {
            self.arcs[arc].column = Some(self.columns);
            self.columns += 1;
        }
        Ok(())
    }

    /// The stops after the start, if the values are those of one closed walk.
    pub fn walk(&self, relaxed: &Relaxed) -> Option<Vec<usize>> {
        let mut exits = vec![Vec::new(); self.tour.stops()];
        for &(arc, value) in &relaxed.support {
            let arc = Some(&self.arcs[arc]).filter(|_| fractionality(value) < WHOLE)?;
            exits[arc.from].extend(std::iter::repeat_n(arc.to, value.round() as usize));
        }
        let walk = euler_trail(exits, 0).into_iter().filter(|&stop| stop != 0).collect_vec();
        (walk.iter().unique().count() + 1 == self.tour.stops()).then_some(walk)
    }

    /// The Lagrangian bound of the rounded duals, over all arcs.
    fn certify(&mut self, duals: &[f64]) -> Cost {
        let (mut bound, (degrees, cuts)) = (DualBound::ZERO, duals.split_at(2 * self.tour.stops()));
        let ranges = (0..).map(|row| self.row_range(row)).map(|(least, most)| (Some(least), Some(most)));
        let degrees = degrees.iter().zip(ranges).map(|(&dual, range)| bound.add_row(dual, range)).collect_vec();
        let mut cuts_around = vec![Vec::new(); self.tour.stops()];
        for (inside, &dual) in self.cuts.iter().zip(cuts).filter(|&(_, &dual)| dual > 0.0) {
            let dual = bound.add_row(dual, (Some(1), None));
            inside.iter().positions(|&is_inside| is_inside).for_each(|stop| cuts_around[stop].push((inside, dual)));
        }
        for index in 0..self.arcs.len() {
            let arc = &self.arcs[index];
            let crossed: i128 = cuts_around[arc.to].iter().filter(|cut| !cut.0[arc.from]).map(|cut| cut.1).sum();
            let ends: i128 = self.degree_terms(arc).map(|(row, sign)| degrees[row] * i128::from(sign)).sum();
            let reduced = i128::from(arc.length) * GRAIN - ends - crossed;
            bound.add_column(Some(reduced), arc.range);
            self.arcs[index].reduced = reduced;
        }
        self.certified = bound;
        bound.value().max(0)
    }

    /// Removes the arcs that the last duals rule out of any tour shorter than `limit`. Only at the root.
    pub fn drop_long_arcs(&mut self, limit: Cost) -> Result<()> {
        let mut is_dropped = vec![false; self.columns];
        self.arcs.retain(|arc| {
            let mut with_arc = self.certified;
            with_arc.add_column(Some(arc.reduced.max(0)), (1, 1));
            let is_kept = with_arc.value() < limit;
            arc.column.into_iter().for_each(|column| is_dropped[column] = !is_kept);
            is_kept
        });
        self.highs.delete_columns(|column| is_dropped[column])?;
        let kept = is_dropped.iter().positions(|is_dropped| !is_dropped).collect_vec();
        self.arcs.iter_mut().for_each(|arc| arc.column = arc.column.and_then(|old| kept.binary_search(&old).ok()));
        self.columns = kept.len();
        Ok(())
    }

    fn drop_slack_cuts(&mut self, duals: &[f64]) -> Result<()> {
        let first = 2 * self.tour.stops();
        if self.cuts.len() > 100 + self.tour.stops() / 2 {
            self.highs.delete_rows(|row| row >= first && duals[row] == 0.0)?;
            let mut duals = duals[first..].iter();
            self.cuts.retain(|_| duals.next() != Some(&0.0));
        }
        Ok(())
    }

    /// Whether a set that the start cannot reach in full was found.
    fn add_cuts(&mut self, support: &[(usize, f64)], control: &Control) -> Result<bool> {
        let (stops, known) = (self.tour.stops(), self.cuts.len());
        let network =
            Network::new(stops, support.iter().map(|&(arc, value)| (self.arcs[arc].from, self.arcs[arc].to, value)));
        let mut is_covered = vec![false; stops];
        for stop in (1..stops).take_while(|_| !control.should_stop()) {
            let found = network.minimum_cut(0, stop, if is_covered[stop] { 0.0 } else { 0.999 });
            if let Some(inside) = found.filter(|inside| !self.cuts.contains(inside)) {
                is_covered.iter_mut().zip(&inside).for_each(|(is_covered, is_inside)| *is_covered |= is_inside);
                self.cuts.push(inside);
            }
        }
        let terms = |inside: &Vec<bool>| {
            let entering = self.arcs.iter().filter(|arc| inside[arc.to] && !inside[arc.from]);
            entering.filter_map(|arc| arc.column).chain([0]).map(|column| (column, 1.0)).collect_vec()
        };
        let rows = self.cuts[known..].iter().map(terms).collect_vec();
        self.highs.add_rows(rows.iter().map(|terms| ((1.0, f64::INFINITY), &terms[..])))?;
        Ok(!rows.is_empty())
    }
}

impl Relaxation for Program<'_> {
    fn range(&self, arc: usize) -> (Cost, Cost) {
        self.arcs[arc].range
    }

    /// Changes the range of an arc that has been in use.
    fn set_range(&mut self, arc: usize, range: (Cost, Cost)) -> Result<()> {
        self.arcs[arc].range = range;
        let column = self.arcs[arc].column.expect("only arcs with columns are branched on");
        self.highs.set_column_range(column, (range.0 as f64, range.1 as f64))
    }

    fn probe(&mut self, control: &Control) -> Option<f64> {
        (self.highs.solve_linear(control) == LpStatus::Optimal).then(|| self.highs.objective())
    }

    /// Also adds the arcs that are missing.
    fn solve(&mut self, limit: Cost, control: &Control, mut raised: impl FnMut(Cost)) -> Result<Option<Relaxed>> {
        let mut is_first = true;
        loop {
            let Some(objective) = control.poll().ok().and_then(|()| self.probe(control)) else { return Ok(None) };
            let (values, duals) = (self.highs.values(), self.highs.duals());
            let used = self.arcs.iter().enumerate().filter_map(|(index, arc)| Some((index, values[arc.column?])));
            let support = used.filter(|&(_, value)| value > 1e-7).collect_vec();
            let bound = self.certify(&duals);
            raised(bound.min(limit));
            if bound >= limit {
                return Ok(Some(Relaxed { bound, objective, support }));
            }
            if std::mem::take(&mut is_first) {
                self.drop_slack_cuts(&duals)?;
            }
            let is_missing = |&arc: &usize| self.arcs[arc].column.is_none() && self.arcs[arc].reduced < -GRAIN / 10_000;
            let missing = (0..self.arcs.len()).filter(is_missing);
            let missing = missing.k_smallest_by_key(2 * self.tour.stops(), |&arc| self.arcs[arc].reduced).collect_vec();
            self.add_columns(&missing)?;
            if !self.add_cuts(&support, control)? && missing.is_empty() {
                return Ok(Some(Relaxed { bound, objective, support }));
            }
        }
    }
}
