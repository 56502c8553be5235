//! Sends a configuration to a file or to standard output.

use crate::Result;
use crate::cli::{Console, Exit, write_file};
use crate::formats::export::{self, Format};
use crate::model::Configuration;
use serde::Serialize;
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::cli) enum Target {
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

#[derive(Serialize)]
struct Written<'a> {
    format: Target,
    processes: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
}

/// The text of a file, with a warning about what the format has no place for.
pub(in crate::cli) fn text(config: &Configuration, target: Target, console: &mut Console) -> Result<String> {
    let format = match target {
        Target::Toml => Format::Toml,
        Target::Json => Format::Json,
        Target::Stellarbeat => Format::Stellarbeat,
        Target::PythonFbas => Format::PythonFbas,
        Target::StellarCore => Format::StellarCore,
        Target::Dot => Format::Dot,
    };
    let text = export::write(config, format)?;
    if let Some(warning) = export::losses(config, format) {
        console.warn(&warning);
    }
    Ok(text)
}

pub(super) fn emit(
    config: &Configuration,
    target: Target,
    path: Option<&Path>,
    console: &mut Console,
) -> Result<Exit> {
    let text = text(config, target, console)?;
    let path = path.filter(|&path| path != "-");
    path.map_or(Ok(()), |path| write_file(path, text.as_bytes()))?;
    let written = Written {
        format: target,
        processes: config.len(),
        file: path.map(|path| path.display().to_string()),
        text: path.is_none().then_some(&text),
    };
    console.verbatim(&written, || written.text.unwrap_or_default().to_owned());
    Ok(Exit::Success)
}
