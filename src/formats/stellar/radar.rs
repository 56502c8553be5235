//! The JSON of Radar and Stellarbeat.

use super::nodes::{Owner, Roll};
use super::sets::QuorumSets;
use super::{core_json, organizations};
use crate::formats::base::json::Raw;
use crate::formats::base::out::{Out, literal};
use crate::formats::base::reader::{Reader, quoted};
use crate::model::{Configuration, Gate, GateId, MAX_DEPTH, Pid, Process, suggestion};
use crate::{Error, Result};
use itertools::Itertools;
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};

/// An item of `nodes`. stellar-core uses that key too, so its two fields are here as well.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a node, as an object")]
pub(in crate::formats) struct Node<'a> {
    #[serde(borrow)]
    public_key: Option<Raw<'a>>,
    #[serde(alias = "quorum_set", alias = "quorumset", alias = "QuorumSet")]
    quorum_set: Option<QuorumSet<'a>>,
    node: Option<Raw<'a>>,
    qset: Option<core_json::Set<'a>>,
    name: Option<Raw<'a>>,
    organization_id: Option<Raw<'a>>,
    home_domain: Option<Raw<'a>>,
    isp: Option<Raw<'a>>,
    geo_data: Option<GeoData<'a>>,
    active: Option<bool>,
    is_validating: Option<bool>,
    status: Option<Raw<'a>>,
    history_url: Option<Raw<'a>>,
    history_archive_has_error: Option<Raw<'a>>,
    /// Only an organization has this.
    validators: Option<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "geoData, as an object")]
struct GeoData<'a> {
    #[serde(borrow)]
    country_code: Option<Raw<'a>>,
}

#[derive(Default)]
struct QuorumSet<'a> {
    threshold: Option<Raw<'a>>,
    validators: Option<Vec<Raw<'a>>>,
    inner_quorum_sets: Option<Vec<QuorumSet<'a>>>,
}

pub(in crate::formats) fn read(reader: &mut Reader, nodes: &[Node]) -> Result<()> {
    let mut roll = Roll::default();
    for (i, node) in nodes.iter().enumerate() {
        let Some(key) = node.public_key.or(node.node) else { return Err(node.without_id(reader, i)) };
        let id = reader.string(key, "a node's id")?;
        let owner = Owner { at: reader.at(key), id: &id };
        let p = roll.enter(reader, owner)?;
        let gate = match (&node.quorum_set, &node.qset) {
            (Some(_), Some(_)) => return Err(reader.error(owner.at, "the node has both quorumSet and qset")),
            (Some(set), _) if set.has_members() => Some(set.gate(reader, owner, 1)?),
            (_, Some(set)) if set.has_members() => Some(set.gate(reader, owner, 1)?),
            _ => None,
        };
        reader.assume(p, gate);
        node.describe(reader, p)?;
    }
    reader.doubt_if_all_unknown();
    Ok(())
}

impl Node<'_> {
    /// Gives `p` this node's descriptive fields.
    pub fn describe(&self, reader: &mut Reader, p: Pid) -> Result<()> {
        let name = reader.description(self.name, "name")?;
        let organization = reader.description(self.organization_id, "organizationId")?;
        let home_domain = reader.description(self.home_domain, "homeDomain")?;
        let isp = reader.description(self.isp, "isp")?;
        let country = self.geo_data.as_ref().and_then(|geo| geo.country_code);
        let country = reader.description(country, "countryCode")?;
        let process = &mut reader.builder.processes[p];
        process.organization = organization.or_else(|| home_domain.clone());
        (process.name, process.home_domain, process.isp, process.country) = (name, home_domain, isp, country);
        // A node that is down does not validate; one that is up may only watch.
        process.validating = self.is_validating.or(self.active.filter(|active| !active));
        if self.node.is_some() {
            process.validating = process.validating.or(self.status.and_then(core_json::is_validating));
        }
        let has_address =
            self.history_url.is_some_and(|url| url.get().starts_with('"') && url.get() != "\"\"");
        let is_sound = self.history_archive_has_error.is_some_and(|error| error.get() == "false");
        process.archive = self.history_archive_has_error.map(|_| has_address && is_sound);
        Ok(())
    }

    fn without_id(&self, reader: &Reader, index: usize) -> Error {
        if self.validators.is_some() && index == 0 {
            return organizations::not_a_network();
        }
        let cause =
            format!("node number {} has no \"publicKey\" (or \"node\", from stellar-core)", index + 1);
        let threshold = self.quorum_set.as_ref().and_then(|set| set.threshold);
        match self.name.or(threshold).or(self.home_domain) {
            Some(field) => reader.error(reader.at(field), cause),
            None => Error::Input(cause),
        }
    }
}

impl QuorumSet<'_> {
    fn has_members(&self) -> bool {
        self.validators.iter().flatten().count() + self.inner_quorum_sets.iter().flatten().count() > 0
    }

    fn gate(&self, reader: &mut Reader, owner: Owner, depth: usize) -> Result<GateId> {
        if depth > MAX_DEPTH {
            return Err(reader.too_deep(owner.at));
        }
        let validators = self.validators.iter().flatten();
        let processes = validators
            .map(|&key| reader.process(reader.at(key), &reader.string(key, "a validator")?))
            .try_collect()?;
        let inner = self.inner_quorum_sets.iter().flatten();
        let inner = inner.map(|set| set.gate(reader, owner, depth + 1)).try_collect()?;
        reader.quorum_set(owner, self.threshold, processes, inner)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for QuorumSet<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(QuorumSetVisitor)
    }
}

/// Real sets have extra keys such as `hashKey`, but to skip a misspelt one would drop members.
struct QuorumSetVisitor;

impl<'de> Visitor<'de> for QuorumSetVisitor {
    type Value = QuorumSet<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a quorum set, as an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        const KEYS: [&str; 3] = ["threshold", "validators", "innerQuorumSets"];
        const OF_OTHER_FORMATS: [&str; 5] = ["t", "v", "members", "innerSets", "inner_sets"];
        let (mut set, mut seen) = (QuorumSet::default(), [false; 3]);
        while let Some(Key(key)) = map.next_key()? {
            let known = KEYS.iter().position(|&known| known == key);
            match known {
                Some(i) if std::mem::replace(&mut seen[i], true) => {
                    return Err(de::Error::duplicate_field(KEYS[i]));
                }
                Some(0) => set.threshold = map.next_value()?,
                Some(1) => set.validators = map.next_value()?,
                Some(_) => set.inner_quorum_sets = map.next_value()?,
                None => {
                    let hint = if key == "hashKey" { String::new() } else { suggestion(&key, KEYS) };
                    if !hint.is_empty() || OF_OTHER_FORMATS.contains(&&*key) {
                        return Err(de::Error::custom(format!(
                            "unknown key {} in a quorum set{hint}",
                            quoted(&key)
                        )));
                    }
                    map.next_value::<IgnoredAny>()?;
                }
            }
        }
        Ok(set)
    }
}

/// A key that is borrowed unless it has escapes.
#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] std::borrow::Cow<'a, str>);

/// How Stellarbeat writes the quorum set of an unknown node. Some tools need one on every node.
const UNKNOWN: &str = r#"{"threshold": 9007199254740991, "validators": [], "innerQuorumSets": []}"#;

/// A node's id and descriptive fields, as the entries of an object.
pub(super) fn attributes(process: &Process) -> String {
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

/// One node to a line.
pub(in crate::formats) fn write(config: &Configuration) -> Result<String> {
    let (sets, mut out) = (QuorumSets::new(config)?, Out::new(config));
    out.put("[\n")?;
    out.each(config.processes.iter().zip(&sets.of), ",\n", |out, (process, gate)| {
        out.put(format!(r#"  {{{}, "quorumSet": "#, attributes(process)))?;
        match *gate {
            Some(gate) => write_set(&sets, out, gate)?,
            None => out.put(UNKNOWN)?,
        }
        out.put("}")
    })?;
    out.put("\n]\n")?;
    Ok(out.finish())
}

fn write_set(sets: &QuorumSets, out: &mut Out, gate: GateId) -> Result<()> {
    let Gate { threshold, processes, inner } = &sets.gates[gate];
    let validators = out.list(processes);
    out.put(format!(r#"{{"threshold": {threshold}, "validators": {validators}, "innerQuorumSets": ["#))?;
    out.each(inner, ", ", |out, &g| write_set(sets, out, g))?;
    out.put("]}")
}
