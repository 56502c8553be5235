//! The top of the page, and the league's verdict.

use super::about::file_name;
use super::scene::{Scene, Tone, capitalised, nodes, nouns};
use crate::render::text::{fault_model, faults, processes, safe};
use crate::render::{check, preflight};
use crate::{Check, Checkpoint, Finding, Level, Margin, Preflight, Verdict};
use itertools::Itertools;

/// More findings of one check than this are left to `preflight`.
const FINDINGS: usize = 50;

pub(super) struct Lead {
    pub tone: Tone,
    pub heading: String,
    pub alarms: Vec<String>,
    pub summary: Vec<String>,
    pub checklist: Vec<Item>,
}

pub(super) struct Item {
    pub tone: Tone,
    pub question: &'static str,
    pub outcome: String,
    pub summary: String,
    pub notes: Vec<Note>,
    pub omitted: usize,
}

pub(super) struct Note {
    pub tone: Tone,
    pub label: String,
    pub cause: String,
    pub remedy: Option<String>,
}

impl Lead {
    pub fn new(scene: &Scene) -> Self {
        let mut alarms = scene.alarms.clone();
        let network = &scene.findings.margins.network;
        let (tone, heading) = match &scene.findings.preflight {
            Some(answer) => restart(scene, answer),
            None if !alarms.is_empty() => (Tone::Bad, alarms.remove(0)),
            None if network.splitting().is_open() || network.blocking().is_open() => {
                (Tone::Doubt, margins(scene))
            }
            None => (Tone::Plain, margins(scene)),
        };
        let idle = (&scene.with_quorum & &scene.config.not_validating()).len();
        let summary = [
            (network.verdict == Some(Verdict::Holds))
                .then(|| "With nobody faulty, every two quorums share a node.".to_owned()),
            (idle > 0).then(|| {
                let verb = if idle == 1 { "is" } else { "are" };
                format!("The margins count on {} that {verb} not validating now.", nodes(idle))
            }),
        ];
        let checklist = scene.findings.preflight.as_ref().map(|answer| checklist(scene, answer));
        Lead {
            tone,
            heading,
            alarms,
            summary: summary.into_iter().flatten().filter(|_| checklist.is_none()).collect(),
            checklist: checklist.unwrap_or_default(),
        }
    }
}

fn restart(scene: &Scene, answer: &Preflight) -> (Tone, String) {
    let node = scene.subject.node.as_ref().filter(|id| *id != "self");
    let node = node.map_or("the node".to_owned(), |id| scene.names.process(id));
    let cfg =
        if scene.asked.cfg_path() == "-" { "this cfg".to_owned() } else { file_name(scene.asked.cfg_path()) };
    match answer.verdict {
        Verdict::Violated => (Tone::Bad, format!("Do not restart {node} with {cfg}")),
        Verdict::Holds if answer.findings.is_empty() && scene.alarms.is_empty() => {
            (Tone::Good, format!("Ready to restart {node} with {cfg}"))
        }
        Verdict::Holds => (Tone::Doubt, format!("Read the warnings before you restart {node} with {cfg}")),
        _ => (Tone::Doubt, format!("Not decided whether {node} can be restarted with {cfg}")),
    }
}

/// Both margins in one sentence.
fn margins(scene: &Scene) -> String {
    let margins = &scene.findings.margins;
    let [one, many] = nouns(margins.by);
    let clause = |margin: Finding<&Margin>, kind: &str, feat: &str| match margin {
        Finding::Found(Margin { size, at_least, .. }) => {
            let doubt = at_least.map(|n| format!(" (perhaps only {n})")).unwrap_or_default();
            format!("{size} {kind} {}{doubt} can {feat}", if *size == 1 { one } else { many })
        }
        Finding::None => format!("no set of {kind} {many} can {feat}"),
        _ => format!("it was not decided how many {kind} {many} can {feat}"),
    };
    capitalised(&format!(
        "{}, and {}",
        clause(margins.network.splitting(), "lying", &format!("fork {}", scene.audience())),
        clause(margins.network.blocking(), "stopped", "halt it")
    ))
}

fn checklist(scene: &Scene, answer: &Preflight) -> Vec<Item> {
    let items = answer.checks.iter().map(|checked| {
        let (verdict, outcome) = preflight::outcome(answer, checked);
        let notices = answer.findings.iter().filter(|notice| notice.check == checked.check).collect_vec();
        let notes = notices.iter().enumerate().take(FINDINGS).map(|(i, notice)| {
            let (tone, level) =
                if notice.level == Level::Error { (Tone::Bad, "Error") } else { (Tone::Doubt, "Warning") };
            let is_last = notices.get(i + 1).is_none_or(|next| next.remedy != notice.remedy);
            Note {
                tone,
                label: notice.line.map_or(level.to_owned(), |line| format!("{level}, line {line}")),
                cause: safe(notice.cause()),
                remedy: is_last.then(|| safe(&notice.remedy)),
            }
        });
        Item {
            tone: scene.tone(verdict),
            question: match checked.check {
                Checkpoint::Starts => "Starts",
                Checkpoint::Live => "Live",
                Checkpoint::Own => "Own margins",
                Checkpoint::Network => "The others",
            },
            outcome: capitalised(&outcome.to_lowercase()),
            summary: safe(&checked.summary),
            notes: notes.collect(),
            omitted: notices.len().saturating_sub(FINDINGS),
        }
    });
    items.collect()
}

pub(super) struct League {
    pub tone: Tone,
    pub heading: String,
    pub summary: Vec<String>,
    /// What the verdict leaves out: a label and a sentence.
    pub reach: Vec<(String, String)>,
    pub scope: Vec<String>,
}

impl League {
    pub fn new(scene: &Scene) -> Self {
        let Some(answer) = &scene.findings.check else {
            let heading = "Not decided: the top tier was not found in time".to_owned();
            return League { tone: Tone::Doubt, heading, summary: vec![], reach: vec![], scope: vec![] };
        };
        let otherwise = "It is also a league when only whole organizations fail (--faults-by organization).";
        let otherwise = scene.findings.is_league_by_organization.then(|| otherwise.to_owned());
        let covered = format!(
            "This verdict covers {} of {}, under {}.",
            answer.league.len(),
            processes(answer.processes),
            fault_model(&scene.names, &answer.fault_model)
        );
        let warning = check::warning(scene.config, answer).map(|warning| format!("Note that {warning}."));
        let limits =
            if answer.verdict == Verdict::Vacuous { vec![] } else { check::limits(&scene.names, answer) };
        League {
            tone: if is_hollow(answer) { Tone::Doubt } else { scene.tone(answer.verdict) },
            heading: verdict(scene, answer),
            summary: [check::conclusion(answer), otherwise, warning].into_iter().flatten().collect(),
            reach: limits.into_iter().map(|(label, sentence)| (capitalised(label), sentence)).collect(),
            scope: [Some(covered), check::left_out(answer)].into_iter().flatten().collect(),
        }
    }
}

/// Whether a pass would promise more than it shows: few faults, or no more than the reader allowed, may fork it.
fn is_hollow(answer: &Check) -> bool {
    let is_limited = answer.fault_model.max_faults.is_some() || answer.fault_model.faulty.is_some();
    let may_fork = match &answer.untolerated_split {
        Finding::Found(split) => is_limited || split.faults.range()[0] <= 1,
        other => other.is_open(),
    };
    answer.verdict == Verdict::Holds && (may_fork || !answer.unsatisfied.is_empty())
}

fn verdict(scene: &Scene, answer: &Check) -> String {
    let culprits = |size: usize| faults(size, answer.fault_model.faults_by);
    let split = answer.consistency.counterexample.as_ref().map(|c| match c.faults.size() {
        0 => "its members can disagree with nobody faulty".to_owned(),
        n => format!("{} can make its members disagree", culprits(n)),
    });
    let starved = answer.availability.counterexample.as_ref().map(|c| {
        let who = match c.faults.size() {
            0 => "nobody faulty".to_owned(),
            n => format!("{} ({})", culprits(n), scene.names.few(&c.faults.faulty)),
        };
        format!("with {who}, {} has no quorum among the correct members", scene.names.process(&c.process))
    });
    match answer.verdict {
        Verdict::Holds => format!("A league, under {}", fault_model(&scene.names, &answer.fault_model)),
        Verdict::Violated => format!("Not a league: {}", split.into_iter().chain(starved).join(", and ")),
        Verdict::Vacuous => "Nothing was proved about a league".to_owned(),
        _ => "Not decided whether it is a league".to_owned(),
    }
}
