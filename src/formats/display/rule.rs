//! A quorum set on one line.

use super::names::Names;
use crate::model::{Configuration, GateId};

/// About how many bytes a rule may take before the rest is left out.
const ROOM: usize = 600;

/// A gate as one safe line of bounded length, such as `2 of {a, b, 1 of {c, d}}`.
pub(crate) fn rule(config: &Configuration, names: &Names, gate: GateId) -> String {
    rule_within(config, names, gate, ROOM)
}

/// Like [`rule`], but members are left out only after about `room` bytes.
pub(crate) fn rule_within(config: &Configuration, names: &Names, gate: GateId, room: usize) -> String {
    let mut line = String::new();
    append(&mut line, config, names, gate, room);
    line
}

fn append(line: &mut String, config: &Configuration, names: &Names, gate: GateId, room: usize) {
    const LONGEST_NAME: usize = 80;
    let gate = &config.gates[gate];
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
            None => append(line, config, names, gate.inner[i - gate.processes.len()], room),
        }
    }
    line.push('}');
}
