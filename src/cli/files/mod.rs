//! Commands that write configurations.

mod convert;
mod generate;
mod output;

use super::{Console, Exit};
use crate::Result;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Convert(convert::Args),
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
