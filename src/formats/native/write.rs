//! Writes the native format, each process in the shortest form that fits it.

use super::read::VERSION;
use crate::formats::base::out::{Out, literal};
use crate::formats::display::safe;
use crate::model::{Assumptions, Configuration, Gate, GateId, MAX_DEPTH, Pid};
use crate::{Error, Result};
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// What TOML and JSON spell differently inside a process's table.
struct Syntax {
    key: fn(&str) -> String,
    between_keys: &'static str,
}

const TOML: Syntax = Syntax { key: |key| format!("{key} = "), between_keys: "\n" };
const JSON: Syntax = Syntax { key: |key| format!("\"{key}\": "), between_keys: ", " };

/// The parts of the file, whatever its syntax.
struct Layout<'a> {
    syntax: Syntax,
    /// The most common assumptions and one process that has them, if they can be a default.
    default: Option<(Pid, Assumptions)>,
    tables: Vec<(Pid, Assumptions)>,
    /// Π, unless the tables name all of it.
    declared: Option<Vec<Pid>>,
    league: Option<Vec<Pid>>,
    organizations: BTreeMap<&'a str, Vec<Pid>>,
    /// Whether any set meets each gate. The format has no way to write one that none does.
    can_be_met: Vec<bool>,
}

pub(in crate::formats) fn toml(config: &Configuration) -> Result<String> {
    let (layout, mut out) = (Layout::new(config, TOML), Out::new(config));
    out.put(format!("version = {VERSION}\n"))?;
    for (key, members) in layout.lists() {
        out.put(format!("{key} = {}\n", out.list(members)))?;
    }
    out.put(if layout.organizations.is_empty() { "" } else { "\n[organizations]\n" })?;
    for (id, members) in &layout.organizations {
        let comment = comment(config.organization_names.get(*id));
        out.put(format!("{} = {}{comment}\n", toml_key(id), out.list(members)))?;
    }
    let default = layout.default.map(|table| ("[default]".to_owned(), table));
    let tables = layout.tables.iter().map(|&(p, assumptions)| {
        let comment = comment(config.processes[p].name.as_ref());
        (format!("[process.{}]{comment}", toml_key(config.id(p))), (p, assumptions))
    });
    for (header, table) in default.into_iter().chain(tables) {
        out.put(format!("\n{header}\n"))?;
        layout.table(&mut out, table)?;
        out.put("\n")?;
    }
    Ok(out.finish())
}

fn toml_key(key: &str) -> String {
    let is_bare = key.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'));
    if is_bare { key.to_owned() } else { literal(key) }
}

fn comment(name: Option<&String>) -> String {
    name.map_or_else(String::new, |name| format!(" # {}", safe(name)))
}

pub(in crate::formats) fn json(config: &Configuration) -> Result<String> {
    let (layout, mut out) = (Layout::new(config, JSON), Out::new(config));
    out.put(format!("{{\n  \"version\": {VERSION}"))?;
    for (key, members) in layout.lists() {
        out.put(format!(",\n  \"{key}\": {}", out.list(members)))?;
    }
    if !layout.organizations.is_empty() {
        out.put(",\n  \"organizations\": {\n")?;
        out.each(&layout.organizations, ",\n", |out, (id, members)| {
            out.put(format!("    {}: {}", literal(id), out.list(members)))
        })?;
        out.put("\n  }")?;
    }
    if let Some(table) = layout.default {
        out.put(",\n  \"default\": {")?;
        layout.table(&mut out, table)?;
        out.put("}")?;
    }
    if !layout.tables.is_empty() {
        out.put(",\n  \"process\": {\n")?;
        out.each(&layout.tables, ",\n", |out, &table| {
            out.put(format!("    {}: {{", out.id(table.0)))?;
            layout.table(out, table)?;
            out.put("}")
        })?;
        out.put("\n  }")?;
    }
    out.put("\n}\n")?;
    Ok(out.finish())
}

/// A gate over distinct processes only.
fn is_flat(gate: &Gate) -> bool {
    gate.inner.is_empty() && gate.processes.iter().tuple_windows().all(|(p, q)| p != q)
}

fn is_slice(gate: &Gate) -> bool {
    is_flat(gate) && gate.threshold == gate.width()
}

impl<'a> Layout<'a> {
    fn new(config: &'a Configuration, syntax: Syntax) -> Self {
        let mut tables = (0..config.len()).filter_map(|p| Some((p, config.assumptions(p)?))).collect_vec();
        let uses = tables.iter().map(|&(_, assumptions)| assumptions).counts();
        // A default would also cover the unknown processes, and it cannot say "the process itself".
        let default = (tables.iter().copied())
            .filter(|(_, a)| tables.len() == config.len() && !a.in_own_slices && uses[a] > 1)
            .min_by_key(|(_, a)| Reverse(uses[a]));
        tables.retain(|&(_, own)| default.is_none_or(|(_, shared)| own != shared));

        let mut organizations: BTreeMap<&str, Vec<Pid>> = BTreeMap::new();
        for (p, process) in config.processes.iter().enumerate() {
            process.organization.iter().for_each(|id| organizations.entry(id).or_default().push(p));
        }
        let counts = config.member_counts(&config.everybody());
        Layout {
            syntax,
            default,
            declared: (tables.len() < config.len()).then(|| (0..config.len()).collect()),
            tables,
            league: config.league.as_ref().map(|league| league.iter().collect()),
            organizations,
            can_be_met: config
                .gates
                .iter()
                .zip(counts)
                .map(|(gate, count)| count >= gate.threshold)
                .collect(),
        }
    }

    fn lists(&self) -> impl Iterator<Item = (&'static str, &[Pid])> {
        let lists = [("processes", &self.declared), ("league", &self.league)];
        lists.into_iter().filter_map(|(key, members)| Some((key, members.as_deref()?)))
    }

    /// The keys and values of `p`'s table.
    fn table(&self, out: &mut Out, (p, assumptions): (Pid, Assumptions)) -> Result<()> {
        let (config, key) = (out.config, self.syntax.key);
        let gate = &config.gates[assumptions.gate];
        if !self.can_be_met[assumptions.gate] {
            out.put(key("slices") + "[]")
        } else if assumptions.in_own_slices {
            out.put(format!("{}{}{}, ", key("quorum_set"), self.opening(2), out.id(p)))?;
            self.quorum_set(out, p, assumptions.gate, 2)?;
            out.put("] }")
        } else if is_slice(gate) && gate.width() < config.len() {
            out.put(format!("{}[{}]", key("slices"), out.list(&gate.processes)))
        } else if is_flat(gate) {
            if gate.width() < config.len() {
                out.put(key("trusts") + &out.list(&gate.processes) + self.syntax.between_keys)?;
            }
            out.put(format!("{}{}", key("max_faulty"), gate.width() - gate.threshold))
        } else if gate.threshold == 1
            && gate.processes.is_empty()
            && gate.inner.iter().all(|&slice| is_slice(&config.gates[slice]))
        {
            out.put(key("slices") + "[")?;
            out.each(gate.inner.iter().dedup(), ", ", |out, &g| {
                out.put(out.list(&config.gates[g].processes))
            })?;
            out.put("]")
        } else {
            out.put(key("quorum_set"))?;
            self.quorum_set(out, p, assumptions.gate, 1)
        }
    }

    fn opening(&self, threshold: usize) -> String {
        format!("{{ {}{threshold}, {}[", (self.syntax.key)("threshold"), (self.syntax.key)("members"))
    }

    fn quorum_set(&self, out: &mut Out, owner: Pid, gate: GateId, depth: usize) -> Result<()> {
        let gate = &out.config.gates[gate];
        let repeats = gate.processes.iter().tuple_windows().filter(|(p, q)| p == q).collect_vec();
        if depth + usize::from(!repeats.is_empty()) > MAX_DEPTH {
            return Err(Error::Input(format!(
                "in the native format the quorum set of {} needs one level more, \
                 and would nest more than {MAX_DEPTH} levels deep, which is the limit",
                out.id(owner)
            )));
        }
        // A list may not repeat a name, so a member that counts twice comes again in a set of its own.
        let again = repeats.iter().map(|&(&p, _)| format!("{}{}] }}", self.opening(1), out.id(p)));
        let names = gate.processes.iter().dedup().map(|&p| out.id(p).to_owned()).chain(again).join(", ");
        let inner = gate.inner.iter().copied().filter(|&g| self.can_be_met[g]).collect_vec();
        let comma = if names.is_empty() || inner.is_empty() { "" } else { ", " };
        out.put(self.opening(gate.threshold) + &names + comma)?;
        out.each(inner, ", ", |out, g| self.quorum_set(out, owner, g, depth + 1))?;
        out.put("] }")
    }
}
