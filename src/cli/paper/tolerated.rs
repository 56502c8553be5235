//! The `tolerated` command.

use super::listing::{DEFAULT_LIMIT, Page};
use crate::Result;
use crate::cli::{Console, Exit, Settings, Source};
use crate::render::Names;
use crate::render::paper::{listing, tolerance};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck tolerated network.json --limit 20
  leaguecheck tolerated network.json --maximal --faults-by organization
  leaguecheck tolerated network.json --faulty alice,bob")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    source: Source,
    /// List only the sets that no other admissible, tolerated set contains
    #[arg(long, conflicts_with = "faulty")]
    maximal: bool,
    /// List at most N sets
    #[arg(long, value_name = "N", default_value_t = DEFAULT_LIMIT)]
    limit: usize,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let options = self.settings.options(&config, console);
        if options.faults.faulty.is_some() {
            let answer = crate::tolerance(&config, &options)?;
            console.answer(&answer, || tolerance::text(&config, &answer));
            return Ok(answer.verdict.into());
        }
        let list = if self.maximal { crate::maximal_tolerated } else { crate::tolerated };
        let (answer, names) = (list(&config, &options)?, Names::new(&config));
        super::warn_of_always_faulty(console, &config, &answer.always_faulty);
        let page = Page {
            names: &names,
            limit: self.limit,
            key: "sets",
            about: serde_json::json!(answer),
            head: listing::tolerated_head(&answer, self.maximal),
            nouns: ["tolerated set", "tolerated sets"],
            faulty: &[],
            by: options.faults.faults_by,
            notes: String::new(),
        };
        page.print(answer.sets, console)
    }
}
