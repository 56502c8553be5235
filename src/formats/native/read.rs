//! Reads the native format.

use super::slices::{Listed, Slices};
use crate::Result;
use crate::formats::base::reader::{Doubt, Reader, quoted};
use crate::formats::base::tree::{Kind, Value};
use crate::model::{Assumptions, GateId, MAX_DEPTH, Pid, suggestion};
use itertools::Itertools;

/// The newest version of the format.
pub(super) const VERSION: usize = 1;

pub(in crate::formats) const KEYS: [&str; 6] =
    ["version", "processes", "league", "organizations", "default", "process"];
const FORMS: &str = "fail_prone, max_faulty, slices and quorum_set";

pub(in crate::formats) fn read(reader: &mut Reader, document: &Value) -> Result<()> {
    // A newer file may have keys that we do not know, so its version is looked at first.
    if let Some(entry) = document.entries(reader, "a table")?.iter().find(|entry| entry.key == "version") {
        check_version(reader, &entry.value)?;
    }
    let [_, processes, league, organizations, default, tables] = document.fields(reader, "a table", KEYS)?;
    let tables = tables.map(|all| all.entries(reader, "a table for each process")).transpose()?;
    let tables = tables.unwrap_or_default();

    if let Some(processes) = processes {
        for name in processes.list(reader, "a list of names")? {
            reader.process(name.at, name.text(reader, "a name in quotes")?)?;
        }
        names(reader, processes)?;
    }
    let owners: Vec<Pid> = tables.iter().map(|table| reader.process(table.at, &table.key)).try_collect()?;
    reader.builder.league = league.map(|league| names(reader, league)).transpose()?;
    organizations.map_or(Ok(()), |table| read_organizations(reader, table))?;

    let mut slices = Slices::default();
    let default = default.map(|table| assumptions(reader, &mut slices, table, "[default]")).transpose()?;
    reader.builder.processes.iter_mut().for_each(|process| process.assumptions = default);
    for (table, p) in tables.iter().zip(owners) {
        let own = assumptions(reader, &mut slices, &table.value, &quoted(&table.key))?;
        reader.builder.processes[p].assumptions = Some(own);
    }
    Ok(())
}

fn check_version(reader: &Reader, value: &Value) -> Result<()> {
    let cause = match value.count(reader, "a version number")? {
        1..=VERSION => return Ok(()),
        0 => "there is no version 0; the first is 1".to_owned(),
        n => format!(
            "the file has format version {n}, but this leaguecheck reads only up to {VERSION}; upgrade it"
        ),
    };
    Err(reader.error(value.at, cause))
}

fn read_organizations(reader: &mut Reader, table: &Value) -> Result<()> {
    for entry in table.entries(reader, "a table of organizations")? {
        reader.public(entry.at, &entry.key)?;
        if entry.key.trim().is_empty() {
            return Err(reader.error(entry.at, "an organization's name is empty"));
        }
        for p in names(reader, &entry.value)? {
            let process = &mut reader.builder.processes[p];
            if let Some(other) = process.organization.replace(entry.key.trim().to_owned()) {
                let cause =
                    format!("{} is already in the organization {}", quoted(&process.id), quoted(&other));
                return Err(reader.error(entry.at, cause));
            }
        }
    }
    Ok(())
}

/// The sorted processes that a list names.
fn names(reader: &Reader, list: &Value) -> Result<Vec<Pid>> {
    declared(reader, list.list(reader, "a list of names")?)
}

fn declared<'a>(reader: &Reader, names: impl IntoIterator<Item = &'a Value<'a>>) -> Result<Vec<Pid>> {
    let mut found = Vec::new();
    for value in names {
        let name = value.text(reader, "a name in quotes")?;
        let p = reader.builder.find(name).ok_or_else(|| {
            let mut hint = suggestion(name, reader.builder.processes.iter().map(|p| p.id.as_str()));
            if hint.is_empty() {
                hint = "; add it to `processes` or give it a table".to_owned();
            }
            reader.error(value.at, format!("undeclared process {}{hint}", quoted(name)))
        })?;
        found.push((p, value.at));
    }
    found.sort_unstable();
    if let Some((_, &(p, at))) = found.iter().tuple_windows().find(|(a, b)| a.0 == b.0) {
        let name = quoted(&reader.builder.processes[p].id);
        return Err(reader.error(at, format!("{name} is listed twice; remove one")));
    }
    Ok(found.into_iter().map(|(p, _)| p).collect())
}

fn sets(reader: &Reader, list: &Value) -> Result<Vec<Listed>> {
    let sets = list.list(reader, "a list of lists of names")?.iter().map(|set| {
        let names = set.list(reader, "a list of names, as in [[\"a\", \"b\"], [\"c\"]]")?;
        Ok(Listed { at: set.at, members: declared(reader, names)? })
    });
    sets.collect()
}

/// Reads the table of `owner`, which is a process or the default.
fn assumptions(reader: &mut Reader, slices: &mut Slices, table: &Value, owner: &str) -> Result<Assumptions> {
    let keys = ["trusts", "fail_prone", "max_faulty", "slices", "quorum_set"];
    let [trusts, forms @ ..] = table.fields(reader, &format!("a table with one of {FORMS}"), keys)?;
    if let (Some(trusts), [None, None, Some(_), None] | [None, None, None, Some(_)]) = (trusts, forms) {
        return Err(reader.error(trusts.at, "trusts goes only with fail_prone or max_faulty; remove it"));
    }
    let trusts = trusts.map(|list| names(reader, list)).transpose()?;
    let gate = match forms {
        [Some(list), None, None, None] => {
            let sets = sets(reader, list)?;
            if sets.is_empty() {
                let cause = "fail_prone = [] leaves no slice; if nobody may fail, write fail_prone = [[]]";
                return Err(reader.error(list.at, cause));
            }
            slices.of_fail_prone(reader, owner, trusts.as_deref(), &sets)?
        }
        [None, Some(max), None, None] => {
            let faulty = max.count(reader, "a whole number, 0 or more")?;
            slices.of_max_faulty(reader, owner, max.at, trusts, faulty)?
        }
        [None, None, Some(list), None] => slices.of_list(reader, owner, list.at, &sets(reader, list)?),
        [None, None, None, Some(set)] => {
            let (gate, always_met) = quorum_set(reader, set, 1)?;
            if always_met {
                reader.warn(Doubt::AlwaysMet, set.at, || super::slices::empty_slice(owner));
            }
            gate
        }
        [None, None, None, None] => {
            return Err(reader.error(table.at, format!("{owner} needs one of {FORMS}")));
        }
        _ => {
            let last = forms.iter().flatten().map(|form| form.at).max().unwrap_or(table.at);
            return Err(reader.error(last, format!("{owner} may have only one of {FORMS}")));
        }
    };
    Ok(Assumptions { gate, in_own_slices: false })
}

/// The gate of a quorum set, and whether the empty set meets it.
fn quorum_set(reader: &mut Reader, set: &Value, depth: usize) -> Result<(GateId, bool)> {
    if depth > MAX_DEPTH {
        return Err(reader.too_deep(set.at));
    }
    let [Some(count), Some(members)] = set.fields(reader, "a table", ["threshold", "members"])? else {
        return Err(reader.error(set.at, "a quorum set needs both threshold and members"));
    };
    let threshold = count.count(reader, "a whole number, 0 or more")?;
    let members = members.list(reader, "a list of names and quorum sets")?;
    if threshold > members.len() {
        let n = members.len();
        let cause = format!("threshold {threshold} is above the number of members; it can be at most {n}");
        return Err(reader.error(count.at, cause));
    }
    let is_set = |member: &&Value| matches!(member.kind, Kind::Table(_));
    let processes = declared(reader, members.iter().filter(|member| !is_set(member)))?;
    let (mut inner, mut always_met) = (Vec::new(), 0);
    for member in members.iter().filter(is_set) {
        let (gate, met) = quorum_set(reader, member, depth + 1)?;
        inner.push(gate);
        always_met += usize::from(met);
    }
    Ok((reader.builder.gate(threshold, processes, inner), always_met >= threshold))
}
