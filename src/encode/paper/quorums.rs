//! The quorums of one process, and where a view departs from the truth. See `encodings/quorums.md`.

use super::Family;
use super::family::Part;
use super::twins::Twins;
use crate::checker::textbook::{SetVars, Textbook};
use crate::encode::Encoder;
use crate::logic::{Formula, Lit};
use crate::model::{Configuration, Pid, ProcessSet};
use itertools::Itertools;

impl Encoder<'_> {
    /// All subsets of `within` that are rooted at `root` and inclusive up to `faulty`.
    pub fn quorums(
        self,
        formula: &mut Formula,
        root: Pid,
        within: &ProcessSet,
        faulty: &ProcessSet,
    ) -> Family {
        let config = self.config;
        let mut scope = within - faulty;
        scope.insert(root);
        let twins =
            Twins::new(config, &scope, self.plain, |p| (p == root, within.contains(p), faulty.contains(p)));
        let most = |class: &[Pid]| if within.contains(class[0]) { class.len() } else { 0 };
        let held = twins.classes.iter().map(|class| formula.number(most(class))).collect_vec();
        let met = twins.met(formula, &held);
        for (class, &held) in twins.classes.iter().zip(&held).filter(|(class, _)| !faulty.contains(class[0]))
        {
            let present = formula.reaches(held, 1);
            formula.implies(present, twins.supported(&met, class[0]));
        }
        formula.require(twins.supported(&met, root));
        if config.assumptions(root).is_some_and(|a| a.in_own_slices) {
            let present = formula.reaches(held[twins.class_of[root]], 1);
            formula.require(present);
        }
        let parts = twins.classes.iter().zip(held).map(|(class, held)| Part::of_twins(class, held));
        Family::new(formula, config.len(), parts.collect())
    }
}

/// Any set, and for each process whether it has a slice there in just one of two configurations of
/// the same processes.
pub(crate) fn differences(formula: &mut Formula, configs: [&Configuration; 2]) -> (SetVars, Vec<Lit>) {
    let set = Textbook { config: configs[0], formula }.set("in");
    let [first, second] = configs.map(|config| Textbook { config, formula }.has_slice_in(&set));
    let differ = |(first, second): (Lit, Lit)| {
        let only_one = [formula.and([first, !second]), formula.and([!first, second])];
        formula.or(only_one)
    };
    let differs = first.into_iter().zip(second).map(differ).collect();
    (set, differs)
}
