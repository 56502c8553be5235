//! Gives one node of a network the quorum set of a stellar-core.cfg.

use super::automatic::Domains;
use super::document::{self, Document};
use super::file::Cfg;
use super::flaws::{Flaw, Flaws, Gravity};
use super::manual::Manual;
use super::safety;
use super::set::QuorumSet;
use crate::formats::base::domains::commonest;
use crate::formats::base::json::is_json;
use crate::formats::base::reader::{Doubt, Input, Lines, Place, Reader, quoted};
use crate::formats::base::secrets::holds_seed;
use crate::model::{Builder, Configuration, Pid};
use crate::{Error, Result};
use itertools::Itertools;
use std::collections::HashMap;

/// The id of a node that the user has not named. Its key is never derived from its seed.
const UNNAMED: &str = "self";

/// All that a cfg says, and all that is wrong with it.
pub(crate) struct Overlay {
    pub flaws: Vec<Flaw>,
    pub lines: Lines,
    /// `None` if a flaw is [`Gravity::Unreadable`].
    pub laid: Option<Laid>,
}

pub(crate) struct Laid {
    /// The network with the node's new quorum set.
    pub input: Input,
    pub node: String,
    pub is_validator: bool,
    /// The places of `NODE_IS_VALIDATOR`, of the quorum set, and of each of its keys.
    pub validator_at: Option<Place>,
    pub set_at: Place,
    pub keys_at: HashMap<String, Place>,
}

/// `None` if `bytes` is no cfg. An error is one of the limits, or a `named` node that is nobody.
pub(crate) fn lay_over(
    bytes: &[u8],
    network: Option<&Configuration>,
    named: Option<&str>,
) -> Result<Option<Overlay>> {
    let mut flaws = Flaws::default();
    let text = document::text(bytes, &mut flaws)?;
    if is_json(&text) || !document::may_be_cfg(&text) {
        return Ok(None);
    }
    let reader = Reader::new(&text);
    let laid = match document::parse(&reader, &mut flaws)? {
        Document::OtherFormat => return Ok(None),
        Document::Broken => None,
        Document::Cfg(document) => {
            let cfg = Cfg::read(&document, &mut flaws);
            let node = identify(&cfg, network, named)?;
            let known =
                network.and_then(|network| network.processes[network.pid(&node)?].home_domain.as_deref());
            let set = quorum_set(&reader, &cfg, &node, known, &mut flaws)?;
            set.map(|set| lay(reader, &cfg, &set, &node, network)).transpose()?
        }
    };
    Ok(Some(Overlay { flaws: flaws.0, lines: Lines::new(&text), laid }))
}

impl Overlay {
    /// The node and its network, with one warning if stellar-core would refuse the file.
    pub fn into_input(self) -> Result<Input> {
        let said = |flaw: &Flaw| format!("{}: {}; {}", self.lines.position(flaw.at), flaw.cause, flaw.remedy);
        let those = |gravity| self.flaws.iter().filter(move |flaw| flaw.gravity == gravity);
        let Some(Laid { mut input, .. }) = self.laid else {
            return Err(Error::Input(those(Gravity::Unreadable).take(1).map(said).collect()));
        };
        let refusal = those(Gravity::Refused).next().map(|first| {
            let others = match those(Gravity::Refused).count() - 1 {
                0 => String::new(),
                n => format!(" (`leaguecheck preflight` shows {n} more)"),
            };
            format!("stellar-core would refuse to start: {}{others}", said(first))
        });
        input.warnings.splice(0..0, refusal.into_iter().chain(those(Gravity::Misleading).take(5).map(said)));
        Ok(input)
    }
}

/// The set that stellar-core would use, checked against all its rules.
fn quorum_set<'a>(
    reader: &Reader,
    cfg: &Cfg<'a>,
    node: &'a str,
    known_domain: Option<&'a str>,
    flaws: &mut Flaws,
) -> Result<Option<QuorumSet<'a>>> {
    check_identity(cfg, node, flaws);
    let domains = Domains::new(cfg, node, known_domain, flaws);
    let mut names = Manual::new(cfg, node, flaws);
    let manual = cfg.manual.map(|table| names.read(reader, table, 1)).transpose()?;
    if flaws.is_unreadable() {
        return Ok(None);
    }
    let is_one_domain = manual.is_none() && domains.is_single();
    let set = match (manual, domains.quorum_set()) {
        (Some(manual), Some(automatic)) if !cfg.allows_unsafe() => {
            safety::check_override(&manual, &automatic, flaws);
            manual
        }
        (Some(manual), _) => manual,
        (None, Some(automatic)) => {
            domains.check_in_use(&automatic, flaws);
            automatic
        }
        (None, None) => {
            flaws.reject(
                0,
                "this stellar-core.cfg has neither [QUORUM_SET] nor [[VALIDATORS]]",
                "add one of them",
            );
            return Ok(None);
        }
    };
    safety::check(cfg, &set, is_one_domain, flaws);
    Ok(Some(set))
}

fn check_identity(cfg: &Cfg, node: &str, flaws: &mut Flaws) {
    let is_listed = cfg.is_validator && cfg.manual.is_none() && cfg.listed.contains(node);
    if let Some((own, at)) = cfg.names.own.zip(cfg.names.where_named(node)).filter(|_| !is_listed) {
        let cause = format!("the node's own key is named here, and also {} in NODE_SEED", quoted(own.text));
        flaws.refuse(at, cause, "remove one of the two names");
    }
    if let (true, None, Some(at)) =
        (cfg.is_validator, cfg.place_of("NODE_SEED"), cfg.place_of("NODE_IS_VALIDATOR"))
    {
        let cause = "without NODE_SEED, stellar-core makes up a new key at each start, which nobody trusts";
        flaws.add(Gravity::Remark, at, cause, "make sure that the deployed file has the seed");
    }
}

fn lay(
    mut reader: Reader,
    cfg: &Cfg,
    set: &QuorumSet,
    id: &str,
    network: Option<&Configuration>,
) -> Result<Laid> {
    reader.builder = network.map(Configuration::to_builder).unwrap_or_default();
    let known = reader.builder.processes.len();
    let node = reader.process(0, id)?;
    let gate = set.gate(&mut reader)?;
    reader.assume(node, Some(gate));
    describe(&mut reader.builder, cfg, node);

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
                format!("{} is not in the network, and joins it as a new node", quoted(id)),
            );
        }
        if !cfg.is_validator && node < known && network.is_listed_by_others(node) {
            let doubt = "others trust the node, but NODE_IS_VALIDATOR is not true; the answer assumes that it \
                validates, and `leaguecheck preflight` shows what happens if it does not";
            reader.remark(Doubt::Other, doubt.to_owned());
        }
    }
    Ok(Laid {
        input: Input { node: Some(id.to_owned()), ..reader.finish()? },
        node: id.to_owned(),
        is_validator: cfg.is_validator,
        validator_at: cfg.place_of("NODE_IS_VALIDATOR"),
        set_at: set.at,
        keys_at: set.all_keys().map(|key| (key.text.to_owned(), key.at)).collect(),
    })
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
    match (network.resolve_one(name, "--as"), cfg.names.despite_spaces(name)) {
        (Ok(p), _) => Ok(network.id(p).to_owned()),
        (_, Some(key)) => Ok(key.text.to_owned()),
        _ if is_key || name == UNNAMED || cfg.names.where_named(name).is_some() => Ok(name.to_owned()),
        (Err(error), None) => Err(error),
    }
}

/// Gives names and home domains to the nodes that lack them, and with the domain an organization.
fn describe(builder: &mut Builder, cfg: &Cfg, node: Pid) {
    for (name, key) in cfg.names.iter() {
        if let Some(p) = builder.find(key) {
            builder.processes[p].name.get_or_insert_with(|| name.trim().to_owned());
        }
    }
    let listed =
        cfg.validators.iter().filter_map(|v| Some((builder.find(v.key.text)?, v.home_domain.text.trim())));
    let placed = listed.chain(cfg.home_domain.map(|domain| (node, domain.text.trim()))).collect_vec();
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
    builder.processes[node].stopped = false;
    if cfg.is_validator {
        builder.processes[node].validating = Some(true);
    }
}
