//! The answer of `diff`.

use super::text::{counted, fault_model, headline, painted, processes, row, unit_nouns};
use crate::analysis::diff::{Change, Diff, Kind, Quantity, TrustChange};
use crate::analysis::survey::Survey;
use crate::formats::display::{Names, rule};
use crate::{Analysis, Configuration, Finding, Margin, Verdict};
use itertools::Itertools;

/// How many distinct changes are spelled out.
const SHOWN: usize = 20;

pub(crate) fn text(old: &Configuration, new: &Configuration, diff: &Diff) -> String {
    let names = [Names::new(old), Names::new(new)];
    let title = match diff.verdict {
        Verdict::Holds => "NO WORSE",
        Verdict::Violated => "WORSE",
        _ => "UNKNOWN",
    };
    let scope = format!(
        "{} changed, {}",
        processes(diff.changes.len()),
        fault_model(&names[1], &diff.new.check.fault_model)
    );
    let mut out = headline(diff.verdict, title, &scope) + &changes([old, new], &names, &diff.changes);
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
                Change::Worse => moved(Verdict::Violated, "WORSE"),
                Change::Unknown => moved(Verdict::Unknown, "not decided"),
            },
        );
    }
    let is_unwatched = |change: &&TrustChange| {
        change.kind == Kind::Changed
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

/// One paragraph for each set of processes that changed in the same way.
fn changes(configs: [&Configuration; 2], names: &[Names; 2], changes: &[TrustChange]) -> String {
    let assumptions = |side: usize, change: &TrustChange| {
        configs[side].pid(&change.process).map(|p| configs[side].assumptions(p))
    };
    let alike = changes.iter().into_group_map_by(|change| [0, 1].map(|side| assumptions(side, change)));
    let alike = alike.into_iter().sorted_by_key(|(_, group)| &group[0].process).collect_vec();
    let mut out = String::new();
    for (sides, group) in alike.iter().take(SHOWN) {
        let (change, ids) = (group[0], group.iter().map(|change| change.process.clone()).collect_vec());
        out += &match change.kind {
            Kind::Added => row("added", &names[1].list(&ids)),
            Kind::Removed => row("removed", &names[0].list(&ids)),
            Kind::Changed => row("changed", &names[1].list(&ids)),
        };
        for (side, label) in ["  before", "  after"].into_iter().enumerate() {
            let shown = sides[side].map(|own| {
                own.map_or("no quorum set".to_owned(), |own| rule(configs[side], &names[side], own.gate))
            });
            out += &shown.map_or_else(String::new, |rule| row(label, &rule));
        }
        for (side, label, ids) in
            [(1, "  now trusts", &change.now_trusts), (0, "  drops", &change.no_longer_trusts)]
        {
            if sides.iter().all(|own| own.flatten().is_some()) && !ids.is_empty() {
                out += &row(label, &names[side].list(ids));
            }
        }
    }
    if alike.len() > SHOWN {
        out += &format!("and {} other changes (see --json)\n", alike.len() - SHOWN);
    }
    if out.is_empty() { out } else { out + "\n" }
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
        Some(Verdict::Vacuous) => "vacuous",
        _ => "unknown",
    };
    match quantity {
        Quantity::League => match survey.check.fault_sets().min_by_key(|set| set.size()) {
            Some(set) => format!("broken by {}", size(survey, set.size(), set.at_least)),
            None => verdict(Some(survey.check.verdict)).to_owned(),
        },
        Quantity::Intersection => verdict(survey.network.verdict).to_owned(),
        Quantity::Splitting => margin(survey, survey.margins(process).map(Analysis::splitting)),
        Quantity::Blocking => margin(survey, survey.margins(process).map(Analysis::blocking)),
    }
}
