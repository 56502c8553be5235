//! The `report` command.

use super::source::watched;
use super::{Console, Exit, Settings, Source, write_file};
use crate::analysis::survey::survey;
use crate::render::report::{Findings, page};
use crate::render::text::{headline, safe};
use crate::search::parallel::both;
use crate::{BroadcastOptions, GroupBy, Options, RegisterOptions, Result, Verdict, render};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
The exit code is 0 once the page is written, whatever it says, or 3 if it has no verdict.

Examples:
  leaguecheck report network.json -o network.html
  leaguecheck report network.json --with stellar-core.cfg --as my-node -o change.html
  leaguecheck report network.json --league top-tier --attack -o attack.html")]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// The page to write
    #[arg(short, long, value_name = "PAGE.html", value_parser = crate::cli::save::destination())]
    output: PathBuf,
    /// Show this node's own margins too, beside those of the node that --with changes; can be repeated
    #[arg(long = "for", value_name = "NODE")]
    processes: Vec<String>,
    /// Model-check a protocol too, and draw the attack if there is one
    #[arg(long, value_name = "PROTOCOL", num_args = 0..=1, default_missing_value = "bracha")]
    attack: Option<Target>,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Bracha,
    Register,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        self.source.refuse_to_overwrite(&self.output)?;
        let crate::Input { configuration: config, node: changed_node, .. } =
            self.source.change(self.source.origin.read(&self.source.origin.file, console)?, console)?;
        let watched = watched(&config, changed_node, &self.processes)?;
        let options = self.settings.options(&config, console);

        // Beside the model that was asked for, the page counts the other way: by validator or by group.
        let mut other = Options { faults: crate::FaultModel::default(), ..options.clone() };
        other.faults.faults_by = options.faults.faults_by.is_none().then_some(GroupBy::Organization);
        let differs =
            options.faults.faults_by.is_some() || config.processes.iter().any(|p| p.organization.is_some());
        let (other, asked) = both(
            || differs.then(|| survey(&config, &other, &watched)).transpose(),
            || survey(&config, &options, &watched),
        )?;
        let attack = self.attack.map(|target| match target {
            Target::Bracha => crate::model_check_broadcast(&config, &BroadcastOptions::default(), &options),
            Target::Register => crate::model_check_register(&config, &RegisterOptions::default(), &options),
        });
        let findings = Findings { asked, other, attack: attack.transpose()? };

        let title = self
            .source
            .origin
            .file
            .file_name()
            .filter(|&name| name != "-")
            .map_or("standard input".into(), |name| name.to_string_lossy());
        write_file(&self.output, page(&config, &title, &findings)?.as_bytes())?;
        let (verdict, path) = (findings.asked.check.verdict, self.output.to_string_lossy());
        console.answer(&serde_json::json!({"page": path, "check": findings.asked.check}), || {
            headline(verdict, render::check::title(verdict), &format!("the report is in {}", safe(&path)))
                .trim_end()
                .to_owned()
                + "\n"
        });
        Ok(if verdict == Verdict::Unknown { Exit::Unknown } else { Exit::Success })
    }
}
