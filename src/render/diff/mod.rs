//! The answer of `diff`.

mod changes;

use super::Names;
use super::analyze::requirement;
use super::text::{counted, fault_model, headline, painted, processes, row, unit_nouns};
use crate::analysis::diff::{Change, ChangeKind, Diff, Quantity, TrustChange};
use crate::analysis::survey::Survey;
use crate::{Analysis, Configuration, Finding, Margin, Verdict};
use itertools::Itertools;

pub(crate) fn text(old: &Configuration, new: &Configuration, diff: &Diff) -> String {
    let names = [Names::new(old), Names::new(new)];
    let title = match diff.verdict {
        Verdict::Holds => "NO WORSE",
        Verdict::Violated
            if diff.stranded.is_empty() && diff.measures.iter().all(|m| m.change != Change::Worse) =>
        {
            "BELOW THE REQUIRED MARGIN"
        }
        Verdict::Violated => "WORSE",
        _ => "UNKNOWN",
    };
    let scope = format!(
        "{} changed, {}",
        processes(diff.changes.len()),
        fault_model(&names[1], &diff.new.check.fault_model)
    );
    let mut out = headline(diff.verdict, title, &scope);
    if diff.new.check.halted {
        out += &row("network", &(painted(Verdict::Violated, "halted") + ": it has no quorum at all"));
    }
    for measure in &diff.measures {
        let process = measure.process.as_deref();
        let label = match (measure.name, process) {
            (Quantity::League, _) => "league",
            (Quantity::Intersection, _) => "intersection",
            (Quantity::Splitting, None) => "splitting set",
            (Quantity::Blocking, None) => "blocking set",
            (Quantity::Splitting, Some(id)) => {
                out += &format!("margins of {}\n", names[1].process(id));
                "  splitting"
            }
            (Quantity::Blocking, Some(_)) => "  blocking",
        };
        let [before, after] = [&diff.old, &diff.new].map(|survey| value(survey, measure.name, process));
        let moved =
            |verdict: Verdict, word: &str| format!("{before} -> {after}   {}", painted(verdict, word));
        out += &row(
            label,
            &match measure.change {
                Change::Same => format!("{after}, as before"),
                Change::New => after.clone(),
                Change::Better => moved(Verdict::Holds, "better"),
                Change::NoGain if measure.name == Quantity::League => {
                    moved(Verdict::Unknown, "no gain: less is tolerated")
                }
                Change::NoGain => moved(Verdict::Unknown, "no gain: halted"),
                Change::Worse => moved(Verdict::Violated, "WORSE"),
                Change::Unknown => moved(Verdict::Unknown, "not decided"),
            },
        );
        if let (Quantity::League, Some(split)) = (measure.name, diff.new.check.untolerated_split.found()) {
            let size = size(&diff.new, split.faults.size(), split.faults.at_least);
            out += &row("", &format!("but {size}, whose failure some members do not tolerate, can fork it"));
        }
    }
    out.extend(diff.requirements.iter().map(|required| requirement(&names[1], required)));
    if !diff.stranded.is_empty() {
        out += &row("no quorum", &painted(Verdict::Violated, &names[1].list(&diff.stranded)));
    }
    let leagues = [&diff.old, &diff.new].map(|survey| &survey.check.league);
    for (side, verb) in [(1, "gains"), (0, "loses")] {
        let moved = leagues[side]
            .iter()
            .filter(|id| leagues[1 - side].binary_search(id).is_err())
            .cloned()
            .collect_vec();
        if !moved.is_empty() {
            out += &row("candidate", &format!("{verb} {}", names[side].list(&moved)));
        }
    }
    if !diff.changes.is_empty() {
        out += &format!("\n{}", changes::Sides::new([old, new], &names).text(&diff.changes));
    }
    let is_unwatched = |change: &&TrustChange| {
        change.kind == ChangeKind::Changed
            && diff.new.margins(Some(&change.process)).is_none()
            && new.pid(&change.process).is_some_and(|p| new.assumptions(p).is_some())
    };
    match diff.changes.iter().filter(is_unwatched).count() {
        0 => out,
        n => {
            out + &format!(
                "\nNot compared: the own margins of {} that changed. Name any with --for.\n",
                processes(n)
            )
        }
    }
}

fn size(survey: &Survey, size: usize, at_least: Option<usize>) -> String {
    let nouns = unit_nouns(survey.check.fault_model.faults_by);
    at_least.map_or_else(String::new, |n| format!("{n} to ")) + &counted(size, nouns)
}

pub(crate) fn margin(survey: &Survey, margin: Option<Finding<&Margin>>) -> String {
    match margin {
        Some(Finding::Found(margin)) => size(survey, margin.size, margin.at_least),
        Some(Finding::None) => "none".to_owned(),
        _ => "unknown".to_owned(),
    }
}

/// A quantity in a few words, such as "3 processes". A margin is that of `process`, or else of the network.
pub(crate) fn value(survey: &Survey, quantity: Quantity, process: Option<&str>) -> String {
    let verdict = |verdict: Option<Verdict>| match verdict {
        Some(Verdict::Holds) => "holds",
        Some(Verdict::Violated) => "broken",
        Some(Verdict::Vacuous) if survey.check.halted => "halted",
        Some(Verdict::Vacuous) => "vacuous",
        _ => "unknown",
    };
    match quantity {
        Quantity::League => match survey.check.fault_sets().min_by_key(|set| set.size()) {
            Some(set) if set.size() == 0 => "broken with nobody faulty".to_owned(),
            Some(set) => format!("broken by {}", size(survey, set.size(), set.at_least)),
            None => verdict(Some(survey.check.verdict)).to_owned(),
        },
        Quantity::Intersection => verdict(survey.network.verdict).to_owned(),
        Quantity::Splitting => margin(survey, survey.margins(process).map(Analysis::splitting)),
        Quantity::Blocking => margin(survey, survey.margins(process).map(Analysis::blocking)),
    }
}
