//! Writes configurations. A file keeps the meaning, or is refused with the reason.

use super::stellar::{core_json, python_fbas, radar};
use super::{dot, native};
use crate::Result;
use crate::model::{Configuration, Process};
use itertools::Itertools;

/// The formats that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// The native format
    #[value(alias = "native", alias = "native-toml")]
    Toml,
    /// The native format as JSON
    #[value(alias = "native-json")]
    Json,
    /// An array of nodes, as Radar and Stellarbeat serve it
    #[value(alias = "radar")]
    Stellarbeat,
    /// Validators and named quorum sets, each written once
    #[value(alias = "python_fbas")]
    PythonFbas,
    /// The JSON of stellar-core's quorum endpoint
    #[value(alias = "core", alias = "stellar_core")]
    StellarCore,
    /// The trust graph, for Graphviz
    #[value(alias = "graphviz", alias = "gv")]
    Dot,
}

/// A configuration as a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Converted {
    /// The contents of the file.
    pub text: String,
    /// What the format has no place for, such as display names.
    pub warnings: Vec<String>,
}

/// Writes the same processes with the same slices in another format.
///
/// # Errors
///
/// [`Error::Input`](crate::Error::Input) if the format cannot state them, or the file would be too large to read.
pub fn convert(config: &Configuration, format: Format) -> Result<Converted> {
    Ok(Converted { text: write(config, format)?, warnings: Vec::from_iter(losses(config, format)) })
}

pub(crate) fn write(config: &Configuration, format: Format) -> Result<String> {
    match format {
        Format::Toml => native::write::toml(config),
        Format::Json => native::write::json(config),
        Format::Stellarbeat => radar::write(config),
        Format::PythonFbas => python_fbas::write(config),
        Format::StellarCore => core_json::write(config),
        Format::Dot => Ok(dot::graph(config)),
    }
}

/// A warning that names what `config` has and `format` has no place for.
fn losses(config: &Configuration, format: Format) -> Option<String> {
    let (is_native, is_core) = (matches!(format, Format::Toml | Format::Json), format == Format::StellarCore);
    let described = |has: fn(&Process) -> bool| (is_native || is_core) && config.processes.iter().any(has);
    // A name that came from the members' home domain is as good as written.
    let domains = config.processes.iter().filter_map(|p| p.organization.as_ref().zip(p.home_domain.as_ref()));
    let domains = domains.into_group_map();
    let is_own_name = |(id, name): (&String, &String)| {
        !domains.get(id).into_iter().flatten().any(|&domain| name.starts_with(domain))
    };
    let lost = [
        ("the candidate (league)", !is_native && config.league.is_some()),
        ("organizations", is_core && described(|p| p.organization.is_some())),
        ("organizations' display names", !is_core && config.organization_names.iter().any(is_own_name)),
        ("display names", described(|p| p.name.is_some())),
        ("home domains", described(|p| p.home_domain.is_some())),
        ("countries", described(|p| p.country.is_some())),
        ("ISPs", described(|p| p.isp.is_some())),
        ("history archives", config.processes.iter().any(|p| p.archive.is_some())),
        ("who is validating", described(|p| p.validating.is_some())),
    ];
    let lost = lost.into_iter().filter_map(|(what, is_lost)| is_lost.then_some(what)).join(", ");
    (format != Format::Dot && !lost.is_empty()).then(|| format!("this format drops {lost}"))
}
