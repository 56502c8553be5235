//! stellar-core.cfg, which gives the quorum set of one node.
//!
//! The file holds secrets. Only the keys that bear on the quorum set are read, and a message
//! quotes no value but a name, a home domain or a public key.

mod automatic;
mod file;
mod manual;
mod overlay;
pub(crate) mod write;

pub(super) use overlay::lay_over;

use super::base::tree::{Kind, Value};

/// stellar-core's keys are in capitals, and the native format's are not.
pub(super) fn is_cfg(document: &Value) -> bool {
    let Kind::Table(entries) = &document.kind else { return false };
    let is_native = |key: &str| super::native::KEYS.iter().any(|native| native.eq_ignore_ascii_case(key));
    let in_capitals = |key: &str| key.len() > 1 && !key.contains(char::is_lowercase);
    entries.iter().any(|entry| file::KEYS.contains(&&*entry.key))
        || !entries.is_empty()
            && entries.iter().all(|entry| in_capitals(&entry.key) && !is_native(&entry.key))
}
