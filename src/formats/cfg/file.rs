//! The parts of a stellar-core.cfg that name validators and rate them.

use crate::Result;
use crate::formats::base::reader::{Doubt, Place, Reader, quoted};
use crate::formats::base::tree::{Kind, Value};
use crate::model::suggestion;
use std::collections::BTreeMap;

/// The keys that bear on the quorum set.
pub(super) const KEYS: [&str; 7] = [
    "QUORUM_SET",
    "VALIDATORS",
    "HOME_DOMAINS",
    "NODE_NAMES",
    "NODE_SEED",
    "NODE_HOME_DOMAIN",
    "NODE_IS_VALIDATOR",
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Quality {
    Low,
    Medium,
    High,
    Critical,
}

/// A string from the file that holds no secret.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub at: Place,
    pub text: &'a str,
}

pub(super) struct Validator<'a> {
    pub name: Word<'a>,
    pub key: Word<'a>,
    pub home_domain: Word<'a>,
    pub quality: Option<Quality>,
}

#[derive(Default)]
pub(super) struct Cfg<'a> {
    pub manual: Option<&'a Value<'a>>,
    pub validators: Vec<Validator<'a>>,
    pub qualities: BTreeMap<&'a str, Quality>,
    /// The key that each name stands for.
    pub names: BTreeMap<&'a str, Word<'a>>,
    /// The word after the seed, which names the node itself.
    pub own_name: Option<&'a str>,
    pub home_domain: Option<Word<'a>>,
    pub is_validator: bool,
    /// Kept only to recognise it where it does not belong.
    seed: Option<&'a str>,
}

impl<'a> Cfg<'a> {
    pub fn read(reader: &mut Reader, document: &'a Value<'a>) -> Result<Self> {
        let entries = document.entries(reader, "a table")?;
        for entry in entries.iter().filter(|entry| !KEYS.contains(&&*entry.key)) {
            if let Some(key) =
                KEYS.iter().find(|key| strsim::osa_distance(key, &entry.key.to_uppercase()) <= 2)
            {
                reader.warn(Doubt::Other, entry.at, || {
                    format!("{} is ignored; did you mean {key}?", quoted(&entry.key))
                });
            }
        }
        let [manual, validators, domains, names, seed, home_domain, is_validator] =
            KEYS.map(|key| entries.iter().find(|entry| entry.key == key).map(|entry| &entry.value));
        let items = |list: Option<&'a Value<'a>>, what: &str| {
            list.map_or(Ok(&[][..]), |list| list.list(reader, what))
        };

        let mut cfg = Cfg { manual, ..Cfg::default() };
        if let Some(seed) = seed {
            let mut words = seed.text(reader, "a string")?.split_whitespace();
            (cfg.seed, cfg.own_name) = (words.next(), words.next());
        }
        cfg.home_domain = home_domain.map(|domain| cfg.word(reader, domain)).transpose()?;
        cfg.is_validator = match is_validator {
            None => false,
            Some(&Value { kind: Kind::Flag(flag), .. }) => flag,
            Some(other) => return Err(other.expected(reader, "true or false")),
        };
        for table in items(domains, "tables headed [[HOME_DOMAINS]]")? {
            cfg.read_domain(reader, table)?;
        }
        for table in items(validators, "tables headed [[VALIDATORS]]")? {
            cfg.read_validator(reader, table)?;
        }
        for entry in items(names, "a list of \"KEY name\"")? {
            cfg.read_entry(reader, entry)?;
        }
        manual.map_or(Ok(()), |table| cfg.read_inline_names(reader, table))?;
        Ok(cfg)
    }

    pub fn word(&self, reader: &Reader, value: &'a Value) -> Result<Word<'a>> {
        let text = value.text(reader, "a string")?.trim();
        reader.public(value.at, text)?;
        if text.is_empty() {
            return Err(reader.error(value.at, "this string is empty"));
        }
        if text.split_whitespace().any(|word| Some(word) == self.seed) {
            return Err(reader.error(value.at, "this is the node's secret seed; give the public key"));
        }
        Ok(Word { at: value.at, text })
    }

    fn read_domain(&mut self, reader: &Reader, table: &'a Value) -> Result<()> {
        let [Some(domain), Some(rating)] = table.fields(reader, "a table", ["HOME_DOMAIN", "QUALITY"])?
        else {
            return Err(reader.error(table.at, "[[HOME_DOMAINS]] needs both HOME_DOMAIN and QUALITY"));
        };
        let domain = self.word(reader, domain)?;
        match self.qualities.insert(domain.text, quality(reader, rating)?) {
            None => Ok(()),
            Some(_) => Err(reader.error(domain.at, format!("duplicate home domain {}", quoted(domain.text)))),
        }
    }

    fn read_validator(&mut self, reader: &Reader, table: &'a Value) -> Result<()> {
        let keys = ["NAME", "PUBLIC_KEY", "HOME_DOMAIN", "QUALITY", "ADDRESS", "HISTORY"];
        let fields = table.fields(reader, "a table", keys)?;
        let required = |i: usize| match fields[i] {
            Some(value) => self.word(reader, value),
            None => Err(reader.error(table.at, format!("this validator has no {}", keys[i]))),
        };
        let (name, key, home_domain) = (required(0)?, required(1)?, required(2)?);
        let quality = fields[3].map(|rating| quality(reader, rating)).transpose()?;
        self.validators.push(Validator { name, key, home_domain, quality });
        self.define(reader, name.text, key)
    }

    /// Takes the name from an entry `"KEY name"`.
    fn read_entry(&mut self, reader: &Reader, entry: &'a Value) -> Result<()> {
        let Word { at, text } = self.word(reader, entry)?;
        let mut words = text.split_whitespace();
        match (words.next(), words.next()) {
            (Some(key), Some(name)) if !key.starts_with('$') => {
                self.define(reader, name, Word { at, text: key })
            }
            _ => Ok(()),
        }
    }

    fn read_inline_names(&mut self, reader: &Reader, table: &'a Value) -> Result<()> {
        for entry in table.entries(reader, "a table headed [QUORUM_SET]")? {
            match &entry.value.kind {
                Kind::Table(_) => self.read_inline_names(reader, &entry.value)?,
                Kind::List(items) if entry.key == "VALIDATORS" => {
                    items.iter().try_for_each(|item| self.read_entry(reader, item))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn define(&mut self, reader: &Reader, name: &'a str, key: Word<'a>) -> Result<()> {
        match self.names.insert(name, key) {
            Some(other) if other.text != key.text => Err(reader.error(
                key.at,
                format!(
                    "the name {} already stands for another key, on line {}",
                    quoted(name),
                    reader.line(other.at)
                ),
            )),
            _ => Ok(()),
        }
    }
}

fn quality(reader: &Reader, value: &Value) -> Result<Quality> {
    const CHOICES: [&str; 4] = ["CRITICAL", "HIGH", "MEDIUM", "LOW"];
    let cause = match value.text(reader, "a string")? {
        "CRITICAL" => return Ok(Quality::Critical),
        "HIGH" => return Ok(Quality::High),
        "MEDIUM" => return Ok(Quality::Medium),
        "LOW" => return Ok(Quality::Low),
        "MEDIUM_OR_LOW" => {
            "stellar-core refuses QUALITY=\"MEDIUM_OR_LOW\", which Radar's exporter can write; \
            choose MEDIUM or LOW (the other choices are CRITICAL and HIGH)"
                .to_owned()
        }
        other => format!("QUALITY must be CRITICAL, HIGH, MEDIUM or LOW{}", suggestion(other, CHOICES)),
    };
    Err(reader.error(value.at, cause))
}
