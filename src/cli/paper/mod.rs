//! Commands about the paper's other definitions.

mod cascade;
mod compare;
mod leagues;
mod listing;
mod quorums;
mod tolerated;

use super::{Console, Exit};
use crate::render::Names;
use crate::{Configuration, Options, Result, Stop, Verdict};
use serde::Serialize;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// List the fault sets that the candidate tolerates, or explain one with --faulty
    Tolerated(tolerated::Args),
    /// List the quorums of one process: in the true view, the worst-case view, or a view that it has heard
    Quorums(quorums::Args),
    /// Prove that what one quorum accepts spreads to every correct member, or show where it stalls
    Cascade(cascade::Args),
    /// Find the maximal leagues, without a candidate and under every tolerated fault set
    Leagues(leagues::Args),
    /// Decide Q³ and B³; with --faulty, also find the guild and test for a cluster and an intact set
    Compare(compare::Args),
}

impl Command {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        match self {
            Command::Tolerated(args) => args.run(console),
            Command::Quorums(args) => args.run(console),
            Command::Cascade(args) => args.run(console),
            Command::Leagues(args) => args.run(console),
            Command::Compare(args) => args.run(console),
        }
    }
}

/// An answer that judges nothing, so that it has a verdict only when it was cut short.
#[derive(Serialize)]
struct Report<T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<Verdict>,
    #[serde(flatten)]
    answer: T,
}

fn report(
    console: &mut Console,
    answer: impl Serialize,
    stopped: Option<Stop>,
    text: impl FnOnce() -> String,
) -> Exit {
    let verdict = stopped.map(|_| Verdict::Unknown);
    console.answer(&Report { verdict, answer }, text);
    verdict.map_or(Exit::Success, Exit::from)
}

/// Warns if the options narrow the fault sets for a `question` that does not range over them.
fn warn_of_fault_model(console: &mut Console, options: &Options, question: &str) {
    let model = &options.faults;
    if model.faulty.is_none() && (model.max_faults.is_some() || model.faults_by.is_some()) {
        console.warn(&format!("--max-faults and --faults-by have no effect on {question}; --faulty has"));
    }
}

fn warn_of_always_faulty(console: &mut Console, config: &Configuration, members: &[String]) {
    if !members.is_empty() {
        console.warn(&format!(
            "the candidate does not tolerate the empty fault set; every set that it tolerates holds these \
             members: {}",
            Names::new(config).list(members)
        ));
    }
}
