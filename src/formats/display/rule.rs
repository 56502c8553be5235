//! A quorum set on one line.

use super::names::Names;
use crate::model::{Configuration, GateId};

/// A gate in a line or two, with an organization's own set as `acme 2 of 3`.
pub(crate) fn brief(config: &Configuration, names: &Names, gate: GateId) -> String {
    let mut line = String::new();
    append(&mut line, (config, names), gate, 200, true);
    line
}

/// A gate as one safe line, such as `2 of {a, b, 1 of {c, d}}`. After about `room` bytes, members are left out.
pub(crate) fn rule_within(config: &Configuration, names: &Names, gate: GateId, room: usize) -> String {
    let mut line = String::new();
    append(&mut line, (config, names), gate, room, false);
    line
}

fn append(
    line: &mut String,
    (config, names): (&Configuration, &Names),
    gate: GateId,
    room: usize,
    is_brief: bool,
) {
    const LONGEST_NAME: usize = 80;
    let gate = &config.gates[gate];
    let organization = gate.processes.first().and_then(|&p| config.processes[p].organization.as_deref());
    if let Some(id) =
        organization.filter(|id| is_brief && gate.inner.is_empty() && names.staff(id) == gate.processes)
    {
        return *line += &format!(
            "{} {} of {}",
            super::escape::safe(config.organization_name(id)),
            gate.threshold,
            gate.width()
        );
    }
    *line += &format!("{} of {{", gate.threshold);
    for i in 0..gate.width() {
        *line += if i == 0 { "" } else { ", " };
        if line.len() >= room {
            *line += &format!("... {} more", gate.width() - i);
            break;
        }
        match gate.processes.get(i).map(|&p| names.process(config.id(p))) {
            Some(name) if name.len() <= LONGEST_NAME => *line += &name,
            Some(name) => *line += &format!("{}...", &name[..name.floor_char_boundary(LONGEST_NAME)]),
            None => append(line, (config, names), gate.inner[i - gate.processes.len()], room, is_brief),
        }
    }
    line.push('}');
}
