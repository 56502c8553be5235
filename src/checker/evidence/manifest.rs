//! The file in a proof folder that says what is proved, and about what.

use super::claim::{Claim, Unrolling};
use super::failure::Checked;
use super::obligation::{Method, Obligation};
use crate::Error;
use crate::checker::witness::ensure;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

pub(crate) const FILE: &str = "manifest.json";
pub(crate) const FORMAT: &str = "leaguecheck-proof";
const VERSION: u64 = 2;

/// It rises when the textbook's clauses or inequalities change.
const TEXTBOOK_VERSION: u32 = 1;
/// No proof is made with a later tuned encoder, so this stays.
const TUNED_VERSION: u32 = 1;
/// What that encoder trusts beyond the textbook. Each has a page in `encodings/`.
const REDUCTIONS: [&str; 4] = ["cutting", "twins", "frames", "lemmas"];

/// It names no files: theirs follow from the claim, so none can lead outside the folder.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Manifest<C> {
    format: String,
    version: u64,
    written_by: String,
    /// Version 1 has only proofs from `check`, and does not say so.
    #[serde(default)]
    command: String,
    pub digest: String,
    pub encoding: Encoding,
    /// By the name of each obligation. In version 1 all are LRAT, of the formula that `encoding` names.
    #[serde(default)]
    refutations: BTreeMap<String, Method>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unrolling: Option<Unrolling>,
    pub claim: C,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Encoding {
    /// Whether every formula is the textbook's.
    plain: bool,
    version: u32,
    reductions: Vec<String>,
}

impl Encoding {
    pub fn current(plain: bool) -> Self {
        let (version, reductions) =
            if plain { (TEXTBOOK_VERSION, &[][..]) } else { (TUNED_VERSION, &REDUCTIONS[..]) };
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

impl<C: Claim + DeserializeOwned> Manifest<C> {
    pub fn new(
        digest: String,
        claim: C,
        methods: &[(Obligation, Method)],
        unrolling: Option<Unrolling>,
    ) -> Self {
        Manifest {
            format: FORMAT.to_owned(),
            version: VERSION,
            written_by: format!("leaguecheck {}", env!("CARGO_PKG_VERSION")),
            command: C::COMMAND.to_owned(),
            digest,
            encoding: Encoding::current(methods.iter().all(|&(_, method)| method != Method::TunedLrat)),
            refutations: methods.iter().map(|&(obligation, method)| (obligation.name(), method)).collect(),
            unrolling,
            claim,
        }
    }

    pub(super) fn method(&self, obligation: Obligation) -> Result<Method, String> {
        let method = match self.version {
            1 => Some(if self.encoding.plain { Method::Lrat } else { Method::TunedLrat }),
            _ => self.refutations.get(&obligation.name()).copied(),
        };
        let method = method
            .ok_or_else(|| format!("the manifest lists no refutation to show {}", obligation.statement()))?;
        ensure(
            method != Method::TunedLrat || !self.encoding.plain,
            "the manifest calls a tuned formula plain",
        )?;
        Ok(method)
    }

    /// Reads a manifest whose formulas this release can build again.
    pub(super) fn read(json: &Value) -> Checked<Self> {
        refuse_newer("the proof's format", &json["version"], VERSION)?;
        let manifest: Self = parse(FILE, json)?;
        ensure(manifest.version >= 1, "the proof's format has a version that never existed")?;
        ensure(
            manifest.version == 1 || manifest.command == C::COMMAND,
            "the manifest names no command that writes proofs",
        )?;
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
