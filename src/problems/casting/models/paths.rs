//! Successor variables that put the jobs in one path for each machine, with ranks against subtours.

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;

use super::pairs;
use crate::milp::{Builder, Size, Values, sum};
use crate::run::Stopped;

/// The names of one stage's variables and rows.
pub struct Names {
    /// The arcs between jobs, from the dummy first job and to the dummy last one, and the ranks.
    pub variables: [&'static str; 4],
    /// One predecessor, one successor, one first job, one last job, flow, and rank.
    pub rows: [&'static str; 6],
}

pub struct Paths {
    /// By machine, then by the two jobs. The last index stands for the dummy jobs.
    arcs: Vec<Vec<Vec<Option<Variable>>>>,
    pub ranks: Vec<Variable>,
}

impl Paths {
    pub fn new(model: &mut Builder<'_>, jobs: usize, machines: usize, names: &Names) -> Result<Self, Stopped> {
        let [arc, first, last, rank] = names.variables;
        let mut arcs = vec![vec![vec![None; jobs + 1]; jobs + 1]; machines];
        for (machine, (i, j)) in (0..machines).cartesian_product(pairs(jobs + 1)) {
            arcs[machine][i][j] = Some(match (i == jobs, j == jobs) {
                (true, _) => model.binary(first, &[j, machine]),
                (_, true) => model.binary(last, &[i, machine]),
                _ => model.binary(arc, &[i, j, machine]),
            });
        }
        let ranks = (0..jobs).map(|job| model.continuous(rank, &[job], 1.0, jobs as f64)).collect();
        let paths = Self { arcs, ranks };
        paths.form_paths(model, names)?;
        Ok(paths)
    }

    pub fn size(jobs: usize, machines: usize) -> Size {
        let (nodes, machines) = (jobs as f64 + 1.0, machines as f64);
        let arcs = nodes * nodes * machines;
        Size { columns: arcs + nodes, rows: nodes * (nodes + machines + 2.0) + machines, nonzeros: 7.0 * arcs }
    }

    /// A machine may stay unused. `L[j] ≥ L[i] + 1 − n(1 − arc)`.
    fn form_paths(&self, model: &mut Builder<'_>, names: &Names) -> Result<(), Stopped> {
        let ([before, after, first, last, flow, rank], dummy) = (names.rows, self.ranks.len());
        let machines = 0..self.arcs.len();
        for job in 0..dummy {
            model.row(before, &[job], constraint!(sum(machines.clone().map(|m| self.visits(job, m))) == 1))?;
            model.row(after, &[job], constraint!(sum(machines.clone().map(|m| self.leaves(job, m))) == 1))?;
            for m in machines.clone() {
                model.row(flow, &[job, m], constraint!(self.visits(job, m) == self.leaves(job, m)))?;
            }
        }
        for machine in machines {
            model.row(first, &[machine], constraint!(self.leaves(dummy, machine) <= 1))?;
            model.row(last, &[machine], constraint!(self.visits(dummy, machine) <= 1))?;
        }
        for (i, j) in pairs(dummy) {
            let slack = dummy as f64 * (1.0 - self.next(i, j));
            model.row(rank, &[i, j], constraint!(self.ranks[j] + slack >= self.ranks[i] + 1.0))?;
        }
        Ok(())
    }

    pub fn arc(&self, i: usize, j: usize, machine: usize) -> Variable {
        self.arcs[machine][i][j].expect("a job does not follow itself")
    }

    /// `j` comes right after `i`, on any machine.
    pub fn next(&self, i: usize, j: usize) -> Expression {
        sum((0..self.arcs.len()).map(|machine| self.arc(i, j, machine)))
    }

    pub fn visits(&self, job: usize, machine: usize) -> Expression {
        sum(self.arcs[machine].iter().filter_map(|from| from[job]))
    }

    fn leaves(&self, job: usize, machine: usize) -> Expression {
        sum(self.arcs[machine][job].iter().flatten())
    }

    pub fn set(&self, sequences: &[Vec<usize>], values: &mut Values<'_>) {
        for (machine, jobs) in sequences.iter().enumerate() {
            let round = jobs.iter().copied().chain([self.ranks.len()]).collect_vec();
            (0..round.len()).for_each(|at| values.turn_on(self.arc(round[at], round[(at + 1) % round.len()], machine)));
            (1..).zip(jobs).for_each(|(rank, &job)| values.set(self.ranks[job], rank));
        }
    }

    /// Each machine's jobs in order.
    pub fn read(&self, values: &Values<'_>) -> Vec<Vec<usize>> {
        let dummy = self.ranks.len();
        let path = |arcs: &Vec<Vec<Option<Variable>>>| {
            let next = |&job: &usize| (0..dummy).find(|&next| arcs[job][next].is_some_and(|arc| values.is_on(arc)));
            std::iter::successors(Some(dummy), next).skip(1).take(dummy).collect()
        };
        self.arcs.iter().map(path).collect()
    }
}
