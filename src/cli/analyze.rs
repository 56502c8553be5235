//! The `analyze` command.

use super::{Console, Exit, Settings, Source};
use crate::analysis::network::{Listed, Network, Requirement, floors};
use crate::render::analyze::Text;
use crate::{Analysis, Question, Questions, Result, Verdict};
use serde::Serialize;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck analyze network.json
  leaguecheck analyze network.json --only splitting,blocking --faults-by organization
  leaguecheck analyze network.json --with stellar-core.cfg --as my-node --for my-node
  leaguecheck analyze network.json --min-splitting 3 --min-blocking 4
  leaguecheck analyze network.json --each --only-validating
  leaguecheck analyze network.json --only critical,history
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
    /// Give every node's own margins, weakest first
    #[arg(long, conflicts_with_all = ["process", "list", "min_splitting", "min_blocking"])]
    each: bool,
    /// Exit 1 unless splitting takes at least N faults
    #[arg(long, value_name = "N", conflicts_with = "faulty")]
    min_splitting: Option<usize>,
    /// Exit 1 unless blocking takes at least N faults
    #[arg(long, value_name = "N", conflicts_with = "faulty")]
    min_blocking: Option<usize>,
    /// List the minimal sets of one kind, smallest first
    #[arg(long, value_name = "KIND", conflicts_with_all = ["only", "min_splitting", "min_blocking"])]
    list: Option<Listed>,
    /// Stop the listing after N sets
    #[arg(long, value_name = "N", default_value_t = 100, requires = "list")]
    limit: usize,
    #[command(flatten)]
    settings: Settings,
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
        let config = self.source.load(console)?;
        let options = self.settings.options(&config, console);
        let required = floors([self.min_splitting, self.min_blocking], &options.faults)?;
        let mut questions = Questions { only: self.only, process: self.process };
        if self.each {
            questions.only.extend(questions.only.is_empty().then_some(Question::Intersection));
            questions.only.push(Question::Each);
        }
        if !questions.only.is_empty() {
            questions.only.extend(required.iter().map(|&(question, _)| question));
        }
        let network = Network::new(&config, &options, &questions)?;
        let text = Text::new(&config);

        if let Some(kind) = self.list {
            let listing = network
                .list(kind, self.limit, |so_far| console.json || console.say(&text.last_listed(so_far)))?;
            console.answer(&listing, || text.end_of_listing(&listing));
            return Ok(if listing.stopped.is_some() { Exit::Unknown } else { Exit::Success });
        }

        let analysis = network.analyze(&questions.only, |so_far, question| {
            if !console.json {
                console.say(&text.section(so_far, question));
            }
        })?;
        let requirements: Vec<Requirement> =
            required.into_iter().map(|(question, n)| analysis.require(question, n)).collect();
        console.answer(&Answer { analysis: &analysis, requirements: &requirements }, || {
            text.ending(&analysis, &requirements)
        });
        let unanswered = analysis.unknown.first().map(|_| Verdict::Unknown);
        Ok(Verdict::of_all(requirements.iter().map(|r| r.status).chain(analysis.verdict).chain(unanswered))
            .into())
    }
}
