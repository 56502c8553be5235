//! What stellar-core demands of a finished quorum set.

use super::file::Cfg;
use super::flaws::{Flaws, Gravity};
use super::names::key_bytes;
use super::set::QuorumSet;
use crate::formats::base::tree::Kind;
use crate::model::{majority, supermajority};
use itertools::Itertools;

const MOST_KEYS: usize = 1_000;

/// A majority will do for an automatic set of one home domain.
pub(super) fn check(cfg: &Cfg, set: &QuorumSet, is_one_domain: bool, flaws: &mut Flaws) {
    let n = set.width();
    let least = if is_one_domain && set.inner.is_empty() { majority(n) } else { supermajority(n) };
    check_failure_safety(cfg, set, n - least, flaws);
    let keys = set.all_keys().count();
    if keys > MOST_KEYS {
        flaws.refuse(
            set.at,
            format!("the quorum set has {keys} validators"),
            format!("list at most {MOST_KEYS}"),
        );
    }
    if cfg.allows_unsafe() {
        return;
    }
    let mut require = |set: &QuorumSet, least: usize, share: &str| {
        let (threshold, n) = (set.threshold, set.width());
        if threshold < least {
            let cause = format!("the threshold is {threshold} of {n}, but must be more than {share}");
            let percent = (least - 1) * 100 / n + 1;
            flaws.refuse(
                set.at,
                cause,
                format!("raise THRESHOLD_PERCENT to {percent} or more, for {least} of {n}"),
            );
        }
    };
    require(set, least, "two thirds");
    set.sets().into_iter().skip(1).for_each(|inner| require(inner, majority(inner.width()), "half"));
}

fn check_failure_safety(cfg: &Cfg, set: &QuorumSet, default: usize, flaws: &mut Flaws) {
    let given = match cfg.document.get("FAILURE_SAFETY").map(|value| (value.at, &value.kind)) {
        Some((at, &Kind::Count(n))) => Some((at, n)),
        Some((at, Kind::Negative(2..))) => {
            return flaws.refuse(at, "FAILURE_SAFETY is below -1", "write -1 to have it calculated");
        }
        _ => None,
    };
    let ((at, safety), breaking) = (given.unwrap_or((set.at, default)), set.fewest_to_block());
    let setting = match given {
        Some(_) => format!("FAILURE_SAFETY={safety}"),
        None => format!("FAILURE_SAFETY is calculated as {safety} for a set of {}", set.width()),
    };
    if safety >= breaking {
        let cause =
            format!("{setting}, but the failure of {breaking} of its validators breaks the quorum set");
        let remedy = match breaking - 1 {
            0 => "lower the threshold or add validators".to_owned(),
            most => format!("set FAILURE_SAFETY={most}, lower the threshold or add validators"),
        };
        flaws.refuse(at, cause, remedy);
    } else if safety == 0 && !cfg.allows_unsafe() {
        let remedy = match breaking {
            1 => "lower the threshold or add validators",
            _ if given.is_some() => "remove it, or set it to 1",
            _ => "list at least 4 organizations or validators at the top, or set FAILURE_SAFETY=1",
        };
        flaws.refuse(at, format!("{setting}, and 0 needs UNSAFE_QUORUM=true"), remedy);
    }
}

/// stellar-core compares the two as text, and prints the sub-tables in the order of a hash table.
pub(super) fn check_override(manual: &QuorumSet, automatic: &QuorumSet, flaws: &mut Flaws) {
    let is_sorted = |set: &&QuorumSet| set.keys.iter().filter_map(|key| key_bytes(key.text)).is_sorted();
    let is_open = |set: &&QuorumSet| {
        set.inner.len() > 1 || set.keys.len() > 1 && set.keys.iter().any(|key| key_bytes(key.text).is_none())
    };
    let (gravity, cause) = if shape(manual) != shape(automatic) {
        (
            Gravity::Refused,
            "[QUORUM_SET] overrides [[VALIDATORS]] with a different set, which needs UNSAFE_QUORUM=true",
        )
    } else if !manual.sets().iter().all(is_sorted) {
        (
            Gravity::Refused,
            "[QUORUM_SET] has the set of [[VALIDATORS]] in another order, which needs UNSAFE_QUORUM=true",
        )
    } else if manual.sets().iter().any(is_open) {
        (
            Gravity::Undecided,
            "[QUORUM_SET] repeats the set of [[VALIDATORS]], and is refused unless their orders happen to agree",
        )
    } else {
        return;
    };
    flaws.add(gravity, manual.at, cause, "remove one of the two");
}

/// Equal for sets that differ only in order.
fn shape(set: &QuorumSet) -> String {
    let members = set.keys.iter().map(|key| format!("{:?}", key.text)).chain(set.inner.iter().map(shape));
    format!("{}{{{}}}", set.threshold, members.sorted().join(","))
}
