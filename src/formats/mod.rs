//! Reads and writes configurations. The format is recognised by content.

mod base;
pub(crate) mod cfg;
mod changes;
mod code;
pub(crate) mod display;
mod dot;
pub(crate) mod export;
mod foreign;
mod native;
mod recognise;
mod stellar;
#[cfg(test)]
mod tests;

pub(crate) use base::decode::{MAX_BYTES, text as decode_text, too_large, typography};
pub use base::reader::Input;
pub(crate) use base::secrets::redacted;
pub(crate) use cfg::write as startup;
pub(crate) use changes::overlay;

use crate::{Error, Result};
use base::reader::Reader;
use base::{decode, json, tree};

/// What the library exports from here.
pub(crate) mod api {
    pub use crate::formats::code::{Organization, Process, Rule};
    pub use crate::formats::export::{Converted, Format, convert};
    pub use crate::formats::{Input, read};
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
    /// A stellar-core.cfg. Every process but its node is unknown.
    Node(Input),
}

pub(crate) fn content(bytes: &[u8]) -> Result<Content> {
    let read = || {
        let text = decode::text(bytes);
        if !text.as_ref().is_ok_and(|text| json::is_json(text))
            && let Some(overlay) = cfg::lay_over(bytes, None, None)?
        {
            return overlay.into_input().map(Content::Node);
        }
        let text = text?;
        let mut reader = Reader::new(&text);
        if json::is_json(&text) {
            recognise::read_json(&mut reader)?;
        } else {
            let document = tree::from_toml(&reader)?;
            native::read(&mut reader, &document)?;
        }
        reader.finish().map(Content::Network)
    };
    read().map_err(|error| foreign::recognise(bytes).unwrap_or(error))
}

/// The configuration alone, for text whose warnings are of no interest.
#[cfg(test)]
pub(crate) fn parse(text: &str) -> Result<crate::Configuration> {
    read(text).map(|input| input.configuration)
}
