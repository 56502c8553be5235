//! Keeps users' text from driving a terminal.

/// Control characters drive a terminal, direction marks reorder it, and XML bans the last two.
fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

fn escape_where(text: &str, test: impl Fn(char) -> bool, escape: impl Fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    text.chars().for_each(|c| if test(c) { escaped.push_str(&escape(c)) } else { escaped.push(c) });
    escaped
}

/// Users' text as one line that a terminal only displays.
pub(crate) fn safe(text: &str) -> String {
    escape_where(text, is_unsafe, |c| c.escape_default().to_string())
}

/// Like [`safe`], but line breaks stay.
pub(crate) fn safe_lines(text: &str) -> String {
    escape_where(text, |c| c != '\n' && is_unsafe(c), |c| c.escape_default().to_string())
}

/// The same JSON value, with the unsafe characters that JSON allows in strings escaped too.
pub(crate) fn safe_json(json: &str) -> String {
    escape_where(json, |c| c > '~' && is_unsafe(c), |c| format!("\\u{:04x}", u32::from(c)))
}
