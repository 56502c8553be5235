//! Solvers that are separate programs. Each query is one run, and each model is checked.

mod child;
mod reply;

use super::{Backend, Budget, Probe};
use crate::logic::{Assignment, Formula, Lit, Style};
use crate::{Error, Result};
use child::Running;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom};
use std::process::{Command, ExitStatus};
use std::time::Duration;

/// A program that prints more than this is broken, and must not fill the disk.
const MAX_OUTPUT: u64 = 256 << 20;

pub(super) struct Outside {
    program: String,
    arguments: Vec<String>,
    /// Sums are sent as SMT-LIB, and clauses as DIMACS.
    style: Style,
}

impl Outside {
    pub fn new(words: &[impl AsRef<str>], style: Style) -> Result<Self> {
        let mut words = words.iter().map(|word| word.as_ref().to_owned());
        let program = words.next().ok_or_else(|| Error::Input("the solver command is empty".to_owned()))?;
        Ok(Outside { program, arguments: words.collect(), style })
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::Solver(format!("the solver {:?} {cause}", self.program))
    }

    fn write(&self, formula: &Formula, assumptions: &[Lit]) -> io::Result<tempfile::NamedTempFile> {
        let suffix = if self.style == Style::Sums { ".smt2" } else { ".cnf" };
        let file = tempfile::Builder::new().prefix("leaguecheck-").suffix(suffix).tempfile()?;
        match self.style {
            Style::Sums => formula.write_smtlib_query(assumptions, BufWriter::new(&file))?,
            Style::Clauses => formula.write_dimacs(&[], assumptions, BufWriter::new(&file))?,
        }
        Ok(file)
    }

    /// Files stand in for pipes, so a program that never reads or never closes them blocks nothing.
    fn command(&self, input: &tempfile::NamedTempFile, [out, err]: [&File; 2]) -> io::Result<Command> {
        let mut command = Command::new(&self.program);
        let path = input.path().to_string_lossy();
        command.args(self.arguments.iter().map(|argument| argument.replace("{}", &path)));
        if !self.arguments.iter().any(|argument| argument.contains("{}")) {
            command.arg(input.path());
        }
        command.stdin(input.reopen()?).stdout(out.try_clone()?).stderr(err.try_clone()?);
        Ok(command)
    }

    fn run(&self, command: Command, outputs: [&File; 2], budget: &Budget) -> Result<ExitStatus> {
        let mut running = Running::start(command).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                self.error("was not found: install it, or choose another with --solver")
            }
            _ => self.error(format!("cannot be started: {error}")),
        })?;
        let mut pause = Duration::from_micros(500);
        loop {
            let status = running.status().map_err(|error| self.error(format!("was lost: {error}")))?;
            budget.check()?;
            if outputs.iter().any(|file| file.metadata().is_ok_and(|about| about.len() > MAX_OUTPUT)) {
                return Err(self.error(format!("printed more than {} MiB", MAX_OUTPUT >> 20)));
            }
            if let Some(status) = status {
                return Ok(status);
            }
            std::thread::sleep(pause);
            pause = (pause * 5 / 4).min(Duration::from_millis(20));
        }
    }
}

impl Backend for Outside {
    fn style(&self) -> Style {
        self.style
    }

    fn solve(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        _: Option<u32>,
        budget: &Budget,
    ) -> Result<Probe<Assignment>> {
        let no_file = |error: io::Error| self.error(format!("needs a temporary file: {error}"));
        let input = self.write(formula, assumptions).map_err(no_file)?;
        let (out, err) = (tempfile::tempfile().map_err(no_file)?, tempfile::tempfile().map_err(no_file)?);
        let status = self.run(self.command(&input, [&out, &err]).map_err(no_file)?, [&out, &err], budget)?;

        let text = last_bytes(&out, u64::MAX).map_err(no_file)?;
        let reply = match (status.code(), self.style) {
            (None, _) => Err(format!("crashed ({status})")),
            (Some(code), Style::Sums) => reply::smtlib(&text, code, formula.variables()),
            (Some(code), Style::Clauses) => reply::dimacs(&text, code, formula.variables()),
        };
        match reply {
            Ok(None) => Ok(Probe::Impossible),
            Ok(Some(model)) if satisfies(&model, formula, assumptions) => Ok(Probe::Found(model)),
            Ok(Some(_)) => Err(self.error("gave a model that does not satisfy the formula")),
            Err(cause) => Err(match last_bytes(&err, 400).unwrap_or_default().trim() {
                "" => self.error(cause),
                complaint => self.error(format!("{cause}; its error output ends with {complaint:?}")),
            }),
        }
    }
}

fn last_bytes(mut file: &File, most: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(most)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn satisfies(model: &Assignment, formula: &Formula, assumptions: &[Lit]) -> bool {
    let mut clauses = formula.clauses_from(0).chain(assumptions.chunks(1));
    clauses.all(|clause| clause.iter().any(|&lit| model.holds(lit)))
        && formula.thresholds().iter().all(|threshold| {
            let met = threshold.terms.iter().filter(|&&(_, lit)| model.holds(lit));
            model.holds(threshold.lit)
                == (met.map(|&(weight, _)| weight).sum::<usize>() >= threshold.at_least)
        })
}
