//! An attack in a few rows: what several nodes do alike is told once.

use super::scene::{Scene, Tone, nodes};
use super::sequence::{Diagram, Move};
use crate::protocol::Value;
use crate::render::Names;
use crate::render::model_check::{bundles, conclusion, coverage, explanation, noun, party, sentence};
use crate::{Event, EventKind, Protocol, Trace, Verdict};
use itertools::Itertools;

pub(super) struct Attack {
    pub tone: Tone,
    pub heading: String,
    pub summary: Vec<String>,
    pub diagram: Option<Diagram>,
    /// Event numbers and a sentence, as the terminal has them.
    pub steps: Vec<(String, String)>,
}

impl Attack {
    pub fn new(scene: &Scene) -> Option<Self> {
        let (protocol, names) = (noun(scene.asked.attack?), &scene.names);
        let answer = scene.findings.attack.as_ref();
        let properties = answer.into_iter().flat_map(|answer| &answer.properties);
        let broken =
            properties.filter_map(|(name, judged)| Some((name, judged.trace.as_ref()?))).collect_vec();
        let Some(&(property, trace)) = broken.first() else {
            let verdict = answer.map_or(Verdict::Unknown, |answer| answer.verdict);
            let heading = match verdict {
                Verdict::Holds => format!("No attack on the {protocol} under this fault model"),
                Verdict::Vacuous => format!("Nothing was proved of the {protocol}"),
                _ => format!("Not decided whether the {protocol} can be attacked"),
            };
            let scope =
                "Like the league's verdict, this covers only the fault sets that the candidate tolerates.";
            let scope = (verdict == Verdict::Holds).then(|| scope.to_owned());
            let summary = answer.into_iter().flat_map(coverage).chain(scope).collect();
            return Some(Attack {
                tone: scene.tone(verdict),
                heading,
                summary,
                diagram: None,
                steps: vec![],
            });
        };
        let others = broken[1..].iter().map(|(name, _)| name).join(" and ");
        let summary = [
            (!trace.faulty.is_empty()).then(|| format!("Faulty: {}.", names.list(&trace.faulty))),
            Some(conclusion(names, trace) + "."),
            (!others.is_empty()).then(|| format!("Another run breaks {others}.")),
        ];
        let numbered = |bundle: &[Event]| {
            let numbers = [&bundle[0], &bundle[bundle.len() - 1]].map(|event| event.number);
            (numbers.iter().dedup().join("–"), sentence(names, trace, bundle))
        };
        // The register's properties speak of real time, so its order must stay.
        let moves = moves(trace, scene.asked.attack != Some(Protocol::Register));
        let moves = moves.iter().map(|(act, actors)| act.told(names, trace, actors)).collect();
        Some(Attack {
            tone: Tone::Bad,
            heading: format!("This run of the {protocol} breaks {property}"),
            summary: summary.into_iter().flatten().collect(),
            diagram: Some(Diagram::new(names, trace, moves)),
            steps: bundles(trace).map(numbered).collect(),
        })
    }
}

/// What one party gets, and the event that follows. Either may be missing.
struct Act<'a> {
    messages: &'a [Event],
    then: Option<&'a Event>,
}

/// Each act with all who do the same. The rows are still a run: one who joins an earlier row has done
/// nothing since, and gets only what its senders had gossiped by then.
fn moves(trace: &Trace, may_reorder: bool) -> Vec<(Act<'_>, Vec<Option<&String>>)> {
    let mut rows: Vec<(Act, Vec<Option<&String>>)> = Vec::new();
    let mut bundles = bundles(trace).peekable();
    while let Some(bundle) = bundles.next() {
        let (first, actor) = (&bundle[0], bundle[0].to.as_ref());
        let follows = |next: &&[Event]| next[0].kind == EventKind::Rule && next[0].to == first.to;
        let act = match first.kind {
            EventKind::Message => {
                Act { messages: bundle, then: bundles.next_if(follows).map(|rule| &rule[0]) }
            }
            _ => Act { messages: &[], then: Some(first) },
        };
        let mut since = rows.iter_mut().rev().take(if may_reorder { usize::MAX } else { 1 }).take_while(
            |(earlier, actors)| !earlier.is_everywhere() && !act.is_everywhere() && !actors.contains(&actor),
        );
        match since.find(|(earlier, _)| earlier.is_like(&act)) {
            Some((_, actors)) => actors.push(actor),
            None => rows.push((act, vec![actor])),
        }
    }
    rows
}

impl<'a> Act<'a> {
    fn is_everywhere(&self) -> bool {
        self.then.is_some_and(|event| event.kind == EventKind::Network)
    }

    fn is_like(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|act| {
            let messages = act.messages.iter().map(|event| (&event.from, &event.message, &event.effect));
            let then = act.then.map(|event| (&event.message, &event.explanation, &event.fired_by));
            (messages.sorted().collect_vec(), then)
        });
        own == others
    }

    fn told(&self, names: &Names, trace: &Trace, actors: &[Option<&'a String>]) -> Move<'a> {
        let sorted =
            |parties: &[Option<&String>]| parties.iter().flatten().copied().cloned().sorted().collect_vec();
        let who = |parties: &[Option<&String>]| match parties {
            [alone] => party(names, trace, *alone),
            _ => names.marked(&sorted(parties), &trace.faulty),
        };
        let from = self.messages.iter().map(|event| event.from.as_ref()).collect_vec();
        let message = self.messages.first();
        let gets = message.map(|event| format!("gets {} from {}", event.message, who(&from)));
        let effect = message.and_then(|event| event.effect.clone());
        let does = self.then.map(|event| match &event.fired_by {
            None => event.message.clone(),
            Some(set) if *set == sorted(&from) => format!("{}, as {}", event.message, event.explanation),
            Some(_) => format!("{}, as {}", event.message, explanation(names, trace, event)),
        });
        let actor = match actors {
            [_] => who(actors),
            _ => format!("Each of {} ({})", nodes(actors.len()), who(actors)),
        };
        let outcome = effect.iter().chain(self.then.map(|event| &event.message)).join(", ");
        let label = message.map_or(&outcome, |event| &event.message);
        let value = label.split(['(', ')', ' ']).find_map(|word| Value::try_from(word.to_owned()).ok());
        Move {
            value: value.map(|value| value.0),
            message: message.map(|event| event.message.clone()),
            sentence: match self.then.filter(|_| self.is_everywhere()) {
                Some(event) => format!("Everywhere, {}: {}.", event.message, event.explanation),
                None => format!("{actor} {}.", [gets, effect, does].into_iter().flatten().join(", and ")),
            },
            outcome,
            from,
            to: if self.is_everywhere() { Vec::new() } else { actors.to_vec() },
        }
    }
}
