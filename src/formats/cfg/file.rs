//! The parts of a stellar-core.cfg that name validators and rate them.

use super::flaws::Gravity::{Refused, Unreadable};
use super::flaws::{Flaws, Gravity};
use super::names::{Names, Word, check_key};
use super::options::{self, IN_FILE, QUORUM_KEYS, is_set};
use crate::formats::base::reader::{Place, quoted};
use crate::formats::base::tree::{Kind, Value};
use std::collections::{BTreeMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Quality {
    Low,
    Medium,
    High,
    Critical,
}

#[derive(Clone, Copy)]
pub(super) struct Validator<'a> {
    pub at: Place,
    pub name: &'a str,
    pub key: Word<'a>,
    pub home_domain: Word<'a>,
    pub quality: Option<(Place, Quality)>,
    pub has_archive: bool,
}

pub(super) struct Cfg<'a> {
    pub document: &'a Value<'a>,
    pub manual: Option<&'a Value<'a>>,
    pub validators: Vec<Validator<'a>>,
    /// The keys of `validators`.
    pub listed: HashSet<&'a str>,
    pub qualities: BTreeMap<&'a str, Quality>,
    pub names: Names<'a>,
    /// Entries `"$name"` outside the quorum set, whose name is not defined by then.
    pub undefined: Vec<Word<'a>>,
    pub home_domain: Option<Word<'a>>,
    pub is_validator: bool,
    /// Whether a validator or a home domain was left out for a flaw.
    pub has_gaps: bool,
}

impl<'a> Cfg<'a> {
    /// Names are defined in stellar-core's order, which decides what a `$name` can refer to.
    pub fn read(document: &'a Value<'a>, flaws: &mut Flaws) -> Self {
        options::check(document, flaws);
        let [manual, validators, domains, names, seed, home_domain, is_validator] =
            QUORUM_KEYS.map(|key| document.get(key));
        let mut cfg = Cfg {
            document,
            manual,
            validators: Vec::new(),
            listed: HashSet::new(),
            qualities: BTreeMap::new(),
            names: Names::default(),
            undefined: Vec::new(),
            home_domain: None,
            is_validator: is_set(document, "NODE_IS_VALIDATOR"),
            has_gaps: false,
        };
        seed.into_iter().for_each(|seed| cfg.names.read_seed(seed, flaws));
        let home_domain = home_domain.filter(|domain| domain.string() != Some(""));
        cfg.home_domain = home_domain.and_then(|domain| cfg.domain("NODE_HOME_DOMAIN", domain, flaws));
        if let Some(value) = is_validator.filter(|value| !matches!(value.kind, Kind::Flag(_))) {
            flaws.mistyped(Unreadable, "NODE_IS_VALIDATOR", value, "true or false");
        }
        for table in tables("HOME_DOMAINS", domains, flaws) {
            cfg.has_gaps |= cfg.read_domain(table, flaws).is_none();
        }
        cfg.undefined.extend(
            names
                .map(|list| cfg.names.read_list("NODE_NAMES", list, Unreadable, flaws))
                .into_iter()
                .flatten(),
        );
        for table in tables("VALIDATORS", validators, flaws) {
            cfg.has_gaps |= cfg.read_validator(table, flaws).is_none();
        }
        for key in ["PREFERRED_PEER_KEYS", "SURVEYOR_KEYS"] {
            let undefined = document.get(key).map(|list| cfg.names.read_list(key, list, Refused, flaws));
            cfg.undefined.extend(undefined.into_iter().flatten());
        }
        manual.into_iter().for_each(|table| cfg.read_inline_names(table, flaws));
        cfg
    }

    pub fn place_of(&self, key: &str) -> Option<Place> {
        self.document.get(key).map(|value| value.at)
    }

    pub fn allows_unsafe(&self) -> bool {
        is_set(self.document, "UNSAFE_QUORUM")
    }

    pub fn has_seed_in_file(&self) -> bool {
        self.document.get("NODE_SEED").and_then(Value::string).is_some_and(|seed| seed.starts_with(IN_FILE))
    }

    fn domain(&self, key: &str, value: &'a Value, flaws: &mut Flaws) -> Option<Word<'a>> {
        let domain = self.names.word(Unreadable, key, value, flaws)?;
        if domain.text.contains(char::is_whitespace) {
            let cause = format!("the space in {} makes it a home domain of its own", quoted(domain.text));
            flaws.add(Gravity::Misleading, domain.at, cause, "remove the space");
        }
        Some(domain)
    }

    fn read_domain(&mut self, table: &'a Value, flaws: &mut Flaws) -> Option<()> {
        let [Some(domain), Some(rating)] = fields(table, ["HOME_DOMAIN", "QUALITY"], flaws)? else {
            flaws.reject(
                table.at,
                "[[HOME_DOMAINS]] needs both HOME_DOMAIN and QUALITY",
                "add what is missing",
            );
            return None;
        };
        let (domain, rating) = (self.domain("HOME_DOMAIN", domain, flaws), quality(rating, flaws));
        let Word { at, text } = domain?;
        if self.qualities.insert(text, rating?).is_some() {
            flaws.reject(at, format!("duplicate home domain {}", quoted(text)), "remove one of its tables");
        }
        Some(())
    }

    fn read_validator(&mut self, table: &'a Value, flaws: &mut Flaws) -> Option<()> {
        const KEYS: [&str; 6] = ["NAME", "PUBLIC_KEY", "HOME_DOMAIN", "QUALITY", "ADDRESS", "HISTORY"];
        let values = fields(table, KEYS, flaws)?;
        let [name, key, home_domain] = [0, 1, 2].map(|i| match values[i] {
            Some(value) if KEYS[i] == "HOME_DOMAIN" => self.domain(KEYS[i], value, flaws),
            Some(value) => self.names.word(Unreadable, KEYS[i], value, flaws),
            None => {
                flaws.reject(table.at, format!("this validator has no {}", KEYS[i]), "add it");
                None
            }
        });
        let quality = values[3].map(|rating| Some((rating.at, quality(rating, flaws)?)));
        let [_, history] = [4, 5].map(|i| values[i].and_then(|value| flaws.text(Refused, KEYS[i], value)));
        key.into_iter().for_each(|key| check_key(key, flaws));
        let (name, key) = (name?, key?.trimmed());
        if !self.listed.insert(key.text) {
            let cause = format!("duplicate validator {}", quoted(key.text));
            flaws.add(
                if self.manual.is_some() { Refused } else { Unreadable },
                key.at,
                cause,
                "remove one of its tables",
            );
            return None;
        }
        self.names.define(name.text, key, Unreadable, flaws);
        let has_archive = history.is_some_and(|command| !command.is_empty());
        if has_archive && self.document.get("HISTORY").is_some_and(|all| all.get(name.text).is_some()) {
            let cause =
                format!("{} names both this validator's archive and a [HISTORY] table", quoted(name.text));
            flaws.refuse(name.at, cause, "rename one of them");
        }
        let quality = quality.map_or(Some(None), |read| read.map(Some))?;
        self.validators.push(Validator {
            at: table.at,
            name: name.text,
            key,
            home_domain: home_domain?,
            quality,
            has_archive,
        });
        Some(())
    }

    fn read_inline_names(&mut self, table: &'a Value, flaws: &mut Flaws) {
        for entry in table.table().unwrap_or_default() {
            match &entry.value.kind {
                Kind::List(items) if entry.key == "VALIDATORS" => {
                    for item in items {
                        if let Some(word) = self.names.word(Unreadable, "this entry", item, flaws) {
                            self.names.read_entry(word, Unreadable, flaws);
                        }
                    }
                }
                _ => self.read_inline_names(&entry.value, flaws),
            }
        }
    }
}

fn tables<'a>(key: &str, list: Option<&'a Value>, flaws: &mut Flaws) -> &'a [Value<'a>] {
    let Some(list) = list else { return &[] };
    if matches!(&list.kind, Kind::List(items) if items.is_empty()) {
        flaws.refuse(list.at, format!("{key} is an empty list"), "remove it");
    }
    flaws.list(Unreadable, key, list, &format!("tables headed [[{key}]]"))
}

fn fields<'a, const N: usize>(
    table: &'a Value,
    keys: [&str; N],
    flaws: &mut Flaws,
) -> Option<[Option<&'a Value<'a>>; N]> {
    let Some(entries) = table.table() else {
        flaws.mistyped(Unreadable, "this entry", table, "a table; a list of keys belongs below [QUORUM_SET]");
        return None;
    };
    entries
        .iter()
        .filter(|e| !keys.contains(&&*e.key))
        .for_each(|e| options::stray(e, &keys, Unreadable, flaws));
    Some(keys.map(|key| table.get(key)))
}

fn quality(value: &Value, flaws: &mut Flaws) -> Option<Quality> {
    const CHOICES: [&str; 4] = ["CRITICAL", "HIGH", "MEDIUM", "LOW"];
    match flaws.text(Unreadable, "QUALITY", value)? {
        "CRITICAL" => return Some(Quality::Critical),
        "HIGH" => return Some(Quality::High),
        "MEDIUM" => return Some(Quality::Medium),
        "LOW" => return Some(Quality::Low),
        "MEDIUM_OR_LOW" => flaws.reject(
            value.at,
            "stellar-core refuses QUALITY=\"MEDIUM_OR_LOW\", which Radar's exporter can write",
            "choose MEDIUM or LOW (the other choices are CRITICAL and HIGH)",
        ),
        other => {
            let remedy = flaws.nearest(other, CHOICES, "choose one of them");
            flaws.reject(value.at, "QUALITY must be CRITICAL, HIGH, MEDIUM or LOW", remedy);
        }
    }
    None
}
