//! The layered network as a file for Graphviz.

use std::sync::Arc;

use super::TOOLBOX;
use super::models::network::Network;
use super::models::shortest_path::MODEL;
use crate::problems::loaded::Loaded;
use crate::problems::{Instance, Settings};
use crate::run::{Error, Parameters, Result};

/// The network of `shortest-path` for `instance`, which was read from the text `document`.
pub fn network_as_dot(instance: &Instance, document: &str, settings: &Settings) -> Result<String> {
    if instance.problem() != TOOLBOX.name || settings.model.as_deref().is_some_and(|model| model != MODEL.name) {
        return Err(Error::input("only the model `shortest-path` of `order-based` has a network to write as DOT"));
    }
    Parameters::resolve(&[MODEL.parameters], &settings.parameters)?;
    let book = (TOOLBOX.load)(document, instance.loaded.objective(), &mut Vec::new())?;
    let loaded = Loaded { toolbox: &TOOLBOX, data: Arc::new(book) };
    let size = (MODEL.size)(&loaded.data);
    size.ensure_fits(MODEL.name, size.bytes_to_build(), &loaded.new_run(settings.limits(), None))?;
    Ok(Network::new(&loaded.data).to_dot())
}
