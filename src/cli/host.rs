//! What a program that runs commands in its own process hands in, and is handed back.

use crate::{Configuration, Error};
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::SyncSender;

/// An input that is in memory.
#[derive(Clone)]
pub enum Held {
    /// What a file of a configuration would yield.
    Network(Arc<Configuration>),
    /// The contents of a file.
    Bytes(Arc<[u8]>),
}

/// What happens while a command runs.
pub enum Report {
    /// A warning, as the command words it.
    Warning(String),
    /// The next set of a listing.
    Set(Vec<String>),
    /// The last report.
    Done(Result<Box<Reply>, Error>),
}

/// All forms of a command's answer.
#[derive(Default)]
pub struct Reply {
    /// What `--json` prints.
    pub json: String,
    /// What it prints otherwise, without colour.
    pub text: String,
    /// The same in colour.
    pub html: String,
    /// The exit code.
    pub code: u8,
    /// The configuration that was read, generated or repaired.
    pub configuration: Option<Configuration>,
}

/// The program's side of one command.
pub struct Host {
    /// These are read in the place of the files of the same names.
    pub held: HashMap<PathBuf, Held>,
    /// Setting it has the effect of Ctrl-C.
    pub interrupt: Arc<AtomicBool>,
    /// Hanging up ends a listing.
    pub reports: SyncSender<Report>,
    /// Whether a listing reports its sets, and does not print them.
    pub takes_sets: bool,
}
