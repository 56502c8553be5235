//! The JSON of python-fbas, in which quorum sets have names and are shared.

use super::nodes::{Owner, Roll};
use super::radar::{Node, attributes};
use super::sets::QuorumSets;
use crate::Result;
use crate::formats::base::json::{Entries, Raw};
use crate::formats::base::out::{Out, literal};
use crate::formats::base::reader::{Place, Reader, quoted};
use crate::model::{Configuration, Gate, GateId, MAX_DEPTH, suggestion};
use itertools::Itertools;
use serde::Deserialize;
use std::borrow::Cow;
use std::collections::HashMap;

#[derive(Deserialize)]
#[serde(expecting = "a validator, as an object with \"id\" and \"qset\"")]
pub(in crate::formats) struct Validator<'a> {
    #[serde(borrow)]
    id: Raw<'a>,
    qset: Option<Raw<'a>>,
    attrs: Option<Node<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a quorum set, as an object")]
struct Set<'a> {
    #[serde(borrow)]
    threshold: Option<Raw<'a>>,
    members: Vec<Raw<'a>>,
}

#[derive(Clone, Copy)]
enum State {
    Unread,
    /// Being read, so that meeting it again closes a cycle.
    Open,
    Read {
        gate: GateId,
        height: usize,
    },
}

struct Sets<'a> {
    /// A set is parsed only when it is reached, so that a limit is met before memory fills.
    entries: &'a [(Place, Cow<'a, str>, Raw<'a>)],
    by_name: HashMap<&'a str, usize>,
    states: Vec<State>,
    has_members: Vec<Option<bool>>,
}

pub(in crate::formats) fn read(
    reader: &mut Reader,
    validators: &[Validator],
    sets: Option<Entries<Raw>>,
) -> Result<()> {
    let entries = sets.map(|sets| sets.distinct(reader)).transpose()?.unwrap_or_default();
    let by_name = entries.iter().map(|(_, name, _)| &**name).zip(0..).collect();
    let (states, has_members) = (vec![State::Unread; entries.len()], vec![None; entries.len()]);
    let mut sets = Sets { entries: &entries, by_name, states, has_members };
    let mut roll = Roll::default();
    for validator in validators {
        let (at, id) = (reader.at(validator.id), reader.string(validator.id, "a validator's id")?);
        if sets.by_name.contains_key(&*id) {
            return Err(reader.error(at, format!("{} names both a validator and a quorum set", quoted(&id))));
        }
        let p = roll.enter(reader, Owner { at, id: &id })?;
        let set = validator.qset.map(|name| sets.find(reader, name)).transpose()?;
        if let Some(set) = set
            && sets.has_members(reader, set)?
        {
            let (gate, _) = sets.gate(reader, set, 1)?;
            reader.assume(p, Some(gate));
        }
        validator.attrs.as_ref().map_or(Ok(()), |attrs| attrs.describe(reader, p))?;
    }
    reader.doubt_if_all_unknown();
    // A set that nobody uses still names processes, and may hide a cycle.
    for set in 0..entries.len() {
        if matches!(sets.states[set], State::Unread) && sets.has_members(reader, set)? {
            sets.gate(reader, set, 1)?;
        }
    }
    Ok(())
}

impl Sets<'_> {
    fn find(&self, reader: &Reader, raw: Raw) -> Result<usize> {
        let name = reader.string(raw, "qset")?;
        self.by_name.get(&*name).copied().ok_or_else(|| {
            let hint = suggestion(&name, self.by_name.keys().copied());
            reader.error(reader.at(raw), format!("\"qsets\" has no set called {}{hint}", quoted(&name)))
        })
    }

    fn has_members(&mut self, reader: &Reader, index: usize) -> Result<bool> {
        if let Some(known) = self.has_members[index] {
            return Ok(known);
        }
        let set: Set = reader.parse(self.entries[index].2.get())?;
        Ok(*self.has_members[index].insert(!set.members.is_empty()))
    }

    /// The gate of a set that stands at `depth`, and its height. Each set is read once.
    fn gate(&mut self, reader: &mut Reader, index: usize, depth: usize) -> Result<(GateId, usize)> {
        let (at, ref name, set) = self.entries[index];
        match self.states[index] {
            State::Open => {
                return Err(
                    reader.error(at, format!("the quorum sets form a cycle through {}", quoted(name)))
                );
            }
            State::Read { gate, height } if depth + height - 1 <= MAX_DEPTH => return Ok((gate, height)),
            State::Unread if depth <= MAX_DEPTH => self.states[index] = State::Open,
            _ => return Err(reader.too_deep(at)),
        }
        let set: Set = reader.parse(set.get())?;
        let (mut processes, mut inner, mut height) = (Vec::new(), Vec::new(), 1);
        for &raw in &set.members {
            let member = reader.string(raw, "a member")?;
            if let Some(&set) = self.by_name.get(&*member) {
                let (gate, below) = self.gate(reader, set, depth + 1)?;
                inner.push(gate);
                height = height.max(below + 1);
            } else {
                processes.push(reader.process(reader.at(raw), &member)?);
            }
        }
        let gate = reader.quorum_set(Owner { at, id: name }, set.threshold, processes, inner)?;
        self.states[index] = State::Read { gate, height };
        Ok((gate, height))
    }
}

/// One node to a line.
pub(in crate::formats) fn write(config: &Configuration) -> Result<String> {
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
