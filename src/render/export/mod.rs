//! Configurations as files and as text.

mod rule;

pub(crate) use rule::rule;
