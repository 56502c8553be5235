//! The answer of `verify`: exactly what was verified, and what that rests on.

use super::Names;
use super::check::{fault_rows, split};
use super::text::{fault_model, faults, headline, painted, processes, row, safe};
use crate::{Configuration, EvidenceKind, FaultSet, Property, Verdict, Verification, VerifiedClaim};
use itertools::Itertools;

/// The line that follows the answer of `check --proof`.
pub(crate) fn written(folder: &str) -> String {
    format!("The proof is in {}.\n", safe(folder))
}

pub(crate) fn text(config: &Configuration, answer: &Verification) -> String {
    let evidence = match answer.evidence {
        EvidenceKind::Proof => "the proof",
        EvidenceKind::SavedCheck => "the saved answer",
        EvidenceKind::Trace => "the trace",
    };
    let Some(claim) = &answer.claim else {
        return headline(answer.verdict, "REFUSED", &format!("{evidence} is not accepted"))
            + &row("reason", &safe(answer.reason.as_deref().unwrap_or_default()));
    };
    let names = Names::new(config);
    let mut out =
        headline(answer.verdict, "VERIFIED", &format!("{evidence} shows that {}", safe(&claim.statement)));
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
    out + "\n" + &rows("not verified", &claim.not_verified) + &rows("trusted", &claim.trusted)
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
