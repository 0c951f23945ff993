//! The plan file, as the user writes it.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use itertools::Itertools;
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use serde_json::{Value, json};

use super::function::Function;
use crate::contract::Objective;
use crate::contract::document::from_value;
use crate::input::TableOptions;
use crate::run::{Error, Result, printable};

/// The most runs of a study, and so the most instances or seeds.
pub const MOST_RUNS: usize = 1_000_000;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a plan")]
pub struct Plan {
    /// The plan file, whole from the root. Paths in the plan start from its folder.
    #[serde(skip)]
    pub path: PathBuf,
    /// What messages call the plan: its path as the user gave it.
    #[serde(skip)]
    pub label: Option<String>,
    pub name: Option<String>,
    pub time_limit: Option<f64>,
    pub memory_limit: Option<Word>,
    pub threads: Option<u16>,
    pub seeds: Option<Seeds>,
    pub certificates: Option<bool>,
    pub instances: Many<InstanceEntry>,
    pub methods: Many<MethodEntry>,
}

/// Files, or a generator's grid.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `files` or `generate`")]
pub struct InstanceEntry {
    pub group: Option<String>,
    /// The size class in tables. `{orders}` stands for that flag of the generator.
    pub size: Option<String>,
    pub problem: Option<String>,
    pub objective: Option<Objective>,
    pub files: Option<Many<String>>,
    /// How to read files that are tables: the flags of `solve`, by their names.
    pub table: Option<TableOptions>,
    pub generate: Option<String>,
    /// Every combination of these values is a cell.
    #[serde(default)]
    pub grid: IndexMap<String, Many<Word>>,
    /// Settings that belong together; each entry is crossed with the grid.
    pub cases: Option<Many<Flags>>,
    /// Values that a cell's instances take in turn.
    #[serde(default)]
    pub rotate: IndexMap<String, Many<Word>>,
    pub count: Option<usize>,
    pub seeds: Option<Seeds>,
    #[serde(skip)]
    pub given: Option<Given>,
}

/// An instance that a host such as Python holds in memory.
#[derive(Clone, Debug, Deserialize)]
pub struct Given {
    pub name: String,
    pub text: String,
}

/// One of our methods, or an outside program.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a method's name, or a table with `method` or `command`")]
pub struct MethodEntry {
    pub name: Option<String>,
    pub method: Option<String>,
    pub model: Option<String>,
    pub solver: Option<String>,
    pub warm_start: Option<bool>,
    /// A second objective.
    pub then: Option<String>,
    #[serde(default)]
    pub set: Flags,
    pub command: Option<Words>,
    pub depends: Option<Many<String>>,
    /// The seconds that an outside program may run past its limit before it is stopped.
    pub overrun: Option<f64>,
    /// Solves each instance under this problem's rule in place of its own.
    pub problem: Option<String>,
    pub time_limit: Option<f64>,
    pub memory_limit: Option<Word>,
    pub threads: Option<u16>,
    pub seeds: Option<Seeds>,
    pub certificates: Option<bool>,
    pub groups: Option<Many<String>>,
    pub sizes: Option<Many<Word>>,
    /// Runs on only the first so many instances of each size in each group.
    pub sample: Option<usize>,
    #[serde(skip)]
    pub function: Option<Function>,
}

pub type Flags = IndexMap<String, Word>;

impl Plan {
    pub fn read(path: &Path) -> Result<Self> {
        let unreadable = |cause| Error::input(format!("cannot read the plan: {cause}"));
        let read = || {
            let plan = Self::parse(&std::fs::read_to_string(path).map_err(unreadable)?)?;
            let label = Some(path.display().to_string());
            Ok(Self { path: std::path::absolute(path).map_err(unreadable)?, label, ..plan })
        };
        read().map_err(|error: Error| error.at(path.display()))
    }

    pub(super) fn parse(text: &str) -> Result<Self> {
        let table: toml::Table = text.parse().map_err(|cause: toml::de::Error| {
            let before = cause.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            Error::input(format!("not valid TOML: {}", printable(cause.message())))
                .at(format_args!("line {}", before.matches('\n').count() + 1))
        })?;
        // As JSON, a plan gets the same "did you mean" as an instance.
        Self::from_json(as_json(toml::Value::Table(table))?)
    }

    pub fn from_json(mut document: Value) -> Result<Self> {
        for (list, shorthand) in [("instances", "files"), ("methods", "method")] {
            let entries = match document.get_mut(list) {
                Some(Value::Array(entries)) => entries.as_mut_slice(),
                Some(entry) => std::slice::from_mut(entry),
                None => &mut [],
            };
            for entry in entries.iter_mut().filter(|entry| entry.is_string()) {
                *entry = json!({shorthand: entry});
            }
        }
        from_value(&document)
    }

    /// Places `error` in the plan's file, if it has one.
    pub fn at(&self, error: Error) -> Error {
        self.label.iter().fold(error, Error::at)
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new("."))
    }

    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned())
    }

    /// The files that `pattern` names from the plan's folder, in order. To name none is an error.
    pub fn files(&self, pattern: &str) -> Result<Vec<PathBuf>> {
        let literal = self.folder().join(pattern);
        if literal.is_file() {
            return Ok(vec![literal]);
        }
        let escaped = |path: &Path| PathBuf::from(glob::Pattern::escape(&path.to_string_lossy()));
        let whole = if literal.is_dir() { escaped(&literal).join("*") } else { escaped(self.folder()).join(pattern) };
        let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let failure = |cause: String| Error::input(format!("`{}`: {cause}", printable(pattern)));
        let matches = glob::glob_with(&whole.to_string_lossy(), options).map_err(|cause| failure(cause.msg.into()))?;
        let files: Vec<PathBuf> =
            matches.filter_ok(|path| path.is_file()).try_collect().map_err(|cause| failure(cause.to_string()))?;
        match files.is_empty() {
            true => Err(failure(format!("no such file in {}", self.folder().display()))),
            false => Ok(files),
        }
    }
}

fn as_json(value: toml::Value) -> Result<Value> {
    Ok(match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) if number.is_finite() => number.into(),
        toml::Value::Float(number) => return Err(Error::input(format!("{number} is not a finite number"))),
        toml::Value::Boolean(switch) => switch.into(),
        toml::Value::Datetime(date) => date.to_string().into(),
        toml::Value::Array(entries) => Value::Array(entries.into_iter().map(as_json).try_collect()?),
        toml::Value::Table(fields) => {
            let field =
                |(name, value): (String, _)| Ok((name.clone(), as_json(value).map_err(|it| it.at(printable(&name)))?));
            Value::Object(fields.into_iter().map(field).collect::<Result<_>>()?)
        }
    })
}

/// A list that is not empty. One entry needs no brackets.
#[derive(Debug)]
pub struct Many<T>(pub Vec<T>);

impl<'de, T: DeserializeOwned> Deserialize<'de> for Many<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let entry = |(value, number): (&Value, usize)| from_value(value).map_err(|it| it.at(format!("entry {number}")));
        let entries = match Value::deserialize(deserializer)? {
            Value::Array(entries) if entries.is_empty() => Err(Error::input("the list is empty")),
            Value::Array(entries) => entries.iter().zip(1..).map(entry).collect(),
            single => from_value(&single).map(|entry| vec![entry]),
        };
        entries.map(Self).map_err(de::Error::custom)
    }
}

/// Text, a number or a switch, as it would stand on the command line.
#[derive(Clone, Debug)]
pub struct Word(pub String);

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(text) => Ok(Self(text)),
            Value::Number(number) => Ok(Self(number.to_string())),
            Value::Bool(switch) => Ok(Self(if switch { "on" } else { "off" }.to_owned())),
            _ => Err(de::Error::custom("expected text, a number, true or false")),
        }
    }
}

/// A program and its arguments: a list, or one text that is split at spaces.
#[derive(Debug)]
pub struct Words(pub Vec<String>);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        const NO_SHELL: &str = "no shell reads this text, so write it as a list, such as [\"sh\", \"-c\", \"a | b\"]";
        let words: Vec<String> = match Value::deserialize(deserializer)? {
            Value::String(text) if text.contains(['"', '\'', '|', '<', '>', '&', ';', '$']) => {
                return Err(de::Error::custom(NO_SHELL));
            }
            Value::String(text) => text.split_whitespace().map(str::to_owned).collect(),
            list => Many::<Word>::deserialize(list).map_err(de::Error::custom)?.0.into_iter().map(|it| it.0).collect(),
        };
        match words.first() {
            Some(program) if !program.is_empty() => Ok(Self(words)),
            _ => Err(de::Error::custom("the command names no program")),
        }
    }
}

/// A list of seeds, or a number `n` for the seeds 0 to `n − 1`.
#[derive(Debug)]
pub struct Seeds(pub Vec<u64>);

impl<'de> Deserialize<'de> for Seeds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let seeds = match Value::deserialize(deserializer)? {
            Value::Array(list) => list.iter().map(Value::as_u64).collect::<Option<Vec<_>>>(),
            count => count.as_u64().filter(|&count| count <= MOST_RUNS as u64).map(|count| (0..count).collect()),
        };
        seeds.filter(|seeds| !seeds.is_empty() && seeds.iter().all_unique()).map(Self).ok_or_else(|| {
            de::Error::custom(format!("expected a list of different whole numbers, or a count from 1 to {MOST_RUNS}"))
        })
    }
}
