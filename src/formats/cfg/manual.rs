//! The quorum set that `[QUORUM_SET]` spells out.

use super::file::Cfg;
use super::flaws::{Flaws, Gravity};
use super::names::Word;
use super::options::stray;
use super::set::QuorumSet;
use crate::Result;
use crate::formats::base::reader::{Reader, quoted};
use crate::formats::base::tree::{Kind, Value};
use crate::model::MAX_DEPTH;
use std::collections::HashSet;

const DEFAULT_PERCENT: usize = 67;
const KEYS: [&str; 2] = ["VALIDATORS", "THRESHOLD_PERCENT"];
/// stellar-core's limit, counting the outermost set.
const MOST_LEVELS: usize = 5;

pub(super) struct Manual<'a, 'f> {
    cfg: &'f Cfg<'a>,
    flaws: &'f mut Flaws,
    node: &'a str,
    /// The name of the node: the word after the seed, or else the one taken to be in the seed's file.
    own_name: Option<&'a str>,
    listed: HashSet<&'a str>,
}

impl<'a, 'f> Manual<'a, 'f> {
    pub fn new(cfg: &'f Cfg<'a>, node: &'a str, flaws: &'f mut Flaws) -> Self {
        let own_name = cfg.names.own.map(|own| own.text);
        let mut manual = Manual { cfg, flaws, node, own_name, listed: HashSet::new() };
        for &entry in &cfg.undefined {
            if cfg.names.key(&entry.text.trim_start()[1..]).is_some() {
                manual.flaws.refuse(
                    entry.at,
                    format!("{} is used before it is defined", quoted(entry.text)),
                    "define it in NODE_NAMES",
                );
            } else {
                manual.undefined(entry, Gravity::Refused);
            }
        }
        manual
    }

    pub fn read(&mut self, reader: &Reader, table: &'a Value, depth: usize) -> Result<QuorumSet<'a>> {
        if depth > MAX_DEPTH {
            return Err(reader.too_deep(table.at));
        } else if depth == MOST_LEVELS + 1 {
            let cause = format!("quorum sets nest more than {MOST_LEVELS} levels deep");
            self.flaws.refuse(table.at, cause, "merge this set into the one above it");
        }
        let mut set = QuorumSet { at: table.at, threshold: 1, keys: Vec::new(), inner: Vec::new() };
        let (mut percent, flaws_before) = (DEFAULT_PERCENT, self.flaws.0.len());
        if table.table().is_none() {
            self.flaws.mistyped(Gravity::Unreadable, "QUORUM_SET", table, "a table headed [QUORUM_SET]");
        }
        for entry in table.table().unwrap_or_default() {
            match (&*entry.key, &entry.value.kind) {
                ("THRESHOLD_PERCENT", &Kind::Count(given @ 1..=100)) => (percent, set.at) = (given, entry.at),
                ("THRESHOLD_PERCENT", _) => {
                    let cause = "THRESHOLD_PERCENT must be a whole number from 1 to 100";
                    self.flaws.reject(entry.value.at, cause, "write it without quotes or a fraction");
                }
                ("VALIDATORS", _) => {
                    for item in self.flaws.list(
                        Gravity::Unreadable,
                        "VALIDATORS",
                        &entry.value,
                        "a list of keys and $names",
                    ) {
                        // What is wrong with the string itself was reported when the names were read.
                        let word = self.cfg.names.word(Gravity::Unreadable, "", item, &mut Flaws::default());
                        set.keys.extend(word.and_then(|word| self.member(word)));
                    }
                }
                (_, Kind::Table(_)) => set.inner.push(self.read(reader, &entry.value, depth + 1)?),
                _ => stray(entry, &KEYS, Gravity::Unreadable, self.flaws),
            }
        }
        if set.width() == 0 && self.flaws.0.len() == flaws_before {
            self.flaws.reject(
                table.at,
                "this quorum set has no members",
                "list some in VALIDATORS, or remove it",
            );
        }
        set.threshold = (set.width() * percent).div_ceil(100);
        Ok(set)
    }

    /// The key that `"KEY"`, `"KEY name"` or `"$name"` stands for.
    fn member(&mut self, entry: Word<'a>) -> Option<Word<'a>> {
        let (names, Word { at, text }) = (&self.cfg.names, entry.trimmed());
        let id = match text.strip_prefix('$') {
            Some(name) => {
                let exact = entry.text.strip_prefix('$').and_then(|name| names.key(name));
                if exact.is_none() && (text != entry.text || names.despite_spaces(name).is_some()) {
                    self.flaws.refuse(
                        at,
                        format!("{} differs from a name by a space", quoted(entry.text)),
                        "remove the space",
                    );
                }
                match exact.or_else(|| names.despite_spaces(name)) {
                    _ if Some(name) == self.own_name => self.node,
                    Some(key) => key.text,
                    None => self.undefined(entry, Gravity::Unreadable)?,
                }
            }
            None if names.key(text).is_some_and(|key| key.text != text) => {
                self.flaws.reject(at, format!("{} is a name, not a key", quoted(text)), "put $ before it");
                return None;
            }
            None => text.split_whitespace().next().unwrap_or(text),
        };
        if !self.listed.insert(id) {
            self.flaws.reject(at, format!("{} is in the quorum set twice", quoted(id)), "remove one");
        }
        Some(Word { at, text: id })
    }

    /// The node's id, if the name of `entry` can be the one after a seed that is in a file.
    fn undefined(&mut self, entry: Word<'a>, gravity: Gravity) -> Option<&'a str> {
        let name = entry.text.trim().trim_start_matches('$');
        let hint = self.flaws.nearest(name, self.cfg.names.iter().map(|(name, _)| name), "");
        if Some(name) == self.own_name {
            return Some(self.node);
        }
        if self.cfg.has_seed_in_file() && self.own_name.is_none() && (name == "self" || hint.is_empty()) {
            self.own_name = Some(name);
            let gravity = if name == "self" { Gravity::Remark } else { Gravity::Misleading };
            let cause = format!(
                "{} is taken for the node itself, as the seed's file is not opened",
                quoted(entry.text)
            );
            self.flaws.add(gravity, entry.at, cause, "make sure that this name follows the seed there");
            return Some(self.node);
        }
        let remedy = match (name, &*hint) {
            ("self", _) => {
                "it is not built in: write `self` after the seed in NODE_SEED, or list the node's public key"
            }
            (_, "") => "define it in NODE_NAMES, or write the key",
            (_, hint) => hint,
        };
        self.flaws.add(gravity, entry.at, format!("no key has the name {}", quoted(entry.text)), remedy);
        None
    }
}
