//! Where no batch may hold a single job: whether the grates of the jobs that are left let each find a mate.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::problems::casting::floor::{Entry, Load, Loader};

/// The question is asked only near the end, where it can be answered quickly; and after so many answers, not at all.
const MOST_JOBS: u32 = 40;
const MOST_ANSWERS: usize = 50_000;

/// The batches that are open, and the number of jobs by grate.
type Question = (SmallVec<[Load; 4]>, SmallVec<[u32; 4]>);

#[derive(Default)]
pub struct Mates(FxHashMap<Question, bool>);

impl Mates {
    /// False only if the jobs, counted by grate, cannot fill the open `loads` and new batches without a lonely one.
    pub fn may_exist(&mut self, loader: &Loader, loads: impl Iterator<Item = Load>, counts: &[u32]) -> bool {
        let open = loads.filter(|&load| load != Load::FULL);
        counts.iter().sum::<u32>() > MOST_JOBS || self.answer(loader, (open.collect(), counts.into()))
    }

    /// The last open batch closes, or takes a job. Without one, a job opens a batch.
    fn answer(&mut self, loader: &Loader, question: Question) -> bool {
        if let Some(&known) = self.0.get(&question) {
            return known;
        }
        let (mut loads, counts) = question.clone();
        let last = loads.pop();
        if self.0.len() >= MOST_ANSWERS || (last.is_none() && counts.iter().all(|&count| count == 0)) {
            return true;
        }
        let closes =
            last.is_some_and(|load| !loader.is_lonely(load)) && self.answer(loader, (loads.clone(), counts.clone()));
        let entries = if last.is_some() { loader.continuations() } else { &[Entry::NewBatch] };
        let mut ways = itertools::iproduct!((0..counts.len()).filter(|&grate| counts[grate] > 0), entries);
        let answer = closes
            || ways.any(|(grate, &entry)| {
                loader.take(last.unwrap_or(Load::FULL), grate, entry).is_some_and(|(next, _)| {
                    let (mut loads, mut counts) = (loads.clone(), counts.clone());
                    loads.push(next);
                    counts[grate] -= 1;
                    self.answer(loader, (loads, counts))
                })
            });
        self.0.insert(question, answer);
        answer
    }
}
