//! One self-contained web page. Everything here is plain text: the template does the escaping.

mod graph;
mod sequence;
mod table;

use super::text::{fault_model, faults, minimality, processes, safe, unit_nouns};
use super::{Names, check, diff, model_check};
use crate::analysis::diff::Quantity;
use crate::analysis::survey::Survey;
use crate::{Check, Configuration, Finding, ModelCheck, Result, Verdict};
use askama::Template;
use itertools::Itertools;

/// What the page is made from.
pub(crate) struct Findings {
    /// Under the fault model that was asked for.
    pub asked: Survey,
    /// Counted the other way: by organization, or else by validator.
    pub other: Option<Survey>,
    pub attack: Option<ModelCheck>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    source: String,
    /// A CSS class, and a sign that says the same without colour.
    tone: [&'static str; 2],
    heading: String,
    summary: Vec<String>,
    scope: Vec<String>,
    columns: Vec<String>,
    margins: Vec<MarginRow>,
    overlap: Option<Overlap>,
    attack: Option<Attack>,
    graph: graph::Graph,
    rows: Vec<table::Row>,
}

struct MarginRow {
    label: String,
    meaning: String,
    values: Vec<String>,
}

/// Two quorums, as the members of only the first, of both, and of only the second.
struct Overlap {
    heading: &'static str,
    caption: String,
    roots: [String; 2],
    parts: [Vec<Chip>; 3],
    /// Faulty processes that are not in both quorums.
    other_faulty: Option<String>,
}

struct Chip {
    name: String,
    faulty: bool,
}

struct Attack {
    summary: Vec<String>,
    diagram: Option<sequence::Diagram>,
}

pub(crate) fn page(config: &Configuration, source: &str, findings: &Findings) -> Result<String> {
    let (names, check) = (Names::new(config), &findings.asked.check);
    let surveys = [&findings.asked].into_iter().chain(&findings.other);
    let surveys = surveys.sorted_by_key(|survey| survey.check.fault_model.faults_by.is_some()).collect_vec();
    let tier = findings.asked.network.top_tier.found().and_then(|ids| config.set_of_ids(ids).ok());
    let tier = tier.unwrap_or_else(|| config.nobody());
    let (mut heading, summary) = verdict_in_words(&names, findings);
    let with_quorum = config.survivors(&config.nobody());
    let stranded =
        findings.asked.watched().filter(|id| config.pid(id).is_some_and(|p| !with_quorum.contains(p)));
    let stranded = stranded.map(str::to_owned).collect_vec();
    if !stranded.is_empty() {
        heading = format!("No quorum for {}, even when nobody fails. {heading}", names.list(&stranded));
    }
    let covered = format!(
        "This verdict covers {} of {}, under {}.",
        check.league.len(),
        processes(check.processes),
        fault_model(&names, &check.fault_model)
    );
    super::fill(&Page {
        source: safe(source),
        tone: match check.verdict {
            _ if !stranded.is_empty() => ["bad", "✕"],
            Verdict::Holds => ["good", "✓"],
            Verdict::Violated => ["bad", "✕"],
            _ => ["doubt", "?"],
        },
        heading,
        summary,
        scope: [
            Some(covered),
            check::left_out(check),
            check::warning(config, check).map(|w| format!("Note that {w}.")),
        ]
        .into_iter()
        .flatten()
        .collect(),
        columns: surveys.iter().map(|survey| column(survey)).collect(),
        margins: margins(&names, &surveys),
        overlap: overlap(&names, &findings.asked),
        attack: findings.attack.as_ref().map(|answer| attack(&names, answer)),
        graph: graph::Graph::new(config, &names, &tier),
        rows: table::rows(config, &names, &tier, check),
    })
}

fn verdict_in_words(names: &Names, findings: &Findings) -> (String, Vec<String>) {
    let check = &findings.asked.check;
    let culprits = |size: usize| faults(size, check.fault_model.faults_by);
    let split = check.consistency.counterexample.as_ref().map(|c| match c.faults.size() {
        0 => "its members can disagree even when nobody is faulty".to_owned(),
        n => format!("{} can make its members disagree", culprits(n)),
    });
    let starved = check.availability.counterexample.as_ref().map(|c| {
        format!(
            "with {}, {} has no quorum among the correct members",
            culprits(c.faults.size()),
            names.process(&c.process)
        )
    });
    let heading = match check.verdict {
        Verdict::Holds => "A league: safe and live under the faults below".to_owned(),
        Verdict::Violated => format!("Not a league: {}", split.into_iter().chain(starved).join(", and ")),
        Verdict::Vacuous => "Nothing was proved".to_owned(),
        _ => "Not decided".to_owned(),
    };
    let holds_otherwise = |other: &&Check| {
        check.verdict == Verdict::Violated
            && other.verdict == Verdict::Holds
            && other.fault_model.faults_by.is_some()
    };
    let other = findings.other.as_ref().map(|other| &other.check).filter(holds_otherwise);
    let other = other.map(|_| "It is also a league when organizations fail only as a whole.".to_owned());
    let intersection = match findings.asked.network.verdict {
        Some(Verdict::Holds) => Some("When nobody lies, every two quorums share a process."),
        Some(Verdict::Violated) => {
            Some("Two quorums share no process, so the network can fork with nobody at fault.")
        }
        Some(Verdict::Vacuous) => Some("There is no quorum, so nothing can be agreed."),
        _ => None,
    };
    (
        heading,
        [check::conclusion(check), other, intersection.map(str::to_owned)].into_iter().flatten().collect(),
    )
}

fn column(survey: &Survey) -> String {
    let model = &survey.check.fault_model;
    let unit = if model.faults_by.is_some() { unit_nouns(model.faults_by)[0] } else { "validator" };
    match (&model.faulty, model.max_faults) {
        (Some(_), _) => "With the given faults".to_owned(),
        (_, Some(max)) => format!("By {unit}, at most {max}"),
        _ => format!("By {unit}"),
    }
}

fn margins(names: &Names, surveys: &[&Survey]) -> Vec<MarginRow> {
    let row = |label: &str, meaning: &str, value: &dyn Fn(&Survey) -> String| MarginRow {
        label: label.to_owned(),
        meaning: meaning.to_owned(),
        values: surveys.iter().map(|survey| value(survey)).collect(),
    };
    let quantity =
        |quantity: Quantity, process| move |survey: &Survey| diff::value(survey, quantity, process);
    let mut rows = vec![
        row(
            "League",
            "Whether faults that all its members tolerate can fork or halt them",
            &quantity(Quantity::League, None),
        ),
        row(
            "Splitting set",
            "The fewest liars that can fork any two processes, whether or not everybody tolerates them",
            &quantity(Quantity::Splitting, None),
        ),
        row("Blocking set", "The fewest failures that halt everybody", &quantity(Quantity::Blocking, None)),
        row("Smallest quorum", "The fewest that can agree on their own", &|survey| {
            diff::margin(survey, Some(survey.network.smallest_quorum.map(|set| set)))
        }),
    ];
    for id in surveys.iter().take(1).flat_map(|survey| survey.watched()) {
        let own = names.process(id);
        rows.push(row(
            &format!("Splitting {own}"),
            "The fewest liars that can part it from the top tier",
            &quantity(Quantity::Splitting, Some(id)),
        ));
        rows.push(row(
            &format!("Blocking {own}"),
            "The fewest other failures that leave it no quorum",
            &quantity(Quantity::Blocking, Some(id)),
        ));
    }
    rows
}

/// The counterexample, or else the smallest split, which is then outside the verdict's faults.
fn overlap(names: &Names, survey: &Survey) -> Option<Overlap> {
    let by = survey.check.fault_model.faults_by;
    let (heading, caption, faulty, roots, quorums) = match (
        &survey.check.consistency.counterexample,
        &survey.network.splitting_set,
    ) {
        (Some(c), _) => {
            let caption =
                format!("This takes {}, {}.", faults(c.faults.size(), by), minimality(c.faults.at_least));
            ("Counterexample", caption, &c.faults.faulty, &c.roots, &c.quorums)
        }
        (None, Finding::Found(found)) => {
            let caption = format!(
                "This takes {}. It is not a counterexample to the league, which promises only what its members tolerate.",
                faults(found.set.size, by)
            );
            ("Smallest split", caption, &found.set.members, &found.split.roots, &found.split.quorums)
        }
        _ => return None,
    };
    let has = |list: &[String], id: &String| list.binary_search(id).is_ok();
    let part = |from: usize, shared: bool| {
        let members = quorums[from].iter().filter(|id| has(&quorums[1 - from], id) == shared);
        members
            .map(|id| Chip { name: names.process(id), faulty: has(faulty, id) })
            .sorted_by_key(|chip| chip.name.to_lowercase())
            .collect()
    };
    let others =
        faulty.iter().filter(|id| !quorums.iter().all(|quorum| has(quorum, id))).cloned().collect_vec();
    Some(Overlap {
        heading,
        caption,
        roots: roots.each_ref().map(|id| names.process(id)),
        parts: [part(0, false), part(0, true), part(1, false)],
        other_faulty: (!others.is_empty()).then(|| names.list(&others)),
    })
}

fn attack(names: &Names, answer: &ModelCheck) -> Attack {
    let mut broken = answer
        .properties
        .iter()
        .filter_map(|(property, judgement)| Some((property, judgement.trace.as_ref()?)));
    let protocol = model_check::noun(answer.protocol);
    match broken.next() {
        Some((property, trace)) => Attack {
            summary: vec![format!(
                "This run of the {protocol} violates {property}. {}.",
                model_check::conclusion(names, trace)
            )],
            diagram: Some(sequence::Diagram::new(names, trace)),
        },
        None => Attack {
            summary: [format!("No attack on the {protocol} was found.")]
                .into_iter()
                .chain(model_check::coverage(answer))
                .collect(),
            diagram: None,
        },
    }
}

/// `text` cut to `most` characters, for a label in a drawing.
fn clipped(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}
