//! The `preflight` command.

use super::source::{Origin, in_file, read_input};
use super::{Console, Exit, Settings};
use crate::{Checkpoint, PreflightOptions, Result, render};
use std::path::PathBuf;

/// Both fault models are always checked, for everybody.
fn unused(arg: clap::Arg) -> clap::Arg {
    arg.hide(true).conflicts_with("cfg")
}

#[derive(clap::Args)]
#[command(
    mut_arg("file", |file| file.index(1).value_name("NETWORK").help("The network as it is now; `-` reads standard input")),
    mut_arg("only_validating", |arg| arg.hide(true)),
    mut_arg("league", unused),
    mut_arg("max_faults", unused),
    mut_arg("faults_by", unused),
    mut_arg("faulty", unused),
    after_help = "\
The exit code is 0 if no finding is an error, 1 if one is, and 3 if something was not decided.

Examples:
  leaguecheck preflight network.json stellar-core.cfg --as my-node && sudo systemctl restart stellar-core
  leaguecheck preflight network.json stellar-core.cfg --min-splitting 2 --min-blocking 4"
)]
pub(super) struct Args {
    #[command(flatten)]
    origin: Origin,
    /// The stellar-core.cfg to deploy; its secrets are never shown, and no file that it names is opened
    #[arg(index = 2)]
    cfg: PathBuf,
    /// The node that gets it [default: a new node called self]
    #[arg(long = "as", value_name = "NODE")]
    node: Option<String>,
    /// Require that forking the node takes N validators, in place of the default floors
    #[arg(long, value_name = "N")]
    min_splitting: Option<usize>,
    /// Require that halting the node takes N validators, in place of the default floors
    #[arg(long, value_name = "N")]
    min_blocking: Option<usize>,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let network = self
            .origin
            .departures(self.origin.read(&self.origin.file, console)?.into(), console)?
            .configuration;
        let cfg = read_input(&self.cfg, console)?;
        let asked = PreflightOptions {
            node: self.node,
            min_splitting: self.min_splitting,
            min_blocking: self.min_blocking,
        };
        let answer = crate::preflight(&network, cfg, &asked, &self.settings.options(&network, console));
        let answer = answer.map_err(|error| in_file(&self.cfg, error))?;
        console.answer(&answer, || render::preflight::text(&network, &answer));
        if !console.json
            && answer.findings.iter().any(|finding| finding.check == Checkpoint::Own)
            && let Some(command) = super::repair::command_for(&self.origin, &self.cfg, &asked)
        {
            console.print(&format!("\nFor a better quorum set, run:\n  {}\n", render::text::safe(&command)));
        }
        Ok(answer.verdict.into())
    }
}
