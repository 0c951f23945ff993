//! The linear program on slices of one width.
//!
//! A column says how likely it is that an event has happened by the start of a slice. A row holds on average over each
//! slice, so a term reads two neighbouring columns. The matrix is thus a few shifted diagonals, and is never stored.

use std::ops::Range;

use itertools::Itertools;

use super::Tuning;
use super::program::{Event, Program, Row};
use crate::run::Cost;

/// One diagonal: so many slices from `slice` on read the columns from `column` on.
pub struct Diagonal {
    pub slice: usize,
    pub column: usize,
    pub length: usize,
    pub weight: f32,
}

/// A row, in all slices.
pub struct Band {
    /// Where its first slice starts.
    pub origin: Cost,
    /// Its slices, as places among all duals.
    pub duals: Range<usize>,
    pub diagonals: Vec<Diagonal>,
    pub capacity: f32,
    pub step: f32,
}

/// An event, in all slices.
pub struct Track {
    pub origin: Cost,
    /// The slices that matter.
    pub costly: Range<usize>,
    /// The columns of those that its window leaves open. From the column `done` on all are 1, and the others are 0.
    pub open: Range<usize>,
    pub done: usize,
    pub step: f32,
}

pub struct Grid {
    pub width: Cost,
    pub slices: usize,
    pub tracks: Vec<Track>,
    /// The program's rows, and then one for each event, by which it stays done.
    pub bands: Vec<Band>,
    /// By column: what the event's cost grows by within the slice.
    pub profits: Vec<f32>,
}

impl Grid {
    pub fn slices_of(program: &Program, width: Cost) -> usize {
        (program.horizon / width) as usize + 2
    }

    pub fn new(program: &Program, width: Cost, tuning: &Tuning) -> Self {
        let slices = Self::slices_of(program, width);
        let mut grid = Self { width, slices, tracks: Vec::new(), bands: Vec::new(), profits: Vec::new() };
        for (index, event) in program.events.iter().enumerate() {
            let origin = program.event_origin(index, width);
            let column = |time: Cost| index * slices + ((time - origin) / width).min(slices as Cost) as usize;
            let (cost, costly) =
                (|slice: usize| event.cost.at(origin + slice as Cost * width), grid.costly(event, origin));
            let done = column(event.latest.max(event.earliest) + width - 1);
            // The column before the earliest time stands in for that time, unless it would dodge a jump.
            let first = costly.start + usize::from(event.cost.jump > 0 && event.earliest > event.cost.due);
            let open = column(event.earliest).max(index * slices + first)..done.min(index * slices + costly.end);
            grid.profits.extend((0..slices).map(|slice| (cost(slice + 1) - cost(slice)) as f32));
            grid.tracks.push(Track { origin, open: open.start.min(open.end)..open.end, done, costly, step: 0.0 });
        }
        for row in &program.rows {
            let origin = program.row_origin(row, width);
            let span = if row.from.is_some() { 0..slices } else { grid.tracks[row.terms[0].event].costly.clone() };
            let reads = grid.reads(row, origin);
            grid.add_band(origin, span, reads, row.capacity);
        }
        for event in 0..grid.tracks.len() {
            let Track { origin, ref costly, .. } = grid.tracks[event];
            let span = costly.end.min(costly.start + 1)..costly.end;
            grid.add_band(origin, span, vec![((event, -1), 1.0), ((event, 0), -1.0)], 0);
        }
        grid.choose_steps(program, tuning);
        grid
    }

    /// The number of bands that are rows of the program.
    pub fn rows(&self) -> usize {
        self.bands.len() - self.tracks.len()
    }

    pub fn duals(&self) -> usize {
        self.bands.last().map_or(0, |band| band.duals.end)
    }

    /// Of an event with a cost, the slices in which that grows. Elsewhere nothing is gained by making it wait.
    fn costly(&self, event: &Event, origin: Cost) -> Range<usize> {
        let first = ((event.cost.due - origin) / self.width).clamp(0, self.slices as Cost) as usize;
        match event.cost {
            cost if cost.is_free() => 0..self.slices,
            cost if cost.slope == 0 => first..self.slices.min(first + 1),
            _ => first..self.slices,
        }
    }

    /// The weight with which a slice of `row` reads each event's column so many slices later.
    fn reads(&self, row: &Row, origin: Cost) -> Vec<((usize, i64), f32)> {
        let reads = row.terms.iter().flat_map(|term| {
            let since = origin - term.offset - self.tracks[term.event].origin;
            let (shift, part) = (since.div_euclid(self.width), since.rem_euclid(self.width) as f32 / self.width as f32);
            [(shift, 1.0 - part), (shift + 1, part)].map(|(it, part)| ((term.event, it), f32::from(term.sign) * part))
        });
        // A short stay begins and ends in the same columns, and its weights there nearly cancel.
        let reads = reads.sorted_by_key(|read| read.0);
        reads.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) }).collect()
    }

    /// Adds a band for the slices `span` of those from `origin` on.
    fn add_band(&mut self, origin: Cost, span: Range<usize>, reads: Vec<((usize, i64), f32)>, capacity: Cost) {
        let diagonal = |((event, shift), weight): ((usize, i64), f32)| {
            let (first, end) = ((span.start as i64).max(-shift), (span.end as i64).min(self.slices as i64 - shift));
            (first < end && weight != 0.0).then(|| Diagonal {
                slice: first as usize - span.start,
                column: event * self.slices + (first + shift) as usize,
                length: (end - first) as usize,
                weight,
            })
        };
        let (diagonals, duals) =
            (reads.into_iter().filter_map(diagonal).collect(), self.duals()..self.duals() + span.len());
        let origin = origin + span.start as Cost * self.width;
        self.bands.push(Band { origin, duals, diagonals, capacity: capacity as f32, step: 0.0 });
    }

    /// The diagonal steps of Pock and Chambolle (2011), with each band scaled by the dual that it is likely to get.
    fn choose_steps(&mut self, program: &Program, tuning: &Tuning) {
        let growth = |event: usize| {
            let cost = program.events[event].cost;
            (cost.slope as f32 + cost.jump as f32 * tuning.jump_spread / self.slices as f32 / self.width as f32)
                * self.width as f32
        };
        let growths = (0..self.tracks.len()).map(growth).collect_vec();
        let total = growths.iter().sum::<f32>().max(1e-9);
        let mean = total / growths.iter().filter(|&&it| it > 0.0).count().max(1) as f32;
        let of_rows = program.rows.iter().map(|row| match (row.from, growths[row.terms[0].event]) {
            (Some(_), _) => tuning.machine_dual * total,
            (None, 0.0) => tuning.precedence_dual * 2.0 * mean,
            (None, growth) => tuning.precedence_dual * growth.max(program.events[row.terms[0].event].cost.jump as f32),
        });
        let jumps = program.events.iter().map(|event| event.cost.jump as f32).sum::<f32>() * mean / total;
        let of_tracks =
            std::iter::repeat(tuning.track_dual[0] * mean * self.slices as f32 + tuning.track_dual[1] * jumps);
        let mut loads = vec![1e-20; self.tracks.len()];
        for (band, dual) in self.bands.iter_mut().zip(of_rows.chain(of_tracks)) {
            band.step = dual / band.diagonals.iter().map(|it| it.weight.abs()).sum::<f32>().max(1e-6);
            band.diagonals.iter().for_each(|it| loads[it.column / self.slices] += dual * it.weight.abs());
        }
        self.tracks.iter_mut().zip(loads).for_each(|(track, load)| track.step = 1.0 / load);
    }
}
