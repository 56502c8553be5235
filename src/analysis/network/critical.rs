//! stellar-core's intersection-critical groups.

use super::Network;
use crate::model::{Assumptions, Configuration, Pid};
use crate::search::Problem;
use crate::search::parallel::in_halves;
use crate::{Result, Verdict};
use itertools::Itertools;

/// Each listed process, and each inner set that has no inner sets. Who has stopped stays stopped.
fn candidates(config: &Configuration) -> Vec<Vec<Pid>> {
    let inner = config.gates.iter().flat_map(|gate| &gate.inner).unique().map(|&g| &config.gates[g]);
    let leaves = inner.filter(|gate| gate.inner.is_empty()).map(|gate| gate.processes.clone());
    let groups = config.listed_by(0..config.len()).iter().map(|p| vec![p]).chain(leaves).collect_vec();
    let running =
        |group: Vec<Pid>| group.into_iter().filter(|&p| !config.processes[p].stopped).dedup().collect_vec();
    groups.into_iter().map(running).filter(|group| !group.is_empty()).sorted().dedup().collect()
}

/// The network once each member of `group` needs all of it, and any one outsider that lists a member.
fn with_fickle(config: &Configuration, group: &[Pid]) -> Configuration {
    let members = config.set(group.iter().copied());
    let mut lists: Vec<bool> = Vec::new();
    for gate in &config.gates {
        lists.push(
            gate.processes.iter().any(|&p| members.contains(p)) || gate.inner.iter().any(|&g| lists[g]),
        );
    }
    let outsiders =
        (!&members).iter().filter(|&p| config.assumptions(p).is_some_and(|a| lists[a.gate])).collect();
    let mut builder = config.to_builder();
    let parts =
        vec![builder.gate(group.len(), group.to_vec(), Vec::new()), builder.gate(1, outsiders, Vec::new())];
    let gate = builder.gate(2, Vec::new(), parts);
    group
        .iter()
        .for_each(|&p| builder.processes[p].assumptions = Some(Assumptions { gate, in_own_slices: true }));
    builder.finish()
}

impl Network<'_> {
    pub(super) fn critical_groups(&self) -> Result<Vec<Vec<String>>> {
        let config = self.problem.config;
        let critical = in_halves(&candidates(config), |group| {
            self.problem.budget.check()?;
            let changed = with_fickle(config, group);
            let problem = Problem { config: &changed, ..self.problem.clone() };
            let (verdict, _) =
                Network { problem, audience: self.audience.clone(), process: None }.intersection()?;
            Ok((verdict == Verdict::Violated).then(|| config.ids(&config.set(group.iter().copied()))))
        })?;
        Ok(critical.into_iter().flatten().collect())
    }
}
