//! The formulas behind the questions about the paper's other definitions.

mod cascade;
mod compare;
mod family;
mod quorums;
mod tolerated;
mod twins;

pub(crate) use family::Family;
pub(crate) use quorums::differences;
