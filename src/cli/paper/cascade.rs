//! The `cascade` command.

use crate::Result;
use crate::cli::settings::names;
use crate::cli::{Console, Exit, Settings, Source};
use crate::render::paper::cascade;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck cascade network.json
  leaguecheck cascade network.json --max-faults 2
  leaguecheck cascade network.json --from alice,bob")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    source: Source,
    /// Instead, show whom these processes block, round by round; those in --faulty never join
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    from: Option<Vec<String>>,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let options = self.settings.options(&config, console);
        if let Some(from) = &self.from {
            super::warn_of_fault_model(console, &options, "--from");
            let answer = crate::blocking(&config, &names(from, &config), &options)?;
            console.answer(&answer, || cascade::rounds(&config, &answer));
            return Ok(Exit::Success);
        }
        let answer = crate::cascade(&config, &options)?;
        super::warn_of_always_faulty(console, &config, &answer.always_faulty);
        console.answer(&answer, || cascade::text(&config, &answer));
        Ok(answer.verdict.into())
    }
}
