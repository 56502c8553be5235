//! The `check` command.

use super::{Console, Exit, Settings, Source};
use crate::{Result, render};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck check network.json
  leaguecheck check network.json --league top-tier --max-faults 2
  leaguecheck check network.json --faults-by organization --json
  leaguecheck check network.json --max-faults 2 --proof proof
  leaguecheck check network.json --solver-command 'kissat --unsat'")]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// Write evidence for the verdict to this folder, for `leaguecheck verify`
    #[arg(long, value_name = "DIR", value_parser = crate::cli::save::destination())]
    proof: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let options = self.settings.options(&config, console);
        let (answer, written) = match &self.proof {
            None => (crate::check(&config, &options)?, None),
            Some(folder) => {
                let proved = crate::prove(&config, &options, folder)?;
                if let Some(stop) = proved.unwritten {
                    console.warn(&format!("no proof was written to {}: {stop}", folder.display()));
                }
                (proved.check, proved.unwritten.is_none().then(|| folder.display().to_string()))
            }
        };
        if let Some(warning) = render::check::warning(&config, &answer) {
            console.warn(&warning);
        }
        console.answer(&Answer { check: &answer, proof: written.as_deref() }, || {
            render::check::text(&config, &answer)
                + &written.as_deref().map_or_else(String::new, render::proof::written)
        });
        Ok(answer.verdict.into())
    }
}

#[derive(serde::Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    check: &'a crate::Check,
    /// The folder that was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<&'a str>,
}
