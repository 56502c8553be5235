//! TOML and JSON as one kind of tree, in which every value knows its place.

use super::decode::typography;
use super::json::{self, Entries, Raw};
use super::limits;
use super::reader::{Place, Reader, quoted};
use crate::model::{MAX_DEPTH, suggestion};
use crate::{Error, Result};
use itertools::Itertools;
use std::borrow::Cow;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(in crate::formats) struct Value<'a> {
    pub at: Place,
    pub kind: Kind<'a>,
}

pub(in crate::formats) enum Kind<'a> {
    Text(Cow<'a, str>),
    Count(usize),
    /// By how much it is below zero.
    Negative(usize),
    Fraction,
    Flag(bool),
    List(Vec<Value<'a>>),
    /// In the order of the file, with no key twice.
    Table(Vec<Entry<'a>>),
    /// Something that no format has a use for, by the name of its type.
    Other(&'static str),
}

pub(in crate::formats) struct Entry<'a> {
    pub at: Place,
    pub key: Cow<'a, str>,
    pub value: Value<'a>,
}

pub(in crate::formats) fn from_toml<'a>(reader: &Reader<'a>) -> Result<Value<'a>> {
    limits::check_toml(reader)?;
    match DeTable::parse(reader.text) {
        Ok(table) => Ok(toml_value(Spanned::new(0..0, DeValue::Table(table.into_inner())))),
        Err(error) => Err(toml_error(reader, &error)),
    }
}

/// The parser's own rendering quotes the source line, so only its bare message is used.
fn toml_error(reader: &Reader, error: &toml::de::Error) -> Error {
    let at = error.span().map_or(0, |span| span.start);
    let rest = reader.text.get(at..).unwrap_or_default();
    let hint = if error.message().contains("recursion") {
        return reader.too_deep(at);
    } else if serde_json::from_str::<serde::de::IgnoredAny>(reader.text).is_ok() {
        return json::unrecognised();
    } else if reader.text.trim_start().starts_with('/') {
        return reader.error(0, "not valid JSON or TOML; JSON has no comments, and TOML's begin with #");
    } else if rest.trim().is_empty() {
        "; the file may be cut off"
    } else {
        typography(reader.text, at)
    };
    reader.error(at, format!("not valid TOML: {}{hint}", error.message()))
}

fn toml_value(value: Spanned<DeValue<'_>>) -> Value<'_> {
    let at = value.span().start;
    let kind = match value.into_inner() {
        DeValue::String(text) => Kind::Text(text),
        DeValue::Integer(n) => match i128::from_str_radix(n.as_str(), n.radix()) {
            Ok(n) => Kind::integer(n),
            Err(_) => Kind::Other("a number out of range"),
        },
        DeValue::Boolean(flag) => Kind::Flag(flag),
        DeValue::Float(_) => Kind::Fraction,
        DeValue::Datetime(_) => Kind::Other("a date"),
        DeValue::Array(items) => Kind::List(items.into_iter().map(toml_value).collect()),
        DeValue::Table(table) => {
            let entries = table.into_iter().map(|(key, value)| Entry {
                at: key.span().start,
                key: key.into_inner(),
                value: toml_value(value),
            });
            Kind::Table(entries.sorted_by_key(|entry| entry.at).collect())
        }
    };
    Value { at, kind }
}

/// Each level is scanned again for the levels above it, which is the price of knowing places.
pub(in crate::formats) fn from_json<'a>(
    reader: &Reader<'a>,
    raw: Raw<'a>,
    depth: usize,
) -> Result<Value<'a>> {
    let at = reader.at(raw);
    // A level of a quorum set takes a table and a list.
    if depth > 2 * MAX_DEPTH + 8 {
        return Err(reader.too_deep(at));
    }
    let kind = match raw.get().as_bytes().first() {
        Some(b'"') => Kind::Text(reader.string(raw, "a value")?),
        Some(b't' | b'f') => Kind::Flag(raw.get() == "true"),
        Some(b'n') => Kind::Other("null"),
        Some(b'[') => {
            let items: Vec<Raw> = reader.parse(raw.get())?;
            Kind::List(items.into_iter().map(|item| from_json(reader, item, depth + 1)).try_collect()?)
        }
        Some(b'{') => {
            let entries: Entries<Raw> = reader.parse(raw.get())?;
            let entries = entries.distinct(reader)?.into_iter().map(|(at, key, value)| {
                from_json(reader, value, depth + 1).map(|value| Entry { at, key, value })
            });
            Kind::Table(entries.try_collect()?)
        }
        _ => json::count(raw).map_or(Kind::Other("a negative number or a fraction"), Kind::Count),
    };
    Ok(Value { at, kind })
}

impl Kind<'_> {
    pub fn integer(n: i128) -> Self {
        let size = n.unsigned_abs().try_into().unwrap_or(usize::MAX);
        if n < 0 { Kind::Negative(size) } else { Kind::Count(size) }
    }

    /// A message names the type that was found, and never the value, which may be a secret.
    pub fn name(&self) -> &'static str {
        match self {
            Kind::Text(_) => "a string",
            Kind::Count(_) => "a number",
            Kind::Negative(_) => "a negative number",
            Kind::Fraction => "a decimal fraction",
            Kind::Flag(_) => "a boolean",
            Kind::List(_) => "a list",
            Kind::Table(_) => "a table",
            Kind::Other(name) => name,
        }
    }
}

impl<'a> Value<'a> {
    pub fn string(&self) -> Option<&str> {
        if let Kind::Text(text) = &self.kind { Some(text) } else { None }
    }

    pub fn table(&self) -> Option<&[Entry<'a>]> {
        if let Kind::Table(entries) = &self.kind { Some(entries) } else { None }
    }

    pub fn get(&self, key: &str) -> Option<&Value<'a>> {
        self.table()?.iter().find(|entry| entry.key == key).map(|entry| &entry.value)
    }

    pub fn expected(&self, reader: &Reader, what: &str) -> Error {
        reader.error(self.at, format!("expected {what}, found {}", self.kind.name()))
    }

    pub fn text(&self, reader: &Reader, what: &str) -> Result<&str> {
        self.string().ok_or_else(|| self.expected(reader, what))
    }

    pub fn count(&self, reader: &Reader, what: &str) -> Result<usize> {
        if let Kind::Count(n) = self.kind { Ok(n) } else { Err(self.expected(reader, what)) }
    }

    pub fn list(&self, reader: &Reader, what: &str) -> Result<&[Value<'a>]> {
        if let Kind::List(items) = &self.kind { Ok(items) } else { Err(self.expected(reader, what)) }
    }

    pub fn entries(&self, reader: &Reader, what: &str) -> Result<&[Entry<'a>]> {
        self.table().ok_or_else(|| self.expected(reader, what))
    }

    /// The values of `keys` in a table that may have no other key.
    pub fn fields<const N: usize>(
        &self,
        reader: &Reader,
        what: &str,
        keys: [&str; N],
    ) -> Result<[Option<&Value<'a>>; N]> {
        let mut values = [None; N];
        for entry in self.entries(reader, what)? {
            let i =
                keys.iter().position(|&key| key == entry.key).ok_or_else(|| entry.unknown(reader, &keys))?;
            values[i] = Some(&entry.value);
        }
        Ok(values)
    }
}

impl Entry<'_> {
    pub fn unknown(&self, reader: &Reader, keys: &[&str]) -> Error {
        let mut hint = suggestion(&self.key, keys.iter().copied());
        if hint.is_empty() {
            hint = format!("; the keys here are {}", keys.join(", "));
        }
        reader.error(self.at, format!("unknown key {}{hint}", quoted(&self.key)))
    }
}
