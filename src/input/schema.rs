//! JSON Schemas of the files, made from the types that read and write them.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Value, json};

use crate::contract::FORMAT;
use crate::driver::{PROBLEMS, Solution};
use crate::problems::casting::file::{FoundryFile, ScheduleFile};
use crate::problems::order_book::file::{BookFile, SequenceFile};

#[derive(Clone, Copy)]
pub enum FileKind {
    /// An instance of any problem
    Instance,
    /// What `solve --json` prints
    Result,
    /// A bare schedule, as `check` and `--start` take it
    Schedule,
}

impl FileKind {
    pub fn schema(self) -> Value {
        let mut generator = SchemaSettings::draft2020_12().into_generator();
        let (title, body) = match self {
            Self::Instance => ("instance", either::<BookFile, FoundryFile>(&mut generator)),
            Self::Schedule => ("schedule", either::<SequenceFile, ScheduleFile>(&mut generator)),
            Self::Result => {
                let mut result = Solution::json_schema(&mut generator).to_value();
                let schedule = either::<SequenceFile, ScheduleFile>(&mut generator);
                result["properties"]["schedule"]["anyOf"] = json!([schedule, {"type": "null"}]);
                ("result", result)
            }
        };
        let mut schema = json!({"$schema": generator.settings().meta_schema, "title": format!("lotwise {title}")});
        for (name, value) in body.as_object().into_iter().flatten() {
            schema[name] = value.clone();
        }
        schema["$defs"] = generator.take_definitions(true).into();
        if let Self::Instance = self {
            name_the_problems(&mut schema["$defs"]);
        }
        schema
    }
}

fn either<A: JsonSchema, B: JsonSchema>(generator: &mut SchemaGenerator) -> Value {
    json!({"anyOf": [generator.subschema_for::<A>(), generator.subschema_for::<B>()]})
}

/// The types hold `format` as any number and `problem` as any text, since both are checked before them.
fn name_the_problems(definitions: &mut Value) {
    let names = PROBLEMS.iter().map(|problem| problem.name());
    let (casting, order_books): (Vec<_>, Vec<_>) = names.partition(|&name| name == super::options::CASTING);
    for (file, problems) in [(BookFile::schema_name(), order_books), (FoundryFile::schema_name(), casting)] {
        let properties = &mut definitions[&*file]["properties"];
        properties["format"] = json!({"description": "The version of the file format.", "const": FORMAT});
        properties["problem"] = json!({"description": "Needed unless `--problem` gives it.", "enum": problems});
    }
}
