//! What a process has heard, set beside the truth.

use crate::checker::textbook::members;
use crate::encode::paper::differences;
use crate::model::{Assumptions, Builder, Configuration, GateId, Pid, ProcessSet};
use crate::search::unsound;
use crate::solver::Session;
use crate::{Error, Options, Result};
use itertools::Itertools;

/// Two configurations of the same processes: those of the input, those that only the view names,
/// and last of all the listener.
pub(super) struct View {
    truth: Configuration,
    /// Whoever is unheard has no slices here, and so is in no quorum.
    pub heard: Configuration,
    /// Stands for the process that holds the view, with its true slices. Nobody trusts it.
    pub listener: Pid,
}

impl View {
    pub fn new(config: &Configuration, claims: &Configuration, of: Pid) -> Result<Self> {
        let mut truth = config.to_builder();
        let (mut heard, mut gates) = (config.to_builder(), Vec::<GateId>::new());
        let last =
            config.process_ids().chain(claims.process_ids()).max().unwrap_or_default().to_owned() + "'";
        let add = |builder: &mut Builder| -> Result<Vec<Pid>> {
            let ids = claims.process_ids().chain([last.as_str()]);
            ids.map(|id| builder.process(id))
                .try_collect()
                .map_err(|cause| Error::Input(format!("--view: {cause}")))
        };
        add(&mut truth)?;
        let pids = add(&mut heard)?;

        for gate in &claims.gates {
            let processes = gate.processes.iter().map(|&p| pids[p]).collect();
            gates.push(heard.gate(gate.threshold, processes, gate.inner.iter().map(|&g| gates[g]).collect()));
        }
        heard.processes.iter_mut().for_each(|process| process.assumptions = None);
        for (process, &p) in claims.processes.iter().zip(&pids) {
            heard.processes[p].assumptions =
                process.assumptions.map(|a| Assumptions { gate: gates[a.gate], ..a });
        }
        let listener = heard.processes.len() - 1;
        heard.processes[listener].assumptions = config.assumptions(of).map(|a| Assumptions {
            gate: if a.in_own_slices { heard.gate(2, vec![of], vec![a.gate]) } else { a.gate },
            in_own_slices: false,
        });
        Ok(View { truth: truth.finish(), heard: heard.finish(), listener })
    }

    /// The processes that were heard from.
    pub fn domain(&self) -> ProcessSet {
        self.heard.set_where(|p| p != self.listener && self.heard.assumptions(p).is_some())
    }

    /// Those heard to have other slices than they do. How the slices are written does not matter.
    pub fn liars(&self, options: &Options) -> Result<ProcessSet> {
        let mut session = Session::new(&options.solver)?;
        let (set, differs) = differences(&mut session.formula, [&self.truth, &self.heard]);
        let mut unrefuted = self.domain();
        loop {
            let another = session.formula.or(unrefuted.iter().map(|p| differs[p]));
            let Some(assignment) = session.solve(&[another], &options.budget)? else {
                return Ok(&self.domain() - &unrefuted);
            };
            let set = members(&set, &assignment);
            let [truly, as_heard] = [&self.truth, &self.heard].map(|config| config.with_slice_in(&set));
            let caught = &(&(&truly | &as_heard) - &(&truly & &as_heard)) & &unrefuted;
            if caught.is_empty() {
                return Err(unsound("the view and the truth agree on the set".to_owned()));
            }
            unrefuted = &unrefuted - &caught;
        }
    }
}
