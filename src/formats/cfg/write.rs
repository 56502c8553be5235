//! Writes a quorum set as `[QUORUM_SET]`, and says with which ones stellar-core would then start.

use crate::formats::base::out::literal;
use crate::formats::display::safe;
use crate::model::{Configuration, GateId, Pid, ProcessSet};
use itertools::Itertools;
use std::collections::HashSet;

pub(crate) const MOST_KEYS: usize = 1_000;
/// The top set is at level 0.
const DEEPEST_LEVEL: usize = 4;
/// How a file that holds nothing but a written quorum set begins.
pub(crate) const FIRST_LINE: &str = "# The quorum part of a stellar-core.cfg.";

/// A THRESHOLD_PERCENT that stellar-core rounds up to `threshold` of `width`. Above 100 members there may be none.
fn percent(threshold: usize, width: usize) -> Option<usize> {
    let gives_it = |&percent: &usize| width > 0 && (width * percent).div_ceil(100) == threshold;
    [67, 51, 100 * threshold / width.max(1)]
        .into_iter()
        .filter(|percent| (1..=100).contains(percent))
        .find(gives_it)
}

/// The FAILURE_SAFETY that stellar-core calculates for a top set of this width.
pub(crate) fn default_failure_safety(width: usize) -> usize {
    width.saturating_sub(1) / 3
}

/// Whether a set can be written, and is then accepted with neither UNSAFE_QUORUM nor FAILURE_SAFETY.
pub(crate) fn accepts_set(level: usize, threshold: usize, width: usize) -> bool {
    let spare = default_failure_safety(width);
    let is_safe = if level == 0 { spare > 0 && threshold + spare >= width } else { 2 * threshold > width };
    is_safe && level <= DEEPEST_LEVEL && percent(threshold, width).is_some()
}

/// [`accepts_set`] for a gate and all below it.
pub(crate) fn accepts_sets(config: &Configuration, gate: GateId, level: usize) -> bool {
    let gate = &config.gates[gate];
    accepts_set(level, gate.threshold, gate.width())
        && gate.inner.iter().all_unique()
        && gate.inner.iter().all(|&inner| accepts_sets(config, inner, level + 1))
}

/// Whether a quorum set has at most so many keys, each of them once.
fn lists_keys_once(config: &Configuration, gate: GateId) -> bool {
    let (mut keys, mut sets, mut pending) = (HashSet::new(), HashSet::new(), vec![gate]);
    while let Some(g) = pending.pop() {
        if !sets.insert(g) || !config.gates[g].processes.iter().all(|&p| keys.insert(p)) {
            return false;
        }
        pending.extend(&config.gates[g].inner);
    }
    keys.len() <= MOST_KEYS
}

/// Whether stellar-core accepts a quorum set, apart from comparing it with FAILURE_SAFETY.
pub(crate) fn has_accepted_shape(config: &Configuration, gate: GateId) -> bool {
    lists_keys_once(config, gate) && accepts_sets(config, gate, 0)
}

/// The fewest keys without which a set of an accepted shape is not met. They must outnumber FAILURE_SAFETY.
pub(crate) fn closest_blocking_set(config: &Configuration, gate: GateId) -> ProcessSet {
    let gate = &config.gates[gate];
    let keys = gate.processes.iter().map(|&p| config.set([p]));
    let inner =
        gate.inner.iter().map(|&inner| closest_blocking_set(config, inner)).sorted_by_key(ProcessSet::len);
    keys.chain(inner).take(gate.width() + 1 - gate.threshold).fold(config.nobody(), |all, more| &all | &more)
}

/// The lines that give `node` its quorum set. The error says why there are none.
pub(crate) fn quorum_part(config: &Configuration, node: Pid, validates: bool) -> Result<String, String> {
    let gate = config.assumptions(node).ok_or("the node has no quorum set")?.gate;
    if !lists_keys_once(config, gate) {
        return Err(format!("the quorum set names a key twice, or more than {MOST_KEYS} keys"));
    }
    let mut text = format!(
        "{FIRST_LINE}\n\
         # It replaces [QUORUM_SET], [[VALIDATORS]], [[HOME_DOMAINS]], FAILURE_SAFETY and UNSAFE_QUORUM.\n\
         # Keep the ADDRESS of those validators in KNOWN_PEERS, and their HISTORY in [HISTORY.name].\n\
         # Put it after the other keys and before the other tables, and run preflight on the whole file.\n"
    );
    if validates {
        text += "NODE_IS_VALIDATOR=true\n";
    }
    table(&mut text, config, gate, "QUORUM_SET")?;
    Ok(text)
}

fn table(text: &mut String, config: &Configuration, gate: GateId, path: &str) -> Result<(), String> {
    let set = &config.gates[gate];
    let (threshold, width) = (set.threshold, set.width());
    let percent =
        percent(threshold, width).ok_or(format!("no THRESHOLD_PERCENT gives {threshold} of {width}"))?;
    *text += &format!("\n[{path}]\nTHRESHOLD_PERCENT={percent} # {threshold} of {width}\n");
    if !set.processes.is_empty() {
        // Names go into comments, since stellar-core refuses one that the rest of the file also defines.
        let entry = |(i, &p): (usize, &Pid)| {
            let key = if config.id(p) == "self" { "$self" } else { config.id(p) };
            let comma = if i + 1 < set.processes.len() { "," } else { "" };
            let name = config.processes[p].name.as_ref().map(|name| format!(" # {}", safe(name)));
            format!("  {}{comma}{}\n", literal(key), name.unwrap_or_default())
        };
        let by_name = set.processes.iter().sorted_by_key(|&&p| &config.processes[p].name);
        *text += &format!("VALIDATORS=[\n{}]\n", by_name.enumerate().map(entry).join(""));
    }
    let mut taken = HashSet::new();
    for &inner in &set.inner {
        let stem = table_name(config, inner);
        let numbered = (2..).map(|n| format!("{stem}_{n}"));
        let name = [stem.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.clone()));
        table(text, config, inner, &format!("{path}.{}", name.unwrap_or_default()))?;
    }
    Ok(())
}

/// The organization that the set stands for, as a bare key. Lower case keeps it apart from the options.
fn table_name(config: &Configuration, gate: GateId) -> String {
    let listed = config.gates_under([gate]).into_iter().flat_map(|g| &config.gates[g].processes);
    let organization = listed.map(|&p| config.processes[p].organization.as_deref()).all_equal_value();
    let name = organization.ok().flatten().map_or("", |id| config.organization_name(id)).to_ascii_lowercase();
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).join("_");
    if words.is_empty() { "set".to_owned() } else { words.chars().take(40).collect() }
}
