//! Sets of processes.

use fixedbitset::FixedBitSet;
use std::ops::{BitAnd, BitOr, Not, Sub};

/// A process, as its rank among the sorted ids of a configuration.
pub(crate) type Pid = usize;

/// A subset of Π. The operators `&`, `|`, `-` and `!` work on references.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ProcessSet(FixedBitSet);

impl ProcessSet {
    /// The given members of a universe of `size` processes.
    pub fn new(size: usize, members: impl IntoIterator<Item = Pid>) -> Self {
        let mut bits = FixedBitSet::with_capacity(size);
        members.into_iter().for_each(|p| bits.insert(p));
        ProcessSet(bits)
    }

    pub fn contains(&self, p: Pid) -> bool {
        self.0.contains(p)
    }

    pub fn insert(&mut self, p: Pid) {
        self.0.insert(p);
    }

    pub fn remove(&mut self, p: Pid) {
        self.0.remove(p);
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.is_subset(&other.0)
    }

    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.0.is_disjoint(&other.0)
    }

    /// The members in ascending order.
    pub fn iter(&self) -> fixedbitset::Ones<'_> {
        self.0.ones()
    }
}

impl std::fmt::Debug for ProcessSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

impl Extend<Pid> for ProcessSet {
    fn extend<I: IntoIterator<Item = Pid>>(&mut self, members: I) {
        members.into_iter().for_each(|p| self.insert(p));
    }
}

impl BitAnd for &ProcessSet {
    type Output = ProcessSet;
    fn bitand(self, other: Self) -> ProcessSet {
        ProcessSet(&self.0 & &other.0)
    }
}

impl BitOr for &ProcessSet {
    type Output = ProcessSet;
    fn bitor(self, other: Self) -> ProcessSet {
        ProcessSet(&self.0 | &other.0)
    }
}

impl Sub for &ProcessSet {
    type Output = ProcessSet;
    fn sub(self, other: Self) -> ProcessSet {
        let mut bits = self.0.clone();
        bits.difference_with(&other.0);
        ProcessSet(bits)
    }
}

impl Not for &ProcessSet {
    type Output = ProcessSet;
    fn not(self) -> ProcessSet {
        let mut bits = self.0.clone();
        bits.toggle_range(..);
        ProcessSet(bits)
    }
}
