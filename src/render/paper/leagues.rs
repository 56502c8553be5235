//! The maximal leagues, or what stands in the way of any.

use crate::render::text::{counted, headline, processes, row};
use crate::render::{Names, check};
use crate::{Check, Configuration, Leagues, Verdict};

pub(crate) fn text(config: &Configuration, answer: &Leagues) -> String {
    let names = Names::new(config);
    let (verdict, title) = match answer.leagues.len() {
        _ if !answer.complete => (Verdict::Unknown, "UNKNOWN".to_owned()),
        0 => (Verdict::Violated, "NO LEAGUE".to_owned()),
        n => (Verdict::Holds, counted(n, ["MAXIMAL LEAGUE", "MAXIMAL LEAGUES"])),
    };
    let mut out =
        headline(verdict, &title, &format!("{}, any tolerated fault set", processes(answer.processes)));
    for league in &answer.leagues {
        out += &row(&processes(league.len()), &names.list(league));
    }
    let gap = if answer.leagues.is_empty() { "" } else { "\n" };
    let members: usize = answer.leagues.iter().map(Vec::len).sum();
    out + &match (answer.stopped, &answer.obstacle) {
        (Some(stop), _) => format!("{gap}The search was cut short: {stop}. It may have missed a league.\n"),
        (_, Some(obstacle)) => obstacle_text(config, &names, obstacle),
        _ if answer.satisfied == 0 => {
            "No process has a quorum even when nobody fails. `tolerated --faulty \"\"` shows why.\n"
                .to_owned()
        }
        _ if members == answer.processes => String::new(),
        _ => format!(
            "\nIn no league: {} with no quorum even when nobody fails, and {} that a tolerated fault set can \
             mislead or cut off.\n",
            answer.processes - answer.satisfied,
            answer.satisfied - members
        ),
    }
}

fn obstacle_text(config: &Configuration, names: &Names, obstacle: &Check) -> String {
    let mut out =
        "Every minimal quorum can be split by a fault set that it tolerates, or depends on processes \
                   that can.\n"
            .to_owned();
    if let Some(split) = &obstacle.consistency.counterexample {
        out += &format!("Among the {} whose assumptions hold:\n\n", processes(obstacle.league.len()));
        out += &check::fault_rows(names, &split.faults, None);
        out += &check::split(names, &split.faults.faulty, &split.roots, &split.quorums);
    }
    out += "\n";
    if obstacle.fault_sets().any(|set| set.faulty.is_empty()) {
        return out
            + "They can disagree when nobody fails, so no fault limit mends it.\n\
                      Try `check --league A,B --max-faults 0` on those that accept just one of the two quorums.\n";
    }
    // `check` would take the file's candidate, which is not the set that was examined here.
    let is_default = config.league.as_ref().is_none_or(|league| config.ids(league) == obstacle.league);
    match obstacle.league_up_to {
        Some(n) if is_default => {
            out += &format!("Try `check --max-faults {n}`: under that limit they are a league.\n");
        }
        Some(n) => {
            out += &format!(
                "Try `check --max-faults {n}` with all of them as --league: they are a league then.\n"
            )
        }
        None => out += "Try `check --max-faults K` with a small K.\n",
    }
    if config.processes.iter().any(|process| process.organization.is_some()) {
        out += "Try also `check --faults-by organization`, under which only whole organizations fail.\n";
    }
    out
}
