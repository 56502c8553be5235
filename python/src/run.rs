//! A command on a thread of its own, so that the caller's thread is free to notice Ctrl-C.

use crate::network::Configuration;
use crate::raised;
use leaguecheck::Error;
use leaguecheck::embedded::{self, Held, Host, Report};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How far a listing runs ahead of its reader.
const SETS_AHEAD: usize = 64;
/// As much as the command's main thread has.
const STACK: usize = 8 << 20;
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(25);

#[derive(FromPyObject)]
enum Input {
    Network(Configuration),
    Bytes(PyBackedBytes),
}

#[pyclass(frozen, get_all, module = "leaguecheck._native")]
pub struct Reply {
    json: String,
    text: String,
    html: String,
    code: u8,
    configuration: Option<Configuration>,
}

#[derive(IntoPyObject)]
enum Event {
    Warning(String),
    Set(Vec<String>),
    Done(Reply),
}

/// Dropping it stops the work.
#[pyclass(frozen, module = "leaguecheck._native")]
pub struct Run {
    reports: Mutex<Receiver<Report>>,
    interrupt: Arc<AtomicBool>,
}

#[pymethods]
impl Run {
    #[new]
    #[pyo3(signature = (words, held, *, only_loads = false, takes_sets = false))]
    fn new(
        words: Vec<OsString>,
        held: HashMap<PathBuf, Input>,
        only_loads: bool,
        takes_sets: bool,
    ) -> PyResult<Run> {
        let held = held.into_iter().map(|(name, input)| match input {
            Input::Network(config) => (name, Held::Network(config.0)),
            Input::Bytes(bytes) => (name, Held::Bytes(Arc::from(&*bytes))),
        });
        let ((sender, reports), interrupt) = (sync_channel(SETS_AHEAD), Arc::default());
        let host =
            Host { held: held.collect(), interrupt: Arc::clone(&interrupt), reports: sender, takes_sets };
        let work = if only_loads { embedded::load } else { embedded::run };
        std::thread::Builder::new().stack_size(STACK).spawn(move || work(words, host))?;
        Ok(Run { reports: Mutex::new(reports), interrupt })
    }

    /// Waits for a warning, a set or the reply.
    fn next(&self, py: Python<'_>) -> PyResult<Event> {
        let wait = || {
            self.reports.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(BETWEEN_SIGNAL_CHECKS)
        };
        loop {
            match py.detach(wait) {
                Ok(Report::Warning(message)) => return Ok(Event::Warning(message)),
                Ok(Report::Set(set)) => return Ok(Event::Set(set)),
                Ok(Report::Done(outcome)) => {
                    let embedded::Reply { json, text, html, code, configuration } =
                        *outcome.map_err(raised)?;
                    let configuration = configuration.map(|config| Configuration(Arc::new(config)));
                    return Ok(Event::Done(Reply { json, text, html, code, configuration }));
                }
                Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| self.stop())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(raised(Error::Internal("the work has ended without an answer".to_owned())));
                }
            }
        }
    }
}

impl Run {
    fn stop(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.stop();
    }
}
