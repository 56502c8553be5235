//! Processes that nothing tells apart, so that a set is known by how many of each class it holds.

use crate::logic::{Count, Formula, Lit};
use crate::model::{Configuration, GateId, Pid, ProcessSet};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Swapping two members of a class changes neither a colour nor any assumptions in scope.
pub(super) struct Twins<'a> {
    config: &'a Configuration,
    /// A partition of Π, in the order of first members.
    pub classes: Vec<Vec<Pid>>,
    pub class_of: Vec<usize>,
    /// The gates of the processes in scope, inner gates first.
    gates: Vec<GateId>,
}

impl<'a> Twins<'a> {
    /// Only the assumptions of `scope` count. With `plain`, each process is a class alone.
    pub fn new<C: Hash + Eq>(
        config: &'a Configuration,
        scope: &ProcessSet,
        plain: bool,
        colour: impl Fn(Pid) -> C,
    ) -> Self {
        let gates = config.gates_under(scope.iter().filter_map(|p| config.assumptions(p)).map(|a| a.gate));
        let mut listed_by = vec![Vec::new(); config.len()];
        for &g in &gates {
            config.gates[g].processes.iter().for_each(|&p| listed_by[p].push(g));
        }
        let mut by_likeness = FxHashMap::default();
        let (mut classes, mut class_of) = (Vec::new(), Vec::new());
        for (p, listed_by) in listed_by.into_iter().enumerate() {
            let assumptions = scope.contains(p).then(|| config.assumptions(p));
            let likeness = (plain.then_some(p), colour(p), assumptions, listed_by);
            let class = *by_likeness.entry(likeness).or_insert(classes.len());
            if class == classes.len() {
                classes.push(Vec::new());
            }
            classes[class].push(p);
            class_of.push(class);
        }
        Twins { config, classes, class_of, gates }
    }

    /// For each gate in scope, whether it is met by a set that holds `held[c]` members of class c.
    pub fn met(&self, formula: &mut Formula, held: &[Count]) -> Vec<Lit> {
        let mut met = vec![Lit::FALSE; self.config.gates.len()];
        for &g in &self.gates {
            let gate = &self.config.gates[g];
            // A gate lists all members of a class equally often, so the first stands for them all.
            let classes = gate.processes.iter().map(|&p| (p, self.class_of[p]));
            let mut members =
                classes.filter(|&(p, c)| self.classes[c][0] == p).map(|(_, c)| held[c]).collect_vec();
            members.extend(gate.inner.iter().map(|&inner| formula.unary(vec![met[inner]])));
            met[g] = if members.iter().all(|&count| formula.max(count) == 1) {
                let lits = members.iter().map(|&count| formula.reaches(count, 1)).collect_vec();
                formula.at_least(gate.threshold, lits)
            } else {
                let total = formula.sum(&members);
                formula.reaches(total, gate.threshold)
            };
        }
        met
    }

    /// Whether `p` has a slice in the set that `met` describes, given that the set holds `p`.
    pub fn supported(&self, met: &[Lit], p: Pid) -> Lit {
        self.config.assumptions(p).map_or(Lit::FALSE, |a| met[a.gate])
    }
}
