//! The two margins together, for a set of processes or for each process by itself.

use super::{Analysis, DisjointQuorums, Margin, Network, OwnMargins, Question, SplittingSet};
use crate::Result;
use crate::checker::witness;
use crate::model::{Configuration, Pid, ProcessSet, Split};
use crate::search::parallel::in_halves;
use crate::search::{Problem, unsound};
use itertools::Itertools;

/// The margins that protect `audience`, or else those of `process`, which is split from `audience`.
pub(crate) fn margins(problem: &Problem, audience: &ProcessSet, process: Option<Pid>) -> Result<Analysis> {
    let network = Network { problem: problem.clone(), audience: Some(audience.clone()), process };
    let mut answer = Analysis::default();
    answer.blocking_set = answer.record(Question::Blocking, network.blocking_set())?;
    answer.splitting_set = answer.record(Question::Splitting, network.splitting_set())?;
    Ok(answer)
}

/// Classes of `processes` in which any two can change places, so that their own margins are equal.
pub(crate) fn equals(problem: &Problem, audience: &ProcessSet, processes: &ProcessSet) -> Vec<Vec<Pid>> {
    let Problem { config, faults, .. } = problem;
    let mut listing = vec![Vec::new(); config.len()];
    config
        .gates
        .iter()
        .enumerate()
        .for_each(|(g, gate)| gate.processes.iter().for_each(|&p| listing[p].push(g)));
    // A process is spared with its whole unit, which matters only if others in it are listed or roots.
    let matters = |p: &Pid| !listing[*p].is_empty() || audience.contains(*p);
    let is_felt = faults
        .units
        .iter()
        .map(|unit| unit.members.len() > 1 && unit.members.iter().any(matters))
        .collect_vec();
    let traits = |&p: &Pid| {
        let unit = Some(faults.unit_of[p]).filter(|&unit| is_felt[unit]);
        let alone = (problem.plain || faults.exact.is_some()).then_some(p);
        (config.assumptions(p), &listing[p], audience.contains(p), unit, alone)
    };
    processes.iter().into_group_map_by(traits).into_values().sorted().collect()
}

impl Network<'_> {
    /// The own margins of every process that has a quorum, weakest first.
    pub(super) fn each(&self) -> Result<Vec<OwnMargins>> {
        let Problem { config, budget, .. } = &self.problem;
        let audience = self.audience.clone().map_or_else(|| self.problem.top_tier(), Ok)?;
        budget.progress(|| "finding each node's own margins".to_owned());
        let classes = equals(&self.problem, &audience, &config.survivors(&config.nobody()));
        let rows = in_halves(&classes, |class| {
            let first = margins(&self.problem, &audience, Some(class[0]))?;
            class
                .iter()
                .map(|&p| self.transposed(&first, &audience, [class[0], p]))
                .collect::<Result<Vec<_>>>()
        })?;
        Ok(rows
            .into_iter()
            .flatten()
            .sorted_by_cached_key(|own| (own.weakness(), own.process.clone()))
            .collect())
    }

    /// The margins of `pair[0]` as those of its equal `pair[1]`, with the witnesses checked afresh.
    fn transposed(&self, first: &Analysis, audience: &ProcessSet, pair: [Pid; 2]) -> Result<OwnMargins> {
        let Problem { config, faults, .. } = &self.problem;
        let swap = |p: Pid| pair.iter().position(|&q| q == p).map_or(p, |i| pair[1 - i]);
        let swapped = |ids: &[String]| config.set(ids.iter().filter_map(|id| config.pid(id)).map(swap));
        let margin = |old: &Margin, set: &ProcessSet| Margin {
            members: config.ids(set),
            groups: faults.groups(set),
            ..old.clone()
        };
        let own = Network { audience: Some(audience.clone()), process: Some(pair[1]), ..self.clone() };
        let blocking_set = first.blocking_set.clone().try_map(|old| {
            let faulty = swapped(&old.members);
            own.check_blocking(&faulty).map(|()| margin(&old, &faulty))
        })?;
        let splitting_set = first.splitting_set.clone().try_map(|old| {
            let roots = old.split.roots.each_ref().map(|id| config.pid(id).map_or(pair[1], swap));
            let quorums = old.split.quorums.each_ref().map(|quorum| swapped(quorum));
            let split = Split { faulty: swapped(&old.set.members), roots, quorums };
            witness::split(config, faults, &own.split_query()?, &split).map_err(unsound)?;
            Ok(SplittingSet { set: margin(&old.set, &split.faulty), split: described(config, &split) })
        })?;
        Ok(OwnMargins { process: config.id(pair[1]).to_owned(), splitting_set, blocking_set })
    }
}

fn described(config: &Configuration, split: &Split) -> DisjointQuorums {
    DisjointQuorums {
        roots: split.roots.map(|p| config.id(p).to_owned()),
        quorums: split.quorums.each_ref().map(|quorum| config.ids(quorum)),
    }
}
