//! The stored results of a study, each set against what all runs on its instance found.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use itertools::Itertools;

use super::reference::Reference;
use crate::driver::Status;
use crate::run::{Error, Number, Result, counted, unknown_name};
use crate::study::{Design, Record, Run, Store};

pub struct Findings {
    pub design: Design,
    pub store: Store,
    /// The method that tables compare the others with.
    pub baseline: Option<usize>,
    /// By group, in the plan's order.
    pub groups: IndexMap<String, Vec<Observation>>,
}

/// One stored run.
pub struct Observation {
    pub run: Run,
    pub record: Record,
    pub reference: Reference,
    /// Its certificate is in the folder, as the checker accepted it.
    pub has_certificate: bool,
    /// A certificate of some run on its instance proves the best value optimal.
    pub is_optimum_verified: bool,
}

impl Observation {
    pub fn is_refuted(&self) -> bool {
        self.reference.refutes(&self.record)
    }

    /// The run itself proved its schedule optimal, or that there is none.
    pub fn is_proven(&self) -> bool {
        matches!(self.record.status, Status::Optimal | Status::Infeasible) && !self.is_refuted()
    }

    /// An outside program says that it did so, and no schedule contradicts it.
    pub fn is_claimed(&self) -> bool {
        self.record.claim.is_some_and(|claim| claim.optimal || claim.infeasible) && !self.is_refuted()
    }

    pub fn certified_bound(&self) -> Option<Number> {
        self.record.certificate.as_ref().filter(|_| self.has_certificate)?.bound
    }

    /// The independent checker confirmed that the run's schedule is optimal.
    pub fn is_verified(&self) -> bool {
        self.is_best() && self.certified_bound() == self.record.value
    }

    pub fn is_best(&self) -> bool {
        self.record.value.is_some() && self.record.value == self.reference.best
    }

    /// Its value against the best bound of any run.
    pub fn gap(&self) -> Option<f64> {
        self.reference.gap(self.record.value?)
    }

    /// Its value against the best value of any run.
    pub fn deviation(&self) -> Option<f64> {
        self.reference.deviation(self.record.value?)
    }

    /// Its own bound against the best value of any run.
    pub fn bound_gap(&self) -> Option<f64> {
        Some(self.reference.best?.gap_to(self.record.bound.filter(|_| !self.is_refuted())?))
    }
}

impl Findings {
    /// Only results of the plan as it was last run count; those of older settings stay unread.
    pub fn read(store: &Store, baseline: Option<&str>) -> Result<Self> {
        let design = store.design()?;
        let names = design.methods.iter().map(|method| method.name.as_str());
        let position = |wanted| names.clone().position(|name| name == wanted);
        let baseline = baseline.map(|it| position(it).ok_or_else(|| unknown_name("method", it, names.clone())));
        let baseline = baseline.transpose().map_err(|error: Error| error.at("--baseline"))?;
        let stored = design.runs.iter().filter_map(|run| Some((run, store.record(&run.key)?)));
        let stored = stored.sorted_by_key(|(run, _)| (run.instance, run.method)).collect_vec();
        let by_hash = stored.iter().into_group_map_by(|(run, _)| &run.hash).into_values().map(|runs| {
            let (first, records) = (runs[0].0, runs.iter().map(|(_, record)| record));
            (&first.hash, Reference::new(records, design.instances[first.instance].maximise))
        });
        let references: HashMap<&String, Reference> = by_hash.collect();
        let mut groups = IndexMap::<String, Vec<Observation>>::new();
        for (run, record) in stored {
            let (reference, has_certificate) = (references[&run.hash], store.holds_certificate_of(&record));
            let observation =
                Observation { run: run.clone(), record, reference, has_certificate, is_optimum_verified: false };
            groups.entry(design.instances[run.instance].group.clone()).or_default().push(observation);
        }
        let verified = groups.values().flatten().filter(|it| it.is_verified());
        let verified: HashSet<String> = verified.map(|it| it.run.hash.clone()).collect();
        groups.values_mut().flatten().for_each(|it| it.is_optimum_verified = verified.contains(&it.run.hash));
        Ok(Self { design, store: store.clone(), baseline, groups })
    }

    pub fn observations(&self) -> impl Iterator<Item = &Observation> {
        self.groups.values().flatten()
    }

    pub fn method_name(&self, method: usize) -> &str {
        &self.design.methods[method].name
    }

    /// Whether the plan asked for any certificates.
    pub fn has_certificates(&self) -> bool {
        self.design.methods.iter().any(|method| method.settings.certificates)
    }

    /// What a reader must know before trusting the tables.
    pub fn cautions(&self) -> Vec<String> {
        let (stored, planned) = (self.observations().count(), self.design.runs.len());
        let missing = (stored < planned).then(|| format!("Only {stored} of {} are done.", counted(planned, "run")));
        let refuted = self.observations().filter(|it| it.is_refuted()).into_group_map_by(|it| it.run.method);
        let refuted = refuted.into_iter().sorted_by_key(|(method, _)| *method).map(|(_, runs)| {
            let (count, first) = (counted(runs.len(), "run"), self.design.describe(&runs[0].run));
            format!("A checked schedule disproves the bound or proof of {count}, such as {first}. Those do not count.")
        });
        let unbounded = self.observations().any(|it| it.record.value.is_some() && it.reference.bound.is_none());
        let unbounded = unbounded.then(|| {
            "Where no run proved a bound there is no gap. Add the method `auto` to the plan to get one.".to_owned()
        });
        let methods = by_method(self.observations());
        let failed = methods.iter().filter_map(|(method, runs)| {
            let count = runs.iter().filter(|it| it.record.failure.is_some()).count();
            let (name, all) = (self.method_name(*method), counted(runs.len(), "run"));
            (count > 0).then(|| {
                format!(
                    "FAILED: {count} of {all} of `{name}`. Its gaps and comparisons leave them out, which flatters it."
                )
            })
        });
        let late = methods.iter().filter(|(method, _)| self.design.methods[*method].settings.method.is_none());
        let late = late.filter_map(|(method, runs)| {
            let overruns = runs.iter().filter(|it| it.record.value.is_some()).filter_map(|it| it.record.overrun());
            let (name, count) = (self.method_name(*method), counted(overruns.clone().count(), "run"));
            let worst = overruns.reduce(f64::max)?;
            Some(format!("`{name}` overran its time limit in {count}, by up to {worst:.3} s. Those runs count."))
        });
        let lost = self.observations().filter(|it| it.record.certificate.is_some() && !it.has_certificate).count();
        let lost = (lost > 0)
            .then(|| format!("The certificate of {} is missing or changed, and does not count.", counted(lost, "run")));
        failed.chain(missing).chain(refuted).chain(lost).chain(late).chain(unbounded).collect()
    }
}

/// The observations of each method, in the plan's order.
pub fn by_method<'a>(all: impl IntoIterator<Item = &'a Observation>) -> Vec<(usize, Vec<&'a Observation>)> {
    all.into_iter().into_group_map_by(|it| it.run.method).into_iter().sorted_by_key(|(method, _)| *method).collect()
}

pub fn mean(numbers: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = numbers.into_iter().fold((0.0, 0.0), |(sum, count), number| (sum + number, count + 1.0));
    (count > 0.0).then_some(sum / count)
}
