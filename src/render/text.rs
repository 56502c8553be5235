//! The pieces that all text output is made of.

pub(crate) use crate::formats::display::{safe, safe_json, safe_lines};

use super::Names;
use crate::{FaultModel, GroupBy, Verdict};
use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

/// The first column of a row.
pub(super) const LABEL_WIDTH: usize = 14;

pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const DOUBT: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Holds => GOOD,
        Verdict::Violated => BAD,
        Verdict::Vacuous | Verdict::Unknown => DOUBT,
    }
}

/// `word` in the colour of `verdict`.
pub(crate) fn painted(verdict: Verdict, word: &str) -> String {
    let style = style(verdict);
    format!("{style}{word}{style:#}")
}

/// The first line of an answer, and the blank line after it.
pub(crate) fn headline(verdict: Verdict, title: &str, scope: &str) -> String {
    format!("{}   {scope}\n\n", painted(verdict, title))
}

/// A line with `value` in the second column.
pub(crate) fn row(label: &str, value: &str) -> String {
    format!("{label}{} {value}\n", " ".repeat(LABEL_WIDTH.saturating_sub(label.width())))
}

/// "1 process", "2 processes".
pub(crate) fn counted(n: usize, [one, many]: [&str; 2]) -> String {
    format!("{n} {}", if n == 1 { one } else { many })
}

/// The singular and plural of what fails as one.
pub(crate) fn unit_nouns(by: Option<GroupBy>) -> [&'static str; 2] {
    match by {
        None => ["process", "processes"],
        Some(GroupBy::Organization) => ["organization", "organizations"],
        Some(GroupBy::Country) => ["country", "countries"],
        Some(GroupBy::Isp) => ["ISP", "ISPs"],
    }
}

/// "3 processes".
pub(crate) fn processes(n: usize) -> String {
    counted(n, unit_nouns(None))
}

/// "1 faulty process", "2 faulty organizations".
pub(crate) fn faults(n: usize, by: Option<GroupBy>) -> String {
    format!("{n} faulty {}", unit_nouns(by)[usize::from(n != 1)])
}

/// The fault sets that a verdict covers, as a phrase.
pub(crate) fn fault_model(names: &Names, model: &FaultModel) -> String {
    match (&model.faulty, model.max_faults, model.faults_by) {
        (Some(faulty), _, _) if faulty.is_empty() => "nobody faulty".to_owned(),
        (Some(faulty), _, _) => format!("exactly these faulty: {}", names.list(faulty)),
        (None, Some(max), by) => {
            format!("any tolerated fault set of at most {}", counted(max, unit_nouns(by)))
        }
        (None, None, None) => "any tolerated fault set".to_owned(),
        (None, None, by) => format!("any tolerated fault set of whole {}", unit_nouns(by)[1]),
    }
}

/// Whether a size is the proven minimum, as a phrase that follows the size.
pub(crate) fn minimality(at_least: Option<usize>) -> String {
    at_least.map_or("the fewest possible".to_owned(), |n| {
        format!("the fewest found in time; it takes at least {n}")
    })
}
