//! Listings that give each set as it is found.

use crate::error::unless_stopped;
use crate::model::ProcessSet;
use crate::{Budget, Error, Result, Stop};
use itertools::Itertools;
use serde::Serialize;
use std::iter::Peekable;
use std::ops::ControlFlow;

/// What a listing draws on.
pub(super) trait Finder {
    fn step(&mut self, budget: &Budget) -> Result<Step>;

    /// The ids of `set`, once it has been checked without the solver.
    fn checked(&self, set: &ProcessSet) -> Result<Vec<String>>;

    /// Whether the steps come smallest first.
    fn ascends(&self) -> bool;
}

pub(super) enum Step {
    Found(Orbit),
    /// Nothing else has the size of what came before.
    EndOfSize,
    Done,
}

/// A set and its mirror images.
pub(super) struct Orbit {
    /// In processes, or in groups where faults come in groups.
    size: usize,
    sets: Peekable<Box<dyn Iterator<Item = ProcessSet>>>,
}

impl Orbit {
    pub fn new(size: usize, sets: impl Iterator<Item = ProcessSet> + 'static) -> Self {
        let sets: Box<dyn Iterator<Item = ProcessSet>> = Box::new(sets);
        Orbit { size, sets: sets.peekable() }
    }
}

/// Sets of processes, each a sorted list of ids, that are searched for only as they are taken.
///
/// There may be astronomically many. If the budget runs out, the last item is [`Error::Stopped`].
pub struct Sets<'a> {
    finder: Box<dyn Finder + 'a>,
    budget: Budget,
    /// How many orbits are found and sorted before the first of them is given out.
    look_ahead: usize,
    /// The next orbit is the last.
    found: Vec<Orbit>,
    batches: usize,
    exhausted: bool,
    stopped: Option<Stop>,
    ended: bool,
}

/// How a listing ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Ending {
    /// The number of sets listed.
    pub count: usize,
    /// Whether it is proved that there are no others.
    pub complete: bool,
    /// Whether the sets ascend in size, and no set that was left out is smaller than one listed.
    pub smallest_first: bool,
    /// What cut the listing short, other than its limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// The first sets of a listing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Listing {
    /// Sorted by size and then by ids. Where faults come in groups, the size counts groups.
    pub sets: Vec<Vec<String>>,
    /// Whether there are more.
    #[serde(flatten)]
    pub ending: Ending,
}

impl<'a> Sets<'a> {
    pub(super) fn new(finder: impl Finder + 'a, processes: usize, budget: &Budget) -> Self {
        Sets {
            finder: Box::new(finder),
            budget: budget.clone(),
            // Enough to sort any antichain over ten processes, and less where each step is slow.
            look_ahead: (25_000 / processes.max(1)).clamp(1, 256),
            found: Vec::new(),
            batches: 0,
            exhausted: false,
            stopped: None,
            ended: false,
        }
    }

    /// Collects up to `limit` sets.
    ///
    /// # Errors
    ///
    /// If the solver cannot be run. Running out of time gives the sets found by then.
    pub fn list(self, limit: usize) -> Result<Listing> {
        let mut sets = Vec::new();
        let mut ending = self.drain(limit, |size, set| {
            sets.push((size, set));
            ControlFlow::Continue(())
        })?;
        ending.smallest_first |= ending.complete;
        Ok(Listing { sets: sets.into_iter().sorted().map(|(_, set)| set).collect(), ending })
    }

    /// Hands up to `limit` sets to `each` as they are found, until it breaks, and keeps none.
    ///
    /// # Errors
    ///
    /// As for [`Sets::list`].
    pub fn stream(self, limit: usize, mut each: impl FnMut(&[String]) -> ControlFlow<()>) -> Result<Ending> {
        self.drain(limit, |_, set| each(&set))
    }

    fn drain(
        mut self,
        limit: usize,
        mut each: impl FnMut(usize, Vec<String>) -> ControlFlow<()>,
    ) -> Result<Ending> {
        let mut count = 0;
        // One set past the limit tells a full listing from a cut one.
        let complete = loop {
            match unless_stopped(self.advance())? {
                Ok(Some((size, set))) if count < limit => {
                    count += 1;
                    if each(size, set).is_break() {
                        break false;
                    }
                }
                next => break next == Ok(None),
            }
        };
        let sorted = self.finder.ascends() || self.exhausted && self.batches == 1;
        let smallest_first = sorted && (self.stopped.is_none() || count == 0);
        Ok(Ending { count, complete, smallest_first, stopped: self.stopped })
    }

    fn advance(&mut self) -> Result<Option<(usize, Vec<String>)>> {
        loop {
            let Some(orbit) = self.found.last_mut() else {
                match self.stopped {
                    Some(stop) => return Err(Error::Stopped(stop)),
                    None if self.exhausted => return Ok(None),
                    None => self.refill()?,
                }
                continue;
            };
            let (size, Some(set)) = (orbit.size, orbit.sets.next()) else {
                self.found.pop();
                continue;
            };
            // Once stopped, give out what the solver found but no further mirror images.
            self.stopped = self.stopped.or(self.budget.check().err());
            if self.stopped.is_some() {
                self.found.pop();
            }
            return Ok(Some((size, self.finder.checked(&set)?)));
        }
    }

    fn refill(&mut self) -> Result<()> {
        self.batches += 1;
        while self.found.len() < self.look_ahead && !self.exhausted && self.stopped.is_none() {
            match unless_stopped(self.finder.step(&self.budget))? {
                Ok(Step::Found(orbit)) => self.found.push(orbit),
                Ok(Step::EndOfSize) => break,
                Ok(Step::Done) => self.exhausted = true,
                Err(stop) => self.stopped = Some(stop),
            }
        }
        let keyed = self.found.drain(..).map(|mut orbit| {
            ((orbit.size, orbit.sets.peek().map(|first| first.iter().collect_vec())), orbit)
        });
        self.found = keyed.sorted_by(|a, b| b.0.cmp(&a.0)).map(|(_, orbit)| orbit).collect();
        Ok(())
    }
}

impl Iterator for Sets<'_> {
    type Item = Result<Vec<String>>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if self.ended { Ok(None) } else { self.advance() };
        self.ended = !matches!(next, Ok(Some(_)));
        next.map(|found| found.map(|(_, set)| set)).transpose()
    }
}

impl std::fmt::Debug for Sets<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sets").finish_non_exhaustive()
    }
}
