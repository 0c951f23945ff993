//! The oven stage of a solution, and the initial one of section 5.2.1.

use std::rc::Rc;

use itertools::Itertools;

use super::covering::grates_by_batch;
use crate::problems::casting::data::{Foundry, Schedule};
use crate::run::Control;

/// A batch's jobs in sequence. Each takes the foremost free cell with its grate.
#[derive(Hash)]
pub struct LoadedBatch {
    pub jobs: Vec<usize>,
    pub pattern: usize,
    /// Each `(row, job)`, front row first.
    pub cells: Vec<(usize, usize)>,
}

impl LoadedBatch {
    /// In the pattern that keeps the jobs nearest the front; `None` if they fit none, or are too few.
    pub fn new(foundry: &Foundry, jobs: Vec<usize>) -> Option<Rc<Self>> {
        if jobs.len() < if foundry.single_job_batches { 1 } else { 2 } {
            return None;
        }
        let cells_in = |pattern: usize| {
            let cell = |(place, &job): (usize, &usize)| {
                let grate = foundry.jobs[job].grate;
                let earlier = jobs[..place].iter().filter(|&&other| foundry.jobs[other].grate == grate).count();
                let rows = foundry.patterns[pattern].rows.iter().enumerate();
                let mut cells = rows.flat_map(|(row, cells)| cells.iter().map(move |&cell| (row, cell)));
                cells.by_ref().filter(|&(_, cell)| cell == grate).nth(earlier).map(|(row, _)| (row, job))
            };
            Some((pattern, jobs.iter().enumerate().map(cell).collect::<Option<Vec<_>>>()?))
        };
        let depth = |(_, cells): &(usize, Vec<(usize, usize)>)| cells.iter().map(|&(row, _)| row).sum::<usize>();
        let (pattern, mut cells) = (0..foundry.patterns.len()).filter_map(cells_in).min_by_key(depth)?;
        cells.sort_by_key(|&(row, _)| row);
        Some(Rc::new(Self { jobs, pattern, cells }))
    }
}

#[derive(Clone, Hash)]
pub struct Batches {
    pub loads: Vec<Rc<LoadedBatch>>,
    /// Each oven's batches in running order.
    pub ovens: Vec<Vec<usize>>,
}

impl Batches {
    pub fn of(foundry: &Foundry, schedule: &Schedule) -> Option<Self> {
        let loads = schedule.batches.iter().map(|batch| LoadedBatch::new(foundry, batch.rows.concat()));
        let in_oven = |oven| schedule.batches.iter().positions(|batch| batch.oven == oven).collect();
        Some(Self { loads: loads.collect::<Option<_>>()?, ovens: (0..foundry.ovens()).map(in_oven).collect() })
    }

    /// The ovens take the batches in turns. `None` if every way to form batches leaves a job alone that may not be.
    pub fn initial(foundry: &Foundry, extra_batches: usize, control: &Control) -> Option<Self> {
        let mut loads = by_utilisation(foundry).or_else(|| by_covering(foundry, control))?;
        for _ in 0..extra_batches {
            let fullest = loads.iter().position_max_by_key(|load| load.jobs.len())?;
            let (front, back) = loads[fullest].jobs.split_at(loads[fullest].jobs.len() / 2);
            let [Some(front), Some(back)] = [front, back].map(|jobs| LoadedBatch::new(foundry, jobs.to_vec())) else {
                break;
            };
            loads.splice(fullest..=fullest, [front, back]);
        }
        let ovens = (0..foundry.ovens()).map(|oven| (oven..loads.len()).step_by(foundry.ovens()).collect()).collect();
        Some(Self { loads, ovens })
    }
}

/// The jobs of each grate, heaviest last.
fn jobs_by_grate(foundry: &Foundry) -> Vec<Vec<usize>> {
    let mut jobs = vec![Vec::new(); foundry.grates.len()];
    foundry.heaviest_first().into_iter().rev().for_each(|job| jobs[foundry.jobs[job].grate].push(job));
    jobs
}

fn by_covering(foundry: &Foundry, control: &Control) -> Option<Vec<Rc<LoadedBatch>>> {
    let mut waiting = jobs_by_grate(foundry);
    let load = |grates: Vec<usize>| {
        let mut jobs = grates.into_iter().map(|grate| waiting[grate].pop()).collect::<Option<Vec<_>>>()?;
        jobs.sort_by_key(|&job| -foundry.jobs[job].weight);
        LoadedBatch::new(foundry, jobs)
    };
    grates_by_batch(foundry, control)?.into_iter().map(load).collect()
}

/// Each batch fills the pattern of highest utilisation with the heaviest jobs. `None` if a job is left that may not
/// stay alone and finds no partner.
fn by_utilisation(foundry: &Foundry) -> Option<Vec<Rc<LoadedBatch>>> {
    let mut waiting = jobs_by_grate(foundry);
    let patterns = foundry.patterns.iter().map(|pattern| pattern.rows.concat().into_iter().sorted());
    let patterns = patterns.map(|cells| cells.dedup_with_count().collect_vec()).collect_vec();
    let mut loads = Vec::new();
    loop {
        let use_of = |cells: &&Vec<(usize, usize)>| {
            let jobs: usize = cells.iter().map(|&(count, grate)| count.min(waiting[grate].len())).sum();
            let utilisation = jobs as f64 / cells.iter().map(|&(count, _)| count).sum::<usize>().max(1) as f64;
            (jobs > 1 || foundry.single_job_batches, utilisation.to_bits())
        };
        let mut jobs = Vec::new();
        for &(count, grate) in patterns.iter().rev().max_by_key(use_of)? {
            let staying = waiting[grate].len().saturating_sub(count);
            jobs.extend(waiting[grate].drain(staying..));
        }
        jobs.sort_by_key(|&job| -foundry.jobs[job].weight);
        let Some(&first) = jobs.first() else { break };
        let load = LoadedBatch::new(foundry, jobs).or_else(|| with_borrowed_job(foundry, first, &mut loads))?;
        loads.push(load);
    }
    Some(loads)
}

/// A batch for `job` and a partner that the latest possible batch can spare.
fn with_borrowed_job(foundry: &Foundry, job: usize, loads: &mut [Rc<LoadedBatch>]) -> Option<Rc<LoadedBatch>> {
    loads.iter_mut().rev().find_map(|load| {
        let (pair, rest) = load.jobs.iter().rev().find_map(|&partner| {
            let rest = load.jobs.iter().copied().filter(|&other| other != partner).collect();
            LoadedBatch::new(foundry, vec![partner, job]).zip(LoadedBatch::new(foundry, rest))
        })?;
        *load = rest;
        Some(pair)
    })
}
