//! The margins, each with its members and with what it was before the what-ifs.

use super::scene::{Scene, capitalised, nodes, nouns};
use crate::analysis::report::Margins;
use crate::render::analyze::cell;
use crate::{Analysis, Finding, GroupBy, Margin, MarginChange, Question};
use itertools::Itertools;

/// More critical groups than this are only counted.
const GROUPS: usize = 30;

/// The two margins of a node or of the network.
pub(super) struct Deck {
    pub heading: String,
    pub note: Option<String>,
    pub cards: [Card; 2],
}

pub(super) struct Card {
    pub title: &'static str,
    pub meaning: &'static str,
    pub figures: Vec<Figure>,
}

/// A margin in one unit.
#[derive(Default)]
pub(super) struct Figure {
    /// Empty if there is no number, and `unit` then says why.
    pub number: String,
    pub unit: String,
    pub before: Option<String>,
    /// A CSS class, and words that say the same.
    pub change: Option<(&'static str, &'static str)>,
    pub members: Option<String>,
    pub notes: Vec<String>,
    /// For a blocking set, its members as the outage's script knows them.
    pub outage: Option<String>,
}

pub(super) struct Fact {
    pub label: &'static str,
    pub meaning: &'static str,
    pub lines: Vec<String>,
}

fn members(scene: &Scene, by: Option<GroupBy>, margin: &Margin) -> String {
    const BY_NAME: usize = 12;
    match &margin.groups {
        Some(groups) => scene.names.groups(by, groups),
        None if margin.size <= BY_NAME => scene.names.each(&margin.members),
        None => scene.names.by_organization(&margin.members),
    }
}

impl Figure {
    fn new(scene: &Scene, by: Option<GroupBy>, question: Question, margin: &Finding<&Margin>) -> Self {
        let [one, many] = nouns(by);
        let words = |unit: String| Figure { unit, ..Figure::default() };
        let set = match margin {
            Finding::Found(set) => set,
            Finding::None => return words(format!("No set of {many} can")),
            _ => return words(format!("Not decided by {one}")),
        };
        let pids = set.members.iter().filter_map(|id| scene.config.pid(id));
        let already = if question == Question::Splitting { "It can fork" } else { "It is halted" };
        Figure {
            number: cell(margin),
            unit: if set.size == 1 && set.minimum { one } else { many }.to_owned(),
            members: Some(match set.size {
                0 => format!("{already} with nobody faulty"),
                _ => members(scene, by, set),
            }),
            notes: set.at_least.iter().map(|_| "The exact number was not decided.".to_owned()).collect(),
            outage: (question == Question::Blocking && set.size > 0).then(|| { pids }.join(" ")),
            ..Figure::default()
        }
    }

    /// What is halted cannot fork, and a number would pass for safety.
    fn halted(by: Option<GroupBy>) -> Self {
        Figure { unit: format!("No margin by {}, as there is no quorum", nouns(by)[0]), ..Figure::default() }
    }

    fn compared(self, before: &Finding<&Margin>, after: &Finding<&Margin>) -> Self {
        let ([was_least, was_most], [least, most]) = (before.range(), after.range());
        let (is_moved, change) = match () {
            () if *before == Finding::NotAsked || *after == Finding::NotAsked => return self,
            () if most < was_least => (true, ("worse", "▼ worse")),
            () if least > was_most => (true, ("better", "▲ better")),
            () if [least, was_least] == [was_most, most] && least == most => (false, ("same", "as before")),
            () => (true, ("same", "change not decided")),
        };
        Figure { before: is_moved.then(|| cell(before)), change: Some(change), ..self }
    }

    fn of(
        scene: &Scene,
        by: Option<GroupBy>,
        question: Question,
        now: &Analysis,
        was: Option<&Analysis>,
    ) -> Self {
        let is_void =
            |answer: &Analysis| question == Question::Splitting && answer.blocking().range()[1] == 0;
        if is_void(now) {
            return Figure::halted(by);
        }
        let was = was.filter(|was| !is_void(was)).map_or(Finding::NotAsked, |was| was.margin(question));
        Figure::new(scene, by, question, &now.margin(question)).compared(&was, &now.margin(question))
    }

    fn of_cfg(scene: &Scene, change: &MarginChange) -> Self {
        let [before, after, tier] =
            [&change.before, &change.after, &change.top_tier].map(|m| m.map(|set| set));
        if after == Finding::NotAsked {
            return Figure::halted(change.faults_by);
        }
        let mut figure = Figure::new(scene, change.faults_by, change.name, &after).compared(&before, &after);
        figure.notes.push(format!("The top tier's is {}.", cell(&tier)));
        // The checklist counts nodes that are not validating as stopped, so the outage must stop them too.
        let idle = &scene.with_quorum & &scene.config.not_validating();
        let idle = idle.iter().filter(|&p| Some(scene.config.id(p)) != scene.subject.node.as_deref());
        figure.outage = figure.outage.map(|set| set + &idle.map(|p| format!(" {p}")).join(""));
        figure
    }
}

fn cards(meanings: [&'static str; 2], figures: impl Fn(Question) -> Vec<Figure>) -> [Card; 2] {
    [
        Card { title: "To fork it", meaning: meanings[0], figures: figures(Question::Splitting) },
        Card { title: "To halt it", meaning: meanings[1], figures: figures(Question::Blocking) },
    ]
}

pub(super) fn decks(scene: &Scene) -> Vec<Deck> {
    let own = scene.subject.watched.iter().enumerate().map(|(i, id)| own_deck(scene, i, id)).collect_vec();
    let network = [network_deck(scene)];
    match scene.findings.preflight {
        Some(_) => own.into_iter().chain(network).collect(),
        None => network.into_iter().chain(own).collect(),
    }
}

fn own_deck(scene: &Scene, index: usize, id: &String) -> Deck {
    let preflight = scene.findings.preflight.as_ref().filter(|answer| answer.node.as_ref() == Some(id));
    let changes = preflight.map_or(&[][..], |answer| &answer.margins);
    let figures = |question| {
        let checked = changes.iter().filter(|change| change.name == question);
        let others = scene.counts().into_iter().filter(|m| changes.iter().all(|c| c.faults_by != m.by));
        checked
            .map(|change| Figure::of_cfg(scene, change))
            .chain(others.map(|margins| Figure::of(scene, margins.by, question, &margins.own[index], None)))
            .collect()
    };
    let meanings = [
        "Splitting set: the fewest liars that can part it from the top tier",
        "Blocking set: the fewest other failures that leave it no quorum",
    ];
    let note = "As in the checklist, nodes that are not validating count as stopped here.";
    Deck {
        heading: format!("Margins of {}", scene.names.process(id)),
        note: (!changes.is_empty() && scene.config.knows_who_validates()).then(|| note.to_owned()),
        cards: cards(meanings, figures),
    }
}

fn network_deck(scene: &Scene) -> Deck {
    let figure = |margins: &Margins, question| {
        let Margins { by, network, extras, .. } = margins;
        let mut figure = Figure::of(scene, *by, question, network, extras.original.as_ref());
        let tier = extras.tier.as_ref().filter(|_| question == Question::Splitting).map(Analysis::splitting);
        let tier =
            tier.filter(|tier| tier.range() != network.splitting().range() && !figure.number.is_empty());
        figure.notes.extend(tier.map(|tier| match tier {
            Finding::None => "The top tier itself cannot be forked.".to_owned(),
            _ => format!("Within the top tier it is {}.", cell(&tier)),
        }));
        figure
    };
    let meanings = [
        "Splitting set: the fewest liars that can make two correct nodes disagree",
        "Blocking set: the fewest failures that leave nobody a quorum",
    ];
    let faults = &scene.options.faults;
    let note = "A margin speaks of every fault set. The limit on faults applies only to the league.";
    Deck {
        heading: format!("Margins of {}", scene.audience()),
        note: (faults.max_faults.is_some() || faults.faulty.is_some()).then(|| note.to_owned()),
        cards: cards(meanings, |question| scene.counts().iter().map(|m| figure(m, question)).collect()),
    }
}

pub(super) fn facts(scene: &Scene) -> Vec<Fact> {
    let line = |by: Option<GroupBy>, margin: Finding<&Margin>| match margin {
        Finding::Found(set) if set.size == 0 => "0: some quorum has none".to_owned(),
        Finding::Found(set) => {
            let unit = nouns(by)[usize::from(set.size != 1)];
            format!("{} {unit}: {}", cell(&margin), members(scene, by, set))
        }
        Finding::None => "None, as there is no quorum".to_owned(),
        _ => format!("Not decided by {}", nouns(by)[0]),
    };
    let lines = |of: fn(&Margins) -> &Finding<Margin>| {
        scene.counts().iter().map(|margins| line(margins.by, of(margins).map(|set| set))).dedup().collect()
    };
    let tier = match scene.findings.tier.as_ref().map(|tier| scene.config.ids(tier)) {
        Some(ids) if ids.is_empty() => "None, as there is no quorum".to_owned(),
        Some(ids) => format!("{}: {}", nodes(ids.len()), scene.names.by_organization(&ids)),
        None => "Not decided".to_owned(),
    };
    let critical = match scene.findings.critical_groups.found().map(Vec::as_slice) {
        None => vec!["Not decided".to_owned()],
        Some(_) if scene.findings.margins.network.counterexample.is_some() => {
            vec![capitalised(&format!("{} is split already", scene.audience()))]
        }
        Some([]) => vec!["None".to_owned()],
        Some(groups) => {
            let more = (groups.len() > GROUPS).then(|| format!("and {} more", groups.len() - GROUPS));
            groups.iter().take(GROUPS).map(|group| scene.names.list(group)).chain(more).collect()
        }
    };
    let fact = |label, meaning, lines| Fact { label, meaning, lines };
    let mut facts = vec![
        fact("Top tier", "The members of the minimal quorums", vec![tier]),
        fact(
            "Smallest quorum",
            "The fewest that can agree on their own",
            lines(|m| &m.network.smallest_quorum),
        ),
        fact("Critical groups", "A careless quorum set in one of these would split the network", critical),
    ];
    if scene.findings.margins.extras.history != Finding::NotAsked {
        facts.push(fact(
            "History margin",
            "The fewest working archives in any quorum",
            lines(|m| &m.extras.history),
        ));
    }
    facts
}
