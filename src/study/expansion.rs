//! From a plan to its design: every instance is loaded, and every run gets its key.

use std::collections::HashMap;

use itertools::Itertools;
use serde_json::json;

use super::catalogue::{self, Document};
use super::design::{Design, Method, Run, Subject};
use super::method::Setup;
use super::plan::{InstanceEntry, MOST_RUNS, Many, MethodEntry};
use super::{Plan, Store, VERSION, digest};
use crate::contract::{FORMAT, Overrides};
use crate::run::{Error, Result, printable, unknown_name};

/// A design, and what the user should know about its instances.
pub struct Prepared {
    pub design: Design,
    pub warnings: Vec<String>,
}

impl Design {
    /// Checks the whole plan, and hands `keep` the hash and text of each instance file that a run needs.
    pub fn prepare(plan: &Plan, store: &Store, keep: &mut dyn FnMut(&str, &str) -> Result<()>) -> Result<Prepared> {
        let design = Self {
            format: FORMAT,
            name: plan.title(),
            version: VERSION.to_owned(),
            folder: plan.folder().to_str().map(str::to_owned),
            methods: methods(plan)?,
            instances: Vec::new(),
            runs: Vec::new(),
        };
        let (warnings, counts, ranks) = Default::default();
        let mut expansion = Expansion { plan, keep, design, warnings, counts, ranks };
        for (entry, number) in plan.instances.0.iter().zip(1..) {
            expansion.add_entry(entry, store).map_err(|error| error.at(format_args!("instances: entry {number}")))?;
        }
        let Expansion { mut design, warnings, ranks, .. } = expansion;
        for (method, entry) in plan.methods.0.iter().enumerate() {
            design.ensure_used(method, entry).map_err(|error| error.at(design.methods[method].place()))?;
        }
        design.runs.sort_by_key(|run| ranks[run.instance]);
        Ok(Prepared { design, warnings })
    }

    /// A misspelt group or size must not silently leave runs out.
    fn ensure_used(&self, method: usize, entry: &MethodEntry) -> Result<()> {
        let groups = self.instances.iter().map(|it| it.group.as_str()).unique().collect_vec();
        let sizes = self.instances.iter().map(|it| it.size.as_str()).unique().collect_vec();
        if let Some(group) = entry.groups.iter().flat_map(|it| &it.0).find(|it| !groups.contains(&it.as_str())) {
            return Err(unknown_name("group", group, groups));
        }
        if let Some(size) = entry.sizes.iter().flat_map(|it| &it.0).find(|it| !sizes.contains(&it.0.as_str())) {
            return Err(unknown_name("size", &size.0, sizes));
        }
        match self.runs.iter().any(|run| run.method == method) {
            true => Ok(()),
            false => Err(Error::input("its `groups`, `sizes` and `sample` leave it no instance")),
        }
    }
}

impl Method {
    fn place(&self) -> String {
        format!("method `{}`", printable(&self.name))
    }
}

fn methods(plan: &Plan) -> Result<Vec<Method>> {
    let method = |(entry, number): (&MethodEntry, usize)| {
        let settings = Setup::new(entry, plan).map_err(|error| error.at(format_args!("methods: entry {number}")))?;
        let name =
            entry.name.clone().unwrap_or_else(|| entry.problem.iter().chain([&settings.default_name()]).join(" "));
        Ok(Method { name, problem: entry.problem.clone(), settings })
    };
    let methods: Vec<Method> = plan.methods.0.iter().zip(1..).map(method).collect::<Result<_>>()?;
    match methods.iter().map(|method| printable(&method.name)).duplicates().next() {
        Some(name) => Err(Error::input(format!("two methods are called `{name}`; give each its own `name`"))),
        None => Ok(methods),
    }
}

/// A design while its instances are added.
struct Expansion<'a> {
    plan: &'a Plan,
    keep: &'a mut dyn FnMut(&str, &str) -> Result<()>,
    design: Design,
    warnings: Vec<String>,
    /// The instances so far of each group and size, and for each instance how many came before it.
    counts: HashMap<(String, String), usize>,
    ranks: Vec<usize>,
}

impl Expansion<'_> {
    fn add_entry(&mut self, entry: &InstanceEntry, store: &Store) -> Result<()> {
        for source in catalogue::sources(entry, self.plan, store)? {
            let (name, document) = (source.name(self.plan), source.load(entry, self.plan)?);
            let instance = &document.instance;
            self.warnings.extend(document.warnings.iter().map(|warning| format!("{name}: {warning}")));
            let group =
                entry.group.clone().unwrap_or_else(|| format!("{}, {}", instance.problem(), instance.objective()));
            let size = entry.size.as_ref().map_or_else(|| Ok(instance.loaded.size_class()), |it| source.size(it))?;
            let count = self.counts.entry((group.clone(), size.clone())).or_default();
            self.ranks.push(std::mem::replace(count, *count + 1));
            let maximise = instance.loaded.objective().is_maximised();
            self.design.instances.push(Subject { name, group, size, maximise });
            for (method, entry) in self.plan.methods.0.iter().enumerate() {
                self.add_runs(method, entry, &document).map_err(|error| {
                    let name = printable(&source.name(self.plan));
                    error.at(format_args!("{} on `{name}`", self.design.methods[method].place()))
                })?;
            }
            (self.keep)(&document.hash, &document.text)?;
        }
        Ok(())
    }

    /// The runs of one method on the newest instance.
    fn add_runs(&mut self, method: usize, entry: &MethodEntry, own: &Document) -> Result<()> {
        let instance = self.design.instances.len() - 1;
        let Subject { group, size, .. } = &self.design.instances[instance];
        let is_wanted = entry.groups.as_ref().is_none_or(|Many(groups)| groups.contains(group))
            && entry.sizes.as_ref().is_none_or(|Many(sizes)| sizes.iter().any(|it| it.0 == *size))
            && entry.sample.is_none_or(|sample| self.ranks[instance] < sample);
        if !is_wanted {
            return Ok(());
        }
        let overrides = Overrides { problem: entry.problem.clone(), objective: None };
        let other = entry.problem.is_some().then(|| Document::new(&own.text, &overrides)).transpose()?;
        other.iter().try_for_each(|other| (self.keep)(&other.hash, &other.text))?;
        let Document { instance: given, hash, .. } = other.as_ref().unwrap_or(own);
        let setup = &self.design.methods[method].settings;
        if setup.method.is_some() {
            given.loaded.ensure_accepts(&setup.settings(0))?;
        }
        let seeds = entry.seeds.as_ref().or(self.plan.seeds.as_ref()).map_or(&[0][..], |seeds| &seeds.0);
        if self.design.runs.len() + seeds.len() > MOST_RUNS {
            return Err(Error::input(format!("the study has more than {MOST_RUNS} runs; split the plan")));
        }
        self.design.runs.extend(seeds.iter().map(|&seed| {
            let key = digest(json!([VERSION, hash, setup, seed]).to_string())[..32].to_owned();
            Run { instance, method, seed, hash: hash.clone(), key }
        }));
        Ok(())
    }
}
