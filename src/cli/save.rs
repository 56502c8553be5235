//! Writes files whole or not at all.

use crate::{Error, Result};
use clap::builder::{PathBufValueParser, TypedValueParser};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Replaces the file at `path` in one step, so that a failure leaves the old one as it was.
pub(super) fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    replace(path, contents).map_err(|error| Error::Input(format!("cannot write {}: {error}", path.display())))
}

/// Parses the value of an option whose output cannot share standard output with the answer.
pub(super) fn destination() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path == Path::new("-") {
        true => Err("standard output is taken by the answer; give a path"),
        false => Ok(path),
    })
}

/// An error if writing to `output` would destroy one of the `inputs`.
pub(super) fn refuse_to_overwrite<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let Some(target) = output.canonicalize().ok().filter(|path| path.is_file()) else { return Ok(()) };
    if inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::Input(format!("{} is an input; write to another file", output.display())));
    }
    Ok(())
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return std::fs::write(path, contents);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // A plain `create_new` gives the file the permissions that any new file would have.
    let mut draft = tempfile::Builder::new().make_in(folder, |draft| std::fs::File::create_new(draft))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
