//! Runs the cases of a manifest side by side, each in a process of its own.

use super::manifest::{Case, Manifest};
use crate::cli::{Cli, Exit};
use crate::search::parallel::joined;
use crate::{Budget, Error, Result};
use clap::CommandFactory;
use itertools::Itertools;
use std::num::NonZeroUsize;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

pub(super) struct Answer {
    pub exit: i32,
    /// Null if the command printed none.
    pub json: serde_json::Value,
}

/// The answers, in the order of the cases.
pub(super) fn run_all(
    manifest: &Manifest,
    jobs: Option<NonZeroUsize>,
    timeout: Option<Duration>,
    budget: &Budget,
) -> Result<Vec<Answer>> {
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let next = AtomicUsize::new(0);
    let work = || {
        let mut answers = Vec::new();
        loop {
            budget.check()?;
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(case) = manifest.cases.get(index) else { return Ok(answers) };
            budget.progress(|| format!("case {} of {}", index + 1, manifest.cases.len()));
            answers.push((index, run(manifest, case, timeout)?));
        }
    };
    let answers: Vec<(usize, Answer)> = std::thread::scope(|scope| {
        let workers = (0..jobs.min(manifest.cases.len())).map(|_| scope.spawn(work)).collect_vec();
        workers.into_iter().map(joined).flatten_ok().try_collect()
    })?;
    Ok(answers.into_iter().sorted_by_key(|(index, _)| *index).map(|(_, answer)| answer).collect())
}

fn run(manifest: &Manifest, case: &Case, timeout: Option<Duration>) -> Result<Answer> {
    let failed = |error: std::io::Error| Error::Internal(format!("cannot run a case: {error}"));
    let mut command = Command::new(std::env::current_exe().map_err(failed)?);
    command.arg("--json").args(&case.words).current_dir(&manifest.folder).stdin(Stdio::null());
    if let Some(limit) = timeout.filter(|_| lacks_timeout(&case.words)) {
        command.arg(format!("--timeout={}", limit.as_secs_f64()));
    }
    let output = command.output().map_err(failed)?;
    Ok(Answer {
        exit: output.status.code().unwrap_or(Exit::Internal as i32),
        json: serde_json::from_slice(&output.stdout).unwrap_or_default(),
    })
}

fn lacks_timeout(words: &[String]) -> bool {
    let mut root = Cli::command();
    root.build();
    let command = words.iter().fold(&root, |command, word| command.find_subcommand(word).unwrap_or(command));
    command.get_arguments().any(|argument| argument.get_id() == "timeout")
        && !words.iter().any(|word| word.starts_with("--timeout"))
}
