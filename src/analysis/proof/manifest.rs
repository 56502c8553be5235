//! The file in a proof folder that says what is proved, and about what.

use super::Checked;
use super::findings::Findings;
use crate::checker::witness::ensure;
use crate::{Error, encode};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub(super) const FILE: &str = "manifest.json";
pub(super) const FORMAT: &str = "leaguecheck-proof";
const VERSION: u64 = 1;

/// It rises when the textbook clauses change. It is apart from the tuned version, so that plain
/// proofs outlast changes to the reductions.
const TEXTBOOK_VERSION: u32 = 1;

/// It names no files: theirs follow from the claim, so none can lead outside the folder.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manifest {
    format: String,
    version: u64,
    written_by: String,
    pub digest: String,
    pub encoding: Encoding,
    pub claim: Findings,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Encoding {
    pub plain: bool,
    version: u32,
    reductions: Vec<String>,
}

impl Encoding {
    pub fn current(plain: bool) -> Self {
        let (version, reductions) =
            if plain { (TEXTBOOK_VERSION, &[][..]) } else { (encode::VERSION, &encode::REDUCTIONS[..]) };
        Encoding { plain, version, reductions: reductions.iter().map(|&name| name.to_owned()).collect() }
    }

    fn name(&self) -> &'static str {
        if self.plain { "textbook" } else { "tuned" }
    }

    pub fn description(&self) -> String {
        let encoding = format!("the {} encoding, version {}", self.name(), self.version);
        match &self.reductions[..] {
            [] => encoding,
            reductions => format!("{encoding}, and its reductions: {}", reductions.join(", ")),
        }
    }
}

impl Manifest {
    pub fn new(digest: String, plain: bool, claim: Findings) -> Self {
        Manifest {
            format: FORMAT.to_owned(),
            version: VERSION,
            written_by: format!("leaguecheck {}", env!("CARGO_PKG_VERSION")),
            digest,
            encoding: Encoding::current(plain),
            claim,
        }
    }

    /// Reads a manifest whose formulas this release can build again.
    pub fn read(json: &Value) -> Checked<Self> {
        refuse_newer("the proof's format", &json["version"], VERSION)?;
        let manifest: Manifest = parse(FILE, json)?;
        ensure(manifest.version == VERSION, "the proof's format has a version that never existed")?;
        let (used, current) = (&manifest.encoding, Encoding::current(manifest.encoding.plain));
        if used.version != current.version {
            return Err(Error::Input(format!(
                "the proof needs version {} of the {} encoding, and this release has version {}; verify it with {}",
                used.version,
                used.name(),
                current.version,
                manifest.written_by
            ))
            .into());
        }
        ensure(
            used.reductions == current.reductions,
            "the manifest lists reductions other than its encoding's",
        )?;
        Ok(manifest)
    }
}

/// The error names the key, as the text has been parsed and its lines are gone.
pub(super) fn parse<'a, T: Deserialize<'a>>(what: &str, json: &'a Value) -> Result<T, String> {
    serde_path_to_error::deserialize(json).map_err(|error| format!("{what} is damaged: {error}"))
}

/// Evidence from a later release may well be valid, so it is an error and not a refusal.
pub(super) fn refuse_newer(what: &str, version: &Value, known: u64) -> crate::Result<()> {
    match version.as_f64() {
        Some(version) if version > known as f64 => Err(Error::Input(format!(
            "{what} has version {version}, and this release reads up to version {known}; use a newer leaguecheck"
        ))),
        _ => Ok(()),
    }
}
