//! From the bytes of a cfg to a tree: as stellar-core reads them, or else as they were meant.

use super::flaws::Flaws;
use super::options::QUORUM_KEYS;
use super::syntax::{self, Fault};
use crate::Result;
use crate::formats::base::reader::Reader;
use crate::formats::base::tree::{self, Value};
use crate::formats::base::{decode, limits};
use crate::formats::native;
use std::borrow::Cow;

/// The text of `bytes`, and what stellar-core has against the way in which it is saved.
pub(super) fn text<'a>(bytes: &'a [u8], flaws: &mut Flaws) -> Result<Cow<'a, str>> {
    let is_wide =
        bytes.iter().take(4).any(|&byte| byte == 0) || matches!(bytes, [0xfe | 0xff, 0xfe | 0xff, ..]);
    let mut refuse = |at, cause: &str| {
        flaws.refuse(at, format!("the file {cause}"), "save it as plain UTF-8, without a byte-order mark");
    };
    if bytes.len() > decode::MAX_BYTES {
        return Err(decode::too_large());
    } else if is_wide {
        refuse(0, "is saved as UTF-16 or UTF-32");
        return decode::text(bytes);
    }
    let raw = bytewise(bytes);
    if raw.starts_with('\u{feff}') {
        refuse(0, "starts with a byte-order mark");
    }
    if raw.contains('\r') && !raw.contains('\n') {
        refuse(0, "ends its lines with a carriage return alone");
    }
    let text = decode::normalised(raw.clone())?;
    if raw.ends_with(['\0', '\u{1a}']) && !text.rsplit('\n').next().is_some_and(|last| last.contains('#')) {
        refuse(text.len(), "ends in padding or an end-of-file mark");
    }
    Ok(text)
}

/// stellar-core compares bytes, so each that is not UTF-8 becomes a private character of its own.
fn bytewise(bytes: &[u8]) -> Cow<'_, str> {
    let private = |&byte: &u8| char::from_u32(0x10_fe00 + u32::from(byte));
    let chars =
        || bytes.utf8_chunks().flat_map(|c| c.valid().chars().chain(c.invalid().iter().filter_map(private)));
    str::from_utf8(bytes).map_or_else(|_| chars().collect(), Cow::Borrowed)
}

/// Whether some line opens with a word in capitals. It spares other formats a second parse.
pub(super) fn may_be_cfg(text: &str) -> bool {
    first_words(text).any(in_capitals)
}

fn first_words(text: &str) -> impl Iterator<Item = &str> {
    let unindented =
        text.lines().map(|line| line.trim_start().trim_start_matches(['[', ' ', '\t', '"', '\'']));
    unindented.filter_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next())
}

fn in_capitals(key: &str) -> bool {
    key.len() > 1 && !key.contains(char::is_lowercase)
}

/// stellar-core's keys are in capitals, and the native format's are not.
fn is_cfg(document: &Value) -> bool {
    let is_native = |key: &str| native::KEYS.iter().any(|native| native.eq_ignore_ascii_case(key));
    let entries = document.table().unwrap_or_default();
    entries.iter().any(|entry| QUORUM_KEYS.contains(&&*entry.key))
        || !entries.is_empty()
            && entries.iter().all(|entry| in_capitals(&entry.key) && !is_native(&entry.key))
}

pub(super) enum Document<'a> {
    Cfg(Value<'a>),
    /// A cfg whose syntax is beyond repair. The flaws say where.
    Broken,
    OtherFormat,
}

pub(super) fn parse<'a>(reader: &Reader<'a>, flaws: &mut Flaws) -> Result<Document<'a>> {
    limits::check_toml(reader)?;
    let (at, cause) = match syntax::parse(reader.text) {
        Ok(document) => {
            return Ok(if is_cfg(&document) { Document::Cfg(document) } else { Document::OtherFormat });
        }
        Err(Fault::TooDeep(at)) => return Err(reader.too_deep(at)),
        Err(Fault::Syntax(at, cause)) => (at, cause),
    };
    let remedy = decode::typography(reader.text, at).strip_prefix("; ").unwrap_or("mend the syntax");
    Ok(match tree::from_toml(reader) {
        Ok(document) if is_cfg(&document) => {
            let cause = format!("stellar-core's parser does not take this form of TOML: {cause}");
            flaws.refuse(at, cause, "write it in the plainest way");
            Document::Cfg(document)
        }
        Err(_) if first_words(reader.text).any(|word| QUORUM_KEYS.contains(&word)) => {
            flaws.reject(at, format!("not valid TOML: {cause}"), remedy);
            Document::Broken
        }
        _ => Document::OtherFormat,
    })
}
