//! Simulated annealing on the unloading order. The cost is the jobs' total time beyond a target's deadlines.

use fastrand::Rng;

use super::decoder::{Decoder, Gene};
use crate::methods::annealing::Cooling;
use crate::problems::casting::data::Foundry;
use crate::problems::casting::floor::{Furnace, Loader, Oven};
use crate::run::{Control, Cost};

/// An order with its worth: faults first, then cost.
#[derive(Clone)]
pub struct Order {
    pub genes: Vec<Gene>,
    pub faults: u32,
    pub cost: Cost,
}

impl Order {
    pub fn new(foundry: &Foundry, loader: &Loader, genes: Vec<Gene>) -> Self {
        let (mut decoder, mut faults, mut cost) = (Decoder::new(foundry, loader), 0, 0);
        for &gene in &genes {
            let (placement, job) = (decoder.place(gene), &foundry.jobs[gene.job as usize]);
            faults += placement.faults;
            cost = cost.max(job.weight * (placement.start + job.time));
        }
        Self { genes, faults: faults + decoder.lonely_batches(), cost }
    }

    pub fn worth(&self) -> (u32, Cost) {
        (self.faults, self.cost)
    }
}

/// The sums over the first part of an order.
#[derive(Clone, Copy, Default)]
struct Tally {
    overshoot: Cost,
    faults: u32,
    cost: Cost,
    /// The place after the last job that is late or at fault.
    trouble_end: usize,
}

/// The floor and tally at every few places of an order, so that a change is decoded from near where it begins.
#[derive(Clone, Default)]
struct Checkpoints {
    ovens: Vec<Oven>,
    furnaces: Vec<Furnace>,
    tallies: Vec<Tally>,
}

pub struct Chain<'a> {
    foundry: &'a Foundry,
    decoder: Decoder<'a>,
    genes: Vec<Gene>,
    deadlines: Vec<Cost>,
    spacing: usize,
    accepted: Checkpoints,
    /// Those of the last decoding, after its starting one.
    trial: Checkpoints,
    mean_pour: f64,
    /// Placements made so far.
    work: u64,
}

impl<'a> Chain<'a> {
    pub fn new(foundry: &'a Foundry, loader: &'a Loader, genes: Vec<Gene>) -> Self {
        let decoder = Decoder::new(foundry, loader);
        let (ovens, furnaces) = (decoder.ovens.clone(), decoder.furnaces.clone());
        Self {
            foundry,
            spacing: 4.max(ovens.len() + furnaces.len()),
            accepted: Checkpoints { ovens, furnaces, tallies: vec![Tally::default()] },
            trial: Checkpoints::default(),
            mean_pour: foundry.jobs.iter().map(|job| job.time as f64).sum::<f64>() / genes.len() as f64,
            decoder,
            genes,
            deadlines: Vec::new(),
            work: 0,
        }
    }

    /// Cools once over `steps` moves, and tells `found` of each order that beats `best`. It ends early at `bound`.
    pub fn cool(
        &mut self,
        steps: u64,
        (best, bound): (&mut Order, Cost),
        rng: &mut Rng,
        control: &Control,
        found: &mut dyn FnMut(&Order),
    ) {
        let env = |n: &str, d: f64| std::env::var(n).map_or(d, |v| v.parse().unwrap());
        let mut cooling = Cooling::new(env("HOT", 0.3) * self.mean_pour, env("COLD", 0.02) * self.mean_pour, steps);
        let ambition = env("AMB", 0.3);
        let target = |best: &Order| best.cost - 1 - ((best.cost - 1 - bound).max(0) as f64 * ambition) as Cost;
        let mut current = self.aim_at(target(best));
        let (mut reach, mut polled) = (0, 0);
        let mut saved = Vec::new();
        while cooling.step() && best.worth() > (0, bound) {
            if self.work - polled > 10_000 {
                polled = self.work;
                if control.should_stop() {
                    return;
                }
            }
            reach = reach.max(current.trouble_end + 2 * self.spacing).min(self.genes.len());
            let (from, to) = self.draw_places(reach, rng);
            let changed = from.min(to)..=from.max(to);
            saved.clear();
            saved.extend_from_slice(&self.genes[changed.clone()]);
            self.change(from, to, rng);
            let most = self.penalty(current) + cooling.allowance(rng);
            let Some(tally) = self.decode(*changed.start(), most) else {
                self.genes[changed].copy_from_slice(&saved);
                continue;
            };
            current = tally;
            if (tally.faults, tally.cost) < best.worth() {
                *best = Order { genes: self.genes.clone(), faults: tally.faults, cost: tally.cost };
                found(best);
                current = self.aim_at(target(best));
            }
        }
    }

    fn aim_at(&mut self, target: Cost) -> Tally {
        self.deadlines = (0..self.genes.len()).map(|job| self.foundry.deadline(job, target.max(0))).collect();
        self.decode(0, f64::INFINITY).expect("no penalty is infinite")
    }

    /// Two places below `reach`, mostly near each other; the same one for a change of the gene itself.
    fn draw_places(&self, reach: usize, rng: &mut Rng) -> (usize, usize) {
        let from = rng.u32(..reach as u32) as usize;
        let distance = match rng.u8(..20) {
            0..2 => 0,
            2..10 => 4,
            10..18 => 16,
            _ => 64,
        };
        (from, rng.u32(from.saturating_sub(distance) as u32..reach.min(from + distance + 1) as u32) as usize)
    }

    fn change(&mut self, from: usize, to: usize, rng: &mut Rng) {
        let genes = &mut self.genes;
        if from == to {
            let gene = &mut genes[from];
            match rng.u8(..8) {
                0 => gene.new_batch ^= true,
                1 => gene.other_oven ^= self.decoder.ovens.len() > 1,
                2 => gene.other_furnace ^= self.decoder.furnaces.len() > 1,
                3 => gene.new_pot ^= true,
                _ => *gene = Gene::greedy(gene.job as usize),
            }
        } else if rng.u8(..5) < 3 {
            (genes[from].job, genes[to].job) = (genes[to].job, genes[from].job);
        } else if from < to {
            genes[from..=to].rotate_left(1);
        } else {
            genes[to..=from].rotate_right(1);
        }
    }

    /// One fault outweighs any lateness.
    fn penalty(&self, tally: Tally) -> f64 {
        tally.overshoot as f64 + f64::from(tally.faults) * self.foundry.horizon as f64 * self.genes.len() as f64
    }

    /// Decodes an order that is new from place `first` on, and accepts it unless its penalty passes `most`.
    fn decode(&mut self, first: usize, most: f64) -> Option<Tally> {
        let (checkpoint, ovens, furnaces) =
            (first / self.spacing, self.decoder.ovens.len(), self.decoder.furnaces.len());
        self.decoder.ovens.copy_from_slice(&self.accepted.ovens[checkpoint * ovens..][..ovens]);
        self.decoder.furnaces.copy_from_slice(&self.accepted.furnaces[checkpoint * furnaces..][..furnaces]);
        let (mut tally, mut place) = (self.accepted.tallies[checkpoint], checkpoint * self.spacing);
        self.trial.truncate(0, ovens, furnaces);
        for genes in self.genes[place..].chunks(self.spacing) {
            self.work += (genes.len() * self.spacing / 4) as u64;
            for &gene in genes {
                let (placement, job) = (self.decoder.place(gene), &self.foundry.jobs[gene.job as usize]);
                let end = placement.start + job.time;
                let overshoot = end - self.deadlines[gene.job as usize];
                place += 1;
                tally.cost = tally.cost.max(job.weight * end);
                if overshoot > 0 || placement.faults > 0 {
                    tally.overshoot += overshoot.max(0);
                    tally.faults += placement.faults;
                    tally.trouble_end = place;
                    if self.penalty(tally) > most {
                        return None;
                    }
                }
            }
            self.trial.ovens.extend_from_slice(&self.decoder.ovens);
            self.trial.furnaces.extend_from_slice(&self.decoder.furnaces);
            self.trial.tallies.push(tally);
        }
        if let lonely @ 1.. = self.decoder.lonely_batches() {
            (tally.faults, tally.trouble_end) = (tally.faults + lonely, place);
        }
        (self.penalty(tally) <= most).then(|| {
            self.accepted.truncate(checkpoint + 1, ovens, furnaces);
            self.accepted.ovens.append(&mut self.trial.ovens);
            self.accepted.furnaces.append(&mut self.trial.furnaces);
            self.accepted.tallies.append(&mut self.trial.tallies);
            tally
        })
    }
}

impl Checkpoints {
    fn truncate(&mut self, count: usize, ovens: usize, furnaces: usize) {
        self.ovens.truncate(count * ovens);
        self.furnaces.truncate(count * furnaces);
        self.tallies.truncate(count);
    }
}
