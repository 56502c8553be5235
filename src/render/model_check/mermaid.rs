//! A trace as a Mermaid sequence diagram.

use super::{Names, conclusion, explanation, party};
use crate::{Configuration, Event, EventKind, Trace};
use itertools::Itertools;

/// Text that Mermaid only displays: all but plain characters become its numeric entities.
fn escape(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " (),.*_".contains(c);
    text.chars().map(|c| if is_plain(c) { c.to_string() } else { format!("#{};", u32::from(c)) }).collect()
}

impl Trace {
    /// The trace as a Mermaid sequence diagram, with the display names of `config`.
    pub fn mermaid(&self, config: &Configuration) -> String {
        mermaid(config, self)
    }
}

pub(crate) fn mermaid(config: &Configuration, trace: &Trace) -> String {
    let names = Names::new(config);
    let local = trace.events.iter().filter(|event| event.kind != EventKind::Network);
    let named = local.flat_map(|event| [event.from.as_ref(), event.to.as_ref()]);
    let parties = named.chain(trace.affected.iter().map(Some)).sorted().dedup().collect_vec();
    let alias = |id: &Option<String>| format!("P{}", parties.partition_point(|&other| other < id.as_ref()));
    let everybody = [0, parties.len().saturating_sub(1)].iter().dedup().map(|i| format!("P{i}")).join(",");

    let mut lines = vec!["%% leaguecheck diagram, version 1. A star marks a faulty process.".to_owned()];
    for (i, &id) in parties.iter().enumerate() {
        lines.push(format!("participant P{i} as {}", escape(&party(&names, trace, id))));
    }
    for event in &trace.events {
        let label = escape(&format!("{}. {}", event.number, event.message));
        let reason = escape(&explanation(&names, trace, event));
        lines.push(match event.kind {
            EventKind::Message => {
                let lie = event.claimed_slices.as_deref().map(Event::claim_in_words);
                let lie = lie.map(|claim| format!(", claiming {claim}")).unwrap_or_default();
                format!("{}->>{}: {label}{lie}", alias(&event.from), alias(&event.to))
            }
            EventKind::Rule => format!("Note over {}: {label}<br/>{reason}", alias(&event.to)),
            EventKind::Network => format!("Note over {everybody}: {label}<br/>{reason}"),
        });
    }
    lines.push(format!("Note over {everybody}: {}", escape(&conclusion(&names, trace))));
    format!("sequenceDiagram\n{}", lines.iter().map(|line| format!("    {line}\n")).join(""))
}
