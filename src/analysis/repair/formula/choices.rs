//! The variables of a formula of edits, and small numbers over them.

use crate::analysis::repair::space::{Member, RuleId, Seat};
use crate::logic::{Count, Formula, Lit};
use crate::model::{GateId, Pid};
use rustc_hash::{FxHashMap, FxHashSet};

/// Which steps a formula can take. A narrow reach finds a good repair sooner, and a complete one proves.
#[derive(Clone, Debug)]
pub(in crate::analysis::repair) struct Reach {
    pub thresholds: bool,
    /// What a set may gain, or `None` if members stay as they are.
    pub joiners: Option<Vec<Member>>,
    /// Whether inner sets gain members too, and a set that was gained can be edited.
    pub deep: bool,
    /// Whether all operators edit their top sets alike, and equal inner sets too.
    pub in_unison: bool,
    /// The most steps in one rule that are spelled out.
    pub cap: usize,
    /// With `deep`, the sets for which it is spelled out what they gain. `None` stands for the top sets.
    pub named: FxHashSet<Option<GateId>>,
    /// The sets for which it is spelled out how the sets that they gain are edited.
    pub opened: FxHashSet<(RuleId, Vec<Seat>)>,
}

/// A step, as far as operators that act in unison must agree on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Choice {
    Raise(usize),
    Lower(usize),
    Gain(Member),
    Lose(Member),
    Vague(usize),
    Slice(usize),
    InSlice(usize, Pid),
}

#[derive(Default)]
pub(super) struct Choices {
    shared: FxHashMap<(Option<GateId>, Choice), Lit>,
    /// Each choice, and whether taking it leaves more slices or fewer.
    pub all: Vec<(Lit, bool)>,
    /// How many members the formula's sets have, or may gain.
    pub seats: usize,
}

impl Choices {
    /// Whether a step is taken in `set`, which is `None` for the top.
    pub fn take(
        &mut self,
        f: &mut Formula,
        reach: &Reach,
        set: Option<GateId>,
        choice: Choice,
        loosens: bool,
    ) -> Lit {
        let lit = match reach.in_unison {
            true => *self.shared.entry((set, choice)).or_insert_with(|| f.fresh()),
            false => f.fresh(),
        };
        self.all.push((lit, loosens));
        lit
    }
}

/// The sum of `counts`, which the caller keeps within `cap`.
pub(super) fn sum_within(f: &mut Formula, counts: &[Count], cap: usize) -> Count {
    let sum = sum(f, counts);
    if f.max(sum) > cap { f.capped(sum, cap) } else { sum }
}

/// The sum of `counts`, which is required to stay within `cap`.
pub(super) fn sum_up_to(f: &mut Formula, counts: &[Count], cap: usize) -> Count {
    let sum = sum(f, counts);
    let within = f.at_most(sum, cap);
    f.require(within);
    sum_within(f, &[sum], cap)
}

pub(super) fn sum(f: &mut Formula, counts: &[Count]) -> Count {
    let counts: Vec<Count> = counts.iter().copied().filter(|&count| f.max(count) > 0).collect();
    f.sum(&counts)
}

/// A known number, plus one count and minus another.
#[derive(Clone, Copy)]
pub(super) struct Shifted {
    /// The least that it can be.
    least: isize,
    above: Count,
}

impl Shifted {
    pub fn new(f: &mut Formula, base: usize, plus: Count, minus: Count) -> Self {
        let spared = f.complement(minus);
        Shifted { least: base as isize - f.max(minus) as isize, above: sum(f, &[plus, spared]) }
    }

    pub fn reaches(self, f: &mut Formula, value: usize) -> Lit {
        f.reaches(self.above, (value as isize - self.least).max(0) as usize)
    }

    pub fn values(self, f: &Formula) -> std::ops::RangeInclusive<usize> {
        self.least.max(0) as usize..=(self.least + f.max(self.above) as isize).max(0) as usize
    }
}
