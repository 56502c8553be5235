//! The checklist of `preflight`.

use super::Names;
use super::text::{counted, headline, painted, row, safe};
use crate::analysis::preflight::figure;
use crate::{
    Checked, Checkpoint, Configuration, Finding, Level, MarginChange, Notice, Preflight, Question, Verdict,
};
use itertools::Itertools;

/// More findings of one check than this are left to the JSON.
const SHOWN: usize = 50;

pub(crate) fn title(answer: &Preflight) -> &'static str {
    match answer.verdict {
        Verdict::Holds if answer.findings.is_empty() => "READY",
        Verdict::Holds => "READY, WITH WARNINGS",
        Verdict::Violated => "DO NOT RESTART",
        _ => "UNKNOWN",
    }
}

pub(crate) fn label(check: Checkpoint) -> &'static str {
    match check {
        Checkpoint::Starts => "starts",
        Checkpoint::Live => "live",
        Checkpoint::Own => "own",
        Checkpoint::Network => "network",
    }
}

/// A word for how a check came out, and the verdict whose colour it takes.
pub(crate) fn outcome(answer: &Preflight, checked: &Checked) -> (Verdict, &'static str) {
    match checked.status {
        Verdict::Holds if answer.findings.iter().any(|notice| notice.check == checked.check) => {
            (Verdict::Unknown, "warning")
        }
        Verdict::Holds => (Verdict::Holds, "ok"),
        Verdict::Violated => (Verdict::Violated, "FAILS"),
        Verdict::Vacuous => (Verdict::Unknown, "skipped"),
        Verdict::Unknown => (Verdict::Unknown, "unknown"),
    }
}

pub(crate) fn text(config: &Configuration, answer: &Preflight) -> String {
    let count = |level: Level| answer.findings.iter().filter(|notice| notice.level == level).count();
    let node = answer.node.as_ref().map(|id| Names::new(config).process(id) + ", ").unwrap_or_default();
    let scope = format!(
        "{node}{}, {}",
        counted(count(Level::Error), ["error", "errors"]),
        counted(count(Level::Warning), ["warning", "warnings"])
    );
    let tone = if answer.verdict == Verdict::Holds && !answer.findings.is_empty() {
        Verdict::Unknown
    } else {
        answer.verdict
    };
    let mut out = headline(tone, title(answer), &scope);
    for checked in &answer.checks {
        let (tone, word) = outcome(answer, checked);
        out += &row(label(checked.check), &format!("{}: {}", painted(tone, word), checked.summary));
        if checked.check == Checkpoint::Own {
            out.extend([Question::Splitting, Question::Blocking].map(|name| margins(answer, name)));
        }
        let notices = answer.findings.iter().filter(|notice| notice.check == checked.check).collect_vec();
        // A remedy that serves several findings in a row is given once, after the last.
        for (i, notice) in notices.iter().enumerate().take(SHOWN) {
            out += &finding(notice, notices.get(i + 1).is_none_or(|next| next.remedy != notice.remedy));
        }
        if notices.len() > SHOWN {
            out += &row("", &format!("and {} more (see --json)", notices.len() - SHOWN));
        }
    }
    out
}

fn finding(notice: &Notice, with_remedy: bool) -> String {
    let (tone, word) = if notice.level == Level::Error {
        (Verdict::Violated, "error")
    } else {
        (Verdict::Unknown, "warning")
    };
    let line = notice.line.map(|line| format!("line {line}: ")).unwrap_or_default();
    let cause = format!("  {} {line}{}\n", painted(tone, &format!("{word:12}")), safe(notice.cause()));
    if with_remedy { cause + &row("  to do", &safe(&notice.remedy)) } else { cause }
}

fn margins(answer: &Preflight, name: Question) -> String {
    let describe = |change: &MarginChange| {
        let was = (change.before != Finding::NotAsked).then(|| format!("was {}, ", figure(&change.before)));
        let unit = if change.faults_by.is_some() { "organization" } else { "validator" };
        format!(
            "{} by {unit} ({}top tier {})",
            figure(&change.after),
            was.unwrap_or_default(),
            figure(&change.top_tier)
        )
    };
    let margins = answer
        .margins
        .iter()
        .filter(|change| change.name == name && change.after != Finding::NotAsked)
        .map(describe)
        .join(", ");
    if margins.is_empty() {
        margins
    } else {
        row(if name == Question::Splitting { "  splitting" } else { "  blocking" }, &margins)
    }
}
