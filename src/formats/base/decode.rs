//! From bytes as people save them to text, or to a message that says what the file is instead.

use crate::{Error, Result};
use std::borrow::Cow;

pub(crate) const MAX_BYTES: usize = 64 << 20;

pub(crate) fn too_large() -> Error {
    refuse("the file is larger than 64 MiB, which is the limit")
}

fn refuse(cause: &str) -> Error {
    Error::Input(cause.to_owned())
}

pub(crate) fn text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large());
    }
    // Every format starts with an ASCII character, so zero bytes give away an unmarked encoding.
    let text = match bytes {
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] | [0xfd, b'7', b'z', ..] => {
            return Err(refuse("the file is compressed; unpack it, or download it with curl --compressed"));
        }
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?.into(),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, u32::from_be_bytes)?.into(),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => utf8(bytes)?.into(),
    };
    normalised(text)
}

/// `text` with plain line ends and no padding, unless it is something other than a configuration.
pub(in crate::formats) fn normalised(text: Cow<'_, str>) -> Result<Cow<'_, str>> {
    let mut text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(trimmed(text)),
        Cow::Owned(text) => Cow::Owned(trimmed(&text).to_owned()),
    };
    if text.contains('\r') && !text.contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    match mistaken(text.trim_start()) {
        Some(cause) => Err(refuse(cause)),
        None => Ok(text),
    }
}

/// Without byte-order marks before, and the padding or end-of-file mark that old tools leave after.
fn trimmed(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}'])
}

/// What people save by accident when they mean to save a configuration.
fn mistaken(text: &str) -> Option<&'static str> {
    Some(if text.is_empty() {
        "the file is empty"
    } else if text.starts_with('<') {
        "this is an HTML or XML page, not a configuration; a download probably saved an error page"
    } else if text.starts_with("HTTP/") {
        "the file starts with HTTP headers; download it again without curl's -i"
    } else if text.starts_with("version https://git-lfs") {
        "this is a Git LFS pointer, not the file itself; run `git lfs pull`"
    } else if text.starts_with("```") {
        "the file starts with a Markdown fence; remove the ``` lines"
    } else if text.starts_with("{\\rtf") {
        "this is rich text (RTF); save it as plain text"
    } else {
        return None;
    })
}

fn utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|error| {
        let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        match error.error_len() {
            _ if bytes.contains(&0) => refuse("this is a binary file, not a configuration"),
            None => cut_off("UTF-8"),
            Some(_) => Error::Input(format!(
                "line {line}: the text is not UTF-8, but perhaps in a code page such as Windows-1252; \
                 save it as UTF-8"
            )),
        }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, []) = bytes.as_chunks() else { return Err(cut_off("UTF-16")) };
    let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.map_err(|_| refuse("the file starts as UTF-16 but is damaged; save it as UTF-8"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let (units, []) = bytes.as_chunks() else { return Err(cut_off("UTF-32")) };
    let text: Option<String> = units.iter().copied().map(unit).map(char::from_u32).collect();
    text.ok_or_else(|| refuse("the file starts as UTF-32 but is damaged; save it as UTF-8"))
}

fn cut_off(encoding: &str) -> Error {
    Error::Input(format!("the file is cut off in the middle of a {encoding} character"))
}

/// A hint for a syntax error near `at` that a word processor or a web page caused.
pub(crate) fn typography(text: &str, at: usize) -> &'static str {
    let (before, rest) = text.split_at(text.floor_char_boundary(at));
    let near = || before.chars().rev().take(2).chain(rest.chars().take(40).take_while(|&c| c != '\n'));
    if near().any(|c| matches!(c, '“' | '”' | '‘' | '’')) {
        "; replace the curly quotes with straight ones"
    } else if near().any(|c| matches!(c, '\u{a0}' | '\u{200b}' | '\u{feff}')) {
        "; there is a no-break or zero-width space here"
    } else {
        ""
    }
}
