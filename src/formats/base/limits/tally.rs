//! Counts the processes and the levels that a scan meets.

use crate::Result;
use crate::formats::base::reader::{Place, Reader};
use crate::model::{MAX_DEPTH, MAX_PROCESSES};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

pub(in crate::formats) const TOO_MANY: &str = "more than 100,000 processes, which is the limit";

/// What a value means, going by the keys that lead to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Spot {
    Toml,
    Json,
    OrganizationsFile,
    /// Each string here is a process.
    Names,
    /// Each key here is a process.
    ProcessTables,
    Assumptions,
    Node,
    Organizations,
    Organization,
    /// A quorum set at this level, or a process in the set above.
    Set(usize),
    CfgSet(usize),
    CfgValidator,
    CfgPublicKey,
    Ignored,
}

impl Spot {
    fn under(self, key: &str) -> Spot {
        use Spot::*;
        match (self, key) {
            (Toml | Json, "processes" | "league") => Names,
            (Toml | Json, "process") => ProcessTables,
            (Toml | Json, "default") | (ProcessTables, _) => Assumptions,
            (Toml | Json | OrganizationsFile, "organizations") => Organizations,
            (Json, "nodes") => Node,
            (Assumptions, "quorum_set") => Set(1),
            (Node, "quorumSet" | "quorum_set" | "quorumset" | "QuorumSet" | "qset") => Set(1),
            (Set(level), "members" | "innerQuorumSets" | "v") => Set(level + 1),
            (Assumptions | Organizations, _) | (Node, "publicKey" | "node") => Names,
            (Set(_) | Organization, "validators") | (CfgSet(_), "VALIDATORS") => Names,
            (Toml, "QUORUM_SET") => CfgSet(1),
            (CfgSet(level), _) => CfgSet(level + 1),
            (Toml, "VALIDATORS") => CfgValidator,
            (CfgValidator, "PUBLIC_KEY") => CfgPublicKey,
            _ => Ignored,
        }
    }

    /// What the items mean, if the value is a list.
    pub(super) fn item(self) -> Spot {
        match self {
            Spot::Json => Spot::Node,
            Spot::Organizations | Spot::OrganizationsFile => Spot::Organization,
            other => other,
        }
    }
}

/// The processes that a scan has met.
pub(super) struct Tally<'r, 'a> {
    reader: &'r Reader<'a>,
    names: FxHashSet<Cow<'a, str>>,
    /// The `[[VALIDATORS]]` of a cfg are processes only if it has no `[QUORUM_SET]`.
    validators: usize,
    first_validator_too_many: Option<Place>,
    is_manual: bool,
}

impl<'r, 'a> Tally<'r, 'a> {
    pub(super) fn new(reader: &'r Reader<'a>) -> Self {
        let names = FxHashSet::default();
        Tally { reader, names, validators: 0, first_validator_too_many: None, is_manual: false }
    }

    /// Notes a key of the table at `spot`, and returns the spot of its value.
    pub(super) fn key(&mut self, spot: Spot, at: Place, key: Cow<'a, str>) -> Result<Spot> {
        let below = spot.under(&key);
        self.is_manual |= below == Spot::CfgSet(1);
        match spot {
            Spot::Set(level) | Spot::CfgSet(level) if level > MAX_DEPTH => Err(self.reader.too_deep(at)),
            Spot::ProcessTables => self.name(at, key).map(|()| below),
            _ => Ok(below),
        }
    }

    pub(super) fn string(
        &mut self,
        spot: Spot,
        at: Place,
        text: impl FnOnce() -> Cow<'a, str>,
    ) -> Result<()> {
        match spot {
            Spot::Names | Spot::Set(_) => return self.name(at, text()),
            Spot::CfgPublicKey if self.validators < MAX_PROCESSES => self.validators += 1,
            Spot::CfgPublicKey => _ = self.first_validator_too_many.get_or_insert(at),
            _ => {}
        }
        Ok(())
    }

    fn name(&mut self, at: Place, name: Cow<'a, str>) -> Result<()> {
        self.names.insert(name);
        if self.names.len() > MAX_PROCESSES { Err(self.reader.error(at, TOO_MANY)) } else { Ok(()) }
    }

    pub(super) fn finish(self) -> Result<()> {
        match self.first_validator_too_many {
            Some(at) if !self.is_manual => Err(self.reader.error(at, TOO_MANY)),
            _ => Ok(()),
        }
    }
}
