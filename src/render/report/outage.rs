//! The network as `templates/report/cascade.js` and `outage.js` read it.

use super::scene::{Scene, capitalised, nouns};
use crate::GroupBy;
use crate::model::{Pid, ProcessSet};
use crate::render::text::safe;
use itertools::Itertools;
use serde_json::{Value, json};

/// A node is known by its place among the sorted ids, as everywhere in the model.
pub(super) fn data(scene: &Scene) -> String {
    let Scene { config, names, with_quorum, .. } = scene;
    let list = |set: &ProcessSet| set.iter().collect_vec();
    // A node that never had a quorum is never shown.
    let name = |p: Pid| if with_quorum.contains(p) { names.process(config.id(p)) } else { String::new() };
    let watched = config.set(scene.subject.watched.iter().filter_map(|id| config.pid(id)));
    let groupings = [GroupBy::Organization, GroupBy::Country, GroupBy::Isp].map(|by| grouping(scene, by));
    let smallest = scene.findings.margins.network.blocking_set.found().into_iter();
    json!({
        "gates": config.gates.iter().map(|gate| json!([gate.threshold, gate.processes, gate.inner])).collect_vec(),
        "rules": (0..config.len()).map(|p| config.assumptions(p).map(|own| own.gate)).collect_vec(),
        "names": (0..config.len()).map(name).collect_vec(),
        "first": list(&(scene.core() | &watched)),
        "idle": list(&(with_quorum & &config.not_validating())),
        "smallest": smallest.flat_map(|set| &set.members).filter_map(|id| config.pid(id)).collect_vec(),
        "groupings": groupings.into_iter().flatten().collect_vec(),
    })
    .to_string()
}

fn grouping(scene: &Scene, by: GroupBy) -> Option<Value> {
    let config = scene.config;
    let labelled = scene.with_quorum.iter().filter_map(|p| Some((by.of(&config.processes[p])?, p)));
    let name =
        |label| safe(if by == GroupBy::Organization { config.organization_name(label) } else { label });
    let groups = labelled.into_group_map().into_iter().map(|(label, members)| (name(label), members));
    let groups =
        groups.sorted_by_cached_key(|(name, members)| (name.to_lowercase(), members[0])).collect_vec();
    let [one, many] = nouns(Some(by));
    (!groups.is_empty())
        .then(|| json!({"title": capitalised(many), "rest": format!("No {one}"), "groups": groups}))
}
