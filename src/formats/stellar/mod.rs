//! The JSON formats of Stellar's tools, each with its reader and its writer.

pub(super) mod core_json;
mod nodes;
pub(super) mod organizations;
pub(super) mod python_fbas;
pub(super) mod radar;
mod sets;
