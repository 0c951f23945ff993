//! Branch-and-price.

use crate::run::Parameter;

pub const PARAMETERS: &[Parameter] = &[];
