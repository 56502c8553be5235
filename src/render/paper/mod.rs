//! The answers about the paper's other definitions, as text.

pub(crate) mod cascade;
pub(crate) mod compare;
pub(crate) mod leagues;
pub(crate) mod listing;
pub(crate) mod tolerance;
