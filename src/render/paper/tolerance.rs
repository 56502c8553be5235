//! Whose assumptions hold under one fault set, and the chains of trust that fail.

use crate::render::Names;
use crate::render::text::{counted, headline, processes, row};
use crate::render::wrap::{DEFAULT_WIDTH, wrapped};
use crate::{Configuration, Reason, Tolerance, Verdict};
use itertools::Itertools;
use std::collections::HashMap;

/// A longer chain continues on the line of the process at which it is cut.
const LINKS_SHOWN: usize = 6;
/// No further reason is begun after this many lines.
const LINES_SHOWN: usize = 40;

pub(crate) fn text(config: &Configuration, answer: &Tolerance) -> String {
    let names = Names::new(config);
    let title = match answer.verdict {
        Verdict::Holds => "TOLERATED",
        Verdict::Violated => "NOT TOLERATED",
        _ => "VACUOUS",
    };
    let mut out =
        headline(answer.verdict, title, &format!("a candidate of {}", processes(answer.league.len())));
    out += &row("faulty", &names.list(&answer.faulty));
    out += &row("satisfied", &names.list(&answer.satisfied));
    out += &row("unsatisfied", &names.list(&answer.unsatisfied));

    let reason_of: HashMap<&String, &Reason> =
        answer.reasons.iter().flat_map(|reason| reason.processes.iter().map(move |p| (p, reason))).collect();
    for (shown, reason) in answer.reasons.iter().enumerate() {
        if wrapped(&out, DEFAULT_WIDTH).lines().count() > LINES_SHOWN {
            let rest = counted(answer.reasons.len() - shown, ["more reason", "more reasons"]);
            out += &format!("\n  --json has {rest}.\n");
            break;
        }
        let who = names.list(&reason.processes);
        if reason.blocked_by.is_empty() {
            out += &format!("\n  {who}\n    no slices are known, or none can be met\n");
            continue;
        }
        let blockers = names.marked(&reason.blocked_by, &answer.faulty);
        out += &format!("\n  {who}\n    every slice holds one of {blockers}\n");
        let links = std::iter::successors(reason.through.as_ref(), |p| reason_of.get(p)?.through.as_ref());
        let links = links.take(LINKS_SHOWN).collect_vec();
        let end = match links.last().and_then(|p| reason_of.get(p)) {
            None => ", which is faulty",
            Some(last) if last.through.is_none() => ", which has no slices",
            Some(_) => ", and so on",
        };
        let chain = reason.processes.iter().take(1).chain(links).map(|p| names.process(p)).join(" -> ");
        out += &format!("    chain of trust: {chain}{end}\n");
    }

    let members = answer.unsatisfied.iter().filter(|p| answer.league.binary_search(p).is_ok()).cloned();
    out + &match answer.verdict {
        Verdict::Holds => "\nThe assumptions of every correct member hold.\n".to_owned(),
        Verdict::Violated => {
            format!("\nThe assumptions of these members fail: {}\n", names.list(&members.collect_vec()))
        }
        _ => "\nNo member of the candidate is correct, so this says nothing.\n".to_owned(),
    }
}
