//! Lists the quorums of one process in a view.

use super::listing::{Finder, Orbit, Sets, Step};
use super::view::View;
use crate::checker::{paper, witness};
use crate::encode::Encoder;
use crate::encode::paper::Family;
use crate::model::{Configuration, Faults, Pid, ProcessSet};
use crate::search::unsound;
use crate::solver::Session;
use crate::{Budget, Error, Options, Result};
use serde::Serialize;
use std::borrow::Cow;

/// Whose quorums to list, and which.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QuorumQuery<'a> {
    /// An id, a display name or a unique prefix of an id.
    pub of: String,
    /// List every quorum, and not only the minimal ones.
    pub all: bool,
    /// The assumptions that the process has heard, true or not. Whoever has none here is unheard.
    pub view: Option<&'a Configuration>,
}

impl QuorumQuery<'_> {
    /// The minimal quorums of a process.
    pub fn of(process: impl Into<String>) -> Self {
        QuorumQuery { of: process.into(), all: false, view: None }
    }
}

/// What a process takes the others to assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ViewKind {
    /// Everyone's real assumptions.
    True,
    /// The faulty claim an empty slice, and the rest tell the truth.
    WorstCase,
    /// Those of [`QuorumQuery::view`].
    Heard,
}

/// The quorums of a process in a view.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Quorums<'a> {
    /// The id of the process.
    pub of: String,
    /// The view.
    pub view: ViewKind,
    /// The faulty processes of a worst-case view.
    pub faulty: Vec<String>,
    /// The view is T-resilient exactly when T holds these, whose slices it gets wrong.
    pub resilient_for: Vec<String>,
    /// The processes that a given view has not heard from. They are in no quorum.
    pub unheard: Vec<String>,
    /// The processes that a given view names and the configuration does not.
    pub strangers: Vec<String>,
    /// The quorums.
    #[serde(skip)]
    pub sets: Sets<'a>,
}

/// Lists the quorums of a process in the view of the query, else in the worst-case view for the exact
/// fault set of the options, else in the true view. A process always knows its own slices.
///
/// # Errors
///
/// If a name is unknown, if both a view and a fault set are given, if the solver cannot be run, or
/// if time runs out while the view is compared with the truth.
pub fn quorums<'a>(config: &'a Configuration, query: &QuorumQuery, options: &Options) -> Result<Quorums<'a>> {
    let of = config.resolve_one(&query.of, "--of")?;
    let faults = Faults::resolve(config, &options.faults)?;
    let id = config.id(of).to_owned();
    let Some(claims) = query.view else {
        let view = if faults.exact.is_some() { ViewKind::WorstCase } else { ViewKind::True };
        let faulty = faults.exact.unwrap_or_else(|| config.nobody());
        return Ok(Quorums {
            of: id,
            view,
            faulty: config.ids(&faulty),
            resilient_for: config.ids(&(&faulty - &config.with_slice_in(&config.nobody()))),
            unheard: Vec::new(),
            strangers: Vec::new(),
            sets: search(Cow::Borrowed(config), of, &config.everybody(), faulty, query.all, options)?,
        });
    };
    if faults.exact.is_some() {
        return Err(Error::Input("--view and --faulty each choose the view; give one of them".to_owned()));
    }
    let view = View::new(config, claims, of)?;
    let (domain, nobody) = (view.domain(), view.heard.nobody());
    let mut unheard = !&domain;
    unheard.remove(view.listener);
    Ok(Quorums {
        of: id,
        view: ViewKind::Heard,
        faulty: Vec::new(),
        resilient_for: view.heard.ids(&view.liars(options)?),
        unheard: view.heard.ids(&unheard),
        strangers: claims.process_ids().filter(|id| config.pid(id).is_none()).map(str::to_owned).collect(),
        sets: search(Cow::Owned(view.heard), view.listener, &domain, nobody, query.all, options)?,
    })
}

fn search<'a>(
    config: Cow<'a, Configuration>,
    root: Pid,
    allowed: &ProcessSet,
    faulty: ProcessSet,
    all: bool,
    options: &Options,
) -> Result<Sets<'a>> {
    let mut within = allowed.clone();
    if !options.plain {
        within = config.greatest_inclusive(&within, &faulty);
        if !all {
            within = &within & &config.reachable_from(&config.set([root]));
        }
    }
    let mut session = Session::new(&options.solver)?;
    let encoder =
        Encoder { config: &config, faults: &Faults::unlimited(&config, None), plain: options.plain };
    let family = encoder.quorums(&mut session.formula, root, &within, &faulty);
    let processes = config.len();
    Ok(Sets::new(Search { config, root, within, faulty, all, session, family }, processes, &options.budget))
}

struct Search<'a> {
    config: Cow<'a, Configuration>,
    root: Pid,
    within: ProcessSet,
    faulty: ProcessSet,
    all: bool,
    session: Session,
    family: Family,
}

impl Finder for Search<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Step> {
        let Some(assignment) = self.session.solve(&[], budget)? else { return Ok(Step::Done) };
        let formula = &mut self.session.formula;
        let mut quorum = self.family.decode(formula, &assignment);
        let mut different = Vec::new();
        if self.all {
            different = self.family.more_than(formula, &quorum);
        } else {
            let minimal = self.config.minimal_quorum_of(self.root, &quorum, &self.faulty);
            quorum = minimal.ok_or_else(|| unsound("the set holds no quorum".to_owned()))?;
        }
        different.extend(self.family.less_than(formula, &quorum));
        formula.clause(different);
        Ok(Step::Found(Orbit::new(quorum.len(), self.family.mirror_images(&quorum))))
    }

    fn checked(&self, set: &ProcessSet) -> Result<Vec<String>> {
        witness::ensure(set.is_subset(&self.within), "a quorum holds an unheard process").map_err(unsound)?;
        paper::quorum(&self.config, self.root, set, &self.faulty).map_err(unsound)?;
        Ok(self.config.ids(set))
    }

    fn ascends(&self) -> bool {
        false
    }
}
