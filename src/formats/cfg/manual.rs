//! The quorum set that `[QUORUM_SET]` spells out.

use super::file::{Cfg, Word};
use crate::Result;
use crate::formats::base::reader::{Reader, quoted};
use crate::formats::base::tree::{Kind, Value};
use crate::model::{GateId, MAX_DEPTH, Pid, ProcessSet, suggestion};

const DEFAULT_PERCENT: usize = 67;
const KEYS: [&str; 2] = ["VALIDATORS", "THRESHOLD_PERCENT"];

struct Manual<'a> {
    cfg: &'a Cfg<'a>,
    node: Pid,
    listed: ProcessSet,
}

pub(super) fn gate<'a>(reader: &mut Reader, cfg: &'a Cfg<'a>, table: &'a Value, node: Pid) -> Result<GateId> {
    let listed = ProcessSet::new(crate::model::MAX_PROCESSES, []);
    Manual { cfg, node, listed }.gate(reader, table, 1)
}

impl<'a> Manual<'a> {
    fn gate(&mut self, reader: &mut Reader, table: &'a Value, depth: usize) -> Result<GateId> {
        if depth > MAX_DEPTH {
            return Err(reader.too_deep(table.at));
        }
        let (mut percent, mut processes, mut inner) = (DEFAULT_PERCENT, Vec::new(), Vec::new());
        for entry in table.entries(reader, "a table")? {
            match (&*entry.key, &entry.value.kind) {
                ("THRESHOLD_PERCENT", &Kind::Count(given @ 1..=100)) => percent = given,
                ("THRESHOLD_PERCENT", _) => {
                    return Err(reader
                        .error(entry.value.at, "THRESHOLD_PERCENT must be a whole number from 1 to 100"));
                }
                ("VALIDATORS", _) => {
                    for item in entry.value.list(reader, "a list of keys and $names")? {
                        processes.push(self.member(reader, self.cfg.word(reader, item)?)?);
                    }
                }
                (_, Kind::Table(_)) => inner.push(self.gate(reader, &entry.value, depth + 1)?),
                _ => return Err(entry.unknown(reader, &KEYS)),
            }
        }
        match processes.len() + inner.len() {
            0 => Err(reader.error(table.at, "this quorum set has no members")),
            n => Ok(reader.builder.gate(1 + (n * percent - 1) / 100, processes, inner)),
        }
    }

    /// The process that `"KEY"`, `"KEY name"` or `"$name"` stands for.
    fn member(&mut self, reader: &mut Reader, Word { at, text }: Word) -> Result<Pid> {
        let Cfg { names, own_name, .. } = self.cfg;
        let p = match text.strip_prefix('$') {
            Some(name) if Some(name) == *own_name => self.node,
            Some(name) => match names.get(name) {
                Some(key) => reader.process(key.at, key.text)?,
                None => {
                    let hint = match name {
                        "self" => "; it is not built in: write `self` after the seed in NODE_SEED, \
                            or list the node's public key"
                            .to_owned(),
                        _ => suggestion(name, names.keys().copied()),
                    };
                    return Err(reader.error(at, format!("no key has the name {}{hint}", quoted(text))));
                }
            },
            None if names.get(text).is_some_and(|key| key.text != text) => {
                return Err(
                    reader.error(at, format!("{} is a name, not a key; put $ before it", quoted(text)))
                );
            }
            None => reader.process(at, text.split_whitespace().next().unwrap_or(text))?,
        };
        if self.listed.contains(p) {
            let id = quoted(&reader.builder.processes[p].id);
            return Err(
                reader.error(at, format!("{id} is in the quorum set twice, which stellar-core refuses"))
            );
        }
        self.listed.insert(p);
        Ok(p)
    }
}
