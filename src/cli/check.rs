//! The `check` command.

use super::{Console, Exit, Settings, Source};
use crate::{Result, render};

/// Prove that the candidate is a league, or show the smallest counterexample
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck check network.json
  leaguecheck check network.json --league top-tier --max-faults 2
  leaguecheck check network.json --faults-by organization --json")]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let options = self.settings.options(&config, console);
        let answer = crate::check(&config, &options)?;
        if let Some(warning) = render::check::warning(&config, &answer) {
            console.warn(&warning);
        }
        console.answer(&answer, || render::check::text(&config, &answer));
        Ok(answer.verdict.into())
    }
}
