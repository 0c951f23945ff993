//! Experiments: methods on many instances.
