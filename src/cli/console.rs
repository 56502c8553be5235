//! Standard output and standard error: answers, warnings, errors and progress.

use super::Exit;
use super::host::{Held, Host, Reply, Report};
use crate::render::text::{BAD, DOUBT, safe_lines};
use crate::render::wrap::{DEFAULT_WIDTH, wrapped};
use crate::{Budget, Configuration, Error, Verdict};
use indicatif::ProgressBar;
use serde::Serialize;
use serde_json::json;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub(super) struct Console<'a> {
    pub json: bool,
    out: Box<dyn Write + 'a>,
    err: Box<dyn Write + 'a>,
    /// The first failure to write to `out`. Nothing is written after it.
    broken: Option<io::Error>,
    columns: usize,
    /// The warnings so far, each of which is printed once.
    pub warnings: Vec<String>,
    shows_progress: bool,
    progress: Option<ProgressBar>,
    /// The program that runs the command, if it is not run from a shell, and what is kept for it.
    host: Option<(Host, crate::Result<Reply>)>,
}

/// Every JSON answer, with the version of its layout first.
#[derive(Serialize)]
struct Versioned<'a, T> {
    schema: u32,
    #[serde(flatten)]
    answer: &'a T,
}

impl<'a> Console<'a> {
    /// The process's own streams. Colour is stripped off a terminal and under `NO_COLOR`.
    pub fn standard() -> Self {
        Console {
            columns: terminal_size::terminal_size_of(io::stdout())
                .map_or(DEFAULT_WIDTH, |(width, _)| usize::from(width.0).max(40)),
            shows_progress: io::stderr().is_terminal(),
            ..Console::new(anstream::stdout(), anstream::stderr())
        }
    }

    pub fn new(out: impl Write + 'a, err: impl Write + 'a) -> Self {
        Console {
            json: false,
            out: Box::new(out),
            err: Box::new(err),
            broken: None,
            columns: DEFAULT_WIDTH,
            warnings: Vec::new(),
            shows_progress: false,
            progress: None,
            host: None,
        }
    }

    pub fn hosted(out: impl Write + 'a, host: Host) -> Self {
        Console { host: Some((host, Ok(Reply::default()))), ..Console::new(out, io::sink()) }
    }

    pub fn into_outcome(self) -> crate::Result<Reply> {
        self.host.map_or_else(|| Ok(Reply::default()), |(_, outcome)| outcome)
    }

    /// What the host has in the place of the file at `path`.
    pub fn held(&self, path: &Path) -> Option<&Held> {
        self.host.as_ref()?.0.held.get(path)
    }

    /// Hands the host a configuration that the command has made.
    pub fn yields(&mut self, config: &Configuration) {
        if let Some((_, Ok(reply))) = &mut self.host {
            reply.configuration = Some(config.clone());
        }
    }

    /// Passes on the next set of a listing. Returns whether anyone still reads.
    pub fn item(&mut self, set: &[String], print: impl FnOnce(&mut Self) -> bool) -> bool {
        match &self.host {
            Some((host, _)) if host.takes_sets => host.reports.send(Report::Set(set.to_vec())).is_ok(),
            _ => self.json || print(self),
        }
    }

    /// Prints `answer` as JSON if that was asked for, and otherwise `text`.
    pub fn answer(&mut self, answer: &impl Serialize, text: impl FnOnce() -> String) {
        let columns = self.columns;
        self.verbatim(answer, || wrapped(&text(), columns));
    }

    /// Like [`Console::answer`], for text that a program will read, and that must not be wrapped.
    pub fn verbatim(&mut self, answer: &impl Serialize, text: impl FnOnce() -> String) {
        if self.json || self.host.is_some() {
            match (serde_json::to_string(&Versioned { schema: 1, answer }), &mut self.host) {
                (Ok(json), Some((_, outcome))) => {
                    outcome.iter_mut().for_each(|reply| reply.json.clone_from(&json))
                }
                (Ok(json), None) => drop(self.print(&(crate::render::text::safe_json(&json) + "\n"))),
                (Err(error), _) => self.broken = Some(error.into()),
            }
        }
        if !self.json {
            self.print(&text());
        }
    }

    /// Like [`Console::print`], with long lines wrapped.
    pub fn say(&mut self, text: &str) -> bool {
        self.print(&wrapped(text, self.columns))
    }

    /// Prints text in which users' words are already made safe. Returns whether anyone still reads.
    pub fn print(&mut self, text: &str) -> bool {
        self.end_progress();
        if self.broken.is_none() {
            self.broken = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush()).err();
        }
        self.broken.is_none()
    }

    pub fn warn(&mut self, message: &str) {
        if !self.warnings.iter().any(|earlier| earlier == message) {
            self.warnings.push(message.to_owned());
            if let Some((host, _)) = &self.host {
                let _ = host.reports.send(Report::Warning(safe_lines(message)));
            }
            self.note(&format!("{DOUBT}warning:{DOUBT:#} {}", safe_lines(message)));
        }
    }

    /// Prints a line on standard error. If that fails, there is nowhere left to say so.
    pub fn note(&mut self, line: &str) {
        self.end_progress();
        let _ = writeln!(self.err, "{line}");
    }

    pub fn fail(&mut self, error: &Error) -> Exit {
        let exit = match error {
            Error::Stopped(stop) => {
                let answer = json!({"verdict": Verdict::Unknown, "stopped": stop});
                self.answer(&answer, || format!("{DOUBT}UNKNOWN{DOUBT:#}   {stop}\n"));
                return Exit::Unknown;
            }
            Error::Input(_) | Error::Solver(_) => Exit::BadInput,
            Error::Internal(_) => Exit::Internal,
        };
        // A secret can also be pasted into an option by mistake.
        let message = crate::formats::redacted(&error.to_string());
        if let Some((_, outcome)) = &mut self.host {
            let reworded = safe_lines(&message);
            *outcome = Err(match error {
                Error::Input(_) => Error::Input(reworded),
                Error::Solver(_) => Error::Solver(reworded),
                other => other.clone(),
            });
        } else if self.json {
            self.answer(&json!({"error": {"message": message}}), String::new);
        }
        self.note(&format!("{BAD}error:{BAD:#} {}", safe_lines(&message)));
        exit
    }

    /// Shows help, the version or a mistake in the arguments.
    pub fn usage(&mut self, error: &clap::Error) -> Exit {
        if !error.use_stderr() {
            self.print(&error.render().ansi().to_string());
            return Exit::Success;
        }
        let message = error.render().to_string();
        match message.trim_end().strip_prefix("error: ") {
            Some(cause) => self.fail(&Error::Input(stray_cfg(error).unwrap_or_else(|| cause.to_owned()))),
            None => {
                self.note(message.trim_end());
                Exit::BadInput
            }
        }
    }

    /// A budget that Ctrl-C ends, and that shows progress on a terminal after a second.
    ///
    /// Call it after reading the input: until then Ctrl-C should simply end the process.
    pub fn budget(&mut self, timeout: Option<Duration>) -> Budget {
        let interrupt =
            self.host.as_ref().map_or_else(interrupt_flag, |(host, _)| Arc::clone(&host.interrupt));
        let mut budget = Budget::default().with_interrupt(interrupt);
        if self.shows_progress {
            let bar = self.progress.get_or_insert_with(delayed_spinner).clone();
            budget = budget.with_listener(move |message| bar.set_message(message.to_owned()));
        }
        match timeout {
            Some(limit) => budget.with_timeout(limit),
            None => budget,
        }
    }

    fn end_progress(&mut self) {
        if let Some(bar) = self.progress.take() {
            bar.finish_and_clear();
        }
    }

    /// A reader that left early does not change the verdict, but lost output is an error.
    pub fn finish(mut self, exit: Exit) -> Exit {
        self.end_progress();
        match self.broken.take().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            Some(error) => {
                self.json = false;
                self.fail(&Error::Input(format!("cannot write to standard output: {error}")))
            }
            None => exit,
        }
    }
}

/// What to say of a stellar-core.cfg that is given as a second file.
fn stray_cfg(error: &clap::Error) -> Option<String> {
    let path = error.get(clap::error::ContextKind::InvalidArg)?.to_string();
    let is_cfg = || {
        let bytes =
            std::path::Path::new(&path).is_file().then(|| super::source::read_bytes(path.as_ref()).ok());
        bytes.flatten().is_some_and(|bytes| {
            crate::formats::cfg::lay_over(&bytes, None, None).is_ok_and(|cfg| cfg.is_some())
        })
    };
    (error.kind() == clap::error::ErrorKind::UnknownArgument && (path.ends_with(".cfg") || is_cfg())).then(|| {
        format!(
            "unexpected argument {path:?}; to try a stellar-core.cfg on the network, write --with {path}, \
             or run `leaguecheck preflight NETWORK {path}`"
        )
    })
}

fn delayed_spinner() -> ProgressBar {
    let bar = ProgressBar::hidden().with_message("working");
    if let Ok(style) = indicatif::ProgressStyle::with_template("{spinner} {elapsed}  {wide_msg}") {
        bar.set_style(style);
    }
    let shown = bar.clone();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(1));
        if !shown.is_finished() {
            shown.set_draw_target(indicatif::ProgressDrawTarget::stderr());
            shown.enable_steady_tick(Duration::from_millis(120));
        }
    });
    bar
}

fn interrupt_flag() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    Arc::clone(FLAG.get_or_init(|| {
        let flag = Arc::default();
        for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
            // Without a handler the signal ends the process, which is a fair fallback.
            let _ = signal_hook::flag::register(signal, Arc::clone(&flag));
        }
        flag
    }))
}
