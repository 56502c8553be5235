//! The trust graph for Graphviz: a box for each process, and an oval for each shared threshold.

use crate::formats::display::Names;
use crate::formats::display::safe;
use crate::model::{Configuration, Pid};
use std::collections::BTreeMap;

const HEAD: &str = "\
// leaguecheck trust graph, version 1
digraph trust {
  rankdir=LR;
  node [shape=box];
";

/// Graphviz gives a meaning to backslashes and to HTML entities in a label.
fn label(safe_text: &str) -> String {
    const LONGEST: usize = 200;
    let text = &safe_text[..safe_text.floor_char_boundary(LONGEST)];
    format!("label=\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

pub(super) fn graph(config: &Configuration) -> String {
    let names = Names::new(config);
    let mut organizations: BTreeMap<Option<&str>, Vec<Pid>> = BTreeMap::new();
    for (p, process) in config.processes.iter().enumerate() {
        organizations.entry(process.organization.as_deref()).or_default().push(p);
    }
    let boxes = |indent: &str, members: &[Pid]| -> String {
        let line = |&p: &Pid| {
            let style = if config.assumptions(p).is_some() { "" } else { ", style=dashed" };
            format!("{indent}p{p} [{}{style}];\n", label(&names.process(config.id(p))))
        };
        members.iter().map(line).collect()
    };

    let mut dot = HEAD.to_owned();
    for (i, (organization, members)) in organizations.iter().enumerate() {
        dot += &match organization.map(|id| label(&safe(config.organization_name(id)))) {
            Some(name) => format!("  subgraph cluster_{i} {{\n    {name};\n{}  }}\n", boxes("    ", members)),
            None => boxes("  ", members),
        };
    }
    for (g, gate) in config.gates.iter().enumerate() {
        dot += &format!("  g{g} [label=\"{} of {}\", shape=oval];\n", gate.threshold, gate.width());
        dot.extend(gate.processes.iter().map(|p| format!("  g{g} -> p{p};\n")));
        dot.extend(gate.inner.iter().map(|inner| format!("  g{g} -> g{inner};\n")));
    }
    for (p, assumptions) in (0..config.len()).filter_map(|p| Some((p, config.assumptions(p)?))) {
        let tail = if assumptions.in_own_slices { ", dir=both, arrowtail=dot" } else { "" };
        dot += &format!("  p{p} -> g{} [style=bold{tail}];\n", assumptions.gate);
    }
    dot + "}\n"
}
