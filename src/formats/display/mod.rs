//! Names, sets and quorum sets as people read them, in files and in answers.

mod escape;
mod names;
mod rule;

pub(crate) use escape::{safe, safe_json, safe_lines};
pub(crate) use names::Names;
pub(crate) use rule::{brief, rule_within};
