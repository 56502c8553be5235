//! A configuration in the terms of the older models.

use crate::render::Names;
use crate::render::text::{headline, painted, processes, row};
use crate::{Comparison, Configuration, Execution, Flaw, Verdict};
use itertools::Itertools;

pub(crate) fn text(config: &Configuration, answer: &Comparison) -> String {
    let names = Names::new(config);
    let verdict = if answer.stopped.is_some() { Verdict::Unknown } else { Verdict::Holds };
    let mut out = headline(verdict, "OLDER MODELS", &processes(answer.processes));
    match &answer.q3 {
        None => out += &row("Q³", "does not apply, as the processes do not all assume the same"),
        Some(q3) => {
            out += &row("Q³", &status(q3.status, "three fail-prone sets cover all processes"));
            let sets = q3.witness.iter().flat_map(|witness| &witness.fail_prone);
            out.extend(sets.map(|set| row("  may fail", &names.list(set))));
        }
    }
    out += &row("B³", &status(answer.b3.status, "these sets cover all processes"));
    if let Some(witness) = &answer.b3.witness {
        for (p, set) in witness.processes.iter().zip(&witness.fail_prone) {
            out += &row(&format!("  for {}", names.process(p)), &names.list(set));
        }
        out += &row("  for both", &names.list(&witness.common));
    }
    out.extend(answer.execution.iter().map(|answer| execution(&names, answer)));
    out.extend(answer.stopped.map(|stop| format!("\nNot everything was decided: {stop}.\n")));
    out
}

fn status(status: Verdict, failure: &str) -> String {
    match status {
        Verdict::Holds => painted(status, "holds"),
        Verdict::Violated => format!("{}: {failure}", painted(status, "fails")),
        Verdict::Vacuous => format!("{}: no process has a slice", painted(status, "vacuous")),
        Verdict::Unknown => painted(status, "unknown"),
    }
}

fn execution(names: &Names, answer: &Execution) -> String {
    let sets = [
        ("faulty", &answer.faulty),
        ("wise", &answer.wise),
        ("naive", &answer.naive),
        ("maximal guild", &answer.guild),
        ("L \\ T", &answer.correct_members),
    ];
    let mut out = "\n".to_owned() + &sets.iter().map(|(label, set)| row(label, &names.list(set))).join("");
    let notions = [
        (
            "a consensus cluster",
            answer.consensus_cluster,
            &answer.consensus_cluster_witness,
            "correct process",
        ),
        ("an intact set", answer.intact, &answer.intact_witness, "member of it"),
    ];
    for (notion, holds, flaw, shared) in notions {
        let not = format!("  is {} {notion}", painted(Verdict::Violated, "not"));
        out += &match (holds, flaw) {
            (None, _) => format!("  may or may not be {notion}\n"),
            (Some(true), _) => format!("  is {notion}\n"),
            (_, None) => format!("{not}: it is empty\n"),
            (_, Some(Flaw::Unavailable { process })) => {
                format!("{not}: {} has no quorum within it\n", names.process(process))
            }
            (_, Some(Flaw::Inconsistent { roots, quorums })) => {
                let accepts = |(root, quorum): (&String, &Vec<String>)| {
                    row(
                        &format!("    {} accepts", names.process(root)),
                        &names.marked(quorum, &answer.faulty),
                    )
                };
                format!("{not}: these quorums share no {shared}\n")
                    + &roots.iter().zip(quorums).map(accepts).join("")
            }
        };
    }
    out
}
