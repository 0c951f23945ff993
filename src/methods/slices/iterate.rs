//! The restarted Halpern iteration of `pdhg` on a grid. All loops run along time, where they vectorise.

use std::ops::Range;

use itertools::{Itertools, izip};

use super::Tuning;
use super::grid::{Band, Grid};
use super::prices::Tariff;
use super::program::Program;
use crate::run::{Control, Cost, Stopped};

/// The limits are polled once in so many columns and duals.
const WORK_A_POLL: usize = 400_000;

/// A primal and a dual point. Floats only choose the prices.
#[derive(Clone)]
pub struct Point {
    values: Vec<f32>,
    duals: Vec<f32>,
    /// Dual steps are longer by this factor, and primal ones shorter.
    balance: f32,
}

impl Point {
    pub fn bytes(&self) -> usize {
        (self.values.len() + self.duals.len()) * size_of::<f32>()
    }
}

pub struct Iterate {
    pub grid: Grid,
    point: Point,
    /// The point at the last restart, and the steps since.
    anchor: Point,
    steps: usize,
    /// The profits less the duals, and the values beyond their last step.
    reduced: Vec<f32>,
    reflected: Vec<f32>,
}

impl Iterate {
    /// Starts from a `point` of a grid with the same slices, or from nothing.
    pub fn new(grid: Grid, point: Option<&Point>) -> Self {
        let duals = point.map_or_else(|| vec![0.0; grid.duals()], |point| point.duals.clone());
        let mut values = vec![0.0; grid.profits.len()];
        for (event, track) in grid.tracks.iter().enumerate() {
            point.inspect(|point| values[track.open.clone()].copy_from_slice(&point.values[track.open.clone()]));
            values[track.done..(event + 1) * grid.slices].fill(1.0);
        }
        let point = Point { values, duals, balance: point.map_or(1.0, |point| point.balance) };
        let mut reduced = grid.profits.clone();
        grid.bands.iter().for_each(|band| charge(band, &point.duals[band.duals.clone()], &mut reduced));
        Self { grid, anchor: point.clone(), reflected: point.values.clone(), point, steps: 0, reduced }
    }

    /// The point at the last restart.
    pub fn settled_point(&self) -> &Point {
        &self.anchor
    }

    /// The same point on another grid.
    pub fn resampled(&self, grid: Grid) -> Self {
        let (own, mut point) = (&self.grid, Point { values: Vec::new(), duals: Vec::new(), ..self.anchor });
        let read = |line: &[f32], since: Cost, slice: usize| {
            let middle = since + slice as Cost * grid.width + grid.width / 2;
            line.get((middle.max(0) / own.width) as usize).or(line.last()).copied().unwrap_or(0.0)
        };
        for (track, own_track, values) in izip!(&grid.tracks, &own.tracks, self.anchor.values.chunks(own.slices)) {
            point.values.extend((0..grid.slices).map(|slice| read(values, track.origin - own_track.origin, slice)));
        }
        for (row, (band, own_band)) in grid.bands.iter().zip(&own.bands).enumerate() {
            // A row's dual is the price of a whole slice, unless it prices a jump. A track's is that of a moment.
            let factor =
                if row < own.rows() && band.duals.len() > 1 { grid.width as f32 / own.width as f32 } else { 1.0 };
            let (duals, since) = (&self.anchor.duals[own_band.duals.clone()], band.origin - own_band.origin);
            point.duals.extend((0..band.duals.len()).map(|slice| factor * read(duals, since, slice)));
        }
        Self::new(grid, Some(&point))
    }

    /// Goes on to the next restart. After a stop it can be called again.
    pub fn finish_round(&mut self, tuning: &Tuning, control: &Control) -> Result<(), Stopped> {
        let steps_a_poll = (WORK_A_POLL / (self.point.values.len() + self.point.duals.len())).max(1);
        while self.steps + 1 < tuning.steps_a_round {
            self.steps += 1;
            let pull = 1.0 / (self.steps + 1) as f32;
            self.step([2.0 - 2.0 * pull, pull - 1.0, pull]);
            if self.steps.is_multiple_of(steps_a_poll) {
                control.poll()?;
            }
        }
        // The last point is the step's end itself, which lies within the ranges.
        self.step([1.0, 0.0, 0.0]);
        self.rebalance(tuning);
        self.anchor.clone_from(&self.point);
        self.steps = 0;
        Ok(())
    }

    /// The new point is a `mix` of the step's end, the old point and the anchor.
    fn step(&mut self, mix: [f32; 3]) {
        let Self { grid, point, anchor, reduced, reflected, .. } = self;
        for track in &grid.tracks {
            let (open, step) = (|| track.open.clone(), track.step / point.balance);
            for (value, reflected, reduced, anchor) in
                izip!(&mut point.values[open()], &mut reflected[open()], &reduced[open()], &anchor.values[open()])
            {
                let moved = (*value + step * reduced).clamp(0.0, 1.0);
                *reflected = 2.0 * moved - *value;
                *value = mix[0] * moved + mix[1] * *value + mix[2] * anchor;
            }
        }
        reduced.copy_from_slice(&grid.profits);
        let mut excess = vec![0.0; grid.slices];
        for band in &grid.bands {
            let (duals, anchors) = (&mut point.duals[band.duals.clone()], &anchor.duals[band.duals.clone()]);
            let excess = &mut excess[..duals.len()];
            excess.fill(-band.capacity);
            for it in &band.diagonals {
                let columns = &reflected[it.column..][..it.length];
                excess[it.slice..].iter_mut().zip(columns).for_each(|(excess, value)| *excess += it.weight * value);
            }
            let step = band.step * point.balance;
            for (dual, excess, anchor) in izip!(&mut *duals, &*excess, anchors) {
                let free = *dual + step * excess;
                *dual = mix[0] * if free > 0.0 { free } else { 0.0 } + mix[1] * *dual + mix[2] * anchor;
            }
            charge(band, duals, reduced);
        }
    }

    /// The primal weight of Applegate and others (2021): the side that moved further gets the longer steps.
    fn rebalance(&mut self, tuning: &Tuning) {
        let moved = |[new, old]: [&[f32]; 2], span: &Range<usize>, step: f32| {
            new[span.clone()].iter().zip(&old[span.clone()]).map(|(new, old)| (new - old).powi(2)).sum::<f32>() / step
        };
        let Self { grid, point, anchor, .. } = self;
        let primal: f32 = grid.tracks.iter().map(|it| moved([&point.values, &anchor.values], &it.open, it.step)).sum();
        let dual: f32 = grid.bands.iter().map(|it| moved([&point.duals, &anchor.duals], &it.duals, it.step)).sum();
        let wanted = tuning.balance * (dual / primal).sqrt();
        if wanted.is_normal() {
            point.balance = (point.balance * wanted).sqrt().clamp(1.0 / tuning.most_balance, tuning.most_balance);
        }
    }

    pub fn tariffs(&self) -> Vec<Tariff> {
        let tariff = |band: &Band| Tariff::new(band.origin, self.grid.width, &self.anchor.duals[band.duals.clone()]);
        self.grid.bands[..self.grid.rows()].iter().map(tariff).collect_vec()
    }

    /// The event with a cost whose time the solution leaves most open, and a time that splits it.
    pub fn most_open(&self, program: &Program) -> Option<(usize, Cost)> {
        let (grid, values) = (&self.grid, &self.anchor.values);
        let doubts = |event: usize| {
            let (track, window) = (&grid.tracks[event], program.events[event].earliest..program.events[event].latest);
            let doubt = move |column: usize| {
                let time = track.origin + (column - event * grid.slices) as Cost * grid.width;
                (time, grid.profits[column] * values[column] * (1.0 - values[column]))
            };
            track.open.clone().map(doubt).filter(move |(time, doubt)| *doubt > 0.0 && window.contains(time))
        };
        let wholes = (0..grid.tracks.len()).map(|event| (event, doubts(event).map(|it| it.1).sum::<f32>()));
        let (event, whole) = wholes.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut before = 0.0;
        let is_median = |&(_, doubt): &(Cost, f32)| {
            before += doubt;
            before >= whole / 2.0
        };
        doubts(event).find(is_median).map(|(time, _)| (event, time))
    }

    /// The first time by which `event` has happened with the `chance`.
    pub fn quantile(&self, event: usize, chance: f32) -> Cost {
        let values = &self.anchor.values[event * self.grid.slices..][..self.grid.slices];
        let slice = values.iter().position(|&value| value >= chance).unwrap_or(values.len());
        self.grid.tracks[event].origin + slice as Cost * self.grid.width
    }
}

/// Takes the `duals` of `band` off the `reduced` profits.
#[inline]
fn charge(band: &Band, duals: &[f32], reduced: &mut [f32]) {
    for it in &band.diagonals {
        let columns = reduced[it.column..][..it.length].iter_mut();
        columns.zip(&duals[it.slice..]).for_each(|(reduced, dual)| *reduced -= it.weight * dual);
    }
}
