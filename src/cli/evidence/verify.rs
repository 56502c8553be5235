//! The `verify` command.

use crate::analysis::proof::verify_bytes;
use crate::cli::source::read_input;
use crate::cli::{Console, Exit, Settings, Source};
use crate::{FaultModel, Requirements, Result, Verdict, render};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(
    mut_arg("plain", |arg| arg.help("Refuse a proof that trusts a reduction")),
    mut_arg("solver", |arg| arg.help("The back end that works out the top tier for --league or --for; nothing else needs one")),
    mut_arg("solver_command", |arg| arg.hide(true)),
    after_help = "\
The evidence says which candidate and fault model it is about. If you name either, it must cover yours.
Valid evidence of a violation also exits with 0, unless you add --expect holds.

Examples:
  leaguecheck verify network.json proof
  leaguecheck verify network.json proof --expect holds --league top-tier --max-faults 2
  leaguecheck verify network.json margins --expect intersection --min-splitting 3 --min-blocking 4
  leaguecheck verify network.json saved-check.json"
)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    source: Source,
    /// A folder from `check --proof` or `analyze --proof`, a saved `check --json`, or a trace from `model-check`; `-` reads standard input
    evidence: PathBuf,
    /// Refuse evidence for any other verdict, and without --league for any but the default candidate
    #[arg(long, value_name = "VERDICT")]
    expect: Option<Expected>,
    /// Refuse all but a proof from `analyze` that splitting takes at least N faults
    #[arg(long, value_name = "N")]
    min_splitting: Option<usize>,
    /// Refuse all but a proof from `analyze` that blocking takes at least N faults
    #[arg(long, value_name = "N")]
    min_blocking: Option<usize>,
    /// Refuse all but a proof from `analyze --for NODE`
    #[arg(long = "for", value_name = "NODE")]
    process: Option<String>,
    #[command(flatten)]
    settings: Settings,
    /// Require the fault model that admits every set
    #[arg(long, conflicts_with_all = ["max_faults", "faults_by", "faulty"], help_heading = "Candidate and faults")]
    any_faults: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Expected {
    /// The candidate is a league
    Holds,
    /// It is none, or a protocol fails
    Violated,
    /// It tolerates nothing
    Vacuous,
    /// Quorums intersect, by a proof from `analyze`
    Intersection,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let is_file = self.evidence != Path::new("-") && console.held(&self.evidence).is_none();
        let piped = (!is_file).then(|| read_input(&self.evidence, console)).transpose()?;
        let options = self.settings.options(&config, console);
        let requirements = Requirements {
            league: (self.settings.league.is_some() || self.expect.is_some()).then_some(options.league),
            faults: Some(options.faults).filter(|model| self.any_faults || *model != FaultModel::default()),
            verdict: self.expect.and_then(|expected| match expected {
                Expected::Holds => Some(Verdict::Holds),
                Expected::Violated => Some(Verdict::Violated),
                Expected::Vacuous => Some(Verdict::Vacuous),
                Expected::Intersection => None,
            }),
            intersection: self.expect == Some(Expected::Intersection),
            min_splitting: self.min_splitting,
            min_blocking: self.min_blocking,
            process: self.process,
            plain: options.plain,
            solver: options.solver,
            budget: options.budget,
        };
        let answer = match piped {
            Some(bytes) => verify_bytes(&config, Path::new("standard input"), &bytes, &requirements)?,
            None => crate::verify(&config, &self.evidence, &requirements)?,
        };
        console.answer(&answer, || render::proof::text(&config, &answer));
        Ok(answer.verdict.into())
    }
}
