//! Puts a proof folder in place whole, and never in place of anything but a proof.

use crate::checker::evidence::manifest;
use crate::checker::evidence::obligation::Obligation;
use crate::{Error, Result};
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

/// A folder in the making. Dropping it leaves no trace.
pub(super) struct Draft<'a> {
    /// The destination as the user gave it.
    shown: &'a Path,
    target: PathBuf,
    /// It is on the file system of `target`, so that a rename moves the draft there.
    workspace: tempfile::TempDir,
}

pub(super) fn cannot_write(folder: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot write the proof to {}: {cause}", folder.display()))
}

impl<'a> Draft<'a> {
    pub fn new(shown: &'a Path) -> Result<Self> {
        let start = || {
            let target = shown.canonicalize().or_else(|_| std::path::absolute(shown))?;
            ensure_replaceable(&target)?;
            let beside = target.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(&target);
            let workspace = tempfile::Builder::new().prefix(".leaguecheck-").tempdir_in(beside)?;
            fs::create_dir(workspace.path().join("new"))?;
            Ok(Draft { shown, target, workspace })
        };
        start().map_err(|error: io::Error| cannot_write(shown, error))
    }

    pub fn path(&self) -> PathBuf {
        self.workspace.path().join("new")
    }

    /// Adds the file `name`, with what `fill` writes and flushes.
    pub fn write<T>(&self, name: &str, fill: impl FnOnce(BufWriter<&File>) -> io::Result<T>) -> Result<T> {
        let write = || {
            let file = File::create_new(self.path().join(name))?;
            let filled = fill(BufWriter::new(&file))?;
            file.sync_all().map(|()| filled)
        };
        write().map_err(|error: io::Error| cannot_write(self.shown, error))
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        fs::remove_file(self.path().join(name)).map_err(|error| cannot_write(self.shown, error))
    }

    /// A file without a name, which vanishes when it is closed.
    pub fn scratch(&self) -> io::Result<File> {
        tempfile::tempfile_in(&self.workspace)
    }

    pub fn commit(self) -> Result<()> {
        let shown = self.shown;
        self.swap().map_err(|error| cannot_write(shown, error))
    }

    fn swap(self) -> io::Result<()> {
        // Proving takes time, in which somebody may have put a file there.
        ensure_replaceable(&self.target)?;
        if !self.target.exists() {
            self.target.parent().map(fs::create_dir_all).transpose()?;
            return fs::rename(self.path(), &self.target);
        }
        let old = self.workspace.path().join("old");
        fs::rename(&self.target, &old)?;
        let Err(error) = fs::rename(self.path(), &self.target) else { return Ok(()) };
        if fs::rename(&old, &self.target).is_ok() {
            return Err(error);
        }
        let kept = self.workspace.keep().join("old");
        Err(io::Error::other(format!("{error}; the earlier proof is now in {}", kept.display())))
    }
}

/// `target` must be absent, an empty folder, or a folder with a proof and nothing else.
fn ensure_replaceable(target: &Path) -> io::Result<()> {
    let refuse = |cause: String| Err(io::Error::other(format!("{cause}; choose a new folder")));
    match fs::symlink_metadata(target) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        Err(error) => return Err(error),
        Ok(about) if !about.is_dir() => return refuse("it exists and is not a folder".to_owned()),
        Ok(_) => {}
    }
    let mut entries = fs::read_dir(target)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in &entries {
        let name = entry.file_name();
        let is_ours = name == manifest::FILE || Obligation::all_files().any(|file| name == *file);
        if !is_ours || !entry.file_type()?.is_file() {
            return refuse(format!("it holds {name:?}, which is no part of a proof"));
        }
    }
    let manifest = fs::read(target.join(manifest::FILE)).unwrap_or_default();
    let manifest: serde_json::Value = serde_json::from_slice(&manifest).unwrap_or_default();
    if !entries.is_empty() && manifest["format"] != manifest::FORMAT {
        return refuse("it holds files, but not the manifest of a proof".to_owned());
    }
    if std::env::current_dir().and_then(fs::canonicalize).is_ok_and(|current| current == target) {
        return refuse("it is the current folder, which cannot be replaced".to_owned());
    }
    Ok(())
}
