//! Commands that write configurations.

mod convert;
mod generate;
pub(super) mod output;

use super::{Console, Exit};
use crate::Result;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Write a configuration in another format with the same meaning, or say why that cannot be done
    Convert(convert::Args),
    /// Write a configuration from a seeded family, for tests and benchmarks
    Generate(generate::Args),
}

impl Command {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        match self {
            Command::Convert(args) => args.run(console),
            Command::Generate(args) => args.run(console),
        }
    }
}
