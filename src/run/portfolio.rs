//! The one scheduler behind every `auto`, after CP-SAT's subsolvers: workers get slices of the run's threads by what
//! each has gained lately.
//!
//! A worker is an ordinary search on a thread of its own. Between its slices it waits inside
//! [`Control::should_stop`](super::Control::should_stop), so every search that polls its limits can be resumed.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::seat::Seat;
use super::supervisor::thread_pool;
use super::{Error, Result, Run, Stopped, Subproblem};

struct Scheduling {
    /// A slice is this part of the time so far, within `slices`: short at first, since most proofs take milliseconds.
    slice_part: f64,
    slices: [Duration; 2],
    /// The first worker runs at least so long without a pause, which settles the papers' books.
    head_start: Duration,
    /// On one thread a leading worker has this part of the time to itself. What it proves there, a seed repeats.
    lead: f64,
    /// The part of the gap that any worker is expected to close each time its work doubles, so that none starves.
    hope: f64,
    /// Further copies of a heuristic count this part of its gain, and no hope: they seldom add as much as the first.
    worth_of_copies: f64,
}

const SCHEDULING: Scheduling = Scheduling {
    slice_part: 1.0 / 32.0,
    slices: [Duration::from_millis(2), Duration::from_millis(25)],
    head_start: Duration::from_millis(30),
    lead: 0.03,
    hope: 0.03,
    worth_of_copies: 0.5,
};

type Work<'a, S> = dyn Fn(&Run<S>, u64) -> Result<()> + Send + Sync + 'a;

/// What a search returns. One that was stopped has submitted all that it knows, so only an error matters.
pub trait Ending: Sized {
    fn failure(self) -> Result<()> {
        Ok(())
    }
}

impl Ending for () {}
impl Ending for std::result::Result<(), Stopped> {}
impl Ending for Result<()> {
    fn failure(self) -> Result<()> {
        self
    }
}

/// One entry of a problem's `auto`.
pub struct Worker<'a, S> {
    name: &'static str,
    is_heuristic: bool,
    takes_all_threads: bool,
    leads: bool,
    /// While there is no schedule, it counts as so many workers.
    urgency: f64,
    /// Its part of the usual hope.
    standing: f64,
    work: Box<Work<'a, S>>,
}

impl<'a, S: Clone + Send + Sync + 'static> Worker<'a, S> {
    /// A bound or an exact search, which runs once. It may end without a proof.
    pub fn bounding<E: Ending>(name: &'static str, work: impl Fn(&Run<S>) -> E + Send + Sync + 'a) -> Self {
        Self {
            name,
            is_heuristic: false,
            takes_all_threads: false,
            leads: false,
            urgency: 1.0,
            standing: 1.0,
            work: Box::new(move |run, _| work(run).failure()),
        }
    }

    /// A search for schedules. It starts again whenever it ends, and copies of it fill the threads that are free. Each
    /// call gets a number of its own, for [`Control::rng`](super::Control::rng).
    pub fn heuristic(name: &'static str, work: impl Fn(&Run<S>, u64) + Send + Sync + 'a) -> Self {
        let again_and_again = move |run: &Run<S>, copy: u64| {
            (0..).take_while(|_| !run.should_stop()).for_each(|start: u64| work(run, (start << 32) + copy + 1));
            Ok(())
        };
        Self {
            name,
            is_heuristic: true,
            takes_all_threads: false,
            leads: false,
            urgency: 1.0,
            standing: 1.0,
            work: Box::new(again_and_again),
        }
    }

    /// The same worker, as a first one that proves small instances without any other.
    pub fn leading(self) -> Self {
        Self { leads: true, ..self }
    }

    /// The same worker, which has the time of `urgency` workers until there is a schedule.
    pub fn seeking_a_schedule(self, urgency: f64) -> Self {
        Self { urgency, ..self }
    }

    /// The same worker on a subproblem, as one of `count` that together start with the claim of one.
    pub fn on(self, subproblem: &'a Subproblem<S>, count: usize) -> Self {
        let work = Box::new(move |run: &Run<S>, copy| subproblem.solve(run, |own| (self.work)(own, copy)));
        Self { work, standing: 1.0 / count as f64, ..self }
    }

    /// The same worker, which ends once the run has a schedule.
    pub fn until_a_schedule(self) -> Self {
        Self { work: Box::new(move |run, copy| (self.work)(&run.until_a_schedule(), copy)), ..self }
    }

    /// The same worker, which ends once `flag` is set.
    pub fn until(self, flag: &'a Arc<AtomicBool>) -> Self {
        Self { work: Box::new(move |run, copy| (self.work)(&run.until(flag), copy)), ..self }
    }

    pub fn is_heuristic(&self) -> bool {
        self.is_heuristic
    }

    /// The same worker, for a search that shares its work among threads by itself.
    pub fn on_all_threads(self) -> Self {
        Self { takes_all_threads: true, ..self }
    }
}

/// A worker or a copy of one, as the scheduler sees it.
struct Slot {
    worker: usize,
    copy: u64,
    hope: f64,
    urgency: f64,
    seat: Arc<Seat>,
    has_started: bool,
    has_ended: bool,
    /// Of all its threads together.
    seconds: f64,
    /// The sum of its gains, each times its `seconds` at that moment.
    moment: f64,
}

impl Slot {
    /// Each gain fades with the inverse of the time used, so this is about what the last doubling of that time gained.
    fn gain_lately(&self) -> f64 {
        self.moment / self.seconds.max(f64::MIN_POSITIVE)
    }
}

/// Runs the `workers` until the optimum is proven, a limit is reached, or all have ended, which a heuristic never does.
pub fn run_portfolio<S: Clone + Send + Sync + 'static>(workers: &[Worker<'_, S>], run: &Run<S>) -> Result<()> {
    let sharers = Arc::new(AtomicUsize::new(workers.iter().filter(|worker| !worker.is_heuristic).count()));
    let mut slots = slots_of(workers, run.threads(), &sharers);
    let (is_over, started) = (Arc::new(AtomicBool::new(false)), Instant::now());
    let (endings, ended) = mpsc::channel();
    let lead =
        if workers.first().is_some_and(|worker| worker.leads) && run.threads() == 1 { SCHEDULING.lead } else { 0.0 };
    let (head_start, mut outcomes) = (run.time_left().mul_f64(lead).max(SCHEDULING.head_start), Vec::new());
    std::thread::scope(|scope| {
        // Even without time the first worker runs, since it may owe the run its first schedule.
        while slots.iter().any(|slot| !slot.has_ended) && (!slots[0].has_started || !run.should_stop()) {
            let chosen = choose(&slots, run.threads(), head_start, run.best_cost().is_some());
            for (index, slot) in slots.iter_mut().enumerate() {
                slot.seat.allow(chosen.contains(&index));
                if chosen.contains(&index) && !std::mem::replace(&mut slot.has_started, true) {
                    let (work, copy, own) = (&workers[slot.worker].work, slot.copy, run.seated(&slot.seat, &is_over));
                    let ending = endings.clone();
                    let spawned = std::thread::Builder::new().spawn_scoped(scope, move || {
                        let work = || thread_pool(own.threads())?.install(|| work(&own, copy));
                        drop(ending.send((index, catch_unwind(AssertUnwindSafe(work)))));
                    });
                    if let Err(cause) = spawned {
                        drop(endings.send((index, Ok(Err(Error::input(format!("cannot start a thread: {cause}")))))));
                    }
                }
            }
            let [shortest, longest] = SCHEDULING.slices;
            let slice_start = Instant::now();
            let ending = ended.recv_timeout(started.elapsed().mul_f64(SCHEDULING.slice_part).clamp(shortest, longest));
            for &index in &chosen {
                let slot = &mut slots[index];
                slot.seconds += slice_start.elapsed().as_secs_f64() * slot.seat.threads as f64;
                slot.moment += slot.seat.collect_gain() * slot.seconds;
            }
            if let Ok((index, outcome)) = ending {
                slots[index].has_ended = true;
                sharers.fetch_sub(usize::from(!workers[slots[index].worker].is_heuristic), Relaxed);
                if !matches!(outcome, Ok(Ok(()))) {
                    outcomes.push(outcome);
                    break;
                }
            }
        }
        is_over.store(true, Relaxed);
        slots.iter().for_each(|slot| slot.seat.allow(true));
    });
    let mut seconds = BTreeMap::new();
    slots.iter().for_each(|slot| *seconds.entry(workers[slot.worker].name).or_insert(0.0) += slot.seconds);
    run.log(seconds.iter().map(|(name, seconds)| format!("{name}: {seconds:.3} s")).join(", "));
    let mut outcomes = outcomes.into_iter().chain(ended.try_iter().map(|(_, outcome)| outcome));
    outcomes.try_for_each(|outcome| outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}

/// Every worker in turn, and then the further copies of the heuristics.
fn slots_of<S>(workers: &[Worker<'_, S>], threads: usize, sharers: &Arc<AtomicUsize>) -> Vec<Slot> {
    let has_copy = |&(copy, worker): &(u64, usize)| {
        copy == 0 || (workers[worker].is_heuristic && !workers[worker].takes_all_threads)
    };
    let slot = |(copy, worker): (u64, usize)| {
        let seat = Arc::new(Seat::new(if workers[worker].takes_all_threads { threads } else { 1 }, sharers.clone()));
        let hope = SCHEDULING.hope * workers[worker].standing;
        let urgency = workers[worker].urgency;
        Slot { worker, copy, hope, urgency, seat, has_started: false, has_ended: false, seconds: 0.0, moment: 0.0 }
    };
    (0..threads as u64).cartesian_product(0..workers.len()).filter(has_copy).map(slot).collect()
}

/// The slots for the next slice. Choosing by expected gain over time used makes the times proportional to the gains.
fn choose(slots: &[Slot], mut threads: usize, head_start: Duration, has_schedule: bool) -> Vec<usize> {
    let claim = |index: usize| {
        let slot = &slots[index];
        let expected = match slot.copy {
            _ if index == 0 && slot.seconds < head_start.as_secs_f64() => f64::INFINITY,
            // A better bound is of little use until then.
            _ if !has_schedule => slot.urgency * slot.hope,
            0 => slot.gain_lately() + slot.hope,
            _ => SCHEDULING.worth_of_copies * slots[slot.worker].gain_lately().max(slot.gain_lately()),
        };
        expected / (slot.seconds + SCHEDULING.slices[0].as_secs_f64())
    };
    let waiting = (0..slots.len()).filter(|&index| !slots[index].has_ended);
    let fits =
        |&index: &usize| threads.checked_sub(slots[index].seat.threads).inspect(|&left| threads = left).is_some();
    waiting.sorted_by(|&a, &b| claim(b).total_cmp(&claim(a))).filter(fits).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::run::{Cost, Limit, Limits, Outcome};

    fn run_on(threads: usize) -> Run<Cost> {
        Run::of_plain_costs(Limits { threads, ..Limits::default() })
    }

    fn wait_for(run: &Run<Cost>, is_so: impl Fn() -> bool) {
        while !is_so() && !run.should_stop() {}
    }

    #[test]
    fn workers_that_need_each_other_take_turns_on_one_thread() {
        let run = run_on(1);
        let prover = Worker::bounding("prover", |run| {
            run.raise_bound(3);
            wait_for(run, || run.cutoff() == 7);
            run.raise_bound(7);
        });
        let heuristic = Worker::heuristic("heuristic", |run, _| {
            wait_for(run, || run.bound() == Some(3));
            run.offer(7);
        });
        run_portfolio(&[prover, heuristic], &run).unwrap();
        assert!(matches!(run.report().unwrap().outcome, Outcome::Optimal(_)));
    }

    #[test]
    fn copies_fill_the_threads_and_only_a_limit_ends_them() {
        let limits = Limits { threads: 4, ..Limits::default() };
        let (interrupt, run) = (limits.interrupt.clone(), Run::of_plain_costs(limits));
        let copies = Mutex::new(std::collections::BTreeSet::new());
        let giving_up = Worker::bounding("prover", |run| {
            run.note_memory_exhausted();
        });
        let heuristic = Worker::heuristic("heuristic", |_, stream| {
            let mut copies = copies.lock().unwrap();
            copies.insert(stream as u32);
            interrupt.fetch_or(copies.len() == 4, Relaxed);
        });
        run_portfolio(&[giving_up, heuristic], &run).unwrap();
        assert_eq!(run.report().unwrap().stopped_by, Some(Limit::Interrupt));
    }

    #[test]
    fn a_workers_failure_ends_the_others() {
        let endless = || Worker::heuristic("heuristic", |_, _| {});
        let failing = Worker::bounding("prover", |_| Err(Error::internal("broken")));
        assert_eq!(run_portfolio(&[endless(), failing], &run_on(1)).unwrap_err().to_string(), "broken");
        let panicking = Worker::bounding::<()>("prover", |_| panic!("broken"));
        assert!(catch_unwind(AssertUnwindSafe(|| run_portfolio(&[endless(), panicking], &run_on(2)))).is_err());
    }

    #[test]
    fn time_goes_to_the_worker_that_gains() {
        let workers = [(); 3].map(|()| Worker::<Cost>::bounding("prover", |_| ()));
        let mut slots = slots_of(&workers, 1, &Arc::default());
        for _ in 0..1000 {
            let index = choose(&slots, 1, Duration::ZERO, true)[0];
            let slot = &mut slots[index];
            slot.seconds += 0.01;
            // The second closes a third of the gap whenever its time grows e-fold.
            slot.moment += if index == 1 { 0.01 / 3.0 } else { 0.0 };
        }
        assert!(slots[1].seconds > 8.0 && slots[2].seconds > 0.5);
    }
}
