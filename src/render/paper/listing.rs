//! Listings of tolerated sets and of quorums: a head, a line for each set, and a foot.

use crate::render::Names;
use crate::render::text::{counted, headline, processes, unit_nouns};
use crate::{Ending, GroupBy, Quorums, Tolerated, Verdict, ViewKind};

pub(crate) fn tolerated_head(answer: &Tolerated, maximal: bool) -> String {
    let model = &answer.fault_model;
    let admitted = match (model.max_faults, model.faults_by) {
        (Some(max), by) => format!(", at most {} faulty", counted(max, unit_nouns(by))),
        (None, by @ Some(_)) => format!(", whole {} faulty", unit_nouns(by)[1]),
        (None, None) => String::new(),
    };
    let title = if maximal { "MAXIMAL TOLERATED SETS" } else { "TOLERATED SETS" };
    headline(Verdict::Holds, title, &format!("a candidate of {}{admitted}", processes(answer.league.len())))
}

pub(crate) fn quorums_head(names: &Names, answer: &Quorums, all: bool) -> String {
    let view = match answer.view {
        ViewKind::True => "the true view".to_owned(),
        ViewKind::WorstCase => format!("the worst-case view for faulty (*) {}", names.list(&answer.faulty)),
        ViewKind::Heard => "the view given".to_owned(),
    };
    let scope = format!("of {} in {view}", names.process(&answer.of));
    headline(Verdict::Holds, if all { "QUORUMS" } else { "MINIMAL QUORUMS" }, &scope)
}

/// What there is to say about the view.
pub(crate) fn quorums_notes(names: &Names, answer: &Quorums) -> String {
    let mut out = match &answer.resilient_for[..] {
        [] => "The view is T-resilient for every T.\n".to_owned(),
        liars => format!("The view is T-resilient for every T that holds {}.\n", names.list(liars)),
    };
    if !answer.unheard.is_empty() {
        out += &format!("Unheard, and so in no quorum: {}\n", names.list(&answer.unheard));
    }
    out
}

pub(crate) fn line(names: &Names, set: &[String], faulty: &[String], by: Option<GroupBy>) -> String {
    format!("  {}\n", by.map_or_else(|| names.each_marked(set, faulty), |by| names.groups_of(by, set)))
}

pub(crate) fn foot(ending: &Ending, nouns: [&str; 2]) -> String {
    let gap = if ending.count == 0 { "" } else { "\n" };
    let listed = counted(ending.count, nouns);
    match ending.stopped {
        Some(stop) => format!("{gap}Stopped after {listed}: {stop}. There may be more.\n"),
        None if ending.complete && ending.count == 0 => format!("There is no {}.\n", nouns[0]),
        None if ending.complete => format!("{gap}{listed} in all.\n"),
        None if ending.smallest_first => {
            format!("{gap}Stopped at {listed}. There are more: raise --limit.\n")
        }
        None => format!("{gap}Stopped at {listed}. There are more, perhaps smaller ones: raise --limit.\n"),
    }
}
