//! Writing files so that nobody ever sees half of one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::{Error, Result};

/// The temporary files that exist now.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end without unwinding. No file can be started after this.
pub fn abandon_unfinished_files() {
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    std::mem::forget(paths);
}

/// Keeps a temporary file among the [`UNFINISHED`] ones while it lives.
struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// Writes beside `path` and renames at the end; on failure an older file stays as it was.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let fill = |file: &File| {
        let mut buffered = BufWriter::new(file);
        write(&mut buffered)?;
        buffered.flush()
    };
    let written = match is_stream(path) {
        true => File::options().write(true).open(path).and_then(|file| fill(&file)),
        false => temporary_beside(path).and_then(|(file, target, _listing)| {
            fill(file.as_file())?;
            file.persist(target).map(drop).map_err(|failure| failure.error)
        }),
    };
    written.map_err(|cause| cannot_write(path, &cause))
}

/// Fails now if `path` cannot be written, so that a long run is not lost at its end.
pub fn ensure_writable(path: &Path) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    temporary_beside(path).map(drop).map_err(|cause| cannot_write(path, &cause))
}

/// Pipes and devices such as `/dev/stdout` must be written to, not replaced.
fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/stdout") || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A temporary file in the folder of the file that `path` names or links to, that file's path, and its listing.
fn temporary_beside(path: &Path) -> io::Result<(NamedTempFile, PathBuf, Listing)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if target.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let mut paths = unfinished();
    let file = tempfile::Builder::new().prefix(".lotwise-").suffix(".tmp").make_in(folder, create)?;
    paths.push(file.path().to_owned());
    drop(paths);
    let listing = Listing(file.path().to_owned());
    if let Ok(older) = fs::metadata(&target) {
        file.as_file().set_permissions(older.permissions())?;
    }
    Ok((file, target, listing))
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Error::input(format!("cannot write {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_older_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.json");
        write_atomically(&path, |file| file.write_all(b"old")).unwrap();
        let failure = write_atomically(&path, |file| {
            file.write_all(b"half")?;
            Err(io::Error::other("disk full"))
        });
        assert!(failure.unwrap_err().to_string().contains("result.json: disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
