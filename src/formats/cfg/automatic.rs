//! The quorum set that stellar-core derives from home domains and their quality.

use super::file::{Cfg, Quality, Validator};
use super::flaws::{Flaws, Gravity};
use super::names::Word;
use super::options::is_set;
use super::set::QuorumSet;
use crate::formats::base::reader::{Place, quoted};
use crate::model::{majority, supermajority};
use itertools::Itertools;
use std::collections::{BTreeMap, HashSet};

/// The validators of each home domain, from the lowest quality up.
pub(super) struct Domains<'a, 'f> {
    cfg: &'f Cfg<'a>,
    /// How grave it is if a validator cannot be placed. A manual set does without.
    gravity: Gravity,
    members: BTreeMap<(Quality, &'a str), Vec<Validator<'a>>>,
}

impl<'a, 'f> Domains<'a, 'f> {
    /// `known_domain` is the home domain that the network gives the node.
    pub fn new(cfg: &'f Cfg<'a>, node: &'a str, known_domain: Option<&'a str>, flaws: &mut Flaws) -> Self {
        let gravity = if cfg.manual.is_some() { Gravity::Refused } else { Gravity::Unreadable };
        let mut domains = Domains { cfg, gravity, members: BTreeMap::new() };
        cfg.validators.iter().for_each(|&validator| domains.place(validator, flaws));
        if cfg.is_validator && (cfg.manual.is_none() || !cfg.validators.is_empty()) {
            domains.place_self(node, known_domain, flaws);
        }
        if !cfg.has_gaps {
            domains.check(flaws);
        }
        domains
    }

    /// The entry of `[[HOME_DOMAINS]]` that differs from `domain` only in spaces.
    fn despite_spaces(&self, domain: Word, flaws: &mut Flaws) -> Option<(&'a str, Quality)> {
        let (&meant, &quality) =
            self.cfg.qualities.iter().find(|(known, _)| known.trim() == domain.text.trim())?;
        let cause = format!("[[HOME_DOMAINS]] has {}, but not {}", quoted(meant), quoted(domain.text));
        flaws.refuse(domain.at, cause, "remove the space");
        Some((meant, quality))
    }

    fn place(&mut self, validator: Validator<'a>, flaws: &mut Flaws) {
        let (name, domain) = (quoted(validator.name), validator.home_domain);
        let placed = match (validator.quality, self.cfg.qualities.get(domain.text)) {
            (Some((at, own)), Some(&shared)) => {
                let remedy = "remove the validator's own QUALITY";
                if own == shared {
                    flaws.refuse(at, format!("{name} has a QUALITY, and so has its home domain"), remedy);
                } else {
                    flaws.add(self.gravity, at, two_qualities(domain.text), remedy);
                }
                Some((domain.text, shared))
            }
            (Some((_, quality)), None) | (None, Some(&quality)) => Some((domain.text, quality)),
            (None, None) => self.despite_spaces(domain, flaws),
        };
        match placed {
            Some((domain, quality)) => self.members.entry((quality, domain)).or_default().push(validator),
            None if self.cfg.has_gaps => {}
            None => {
                let cause = format!(
                    "{name} has no QUALITY, and [[HOME_DOMAINS]] has none for {}",
                    quoted(domain.text)
                );
                let remedy =
                    flaws.nearest(domain.text, self.cfg.qualities.keys().copied(), "add one of the two");
                flaws.add(self.gravity, domain.at, cause, remedy);
            }
        }
    }

    /// Published files leave NODE_HOME_DOMAIN out, so the domain that the network knows stands in for it.
    fn place_self(&mut self, node: &'a str, known_domain: Option<&'a str>, flaws: &mut Flaws) {
        let cfg = self.cfg;
        let at = cfg.home_domain.map(|domain| domain.at).or(cfg.place_of("NODE_IS_VALIDATOR")).unwrap_or(0);
        let listed = cfg.validators.iter().find(|validator| validator.key.text == node);
        let domain = cfg.home_domain.map(|given| given.text).or(known_domain);
        let declared = domain.and_then(|domain| Some((domain, *cfg.qualities.get(domain)?)));
        let spaced = || self.despite_spaces(cfg.home_domain?, flaws);
        let declared = declared.or_else(spaced);
        let implied =
            || self.members.keys().find(|key| Some(key.1) == domain).map(|&(quality, name)| (name, quality));
        let placed = declared.or_else(implied);
        match cfg.home_domain {
            None => {
                let cause = "the node is a validator, but NODE_HOME_DOMAIN is not set";
                flaws.refuse(at, cause, "set it to a domain that [[HOME_DOMAINS]] lists");
                if placed.is_none() && listed.is_none() && cfg.manual.is_none() {
                    let cause =
                        "NODE_HOME_DOMAIN is not set, so the node is left out of its own quorum set here";
                    flaws.add(Gravity::Misleading, at, cause, "set it, or name the node with --as");
                }
            }
            Some(given) if declared.is_none() && !cfg.has_gaps => {
                let gravity =
                    if placed.is_some() || listed.is_some() { Gravity::Refused } else { self.gravity };
                let cause =
                    format!("[[HOME_DOMAINS]] has no QUALITY for NODE_HOME_DOMAIN {}", quoted(given.text));
                let remedy = flaws.nearest(given.text, cfg.qualities.keys().copied(), "add a table for it");
                flaws.add(gravity, at, cause, remedy);
            }
            Some(_) => {}
        }
        match (listed, placed) {
            (Some(own), _) if cfg.manual.is_none() || !cfg.allows_unsafe() => {
                let cause = format!("[[VALIDATORS]] lists the node itself, as {}", quoted(own.name));
                flaws.refuse(own.key.at, cause, "remove that table, as stellar-core adds the node by itself");
            }
            (_, Some((domain, quality))) => {
                let (key, home_domain) = (Word { at, text: node }, Word { at, text: domain });
                let own = Validator { at, name: "self", key, home_domain, quality: None, has_archive: false };
                self.members.entry((quality, domain)).or_default().push(own);
            }
            _ => {}
        }
    }

    fn check(&self, flaws: &mut Flaws) {
        let is_lenient = is_set(self.cfg.document, "SKIP_HIGH_CRITICAL_VALIDATOR_CHECKS_FOR_TESTING");
        let demanding =
            self.members.iter().filter(|((quality, _), _)| *quality >= Quality::High && !is_lenient);
        for ((_, domain), validators) in demanding {
            if validators.len() < 3 {
                let cause = format!(
                    "a HIGH or CRITICAL home domain needs at least 3 validators, and {} has {}",
                    quoted(domain),
                    validators.len()
                );
                flaws.refuse(
                    validators[0].home_domain.at,
                    cause,
                    "add validators, or lower its QUALITY to MEDIUM",
                );
            }
            // The node itself, which has no table, needs none.
            for validator in validators.iter().filter(|v| !v.has_archive && v.at != v.key.at) {
                let cause =
                    format!("{} is HIGH or CRITICAL, but has no HISTORY archive", quoted(validator.name));
                flaws.refuse(validator.at, cause, "add its HISTORY command, or lower the QUALITY to MEDIUM");
            }
        }
        // stellar-core notices two qualities only where its sorting puts them side by side.
        let sorted = self
            .members
            .iter()
            .sorted_by_key(|&(&(quality, domain), _)| (std::cmp::Reverse(quality), domain));
        let (mut seen, mut previous) = (HashSet::new(), None);
        for (&(_, domain), validators) in sorted {
            let (at, remedy) = (validators[0].home_domain.at, "give all its validators the same QUALITY");
            if previous.replace(domain) == Some(domain) {
                flaws.add(self.gravity, at, two_qualities(domain), remedy);
            } else if !seen.insert(domain) {
                flaws.add(Gravity::Misleading, at, two_qualities(domain) + ", so it counts as two", remedy);
            }
        }
    }

    /// The rules that hold only where this set is the one in use.
    pub fn check_in_use(&self, set: &QuorumSet, flaws: &mut Flaws) {
        let archived: HashSet<&str> =
            self.members.values().flatten().filter(|v| v.has_archive).map(|v| v.key.text).collect();
        if !self.cfg.allows_unsafe() && set.is_met_by(&|key| !archived.contains(key)) {
            let cause = "the quorum set can be met by validators that have no HISTORY archive";
            flaws.refuse(set.at, cause, "give more of them a HISTORY command");
        }
        if self.cfg.is_validator && self.members.keys().all(|&(quality, _)| quality == Quality::Low) {
            flaws.refuse(
                set.at,
                "every validator's QUALITY is LOW",
                "raise at least one home domain to MEDIUM",
            );
        }
    }

    pub fn is_single(&self) -> bool {
        self.members.keys().map(|(_, domain)| domain).all_equal()
    }

    pub fn quorum_set(&self) -> Option<QuorumSet<'a>> {
        let mut lower = None;
        for (quality, domains) in &self.members.iter().chunk_by(|((quality, _), _)| *quality) {
            let domain = |(_, validators): (_, &Vec<Validator<'a>>)| QuorumSet {
                at: self.rated_at(&validators[0]),
                threshold: majority(validators.len()),
                keys: validators.iter().map(|validator| validator.key).collect(),
                inner: Vec::new(),
            };
            lower = Some(level(quality, domains.map(domain).chain(lower.take()).collect()));
        }
        lower
    }

    /// Where the quality of `validator` is given.
    fn rated_at(&self, validator: &Validator) -> Place {
        validator.quality.map(|(at, _)| at).or(self.cfg.place_of("HOME_DOMAINS")).unwrap_or(validator.at)
    }
}

fn two_qualities(domain: &str) -> String {
    format!("the home domain {} is given two different qualities", quoted(domain))
}

/// A set of one member is that member.
fn level<'a>(quality: Quality, mut members: Vec<QuorumSet<'a>>) -> QuorumSet<'a> {
    let (k, at) = (members.len(), members[0].at);
    if k == 1 {
        return members.remove(0);
    }
    let (single, inner): (Vec<_>, Vec<_>) = members.into_iter().partition(|set| set.width() == 1);
    let keys = single.into_iter().flat_map(|set| set.keys).collect();
    QuorumSet { at, threshold: if quality == Quality::Critical { k } else { supermajority(k) }, keys, inner }
}
