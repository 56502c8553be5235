//! The cascade property, and blocking round by round.

use crate::render::Names;
use crate::render::check::fault_rows;
use crate::render::text::{counted, fault_model, faults, headline, minimality, processes, row};
use crate::{Blocking, Cascade, Configuration, StalledCascade, Verdict};
use itertools::Itertools;

pub(crate) fn text(config: &Configuration, answer: &Cascade) -> String {
    let names = Names::new(config);
    let (title, body) = match (&answer.counterexample, answer.stopped, answer.verdict) {
        (Some(stall), ..) => ("CASCADE STALLS", stalled(config, &names, answer, stall)),
        (_, Some(stop), _) => ("UNKNOWN", format!("Nothing was decided: {stop}.\n")),
        (.., Verdict::Holds) => (
            "CASCADE HOLDS",
            "What a quorum of one correct member accepts spreads, by blocking, to every correct member.\n"
                .to_owned(),
        ),
        _ => (
            "VACUOUS",
            "The candidate tolerates no admissible fault set that spares a member, so nothing was proved.\n"
                .to_owned(),
        ),
    };
    let scope = format!(
        "a candidate of {}, {}",
        processes(answer.league.len()),
        fault_model(&names, &answer.fault_model)
    );
    headline(answer.verdict, title, &scope) + &body
}

fn stalled(config: &Configuration, names: &Names, answer: &Cascade, stall: &StalledCascade) -> String {
    let by = answer.fault_model.faults_by;
    let how = match stall.faults.size() {
        0 => "with no faulty process at all".to_owned(),
        n if answer.fault_model.faulty.is_some() => format!("with the {} given", faults(n, by)),
        n => format!("with {}, {}", faults(n, by), minimality(stall.faults.at_least)),
    };
    row("stalls", &how)
        + &fault_rows(names, &stall.faults, by)
        + &row(
            &format!("  {} accepts", names.process(&stall.root)),
            &names.marked(&stall.quorum, &stall.faults.faulty),
        )
        + &row("  reaches", &known(config, names, &stall.blocked))
        + &row("  misses", &names.list(&stall.unreached))
        + "  Every correct process that it misses still has a slice outside those that it reaches.\n"
}

pub(crate) fn rounds(config: &Configuration, answer: &Blocking) -> String {
    let names = Names::new(config);
    let scope = format!(
        "{} of {}, after {}",
        answer.blocked.len(),
        processes(config.len()),
        counted(answer.rounds.len(), ["round", "rounds"])
    );
    let mut out = headline(Verdict::Holds, "BLOCKED", &scope);
    if !answer.faulty.is_empty() {
        out += &row("faulty", &names.list(&answer.faulty));
    }
    out += &row("from", &names.list(&answer.from));
    for (i, round) in answer.rounds.iter().enumerate() {
        out += &row(&format!("round {}", i + 1), &known(config, &names, round));
    }
    out + &match &answer.unreached[..] {
        [] => "\nNo correct member of the candidate is left.\n".to_owned(),
        unreached => {
            format!("\nThese members of the candidate are never blocked: {}\n", names.list(unreached))
        }
    }
}

/// Any set blocks the processes with unknown assumptions, so they are only counted.
fn known(config: &Configuration, names: &Names, ids: &[String]) -> String {
    let known = ids.iter().filter(|id| config.pid(id).and_then(|p| config.assumptions(p)).is_some());
    let known = known.cloned().collect_vec();
    match (known.len(), ids.len() - known.len()) {
        (_, 0) => names.list(&known),
        (0, unknown) => format!("{} with unknown assumptions", processes(unknown)),
        (_, unknown) => format!("{}, and {unknown} with unknown assumptions", names.list(&known)),
    }
}
