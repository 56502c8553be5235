//! Writes the three Stellar JSON formats, one node to a line.

use super::out::{Out, literal};
use crate::model::{Configuration, Gate, GateId, Pid, Process};
use crate::{Error, Result};
use itertools::Itertools;
use std::collections::HashMap;

/// How Stellarbeat writes the quorum set of an unknown node. Some tools need one on every node.
const UNKNOWN: &str = r#"{"threshold": 9007199254740991, "validators": [], "innerQuorumSets": []}"#;

/// The gate that each process has in a Stellar format, and all the gates that these refer to.
struct QuorumSets {
    gates: Vec<Gate>,
    of: Vec<Option<GateId>>,
}

impl QuorumSets {
    fn new(config: &Configuration) -> Result<Self> {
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

    fn stellarbeat(&self, out: &mut Out, gate: GateId) -> Result<()> {
        let Gate { threshold, processes, inner } = &self.gates[gate];
        let validators = out.list(processes);
        out.put(format!(r#"{{"threshold": {threshold}, "validators": {validators}, "innerQuorumSets": ["#))?;
        out.each(inner, ", ", |out, &g| self.stellarbeat(out, g))?;
        out.put("]}")
    }

    fn stellar_core(&self, out: &mut Out, gate: GateId) -> Result<()> {
        let Gate { threshold, processes, inner } = &self.gates[gate];
        let nodes = processes.iter().map(|&p| out.id(p)).join(", ");
        let comma = if processes.is_empty() || inner.is_empty() { "" } else { ", " };
        out.put(format!(r#"{{"t": {threshold}, "v": [{nodes}{comma}"#))?;
        out.each(inner, ", ", |out, &g| self.stellar_core(out, g))?;
        out.put("]}")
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

/// A node's id and descriptive fields, as the entries of an object.
fn attributes(process: &Process) -> String {
    let organization = process.organization.as_ref().filter(|&id| Some(id) != process.home_domain.as_ref());
    let fields = [
        ("publicKey", Some(literal(&process.id))),
        ("name", process.name.as_deref().map(literal)),
        ("organizationId", organization.map(|id| literal(id))),
        ("homeDomain", process.home_domain.as_deref().map(literal)),
        ("isp", process.isp.as_deref().map(literal)),
        ("geoData", process.country.as_ref().map(|code| format!(r#"{{"countryCode": {}}}"#, literal(code)))),
        ("isValidating", process.validating.map(|validating| validating.to_string())),
    ];
    fields.into_iter().filter_map(|(key, value)| Some(format!(r#""{key}": {}"#, value?))).join(", ")
}

pub(super) fn stellarbeat(config: &Configuration) -> Result<String> {
    let (sets, mut out) = (QuorumSets::new(config)?, Out::new(config));
    out.put("[\n")?;
    out.each(config.processes.iter().zip(&sets.of), ",\n", |out, (process, gate)| {
        out.put(format!(r#"  {{{}, "quorumSet": "#, attributes(process)))?;
        match *gate {
            Some(gate) => sets.stellarbeat(out, gate)?,
            None => out.put(UNKNOWN)?,
        }
        out.put("}")
    })?;
    out.put("\n]\n")?;
    Ok(out.finish())
}

pub(super) fn stellar_core(config: &Configuration) -> Result<String> {
    let (sets, mut out) = (QuorumSets::new(config)?, Out::new(config));
    out.put("{\"nodes\": [\n")?;
    out.each(sets.of.iter().enumerate(), ",\n", |out, (p, gate)| {
        out.put(format!(r#"  {{"node": {}, "qset": "#, out.id(p)))?;
        match *gate {
            Some(gate) => sets.stellar_core(out, gate)?,
            None => out.put("{}")?,
        }
        out.put("}")
    })?;
    out.put("\n]}\n")?;
    Ok(out.finish())
}

pub(super) fn python_fbas(config: &Configuration) -> Result<String> {
    let (sets, mut out) = (QuorumSets::new(config)?, Out::new(config));
    // Sets and validators share one namespace, so the sets get more q's than any id begins with.
    let taken = config.process_ids().filter_map(|id| id.strip_prefix('_'));
    let taken = taken.map(|id| id.bytes().take_while(|&byte| byte == b'q').count()).max();
    let prefix = "q".repeat(taken.unwrap_or(0) + 1);
    let name = |gate: GateId| format!("\"_{prefix}{gate}\"");

    out.put("{\"validators\": [\n")?;
    out.each(config.processes.iter().zip(&sets.of), ",\n", |out, (process, gate)| {
        let (id, qset) = (literal(&process.id), gate.map_or("null".to_owned(), name));
        out.put(format!(r#"  {{"id": {id}, "qset": {qset}, "attrs": {{{}}}}}"#, attributes(process)))
    })?;
    out.put("\n], \"qsets\": {\n")?;
    out.each(sets.gates.iter().enumerate(), ",\n", |out, (g, Gate { threshold, processes, inner })| {
        let members = processes.iter().map(|&p| out.id(p).to_owned()).chain(inner.iter().copied().map(name));
        let members = members.collect_vec().join(", ");
        out.put(format!(r#"  {}: {{"threshold": {threshold}, "members": [{members}]}}"#, name(g)))
    })?;
    out.put("\n}}\n")?;
    Ok(out.finish())
}
