//! The `report` command.

use super::settings::names;
use super::source::read_bytes;
use super::{Console, Exit, Settings, Source, write_file};
use crate::render::text::{headline, safe};
use crate::{Error, Input, Protocol, Report, ReportOptions, Result, Verdict, render};
use clap::builder::ArgPredicate;
use std::path::{Path, PathBuf};

/// Stands for FILE when `--attack` has taken it as its value. No path has this character.
const TAKEN: &str = "\0";

#[derive(clap::Args)]
#[command(
    override_usage = "leaguecheck report [OPTIONS] --output <PAGE.html> <FILE>",
    mut_arg("file", |file| file
        .required(false)
        .required_unless_present("attack")
        .default_value_if("attack", ArgPredicate::IsPresent, TAKEN)),
    group = clap::ArgGroup::new("judged").args(["with", "repair"]).multiple(true),
    after_help = "\
The page is written within 30 seconds unless --timeout is given, and marks what was not decided.
The exit code is 0 once it is written, whatever it says, or 3 if the league was not decided.

Examples:
  leaguecheck report network.json -o network.html
  leaguecheck report network.json --with stellar-core.cfg --as my-node --repair -o change.html
  leaguecheck report network.json --league top-tier --attack voting -o attack.html"
)]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// The page to write
    #[arg(short, long, value_name = "PAGE.html", value_parser = crate::cli::save::destination())]
    output: PathBuf,
    /// Show this node's own margins too, beside those of the node that --with changes; can be repeated
    #[arg(long = "for", value_name = "NODE")]
    processes: Vec<String>,
    /// Model-check bracha (the default), register or voting too, and draw the attack if there is one
    #[arg(long, value_name = "PROTOCOL", num_args = 0..=1, default_missing_value = "bracha")]
    attack: Option<PathBuf>,
    /// Suggest the fewest edits: for the node of --with or of a single --for, or else for everybody
    #[arg(long)]
    repair: bool,
    /// The splitting margin that --with and --repair must reach
    #[arg(long, value_name = "N", requires = "judged")]
    min_splitting: Option<usize>,
    /// The blocking margin that --with and --repair must reach
    #[arg(long, value_name = "N", requires = "judged")]
    min_blocking: Option<usize>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(serde::Serialize)]
struct Written<'a> {
    page: &'a str,
    #[serde(flatten)]
    report: &'a Report,
}

impl Args {
    pub fn run(mut self, console: &mut Console) -> Result<Exit> {
        let attack = self.protocol()?;
        self.source.refuse_to_overwrite(&self.output)?;
        let Source { origin, with, as_node } = &self.source;
        let mut input = Input::from(origin.read(&origin.file, console)?);
        let shown = |path: &Path| path.to_string_lossy().into_owned();
        let asked = ReportOptions {
            file: Some(shown(&origin.file)),
            organizations_file: origin.organizations.as_deref().map(shown),
            cfg: with.as_deref().map(read_bytes).transpose()?,
            cfg_file: with.as_deref().map(shown),
            node: as_node.clone(),
            only_validating: origin.only_validating,
            without: names(&origin.without, &input.configuration),
            retire: names(&origin.retire, &input.configuration),
            processes: self.processes,
            attack,
            repair: self.repair,
            min_splitting: self.min_splitting,
            min_blocking: self.min_blocking,
        };
        let options = self.settings.options(&input.configuration, console);
        input.warnings = console.warnings.clone();
        let report = crate::report(&input, &asked, &options)?;
        report.warnings.iter().for_each(|warning| console.warn(warning));
        write_file(&self.output, report.html.as_bytes())?;

        let (page, league) = (&shown(&self.output), report.league_verdict());
        console.answer(&Written { page, report: &report }, || {
            let (verdict, title) = match &report.preflight {
                Some(answer) => (answer.verdict, render::preflight::title(answer)),
                None => (league, render::check::title(league)),
            };
            let gaps = (!report.undecided.is_empty())
                .then(|| format!("Not decided: {}.\n", report.undecided.join(", ")));
            let line = headline(verdict, title, &format!("the report is in {}", safe(page)));
            format!("{}\n{}", line.trim_end(), gaps.unwrap_or_default())
        });
        Ok(if league == Verdict::Unknown { Exit::Unknown } else { Exit::Success })
    }

    /// The protocol of `--attack`. A word after it that is none is the file, if that is missing.
    fn protocol(&mut self) -> Result<Option<Protocol>> {
        let Some(word) = self.attack.take() else { return Ok(None) };
        let file = &mut self.source.origin.file;
        let named = match word.to_str() {
            Some("bracha") => Some(Protocol::Bracha),
            Some("register") => Some(Protocol::Register),
            Some("voting") => Some(Protocol::Voting),
            _ => None,
        };
        match (named, *file == Path::new(TAKEN)) {
            (Some(_), false) => Ok(named),
            (Some(_), true) => Err(Error::Input("the FILE to report on is missing".to_owned())),
            (None, false) => {
                Err(Error::Input(format!("--attack: expected bracha, register or voting, not {word:?}")))
            }
            (None, true) => {
                *file = word;
                Ok(Some(Protocol::Bracha))
            }
        }
    }
}
