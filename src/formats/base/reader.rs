//! What every format's reader works with: a builder, and messages that name their place.

use super::{domains, secrets};
use crate::model::{Builder, Configuration, MAX_DEPTH, Pid};
use crate::{Error, Result};
use std::collections::BTreeMap;

/// What a file says, and what is doubtful in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The processes and their assumptions.
    pub configuration: Configuration,
    /// Things that are allowed but probably not meant, such as a threshold that cannot be met.
    pub warnings: Vec<String>,
    /// The id of the node that a stellar-core.cfg was given to.
    pub node: Option<String>,
}

/// A byte offset into the text.
pub(crate) type Place = usize;

/// Where the lines of a text begin, so that places can be named once the text is gone.
pub(crate) struct Lines(Vec<Place>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Lines([0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    pub fn line(&self, at: Place) -> usize {
        self.0.partition_point(|&start| start <= at)
    }

    /// The column counts bytes.
    pub fn position(&self, at: Place) -> String {
        let line = self.line(at);
        format!("line {line}, column {}", 1 + at - self.0[line - 1])
    }
}

/// How many warnings of one kind are spelled out.
const SHOWN: usize = 5;

/// The kinds of warning, each of which is capped by itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::formats) enum Doubt {
    AlwaysMet,
    NeverMet,
    Redundant,
    Repeated,
    Organization,
    Missing,
    Other,
}

pub(in crate::formats) struct Reader<'a> {
    pub text: &'a str,
    pub builder: Builder,
    /// For each kind, the first few warnings and the number of all.
    warnings: BTreeMap<Doubt, (Vec<String>, usize)>,
}

/// A word from the file, fit for a message.
pub(in crate::formats) fn quoted(word: &str) -> String {
    const LONGEST: usize = 80;
    let word = secrets::redacted(word);
    match word.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}...", &word[..end]),
        None => format!("{word:?}"),
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Reader { text, builder: Builder::default(), warnings: BTreeMap::new() }
    }

    /// Where `part`, which is a slice of the text, begins.
    pub fn place_of(&self, part: &str) -> Place {
        part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr())
    }

    pub fn line(&self, at: Place) -> usize {
        1 + self.text.bytes().take(at).filter(|&byte| byte == b'\n').count()
    }

    /// A message never quotes its source line, because that may hold a password.
    fn located(&self, at: Place, message: &str) -> String {
        let before = &self.text[..self.text.floor_char_boundary(at)];
        let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
        format!("line {}, column {column}: {}", self.line(at), secrets::redacted(message))
    }

    pub fn error(&self, at: Place, cause: impl AsRef<str>) -> Error {
        Error::Input(self.located(at, cause.as_ref()))
    }

    pub fn too_deep(&self, at: Place) -> Error {
        self.error(at, format!("quorum sets nest more than {MAX_DEPTH} levels deep, which is the limit"))
    }

    pub fn warn(&mut self, kind: Doubt, at: Place, message: impl FnOnce() -> String) {
        let seen = self.warnings.get(&kind).map_or(0, |(_, count)| *count);
        // Finding the line takes a scan of the text, so it is not done for what will not be shown.
        let message = if seen < SHOWN { self.located(at, &message()) } else { String::new() };
        self.remark(kind, message);
    }

    /// A warning that has no place in the text.
    pub fn remark(&mut self, kind: Doubt, message: String) {
        let (shown, count) = self.warnings.entry(kind).or_default();
        shown.extend((*count < SHOWN).then_some(message));
        *count += 1;
    }

    /// Refuses text that would carry a secret into the answers.
    pub fn public(&self, at: Place, text: &str) -> Result<()> {
        match secrets::holds_seed(text) {
            true => Err(self.error(at, "this looks like a secret seed (S...); give the public key (G...)")),
            false => Ok(()),
        }
    }

    /// The process with this id, added as unknown if it is new.
    pub fn process(&mut self, at: Place, id: &str) -> Result<Pid> {
        if let Some(p) = self.builder.find(id) {
            return Ok(p);
        }
        if id.is_empty() {
            return Err(self.error(at, "a process's id is empty"));
        }
        self.public(at, id)?;
        if id.trim() != id {
            self.warn(Doubt::Other, at, || format!("the spaces around {} are part of the id", quoted(id)));
        }
        self.builder.process(id).map_err(|cause| self.error(at, cause))
    }

    fn take_warnings(&mut self) -> Vec<String> {
        let kinds = std::mem::take(&mut self.warnings).into_values();
        let capped = kinds.flat_map(|(shown, count)| {
            let rest = (count > SHOWN).then(|| format!("and {} more of the same kind", count - SHOWN));
            shown.into_iter().chain(rest)
        });
        capped.collect()
    }

    pub fn finish(mut self) -> Result<Input> {
        if self.builder.processes.is_empty() {
            return Err(Error::Input("the file names no process".to_owned()));
        }
        domains::name_after_domains(&mut self.builder);
        Ok(Input { warnings: self.take_warnings(), configuration: self.builder.finish(), node: None })
    }
}
