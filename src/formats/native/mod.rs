//! The native format, as TOML or JSON.

mod read;
mod slices;
pub(super) mod write;

pub(super) use read::{KEYS, read};
