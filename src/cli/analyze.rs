//! The `analyze` command.

use super::{Console, Exit, Settings, Source};
use crate::analysis::network::{Network, Requirement};
use crate::render::analyze::Text;
use crate::{Analysis, Error, Question, Questions, Result, Verdict};
use serde::Serialize;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck analyze network.json
  leaguecheck analyze network.json --only splitting,blocking --faults-by organization
  leaguecheck analyze network.json --with stellar-core.cfg --as my-node --for my-node
  leaguecheck analyze network.json --min-splitting 3 --min-blocking 4
  leaguecheck analyze network.json --list blocking --limit 20")]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// Answer only these questions
    #[arg(long, value_name = "QUESTIONS", value_delimiter = ',')]
    only: Vec<Question>,
    /// Give this node's own margins: to be left without a quorum, and to be split from the top tier
    #[arg(long = "for", value_name = "NODE")]
    process: Option<String>,
    /// Count nodes that the input marks as not validating as already stopped
    #[arg(long)]
    only_validating: bool,
    /// Exit 1 unless splitting takes at least N faults
    #[arg(long, value_name = "N", conflicts_with = "faulty")]
    min_splitting: Option<usize>,
    /// Exit 1 unless blocking takes at least N faults
    #[arg(long, value_name = "N", conflicts_with = "faulty")]
    min_blocking: Option<usize>,
    /// List the minimal sets of one kind, smallest first
    #[arg(long, value_name = "KIND", conflicts_with_all = ["only", "min_splitting", "min_blocking"])]
    list: Option<Kind>,
    /// Stop the listing after N sets
    #[arg(long, value_name = "N", default_value_t = 100, requires = "list")]
    limit: usize,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Splitting,
    Blocking,
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    analysis: &'a Analysis,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    requirements: &'a [Requirement],
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let mut config = self.source.load(console)?;
        if self.only_validating {
            if config.processes.iter().all(|process| process.validating.is_none()) {
                console.warn(
                    "--only-validating changes nothing: the input does not say which nodes are validating",
                );
            }
            config =
                config.with_stopped(&config.set_where(|p| config.processes[p].validating == Some(false)));
        }
        let options = self.settings.options(&config, console);
        let required = [(Question::Splitting, self.min_splitting), (Question::Blocking, self.min_blocking)];
        let required: Vec<(Question, usize)> =
            required.into_iter().filter_map(|(question, n)| Some((question, n?))).collect();
        if let Some((max, (_, n))) = self.settings.max_faults.zip(required.iter().max_by_key(|r| r.1))
            && max < n.saturating_sub(1)
        {
            return Err(Error::Input(format!(
                "a margin of {n} cannot be shown with --max-faults {max}, which hides larger sets; leave it out"
            )));
        }
        let mut questions = Questions { only: self.only, process: self.process };
        if !questions.only.is_empty() {
            questions.only.extend(required.iter().map(|&(question, _)| question));
        }
        let network = Network::new(&config, &options, &questions)?;
        let text = Text::new(&config);

        if let Some(kind) = self.list {
            let kind = match kind {
                Kind::Splitting => Question::Splitting,
                Kind::Blocking => Question::Blocking,
            };
            let listing = network
                .list(kind, self.limit, |so_far| console.json || console.print(&text.last_listed(so_far)))?;
            console.answer(&listing, || text.end_of_listing(&listing));
            return Ok(if listing.stopped.is_some() { Exit::Unknown } else { Exit::Success });
        }

        let analysis = network.analyze(&questions.only, |so_far, question| {
            if !console.json {
                console.print(&text.section(so_far, question));
            }
        })?;
        let requirements: Vec<Requirement> =
            required.into_iter().map(|(question, n)| analysis.require(question, n)).collect();
        console.answer(&Answer { analysis: &analysis, requirements: &requirements }, || {
            text.ending(&analysis, &requirements)
        });
        let unanswered = analysis.stopped.map(|_| Verdict::Unknown);
        Ok(Verdict::of_all(requirements.iter().map(|r| r.status).chain(analysis.verdict).chain(unanswered))
            .into())
    }
}
