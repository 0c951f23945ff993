//! A method of a study, with every default filled in.

use std::collections::BTreeMap;
use std::time::Duration;

use bytesize::ByteSize;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Plan;
use super::function::Function;
use super::plan::{MethodEntry, Word};
use super::program::Program;
use crate::driver::Settings;
use crate::run::{Error, Result};

const DEFAULT_SECONDS: f64 = 60.0;
/// Fixed, so that a study means the same on every machine of a cluster.
const DEFAULT_MEMORY: ByteSize = ByteSize::gb(2);

/// All that a run's result depends on, besides the instance, the seed and our version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Setup {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub warm_start: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub then: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub set: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<Program>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub function: Option<Function>,
    pub time_limit: f64,
    /// As the plan gives it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overrun: Option<f64>,
    pub memory_limit: u64,
    pub threads: u16,
    /// Whether each run that ends with a schedule and a bound gets a certificate.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub certificates: bool,
}

impl Setup {
    pub fn new(entry: &MethodEntry, plan: &Plan) -> Result<Self> {
        let MethodEntry { method, model, solver, warm_start, then, set, .. } = entry;
        let is_ours = method.is_some() || model.is_some();
        let has_our_fields = is_ours || solver.is_some() || warm_start.is_some() || then.is_some() || !set.is_empty();
        let program = match &entry.command {
            _ if entry.function.is_some() && (has_our_fields || entry.command.is_some() || entry.depends.is_some()) => {
                return Err(Error::input("a function takes no `command`, `depends`, or settings of our own methods"));
            }
            None if entry.function.is_some() => None,
            Some(_) if has_our_fields => {
                return Err(Error::input(
                    "`command` takes no `method`, `model`, `solver`, `warm_start`, `then` or `set`",
                ));
            }
            Some(command) => Some(Program::new(&command.0, entry.depends.as_ref().map(|files| &files.0[..]), plan)?),
            None if entry.depends.is_some() => return Err(Error::input("`depends` goes with `command`")),
            None if entry.overrun.is_some() => return Err(Error::input("`overrun` goes with `command`")),
            None if is_ours => None,
            None => return Err(Error::input("give `method`, `model` or `command`")),
        };
        if entry.certificates == Some(true) && !is_ours {
            return Err(Error::input("`certificates` goes with our own methods"));
        }
        let time_limit = entry.time_limit.or(plan.time_limit).unwrap_or(DEFAULT_SECONDS);
        for (field, seconds) in [("time_limit", time_limit), ("overrun", entry.overrun.unwrap_or(0.0))] {
            if !(0.0..=1e8).contains(&seconds) {
                return Err(Error::input(format!("`{field}` must be from 0 to 100000000 seconds")));
            }
        }
        let threads = entry.threads.or(plan.threads).unwrap_or(1);
        if !(1..=1024).contains(&threads) {
            return Err(Error::input("`threads` must be from 1 to 1024"));
        }
        let memory = entry.memory_limit.as_ref().or(plan.memory_limit.as_ref());
        Ok(Self {
            method: is_ours.then(|| method.clone().unwrap_or_else(|| "auto".to_owned())),
            model: model.clone(),
            solver: solver.clone(),
            warm_start: is_ours.then(|| warm_start.unwrap_or(true)),
            then: then.clone(),
            set: set.iter().map(|(name, value)| (name.clone(), value.0.clone())).collect(),
            program,
            function: entry.function.clone(),
            time_limit,
            overrun: entry.overrun,
            memory_limit: memory.map_or(Ok(DEFAULT_MEMORY.as_u64()), bytes)?,
            threads,
            certificates: is_ours && entry.certificates.or(plan.certificates) == Some(true),
        })
    }

    /// The name in tables, where the plan gives none.
    pub fn default_name(&self) -> String {
        if let Some(program) = &self.program {
            return program.name();
        }
        let is_implied = |method: &&String| self.model.is_some() && ["auto", "milp"].contains(&method.as_str());
        let then = self.then.as_ref().map(|objective| format!("then {objective}"));
        let method = self.method.iter().filter(|method| !is_implied(method));
        method.chain(&self.model).chain(&self.solver).chain(&then).join(" ")
    }

    pub fn time(&self) -> Duration {
        Duration::from_secs_f64(self.time_limit)
    }

    /// When the run is told to stop. A program that knows its limit starts its own clock only after its start-up,
    /// and looks at it only now and then, so by default it gets 2 s and a tenth more.
    pub fn time_with_overrun(&self) -> Duration {
        let keeps_own_time = self.program.as_ref().is_some_and(Program::is_told_its_limit)
            || self.function.as_ref().is_some_and(Function::is_told_its_limit);
        let default = if keeps_own_time { 2.0 + self.time_limit / 10.0 } else { 0.0 };
        Duration::from_secs_f64(self.time_limit + self.overrun.unwrap_or(default))
    }

    /// All that a run may take. Its certificate has a time limit of its own, so that it leaves the method's time alone.
    pub fn longest(&self) -> Duration {
        self.time_with_overrun() + if self.certificates { self.time() } else { Duration::ZERO }
    }

    /// For one of our own methods.
    pub fn settings(&self, seed: u64) -> Settings {
        Settings {
            method: self.method.clone().unwrap_or_default(),
            model: self.model.clone(),
            solver: self.solver.clone(),
            then: self.then.clone(),
            parameters: self.set.clone().into_iter().collect(),
            warm_start: self.warm_start != Some(false),
            time_limit: self.time(),
            memory_limit: self.memory_limit,
            threads: self.threads.into(),
            seed,
            ..Settings::default()
        }
    }

    /// As the arguments of `lotwise solve`, or the outside program's command.
    pub fn describe(&self) -> String {
        if let Some(program) = &self.program {
            return program.command.join(" ");
        }
        self.function
            .as_ref()
            .map_or_else(|| self.method_flags().join(" "), |it| format!("Python function {}", it.name))
    }

    /// For the user's own methods: what the key covers, and what to do about the rest.
    pub fn coverage(&self) -> Option<String> {
        let of_program = self.program.as_ref().map(|program| {
            format!("{}. If it reads other files, list them under `depends`, or give --rerun", program.coverage())
        });
        let of_function =
            self.function.as_ref().map(|_| format!("{}. If more has changed, give `rerun`", Function::COVERAGE));
        of_program.or(of_function)
    }

    /// The arguments with which `lotwise solve` makes the same run.
    pub fn solve_flags(&self, seed: u64) -> Vec<String> {
        let Self { time_limit, memory_limit, threads, .. } = self;
        let limits =
            format!("--time-limit {time_limit} --memory-limit {memory_limit}B --threads {threads} --seed {seed}");
        self.method_flags().into_iter().chain(limits.split(' ').map(str::to_owned)).collect()
    }

    fn method_flags(&self) -> Vec<String> {
        let named =
            [("--method", &self.method), ("--model", &self.model), ("--solver", &self.solver), ("--then", &self.then)];
        let named = named.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value.clone()?]));
        let set = self.set.iter().map(|(name, value)| ["--set".to_owned(), format!("{name}={value}")]);
        let cold = (self.warm_start == Some(false)).then(|| "--no-warm-start".to_owned());
        named.chain(set).flatten().chain(cold).collect()
    }
}

fn bytes(Word(text): &Word) -> Result<u64> {
    let text = if text.parse::<f64>().is_ok() { format!("{text}MB") } else { text.clone() };
    let size = text.parse::<ByteSize>().ok().filter(|&size| size >= ByteSize::mb(1));
    size.map(|size| size.as_u64()).ok_or_else(|| Error::input("`memory_limit` must be 1MB or more, such as \"2GB\""))
}
