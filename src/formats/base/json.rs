//! JSON values that know their place, and errors that name it.

use super::decode::typography;
use super::limits;
use super::reader::{Place, Reader, quoted};
use crate::model::MAX_PROCESSES;
use crate::{Error, Result};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;

/// A value as it stands in the text. It costs no allocation, and its address gives its place.
pub(in crate::formats) type Raw<'a> = &'a RawValue;

/// TOML can begin with `[` too, but a table's name follows it.
pub(in crate::formats) fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), _) | (Some('['), Some('{' | ']') | None))
}

pub(in crate::formats) const FORMATS: &str = "expected an array of nodes, or an object with \"nodes\" (Radar, stellar-core), \
    with \"validators\" and \"qsets\" (python-fbas), or with \"processes\" or \"process\" (native)";

pub(in crate::formats) fn unrecognised() -> Error {
    Error::Input(format!("this is JSON, but not a configuration; {FORMATS}"))
}

/// A whole number from 0 up. JavaScript may write one as `2.0` or `9e15`; a huge one saturates.
pub(in crate::formats) fn count(raw: Raw) -> Option<usize> {
    let whole = |n: &f64| *n >= 0.0 && n.fract() == 0.0;
    raw.get().parse().ok().or_else(|| raw.get().parse().ok().filter(whole).map(|n: f64| n as usize))
}

impl<'a> Reader<'a> {
    pub fn at(&self, raw: Raw) -> Place {
        self.place_of(raw.get())
    }

    /// Parses a slice of the text.
    pub fn parse<'b, T: Deserialize<'b>>(&self, part: &'b str) -> Result<T> {
        serde_json::from_str(part).map_err(|error| {
            let lines = part.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at =
                self.place_of(part) + lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let in_last_number = cause == "invalid number" && at + 1 >= self.text.len();
            if error.is_eof() || in_last_number {
                self.error(at, "the JSON is cut off here; was the download interrupted?")
            } else if cause.starts_with("recursion limit") {
                self.too_deep(at)
            } else if error.is_syntax() {
                let rest = &self.text[self.text.floor_char_boundary(at)..];
                let hint = if rest.starts_with(['/', '#']) {
                    "; JSON has no comments"
                } else if rest.starts_with("NaN") || rest.starts_with("Infinity") {
                    "; JSON has no NaN or Infinity, so write null"
                } else {
                    typography(self.text, at)
                };
                self.error(at, format!("not valid JSON: {cause}{hint}"))
            } else if let Some((_, wanted)) = cause.rsplit_once(", expected ") {
                // What was found is left out: it may be a secret, or megabytes long.
                self.error(at, format!("expected {}", wanted.replace("a sequence", "a list")))
            } else {
                self.error(at, cause.replace("duplicate field", "duplicate key"))
            }
        })
    }

    pub fn string<'b>(&self, raw: Raw<'b>, what: &str) -> Result<Cow<'b, str>> {
        match raw.get().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(text) if !text.contains('\\') => Ok(Cow::Borrowed(text)),
            Some(_) => self.parse(raw.get()).map(Cow::Owned),
            None => Err(self.error(self.at(raw), format!("{what} must be a string"))),
        }
    }

    /// A descriptive field. Stray spaces must not split a group, and a blank field says nothing.
    pub fn description(&self, raw: Option<Raw>, what: &str) -> Result<Option<String>> {
        let Some(raw) = raw else { return Ok(None) };
        let text = self.string(raw, what)?;
        self.public(self.at(raw), &text)?;
        Ok(Some(text.trim()).filter(|text| !text.is_empty()).map(str::to_owned))
    }
}

/// A list with an item for each process, which stops at the limit before it fills memory.
pub(in crate::formats) struct Processes<T>(pub Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Processes<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Processes(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Processes<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            if self.0.len() == MAX_PROCESSES {
                return Err(de::Error::custom(limits::TOO_MANY));
            }
            self.0.push(item);
        }
        Ok(self)
    }
}

/// An object's entries in order. A map would drop a repeated key without a word.
pub(in crate::formats) struct Entries<'a, T>(Vec<(Raw<'a>, T)>);

impl<'a, T> Entries<'a, T> {
    pub fn distinct(self, reader: &Reader) -> Result<Vec<(Place, Cow<'a, str>, T)>> {
        let mut seen = HashSet::new();
        let entries = self.0.into_iter().map(|(raw, value)| {
            let (at, key) = (reader.at(raw), reader.string(raw, "a key")?);
            match seen.insert(key.clone()) {
                true => Ok((at, key, value)),
                false => Err(reader.error(at, format!("duplicate key {}", quoted(&key)))),
            }
        });
        entries.collect()
    }
}

impl<'de: 'a, 'a, T: Deserialize<'de>> Deserialize<'de> for Entries<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

struct EntriesVisitor<'a, T>(PhantomData<Entries<'a, T>>);

impl<'de: 'a, 'a, T: Deserialize<'de>> Visitor<'de> for EntriesVisitor<'a, T> {
    type Value = Entries<'a, T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Entries)
    }
}
