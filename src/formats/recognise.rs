//! Tells the JSON formats apart in the one pass that parses them.

use super::base::json::{Entries, FORMATS, Processes, Raw, unrecognised};
use super::base::limits::{self, Spot};
use super::base::reader::{Reader, quoted};
use super::base::tree;
use super::native;
use super::stellar::radar::{self, Node};
use super::stellar::{core_json, organizations, python_fbas};
use crate::{Error, Result};
use serde::Deserialize;

/// The keys by which an object shows its format.
#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    nodes: Option<Processes<Node<'a>>>,
    organizations: Option<Raw<'a>>,
    validators: Option<Processes<python_fbas::Validator<'a>>>,
    qsets: Option<Entries<'a, Raw<'a>>>,
    processes: Option<Raw<'a>>,
    process: Option<Raw<'a>>,
    default: Option<Raw<'a>>,
    league: Option<Raw<'a>>,
    qset: Option<Raw<'a>>,
    maybe_dead_nodes: Option<Processes<Raw<'a>>>,
}

pub(super) fn read_json(reader: &mut Reader) -> Result<()> {
    limits::check_json(reader, Spot::Json)?;
    if reader.text.trim_start().starts_with('[') {
        let nodes: Processes<Node> = reader.parse(reader.text)?;
        return radar::read(reader, &nodes.0);
    }
    let file: Document = reader.parse(reader.text)?;
    let native = file.processes.or(file.process).or(file.default).or(file.league);
    match (file.nodes, file.validators, native) {
        (Some(nodes), None, None) => radar::read(reader, &nodes.0)?,
        (None, Some(validators), None) => python_fbas::read(reader, &validators.0, file.qsets)?,
        (None, None, Some(_)) => {
            let document = tree::from_json(reader, reader.parse(reader.text)?, 0)?;
            return native::read(reader, &document);
        }
        (None, None, None) => {
            return Err(match (file.organizations, file.qset) {
                (Some(_), _) => organizations::not_a_network(),
                (_, Some(_)) => Error::Input(
                    "this is one node's quorum set, not a network; \
                     ask stellar-core for quorum?transitive=true&fullkeys=true"
                        .to_owned(),
                ),
                _ => unknown_keys(reader)?,
            });
        }
        _ => return Err(Error::Input(format!("the file mixes the keys of several formats; {FORMATS}"))),
    }
    file.maybe_dead_nodes.map_or(Ok(()), |dead| core_json::read_dead(reader, &dead.0))?;
    file.organizations.map_or(Ok(()), |list| organizations::read(reader, list.get()))
}

fn unknown_keys(reader: &Reader) -> Result<Error> {
    let keys = reader.parse::<Entries<Raw>>(reader.text)?.distinct(reader)?;
    let near = keys.iter().find_map(|(at, key, _)| {
        let hint = crate::model::suggestion(key, ["nodes", "validators", "processes", "process"]);
        (!hint.is_empty()).then(|| reader.error(*at, format!("unknown key {}{hint}", quoted(key))))
    });
    let is_failure = keys.iter().any(|(_, key, _)| matches!(&**key, "error" | "errors" | "message"));
    Ok(match near {
        Some(error) => error,
        None if is_failure => {
            Error::Input("this is an error message in JSON, not a configuration".to_owned())
        }
        None => unrecognised(),
    })
}
