//! What lies below every format: decoding, limits, places, and text that is being written.

pub(super) mod decode;
pub(super) mod domains;
pub(super) mod json;
pub(super) mod limits;
pub(super) mod out;
pub(super) mod reader;
pub(super) mod secrets;
pub(super) mod tree;
