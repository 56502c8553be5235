//! Commands that print formulas and verify evidence.

mod encode;
mod verify;

use super::{Console, Exit};
use crate::Result;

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
