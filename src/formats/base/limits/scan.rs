//! Walks the keys and strings of TOML and JSON, and keeps nothing but the open brackets.

use super::tally::{Spot, Tally};
use crate::Result;
use crate::formats::base::reader::Reader;
use std::borrow::Cow;
use toml_parser::Source;
use toml_parser::lexer::{Token, TokenKind};

/// The TOML parser's own bound. The deepest quorum set that is allowed takes fewer keys and brackets.
const MOST_STEPS: usize = 80;

/// A spot, and the number of keys and lists that lead to it.
type Position = (Spot, usize);

pub(super) fn toml(reader: &Reader) -> Result<()> {
    use TokenKind::*;
    const TOP: Position = (Spot::Toml, 0);
    let (source, mut tally) = (Source::new(reader.text), Tally::new(reader));
    // Each open bracket's position, and whether it is a table's.
    let mut open: Vec<(Position, bool)> = Vec::new();
    let (mut table, mut here) = (TOP, TOP);
    let (mut in_header, mut in_key, mut after_word) = (false, true, false);
    for token in source.lex().filter(|token| !matches!(token.kind(), Whitespace | Comment)) {
        let at = token.span().start();
        let is_word =
            matches!(token.kind(), Atom | BasicString | LiteralString | MlBasicString | MlLiteralString);
        match token.kind() {
            // This is prose, or something else that is no TOML.
            _ if is_word && in_key && after_word => return Ok(()),
            _ if is_word && in_key => {
                here = (tally.key(here.0, at, decoded(source, token, true))?, here.1 + 1)
            }
            Atom => {}
            _ if is_word => tally.string(here.0, at, || decoded(source, token, false))?,
            Newline if open.is_empty() => (here, in_header, in_key) = (table, false, true),
            Equals => in_key = false,
            LeftSquareBracket if in_key && open.is_empty() => (here, in_header) = (TOP, true),
            RightSquareBracket if in_header => table = here,
            LeftSquareBracket | LeftCurlyBracket => {
                in_key = token.kind() == LeftCurlyBracket;
                if !in_key {
                    here = (here.0.item(), here.1 + 1);
                }
                open.push((here, in_key));
            }
            RightSquareBracket | RightCurlyBracket => (_, in_key) = (open.pop(), false),
            Comma => (here, in_key) = open.last().copied().unwrap_or((here, false)),
            _ => {}
        }
        after_word = is_word;
        if here.1.max(open.len()) > MOST_STEPS {
            return Err(reader.too_deep(at));
        }
    }
    tally.finish()
}

/// One name has many spellings, which must count once.
fn decoded(source: Source<'_>, token: Token, is_key: bool) -> Cow<'_, str> {
    let mut text = Cow::Borrowed("");
    match source.get(token) {
        Some(raw) if is_key => raw.decode_key(&mut text, &mut ()),
        Some(raw) => _ = raw.decode_scalar(&mut text, &mut ()),
        None => {}
    }
    text
}

pub(super) fn json(reader: &Reader, top: Spot) -> Result<()> {
    let (bytes, mut tally) = (reader.text.as_bytes(), Tally::new(reader));
    let mut open: Vec<(Spot, bool)> = Vec::new();
    // The brackets open in a value that no reader looks at, which may nest as it likes.
    let mut ignored = 0usize;
    let (mut here, mut in_key, mut at) = (top, false, 0);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => {
                let Some(end) = closing_quote(bytes, at) else { return Ok(()) };
                let text = || unquoted(&reader.text[at..=end]);
                if in_key {
                    (here, in_key) = (tally.key(here, at, text())?, false);
                } else {
                    tally.string(here, at, text)?;
                }
                at = end;
            }
            b'[' | b'{' if here == Spot::Ignored => ignored += 1,
            b']' | b'}' if ignored > 0 => ignored -= 1,
            b'[' | b'{' if open.len() == MOST_STEPS => return Err(reader.too_deep(at)),
            b'[' | b'{' => {
                (here, in_key) = if byte == b'{' { (here, true) } else { (here.item(), false) };
                open.push((here, in_key));
            }
            b']' | b'}' => (_, here, in_key) = (open.pop(), Spot::Ignored, false),
            b',' if ignored == 0 => (here, in_key) = open.last().copied().unwrap_or((Spot::Ignored, false)),
            _ => {}
        }
        at += 1;
    }
    tally.finish()
}

fn closing_quote(bytes: &[u8], opening: usize) -> Option<usize> {
    let mut at = opening + 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

fn unquoted(string: &str) -> Cow<'_, str> {
    match string.contains('\\') {
        true => Cow::Owned(serde_json::from_str(string).unwrap_or_default()),
        false => Cow::Borrowed(&string[1..string.len() - 1]),
    }
}
