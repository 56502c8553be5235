//! Radar's lists of organizations, and display names for those that have none.

use super::json::{self, Raw};
use super::limits::{self, Spot};
use super::reader::{Doubt, Reader, quoted};
use crate::model::Builder;
use crate::{Error, Result};
use itertools::Itertools;
use serde::Deserialize;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Deserialize)]
#[serde(expecting = "an organization, as an object")]
struct Organization<'a> {
    #[serde(borrow)]
    id: Option<Raw<'a>>,
    name: Option<Raw<'a>>,
    validators: Option<Vec<Raw<'a>>>,
}

#[derive(Deserialize)]
struct Wrapped<'a> {
    #[serde(borrow)]
    organizations: Option<Raw<'a>>,
}

pub(super) fn not_a_network() -> Error {
    Error::Input("this is a list of organizations, not a network; give it with --organizations".to_owned())
}

fn not_organizations() -> Error {
    Error::Input("expected a JSON array of organizations, each with a list of \"validators\"".to_owned())
}

/// Reads a file that is an array of organizations, or an object that has one.
pub(super) fn read_file(reader: &mut Reader) -> Result<()> {
    if !json::is_json(reader.text) {
        return Err(not_organizations());
    }
    limits::check_json(reader, Spot::OrganizationsFile)?;
    if reader.text.trim_start().starts_with('[') {
        return read(reader, reader.text);
    }
    let file: Wrapped = reader.parse(reader.text)?;
    read(reader, file.organizations.ok_or_else(not_organizations)?.get())
}

/// Reads the array `list`, a slice of the text. Being listed overrules a node's own fields.
pub(super) fn read(reader: &mut Reader, list: &str) -> Result<()> {
    let organizations: Vec<Organization> = reader.parse(list)?;
    if !organizations.is_empty() && organizations.iter().all(|entry| entry.validators.is_none()) {
        return Err(not_organizations());
    }
    let mut ids = HashSet::new();
    for raw in organizations.iter().filter_map(|entry| entry.id) {
        if let Some(id) = reader.description(Some(raw), "an organization's id")?
            && let Some(id) = ids.replace(id)
        {
            return Err(reader.error(reader.at(raw), format!("duplicate organization {}", quoted(&id))));
        }
    }
    let mut listed = HashMap::new();
    for (i, entry) in organizations.iter().enumerate() {
        let name = reader.description(entry.name, "an organization's name")?;
        let id = reader.description(entry.id, "an organization's id")?.unwrap_or_else(|| {
            let mut id = name.clone().unwrap_or_else(|| format!("organization {}", i + 1));
            while !ids.insert(id.clone()) {
                id = format!("{id} ({})", i + 1);
            }
            id
        });
        for &key in entry.validators.iter().flatten() {
            let (at, validator) = (reader.at(key), reader.string(key, "a validator")?);
            let p = reader.process(at, &validator)?;
            if *listed.entry(p).or_insert(i) == i {
                reader.builder.processes[p].organization = Some(id.clone());
            } else {
                reader.warn(Doubt::Organization, at, || {
                    format!("two organizations list {}; it stays in the first", quoted(&validator))
                });
            }
        }
        reader.builder.organization_names.extend(name.filter(|name| *name != id).map(|name| (id, name)));
    }
    Ok(())
}

/// The most frequent of `words`, and of those the first in the alphabet.
pub(super) fn commonest<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    words.into_iter().counts().into_iter().min_by_key(|&(word, n)| (Reverse(n), word)).map(|(word, _)| word)
}

/// Radar's ids are hashes, so an organization without a name takes its members' home domain.
pub(super) fn name_after_domains(builder: &mut Builder) {
    let mut domains: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for process in &builder.processes {
        if let Some(id) = &process.organization {
            domains.entry(id).or_default().extend(process.home_domain.as_deref());
        }
    }
    builder.organization_names.retain(|id, _| domains.contains_key(id.as_str()));
    for (&id, domains) in &domains {
        let is_hash = id.len() >= 16 && id.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
        let says_little = is_hash || !id.contains(char::is_alphabetic);
        if let Some(domain) = commonest(domains.iter().copied()).filter(|&domain| says_little && domain != id)
        {
            builder.organization_names.entry(id.to_owned()).or_insert_with(|| domain.to_owned());
        }
    }
    // Nodes that have only the home domain are a group apart from the organization named after it.
    let shadowed = builder.organization_names.values().filter(|name| domains.contains_key(name.as_str()));
    for id in shadowed.cloned().collect_vec() {
        let name = format!("{id} (by home domain)");
        builder.organization_names.entry(id).or_insert(name);
    }
}
