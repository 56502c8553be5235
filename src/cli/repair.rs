//! The `repair` command.

use super::files::output;
use super::save::destination;
use super::settings::names;
use super::source::Origin;
use super::{Console, Exit, Settings, Source, write_file};
use crate::formats::startup::FIRST_LINE;
use crate::{
    Configuration, EditKind, Error, Format, Input, PreflightOptions, Repair, RepairOptions, Result, repair,
};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "\
With no margin named, the goal is a league. The search ends after 10 seconds unless --timeout is given.

Examples:
  leaguecheck repair system.toml -o repaired.toml
  leaguecheck repair network.json --league top-tier --min-splitting 4
  leaguecheck repair network.json --min-blocking 5 --editable acme --edits thresholds
  leaguecheck repair network.json --with stellar-core.cfg --as my-node --for my-node")]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// Splitting must take at least N faults
    #[arg(long, value_name = "N", conflicts_with = "faulty")]
    min_splitting: Option<usize>,
    /// Blocking must take at least N faults
    #[arg(long, value_name = "N", conflicts_with = "faulty")]
    min_blocking: Option<usize>,
    /// Edit only this node, until its own margins reach the top tier's or the required ones
    #[arg(long = "for", value_name = "NODE", conflicts_with_all = ["editable", "faulty", "max_faults"])]
    process: Option<String>,
    /// With --for, look for a shorter repair until the time is up
    #[arg(long, requires = "process")]
    thorough: bool,
    /// Only these processes or organizations may change
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    editable: Option<Vec<String>>,
    /// The kinds of step that may be taken [default: both]
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    edits: Vec<EditKind>,
    /// Write the repaired configuration to this file; with --for, FILE.cfg gets the node's quorum part
    #[arg(short, long, value_name = "FILE", value_parser = destination())]
    output: Option<PathBuf>,
    /// The format of that file [default: by its extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true, requires = "output")]
    to: Option<Format>,
    #[command(flatten)]
    settings: Settings,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The command that mends the cfg which `preflight` was given, for a shell.
pub(super) fn command_for(origin: &Origin, cfg: &Path, asked: &PreflightOptions) -> Option<String> {
    let options = [
        ("--with", Some(cfg.display().to_string())),
        ("--as", asked.node.clone()),
        ("--for", asked.node.clone().or(Some("self".to_owned()))),
        ("--min-splitting", asked.min_splitting.map(|n| n.to_string())),
        ("--min-blocking", asked.min_blocking.map(|n| n.to_string())),
    ];
    let given = origin
        .options()
        .into_iter()
        .chain(options)
        .filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
    let words: Vec<String> = [origin.file.display().to_string()].into_iter().chain(given.flatten()).collect();
    Some(format!("leaguecheck repair {}", shlex::try_join(words.iter().map(String::as_str)).ok()?))
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        self.output.as_deref().map_or(Ok(()), |path| self.check_destination(path))?;
        let origin = &self.source.origin;
        let network = origin.read(&origin.file, console)?;
        let Input { configuration: config, node, .. } = self.source.change(network.clone(), console)?;
        let deployed = node.and(self.process.as_ref()).map(|_| origin.departures(network.into(), console));
        let wanted = RepairOptions {
            min_splitting: self.min_splitting,
            min_blocking: self.min_blocking,
            process: self.process.clone(),
            deployed: deployed.transpose()?.map(|input| input.configuration),
            thorough: self.thorough,
            editable: self.editable.as_deref().map(|pieces| names(pieces, &config)),
            edits: self.edits.clone(),
        };
        let answer = repair(&config, &wanted, &self.settings.options(&config, console))?;
        answer.configuration.iter().for_each(|repaired| console.yields(repaired));
        match (&self.output, &answer.configuration) {
            (Some(path), Some(repaired)) => {
                write_file(path, self.contents(path, &answer, repaired, console)?.as_bytes())?
            }
            (Some(path), None) => console.warn(&format!("there is no repair to write to {}", path.display())),
            (None, _) => {}
        }
        console.answer(&answer, || crate::render::repair::text(&config, &answer));
        if !console.json {
            console.print(&crate::render::repair::cfg(&answer));
        }
        Ok(answer.verdict.into())
    }

    fn is_cfg(&self, path: &Path) -> bool {
        self.to.is_none() && extension(path) == "cfg"
    }

    fn check_destination(&self, path: &Path) -> Result<()> {
        self.source.refuse_to_overwrite(path)?;
        let cause = match self.is_cfg(path) {
            true if self.process.is_none() => "a cfg gives one node's quorum set; name the node with --for",
            // A whole cfg holds the node's seed, which may exist nowhere else.
            true if path.is_file() && !is_quorum_part(path) => {
                "it holds more than a quorum part, and would be lost; write to another file"
            }
            _ => return Ok(()),
        };
        Err(Error::Input(format!("cannot write {}: {cause}", path.display())))
    }

    fn contents(
        &self,
        path: &Path,
        answer: &Repair,
        repaired: &Configuration,
        console: &mut Console,
    ) -> Result<String> {
        if self.is_cfg(path) {
            let cause = || {
                Error::Input(format!("cannot write {}: no stellar-core.cfg states this rule", path.display()))
            };
            return answer.cfg.as_ref().and_then(|cfg| cfg.text.clone()).ok_or_else(cause);
        }
        let is_stellar = repaired.processes.iter().filter_map(|p| p.assumptions).all(|own| own.in_own_slices);
        let target = self.to.unwrap_or(match extension(path).as_str() {
            "json" if is_stellar && repaired.league.is_none() => Format::Stellarbeat,
            "json" => Format::Json,
            "dot" | "gv" => Format::Dot,
            _ => Format::Toml,
        });
        output::text(repaired, target, console)
    }
}

/// Whether the file is empty, or has nothing but what this command writes.
fn is_quorum_part(path: &Path) -> bool {
    const STARTS: [&str; 7] =
        ["#", "[QUORUM_SET", "THRESHOLD_PERCENT=", "VALIDATORS=[", "  \"", "]", "NODE_IS_VALIDATOR="];
    let is_ours = |line: &str| line.is_empty() || STARTS.iter().any(|start| line.starts_with(start));
    std::fs::read_to_string(path)
        .is_ok_and(|text| text.is_empty() || text.starts_with(FIRST_LINE) && text.lines().all(is_ours))
}
