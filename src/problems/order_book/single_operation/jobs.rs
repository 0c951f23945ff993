//! A book whose orders have one operation each, as the jobs of a plain single-machine problem.

use itertools::Itertools;

use crate::contract::Objective;
use crate::problems::order_book::cost::OrderCost;
use crate::problems::order_book::{PlainBook, Rule};
use crate::run::Cost;

/// The table of durations is square.
const MOST_JOBS: usize = 1000;

/// A job has the number of its order. Any permutation of the jobs is a schedule.
pub struct Jobs {
    costs: Vec<OrderCost>,
    /// By job, and then by the job before it: changeover and operation. A job that comes first follows itself.
    durations: Vec<Cost>,
    /// Whether any duration depends on the job before.
    pub has_changeovers: bool,
}

impl Jobs {
    /// `None` unless the book is such a problem, with a convex cost for each job.
    pub fn of(book: &PlainBook) -> Option<Self> {
        let count = book.orders.len();
        let is_any_sequence_allowed = match book.rule {
            // Orders that share a product would have to stay together.
            Rule::JobBased => book.products.len() == count,
            Rule::OrderBased | Rule::Interleaved => true,
            Rule::FlowShop => false,
        };
        let is_convex_sum = matches!(book.objective, Objective::WeightedCompletion | Objective::WeightedTardiness);
        if !is_any_sequence_allowed || !is_convex_sum || book.operations.len() != count || count > MOST_JOBS {
            return None;
        }
        let operation = |job: usize| book.operations[book.orders[job].operations[0]];
        let duration = |(job, before): (usize, usize)| {
            let mounted = (before != job && book.setup_saving).then(|| operation(before).product);
            book.changeover(mounted, operation(job).product) + operation(job).time
        };
        let durations = (0..count).cartesian_product(0..count).map(duration).collect_vec();
        let has_changeovers = !durations.chunks(count).all(|row| row.iter().all_equal());
        Some(Self { costs: (0..count).map(|job| book.order_cost(job)).collect(), durations, has_changeovers })
    }

    pub fn count(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    pub fn cost(&self, job: usize, completion: Cost) -> Cost {
        self.costs[job].at(completion)
    }

    /// From the end of the job `before`, if any, to the end of `job`.
    #[inline]
    pub fn duration(&self, before: Option<usize>, job: usize) -> Cost {
        self.durations[job * self.count() + before.unwrap_or(job)]
    }

    fn durations_of(&self, job: usize) -> impl Iterator<Item = Cost> {
        let distinct = if self.has_changeovers { self.count() } else { 1 };
        self.durations[job * self.count()..][..distinct].iter().copied()
    }

    pub fn shortest(&self, job: usize) -> Cost {
        self.durations_of(job).fold(Cost::MAX, Cost::min)
    }

    pub fn longest(&self, job: usize) -> Cost {
        self.durations_of(job).fold(0, Cost::max)
    }

    /// By how much a job's duration after a random job passes its shortest.
    pub fn mean_avoidable_changeover(&self) -> Cost {
        let excess = |job| {
            let (shortest, count) = (self.shortest(job), self.durations_of(job).count());
            self.durations_of(job).map(|duration| duration - shortest).sum::<Cost>() / count as Cost
        };
        (0..self.count()).map(excess).sum::<Cost>() / self.count() as Cost
    }

    /// The greatest time of which every duration is a multiple; 1 if all are 0.
    pub fn common_divisor(&self) -> Cost {
        let euclid = |mut divisor: Cost, mut rest: Cost| {
            while rest != 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
            divisor
        };
        self.durations.iter().copied().fold(0, euclid).max(1)
    }

    /// Each job of `permutation` with its completion.
    pub fn completions(&self, permutation: &[usize]) -> impl Iterator<Item = (usize, Cost)> {
        permutation.iter().scan((None, 0), |(last, time), &job| {
            *time += self.duration(last.replace(job), job);
            Some((job, *time))
        })
    }

    pub fn total_cost(&self, permutation: &[usize]) -> Cost {
        self.completions(permutation).map(|(job, time)| self.cost(job, time)).sum()
    }

    /// The weight of `job`, and the time from which it counts.
    pub fn weight_and_due(&self, job: usize) -> (Cost, Cost) {
        match self.costs[job] {
            OrderCost::Tardiness { weight, due } | OrderCost::OnTime { weight, due } => (weight, due),
            OrderCost::Completion { weight } => (weight, 0),
            OrderCost::Lateness { due } => (1, due),
        }
    }

    pub fn by_due_date(&self) -> Vec<usize> {
        (0..self.count()).sorted_by_key(|&job| self.weight_and_due(job).1).collect()
    }
}
