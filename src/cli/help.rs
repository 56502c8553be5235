//! The list of commands in `--help`, under headings, for which clap has no setting.

use clap::builder::{StyledStr, Styles};
use std::fmt::Write;

/// The command that opens each group, and the group's heading.
const HEADINGS: [(&str, &str); 4] = [
    ("preflight", "For operators"),
    ("check", "Leagues and protocols"),
    ("verify", "Evidence and regression"),
    ("convert", "Files"),
];

pub(super) fn grouped(root: clap::Command) -> clap::Command {
    let styles = Styles::default();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let width = root.get_subcommands().map(|command| command.get_name().len()).max().unwrap_or(0);
    let mut text = StyledStr::new();
    let _ = writeln!(text, "{{about}}\n\n{{usage-heading}} {{usage}}");
    for command in root.get_subcommands() {
        let (name, about) = (command.get_name(), command.get_about().cloned().unwrap_or_default());
        if let Some((_, heading)) = HEADINGS.iter().find(|(first, _)| *first == name) {
            let _ = writeln!(text, "\n{header}{heading}:{header:#}");
        }
        let _ = writeln!(text, "  {literal}{name:width$}{literal:#}  {about}");
    }
    let _ = write!(text, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    root.help_template(text)
}

#[test]
fn every_command_is_described_and_an_operators_come_first() {
    let root = <super::Cli as clap::CommandFactory>::command();
    let help = grouped(root.clone()).render_help().to_string();
    for (first, heading) in HEADINGS {
        assert!(help.contains(&format!("\n\n{heading}:\n  {first} ")), "{help}");
    }
    for name in root.get_subcommands().map(clap::Command::get_name) {
        let line = help.lines().find(|line| line.starts_with(&format!("  {name} ")));
        assert!(line.is_some_and(|line| line.split_whitespace().count() > 3), "{name}: {help}");
    }
    let operators = help.split("\n\n").nth(2).unwrap().lines().skip(1);
    let names: Vec<_> = operators.filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(names, ["preflight", "analyze", "diff", "repair", "report"]);
}

#[test]
fn each_commands_own_help_starts_with_its_summary() {
    let root = <super::Cli as clap::CommandFactory>::command();
    for command in root.get_subcommands() {
        let help = root.clone().try_get_matches_from(["leaguecheck", command.get_name(), "-h"]).unwrap_err();
        assert!(help.to_string().starts_with(&command.get_about().unwrap().to_string()), "{help}");
    }
}
