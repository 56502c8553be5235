//! Text that stops growing where no reader would take it, and facts that the writers share.

use super::decode::MAX_BYTES;
use crate::formats::display::safe_json;
use crate::model::{Configuration, Pid};
use crate::{Error, Result};
use itertools::Itertools;

pub(in crate::formats) struct Out<'a> {
    pub config: &'a Configuration,
    text: String,
    /// Each id as a string literal.
    ids: Vec<String>,
}

/// A string literal that is valid in both JSON and TOML, and safe on a terminal.
pub(in crate::formats) fn literal(text: &str) -> String {
    safe_json(&serde_json::Value::from(text).to_string())
}

impl<'a> Out<'a> {
    pub fn new(config: &'a Configuration) -> Self {
        Out { config, text: String::new(), ids: config.process_ids().map(literal).collect() }
    }

    /// Shared sets can double in size with each level when they are written out.
    pub fn put(&mut self, text: impl AsRef<str>) -> Result<()> {
        self.text += text.as_ref();
        if self.text.len() <= MAX_BYTES {
            return Ok(());
        }
        let cause = "the file would be larger than 64 MiB, which is the limit; \
            of the formats, only python-fbas writes a shared quorum set just once";
        Err(Error::Input(cause.to_owned()))
    }

    /// Writes each item, with `separator` between them.
    pub fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        for (i, item) in items.into_iter().enumerate() {
            self.put(if i == 0 { "" } else { separator })?;
            write(self, item)?;
        }
        Ok(())
    }

    pub fn id(&self, p: Pid) -> &str {
        &self.ids[p]
    }

    /// The ids of `members` as a list.
    pub fn list(&self, members: &[Pid]) -> String {
        format!("[{}]", members.iter().map(|&p| self.id(p)).join(", "))
    }

    pub fn finish(self) -> String {
        self.text
    }
}
