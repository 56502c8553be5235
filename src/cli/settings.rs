//! The options that the analysing commands share.

use super::Console;
use crate::model::Configuration;
use crate::{Candidate, FaultModel, GroupBy, Options, Solver};
use itertools::iproduct;
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Settings {
    /// The candidate: `top-tier`, or ids, names, organizations and id prefixes
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Candidate and faults")]
    pub league: Option<Vec<String>>,
    /// Admit at most K faulty processes, or K groups
    #[arg(long, value_name = "K", help_heading = "Candidate and faults")]
    pub max_faults: Option<usize>,
    /// Only whole groups fail; a process without the attribute is a group alone
    #[arg(long, value_name = "GROUP", help_heading = "Candidate and faults")]
    faults_by: Option<Grouping>,
    /// Admit exactly this set of faulty processes; "" is the empty set
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Candidate and faults")]
    pub faulty: Option<Vec<String>>,
    /// Use this back end alone [default: the counting search beside cadical, or varisat where that is not built]
    #[arg(long, value_name = "NAME", help_heading = "Solving")]
    solver: Option<Backend>,
    /// Run this DIMACS solver; the formula's path replaces {} or comes last
    #[arg(long, value_name = "CMD", value_parser = command, conflicts_with = "solver", help_heading = "Solving")]
    solver_command: Option<Solver>,
    /// Use the textbook encoding, with no reductions
    #[arg(long, help_heading = "Solving")]
    pub plain: bool,
    /// Stop after this long and report what is known; Ctrl-C does the same
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Solving")]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Grouping {
    #[value(alias = "organisation")]
    Organization,
    Country,
    Isp,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Backend {
    Varisat,
    Cadical,
    Z3,
    Cvc5,
}

fn command(text: &str) -> Result<Solver, String> {
    let words = shlex::split(text).ok_or("a quote is not closed")?;
    if words.is_empty() { Err("expected a program to run".to_owned()) } else { Ok(Solver::Command(words)) }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".to_owned())
}

/// The names in a comma-separated option. A piece that names nobody is joined to its neighbours, if
/// that gives a name with a comma in it.
pub(super) fn names(pieces: &[String], config: &Configuration) -> Vec<String> {
    const MOST_PIECES: usize = 4;
    let is_known = |name: &String| config.resolve(std::slice::from_ref(name), "").is_ok();
    let mut pieces = pieces.to_vec();
    let mut i = 0;
    while i < pieces.len() {
        let piece = pieces[i].trim().to_owned();
        if !piece.is_empty() && !is_known(&piece) {
            let around =
                iproduct!(i.saturating_sub(MOST_PIECES - 1)..=i, i..pieces.len().min(i + MOST_PIECES));
            let mut joined =
                around.map(|(from, to)| (from, to, pieces[from..=to].join(",").trim().to_owned()));
            // Otherwise the name is wrong, which is reported where it is used.
            let Some((from, to, name)) = joined.find(|(.., name)| is_known(name)) else { break };
            pieces.splice(from..=to, [name]);
            i = from;
        }
        i += 1;
    }
    pieces.iter().map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect()
}

impl Settings {
    /// The options for `config`. The clock of `--timeout` starts here.
    pub fn options(&self, config: &Configuration, console: &mut Console) -> Options {
        let faults_by = self.faults_by.map(|grouping| match grouping {
            Grouping::Organization => GroupBy::Organization,
            Grouping::Country => GroupBy::Country,
            Grouping::Isp => GroupBy::Isp,
        });
        if let Some(by) = faults_by.filter(|by| config.processes.iter().all(|p| by.of(p).is_none())) {
            let [attribute, _] = crate::render::text::unit_nouns(Some(by));
            console
                .warn(&format!("the input gives no process's {attribute}, so each process is a group alone"));
        }
        Options {
            league: match self.league.as_deref().map(|pieces| names(pieces, config)) {
                None => Candidate::Default,
                Some(names) if names == ["top-tier"] => Candidate::TopTier,
                Some(names) => Candidate::Named(names),
            },
            faults: FaultModel {
                max_faults: self.max_faults,
                faults_by,
                faulty: self.faulty.as_deref().map(|pieces| names(pieces, config)),
            },
            solver: match self.solver {
                Some(Backend::Varisat) => Solver::Varisat,
                Some(Backend::Cadical) => Solver::Cadical,
                Some(Backend::Z3) => Solver::Z3,
                Some(Backend::Cvc5) => Solver::Cvc5,
                None => self.solver_command.clone().unwrap_or_default(),
            },
            plain: self.plain,
            budget: console.budget(self.timeout),
        }
    }
}
