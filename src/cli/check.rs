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
        let mut left_to_reductions = Vec::new();
        let (answer, written) = match &self.proof {
            None => (crate::check(&config, &options)?, None),
            Some(folder) => {
                let proved = crate::prove(&config, &options, folder)?;
                left_to_reductions = proved.left_to_reductions;
                left_to_reductions.iter().for_each(|claim| console.warn(&render::proof::fell_back(claim)));
                (proved.check, super::evidence::written(console, folder, proved.unwritten))
            }
        };
        if let Some(warning) = render::check::warning(&config, &answer) {
            console.warn(&warning);
        }
        let proof_trusts_reductions = written.as_ref().map(|_| !left_to_reductions.is_empty());
        console.answer(
            &Answer { check: &answer, proof: written.as_deref(), proof_trusts_reductions },
            || {
                render::check::text(&config, &answer)
                    + &written.as_deref().map_or_else(String::new, |folder| {
                        render::proof::written(folder, !left_to_reductions.is_empty())
                    })
            },
        );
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
    #[serde(skip_serializing_if = "Option::is_none")]
    proof_trusts_reductions: Option<bool>,
}
