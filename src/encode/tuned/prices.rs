//! Lower bounds by arithmetic: what it costs to share, break or meet a node. See `encodings/lemmas.md`.

use super::quotient::{Failing, Member, Quotient};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The price of what no admissible fault set can do.
pub(super) const UNAFFORDABLE: usize = 1 << 24;
/// Shares of a price are fixed-point numbers, rounded down so that bounds stay bounds.
const SCALE: u64 = 720_720;
/// Bounds the memory for supports. Nodes past it get the price 0, which is always sound.
const MAX_SUPPORT: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feat {
    /// Two sets that share only faulty processes both meet the node.
    Share,
    /// The correct processes do not meet it.
    Break,
    /// The faulty processes meet it.
    Meet,
}

/// For each node, a lower bound on the faults that a feat takes.
pub(super) struct Prices<'a> {
    quotient: &'a Quotient,
    feat: Feat,
    pub of_node: Vec<usize>,
    /// For each node, the classes and groups whose faults can bear on it.
    supports: Vec<Vec<Payer>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Payer {
    Class(usize),
    Group(usize),
}

/// The shares of some members, cheapest first, each with the number of members that have it.
pub(super) struct Ladder(Vec<(u64, usize)>);

impl Ladder {
    /// A lower bound on the faults that perform the feat on `k` of the members.
    pub fn price(&self, mut k: usize) -> usize {
        let mut total = 0u64;
        for &(share, members) in &self.0 {
            total = total.saturating_add(share.saturating_mul(members.min(k) as u64));
            k -= members.min(k);
        }
        #[cfg(test)]
        let total = total + SURCHARGE.get() * SCALE;
        if k > 0 { UNAFFORDABLE } else { total.div_ceil(SCALE).min(UNAFFORDABLE as u64) as usize }
    }
}

impl<'a> Prices<'a> {
    pub fn new(quotient: &'a Quotient, feat: Feat) -> Self {
        let mut prices = Prices { quotient, feat, of_node: Vec::new(), supports: Vec::new() };
        let mut room = if quotient.plain { 0 } else { MAX_SUPPORT };
        for node in &quotient.nodes {
            let width = quotient.width(&node.members);
            let k = match feat {
                Feat::Share => (2 * node.threshold).saturating_sub(width),
                Feat::Break => width + 1 - node.threshold,
                Feat::Meet => node.threshold,
            };
            let payers = || node.members.iter().flat_map(|&member| prices.payers(member));
            room = room.saturating_sub(payers().take(room).count());
            let (price, support) = match room {
                0 => (0, Vec::new()),
                _ => (prices.ladder(&node.members).price(k), payers().sorted_unstable().dedup().collect()),
            };
            prices.of_node.push(price);
            prices.supports.push(support);
        }
        prices
    }

    fn payers(&self, member: Member) -> impl Iterator<Item = Payer> + '_ {
        let (own, inherited) = match member {
            Member::Node(n) => (None, &self.supports[n][..]),
            Member::Class(c) => match self.quotient.classes[c].failing {
                Failing::Each => (Some(Payer::Class(c)), &[][..]),
                Failing::With(unit) => (Some(Payer::Group(unit)), &[][..]),
                Failing::Fixed(_) => (None, &[][..]),
            },
        };
        own.into_iter().chain(inherited.iter().copied())
    }

    /// Whether all the processes under node `n` belong to one group.
    pub fn fails_as_one(&self, n: usize) -> bool {
        matches!(self.supports[n][..], [Payer::Group(_)])
    }

    /// The work of putting `members` on a ladder.
    pub fn effort(&self, members: &[Member]) -> usize {
        members
            .iter()
            .map(|member| if let &Member::Node(n) = member { self.supports[n].len() + 1 } else { 1 })
            .sum()
    }

    /// One fault can serve several members, so each is charged only its share.
    pub fn ladder(&self, members: &[Member]) -> Ladder {
        let mut served: FxHashMap<Payer, u64> = FxHashMap::default();
        for &member in members {
            for payer in self.payers(member) {
                let at_once = if let Payer::Group(_) = payer { self.quotient.width([&member]) } else { 1 };
                *served.entry(payer).or_default() += at_once as u64;
            }
        }
        let rung = |&member: &Member| {
            let price = match member {
                Member::Node(n) => self.of_node[n],
                Member::Class(c) => match self.quotient.classes[c].failing {
                    Failing::Fixed(true) => 0,
                    Failing::Fixed(false) => UNAFFORDABLE,
                    Failing::Each | Failing::With(_) => 1,
                },
            };
            let sharers = self.payers(member).map(|payer| served[&payer]).max().unwrap_or(1);
            (price as u64 * SCALE / sharers, self.quotient.width([&member]))
        };
        Ladder(members.iter().map(rung).sorted_unstable().collect())
    }

    /// A lower bound on the faults that let one set meet node `g` and the other node `h`.
    pub fn of_pair(&self, g: usize, h: usize) -> usize {
        debug_assert!(self.feat == Feat::Share);
        let (g, h) = (&self.quotient.nodes[g], &self.quotient.nodes[h]);
        let merged = || g.members.iter().merge_join_by(&h.members, Ord::cmp);
        match (g.threshold + h.threshold).saturating_sub(self.quotient.width(merged().map(|m| m.into_left())))
        {
            0 => 0,
            k => self.ladder(&merged().filter_map(|m| m.both()).map(|(&m, _)| m).collect_vec()).price(k),
        }
    }
}

#[cfg(test)]
thread_local!(static SURCHARGE: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

/// Runs `work` with this reduction broken on purpose: every price is too high, so witnesses are lost.
#[cfg(test)]
pub(crate) fn overpriced(work: impl FnOnce()) {
    SURCHARGE.set(1);
    work();
    SURCHARGE.set(0);
}
