//! The `convert` command.

use super::output::emit;
use crate::cli::{Console, Exit, Source};
use crate::{Format, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck convert network.json --to toml -o network.toml
  leaguecheck convert network.json --with stellar-core.cfg --as my-node --to stellarbeat
  leaguecheck convert network.json --to dot -o trust.dot")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    source: Source,
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// Write to this file and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        self.output.as_ref().map_or(Ok(()), |path| self.source.refuse_to_overwrite(path))?;
        emit(&self.source.load(console)?, self.to, self.output.as_deref(), console)
    }
}
