//! What `tolerated` and `quorums` share: a limit, and text that is printed as sets are found.

use super::report;
use crate::cli::{Console, Exit};
use crate::render::Names;
use crate::render::paper::listing::{foot, line};
use crate::{Ending, GroupBy, Result, Sets};
use serde_json::{Map, Value, json};
use std::ops::ControlFlow;

pub(super) const DEFAULT_LIMIT: usize = 100;

pub(super) struct Page<'a> {
    pub names: &'a Names<'a>,
    pub limit: usize,
    /// The JSON key of the sets, and the keys that go beside them.
    pub key: &'a str,
    pub about: Value,
    pub head: String,
    /// What one set and several sets are called.
    pub nouns: [&'a str; 2],
    /// The processes to mark with a star.
    pub faulty: &'a [String],
    /// Show a set as the groups that it is made of.
    pub by: Option<GroupBy>,
    pub notes: String,
}

#[derive(serde::Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    sets: Map<String, Value>,
    #[serde(flatten)]
    ending: Ending,
    #[serde(flatten)]
    about: &'a Value,
}

impl Page<'_> {
    pub fn print(self, sets: Sets, console: &mut Console) -> Result<Exit> {
        let mut collected = Map::new();
        let ending = if console.json {
            let listing = sets.list(self.limit)?;
            collected.insert(self.key.to_owned(), json!(listing.sets));
            listing.ending
        } else {
            console.say(&self.head);
            sets.stream(self.limit, |set| {
                let is_read =
                    console.item(set, |console| console.print(&line(self.names, set, self.faulty, self.by)));
                if is_read { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?
        };
        let json = Json { sets: collected, ending, about: &self.about };
        Ok(report(console, json, ending.stopped, || foot(&ending, self.nouns) + &self.notes))
    }
}
