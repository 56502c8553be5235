//! Whose assumptions differ between two configurations.

use crate::model::{Configuration, Pid};
use itertools::{EitherOrBoth, Itertools};
use serde::Serialize;
use std::collections::HashMap;

/// What became of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new configuration has it.
    Added,
    /// Only the old one has it.
    Removed,
    /// Its assumptions differ.
    Changed,
}

/// One process whose assumptions differ.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TrustChange {
    /// Its id.
    pub process: String,
    /// What became of it.
    pub kind: ChangeKind,
    /// Whom it lists now, and did not before.
    pub now_trusts: Vec<String>,
    /// Whom it has dropped.
    pub no_longer_trusts: Vec<String>,
}

/// A gate in terms that both configurations share: ids, and the numbers of inner shapes.
type Shape<'a> = (usize, Vec<&'a str>, Vec<usize>);

/// For each gate of each configuration, a number that is equal exactly where the sets are written alike.
pub(crate) fn shapes(configs: [&Configuration; 2]) -> [Vec<usize>; 2] {
    let mut shapes: HashMap<Shape, usize> = HashMap::new();
    configs.map(|config| {
        let mut numbers: Vec<usize> = Vec::new();
        for gate in &config.gates {
            let ids = gate.processes.iter().map(|&p| config.id(p)).collect();
            let shape = (gate.threshold, ids, gate.inner.iter().map(|&g| numbers[g]).sorted().collect());
            let next = shapes.len();
            numbers.push(*shapes.entry(shape).or_insert(next));
        }
        numbers
    })
}

/// The same for the assumptions of each process.
fn signatures(configs: [&Configuration; 2]) -> [Vec<Option<(usize, bool)>>; 2] {
    let shapes = shapes(configs);
    [0, 1].map(|side| {
        configs[side]
            .processes
            .iter()
            .map(|p| p.assumptions.map(|a| (shapes[side][a.gate], a.in_own_slices)))
            .collect()
    })
}

pub(crate) fn is_trust_changed(old: &Configuration, new: &Configuration) -> bool {
    !changes(old, new).is_empty()
}

fn trusted(config: &Configuration, p: Option<Pid>) -> Vec<&str> {
    p.map_or_else(Vec::new, |p| config.listed_by([p]).iter().map(|q| config.id(q)).collect())
}

pub(super) fn changes(old: &Configuration, new: &Configuration) -> Vec<TrustChange> {
    let [before, after] = signatures([old, new]);
    // Many processes often make the same move, so each is worked out once.
    let mut moves = HashMap::new();
    let pairs = (0..old.len()).merge_join_by(0..new.len(), |&p, &q| old.id(p).cmp(new.id(q)));
    pairs
        .filter_map(|pair| {
            let (kind, id) = match pair {
                EitherOrBoth::Both(p, q) if before[p] == after[q] => return None,
                EitherOrBoth::Both(p, _) => (ChangeKind::Changed, old.id(p)),
                EitherOrBoth::Left(p) => (ChangeKind::Removed, old.id(p)),
                EitherOrBoth::Right(q) => (ChangeKind::Added, new.id(q)),
            };
            let (p, q) = pair.left_and_right();
            let entry = moves.entry((p.and_then(|p| before[p]), q.and_then(|q| after[q])));
            let [now_trusts, no_longer_trusts] = entry
                .or_insert_with(|| {
                    let (then, now) = (trusted(old, p), trusted(new, q));
                    let without = |a: &[&str], b: &[&str]| {
                        a.iter()
                            .filter(|id| b.binary_search(id).is_err())
                            .map(|&id| id.to_owned())
                            .collect_vec()
                    };
                    [without(&now, &then), without(&then, &now)]
                })
                .clone();
            Some(TrustChange { process: id.to_owned(), kind, now_trusts, no_longer_trusts })
        })
        .collect()
}
