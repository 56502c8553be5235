//! The `diff` command.

use super::{Console, Exit, Settings, Source};
use crate::{DiffOptions, Error, Input, Result, diff, render};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("file", |file| file.index(1).value_name("OLD").help("The configuration before the change")), after_help = "\
Examples:
  leaguecheck diff yesterday.json today.json
  leaguecheck diff network.json --with stellar-core.cfg --as my-node
  leaguecheck diff network.json --without acme --faults-by organization")]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// The configuration after it [default: OLD]; --with, --without and --retire apply to this one
    #[arg(index = 2)]
    new: Option<PathBuf>,
    /// Compare this node's own margins too, beside those of the node that --with changes; can be repeated
    #[arg(long = "for", value_name = "NODE")]
    processes: Vec<String>,
    /// Exit 1 unless splitting then takes at least N faults, for the network and for each node that is compared
    #[arg(long, value_name = "N")]
    min_splitting: Option<usize>,
    /// The same for blocking
    #[arg(long, value_name = "N")]
    min_blocking: Option<usize>,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        if self.new.is_none() && !self.source.has_changes() {
            return Err(Error::Input(
                "there is nothing to compare: give a second file, --with, --without or --retire".to_owned(),
            ));
        }
        let origin = &self.source.origin;
        let old = origin.read(&origin.file, console)?;
        let new = self.new.as_ref().map_or_else(|| Ok(old.clone()), |path| origin.read(path, console))?;
        let Input { configuration: new, node, .. } = self.source.change(new, console)?;
        let old = origin.running(old.into(), console).configuration;
        let processes = node.into_iter().chain(self.processes).collect();
        let asked =
            DiffOptions { processes, min_splitting: self.min_splitting, min_blocking: self.min_blocking };
        let answer = diff(&old, &new, &asked, &self.settings.options(&new, console))?;
        answer.warning(&new).into_iter().for_each(|warning| console.warn(&warning));
        console.answer(&answer, || render::diff::text(&old, &new, &answer));
        Ok(answer.verdict.into())
    }
}
