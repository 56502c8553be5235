//! Answers as text and HTML. JSON comes straight from the answers' types.

pub(crate) mod analyze;
pub(crate) mod check;
pub(crate) mod diff;
pub(crate) mod model_check;
pub(crate) mod paper;
pub(crate) mod preflight;
pub(crate) mod proof;
pub(crate) mod repair;
pub(crate) mod report;
pub(crate) mod terminal;
pub(crate) mod text;
pub(crate) mod wrap;

pub(crate) use crate::formats::display::Names;

/// A filled-in template. Askama escapes every value for HTML and XML.
pub(crate) fn fill(template: &impl askama::Template) -> crate::Result<String> {
    template.render().map_err(|error| crate::Error::Internal(format!("cannot fill in a template: {error}")))
}
