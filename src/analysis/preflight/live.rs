//! Whether the node has a quorum among the nodes that are validating now.

use super::answer::{Checked, Checkpoint, Level, Notice};
use super::scene::{Scene, Sheet};
use crate::Verdict;
use crate::formats::display::Names;
use crate::model::{Configuration, ProcessSet};
use itertools::Itertools;

pub(super) fn check(network: &Configuration, scene: &Scene) -> (Checked, Vec<Notice>) {
    let (config, mut sheet) = (&scene.after, Sheet::new(Checkpoint::Live));
    let survivors = config.survivors(&config.nobody());
    let mut lost = &config.listed_by([scene.node]) - &survivors;
    lost.remove(scene.node);
    let strangers = config.set(lost.iter().filter(|&p| network.pid(config.id(p)).is_none()));
    let stopped = config.set(lost.iter().filter(|&p| config.processes[p].stopped));
    let unknown =
        config.set((&(&lost - &strangers) - &stopped).iter().filter(|&p| config.assumptions(p).is_none()));
    let stranded = &(&(&lost - &strangers) - &stopped) - &unknown;

    let names = Names::new(config);
    let describe = |(set, state): (&ProcessSet, &str)| {
        (!set.is_empty()).then(|| format!("{state}: {}", names.by_organization(&config.ids(set))))
    };
    let states = [
        (&stopped, "stopped"),
        (&strangers, "not in the network file"),
        (&unknown, "no known quorum set"),
        (&stranded, "without a quorum themselves"),
    ];
    let who = states.into_iter().filter_map(describe).join("; ");
    let first = lost.iter().sorted_by_key(|&p| !stopped.contains(p)).take(stopped.len().max(1));
    let first = first.filter_map(|p| scene.laid.keys_at.get(config.id(p))).min();
    let line = first.map(|&at| scene.overlay.lines.line(at)).or(scene.line_of_set());
    let remedy = if !lost.is_empty() && strangers == lost && strangers.len() + 1 >= scene.laid.keys_at.len() {
        "check that the file is of the right network, and has whole keys (fullkeys=true)"
    } else {
        "replace them with nodes that are validating"
    };
    if !survivors.contains(scene.node) {
        sheet.note(
            Level::Error,
            line,
            &format!("the node has no live quorum, as it lists too many that cannot help ({who})"),
            remedy,
        );
    } else if !lost.is_empty() {
        sheet.note(Level::Warning, line, &format!("the node lists some that cannot help it ({who})"), remedy);
    }
    if !network.knows_who_validates() {
        let cause = "the network file does not say who is validating, so a live quorum was not checked";
        sheet.note(
            Level::Warning,
            None,
            cause,
            "fetch it from Radar, or from stellar-core's quorum endpoint",
        );
        sheet.mark(Verdict::Vacuous);
    }
    sheet.close(["it has a quorum among the nodes that are validating", "the node would not close a ledger"])
}
