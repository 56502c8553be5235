//! Sends a configuration to a file or to standard output.

use crate::cli::{Console, Exit, write_file};
use crate::{Configuration, Format, Result, convert};
use serde::Serialize;
use std::path::Path;

#[derive(Serialize)]
struct Written<'a> {
    format: Format,
    processes: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
}

/// The text of a file, with a warning about what the format has no place for.
pub(in crate::cli) fn text(config: &Configuration, target: Format, console: &mut Console) -> Result<String> {
    let converted = convert(config, target)?;
    converted.warnings.iter().for_each(|warning| console.warn(warning));
    Ok(converted.text)
}

pub(super) fn emit(
    config: &Configuration,
    target: Format,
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
