//! All minimal splitting sets, blocking sets or quorums, smallest first.

use super::Network;
use super::blocking::Blocking;
use crate::analysis::Problem;
use crate::checker::witness;
use crate::encode::Failures;
use crate::error::unless_stopped;
use crate::logic::Formula;
use crate::model::{Faults, Pid, ProcessSet, Split};
use crate::search::{Query, Search, unsound};
use crate::{FaultModel, Result, Stop, Verdict};
use serde::Serialize;
use std::ops::ControlFlow;

/// The kinds of minimal set that can be listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SetKind {
    /// Liars that leave two quorums with no correct process in common
    Splitting,
    /// Failures that leave no quorum
    Blocking,
    /// The network's quorums
    Quorums,
}

/// The first minimal sets of one kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MinimalSets {
    /// `Unknown` if the listing was stopped, as every answer with exit code 3 says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// What is listed.
    pub kind: SetKind,
    /// Which sets count, and in what units.
    pub fault_model: FaultModel,
    /// Smallest first.
    pub sets: Vec<Vec<String>>,
    /// The groups of each set, when groups are counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<Vec<String>>>,
    /// Whether it is proved that there are no others.
    pub complete: bool,
    /// What cut the listing short, other than its limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
}

/// A search whose formula can rule out the sets found so far.
trait Listable: Search {
    fn faulty(witness: &Self::Witness) -> &ProcessSet;
    fn parts(&mut self) -> (&Failures, &mut Formula);
}

impl Listable for Query<'_, Split> {
    fn faulty(split: &Split) -> &ProcessSet {
        &split.faulty
    }

    fn parts(&mut self) -> (&Failures, &mut Formula) {
        (&self.encoded.failures, &mut self.session.formula)
    }
}

impl Listable for Query<'_, ProcessSet> {
    fn faulty(members: &ProcessSet) -> &ProcessSet {
        members
    }

    fn parts(&mut self) -> (&Failures, &mut Formula) {
        (&self.encoded.failures, &mut self.session.formula)
    }
}

impl Listable for Blocking<'_> {
    fn faulty(faulty: &ProcessSet) -> &ProcessSet {
        faulty
    }

    fn parts(&mut self) -> (&Failures, &mut Formula) {
        (&self.query.encoded.failures, &mut self.query.session.formula)
    }
}

impl Network<'_> {
    /// Up to `limit` minimal sets of `kind`. `found` sees the listing after each, and can end it.
    pub fn list(
        &self,
        kind: SetKind,
        limit: usize,
        mut found: impl FnMut(&MinimalSets) -> bool,
    ) -> Result<MinimalSets> {
        let Problem { config, faults, .. } = &self.problem;
        let groups = faults.by.map(|_| Vec::new());
        let mut listing = MinimalSets {
            verdict: None,
            kind,
            fault_model: faults.model(config),
            sets: Vec::new(),
            groups,
            complete: false,
            stopped: None,
        };
        let mut add = |set: &ProcessSet| {
            if listing.sets.len() == limit {
                return ControlFlow::Break(());
            }
            listing.sets.push(config.ids(set));
            listing.groups.iter_mut().zip(faults.groups(set)).for_each(|(all, groups)| all.push(groups));
            if found(&listing) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let outcome = match kind {
            SetKind::Splitting => self.list_splitting(&mut add),
            SetKind::Blocking => self.list_blocking(&mut add),
            SetKind::Quorums => self.list_quorums(&mut add),
        };
        match unless_stopped(outcome)? {
            Ok(flow) => listing.complete = flow.is_continue(),
            Err(stop) => (listing.verdict, listing.stopped) = (Some(Verdict::Unknown), Some(stop)),
        }
        Ok(listing)
    }

    fn list_splitting(
        &self,
        add: &mut impl FnMut(&ProcessSet) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let (Problem { config, faults, .. }, query) = (&self.problem, self.split_query()?);
        self.ascend(Query::new(&self.problem, |e, f| e.split(f, &query))?, |split, image, renamed| {
            let quorums =
                split.quorums.each_ref().map(|quorum| config.set(quorum.iter().map(|p| renamed[p])));
            let mirrored = Split { faulty: image, roots: split.roots.map(|p| renamed[p]), quorums };
            witness::split(config, faults, &query, &mirrored).map_err(unsound)?;
            Ok(add(&mirrored.faulty))
        })
    }

    fn list_blocking(&self, add: &mut impl FnMut(&ProcessSet) -> ControlFlow<()>) -> Result<ControlFlow<()>> {
        let scope = self.problem.config.set(self.blocking_scopes(false).concat());
        self.ascend(self.blocking(scope)?, |_, image, _| self.check_blocking(&image).map(|()| add(&image)))
    }

    /// The minimal sets of units that hold a quorum. Their members are not faults, so no limit applies.
    fn list_quorums(&self, add: &mut impl FnMut(&ProcessSet) -> ControlFlow<()>) -> Result<ControlFlow<()>> {
        let Problem { config, faults, plain, .. } = &self.problem;
        let unlimited = Network {
            problem: self.problem.with_faults(Faults::unlimited(config, faults.by)),
            ..self.clone()
        };
        let scope = if *plain { config.everybody() } else { config.set(config.cores().concat()) };
        unlimited.ascend(
            Query::new(&unlimited.problem, |e, f| e.holding_a_quorum(f, &scope))?,
            |_, image, _| {
                witness::quorum(config, &config.greatest_inclusive(&image, &config.nobody()))
                    .map_err(unsound)?;
                Ok(add(&image))
            },
        )
    }

    /// Exhausts each size before the next. With supersets ruled out, all that is found is minimal.
    fn ascend<S: Listable>(
        &self,
        mut search: S,
        mut visit: impl FnMut(&S::Witness, ProcessSet, &[Pid]) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let Problem { faults, budget, .. } = &self.problem;
        let mut size = 0;
        while let Some(any) = search.find(budget)? {
            size = size.max(any.at_least);
            while let Some(best) = search.probe(size, None, budget)?.decided()? {
                let (faulty, (failures, formula)) = (S::faulty(&best.witness), search.parts());
                for image in failures.mirror_images(faulty, faults) {
                    budget.check()?;
                    let renamed = failures.mirror(faulty, &image, faults);
                    if visit(&best.witness, image, &renamed)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                failures.exclude(formula, faulty, faults);
            }
            size += 1;
        }
        Ok(ControlFlow::Continue(()))
    }
}
