//! The `leagues` command.

use crate::Result;
use crate::cli::{Console, Exit, Settings, Source};
use crate::render::paper::leagues;

#[derive(clap::Args)]
#[command(
    after_help = "\
Examples:
  leaguecheck leagues network.json
  leaguecheck leagues network.json --timeout 10 --json",
    // They are parsed only so that the error can point to `check`.
    mut_args = |arg| match arg.get_id().as_str() {
        "league" | "max_faults" | "faults_by" | "faulty" => arg.hide(true),
        _ => arg,
    }
)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let options = self.settings.options(&config, console);
        let answer = crate::leagues(&config, &options)?;
        Ok(super::report(console, &answer, answer.stopped, || leagues::text(&config, &answer)))
    }
}
