//! Files that a host program sends with its command. They are on no disk, so none is left when the host is killed.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

type Files = Vec<(PathBuf, Arc<[u8]>)>;

thread_local!(static FILES: RefCell<Files> = const { RefCell::new(Vec::new()) });

/// Runs `command` with these names and contents.
pub fn with<T>(files: Vec<(PathBuf, String)>, command: impl FnOnce() -> T) -> T {
    FILES.set(files.into_iter().map(|(name, text)| (name, text.into_bytes().into())).collect());
    let outcome = command();
    FILES.take();
    outcome
}

/// Those of the command that is running.
pub fn current() -> Files {
    FILES.with_borrow(Clone::clone)
}
