//! The `regress` command.

mod expectation;
mod manifest;
mod runner;

use super::{Console, Exit, write_file};
use crate::render::text::{counted, headline, painted, safe};
use crate::{Result, Verdict};
use askama::Template;
use manifest::Manifest;
use serde::Serialize;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
A manifest, in which paths are relative to the manifest itself:
  version = 1

  [[case]]
  run = \"check network.json --max-faults 2\"
  expect.verdict = \"holds\"

Examples:
  leaguecheck regress expected.toml
  leaguecheck regress expected.toml --junit results.xml
  leaguecheck regress expected.toml --record")]
pub(super) struct Args {
    /// The list of cases, in TOML
    manifest: PathBuf,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE", value_parser = crate::cli::save::destination())]
    junit: Option<PathBuf>,
    /// Write today's answers into the manifest wherever they are missing or differ
    #[arg(long)]
    record: bool,
    /// Run this many cases at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Give this --timeout to each case that takes one and has none
    #[arg(long, value_name = "SECONDS", value_parser = super::settings::seconds)]
    timeout: Option<std::time::Duration>,
}

#[derive(Serialize, Template)]
#[template(path = "junit.xml")]
struct Results {
    verdict: Verdict,
    passed: usize,
    failed: usize,
    cases: Vec<CaseResult>,
}

#[derive(Serialize)]
struct CaseResult {
    name: String,
    passed: bool,
    /// Whether `--record` wrote its answer into the manifest.
    recorded: bool,
    differences: Vec<String>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<Exit> {
        let mut manifest = Manifest::read(&self.manifest)?;
        if let Some(junit) = &self.junit {
            super::save::refuse_to_overwrite(junit, [&self.manifest])?;
        }
        let answers = runner::run_all(&manifest, self.jobs, self.timeout, &console.budget(None))?;
        let mut cases = Vec::new();
        for (i, answer) in answers.iter().enumerate() {
            let differences = expectation::differences(&manifest.cases[i], answer);
            let recorded = self.record && !differences.is_empty() && manifest.record(i, answer);
            cases.push(CaseResult {
                name: manifest.cases[i].label().to_owned(),
                passed: differences.is_empty() || recorded,
                recorded,
                differences,
            });
        }
        if cases.iter().any(|case| case.recorded) {
            write_file(&self.manifest, manifest.to_toml().as_bytes())?;
        }
        let failed = cases.iter().filter(|case| !case.passed).count();
        let verdict = if failed == 0 { Verdict::Holds } else { Verdict::Violated };
        let results = Results { verdict, passed: cases.len() - failed, failed, cases };
        console.answer(&results, || results.text());
        if let Some(path) = &self.junit {
            write_file(path, crate::render::fill(&results)?.as_bytes())?;
        }
        Ok(verdict.into())
    }
}

impl Results {
    fn text(&self) -> String {
        let total = counted(self.cases.len(), ["case", "cases"]);
        let mut out = match self.failed {
            0 => headline(self.verdict, "PASSED", &total),
            n => headline(self.verdict, "FAILED", &format!("{n} of {total}")),
        };
        for case in self.cases.iter().filter(|case| !case.differences.is_empty()) {
            let status = if case.recorded {
                painted(Verdict::Unknown, "recorded")
            } else {
                painted(Verdict::Violated, "differs")
            };
            out += &format!("{status}  {}\n", safe(&case.name));
            out.extend(case.differences.iter().map(|difference| format!("  {}\n", safe(difference))));
        }
        out.trim_end().to_owned() + "\n"
    }
}
