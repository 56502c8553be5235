//! The answer of `verify`: exactly what was verified, and what that rests on.

use super::Names;
use super::check::{fault_rows, split};
use super::text::{counted, fault_model, faults, headline, painted, processes, row, safe, unit_nouns};
use crate::{
    Configuration, EvidenceKind, FaultModel, FaultSet, Inconsistency, Property, Verdict, Verification,
    VerifiedClaim, VerifiedMargins,
};
use itertools::Itertools;

/// The line that follows the answer of `check --proof`.
pub(crate) fn written(folder: &str, trusts_reductions: bool) -> String {
    let caveat = if trusts_reductions { " It is not independent: it trusts the reductions." } else { "" };
    format!("The proof is in {}.{caveat}\n", safe(folder))
}

pub(crate) fn fell_back(statement: &str) -> String {
    format!("no independent proof was found {statement}, so the proof trusts the reductions for it")
}

/// The line that follows the answer of `analyze --proof`.
pub(crate) fn margins_written(folder: &str) -> String {
    format!("The proof is in {}. It covers only intersection, splitting and blocking.\n", safe(folder))
}

pub(crate) fn text(config: &Configuration, answer: &Verification) -> String {
    let evidence = match answer.evidence {
        EvidenceKind::Proof | EvidenceKind::MarginsProof => "the proof",
        EvidenceKind::SavedCheck => "the saved answer",
        EvidenceKind::Trace => "the trace",
    };
    let Some(claim) = &answer.claim else {
        return headline(answer.verdict, "REFUSED", &format!("{evidence} is not accepted"))
            + &row("reason", &safe(answer.reason.as_deref().unwrap_or_default()));
    };
    let names = Names::new(config);
    let caveat = if claim.trusts_reductions { "if the reductions are right, " } else { "" };
    // A proof of margins lists what its run left unproved, and does not assert that.
    let says_more = !claim.not_verified.is_empty() && claim.margins.is_none();
    let rest = if says_more { ", but not all else that it says" } else { "" };
    let mut out = headline(
        answer.verdict,
        "VERIFIED",
        &format!("{caveat}{evidence} shows that {}{rest}", safe(&claim.statement)),
    );
    let footing =
        "\n".to_owned() + &rows("not verified", &claim.not_verified) + &rows("trusted", &claim.trusted);
    if let Some(found) = &claim.margins {
        return out + &margins(&names, claim, found) + &footing;
    }
    out += &row("candidate", &names.list(&claim.league));
    if !claim.default_league {
        let size = format!("{} of {}", claim.league.len(), processes(config.len()));
        out += &row("", &format!("({size}; this is not the file's default candidate)"));
    }
    out += &row("fault model", &fault_model(&names, &claim.fault_model));
    out += &property(&names, claim, "consistency", claim.consistency.as_ref(), |c| {
        (&c.faults, split(&names, &c.faults.faulty, &c.roots, &c.quorums))
    });
    out += &property(&names, claim, "availability", claim.availability.as_ref(), |c| {
        (
            &c.faults,
            format!("  {} then has no quorum among the correct members.\n", names.process(&c.process)),
        )
    });
    match claim.tolerated_example.as_deref().filter(|_| claim.verdict == Verdict::Holds) {
        Some([]) => out += &row("not vacuous", "it tolerates the empty fault set"),
        Some(ids) => out += &row("not vacuous", &format!("it tolerates the failure of {}", names.list(ids))),
        None => {}
    }
    out + &footing
}

fn margins(names: &Names, claim: &VerifiedClaim, found: &VerifiedMargins) -> String {
    let FaultModel { max_faults, faults_by: by, faulty } = &claim.fault_model;
    let whose = if claim.default_league { "everybody".to_owned() } else { names.list(&claim.league) };
    let mut out = row("quorums of", &whose);
    out.extend(found.process.as_ref().map(|id| row("margins for", &names.process(id))));
    out.extend(found.parted_from.as_ref().map(|ids| row("parted from", &names.list(ids))));
    let model = match (faulty, max_faults, by) {
        (Some(_), ..) => fault_model(names, &claim.fault_model),
        (_, Some(max), _) => format!("any set of at most {}", counted(*max, unit_nouns(*by))),
        (_, None, None) => "any set of processes".to_owned(),
        (_, None, Some(_)) => format!("any set of whole {}", unit_nouns(*by)[1]),
    };
    out += &row("fault model", &model);
    let apart = |c: &Inconsistency| split(names, &c.faults.faulty, &c.roots, &c.quorums);
    out += &match &found.intersection {
        Some(Property { status: Verdict::Vacuous, .. }) => row("intersection", "vacuous: there is no quorum"),
        other => property(names, claim, "intersection", other.as_ref(), |c| (&c.faults, apart(c))),
    };
    let margin = |label: &str, set: Option<&FaultSet>| match set {
        None => row(label, "none is admissible"),
        Some(set) => {
            let fewest = if set.minimum && faulty.is_none() { ", the fewest possible" } else { "" };
            row(label, &(counted(set.size(), unit_nouns(*by)) + fewest)) + &fault_rows(names, set, *by)
        }
    };
    out.extend(found.blocking.as_ref().map(|p| margin("blocking set", p.counterexample.as_ref())));
    if let Some(Property { counterexample, .. }) = &found.splitting {
        out += &margin("splitting set", counterexample.as_ref().map(|c| &c.faults));
        out.extend(counterexample.as_ref().map(apart));
    }
    out
}

fn rows(label: &str, values: &[String]) -> String {
    values.iter().enumerate().map(|(i, value)| row(if i == 0 { label } else { "" }, &safe(value))).join("")
}

fn property<C>(
    names: &Names,
    claim: &VerifiedClaim,
    label: &str,
    property: Option<&Property<C>>,
    explain: impl Fn(&C) -> (&FaultSet, String),
) -> String {
    let Some(property) = property else { return String::new() };
    let Some((set, explanation)) = property.counterexample.as_ref().map(explain) else {
        return row(label, &painted(Verdict::Holds, "holds"));
    };
    let by = claim.fault_model.faults_by;
    let how = match set.size() {
        0 => "with no faulty process at all".to_owned(),
        n if set.minimum && claim.fault_model.faulty.is_none() => {
            format!("by {}, the fewest possible", faults(n, by))
        }
        n => format!("by {}", faults(n, by)),
    };
    row(label, &format!("{} {how}", painted(Verdict::Violated, "broken")))
        + &fault_rows(names, set, by)
        + &explanation
}
