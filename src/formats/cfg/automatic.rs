//! The quorum set that stellar-core derives from home domains and their quality.

use super::file::{Cfg, Quality, Validator};
use crate::Result;
use crate::formats::base::reader::{Doubt, Reader, quoted};
use crate::model::{GateId, Pid};
use itertools::{Either, Itertools};
use std::collections::{BTreeMap, HashSet};

/// A process, or a set inside another.
type Member = Either<Pid, GateId>;
/// The quality and the validators of each home domain.
type Domains<'a> = BTreeMap<&'a str, (Quality, Vec<Pid>)>;

pub(super) fn gate(reader: &mut Reader, cfg: &Cfg, node: Pid) -> Result<GateId> {
    let mut domains = Domains::new();
    let mut listed = HashSet::new();
    for Validator { name, key, home_domain, quality } in &cfg.validators {
        let p = reader.process(key.at, key.text)?;
        if !listed.insert(p) {
            return Err(reader.error(key.at, format!("duplicate validator {}", quoted(key.text))));
        }
        let of_domain = cfg.qualities.get(home_domain.text).copied();
        let quality = quality.or(of_domain).ok_or_else(|| {
            let (name, domain) = (quoted(name.text), quoted(home_domain.text));
            let hint = crate::model::suggestion(home_domain.text, cfg.qualities.keys().copied());
            reader.error(
                home_domain.at,
                format!("{name} has no QUALITY, and [[HOME_DOMAINS]] has none for {domain}{hint}"),
            )
        })?;
        let (shared, members) =
            domains.entry(home_domain.text).or_insert((of_domain.unwrap_or(quality), Vec::new()));
        if *shared != quality {
            let cause =
                format!("the home domain {} is given two different qualities", quoted(home_domain.text));
            return Err(reader.error(home_domain.at, cause));
        }
        members.push(p);
    }
    let known_domain = reader.builder.processes[node].home_domain.clone();
    if cfg.is_validator && !listed.contains(&node) {
        join_own_domain(reader, cfg, &mut domains, node, known_domain.as_deref())?;
    }

    let mut levels: BTreeMap<Quality, Vec<Member>> = BTreeMap::new();
    for (quality, validators) in domains.into_values() {
        let majority = validators.len() - (validators.len() - 1) / 2;
        let domain = set(reader, majority, validators.into_iter().map(Either::Left).collect());
        levels.entry(quality).or_default().push(domain);
    }
    let top = levels.into_iter().fold(None, |lower, (quality, mut members)| {
        members.extend(lower);
        let k = members.len();
        Some(set(reader, if quality == Quality::Critical { k } else { k - (k - 1) / 3 }, members))
    });
    match top {
        Some(Either::Right(gate)) => Ok(gate),
        Some(Either::Left(p)) => Ok(reader.builder.gate(1, vec![p], Vec::new())),
        None => Err(reader.error(0, "this stellar-core.cfg has neither [QUORUM_SET] nor [[VALIDATORS]]")),
    }
}

/// A set of one member is that member.
fn set(reader: &mut Reader, threshold: usize, members: Vec<Member>) -> Member {
    if let [only] = members[..] {
        return only;
    }
    let (processes, inner) = members.into_iter().partition_map(|member| member);
    Either::Right(reader.builder.gate(threshold, processes, inner))
}

/// Published files leave NODE_HOME_DOMAIN out, so the domain that the network knows stands in for it.
fn join_own_domain<'a>(
    reader: &mut Reader,
    cfg: &Cfg<'a>,
    domains: &mut Domains<'a>,
    node: Pid,
    known: Option<&'a str>,
) -> Result<()> {
    let domain = cfg.home_domain.map(|given| given.text).or(known);
    let quality =
        domain.and_then(|d| domains.get(d).map(|(quality, _)| quality).or(cfg.qualities.get(d)).copied());
    match (domain.zip(quality), cfg.home_domain) {
        (Some((domain, quality)), _) => domains.entry(domain).or_insert((quality, Vec::new())).1.push(node),
        (None, Some(given)) => {
            let cause =
                format!("[[HOME_DOMAINS]] has no QUALITY for NODE_HOME_DOMAIN {}", quoted(given.text));
            return Err(reader.error(given.at, cause));
        }
        (None, None) => {
            let cause = known.map_or("NODE_HOME_DOMAIN is not set".to_owned(), |domain| {
                format!("[[HOME_DOMAINS]] has no QUALITY for its home domain {}", quoted(domain))
            });
            reader
                .remark(Doubt::Other, format!("the node is left out of its own quorum set, because {cause}"));
        }
    }
    Ok(())
}
