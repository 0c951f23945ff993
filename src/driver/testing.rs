//! The assertions that every problem's property tests make against enumeration.
//!
//! `optimum` is always the enumerated cost, or `None` for an infeasible instance.

use std::process::Command;
use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use super::Settings;
use super::any_instance::AnyInstance;
use super::loaded::Loaded;
use super::plan::Plan;
use crate::contract::{Model, Objective, Rules, Toolbox, parse_json};
use crate::methods::Options;
use crate::milp::{Format, Size, Solver};
use crate::run::{Cost, Limits, Outcome, Parameters, Report, Run};

/// Seeded, with `cases` cases. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give longer and other runs.
pub fn cases(cases: u32) -> Config {
    let from_environment = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    Config {
        cases: from_environment("PROPTEST_CASES").map_or(cases, |cases| cases as u32),
        rng_seed: RngSeed::Fixed(from_environment("PROPTEST_RNG_SEED").unwrap_or(1)),
        failure_persistence: None,
        max_shrink_iters: 30,
        ..Config::default()
    }
}

/// Settings for `method` on one thread; `model` may be empty.
pub fn settings(method: &str, model: &str, parameters: &[(&str, &str)]) -> Settings {
    Settings {
        method: method.to_owned(),
        model: Some(model.to_owned()).filter(|model| !model.is_empty()),
        parameters: parameters.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect(),
        threads: 1,
        time_limit: std::time::Duration::from_secs(600),
        ..Settings::default()
    }
}

impl<I: Rules> Loaded<I> {
    pub fn of(toolbox: &'static Toolbox<I>, document: &Value) -> Self {
        let objective = document.get("objective").map(|name| parse_json::<Objective>(&name.to_string()).unwrap());
        let data = (toolbox.load)(&document.to_string(), objective.unwrap_or(toolbox.objectives[0]), &mut Vec::new());
        Self { toolbox, data: Arc::new(data.unwrap()) }
    }

    /// An instance under `models/examples/`.
    pub fn example(toolbox: &'static Toolbox<I>, name: &str) -> Self {
        let path = format!("{}/models/examples/{name}.json", env!("CARGO_MANIFEST_DIR"));
        Self::of(toolbox, &parse_json(&std::fs::read_to_string(path).unwrap()).unwrap())
    }

    /// The cost, in ticks, of an objective `value` in the user's units.
    pub fn cost_of(&self, value: &str) -> Cost {
        let units = self.data.units();
        units.value.count(value.parse().unwrap()).unwrap() * if units.maximise { -1 } else { 1 }
    }

    /// A fresh run on one thread, for testing a part of a method.
    pub fn plain_run(&self) -> Run<I::Schedule> {
        self.new_run(settings("", "", &[]).limits(), None)
    }

    /// Runs a method to its end, or until it has polled its limits `polls` times.
    pub fn report(&self, settings: &Settings, polls: Option<u64>) -> Report<I::Schedule> {
        let run = self.new_run(Limits { polls, ..settings.limits() }, None);
        let plan = Plan::new(self.toolbox, &self.demand(), settings).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads).stack_size(32 << 20).build().unwrap();
        pool.install(|| plan.execute(&self.data, &run)).unwrap();
        run.report().unwrap_or_else(|error| panic!("{}: {error}", label(settings)))
    }

    /// The method proves the optimum, with and without its warm start, on one thread and on two.
    pub fn assert_proves(&self, settings: &Settings, optimum: Option<Cost>) {
        for (warm_start, threads) in [(true, 2), (false, 1)] {
            let settings = Settings { warm_start, threads, ..settings.clone() };
            let report = self.report(&settings, None);
            assert_sound(&report, optimum, &settings);
            assert!(is_proof(&report), "{} proved nothing: {:?}", label(&settings), (report.bound, optimum));
        }
    }

    /// Wherever the method is stopped, nothing that it has claimed is false.
    pub fn assert_sound_when_stopped(&self, settings: &Settings, optimum: Option<Cost>) {
        for (polls, warm_start) in [(0, true), (1, false), (3, true), (7, false), (20, true), (60, false), (200, true)]
        {
            let settings = Settings { warm_start, ..settings.clone() };
            assert_sound(&self.report(&settings, Some(polls)), optimum, &settings);
        }
    }

    /// The method runs to its end with a schedule, which survives being written and read; returns its cost.
    pub fn assert_finds_schedule(&self, settings: &Settings, optimum: Cost) -> Cost {
        let report = self.report(settings, None);
        assert_sound(&report, Some(optimum), settings);
        let best = report.best().unwrap_or_else(|| panic!("{} found no schedule", label(settings)));
        let written = self.data.schedule_tree(best.schedule());
        assert_eq!(self.check(&written).unwrap().value, Some(self.data.units().value(best.cost())));
        best.cost()
    }

    /// Every combinatorial bound gives a value, and none passes the optimum.
    pub fn assert_bounds_hold(&self, optimum: Cost) {
        for bound in
            self.toolbox.bounds.iter().filter(|bound| self.toolbox.scope_of_method(bound).takes(&self.demand()))
        {
            let run = self.plain_run();
            bound.run(&self.data, &run, &Options::default()).unwrap();
            let value = run.bound().unwrap_or_else(|| panic!("{} gave no bound", bound.name));
            assert!(value <= optimum, "{}: {value} passes {optimum}", bound.name);
        }
    }

    /// On each solver the model reaches and proves the optimum, or declines only for its scaling or
    /// as a relaxation; so does ISLPR; its LP is a bound; its start is complete; and its size estimate holds.
    pub fn assert_model_agrees(&self, model: &str, parameters: &[(&str, &str)], optimum: Option<Cost>) {
        let whole = settings("milp", model, parameters);
        let model = self.toolbox.model(Some(model), &self.demand()).unwrap();
        let is_decisive = self.data.infeasibility().is_some() || self.assert_model_is_well_formed(model, &whole);
        for (solver, warm_start) in Solver::ALL.iter().flat_map(|solver| [(solver, true), (solver, false)]) {
            let whole = Settings { solver: Some(solver.name().to_owned()), warm_start, ..whole.clone() };
            let report = self.report(&whole, None);
            assert_sound(&report, optimum, &whole);
            assert!(!is_decisive || is_proof(&report), "{}: {:?}", label(&whole), (report.bound, optimum));
            if warm_start == (*solver != Solver::Highs) {
                let selective = Settings { method: "islpr".to_owned(), ..whole.clone() };
                let report = self.report(&selective, None);
                assert_sound(&report, optimum, &selective);
                assert!(!is_decisive || is_proof(&report), "{}: {:?}", label(&selective), (report.bound, optimum));
            }
            if !warm_start {
                let relaxed = Settings { method: "lp".to_owned(), ..whole };
                let report = self.report(&relaxed, None);
                assert_sound(&report, optimum, &relaxed);
                // HiGHS's bound is certified from its duals, so it is due whatever the scaling.
                let is_due = optimum.is_some() && (is_decisive || *solver == Solver::Highs);
                assert!(!is_due || report.bound.is_some(), "{} gave no bound", label(&relaxed));
            }
        }
    }

    /// Returns whether the model should lead to a proof.
    fn assert_model_is_well_formed(&self, model: &Model<I>, settings: &Settings) -> bool {
        let run = self.plain_run();
        let parameters = Parameters::resolve(&[model.parameters], &settings.parameters).unwrap();
        let built = model.built(&self.data, &run, &parameters).unwrap();
        let (size, estimate) = (Size::of(&built.matrix), model.size(&self.data));
        let is_covered =
            size.columns <= estimate.columns && size.rows <= estimate.rows && size.nonzeros <= estimate.nonzeros;
        assert!(is_covered, "{} has {size}, above its estimate of {estimate}", model.name);
        for filler in [0.0, 0.5, 1.0] {
            drop(built.schedule(&vec![filler; built.matrix.columns.len()]).map(|schedule| self.data.check(&schedule)));
        }
        self.toolbox.start_warm(&self.data, &run);
        if let Some(schedule) = run.best_schedule() {
            let start = built.start(&schedule).unwrap_or_else(|row| panic!("{}: the start breaks {row}", model.name));
            let cutoff = run.cutoff() as f64;
            assert!(
                built.matrix.cost_of(&start) <= cutoff + 1e-12 * cutoff.abs(),
                "{}: the start costs more",
                model.name
            );
            if !model.is_relaxation {
                assert!(self.data.check(&built.schedule(&start).unwrap()).unwrap() <= run.cutoff());
            }
        }
        built.matrix.is_well_scaled() && !model.is_relaxation
    }

    /// The real `cbc` and `glpsol` read both exported formats, and reach `optimum` in the user's units. On a relaxation
    /// they agree with each other, and do not pass it.
    pub fn assert_outside_solvers_reach(&self, model: &str, optimum: Cost) {
        let folder = tempfile::tempdir().unwrap();
        let built = self.model(&settings("milp", model, &[])).unwrap();
        let expected = self.data.units().value.number(optimum).to_f64();
        for (format, name, flag) in [(Format::Lp, "model.lp", "--lp"), (Format::Mps, "model.mps", "--freemps")] {
            let mut file = Vec::new();
            built.write(format, &mut file).unwrap();
            std::fs::write(folder.path().join(name), file).unwrap();
            let last_number_of = |program: &str, arguments: &[&str], marker: &str| {
                let output = Command::new(program).args(arguments).current_dir(&folder).output();
                let log = output.unwrap_or_else(|_| panic!("install `{program}`, as `make test` does")).stdout;
                let log = String::from_utf8_lossy(&log);
                assert!(
                    !log.contains("###") && !log.replace("with 0 errors", "").contains("rror"),
                    "{program} on {model}'s {name}: {log}"
                );
                let solution = std::fs::read_to_string(folder.path().join(program)).unwrap();
                let line = solution.lines().find(|line| line.starts_with(marker));
                let line = line.unwrap_or_else(|| panic!("{program} on {model}'s {name}: {log}"));
                line.split_whitespace().last().unwrap().parse::<f64>().unwrap()
            };
            let by_cbc = last_number_of("cbc", &[name, "solve", "solution", "cbc"], "Optimal");
            let by_glpk = last_number_of("glpsol", &[flag, name, "-w", "glpsol"], "s ");
            let is_relaxation = self.toolbox.model(Some(model), &self.demand()).unwrap().is_relaxation;
            let expected = if is_relaxation { expected.min(by_cbc) } else { expected };
            for found in [by_cbc, by_glpk] {
                assert!((found - expected).abs() <= 1e-4, "{model}'s {name}: {:?} for {expected}", (by_cbc, by_glpk));
            }
        }
    }
}

fn label(settings: &Settings) -> String {
    let Settings { method, model, solver, parameters, warm_start, .. } = settings;
    format!("{method} {model:?} {solver:?} {parameters:?} (warm start: {warm_start})")
}

fn is_proof<S>(report: &Report<S>) -> bool {
    matches!(report.outcome, Outcome::Optimal(_) | Outcome::Infeasible { .. })
}

/// Nothing in `report` contradicts the enumerated `optimum`.
pub fn assert_sound<S>(report: &Report<S>, optimum: Option<Cost>, settings: &Settings) {
    let bounds: Vec<_> = report.trace.iter().filter_map(|point| point.bound).collect();
    assert!(bounds.is_sorted() || bounds.iter().rev().is_sorted(), "{}: the bound fell", label(settings));
    let (label, value) = (label(settings), report.best().map(|best| best.cost()));
    let Some(optimum) = optimum else {
        return assert_eq!(value, None, "{label} scheduled an infeasible instance");
    };
    assert!(!matches!(report.outcome, Outcome::Infeasible { .. }), "{label} claims infeasibility");
    assert!(value.is_none_or(|value| value >= optimum), "{label}: value {value:?} is below {optimum}");
    assert!(report.bound.is_none_or(|(bound, _)| bound <= optimum), "{label}: {:?} passes {optimum}", report.bound);
    let suspect = report.warnings.iter().find(|text| text.contains("disproves") || text.contains("no warm start"));
    assert_eq!(suspect, None, "{label}");
}
