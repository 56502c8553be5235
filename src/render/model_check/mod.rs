//! The answer of `model-check`, with each attack as numbered events.

mod mermaid;

pub(crate) use mermaid::mermaid;

use super::Names;
use super::text::{counted, fault_model, faults, headline, painted, processes, row};
use crate::{Bounds, Configuration, Event, EventKind, Judgement, ModelCheck, Protocol, Trace, Verdict};
use itertools::Itertools;

pub(crate) fn title(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "HOLDS",
        Verdict::Violated => "VIOLATED",
        Verdict::Vacuous => "VACUOUS",
        Verdict::Unknown => "UNKNOWN",
    }
}

/// The protocol, as words that follow "the".
pub(crate) fn noun(protocol: Protocol) -> &'static str {
    match protocol {
        Protocol::Bracha => "broadcast",
        Protocol::Register => "register",
        Protocol::Voting => "federated vote",
    }
}

pub(crate) fn text(config: &Configuration, answer: &ModelCheck) -> String {
    let names = Names::new(config);
    let protocol = match (answer.protocol, &answer.sender) {
        (Protocol::Voting, _) => "federated voting".to_owned(),
        (_, None) => format!("{} {}", answer.variant, noun(answer.protocol)),
        (_, Some(sender)) => format!("{} broadcast from {}", answer.variant, names.process(sender)),
    };
    let size = match answer.league.len() {
        n if n == answer.processes => processes(n),
        n => format!("{n} of {}", processes(answer.processes)),
    };
    let scope = format!("{protocol}, {size}, {}", fault_model(&names, &answer.fault_model));
    let mut out = headline(answer.verdict, title(answer.verdict), &scope);
    for (property, judgement) in &answer.properties {
        out += &row(&property.to_string(), &status(answer, judgement));
    }
    for (property, trace) in
        answer.properties.iter().filter_map(|(p, judgement)| Some((p, judgement.trace.as_ref()?)))
    {
        out += &format!("\nThe attack on {property}\n{}", attack(&names, answer, trace));
    }
    out + "\n" + &coverage(answer).iter().map(|line| format!("{line}\n")).join("")
}

fn status(answer: &ModelCheck, judgement: &Judgement) -> String {
    let Some(trace) = &judgement.trace else {
        return painted(judgement.status, &title(judgement.status).to_lowercase());
    };
    let by = faults(trace.groups.as_ref().unwrap_or(&trace.faulty).len(), answer.fault_model.faults_by);
    let how = match (trace.faulty.is_empty(), answer.sender.is_none() && trace.sender_is_faulty == Some(true))
    {
        (true, false) => "with no faulty process at all".to_owned(),
        (true, true) => "by a faulty sender alone".to_owned(),
        (false, false) => format!("by {by}"),
        (false, true) => format!("by {by} and a faulty sender"),
    };
    format!("{} {how}", painted(Verdict::Violated, "broken"))
}

/// What the search covered and what it did not, in sentences.
pub(crate) fn coverage(answer: &ModelCheck) -> Vec<String> {
    let steps = |n: usize| counted(n, ["step", "steps"]);
    let covered = match (answer.stopped, answer.bounds) {
        (Some(stop), _) => format!("Not everything was decided: {stop}."),
        (_, Bounds::Steps { depth, .. }) if answer.complete => {
            format!("Complete: {} cover every execution, with any number of values.", steps(depth))
        }
        (_, Bounds::Steps { depth, complete_depth, values, .. }) if depth == complete_depth => {
            format!(
                "Not complete: this covers every execution with up to {}.",
                counted(values, ["value", "values"])
            )
        }
        (_, Bounds::Steps { depth, complete_depth, values, complete_values }) => format!(
            "Not complete: this covers executions of up to {} with {}. It takes {complete_depth} steps to cover all.",
            steps(depth),
            match values < complete_values {
                true => format!("up to {}", counted(values, ["value", "values"])),
                false => "any number of values".to_owned(),
            }
        ),
        (_, Bounds::Operations { .. }) if answer.complete => {
            "Complete: this covers every execution, with any number of writes and reads.".to_owned()
        }
        (_, Bounds::Operations { writes, reads }) => format!(
            "Bounded: this covers every execution with up to {} and {}.",
            counted(writes, ["write", "writes"]),
            counted(reads, ["read", "reads"])
        ),
    };
    let reached = (answer.verdict == Verdict::Holds).then_some(match answer.protocol {
        Protocol::Bracha => "Delivery is reachable: a run in which a member delivers was found and replayed.",
        Protocol::Voting => "A run in which a member confirms was found and replayed.",
        Protocol::Register if answer.complete => {
            "A run in which writes and reads complete was found and replayed."
        }
        Protocol::Register => "A run in which all of these operations complete was found and replayed.",
    });
    let omitted = (answer.protocol == Protocol::Voting)
        .then_some("This is one federated vote. Stellar's nomination and ballots are not modelled.");
    let reason = answer.reason.as_ref().map(|reason| format!("Vacuous, because {reason}."));
    [Some(covered), reached.map(str::to_owned), reason, omitted.map(str::to_owned)]
        .into_iter()
        .flatten()
        .collect()
}

fn attack(names: &Names, answer: &ModelCheck, trace: &Trace) -> String {
    let mut out = String::new();
    if let Some(groups) = trace.groups.as_ref().filter(|groups| !groups.is_empty()) {
        out += &row("  groups", &names.groups(answer.fault_model.faults_by, groups));
    }
    if !trace.faulty.is_empty() {
        out += &row("  faulty (*)", &names.list(&trace.faulty));
    }
    let lines = bundles(trace).map(|bundle| {
        let numbers =
            [&bundle[0], &bundle[bundle.len() - 1]].map(|event| event.number).iter().dedup().join("-");
        (numbers, sentence(names, trace, bundle))
    });
    let lines = lines.collect_vec();
    let width = lines.iter().map(|(numbers, _)| numbers.len()).max().unwrap_or(0);
    out.extend(lines.iter().map(|(numbers, sentence)| format!("  {numbers:>width$}  {sentence}\n")));
    out + &format!("  {}.\n", conclusion(names, trace))
}

pub(crate) fn conclusion(names: &Names, trace: &Trace) -> String {
    format!("{}: {}", trace.conclusion, names.list(&trace.affected))
}

/// The events, with copies of one message to one receiver put together.
pub(crate) fn bundles(trace: &Trace) -> impl Iterator<Item = &[Event]> {
    trace.events.chunk_by(|a, b| {
        [a, b].iter().all(|event| event.kind == EventKind::Message && event.from.is_some())
            && (&a.to, &a.message, &a.effect) == (&b.to, &b.message, &b.effect)
    })
}

/// The name of an event's `from` or `to`, with a star if it is faulty.
pub(crate) fn party(names: &Names, trace: &Trace, id: Option<&String>) -> String {
    match id {
        Some(id) => names.marked(std::slice::from_ref(id), &trace.faulty),
        None if trace.sender_is_faulty == Some(true) => "the sender*".to_owned(),
        None => "the sender".to_owned(),
    }
}

/// An event's explanation, followed by the set that it speaks of.
pub(crate) fn explanation(names: &Names, trace: &Trace, event: &Event) -> String {
    match &event.fired_by {
        Some(set) => format!("{}: {}", event.explanation, names.marked(set, &trace.faulty)),
        None => event.explanation.clone(),
    }
}

/// One of the [`bundles`], in words.
pub(crate) fn sentence(names: &Names, trace: &Trace, bundle: &[Event]) -> String {
    let event = &bundle[0];
    let actor = party(names, trace, event.to.as_ref());
    match event.kind {
        EventKind::Network => format!("{}: {}", event.message, event.explanation),
        EventKind::Rule if event.fired_by.is_none() => format!("{actor} {}", event.message),
        EventKind::Rule => format!("{actor} {}, as {}", event.message, explanation(names, trace, event)),
        EventKind::Message => {
            let senders = bundle.iter().filter_map(|event| event.from.clone()).collect_vec();
            let senders = if senders.is_empty() {
                party(names, trace, None)
            } else {
                names.marked(&senders, &trace.faulty)
            };
            let effect = event.effect.as_ref().map(|effect| format!(", and {effect}")).unwrap_or_default();
            let lies = bundle.iter().filter_map(|event| {
                Some((Event::claim_in_words(event.claimed_slices.as_ref()?), event.from.clone()?))
            });
            let lies = lies.into_group_map().into_iter().sorted().map(|(claim, liars)| {
                format!(
                    "; {} {} {claim}",
                    names.list(&liars),
                    if liars.len() == 1 { "claims" } else { "claim" }
                )
            });
            format!("{actor} gets {} from {senders}{effect}{}", event.message, lies.collect::<String>())
        }
    }
}
