//! What the page is about, for a reader who did not run the command.

use super::scene::{Scene, nodes, nouns};
use crate::formats::redacted;
use crate::render::Names;
use crate::render::text::{fault_model, safe};
use crate::{
    Analysis, Candidate, Finding, GroupBy, Input, Options, Protocol, ReportOptions, Solver, Verdict,
};
use itertools::Itertools;
use std::path::Path;

/// More warnings than this are only counted.
const WARNINGS: usize = 100;

pub(super) struct About {
    pub source: String,
    pub what_ifs: Vec<String>,
    /// A label and a value.
    pub rows: Vec<(&'static str, String)>,
    pub warning_count: usize,
    pub warnings: Vec<String>,
    pub command: String,
}

impl About {
    pub fn new(scene: &Scene, input: &Input) -> Self {
        let Scene { asked, options, config, .. } = scene;
        let source = asked.file.as_deref().map_or("an unnamed network".to_owned(), file_name);
        let faults = scene.findings.check.as_ref().map_or(&options.faults, |check| &check.fault_model);
        let what_ifs = what_ifs(scene, input);
        let size = format!("{}, {} with a quorum", nodes(config.len()), scene.with_quorum.len());
        let rows = [
            ("Network", Some(source.clone())),
            ("Organizations", asked.organizations_file.as_deref().map(file_name)),
            ("Node's cfg", asked.cfg.as_ref().map(|_| file_name(asked.cfg_path()))),
            ("What-ifs", Some(if what_ifs.is_empty() { "none".to_owned() } else { what_ifs.join(" ") })),
            ("Size", Some(size)),
            ("Fault model", Some(fault_model(&scene.names, faults))),
            ("Made by", Some(format!("leaguecheck {}", env!("CARGO_PKG_VERSION")))),
        ];
        let warnings = &scene.subject.warnings;
        About {
            source,
            what_ifs,
            rows: rows.into_iter().filter_map(|(label, value)| Some((label, value?))).collect(),
            warning_count: warnings.len(),
            warnings: warnings.iter().take(WARNINGS).map(|warning| safe(warning)).collect(),
            command: command(asked, options),
        }
    }
}

pub(super) fn file_name(path: &str) -> String {
    let name = Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path);
    if path == "-" { "standard input".to_owned() } else { safe(&redacted(name)) }
}

/// Every way in which the page's network is not that of the file, in sentences.
fn what_ifs(scene: &Scene, input: &Input) -> Vec<String> {
    let (asked, original) = (scene.asked, &input.configuration);
    let names = Names::in_prose(original);
    let who = |name: &String| match original.resolve(std::slice::from_ref(name), "") {
        Ok(set) if set.len() == 1 => names.list(&original.ids(&set)),
        Ok(set) => format!("{} ({})", safe(name), nodes(set.len())),
        Err(_) => safe(name),
    };
    let departure = |list: &[String], fate: &str| {
        let verb = if list.len() == 1 { "has" } else { "have" };
        (!list.is_empty()).then(|| format!("{} {verb} {fate}.", list.iter().map(who).join(", ")))
    };
    let cfg = (asked.cfg.is_some() || input.node.is_some()).then(|| {
        let node = match &scene.subject.node {
            Some(id) if original.pid(id).is_some() => scene.names.process(id),
            Some(id) => format!("A new node, {},", scene.names.process(id)),
            None => "A node that then leaves".to_owned(),
        };
        format!("{node} has the quorum set of {}.", file_name(asked.cfg_path()))
    });
    let stopped = original.ids(&original.set_where(|p| original.processes[p].stopped));
    let idle = scene.config.set_where(|p| scene.config.processes[p].stopped);
    let idle = (&idle & &scene.config.not_validating()).len();
    let all = [
        cfg,
        (!stopped.is_empty()).then(|| format!("These have stopped: {}.", names.list(&stopped))),
        departure(&asked.without, "stopped for good"),
        departure(&asked.retire, "left, and been dropped by the others"),
        asked.only_validating.then(|| format!("Nodes that are not validating count as stopped ({idle}).")),
    ];
    all.into_iter().flatten().collect()
}

/// The command line that makes the same page.
fn command(asked: &ReportOptions, options: &Options) -> String {
    let list = |names: &[String]| (!names.is_empty()).then(|| names.join(","));
    let number = |n: Option<usize>| n.map(|n| n.to_string());
    let word = |word: &str| Some(word.to_owned());
    let league = match &options.league {
        Candidate::Default => None,
        Candidate::TopTier => word("top-tier"),
        Candidate::Named(names) => Some(names.join(",")),
    };
    let faults_by = options.faults.faults_by.map(|by| match by {
        GroupBy::Organization => "organization",
        GroupBy::Country => "country",
        GroupBy::Isp => "isp",
    });
    let attack = asked.attack.map(|protocol| match protocol {
        Protocol::Bracha => "bracha",
        Protocol::Register => "register",
        Protocol::Voting => "voting",
    });
    let solver = match &options.solver {
        Solver::Auto => ("--solver", None),
        Solver::Command(words) => ("--solver-command", Some(words.iter().map(|w| quoted(w)).join(" "))),
        named => ("--solver", Some(format!("{named:?}").to_lowercase())),
    };
    let valued = [
        ("--organizations", asked.organizations_file.clone()),
        ("--with", asked.cfg.as_ref().and(word(asked.cfg_path()))),
        ("--as", asked.cfg.as_ref().and(asked.node.clone())),
        ("--without", list(&asked.without)),
        ("--retire", list(&asked.retire)),
        ("--league", league),
        ("--faults-by", faults_by.and_then(word)),
        ("--max-faults", number(options.faults.max_faults)),
        ("--faulty", options.faults.faulty.as_ref().map(|names| names.join(","))),
        ("--attack", attack.and_then(word)),
        ("--min-splitting", number(asked.min_splitting)),
        ("--min-blocking", number(asked.min_blocking)),
        solver,
        ("--timeout", options.budget.limit().map(|limit| limit.as_secs_f64().to_string())),
    ];
    let valued = valued.into_iter().chain(asked.processes.iter().map(|name| ("--for", word(name))));
    let valued = valued.filter_map(|(flag, value)| {
        let value = value?;
        let joint = if value.starts_with('-') && value != "-" { '=' } else { ' ' };
        Some(format!(" {flag}{joint}{}", quoted(&value)))
    });
    let switches = [
        (" --only-validating", asked.only_validating),
        (" --repair", asked.repair),
        (" --plain", options.plain),
    ];
    let switches = switches.into_iter().filter(|&(_, is_on)| is_on).map(|(flag, _)| flag.to_owned());
    let file = quoted(asked.file.as_deref().unwrap_or("NETWORK"));
    safe(&redacted(&format!("leaguecheck report {file}{} -o report.html", valued.chain(switches).join(""))))
}

fn quoted(word: &str) -> String {
    shlex::try_quote(&safe(word)).map_or_else(|_| String::new(), String::from)
}

/// What has no answer, or only bounds.
pub(super) fn undecided(scene: &Scene) -> Vec<String> {
    let findings = scene.findings;
    let is_open = |margin: Finding<&crate::Margin>| margin.range()[0] != margin.range()[1];
    let has_gap = |answer: &Analysis| is_open(answer.splitting()) || is_open(answer.blocking());
    let is_unknown = |verdict: Option<Verdict>| verdict.is_none_or(|verdict| verdict == Verdict::Unknown);
    let check = findings.check.as_ref();
    let settled: usize =
        findings.each.iter().filter(|(_, own)| !has_gap(own)).map(|(class, _)| class.len()).sum();
    let repair = findings.repair.as_ref().and_then(|repair| repair.as_ref().ok());
    let mut all = vec![
        (
            findings.preflight.iter().flat_map(|p| &p.checks).any(|c| c.status == Verdict::Unknown),
            "the checklist".to_owned(),
        ),
        (check.is_none_or(|check| check.stopped.is_some()), "the league".to_owned()),
        (is_unknown(findings.margins.network.verdict), "quorum intersection".to_owned()),
    ];
    for margins in scene.counts() {
        let network = &margins.network;
        let by = |what: &str| format!("{what} by {}", nouns(margins.by)[0]);
        let history = margins.extras.history.map(|set| set);
        all.extend([
            (
                has_gap(network) || margins.own.iter().chain(&margins.extras.tier).any(has_gap),
                by("the margins"),
            ),
            (is_open(network.smallest_quorum.map(|set| set)), by("the smallest quorum")),
            (history != Finding::NotAsked && is_open(history), by("the history margin")),
        ]);
    }
    all.extend([
        (findings.tier.is_none(), "the top tier".to_owned()),
        (findings.critical_groups.is_open(), "the critical groups".to_owned()),
        (
            settled < scene.with_quorum.len(),
            format!("the own margins of {}", nodes(scene.with_quorum.len() - settled)),
        ),
        (
            scene.asked.attack.is_some() && is_unknown(findings.attack.as_ref().map(|a| a.verdict)),
            "the attack".to_owned(),
        ),
        (scene.asked.repair && is_unknown(repair.map(|repair| repair.verdict)), "the repair".to_owned()),
    ]);
    all.into_iter().filter(|(is_open, _)| *is_open).map(|(_, what)| what).collect()
}
