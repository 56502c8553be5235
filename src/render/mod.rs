//! Answers as text and HTML. JSON comes straight from the answers' types.

pub(crate) mod analyze;
pub(crate) mod check;
pub(crate) mod export;
pub(crate) mod model_check;
mod names;
pub(crate) mod paper;
pub(crate) mod proof;
pub(crate) mod text;

pub(crate) use names::Names;
