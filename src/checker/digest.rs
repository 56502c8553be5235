//! A fingerprint of what a configuration means, which ties a proof to it.

use crate::model::{Configuration, Faults, GroupBy};
use sha2::{Digest, Sha256};

/// A digest of the ids, the assumptions and, if whole groups fail, who is grouped with whom.
///
/// A configuration is canonical, so the layout of its file plays no part. Nor do display names.
/// Saved proofs hold this digest: a change here needs a new version of their format.
pub(crate) fn digest(config: &Configuration, by: Option<GroupBy>) -> String {
    let mut hash = Sha256::new();
    let mut list = |numbers: &[usize]| {
        // With its length first, no list runs into the next.
        [numbers.len()].iter().chain(numbers).for_each(|&n| hash.update((n as u64).to_le_bytes()));
    };
    list(&[config.len(), config.gates.len()]);
    for process in &config.processes {
        list(&process.id.bytes().map(usize::from).collect::<Vec<_>>());
        list(&process.assumptions.map_or(Vec::new(), |a| vec![a.gate, usize::from(a.in_own_slices)]));
    }
    for gate in &config.gates {
        list(&[gate.threshold]);
        list(&gate.processes);
        list(&gate.inner);
    }
    if by.is_some() {
        list(&Faults::unlimited(config, by).unit_of);
    }
    hash.finalize().iter().fold("sha256:".to_owned(), |text, byte| format!("{text}{byte:02x}"))
}
