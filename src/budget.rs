//! When to stop, and whom to tell how the work is going.

use crate::Stop;
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

type Listener = Arc<dyn Fn(&str) + Send + Sync>;

/// Limits on a run. The default never stops.
#[derive(Clone, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    limit: Option<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
    listener: Option<Listener>,
}

impl Budget {
    /// Stops once `limit` has passed, counted from this call.
    #[must_use]
    pub fn with_timeout(self, limit: Duration) -> Self {
        Budget { deadline: Instant::now().checked_add(limit), limit: Some(limit), ..self }
    }

    /// What was given to [`Budget::with_timeout`].
    pub(crate) fn limit(&self) -> Option<Duration> {
        self.limit
    }

    /// Stops once `flag` is set, from any thread or from a signal handler.
    #[must_use]
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Budget { interrupt: Some(flag), ..self }
    }

    pub(crate) fn with_listener(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Budget { listener: Some(Arc::new(listener)), ..self }
    }

    /// The budget for shrinking a witness: ten seconds from now, unless the user set a deadline.
    pub(crate) fn for_shrinking(&self) -> Self {
        if self.deadline.is_some() {
            self.clone()
        } else {
            self.clone().with_timeout(Duration::from_secs(10))
        }
    }

    /// This budget, but for no longer than `limit` from now.
    pub(crate) fn within(&self, limit: Duration) -> Self {
        let limited = self.clone().with_timeout(limit);
        Budget { deadline: self.deadline.into_iter().chain(limited.deadline).min(), ..limited }
    }

    /// An equal part of the time left, for one of `ways` tasks that run in turn.
    pub(crate) fn share(&self, ways: usize) -> Self {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        left.map_or_else(|| self.clone(), |left| self.clone().with_timeout(left / ways.max(1) as u32))
    }

    pub(crate) fn check(&self) -> Result<(), Stop> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Timeout)
        } else {
            Ok(())
        }
    }

    /// `stream`, made to fail once this budget has run out.
    pub(crate) fn watch<S>(&self, stream: S) -> Watched<'_, S> {
        Watched(stream, self)
    }

    /// Says what is being worked on, for a progress line.
    pub(crate) fn progress(&self, message: impl FnOnce() -> String) {
        if let Some(listener) = &self.listener {
            listener(&message());
        }
    }
}

impl std::fmt::Debug for Budget {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Budget").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}

pub(crate) struct Watched<'a, S>(S, &'a Budget);

impl<S: Read> Read for Watched<'_, S> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.read(bytes)
    }
}

impl<S: Write> Write for Watched<'_, S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
