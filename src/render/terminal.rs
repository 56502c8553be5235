//! Coloured text, for readers that are no terminal.

use super::text::{BAD, DOUBT, GOOD};
use anstream::adapter::{WinconBytes, strip_bytes};
use askama::filters::{Html, escape};

pub(crate) fn plain(printed: &[u8]) -> String {
    String::from_utf8_lossy(&strip_bytes(printed).into_vec()).into_owned()
}

/// The colours can be read on a light page and on a dark one.
pub(crate) fn html(printed: &[u8]) -> String {
    let piece = |(style, text): (anstyle::Style, String)| {
        let Ok(text) = escape(text, Html);
        let colours = [(GOOD, "#1f9447"), (BAD, "#e5484d"), (DOUBT, "#b57d00")];
        match colours.iter().find(|(known, _)| *known == style) {
            Some((_, colour)) => format!("<b style=\"color:{colour}\">{text}</b>"),
            None => text.to_string(),
        }
    };
    format!("<pre>{}</pre>", WinconBytes::new().extract_next(printed).map(piece).collect::<String>())
}
