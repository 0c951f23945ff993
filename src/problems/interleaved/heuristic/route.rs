//! Iterated local search on a path through stops, for its length or its latency (the sum of arrivals).
//!
//! A move joins a few pieces of the path, and is priced in constant time (Silva et al. 2012).

use std::collections::VecDeque;

use fastrand::Rng;
use itertools::Itertools;

use crate::problems::interleaved::moves::distance;
use crate::run::{Control, Cost};

struct Descent {
    /// How many nearest successors of a stop are tried.
    neighbours: usize,
    /// Failed kicks, for each stop, before the search starts afresh.
    patience: usize,
}

const DESCENT: Descent = Descent { neighbours: 10, patience: 6 };

/// Positions `from` to `to` of the path, both included; backwards if `from > to`.
type Piece = (usize, usize);

pub struct Route<'a> {
    /// By `from · stops + to`. Stop 0 is the start.
    legs: &'a [Cost],
    stops: usize,
    counts_latency: bool,
    successors: Vec<Vec<usize>>,
    path: Vec<usize>,
    place: Vec<usize>,
    /// By position: the time from the start, and the sum of those times so far; then both against the path.
    sums: Vec<[Cost; 4]>,
    active: VecDeque<usize>,
    is_active: Vec<bool>,
}

impl<'a> Route<'a> {
    /// The longest leg times the square of the stops must fit a [`Cost`] several times over.
    pub fn new(legs: &'a [Cost], stops: usize, counts_latency: bool) -> Self {
        let nearest = |from: usize| {
            let others = (1..stops).filter(move |&to| to != from);
            others.k_smallest_by_key(DESCENT.neighbours, |&to| legs[from * stops + to]).collect()
        };
        Self {
            legs,
            stops,
            counts_latency,
            successors: (0..stops).map(nearest).collect(),
            path: (0..stops).collect(),
            place: vec![0; stops],
            sums: vec![[0; 4]; stops],
            active: VecDeque::new(),
            is_active: vec![false; stops],
        }
    }

    /// Searches from `restarts` greedy paths, and hands each better path, without the start, to `found`.
    pub fn search(&mut self, restarts: usize, rng: &mut Rng, control: &Control, mut found: impl FnMut(&[usize])) {
        let mut record = Cost::MAX;
        for restart in (0..restarts).take_while(|_| !control.should_stop()) {
            self.build_greedily(if restart == 0 { 1 } else { 3 }, rng);
            let (mut best, mut failures) = ((Cost::MAX, Vec::new()), 0);
            while failures < DESCENT.patience * self.stops && !control.should_stop() {
                self.descend(control);
                failures = if self.cost() < best.0 { 0 } else { failures + 1 };
                if self.cost() <= best.0 {
                    best = (self.cost(), self.path.clone());
                } else {
                    self.path.clone_from(&best.1);
                }
                if best.0 < record {
                    record = best.0;
                    found(&best.1[1..]);
                }
                self.kick(rng);
            }
        }
    }

    /// Goes on to one of the `choices` nearest stops each time.
    fn build_greedily(&mut self, choices: usize, rng: &mut Rng) {
        for place in 1..self.stops {
            let leg = |other: &usize| self.leg(self.path[place - 1], self.path[*other]);
            let near = (place..self.stops).k_smallest_by_key(choices, leg).collect_vec();
            self.path.swap(place, near[rng.usize(..near.len())]);
        }
        self.refresh();
        (0..self.stops).for_each(|stop| self.activate(stop));
    }

    /// Reverses the sequence of three neighbouring pieces, which no single move undoes.
    fn kick(&mut self, rng: &mut Rng) {
        let mut cuts = [rng.usize(1..self.stops); 4];
        for cut in 1..4 {
            cuts[cut] = (cuts[cut - 1] + distance((self.stops / 3).min(50), rng)).min(self.stops);
        }
        let pieces = [(0, cuts[0]), (cuts[2], cuts[3]), (cuts[1], cuts[2]), (cuts[0], cuts[1]), (cuts[3], self.stops)];
        self.apply(&pieces.iter().filter(|(from, end)| from < end).map(|&(from, end)| (from, end - 1)).collect_vec());
    }

    fn descend(&mut self, control: &Control) {
        let mut tried = 0_usize;
        while let Some(stop) = self.active.pop_front() {
            self.is_active[stop] = false;
            self.improve_after(self.place[stop]);
            tried += 1;
            if tried.is_multiple_of(256) && control.should_stop() {
                return;
            }
        }
    }

    /// Makes the best move that gives the stop at position `at` one of its nearest successors.
    fn improve_after(&mut self, at: usize) {
        let last = self.stops - 1;
        let mut best = (self.cost(), Vec::new());
        // The pieces cover positions up to `end`; the rest of the path follows.
        let mut consider = |pieces: &[Piece], end: usize| {
            let rest = (end < last).then_some((end + 1, last));
            let cost = self.cost_of(pieces.iter().copied().chain(rest));
            if cost < best.0 {
                best = (cost, pieces.iter().copied().chain(rest).collect());
            }
        };
        let places_after = |at: usize| self.successors[self.path[at]].iter().map(|&stop| self.place[stop]);
        for next in places_after(at) {
            if next > at + 1 {
                consider(&[(0, at), (next, at + 1)], next);
                if next > at + 2 {
                    consider(&[(0, at), (next, next), (at + 2, next - 1), (at + 1, at + 1)], next);
                }
                let ends = places_after(next - 1).map(|after| after - 1).chain(next..next + 3).chain([last]);
                for end in ends.filter(|end| (next..=last).contains(end)) {
                    consider(&[(0, at), (next, end), (at + 1, next - 1)], end);
                    consider(&[(0, at), (next, end), (next - 1, at + 1)], end);
                }
                for from in (next.saturating_sub(2)..next).filter(|&from| from > at + 1) {
                    consider(&[(0, at), (next, from), (at + 1, from - 1)], next);
                }
            } else if next < at {
                consider(&[(0, next - 1), (at, next)], at);
                let cuts = places_after(next - 1).chain([next + 1, next + 2, at - 1, at]);
                for cut in cuts.filter(|cut| (next + 1..=at).contains(cut)) {
                    consider(&[(0, next - 1), (cut, at), (next, cut - 1)], at);
                }
            }
        }
        if !best.1.is_empty() {
            self.apply(&best.1);
            debug_assert_eq!(self.cost(), best.0);
        }
    }

    fn cost(&self) -> Cost {
        self.sums[self.stops - 1][usize::from(self.counts_latency)]
    }

    #[inline]
    fn cost_of(&self, pieces: impl Iterator<Item = Piece>) -> Cost {
        let (mut clock, mut latency, mut stop) = (0, 0, 0);
        for (from, to) in pieces {
            clock += self.leg(stop, self.path[from]);
            let (first, last, count) = (self.sums[from], self.sums[to], from.abs_diff(to) as Cost);
            let (length, waiting) = match from <= to {
                true => (last[0] - first[0], last[1] - first[1] - count * first[0]),
                false => (first[2] - last[2], (count + 1) * first[2] - (first[3] - last[3] + last[2])),
            };
            latency += (count + 1) * clock + waiting;
            (clock, stop) = (clock + length, self.path[to]);
        }
        if self.counts_latency { latency } else { clock }
    }

    fn apply(&mut self, pieces: &[Piece]) {
        let mut path = Vec::with_capacity(self.stops);
        for &(from, to) in pieces {
            match from <= to {
                true => path.extend(&self.path[from..=to]),
                false => path.extend(self.path[to..=from].iter().rev()),
            }
            self.activate(self.path[from]);
            self.activate(self.path[to]);
        }
        self.path = path;
        self.refresh();
    }

    fn refresh(&mut self) {
        for at in 1..self.stops {
            let (before, stop, sums) = (self.path[at - 1], self.path[at], self.sums[at - 1]);
            let (along, against) = (sums[0] + self.leg(before, stop), sums[2] + self.leg(stop, before));
            self.sums[at] = [along, sums[1] + along, against, sums[3] + against];
            self.place[stop] = at;
        }
    }

    fn activate(&mut self, stop: usize) {
        if !std::mem::replace(&mut self.is_active[stop], true) {
            self.active.push_back(stop);
        }
    }

    fn leg(&self, from: usize, to: usize) -> Cost {
        self.legs[from * self.stops + to]
    }
}
