//! Quorum intersection, and the smallest splitting set.

use super::{DisjointQuorums, Network, SplittingSet};
use crate::model::{Faults, Split, SplitQuery};
use crate::search::Search;
use crate::{Result, Verdict};

impl Network<'_> {
    pub(super) fn intersection(&self) -> Result<(Verdict, Option<DisjointQuorums>)> {
        let config = self.problem.config;
        let problem = self
            .problem
            .with_faults(Faults { exact: Some(config.nobody()), ..Faults::unlimited(config, None) });
        problem.budget.progress(|| "deciding quorum intersection".to_owned());
        let mut roots = config.survivors(&config.nobody());
        let mut apart = None;
        if let Some(audience) = &self.audience {
            roots = &roots & audience;
        } else if !problem.plain {
            // Every quorum holds a minimal one, which lies within a core.
            match &config.cores()[..] {
                [] => {}
                [core] => roots = config.set(core.iter().copied()),
                [first, second, ..] => {
                    let quorums = [first, second].map(|core| config.set(core.iter().copied()));
                    apart = Some(Split { faulty: config.nobody(), roots: [first[0], second[0]], quorums });
                }
            }
        }
        if roots.is_empty() {
            return Ok((Verdict::Vacuous, None));
        }
        let query = SplitQuery { roots: [roots.clone(), roots], tolerated_by: None };
        if apart.is_none() {
            apart = problem.split_search(&query)?.find(&problem.budget)?.map(|best| best.witness);
        }
        Ok(match apart {
            Some(split) => (Verdict::Violated, Some(self.quorums(&problem.tidy_split(&query, &split)?))),
            None => (Verdict::Holds, None),
        })
    }

    pub(super) fn split_query(&self) -> Result<SplitQuery> {
        let config = self.problem.config;
        let roots = match (self.process, self.audience.clone()) {
            (Some(p), Some(league)) => [config.set([p]), league],
            (Some(p), None) => [config.set([p]), self.problem.top_tier()?],
            (None, Some(league)) => [league.clone(), league],
            (None, None) => [config.everybody(), config.everybody()],
        };
        Ok(SplitQuery { roots, tolerated_by: None })
    }

    pub(super) fn splitting_set(&self) -> Result<Option<SplittingSet>> {
        let (problem, query) = (&self.problem, self.split_query()?);
        let Some(best) = problem.split_search(&query)?.smallest(&problem.budget)? else {
            return Ok(None);
        };
        let split = problem.tidy_split(&query, &best.witness)?;
        Ok(Some(SplittingSet { set: self.margin(&split.faulty, &best), split: self.quorums(&split) }))
    }

    fn quorums(&self, split: &Split) -> DisjointQuorums {
        let config = self.problem.config;
        DisjointQuorums {
            roots: split.roots.map(|p| config.id(p).to_owned()),
            quorums: split.quorums.each_ref().map(|q| config.ids(q)),
        }
    }
}
