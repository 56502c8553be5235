//! stellar-core.cfg, which gives the quorum set of one node.
//!
//! The file holds secrets. A message quotes no value but a name, a home domain or a public key,
//! and no file that the cfg names is opened.

mod automatic;
mod document;
mod file;
mod flaws;
mod known;
mod manual;
mod names;
mod options;
mod overlay;
mod safety;
mod set;
mod syntax;
pub(crate) mod write;

pub(crate) use flaws::Gravity;
pub(crate) use known::CORE_VERSION;
pub(crate) use overlay::{Laid, Overlay, lay_over};
