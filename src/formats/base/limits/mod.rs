//! Finds a broken limit in a large file before the file is parsed, which takes many times its size.
//!
//! The scan follows only the keys that lead to processes and quorum sets. What it refuses, a reader
//! would refuse too; everything else, bad syntax included, is left to the readers.

mod scan;
mod tally;
#[cfg(test)]
mod tests;

pub(in crate::formats) use tally::{Spot, TOO_MANY};

use super::reader::Reader;
use crate::Result;

/// A file up to this size is cheap to parse whatever it holds.
const SMALL: usize = 1 << 20;

pub(in crate::formats) fn check_toml(reader: &Reader) -> Result<()> {
    // The parser bounds dotted keys and inline tables each by itself. Together they can fill the stack.
    let has_long_key = || reader.text.lines().any(|line| line.matches('.').nth(8).is_some());
    if reader.text.len() > SMALL || has_long_key() { scan::toml(reader) } else { Ok(()) }
}

pub(in crate::formats) fn check_json(reader: &Reader, top: Spot) -> Result<()> {
    if reader.text.len() > SMALL { scan::json(reader, top) } else { Ok(()) }
}
