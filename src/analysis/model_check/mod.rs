//! Model-checks the broadcast and the register.

/// What the library exports from here.
pub(crate) mod api {}
