//! Quorum sets as stellar-core's `quorum` endpoint prints them.

use super::nodes::Owner;
use super::sets::QuorumSets;
use crate::Result;
use crate::formats::base::json::Raw;
use crate::formats::base::out::Out;
use crate::formats::base::reader::Reader;
use crate::model::{Configuration, Gate, GateId, MAX_DEPTH};
use itertools::Itertools;
use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, MapAccess, Visitor};
use std::borrow::Cow;

/// Other keys are refused, since a set in another spelling would pass for an unknown node's `{}`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a quorum set, as an object")]
pub(super) struct Set<'a> {
    #[serde(borrow)]
    t: Option<Raw<'a>>,
    v: Option<Vec<Member<'a>>>,
}

enum Member<'a> {
    Node(Cow<'a, str>),
    Set(Set<'a>),
}

/// What a node's `status` says. It is `unknown` or empty where stellar-core has nothing to go by.
pub(super) fn is_validating(status: Raw) -> Option<bool> {
    match status.get().trim_matches('"') {
        "tracking" | "behind" | "ahead" => Some(true),
        "missing" => Some(false),
        _ => None,
    }
}

/// Reads `maybe_dead_nodes`: those from which stellar-core has not heard for a whole interval.
pub(in crate::formats) fn read_dead(reader: &mut Reader, dead: &[Raw]) -> Result<()> {
    for &id in dead {
        if let Some(p) = reader.builder.find(&reader.string(id, "a node's id")?) {
            reader.builder.processes[p].validating = Some(false);
        }
    }
    Ok(())
}

impl Set<'_> {
    pub fn has_members(&self) -> bool {
        self.v.as_ref().is_some_and(|members| !members.is_empty())
    }

    pub fn gate(&self, reader: &mut Reader, owner: Owner, depth: usize) -> Result<GateId> {
        if depth > MAX_DEPTH {
            return Err(reader.too_deep(owner.at));
        }
        let (mut processes, mut inner) = (Vec::new(), Vec::new());
        for member in self.v.iter().flatten() {
            match member {
                Member::Node(Cow::Borrowed(id)) => processes.push(reader.process(reader.place_of(id), id)?),
                Member::Node(id) => processes.push(reader.process(owner.at, id)?),
                Member::Set(set) => inner.push(set.gate(reader, owner, depth + 1)?),
            }
        }
        reader.quorum_set(owner, self.t, processes, inner)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Member<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MemberVisitor)
    }
}

/// An untagged enum would buffer every set and lose its place.
struct MemberVisitor;

impl<'de> Visitor<'de> for MemberVisitor {
    type Value = Member<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a node's id or a quorum set")
    }

    fn visit_borrowed_str<E>(self, id: &'de str) -> Result<Self::Value, E> {
        Ok(Member::Node(id.into()))
    }

    fn visit_str<E>(self, id: &str) -> Result<Self::Value, E> {
        Ok(Member::Node(id.to_owned().into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        Set::deserialize(MapAccessDeserializer::new(map)).map(Member::Set)
    }
}

/// One node to a line.
pub(in crate::formats) fn write(config: &Configuration) -> Result<String> {
    let (sets, mut out) = (QuorumSets::new(config)?, Out::new(config));
    out.put("{\"nodes\": [\n")?;
    out.each(sets.of.iter().enumerate(), ",\n", |out, (p, gate)| {
        out.put(format!(r#"  {{"node": {}, "qset": "#, out.id(p)))?;
        match *gate {
            Some(gate) => write_set(&sets, out, gate)?,
            None => out.put("{}")?,
        }
        out.put("}")
    })?;
    out.put("\n]}\n")?;
    Ok(out.finish())
}

fn write_set(sets: &QuorumSets, out: &mut Out, gate: GateId) -> Result<()> {
    let Gate { threshold, processes, inner } = &sets.gates[gate];
    let nodes = processes.iter().map(|&p| out.id(p)).join(", ");
    let comma = if processes.is_empty() || inner.is_empty() { "" } else { ", " };
    out.put(format!(r#"{{"t": {threshold}, "v": [{nodes}{comma}"#))?;
    out.each(inner, ", ", |out, &g| write_set(sets, out, g))?;
    out.put("]}")
}
