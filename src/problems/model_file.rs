//! A built model on its way to another solver.

use std::io::{self, Write};

use super::loaded::{AnyInstance, Loaded};
use super::{Rules, Settings};
use crate::milp::{Built, Export, Format, Size};
use crate::run::{Error, Parameters, Result, Stopped};

/// Above this, a solver's default integrality tolerance of 1e-5 lets a big-M leak a whole tick.
const LARGEST_SAFE_BIG_M: f64 = 1e5;

/// A built model of any problem.
pub trait AnyModel {
    fn name(&self) -> &'static str;
    fn size(&self) -> Size;
    /// What whoever solves the file should know.
    fn warnings(&self) -> Vec<String>;
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()>;
}

/// Builds the model that `settings` name, if it fits the limits.
pub fn build<'i, I: Rules>(loaded: &'i Loaded<I>, settings: &Settings) -> Result<Box<dyn AnyModel + 'i>> {
    let model = loaded.toolbox.model(settings.model.as_deref(), loaded.objective())?;
    let parameters = Parameters::resolve(&[model.parameters], &settings.parameters)?;
    if let Some(reason) = loaded.data.infeasibility() {
        return Err(Error::input(format!("there is no model of an infeasible instance: {reason}")));
    }
    let run = loaded.new_run(settings.limits(), None);
    let size = (model.size)(&loaded.data);
    size.ensure_fits(model.name, size.bytes_to_build(), &run)?;
    let built = model.built(&loaded.data, &run, &parameters).map_err(|Stopped| {
        Error::input(format!("stopped before model `{}` (up to {size}) was built; raise --time-limit", model.name))
    })?;
    Ok(Box::new(LoadedModel { loaded, model, built }))
}

struct LoadedModel<'i, I: Rules> {
    loaded: &'i Loaded<I>,
    model: &'static super::Model<I>,
    built: Built<'i, I::Schedule>,
}

impl<I: Rules> AnyModel for LoadedModel<'_, I> {
    fn name(&self) -> &'static str {
        self.model.name
    }

    fn size(&self) -> Size {
        Size::of(&self.built.matrix)
    }

    fn warnings(&self) -> Vec<String> {
        let largest = self.built.matrix.largest_coefficient();
        let big_m = (largest >= LARGEST_SAFE_BIG_M).then(|| {
            format!(
                "a big-M or other coefficient is {largest:.1e} times the finest time step: at default tolerances a \
                 solver may report a wrong optimum, so check its solution with `lotwise check`"
            )
        });
        let relaxation =
            self.model.is_relaxation.then(|| "this model is a relaxation: its optimum is only a bound".into());
        relaxation.into_iter().chain(big_m).collect()
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let (data, units) = (&self.loaded.data, self.loaded.data.units());
        let mut comments = vec![
            format!("Model {} of lotwise: {}.", self.model.name, self.model.about),
            format!("Problem {}, objective {}; {}.", self.loaded.toolbox.name, data.objective(), data.summary()),
        ];
        if units.maximise {
            comments.push("The objective is maximised, so it is negated here.".to_owned());
        }
        comments.extend(self.warnings().into_iter().map(|warning| format!("Note: {warning}.")));
        comments.extend(data.legend());
        Export { matrix: &self.built.matrix, units, comments: &comments }.write(format, out)
    }
}
