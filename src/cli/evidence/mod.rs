//! Commands that print formulas and verify evidence.

mod encode;
mod verify;

use super::{Console, Exit};
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Verify(verify::Args),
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
