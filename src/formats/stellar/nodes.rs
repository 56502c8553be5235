//! What the three Stellar JSON formats have in common.

use crate::Result;
use crate::formats::base::json::{self, Raw};
use crate::formats::base::reader::{Doubt, Place, Reader, quoted};
use crate::model::{Assumptions, GateId, Pid};
use itertools::Itertools;

/// The node or shared set whose quorum set is being read, for messages.
#[derive(Clone, Copy)]
pub(super) struct Owner<'a> {
    pub at: Place,
    pub id: &'a str,
}

/// Where each node has its entry, so that a second one is noticed.
#[derive(Default)]
pub(super) struct Roll(rustc_hash::FxHashMap<Pid, Place>);

impl Roll {
    pub fn enter(&mut self, reader: &mut Reader, Owner { at, id }: Owner) -> Result<Pid> {
        let p = reader.process(at, id)?;
        match self.0.insert(p, at) {
            None => Ok(p),
            Some(first) => Err(reader.error(
                at,
                format!("duplicate node {}; its first entry is on line {}", quoted(id), reader.line(first)),
            )),
        }
    }
}

impl Reader<'_> {
    /// The gate for one level of a quorum set. Thresholds that make no sense occur in real networks.
    pub(super) fn quorum_set(
        &mut self,
        owner: Owner,
        threshold: Option<Raw>,
        mut processes: Vec<Pid>,
        inner: Vec<GateId>,
    ) -> Result<GateId> {
        let whose = || format!("a quorum set of {}", quoted(owner.id));
        let raw = threshold.ok_or_else(|| self.error(owner.at, format!("{} has no threshold", whose())))?;
        let at = self.at(raw);
        let threshold = json::count(raw)
            .ok_or_else(|| self.error(at, "a threshold must be a whole number, 0 or more"))?;
        let width = processes.len() + inner.len();
        if threshold > width {
            self.warn(Doubt::NeverMet, at, || {
                format!("{} has threshold {threshold} over {width} members, so it can never be met", whose())
            });
        } else if threshold == 0 {
            self.warn(Doubt::AlwaysMet, at, || format!("{} has threshold 0, so it is always met", whose()));
        }
        processes.sort_unstable();
        if let Some((&p, _)) = processes.iter().tuple_windows().find(|(p, q)| p == q) {
            let member = quoted(&self.builder.processes[p].id);
            self.warn(Doubt::Repeated, at, || {
                format!("{} lists {member} twice, so it counts twice", whose())
            });
        }
        Ok(self.builder.gate(threshold, processes, inner))
    }

    pub fn doubt_if_all_unknown(&mut self) {
        if self.builder.processes.iter().all(|process| process.assumptions.is_none()) {
            self.remark(Doubt::Other, "no node has a quorum set".to_owned());
        }
    }

    /// In the Stellar formats a node is a member of each of its own slices.
    pub fn assume(&mut self, p: Pid, gate: Option<GateId>) {
        self.builder.processes[p].assumptions = gate.map(|gate| Assumptions { gate, in_own_slices: true });
    }
}
