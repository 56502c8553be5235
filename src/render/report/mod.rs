//! One self-contained web page. Everything here is plain text: the templates do the escaping.

mod about;
mod attack;
mod lead;
mod margins;
mod matrix;
mod outage;
mod overlap;
mod repair;
mod scene;
mod sequence;
mod table;

use crate::analysis::report::{Subject, findings};
use crate::{Check, Input, Options, Preflight, ReportOptions, Result, Verdict};
use askama::Template;
use scene::Scene;
use serde::Serialize;

const STYLE: &str = concat!(
    include_str!("../../../templates/report/page.css"),
    include_str!("../../../templates/report/drawings.css"),
    include_str!("../../../templates/report/outage.css")
);
const SCRIPT: &str = concat!(
    include_str!("../../../templates/report/cascade.js"),
    include_str!("../../../templates/report/outage.js"),
    include_str!("../../../templates/report/table.js")
);

/// A web page about a network, and the answers that lead it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The page: one file that loads nothing.
    #[serde(skip)]
    pub html: String,
    /// Whether the candidate is a league, unless the work was stopped before the candidate was known.
    pub check: Option<Check>,
    /// The checklist for the cfg, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preflight: Option<Preflight>,
    /// The warnings of the input and of the what-ifs, which the page shows too.
    pub warnings: Vec<String>,
    /// What the page marks as not decided, in words.
    pub undecided: Vec<String>,
}

impl Report {
    /// The verdict of [`Report::check`].
    pub fn league_verdict(&self) -> Verdict {
        self.check.as_ref().map_or(Verdict::Unknown, |check| check.verdict)
    }
}

#[derive(Template)]
#[template(path = "report/page.html")]
struct Page<'a> {
    about: about::About,
    undecided: &'a [String],
    lead: lead::Lead,
    league: lead::League,
    decks: Vec<margins::Deck>,
    facts: Vec<margins::Fact>,
    overlap: Option<overlap::Overlap>,
    repair: Option<repair::Advice>,
    attack: Option<attack::Attack>,
    /// The network as JSON, for the script.
    outage: String,
    trust: matrix::Trust,
    table: table::Table,
}

/// Makes a web page that can be sent to somebody who did not run the command.
///
/// Without a time limit in `options`, it answers within 30 seconds and marks what was not decided.
///
/// ```
/// use leaguecheck::{Options, ReportOptions, read, report};
///
/// let input = read("processes = ['a', 'b', 'c', 'd']\ndefault.max_faulty = 1")?;
/// let mut asked = ReportOptions::default();
/// asked.file = Some("four.toml".to_owned());
/// asked.without = vec!["d".to_owned()];
/// let page = report(&input, &asked, &Options::default())?;
/// assert!(page.html.contains("leaguecheck report four.toml --without d"));
/// # Ok::<(), leaguecheck::Error>(())
/// ```
///
/// # Errors
///
/// If a name stands for no process, the cfg yields no quorum set, or the solver cannot be run.
pub fn report(input: &Input, asked: &ReportOptions, options: &Options) -> Result<Report> {
    let subject = Subject::new(input, asked)?;
    let findings = findings(&subject, asked, options)?;
    let scene = Scene::new(&subject, asked, options, &findings);
    let undecided = about::undecided(&scene);
    let html = super::fill(&Page {
        about: about::About::new(&scene, input),
        undecided: &undecided,
        lead: lead::Lead::new(&scene),
        league: lead::League::new(&scene),
        decks: margins::decks(&scene),
        facts: margins::facts(&scene),
        overlap: overlap::Overlap::new(&scene),
        repair: repair::Advice::new(&scene),
        attack: attack::Attack::new(&scene),
        outage: outage::data(&scene),
        trust: matrix::Trust::new(&scene),
        table: table::Table::new(&scene),
    })?;
    Ok(Report {
        html,
        check: findings.check,
        preflight: findings.preflight,
        warnings: subject.warnings,
        undecided,
    })
}
