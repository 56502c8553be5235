//! Reads and writes configurations. The format is recognised by content.

mod base;
mod cfg;
pub(crate) mod display;
mod dot;
pub(crate) mod export;
mod native;
mod recognise;
mod stellar;
#[cfg(test)]
mod tests;

pub(crate) use base::decode::{MAX_BYTES, text as decode_text, too_large, typography};
pub use base::reader::Input;
pub(crate) use base::secrets::redacted;
pub(crate) use cfg::write as startup;

use crate::model::Configuration;
use crate::{Error, Result};
use base::reader::Reader;
use base::{decode, json, tree};
use stellar::organizations;

/// What the library exports from here.
pub(crate) mod api {
    pub use super::{Input, read};
}

/// Reads a configuration in the native format (TOML or JSON), or the JSON of Radar, Stellarbeat,
/// python-fbas or stellar-core. The bytes may be UTF-8, UTF-16 or UTF-32.
///
/// ```
/// let input = leaguecheck::read("processes = ['a', 'b', 'c', 'd']\ndefault.max_faulty = 1")?;
/// assert_eq!(input.configuration.process_ids().len(), 4);
/// assert!(input.warnings.is_empty());
/// # Ok::<(), leaguecheck::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] with the line and the cause, also past one of the limits:
/// 64 MiB, 100,000 processes, and quorum sets 32 levels deep.
pub fn read(bytes: impl AsRef<[u8]>) -> Result<Input> {
    match content(bytes.as_ref())? {
        Content::Network(input) => Ok(input),
        Content::Node(..) => Err(Error::Input(
            "a stellar-core.cfg gives only one node's quorum set; lay it over a network".to_owned(),
        )),
    }
}

/// What a file turns out to be.
pub(crate) enum Content {
    Network(Input),
    /// A stellar-core.cfg, and the id of its node. Every other process is unknown.
    Node(Input, String),
}

pub(crate) fn content(bytes: &[u8]) -> Result<Content> {
    let text = decode::text(bytes)?;
    let mut reader = Reader::new(&text);
    if json::is_json(&text) {
        recognise::read_json(&mut reader)?;
    } else {
        let document = tree::from_toml(&reader)?;
        if cfg::is_cfg(&document) {
            let node = cfg::lay_over(&mut reader, &document, None, None)?;
            return Ok(Content::Node(reader.finish()?, node));
        }
        native::read(&mut reader, &document)?;
    }
    reader.finish().map(Content::Network)
}

/// `network` with the quorum set of the stellar-core.cfg in `bytes`, and the id of the node that got it.
pub(crate) fn overlay(network: &Configuration, bytes: &[u8], node: Option<&str>) -> Result<(Input, String)> {
    let text = decode::text(bytes)?;
    let mut reader = Reader::new(&text);
    let document = (!json::is_json(&text)).then(|| tree::from_toml(&reader)).transpose()?;
    let document = document.filter(cfg::is_cfg).ok_or_else(|| {
        Error::Input("expected a stellar-core.cfg, with [QUORUM_SET] or [[VALIDATORS]]".to_owned())
    })?;
    let node = cfg::lay_over(&mut reader, &document, Some(network), node)?;
    Ok((reader.finish()?, node))
}

impl Input {
    /// Puts processes into the organizations that a Radar or Stellarbeat organizations file lists.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `bytes` is no such file.
    pub fn with_organizations(mut self, bytes: impl AsRef<[u8]>) -> Result<Input> {
        let text = decode::text(bytes.as_ref())?;
        let mut reader = Reader::new(&text);
        reader.builder = self.configuration.to_builder();
        organizations::read_file(&mut reader)?;
        let Input { configuration, warnings } = reader.finish()?;
        self.warnings.extend(warnings);
        Ok(Input { configuration, warnings: self.warnings })
    }

    /// Gives one node the quorum set of a stellar-core.cfg, whose secrets are neither kept nor shown.
    ///
    /// `node` is an id, a name or a unique prefix of an id. Without it, a new node `self` is added.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `bytes` is no such file, or if `node` names nobody.
    pub fn with_cfg(mut self, bytes: impl AsRef<[u8]>, node: Option<&str>) -> Result<Input> {
        let (Input { configuration, warnings }, _) = overlay(&self.configuration, bytes.as_ref(), node)?;
        self.warnings.extend(warnings);
        Ok(Input { configuration, warnings: self.warnings })
    }
}

/// The configuration alone, for text whose warnings are of no interest.
#[cfg(test)]
pub(crate) fn parse(text: &str) -> Result<Configuration> {
    read(text).map(|input| input.configuration)
}
