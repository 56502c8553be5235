//! The goal where one node alone may change.

use super::answer::{Demand, LeastMargin, RepairOptions};
use super::demands::{required, running};
use super::goal::Goal;
use super::margin::{Gauge, Party};
use super::space::Space;
use crate::analysis::Problem;
use crate::model::{Assumptions, Configuration, Pid, ProcessSet};
use crate::{Candidate, Error, Options, Result};
use std::collections::HashMap;

pub(super) struct Node<'a> {
    pub problem: Problem<'a>,
    pub wanted: &'a RepairOptions,
    pub options: &'a Options,
    pub pid: Pid,
    /// The configuration with the rule that the node runs with today.
    pub today: Configuration,
    /// Those from whom it must not be split. A bad cfg can spoil the top tier, so today's is meant.
    pub tier: ProcessSet,
    /// Whether it runs stellar-core.
    pub has_cfg: bool,
}

fn is_stellar_key(id: &str) -> bool {
    id.len() == 56 && id.starts_with('G')
}

/// `config` with all that `network` says of the rule of `node` and of whether it validates.
fn as_deployed(config: &Configuration, node: Pid, network: &Configuration) -> Configuration {
    let (mut builder, mut copies) = (config.to_builder(), HashMap::new());
    let old = network.pid(config.id(node)).map(|p| &network.processes[p]);
    let own = old.and_then(|old| old.assumptions);
    for g in network.gates_under(own.map(|own| own.gate)) {
        let gate = &network.gates[g];
        let processes = gate.processes.iter().filter_map(|&p| config.pid(network.id(p))).collect();
        let copy =
            builder.gate(gate.threshold, processes, gate.inner.iter().map(|inner| copies[inner]).collect());
        copies.insert(g, copy);
    }
    builder.processes[node].assumptions = own.map(|own| Assumptions { gate: copies[&own.gate], ..own });
    builder.processes[node].validating = old.map_or(Some(false), |old| old.validating);
    builder.finish()
}

impl<'a> Node<'a> {
    pub fn new(
        config: &'a Configuration,
        name: &str,
        wanted: &'a RepairOptions,
        options: &'a Options,
    ) -> Result<Self> {
        let refuse = |cause: &str| Err(Error::Input(format!("--for: {cause}")));
        let pid = config.resolve_one(name, "--for")?;
        let Some(own) = config.assumptions(pid) else {
            return refuse(&format!("{name:?} has no quorum set to edit; give it one with --with and --as"));
        };
        if wanted.editable.is_some() {
            return refuse("only that node is edited; leave out --editable");
        } else if options.faults.max_faults.is_some() || options.faults.faulty.is_some() {
            return refuse("a margin speaks of every fault set; leave out --max-faults and --faulty");
        }
        let today = wanted
            .deployed
            .as_ref()
            .map_or_else(|| config.clone(), |network| as_deployed(config, pid, network));
        let problem = Problem::new(config, options)?;
        let tier = match options.league {
            Candidate::Named(_) => problem.league.clone(),
            _ => Problem { config: &today, ..problem.clone() }.top_tier()?,
        };
        if tier.is_empty() {
            return refuse("the network has no quorum, and so no top tier to agree with");
        }
        let is_stellar = wanted.deployed.is_some() || tier.iter().all(|p| is_stellar_key(config.id(p)));
        Ok(Node { problem, wanted, options, pid, today, tier, has_cfg: own.in_own_slices && is_stellar })
    }

    /// The margins that are named, and else the top tier's.
    pub fn goal(&self) -> Result<Goal<'a>> {
        let Problem { config, faults, .. } = &self.problem;
        let mut demands = vec![Demand::Quorums];
        for (question, named) in required(self.wanted) {
            let of_tier = Gauge { party: Party::All(Some(self.tier.clone())), question, by: faults.by };
            let at_least = named
                .map_or_else(|| of_tier.read(&Problem { config: &self.today, ..self.problem.clone() }), Ok)?;
            demands.push(Demand::Margin(LeastMargin {
                question,
                at_least,
                faults_by: faults.by,
                only_validating: false,
            }));
        }
        let (mut joinable, mut stopped) = (running(config), config.not_validating());
        stopped.remove(self.pid);
        // A cfg can list the node only by a key that we know, and it counts only if it votes.
        if self.has_cfg
            && (config.processes[self.pid].validating != Some(true) || !is_stellar_key(config.id(self.pid)))
        {
            joinable.remove(self.pid);
        }
        Ok(Goal {
            space: Space::new(config, &config.set([self.pid]), &joinable),
            problem: self.problem.clone(),
            party: Party::Node(self.pid, self.tier.clone()),
            stopped,
            demands,
            others: None,
        })
    }
}
