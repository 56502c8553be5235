//! The keys in a cfg, and the names that it gives them.

use super::flaws::{Flaws, Gravity};
use super::options::IN_FILE;
use crate::formats::base::reader::{Place, quoted};
use crate::formats::base::secrets::holds_seed;
use crate::formats::base::tree::Value;
use itertools::Itertools;
use std::collections::{BTreeMap, HashMap};
use stellar_strkey::ed25519::{PrivateKey, PublicKey};

/// A string from the file that holds no secret.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub at: Place,
    pub text: &'a str,
}

impl Word<'_> {
    pub fn trimmed(self) -> Self {
        Word { text: self.text.trim(), ..self }
    }
}

#[derive(Default)]
pub(super) struct Names<'a> {
    /// The key that each name stands for, and how grave it is to give the name to another.
    keys: BTreeMap<&'a str, (Word<'a>, Gravity)>,
    /// The names that have spaces around them, without those.
    spaced: HashMap<&'a str, &'a str>,
    /// Where each key is first given a name.
    named: HashMap<&'a str, Place>,
    /// The word after the seed, which names the node itself.
    pub own: Option<Word<'a>>,
    /// Kept only to recognise it where it does not belong.
    seed: Option<&'a str>,
}

/// The bytes by which stellar-core orders keys, if this is one.
pub(super) fn key_bytes(key: &str) -> Option<[u8; 32]> {
    PublicKey::from_string(key).ok().map(|key| key.0)
}

pub(super) fn check_key(Word { at, text }: Word, flaws: &mut Flaws) {
    let cause = match text.len() {
        _ if key_bytes(text).is_some() => return,
        _ if key_bytes(text.trim()).is_some() => "has a space around it",
        56 if text.starts_with('G') => "fails its checksum",
        _ => "is not a public key, which has 56 characters and starts with G",
    };
    flaws.refuse(
        at,
        format!("the key {} {cause}", quoted(text)),
        "copy it again from the validator's stellar.toml",
    );
}

impl<'a> Names<'a> {
    pub fn read_seed(&mut self, value: &'a Value, flaws: &mut Flaws) {
        let Some(text) = flaws.text(Gravity::Unreadable, "NODE_SEED", value) else { return };
        if text.starts_with(IN_FILE) {
            return;
        }
        let mut words = text.split_ascii_whitespace();
        self.seed = words.next();
        self.own = words.next().map(|text| Word { at: value.at, text });
        let seed = self.seed.unwrap_or_default();
        // A real seed is random. Anything else stands in for one that was redacted.
        let looks_real = holds_seed(seed) && seed.bytes().unique().count() >= 16;
        let cause = if looks_real && PrivateKey::from_string(seed).is_err() {
            "the seed fails its checksum"
        } else if key_bytes(seed).is_some() {
            "NODE_SEED holds a public key"
        } else if text.len() < 2 || text.starts_with('$') && !text.starts_with("${") {
            "NODE_SEED is empty or a $name"
        } else {
            return;
        };
        flaws.refuse(value.at, cause, "give the node's secret seed (S...)");
    }

    /// The string in `value`, unless it is blank or a secret.
    pub fn word(&self, gravity: Gravity, key: &str, value: &'a Value, flaws: &mut Flaws) -> Option<Word<'a>> {
        let text = flaws.text(gravity, key, value)?;
        let (cause, remedy) = if holds_seed(text) {
            ("this looks like a secret seed (S...)", "give the public key (G...)")
        } else if text.split_whitespace().any(|word| Some(word) == self.seed) {
            ("this is the node's secret seed", "give the public key")
        } else if text.trim().is_empty() {
            ("this string is empty", "fill it in")
        } else {
            return Some(Word { at: value.at, text });
        };
        flaws.add(gravity, value.at, cause, remedy);
        None
    }

    pub fn define(&mut self, name: &'a str, key: Word<'a>, gravity: Gravity, flaws: &mut Flaws) {
        let used = |how: &str| format!("the name {} already stands for {how}", quoted(name));
        match self.keys.get(name) {
            Some(&(other, first)) if other.text != key.text => {
                flaws.add(gravity.max(first), key.at, used("another key"), "give each key a name of its own");
            }
            Some(_) => {
                flaws.refuse(key.at, used("this key"), format!("name it once, and then write ${name}"))
            }
            None if self.own.is_some_and(|own| own.text == name) => {
                flaws.refuse(key.at, used("the node itself, in NODE_SEED"), "use another name");
            }
            None if self.named.contains_key(key.text) => {
                flaws.refuse(
                    key.at,
                    format!("the key of {} has a name already", quoted(name)),
                    "name it once",
                );
            }
            None => {}
        }
        self.spaced.extend((name != name.trim()).then_some((name.trim(), name)));
        self.named.entry(key.text).or_insert(key.at);
        if self.keys.get(name).is_none_or(|&(_, first)| gravity < first) {
            self.keys.insert(name, (key, gravity));
        }
    }

    /// Reads `"KEY"` or `"KEY name"`. An entry `"$name"` is left to the caller.
    pub fn read_entry(&mut self, entry: Word<'a>, gravity: Gravity, flaws: &mut Flaws) {
        let mut words = entry.text.split_whitespace();
        let Some(key) = words.next().filter(|key| !key.starts_with('$')) else { return };
        let key = Word { text: key, ..entry };
        check_key(key, flaws);
        if !entry.text.split_ascii_whitespace().eq(entry.text.split_whitespace()) {
            flaws.refuse(entry.at, "this entry has a no-break space", "replace it with a plain one");
        }
        words.next().into_iter().for_each(|name| self.define(name, key, gravity, flaws));
    }

    /// Reads a list that names keys but is no part of the quorum set.
    pub fn read_list(
        &mut self,
        key: &str,
        list: &'a Value,
        gravity: Gravity,
        flaws: &mut Flaws,
    ) -> Vec<Word<'a>> {
        let mut undefined = Vec::new();
        for item in flaws.list(gravity, key, list, "a list of \"KEY name\"") {
            let Some(entry) = self.word(gravity, "this entry", item, flaws) else { continue };
            self.read_entry(entry, gravity, flaws);
            let name = entry.text.trim_start().strip_prefix('$');
            undefined.extend(name.filter(|name| !self.is_defined(name)).map(|_| entry));
        }
        undefined
    }

    fn is_defined(&self, name: &str) -> bool {
        self.keys.contains_key(name) || self.own.is_some_and(|own| own.text == name)
    }

    pub fn key(&self, name: &str) -> Option<Word<'a>> {
        self.keys.get(name).map(|&(key, _)| key)
    }

    /// The key whose name is `name` but for spaces around either.
    pub fn despite_spaces(&self, name: &str) -> Option<Word<'a>> {
        self.key(name).or_else(|| self.key(self.spaced.get(name)?))
    }

    pub fn where_named(&self, key: &str) -> Option<Place> {
        self.named.get(key).copied()
    }

    /// Each name and its key.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.keys.iter().map(|(&name, (key, _))| (name, key.text))
    }
}
