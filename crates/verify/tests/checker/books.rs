//! Random order books, and their optima by enumeration. Nothing here uses the checker.

use std::collections::HashMap;

use fastrand::Rng;
use serde_json::{Map, Value, json};

use crate::support::{Solved, hundredths, times};

pub const PROBLEMS: [&str; 4] = ["job-based", "order-based", "flow-shop", "interleaved"];
pub const OBJECTIVES: [&str; 7] = [
    "total-completion",
    "weighted-completion",
    "weighted-tardiness",
    "max-lateness",
    "weighted-throughput",
    "makespan",
    "total-setup",
];

/// Times are in hundredths.
pub struct Book {
    problem: &'static str,
    objective: &'static str,
    setups: Vec<[i64; 2]>,
    unit_times: Vec<[i64; 2]>,
    /// Order, product and quantity.
    lines: Vec<(usize, usize, i64)>,
    dues: Vec<Option<i64>>,
    weights: Vec<i64>,
    changeovers: Vec<Vec<Option<[i64; 2]>>>,
    setup_saving: bool,
    shop: RunningShop,
}

#[derive(Default)]
struct RunningShop {
    /// Both by order.
    releases: HashMap<usize, i64>,
    deadlines: HashMap<usize, i64>,
    forbidden: Vec<(usize, usize)>,
    mounted: Option<usize>,
    available: [i64; 2],
    /// So many of the first lines.
    frozen: usize,
}

impl Book {
    /// Some orders and products may stay without a line.
    pub fn random(
        rng: &mut Rng,
        problem: &'static str,
        objective: &'static str,
        [orders, products, lines]: [usize; 3],
    ) -> Self {
        let mut time = times(rng);
        let mut pair = || [time(), if problem == "flow-shop" { time() } else { 0 }];
        let (setups, unit_times) = (0..products).map(|_| (pair(), pair())).unzip();
        let mut cells: Vec<_> =
            (0..orders * products).map(|it| (it / products, it % products, rng.i64(1..=4))).collect();
        rng.shuffle(&mut cells);
        cells.truncate(lines);
        let listed = if problem == "interleaved" { rng.u8(..=4) } else { 0 };
        let mut row =
            |from| (0..products).map(|to| (from != to && rng.u8(..4) < listed).then(|| [time(), 0])).collect();
        let changeovers = (0..products).map(&mut row).collect();
        Self {
            problem,
            objective,
            setups,
            unit_times,
            lines: cells,
            changeovers,
            dues: (0..orders).map(|_| Some(time() * rng.i64(-2..=16))).collect(),
            weights: (0..orders).map(|_| rng.i64(0..=6)).collect(),
            setup_saving: problem != "order-based" || rng.u8(..5) > 0,
            shop: RunningShop::default(),
        }
    }

    /// The book with each condition of a running shop, or without it. Some sequence still is a schedule.
    pub fn running(mut self, rng: &mut Rng) -> Self {
        let (mut time, products, orders) = (times(rng), self.setups.len(), self.dues.len());
        let second = i64::from(self.problem == "flow-shop");
        let odds = rng.u8(2..=5);
        let [changeovers, undated, release, deadline, forbidden, mounted, available, frozen] =
            [(); 8].map(|()| rng.u8(..odds) == 0 || odds == 2 && rng.bool());
        let pairs = || (0..products * products).map(|it| (it / products, it % products)).filter(|(a, b)| a != b);
        let listed = rng.u8(1..=4);
        for (from, to) in pairs().filter(|_| changeovers && rng.u8(..4) < listed) {
            self.changeovers[from][to] = Some([time(), second * time()]);
        }
        for order in 0..orders {
            self.dues[order].take_if(|_| undated && order != self.lines[0].0 && rng.bool());
            self.shop.releases.extend((release && rng.bool()).then(|| (order, time() * rng.i64(-1..=12))));
        }
        self.shop.mounted = mounted.then(|| rng.usize(..products));
        self.shop.available = if available { [time(), second * 5 * time()] } else { [0, 0] };
        self.shop.frozen = if frozen { rng.usize(1..=self.lines.len().min(3)) } else { 0 };

        let mut kept = Vec::new();
        while kept.len() < self.lines.len() {
            kept.push(rng.choice(self.candidates(&kept)).unwrap());
        }
        let made = Vec::from_iter(self.shop.mounted.into_iter().chain(kept.iter().map(|&line| self.lines[line].1)));
        let is_used = |&(from, to): &(usize, usize)| made.windows(2).any(|pair| pair == [from, to]);
        self.shop.forbidden = pairs().filter(|pair| forbidden && !is_used(pair) && rng.bool()).collect();
        for (order, end) in self.times(&kept).unwrap().0.into_iter().enumerate() {
            self.shop.deadlines.extend(end.filter(|_| deadline && rng.bool()).map(|end| (order, end + time() / 2)));
        }
        self
    }

    /// Up to four orders and products, and up to seven operations.
    pub fn small(rng: &mut Rng, problem: &'static str, objective: &'static str) -> Self {
        let size = [rng.usize(1..=4), rng.usize(1..=4), rng.usize(3..=7)];
        Self::random(rng, problem, objective, size)
    }

    pub fn file(&self) -> Value {
        let times = |[a, b]: [i64; 2]| {
            if self.problem == "flow-shop" { json!([hundredths(a), hundredths(b)]) } else { hundredths(a) }
        };
        let product = |p: usize| json!({"id": format!("P{p}"), "setup": times(self.setups[p]), "unit_time": times(self.unit_times[p])});
        let order = |o: usize| {
            let lines = self.lines.iter().filter(|line| line.0 == o);
            let quantities: Map<_, _> = lines.map(|&(_, p, quantity)| (format!("P{p}"), quantity.into())).collect();
            let [release, deadline] =
                [&self.shop.releases, &self.shop.deadlines].map(|it| it.get(&o).copied().map(hundredths));
            json!({"id": format!("O{o}"), "quantities": quantities, "due": self.dues[o].map(hundredths),
                   "weight": self.weights[o], "release": release, "deadline": deadline})
        };
        let mut changeovers = Vec::new();
        for (from, row) in self.changeovers.iter().enumerate() {
            for (to, time) in row.iter().enumerate() {
                let forbidden = self.shop.forbidden.contains(&(from, to));
                let time = time.filter(|_| !forbidden).map(times);
                let entry =
                    json!({"from": format!("P{from}"), "to": format!("P{to}"), "time": time, "forbidden": forbidden});
                changeovers.extend((forbidden || time.is_some()).then_some(entry));
            }
        }
        json!({"format": 1, "problem": self.problem, "objective": self.objective, "setup_saving": self.setup_saving,
               "products": Vec::from_iter((0..self.setups.len()).map(product)),
               "orders": Vec::from_iter((0..self.dues.len()).map(order)), "changeovers": changeovers,
               "mounted": self.shop.mounted.map(|it| format!("P{it}")), "available": times(self.shop.available),
               "frozen": Vec::from_iter((0..self.shop.frozen).map(|line| self.step(line)))})
    }

    fn step(&self, line: usize) -> Value {
        json!({"order": format!("O{}", self.lines[line].0), "product": format!("P{}", self.lines[line].1)})
    }

    pub fn solved(&self) -> Solved {
        let mut all = Vec::new();
        self.extend(&mut Vec::new(), &mut all);
        let written = |(cost, sequence): &(i64, Vec<usize>)| {
            let value = if self.objective == "weighted-throughput" { json!(-cost) } else { hundredths(*cost) };
            (value, json!({"sequence": Vec::from_iter(sequence.iter().map(|&line| self.step(line)))}))
        };
        Solved { file: self.file(), best: written(all.iter().min().unwrap()), other: written(&all[all.len() / 2]) }
    }

    fn extend(&self, sequence: &mut Vec<usize>, all: &mut Vec<(i64, Vec<usize>)>) {
        if sequence.len() == self.lines.len() {
            all.extend(self.cost(sequence).map(|cost| (cost, sequence.clone())));
        }
        for line in self.candidates(sequence) {
            sequence.push(line);
            self.extend(sequence, all);
            sequence.pop();
        }
    }

    fn candidates(&self, sequence: &[usize]) -> Vec<usize> {
        let Some(free) = sequence.get(self.shop.frozen..) else { return vec![sequence.len()] };
        let left: Vec<usize> = (0..self.lines.len()).filter(|line| !sequence.contains(line)).collect();
        let block = |line: usize| match self.problem {
            "interleaved" => line,
            "order-based" => self.lines[line].0,
            _ => self.lines[line].1,
        };
        let open = free.last().map(|&last| block(last)).filter(|&open| left.iter().any(|&it| block(it) == open));
        left.into_iter().filter(|&line| open.is_none_or(|open| open == block(line))).collect()
    }

    /// Each order's completion, and the time of all setups; `None` if the sequence has a forbidden pair.
    fn times(&self, sequence: &[usize]) -> Option<(Vec<Option<i64>>, i64)> {
        let ([mut first, mut second], mut last) = (self.shop.available, self.shop.mounted);
        let (mut ends, mut all_setups) = (vec![None; self.dues.len()], 0);
        for &(order, product, quantity) in sequence.iter().map(|&line| &self.lines[line]) {
            if last.is_some_and(|last| self.shop.forbidden.contains(&(last, product))) {
                return None;
            }
            let own = if last == Some(product) && self.setup_saving { [0, 0] } else { self.setups[product] };
            let [setup, second_setup] = last.and_then(|last| self.changeovers[last][product]).unwrap_or(own);
            first = (first + setup).max(*self.shop.releases.get(&order).unwrap_or(&0));
            first += quantity * self.unit_times[product][0];
            second = second.max(first) + second_setup + quantity * self.unit_times[product][1];
            (last, ends[order], all_setups) = (Some(product), Some(second), all_setups + setup + second_setup);
        }
        Some((ends, all_setups))
    }

    /// `None` if the sequence is no schedule.
    fn cost(&self, sequence: &[usize]) -> Option<i64> {
        let (ends, setups) = self.times(sequence)?;
        if self.shop.deadlines.iter().any(|(&order, &deadline)| ends[order] > Some(deadline)) {
            return None;
        }
        let orders = ends.iter().enumerate().filter_map(|(o, end)| Some(((*end)?, self.dues[o], self.weights[o])));
        let dated = orders.clone().filter_map(|(end, due, weight)| Some((end - due?, weight)));
        Some(match self.objective {
            "total-completion" => orders.map(|(end, ..)| end).sum(),
            "weighted-completion" => orders.map(|(end, _, weight)| weight * end).sum(),
            "weighted-tardiness" => dated.map(|(lateness, weight)| weight * lateness.max(0)).sum(),
            "max-lateness" => dated.map(|(lateness, _)| lateness).max().unwrap(),
            "weighted-throughput" => {
                orders.filter(|(end, due, _)| due.is_none_or(|due| *end <= due)).map(|it| -it.2).sum()
            }
            "total-setup" => setups,
            _ => orders.map(|(end, ..)| end).max().unwrap(),
        })
    }
}
