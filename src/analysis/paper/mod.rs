//! Questions about the paper's other definitions.

/// What the library exports from here.
pub(crate) mod api {}
