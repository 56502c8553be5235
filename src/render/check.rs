//! The answer of `check`, for an operator who has not read the paper.

use super::Names;
use super::text::{fault_model, faults, headline, minimality, painted, processes, row, unit_nouns};
use crate::{Check, Configuration, FaultModel, FaultSet, Finding, GroupBy, Property, Verdict};
use itertools::Itertools;

pub(crate) fn title(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Holds => "LEAGUE",
        Verdict::Violated => "NOT A LEAGUE",
        Verdict::Vacuous => "VACUOUS",
        Verdict::Unknown => "UNKNOWN",
    }
}

pub(crate) fn text(config: &Configuration, answer: &Check) -> String {
    let names = Names::new(config);
    let scope = format!("{}, {}", candidate_size(answer), fault_model(&names, &answer.fault_model));
    let mut out = headline(answer.verdict, title(answer.verdict), &scope);
    if answer.verdict != Verdict::Vacuous {
        out += &property(&names, answer, "consistency", &answer.consistency, |c| {
            (&c.faults, split(&names, &c.faults.faulty, &c.roots, &c.quorums))
        });
        out += &property(&names, answer, "availability", &answer.availability, |c| {
            let member = names.process(&c.process);
            (
                &c.faults,
                format!(
                    "  {member} then has no quorum among the correct members. It must rely on outsiders.\n"
                ),
            )
        });
        out += &reach(&names, answer);
        out += "\n";
    }
    out + &[conclusion(answer), left_out(answer)].into_iter().flatten().map(|line| line + "\n").join("")
}

/// What the verdict leaves out, as a label and a sentence for each of the two sets.
pub(crate) fn limits(names: &Names, answer: &Check) -> Vec<(&'static str, String)> {
    let by = answer.fault_model.faults_by;
    let who = |set: &FaultSet| match &set.groups {
        _ if set.faulty.is_empty() => "with nobody faulty".to_owned(),
        groups => {
            let members =
                groups.as_ref().map_or_else(|| names.few(&set.faulty), |groups| names.groups(by, groups));
            let bound = set.at_least.map(|n| format!("; perhaps as few as {n}")).unwrap_or_default();
            format!("with {} ({members}{bound})", faults(set.size(), by))
        }
    };
    let stranded = |set: &FaultSet, ids: &[String]| match ids.len() {
        1 => format!("{} has no quorum", names.list(ids)),
        n if n == answer.league.iter().filter(|id| set.faulty.binary_search(id).is_err()).count() => {
            "no correct member has a quorum".to_owned()
        }
        n => format!("{n} members have no quorum ({})", names.few(ids)),
    };
    let untolerated = match &answer.untolerated {
        Finding::Found(set) => {
            Some(format!("{}, {}", who(&set.faults), stranded(&set.faults, &set.unsatisfied)))
        }
        Finding::None => None,
        _ => Some("the smallest fault set that leaves a member no quorum was not found".to_owned()),
    };
    let split = match &answer.untolerated_split {
        Finding::Found(split) => {
            let [first, second] = split.roots.each_ref().map(|id| names.process(id));
            let fork = if first == second {
                format!("{first} can accept two values")
            } else {
                format!("{first} and {second} can disagree")
            };
            Some(format!(
                "{}, {fork}; this is left out because {}",
                who(&split.faults),
                stranded(&split.faults, &split.unsatisfied)
            ))
        }
        Finding::None => None,
        _ => {
            Some("not decided whether fewer faults, which are not tolerated, can fork the members".to_owned())
        }
    };
    let rows = [("not covered", untolerated), ("still forks", split)]
        .into_iter()
        .filter(|_| answer.stopped.is_none());
    rows.filter_map(|(label, sentence)| Some((label, sentence?))).collect()
}

fn reach(names: &Names, answer: &Check) -> String {
    limits(names, answer).iter().map(|(label, sentence)| row(label, sentence)).collect()
}

/// What a league promises, in words that are true without the notion of tolerance.
fn promise(answer: &Check) -> String {
    let FaultModel { max_faults, faults_by: by, faulty } = &answer.fault_model;
    let model = match (faulty, max_faults, by) {
        (Some(_), ..) => Some("exactly the given processes are faulty".to_owned()),
        (_, Some(0), _) => Some("nobody is faulty".to_owned()),
        (_, Some(1), _) => Some(format!("at most 1 {} is faulty", unit_nouns(*by)[0])),
        (_, Some(max), _) => Some(format!("at most {max} {} are faulty", unit_nouns(*by)[1])),
        (_, _, Some(_)) => Some(format!("only whole {} are faulty", unit_nouns(*by)[1])),
        _ => None,
    };
    if answer.untolerated == Finding::None {
        let condition = model.map_or("Whoever is faulty".to_owned(), |model| format!("While {model}"));
        return format!("{condition}, correct members cannot disagree and always have a quorum.");
    }
    let condition = model.map(|model| model + " and ").unwrap_or_default();
    let beyond = match answer.untolerated_split.found().map(|split| split.faults.size()) {
        Some(0) => "They can fork with nobody faulty.".to_owned(),
        Some(n) => format!("Beyond that, {} can fork them.", faults(n, *by)),
        None => "Beyond that, nothing is promised.".to_owned(),
    };
    format!(
        "Correct members agree while {condition}each of them still has a quorum of correct processes.\n{beyond}"
    )
}

pub(crate) fn warning(config: &Configuration, answer: &Check) -> Option<String> {
    (!answer.unsatisfied.is_empty()).then(|| {
        format!(
            "the candidate does not tolerate the empty fault set, so the verdict covers only runs in which \
             these members are faulty: {}",
            Names::new(config).list(&answer.unsatisfied)
        )
    })
}

fn candidate_size(answer: &Check) -> String {
    match answer.league.len() {
        n if n == answer.processes => processes(n),
        n => format!("{n} of {}", processes(answer.processes)),
    }
}

fn property<C>(
    names: &Names,
    answer: &Check,
    label: &str,
    property: &Property<C>,
    explain: impl Fn(&C) -> (&FaultSet, String),
) -> String {
    let Some((set, explanation)) = property.counterexample.as_ref().map(explain) else {
        return row(
            label,
            &painted(property.status, if property.status == Verdict::Holds { "holds" } else { "unknown" }),
        );
    };
    let by = answer.fault_model.faults_by;
    let how = match set.size() {
        0 => "with no faulty process at all".to_owned(),
        n if answer.fault_model.faulty.is_some() => format!("by the {} given", faults(n, by)),
        n => format!("by {}, {}", faults(n, by), minimality(set.at_least)),
    };
    row(label, &format!("{} {how}", painted(Verdict::Violated, "broken")))
        + &fault_rows(names, set, by)
        + &explanation
}

/// Who fails, by group and by process.
pub(crate) fn fault_rows(names: &Names, set: &FaultSet, by: Option<GroupBy>) -> String {
    if set.faulty.is_empty() {
        return String::new();
    }
    let groups = set.groups.as_ref().map(|groups| row("  groups", &names.groups(by, groups)));
    groups.unwrap_or_default() + &row("  faulty", &names.list(&set.faulty))
}

/// Two quorums, and why they are a problem.
pub(crate) fn split(
    names: &Names,
    faulty: &[String],
    roots: &[String; 2],
    quorums: &[Vec<String>; 2],
) -> String {
    let accepts = |(root, quorum): (&String, &Vec<String>)| {
        row(&format!("  {} accepts", names.process(root)), &names.marked(quorum, faulty))
    };
    let overlap = if faulty.is_empty() { "no process" } else { "only faulty processes (*)" };
    roots.iter().zip(quorums).map(accepts).join("")
        + &format!(
            "  These quorums share {overlap}.\n  So each can agree on a different value, and neither would notice.\n"
        )
}

/// What the verdict means for the reader, in a sentence.
pub(crate) fn conclusion(answer: &Check) -> Option<String> {
    let by = answer.fault_model.faults_by;
    Some(match (answer.verdict, answer.league_up_to, answer.stopped) {
        (_, _, Some(stop)) => format!("Not everything was decided: {stop}."),
        (Verdict::Holds, ..) => promise(answer),
        _ if answer.halted => {
            "The network is halted: it has no quorum at all, so nothing was proved.".to_owned()
        }
        (Verdict::Vacuous, ..) if answer.league.is_empty() => {
            "The candidate has no members, so nothing was proved.".to_owned()
        }
        (Verdict::Vacuous, ..) => {
            "The candidate tolerates no admissible fault set that spares a member, so nothing was proved."
                .to_owned()
        }
        (_, Some(0), _) => format!("It is a league when no {} fails (--max-faults 0).", unit_nouns(by)[0]),
        (_, Some(n), _) => format!("It is a league for up to {} (--max-faults {n}).", faults(n, by)),
        _ if answer.fault_sets().any(|set| set.faulty.is_empty()) => {
            "It is no league even when nobody fails.".to_owned()
        }
        _ => return None,
    })
}

pub(crate) fn left_out(answer: &Check) -> Option<String> {
    let reasons = [
        (answer.left_out.unknown, "with unknown assumptions"),
        (answer.left_out.stopped, "that have stopped"),
        (answer.left_out.unsatisfied, "with no quorum even when nobody fails"),
        (answer.left_out.not_chosen, "by choice"),
    ];
    let total = answer.processes - answer.league.len();
    let part =
        |&(n, why): &(usize, &str)| if n == total { format!(" {why}") } else { format!(", {n} {why}") };
    let reasons = reasons.iter().filter(|(n, _)| *n > 0).map(part).join("");
    (total > 0).then(|| format!("The candidate leaves out {}{reasons}.", processes(total)))
}
