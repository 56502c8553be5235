//! Arguments and exit codes.

mod analyze;
mod check;
mod console;
mod diff;
pub mod embedded;
mod evidence;
mod files;
mod help;
mod host;
mod manuals;
mod model_check;
mod paper;
mod preflight;
mod regress;
mod repair;
mod report;
mod save;
mod settings;
mod source;

use crate::{Error, Result, Verdict};
use clap::{CommandFactory, FromArgMatches, Parser};
use console::Console;
use save::write_file;
use settings::Settings;
use source::Source;
use std::ffi::OsString;
use std::process::ExitCode;

/// Proves that a quorum system is safe and live, or shows the smallest counterexample
#[derive(Parser)]
#[command(
    name = "leaguecheck",
    version,
    arg_required_else_help = true,
    after_help = "\
Examples:
  leaguecheck preflight network.json stellar-core.cfg --as my-node
  leaguecheck analyze network.json --faults-by organization
  leaguecheck check network.json --max-faults 2 --proof proof
  leaguecheck help check

Exit codes: 0 holds, 1 violated or vacuous, 2 bad input, 3 unknown, 4 a fault in leaguecheck."
)]
struct Cli {
    /// Print one JSON object on standard output, and nothing else
    #[arg(long, global = true)]
    json: bool,
    /// Print the time taken on standard error
    #[arg(long, global = true)]
    timings: bool,
    #[command(subcommand)]
    command: Command,
}

// Building the arguments of every command would take longer than checking a small network.
// A doc comment on a struct of arguments would then replace the summary here, so they have plain ones.
#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Check a stellar-core.cfg before a restart: that it starts, is live and safe, and harms nobody
    Preflight(preflight::Args),
    /// Quorum intersection, the smallest splitting and blocking sets and quorum, and the top tier
    Analyze(analyze::Args),
    /// Show whose trust changed and how the margins moved; exit 1 if anything got worse
    Diff(diff::Args),
    /// Find the fewest edits that make a league or reach the required margins
    Repair(repair::Args),
    /// Write one self-contained web page with the margins and the verdict, on which outages can be tried
    Report(report::Args),
    /// Prove that the candidate is a league, or show the smallest counterexample
    Check(check::Args),
    #[command(flatten)]
    ModelCheck(model_check::Command),
    #[command(flatten)]
    Paper(paper::Command),
    #[command(flatten)]
    Evidence(evidence::Command),
    /// Run a list of commands, and compare their answers with the expected ones
    Regress(regress::Args),
    #[command(flatten)]
    Files(files::Command),
    #[command(flatten)]
    Manuals(manuals::Command),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    Failure = 1,
    BadInput = 2,
    Unknown = 3,
    Internal = 4,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Holds => Exit::Success,
            Verdict::Violated | Verdict::Vacuous => Exit::Failure,
            Verdict::Unknown => Exit::Unknown,
        }
    }
}

impl Command {
    fn run(self, console: &mut Console) -> Result<Exit> {
        match self {
            Command::Preflight(args) => args.run(console),
            Command::Check(args) => args.run(console),
            Command::Analyze(args) => args.run(console),
            Command::Diff(args) => args.run(console),
            Command::Repair(args) => args.run(console),
            Command::Report(args) => args.run(console),
            Command::Regress(args) => args.run(console),
            Command::Manuals(command) => command.run(console),
            Command::Paper(command) => command.run(console),
            Command::ModelCheck(command) => command.run(console),
            Command::Evidence(command) => command.run(console),
            Command::Files(command) => command.run(console),
        }
    }
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let mut console = Console::standard();
    let exit = run(std::env::args_os().collect(), &mut console);
    ExitCode::from(console.finish(exit) as u8)
}

/// Runs one command line, whose first word is the program's name.
fn run(arguments: Vec<OsString>, console: &mut Console) -> Exit {
    let started = std::time::Instant::now();
    let matches = help::grouped(Cli::command()).try_get_matches_from(&arguments);
    let cli = match matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)) {
        Ok(cli) => cli,
        Err(error) => {
            console.json = arguments.iter().any(|argument| argument == "--json");
            return console.usage(&error);
        }
    };
    console.json = cli.json;
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| cli.command.run(console)));
    let outcome = outcome.unwrap_or_else(|_| Err(Error::Internal("leaguecheck panicked".to_owned())));
    let exit = outcome.unwrap_or_else(|error| console.fail(&error));
    if cli.timings {
        console.note(&format!("time: {:.3} s", started.elapsed().as_secs_f64()));
    }
    exit
}

#[test]
fn the_arguments_are_well_formed_and_every_command_shows_an_example() {
    let mut root = Cli::command();
    root.clone().debug_assert();
    for command in root.get_subcommands_mut() {
        assert!(command.render_long_help().to_string().contains("Example"), "{}", command.get_name());
    }
}
