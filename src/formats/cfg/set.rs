//! A quorum set as stellar-core holds it: a tree of keys, each with its place in the file.

use super::names::Word;
use crate::Result;
use crate::formats::base::reader::{Place, Reader};
use crate::model::GateId;
use itertools::Itertools;

pub(super) struct QuorumSet<'a> {
    /// Where its threshold comes from.
    pub at: Place,
    pub threshold: usize,
    pub keys: Vec<Word<'a>>,
    pub inner: Vec<QuorumSet<'a>>,
}

impl<'a> QuorumSet<'a> {
    pub fn width(&self) -> usize {
        self.keys.len() + self.inner.len()
    }

    /// This set and all those inside it.
    pub fn sets(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.inner.iter().flat_map(Self::sets)).collect()
    }

    pub fn all_keys(&self) -> impl Iterator<Item = Word<'a>> {
        self.sets().into_iter().flat_map(|set| set.keys.iter().copied())
    }

    /// The fewest failures after which it cannot be met.
    pub fn fewest_to_block(&self) -> usize {
        let prices = self.keys.iter().map(|_| 1).chain(self.inner.iter().map(Self::fewest_to_block).sorted());
        prices.take(self.width() + 1 - self.threshold).sum()
    }

    pub fn is_met_by(&self, is_present: &impl Fn(&str) -> bool) -> bool {
        let present = self.keys.iter().filter(|key| is_present(key.text)).count();
        present + self.inner.iter().filter(|set| set.is_met_by(is_present)).count() >= self.threshold
    }

    pub fn gate(&self, reader: &mut Reader) -> Result<GateId> {
        let processes = self.keys.iter().map(|key| reader.process(key.at, key.text)).try_collect()?;
        let inner = self.inner.iter().map(|set| set.gate(reader)).try_collect()?;
        Ok(reader.builder.gate(self.threshold, processes, inner))
    }
}
