//! The `compare` command.

use crate::Result;
use crate::cli::{Console, Exit, Settings, Source};
use crate::render::paper::compare;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck compare network.json
  leaguecheck compare network.json --faulty alice,bob
  leaguecheck compare network.json --league top-tier --faulty \"\" --json")]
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
        super::warn_of_fault_model(console, &options, "this comparison");
        if self.settings.league.is_some() && self.settings.faulty.is_none() {
            console.warn("Q³ and B³ concern all processes, so --league has no effect without --faulty");
        }
        let answer = crate::compare(&config, &options)?;
        Ok(super::report(console, &answer, answer.stopped, || compare::text(&config, &answer)))
    }
}
