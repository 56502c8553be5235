//! The quorum sets that the writers of the Stellar formats share.

use crate::formats::base::out::literal;
use crate::model::{Configuration, Gate, GateId, Pid};
use crate::{Error, Result};
use std::collections::HashMap;

/// The gate that each process has in a Stellar format, and all the gates that these refer to.
pub(super) struct QuorumSets {
    pub gates: Vec<Gate>,
    pub of: Vec<Option<GateId>>,
}

impl QuorumSets {
    pub fn new(config: &Configuration) -> Result<Self> {
        let mut sets = QuorumSets { gates: config.gates.clone(), of: vec![None; config.len()] };
        for (p, assumptions) in (0..config.len()).filter_map(|p| Some((p, config.assumptions(p)?))) {
            if !assumptions.in_own_slices && is_met_without(config, assumptions.gate, p) {
                return Err(Error::Input(format!(
                    "{} has a slice without itself, but in the Stellar formats a node is in each of its \
                     own slices, so the meaning would change; toml and json can hold it",
                    literal(config.id(p))
                )));
            }
            // A set with no members would be read as unknown, which is right only if nothing meets it.
            let gate = &config.gates[assumptions.gate];
            if gate.width() > 0 {
                sets.of[p] = Some(assumptions.gate);
            } else if gate.threshold == 0 {
                sets.of[p] = Some(sets.gates.len());
                sets.gates.push(Gate { threshold: 1, processes: vec![p], inner: Vec::new() });
            }
        }
        Ok(sets)
    }
}

/// Whether Π without `p` meets `top`. It does not walk the members, since it runs for every process.
fn is_met_without(config: &Configuration, top: GateId, p: Pid) -> bool {
    let mut met = HashMap::new();
    for g in config.gates_under([top]) {
        let Gate { threshold, processes, inner } = &config.gates[g];
        let own = processes.partition_point(|&q| q <= p) - processes.partition_point(|&q| q < p);
        met.insert(g, processes.len() - own + inner.iter().filter(|&g| met[g]).count() >= *threshold);
    }
    met[&top]
}
