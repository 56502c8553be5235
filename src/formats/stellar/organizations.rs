//! Radar's lists of organizations.

use crate::formats::base::json::{self, Raw};
use crate::formats::base::limits::{self, Spot};
use crate::formats::base::reader::{Doubt, Reader, quoted};
use crate::{Error, Result};
use serde::Deserialize;
use std::collections::{HashMap, HashSet};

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

pub(in crate::formats) fn not_a_network() -> Error {
    Error::Input("this is a list of organizations, not a network; give it with --organizations".to_owned())
}

fn not_organizations() -> Error {
    Error::Input("expected a JSON array of organizations, each with a list of \"validators\"".to_owned())
}

/// Reads a file that is an array of organizations, or an object that has one.
pub(in crate::formats) fn read_file(reader: &mut Reader) -> Result<()> {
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
pub(in crate::formats) fn read(reader: &mut Reader, list: &str) -> Result<()> {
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
