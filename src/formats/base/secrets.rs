//! Keeps Stellar's secret seeds out of every message and answer.

use std::ops::Range;

/// A seed has 56 characters. One that lost a few in pasting is still a secret.
const SHORTEST: usize = 40;

/// The first stretch of `text` that looks like a secret seed.
fn find_seed(text: &str) -> Option<Range<usize>> {
    let mut start = 0;
    for word in text.as_bytes().split(|byte| !(byte.is_ascii_uppercase() || byte.is_ascii_digit())) {
        if word.len() >= SHORTEST && word[0] == b'S' {
            return Some(start..start + word.len());
        }
        start += word.len() + 1;
    }
    None
}

pub(in crate::formats) fn holds_seed(text: &str) -> bool {
    text.len() >= SHORTEST && find_seed(text).is_some()
}

pub(crate) fn redacted(mut text: &str) -> String {
    let mut shown = String::new();
    while let Some(seed) = find_seed(text) {
        shown += &text[..seed.start];
        shown += "(secret seed)";
        text = &text[seed.end..];
    }
    shown + text
}
