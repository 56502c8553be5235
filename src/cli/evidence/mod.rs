//! Commands that print formulas and verify evidence.

mod encode;
mod verify;

use super::{Console, Exit};
use crate::{Result, Stop};
use std::path::Path;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Check a proof, a saved counterexample or a trace, without trusting a solver
    Verify(verify::Args),
    /// Print a formula that is satisfiable exactly when a property fails
    Encode(encode::Args),
}

impl Command {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        match self {
            Command::Verify(args) => args.run(console),
            Command::Encode(args) => args.run(console),
        }
    }
}

/// The folder of `--proof` as answers name it, or else a warning that it was not written.
pub(super) fn written(console: &mut Console, folder: &Path, unwritten: Option<Stop>) -> Option<String> {
    if let Some(stop) = unwritten {
        console.warn(&format!("no proof was written to {}: {stop}", folder.display()));
    }
    unwritten.is_none().then(|| folder.display().to_string())
}
