//! The `quorums` command.

use super::listing::{DEFAULT_LIMIT, Page};
use crate::cli::source::load_path;
use crate::cli::{Console, Exit, Settings, Source};
use crate::render::Names;
use crate::render::paper::listing;
use crate::render::text::processes;
use crate::{QuorumQuery, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  leaguecheck quorums network.json --of alice
  leaguecheck quorums network.json --of alice --faulty bob --all
  leaguecheck quorums network.json --of alice --view heard.toml")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    source: Source,
    /// The process: an id, a name or a unique prefix of an id
    #[arg(long, value_name = "P")]
    of: String,
    /// List every quorum, and not only the minimal ones
    #[arg(long)]
    all: bool,
    /// The assumptions that the process has heard, true or not; whoever has none there is unheard
    #[arg(long, value_name = "FILE", conflicts_with = "faulty")]
    view: Option<PathBuf>,
    /// List at most N quorums
    #[arg(long, value_name = "N", default_value_t = DEFAULT_LIMIT)]
    limit: usize,
    #[command(flatten)]
    settings: Settings,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let config = self.source.load(console)?;
        let view = self.view.map(|path| load_path(&path, console)).transpose()?;
        let options = self.settings.options(&config, console);
        super::warn_of_fault_model(console, &options, "quorums");
        if self.settings.league.is_some() {
            console.warn("--league has no effect on quorums");
        }
        let query = QuorumQuery { of: self.of, all: self.all, view: view.as_ref() };
        let (answer, names) = (crate::quorums(&config, &query, &options)?, Names::new(&config));
        if !answer.strangers.is_empty() {
            let strangers = names.list(&answer.strangers);
            console.warn(&format!("the view names processes that the configuration does not: {strangers}"));
        }
        let unnamed = view.map_or(0, |view| config.len() + answer.strangers.len() - view.len());
        if unnamed > 0 && !answer.resilient_for.is_empty() {
            console.warn(&format!(
                "the view does not name {}; in a native file `trusts` defaults to those that it names",
                processes(unnamed)
            ));
        }
        let page = Page {
            names: &names,
            limit: self.limit,
            key: "quorums",
            about: serde_json::json!(answer),
            head: listing::quorums_head(&names, &answer, self.all),
            nouns: if self.all { ["quorum", "quorums"] } else { ["minimal quorum", "minimal quorums"] },
            faulty: &answer.faulty,
            by: None,
            notes: listing::quorums_notes(&names, &answer),
        };
        page.print(answer.sets, console)
    }
}
