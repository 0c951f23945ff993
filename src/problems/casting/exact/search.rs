//! The depth-first search of one problem, within a budget of work.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::deadline_problem::{DeadlineProblem, Move, PartialSchedule};
use super::memo::Memo;
use crate::problems::casting::bounds::Capacity;
use crate::run::Control;

/// Work is counted in simple steps of about 10 ns. A thread settles its account after this many.
const WORK_BETWEEN_POLLS: u64 = 10_000;

struct Sharing {
    /// A shorter search ends before other threads could join it.
    least_budget_to_share: u64,
    /// Subtrees differ widely in size, so it takes many to keep all threads busy.
    tasks_for_each_thread: usize,
}

const SHARING: Sharing = Sharing { least_budget_to_share: 500_000, tasks_for_each_thread: 100 };

pub enum Feasibility {
    Feasible(Vec<Move>),
    Infeasible,
    /// The budget or a limit ran out.
    Unknown,
}

/// What the threads share.
struct UnloadingSearch<'a> {
    problem: &'a DeadlineProblem<'a>,
    control: &'a Control,
    memo: Memo,
    budget: u64,
    spent: AtomicU64,
    is_over: AtomicBool,
}

/// Searches `problem` with about `budget` of work and `bytes` of memory. Also returns the work spent.
pub fn search(problem: &DeadlineProblem<'_>, budget: u64, bytes: usize, control: &Control) -> (Feasibility, u64) {
    let threads = if budget < SHARING.least_budget_to_share { 1 } else { control.threads() };
    let root = problem.root();
    let memo = Memo::new(&root, bytes, threads);
    let search =
        UnloadingSearch { problem, control, memo, budget, spent: AtomicU64::new(0), is_over: AtomicBool::new(false) };
    let tasks = search.split(root, if threads > 1 { threads * SHARING.tasks_for_each_thread } else { 1 });
    let next_task = AtomicUsize::new(0);
    let work = |_| {
        let mut worker = Descent::new(&search);
        let mut own_tasks = std::iter::repeat_with(|| tasks.get(next_task.fetch_add(1, Relaxed))).map_while(|it| it);
        let found = own_tasks.find_map(|(state, path)| {
            worker.path.clone_from(path);
            worker.complete(state).then(|| worker.path.clone())
        });
        search.is_over.fetch_or(found.is_some(), Relaxed);
        search.spent.fetch_add(worker.work, Relaxed);
        found
    };
    let found = if threads > 1 { (0..threads).into_par_iter().find_map_any(work) } else { work(0) };
    let feasibility = match found {
        Some(path) => Feasibility::Feasible(path),
        None if search.is_over.load(Relaxed) || problem.loader.has_overflowed() => Feasibility::Unknown,
        None => Feasibility::Infeasible,
    };
    (feasibility, search.spent.load(Relaxed))
}

impl UnloadingSearch<'_> {
    /// The first level of the tree that has at least `count` states, each with its path.
    fn split(&self, root: PartialSchedule, count: usize) -> Vec<(PartialSchedule, Vec<Move>)> {
        let (mut level, mut worker, mut moves) = (vec![(root, Vec::new())], Descent::new(self), Vec::new());
        while level.len() < count
            && level.first().is_some_and(|(_, path)| path.len() + 1 < self.problem.originals.len())
        {
            let mut children = Vec::new();
            for (state, path) in &level {
                self.problem.list_moves(state, &mut moves);
                for step in &moves {
                    let mut child = PartialSchedule::default();
                    if worker.may_go_on() && worker.enter(state, step, &mut child) {
                        children.push((child, [path, &[*step][..]].concat()));
                    }
                }
            }
            level = children;
        }
        level
    }
}

struct Descent<'a> {
    search: &'a UnloadingSearch<'a>,
    capacity: Capacity<'a>,
    path: Vec<Move>,
    /// Memory for deeper levels.
    spare: Vec<(Vec<Move>, PartialSchedule)>,
    /// Not yet added to the search's.
    work: u64,
}

impl<'a> Descent<'a> {
    fn new(search: &'a UnloadingSearch<'a>) -> Self {
        let capacity = Capacity::new(search.problem.foundry, search.problem.loader);
        Self { search, capacity, path: Vec::new(), spare: Vec::new(), work: 0 }
    }

    /// Extends the path that led to `state` to all jobs, if it can.
    fn complete(&mut self, state: &PartialSchedule) -> bool {
        let problem = self.search.problem;
        if state.left.is_empty() {
            return state.ovens.iter().all(|oven| !problem.loader.is_undersized(oven.load));
        }
        let (mut moves, mut child) = self.spare.pop().unwrap_or_default();
        problem.list_moves(state, &mut moves);
        self.work += 4 * moves.len() as u64;
        for step in &moves {
            if !self.may_go_on() {
                break;
            }
            if self.enter(state, step, &mut child) {
                self.path.push(*step);
                if self.complete(&child) {
                    return true;
                }
                self.path.pop();
            }
        }
        self.spare.push((moves, child));
        false
    }

    /// Makes `child`, and returns whether it is worth searching.
    fn enter(&mut self, state: &PartialSchedule, step: &Move, child: &mut PartialSchedule) -> bool {
        let problem = self.search.problem;
        problem.apply(state, step, child);
        self.work += 10;
        let jobs = child.left.iter().map(|job| problem.jobs[job]).inspect(|_| self.work += 1);
        self.capacity.may_suffice(child.clock, &child.ovens, &child.furnaces, jobs)
            && self.search.memo.admit(problem, child, &mut self.work)
    }

    fn may_go_on(&mut self) -> bool {
        let search = self.search;
        if self.work >= WORK_BETWEEN_POLLS {
            let work = std::mem::take(&mut self.work);
            if search.spent.fetch_add(work, Relaxed) + work > search.budget || search.control.should_stop() {
                search.is_over.store(true, Relaxed);
            }
        }
        !search.is_over.load(Relaxed)
    }
}
