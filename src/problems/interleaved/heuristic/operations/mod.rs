//! Simulated annealing on the sequence of operations, by ruin and recreate and by exchanges of blocks. It serves every
//! objective, and finds the bridges that visit plans cannot hold.

mod exchange;
mod penalty;
mod ruin;
mod timeline;

use fastrand::Rng;

use self::exchange::Sums;
use self::penalty::{Penalty, Smoothing};
use self::ruin::Ruin;
use self::timeline::{Slot, Timeline};
use crate::contract::Objective;
use crate::methods::annealing::Cooling;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::problems::order_book::cost::{Aggregate, OrderCost};
use crate::run::{Control, Cost, Run};

struct Annealing {
    /// The exchanges that are drawn after each ruin.
    exchanges: usize,
    /// The ruins at one temperature, after which the penalties are renewed.
    stage: usize,
    short_stage: usize,
    /// The first and last temperature, as parts of what it costs to delay a schedule by a typical step.
    temperatures: (f64, f64),
    /// The first and last [`Smoothing::width`], in typical steps.
    widths: (f64, f64),
    /// The first [`Smoothing::leniency`] is random up to this, with a fixed part more for tardiness.
    most_leniency: f64,
    leniency_of_tardiness: f64,
    /// The last part of a cooling, in which the temperature falls by this factor more.
    quench: (f64, f64),
}

const ANNEALING: Annealing = Annealing {
    exchanges: 60,
    stage: 50,
    short_stage: 5,
    temperatures: (0.04, 0.007),
    widths: (1.0, 0.25),
    most_leniency: 0.08,
    leniency_of_tardiness: 0.05,
    quench: (0.1, 0.1),
};

pub struct OperationSearch<'a> {
    shop: &'a Shop<'a>,
    step: f64,
    penalties: Vec<Penalty>,
    current: Timeline<'a>,
    energy: f64,
    sums: Sums<'a>,
    trial: Timeline<'a>,
    ruin: Ruin<'a>,
    best: (Cost, Sequence),
}

impl<'a> OperationSearch<'a> {
    pub fn new(shop: &'a Shop<'a>) -> Self {
        Self {
            shop,
            step: shop.typical_step(),
            penalties: vec![Penalty::default(); shop.orders()],
            current: Timeline::new(shop),
            energy: 0.0,
            sums: Sums::new(shop),
            trial: Timeline::new(shop),
            ruin: Ruin::new(shop),
            best: (Cost::MAX, Vec::new()),
        }
    }

    /// Cools once over so many `ruins`, or faster if time would run out, and offers and returns the best sequence met.
    /// A `heat` of 1 forgets most of `sequence`.
    pub fn anneal(
        &mut self,
        sequence: &[usize],
        ruins: usize,
        heat: f64,
        rng: &mut Rng,
        run: &Run<Sequence>,
    ) -> &(Cost, Sequence) {
        self.start_from(sequence);
        let hottest = heat * ANNEALING.temperatures.0 * self.hot_rate() * self.step;
        let coldest = (ANNEALING.temperatures.1 * self.cold_rate() * self.step).min(0.5 * hottest);
        let least = if self.shop.book.objective == Objective::WeightedTardiness {
            ANNEALING.leniency_of_tardiness
        } else {
            0.0
        };
        let (leniency, time) = (heat * (least + ANNEALING.most_leniency * rng.f64()), run.time_left().as_secs_f64());
        let stages = ruins.div_ceil(ANNEALING.stage);
        for stage in (1..=stages).take_while(|_| !run.should_stop()) {
            let hurry = 1.0 - 1.1 * run.time_left().as_secs_f64() / time;
            let progress = (stage as f64 / stages as f64).max(hurry);
            let between = |first: f64, last: f64| first * (last / first).powf(progress);
            let quench = ANNEALING.quench.1.powf((1.0 - (1.0 - progress) / ANNEALING.quench.0).max(0.0));
            let width = self.step * between(ANNEALING.widths.0, ANNEALING.widths.1);
            self.smooth(Smoothing { width, leniency: leniency * (1.0 - 1.3 * progress).max(0.0) });
            self.search(ANNEALING.stage.min(ruins), quench * between(hottest, coldest), rng, run);
            if self.best.0 < run.cutoff() && (progress > 0.5 || stage.is_power_of_two()) {
                run.offer(self.best.1.clone());
            }
        }
        run.offer(self.best.1.clone());
        &self.best
    }

    /// The best sequence that so many `ruins` reach from `sequence` at the last temperature.
    pub fn polish(&mut self, sequence: &[usize], ruins: usize, rng: &mut Rng, control: &Control) -> Sequence {
        self.start_from(sequence);
        let temperature = ANNEALING.temperatures.1 * self.cold_rate() * self.step;
        // A poor sequence soon gains more than the width, and a maximum's penalties must follow.
        for stage in (0..ruins).step_by(ANNEALING.short_stage).take_while(|_| !control.should_stop()) {
            self.search(ANNEALING.short_stage.min(ruins - stage), temperature, rng, control);
            self.smooth(Smoothing { width: self.step * ANNEALING.widths.1, leniency: 0.0 });
        }
        self.best.1.clone()
    }

    fn start_from(&mut self, sequence: &[usize]) {
        self.trial.slots.clear();
        self.trial.slots.extend(sequence.iter().map(|&operation| Slot::new(self.shop, operation)));
        self.trial.retime();
        self.best.0 = Cost::MAX;
        self.accept_trial(0.0);
        self.smooth(Smoothing { width: self.step * ANNEALING.widths.1, leniency: 0.0 });
    }

    /// What a unit of delay costs a hot schedule.
    fn hot_rate(&self) -> f64 {
        match self.shop.book.order_cost(0) {
            _ if self.shop.book.aggregate() == Aggregate::Max => 5.0,
            OrderCost::OnTime { .. } => 2.5 * self.shop.mean_weight / self.step,
            _ => self.shop.mean_weight * self.shop.orders() as f64,
        }
    }

    /// What a unit of delay costs the current schedule, where it may matter to few orders.
    fn cold_rate(&self) -> f64 {
        match self.shop.book.order_cost(0) {
            OrderCost::Tardiness { .. } => 0.6 * self.sums.rates[0].max(self.shop.mean_weight),
            _ => self.hot_rate(),
        }
    }

    fn smooth(&mut self, smoothing: Smoothing) {
        for (order, penalty) in self.penalties.iter_mut().enumerate() {
            *penalty = Penalty::new(self.shop, order, self.best.0, smoothing);
        }
        self.energy = self.current.energy(&self.penalties);
        self.sums.renew(&self.current, &self.penalties);
    }

    fn search(&mut self, ruins: usize, temperature: f64, rng: &mut Rng, control: &Control) {
        let (metropolis, mut work) = (Cooling::new(temperature, temperature, 1), 0);
        for _ in 0..ruins {
            let inserted = self.ruin.rebuild(&self.current.slots, &mut self.trial, &self.penalties, rng);
            self.judge_trial(metropolis.allowance(rng));
            for _ in 0..ANNEALING.exchanges.min(self.shop.operations()) {
                // Most proposals are hopeless, and not worth a logarithm.
                let proposed = self.sums.propose(&self.current, rng).filter(|it| it.estimate < 8.0 * temperature);
                let Some(exchange) = proposed else { continue };
                let allowance = metropolis.allowance(rng);
                if exchange.estimate <= allowance {
                    self.trial.slots.clone_from(&self.current.slots);
                    self.trial.slots[exchange.first..exchange.second.end].rotate_right(exchange.second.len());
                    self.trial.retime();
                    self.judge_trial(allowance);
                }
            }
            work += inserted * self.shop.operations();
            if work > 200_000 {
                work = 0;
                if control.should_stop() {
                    return;
                }
            }
        }
    }

    fn judge_trial(&mut self, allowance: f64) {
        let energy = self.trial.energy(&self.penalties);
        if energy <= self.energy + allowance {
            self.accept_trial(energy);
        }
    }

    fn accept_trial(&mut self, energy: f64) {
        std::mem::swap(&mut self.current, &mut self.trial);
        self.energy = energy;
        self.sums.renew(&self.current, &self.penalties);
        let (book, aggregate) = (self.shop.book, self.shop.book.aggregate());
        let completions = self.current.slots.iter().zip(&self.sums.ends).filter(|(slot, _)| slot.completes);
        let costs = completions.map(|(slot, &end)| book.order_cost(slot.order as usize).at(end as Cost));
        let cost = costs.fold(aggregate.empty(), |total, cost| aggregate.combine(total, cost));
        if cost < self.best.0 {
            self.best = (cost, self.current.slots.iter().map(|slot| slot.operation as usize).collect());
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::contract::Rules;
    use crate::driver::testing::cases;
    use crate::problems::interleaved::tests::{books_for, load};

    proptest! {
        #![proptest_config(cases(100))]

        #[test]
        fn incremental_costs_are_those_of_the_checker(document in books_for(Objective::TotalCompletion, 5, 4, 14), seed: u64) {
            let (loaded, mut rng) = (load(&document), fastrand::Rng::with_seed(seed));
            let shop = Shop::new(loaded.plain());
            let mut search = OperationSearch::new(&shop);
            search.start_from(&(0..shop.operations()).collect_vec());
            let check = |slots: &[Slot]| loaded.data.check(&slots.iter().map(|it| it.operation as usize).collect()).unwrap() as f64;
            for _ in 0..20 {
                search.ruin.rebuild(&search.current.slots, &mut search.trial, &search.penalties, &mut rng);
                let energy = search.trial.energy(&search.penalties);
                prop_assert_eq!(energy, check(&search.trial.slots));
                search.accept_trial(energy);
                let Some(exchange) = search.sums.propose(&search.current, &mut rng) else { continue };
                let mut slots = search.current.slots.clone();
                slots[exchange.first..exchange.second.end].rotate_right(exchange.second.len());
                prop_assert!((energy + exchange.estimate - check(&slots)).abs() <= 1e-9 * (energy + check(&slots)));
            }
        }
    }
}
