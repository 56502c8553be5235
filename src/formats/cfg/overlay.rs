//! Gives one node of a network the quorum set of a stellar-core.cfg.

use super::file::Cfg;
use super::{automatic, manual};
use crate::formats::base::domains::commonest;
use crate::formats::base::reader::{Doubt, Reader, quoted};
use crate::formats::base::secrets::holds_seed;
use crate::formats::base::tree::Value;
use crate::model::{Builder, Configuration, Pid};
use crate::{Error, Result};
use itertools::Itertools;
use std::collections::HashMap;

/// The id of a node that the user has not named. Its key is never derived from its seed.
const UNNAMED: &str = "self";

/// Fills the reader's builder with `network` and the node, and returns the node's id.
pub(in crate::formats) fn lay_over(
    reader: &mut Reader,
    document: &Value,
    network: Option<&Configuration>,
    named: Option<&str>,
) -> Result<String> {
    let cfg = Cfg::read(reader, document)?;
    reader.builder = network.map(Configuration::to_builder).unwrap_or_default();
    let known = reader.builder.processes.len();
    let id = identify(&cfg, network, named)?;
    let node = reader.process(0, &id)?;
    let gate = match cfg.manual {
        Some(table) => manual::gate(reader, &cfg, table, node)?,
        None => automatic::gate(reader, &cfg, node)?,
    };
    reader.assume(node, Some(gate));
    describe(&mut reader.builder, &cfg, node);

    if let Some(network) = network {
        for p in (known..reader.builder.processes.len()).filter(|&p| p != node) {
            let process = &reader.builder.processes[p];
            let name = quoted(process.name.as_ref().unwrap_or(&process.id));
            reader.remark(
                Doubt::Missing,
                format!("the key of {name} is not in the network, so it is in no quorum"),
            );
        }
        if node >= known && id != UNNAMED {
            reader.remark(
                Doubt::Other,
                format!("{} is not in the network, and joins it as a new node", quoted(&id)),
            );
        }
        if !cfg.is_validator && network.gates.iter().any(|gate| gate.processes.contains(&node)) {
            let doubt = "others trust the node, but NODE_IS_VALIDATOR is not true; the answer assumes that it validates";
            reader.remark(Doubt::Other, doubt.to_owned());
        }
    }
    Ok(id)
}

/// The id of the node that `--as` names: in the network, in the cfg, or by a whole public key.
fn identify(cfg: &Cfg, network: Option<&Configuration>, named: Option<&str>) -> Result<String> {
    let refuse = |cause: &str| Err(Error::Input(cause.to_owned()));
    let (network, name) = match (network, named.map(str::trim)) {
        (Some(network), Some(name)) => (network, name),
        (Some(network), None) if network.pid(UNNAMED).is_some() => {
            return refuse(
                "the network already has a node called \"self\"; say with --as which node this is",
            );
        }
        _ => return Ok(UNNAMED.to_owned()),
    };
    if holds_seed(name) {
        return refuse("--as: this looks like a secret seed (S...); give the public key (G...)");
    }
    let is_key = name.len() == 56
        && name.starts_with('G')
        && name.bytes().all(|b| matches!(b, b'A'..=b'Z' | b'2'..=b'7'));
    match (network.resolve_one(name, "--as"), cfg.names.get(name)) {
        (Ok(p), _) => Ok(network.id(p).to_owned()),
        (_, Some(key)) => Ok(key.text.to_owned()),
        _ if is_key || name == UNNAMED || cfg.names.values().any(|key| key.text == name) => {
            Ok(name.to_owned())
        }
        (Err(error), None) => Err(error),
    }
}

/// Gives names and home domains to the nodes that lack them, and with the domain an organization.
fn describe(builder: &mut Builder, cfg: &Cfg, node: Pid) {
    for (name, key) in &cfg.names {
        if let Some(p) = builder.find(key.text) {
            builder.processes[p].name.get_or_insert_with(|| (*name).to_owned());
        }
    }
    let listed = cfg.validators.iter().filter_map(|v| Some((builder.find(v.key.text)?, v.home_domain.text)));
    let placed = listed.chain(cfg.home_domain.map(|domain| (node, domain.text))).collect_vec();
    for &(p, domain) in &placed {
        builder.processes[p].home_domain.get_or_insert_with(|| domain.to_owned());
    }
    let employed =
        builder.processes.iter().filter_map(|p| p.home_domain.clone().zip(p.organization.as_deref()));
    let organization_of: HashMap<String, String> = (employed.into_group_map().into_iter())
        .filter_map(|(domain, organizations)| Some((domain, commonest(organizations)?.to_owned())))
        .collect();
    for (p, domain) in placed {
        let organization = organization_of.get(domain).map_or(domain, String::as_str);
        builder.processes[p].organization.get_or_insert_with(|| organization.to_owned());
    }
    if cfg.is_validator {
        builder.processes[node].validating = Some(true);
    }
}
