//! The `analyze` command.

use super::{Console, Exit, Settings, Source};
use crate::analysis::network::{Network, Requirement, SetKind, floors};
use crate::analysis::proof::MarginsProof;
use crate::render::analyze::Text;
use crate::render::proof::margins_written;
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
    list: Option<SetKind>,
    /// Stop the listing after N sets
    #[arg(long, value_name = "N", default_value_t = 100, requires = "list")]
    limit: usize,
    /// Write evidence for intersection and the splitting and blocking sets to this folder, for `leaguecheck verify`
    #[arg(long, value_name = "DIR", conflicts_with = "list", value_parser = crate::cli::save::destination())]
    proof: Option<std::path::PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    analysis: &'a Analysis,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    requirements: &'a [Requirement],
    /// The folder that was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<&'a str>,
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
            let listing = network.list(kind, self.limit, |so_far| {
                so_far
                    .sets
                    .last()
                    .is_none_or(|set| console.item(set, |console| console.say(&text.last_listed(so_far))))
            })?;
            console.answer(&listing, || text.end_of_listing(&listing));
            return Ok(if listing.stopped.is_some() { Exit::Unknown } else { Exit::Success });
        }

        let proof = self.proof.as_deref().map(|folder| MarginsProof::new(&questions, folder)).transpose()?;
        let mut analysis = network.analyze(&questions.only, |so_far, question| {
            if !console.json {
                console.say(&text.section(so_far, question));
            }
        })?;
        let unwritten =
            proof.map(|proof| proof.write(&config, &options, &mut analysis)).transpose()?.flatten();
        let written =
            self.proof.as_deref().and_then(|folder| super::evidence::written(console, folder, unwritten));
        let requirements: Vec<Requirement> =
            required.into_iter().map(|(question, n)| analysis.require(question, n)).collect();
        console.answer(
            &Answer { analysis: &analysis, requirements: &requirements, proof: written.as_deref() },
            || {
                text.ending(&analysis, &requirements)
                    + &written.as_deref().map_or_else(String::new, margins_written)
            },
        );
        let unanswered = analysis.unknown.first().map(|_| Verdict::Unknown);
        Ok(Verdict::of_all(requirements.iter().map(|r| r.status).chain(analysis.verdict).chain(unanswered))
            .into())
    }
}
