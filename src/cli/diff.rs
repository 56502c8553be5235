//! The `diff` command.

use super::source::watched;
use super::{Console, Exit, Settings, Source};
use crate::analysis::diff::diff;
use crate::{Error, Result, render};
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
    /// The configuration after it [default: OLD]; --with and --without apply to this one
    #[arg(index = 2)]
    new: Option<PathBuf>,
    /// Compare this node's own margins too, beside those of the node that --with changes; can be repeated
    #[arg(long = "for", value_name = "NODE")]
    processes: Vec<String>,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        if self.new.is_none() && !self.source.has_changes() {
            return Err(Error::Input(
                "there is nothing to compare: give a second file, --with or --without".to_owned(),
            ));
        }
        let old = self.source.load_other(&self.source.file, console)?;
        let new = self
            .new
            .as_ref()
            .map_or_else(|| Ok(old.clone()), |path| self.source.load_other(path, console))?;
        let (new, changed_node) = self.source.change(new, console)?;
        let watched = watched(&new, changed_node, &self.processes)?;
        let answer = diff(&old, &new, &self.settings.options(&new, console), &watched)?;
        console.answer(&answer, || render::diff::text(&old, &new, &answer));
        Ok(answer.verdict.into())
    }
}
